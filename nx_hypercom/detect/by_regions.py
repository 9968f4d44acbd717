"""Partitions under the code that tells each community as a block, a shape or an urn."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.coding.background import Background, cheapest_background
from nx_hypercom.coding.counts import region_cost
from nx_hypercom.coding.membership import partition_cost, size_costs
from nx_hypercom.detect.joining import (
    areas_against,
    best_of_rows,
    expected_noise,
    joining_savings,
    unlinked_weights,
)
from nx_hypercom.detect.partition import LEAST_GAIN, Code, Gather, Partition
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.hyperbolic.description import subgraph_codes
from nx_hypercom.hyperbolic.geometry import HYPERBOLIC
from nx_hypercom.hyperbolic.ranking import RankedCover, rank_cover
from nx_hypercom.hyperbolic.search import ShapeFits, best_shapes
from nx_hypercom.runtime.arrays import Array, Floats, Ids, Ints, take_runs

_PATIENCE = 2  # rounds of moves without a notable gain
_RULED_BY_HUBS = 0.25  # a background of this concentration or less is nothing like noise
_NOISY = 0.25  # with a smaller share of the edges in the background, the first search is right


class Fitted(NamedTuple):
    """Communities fitted on their own subgraphs."""

    ranked: RankedCover
    shapes: ShapeFits
    own_costs: Floats
    inward: Ints  # by slot, the degree inside


@dataclass(frozen=True)
class FittedPartition(Partition):
    fitted: Fitted
    background: Background

    @property
    def leaves_noise(self) -> bool:
        return self.background.is_uniform


class ByRegions(Code[FittedPartition]):
    """Suits dense graphs, and cores and tails in noise."""

    chance_size = 20

    def __init__(self, graph: CSRGraph, n_jobs: int | None) -> None:
        super().__init__(graph, n_jobs)
        self.n_pairs = math.comb(len(graph), 2)
        self._node_keys = np.random.default_rng(0).bit_generator.random_raw(len(graph))
        self._known: dict[int, Ints] = {}

    def fit(self, cover: Cover) -> Fitted:
        """Fit communities that are not empty, searching only for those not met lately."""
        ranked = rank_cover(self.graph, cover, self.n_jobs)
        keys = np.add.reduceat(self._node_keys[cover.members], cover.offsets[:-1])
        if len(self._known) > 1000 + len(self.graph):
            self._known.clear()
        listed = keys.tolist()
        new = np.flatnonzero([key not in self._known for key in listed])
        found = best_shapes(ranked.take(new), HYPERBOLIC, self.n_jobs)
        self._known.update(zip(keys[new].tolist(), np.column_stack(found), strict=True))
        rows = np.array([self._known[key] for key in listed], np.int64).reshape(-1, 4)
        shapes, inward = ShapeFits(*rows.T.copy()), ranked.degrees()
        codes = subgraph_codes(ranked, shapes, inward)
        return Fitted(ranked, shapes, codes.costs + size_costs(ranked.sizes), inward)

    def _price(self, membership: Ids) -> FittedPartition:
        fitted = self.fit(Cover.from_membership(membership))
        ranked, outward = fitted.ranked, self.degrees.copy()
        outward[ranked.nodes] -= fitted.inward
        background = cheapest_background(outward, self.n_pairs - int(_pairs(ranked.sizes).sum()))
        cost = partition_cost(len(self.graph), len(ranked), len(ranked.nodes)) + background.cost
        cost += fitted.own_costs.sum()
        own = ranked.sizes, ranked.edge_counts, fitted.own_costs
        return FittedPartition(membership, *own, float(cost), fitted, background)

    def _options(self, partition: FittedPartition) -> tuple[sp.coo_array, Floats, float]:
        """What each node saves in neighbouring communities; the weights of others, and of none."""
        ranked, shapes = partition.fitted.ranked, partition.fitted.shapes
        areas = areas_against(ranked, shapes, partition.background.density)
        savings = joining_savings(self.graph, areas)
        if not partition.leaves_noise:
            return savings, np.zeros(len(self.graph)), 0.0
        unlinked = unlinked_weights(areas, savings)
        return savings, unlinked, expected_noise(savings, unlinked)

    def chances(self, partition: FittedPartition) -> sp.coo_array:
        """Each node's probabilities while all others keep their communities and ranks."""
        table, unlinked, noise = self._options(partition)
        top = np.full(len(self.graph), 0.0 if noise else -np.inf)
        np.maximum.at(top, table.row, table.data)
        table.data = np.exp(table.data - top[table.row])
        elsewhere = (noise + unlinked) * np.exp(-top) if noise else 0.0
        table.data /= (np.bincount(table.row, table.data, len(top)) + elsewhere)[table.row]
        return table

    def _homes(self, partition: FittedPartition) -> Ids:
        savings, _, noise = self._options(partition)
        return best_of_rows(savings, math.log(noise) if noise else -math.inf)

    def decided(self, partition: FittedPartition) -> FittedPartition:
        if not (partition.leaves_noise and len(partition)):
            return partition
        return self.price(best_of_rows(self.chances(partition), 0.5))

    def sprouted(self, partition: FittedPartition) -> FittedPartition:
        from scipy.special import pdtrc

        (ranked, shapes, _, inward), graph = partition.fitted, self.graph
        outward = self.degrees.copy()
        outward[ranked.nodes] -= inward
        hubs = np.flatnonzero(pdtrc(outward - 1, outward.mean()) * len(graph) < 1)
        if not (partition.leaves_noise and len(hubs)):
            return partition
        membership, held = partition.membership.copy(), np.zeros(len(graph), bool)
        last_of_core = np.repeat(ranked.offsets[:-1] + shapes.gamma, ranked.sizes)
        held[ranked.nodes] = np.arange(len(ranked.nodes)) <= last_of_core
        for hub in hubs[np.argsort(-outward[hubs], kind="stable")]:
            if (own := membership[hub]) < len(partition):
                near = graph.indices[graph.indptr[hub] : graph.indptr[hub + 1]]
                near = near[~held[near] & ((membership[near] != own) | (own < 0))]
                membership[near] = membership[hub] = len(partition) + hub
                held[near] = True
        return self.price(membership)

    def placed(self, partition: FittedPartition, nodes: Array) -> FittedPartition:
        return self.price(np.where(nodes, self._homes(partition), partition.membership))

    def trimmed(self, partition: FittedPartition) -> FittedPartition:
        # Moves keep the stray members of a dense group, whose fitted shape offers them ranks.
        dense = 2 * partition.edges > _pairs(partition.sizes)
        if not (partition.leaves_noise and dense.any()):
            return partition
        ranked, membership = partition.fitted.ranked, partition.membership.copy()
        half_mean = np.repeat(dense * partition.edges / partition.sizes, partition.sizes)
        membership[ranked.nodes[partition.fitted.inward < half_mean]] = -1
        return self.price(membership)

    def can_move(self, partition: FittedPartition) -> bool:
        """Whether the background is enough like noise for `chances` to hold."""
        return partition.background.concentration > _RULED_BY_HUBS

    def needs_shaking(self, partition: FittedPartition) -> bool:
        return self.can_move(partition) and partition.background.edges > _NOISY * self.n_edges

    def moved(self, partition: FittedPartition) -> FittedPartition:
        if not self.can_move(partition):
            return partition
        best, misses = partition, 0
        while misses < _PATIENCE:
            partition = self.price(self._homes(partition))
            misses = 0 if partition.cost < best.cost * (1 - LEAST_GAIN) else misses + 1
            best = partition if partition.cost < best.cost else best
        return best

    def _taken(self, background: Background, fitted: Fitted) -> Floats:
        """What each community takes from its members' weights in the background."""
        degrees = self.degrees[fitted.ranked.nodes]
        lost = background.log_weights(degrees) - background.log_weights(degrees - fitted.inward)
        return np.add.reduceat(lost, fitted.ranked.offsets[:-1])

    def _savings(self, background: Background, fitted: Fitted) -> Floats:
        edges, pairs = fitted.ranked.edge_counts, _pairs(fitted.ranked.sizes)
        return (
            background.marginal_cost(edges, pairs, self._taken(background, fitted))
            - fitted.own_costs
        )

    def savings(self, partition: FittedPartition, groups: FittedPartition) -> Floats:
        return self._savings(partition.background, groups.fitted)

    def union_savings(
        self, partition: FittedPartition, first: Ints, second: Ints, links: Ints
    ) -> Floats:
        ranked = partition.fitted.ranked
        offsets, slots = take_runs(ranked.offsets, np.column_stack([first, second]).ravel())
        unions = np.repeat(np.arange(len(first)), np.diff(offsets[::2]))
        joined = self.fit(Cover.from_pairs(unions, ranked.nodes[slots], len(first)))
        return self._savings(partition.background, joined)

    @cached_property
    def _bare(self) -> Background:
        return cheapest_background(self.degrees, self.n_pairs)

    def background_costs(self, partition: FittedPartition, gather: Gather) -> Floats:
        edges = self.n_edges - gather(partition.edges)
        pairs = self.n_pairs - gather(_pairs(partition.sizes))
        costs = [region_cost(edges, pairs)]
        for kind in (partition.background, self._bare):
            taken = gather(self._taken(kind, partition.fitted))
            costs.append(kind.cost_of(edges, pairs, kind.log_weights(self.degrees).sum() - taken))
        return np.min(costs, axis=0)


def _pairs(sizes: Ints) -> Ints:
    return sizes * (sizes - 1) // 2
