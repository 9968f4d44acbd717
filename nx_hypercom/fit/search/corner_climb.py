"""A good corner shape by hill climbing, at the cost of some dozens of passes over the edges."""

import math

import numpy as np

from nx_hypercom.containers.arrays import Ints
from nx_hypercom.fit.search.boxes import HOLE, BoxSearch, offer, score_area, weigh_cells
from nx_hypercom.fit.search.corner_matrix import (
    Matrix,
    count_cells,
    count_core,
    lower_to_allowed,
    mark_inside,
)
from nx_hypercom.models.corner_area import LAST_BEND
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

_ROUNDS = 3  # of choosing a rectangle's rows and its columns in turn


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
def _choose_bare_core(matrix: Matrix, search: BoxSearch, numbers: Ints, side: int) -> None:
    """Give a core without flanks its best size on this side."""
    sides, keys, weights = matrix[2], search.keys, search.weights
    added = np.zeros(matrix[side], np.int64)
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
def climb(
    matrix: Matrix, search: BoxSearch, at: Ints, share: float, finest: float, stop: Stop
) -> float:
    """Move `at` to better neighbours, and return its log-likelihood.

    A step is a `share` of the core's size. That share halves, down to the `finest`.
    """
    sides, trial = matrix[2], np.empty(len(at), np.int64)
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
def choose_start(matrix: Matrix, search: BoxSearch, start: Ints) -> None:
    """Replace `start` by the best core without flanks, if that is more likely."""
    sides, bare = matrix[2], np.zeros(len(start), np.int64)
    for side in range(sides):
        bare[side], bare[sides + side] = matrix[side] - 1, -1
    for turn in range(1 if sides == 1 else 2 * _ROUNDS):
        _choose_bare_core(matrix, search, bare, turn % 2)
    if _try_shape(matrix, search, bare) > _try_shape(matrix, search, start):
        for k in range(len(start)):
            start[k] = bare[k]
