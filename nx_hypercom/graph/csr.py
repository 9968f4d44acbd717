"""The graph that every adapter produces and every kernel reads."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import (
    Array,
    Ids,
    Ints,
    as_ids,
    as_ints,
    offsets_of,
    owners_of,
    take_runs,
)
from nx_hypercom.containers.frozen import FrozenDict, frozen, read_only
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.runtime.memory import bulk_allocation

AttributeValues: TypeAlias = Sequence[Any] | Array
MAX_NODES = 2**31 - 1
_FEW_KEYS = 1000  # are sorted sooner than scipy has made a matrix


@dataclass(frozen=True, eq=False, repr=False)
class CSRGraph:
    """An immutable graph in compressed sparse rows; also the ``hypercom`` backend's graph.

    Make one with `to_csr` and pass it to many calls.

    Attributes
    ----------
    indptr, indices : int64 and int32 arrays
        The neighbours (successors, if directed) of node ``u`` are
        ``indices[indptr[u]:indptr[u + 1]]``, in any order. An undirected edge stands in
        both rows, a loop once, and parallel edges once each.
    node_table : NodeTable
        The user's label for each index.
    directed, multigraph : bool
        Whether edges have a direction, and whether parallel edges may occur.
    edge_attrs, node_attrs : mapping
        For each attribute a column along `indices`, or along the nodes. None marks a gap.
    graph : mapping
        Attributes of the whole graph.
    listed_order : int32 array, optional
        The indices in the order in which the source lists its nodes, where that is another:
        a networkx view lists them in an order that changes from run to run.
    edge_keys : sequence, optional
        The keys of a multigraph's edges, along `indices`.
    """

    __networkx_backend__: ClassVar[str] = "hypercom"

    indptr: Ints
    indices: Ids
    node_table: NodeTable
    directed: bool = False
    multigraph: bool = False
    edge_attrs: Mapping[Hashable, AttributeValues] = field(default_factory=dict)
    node_attrs: Mapping[Hashable, AttributeValues] = field(default_factory=dict)
    graph: Mapping[Hashable, Any] = field(default_factory=dict)
    listed_order: Ids | None = None
    edge_keys: AttributeValues | None = None

    def __post_init__(self) -> None:
        n = len(self.node_table)
        _check_size(n)
        indptr, indices = np.require(self.indptr, np.int64, ["C", "E"]), np.asarray(self.indices)
        # Kernels do not check bounds, so a faulty adapter must stop here.
        if indptr.shape != (n + 1,) or indptr[0] != 0 or indptr[-1] != len(indices):
            raise ValueError(f"indptr must have {n + 1} entries, from 0 to {len(indices)}")
        if (indptr[1:] < indptr[:-1]).any():
            raise ValueError("indptr must not decrease")
        _check_range(indices, n)
        for columns, length in ((self.edge_attrs, len(indices)), (self.node_attrs, n)):
            for name, column in columns.items():
                if len(column) != length:
                    raise ValueError(f"attribute {name!r} needs {length} values, not {len(column)}")
        unchangeable = {
            "indptr": read_only(indptr),
            "indices": read_only(np.require(indices, np.int32, ["C", "E"])),
            "edge_attrs": FrozenDict({name: frozen(c) for name, c in self.edge_attrs.items()}),
            "node_attrs": FrozenDict({name: frozen(c) for name, c in self.node_attrs.items()}),
            "graph": FrozenDict(self.graph),
            "listed_order": None if self.listed_order is None else read_only(self.listed_order),
            "edge_keys": None if self.edge_keys is None else frozen(self.edge_keys),
        }
        for name, value in unchangeable.items():
            object.__setattr__(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, since arrays come out of a pickle writable.
        return CSRGraph, tuple(getattr(self, each.name) for each in fields(self))

    @classmethod
    def from_edges(
        cls,
        node_table: NodeTable,
        sources: Array,
        targets: Array,
        *,
        directed: bool = False,
        edge_attrs: Mapping[Hashable, AttributeValues] | None = None,
        edge_keys: AttributeValues | None = None,
        **others: Any,
    ) -> "CSRGraph":
        """Build from node indices, with each edge given once.

        Parameters
        ----------
        node_table : NodeTable
            The labels of the nodes.
        sources, targets : integer arrays
            Indices into `node_table`.
        directed : bool
            Whether each edge runs from its source to its target.
        edge_attrs : mapping, optional
            For each attribute a value for each edge.
        edge_keys : sequence, optional
            For a multigraph, the key of each edge.
        **others
            Further fields of `CSRGraph`, such as `node_attrs`.

        Returns
        -------
        CSRGraph
            The new graph.
        """
        n = len(node_table)
        _check_size(n)
        _check_range(sources, n)
        _check_range(targets, n)
        rows, columns = as_ids(sources), as_ids(targets)
        back: Any = np.zeros(0, np.int64)
        if not directed:
            loops = rows == columns
            back = np.flatnonzero(~loops) if loops.any() else slice(None)
            rows, columns = np.r_[columns[back], rows], np.r_[rows[back], columns]
        indptr, indices = group_by(rows, n, columns)
        attrs = {}
        if edge_attrs or edge_keys is not None:
            edges = np.arange(len(sources))
            order = group_by(rows, n, np.r_[edges[back], edges])[1]
            attrs = {
                name: take_column(column, order) for name, column in (edge_attrs or {}).items()
            }
            others["edge_keys"] = None if edge_keys is None else take_column(edge_keys, order)
        return cls(indptr, indices, node_table, directed, edge_attrs=attrs, **others)

    @classmethod
    def empty(cls, n: int = 0) -> "CSRGraph":
        """Make a graph without edges.

        Parameters
        ----------
        n : int
            The number of nodes.

        Returns
        -------
        CSRGraph
            An undirected graph.
        """
        return cls(np.zeros(n + 1, np.int64), np.zeros(0, np.int32), NodeTable(range(n)))

    def __len__(self) -> int:
        return len(self.node_table)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.node_table.labels)

    def __contains__(self, node: object) -> bool:
        return node in self.node_table

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<CSRGraph: {kind}, {len(self):,} nodes, {self.number_of_edges():,} edges>"

    def is_directed(self) -> bool:
        """Return whether edges have a direction."""
        return self.directed

    def is_multigraph(self) -> bool:
        """Return whether parallel edges may occur."""
        return self.multigraph

    def number_of_nodes(self) -> int:
        """Count the nodes."""
        return len(self)

    def number_of_edges(self) -> int:
        """Count the edges."""
        entries = len(self.indices)
        return entries if self.directed else (entries + self.loop_count) // 2

    @cached_property
    def derived(self) -> dict[Hashable, Any]:
        """A place for the caller's own forms of this graph; this package reads nothing from it."""
        return {}

    @cached_property
    def loop_count(self) -> int:
        return int(np.count_nonzero(self.sources() == self.indices))

    def sources(self) -> Ids:
        """The row of each entry of `indices`."""
        return owners_of(self.indptr)

    def edges_once(self) -> tuple[Ids, Ids, dict[Hashable, AttributeValues]]:
        """List the edges, with each undirected edge only once.

        Returns
        -------
        sources, targets : arrays
            The indices of each edge's ends.
        attributes : dict
            A column of values for each edge attribute.
        """
        sources = self.sources()
        if self.directed:
            return sources, self.indices, dict(self.edge_attrs)
        kept = np.flatnonzero(sources <= self.indices)
        attrs = {name: take_column(column, kept) for name, column in self.edge_attrs.items()}
        return sources[kept], self.indices[kept], attrs

    def keys_once(self) -> list[Any] | None:
        """The `edge_keys` in the order of `edges_once`.

        :meta private:
        """
        if self.edge_keys is None:
            return None
        kept = np.flatnonzero(self.directed | (self.sources() <= self.indices))
        return as_list(take_column(self.edge_keys, kept))

    def to_networkx(self) -> Any:
        """Convert the graph to networkx.

        Returns
        -------
        networkx graph
            It has the same nodes, edges and attributes.
        """
        import networkx as nx

        name = "Multi" * self.multigraph + "Di" * self.directed + "Graph"
        built, table = getattr(nx, name)(), self.node_table
        built.graph.update(self.graph)
        nodes = zip(table.labels, _records(self.node_attrs), strict=True)
        built.add_nodes_from(nodes if self.node_attrs else table.labels)
        sources, targets, attrs = self.edges_once()
        data: list[Any] = [_records(attrs)] if attrs else []
        if self.multigraph and (keys := self.keys_once()) is not None:
            data = [keys, *(data or [[{}] * len(keys)])]
        with bulk_allocation():
            edges = zip(table.take(sources), table.take(targets), *data, strict=True)
            if attrs or name != "Graph":
                built.add_edges_from(edges)
            else:
                adjacency = built._adj  # add_edges_from takes three times as long
                for u, v in edges:
                    adjacency[u][v] = adjacency[v][u] = {}
        return built

    def take_subgraph(self, nodes: Array, entries: Array | None = None) -> "CSRGraph":
        """The subgraph on these ascending nodes; of its edges perhaps only some, by their entries.

        :meta private:
        """
        offsets, own = take_runs(self.indptr, nodes)
        ends = self.indices[own]
        place = np.searchsorted(nodes, ends)
        kept = np.append(nodes, -1)[place] == ends
        if entries is not None:
            kept &= entries[own]
        table, own = self.node_table, own[kept]
        namings = table.names, table.aliases, table.captions
        names = (each and take_column(each, nodes) for each in namings)
        return CSRGraph(
            offsets_of(kept)[offsets],
            as_ids(place[kept]),
            NodeTable(table.take(nodes), *names),  # type: ignore[arg-type]
            self.directed,
            self.multigraph,
            {name: take_column(column, own) for name, column in self.edge_attrs.items()},
            {name: take_column(column, nodes) for name, column in self.node_attrs.items()},
            self.graph,
        )

    def matrix(self, values: Array | None = None) -> sp.csr_array:
        """The entries as they stand, repeats included, sharing memory with this graph.

        Parameters
        ----------
        values : array, optional
            A value along `indices`; by default True.

        Returns
        -------
        scipy.sparse.csr_array
            A square matrix with a row for each node.
        """
        if values is None:
            values = np.ones(len(self.indices), bool)
        # scipy widens both index arrays if either is wide.
        indptr = as_ids(self.indptr) if len(self.indices) <= MAX_NODES else self.indptr
        return sp.csr_array((values, self.indices, indptr), shape=(len(self), len(self)))

    @cached_property
    def transposed(self) -> "CSRGraph":
        """The bare graph with its edges turned round.

        :meta private:
        """
        indptr, indices = group_by(self.indices, len(self), self.sources())
        return CSRGraph(indptr, indices, self.node_table, self.directed, self.multigraph)

    @cached_property
    def simple(self) -> "CSRGraph":
        """This graph as binary models see it: undirected, no loops or repeats, rows sorted."""
        entries = self.matrix()
        if not self.directed and entries.has_canonical_format and not entries.diagonal().any():
            return CSRGraph(self.indptr, self.indices, self.node_table)
        matrix = self.matrix(self.sources() != self.indices).T.tocsr()  # transposing sorts rows
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        if self.directed:
            matrix = matrix + matrix.T
        return CSRGraph(matrix.indptr, matrix.indices, self.node_table)


