"""The most likely corner shape of a community, in a symmetric or a two-sided matrix."""

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ints
from nx_hypercom.fit.search.boxes import (
    HIGH,
    LOW,
    BoxSearch,
    make_search,
    may_lead,
    note_bottom,
    note_top,
    offer_bottom,
    open_box,
    split_box,
)
from nx_hypercom.fit.search.corner_climb import climb_each
from nx_hypercom.fit.search.corner_matrix import (
    Communities,
    Matrix,
    count_cells,
    count_cells_at_least,
    estimate_cells,
    keep_best,
    lower_to_allowed,
    mark_inside,
    open_community,
    raise_to_allowed,
)
from nx_hypercom.models.corner_area import LAST_BEND, find_bends
from nx_hypercom.models.family import CORNER
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

# With five parameters the exact search takes too long in a two-sided matrix with more edges.
EXACT_TWO_SIDED_UP_TO = 1000
_CLIMB_ABOVE = 400  # edges; with so few, the likelihood is too rugged for the climb


def can_search_exactly(ranked: RankedCover) -> Array:
    """For each community; the others get the end of the climb."""
    return (ranked.kind.geometry.copies == 1) | (ranked.edge_counts <= EXACT_TWO_SIDED_UP_TO)


def search_corners(
    ranked: RankedCover, starts: Ints, bars: Floats, shapes: Ints, stop: Stop
) -> None:
    """Write each community's best corner shape into `shapes`, if that is likely enough.

    `bars` has two log-likelihoods for each community. The corner shape must exceed the second. The
    search is skipped if a short climb from the hyperbola in `starts` does not reach the first.
    """
    geometry, splits = ranked.kind.geometry, ranked.dimensions.splits
    corners, found = _imitate_hyperbolas(ranked, starts), np.zeros(len(ranked), np.bool_)
    cells = int((ranked.edge_counts + splits).max(initial=0))
    search = make_search(cells, len(ranked.weights) > 0, corners.shape[1])
    graph = ranked.offsets, ranked.rows, ranked.partners, ranked.weights, ranked.find_mirrors()
    communities, bars = Communities(*graph, splits, ranked.kind.edges.number), bars.copy()
    is_exact = can_search_exactly(ranked)
    # These are two kernels, so that a first call compiles only the one that it needs.
    if len(large := np.flatnonzero(ranked.edge_counts > _CLIMB_ABOVE)):
        sums = np.empty(ranked.sizes.max(), np.int64)
        climb_each(communities, large, is_exact, bars, search, sums, corners, found, stop)
    is_open = (ranked.edge_counts > 0) & (bars[1] < np.inf) & is_exact
    if len(chosen := np.flatnonzero(is_open)):
        _search_each(communities, chosen, bars[1], search, corners, found, stop)
    rows = list(dict.fromkeys(geometry.families[CORNER].corner_rows))  # type: ignore[attr-defined]
    shapes[np.ix_(rows, found)], shapes[-1, found] = corners[found].T, CORNER


def _imitate_hyperbolas(ranked: RankedCover, shapes: Ints) -> Ints:
    """For each community, the parameters of a corner shape that is near its hyperbola."""
    geometry, (sizes, splits) = ranked.kind.geometry, ranked.dimensions
    sides = geometry.copies
    gammas = geometry.count_cores(ranked.dimensions, shapes)[:sides] - 1
    heights, tails = shapes[2 - sides : 2], np.array([splits, sizes - splits])[:sides] - 1 - gammas
    bends = find_bends((gammas - heights).sum(axis=0) / np.maximum(tails.sum(axis=0), 1))
    return np.vstack([gammas, heights, bends]).T.copy()


@jit
def _search_each(
    communities: Communities,
    chosen: Ints,
    bars: Floats,
    search: BoxSearch,
    corners: Ints,
    found: Array,
    stop: Stop,
) -> None:
    for c in chosen:
        find_best_corner(open_community(communities, c, search, bars[c]), search, stop)
        keep_best(search, c, corners, found)


@jit
def _choose_side(matrix: Matrix, low: Ints, high: Ints) -> int:
    """The parameter whose halving leaves the fewest pairs undecided in both halves."""
    chosen, fewest = 0, np.inf
    for side in range(len(low)):
        first, last = low[side], high[side]
        if first < last:
            high[side] = (first + last) // 2
            low[side] = high[side] + 1
            shared = estimate_cells(matrix, high) - estimate_cells(matrix, low)
            low[side], high[side] = first, last
            if shared < fewest:
                chosen, fewest = side, shared
    return chosen


@jit
def find_best_corner(matrix: Matrix, search: BoxSearch, stop: Stop) -> None:
    """Run a search that has been started. Of equally likely shapes, the least core wins."""
    limits, keys, marks, sides = search.limits, search.keys, search.marks, matrix[2]
    for side in range(sides):
        limits[LOW, side] = limits[LOW, sides + side] = -1
        limits[HIGH, side] = limits[HIGH, sides + side] = matrix[side] - 1
    limits[LOW, -1], limits[HIGH, -1] = 0, LAST_BEND
    while open_box(search) and not stopped(stop):
        at = search.state[0]["top"]
        low, high = search.corners[at, LOW], search.corners[at, HIGH]
        raise_to_allowed(matrix, low)
        lower_to_allowed(matrix, high)
        length = search.boxes[at]["length"]
        if search.boxes[at]["is_lower"]:
            count, holes = mark_inside(matrix, high, keys, marks, length)
            note_top(search, count, holes)
        else:
            cells = count_cells_at_least(matrix, low)
            if not may_lead(search, cells):
                continue  # without a look at its edges
            count, holes = mark_inside(matrix, low, keys, marks, length)
            if note_bottom(search, count, holes, cells):
                offer_bottom(search, count_cells(matrix, low))
        if may_lead(search, 0.0):
            cut = _choose_side(matrix, low, high)
            split_box(search, count, cut, (low[cut] + high[cut]) // 2)
