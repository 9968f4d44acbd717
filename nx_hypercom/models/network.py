"""A graph as the models see it, whatever its kind."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids
from nx_hypercom.containers.frozen import read_only
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.models.family import Dimensions
from nx_hypercom.models.kind import PLAIN, Kind
from nx_hypercom.models.poisson import transform_weights
from nx_hypercom.models.ranked import NO_WEIGHTS


class KindOptions(NamedTuple):
    """The user's four keywords."""

    weight: Any = None
    directed: bool = False
    bipartite: bool | None = None
    rows: Any = None


class Weights(NamedTuple):
    """The weights of all edges, without their places."""

    values: Floats  # one for each edge, in any order
    median: float
    strengths: Floats  # by vertex
    transformed_strengths: Ints

    def restore(self, transformed: Ints) -> Floats:
        """The weights that have these transformed values."""
        values = np.sort(self.values)
        return values[np.searchsorted(transform_weights(values, self.median)[:-1], transformed)]


@dataclass(frozen=True, eq=False)
class Outline:
    """What a result keeps of the whole graph."""

    node_table: NodeTable
    degrees: Ints  # by vertex
    kind: Kind = PLAIN
    is_column: Array | None = None  # by node, in a bipartite graph
    weights: Weights | None = None
    options: KindOptions = field(default_factory=KindOptions)
    ignored: tuple[str, ...] = ()  # what the graph has and the model does not use

    @property
    def n_edges(self) -> int:
        return int(self.degrees.sum()) // 2

    @property
    def n_pairs(self) -> int:
        n = len(self.node_table)
        if self.is_column is None:
            return self.kind.geometry.count_pairs(Dimensions(len(self.degrees), n))
        return self.kind.geometry.count_pairs(Dimensions(n, n - int(self.is_column.sum())))

    @property
    def total_weight(self) -> int:
        if self.weights is None or not self.kind.weighted:
            return self.n_edges
        return int(self.weights.transformed_strengths.sum()) // 2

    def restore_weights(self, transformed: Ints) -> Floats | None:
        """The given weights that have these transformed values; None if edges only count."""
        if self.weights is None or not self.kind.weighted:
            return None
        return self.weights.restore(transformed)

    def sum_by_node(self, by_vertex: Array) -> Array:
        return by_vertex.reshape(-1, self.kind.geometry.copies).sum(axis=1)

    def lift(self, cover: Cover) -> Cover:
        """The communities on vertices."""
        if self.is_column is not None:
            return replace(cover, members=as_ids(2 * cover.members + self.is_column[cover.members]))
        if self.kind.two_sided:
            vertices = as_ids((2 * cover.members[:, None] + np.arange(2, dtype=np.int32)).ravel())
            return Cover(2 * cover.offsets, vertices, cover.labels)
        return cover

    def list_vertices(self) -> Ids:
        """A node of a bipartite graph has only one of its two."""
        return self.lift(Cover.from_membership(np.zeros(len(self.node_table)))).members

    def lift_pairs(self, u: Array, v: Array) -> tuple[Array, Array, Array]:
        """The vertices of pairs of nodes, and whether an edge between them is possible."""
        if self.is_column is not None:
            sides = self.is_column[u], self.is_column[v]
            return 2 * u + sides[0], 2 * v + sides[1], sides[0] != sides[1]
        return (2 * u, 2 * v + 1, u != v) if self.kind.two_sided else (u, v, u != v)


class Network(NamedTuple):
    outline: Outline
    links: CSRGraph  # simple and undirected, on the vertices
    weights: Ints = NO_WEIGHTS  # transformed, along the entries of `links`

    @property
    def given_weights(self) -> Floats:
        """The same before they were transformed; empty if edges only count."""
        return read_only(np.asarray(self.links.edge_attrs["weight"] if len(self.weights) else []))


def as_network(graph: "CSRGraph | Network") -> Network:
    """A CSRGraph must be simple, and is of the plain kind."""
    if isinstance(graph, Network):
        return graph
    return Network(Outline(graph.node_table, np.diff(graph.indptr)), graph)
