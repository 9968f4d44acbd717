"""The null model that keeps each member's strength, for a community in which most pairs are linked.

Swaps of edges would find little to change there. So the edges stay, and get new weights: what the
effects of their two ends explain, plus the noise of another edge of about that expected weight.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ints, as_ints
from nx_hypercom.containers.random import Stream
from nx_hypercom.models.poisson import restore_logarithms, transform_weights
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.models.rewiring import sort_pairs
from nx_hypercom.models.weight_noise import fit_effects
from nx_hypercom.stats.resampling import rank_again

_LEAST_DENSITY, _FEWEST_EDGES = 0.9, 100  # fewer edges do not show the noise well enough
_LEAST_NOISE = 1e-3  # as a share of the weights' deviation; less may be an error of the fit
_SCALINGS = 3


class _Scale(NamedTuple):
    """The weights over their median, as they are or as logarithms, split into means and noise."""

    means: Floats
    residuals: Floats
    shift: float | None  # added before the logarithm; None if none is taken
    log_likelihood: float


class ResidualNull(NamedTuple):
    community: RankedCover
    scale: _Scale
    # Edges of like expected weight. Each column is a pair of nodes, with an edge or two.
    blocks: list[Ints]

    def rewire_once(self, _: Stream) -> "ResidualNull":
        return self

    def draw(self, samples: range, _: Stream, rng: np.random.Generator) -> RankedCover:
        """These copies, as the communities of one graph. The copy 0 is the community itself."""
        own, count, (means, residuals, shift, _fit) = self.community, len(samples), self.scale
        values = np.tile(means, (count, 1))
        for edges in self.blocks:
            # What the block's residuals have in common is structure, which the null model lacks.
            noise, size = residuals[edges], edges.shape[1]
            noise = (noise - noise.mean(axis=1, keepdims=True)) * math.sqrt(size / max(size - 1, 1))
            values[:, edges] += noise[:, rng.integers(size, size=(count, size))].swapaxes(0, 1)
        if shift is not None:
            values = np.maximum(np.exp(np.minimum(values, 700)) - shift, shift)
        shifts = len(own.vertices) * np.arange(count)[:, None]
        early, late = ((end + shifts).ravel() for end in own.edge_slots())
        strengths = np.tile(own.sum_by_slot(own.weights), count)
        weights = transform_weights(values.ravel().clip(0), 1.0)
        weights = _restore_strengths(weights, early, late, strengths, count)
        if 0 in samples:
            weights[: len(own.weights)] = own.weights
        return rank_again(own.vertices, own.kind, (early, late), weights, count, rng)


def make_residual_null(own: RankedCover) -> ResidualNull | None:
    """For one community with weights; None if this null model does not suit it."""
    m = len(own.partners)
    if m < max(_LEAST_DENSITY * own.pair_counts[0], _FEWEST_EDGES, 2 * len(own.vertices)):
        return None
    weights = np.exp(restore_logarithms(own.weights))
    multiples = weights / weights.min()
    # The logarithm of a count plus a half is nearly unbiased for that of its mean.
    shift = weights.min() / 2 * np.allclose(multiples, multiples.round(), rtol=1e-4)
    scale = max((_fit_scale(own, weights, each) for each in (shift, None)), key=lambda s: s[-1])
    if scale.residuals.std() <= _LEAST_NOISE * (scale.means + scale.residuals).std():
        return None
    answers = own.find_answers()
    single, mutual = np.flatnonzero(answers < 0), np.flatnonzero(answers > np.arange(m))
    blocks: list[Ints] = []
    for edges in (single[None], np.array([mutual, answers[mutual]])):
        if count := edges.shape[1]:
            ordered = sort_pairs(edges, scale.means - scale.means.min() + 1)
            blocks += np.array_split(ordered, math.isqrt(count), axis=1)
    return ResidualNull(own, scale, blocks)


def _fit_scale(own: RankedCover, weights: Floats, shift: float | None) -> _Scale:
    ends, m, n = own.edge_slots(), len(weights), len(own.vertices)
    values = np.minimum(weights, 1e100) if shift is None else np.log(weights + shift)
    effects = fit_effects(ends, values, n)
    means = effects[ends[0]] + effects[ends[1]]
    residuals = (values - means) * math.sqrt(m / (m - n))
    # The last term makes the likelihood of the logarithms one of the weights, as in Box and Cox.
    fit = -m * math.log(max(residuals.std(), 1e-300)) - (0 if shift is None else values.sum())
    return _Scale(means, residuals, shift, float(fit))


def _restore_strengths(weights: Array, early: Ints, late: Ints, wanted: Array, count: int) -> Ints:
    """Scale each weight by a factor for each end. In a dense graph this converges at once."""
    for _ in range(_SCALINGS):
        found = np.bincount(early, weights, len(wanted)) + np.bincount(late, weights, len(wanted))
        factors = (wanted / found.clip(1)).reshape(count, -1)
        overall = wanted.sum() / count / found.reshape(count, -1).sum(axis=1, keepdims=True)
        factors = (factors / np.sqrt(overall)).ravel()
        weights = weights * factors[early] * factors[late]
    return as_ints(np.maximum(weights + 0.5, 1))
