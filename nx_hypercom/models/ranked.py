"""Each community's subgraph with its members in rank order."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import (
    Array,
    Floats,
    Ids,
    Ints,
    as_ids,
    offsets_of,
    owners_of,
    take_runs,
)
from nx_hypercom.containers.pairs import find_answers, pair_ends, pair_keys, sorted_unique
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import group_by
from nx_hypercom.graph.subgraphs import Subgraphs
from nx_hypercom.models.family import Dimensions
from nx_hypercom.models.kind import PLAIN, Kind
from nx_hypercom.runtime.jit import jit

NO_WEIGHTS = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class RankedCover:
    """Rank i of community c is the slot ``s = offsets[c] + i`` and the vertex ``vertices[s]``.

    Its neighbours of later rank are ``partners[rows[s]:rows[s + 1]]``, as ascending ranks.
    """

    offsets: Ints
    vertices: Ids
    rows: Ints
    partners: Ids
    kind: Kind = PLAIN
    weights: Ints = field(default_factory=NO_WEIGHTS.copy)  # along `partners`, if there are any
    # For each slot the probability of being in the core, if the members were ranked by that.
    probabilities: Floats | None = None

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def nodes(self) -> Ids:
        """The node of each slot."""
        return self.vertices >> 1 if self.kind.two_sided else self.vertices

    @property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def dimensions(self) -> Dimensions:
        return Dimensions(self.sizes, self.kind.geometry.count_rows(self.offsets, self.vertices))

    @property
    def edge_counts(self) -> Ints:
        return np.diff(self.rows[self.offsets])

    @property
    def pair_counts(self) -> Ints:
        return self.kind.geometry.count_pairs(self.dimensions)

    @property
    def total_weights(self) -> Ints:
        if not self.kind.weighted:
            return self.edge_counts
        return np.diff(self.sum_weights()[self.rows[self.offsets]])

    def estimate_dispersions(self, area_pairs: Ints, area_weights: Ints) -> Floats:
        """Σ(weight − mean)² / Σ mean for each community, with one mean for each region."""
        unit = self.kind.edges.unit
        totals = self.total_weights / unit
        squares: Array = totals
        if self.kind.weighted:
            owners = owners_of(self.rows[self.offsets])
            squares = np.bincount(owners, (self.weights / unit) ** 2, len(self))
        explained = (area_weights / unit) ** 2 / np.maximum(area_pairs, 1)
        rest = totals - area_weights / unit
        explained += rest**2 / np.maximum(self.pair_counts - area_pairs, 1)
        return np.maximum(squares - explained, 0) / np.where(totals > 0, totals, 1)

    def scale_weights(self) -> Floats | None:
        """The weights on the scale where a median edge has 1, if there are any."""
        return self.weights / self.kind.edges.unit if self.kind.weighted else None

    def sum_weights(self) -> Ints:
        """The weight of the entries before each, and of all; empty without weights."""
        return offsets_of(self.weights) if self.kind.weighted else self.weights

    def find_reaches(self, shapes: Ints) -> Ids:
        return self.kind.geometry.find_reaches(self.dimensions, shapes)

    def find_cores(self, shapes: Ints) -> Array:
        return self.kind.geometry.find_cores(self.dimensions, shapes)

    def make_blocks(self) -> Ints:
        return self.kind.geometry.make_blocks(self.dimensions)

    def find_member_slots(self) -> Ints:
        """One slot for each member of each community; in a directed graph, that as a sender."""
        if self.kind.geometry.directed:
            return np.flatnonzero(self.vertices % 2 == 0)
        return np.arange(len(self.vertices))

    def list_members(self) -> tuple[Ints, Ids]:
        """Offsets of the communities, and the nodes of their `find_member_slots`."""
        if self.kind.geometry.directed:
            return self.offsets // 2, self.nodes[self.find_member_slots()]
        return self.offsets, self.nodes

    def find_mirrors(self) -> Ids:
        """For each slot of a directed graph, the rank of its node on the other side; else -1."""
        mirrors = np.full(len(self.vertices), -1, np.int32)
        if self.kind.geometry.directed:
            ranks = np.empty(self.vertices.max(initial=0) + 1, np.int32)
            _fill_mirrors(self.offsets, self.vertices, ranks, mirrors)
        return mirrors

    def edge_slots(self) -> tuple[Ids, Ints]:
        """The two slots of each edge, the earlier first."""
        return owners_of(self.rows), np.repeat(self.offsets[:-1], self.edge_counts) + self.partners

    def degrees(self) -> Ints:
        """Each slot's internal degree."""
        later = np.repeat(self.offsets[:-1], self.edge_counts) + self.partners
        return np.diff(self.rows) + np.bincount(later, minlength=len(self.vertices))

    def slots_by_vertex(self, precedence: Ints, n_vertices: int) -> tuple[Ints, Array]:
        """For each vertex its run of slots, first claim first."""
        slots = take_runs(self.offsets, precedence)[1]
        return group_by(self.vertices[slots], n_vertices, slots)

    def take(self, communities: Array) -> "RankedCover":
        """A copy with just these communities."""
        offsets, slots = take_runs(self.offsets, communities)
        rows, entries = take_runs(self.rows, slots)
        return self._select(offsets, slots, rows, entries)

    def join(self, parts: Sequence["RankedCover"]) -> "RankedCover":
        """This cover, put together from its consecutive `parts` after they were ranked anew."""
        vertices, partners, weights, probabilities = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("vertices", "partners", "weights", "probabilities")
        )
        rows = offsets_of(np.concatenate([np.diff(part.rows) for part in parts]))
        return RankedCover(
            self.offsets, vertices, rows, partners, self.kind, weights, probabilities
        )

    def as_subgraphs(self) -> Subgraphs:
        """With each edge listed from both of its slots."""
        early, late = self.edge_slots()
        ends, others = as_ids(np.append(early, late)), as_ids(np.append(late, early))
        indptr, order = group_by(ends, len(self.vertices), np.arange(len(ends)))
        weights = np.tile(self.weights, 2)[order] if self.kind.weighted else self.weights
        return Subgraphs(0, Cover(self.offsets, self.vertices), indptr, others[order], weights)

    def sum_by_slot(self, values: Array | None) -> Array:
        """For each slot, the sum of these values over its edges; by default their number."""
        ends = self.edge_slots()
        early, late = (np.bincount(end, values, len(self.vertices)) for end in ends)
        return early + late

    def part(self, run: range) -> "RankedCover":
        """Consecutive communities, sharing memory with this cover."""
        offsets = self.offsets[run.start : run.stop + 1]
        rows = self.rows[offsets[0] : offsets[-1] + 1]
        slots, entries = slice(offsets[0], offsets[-1]), slice(rows[0], rows[-1])
        return self._select(offsets - offsets[0], slots, rows - rows[0], entries)

    def _select(self, offsets: Ints, slots: Any, rows: Ints, entries: Any) -> "RankedCover":
        arrays = offsets, self.vertices[slots], rows, self.partners[entries]
        weights = self.weights[entries] if self.kind.weighted else self.weights
        probabilities = None if self.probabilities is None else self.probabilities[slots]
        return RankedCover(*arrays, self.kind, weights, probabilities)

    def vertex_edges(self) -> tuple[Ids, Ids]:
        """The two vertices of each edge inside each community."""
        early, late = self.edge_slots()
        return self.vertices[early], self.vertices[late]

    def node_edges(self) -> tuple[Ids, Ids]:
        """The two nodes of each edge inside each community."""
        early, late = self.edge_slots()
        return self.nodes[early], self.nodes[late]

    def find_answers(self) -> Ints:
        """For each edge, the position of the edge that runs back in its community; or -1."""
        if not self.kind.geometry.directed:
            return np.full(len(self.partners), -1)
        senders, receivers = self.edge_slots()
        first_slots = np.repeat(self.offsets[:-1], self.edge_counts)
        return find_answers(senders, first_slots + self.find_mirrors()[receivers])

    def held_degrees(self, n_vertices: int, reach: Ids | None = None) -> Ints:
        """For each vertex, its edges that lie in some community, or within some slot's `reach`."""
        u, v = self.vertex_edges()
        kept = slice(None) if reach is None else self.partners <= reach[owners_of(self.rows)]
        held = sorted_unique(pair_keys(np.minimum(u, v), np.maximum(u, v))[kept])
        return np.bincount(np.concatenate(pair_ends(held)), minlength=n_vertices)

    def first_claims(self) -> Ints:
        """One entry of `vertex_edges` for each edge: that of the first community with it."""
        u, v = self.vertex_edges()
        return np.unique(pair_keys(np.minimum(u, v), np.maximum(u, v)), return_index=True)[1]


@jit
def _fill_mirrors(offsets: Ints, vertices: Ids, ranks: Ids, mirrors: Ids) -> None:
    for community in range(len(offsets) - 1):
        for slot in range(offsets[community], offsets[community + 1]):
            ranks[vertices[slot]] = slot - offsets[community]
        for slot in range(offsets[community], offsets[community + 1]):
            mirrors[slot] = ranks[vertices[slot] ^ 1]
