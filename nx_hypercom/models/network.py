"""A graph as the models see it, whatever its kind."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids, offsets_of, take_runs
from nx_hypercom.containers.frozen import read_only
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.weights import Weighted, weighted
from nx_hypercom.models.family import Dimensions
from nx_hypercom.models.kind import PLAIN, Kind
from nx_hypercom.models.poisson import transform_weights
from nx_hypercom.models.ranked import NO_WEIGHTS
from nx_hypercom.models.weight_noise import LazyNoise, WeightNoise


class KindOptions(NamedTuple):
    """The user's keywords on how to read a graph."""

    weight: Any = None
    directed: bool = False
    bipartite: bool | None = None
    rows: Any = None
    negative: str = "error"


class Weights(NamedTuple):
    """The weights of all edges, without their places."""

    values: Floats  # one for each edge, in any order
    median: float
    strengths: Floats  # by vertex
    transformed_strengths: Ints
    noise: LazyNoise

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

    def to_weighted(self) -> Weighted:
        """The graph on its nodes, for modularity. With two sides, rows send to columns."""
        outline, links, weights = self
        if outline.kind == PLAIN:
            return weighted(links, None)
        values = weights / outline.kind.edges.unit if len(weights) else np.ones(len(links.indices))
        matrix = links.matrix(values)
        if not outline.kind.two_sided:
            return Weighted.from_matrix(matrix)
        strengths, rows, n = matrix.sum(axis=1), matrix[0::2], len(outline.node_table)
        arcs = sp.csr_array((rows.data, rows.indices // 2, rows.indptr), shape=(n, n))
        sides = strengths[0::2].copy(), strengths[1::2].copy()
        return Weighted.from_matrix(arcs + arcs.T, sides, directed=True)

    def subgraph(self, nodes: Array) -> "Network":
        """The graph among these nodes, which are ascending and get the labels 0, 1, ...

        It keeps the kind of the whole graph, and its scale of the weights.
        """
        outline, copies = self.outline, self.outline.kind.geometry.copies
        vertices = (copies * nodes[:, None] + np.arange(copies)).ravel()
        numbers = np.full(len(self.links), -1, np.int32)
        numbers[vertices] = np.arange(len(vertices))
        offsets, entries = take_runs(self.links.indptr, vertices)
        inside = numbers[self.links.indices[entries]] >= 0
        indptr, entries = offsets_of(inside)[offsets], entries[inside]
        links = CSRGraph(
            indptr, numbers[self.links.indices[entries]], NodeTable(range(len(vertices)))
        )
        is_column = None if outline.is_column is None else outline.is_column[nodes]
        part = Outline(NodeTable(range(len(nodes))), np.diff(indptr), outline.kind, is_column)
        if outline.weights is None or not outline.kind.weighted:
            return Network(part, links)
        given, transformed = self.given_weights[entries], self.weights[entries]
        summary = summarise_weights(links, given, outline.weights.median, transformed)
        links = replace(links, edge_attrs={"weight": given})
        return Network(replace(part, weights=summary), links, transformed)

    def aggregate(self, membership: Ids) -> Weighted:
        """The graph whose nodes are the communities 0, 1, ...; see `Weighted.aggregate`."""
        return self.to_weighted().aggregate(membership)


def summarise_weights(links: CSRGraph, given: Floats, median: float, transformed: Ints) -> Weights:
    """`given` and `transformed` lie along the entries of `links`."""
    strengths = links.matrix(given) @ np.ones(len(links))
    sums = np.diff(offsets_of(transformed)[links.indptr])
    once = links.sources() < links.indices
    ends, values = (links.sources()[once], links.indices[once]), given[once]
    noise = LazyNoise(partial(WeightNoise.estimate, ends, values, len(links)))
    return Weights(values, median, strengths, sums, noise)


def as_network(graph: "CSRGraph | Network") -> Network:
    """A CSRGraph must be simple, and is of the plain kind."""
    if isinstance(graph, Network):
        return graph
    return Network(Outline(graph.node_table, np.diff(graph.indptr)), graph)
