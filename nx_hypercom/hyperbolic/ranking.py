"""Each community's subgraph with its members in rank order."""

from dataclasses import dataclass

import numpy as np

from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, group_by
from nx_hypercom.graph.subgraphs import Subgraphs, inside_bounds, map_subgraphs
from nx_hypercom.runtime.arrays import (
    Array,
    Ids,
    Ints,
    as_ids,
    offsets_of,
    owners_of,
    pair_keys,
    take_runs,
)
from nx_hypercom.runtime.frozen import read_only
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.jit import jit


@dataclass(frozen=True, eq=False)
class RankedCover:
    """Rank i of community c is the slot ``s = offsets[c] + i`` and the node ``nodes[s]``.

    Its neighbours of later rank are ``partners[rows[s]:rows[s + 1]]``, as ascending ranks.
    """

    offsets: Ints
    nodes: Ids
    rows: Ints
    partners: Ids

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def edge_counts(self) -> Ints:
        return np.diff(self.rows[self.offsets])

    def degrees(self) -> Ints:
        """Each slot's degree inside its community."""
        firsts = np.repeat(self.offsets[:-1], self.edge_counts)
        return np.diff(self.rows) + np.bincount(firsts + self.partners, minlength=len(self.nodes))

    def slots_by_node(self, precedence: Ints, n_nodes: int) -> tuple[Ints, Array]:
        """For each node its run of slots, first claim first."""
        slots = take_runs(self.offsets, precedence)[1]
        return group_by(self.nodes[slots], n_nodes, slots)

    def take(self, communities: Array) -> "RankedCover":
        """A copy with just these communities."""
        offsets, slots = take_runs(self.offsets, communities)
        rows, entries = take_runs(self.rows, slots)
        return RankedCover(offsets, self.nodes[slots], rows, self.partners[entries])

    def part(self, run: range) -> "RankedCover":
        """Consecutive communities, sharing memory with this cover."""
        offsets = self.offsets[run.start : run.stop + 1]
        rows = self.rows[offsets[0] : offsets[-1] + 1]
        nodes, partners = self.nodes[offsets[0] : offsets[-1]], self.partners[rows[0] : rows[-1]]
        return RankedCover(offsets - offsets[0], nodes, rows - rows[0], partners)

    def node_edges(self) -> tuple[Ids, Ids]:
        """The two nodes of each edge inside each community."""
        firsts = np.repeat(self.offsets[:-1], self.edge_counts)
        return self.nodes[owners_of(self.rows)], self.nodes[firsts + self.partners]

    def first_claims(self) -> Ints:
        """One entry of `node_edges` for each edge: that of the first community with it."""
        u, v = self.node_edges()
        return np.unique(pair_keys(np.minimum(u, v), np.maximum(u, v)), return_index=True)[1]

    def edges(self, community: int) -> tuple[Ids, Ids]:
        """The two ranks of each edge inside one community, the earlier first."""
        own = self.part(range(community, community + 1))
        return owners_of(own.rows), own.partners


def rank_cover(graph: CSRGraph, cover: Cover, n_jobs: int | None = 1) -> RankedCover:
    """Order members by inside degree, then by their neighbours' sum of it, then by node order.

    `graph` is simple.
    """
    # Each batch writes where its edges would begin if none left a community, and the gaps are
    # closed later. Memory that is never written costs nothing, and no edge is held twice.
    starts = offsets_of((inside_bounds(graph, cover) + 1) // 2)
    nodes, rows = np.empty_like(cover.members), np.zeros(len(cover.members) + 1, np.int64)
    partners = np.empty(starts[-1], np.int32)

    def rank(batch: Subgraphs, _: Stop) -> tuple[int, int]:
        part, slot = rank_subgraphs(*batch[1:]), cover.offsets[batch.first]
        nodes[slot:][: len(part.nodes)] = part.nodes
        rows[slot + 1 :][: len(part.nodes)] = np.diff(part.rows)
        partners[starts[batch.first] :][: len(part.partners)] = part.partners
        return int(starts[batch.first]), len(part.partners)

    filled = 0
    for start, count in map_subgraphs(rank, graph, cover, n_jobs):
        partners[filled : filled + count] = partners[start : start + count]
        filled += count
    partners.resize(filled, refcheck=False)
    return RankedCover(cover.offsets, nodes, np.cumsum(rows, out=rows), partners)


def rank_subgraphs(cover: Cover, indptr: Ints, neighbours: Ids) -> RankedCover:
    """Rank subgraphs that are given as one graph on the cover's slots."""
    indptr, neighbours = read_only(indptr), read_only(neighbours)  # one kernel for both kinds
    degrees = np.diff(indptr)
    top = int(degrees.max(initial=0))
    first_key = cover.owners().astype(np.int64) * (top + 1) - degrees
    neighbour_degrees = np.empty_like(degrees)
    _neighbour_sums(indptr, neighbours, degrees, neighbour_degrees)
    order = as_ids(np.lexsort((-neighbour_degrees, first_key)))
    place = np.empty_like(order)
    place[order] = np.arange(len(order), dtype=np.int32)
    rows = np.zeros(len(order) + 1, np.int64)
    partners = np.empty(len(neighbours) // 2, np.int32)
    _upper_rows(indptr, neighbours, cover.offsets, order, place, rows, partners)
    return RankedCover(cover.offsets, cover.members[order], rows, partners)


@jit
def _neighbour_sums(indptr: Ints, neighbours: Ids, degrees: Ints, sums: Ints) -> None:
    for slot in range(len(sums)):
        total = 0
        for other in neighbours[indptr[slot] : indptr[slot + 1]]:
            total += degrees[np.uint32(other)]
        sums[slot] = total


@jit
def _upper_rows(
    indptr: Ints, neighbours: Ids, offsets: Ints, order: Ids, place: Ids, rows: Ints, partners: Ids
) -> None:
    # rows[s + 1] starts as the beginning of row s and has reached its end when it is full.
    total = 0
    for slot in range(len(order)):
        rows[slot + 1] = total
        for other in neighbours[indptr[order[slot]] : indptr[order[slot] + 1]]:
            total += place[np.uint32(other)] > slot
    for community in range(len(offsets) - 1):
        first = offsets[community]
        for slot in range(first, offsets[community + 1]):
            for other in neighbours[indptr[order[slot]] : indptr[order[slot] + 1]]:
                row = np.uint32(place[np.uint32(other)] + 1)
                if row <= slot:
                    partners[rows[row]] = slot - first
                    rows[row] += 1
