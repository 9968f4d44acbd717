"""Random graphs in which each node keeps its number of edges of each weight and direction.

A dyad is a linked pair of nodes. Its code holds the class of the weight from its first node to its
second, and that of the weight back; the class 0 is no edge. Two dyads (p, q) and (x, y) with one
code may change places with the pairs (p, y) and (x, q), if those have one code too or no edge.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids, as_ints
from nx_hypercom.containers.pair_table import EMPTY, create_table, find_cell, pair_key, remove_key
from nx_hypercom.containers.random import Stream, below, uniform
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import inlined_jit, jit

BASE = 16  # a code is BASE times the forward class, plus the backward class


class Dyads(NamedTuple):
    ends: Ids  # a row for each dyad
    codes: Ints  # ascending; the forward class is never below the backward one
    starts: Ints  # where each code begins
    # Swaps are accepted so that the weights keep following the nodes' effects; all, if there are
    # none. A node has an effect as a sender and one as a receiver.
    effects: Ids
    log_chances: Floats  # of each class, by the sum of a sender's and a receiver's effect


def make_dyads(first: Array, second: Array, forward: Array, backward: Array) -> Dyads:
    turned = forward < backward
    codes = as_ints(BASE * np.maximum(forward, backward) + np.minimum(forward, backward))
    ends = np.column_stack([np.where(turned, second, first), np.where(turned, first, second)])
    order = np.argsort(codes, kind="stable")
    starts = as_ints(np.searchsorted(codes[order], np.arange(BASE**2 + 1)))
    return Dyads(
        as_ids(ends[order]), codes[order], starts, np.zeros((0, 2), np.int32), np.zeros((0, 0))
    )


def swap_dyads(dyads: Dyads, tries: int, count: int, state: Stream) -> Ids:
    """The ends of the dyads in `count` copies, each after so many tries from the given ones."""
    copies, table = np.empty((count, *dyads.ends.shape), np.int32), create_table(len(dyads.ends))
    interruptible(partial(_fill_copies, dyads, table, tries, copies, state), tries * count / 20)
    return copies


@jit
def _fill_copies(
    dyads: Dyads, table: Ints, tries: int, copies: Ids, state: Stream, stop: Stop
) -> None:
    holders = np.empty(len(table), np.int32)
    for copy in range(len(copies)):
        ends = copies[copy]
        for cell in range(len(table)):
            table[cell] = EMPTY
        for dyad in range(len(ends)):
            _place(table, holders, ends, dyad, dyads.ends[dyad, 0], dyads.ends[dyad, 1])
        _swap(dyads, table, holders, ends, tries, state, stop)


@jit
def _swap(
    dyads: Dyads, table: Ints, holders: Ids, ends: Ids, tries: int, state: Stream, stop: Stop
) -> None:
    _, codes, starts, effects, log_chances = dyads
    for _ in range(tries):
        if stopped(stop):
            return
        first = below(state, len(ends))
        code = codes[first]
        choice = 2 * starts[code] + below(state, 2 * (starts[code + 1] - starts[code]))
        second, side = choice >> 1, choice & 1 if code // BASE == code % BASE else 0
        p, q, x, y = ends[first, 0], ends[first, 1], ends[second, side], ends[second, 1 - side]
        if p in (x, y) or q in (x, y):
            continue
        cells = find_cell(table, pair_key(p, y)), find_cell(table, pair_key(x, q))
        third = -1 if table[cells[0]] == EMPTY else holders[cells[0]]
        fourth = -1 if table[cells[1]] == EMPTY else holders[cells[1]]
        other = _read_code(ends, codes, third, p)
        if other != _read_code(ends, codes, fourth, x):
            continue
        if len(effects):
            gain = _compare_classes(effects, log_chances, code // BASE, other // BASE, p, q, x, y)
            gain += _compare_classes(effects, log_chances, code % BASE, other % BASE, q, p, y, x)
            if gain < 0 and uniform(state) >= math.exp(gain):
                continue
        if third < 0:
            remove_key(table, holders, pair_key(p, q))
            remove_key(table, holders, pair_key(x, y))
        elif ends[third, 0] == p:
            _place(table, holders, ends, third, p, q)
            _place(table, holders, ends, fourth, x, y)
        else:
            _place(table, holders, ends, third, q, p)
            _place(table, holders, ends, fourth, y, x)
        _place(table, holders, ends, first, p, y)
        _place(table, holders, ends, second, x, q)


@inlined_jit
def _compare_classes(
    effects: Ids, log_chances: Floats, first: int, second: int, p: int, q: int, x: int, y: int
) -> float:
    """The gain if the edges p→q and x→y, of the first class, change classes with p→y and x→q."""
    pq, xy = effects[p, 0] + effects[q, 1], effects[x, 0] + effects[y, 1]
    py, xq = effects[p, 0] + effects[y, 1], effects[x, 0] + effects[q, 1]
    own, other = log_chances[first], log_chances[second]
    return own[py] + own[xq] - own[pq] - own[xy] + other[pq] + other[xy] - other[py] - other[xq]


@inlined_jit
def _read_code(ends: Ids, codes: Ints, dyad: int, start: int) -> int:
    """As seen from the node `start`; 0 for the dyad -1."""
    if dyad < 0:
        return 0
    return (
        codes[dyad] if ends[dyad, 0] == start else codes[dyad] % BASE * BASE + codes[dyad] // BASE
    )


@inlined_jit
def _place(table: Ints, holders: Ids, ends: Ids, dyad: int, u: int, v: int) -> None:
    cell = find_cell(table, pair_key(u, v))
    table[cell], holders[cell] = pair_key(u, v), dyad
    ends[dyad, 0], ends[dyad, 1] = u, v
