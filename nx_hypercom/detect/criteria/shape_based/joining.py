"""Each node's gain in each neighbouring community, whatever rank it took there."""

import math
from functools import partial

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, owners_of
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.models.codes.shape import Areas, edge_gain, log_add, log_step, weigh_ranks
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import jit

_ITERATIONS = 30  # of the fixed point; only its order of magnitude matters
_TALLY = np.dtype(
    [("community", np.int32), ("links", np.int32), ("saved", np.float64), ("log_sum", np.float64)]
)


def area_densities(fits: ShapeFits) -> Floats:
    """Smoothed, so that no area rules out a missing edge."""
    return (fits.area_edges + 0.5) / (fits.area_pairs + 1)


def areas_against(ranked: RankedCover, fits: ShapeFits, background: float) -> Areas:
    """The communities as plain shapes on a uniform `background` density."""
    inner = np.maximum(area_densities(fits), background)
    rate = np.log1p(-background) - np.log1p(-inner)
    reach = ranked.find_reaches(fits.shapes)
    return Areas(ranked.offsets, ranked.nodes, reach, rate, -math.log1p(-background))


def joining_gains(graph: CSRGraph, areas: Areas, overlapping: bool = False) -> sp.coo_array:
    """By node and community, the log-sum-exp of its gains over the ranks.

    With `overlapping`, the node stays in its other communities, which explain some edges.
    """
    explained = np.zeros(len(graph.indices) if overlapping else 0)
    room = int(np.diff(graph.indptr)[areas.nodes].sum()) + len(areas.nodes)
    nodes, communities = np.empty((2, room), np.int32)
    gains, tally = np.empty(room), np.zeros(len(graph), _TALLY)
    tally["community"], ranks = -1, np.full(len(graph), len(graph), np.int32)
    given = graph.indptr, graph.indices, areas, explained, ranks
    if overlapping:
        _add_rates(*given)
    work = partial(_sum_over_ranks, *given, tally, nodes, communities, gains, np.empty(len(graph)))
    count = interruptible(work, len(graph.indices) / 10)
    shape = len(graph), len(areas.rate)
    return sp.coo_array((gains[:count], (nodes[:count], communities[:count])), shape=shape)


def unlinked_weights(areas: Areas, gains: sp.coo_array) -> Floats:
    """For each node, the summed weight of all ranks in the communities that it has no edge to."""
    owners = owners_of(areas.offsets)
    each = np.bincount(owners, np.exp(-areas.rate[owners] * (areas.reach + 1)), len(areas.rate))
    return np.maximum(each.sum() - np.bincount(gains.row, each[gains.col], gains.shape[0]), 0)


def expected_noise(gains: sp.coo_array, unlinked: Floats) -> float:
    """One more than the number of nodes that are expected to be in no community.

    Being in none weighs as much as so many ranks, so the count is a fixed point.
    """
    odds = unlinked + np.bincount(gains.row, np.exp(np.minimum(gains.data, 50)), len(unlinked))
    count = float(len(odds))
    for _ in range(_ITERATIONS):
        count = 1 + float((count / (count + odds)).sum())
    return count


def best_of_rows(table: sp.coo_array, least: float = -math.inf) -> Ids:
    """Each row's column with the greatest stored value of at least `least`, or -1."""
    top, best = np.full(table.shape[0], float(least)), np.full(table.shape[0], -1, np.int32)
    np.maximum.at(top, table.row, table.data)
    winners = table.data == top[table.row]
    np.maximum.at(best, table.row[winners], table.col[winners].astype(np.int32))
    return best


@jit
def _add_rates(indptr: Ints, indices: Ids, areas: Areas, explained: Floats, ranks: Ids) -> None:
    """Sum for each edge the rates of the areas that hold it; `ranks` is scratch."""
    for community in range(len(areas.rate)):
        first, end = areas.offsets[community], areas.offsets[community + 1]
        for slot in range(first, end):
            ranks[areas.nodes[slot]] = slot - first
        for slot in range(first, end):
            for entry in range(indptr[areas.nodes[slot]], indptr[areas.nodes[slot] + 1]):
                if ranks[indices[entry]] <= areas.reach[slot]:
                    explained[entry] += areas.rate[community]
        for slot in range(first, end):
            ranks[areas.nodes[slot]] = len(ranks)


@jit
def _sum_over_ranks(
    indptr: Ints,
    indices: Ids,
    areas: Areas,
    explained: Floats,
    ranks: Ids,
    tally: Array,
    nodes: Ids,
    communities: Ids,
    gains: Floats,
    reaching: Floats,
    stop: Stop,
) -> int:
    count = 0
    for community in range(len(areas.rate)):
        first, end = areas.offsets[community], areas.offsets[community + 1]
        rate, touched = areas.rate[community], count
        weigh_ranks(areas.reach[first:end], rate, reaching)
        link = edge_gain(rate, areas.background_rate)
        link_step, own_step = log_step(link), log_step(rate)
        for slot in range(first, end):
            ranks[areas.nodes[slot]] = slot - first
        for slot in range(first, end):
            if stopped(stop):
                return 0
            member = areas.nodes[slot]
            for entry in range(indptr[member], indptr[member + 1] + 1):
                # The extra entry is the member itself: its own cell is no missing edge.
                node, gain, step = member, rate, own_step
                if entry < indptr[member + 1]:
                    node, gain, step = indices[entry], link, link_step
                    if len(explained):
                        others = explained[entry] - rate * (ranks[node] <= areas.reach[slot])
                        gain = edge_gain(rate, areas.background_rate + max(others, 0.0))
                        step = log_step(gain)
                own = tally[node]
                if own["community"] != community:
                    own["community"], own["saved"], own["log_sum"] = community, 0.0, reaching[0]
                    own["links"], nodes[touched] = 0, node
                    touched += 1
                step += own["saved"] + reaching[slot - first]
                own["log_sum"] = log_add(own["log_sum"], step)
                own["saved"] += gain
                own["links"] += node != member
        for node in nodes[count:touched]:
            ranks[node] = len(ranks)
            if tally[node]["links"] > 0:
                nodes[count], communities[count] = node, community
                gains[count] = tally[node]["log_sum"]
                count += 1
    return count
