"""All levels of Louvain, or of one round of Leiden, in one kernel.

On a small graph, Python's steps between the kernels would take many times as long as the kernels.
The steps here are those of `multilevel`, in the same order and with the same random numbers.
"""

from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.algorithms.modularity.coarsening import Parts, refine_groups, sum_links
from nx_hypercom.algorithms.modularity.level import (
    MASSES,
    Level,
    Nodes,
    add_masses,
    move_nodes,
)
from nx_hypercom.containers.arrays import Array, Ints, int64
from nx_hypercom.containers.random import Stream, shuffle
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import inlined_jit, jit

_SMALL = 2000  # entries or nodes; so few that a visiting order is a plain shuffle
_KEPT_LEVELS = 16  # of more, the first ones and the last two are kept


class _Scratch(NamedTuple):
    """Rows with room for the nodes of the first level, or for its entries."""

    nodes: Array
    offsets: Array
    floats: Array
    flags: Array
    masses: Array
    indices: Array
    weights: Array
    near: Nodes
    inner: Array


def is_small(level: Level) -> bool:
    return max(len(level.indices), len(level.masses)) < _SMALL


def run_levels(
    level: Level, start: Nodes, least_gain: float | None, theta: float, state: Stream
) -> tuple[list[Nodes], float]:
    """Each level's membership, and the total gain. Louvain has a `least_gain`, and Leiden None."""
    n, m = len(start) + 2, len(level.indices) + 2
    scratch = (
        np.empty((8, n), np.uint32),
        np.empty((4, n), np.int64),
        np.zeros((2, n)),
        np.zeros((2, n), np.bool_),
        np.zeros((4, n, *level.masses.shape[1:]), MASSES),
        np.empty((2, m), np.uint32),
        np.empty((2, m)),
        np.empty(min(2 * n, m), np.uint32),  # a directed graph may list a neighbour twice
        np.empty(min(2 * n, m), np.uint64),
    )
    history = np.empty((_KEPT_LEVELS, len(start)), np.uint32)
    # numba takes in plain tuples several times faster than named ones.
    settings = least_gain is None, float(least_gain or 0), float(theta), state
    count, gain = interruptible(
        lambda stop: _climb(tuple(level), start.copy(), *settings, history, scratch, stop), m / 5
    )
    return list(history[:count].copy()), gain


@jit
def _climb(
    first: tuple[Any, ...],
    community: Nodes,
    refines: bool,
    least_gain: float,
    theta: float,
    state: Stream,
    history: Array,
    arrays: tuple[Array, ...],
    stop: Stop,
) -> tuple[int, float]:
    level, scratch = Level(*first), _Scratch(*arrays)
    part, coarse, depth, kept, total = scratch.nodes[0], scratch.nodes[1], 0, int64(0), 0.0
    while not stopped(stop):
        n, attracts = len(level.masses), _attracts(level.masses)
        gain = _move(level, community[:n], attracts, state, scratch, stop)
        count, total = n, total + gain
        if refines:
            _refine(level, community, attracts, theta, state, scratch, stop)
            count = _renumber(part, part, n, scratch.nodes[2])
        if not refines or (count == n and attracts):
            count = _renumber(community, part, n, scratch.nodes[2])
        if refines or gain > 0 or kept == 0:
            kept = _record(history, kept, part)
        if count == n or (not refines and gain <= least_gain):
            break
        for node in range(n):
            coarse[part[node]] = community[node]
        _renumber(coarse, community, count, scratch.nodes[2])
        level, depth = _aggregate(level, count, depth % 2, scratch, stop), depth + 1
    return kept, total


@inlined_jit
def _attracts(masses: Array) -> bool:
    found = False
    for node in range(len(masses)):
        if masses.ndim == 1:
            found |= masses[node]["a"] < 0
        else:
            for term in range(masses.shape[1]):
                found |= masses[node, term]["a"] < 0
    return found


@jit
def _renumber(labels: Nodes, numbers: Nodes, length: int, used: Nodes) -> int:
    """Close the gaps between the first `length` labels, keeping their order."""
    bound, count = 0, 0
    for node in range(length):
        bound = max(bound, int(labels[node]) + 1)
    for label in range(bound):
        used[label] = 0
    for node in range(length):
        used[labels[node]] = 1
    for label in range(bound):
        used[label], count = count, count + int(used[label])
    for node in range(length):
        numbers[node] = used[labels[node]]
    return count


