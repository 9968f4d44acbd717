"""The counts and the choices that the description length of fitted communities needs."""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ints, offsets_of, owners_of
from nx_hypercom.fit.areas import ShapeFits, count_shapes
from nx_hypercom.models.codes.counts import region_cost
from nx_hypercom.models.codes.dirichlet import CONCENTRATIONS, dirichlet_cost, log_rising_factorial
from nx_hypercom.models.codes.shape import ranking_costs
from nx_hypercom.models.codes.stubs import Stubs, count_stubs
from nx_hypercom.models.family import Dimensions
from nx_hypercom.models.kind import SYMMETRIC
from nx_hypercom.models.ranked import RankedCover

CHOICE = math.log(3)  # block, shape or Dirichlet-multinomial


def shape_costs(dimensions: Dimensions, shapes: Ints) -> Floats:
    """For undirected communities: the kind of code and, unless a block, the shape and ranking."""
    ranking = ranking_costs(
        offsets_of(dimensions.sizes), SYMMETRIC.find_reaches(dimensions, shapes)
    )
    shaped = shapes[1] < dimensions.sizes - 2
    return CHOICE + shaped * (SYMMETRIC.measure_parameter_costs(dimensions, shapes) + ranking)


def dirichlet_costs(ranked: RankedCover, degrees: Ints) -> tuple[Floats, Floats]:
    """Each subgraph's cost under its best Dirichlet-multinomial, and that one's concentration."""
    finite, counts = np.array(CONCENTRATIONS[1:]), np.arange(degrees.max(initial=0) + 1)
    shape = len(ranked), len(counts)
    nodes_with = sp.csr_array((np.ones(len(degrees)), degrees, ranked.offsets), shape=shape)
    log_weights = nodes_with @ log_rising_factorial(finite, counts[:, None])
    costs = dirichlet_cost(finite, ranked.sizes[:, None], ranked.edge_counts[:, None], log_weights)
    return costs.min(axis=1) + math.log(len(finite)), finite[costs.argmin(axis=1)]


class SubgraphCodes(NamedTuple):
    """For each community, the cheapest code of its own subgraph."""

    costs: Floats
    shaped: Array  # whether that is its shape
    concentrations: Floats  # finite where it is a Dirichlet-multinomial


def subgraph_codes(ranked: RankedCover, fits: ShapeFits, degrees: Ints) -> SubgraphCodes:
    """Choose a block, the fitted shape or a Dirichlet-multinomial; `degrees` are internal."""
    edges, pairs = ranked.edge_counts, ranked.pair_counts
    shape = shape_costs(ranked.dimensions, fits.shapes)
    shape += region_cost(fits.area_edges, fits.area_pairs)
    shape += region_cost(edges - fits.area_edges, pairs - fits.area_pairs)
    dirichlet, concentrations = dirichlet_costs(ranked, degrees)
    costs = np.array([CHOICE + region_cost(edges, pairs), shape, CHOICE + dirichlet])
    _, shaped, is_dirichlet = costs.argmin(axis=0) == np.arange(3)[:, None]
    return SubgraphCodes(
        costs.min(axis=0), shaped, np.where(is_dirichlet, concentrations, math.inf)
    )


def choose_areas(ranked: RankedCover, fits: ShapeFits, shaped: Array) -> ShapeFits:
    """`fits` with a block in place of each shape that is not the cheapest code."""
    return count_shapes(ranked, np.where(shaped, fits.shapes, ranked.make_blocks()))


def count_free_stubs(ranked: RankedCover, degrees: Ints) -> tuple[Stubs, Ints]:
    """The stubs that each community in turn still has, and the edges that it makes of them."""
    owners, edges, stubs = owners_of(ranked.offsets), ranked.edge_counts, degrees[ranked.vertices]
    if np.bincount(ranked.vertices).max(initial=0) > 1:
        first_claims = ranked.first_claims()
        slots = owners_of(ranked.rows)[first_claims]
        partners = ranked.offsets[owners[slots]] + ranked.partners[first_claims]
        used = np.bincount(np.concatenate([slots, partners]), minlength=len(stubs))
        node_offsets, by_node = ranked.slots_by_vertex(np.arange(len(ranked)), len(degrees))
        before = offsets_of(used[by_node])
        stubs[by_node] -= before[:-1] - np.repeat(before[node_offsets[:-1]], np.diff(node_offsets))
        edges = np.bincount(owners[slots], minlength=len(ranked))
    return count_stubs(ranked, stubs, int(degrees.sum()) // 2), edges
