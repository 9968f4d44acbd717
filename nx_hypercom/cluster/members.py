"""The communities of each block's nodes, and what follows from them for the block's edges.

The membership is sent to the blocks. One that is too large for a worker goes there in pieces.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.cluster.blocks import Block, BlockGraph, cut_evenly
from nx_hypercom.cluster.numbering import Numbering, number_ids
from nx_hypercom.cluster.running import Cluster, Held, exchange, fetch, task
from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids, offsets_of, owners_of
from nx_hypercom.containers.bisect import first_at_least
from nx_hypercom.containers.pairs import pair_ends, pair_keys, sorted_unique
from nx_hypercom.fit.participation import score_participation
from nx_hypercom.runtime.jit import jit

_SHARE_OF_A_PIECE = 0.25  # of a worker's free memory


@dataclass(frozen=True, eq=False)
class Members:
    """The sorted communities of some consecutive nodes."""

    first: int
    offsets: Ints
    communities: Ids

    def __sizeof__(self) -> int:
        return self.offsets.nbytes + self.communities.nbytes

    def list_nodes(self) -> Ids:
        return owners_of(self.offsets) + np.int32(self.first)


class Membership(NamedTuple):
    parts: list[Held]  # the `Members` of each block
    labels: Numbering


class InternalEdges(NamedTuple):
    """An edge has a row for each community that holds both its ends."""

    communities: Ids
    sources: Ids
    targets: Ids
    weights: Floats


def gather_members(
    cluster: Cluster, nodes: Sequence[Held], communities: Sequence[Held], graph: BlockGraph
) -> Membership:
    """From the numbers of the rows' nodes, and their `Encoded` communities."""
    labels, numbers = number_ids(cluster, communities, "the communities")
    sent = [task(_split_members, *pair, graph.bounds) for pair in zip(nodes, numbers, strict=True)]
    received = zip(exchange(sent, len(graph.blocks)), graph.ranges, strict=True)
    parts = [task(_make_members, keys, *own) for keys, own in received]
    return Membership(cluster.persist("shuffling the membership", parts), labels)


def _split_members(nodes: Ids, communities: Ids, bounds: Ints) -> list[Ints]:
    keys = np.sort(pair_keys(nodes, communities)[communities >= 0])
    return np.split(keys, np.searchsorted(keys, bounds[1:-1] << 32))


def _make_members(received: list[Ints], first: int, end: int) -> Members:
    nodes, communities = pair_ends(sorted_unique(np.concatenate(received)))
    return Members(first, np.searchsorted(nodes, np.arange(first, end + 1)), as_ids(communities))


def join_in_pieces(cluster: Cluster, parts: list[Held], join: Callable[..., Any]) -> list[Held]:
    """Join the parts of consecutive blocks, into as few pieces as a worker's memory allows."""
    sizes = np.array(fetch(*(task(sys.getsizeof, part) for part in parts)))
    bounds = cut_evenly(sizes, _SHARE_OF_A_PIECE * cluster.free_memory)
    pieces = [task(join, parts[start:end]) for start, end in pairwise(bounds)]
    return cluster.persist("sending the membership", pieces)


def join_members(parts: list[Members]) -> Members:
    offsets = offsets_of(np.concatenate([np.diff(part.offsets) for part in parts]))
    return Members(parts[0].first, offsets, np.concatenate([part.communities for part in parts]))


def find_internal_edges(block: Block, own: Members, others: Members) -> InternalEdges:
    """Those from the block's nodes to the nodes of `others`. An undirected edge runs upwards."""
    sources, targets = block.list_sources(), block.indices
    is_listed = sources < targets if block.is_sent is None else block.is_sent
    places = targets - np.int32(others.first)
    entries = np.flatnonzero(is_listed & (places >= 0) & (places < len(others.offsets) - 1))
    ends = sources[entries] - np.int32(own.first), places[entries]
    lists = own.offsets, own.communities, others.offsets, others.communities
    # There is room for one community for each edge, and a second pass if that was too little.
    found = np.empty((2, len(entries)), np.int32)
    if (count := _intersect(*ends, *lists, found)) > len(entries):
        _intersect(*ends, *lists, found := np.empty((2, count), np.int32))
    entries = entries[found[0, :count]]
    weights = np.zeros(0) if block.weights is None else block.weights[entries]
    return InternalEdges(found[1, :count], sources[entries], targets[entries], weights)


@jit
def _intersect(
    sources: Ids,
    targets: Ids,
    offsets: Ints,
    communities: Ids,
    other_offsets: Ints,
    other_communities: Ids,
    found: Array,
) -> int:
    """Count the common communities of the edges' ends, and list them while `found` has room.

    Each list skips ahead by binary search, so a hub in many communities costs little.
    """
    count = 0
    for edge in range(len(sources)):
        at, end = offsets[sources[edge]], offsets[sources[edge] + 1]
        other, other_end = other_offsets[targets[edge]], other_offsets[targets[edge] + 1]
        while at < end and other < other_end:
            if communities[at] < other_communities[other]:
                at = first_at_least(communities, at + 1, end, other_communities[other])
            elif communities[at] > other_communities[other]:
                other = first_at_least(other_communities, other + 1, other_end, communities[at])
            else:
                if count < found.shape[1]:
                    found[0, count], found[1, count] = edge, communities[at]
                count, at, other = count + 1, at + 1, other + 1
    return count


def look_up_homes(block: Block, homes: Members, found: Ids | None) -> Ids:
    """Add the homes of those neighbours that this piece has; a node has one home, or -1."""
    # A neighbour outside the piece is clipped to one of the two added ends.
    padded = np.pad(homes.communities, 1, constant_values=-1)
    own = padded.take(block.indices - np.int32(homes.first - 1), mode="clip")
    return own if found is None else np.maximum(own, found)


def measure_block_participation(block: Block, homes: Ids) -> Floats:
    """`homes` has the community of each entry's neighbour. One without is a community itself."""
    groups = homes.copy()
    if len(alone := np.flatnonzero(homes < 0)):
        neighbours = block.indices[alone]
        is_new = np.r_[True, neighbours[1:] != neighbours[:-1]]
        groups[alone] = homes.max() + np.cumsum(is_new)
    weights = np.zeros(0) if block.weights is None else block.weights
    entries = np.arange(len(groups), dtype=np.int32)
    return score_participation(block.indptr, entries, weights, groups)
