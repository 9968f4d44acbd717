"""The steps of the joint fit: give one community another shape, while all others stay."""

from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Ints, boolean, int64
from nx_hypercom.fit.regions import (
    Overlap,
    RegionCounts,
    close_overlap,
    move_boundary,
    open_overlap,
)
from nx_hypercom.fit.search.boxes import BoxSearch, list_cells, start_search
from nx_hypercom.fit.search.corner import find_best_corner
from nx_hypercom.fit.search.symmetric import Models, allocate_scratch, best_shape, weigh_entries
from nx_hypercom.models.corner_area import LAST_BEND, fill_side, find_flank, find_row_end
from nx_hypercom.models.edges import region_likelihood, split_likelihood
from nx_hypercom.models.family import BLOCK, CORNER, POWER_LAW
from nx_hypercom.models.hyperbola import area, fill_reach, height_range, row_end
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

# An overlapping community of up to this size tries every hyperbola; a larger one climbs.
_EXHAUSTIVE_UP_TO = 100
LEAST_GAIN = 1e-6  # above rounding, so that no two shapes can take turns for ever
_FIRST_STRIDES = 8  # a climb's first step is this fraction of the community; then it halves
_BEFORE = np.dtype([(field, np.float64) for field in ("weight", "pairs", "likelihood")])
_BEST = np.dtype(
    [("gain", np.float64), *((name, np.int64) for name in ("gamma", "height", "bend", "family"))]
)
_DIRECTIONS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1))

Shape = tuple[int, int, int, int]  # γ, H, the bend of a corner shape, and the family


class Solution(NamedTuple):
    state: RegionCounts
    shapes: Ints


class Trial(NamedTuple):
    """One community, open for other shapes."""

    overlap: Overlap
    regions: Ints  # its own, the background, and those that contest a pair
    before: Array  # the counts of those regions
    ends: Ints  # scratch
    model: int


Context = tuple[RegionCounts, Ints, Trial]  # with the shapes of all communities


@jit
def sweep(
    state: RegionCounts,
    shapes: Ints,
    sums: Ints,
    precedence: Ints,
    models: tuple[Ints, int],
    search: BoxSearch,
    pending: Array,
    stop: Stop,
) -> bool:
    """Improve each pending community within its own family; say if any has changed."""
    changed, (families, model) = False, models
    for community in precedence:
        if not pending[community] or stopped(stop):
            continue
        pending[community] = False
        overlap = open_overlap(state, community)
        if _improve(
            state, shapes, sums, overlap, community, (families[community], model), search, stop
        ):
            changed = True
            for other in overlap.others:
                pending[other] = True
        close_overlap(state, overlap)
        reach = state.reach[state.offsets[community] : state.offsets[community + 1]]
        gamma, height, bend, family = _read_shape(shapes[:, community])
        if family == CORNER:
            flank = find_flank(gamma, height, gamma, len(reach) - 1, bend)
            fill_side(flank, flank, reach)
        else:
            fill_reach(gamma, height, reach)
    return changed


@jit
def _read_shape(numbers: Ints) -> tuple[int, int, int, int]:
    return numbers[0], numbers[1], numbers[2], numbers[3]


@jit
def _read_best(best: Array) -> tuple[int, int, int, int]:
    return best[0]["gamma"], best[0]["height"], best[0]["bend"], best[0]["family"]


@jit
def _reshape(state: RegionCounts, shapes: Ints, trial: Trial, shape: Shape, stop: Stop) -> None:
    community, ends, (gamma, height, bend, family) = trial.regions[0], trial.ends, shape
    ranks = min(height, shapes[1, community]) + 1, max(gamma, shapes[0, community]) + 1
    flank = find_flank(gamma, height, gamma, len(ends) - 1, bend)
    for i in range(ranks[0], ranks[1]):
        if family == CORNER and i <= gamma:
            ends[i] = find_row_end(flank, i)
        else:
            ends[i] = row_end(len(ends), gamma, height, i)
    for k in range(len(shape)):
        shapes[k, community] = shape[k]
    move_boundary(state, trial.overlap, community, ranks, ends, stop)


@jit
def _gain(counts: Array, regions: Ints, before: Array, model: int) -> float:
    """How far the log-likelihood of `regions` has risen from their rows of `before`."""
    gain = 0.0
    for row in range(len(regions)):
        weight, pairs = float(counts[regions[row]]["weight"]), float(counts[regions[row]]["pairs"])
        if weight != before[row]["weight"] or pairs != before[row]["pairs"]:
            gain += region_likelihood(model, weight, pairs) - before[row]["likelihood"]
    return gain


