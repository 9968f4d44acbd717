"""The search for the disjoint communities with the shortest description.

Every step is a proposal, which may pass through worse clusterings but stands only if it ends
with a shorter description.
"""

import math
from collections.abc import Callable

import numpy as np

from nx_hypercom.detect import regroup
from nx_hypercom.detect.moves import best_homes
from nx_hypercom.detect.state import Evaluator, State
from nx_hypercom.runtime.arrays import Array
from nx_hypercom.runtime.random import stream
from nx_hypercom.runtime.seeds import generator

_LEAST_GAIN = 3e-4  # the share of the description that a step must save to be worth another
_MOVING_SHARE = 0.8  # if all moved at once, neighbours could trade places for ever
_MOST_CYCLES = 30
_SHAKE_RESOLUTIONS = (1.0, 1.5, 0.7)
_SHAKEN_EDGES = 400_000  # shakes times edges stays below this
_SMALL = 20
# A background of this spread or less is ruled by hubs. Shaking then tends to crumble a large
# community, because the background's urn can stand in for what is left of it.
_UNEVEN = 1.0


class Search:
    """Improves a clustering; `history` lists the description length after each accepted step."""

    def __init__(
        self, evaluator: Evaluator, start: Array, root: int, advance: Callable[[], object]
    ) -> None:
        self.evaluator, self.advance = evaluator, advance
        self.rng, self.random = generator(root, 1), stream(root, 2)
        self.state = evaluator.state(start)
        self.history = [self.state.cost]

    def run(self, most: int | None = None) -> State:
        """Search, and end with at most `most` communities."""
        shakes = min(4, _SHAKEN_EDGES // (self.evaluator.n_edges + 1))
        self._descend()
        for cycle in range(_MOST_CYCLES):
            if shakes == 0 or self.state.spread <= _UNEVEN:
                break
            resolution = _SHAKE_RESOLUTIONS[cycle % len(_SHAKE_RESOLUTIONS)]
            if self._shake(regroup.pieces(self.evaluator, self.state, resolution, self.random)):
                self._descend()
            elif self.state.spread < math.inf or not self._shake(
                regroup.sprout(self.evaluator, self.state)
            ):
                shakes -= 1
        self._prune()
        if most is not None and len(self.state) > most:
            self._limit(most)
        return self.state

    def _offer(self, candidate: State) -> bool:
        """Take the candidate if it is shorter, and say whether that was a notable gain."""
        self.advance()
        gain = self.state.cost - candidate.cost
        if gain > 1e-6:
            self.state = candidate
            self.history.append(candidate.cost)
        return gain > _LEAST_GAIN * candidate.cost

    def _after(self, state: State, membership: Array) -> State:
        same = np.array_equal(membership, state.membership)
        return state if same else self.evaluator.state(membership)

    def _descend(self) -> None:
        for _ in range(_MOST_CYCLES):
            before = self.state.cost
            self._offer(self._settled(self.state))
            self._offer(self._merged(self.state))
            for _ in range(_MOST_CYCLES):
                pieces = regroup.pieces(self.evaluator, self.state, 1.0, self.random)
                split = regroup.split(self.state, self.evaluator.state(pieces))
                if not self._offer(self._after(self.state, split)):
                    break
            if before - self.state.cost <= 5 * _LEAST_GAIN * before:
                return

    def _shake(self, membership: Array) -> bool:
        """Let nodes settle before a bold change is judged: tails follow their cores late."""
        state = self._after(self.state, membership)
        if state is self.state:
            return False
        state = self._settled(state)
        for _ in range(2):
            state = self._settled(self._merged(state))
        # Chance groups left by the shake would stay for good, as the other ranks adapt to them.
        if _is_plain(state):
            state = self._without_chance(state, _SMALL)
        return self._offer(state)

    def _without_chance(self, state: State, largest: float) -> State:
        """Rehouse the members of the communities, up to a size, that are worth nothing alone."""
        kept = (regroup.worth(self.evaluator, state) > 0) | (state.fits.ranked.sizes > largest)
        return state if kept.all() else self._rehoused(state, kept)

    def _prune(self) -> None:
        """Rehouse or leave out the members of communities that are chance; try one for all."""
        for largest in (_SMALL, math.inf):
            self._offer(self._without_chance(self.state, largest))
        for _ in range(_MOST_CYCLES):
            before = self.state
            self._offer(self._after(before, regroup.drop(self.evaluator, before)))
            if self.state is before:
                break
            self._offer(self._merged(self._settled(self.state)))
        # One shape gains about what the degrees alone gain, so it seldom needs fitting.
        nothing = self.evaluator.state(np.full(len(self.evaluator.graph), -1))
        if (
            nothing.cost - self.state.cost < 0.2 * nothing.cost
            or self.evaluator.n_edges < _SHAKEN_EDGES
        ):
            self._offer(self.evaluator.state(np.where(self.evaluator.degrees > 0, 0, -1)))
        self._offer(nothing)

    def _limit(self, most: int) -> None:
        """Start again from the most valuable communities; moves and merges add none."""
        places = np.argsort(np.argsort(-regroup.worth(self.evaluator, self.state), kind="stable"))
        self.state = self._rehoused(self.state, places < most)
        self.history = [self.state.cost]
        self._offer(self._merged(self.state))

    def _rehoused(self, before: State, kept: Array) -> State:
        """Keep some communities, and let the members of the others look for new homes."""
        state = self.evaluator.state(regroup.keeping(before, kept))
        freed = (state.membership < 0) & (before.membership >= 0)
        homes = best_homes(self.evaluator.graph, state, before.spread == math.inf, freed.sum())
        # The others stay put at first: moving all costs more than a small community does.
        return self._settled(self._after(state, np.where(freed, homes, state.membership)))

    def _merged(self, state: State) -> State:
        for _ in range(_MOST_CYCLES):
            after = self._after(state, regroup.merge(self.evaluator, state))
            gain = state.cost - after.cost
            state = after if gain > 0 else state
            if gain <= _LEAST_GAIN / 10 * state.cost:
                break
        return state

    def _settled(self, best: State) -> State:
        """Move nodes round after round, and return the best clustering met."""
        # Tails cut off by Leiden look like hubs of the background, so plain shapes go first.
        if best.spread > _UNEVEN:
            best = self._moved(best, plain_tails=True)
        return best if _is_plain(best) else self._moved(best, plain_tails=False)

    def _moved(self, best: State, plain_tails: bool) -> State:
        state, misses = best, 0
        while misses < 2:
            homes = best_homes(self.evaluator.graph, state, plain_tails)
            moving = self.rng.random(len(homes)) < _MOVING_SHARE
            state = self._after(state, np.where(moving, homes, state.membership))
            misses = 0 if state.cost < best.cost * (1 - _LEAST_GAIN) else misses + 1
            best = state if state.cost < best.cost else best
        return best


def _is_plain(state: State) -> bool:
    """Whether the background is uniform, and the tails hardly denser than it.

    Fitting the tails' own densities would then only reward nodes for their stray edges.
    """
    fits = state.fits
    edges = (fits.ranked.edge_counts - fits.fitted.area_edges).sum()
    pairs = (fits.pairs - fits.fitted.area_pairs).sum()
    return state.spread == math.inf and edges < 2 * state.rest_density * pairs
