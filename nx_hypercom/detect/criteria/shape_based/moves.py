"""Moves under the shape-based description length: each node is scored at every rank."""

import math
from operator import attrgetter

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Floats
from nx_hypercom.containers.random import Stream, random_bits
from nx_hypercom.detect.criteria.shape_based.joining import (
    areas_against,
    best_of_rows,
    expected_noise,
    joining_gains,
    unlinked_weights,
)
from nx_hypercom.detect.criteria.shape_based.length import FittedPartition, ShapeLength
from nx_hypercom.detect.search.criterion import LEAST_GAIN
from nx_hypercom.utils.seeds import generator

_RULED_BY_HUBS = 0.25  # a background of this concentration or less is nothing like noise
_cost = attrgetter("cost")


class ShapeMoves(ShapeLength):
    chance_size = 20

    def _options(self, partition: FittedPartition) -> tuple[sp.coo_array, Floats, float]:
        """Each node's gains in neighbouring communities; the weights of others, and of none."""
        ranked, shapes = partition.fitted.ranked, partition.fitted.shapes
        edges, pairs = partition.background.edges, partition.background.pairs
        if pairs < (remainders := int((ranked.pair_counts - shapes.area_pairs).sum())):
            # One large community leaves too little background to show the density of noise.
            edges, pairs = (
                edges + (ranked.edge_counts - shapes.area_edges).sum(),
                pairs + remainders,
            )
        areas = areas_against(ranked, shapes, (edges + 0.5) / (pairs + 1))
        gains = joining_gains(self.graph, areas)
        if not partition.leaves_noise:
            return gains, np.zeros(len(self.graph)), 0.0
        unlinked = unlinked_weights(areas, gains)
        return gains, unlinked, expected_noise(gains, unlinked)

    def weigh_options(self, partition: FittedPartition) -> sp.coo_array:
        """Each node's probabilities while all others keep their communities and ranks."""
        table, unlinked, noise = self._options(partition)
        top = np.full(len(self.graph), 0.0 if noise else -np.inf)
        np.maximum.at(top, table.row, table.data)
        table.data = np.exp(table.data - top[table.row])
        elsewhere = (noise + unlinked) * np.exp(-top) if noise else 0.0
        table.data /= (np.bincount(table.row, table.data, len(top)) + elsewhere)[table.row]
        return table

    def seed_from_hubs(self, partition: FittedPartition) -> FittedPartition:
        from scipy.special import pdtrc

        (ranked, shapes, _, internal), graph = partition.fitted, self.graph
        external = self.degrees.copy()
        external[ranked.nodes] -= internal
        hubs = np.flatnonzero(pdtrc(external - 1, external.mean()) * len(graph) < 1)
        if not (partition.leaves_noise and len(hubs)):
            return partition
        membership, held = partition.membership.copy(), np.zeros(len(graph), bool)
        last_of_core = np.repeat(ranked.offsets[:-1] + shapes.gamma, ranked.sizes)
        held[ranked.nodes] = np.arange(len(ranked.nodes)) <= last_of_core
        for hub in hubs[np.argsort(-external[hubs], kind="stable")]:
            if (own := membership[hub]) < len(partition):
                near = graph.indices[graph.indptr[hub] : graph.indptr[hub + 1]]
                near = near[~held[near] & ((membership[near] != own) | (own < 0))]
                membership[near] = membership[hub] = len(partition) + hub
                held[near] = True
        return self.evaluate(membership)

    def trim_tails(self, partition: FittedPartition) -> FittedPartition:
        # Moves keep the stray members of a dense group, whose fitted shape offers them ranks.
        dense = 2 * partition.edges > partition.fitted.ranked.pair_counts
        if not (partition.leaves_noise and dense.any()):
            return partition
        ranked, membership = partition.fitted.ranked, partition.membership.copy()
        half_mean = np.repeat(dense * partition.edges / partition.sizes, partition.sizes)
        membership[ranked.nodes[partition.fitted.internal < half_mean]] = -1
        return self.evaluate(membership)

    def can_move(self, partition: FittedPartition) -> bool:
        """Whether the background is enough like noise for the moves to hold."""
        return partition.background.concentration > _RULED_BY_HUBS

    def needs_perturbing(self, start: FittedPartition, best: FittedPartition) -> bool:
        return self.can_move(best) and self.is_noisy(best)

    def move_nodes(self, partition: FittedPartition, random: Stream) -> FittedPartition:
        """Move all nodes at once, round after round, for as long as that gains notably.

        Nodes that move together can undo each other's gains, so a round that fails is tried again
        with a random half of them.
        """
        rng, before = generator(int(random_bits(random))), math.inf
        while partition.cost < before * (1 - LEAST_GAIN) and self.can_move(partition):
            (gains, _, noise), before = self._options(partition), partition.cost
            homes = best_of_rows(gains, math.log(noise) if noise else -math.inf)
            moved = self.evaluate(homes)
            if moved.cost >= before * (1 - LEAST_GAIN):
                half = np.where(rng.random(len(homes)) < 0.5, homes, partition.membership)
                moved = min(moved, self.evaluate(half), key=_cost)
            partition = min(partition, moved, key=_cost)
        return partition
