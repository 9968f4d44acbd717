"""All shapes together against one background density.

Each step reshapes one community or reorders all of them, and stands only if the exact
log-likelihood of the whole graph rises. Each family starts from the solution of the next
narrower one as well as from its own local fits, so it cannot end below it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nx_hypercom.hyperbolic.geometry import BLOCK, HYPERBOLIC, height_range
from nx_hypercom.hyperbolic.likelihood import region_likelihood
from nx_hypercom.hyperbolic.ranking import RankedCover
from nx_hypercom.hyperbolic.regions import (
    EDGES,
    PAIRS,
    Ledger,
    Overlap,
    close_overlap,
    new_ledger,
    open_overlap,
    place_areas,
    reshape,
)
from nx_hypercom.hyperbolic.search import AREA_EDGES, AREA_PAIRS, best_shape, count_shapes
from nx_hypercom.runtime.arrays import Array, Floats, Ints
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

# An overlapping community of up to this size tries every shape; a larger one climbs.
_EXHAUSTIVE_UP_TO = 100
_LEAST_GAIN = 1e-6
_DIRECTIONS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1))


def densest_first(fitted: Ints) -> Ints:
    """The order of precedence for a table of `best_shapes`."""
    return np.argsort(-fitted[:, AREA_EDGES] / np.maximum(fitted[:, AREA_PAIRS], 1), kind="stable")


def total_likelihood(counts: Ints) -> float:
    """The log-likelihood of regions given as rows of (edges, pairs)."""
    return math.fsum(region_likelihood(float(e), float(p)) for e, p in counts.tolist())


@dataclass(frozen=True)
class JointFit:
    """The state shared by the steps of one fit."""

    ranked: RankedCover
    n_nodes: int
    n_edges: int
    advance: Callable[[], object]
    stop: Stop

    def solve(self, local_fits: dict[int, Ints]) -> tuple[Ints, Ints]:
        """Shapes and precedence, given the local fits of each family from narrowest to widest."""
        best = None
        for family, fitted in local_fits.items():
            starts = [self._placed(fitted, densest_first(fitted)), *([best] if best else [])]
            best = max((self._descend(start, family) for start in starts), key=_likelihood)
        assert best is not None
        return best.shapes, np.argsort(best.claim[:-1])

    def _placed(self, shapes: Ints, precedence: Ints) -> Ledger:
        ledger = new_ledger(self.ranked, precedence, self.n_nodes, self.n_edges)
        place_areas(ledger, shapes, self.stop)
        return ledger

    def _descend(self, ledger: Ledger, family: int) -> Ledger:
        while not stopped(self.stop):
            if family != BLOCK:
                self._settle(ledger, family)
            precedence = densest_first(count_shapes(self.ranked, ledger.shapes))
            reordered = self._placed(ledger.shapes, precedence)
            if _likelihood(reordered) <= _likelihood(ledger) + _LEAST_GAIN:
                break
            ledger = reordered
        return ledger

    def _settle(self, ledger: Ledger, family: int) -> None:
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
    return total_likelihood(ledger.counts)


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
def _gain(counts: Ints, regions: Ints, before: Floats) -> float:
    """How far the log-likelihood of `regions` has risen from their rows of `before`."""
    gain = 0.0
    for row in range(len(regions)):
        edges, pairs = float(counts[regions[row], EDGES]), float(counts[regions[row], PAIRS])
        if edges != before[row, 0] or pairs != before[row, 1]:
            gain += region_likelihood(edges, pairs) - before[row, 2]
    return gain


@jit
def _attempt(
    state: tuple[Ledger, Overlap, Ints, Floats], gamma: int, height: int, best: Floats, stop: Stop
) -> bool:
    """Move to a shape, and note it in `best` as (gain, γ, H) if it leads."""
    ledger, overlap, regions, before = state
    community = regions[0]
    reshape(ledger, overlap, community, gamma, height, stop)
    own, rest = ledger.counts[community], ledger.counts[-1]
    is_block = height == ledger.offsets[community + 1] - ledger.offsets[community] - 1
    # The likelihood alone would as gladly pick an empty area.
    if not is_block and float(own[EDGES]) * rest[PAIRS] <= float(rest[EDGES]) * own[PAIRS]:
        return False
    gain = _gain(ledger.counts, regions, before)
    if gain <= best[0] + _LEAST_GAIN - 1e-14 * before[1, 2]:
        return False
    best[0], best[1], best[2] = gain, gamma, height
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
        if ledger.spans[other, 1] - ledger.spans[other, 0] > 1:
            regions[count] = other
            count += 1
    regions, before = regions[:count], np.empty((count, 3), np.float64)
    for row in range(count):
        before[row, 0], before[row, 1] = counts[regions[row], EDGES], counts[regions[row], PAIRS]
        before[row, 2] = region_likelihood(before[row, 0], before[row, 1])
    best = np.empty(3, np.float64)
    best[0], best[1], best[2] = 0.0, ledger.shapes[community, 0], ledger.shapes[community, 1]
    state = (ledger, overlap, regions, before)

    if count > 2 and n <= _EXHAUSTIVE_UP_TO:
        _attempt(state, n - 1, n - 1, best, stop)  # first, so that it wins ties
        for gamma in range(n - 1):
            low, high = height_range(n, gamma, family)
            for step in range(high - low + 1):  # back and forth, to keep the moves short
                _attempt(state, gamma, low + step if gamma % 2 else high - step, best, stop)
    else:
        # The best shape if no pair were contested; exact where none is.
        edges = max(counts[community, EDGES], rows[n] - rows[0] if count > 2 else 0)
        pairs = max(counts[community, PAIRS], n * (n - 1) // 2 if count > 2 else 0)
        edges, pairs = edges + counts[-1, EDGES], pairs + counts[-1, PAIRS]
        gamma, height = best_shape(rows, ledger.partners, family, edges, pairs, stop)
        _attempt(state, gamma, height, best, stop)
        stride = n // 8 if count > 2 else 0
        while stride > 0 and not stopped(stop):
            moved = False
            for along, up in _DIRECTIONS:
                gamma = min(max(int(best[1]) + stride * along, 0), n - 1)
                low, high = height_range(n, gamma, family)
                if family == HYPERBOLIC or stride == 1 or up == 0:
                    height = min(max(int(best[2]) + stride * up, low), high)
                    moved |= _attempt(state, gamma, height, best, stop)
            if not moved:
                stride //= 2
    reshape(ledger, overlap, community, int(best[1]), int(best[2]), stop)
    return best[0] > 0
