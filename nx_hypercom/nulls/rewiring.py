"""Random simple graphs that keep each node's degrees inside and outside its communities."""

from functools import partial
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, Ints, as_ids, int64, offsets_of
from nx_hypercom.containers.pair_table import EMPTY, create_table, find_cell, pair_key, remove_key
from nx_hypercom.containers.random import Stream, below, shuffle
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, group_by
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.nulls.sampling import EdgeEnds
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import jit

_ROUNDS = 10  # swaps offered to each edge
_REPAIRS = 1000  # swaps offered to a loop, a repeat or a stray edge, before it is dropped


class _Memberships(NamedTuple):
    """Node v is in ``communities[offsets[v]:offsets[v + 1]]``, ascending."""

    offsets: Ints
    communities: Ids
    shift: int  # vertex v stands for the node v >> shift


def rewire(
    cover: Cover,
    inside: EdgeEnds,
    owners: Array,
    degrees: Ints,
    state: Stream,
    two_sided: bool = False,
) -> CSRGraph:
    """Draw a graph with these `degrees`, whose communities keep those of the `inside` edges.

    Each inside edge is listed once, and swaps ends with others of its community in `owners`.
    The stubs left over are paired between nodes that share no community. An edge that finds
    no such pair is dropped. If `two_sided`, each edge runs from an even vertex to an odd one,
    and never from 2·v to 2·v + 1.
    """
    n, (offsets, order) = len(degrees), group_by(as_ids(owners), len(cover))
    outward = degrees - np.bincount(np.concatenate(inside), minlength=n)
    stubs = np.repeat(np.arange(n, dtype=np.int32), outward)
    shuffle(state, stubs)
    if two_sided:
        stubs = np.column_stack([stubs[stubs % 2 == 0], stubs[stubs % 2 == 1]]).ravel()
    ends = as_ids(np.vstack([np.column_stack(inside)[order], stubs.reshape(-1, 2)]))
    groups = offsets_of(np.append(np.diff(offsets), len(stubs) // 2))
    starts, communities = group_by(cover.members, n, cover.owners())
    memberships = _Memberships(starts, as_ids(communities), int(two_sided))
    sound = _swap_in_groups(ends, groups, np.full(len(groups) - 1, two_sided), memberships, state)
    return CSRGraph.from_edges(NodeTable(range(n)), *ends[sound].T).simple


def rewire_pairs(pairs: EdgeEnds, n_single: int, directed: bool, state: Stream) -> EdgeEnds:
    """Swap the ends of distinct pairs of nodes, so that they stay distinct.

    The first `n_single` swap among themselves, and keep their direction if `directed`. The others
    stand for two edges each, one in either direction, and also swap among themselves.
    """
    ends = as_ids(np.column_stack(pairs))
    groups, n = offsets_of([n_single, len(ends) - n_single, 0]), int(ends.max(initial=-1)) + 1
    nowhere = _Memberships(np.zeros(n + 1, np.int64), as_ids([]), 0)
    _swap_in_groups(ends, groups, np.array([directed, False, False]), nowhere, state)
    return ends[:, 0], ends[:, 1]


def _swap_in_groups(
    ends: Ids, groups: Ints, directed: Array, memberships: _Memberships, state: Stream
) -> Array:
    """Change `ends` in place, and return which edges are then allowed."""
    table, sound = create_table(len(ends)), np.zeros(len(ends), np.bool_)
    given = ends, groups, directed, memberships, table, sound, state
    interruptible(partial(_rewire, *given), len(ends))
    return sound


def swap_edges(edges: EdgeEnds, swaps: int, max_tries: int, state: Stream) -> EdgeEnds | None:
    """A simple graph's edges after so many swaps of their ends; None if the tries run out."""
    ends = as_ids(np.column_stack(edges))
    table = create_table(len(ends))
    done = interruptible(partial(_swap, ends, table, swaps, max_tries, state), swaps / 5)
    return (ends[:, 0], ends[:, 1]) if done == swaps else None


@jit
def _swap(ends: Ids, table: Ints, swaps: int, max_tries: int, state: Stream, stop: Stop) -> int:
    sound, done = np.ones(len(ends), np.bool_), 0
    for edge in range(len(ends)):
        key = pair_key(ends[edge, 0], ends[edge, 1])
        table[find_cell(table, key)] = key
    while done < swaps and max_tries > 0 and not stopped(stop):
        edge, (other, side) = below(state, len(ends)), divmod(below(state, 2 * len(ends)), 2)
        u, v, x, y = ends[edge, 0], ends[edge, 1], ends[other, side], ends[other, 1 - side]
        if u == x or v == y:  # no try, as networkx counts them
            continue
        max_tries -= 1
        if (
            table[find_cell(table, pair_key(u, x))] == EMPTY
            and table[find_cell(table, pair_key(v, y))] == EMPTY
        ):
            _replace(table, ends, sound, edge, u, x)
            _replace(table, ends, sound, other, v, y)
            done += 1
    return done


@jit
def _rewire(
    ends: Ids,
    groups: Ints,
    directed: Array,
    memberships: _Memberships,
    table: Ints,
    sound: Array,
    state: Stream,
    stop: Stop,
) -> None:
    """Swap ends within each group, the last being the outside; `table` holds the sound edges."""
    for edge in range(len(ends)):
        u, v = ends[edge, 0], ends[edge, 1]
        if _is_free(table, memberships, edge >= groups[-2], u, v):
            sound[edge] = True
            table[find_cell(table, pair_key(u, v))] = pair_key(u, v)
    for group in range(len(groups) - 1):
        first, count = groups[group], groups[group + 1] - groups[group]
        apart = group == len(groups) - 2
        for turn in range(_ROUNDS + 1):
            for edge in range(first, first + count):
                for _ in range(1 if turn < _ROUNDS else _REPAIRS):
                    if stopped(stop) or (turn == _ROUNDS and sound[edge]):
                        break
                    other, side = divmod(2 * first + below(state, 2 * count), 2)
                    side |= int64(directed[group])  # a row takes another's column
                    u, v = ends[edge, 0], ends[edge, 1]
                    x, y = ends[other, side], ends[other, 1 - side]
                    if directed[group]:
                        v, y = y, v
                    if (
                        other != edge
                        and pair_key(u, x) != pair_key(v, y)
                        and _is_free(table, memberships, apart, u, x)
                        and _is_free(table, memberships, apart, v, y)
                    ):
                        _replace(table, ends, sound, edge, u, x)
                        _replace(table, ends, sound, other, v, y)


@jit
def _is_free(table: Ints, memberships: _Memberships, apart: bool, u: int, v: int) -> bool:
    offsets, communities, shift = memberships
    if u >> shift == v >> shift or table[find_cell(table, pair_key(u, v))] != EMPTY:
        return False
    i, j = offsets[u], offsets[v]
    while apart and i < offsets[u + 1] and j < offsets[v + 1]:
        if communities[i] == communities[j]:
            return False
        i, j = (i + 1, j) if communities[i] < communities[j] else (i, j + 1)
    return True


@jit
def _replace(table: Ints, ends: Ids, sound: Array, edge: int, u: int, v: int) -> None:
    if sound[edge]:
        remove_key(table, ends[0][:0], pair_key(ends[edge, 0], ends[edge, 1]))
    ends[edge, 0], ends[edge, 1], sound[edge] = u, v, True
    table[find_cell(table, pair_key(u, v))] = pair_key(u, v)
