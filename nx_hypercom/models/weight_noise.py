"""The logarithm of a weight as the sum of an effect for each of its ends, and noise."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, as_ints
from nx_hypercom.containers.frozen import read_only

_CONVERGED, _MOST_ROUNDS = 1e-3, 100  # a round must lower the squared error by this share
_CLASSES, _FINEST = 200, 1e-6  # of the noise's distribution; smaller differences are rounding
Ends = tuple[Array, Array]


def fit_effects(ends: Ends, values: Floats, n: int) -> Floats:
    """The least-squares effects of `n` vertices, by preconditioned conjugate gradients."""
    u, v = ends
    if not len(values):
        return np.zeros(n)
    links = sp.coo_array((np.ones(len(u)), ends), shape=(n, n))
    back = links.T
    degrees = np.maximum(links @ np.ones(n) + back @ np.ones(n), 1)
    effects, residuals = np.full(n, values.mean() / 2), values - values.mean()
    direction, slope, error = np.zeros(n), 1.0, np.square(residuals).sum()
    gradient: Array = np.bincount(u, residuals, n) + np.bincount(v, residuals, n)
    for _ in range(_MOST_ROUNDS):
        last, slope = slope, float((gradient**2 / degrees).sum())
        if slope <= _FINEST**3:
            break
        direction = gradient / degrees + slope / last * direction
        change = degrees * direction + links @ direction + back @ direction
        step = slope / (direction * change).sum()
        effects, gradient = effects + step * direction, gradient - step * change
        error -= step * slope
        if step * slope < _CONVERGED * error:
            break
    return effects


def list_noise(ends: Ends, residuals: Floats) -> Floats:
    """The residuals, each enlarged by as much as the fit of its two ends has shrunk it.

    An edge that its ends can fit perfectly, such as that of a leaf, shows no noise and is left out.
    """
    leverages = 1 / np.bincount(np.concatenate(ends)).clip(1)
    freedom = 1 - leverages[ends[0]] - leverages[ends[1]]
    noise = (residuals / np.sqrt(freedom.clip(1e-9)))[freedom > 0]
    return noise - noise.mean() if len(noise) else noise


class WeightNoise(NamedTuple):
    """The effects in a whole graph, and the distribution of its noise, rounded up to classes."""

    effects: Floats  # by vertex
    values: Floats
    shares: Floats

    @classmethod
    def estimate(cls, ends: Ends, weights: Floats, n: int) -> "WeightNoise":
        logs = np.log(weights)
        effects = fit_effects(ends, logs, n)
        return cls.from_sample(
            effects, list_noise(ends, logs - effects[ends[0]] - effects[ends[1]])
        )

    @classmethod
    def from_sample(cls, effects: Floats, noise: Floats) -> "WeightNoise":
        if not len(noise):
            return cls(effects, noise, noise)
        step = max(float(np.ptp(noise)) / _CLASSES, _FINEST)
        counts = np.bincount(as_ints((noise - noise.min()) / step))
        used = np.flatnonzero(counts)
        return cls(effects, noise.min() + step * (used + 1), counts[used] / len(noise))


class LazyNoise:
    """The estimate takes about as long as a fit, so it waits until a test or a file needs it."""

    def __init__(self, source: WeightNoise | Callable[[], WeightNoise]) -> None:
        self._source = source

    def get(self) -> WeightNoise:
        if callable(noise := self._source):
            self._source = noise = noise()
        return WeightNoise(*map(read_only, noise))

    def __deepcopy__(self, memo: object) -> Self:
        """All copies of a model share one estimate, which none of them can change."""
        return self
