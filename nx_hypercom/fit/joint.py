"""All shapes together against one background density.

Each step reshapes one community or reorders all of them, and stands only if the exact
log-likelihood of the whole graph rises. Each family starts from the solution of the next
narrower one as well as from its own local fits, so it cannot end below it. Whether a community
may take a corner shape under "auto" is decided on its own subgraph, as with a local background.
"""

from dataclasses import dataclass

import numpy as np

from nx_hypercom.containers.arrays import Ints
from nx_hypercom.fit.areas import ShapeFits, count_shapes
from nx_hypercom.fit.regions import new_region_counts, place_areas
from nx_hypercom.fit.reshaping import LEAST_GAIN, Solution, sweep
from nx_hypercom.fit.search.boxes import make_search
from nx_hypercom.fit.shapes import best_shapes
from nx_hypercom.models.family import AUTO, BLOCK, CORNER, HYPERBOLIC, POWER_LAW
from nx_hypercom.models.network import Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.utils.progress import Advance, progress_bar

# For each family, those that lead up to it.
_NARROWER = {BLOCK: [], POWER_LAW: [BLOCK], HYPERBOLIC: [BLOCK, POWER_LAW], CORNER: [BLOCK]}
_NARROWER[AUTO] = [*_NARROWER[HYPERBOLIC], HYPERBOLIC]


def densest_first(fits: ShapeFits) -> Ints:
    """The order of precedence."""
    return np.argsort(-fits.area_weights / np.maximum(fits.area_pairs, 1), kind="stable")


def fit_jointly(
    ranked: RankedCover, outline: Outline, family: int, n_jobs: int | None, progress: bool
) -> tuple[ShapeFits, Ints]:
    """The shapes and their precedence."""
    families = [*_NARROWER[family], family]
    starts = {each: best_shapes(ranked, each, n_jobs, progress) for each in families}
    if family == AUTO and CORNER not in starts[AUTO].families:
        del starts[AUTO]
    with progress_bar(progress, "joint passes") as advance:
        return interruptible(lambda stop: JointFit(ranked, outline, advance, stop).solve(starts))


@dataclass(frozen=True)
class JointFit:
    """What the steps of one fit share."""

    ranked: RankedCover
    outline: Outline
    advance: Advance
    stop: Stop

    def solve(self, local_fits: dict[int, ShapeFits]) -> tuple[ShapeFits, Ints]:
        """Shapes and precedence, given the local fits of each family from narrowest to widest."""
        best = None
        for family, fits in local_fits.items():
            starts = [self._place(fits), *([best] if best else [])]
            families = np.full(len(self.ranked), family)
            if family == AUTO:
                families = np.where(fits.families == CORNER, CORNER, HYPERBOLIC)
            best = max((self._descend(start, families) for start in starts), key=self._likelihood)
        assert best is not None
        # A power law that a later family has kept is one of that family's hyperbolas.
        best.shapes[-1, best.shapes[-1] == POWER_LAW] = (
            POWER_LAW if family == POWER_LAW else HYPERBOLIC
        )
        return count_shapes(self.ranked, best.shapes), np.argsort(best.state.claim[:-1])

    def _likelihood(self, solution: Solution) -> float:
        regions = solution.state.counts[["weight", "pairs"]].tolist()
        return self.ranked.kind.edges.log_likelihood(regions)

    def _place(self, fits: ShapeFits) -> Solution:
        state = new_region_counts(self.ranked, densest_first(fits), self.outline)
        place_areas(state, self.ranked.find_reaches(fits.shapes), self.stop)
        return Solution(state, fits.shapes.copy())

    def _descend(self, solution: Solution, families: Ints) -> Solution:
        while not stopped(self.stop):
            if (families != BLOCK).any():
                self._reshape_until_stable(solution, families)
            reordered = self._place(count_shapes(self.ranked, solution.shapes))
            if self._likelihood(reordered) <= self._likelihood(solution) + LEAST_GAIN:
                break
            solution = reordered
        return solution

    def _reshape_until_stable(self, solution: Solution, families: Ints) -> None:
        """Revisit the neighbours of what changed, until a pass over all changes nothing."""
        precedence = np.argsort(solution.state.claim[:-1])
        pending, sums = np.ones(len(precedence), bool), self.ranked.sum_weights()
        models = families, self.ranked.kind.edges.number
        cells = int(self.ranked.edge_counts[families == CORNER].max(initial=0))
        search = make_search(cells, len(sums) > 0, 3)
        while not stopped(self.stop):
            whole = pending.all()
            changed = sweep(*solution, sums, precedence, models, search, pending, self.stop)
            self.advance()
            if whole and not changed:
                return
            if not pending.any():
                pending[:] = True
