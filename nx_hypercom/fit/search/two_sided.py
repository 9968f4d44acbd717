"""The most likely hyperbola of a bipartite or directed community, exactly."""

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, Ints, boolean
from nx_hypercom.fit.search.boxes import (
    HIGH,
    HOLE,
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
from nx_hypercom.models.edges import region_likelihood
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.models.two_sided_area import (
    MAX_SIDE,
    count_cells,
    count_cells_at_least,
    estimate_cells,
    find_curve,
    under_curve,
)
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit
from nx_hypercom.runtime.memory import TooLargeError

Shape = tuple[int, int, int]


def search_two_sided(ranked: RankedCover, family: int, shapes: Ints, stop: Stop) -> None:
    """Write each community's best shape into `shapes`, unless none beats the block there."""
    (sizes, splits), weighted = ranked.dimensions, len(ranked.weights) > 0
    if (longest := int(np.maximum(splits, sizes - splits).max(initial=0))) > MAX_SIDE:
        raise TooLargeError(
            f"a community has {longest:,} members on a side; the limit is {MAX_SIDE:,}"
        )
    search = make_search(int((ranked.edge_counts + splits).max(initial=0)), weighted, 3)
    graph = ranked.offsets, ranked.rows, ranked.partners, ranked.weights, ranked.find_mirrors()
    _search_each(*graph, splits, (family, ranked.kind.edges.number), search, shapes, stop)


@jit
def _search_each(
    offsets: Ints,
    rows: Ints,
    partners: Ids,
    weights: Ints,
    mirrors: Ids,
    splits: Ints,
    models: tuple[int, int],
    search: BoxSearch,
    shapes: Ints,
    stop: Stop,
) -> None:
    state, (family, model) = search.state[0], models
    for c in range(len(splits)):
        first, n_rows, n_columns = offsets[c], splits[c], offsets[c + 1] - offsets[c] - splits[c]
        list_cells(
            search, rows[first : first + n_rows + 1], partners, weights, mirrors[first:], n_rows
        )
        whole = float(state["weight"]), float(n_rows * n_columns - state["holes"]), model
        start_search(search, whole, region_likelihood(model, whole[0], whole[1]), boolean(True))
        _find_best(n_rows, n_columns, search, stop)
        if state["found"]:
            shapes[0, c], shapes[1, c], shapes[2, c] = _read_shape(search.best)
            shapes[-1, c] = family


@jit
def _read_shape(numbers: Ints) -> tuple[int, int, int]:
    return numbers[0], numbers[1], numbers[2]


@jit
def _mark_inside(
    n_rows: int, n_columns: int, shape: Shape, keys: Ints, marks: Array, length: int
) -> tuple[int, int]:
    """Mark the cells that a shape holds; return their number, and that of the holes among them."""
    a, b, k, span = curve = find_curve(n_rows, n_columns, shape)
    slope, per_row, per_column = float(span * (span - 2 * k)), float(k * k) * b, float(k * k) * a
    limit = per_row * a
    doubt = 1e-14 * limit if limit > 2.0**52 else 0.0  # below that, floats are exact
    row_height, column_height = float(shape[0]), float(shape[1])
    count = holes = doubtful = 0
    for at in range(length):  # in a form that the CPU does for several entries at once
        key = keys[np.uint64(at)]
        u, v = np.int32(key >> 32) - row_height, np.int32(key & (HOLE - 1)) - column_height
        excess = u * (v * slope + per_row) + v * per_column - limit
        inside = (u <= 0) | (v <= 0) | (excess <= 0)
        marks[np.uint64(at)] = inside
        count += int(inside)
        holes += (key >> 31) & inside
        doubtful += int(abs(excess) < doubt)
    if doubtful:
        count = holes = 0
        for at in range(length):
            i, j = (keys[at] >> 32) - shape[0], (keys[at] & (HOLE - 1)) - shape[1]
            marks[at] = i <= 0 or j <= 0 or under_curve(curve, i, j)
            count += marks[at]
            holes += (keys[at] >> 31) & marks[at]
    return count, holes


@jit
def _choose_side(n_rows: int, n_columns: int, low: Shape, high: Shape) -> int:
    """The parameter along which the area grows most."""
    (r0, c0, k0), (r1, c1, k1) = low, high
    by_rows = estimate_cells(n_rows, n_columns, (r1, c0, k0)) if r1 > r0 else -1.0
    by_columns = estimate_cells(n_rows, n_columns, (r0, c1, k0)) if c1 > c0 else -1.0
    by_bend = estimate_cells(n_rows, n_columns, (r0, c0, k1)) if k1 > k0 else -1.0
    if by_rows >= max(by_columns, by_bend):
        return 0
    return 1 if by_columns >= by_bend else 2


@jit
def _find_best(n_rows: int, n_columns: int, search: BoxSearch, stop: Stop) -> None:
    limits, keys, marks = search.limits, search.keys, search.marks
    limits[LOW, 0], limits[LOW, 1], limits[LOW, 2] = -1, -1, 0
    limits[HIGH, 0], limits[HIGH, 1] = n_rows - 2, n_columns - 2
    limits[HIGH, 2] = max(n_rows, n_columns)
    while open_box(search) and not stopped(stop):
        at = search.state[0]["top"]
        low, high = _read_shape(search.corners[at, LOW]), _read_shape(search.corners[at, HIGH])
        length = search.boxes[at]["length"]
        if search.boxes[at]["is_lower"]:
            count, holes = _mark_inside(n_rows, n_columns, high, keys, marks, length)
            note_top(search, count, holes)
        else:
            cells = count_cells_at_least(n_rows, n_columns, low)
            if not may_lead(search, cells):
                continue  # without a look at its edges
            count, holes = _mark_inside(n_rows, n_columns, low, keys, marks, length)
            if note_bottom(search, count, holes, cells):
                offer_bottom(search, count_cells(n_rows, n_columns, low))
        if may_lead(search, 0.0):
            side = _choose_side(n_rows, n_columns, low, high)
            split_box(search, count, side, (low[side] + high[side]) // 2)
