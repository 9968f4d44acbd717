"""Cores that span one side of a two-sided matrix.

A complete block with a few leaves on its rows has full columns, and a thin flank beside them. That
area can be read in two ways: the few rows with a leaf are the core, or all rows are. The likelihood
cannot decide, and the searches take the least core. But rows that have most of the links of the
first row are no periphery, so here the core is widened to hold them.
"""

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints
from nx_hypercom.fit.areas import ShapeFits, count_shapes, measure_gains, measure_likelihoods
from nx_hypercom.models.corner_area import BENDS
from nx_hypercom.models.family import CORNER
from nx_hypercom.models.ranked import RankedCover


def widen_cores(ranked: RankedCover, fits: ShapeFits) -> None:
    """Put a corner shape whose core spans one side into `fits`, wherever that is as likely."""
    sizes, splits = dimensions = ranked.dimensions
    geometry, counts = ranked.kind.geometry, np.array([splits, sizes - splits])
    # In a tiny community, any shape has rows that are nearly alike.
    costs = geometry.families[CORNER].measure_parameter_costs(dimensions)
    eligible = measure_gains(ranked, fits) > costs
    if not eligible.any():
        return
    # The share of the other side that the first and the last member of each side are linked to
    shares = geometry.find_coreness(dimensions, fits.shapes)
    firsts = ranked.offsets[:-1] + np.array([0 * splits, splits])
    of_first, of_last = (shares[at * eligible] for at in (firsts, firsts + counts - 1))
    is_even = 2 * of_last > of_first
    is_cut = geometry.count_cores(dimensions, fits.shapes) < counts
    for side in (0, 1):
        chosen = np.flatnonzero(eligible & is_even[side] & is_cut[side] & ~is_even[1 - side])
        if len(chosen):
            full_lines = np.rint(of_last[::-1, chosen] * counts[:, chosen]).astype(np.int64)
            gammas = full_lines - 1
            gammas[side] = counts[side, chosen] - 1
            tails = counts[1 - side, chosen] - full_lines[1 - side]
            # The searches allow no flank that bulges more; see `is_pointed`.
            _try_bends(ranked, fits, chosen, full_lines - 1, gammas, full_lines[1 - side] / tails)


def _try_bends(
    ranked: RankedCover, fits: ShapeFits, chosen: Ints, heights: Ints, gammas: Ints, most: Floats
) -> None:
    part = ranked.take(chosen)
    best = measure_likelihoods(part, fits.take(chosen))
    for bend in reversed(range(len(BENDS))):  # so that the least of equally likely bends stays
        bends, families = np.full((2, len(chosen)), [[bend], [CORNER]])
        trial = count_shapes(part, np.vstack([heights, bends, gammas, families]))
        likelihoods = measure_likelihoods(part, trial)
        is_kept = (likelihoods >= best) & (BENDS[bend] <= most)
        best[is_kept] = likelihoods[is_kept]
        for counts, own in zip(fits, trial, strict=True):
            counts[..., chosen[is_kept]] = own[..., is_kept]
