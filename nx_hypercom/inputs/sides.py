"""The two sides of a bipartite graph, however its source states them."""

import contextlib
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, owners_of
from nx_hypercom.containers.pairs import sorted_unique
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.weights import describe_edge
from nx_hypercom.inputs.graphs import check_graph_fits
from nx_hypercom.inputs.identity import find_nodes
from nx_hypercom.inputs.matrices import clean_matrix
from nx_hypercom.inputs.records import in_order, index_values
from nx_hypercom.tables.cells import is_missing
from nx_hypercom.tables.frames import frame_names
from nx_hypercom.tables.matrix import Matrix, drop_totals, entries_of, is_matrix_table
from nx_hypercom.tables.names import paired
from nx_hypercom.tables.table import Table
from nx_hypercom.utils.errors import brief, warn

# Where networkx and igraph mark the sides, and how to list one.
SIDE_ATTRS = {
    "bipartite": "[u for u, side in G.nodes(data='bipartite') if side == 0]",
    "type": "g.vs.select(type=False).indices",
}
# Among a graph's attributes: its sides are to be used, as the node attribute "bipartite" has them.
SIDES_ARE_SET = object()
SHARED_NUMBERS = "both columns hold the same numbers, so each node gets 'row' or 'column' first"


def find_stated_sides(graph: CSRGraph) -> tuple[str, Array] | None:
    """The attribute whose two values every edge joins, and for each node if it is a column."""
    for name in SIDE_ATTRS:
        with contextlib.suppress(ValueError):
            if name in graph.node_attrs and len(graph.indices):
                return name, check_sides(graph, _read_side_attribute(graph, name))
    return None


def find_sides(graph: CSRGraph, rows: Any) -> Array:
    """For each node whether it is a column: by `rows`, by an attribute, or by direction."""
    if isinstance(rows, str) or not isinstance(rows, Iterable | None):
        raise TypeError(f"rows must be a collection of nodes, not {brief(rows)}")
    if rows is not None and SIDES_ARE_SET not in graph.graph:
        is_column = np.ones(len(graph), bool)
        is_column[
            find_nodes(
                list(getattr(rows, "indices", rows) if hasattr(rows, "select") else rows), graph
            )
        ] = False
        return check_sides(graph, is_column)
    for name in SIDE_ATTRS:
        if name in graph.node_attrs:
            return check_sides(graph, _read_side_attribute(graph, name))
    is_column = np.diff(graph.indptr) == 0
    if len(graph.indices) and not (graph.directed and is_column[graph.indices].all()):
        raise ValueError(
            "bipartite=True needs a graph that states its sides, by the node attribute 'bipartite' "
            "or 'type'; or else name one side with rows="
        )
    return is_column


def _read_side_attribute(graph: CSRGraph, name: str) -> Array:
    """The rows have the value 0, or else the first of the two values."""
    values, (codes,) = index_values(f"value of {name!r}", graph.node_attrs[name])
    for at, value in enumerate(values):
        if is_missing(value) or at > 1:
            (node,) = graph.node_table.named(graph.node_table.take(np.flatnonzero(codes == at)[:1]))
            raise ValueError(
                f"node {brief(node)} has {name}={brief(value)}; every node needs one of two values "
                "there, such as 0 and 1"
            )
    row = in_order(values)[0] if len(values) > 1 else next((v for v in values if v != 1), None)
    return np.array([value != row for value in values], bool)[codes]


def check_sides(graph: CSRGraph, is_column: Array) -> Array:
    sources = graph.sources()
    if (
        same := (is_column[sources] == is_column[graph.indices]) & (sources != graph.indices)
    ).any():
        raise ValueError(
            f"edge {describe_edge(graph, int(np.argmax(same)))} lies within a side; every edge of "
            "a bipartite graph must join one of the rows to a node of the other side"
        )
    return is_column


