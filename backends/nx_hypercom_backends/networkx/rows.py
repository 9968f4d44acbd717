"""Read the adjacency of a networkx graph just as it stands."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, repeat
from operator import contains
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Ids, offsets_of
from nx_hypercom.graph.csr import AttributeValues, CSRGraph
from nx_hypercom.graph.hooks import Wanted
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom_backends.networkx.kinds import overrides_adjacency


def list_rows(graph: Any, labels: Iterable[Hashable]) -> list[dict[Any, Any]]:
    rows = list(map((graph if overrides_adjacency(graph) else graph._adj).__getitem__, labels))
    if set(map(type, rows)) - {dict}:  # a view filters again at every pass
        return [dict(row.items()) for row in rows]
    return rows


def _edge_records(rows: list[dict[Any, Any]], multigraph: bool) -> Iterable[Any]:
    found = chain.from_iterable(map(dict.values, rows))
    return chain.from_iterable(parallel.values() for parallel in found) if multigraph else found


def weight_column(graph: Any, name: Hashable) -> dict[Hashable, list[Any]]:
    """The weights along the entries of `read_rows` in the graph's own order, if it has any."""
    records = partial(_edge_records, list_rows(graph, graph), graph.is_multigraph())
    return {name: [record.get(name, 1) for record in records()]} if any(records()) else {}


def read_rows(
    graph: Any, labels: list[Hashable], edge_attrs: Wanted = (), node_attrs: Wanted = ()
) -> CSRGraph:
    """The adjacency just as it stands, with the nodes in the order of `labels`."""
    table, rows = NodeTable(labels, aliases=_igraph_names(graph, labels)), list_rows(graph, labels)
    indptr = offsets_of(np.fromiter(map(len, rows), np.int64, len(rows)))
    indices = _neighbour_indices(rows, table, int(indptr[-1]))
    records = partial(_edge_records, rows, graph.is_multigraph())
    if graph.is_multigraph():
        repeats = np.fromiter(map(len, chain.from_iterable(map(dict.values, rows))), np.int64)
        indptr, indices = offsets_of(repeats)[indptr], np.repeat(indices, repeats)
    has_data = bool(edge_attrs) and any(records())
    return CSRGraph(
        indptr,
        indices,
        table,
        graph.is_directed(),
        graph.is_multigraph(),
        _columns(list(records()), edge_attrs) if has_data else {},
        _columns(list(map(graph._node.__getitem__, labels)), node_attrs) if node_attrs else {},
        dict(graph.graph),
    )


def _igraph_names(graph: Any, labels: list[Hashable]) -> list[Any] | None:
    """igraph's to_networkx numbers the nodes, and leaves their names in an attribute."""
    if not (labels and "name" in graph._node[labels[0]] and set(map(type, labels)) == {int}):
        return None
    return [graph._node[label].get("name") for label in labels]


def _neighbour_indices(rows: list[dict[Any, Any]], table: NodeTable, count: int) -> Ids:
    labels: Sequence[Any] = table.labels
    neighbours = chain.from_iterable(rows)
    # An array look-up is several times faster than a dict, if labels are small integers.
    if set(map(type, labels)) == {int} and 0 <= min(labels) <= max(labels) < 8 * len(labels):
        position = np.zeros(max(labels) + 1, np.int32)
        position[np.array(labels)] = np.arange(len(labels))
        return position[np.fromiter(neighbours, np.int64, count)]
    return table.indices(list(neighbours))


def _columns(
    records: list[Mapping[Hashable, Any]], wanted: Wanted
) -> dict[Hashable, AttributeValues]:
    if wanted is True:
        names: Iterable[Hashable] = dict.fromkeys(chain.from_iterable(records))
    else:
        names = [name for name in wanted if any(map(contains, records, repeat(name)))]
    return {name: [record.get(name) for record in records] for name in names}