@jit
def _try_shape(context: Context, shape: Shape, best: Array, stop: Stop) -> bool:
    """Move to a shape, and note it in `best` if it leads."""
    state, shapes, trial = context
    _, regions, before, _, model = trial
    community = regions[0]
    _reshape(state, shapes, trial, shape, stop)
    own, rest = state.counts[community], state.counts[-1]
    is_block = shape[1] == len(trial.ends) - 1
    # The likelihood alone would as gladly pick an empty area.
    if (
        not is_block
        and float(own["weight"]) * rest["pairs"] <= float(rest["weight"]) * own["pairs"]
    ):
        return False
    gain = _gain(state.counts, regions, before, model)
    if gain <= best[0]["gain"] + LEAST_GAIN + 1e-14 * abs(before[1]["likelihood"]):
        return False
    best[0]["gain"] = gain
    best[0]["gamma"], best[0]["height"], best[0]["bend"], best[0]["family"] = shape
    return True


@jit
def _improve(
    state: RegionCounts,
    shapes: Ints,
    sums: Ints,
    overlap: Overlap,
    community: int,
    models: Models,
    search: BoxSearch,
    stop: Stop,
) -> bool:
    """Give one community the best shape found while all others stay; say if it is new."""
    counts, (family, model) = state.counts, models
    rows = state.rows[state.offsets[community] : state.offsets[community + 1] + 1]
    n = len(rows) - 1
    if n < 3:
        return False
    # Only a community that shares two nodes can contest a pair.
    regions, count = np.empty(len(overlap.others) + 2, np.int64), 2
    regions[0], regions[1] = community, len(counts) - 1
    for other in overlap.others:
        if state.spans[other]["end"] - state.spans[other]["start"] > 1:
            regions[count] = other
            count += 1
    regions, before = regions[:count], np.empty(count, _BEFORE)
    for row in range(count):
        old, region = before[row], counts[regions[row]]
        old["weight"], old["pairs"] = region["weight"], region["pairs"]
        old["likelihood"] = region_likelihood(model, old["weight"], old["pairs"])
    best = np.empty(1, _BEST)
    shape = _read_shape(shapes[:, community])
    best[0]["gamma"], best[0]["height"], best[0]["bend"], best[0]["family"] = shape
    trial = Trial(overlap, regions, before, np.empty(n, np.int64), model)
    best[0]["gain"], context = 0.0, (state, shapes, trial)

    block, zero = (n - 1, n - 1, int64(0), int64(BLOCK)), int64(0)
    if count > 2 and n <= _EXHAUSTIVE_UP_TO and family != CORNER:
        _try_shape(context, block, best, stop)  # first, so that it wins ties
        for gamma in range(n - 1):
            low, high = height_range(n, gamma, family)
            for step in range(high - low + 1):  # back and forth, to keep the moves short
                height = low + step if gamma % 2 else high - step
                _try_shape(context, (gamma, height, zero, family), best, stop)
    else:
        # The best shape if no pair were contested; exact where none is.
        own = weigh_entries(sums, rows[0], rows[n]), area(n, n - 1, n - 1)
        weight = max(counts[community]["weight"], own[0] if count > 2 else 0) + counts[-1]["weight"]
        pairs = max(counts[community]["pairs"], own[1] if count > 2 else 0) + counts[-1]["pairs"]
        if family == CORNER:
            _try_shape(context, block, best, stop)
            whole = float(weight), float(pairs), model
            list_cells(search, rows, state.partners, state.weights, state.partners, zero)
            start_search(
                search, whole, split_likelihood(float(own[0]), float(own[1]), whole), boolean(True)
            )
            find_best_corner((n, n, int64(1)), search, stop)
            if search.state[0]["found"]:
                _try_shape(
                    context, (search.best[0], search.best[1], search.best[2], family), best, stop
                )
        else:
            scratch = allocate_scratch(rows[n] - rows[0], len(sums) > 0)
            gamma, height = best_shape(
                rows, state.partners, sums, models, weight, pairs, scratch, stop
            )
            _try_shape(context, (gamma, height, zero, family), best, stop)
        if count > 2:
            _climb(context, family, best, stop)
    if best[0]["height"] >= n - 2:
        best[0]["family"] = BLOCK
    _reshape(state, shapes, trial, _read_best(best), stop)
    return best[0]["gain"] > 0


@jit
def _climb(context: Context, family: int, best: Array, stop: Stop) -> None:
    """Try the neighbours of the best shape, in strides that halve."""
    n, is_corner = len(context[2].ends), int(family == CORNER)
    stride = max(n // _FIRST_STRIDES, is_corner)
    while stride > 0 and not stopped(stop):
        moved = False
        for along, up in _DIRECTIONS:
            if family == POWER_LAW and stride > 1 and up != 0:
                continue
            for turn in range(-is_corner, is_corner + 1):
                gamma = min(max(best[0]["gamma"] + stride * along, 0), n - 1)
                low, high = (int64(-1), gamma) if is_corner else height_range(n, gamma, family)
                height = min(max(best[0]["height"] + stride * up, low), high)
                bend = min(max(best[0]["bend"] + turn, 0), LAST_BEND * is_corner)
                moved |= _try_shape(context, (gamma, height, bend, family), best, stop)
        if not moved:
            stride //= 2
