"""A table as a graph: an edge list, or an adjacency or incidence matrix."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Ids
from nx_hypercom.containers.frozen import FrozenList
from nx_hypercom.containers.pairs import pair_keys, sorted_unique
from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.matrices import clean_matrix, symmetric_form
from nx_hypercom.inputs.merging import counted_graph, merged_graph
from nx_hypercom.inputs.records import number_labels
from nx_hypercom.runtime.memory import bulk_allocation
from nx_hypercom.tables.cells import number_of
from nx_hypercom.tables.edges import IF_PLAIN, edges_of
from nx_hypercom.tables.matrix import Matrix, is_matrix_table, matrix_of
from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.table import Column, Table
from nx_hypercom.utils.display import counted

COUNT = "count"  # as `weight`: how often an edge is listed, unless a column has this name
TWO_SIDES = "no node stands in both columns"
_NEVER = np.iinfo(np.int64).max


def holds_matrix(table: Table) -> bool:
    found = is_matrix_table(table)
    if found is None:
        raise table.reading.error(
            "this may be a matrix or an edge list; say which with read_graph's format='table' or "
            "format='edgelist' (--format), or name an edge list's columns="
        )
    return found


def edge_list_graph(
    table: Table,
    columns: Any = None,
    weight: Any = "auto",
    directed: bool = False,
    isolated: Sequence[Hashable] = (),
) -> CSRGraph:
    table.reading.facts.insert(0, "edge list")
    if columns is None and table.header and table.header[:2] == ["source", "target"]:
        table, listed = _split_off_isolated(table)
        isolated = [*isolated, *listed]
    alone = Column.of(isolated, range(len(table), len(table) + len(isolated)))
    if not len(table):
        return CSRGraph.from_edges(
            _number_nodes([alone])[0], alone.codes[:0], alone.codes[:0], directed=directed
        )
    counting = weight == COUNT and COUNT not in (table.header or ())
    with bulk_allocation():
        edges = edges_of(table, columns, None if counting else weight)
        nodes, (sources, targets, *_) = _number_nodes([*edges[:2], *[alone] * bool(isolated)])
    if (
        not directed
        and all(end.kind == "text" and end.repeats for end in edges[:2])
        and edges.sources.distinct.isdisjoint(edges.targets.distinct)
    ):
        table.reading.facts.append(TWO_SIDES)
    if counting:
        table.reading.facts.append("weight = the number of rows")
        return counted_graph(nodes, sources, targets, directed)
    reading, weights = None if weight is IF_PLAIN else table.reading, edges.weights
    if weights is None and weight is not None:
        _refuse_pairs_without_ties(table, edges.unused, sources, targets)
    elif weights is not None and not weights.all() and marks_absent_ties(weights, sources, targets):
        table.reading.warn(f"{np.count_nonzero(weights == 0):,} row(s) of weight zero are no edges")
        sources, targets, weights = (column[weights != 0] for column in (sources, targets, weights))
    return merged_graph(reading, nodes, sources, targets, weights, directed)


def _split_off_isolated(table: Table) -> tuple[Table, list[Hashable]]:
    """`write_graph` ends a CSV file with a row for each node without edges, and no target."""
    first, *others = table.columns
    length = max((int(column.rows[-1]) + 1 for column in others if len(column)), default=0)
    if length == len(table) or len(first) < len(table):
        return table, []
    linked, listed = first.drop_rows(np.arange(length, len(table))), first.tolist()[length:]
    if not (linked.distinct | others[0].distinct).isdisjoint(listed):
        return table, []
    table.reading.facts.append(f"{counted(len(listed), 'node')} without edges in the last rows")
    return replace(table, columns=[linked, *others], length=length), listed


def _lists_all_pairs(sources: Array, targets: Array) -> bool:
    """Nearly all, of one set of nodes or between two."""
    first, second = (
        np.bincount(end, minlength=max(sources.max(), targets.max()) + 1) > 0
        for end in (sources, targets)
    )
    n = np.count_nonzero(first | second)
    possible = n * (n - 1) // 2 if (first & second).any() else first.sum() * second.sum()
    if len(sources) < 0.9 * possible or min(first.sum(), second.sum()) < 3:
        return False
    pairs = sorted_unique(pair_keys(*np.sort([sources, targets], axis=0)))
    return bool(len(pairs) >= 0.9 * possible)


def marks_absent_ties(weights: Array, sources: Array, targets: Array) -> bool:
    """Whether a weight of 0 says that a pair is no edge."""
    return np.array_equal(np.unique(weights), [0, 1]) or _lists_all_pairs(sources, targets)


def _refuse_pairs_without_ties(
    table: Table, unused: Sequence[int], sources: Array, targets: Array
) -> None:
    for at in unused if unused and _lists_all_pairs(sources, targets) else ():
        if table.columns[at].is_numeric and 0 in map(number_of, table.columns[at].distinct):
            raise table.reading.error(
                f"the rows list all pairs, and the zeros of column {table.title(at)} may mark "
                f"those without a tie; pass weight={table.title(at)} (--weight) to read_graph "
                "if so, and else weight=None (--weight none)"
            )


def _number_nodes(columns: list[Column]) -> tuple[NodeTable, list[Ids]]:
    """Index the nodes of some columns: integers ascending, else as they first appear."""
    if all(
        isinstance(c.values, np.ndarray) or all(type(v) is int for v in c.values) for c in columns
    ):
        table, found = number_labels("node", *(column.values for column in columns))
        return table, [at[column.codes] for at, column in zip(found, columns, strict=True)]
    labels = list(chain.from_iterable(as_list(column.values) for column in columns))
    pooled = [column.pooled for column in columns if column.pooled is not None]
    same = np.concatenate(pooled) if len(pooled) == len(columns) else Column.of(labels, []).codes
    own = np.split(same, np.cumsum([len(column.values) for column in columns]))
    ends = [ids[column.codes] for ids, column in zip(own, columns, strict=False)]
    first = np.full(same.max() + 1, _NEVER)
    for side, (column, end) in enumerate(zip(columns, ends, strict=True)):
        np.minimum.at(first, end, column.rows.astype(np.int64) * len(columns) + side)
    order, place = np.argsort(first), np.empty(len(first), np.int32)
    place[order] = np.arange(len(first))
    label_at = np.empty(len(first), np.int64)
    label_at[same] = np.arange(len(same))
    nodes = FrozenList(map(labels.__getitem__, label_at[order[first[order] < _NEVER]].tolist()))
    return NodeTable(nodes), [place[end] for end in ends]


def table_matrix_graph(table: Table, directed: bool = False) -> CSRGraph:
    return matrix_graph(table.reading, matrix_of(table), directed=directed)


def matrix_graph(
    reading: Reading, matrix: Matrix, incidence: bool = False, directed: bool = False
) -> CSRGraph:
    """If rows and columns are different things, the node attribute "bipartite" tells which.

    With `directed`, the rows send to the columns, and a label that both have is one node.
    """
    entries, labels, columns = matrix
    attrs: dict[Hashable, Any] = {}
    shared = set(labels) & set(columns)
    if len(shared) == len(labels) == len(columns) and not incidence:
        reading.facts.insert(0, "adjacency matrix")
        entries = entries[:, NodeTable(columns).indices(labels)]
    elif directed and not incidence:
        reading.facts.insert(0, "senders by receivers")
        if not shared:
            attrs["bipartite"] = [0] * len(labels) + [1] * len(columns)
        labels, cells = list(dict.fromkeys(labels + columns)), entries.tocoo()
        places = cells.row, NodeTable(labels).indices(columns)[cells.col]
        entries = sp.csr_array((cells.data, places), shape=(len(labels), len(labels)))
    else:
        names = [label for label in shared if isinstance(label, str)]
        if not incidence and 2 * len(names) > min(len(labels), len(columns)):
            raise reading.error(
                f"labels such as {min(names)!r} name both a row and a column, but not all do; pass "
                "directed=True (--directed) if the rows send to the columns, or bipartite=True "
                "(--bipartite) if they are different things"
            )
        reading.facts.insert(0, "incidence matrix")
        sides = attrs["bipartite"] = [0] * len(labels) + [1] * len(columns)
        labels, entries = labels + columns, sp.block_array([[None, entries], [entries.T, None]])
        if shared:
            reading.warn(
                "some labels name a row and a column, so each gets 'row' or 'column' first"
            )
            labels = [f"{('row', 'column')[s]} {x}" for s, x in zip(sides, labels, strict=True)]
    entries = clean_matrix(entries)
    symmetric = symmetric_form(entries, entries.dtype)
    entries = entries if symmetric is None else symmetric
    weights: dict[Hashable, Any] = {} if (entries.data == 1).all() else {"weight": entries.data}
    arrays = entries.indptr, entries.indices
    return CSRGraph(
        *arrays, NodeTable(labels), directed or symmetric is None, False, weights, attrs
    )


def frame_graph(table: Table, wanted: Sequence[Hashable]) -> CSRGraph:
    """A frame that stands for a graph; a `wanted` edge attribute may be any of its columns."""
    if holds_matrix(table):
        graph, name = table_matrix_graph(table), next(iter(wanted), "weight")
    else:
        name = next((name for name in wanted if name in (table.header or ())), "weight")
        graph = edge_list_graph(table, weight=name if name in (table.header or ()) else "auto")
    table.reading.finish(graph_counts(graph))
    return replace(graph, edge_attrs={name: graph.edge_attrs["weight"]} if graph.edge_attrs else {})


def graph_counts(graph: CSRGraph) -> str:
    kind = ("directed" if graph.directed else "undirected") + " weighted" * (
        "weight" in graph.edge_attrs
    )
    loops = f", {counted(graph.loop_count, 'loop')} among them" if graph.loop_count else ""
    return (
        f"{counted(len(graph), 'node')}, {counted(graph.number_of_edges(), f'{kind} edge')}{loops}"
    )
