"""Partitions under the shape-based description length."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, take_runs
from nx_hypercom.containers.pairs import count_pairs
from nx_hypercom.detect.search.criterion import Criterion, Partition
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.description import subgraph_codes
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.fit.shapes import apply_ranking, best_shapes
from nx_hypercom.graph.cover import Cover
from nx_hypercom.models.codes.background import Background, cheapest_background
from nx_hypercom.models.codes.counts import region_cost
from nx_hypercom.models.codes.membership import size_costs
from nx_hypercom.models.description import disjoint_membership_length, shape_based_length
from nx_hypercom.models.network import Network
from nx_hypercom.models.ranked import RankedCover


class Fitted(NamedTuple):
    """Communities fitted on their own subgraphs."""

    ranked: RankedCover
    shapes: ShapeFits
    costs: Floats  # of their edges
    internal: Ints  # by slot, the degree inside


@dataclass(frozen=True)
class FittedPartition(Partition):
    fitted: Fitted
    background: Background

    @property
    def leaves_noise(self) -> bool:
        return self.background.is_uniform


class ShapeLength(Criterion[FittedPartition]):
    def __init__(self, network: Network, n_jobs: int | None, method: Method) -> None:
        super().__init__(network, n_jobs)
        self.method = method
        self.n_pairs = count_pairs(len(self.graph))
        self._node_keys = np.random.default_rng(0).bit_generator.random_raw(len(self.graph))
        self._known: dict[int, Ints] = {}

    def fit(self, cover: Cover) -> Fitted:
        """Fit communities that are not empty, searching only for those not met lately."""
        ranked = apply_ranking(rank_cover(self.graph, cover, self.n_jobs), self.method, self.n_jobs)
        keys = np.add.reduceat(self._node_keys[cover.members], cover.offsets[:-1])
        if len(self._known) > 1000 + len(self.graph):
            self._known.clear()
        listed = keys.tolist()
        new = np.flatnonzero([key not in self._known for key in listed])
        found = best_shapes(ranked.take(new), self.method.family, self.n_jobs)
        self._known.update(zip(keys[new].tolist(), np.vstack(found).T, strict=True))
        rows = (
            np.array([self._known[key] for key in listed], np.int64)
            .reshape(-1, len(found.shapes) + 3)
            .T.copy()
        )
        shapes, internal = ShapeFits(rows[:-3], *rows[-3:]), ranked.degrees()
        return Fitted(ranked, shapes, subgraph_codes(ranked, shapes, internal).costs, internal)

    def _evaluate(self, membership: Ids) -> FittedPartition:
        fitted = self.fit(Cover.from_membership(membership))
        ranked, external = fitted.ranked, self.degrees.copy()
        external[ranked.nodes] -= fitted.internal
        background = cheapest_background(external, self.n_pairs - int(ranked.pair_counts.sum()))
        members = disjoint_membership_length(len(self.graph), ranked.sizes)
        length = shape_based_length(members, fitted.costs, background)
        return FittedPartition(
            membership, ranked.sizes, ranked.edge_counts, *length, fitted, background
        )

    def _weights_taken(self, background: Background, fitted: Fitted) -> Floats:
        """What each community takes from its members' weights in the background."""
        degrees = self.degrees[fitted.ranked.nodes]
        lost = background.log_weights(degrees) - background.log_weights(degrees - fitted.internal)
        return np.add.reduceat(lost, fitted.ranked.offsets[:-1])

    def _gains(self, background: Background, fitted: Fitted) -> Floats:
        edges, pairs = fitted.ranked.edge_counts, fitted.ranked.pair_counts
        own = fitted.costs + size_costs(fitted.ranked.sizes)
        return background.marginal_cost(edges, pairs, self._weights_taken(background, fitted)) - own

    def gains(self, partition: FittedPartition, groups: FittedPartition) -> Floats:
        return self._gains(partition.background, groups.fitted)

    def union_gains(
        self, partition: FittedPartition, first: Ints, second: Ints, links: Array
    ) -> Floats:
        ranked = partition.fitted.ranked
        offsets, slots = take_runs(ranked.offsets, np.column_stack([first, second]).ravel())
        unions = np.repeat(np.arange(len(first)), np.diff(offsets[::2]))
        joined = self.fit(Cover.from_pairs(unions, ranked.nodes[slots], len(first)))
        return self._gains(partition.background, joined)

    @cached_property
    def _bare(self) -> Background:
        return cheapest_background(self.degrees, self.n_pairs)

    def background_gains(self, partition: FittedPartition) -> Floats:
        # The first entry of each array stands for no community.
        edges = self.n_edges - np.append(0, partition.edges)
        pairs = self.n_pairs - np.append(0, partition.fitted.ranked.pair_counts)
        costs = region_cost(edges, pairs)
        for kind in (partition.background, self._bare):
            taken = np.append(0, self._weights_taken(kind, partition.fitted))
            left = kind.log_weights(self.degrees).sum() - taken
            costs = np.minimum(costs, kind.cost_of(edges, pairs, left))
        return costs[0] - costs[1:]
