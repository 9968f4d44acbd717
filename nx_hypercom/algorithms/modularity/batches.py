"""Move the nodes of a large level on several threads.

All nodes of a batch choose their best community at once, from the same state. Their moves are then
checked and made in order. The batches are fixed, so the result does not depend on the threads.
"""

from typing import NamedTuple

import numpy as np

from nx_hypercom.algorithms.modularity.level import (
    ROUNDING,
    Level,
    Nodes,
    add_masses,
    expect,
    expect_with_rest,
    has_room,
    move_in_turn,
    prefetch_rows,
    sum_masses,
    weigh,
)
from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.containers.prefetch import prefetch
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit
from nx_hypercom.runtime.team import Team

LARGE = 1_000_000  # entries; on a smaller level, moving the nodes in turn is faster
_BATCHES, _BATCH_ENTRIES = 32, 100_000  # at most so many in a pass, of at least this size
_PASSES = 30  # two neighbours in one batch could trade places for ever
_TASK_ENTRIES = 15_000
_ALONE = 2**32 - 1


class _Choices(NamedTuple):
    targets: Nodes  # each node's best community
    links: Floats  # how much more weight it has to that than to its own


def move_in_batches(level: Level, community: Nodes, order: Nodes, team: Team, stop: Stop) -> float:
    """As `move_in_turn`, which also finishes the work once little is left."""
    n, gained, active = len(community), 0.0, order
    totals = sum_masses(level.masses, community, n)
    # Where most nodes are neighbours, those of one batch would spoil each other's choices.
    if not LARGE <= len(level.indices) < n * n / 10:
        return move_in_turn(level, community, totals, order, stop)
    sizes = np.bincount(community, minlength=n)
    attracts = level.attracts()
    mean_degree, (for_later, refused) = len(level.indices) / max(n, 1), np.zeros((2, n), np.bool_)

    def share_out(count: int) -> list[slice]:
        tasks = int(
            np.clip(count * mean_degree // _TASK_ENTRIES, 1, 2 * team.size - (team.size == 1))
        )
        return [slice(count * at // tasks, count * (at + 1) // tasks) for at in range(tasks)]

    def run_batch(nodes: Nodes, moved: Array) -> float:
        choices = _Choices(np.empty(len(nodes), np.uint32), np.empty(len(nodes)))

        def choose(run: slice) -> None:
            own = nodes[run], choices.targets[run], choices.links[run]
            _choose(level, 0, community, totals, attracts, *own)

        team.map(choose, share_out(len(nodes)))
        return _commit(level, community, totals, sizes, nodes, choices, moved, refused, for_later)

    def run_pass(nodes: Nodes) -> tuple[float, Nodes]:
        count = int(np.clip(len(nodes) * mean_degree // _BATCH_ENTRIES, 1, _BATCHES))
        turns, moved, gain = np.zeros(n, np.uint8), np.zeros(n, np.bool_), 0.0
        refused[:] = False
        for turn, batch in enumerate(np.array_split(nodes, count)):
            turns[batch] = turn
            gain += 0.0 if stopped(stop) else run_batch(batch, moved)
        movers, again = np.flatnonzero(moved).astype(np.uint32), np.zeros(n, np.bool_)
        team.map(
            lambda run: _mark(level, community, turns, movers[run], again), share_out(len(movers))
        )
        again |= refused
        return gain, order[again[order]]

    for _ in range(_PASSES):
        if len(active) * mean_degree < 2 * _TASK_ENTRIES or stopped(stop):
            break
        gain, active = run_pass(active)
        gained += gain
    for_later[active] = True
    return gained + move_in_turn(level, community, totals, order[for_later[order]], stop)


def choose_moves(
    block: Level, community: Nodes, totals: Array, nodes: Nodes, first: int
) -> _Choices:
    """For some rows of a level without negative masses, of which the first is the node `first`."""
    choices = _Choices(np.empty(len(nodes), np.uint32), np.empty(len(nodes)))
    _choose(block, first, community, totals, False, nodes, *choices)
    return choices


def make_moves(
    masses: Array, community: Nodes, totals: Array, sizes: Array, nodes: Nodes, *choices: Array
) -> float:
    """Make those of the chosen moves that still gain, for which no edge is needed."""
    level = Level(np.zeros(1, np.int64), np.zeros(0, np.uint32), np.zeros(0), masses)
    flags = np.zeros((3, len(community)), np.bool_)
    return _commit(level, community, totals, sizes, nodes, _Choices(*choices), *flags)


@jit
def _choose(
    level: Level,
    first: int,
    community: Nodes,
    totals: Array,
    attracts: bool,
    nodes: Nodes,
    targets: Nodes,
    links: Floats,
) -> None:
    """A node's links are summed in a hash table that fits its degree, and so the CPU's cache.

    The rows begin with the node `first`.
    """
    indptr, indices, weights, masses, capacity = level
    most = 1
    for node in nodes:
        most = max(most, indptr[node - first + 1] - indptr[node - first])
    labels, sums = np.empty(most + 1, np.uint32), np.empty(most + 1)
    slots, seen = np.empty(8 * most + 16, np.uint32), np.empty(most, np.uint32)
    for at in range(len(nodes)):
        node = nodes[at]
        prefetch_rows(level, nodes, at, first)
        row = np.uint64(node - first)
        start, degree = np.uint64(indptr[row]), np.uint64(indptr[row + 1] - indptr[row])
        room = np.uint64(16)
        while room < np.uint64(4) * degree:
            room += room
        mask, one = room - np.uint64(1), np.uint64(1)
        for slot in range(room):
            slots[slot] = _ALONE
        for entry in range(degree):  # a loop of its own, so that the fetches overlap
            seen[entry] = community[indices[start + entry]]
        own, count = community[node], one
        labels[0], sums[0] = own, 0.0
        slots[(np.uint64(own) * np.uint64(2654435761) >> np.uint64(16)) & mask] = 0
        for entry in range(degree):
            label = seen[entry]
            cell = (np.uint64(label) * np.uint64(2654435761) >> np.uint64(16)) & mask
            while slots[cell] != _ALONE and labels[slots[cell]] != label:
                cell = (cell + one) & mask
            if slots[cell] == _ALONE:
                slots[cell], labels[count], sums[count] = count, label, 0.0
                count += one
                prefetch(totals, label)
            sums[slots[cell]] += weigh(weights, start + entry)
        itself = expect(masses, node, masses, node)
        cost, best = expect(masses, node, totals, own) - itself, np.uint64(0)
        top = sums[0] - cost + ROUNDING * (abs(sums[0]) + abs(cost) + abs(itself))
        for place in range(one, count):
            label = labels[place]
            if sums[place] > top or attracts:  # else it cannot win, and its totals need no fetch
                gain = sums[place] - expect(masses, node, totals, label)
                if gain > top and has_room(masses, node, totals, label, capacity):
                    best, top = np.uint64(place), gain
        targets[at], links[at] = _ALONE if top < 0 else labels[best], sums[best] - sums[0]


@jit
def _commit(
    level: Level,
    community: Nodes,
    totals: Array,
    sizes: Array,
    nodes: Nodes,
    choices: _Choices,
    moved: Array,
    refused: Array,
    for_later: Array,
) -> float:
    """Make the moves that still gain after the earlier ones of the batch."""
    masses, gained = level.masses, 0.0
    for at in range(len(nodes)):
        node, best = nodes[at], choices.targets[at]
        own, gain = community[node], 0.0
        if best == own:
            continue
        if best != _ALONE and sizes[best] and has_room(masses, node, totals, best, level.capacity):
            before = expect_with_rest(masses, node, totals, own)
            gain = choices.links[at] - expect(masses, node, totals, best) + before
        for_later[node], refused[node] = best == _ALONE, gain <= 0 and best != _ALONE
        if gain > 0:
            community[node], moved[node], gained = best, True, gained + gain
            add_masses(masses, node, totals, own, -1.0)
            add_masses(masses, node, totals, best, 1.0)
            sizes[own] -= 1
            sizes[best] += 1
    return gained


@jit
def _mark(level: Level, community: Nodes, turns: Array, movers: Nodes, again: Array) -> None:
    """Mark the neighbours that chose before the move. Threads may set a flag twice, harmlessly."""
    for node in movers:
        own, turn = community[node], turns[node]
        for entry in range(np.uint64(level.indptr[node]), np.uint64(level.indptr[node + 1])):
            other = level.indices[entry]
            if turns[other] <= turn and not again[other] and community[other] != own:
                again[other] = True
