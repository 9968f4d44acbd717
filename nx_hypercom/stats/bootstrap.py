"""The parametric bootstrap of a shape against a uniform block or a power law."""

from functools import partial
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ints
from nx_hypercom.containers.random import stream
from nx_hypercom.fit.areas import ShapeFits, measure_likelihoods
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.shapes import best_shapes, rank_cover_again, search_cover
from nx_hypercom.models.family import BLOCK, POWER_LAW
from nx_hypercom.models.hyperbola import height_range
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.models.shape import HyperbolicShape
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.stats.resampling import (
    DensityNull,
    PermutationNull,
    Sampling,
    renumber_vertices,
    sample_batches,
)
from nx_hypercom.utils.seeds import generator


def compare_with_family(
    ranked: RankedCover, best: ShapeFits, family: int, sampling: Sampling
) -> dict[str, Array]:
    """The fields of `CommunityTest`, by a parametric bootstrap from the best shapes of `family`."""
    from scipy.special import chdtrc

    method, n_samples, root, n_jobs, _ = sampling
    null = best_shapes(ranked, family, n_jobs)
    observed = _statistics(ranked, best, null)
    work = (ranked.sizes + ranked.edge_counts) * (observed > 0)  # nothing falls below no gain
    sampling.check_memory(work)

    def bootstrap(nulls: _Nulls, turn: int) -> tuple[Floats, Floats]:
        """The p-values under these null models, and the mean densities fitted to the samples."""
        draws = [
            _Draw(c, samples, null, float(observed[c]))
            for c in np.flatnonzero(work).tolist()
            for null in [nulls.null_model(c)]
            for samples in sample_batches(n_samples, int(work[c]))
        ]
        count = partial(_count_reaching, method=method, family=family, root=root, turn=turn)
        found = sampling.map_draws(count, draws, work)
        counts, sums = np.where(observed > 0, 0, n_samples), np.zeros_like(nulls.densities)
        for draw, (reached, fitted) in zip(draws, found, strict=True):
            counts[draw.community] += reached
            sums[draw.community] += fitted
        return (counts + 1) / (n_samples + 1), sums / n_samples

    fitted = _Nulls(ranked, null.gamma, null.height, _densities(ranked, null))
    p_values, refitted = bootstrap(fitted, 0)
    if family != BLOCK:
        # Ranking by degree blurs a shape: its core looks larger, and its densities closer
        # together, by as much as the samples show. The null must also fail with that undone.
        sharper = fitted._replace(densities=np.clip(2 * fitted.densities - refitted, 0, 1))
        for turn, nulls in enumerate([sharper, sharper.narrower()], 1):
            p_values = np.maximum(p_values, bootstrap(nulls, turn)[0])
    families = ranked.kind.geometry.families
    n_parameters = np.array([len(families[each].parameters) for each in best.families.tolist()])
    chi2 = chdtrc(n_parameters - (family != BLOCK), observed)
    return {"statistic": observed, "p_value": p_values, "p_value_chi2": chi2}


class _Draw(NamedTuple):
    """Some samples from one community's null model."""

    community: int
    samples: range
    null_model: DensityNull | PermutationNull
    observed: float


class _Nulls(NamedTuple):
    """A null model for each community."""

    ranked: RankedCover
    gamma: Ints
    height: Ints
    densities: Floats

    def null_model(self, community: int) -> DensityNull | PermutationNull:
        own = self.ranked.part(range(community, community + 1))
        if own.kind != PLAIN:
            return PermutationNull(renumber_vertices(own))
        shape = HyperbolicShape(
            len(own.vertices), self.gamma[community].item(), self.height[community].item()
        )
        return DensityNull(shape, *self.densities[community].tolist())

    def narrower(self) -> "_Nulls":
        """The nearest power laws whose cores have one member less."""
        gamma, height = np.maximum(self.gamma - 1, 0), self.height.copy()
        sizes = self.ranked.sizes
        for community in np.flatnonzero(sizes).tolist():
            limits = height_range(int(sizes[community]), int(gamma[community]), POWER_LAW)
            height[community] = np.clip(height[community], *limits)
        return self._replace(gamma=gamma, height=height)


def _densities(ranked: RankedCover, fits: ShapeFits) -> Floats:
    """For each community, those of its area and of its other pairs."""
    edges = [fits.area_edges, ranked.edge_counts - fits.area_edges]
    pairs = [fits.area_pairs, ranked.pair_counts - fits.area_pairs]
    return np.column_stack(edges) / np.maximum(np.column_stack(pairs), 1)


def _statistics(ranked: RankedCover, best: ShapeFits, null: ShapeFits) -> Floats:
    gains = measure_likelihoods(ranked, best) - measure_likelihoods(ranked, null)
    return np.maximum(2 * gains, 0.0)


def _count_reaching(
    draw: _Draw, stop: Stop, method: Method, family: int, root: int, turn: int
) -> tuple[int, Floats]:
    """Count the samples that gain enough, and sum the densities of their null fits."""
    path = draw.community, draw.samples.start
    random = stream(root, 2 * turn, *path), generator(root, 2 * turn + 1, *path)
    ranked = rank_cover_again(draw.null_model.draw(len(draw.samples), *random), stop, method)
    null = search_cover(ranked, stop, family)
    nearly_enough = measure_likelihoods(ranked, null) + 0.99 * draw.observed / 2
    best = search_cover(ranked, stop, method.family, nearly_enough)
    reached = _statistics(ranked, best, null) >= draw.observed * (1 - 1e-9)
    return int(np.count_nonzero(reached)), _densities(ranked, null).sum(axis=0)
