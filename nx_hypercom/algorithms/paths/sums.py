"""Sums over the shortest paths from many sources.

Without lengths, 64 searches run at once in the bits of a word: Then and others, "The More the
Merrier: Efficient Multi-Source Graph Traversal", 2014.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_hypercom.algorithms.paths.single import estimate_search_time, search_from
from nx_hypercom.algorithms.structure.betweenness import Roads
from nx_hypercom.containers.arrays import Array, Floats, Ints, as_ints
from nx_hypercom.containers.bits import popcount
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit
from nx_hypercom.runtime.parallel import batches, count_workers, parallel_map

WORD = 64
SEARCHES_IN_A_WORD = 8  # a word of sources takes about as long as so many single searches


class PathSums(NamedTuple):
    """The first three are by target, over the sources that reach it; itself is not counted."""

    counts: Floats
    distances: Floats
    inverses: Floats  # of the distances that are not 0
    farthest: Floats  # by source: the greatest distance to a node that it reaches


def sum_paths(graph: Roads, sources: Array) -> PathSums:
    """For distinct sources. Threads sum in batches, which do not depend on their number."""
    n, sources, cost = len(graph.indptr) - 1, as_ints(sources), estimate_search_time(graph)
    width, cost = (1, cost) if len(graph.lengths) else (WORD, cost * SEARCHES_IN_A_WORD)
    runs = batches(np.full(-(-len(sources) // width), cost))
    sums, farthest = np.zeros((3, n)), np.zeros(len(sources))

    def search(run: range, stop: Stop) -> Floats:
        own, found = slice(run.start * width, run.stop * width), np.zeros((3, n))
        work = _search_in_turn if len(graph.lengths) else _search_together
        work(graph, sources[own], found, farthest[own], stop)
        return found

    size, at_once = cost * len(sources) / width, 8 * count_workers(None)
    for first in range(0, len(runs), at_once):
        some = runs[first : first + at_once]
        for found in parallel_map(search, some, size=size, shared_memory=True):
            sums += found
    return PathSums(sums[0], sums[1], sums[2], farthest)


def _search_in_turn(
    graph: Roads, sources: Ints, sums: Floats, farthest: Floats, stop: Stop
) -> None:
    for at, (nodes, distances) in enumerate(search_from(graph, sources, math.inf, stop)):
        _add_distances(nodes, distances, sums)
        farthest[at] = distances[-1]


@jit
def _add_distances(nodes: Ints, distances: Floats, sums: Floats) -> None:
    for at in range(1, len(nodes)):
        sums[0, nodes[at]] += 1
        sums[1, nodes[at]] += distances[at]
        if distances[at] > 0:
            sums[2, nodes[at]] += 1 / distances[at]


def _search_together(
    graph: Roads, sources: Ints, sums: Floats, farthest: Floats, stop: Stop
) -> None:
    n = sums.shape[1]
    words, lists = np.zeros((3, n), np.uint64), np.empty((3, n + 1), np.uint32)
    for first in range(0, len(sources), WORD):
        own = slice(first, first + WORD)
        _search_word(*graph[:2], sources[own], words, lists, sums, farthest[own], stop)


@jit
def _search_word(
    indptr: Array,
    indices: Array,
    sources: Ints,
    words: Array,
    lists: Array,
    sums: Floats,
    farthest: Floats,
    stop: Stop,
) -> None:
    """Bit b of a node's word belongs to source b. `words` is left as it was found, all zero."""
    seen, newest, offered = words[0], words[1], words[2]
    frontier, neighbours, touched = lists[0], lists[1], lists[2]
    none, one = np.uint64(0), np.uint64(1)
    for bit in range(len(sources)):
        frontier[bit] = touched[bit] = sources[bit]
        seen[sources[bit]] = newest[sources[bit]] = one << np.uint64(bit)
    size, n_touched, distance = len(sources), len(sources), 0.0
    while size and not stopped(stop):
        count, distance = none, distance + 1
        for node in frontier[:size]:
            bits = newest[node]
            # Every neighbour is noted, and kept only once: a branch would be guessed wrong.
            for entry in range(indptr[node], indptr[node + 1]):
                other = indices[entry]
                before, neighbours[count] = offered[other], other
                offered[other] = before | bits
                count += np.uint64(before == none)
        size, advancing, inverse = 0, none, 1 / distance
        for node in neighbours[:count]:
            bits, offered[node] = offered[node] & ~seen[node], none
            if bits:
                touched[n_touched] = frontier[size] = node
                n_touched, size = n_touched + int(seen[node] == none), size + 1
                seen[node], newest[node], advancing = seen[node] | bits, bits, advancing | bits
                arrivals = popcount(bits)
                sums[0, node] += arrivals
                sums[1, node] += arrivals * distance
                sums[2, node] += arrivals * inverse
        for bit in range(len(sources)):
            if advancing >> np.uint64(bit) & one:
                farthest[bit] = distance
    for node in touched[:n_touched]:
        seen[node] = newest[node] = none
