"""Which cells a corner shape holds, in exact integers.

The core is the rectangle of the rows up to γ and the columns up to γ′. Beside it lies a *flank*,
in which the rows up to the height H are full, and the others end on a curve with the bend b. If N
is the last column, cell (i, j) is in the core or in that flank when

    i ≤ γ  and  (i ≤ H  or  j ≤ γ′  or  (i − H)·(j − γ′) ≤ b·(γ − i)·(N − j)).

Below the core lies a second flank, for which rows and columns change places. In a symmetric matrix
it is the mirror image of the first.
"""

import math
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Ids, Ints, int64
from nx_hypercom.runtime.jit import jit

# The bends are 0 and the series 1, 1.5, 2, 3, 4, ... times 2⁻²⁰, up to 8. Kernels know a bend by
# its position here. The lowest suit a core of some nodes among millions.
BENDS = (0.0, *((2 + step % 2) * 2.0 ** (step // 2 - 21) for step in range(47)))
LAST_BEND = len(BENDS) - 1
_EXACT_ROWS = 8  # the curve may be steep in these, where an integral would be far off

# The last row and the last column of the core, the heights of the rows and of the columns, and
# the bend.
Corner = tuple[int, int, int, int, int]
Flank = tuple[int, int, int, int, int, int]  # γ, H, γ′, N, and b as a numerator and a shift


def find_bends(wanted: Any) -> Any:
    """The position of the nearest bend, for a number or an array."""
    return np.searchsorted(np.add(BENDS[1:], BENDS[:-1]) / 2, wanted)


@jit
def find_flank(gamma: int, height: int, start: int, last: int, bend: int) -> Flank:
    if bend == 0:
        return gamma, height, start, last, bend, bend
    shift = 21 - (bend - 1) // 2
    return gamma, height, start, last, (3 - bend % 2) << max(-shift, 0), max(shift, 0)


@jit
def find_flanks(n_rows: int, n_columns: int, corner: Corner) -> tuple[Flank, Flank]:
    row, column, row_height, column_height, bend = corner
    beside = find_flank(row, row_height, column, n_columns - 1, bend)
    return beside, find_flank(column, column_height, row, n_rows - 1, bend)


@jit
def is_pointed(n: int, gamma: int, bend: int) -> bool:
    """Whether the flank beside a core of the first γ + 1 of n lines has b ≤ (γ + 1) / (n − 1 − γ).

    A flank that bulges more hides the core's corner. In a two-sided matrix no diagonal marks that
    corner, so any point of a smooth curve could then be called the end of the core.
    """
    numerator, shift = find_flank(gamma, gamma, gamma, gamma, bend)[4:]
    return numerator * (n - 1 - gamma) <= (gamma + 1) << shift


@jit
def in_flank(flank: Flank, i: int, j: int) -> bool:
    """Whether the cell lies in the flank or in the core."""
    gamma, height, start, last, numerator, shift = flank
    under = (i - height) * (j - start) <= (numerator * (gamma - i) * (last - j)) >> shift
    return (i <= gamma) & ((i <= height) | (j <= start) | under)


@jit
def find_row_end(flank: Flank, i: int) -> int:
    """The last column of a row of the core."""
    gamma, height, start, last, numerator, shift = flank
    if i <= height:
        return last
    above = numerator * (gamma - i)
    return start + (last - start) * above // (above + ((i - height) << shift))


@jit
def _count_curved_rows(flank: Flank) -> int:
    """The rows after the full ones that reach beyond the core."""
    gamma, height, start, last, numerator, shift = flank
    if last == start:
        return 0
    beyond = numerator * (last - start - 1)
    return max(min((gamma - height) * beyond // (beyond + (1 << shift)), gamma - height - 1), 0)


@jit
def _sum_widths(flank: Flank, count: int) -> int:
    """The cells beyond the core, in the full rows and in the `count` rows after them."""
    height, start, last = flank[1], flank[2], flank[3]
    total = (height + 1) * (last - start)
    for i in range(height + 1, height + 1 + count):
        total += find_row_end(flank, i) - start
    return total


@jit
def count_flank(flank: Flank) -> int:
    """The cells of the flank, without the core."""
    return _sum_widths(flank, _count_curved_rows(flank))


@jit
def _integrate_curve(bend: float, first: float, last: float) -> float:
    """The integral of b·(1 − t) / (b·(1 − t) + t) between two values of t."""
    length, start = last - first, bend + (1 - bend) * first
    x = (1 - bend) * length / start
    curved = (x - math.log1p(x)) / (x * x) if abs(x) > 1e-4 else 0.5 - x / 3 + x * x / 4
    return bend * length / start * ((1 - first) * (1 - x * curved) - length * curved)


@jit
def count_flank_at_least(flank: Flank) -> float:
    """A lower bound on `count_flank` in constant time."""
    gamma, height, start, last, numerator, shift = flank
    count = _count_curved_rows(flank)
    if count <= 2 * _EXACT_ROWS:
        return float(_sum_widths(flank, count))
    rows, bend = float(gamma - height), numerator / float(1 << shift)
    # The curve falls, so each row is wider than the integral up to the next. Rounding down costs a
    # row less than one cell.
    integral = _integrate_curve(bend, (_EXACT_ROWS + 1) / rows, (count + 1) / rows)
    curved = integral * rows * (last - start) * (1 - 1e-9) - (count - _EXACT_ROWS)
    return _sum_widths(flank, int64(_EXACT_ROWS)) + curved


@jit
def estimate_flank(flank: Flank) -> float:
    """`count_flank` by an integral."""
    gamma, height, start, last, numerator, shift = flank
    share = _integrate_curve(numerator / float(1 << shift), 0.0, 1.0) if numerator else 0.0
    return (height + 1 + (gamma - height) * share) * (last - start)


@jit
def fill_side(own: Flank, other: Flank, reach: Ids) -> None:
    """The last column of each row, where `other` is the flank below the core."""
    column = other[0]
    for row in range(len(reach)):
        if row <= own[0]:
            reach[row] = find_row_end(own, row)
        else:
            while column >= 0 and not in_flank(other, column, row):
                column -= 1
            reach[row] = column


@jit
def _fill_reaches(sizes: Ints, splits: Ints, corners: Ints, reach: Ids) -> None:
    first = 0
    for c in range(len(sizes)):
        own, n_rows = corners[c], splits[c]
        n_columns = sizes[c] - n_rows if n_rows < sizes[c] else n_rows
        beside, below = find_flanks(n_rows, n_columns, (own[0], own[1], own[2], own[3], own[4]))
        fill_side(beside, below, reach[first : first + n_rows])
        if n_rows < sizes[c]:
            fill_side(below, beside, reach[first + n_rows : first + sizes[c]])
            for row in range(first, first + n_rows):
                reach[row] += n_rows
        first += sizes[c]


def find_corner_reaches(sizes: Ints, splits: Ints, corners: Ints) -> Ids:
    """For several shapes end to end; `corners` has a `Corner` in each column.

    A matrix whose rows are all of its vertices is symmetric.
    """
    reach = np.empty(int(sizes.sum()), np.int32)
    _fill_reaches(sizes, splits, corners.T.copy(), reach)
    return reach
