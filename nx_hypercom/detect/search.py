"""The search for the disjoint communities with the shortest description.

Every step is a proposal, which may pass through worse partitions but stands only if it ends
with a shorter description. Each of the two codes has its turn, and the shorter result wins.
"""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import Generic

import numpy as np

from nx_hypercom.detect import proposals
from nx_hypercom.detect.by_degrees import ByDegrees
from nx_hypercom.detect.by_regions import ByRegions
from nx_hypercom.detect.partition import LEAST_GAIN, Code, Priced
from nx_hypercom.detect.placing import only_noise_left_out
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.runtime.arrays import Array, Ids
from nx_hypercom.runtime.random import Stream, stream

_SHAKE_GAIN = 0.01  # the share of the description that a shake must save to be worth another
_cost = attrgetter("cost")


class PartitionSearch(Generic[Priced]):
    """Shortens a partition under one code; `history` has the cost after each accepted step."""

    def __init__(
        self, code: Code[Priced], start: Priced, random: Stream, advance: Callable[[], object]
    ) -> None:
        self.code, self.random, self.advance = code, random, advance
        self._restart(start)

    def improve(self) -> None:
        """Go through the proposals, each for as long as it gains notably."""
        for proposal in (self._split, self.code.moved, self._merged):
            self._offer(proposal(self.best))
        for shake, least_gain in ((self._shaken, _SHAKE_GAIN), (self._sprouted, LEAST_GAIN)):
            before = math.inf
            while self.best.cost < before * (1 - least_gain) and self.code.needs_shaking(self.best):
                before = self.best.cost
                self._offer(shake(self.best))

    def prune(self) -> None:
        """Take out the communities, and the tails, that are chance.

        This comes last, since a community may be worth nothing until its members are right.
        """
        self._offer(self._without_chance(self.best, math.inf))
        self._offer(self._repeated(self.best, self._dropped))
        trimmed = self.code.trimmed(self.best)
        if trimmed is not self.best:
            self._offer(self._after(self.best, proposals.split(self.code, self.best, trimmed)))
        self._offer(self.code.decided(self.best))
        self._offer(self.code.price(np.full(len(self.code.graph), -1)))

    def limit(self, count: int) -> None:
        """Start again from the most valuable communities; moves and merges add none."""
        if len(self.best) > count:
            places = np.argsort(np.argsort(-proposals.worth(self.code, self.best), kind="stable"))
            self._restart(self._with_hubs(self._reassigned(self.best, places < count)))
            self._offer(self._merged(self.best))

    def place_hubs(self) -> None:
        """Leave only noise out, whatever that costs; what remains may then pay as communities."""
        self._restart(self._with_hubs(self.best))
        if len(self.best) and not self.best.leaves_noise and self.best.membership.min() < 0:
            founded = self._after(self.best, proposals.found(self.code, self.best, self.random))
            self._offer(self._with_hubs(founded))

    def _with_hubs(self, partition: Priced) -> Priced:
        return self._after(partition, only_noise_left_out(self.code.graph, partition))

    def _restart(self, start: Priced) -> None:
        self.best, self.history = start, [start.cost]

    def _offer(self, candidate: Priced) -> None:
        self.advance()
        if candidate.cost < self.best.cost:
            self.best = candidate
            self.history.append(candidate.cost)

    def _after(self, partition: Priced, membership: Array) -> Priced:
        same = np.array_equal(membership, partition.membership)
        return partition if same else self.code.price(membership)

    def _repeated(self, partition: Priced, step: Callable[[Priced], Priced]) -> Priced:
        while True:
            after = step(partition)
            if after.cost >= partition.cost * (1 - LEAST_GAIN):
                return min(partition, after, key=_cost)
            partition = after

    def _pieces(self, partition: Priced, chosen: Array) -> Priced:
        finer = proposals.pieces(self.code, partition.membership, chosen, self.random)
        return self._after(partition, finer)

    def _split(self, partition: Priced) -> Priced:
        """Split communities, and then only the pieces that this gave."""
        fresh = np.ones(len(self.code.graph), bool)

        def once(whole: Priced) -> Priced:
            chosen = np.bincount(whole.membership + 1, fresh, len(whole) + 1)[1:] > 0
            membership = proposals.split(self.code, whole, self._pieces(whole, chosen))
            after = self._after(whole, membership)
            fresh[:] = after.size_by_node() < whole.size_by_node()
            return after

        return self._repeated(partition, once)

    def _merged(self, partition: Priced) -> Priced:
        return self._repeated(
            partition, lambda apart: self._after(apart, proposals.merge(self.code, apart))
        )

    def _dropped(self, partition: Priced) -> Priced:
        after = self._after(partition, proposals.drop(self.code, partition))
        return partition if after is partition else min(after, self.code.moved(after), key=_cost)

    def _shaken(self, partition: Priced) -> Priced:
        return self._settled(self._pieces(partition, np.ones(len(partition), bool)))

    def _sprouted(self, partition: Priced) -> Priced:
        sprouted = self.code.sprouted(partition)
        return partition if sprouted is partition else self._settled(sprouted)

    def _settled(self, partition: Priced) -> Priced:
        """Let nodes settle before new communities are judged: tails follow cores late."""
        settled = self.code.moved(partition)
        merged = self._merged(settled)
        settled = settled if merged is settled else self.code.moved(merged)
        return self._without_chance(settled, self.code.chance_size)

    def _without_chance(self, partition: Priced, largest: float) -> Priced:
        """Reassign the members of the communities, up to a size, that are worth nothing alone."""
        kept = (proposals.worth(self.code, partition) > 0) | (partition.sizes > largest)
        return partition if kept.all() else self._reassigned(partition, kept)

    def _reassigned(self, partition: Priced, kept: Array) -> Priced:
        """Keep some communities, and let the members of the others look for new ones."""
        rest = self.code.price(proposals.keeping(partition, kept))
        return self.code.moved(
            self.code.placed(rest, (rest.membership < 0) & (partition.membership >= 0))
        )


def shortest_partition(
    graph: CSRGraph,
    max_communities: int | None,
    root: int,
    n_jobs: int | None,
    advance: Callable[[], object],
    initial: Cover,
) -> Ids:
    """The best membership that a search from `initial` finds under either code."""
    start, random = initial.first_membership(len(graph)), stream(root, 2)
    degrees = ByDegrees(graph, random, n_jobs)
    regions = ByRegions(graph, n_jobs)
    first = PartitionSearch(degrees, degrees.price(start), random, advance)
    first.improve()
    starts = map(regions.price, (start, first.best.membership))
    second = PartitionSearch(regions, min(starts, key=_cost), random, advance)
    second.improve()
    winner = first if first.best.cost < second.best.cost else second
    winner.prune()
    winner.place_hubs()
    winner.limit(max_communities or len(graph))
    return winner.best.membership
