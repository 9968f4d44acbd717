"""All shapes together against one background density.

Each step reshapes one community or reorders all of them, and stands only if the exact
log-likelihood of the whole graph rises. Each family starts from the solution of the next
narrower one as well as from its own local fits, so it cannot end below it.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from nx_hypercom.hyperbolic.bernoulli import region_likelihood
from nx_hypercom.hyperbolic.geometry import BLOCK, HYPERBOLIC, height_range
from nx_hypercom.hyperbolic.ranking import RankedCover
from nx_hypercom.hyperbolic.regions import (
    Ledger,
    Overlap,
    close_overlap,
    new_ledger,
    open_overlap,
    place_areas,
    reshape,
)
from nx_hypercom.hyperbolic.search import ShapeFits, best_shape, count_shapes
from nx_hypercom.runtime.arrays import Array, Ints
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

# An overlapping community of up to this size tries every shape; a larger one climbs.
_EXHAUSTIVE_UP_TO = 100
_LEAST_GAIN = 1e-6  # above rounding, so that no two shapes can take turns for ever
_FIRST_STRIDES = 8  # a climb's first step is this fraction of the community; then it halves
_BEFORE = np.dtype([(field, np.float64) for field in ("edges", "pairs", "likelihood")])
_BEST = np.dtype([("gain", np.float64), ("gamma", np.int64), ("height", np.int64)])
_DIRECTIONS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1))


def densest_first(fits: ShapeFits) -> Ints:
    """The order of precedence."""
    return np.argsort(-fits.area_edges / np.maximum(fits.area_pairs, 1), kind="stable")


def total_likelihood(counts: Iterable[tuple[int, int]]) -> float:
    """The log-likelihood of regions given as (edges, pairs)."""
    return math.fsum(region_likelihood(float(edges), float(pairs)) for edges, pairs in counts)


@dataclass(frozen=True)
class JointFit:
    """The state shared by the steps of one fit."""

    ranked: RankedCover
    n_nodes: int
    n_edges: int
    advance: Callable[[], object]
    stop: Stop

    def solve(self, local_fits: dict[int, ShapeFits]) -> tuple[ShapeFits, Ints]:
        """Shapes and precedence, given the local fits of each family from narrowest to widest."""
        best = None
        for family, fits in local_fits.items():
            starts = [self._placed(fits), *([best] if best else [])]
            best = max((self._descend(start, family) for start in starts), key=_likelihood)
        assert best is not None
        return count_shapes(self.ranked, best.gamma, best.height), np.argsort(best.claim[:-1])

    def _placed(self, fits: ShapeFits) -> Ledger:
        ledger = new_ledger(self.ranked, densest_first(fits), self.n_nodes, self.n_edges)
        place_areas(ledger, fits.gamma, fits.height, self.stop)
        return ledger

    def _descend(self, ledger: Ledger, family: int) -> Ledger:
        while not stopped(self.stop):
            if family != BLOCK:
                self._reshape_until_stable(ledger, family)
            reordered = self._placed(count_shapes(self.ranked, ledger.gamma, ledger.height))
            if _likelihood(reordered) <= _likelihood(ledger) + _LEAST_GAIN:
                break
            ledger = reordered
        return ledger

    def _reshape_until_stable(self, ledger: Ledger, family: int) -> None:
        """Revisit the neighbours of what changed, until a pass over all changes nothing."""
        precedence = np.argsort(ledger.claim[:-1])
        pending = np.ones(len(precedence), bool)
        while not stopped(self.stop):
            whole = pending.all()
            changed = _sweep(ledger, precedence, family, pending, self.stop)
            self.advance()
            if whole and not changed:
                return
            if not pending.any():
                pending[:] = True


def _likelihood(ledger: Ledger) -> float:
    return total_likelihood(ledger.counts.tolist())


@jit
def _sweep(ledger: Ledger, precedence: Ints, family: int, pending: Array, stop: Stop) -> bool:
    changed = False
    for community in precedence:
        if not pending[community] or stopped(stop):
            continue
        pending[community] = False
        overlap = open_overlap(ledger, community)
        if _improve(ledger, overlap, community, family, stop):
            changed = True
            for other in overlap.others:
                pending[other] = True
        close_overlap(ledger, overlap, community)
    return changed


@jit
def _gain(counts: Array, regions: Ints, before: Array) -> float:
    """How far the log-likelihood of `regions` has risen from their rows of `before`."""
    gain = 0.0
    for row in range(len(regions)):
        edges, pairs = float(counts[regions[row]]["edges"]), float(counts[regions[row]]["pairs"])
        if edges != before[row]["edges"] or pairs != before[row]["pairs"]:
            gain += region_likelihood(edges, pairs) - before[row]["likelihood"]
    return gain


@jit
def _try_shape(
    state: tuple[Ledger, Overlap, Ints, Array], gamma: int, height: int, best: Array, stop: Stop
) -> bool:
    """Move to a shape, and note it in `best` if it leads."""
    ledger, overlap, regions, before = state
    community = regions[0]
    reshape(ledger, overlap, community, gamma, height, stop)
    own, rest = ledger.counts[community], ledger.counts[-1]
    is_block = height == ledger.offsets[community + 1] - ledger.offsets[community] - 1
    # The likelihood alone would as gladly pick an empty area.
    if not is_block and float(own["edges"]) * rest["pairs"] <= float(rest["edges"]) * own["pairs"]:
        return False
    gain = _gain(ledger.counts, regions, before)
    if gain <= best[0]["gain"] + _LEAST_GAIN - 1e-14 * before[1]["likelihood"]:
        return False
    best[0]["gain"], best[0]["gamma"], best[0]["height"] = gain, gamma, height
    return True


@jit
def _improve(ledger: Ledger, overlap: Overlap, community: int, family: int, stop: Stop) -> bool:
    """Give one community the best shape found while all others stay; say if it is new."""
    counts = ledger.counts
    rows = ledger.rows[ledger.offsets[community] : ledger.offsets[community + 1] + 1]
    n = len(rows) - 1
    if n < 3:
        return False
    # Only a community that shares two nodes can contest a pair.
    regions, count = np.empty(len(overlap.others) + 2, np.int64), 2
    regions[0], regions[1] = community, len(counts) - 1
    for other in overlap.others:
        if ledger.spans[other]["end"] - ledger.spans[other]["start"] > 1:
            regions[count] = other
            count += 1
    regions, before = regions[:count], np.empty(count, _BEFORE)
    for row in range(count):
        before[row]["edges"], before[row]["pairs"] = (
            counts[regions[row]]["edges"],
            counts[regions[row]]["pairs"],
        )
        before[row]["likelihood"] = region_likelihood(before[row]["edges"], before[row]["pairs"])
    best = np.empty(1, _BEST)
    best[0]["gain"], best[0]["gamma"], best[0]["height"] = (
        0.0,
        ledger.gamma[community],
        ledger.height[community],
    )
    state = (ledger, overlap, regions, before)

    if count > 2 and n <= _EXHAUSTIVE_UP_TO:
        _try_shape(state, n - 1, n - 1, best, stop)  # first, so that it wins ties
        for gamma in range(n - 1):
            low, high = height_range(n, gamma, family)
            for step in range(high - low + 1):  # back and forth, to keep the moves short
                _try_shape(state, gamma, low + step if gamma % 2 else high - step, best, stop)
    else:
        # The best shape if no pair were contested; exact where none is.
        edges = max(counts[community]["edges"], rows[n] - rows[0] if count > 2 else 0)
        pairs = max(counts[community]["pairs"], n * (n - 1) // 2 if count > 2 else 0)
        edges, pairs = edges + counts[-1]["edges"], pairs + counts[-1]["pairs"]
        gamma, height = best_shape(rows, ledger.partners, family, edges, pairs, stop)
        _try_shape(state, gamma, height, best, stop)
        stride = n // _FIRST_STRIDES if count > 2 else 0
        while stride > 0 and not stopped(stop):
            moved = False
            for along, up in _DIRECTIONS:
                gamma = min(max(best[0]["gamma"] + stride * along, 0), n - 1)
                low, high = height_range(n, gamma, family)
                if family == HYPERBOLIC or stride == 1 or up == 0:
                    height = min(max(best[0]["height"] + stride * up, low), high)
                    moved |= _try_shape(state, gamma, height, best, stop)
            if not moved:
                stride //= 2
    reshape(ledger, overlap, community, best[0]["gamma"], best[0]["height"], stop)
    return best[0]["gain"] > 0
