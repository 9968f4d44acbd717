"""One level of Louvain and Leiden, and the moves of its nodes one after another.

Every quality is the weight inside the communities, less a null model that is a sum of terms.
For each term a node has two masses, a and b. Node v gains ``w(v, C) − Σ (a_v·B_C + b_v·A_C)``
from joining community C, where A and B are the sums of the masses over C.

Node numbers are unsigned here, which spares every array access a check for negative ones.
"""

import math
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nx_hypercom.containers.arrays import Array, Floats, Ints
from nx_hypercom.containers.random import Stream, shuffle
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

Nodes = NDArray[np.uint32]

# A move must win by more than rounding can, or two nodes might trade places for ever.
ROUNDING = 1e-11
_MAX_VISITS = 1000  # for each node; a guard, since every move gains
_TASK_ENTRIES = 100_000
_BLOCKS = 2048  # runs of neighbouring numbers in a visiting order
MASSES = np.dtype([("a", np.float64), ("b", np.float64)])
UNSEEN = -math.inf


class Level(NamedTuple):
    """A symmetric graph without loops, whose weights may be negative, and its null model."""

    indptr: Ints
    indices: Nodes
    weights: Floats
    masses: Array  # a row for each node, and a column for each term
    capacity: float = math.inf  # no move takes a community's B of the last term above this


def node_masses(a: ArrayLike, b: Array) -> Array:
    """One term."""
    masses = np.empty((len(b), 1), MASSES)
    masses["a"][:, 0], masses["b"][:, 0] = a, b
    return masses


@jit
def expect(masses: Array, node: int, totals: Array, label: int) -> float:
    """The weight that the null model expects between a node and a community."""
    own, other = masses[node, 0], totals[label, 0]
    expected = own["a"] * other["b"] + own["b"] * other["a"]
    for term in range(1, masses.shape[1]):
        own, other = masses[node, term], totals[label, term]
        expected += own["a"] * other["b"] + own["b"] * other["a"]
    return expected


@jit
def add_masses(masses: Array, node: int, totals: Array, label: int, sign: float) -> None:
    for term in range(masses.shape[1]):
        totals[label, term]["a"] += sign * masses[node, term]["a"]
        totals[label, term]["b"] += sign * masses[node, term]["b"]


@jit
def has_room(masses: Array, node: int, totals: Array, label: int, capacity: float) -> bool:
    last = masses.shape[1] - 1
    return totals[label, last]["b"] + masses[node, last]["b"] <= capacity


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
    totals = np.empty((count, masses.shape[1]), MASSES)
    for term, side in product(range(masses.shape[1]), "ab"):
        totals[side][:, term] = np.bincount(community, masses[side][:, term], count)
    return totals


def move_in_turn(level: Level, community: Nodes, totals: Array, first: Nodes, stop: Stop) -> float:
    """Move nodes to their best communities until none gains; return the total gain.

    The nodes `first` are visited in that order. A node is visited again only if a neighbour moved.
    """
    n = len(community)
    sizes, waiting = np.bincount(community, minlength=n).astype(np.uint32), np.zeros(n, np.bool_)
    queue, vacant, near = np.empty((3, n + 1), np.uint32)
    queue[: len(first)], waiting[first] = first, True
    vacant[: (vacancies := n - np.count_nonzero(sizes))] = np.flatnonzero(sizes == 0)
    scratch = waiting, np.full(n, UNSEEN), near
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
            is_new = link[label] == UNSEEN
            count += np.uint64(is_new)
            link[label] = (0.0 if is_new else link[label]) + weights[entry]

        own, itself = community[node], expect(masses, node, masses, node)
        inside = 0.0 if link[own] == UNSEEN else link[own]
        cost = expect(masses, node, totals, own) - itself
        staying = inside - cost
        best, best_gain = own, staying + ROUNDING * (abs(inside) + abs(cost) + abs(itself))
        for position in range(count):
            label = near[position]
            gain = link[label] - expect(masses, node, totals, label)
            link[label] = UNSEEN
            if (
                gain > best_gain
                and label != own
                and has_room(masses, node, totals, label, capacity)
            ):
                best, best_gain = label, gain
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
