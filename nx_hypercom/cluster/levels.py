"""Louvain's two steps on a graph in blocks: moving the nodes, and aggregating them.

As on threads, the nodes of a batch choose their communities at once, and one task then makes the
moves that still gain. The workers exchange the labels and the communities' totals, but no edges.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nx_hypercom.algorithms.modularity.batches import choose_moves, make_moves
from nx_hypercom.algorithms.modularity.level import Level, Nodes, renumber, sum_masses
from nx_hypercom.cluster.blocks import (
    Block,
    BlockGraph,
    Entries,
    choose_bounds,
    count_in_bins,
    gather_blocks,
)
from nx_hypercom.cluster.running import Cluster, Held, add_up, fetch, task
from nx_hypercom.containers.arrays import Array, Floats, Ints, offsets_of
from nx_hypercom.containers.pairs import pair_keys
from nx_hypercom.utils.seeds import generator

BATCHES = 4  # in a round; with fewer, more neighbours spoil each other's choices
MOST_ROUNDS = 30  # two neighbours in one batch could trade places for ever
CONVERGED = 1e-3  # the gain in modularity below which another round does not pay


class BlockLevel(NamedTuple):
    graph: BlockGraph
    masses: Held
    total: float  # the weight of all edges of the first level


@dataclass(frozen=True, eq=False)
class Labels:
    """Each node's community, and the sums of each community."""

    community: Nodes
    totals: Array
    sizes: Ints
    gain: float = 0.0  # of this round's moves

    def __sizeof__(self) -> int:
        return self.community.nbytes + self.totals.nbytes + self.sizes.nbytes


def move_nodes(
    cluster: Cluster, level: BlockLevel, start: Held, seed: tuple[int, ...], label: str
) -> Held:
    """The membership, numbered from 0, after rounds of moves from `start`."""
    blocks, masses = level.graph.blocks, level.masses
    (labels,) = cluster.persist(label, [task(_sum_labels, start, masses)])
    for number in range(MOST_ROUNDS):
        for batch in range(BATCHES):
            turn = (*seed, number), batch
            choices = [task(_choose, block, masses, labels, *turn) for block in blocks]
            labels = task(_commit, labels, masses, choices)
        results = [task(_sum_labels, labels.community, masses), labels.gain]
        labels, gain = cluster.persist(f"{label}, round {number + 1}", results)
        if fetch(gain)[0] <= CONVERGED * level.total:
            break
    return cluster.persist(label, [labels.community])[0]


def _sum_labels(community: Nodes, masses: Array) -> Labels:
    """Without the gaps between the labels, so that fewer totals travel."""
    count = renumber(community := community.copy(), len(community))
    return Labels(community, sum_masses(masses, community, count), np.bincount(community))


def _choose(
    block: Block, masses: Array, labels: Labels, seed: tuple[int, ...], batch: int
) -> tuple[Nodes, Nodes, Floats]:
    """Those of the batch's nodes that want to move, with their choices."""
    turns = generator(*seed, block.first).integers(BATCHES, size=block.size, dtype=np.uint8)
    nodes = (np.flatnonzero(turns == batch) + block.first).astype(np.uint32)
    weights = np.zeros(0) if block.weights is None else block.weights
    level = Level(block.indptr, block.indices.view(np.uint32), weights, masses)
    targets, links = choose_moves(level, labels.community, labels.totals, nodes, block.first)
    wants = targets != labels.community[nodes]
    return nodes[wants], targets[wants], links[wants]


def _commit(labels: Labels, masses: Array, choices: list[tuple[Nodes, Nodes, Floats]]) -> Labels:
    # Copies, since Dask may run a task again from the same labels.
    changed = labels.community.copy(), labels.totals.copy(), labels.sizes.copy()
    gain = make_moves(masses, *changed, *map(np.concatenate, zip(*choices, strict=True)))
    return Labels(*changed, labels.gain + gain)


def aggregate_level(cluster: Cluster, level: BlockLevel, community: Held, count: int) -> BlockLevel:
    """The level whose nodes are the communities."""
    blocks = level.graph.blocks
    (counts,) = fetch(add_up([task(_count_outward, block, community, count) for block in blocks]))
    entries = [task(_list_outward, block, community) for block in blocks]
    graph = gather_blocks(cluster, "aggregating", entries, choose_bounds(counts, count), False)
    (masses,) = cluster.persist("aggregating", [task(sum_masses, level.masses, community, count)])
    return BlockLevel(graph, masses, level.total)


def _find_outward(block: Block, community: Nodes) -> tuple[Nodes, Nodes, Array]:
    own = np.repeat(community[block.first : block.first + block.size], np.diff(block.indptr))
    others = community[block.indices]
    return own, others, own != others


def _count_outward(block: Block, community: Nodes, count: int) -> Array:
    own, _, is_outward = _find_outward(block, community)
    return count_in_bins(own[is_outward].view(np.int32), count)


def _list_outward(block: Block, community: Nodes) -> Entries:
    own, others, is_outward = _find_outward(block, community)
    keys = pair_keys(own[is_outward], others[is_outward])
    return Entries(keys, np.ones(len(keys)) if block.weights is None else block.weights[is_outward])


def join_blocks(blocks: list[Block], masses: Array) -> Level:
    """The whole level, for one worker."""
    indptr = offsets_of(np.concatenate([np.diff(block.indptr) for block in blocks]))
    indices = np.concatenate([block.indices for block in blocks]).view(np.uint32)
    weights = [np.ones(len(b.indices)) if b.weights is None else b.weights for b in blocks]
    return Level(indptr, indices, np.concatenate(weights), masses)
