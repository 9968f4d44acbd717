"""The length of a lossless code for a graph under a model; here in nats.

docs/detection.md sets the code out term by term.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.coding.background import cheapest_background
from nx_hypercom.coding.counts import BIT, region_cost
from nx_hypercom.coding.degrees import degrees_cost, pairings_cost
from nx_hypercom.coding.membership import membership_cost
from nx_hypercom.coding.shape import ranking_cost
from nx_hypercom.coding.urn import CONCENTRATIONS, log_rising_factorial, urn_cost
from nx_hypercom.hyperbolic.geometry import fill_reach, reaches
from nx_hypercom.hyperbolic.ranking import RankedCover
from nx_hypercom.hyperbolic.regions import count_regions
from nx_hypercom.hyperbolic.search import ShapeFits, count_shapes
from nx_hypercom.runtime.arrays import (
    Array,
    Floats,
    Ints,
    offsets_of,
    owners_of,
    pair_ends,
    pair_keys,
    sorted_unique,
)
from nx_hypercom.runtime.jit import jit

CHOICE = math.log(3)  # block, shape or urn


def shape_costs(sizes: Ints, gamma: Ints, height: Ints) -> Floats:
    """For each community: the kind of its code and, unless a block, its shape and its ranking."""
    ranking = np.zeros(len(sizes))
    _ranking_costs(sizes, gamma, height, np.empty(sizes.max(initial=0), np.int32), ranking)
    shaped = height < sizes - 2
    return CHOICE + shaped * (np.log(np.maximum((sizes + 1.0) ** 2 // 4, 1)) + ranking)


@jit
def _ranking_costs(sizes: Ints, gamma: Ints, height: Ints, reach: Array, costs: Floats) -> None:
    for community in range(len(sizes)):
        fill_reach(gamma[community], height[community], reach[: sizes[community]])
        costs[community] = ranking_cost(reach[: sizes[community]])


def urn_costs(ranked: RankedCover, degrees: Ints) -> tuple[Floats, Floats]:
    """The cost of each community's subgraph in its best urn, and that urn's concentration."""
    finite, counts = np.array(CONCENTRATIONS[1:]), np.arange(degrees.max(initial=0) + 1)
    shape = len(ranked), len(counts)
    nodes_with = sp.csr_array((np.ones(len(degrees)), degrees, ranked.offsets), shape=shape)
    log_weights = nodes_with @ log_rising_factorial(finite, counts[:, None])
    costs = urn_cost(finite, ranked.sizes[:, None], ranked.edge_counts[:, None], log_weights)
    return costs.min(axis=1) + math.log(len(finite)), finite[costs.argmin(axis=1)]


class SubgraphCodes(NamedTuple):
    """For each community, the cheapest code of its own subgraph."""

    costs: Floats
    shaped: Array  # whether that is its shape
    concentrations: Floats  # finite where it is an urn


def subgraph_codes(ranked: RankedCover, fits: ShapeFits, degrees: Ints) -> SubgraphCodes:
    """Choose among a block, the fitted shape and an urn; `degrees` are those inside."""
    sizes, edges = ranked.sizes, ranked.edge_counts
    pairs = sizes * (sizes - 1) // 2
    shape = shape_costs(sizes, fits.gamma, fits.height)
    shape += region_cost(fits.area_edges, fits.area_pairs)
    shape += region_cost(edges - fits.area_edges, pairs - fits.area_pairs)
    urn, concentrations = urn_costs(ranked, degrees)
    costs = np.array([CHOICE + region_cost(edges, pairs), shape, CHOICE + urn])
    _, shaped, is_urn = costs.argmin(axis=0) == np.arange(3)[:, None]
    return SubgraphCodes(costs.min(axis=0), shaped, np.where(is_urn, concentrations, math.inf))


def as_coded(ranked: RankedCover, fits: ShapeFits, shaped: Array) -> ShapeFits:
    """`fits` with a block in place of each shape that is not the cheapest code."""
    last = ranked.sizes - 1
    return count_shapes(
        ranked, np.where(shaped, fits.gamma, last), np.where(shaped, fits.height, last)
    )


def held_degrees(ranked: RankedCover, n_nodes: int, areas: ShapeFits | None = None) -> Ints:
    """For each node, its edges that lie in some community, or in one of their `areas`."""
    u, v = ranked.node_edges()
    if areas is not None:
        reach = reaches(ranked.sizes, areas.gamma, areas.height)
        in_area = ranked.partners <= reach[owners_of(ranked.rows)]
        u, v = u[in_area], v[in_area]
    held = sorted_unique(pair_keys(np.minimum(u, v), np.maximum(u, v)))
    return np.bincount(np.concatenate(pair_ends(held)), minlength=n_nodes)


def description_length(
    ranked: RankedCover, fits: ShapeFits, degrees: Ints, background: str
) -> float:
    """The whole code in bits, for distinct, non-empty communities in order of precedence."""
    edges = min(_by_regions(ranked, fits, degrees, background), _by_degrees(ranked, degrees))
    return (membership_cost(ranked.offsets, ranked.nodes, len(degrees)) + edges) / BIT


def _by_degrees(ranked: RankedCover, degrees: Ints) -> float:
    """Each community in turn pairs some of the stubs that its members still have."""
    owners, edges, stubs = owners_of(ranked.offsets), ranked.edge_counts, degrees[ranked.nodes]
    if np.bincount(ranked.nodes).max(initial=0) > 1:
        first_claims = ranked.first_claims()
        slots = owners_of(ranked.rows)[first_claims]
        partners = ranked.offsets[owners[slots]] + ranked.partners[first_claims]
        used = np.bincount(np.concatenate([slots, partners]), minlength=len(stubs))
        node_offsets, by_node = ranked.slots_by_node(np.arange(len(ranked)), len(degrees))
        before = offsets_of(used[by_node])
        stubs[by_node] -= before[:-1] - np.repeat(before[node_offsets[:-1]], np.diff(node_offsets))
        edges = np.bincount(owners[slots], minlength=len(ranked))
    totals = np.diff(offsets_of(stubs)[ranked.offsets])
    return degrees_cost(degrees) + pairings_cost(int(degrees.sum()) // 2, totals, edges)


def _by_regions(ranked: RankedCover, fits: ShapeFits, degrees: Ints, background: str) -> float:
    n_nodes, n_edges = len(degrees), int(degrees.sum()) // 2
    as_urn = np.full(len(ranked), math.inf)
    if background == "local":
        codes = subgraph_codes(ranked, fits, ranked.degrees())
        fits = as_coded(ranked, fits, codes.shaped)
        as_urn = np.where(codes.concentrations < math.inf, codes.costs, math.inf)
    regions = count_regions(ranked, fits, np.arange(len(ranked)), n_nodes, n_edges, background)
    as_regions = region_cost(regions.area_edges, regions.area_pairs)
    as_regions += region_cost(regions.remainder_edges, regions.remainder_pairs)
    # An urn tells the whole subgraph, so a block is cheaper where others hold most of it.
    cost = np.minimum(shape_costs(ranked.sizes, fits.gamma, fits.height) + as_regions, as_urn).sum()
    outside = degrees - held_degrees(ranked, n_nodes, fits if background == "global" else None)
    return float(cost) + cheapest_background(outside, regions.background_pairs).cost
