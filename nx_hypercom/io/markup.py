"""GML and GraphML, through networkx."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from nx_hypercom.graph.convert import to_csr
from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.io.text import Text
from nx_hypercom.io.values import label_of

_PARSE_ERRORS = (
    nx.NetworkXError,
    SyntaxError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    RecursionError,
)


def read_gml(text: Text) -> CSRGraph:
    """Nodes go by their labels if those tell them apart, else by their ids."""
    try:
        try:
            G = nx.parse_gml(text.content, label="id")
        except nx.NetworkXError as error:
            if not re.match(r"edge .* is duplicated", str(error)):
                raise
            G = nx.parse_gml(
                re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text.content, count=1), label="id"
            )
    except _PARSE_ERRORS as error:
        raise text.error(f"broken GML: {error}") from None
    graph = to_csr(G)
    labels = _plain(as_list(graph.node_attrs.get("label", [None])))
    if not all(isinstance(label, str | int) for label in labels) or len(set(labels)) < len(graph):
        return graph
    attrs = {name: column for name, column in graph.node_attrs.items() if name != "label"}
    return replace(graph, node_table=NodeTable(labels), node_attrs=attrs)


def read_graphml(text: Text) -> CSRGraph:
    if "<!ENTITY" in text.content:
        raise text.error(
            "GraphML that declares entities is not read, since they can expand without end"
        )
    try:
        graph = to_csr(nx.parse_graphml(text.content.lstrip()))
    except _PARSE_ERRORS as error:
        raise text.error(f"broken GraphML: {error}") from None
    return replace(graph, node_table=NodeTable(_plain(graph.node_table.labels)))


def _plain(labels: Sequence[Any]) -> list[Hashable]:
    """Read labels as every other file's, so that a file of communities matches them."""
    return [label_of(label) if isinstance(label, str) else label for label in labels]