@inlined_jit
def _record(history: Array, kept: int, part: Nodes) -> int:
    """Add the membership of the first level's nodes; return the number of levels kept."""
    row = min(kept, len(history) - 1)
    for node in range(history.shape[1]):
        before = history[kept - 1, node] if kept else np.uint32(node)
        if kept > row:
            history[row - 1, node] = before
        history[row, node] = part[before]
    return row + 1


@jit
def _sum_masses(masses: Array, labels: Nodes, totals: Array) -> None:
    for label in range(len(totals)):
        add_masses(totals, label, totals, label, -1.0)
    for node in range(len(masses)):
        add_masses(masses, node, totals, labels[node], 1.0)


@jit
def _draw_order(order: Nodes, state: Stream) -> None:
    for node in range(len(order)):
        order[node] = node
    shuffle(state, order)


@jit
def _group(labels: Nodes, order: Nodes, offsets: Ints, members: Nodes) -> None:
    """The nodes by label, each label's in this order. `offsets` has one spare place."""
    for label in range(len(offsets)):
        offsets[label] = 0
    for node in order:
        offsets[labels[node] + 2] += 1
    for label in range(2, len(offsets)):
        offsets[label] += offsets[label - 1]
    for node in order:
        members[offsets[labels[node] + 1]] = node
        offsets[labels[node] + 1] += 1


@inlined_jit
def _move(
    level: Level, community: Nodes, attracts: bool, state: Stream, scratch: _Scratch, stop: Stop
) -> float:
    n, rows, waiting = len(community), scratch.nodes, scratch.flags[0]
    sizes, queue, vacant, totals = rows[2], rows[3], rows[4], scratch.masses[2][:n]
    _draw_order(queue[:n], state)
    _sum_masses(level.masses, community, totals)
    for node in range(n):
        sizes[node], waiting[node] = 0, True
    for node in range(n):
        sizes[community[node]] += 1
    vacancies = int64(0)
    for label in range(n):
        vacant[vacancies] = label
        vacancies += int(sizes[label] == 0)
    others = waiting, scratch.floats[0], scratch.near, attracts, stop
    return move_nodes(level, community, totals, sizes, queue, n, vacant, vacancies, *others)


@inlined_jit
def _refine(
    level: Level,
    community: Nodes,
    attracts: bool,
    theta: float,
    state: Stream,
    scratch: _Scratch,
    stop: Stop,
) -> None:
    """The parts go into the first row of `scratch.nodes`."""
    n, rows, floats, sums = len(level.masses), scratch.nodes, scratch.floats, scratch.masses
    parts = Parts(rows[0], sums[2][:n], floats[1], scratch.flags[1], floats[0])
    for node in range(n):
        parts.part[node], parts.outward[node], parts.alone[node] = node, np.nan, True
    _sum_masses(level.masses, parts.part, parts.totals)
    order, members, offsets = rows[5][:n], rows[6][:n], scratch.offsets[2]
    _draw_order(order, state)
    _group(community, order, offsets[: n + 2], members)
    others = scratch.near, scratch.inner, sums[3], theta == 0 and not attracts, theta, state, stop
    refine_groups(level, community, offsets[: n + 1], members, parts, *others)


@inlined_jit
def _aggregate(level: Level, count: int, side: int, scratch: _Scratch, stop: Stop) -> Level:
    """Levels take turns on the two sides of the scratch, so each can be made from the last."""
    n, rows = len(level.masses), scratch.nodes
    part, order, members, places = rows[0], rows[5][:n], rows[6][:n], rows[7]
    for node in range(n):
        order[node], places[node] = node, 0
    offsets, degrees = scratch.offsets[2], scratch.offsets[3][:count]
    _group(part, order, offsets[: count + 2], members)
    indptr, indices, weights = scratch.offsets[side], scratch.indices[side], scratch.weights[side]
    for entry in range(len(level.indices) + 2):
        weights[entry] = 0.0
    row = places, scratch.near, indices, weights, degrees, stop
    filled = sum_links(level, part, offsets, members, *row)
    indptr[0], masses = 0, scratch.masses[side][:count]
    for node in range(count):
        indptr[node + 1] = indptr[node] + degrees[node]
    _sum_masses(level.masses, part, masses)
    return Level(indptr[: count + 1], indices[1:filled], weights[1:filled], masses, level.capacity)
