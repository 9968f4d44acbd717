"""The search for the disjoint communities that cost least under one criterion.

Every step is a proposal, which may pass through worse partitions but stands only if it ends
with a lower cost.
"""

import math
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Generic, Self

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids
from nx_hypercom.detect.search import proposals
from nx_hypercom.detect.search.criterion import LEAST_GAIN, Criterion, Evaluated
from nx_hypercom.detect.search.pieces import cut_into_pieces
from nx_hypercom.detect.search.placing import assign_tied_nodes
from nx_hypercom.detect.search.task import Task

_PERTURBATION_GAIN = 0.01  # after a smaller relative gain, another one only takes time
_cost = attrgetter("cost")


def optimise(
    criterion: Criterion[Evaluated], start: Ids, task: Task
) -> "PartitionSearch[Evaluated]":
    """Follow up the criterion's starts, and give the best search before it is pruned."""
    criterion.estimate_parameters(start)
    starts = criterion.list_starts(start, task)
    searches = [PartitionSearch(criterion, each, task.spawn(at)) for at, each in enumerate(starts)]
    if not searches:
        return PartitionSearch(criterion, criterion.evaluate_none(), task)
    for search in searches:
        search.descend()
    searches = [searches[0], *sorted(searches[1:], key=attrgetter("best.cost"))[:1]]
    for search in searches:
        search.explore()
    return min(searches, key=attrgetter("best.cost"))


class PartitionSearch(Generic[Evaluated]):
    """Improves one partition; `history` has the cost after each accepted step."""

    def __init__(self, criterion: Criterion[Evaluated], start: Evaluated, task: Task):
        self.criterion, self.task, self.random = criterion, task, task.start_stream()
        self.start = start
        self.restart(start)

    def descend(self) -> None:
        """Take the steps that change a partition a little."""
        for proposal in (self._split, self._move, self._merge):
            self._offer(proposal(self.best))

    def explore(self) -> None:
        """Take the steps that break communities up first."""
        for step, gain in ((self._perturb, _PERTURBATION_GAIN), (self._seed_from_hubs, LEAST_GAIN)):
            before = math.inf
            while self.best.cost < before * (1 - gain):
                if not self.criterion.needs_perturbing(self.start, self.best):
                    return
                before = self.best.cost
                self._offer(step(self.best))

    def prune(self) -> Self:
        """Take out the communities and tails that are chance; all, if they fail the test.

        This comes last, since a community may have no gain until its members are right.
        """
        self._offer(self._drop_by_chance(self.best, math.inf))
        trimmed = self.criterion.trim_tails(self.best)
        if trimmed is not self.best:
            self._offer(self._after(self.best, proposals.split(self.criterion, self.best, trimmed)))
        self._offer(self.criterion.evaluate_none())
        if len(self.best) and not self.criterion.beats_chance(self.best, self.task.spawn(0)):
            self.restart(self.criterion.evaluate_none())
        return self

    def finish(self) -> Evaluated:
        """The last step, which may raise the cost."""
        self.place_hubs()
        return self.best

    def limit(self, count: int) -> None:
        """Start again from the most valuable communities; moves and merges add none."""
        if len(self.best) > count:
            gains = proposals.gains_alone(self.criterion, self.best)
            places = np.argsort(np.argsort(-gains, kind="stable"))
            self.restart(self._assign_hubs(self._reassign(self.best, places < count)))
            self._offer(self._merge(self.best))

    def place_hubs(self) -> None:
        """Leave only noise out, whatever that costs. The remaining groups may then gain."""
        placed, count = self._assign_hubs(self.best), 0
        while len(placed) > count and not placed.leaves_noise and placed.membership.min() < 0:
            count, created = len(placed), proposals.create(self.criterion, placed, self.random)
            placed = self._assign_hubs(self._after(placed, created))
        self.restart(placed)

    def _assign_hubs(self, partition: Evaluated) -> Evaluated:
        return self._after(partition, assign_tied_nodes(self.criterion.weighted, partition))

    def restart(self, start: Evaluated) -> None:
        self.best, self.history = start, [start.cost]

    def _offer(self, candidate: Evaluated) -> None:
        self.task.advance()
        if candidate.cost < self.best.cost:
            self.best = candidate
            self.history.append(candidate.cost)

    def _after(self, partition: Evaluated, membership: Array) -> Evaluated:
        same = np.array_equal(membership, partition.membership)
        return partition if same else self.criterion.evaluate(membership)

    def _repeat(self, partition: Evaluated, step: Callable[[Evaluated], Evaluated]) -> Evaluated:
        while True:
            after = step(partition)
            if after.cost >= partition.cost * (1 - LEAST_GAIN):
                return min(partition, after, key=_cost)
            partition = after

    def _move(self, partition: Evaluated) -> Evaluated:
        return self.criterion.move_nodes(partition, self.random)

    def _pieces(self, partition: Evaluated, chosen: Array) -> Evaluated:
        finer = cut_into_pieces(self.criterion, partition.membership, chosen, self.random)
        return self._after(partition, finer)

    def _split(self, partition: Evaluated) -> Evaluated:
        """Split communities, and then only the pieces that this gave."""
        fresh = np.ones(len(self.criterion.graph), bool)

        def once(whole: Evaluated) -> Evaluated:
            chosen = np.bincount(whole.membership + 1, fresh, len(whole) + 1)[1:] > 0
            membership = proposals.split(self.criterion, whole, self._pieces(whole, chosen))
            after = self._after(whole, membership)
            fresh[:] = after.size_by_node() < whole.size_by_node()
            return after

        return self._repeat(partition, once)

    def _merge(self, partition: Evaluated) -> Evaluated:
        merge = partial(proposals.merge, self.criterion)
        return self._repeat(partition, lambda apart: self._after(apart, merge(apart)))

    def _perturb(self, partition: Evaluated) -> Evaluated:
        return self._converge(self._pieces(partition, np.ones(len(partition), bool)))

    def _seed_from_hubs(self, partition: Evaluated) -> Evaluated:
        seeded = self.criterion.seed_from_hubs(partition)
        return partition if seeded is partition else self._converge(seeded)

    def _converge(self, partition: Evaluated) -> Evaluated:
        """Let the moves converge before new communities are judged: tails follow cores late."""
        converged = self._move(partition)
        merged = self._merge(converged)
        converged = converged if merged is converged else self._move(merged)
        return self._drop_by_chance(converged, self.criterion.chance_size)

    def _drop_by_chance(self, partition: Evaluated, largest: float) -> Evaluated:
        """Reassign the members of the communities, up to a size, that have no gain alone."""
        kept = (proposals.gains_alone(self.criterion, partition) > 0) | (partition.sizes > largest)
        return partition if kept.all() else self._reassign(partition, kept)

    def _reassign(self, partition: Evaluated, kept: Array) -> Evaluated:
        """Keep some communities, and let the members of the others look for new ones."""
        return self._move(self.criterion.evaluate(proposals.keep_only(partition, kept)))
