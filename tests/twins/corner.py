"""Corner shapes by their formula in fractions, and their fit by trying every one."""

import math
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np

BENDS = [0, *sorted(m * Fraction(2) ** e for e in range(-20, 4) for m in (1, Fraction(3, 2)))[:-1]]


def row_end(gamma, height, bend, start, last, i):
    """The last column of row i of the core, whose own last column is `start`."""
    if i <= height:
        return last
    t, b = Fraction(i - height, gamma - height), Fraction(bend)
    return start + math.floor((last - start) * b * (1 - t) / (b * (1 - t) + t))


def in_area(n, gamma, height, bend, i, j):
    """For ranks i ≤ j."""
    return i <= gamma and j <= row_end(gamma, height, bend, gamma, n - 1, i)


def in_two_sided_area(R, C, row_height, column_height, bend, row_gamma, column_gamma, i, j):
    beside = row_gamma, row_height, bend, column_gamma, C - 1
    below = column_gamma, column_height, bend, row_gamma, R - 1
    return (i <= row_gamma and j <= row_end(*beside, i)) or (
        j <= column_gamma and i <= row_end(*below, j)
    )


@cache
def fill_flank(gamma, height, bend, start, R, C):
    """A mask of the core and of the flank beside it."""
    ends = [row_end(gamma, height, bend, start, C - 1, i) for i in range(gamma + 1)]
    return np.arange(C) <= np.array(ends + [-1] * (R - len(ends)))[:, None]


def list_bends(n):
    """0 stands for those that are too small to reach a cell."""
    return [0.0, *(float(b) for b in BENDS if b * n * n >= 1)]


def all_shapes(n):
    """(γ, H, bend) with a mask, in the order in which ties are won."""
    for gamma in range(n):
        for height, bend in product(range(-1, gamma + 1), list_bends(n)):
            yield (gamma, height, bend), fill_flank(gamma, height, bend, gamma, n, n)


def all_two_sided_shapes(R, C):
    for r, c in product(range(-1, R), range(-1, C)):
        bends = [
            b
            for b in list_bends(max(R, C))
            if b * (R - 1 - r) <= r + 1 and b * (C - 1 - c) <= c + 1
        ]
        for row_height, column_height, b in product(range(-1, r + 1), range(-1, c + 1), bends):
            area = (
                fill_flank(r, row_height, b, c, R, C) | fill_flank(c, column_height, b, r, C, R).T
            )
            yield (row_height, column_height, b, r, c), area


def best_shape(observed, members):
    """The log-likelihood and the parameters; these are None if the block wins."""
    rows, columns = observed.rank(members)
    values = np.array([[observed.value[u, v] for v in columns] for u in rows], float)
    possible = np.array([[u != v for v in columns] for u in rows], bool)
    values, possible = (x.reshape(len(rows), len(columns)) for x in (values, possible))
    possible = possible if observed.two_sided else np.triu(possible)
    shapes = all_two_sided_shapes(*values.shape) if observed.two_sided else all_shapes(len(rows))
    total, pairs = values[possible].sum(), possible.sum()
    block = observed.score(total, pairs)
    best, ties = (block, None), {}
    for shape, area in shapes:
        weight, size = values[area & possible].sum(), (area & possible).sum()
        if weight * pairs > total * size:
            score = observed.score(weight, size) + observed.score(total - weight, pairs - size)
            if score > best[0] + 1e-10:
                best, ties = (score, shape), {}
            if score > best[0] - 1e-10:
                ties[shape] = area
    cost = math.log(48 * math.prod(math.comb(n + 2, 2) for n in values.shape))
    if observed.two_sided and best[0] - block > cost:
        return best[0], choose_spanning_core(ties, best[1])
    return best


def choose_spanning_core(ties, least):
    """Among equally likely shapes, the one whose core holds a side that has no periphery."""
    area = ties[least]
    lines = area.sum(axis=1), area.sum(axis=0)
    is_even = [2 * cells[-1] > cells[0] for cells in lines]
    side = int(is_even[1])
    if sum(is_even) != 1 or least[3 + side] == area.shape[side] - 1:
        return least
    heights = lines[1][-1] - 1, lines[0][-1] - 1
    core = (area.shape[0] - 1, heights[1]) if side == 0 else (heights[0], area.shape[1] - 1)
    return next((shape for shape in ties if shape[:2] == heights and shape[3:] == core), least)
