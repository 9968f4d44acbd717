"""The length of a lossless code for a graph under a model; here in nats.

docs/detection.md sets the code out term by term.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from nx_hypercom.hyperbolic.geometry import fill_reach
from nx_hypercom.hyperbolic.ranking import RankedCover
from nx_hypercom.hyperbolic.regions import count_regions
from nx_hypercom.hyperbolic.search import AREA_EDGES, AREA_PAIRS, GAMMA, HEIGHT, count_shapes
from nx_hypercom.hyperbolic.shape import HyperbolicShape
from nx_hypercom.runtime.arrays import (
    Array,
    Floats,
    Ints,
    owners_of,
    pair_ends,
    pair_keys,
    sorted_unique,
)
from nx_hypercom.runtime.jit import jit

BIT = math.log(2)
CHOICE = math.log(3)  # block, shape or urn
# How evenly edges spread over nodes: from a few hubs to, at infinity, uniformly.
SPREADS = (math.inf, *(2.0**power for power in range(-4, 7)))


def log_factorial(n: ArrayLike) -> Floats:
    from scipy.special import gammaln

    return gammaln(np.add(n, 1.0))


def region_cost(edges: ArrayLike, pairs: ArrayLike) -> Floats:
    """State how many of the pairs are edges, then which: log((pairs + 1) · C(pairs, edges))."""
    from scipy.special import betaln

    return -betaln(np.add(edges, 1.0), np.subtract(pairs, edges) + 1.0)


def count_cost(count: ArrayLike) -> Floats:
    """Rissanen's universal code for ``count + 1``."""
    term = np.log2(np.add(count, 1.0))
    bits = math.log2(2.865064) + term
    for _ in range(4):
        term = np.log2(np.maximum(term, 1))
        bits = bits + term
    return bits * BIT


def pull(spread: Any, degrees: ArrayLike) -> Floats:
    """The log of the weight that an urn gives a node for being drawn `degrees` times."""
    return log_factorial(np.add(degrees, spread - 1)) - log_factorial(spread - 1)


def urn_cost(spread: Any, n_nodes: Any, edges: Any, pulls: Any) -> Floats:
    """Draw both ends of each edge from a Pólya urn; the order of the draws is not needed."""
    draws = pull(spread * n_nodes, 2 * edges) - pulls
    return count_cost(edges) + draws - edges * BIT - log_factorial(edges)


def background_cost(degrees: Ints, pairs: int) -> tuple[float, float]:
    """The cost of a background with these degrees in its cheapest code, and that code's spread."""
    edges, nodes_with = int(degrees.sum()) // 2, np.bincount(degrees)
    seen = np.flatnonzero(nodes_with)
    costs = [region_cost(edges, pairs)]
    for spread in SPREADS[1:] if edges else ():
        costs.append(urn_cost(spread, len(degrees), edges, nodes_with[seen] @ pull(spread, seen)))
    best = int(np.argmin(costs))
    return float(costs[best]) + math.log(len(SPREADS)), SPREADS[best]


