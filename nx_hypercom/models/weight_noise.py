"""The logarithm of a weight as the sum of an effect for each of its ends, and noise."""

from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, as_ints

_CONVERGED, _MOST_ROUNDS = 1e-3, 100  # a round must lower the squared error by this share
_CLASSES, _FINEST = 200, 1e-6  # of the noise's distribution; smaller differences are rounding
Ends = tuple[Array, Array]


def fit_effects(ends: Ends, values: Floats, n: int) -> Floats:
    """The least-squares effects of `n` vertices, by preconditioned conjugate gradients."""
    u, v = ends
    if not len(values):
        return np.zeros(n)

    def sum_by_vertex(by_edge: Floats) -> Array:
        return np.bincount(u, by_edge, n) + np.bincount(v, by_edge, n)

    degrees = np.maximum(np.bincount(u, minlength=n) + np.bincount(v, minlength=n), 1)
    effects, residuals = np.full(n, values.mean() / 2), values - values.mean()
    direction, slope, error = np.zeros(n), 1.0, np.square(residuals).sum()
    gradient = sum_by_vertex(residuals)
    for _ in range(_MOST_ROUNDS):
        last, slope = slope, float((gradient**2 / degrees).sum())
        if slope <= _FINEST**3:
            break
        direction = gradient / degrees + slope / last * direction
        change = sum_by_vertex(direction[u] + direction[v])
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
    degrees = np.bincount(np.concatenate(ends))
    freedom = 1 - 1 / degrees[ends[0]] - 1 / degrees[ends[1]]
    noise = residuals[freedom > 0] / np.sqrt(freedom[freedom > 0])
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
