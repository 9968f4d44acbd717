"""Corner shapes as their searches see them: an array of parameters, in one community's matrix.

A symmetric matrix has the parameters γ, H and the bend. A two-sided one has a whole `Corner`.
"""

from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, Ints, boolean
from nx_hypercom.fit.search.boxes import HOLE, BoxSearch, list_cells, start_search
from nx_hypercom.models.corner_area import (
    count_flank,
    count_flank_at_least,
    estimate_flank,
    find_flanks,
    in_flank,
    is_pointed,
)
from nx_hypercom.runtime.jit import jit

Matrix = tuple[int, int, int]  # the rows, the columns, and the sides: 1 if symmetric, or else 2
_EXACT_IN_FLOATS = 2**25  # members; their square times the bend's numerator is below 2⁵³


class Communities(NamedTuple):
    """The arrays of a `RankedCover`, and the number of its edge model."""

    offsets: Ints
    rows: Ints
    partners: Ids
    weights: Ints
    mirrors: Ids
    splits: Ints
    model: int


@jit
def open_community(
    communities: Communities, c: int, search: BoxSearch, to_beat: float
) -> tuple[int, int, int]:
    """Start the search in one community, and return its `Matrix`."""
    offsets, rows, partners, weights, mirrors, splits, model = communities
    state, sides = search.state[0], len(search.best) // 2
    first, n_rows = offsets[c], splits[c]
    first_column, own = n_rows * (sides - 1), rows[first : first + n_rows + 1]
    n_columns = offsets[c + 1] - first - first_column
    list_cells(search, own, partners, weights, mirrors[first:], first_column)
    pairs = count_core(sides, n_rows - 1, n_columns - 1) - state["holes"]
    start_search(search, (float(state["weight"]), float(pairs), model), to_beat, boolean(False))
    return n_rows, n_columns, sides


@jit
def keep_best(search: BoxSearch, c: int, corners: Ints, found: Array) -> None:
    if search.state[0]["found"]:
        found[c] = True
        for k in range(len(search.best)):
            corners[c, k] = search.best[k]


@jit
def read_corner(numbers: Ints) -> tuple[int, int, int, int, int]:
    sides = len(numbers) // 2
    return numbers[0], numbers[sides - 1], numbers[sides], numbers[-2], numbers[-1]


@jit
def lower_to_allowed(matrix: Matrix, numbers: Ints) -> None:
    """Lower the heights and the bend to the greatest that this core allows."""
    sides = matrix[2]
    for side in range(sides):
        numbers[sides + side] = min(numbers[sides + side], numbers[side])
        while sides == 2 and not is_pointed(matrix[side], numbers[side], numbers[-1]):
            numbers[-1] -= 1


@jit
def raise_to_allowed(matrix: Matrix, numbers: Ints) -> None:
    """Raise the core to the least that allows these heights and this bend."""
    sides = matrix[2]
    for side in range(sides):
        low, high = max(numbers[side], numbers[sides + side]), matrix[side] - 1
        if sides == 2 and not is_pointed(matrix[side], low, numbers[-1]):
            while low < high:
                middle = (low + high) // 2
                if is_pointed(matrix[side], middle, numbers[-1]):
                    high = middle
                else:
                    low = middle + 1
        numbers[side] = low


@jit
def count_core(sides: int, row: int, column: int) -> int:
    return (row + 1) * (column + 1) if sides == 2 else row * (row + 1) // 2


@jit
def count_cells(matrix: Matrix, numbers: Ints) -> int:
    corner = read_corner(numbers)
    beside, below = find_flanks(matrix[0], matrix[1], corner)
    cells = count_core(matrix[2], corner[0], corner[1]) + count_flank(beside)
    return cells + count_flank(below) if matrix[2] == 2 else cells


@jit
def count_cells_at_least(matrix: Matrix, numbers: Ints) -> float:
    corner = read_corner(numbers)
    beside, below = find_flanks(matrix[0], matrix[1], corner)
    cells = count_core(matrix[2], corner[0], corner[1]) + count_flank_at_least(beside)
    return cells + count_flank_at_least(below) if matrix[2] == 2 else cells


@jit
def estimate_cells(matrix: Matrix, numbers: Ints) -> float:
    """A height may be above its core here."""
    row, column, row_height, column_height, bend = read_corner(numbers)
    corner = row, column, min(row_height, row), min(column_height, column), bend
    beside, below = find_flanks(matrix[0], matrix[1], corner)
    cells = count_core(matrix[2], row, column) + estimate_flank(beside)
    return cells + estimate_flank(below) if matrix[2] == 2 else cells


@jit
def mark_inside(
    matrix: Matrix, numbers: Ints, keys: Ints, marks: Array, length: int
) -> tuple[int, int]:
    """Mark the cells that a shape holds; return their number, and that of the holes among them."""
    beside, below = find_flanks(matrix[0], matrix[1], read_corner(numbers))
    count = holes = 0
    if matrix[2] == 1 and matrix[0] <= _EXACT_IN_FLOATS:
        # `in_flank`, in a form that the CPU does for several edges at once
        gamma, height, last = float(beside[0]), float(beside[1]), float(beside[3])
        bend = beside[4] / float(1 << beside[5])
        for at in range(length):
            key = keys[np.uint64(at)]
            u, v = float(np.int32(key >> 32)), float(np.int32(key & (HOLE - 1)))
            under = (u - height) * (v - gamma) <= bend * (gamma - u) * (last - v)
            inside = (u <= gamma) & ((u <= height) | (v <= gamma) | under)
            marks[np.uint64(at)] = inside
            count += int(inside)
        return count, holes
    for at in range(length):
        key = keys[np.uint64(at)]
        i, j = key >> 32, key & (HOLE - 1)
        inside = in_flank(beside, i, j) | in_flank(below, j, i)
        marks[np.uint64(at)] = inside
        count += int(inside)
        holes += (key >> 31) & inside
    return count, holes
