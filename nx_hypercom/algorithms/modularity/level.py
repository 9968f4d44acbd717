"""One level of Louvain and Leiden, and the moves of its nodes one after another.

Every quality is the weight inside the communities, less a null model that is a sum of terms.
For each term a node has two masses, a and b. Node v gains ``w(v, C) − Σ (a_v·B_C + b_v·A_C)``
from joining community C, where A and B are the sums of the masses over C.

Node numbers are unsigned here, which spares every array access a check for negative ones.
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nx_hypercom.containers.arrays import Array, Floats, Ints
from nx_hypercom.containers.prefetch import prefetch
from nx_hypercom.containers.random import Stream, shuffle
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import inlined_jit, jit

Nodes = NDArray[np.uint32]

# A move must win by more than rounding can, or two nodes might trade places for ever.
ROUNDING = 1e-11
_MAX_VISITS = 1000  # for each node; a guard, since every move gains
_TASK_ENTRIES = 100_000
_BLOCKS = 2048  # runs of neighbouring numbers in a visiting order
_AHEAD = 4  # nodes whose work takes about as long as a fetch from memory
MASSES = np.dtype([("a", np.float64), ("b", np.float64)])


class Level(NamedTuple):
    """A symmetric graph without loops, whose weights may be negative, and its null model."""

    indptr: Ints
    indices: Nodes
    weights: Floats  # kernels also take none, if all are 1
    # A row for each node, and a column for each term. One term has no second axis, so that it gets
    # kernels of its own, which are a fifth faster.
    masses: Array
    capacity: float = math.inf  # for a community's B of the last of several terms

    def attracts(self) -> bool:
        """Whether the null model may expect a negative weight, which draws nodes together."""
        return bool(self.masses["a"].min(initial=0) < 0)


def node_masses(a: ArrayLike, b: Array) -> Array:
    """One term."""
    masses = np.empty(len(b), MASSES)
    masses["a"], masses["b"] = a, b
    return masses


def first_term(masses: Array) -> Array:
    return masses if masses.ndim == 1 else masses[:, 0]


@inlined_jit
def weigh(weights: Floats, entry: Any) -> float:
    return weights[entry] if len(weights) else 1.0


@inlined_jit
def _multiply(own: Any, other: Any) -> float:
    return own["a"] * other["b"] + own["b"] * other["a"]


@inlined_jit
def _add(own: Any, total: Any, sign: float) -> None:
    total["a"] += sign * own["a"]
    total["b"] += sign * own["b"]


@inlined_jit
def expect(masses: Array, node: int, totals: Array, label: int) -> float:
    """The weight that the null model expects between a node and a community."""
    if masses.ndim == 1:
        return _multiply(masses[node], totals[label])
    expected = 0.0
    for term in range(masses.shape[1]):
        expected += _multiply(masses[node, term], totals[label, term])
    return expected


@inlined_jit
def expect_with_rest(masses: Array, node: int, totals: Array, label: int) -> float:
    """The same for a node that is in the community. It forms no pair with itself."""
    return expect(masses, node, totals, label) - expect(masses, node, masses, node)


@inlined_jit
def add_masses(masses: Array, node: int, totals: Array, label: int, sign: float) -> None:
    if masses.ndim == 1:
        _add(masses[node], totals[label], sign)
    else:
        for term in range(masses.shape[1]):
            _add(masses[node, term], totals[label, term], sign)


@inlined_jit
def has_room(masses: Array, node: int, totals: Array, label: int, capacity: float) -> bool:
    if masses.ndim == 1:
        return True
    last = masses.shape[1] - 1
    return totals[label, last]["b"] + masses[node, last]["b"] <= capacity


@inlined_jit
def prefetch_rows(level: Level, nodes: Nodes, at: int, first: int) -> None:
    """For the nodes that come after this place. Their rows lie all over the memory."""
    far, near = nodes[min(at + 2 * _AHEAD, len(nodes) - 1)], nodes[min(at + _AHEAD, len(nodes) - 1)]
    prefetch(level.indptr, far - first)
    prefetch(level.masses, far)
    start = level.indptr[np.uint64(near - first)]
    for line in range(3):
        prefetch(level.indices, start + 16 * line)
        if len(level.weights):
            prefetch(level.weights, start + 8 * line)


def visiting_order(n: int, state: Stream) -> Nodes:
    """A random order in which neighbouring numbers stay close, and so in the CPU's cache."""
    size, order = 1 + n // _BLOCKS, np.empty(n, np.uint32)
    _fill_order(np.arange((n + size - 1) // size, dtype=np.uint32), size, order, state)
    return order


@jit
def _fill_order(blocks: Nodes, size: int, order: Nodes, state: Stream) -> None:
    shuffle(state, blocks)
    filled = 0
    for block in range(len(blocks)):
        start, first = filled, int(blocks[block]) * size
        for node in range(first, min(len(order), first + size)):
            order[filled] = node
            filled += 1
        shuffle(state, order[start:filled])


def sum_masses(masses: Array, community: Nodes, count: int) -> Array:
    totals = np.zeros((count, *masses.shape[1:]), MASSES)
    _add_up(masses, community, totals)
    return totals


@jit
def _add_up(masses: Array, community: Nodes, totals: Array) -> None:
    for node in range(len(community)):
        add_masses(masses, node, totals, community[node], 1.0)


def move_in_turn(level: Level, community: Nodes, totals: Array, first: Nodes, stop: Stop) -> float:
    """Move nodes to their best communities until none gains; return the total gain.

    The nodes `first` are visited in that order. A node is visited again only if a neighbour moved.
    """
    n = len(community)
    sizes, waiting = np.bincount(community, minlength=n).astype(np.uint32), np.zeros(n, np.bool_)
    queue, vacant, near = np.empty((3, n + 1), np.uint32)
    queue[: len(first)], waiting[first] = first, True
    vacant[: (vacancies := n - np.count_nonzero(sizes))] = np.flatnonzero(sizes == 0)
    scratch = waiting, np.zeros(n), near, level.attracts()
    return move_nodes(
        level, community, totals, sizes, queue, len(first), vacant, int(vacancies), *scratch, stop
    )


@jit
def move_nodes(
    level: Level,
    community: Nodes,
    totals: Array,
    sizes: Nodes,
    queue: Nodes,
    length: int,
    vacant: Nodes,
    vacancies: int,
    waiting: Array,
    link: Floats,
    near: Nodes,
    attracts: bool,
    stop: Stop,
) -> float:
    (indptr, indices, weights, masses, capacity), n = level, len(community)
    head, tail, gained = 0, length if length < n else 0, 0.0
    for _ in range(_MAX_VISITS * n):
        if length == 0 or stopped(stop):
            break
        node = queue[head]
        head, length = head + 1 if head + 1 < n else 0, length - 1
        waiting[node] = False
        start, end = np.uint64(indptr[node]), np.uint64(indptr[node + 1])
        count = np.uint64(0)
        for entry in range(start, end):
            label = community[indices[entry]]
            near[count] = label
            count += np.uint64(link[label] == 0)  # listing a community twice does no harm
            link[label] += weigh(weights, entry)

        own, itself = community[node], expect(masses, node, masses, node)
        inside, cost = link[own], expect(masses, node, totals, own) - itself
        staying = inside - cost
        best, best_gain = own, staying + ROUNDING * (abs(inside) + abs(cost) + abs(itself))
        for position in range(count):
            label = near[position]
            if link[label] > best_gain or attracts:  # else it cannot win
                gain = link[label] - expect(masses, node, totals, label)
                wins = gain > best_gain and label != own
                if wins and has_room(masses, node, totals, label, capacity):
                    best, best_gain = label, gain
        for position in range(count):
            link[near[position]] = 0.0
        if best_gain < 0 and sizes[own] > 1:  # better off alone
            vacancies -= 1
            best, best_gain = vacant[vacancies], 0.0
        if best == own:
            continue

        gained += best_gain - staying
        community[node] = best
        add_masses(masses, node, totals, own, -1.0)
        add_masses(masses, node, totals, best, 1.0)
        sizes[own] -= 1
        sizes[best] += 1
        if sizes[own] == 0:
            add_masses(totals, own, totals, own, -1.0)  # clears what rounding has left
            vacant[vacancies] = own
            vacancies += 1
        for entry in range(start, end):
            other = indices[entry]
            if not waiting[other] and community[other] != best:
                waiting[other], queue[tail] = True, other
                tail, length = tail + 1 if tail + 1 < n else 0, length + 1
    return gained


def split_by_work(work: Array) -> list[slice]:
    """Runs of items, given the entries up to each. They do not depend on the number of threads."""
    cuts = np.searchsorted(
        work, np.arange(_TASK_ENTRIES, work[-1], max(_TASK_ENTRIES, work[-1] // 512))
    )
    return [slice(*run) for run in pairwise(sorted({0, *cuts.tolist(), len(work) - 1}))] or [
        slice(0, 0)
    ]


def renumber(labels: Nodes, bound: int) -> int:
    """Close the gaps between labels below `bound`, keeping their order; return their number."""
    used = np.zeros(bound, np.uint32)
    used[labels] = 1
    labels[:] = np.cumsum(used, dtype=np.uint32)[labels] - 1
    return int(used.sum())
