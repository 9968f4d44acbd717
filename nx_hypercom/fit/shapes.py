"""The ranking and the most likely shape of each community, and the choice of its family."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from nx_hypercom.containers.arrays import Floats
from nx_hypercom.fit.areas import ShapeFits, count_shapes, measure_gains, measure_likelihoods
from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.ranking import rank_by_likelihood
from nx_hypercom.fit.search.corner import search_corners
from nx_hypercom.models.family import AUTO, BLOCK, CORNER, HYPERBOLIC, POWER_LAW
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.parallel import batches, parallel_map

Result = TypeVar("Result")

# Sorting by degree lets any wider family gain a little, without predicting hidden pairs better.
# So a corner shape must add this share to what the hyperbola gains over the block.
_CLEARLY_BETTER = 0.25
# To prove that no corner shape gains enough can take ten times as long as the hyperbola's search.
# So it is only tried where a short climb has gained this share of what is needed.
_PROMISING = 0.5
_SAMPLING_COST = 10  # of the ranking by likelihood, as a multiple of that of a search


def _map_parts(
    work: Callable[[RankedCover, Stop], Result],
    ranked: RankedCover,
    cost: float,
    label: str,
    n_jobs: int | None,
    progress: bool,
) -> list[Result]:
    costs = cost * (ranked.sizes + ranked.edge_counts) * ranked.kind.geometry.copies**2
    parts = [ranked.part(run) for run in batches(costs) or [range(0)]]
    size = costs.sum() / 4
    return parallel_map(work, parts, n_jobs=n_jobs, progress=progress, label=label, size=size)


def apply_ranking(
    ranked: RankedCover, method: Method, n_jobs: int | None = None, progress: bool = False
) -> RankedCover:
    """From the ranking by degree to the method's own."""
    if method.ranking == "degree":
        return ranked
    work = partial(rank_cover_again, method=method)
    return ranked.join(_map_parts(work, ranked, _SAMPLING_COST, "ranking", n_jobs, progress))


def rank_cover_again(ranked: RankedCover, stop: Stop, method: Method) -> RankedCover:
    """`apply_ranking` on the calling thread."""
    if method.seed is None:
        return ranked
    return rank_by_likelihood(ranked, search_cover(ranked, stop, AUTO), method.seed, stop)


def best_shapes(
    ranked: RankedCover, family: int, n_jobs: int | None = None, progress: bool = False
) -> ShapeFits:
    """Fit each community on its own subgraph."""
    work = partial(search_cover, family=family)
    fitted = _map_parts(work, ranked, 1, "fitting shapes", n_jobs, progress)
    return ShapeFits(*map(np.hstack, zip(*fitted, strict=True)))


def search_cover(
    ranked: RankedCover, stop: Stop, family: int, least: Floats | float = -np.inf
) -> ShapeFits:
    """`best_shapes` on the calling thread.

    A caller that asks only whether the log-likelihoods exceed `least` can say so. That spares the
    search among the corner shapes below it.
    """
    hyperbolas, geometry = ranked.make_blocks(), find_geometry_fit(ranked.kind)
    if family != BLOCK:
        search = geometry.search_hyperbolas
        search(ranked, POWER_LAW if family == POWER_LAW else HYPERBOLIC, hyperbolas, stop)
    fits = count_shapes(ranked, ranked.make_blocks() if family == CORNER else hyperbolas)
    if family not in (CORNER, AUTO):
        return fits
    likelihoods = measure_likelihoods(ranked, fits)
    if family == AUTO:
        margins = np.maximum(find_margins(ranked, fits), least - likelihoods)
        bars = likelihoods + np.outer([_PROMISING, 1], margins)
    else:
        bars = np.array([np.full(len(ranked), -np.inf), np.maximum(likelihoods, least)])
    search_corners(ranked, hyperbolas, bars, fits.shapes, stop)
    if len(corners := np.flatnonzero(fits.families == CORNER)):
        counted = count_shapes(ranked.take(corners), fits.shapes[:, corners])
        for counts, own in zip(fits[1:], counted[1:], strict=True):
            counts[corners] = own
    geometry.settle_ties(ranked, fits)
    return fits


def find_margins(ranked: RankedCover, fits: ShapeFits) -> Floats:
    """The log-likelihood that a corner shape must gain over each community's hyperbola."""
    # A corner shape must also pay for its parameters. The usual log n for one more parameter is
    # too little: half of the hyperbolas of 10 members would gain that much by chance.
    chance = ranked.kind.geometry.families[CORNER].measure_parameter_costs(ranked.dimensions)
    if ranked.kind.edges.has_dispersion:
        chance *= ranked.estimate_dispersions(*fits[2:])
    return np.maximum(chance, _CLEARLY_BETTER * measure_gains(ranked, fits))