def group_by(keys: Array, count: int, values: Array | None = None) -> tuple[Ints, Array]:
    """Offsets of the groups 0..count-1, and `values` gathered by group, stably and in linear time.

    By default the values are the positions themselves.
    """
    size = len(keys)
    if values is None:
        values = np.arange(size, dtype=np.int32 if size < MAX_NODES else np.int64)
    if size < _FEW_KEYS:
        return offsets_of(np.bincount(keys, minlength=count)), values[np.argsort(keys, stable=True)]
    # Transposing a matrix of one row is a counting sort.
    ends = np.array([0, size], np.int32 if size < MAX_NODES else np.int64)
    table = sp.csr_array((values, keys, ends), shape=(1, count)).tocsc()
    return as_ints(table.indptr), table.data


def take_column(column: AttributeValues, positions: Array) -> AttributeValues:
    if isinstance(column, np.ndarray):
        return column[positions]
    return list(map(column.__getitem__, positions.tolist()))


def as_list(column: AttributeValues) -> list[Any]:
    """A column as plain Python values."""
    return column.tolist() if isinstance(column, np.ndarray) else list(column)


def _records(columns: Mapping[Hashable, AttributeValues]) -> Iterable[dict[Hashable, Any]]:
    for values in zip(*map(as_list, columns.values()), strict=True):
        pairs = zip(columns, values, strict=True)
        yield {name: value for name, value in pairs if value is not None}


def _check_size(n: int) -> None:
    if n > MAX_NODES:
        raise ValueError(f"a graph can have at most {MAX_NODES:,} nodes, not {n:,}")


def _check_range(indices: Array, n: int) -> None:
    if len(indices) and not 0 <= np.min(indices) <= np.max(indices) < n:
        raise ValueError(f"node indices must lie between 0 and {n - 1}")