def read_incidence_table(table: Table) -> Matrix | None:
    """A frame's cells, if it relates its rows to its columns and is no edge list."""
    if not _relates_rows_to_columns(table):
        return None
    first, labelled = table.columns[0], not table.columns[0].is_numeric
    body = list(range(1, len(table.columns))) if labelled else table.body
    names = table.filled(0, "label").tolist() if body[:1] == [1] else list(range(len(table)))
    if body[:1] == [0] and len(table) > 2 and not first.repeats and len(first) == len(table):
        numbers, flags = (
            np.array(first.tolist()),
            all(c.distinct <= {0, 1} for c in table.columns[1:]),
        )
        if numbers.dtype.kind == "i" and (flags or (np.diff(numbers) > 0).all()):
            warn(
                f"column {table.title(0)} is read as a column of the matrix; if it numbers the "
                f"rows, pass frame.set_index({table.title(0)})"
            )
    matrix = Matrix(entries_of(table, body), names, [(table.header or [])[at] for at in body])
    if any(len(set(labels)) < len(labels) for labels in matrix[1:]):
        raise ValueError("the table's row labels must be distinct, and so must its columns'")
    return drop_totals(table.reading, matrix)


def _relates_rows_to_columns(table: Table) -> bool:
    """A frame of numbers does, unless its names or its few columns show an edge list."""
    if (found := is_matrix_table(table)) is not False or not table.columns:
        return found is not False
    columns = [table.columns[at] for at in table.body]
    if not all(column.is_numeric for column in columns):
        return False
    in_flags = all(column.distinct <= {0, 1} for column in columns)
    if any(paired(table.names, table.body)):
        return in_flags and len(columns) > 3  # columns named a and b, among many of 0 and 1
    labelled = table.has_index and not table.columns[0].is_numeric
    return in_flags or len(columns) not in (2, 3) or labelled


def number_incidence_matrix(matrix: Any) -> CSRGraph:
    """As in networkx, the columns are numbered on from the rows."""
    check_graph_fits(sum(matrix.shape), 0, "csr")
    entries, (height, width) = clean_matrix(matrix), matrix.shape
    names = [*map("row {}".format, range(height)), *map("column {}".format, range(width))]
    return CSRGraph.from_edges(
        NodeTable(range(height + width), names),
        owners_of(entries.indptr),
        entries.indices + height,
        edge_attrs={"weight": entries.data},
        node_attrs={"bipartite": np.repeat([0, 1], [height, width])},
        graph={SIDES_ARE_SET: True},
    )


def split_by_direction(graph: CSRGraph, transpose: bool = False, rename: bool = False) -> CSRGraph:
    """An edge list, read as directed, with its first column as the rows of a bipartite graph.

    With `rename`, the caller has found and reported that the sides share their numbers.
    """
    ends, table = [graph.sources(), graph.indices][:: -1 if transpose else 1], graph.node_table
    sends, receives = (np.bincount(end, minlength=len(graph)) > 0 for end in ends)
    sides, shared = receives * 1, table.take(np.flatnonzero(sends & receives))
    if shared and not all(isinstance(label, numbers.Integral) for label in table.labels):
        raise ValueError(
            f"node {brief(shared[0])} stands in both columns, so they are not the two sides of a "
            "bipartite graph; name one side with rows=, or read the graph with directed=True"
        )
    if shared and not rename:
        warn(SHARED_NUMBERS)
    if shared or rename:
        labels = [f"row {x}" for x in table.take(np.flatnonzero(sends))]
        ends = [np.cumsum(sends)[ends[0]] - 1, np.cumsum(receives)[ends[1]] - 1 + len(labels)]
        sides = np.repeat([0, 1], [len(labels), receives.sum()])
        table = NodeTable(labels + [f"column {x}" for x in table.take(np.flatnonzero(receives))])
    return CSRGraph.from_edges(
        table, *ends, edge_attrs=graph.edge_attrs, node_attrs={"bipartite": sides}
    )


def find_row_column(frame: Any, arcs: CSRGraph, rows: Any) -> int | None:
    """0 or 1 if `rows` holds just the first or the second nodes of an edge list."""
    given = set(rows)
    ends = (sorted_unique(end) for end in (arcs.sources(), arcs.indices))
    matches = [side for side, end in enumerate(ends) if set(arcs.node_table.take(end)) == given]
    if len(matches) == 2:  # both count from 1, so the name of a Series decides
        names = list(map(str, frame_names(frame)))
        second = next(paired(names, range(len(names))), (0, 1))[1]
        return int(str(getattr(rows, "name", None)) == names[second])
    return next(iter(matches), None)
