"""Read a graph from a file of any format."""

import re
from dataclasses import replace
from typing import Any

from nx_hypercom.graph.convert import check_graph_fits, check_output, from_csr
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.weights import edge_weights
from nx_hypercom.io.edge_list import read_edge_list
from nx_hypercom.io.markup import read_gml, read_graphml
from nx_hypercom.io.matrix_files import looks_like_table, read_matrix_market, read_matrix_table
from nx_hypercom.io.merging import merged_graph
from nx_hypercom.io.numbered import looks_like_metis, read_metis, read_pajek
from nx_hypercom.io.text import Source, Text, read_text
from nx_hypercom.runtime.errors import check_choice

_READERS = {
    "gml": read_gml,
    "graphml": read_graphml,
    "pajek": read_pajek,
    "mtx": read_matrix_market,
    "metis": read_metis,
}
FORMATS = ("edgelist", "table", *_READERS)
_SIGNS = {
    "mtx": re.compile(r"\A\s*%%MatrixMarket", re.IGNORECASE),
    "graphml": re.compile(r"\A\s*<(\?xml|graphml|!--)"),
    "pajek": re.compile(r"^\s*\*vertices\s", re.IGNORECASE | re.MULTILINE),
    "gml": re.compile(r"(^|\")\s*graph\s*\[", re.MULTILINE),
}


def read_graph(
    path: Source,
    *,
    output: str = "networkx",
    format: str | None = None,
    directed: bool | None = None,
    weight: int | str | None = "auto",
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> Any:
    """Read a graph file, compressed or not, in whichever format it has.

    A name that is a plainly written integer becomes an int, so "007" and "7" differ. Nodes
    keep a format's own order; in an edge list integers ascend, and names come as they first
    appear. That is also the order of a matrix's rows, and igraph gets the labels as "name".

    Parameters
    ----------
    path : path, open file, or "-" for standard input
    output : {"networkx", "igraph", "scipy", "csr"}
    format : {"edgelist", "table", "gml", "graphml", "pajek", "mtx", "metis"}, optional
        A "table" is an adjacency or incidence matrix; the two sides of the latter are told
        apart by the node attribute "bipartite".
    directed : bool, optional
        By default as the format says; an edge list is undirected.
    weight : "auto", name, column number from 1, or None
        "auto" takes a column named like a weight, or a third column of numbers.
    delimiter : str, optional
        One character; a space stands for any white space.
    header : bool, optional
        Whether a row names the columns.
    encoding : str, optional
        By default Unicode; else Windows-1252, with a warning.

    Returns
    -------
    graph

    Raises
    ------
    ValueError
        If the file is empty, ambiguous, broken or too large. The message names the line, or
        the option that settles it.

    Warns
    -----
    FileWarning
        If something was guessed or left out.

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> list(hc.read_graph(io.StringIO("From;To;Weight\\nann;bo;0,5")).edges(data=True))
    [('ann', 'bo', {'weight': 0.5})]
    """
    check_output(output)
    text = read_text(path, encoding)
    kind = (
        _format_of(text, delimiter) if format is None else check_choice("format", format, FORMATS)
    )
    if kind == "edgelist":
        graph = read_edge_list(text, bool(directed), weight, delimiter, header)
    else:
        graph = read_matrix_table(text, delimiter) if kind == "table" else _READERS[kind](text)
        graph = _with_direction(text, _with_weight(text, graph, weight), directed)
    check_graph_fits(len(graph), len(graph.indices) / 2, output)
    return from_csr(graph, output)


def _format_of(text: Text, delimiter: str | None) -> str:
    head = text.content[:10_000]
    for kind, sign in _SIGNS.items():
        if sign.search(head):
            return kind
    if head.lstrip().startswith(('{"', "{\n", "[{", "[\n", "[[")):
        raise text.error(f"this looks like JSON, which is none of the formats {', '.join(FORMATS)}")
    if looks_like_metis(text):
        return "metis"
    return "table" if looks_like_table(text, delimiter) else "edgelist"


def _with_weight(text: Text, graph: CSRGraph, weight: int | str | None) -> CSRGraph:
    attrs = dict(graph.edge_attrs)
    if weight is None:
        attrs.pop("weight", None)
    elif weight != "auto":
        if weight not in attrs:
            raise text.error(
                f"weight must be one of the edge attributes {list(attrs)}, not {weight!r}"
            )
        attrs["weight"] = attrs[weight]
    return replace(graph, edge_attrs=attrs)


def _with_direction(text: Text, graph: CSRGraph, directed: bool | None) -> CSRGraph:
    if directed is None or directed == graph.directed:
        return graph
    if directed:
        return replace(graph, directed=True)
    weights = edge_weights(graph, "weight", signed=True) if "weight" in graph.edge_attrs else None
    merged = merged_graph(text, graph.node_table, graph.sources(), graph.indices, weights, False)
    return replace(merged, node_attrs=graph.node_attrs, graph=graph.graph)
