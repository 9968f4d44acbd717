"""The most likely corner shape of a community, in a symmetric or a two-sided matrix."""

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, boolean
from nx_hypercom.fit.search.boxes import (
    HIGH,
    LOW,
    BoxSearch,
    list_cells,
    make_search,
    may_lead,
    note_bottom,
    note_top,
    offer_bottom,
    open_box,
    split_box,
    start_search,
)
from nx_hypercom.fit.search.corner_climb import choose_start, climb
from nx_hypercom.fit.search.corner_matrix import (
    Matrix,
    count_cells,
    count_cells_at_least,
    count_core,
    estimate_cells,
    lower_to_allowed,
    mark_inside,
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
# The first and the last step of the climb that decides whether the search is promising.
_FIRST_STEP, _COARSE = 1 / 2, 1 / 8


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
    model, steps = (
        ranked.kind.edges.number,
        (ranked.edge_counts > _CLIMB_ABOVE, can_search_exactly(ranked)),
    )
    _search_each(*graph, splits, model, bars, steps, search, corners, found, stop)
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
    offsets: Ints,
    rows: Ints,
    partners: Ids,
    weights: Ints,
    mirrors: Ids,
    splits: Ints,
    model: int,
    bars: Floats,
    steps: tuple[Array, Array],
    search: BoxSearch,
    corners: Ints,
    found: Array,
    stop: Stop,
) -> None:
    state, sides = search.state[0], len(search.best) // 2
    climbs, is_exact = steps
    for c in range(len(splits)):
        first, n_rows = offsets[c], splits[c]
        first_column, own = n_rows * (sides - 1), rows[first : first + n_rows + 1]
        matrix, edges = (n_rows, offsets[c + 1] - first - first_column, sides), own[-1] - own[0]
        if edges == 0:
            continue
        list_cells(search, own, partners, weights, mirrors[first:], first_column)
        pairs = count_core(sides, matrix[0] - 1, matrix[1] - 1) - state["holes"]
        start_search(
            search, (float(state["weight"]), float(pairs), model), bars[1, c], boolean(False)
        )
        if climbs[c]:
            choose_start(matrix, search, corners[c])
            if climb(matrix, search, corners[c], _FIRST_STEP, _COARSE, stop) < bars[0, c]:
                continue
            climb(matrix, search, corners[c], _COARSE / 2, 1 / max(matrix[0], matrix[1]), stop)
        if is_exact[c]:
            find_best_corner(matrix, search, stop)
        found[c] = state["found"] > 0
        for k in range(len(search.best)):
            corners[c, k] = search.best[k]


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
