"""Whether groups of graphs have different cores, by permuting the graphs among the groups."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ints
from nx_hypercom.utils.progress import Advance

_CELLS_AT_ONCE, _TIE = 2_000_000, 1e-9


class PValues(NamedTuple):
    overall: float
    by_node: Floats
    adjusted: Floats


def permute_groups(
    in_core: Array, groups: Ints, n_samples: int, rng: np.random.Generator, advance: Advance
) -> PValues:
    """`in_core` has a row for each graph and a column for each node; `groups` count from 0.

    A node's statistic is the share of its variance that lies between the groups. The overall one
    is the sum of squares between the groups, over all nodes. The adjustment is Westfall and
    Young's step-down method, "Resampling-Based Multiple Testing", 1993.
    """
    varies = in_core.any(axis=0) & ~in_core.all(axis=0)
    centred = in_core[:, varies] - in_core[:, varies].mean(axis=0)
    totals, sizes = np.square(centred).sum(axis=0), np.bincount(groups)

    def sum_squares(assignments: Array) -> Floats:
        parts = (((assignments == g) @ centred) ** 2 / size for g, size in enumerate(sizes))
        return sum(parts, np.zeros((len(assignments), len(totals))))

    observed = sum_squares(groups[None])[0]
    order = np.argsort(observed / totals, kind="stable")
    bars, overall, counts = (observed / totals)[order] - _TIE, 1, np.ones((2, len(order)))
    step = max(_CELLS_AT_ONCE // max(*centred.shape), 1)
    for first in range(0, n_samples, step):
        count = min(step, n_samples - first)
        squares = sum_squares(rng.permuted(np.tile(groups, (count, 1)), axis=1))
        overall += int(np.count_nonzero(squares.sum(axis=1) >= observed.sum() * (1 - _TIE) - _TIE))
        shares = (squares / totals)[:, order]
        counts[0] += (shares >= bars).sum(axis=0)
        counts[1] += (np.maximum.accumulate(shares, axis=1) >= bars).sum(axis=0)
        advance()
    counts[1] = np.maximum.accumulate(counts[1, ::-1])[::-1]
    p_values = np.ones((2, in_core.shape[1]))
    p_values[:, np.flatnonzero(varies)[order]] = counts / (n_samples + 1)
    return PValues(overall / (n_samples + 1), *p_values)


def count_divisions(sizes: list[int]) -> int:
    """The ways to divide the graphs into groups of these sizes, if the groups have no names."""
    repeats = math.prod(map(math.factorial, [*sizes, *Counter(sizes).values()]))
    return math.factorial(sum(sizes)) // repeats
