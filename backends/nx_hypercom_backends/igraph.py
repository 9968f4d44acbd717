"""Convert igraph's graphs, clusterings, covers and dendrograms."""

import re
import sys
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import as_ids
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.hooks import Clustering, Wanted, hookimpl
from nx_hypercom.graph.nodes import NodeTable, choose_captions
from nx_hypercom.utils.errors import import_extra
from nx_hypercom_backends.igraph_edges import read_edge_ends


def _is(value: Any, *classes: str) -> bool:
    # Whoever holds one of its objects has imported igraph, so nobody else pays for it.
    igraph = sys.modules.get("igraph")
    return igraph is not None and isinstance(value, tuple(getattr(igraph, c) for c in classes))


def _columns(sequence: Any, wanted: Wanted) -> dict[Hashable, Any]:
    return {
        name: sequence[name] for name in sequence.attributes() if wanted is True or name in wanted
    }


def _names_from_a_file(graph: Any) -> list[str] | None:
    """igraph leaves GML's names in "label" and GraphML's in "id"; networkx makes them labels."""
    for name, column in _columns(graph.vs, ["label", "id"]).items() if graph.vcount() else ():
        texts = set(map(type, column)) == {str} and len(set(column)) == len(column)
        # igraph's own writer calls the vertices n0, n1 and so on.
        if texts and (name == "label" or not all(re.fullmatch(r"n\d+", id_) for id_ in column)):
            return column
    return None


@hookimpl
def hypercom_to_csr(graph: Any, edge_attrs: Wanted, node_attrs: Wanted) -> CSRGraph | None:
    if not _is(graph, "Graph"):
        return None
    ends = read_edge_ends(graph)
    names = _columns(graph.vs, ["name", "_nx_name"])
    names = names or {"_nx_name": _names_from_a_file(graph)}
    return CSRGraph.from_edges(
        NodeTable(
            range(graph.vcount()), names.get("name"), names.get("_nx_name"), _read_captions(graph)
        ),
        *ends,
        directed=graph.is_directed(),
        multigraph=graph.has_multiple(),
        edge_attrs=_columns(graph.es, edge_attrs),
        node_attrs=_columns(graph.vs, node_attrs),
        graph={name: graph[name] for name in graph.attributes()},
    )


@hookimpl
def hypercom_from_csr(graph: CSRGraph, output: str) -> Any:
    if output != "igraph":
        return None
    sources, targets, attrs = graph.edges_once()
    built = import_extra("igraph", "igraph").Graph(n=len(graph), directed=graph.directed)
    built.add_edges(zip(sources.tolist(), targets.tolist(), strict=True))
    table = graph.node_table
    if table.names is not None or not table.are_indices:
        built.vs["name"] = list(table.labels if table.names is None else table.names)
    for sequence, columns in ((built.vs, graph.node_attrs), (built.es, attrs)):
        for name, column in columns.items():
            sequence[str(name)] = as_list(column)
    sides = as_list(graph.node_attrs.get("bipartite", ()))
    if sides and "type" not in graph.node_attrs and all(side in (0, 1) for side in sides):
        built.vs["type"] = list(map(bool, sides))  # where igraph's own functions look for them
    for name, value in graph.graph.items():
        built[str(name)] = value
    return built


@hookimpl
def hypercom_read_clustering(clustering: Any) -> Clustering | None:
    if _is(clustering, "VertexDendrogram"):
        clustering = clustering.as_clustering()
    if _is(clustering, "VertexCover"):
        return Clustering(clustering.graph, list(clustering))
    if not _is(clustering, "VertexClustering"):
        return None
    # Iterating over the clustering itself would put -1 into the last community.
    try:
        membership = np.fromiter(clustering.membership, np.int32)
    except TypeError:
        membership = as_ids([-1 if own is None else own for own in clustering.membership])
    cover = Cover.from_membership(membership)
    ends = np.pad(cover.offsets, (0, len(clustering) - len(cover)), "edge").tolist()
    groups: Any = [cover.members[start:end] for start, end in pairwise(ends)]
    return Clustering(clustering.graph, groups)


@hookimpl
def hypercom_make_clustering(graph: Any, groups: Sequence[Sequence[int]]) -> Any:
    if not _is(graph, "Graph"):
        return None
    igraph = sys.modules["igraph"]
    community = {node: number for number, group in enumerate(groups) for node in group}
    if len(community) == sum(map(len, groups)) == graph.vcount():
        return igraph.VertexClustering(graph, [community[node] for node in range(len(community))])
    return igraph.VertexCover(graph, [sorted(group) for group in groups])


@hookimpl
def hypercom_set_node_attrs(graph: Any, columns: Mapping[str, Sequence[Any]]) -> bool | None:
    if not _is(graph, "Graph"):
        return None
    for name, column in columns.items():
        graph.vs[name] = list(column)
    return True


def _read_captions(graph: Any) -> Any:
    """igraph leaves the names of a GML file in "label"."""
    held = set(graph.vs.attributes())
    if held & {"name", "label"} != {"label"}:
        return None
    return choose_captions(range(graph.vcount()), {"label": graph.vs["label"]}.get)
