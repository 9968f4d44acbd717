"""Whether more of a core's members change at one time than is usual in its timeline."""

from collections.abc import Hashable, Sequence, Set

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats

FEWEST_CORES = 4  # the usual turnover and its spread need two further transitions


def measure_turnovers(cores: Sequence[Set[Hashable]]) -> Floats:
    """For each core but the first, how much it differs from the one before, from 0 to 1.

    A core that only shrinks or grows counts as changed if its new size lasts for two periods.
    """

    def compare(first: Set[Hashable], second: Set[Hashable]) -> float:
        return 2 * len(first & second) / (len(first) + len(second))

    overlaps = []
    for at in range(1, len(cores)):
        kept = len(cores[at - 1] & cores[at]) / min(len(cores[at - 1]), len(cores[at]))
        before, after = cores[max(at - 2, 0) : at], cores[at : at + 2]
        overlaps.append(min(kept, max(compare(a, b) for a in before for b in after)))
    return 1 - np.array(overlaps)


def find_p_values(cores: Sequence[Set[Hashable]], gaps: Array | int = 1) -> Floats:
    """For each core but the first, adjusted for their number; NaN if there are too few.

    `gaps` are the periods from each core to the next, over which its turnover is spread.

    The largest turnover is compared with the others and set aside, and so on for less than half of
    them, so that several changes do not hide each other. This follows Rosner, "Percentage points
    for a generalized ESD many-outlier procedure", 1983.
    """
    from scipy.special import ndtr, stdtr

    turnovers = 1 - (1 - measure_turnovers(cores)) ** (1 / gaps)
    if len(cores) < FEWEST_CORES:
        return np.full(len(turnovers), np.nan)
    lengths = np.array(list(map(len, cores)))
    sizes = np.minimum(lengths[1:], lengths[:-1])
    # On this scale, members that leave independently give the variance 1 / size.
    values = 2 * np.arcsin(np.sqrt((sizes * turnovers + 3 / 8) / (sizes + 3 / 4)))
    order = np.argsort((np.median(values) - values) * np.sqrt(sizes), kind="stable")
    p_values = np.ones(len(values))
    for count, at in enumerate(order[: (len(order) - 1) // 2], 1):
        rest = order[count:]
        mean, freedom = np.average(values[rest], weights=sizes[rest]), len(rest) - 1
        dispersion = (sizes[rest] * (values[rest] - mean) ** 2).sum() / freedom
        score = (values[at] - mean) / np.sqrt(1 / sizes[at] + 1 / sizes[rest].sum())
        chance = max(ndtr(-score), stdtr(freedom, -score / np.sqrt(max(dispersion, 1e-12))))
        # The level is shared among the rounds, and the first gets half of it.
        p_values[count - 1] = min(chance * (len(rest) + 1) * count * (count + 1), 1)
    # If a smaller turnover stands out, the larger ones do too.
    return np.minimum.accumulate(p_values[::-1])[::-1][np.argsort(order)]