def shape_costs(sizes: Ints, fitted: Ints) -> Floats:
    """For each community: the kind of its code and, unless a block, its shape and its ranking."""
    ranking = np.zeros(len(sizes))
    _ranking_costs(sizes, fitted, np.empty(sizes.max(initial=0), np.int32), ranking)
    shaped = fitted[:, HEIGHT] < sizes - 2
    return CHOICE + shaped * (np.log(np.maximum((sizes + 1.0) ** 2 // 4, 1)) + ranking)


@jit
def _ranking_costs(sizes: Ints, fitted: Ints, reach: Array, costs: Floats) -> None:
    # Ranks with equal reach link to the same members, so their order need not be told.
    for community in range(len(sizes)):
        n, run = sizes[community], 0
        fill_reach(fitted[community, GAMMA], fitted[community, HEIGHT], reach[:n])
        costs[community] = math.lgamma(n + 1.0)
        for rank in range(n):
            run += 1
            if rank == n - 1 or reach[rank + 1] != reach[rank]:
                costs[community] -= math.lgamma(run + 1.0)
                run = 0


def urn_costs(ranked: RankedCover, degrees: Ints) -> tuple[Floats, Floats]:
    """The cost of each community's subgraph in its best urn, and that urn's spread."""
    spreads, counts = np.array(SPREADS[1:]), np.arange(degrees.max(initial=0) + 1)
    shape = len(ranked), len(counts)
    nodes_with = sp.csr_array((np.ones(len(degrees)), degrees, ranked.offsets), shape=shape)
    pulls = nodes_with @ pull(spreads, counts[:, None])
    costs = urn_cost(spreads, ranked.sizes[:, None], ranked.edge_counts[:, None], pulls)
    return costs.min(axis=1) + math.log(len(spreads)), spreads[costs.argmin(axis=1)]


class Codes(NamedTuple):
    """For each community, the cheapest code of its own subgraph."""

    costs: Floats
    shaped: Array  # whether that is its shape
    spreads: Floats  # finite where it is an urn


def subgraph_codes(ranked: RankedCover, fitted: Ints, degrees: Ints) -> Codes:
    """Choose among a block, the fitted shape and an urn; `degrees` are those inside."""
    sizes, edges = ranked.sizes, ranked.edge_counts
    pairs, inside, area = sizes * (sizes - 1) // 2, fitted[:, AREA_EDGES], fitted[:, AREA_PAIRS]
    shape = shape_costs(sizes, fitted) + region_cost(inside, area)
    shape += region_cost(edges - inside, pairs - area)
    urn, spreads = urn_costs(ranked, degrees)
    costs = np.array([CHOICE + region_cost(edges, pairs), shape, CHOICE + urn])
    chosen = costs.argmin(axis=0)
    return Codes(costs.min(axis=0), chosen == 1, np.where(chosen == 2, spreads, math.inf))


def as_coded(ranked: RankedCover, fitted: Ints, shaped: Array) -> Ints:
    """`fitted` with a block in place of each shape that is not the cheapest code."""
    return count_shapes(ranked, np.where(shaped[:, None], fitted[:, :2], ranked.sizes[:, None] - 1))


def frame_cost(n_nodes: int, count: ArrayLike, covered: ArrayLike) -> Floats:
    """What the membership of disjoint communities costs besides their `size_costs`."""
    choices = log_factorial(n_nodes) - log_factorial(np.subtract(n_nodes, covered))
    return BIT + count_cost(count) + choices - log_factorial(count)


def size_costs(sizes: ArrayLike) -> Floats:
    return count_cost(sizes) - log_factorial(sizes)


def _overlapping_membership_cost(ranked: RankedCover, n_nodes: int) -> float:
    """Each community in turn picks some nodes that earlier ones hold, and some fresh ones."""
    first_slots, sizes = np.unique(ranked.nodes, return_index=True)[1], ranked.sizes
    fresh = np.bincount(owners_of(ranked.offsets)[first_slots], minlength=len(ranked))
    covered = np.cumsum(fresh) - fresh
    picks = [(sizes - fresh, covered), (fresh, n_nodes - covered)]
    choices = sum(region_cost(some, among) - np.log(among + 1.0) for some, among in picks)
    return float(
        BIT + count_cost(len(ranked)) + (count_cost(sizes) + np.log(sizes + 1.0) + choices).sum()
    )


def _held_degrees(ranked: RankedCover, fitted: Ints, n_nodes: int, background: str) -> Ints:
    """For each node, its edges that lie in some community's region."""
    slots, later = owners_of(ranked.rows), ranked.partners
    if background == "global":
        shapes = zip(ranked.sizes.tolist(), fitted[:, :2].tolist(), strict=True)
        reach = np.concatenate([later[:0], *(HyperbolicShape(n, *s).reach() for n, s in shapes)])
        slots, later = slots[later <= reach[slots]], later[later <= reach[slots]]
    u, v = (
        ranked.nodes[slots],
        ranked.nodes[ranked.offsets[owners_of(ranked.offsets)][slots] + later],
    )
    held = sorted_unique(pair_keys(np.minimum(u, v), np.maximum(u, v)))
    return np.bincount(np.concatenate(pair_ends(held)), minlength=n_nodes)


def description_length(ranked: RankedCover, shapes: Ints, degrees: Ints, background: str) -> float:
    """The whole code in bits, for distinct, non-empty communities in order of precedence."""
    fitted, n_nodes = count_shapes(ranked, shapes), len(degrees)
    as_urn = np.full(len(ranked), math.inf)
    if background == "local":
        codes = subgraph_codes(ranked, fitted, ranked.degrees())
        fitted = as_coded(ranked, fitted, codes.shaped)
        as_urn = np.where(codes.spreads < math.inf, codes.costs, math.inf)
    order, n_edges = np.arange(len(ranked)), int(degrees.sum()) // 2
    regions, rest = count_regions(ranked, fitted, order, n_nodes, n_edges, background)
    if np.bincount(ranked.nodes).max(initial=0) > 1:
        cost = _overlapping_membership_cost(ranked, n_nodes)
    else:
        cost = float(
            frame_cost(n_nodes, len(ranked), len(ranked.nodes)) + size_costs(ranked.sizes).sum()
        )
    # An urn tells the whole subgraph, so a block is cheaper where others hold most of it.
    as_regions = region_cost(regions[:, 0::2], regions[:, 1::2]).sum(axis=1)
    cost += np.minimum(shape_costs(ranked.sizes, fitted) + as_regions, as_urn).sum()
    cost += background_cost(degrees - _held_degrees(ranked, fitted, n_nodes, background), rest[1])[
        0
    ]
    return float(cost) / BIT
