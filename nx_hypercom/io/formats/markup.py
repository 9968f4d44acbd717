"""GML and networkx's JSON, through networkx."""

import contextlib
import json
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.graphs import to_csr
from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.text import Text

_PARSE_ERRORS = (nx.NetworkXError, SyntaxError, LookupError, ValueError, TypeError)
# Comments and pairs of a key and a value, and then the graph.
GML_SIGN = re.compile(r'\A(?:\s*+(?:#.*+|\w++\s*+(?:"[^"]*+"|[^\s\[]++)))*+\s*+graph\s*+\[')


@contextlib.contextmanager
def _parsing(text: Text, kind: str) -> Iterator[None]:
    try:
        yield
    except (*_PARSE_ERRORS, AttributeError, RecursionError) as error:
        raise text.error(f"broken {kind}: {error}") from None


def read_gml(text: Text) -> CSRGraph:
    # networkx wants a point in every real number, and would read 1e-05 as 1 and the key "e".
    content = re.sub(r'("[^"]*")|(?<=\s)([-+]?\d++)([eE][-+]?\d+)', _with_point, text.exact)
    # It also knows only one spelling of infinity and of a gap.
    special = r'("[^"]*")|(?i:(?<=\w)([ \t]++[-+]?)(inf|nan)(?:inity)?\b(?![ \t]+["\d+-]))'
    content = re.sub(special, lambda found: found[1] or found[2] + found[3].upper(), content)
    with _parsing(text, "GML"):
        try:
            G = nx.parse_gml(content, label="id")
        except nx.NetworkXError as error:
            if not re.match(r"edge .* is duplicated", str(error)):
                raise
            content = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", content, count=1)
            G = nx.parse_gml(content, label="id")
    return _by_label(to_csr(G))


def _with_point(found: re.Match[str]) -> str:
    return found[1] or f"{found[2]}.0{found[3]}"


def _by_label(graph: CSRGraph) -> CSRGraph:
    """Nodes go by their labels if those tell them apart, else by their ids."""
    labels = _plain(as_list(graph.node_attrs.get("label", [None])))
    if not all(isinstance(label, str | int) for label in labels) or len(set(labels)) < len(graph):
        return graph
    attrs = {name: column for name, column in graph.node_attrs.items() if name != "label"}
    return replace(graph, node_table=NodeTable(labels), node_attrs=attrs)


def read_json(text: Text) -> CSRGraph:
    """Node-link data as d3 has it, and networkx's adjacency and Cytoscape forms."""
    with _parsing(text, "JSON graph"):
        data = json.loads(text.exact)
        if isinstance(data, dict) and data.get("format") == "nx-hypercom":
            raise ValueError("it is a saved result, which nx_hypercom.load reads")
        edges = next((key for key in ("edges", "links") if key in data), None)
        if "elements" in data:
            return _by_id(_cytoscape(data))
        if "adjacency" in data:
            return _by_id(nx.adjacency_graph(data))
        if edges is None or "nodes" not in data:
            raise ValueError("it needs the keys 'nodes' and 'edges' or 'links'")
        G = nx.node_link_graph(data, multigraph=False, edges=edges)
        if len(G) > len(data["nodes"]):
            raise ValueError("its edges name nodes that it does not list by 'id'")
        return _by_id(G)


def _cytoscape(data: dict[str, Any]) -> Any:
    nodes, edges = ([item["data"] for item in data["elements"][key]] for key in ("nodes", "edges"))
    # networkx writes ids as text, and edges between the nodes' values.
    nodes = [n | {"id": n["value"]} if str(n.get("value")) == n["id"] else n for n in nodes]
    listed = {"nodes": nodes, "edges": edges}
    return nx.node_link_graph(data | listed, multigraph=False, edges="edges")


def _by_id(G: Any) -> CSRGraph:
    graph = to_csr(G)
    labels = _plain(graph.node_table.labels)
    return replace(graph, node_table=NodeTable(labels)) if len(set(labels)) == len(G) else graph


def _plain(labels: Sequence[Any]) -> list[Hashable]:
    """Read labels as every other file's, so that a file of communities matches them."""
    return [label_of(label) if isinstance(label, str) else label for label in labels]
