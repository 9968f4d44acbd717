"""A hash table of unordered pairs of nodes, for kernels that swap the ends of edges."""

import numpy as np

from nx_hypercom.containers.arrays import Ids, Ints, int64
from nx_hypercom.runtime.jit import jit, wrapping_jit

EMPTY = -1


def create_table(n_pairs: int) -> Ints:
    return np.full(2 ** (3 * n_pairs).bit_length(), EMPTY)


@jit
def pair_key(u: int, v: int) -> int:
    return int64(min(u, v)) << 32 | int64(max(u, v))


@wrapping_jit
def _home(table: Ints, key: int) -> int:
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64((mixed ^ mixed >> np.uint64(32)) & np.uint64(len(table) - 1)))


@jit
def find_cell(table: Ints, key: int) -> int:
    """Where the table has `key`, or would put it."""
    cell = _home(table, key)
    while table[cell] != key and table[cell] != EMPTY:
        cell = (cell + 1) & (len(table) - 1)
    return cell


@jit
def remove_key(table: Ints, values: Ids, key: int) -> None:
    """`values` has an entry for each cell, or is empty."""
    # Later keys move up into the gap, so that no search ends early at it.
    gap, mask = find_cell(table, key), len(table) - 1
    cell = (gap + 1) & mask
    while table[cell] != EMPTY:
        if (cell - _home(table, table[cell])) & mask >= (cell - gap) & mask:
            if len(values):
                values[gap] = values[cell]
            table[gap], gap = table[cell], cell
        cell = (cell + 1) & mask
    table[gap] = EMPTY
