"""Convert networkx graphs, views included."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from nx_hypercom.graph.csr import Column, CSRGraph, as_list
from nx_hypercom.graph.hooks import Wanted, hookimpl
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.runtime.arrays import Ids, offsets_of
from nx_hypercom_backends.networkx.live import LiveGraph

_CLASSES = {
    (False, False): nx.Graph,
    (True, False): nx.DiGraph,
    (False, True): nx.MultiGraph,
    (True, True): nx.MultiDiGraph,
}


@hookimpl
def hypercom_to_csr(graph: Any, edge_attrs: Wanted, node_attrs: Wanted) -> CSRGraph | None:
    if isinstance(graph, LiveGraph):
        graph = graph.source
    if not isinstance(graph, nx.Graph):
        return None
    labels = list(graph)
    table = NodeTable(labels)
    rows = list(map(graph._adj.__getitem__, labels))
    if set(map(type, rows)) - {dict}:  # a view filters again at every pass
        rows = [dict(row.items()) for row in rows]
    indptr = offsets_of(np.fromiter(map(len, rows), np.int64, len(rows)))
    indices = _neighbour_indices(rows, table, int(indptr[-1]))

    def records() -> Iterable[Any]:
        found = chain.from_iterable(map(dict.values, rows))
        if graph.is_multigraph():
            return chain.from_iterable(parallel.values() for parallel in found)
        return found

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


def _neighbour_indices(rows: list[dict[Any, Any]], table: NodeTable, count: int) -> Ids:
    labels: Sequence[Any] = table.labels
    neighbours = chain.from_iterable(rows)
    # An array look-up is several times faster than a dict, if labels are small integers.
    if set(map(type, labels)) == {int} and 0 <= min(labels) <= max(labels) < 8 * len(labels):
        position = np.zeros(max(labels) + 1, np.int32)
        position[np.array(labels)] = np.arange(len(labels))
        return position[np.fromiter(neighbours, np.int64, count)]
    return table.indices(list(neighbours))


def _columns(records: list[Mapping[Hashable, Any]], wanted: Wanted) -> dict[Hashable, Column]:
    if wanted is True:
        names: Iterable[Hashable] = dict.fromkeys(chain.from_iterable(records))
    else:
        names = [name for name in wanted if any(name in record for record in records)]
    return {name: [record.get(name) for record in records] for name in names}


def _records(columns: Mapping[Hashable, Column]) -> Iterable[dict[Hashable, Any]]:
    for values in zip(*map(as_list, columns.values()), strict=True):
        pairs = zip(columns, values, strict=True)
        yield {name: value for name, value in pairs if value is not None}


@hookimpl
def hypercom_from_csr(graph: CSRGraph, output: str) -> Any:
    if output != "networkx":
        return None
    table = graph.node_table
    built = _CLASSES[graph.directed, graph.multigraph]()
    built.graph.update(graph.graph)
    if graph.node_attrs:
        built.add_nodes_from(zip(table.labels, _records(graph.node_attrs), strict=True))
    else:
        built.add_nodes_from(table.labels)
    sources, targets, attrs = graph.edges_once()
    if not (attrs or graph.directed or graph.multigraph):
        adjacency = built._adj  # add_edges_from takes three times as long
        for u, v in zip(table.take(sources), table.take(targets), strict=True):
            adjacency[u][v] = adjacency[v][u] = {}
        return built
    data = [_records(attrs)] if attrs else []
    built.add_edges_from(zip(table.take(sources), table.take(targets), *data, strict=True))
    return built


@hookimpl
def hypercom_set_node_attrs(graph: Any, columns: Mapping[str, Sequence[Any]]) -> bool | None:
    if not isinstance(graph, nx.Graph):
        return None
    for name, column in columns.items():
        for node, value in zip(graph, column, strict=True):
            if value is None:
                graph.nodes[node].pop(name, None)
            else:
                graph.nodes[node][name] = value
    if cache := getattr(graph, "__networkx_cache__", None):
        cache.clear()
    return True
