"""Each community's subgraph with its members in rank order."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, group_by
from nx_hypercom.runtime.arrays import Array, Ids, Ints, as_ids, owners_of, take_runs
from nx_hypercom.runtime.bisect import first_at_least
from nx_hypercom.runtime.frozen import read_only
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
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

    def edges(self, community: int) -> tuple[Ids, Ids]:
        """The two ranks of each edge inside one community, the earlier first."""
        own = self.part(range(community, community + 1))
        return owners_of(own.rows), own.partners


def rank_cover(graph: CSRGraph, cover: Cover) -> RankedCover:
    """Order members by inside degree, then by their neighbours' sum of it, then by node order.

    `graph` is simple.
    """
    size = (len(graph.indices) + len(cover.members)) / 20
    return interruptible(partial(_rank_cover, graph, cover), size)


def _rank_cover(graph: CSRGraph, cover: Cover, stop: Stop) -> RankedCover:
    indptr = np.zeros(len(cover.members) + 1, np.int64)
    slot_of = np.full(len(graph), -1, np.int32)
    arrays = (graph.indptr, graph.indices, cover.offsets, cover.members, slot_of, indptr)
    neighbours = np.empty(len(graph.indices), np.int32)
    needed = _induce(*arrays, neighbours, stop)
    if needed > len(neighbours):  # overlapping communities repeat edges
        neighbours = np.empty(needed, np.int32)
        _induce(*arrays, neighbours, stop)
    if stopped(stop):
        raise KeyboardInterrupt
    return rank_subgraphs(cover, indptr, neighbours[:needed])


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
def _induce(
    indptr: Ints,
    indices: Ids,
    offsets: Ints,
    members: Ids,
    slot_of: Ids,
    inner_indptr: Ints,
    neighbours: Ids,
    stop: Stop,
) -> int:
    """List each slot's neighbours in its community, as far as they fit; return their number."""
    count = 0
    for community in range(len(offsets) - 1):
        if stopped(stop):
            break
        first, last = offsets[community], offsets[community + 1]
        for slot in range(first, last):
            slot_of[members[slot]] = slot
        for slot in range(first, last):
            start, end = indptr[members[slot]], indptr[members[slot] + 1]
            # A hub in many small communities must not be scanned whole for each.
            look_up = end - start > 16 * (last - first)
            for step in range(last - first if look_up else end - start):
                if look_up:
                    other = first + step
                    at = first_at_least(indices, start, end, members[other])
                    linked = at < end and indices[at] == members[other]
                else:
                    other = slot_of[indices[start + step]]
                    linked = other >= 0
                if linked:
                    if count < len(neighbours):
                        neighbours[count] = other
                    count += 1
            inner_indptr[slot + 1] = count
        for slot in range(first, last):
            slot_of[members[slot]] = -1
    return count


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
