"""Shortest paths from one source at a time: by breadth, or by Dijkstra's method with lengths."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_hypercom.algorithms.structure.betweenness import Roads
from nx_hypercom.containers.arrays import Array, Floats, as_ints, int64
from nx_hypercom.containers.heap import ENTRY, pop, push
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import jit
from nx_hypercom.runtime.parallel import batches, count_workers, parallel_map

_SOURCES_AT_ONCE = 32  # for each thread; their results are held until they have been used


class Reached(NamedTuple):
    """The nodes in the order in which networkx reaches them, and their distances."""

    nodes: Array
    distances: Floats


def estimate_search_time(graph: Roads) -> float:
    """In microseconds, for one source."""
    return (len(graph.indptr) + len(graph.indices)) / (50 if len(graph.lengths) else 400)


def search_from(graph: Roads, sources: Array, cutoff: float, stop: Stop) -> Iterator[Reached]:
    """On this thread. Only what a search has reached is reset, so small components cost little."""
    n = len(graph.indptr) - 1
    known, order = np.full(n, math.inf), np.empty(n + 1, np.uint32)
    heap = np.empty(len(graph.lengths) + 1, ENTRY)
    for source in sources.tolist():
        if stopped(stop):
            return
        if len(graph.lengths):
            count = _search_by_length(*graph[:2], graph.lengths, source, cutoff, known, order, heap)
        else:
            count = _search_by_breadth(*graph[:2], source, cutoff, known, order)
        nodes = order[:count].astype(np.intp)
        yield Reached(nodes, known[nodes])
        known[nodes] = math.inf


def find_distances(graph: Roads, source: int) -> Floats:
    """To each node; infinite where there is no path."""

    def search(stop: Stop) -> Floats:
        distances = np.full(len(graph.indptr) - 1, math.inf)
        for nodes, own in search_from(graph, as_ints([source]), math.inf, stop):
            distances[nodes] = own
        return distances

    return interruptible(search, estimate_search_time(graph))


def search_each(graph: Roads, sources: Array, cutoff: float = math.inf) -> Iterator[Reached]:
    """For the sources in turn. All cores search a few sources ahead, so memory stays linear."""
    step, cost = _SOURCES_AT_ONCE * count_workers(None), estimate_search_time(graph)
    for first in range(0, len(sources), step):
        some = sources[first : first + step]
        found = parallel_map(
            lambda own, stop: list(search_from(graph, own, cutoff, stop)),
            [some[run.start : run.stop] for run in batches(np.full(len(some), cost))],
            size=cost * len(some),
            shared_memory=True,
        )
        for own in found:
            yield from own


@jit
def _search_by_breadth(
    indptr: Array, indices: Array, source: int, cutoff: float, known: Floats, order: Array
) -> int:
    known[source], order[0], done, reached = 0.0, source, 0, 1
    while done < reached < len(known):
        node = order[done]
        done, further = done + 1, known[node] + 1
        if further > cutoff:
            break
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            if known[other] > further:
                known[other], order[reached], reached = further, other, reached + 1
    return reached


@jit
def _search_by_length(
    indptr: Array,
    indices: Array,
    lengths: Floats,
    source: int,
    cutoff: float,
    known: Floats,
    order: Array,
    heap: Array,
) -> int:
    waiting, reached, turn = int64(0), 0, int64(0)
    known[source] = 0.0
    push(heap, waiting, 0.0, turn, source)
    waiting += 1
    while waiting and reached < len(known):
        distance, item = pop(heap, waiting)
        waiting, node = waiting - 1, np.uint32(item)
        if distance > known[node]:
            continue
        order[reached], reached = node, reached + 1
        for entry in range(indptr[node], indptr[node + 1]):
            other, further = indices[entry], distance + lengths[entry]
            if further < known[other] and further <= cutoff:
                known[other], turn = further, turn + 1
                push(heap, waiting, further, turn, int64(other))
                waiting += 1
    return reached
