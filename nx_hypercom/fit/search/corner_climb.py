"""A good corner shape by hill climbing, at the cost of some dozens of passes over the edges."""

import math

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ints
from nx_hypercom.fit.search.boxes import HIGH, HOLE, LOW, BoxSearch, offer, score_area, weigh_cells
from nx_hypercom.fit.search.corner_matrix import (
    Communities,
    Matrix,
    count_cells,
    count_core,
    keep_best,
    lower_to_allowed,
    mark_inside,
    open_community,
)
from nx_hypercom.models.corner_area import BENDS, LAST_BEND
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

_ROUNDS = 3  # of choosing a rectangle's rows and its columns in turn
# The first and the last step of the climb that decides whether the search is promising.
_FIRST_STEP, _COARSE = 1 / 2, 1 / 8
# The lowest bends add no cell to a bare core, so a climb cannot leave them. Where no exact search
# follows, a second climb starts from this bend.
_THIN_FLANK = BENDS.index(1 / 16)


@jit
def climb_each(
    communities: Communities,
    chosen: Ints,
    is_exact: Array,
    bars: Floats,
    search: BoxSearch,
    sums: Ints,
    corners: Ints,
    found: Array,
    stop: Stop,
) -> None:
    """Climb from `corners`, or from a bare core if that is more likely, in the chosen communities.

    `sums` has room for each vertex of one. This raises the second of the `bars` to just below the
    shape that is found, and to infinity if the coarse climb does not reach the first.
    """
    state, bare = search.state[0], search.limits[HIGH]  # free until the exact search
    for c in chosen:
        matrix = open_community(communities, c, search, bars[1, c])
        _choose_bare_start(matrix, search, sums, bare)
        if _try_shape(matrix, search, bare) > _try_shape(matrix, search, corners[c]):
            for k in range(len(bare)):
                corners[c, k] = bare[k]
        if _climb(matrix, search, corners[c], _FIRST_STEP, _COARSE, stop) < bars[0, c]:
            bars[1, c] = np.inf
            continue
        finest = 1 / max(matrix[0], matrix[1])
        _climb(matrix, search, corners[c], _COARSE / 2, finest, stop)
        if not is_exact[c]:
            _choose_bare_start(matrix, search, sums, corners[c])
            corners[c, -1] = _THIN_FLANK
            _climb(matrix, search, corners[c], _COARSE, finest, stop)
        keep_best(search, c, corners, found)
        bars[1, c] = max(bars[1, c], state["best"] - 3 * state["rounding"])


@jit
def _try_shape(matrix: Matrix, search: BoxSearch, numbers: Ints) -> float:
    """Make the shape an allowed one, offer it to the search, and return its log-likelihood."""
    for side in range(matrix[2]):
        numbers[side] = min(max(numbers[side], -1), matrix[side] - 1)
        numbers[matrix[2] + side] = max(numbers[matrix[2] + side], -1)
    numbers[-1] = min(max(numbers[-1], 0), LAST_BEND)
    lower_to_allowed(matrix, numbers)
    length = search.state[0]["length"]
    count, holes = mark_inside(matrix, numbers, search.keys, search.marks, length)
    weight = weigh_cells(search, length, count - holes)[0]
    return offer(search, numbers, weight, float(count_cells(matrix, numbers) - holes))


@jit
def _choose_bare_core(
    matrix: Matrix, search: BoxSearch, sums: Ints, numbers: Ints, side: int
) -> None:
    """Give a core without flanks its best size on this side."""
    sides, keys, weights = matrix[2], search.keys, search.weights
    added = sums[: matrix[side]]
    for last in range(len(added)):
        added[last] = 0
    for at in range(search.state[0]["length"]):
        i, j = keys[at] >> 32, keys[at] & (HOLE - 1)
        own, other = (i, j) if sides == 2 and side == 0 else (j, i)
        if (sides == 1 or other <= numbers[1 - side]) and not keys[at] & HOLE:
            added[own] += weights[at] if len(weights) else 1
    best, weight = -np.inf, 0
    for last in range(len(added)):
        weight += added[last]
        if added[last] > 0:
            cells = count_core(sides, last, numbers[1 - side])
            score = score_area(search, float(weight), float(cells))
            if score > best:
                best, numbers[side] = score, last


@jit
def _climb(
    matrix: Matrix, search: BoxSearch, at: Ints, share: float, finest: float, stop: Stop
) -> float:
    """Move `at` to better neighbours, and return its log-likelihood.

    A step is a `share` of the core's size. That share halves, down to the `finest`.
    """
    sides, trial = matrix[2], search.limits[LOW]
    best = _try_shape(matrix, search, at)
    while share >= finest and not stopped(stop):
        before = best
        # Each parameter moves alone, and then each of the core's against the bend.
        for move in range(2 * (len(at) + sides)):
            k, sign = move // 2 % len(at), 1 - 2 * (move % 2)
            bends = math.ceil(8 * share)
            for other in range(len(at)):
                trial[other] = at[other]
            if k == len(at) - 1:
                trial[k] += sign * bends
            else:
                scale = at[k] + 1 + (at[k - sides] - at[k]) / 4 if k >= sides else at[k] + 1.0
                trial[k] += sign * max(int(share * scale), 1)
                trial[-1] -= sign * bends * (move >= 2 * len(at))
            score = _try_shape(matrix, search, trial)
            if score > best:
                best = score
                for other in range(len(at)):
                    at[other] = trial[other]
        if best == before:
            share /= 2
    return best


@jit
def _choose_bare_start(matrix: Matrix, search: BoxSearch, sums: Ints, bare: Ints) -> None:
    """Write a good core without flanks into `bare`."""
    sides, bare[-1] = matrix[2], 0
    for side in range(sides):
        bare[side], bare[sides + side] = matrix[side] - 1, -1
    for turn in range(1 if sides == 1 else 2 * _ROUNDS):
        _choose_bare_core(matrix, search, sums, bare, turn % 2)
