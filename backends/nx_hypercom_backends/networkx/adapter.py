"""Convert networkx graphs, views included."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

import networkx as nx

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import Wanted, hookimpl
from nx_hypercom.graph.nodes import choose_captions
from nx_hypercom_backends.networkx.kinds import find_root, is_plain, is_view, overrides_adjacency
from nx_hypercom_backends.networkx.live import LiveGraph
from nx_hypercom_backends.networkx.rows import list_rows, read_rows

_POSITIONS = "hypercom_positions"


class _Positions(dict[Hashable, int]):
    """Of a graph's nodes, kept in the cache that networkx clears when the graph changes."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()  # so that a pickled graph opens without this package


@hookimpl
def hypercom_to_csr(graph: Any, edge_attrs: Wanted, node_attrs: Wanted) -> CSRGraph | None:
    if isinstance(graph, LiveGraph):
        graph = graph.source
    if not isinstance(graph, nx.Graph):
        return None
    labels = _stable_order(graph)
    read = read_rows(graph, labels, edge_attrs, node_attrs)
    captions = choose_captions(labels, partial(_node_column, graph, labels))
    if captions is not None:
        read = replace(read, node_table=replace(read.node_table, captions=captions))
    if edge_attrs is True and read.multigraph:
        parallel = chain.from_iterable(map(dict.values, list_rows(graph, labels)))
        read = replace(read, edge_keys=list(chain.from_iterable(parallel)))
    if is_view(graph) and labels != (listed := list(graph)):
        read = replace(read, listed_order=read.node_table.indices(listed))
    if read.directed or not (is_view(graph) or overrides_adjacency(graph)):
        return read
    # The two rows of an edge may disagree here. As in G.edges, the earlier node's counts.
    sources, targets, attrs = read.edges_once()
    kept = ("multigraph", "node_attrs", "graph", "listed_order")
    others: dict[str, Any] = {name: getattr(read, name) for name in kept} | {
        "edge_keys": read.keys_once()
    }
    return CSRGraph.from_edges(read.node_table, sources, targets, edge_attrs=attrs, **others)


def _node_column(graph: Any, labels: list[Hashable], name: str) -> list[Any] | None:
    """None unless one of the first nodes has this attribute."""
    if not any(name in graph._node[label] for label in labels[:3]):
        return None
    return [graph._node[label].get(name) for label in labels]


def _stable_order(graph: Any) -> list[Hashable]:
    """The nodes; those of a view in its parent's order, since its own may be that of a set."""
    labels, root = list(graph), find_root(graph)
    if root is graph:
        return labels
    cache = getattr(root, "__networkx_cache__", None)
    if cache is not None and is_plain(root):  # so that many small views do not each read it all
        if len(cache.get(_POSITIONS) or ()) != len(root):
            cache[_POSITIONS] = _Positions(zip(root, range(len(root)), strict=True))
        return sorted(labels, key=cache[_POSITIONS].__getitem__)
    ordered = list(islice(filter(set(labels).__contains__, root), len(labels)))
    return ordered if len(ordered) == len(labels) else labels


@hookimpl
def hypercom_from_csr(graph: CSRGraph, output: str) -> Any:
    return graph.to_networkx() if output == "networkx" else None


@hookimpl
def hypercom_set_node_attrs(graph: Any, columns: Mapping[str, Sequence[Any]]) -> bool | None:
    if not isinstance(graph, nx.Graph):
        return None
    nodes = _stable_order(graph)
    for name, column in columns.items():
        for node, value in zip(nodes, column, strict=True):
            if value is None:
                graph.nodes[node].pop(name, None)
            else:
                graph.nodes[node][name] = value
    if cache := getattr(graph, "__networkx_cache__", None):
        cache.clear()
    return True
