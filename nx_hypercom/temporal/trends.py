"""Straight lines and jumps in a series."""

import math
from dataclasses import dataclass

import numpy as np

from nx_hypercom.runtime.arrays import Floats
from nx_hypercom.runtime.display import OneRecord

_MEMORY = 5  # periods that say what to expect


@dataclass(frozen=True)
class Trend(OneRecord):
    """A least-squares line, with a confidence interval for its slope.

    Attributes
    ----------
    slope, intercept : float
    low, high : float
        The interval. Its standard error is the greater of the ordinary one and Newey and
        West's, since successive periods share members.
    p_value : float
        For a slope of zero.
    n : int
        The periods used.
    """

    slope: float
    intercept: float
    low: float
    high: float
    p_value: float
    n: int

    @property
    def confidence_interval(self) -> tuple[float, float]:
        return self.low, self.high


def fit_trend(x: Floats, y: Floats, confidence: float) -> Trend:
    from scipy.special import stdtr, stdtrit

    n, centred = len(x), x - x.mean()
    spread = float(centred @ centred)
    slope = float(centred @ (y - y.mean())) / spread
    residuals = y - y.mean() - slope * centred
    scores, lags = centred * residuals, int(4 * (n / 100) ** (2 / 9))
    robust = scores @ scores + sum(
        2 * (1 - lag / (lags + 1)) * (scores[lag:] @ scores[:-lag]) for lag in range(1, lags + 1)
    )
    error = math.sqrt(max(residuals @ residuals, n * robust / spread) / (n - 2) / spread)
    reach = float(stdtrit(n - 2, (1 + confidence) / 2)) * error
    flat = abs(slope) * np.ptp(x) < 1e-12
    p_value = 1.0 if flat else float(2 * stdtr(n - 2, -abs(slope) / error)) if error else 0.0
    return Trend(
        slope, float(y.mean() - slope * x.mean()), slope - reach, slope + reach, p_value, n
    )


def jumps(values: Floats, resolution: Floats, threshold: float) -> list[int]:
    """Positions that differ both from the value before and from the median of the last few.

    The unit is the series' robust deviation from that median, and at least `resolution`.
    """
    if len(values) < 3:
        return []
    expected = np.array([np.median(values[max(t - _MEMORY, 0) : t]) for t in range(1, len(values))])
    surprise = np.abs(values[1:] - expected)
    bar = threshold * np.maximum(1.4826 * np.median(surprise), resolution[1:])
    return (1 + np.flatnonzero((surprise > bar) & (np.abs(np.diff(values)) > bar / 2))).tolist()
