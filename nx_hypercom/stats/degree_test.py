"""The test of a shape against rewired copies of its community."""

from functools import partial
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.containers.random import stream
from nx_hypercom.fit.areas import ShapeFits, measure_gains
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.shapes import rank_cover_again, search_cover
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.stats.degree_null import DegreeNull, list_degree_nulls
from nx_hypercom.stats.resampling import Sampling, sample_batches
from nx_hypercom.stats.residual_null import ResidualNull
from nx_hypercom.utils.seeds import generator

_LEVEL, _TIE = 0.05, 1e-9


class _Rewiring(NamedTuple):
    """Some samples of one community. The sample 0 is the community itself."""

    community: int
    turn: int  # which of its null models
    samples: range
    null_model: DegreeNull | ResidualNull


def compare_with_degrees(
    ranked: RankedCover, best: ShapeFits, sampling: Sampling
) -> dict[str, Array]:
    """The fields of `CommunityTest`."""
    method, n_samples, root, *_ = sampling
    # A swap needs two edges, and two other pairs that differ from them.
    has_swaps = (ranked.edge_counts > 1) & (ranked.sizes > 3)
    has_swaps &= ranked.kind.weighted | (ranked.pair_counts - ranked.edge_counts > 1)
    work = (ranked.sizes + ranked.edge_counts) * has_swaps
    sampling.check_memory(work)
    draws = [
        _Rewiring(c, turn, samples, null)
        for c in np.flatnonzero(work).tolist()
        for turn, given in enumerate(list_degree_nulls(ranked.part(range(c, c + 1))))
        for null in [given.rewire_once(stream(root, 6, c, turn))]
        for samples in sample_batches(n_samples + 1, int(work[c]))
    ]
    found = sampling.map_draws(partial(_measure_samples, method=method, root=root), draws, work)
    batches: dict[tuple[int, int], list[Floats]] = {}
    for draw, own in zip(draws, found, strict=True):
        batches.setdefault(draw[:2], []).append(own)

    statistics, p_values = 2 * measure_gains(ranked, best).clip(0), 1.0 * ~has_swaps
    means, has_power = statistics.copy(), has_swaps.copy()
    for (community, _), parts in batches.items():
        samples = np.concatenate(parts)
        p_value, mean = _find_share_reaching(samples, samples[0]), samples[1:].mean()
        # Of two null models, the one that explains the community better counts.
        if (p_value, mean) > (p_values[community], means[community]):
            p_values[community], means[community], statistics[community] = p_value, mean, samples[0]
            least = _find_share_reaching(samples, samples.max())
            has_power[community] = least <= max(_LEVEL, 1 / len(samples))
    return {
        "statistic": statistics,
        "p_value": p_values,
        "p_value_chi2": np.full(len(ranked), None),
        "null_mean": means,
        "has_power": has_power,
    }


def _find_share_reaching(samples: Floats, value: float) -> float:
    return float(np.mean(samples >= value * (1 - _TIE) - _TIE))


def _measure_samples(draw: _Rewiring, stop: Stop, method: Method, root: int) -> Floats:
    path = draw.community, draw.turn, draw.samples.start
    ranked = draw.null_model.draw(draw.samples, stream(root, 7, *path), generator(root, 8, *path))
    ranked = rank_cover_again(ranked, stop, method)
    return 2 * measure_gains(ranked, search_cover(ranked, stop, method.family)).clip(0)
