"""Where each node would be most likely, whatever rank it took there.

Against the background, a node of rank r in a community scores ``link`` for each neighbour
that the rank reaches and ``-gap`` for each member it reaches, plus what the community's
other pairs give. Summing over r needs only the ranks of the node's neighbours: the weight
of the ranks that reach at least so far is tabulated once for each community.
"""

import math
from functools import partial

import numpy as np

from nx_hypercom.coding.urn import log_rising_factorial
from nx_hypercom.detect.state import State, urn_rate
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.hyperbolic.description import as_coded
from nx_hypercom.hyperbolic.geometry import fill_reach
from nx_hypercom.hyperbolic.search import ShapeFits
from nx_hypercom.runtime.arrays import Floats, Ids, Ints
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import jit

_OUTER_GAP = 3  # the columns of `terms`: link, gap, outer link, outer gap, spread


def best_homes(graph: CSRGraph, state: State, plain_tails: bool, waiting: int = 0) -> Ids:
    """Each node's best community among its neighbours', or -1 if it is better off in none.

    With `plain_tails` every community is its shape on a uniform background, and no more.
    Otherwise communities and background are taken as their cheapest codes describe them.
    Being in none is cheaper the more nodes are; `waiting` of those have just lost their
    community, and do not count.
    """
    fits, rest = state.fits, state.rest_density
    fitted = fits.fitted if plain_tails else as_coded(fits.ranked, fits.fitted, fits.codes.shaped)
    terms = _shape_terms(state, fitted, plain_tails)
    # What an edge to each slot adds, for a node elsewhere and for a fellow member. The edge
    # itself must not count among those that make its other end attractive.
    prices = np.zeros((len(fits.degrees), 2))
    if not plain_tails:
        _use_urns(state, terms, prices)
    rebates = np.zeros(np.diff(graph.indptr).max(initial=0) + 1)
    if plain_tails or state.spread == math.inf:
        terms[:, _OUTER_GAP] += np.log1p(-rest)
        prices += np.log1p(-rest) - np.log(rest)
    else:
        others = np.maximum(fits.outward[:, None] - [1, 0], 0)
        prices -= np.log(state.urn_rate * (state.spread + others))
        rebates = log_rising_factorial(state.spread, np.arange(len(rebates)))
    # Where degrees are uneven, every node of low degree would rather be alone than in a tail.
    alone = math.log(np.count_nonzero(state.membership < 0) - waiting + 1)
    best = np.full(len(graph), alone if state.spread == math.inf else -math.inf)
    homes = np.full(len(graph), -1, np.int32)
    arrays = graph.indptr, graph.indices, fits.ranked.offsets, fits.ranked.nodes, state.membership
    work = partial(_score, *arrays, fitted, terms, prices, rebates, homes, best)
    interruptible(work, len(graph.indices) / 10)
    return homes


def _shape_terms(state: State, fitted: ShapeFits, plain_tails: bool) -> Floats:
    edges = state.fits.ranked.edge_counts - fitted.area_edges
    pairs = state.fits.pairs - fitted.area_pairs
    outer = np.where((pairs == 0) | plain_tails, state.rest_density, (edges + 0.5) / (pairs + 1))
    inner = np.maximum((fitted.area_edges + 0.5) / (fitted.area_pairs + 1), outer)
    gap, outer_gap = np.log1p(-outer) - np.log1p(-inner), -np.log1p(-outer)
    link, outer_link = np.log(inner / outer) + gap, np.log(outer) + outer_gap
    return np.column_stack([link, gap, outer_link, outer_gap, np.zeros(len(gap))])


def _use_urns(state: State, terms: Floats, prices: Floats) -> None:
    """Score the communities that an urn describes best by that urn; ranks then mean nothing."""
    fits = state.fits
    urns = fits.codes.concentrations < math.inf
    spread, n = fits.codes.concentrations[urns], fits.ranked.sizes[urns]
    edges = fits.ranked.edge_counts[urns]
    idle = spread * np.log1p(2 * edges / (n * spread)) / n
    terms[urns] = np.column_stack([0 * n, 0 * n, np.log(urn_rate(spread, n, edges)), idle, spread])
    slots = np.repeat(urns, fits.ranked.sizes)
    others = np.maximum((fits.degrees - fits.outward)[slots, None] - [0, 1], 0)
    prices[slots] = np.log(np.repeat(spread, n)[:, None] + others)


@jit
def _log_add(a: float, b: float) -> float:
    high, low = max(a, b), min(a, b)
    return high if low < high - 30 else high + math.log(1 + math.exp(low - high))


@jit
def _score(
    indptr: Ints,
    indices: Ids,
    offsets: Ints,
    nodes: Ids,
    membership: Ids,
    fitted: ShapeFits,
    terms: Floats,
    prices: Floats,
    rebates: Floats,
    homes: Ids,
    best: Floats,
    stop: Stop,
) -> None:
    n = len(membership)
    reach, reaching, touched = np.empty(n, np.int32), np.empty(n), np.empty(n, np.int32)
    # By node: the community last seen; its neighbours so far, their bonus and their prices;
    # and the log of the sum over ranks.
    tally = np.full((n, 5), -1.0)
    for community in range(len(offsets) - 1):
        first, size = offsets[community], offsets[community + 1] - offsets[community]
        link, gap, outer_link, outer_gap, spread = terms[community]
        fill_reach(fitted.gamma[community], fitted.height[community], reach[:size])
        weight, taken = -1e300, 0
        for rank in range(size - 1, -1, -1):
            while taken < size and reach[taken] >= rank:
                weight = _log_add(weight, -gap * (reach[taken] + 1))
                taken += 1
            reaching[rank] = weight
        # log(exp(x) − 1): how much one more bonus adds to the ranks that reach it.
        link_step = math.log(max(math.expm1(link), 1e-300))
        gap_step = math.log(max(math.expm1(gap), 1e-300))
        count = 0
        for rank in range(size):
            if stopped(stop):
                return
            member = nodes[first + rank]
            for entry in range(indptr[member], indptr[member + 1] + 1):
                # The extra entry is the member itself: its own cell is no missing edge.
                itself = entry == indptr[member + 1]
                node = member if itself else indices[entry]
                if tally[node, 0] != community:
                    tally[node, 0], tally[node, 1], tally[node, 2] = community, 0.0, 0.0
                    tally[node, 3], tally[node, 4], touched[count] = 0.0, reaching[0], node
                    count += 1
                step = gap_step if itself else link_step
                tally[node, 4] = _log_add(tally[node, 4], tally[node, 2] + step + reaching[rank])
                tally[node, 2] += gap if itself else link
                if not itself:
                    tally[node, 1] += 1
                    tally[node, 3] += prices[first + rank, int(membership[node] == community)]
        for node in touched[:count]:
            links, degree = int(tally[node, 1]), indptr[node + 1] - indptr[node]
            score = tally[node, 4] + tally[node, 3] + rebates[degree - links] - rebates[degree]
            score += links * outer_link - (size - (membership[node] == community)) * outer_gap
            if spread > 0:
                score += math.lgamma(spread + links) - math.lgamma(spread)
            if score > best[node] and links > 0:
                homes[node], best[node] = community, score
