"""Read a graph from a file of any format."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import choose_captions
from nx_hypercom.graph.weights import edge_weights
from nx_hypercom.inputs.graphs import check_graph_fits, check_output, from_csr
from nx_hypercom.inputs.matrices import is_matrix
from nx_hypercom.inputs.merging import counted_graph, merged_graph
from nx_hypercom.inputs.sides import SIDE_ATTRS, find_sides, split_by_direction
from nx_hypercom.inputs.tabular import (
    COUNT,
    edge_list_graph,
    graph_counts,
    holds_matrix,
    matrix_graph,
)
from nx_hypercom.io.formats import gexf, graphml, markup, matrices, metis, neighbours, pajek, ucinet
from nx_hypercom.io.formats.elements import find_root_tag
from nx_hypercom.io.formats.konect import konect_kind
from nx_hypercom.io.sources import as_table, finish, open_table, reading_of, unpacked
from nx_hypercom.io.writing import ISOLATED
from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.edges import IF_PLAIN
from nx_hypercom.tables.matrix import matrix_of
from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.table import NoSuchColumn, Table
from nx_hypercom.tables.text import Source, Text, read_bytes
from nx_hypercom.utils.errors import check_choice
from nx_hypercom.utils.types import OutputGraph

# Formats that describe themselves: the name, the reader, and what shows it in the first lines.
_DESCRIBED: dict[str, tuple[str, Callable[[Text], Any], re.Pattern[str] | None]] = {
    "mtx": (
        "Matrix Market",
        matrices.read_matrix_market,
        re.compile(r"(?i)\A\s*+%++\s*+MatrixMarket"),
    ),
    "gexf": ("GEXF", gexf.read_gexf, None),
    "graphml": ("GraphML", graphml.read_graphml, None),
    "json": ("JSON", markup.read_json, re.compile(r'\A\s*+(\{\s*+"|\[\s*+[\[{])')),
    "gml": ("GML", markup.read_gml, markup.GML_SIGN),
    "dl": ("UCINET DL", ucinet.read_dl, ucinet.SIGN),
    "pajek": ("Pajek", pajek.read_pajek, pajek.SIGN),
    "metis": ("METIS", metis.read_metis, None),
}
_NEIGHBOURS = {
    "adjlist": ("adjacency list", neighbours.read_adjacency_list),
    "sif": ("SIF", neighbours.read_sif),
}
FORMATS = ("edgelist", "table", *_DESCRIBED, *_NEIGHBOURS)


def read_graph(
    path: Source,
    *,
    output: str = "networkx",
    format: str | None = None,
    directed: bool | None = None,
    weight: int | str | None = "auto",
    columns: Any = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    verbose: bool = False,
    bipartite: bool = False,
    missing: str = "error",
    thousands: str | None = None,
) -> OutputGraph:
    """Read a graph file, compressed or not, in whichever format it has.

    A name that is a plainly written integer becomes an int, so "007" and "7" differ. Nodes
    keep a format's own order; in an edge list integers ascend, and names come as they first
    appear. That is also the order of a matrix's rows, and igraph gets the labels as "name".

    Parameters
    ----------
    path : path, open file, "-" for standard input, or data frame
        The file to read, which may be compressed; a folder of Parquet files; or a data frame.
    output : {"networkx", "igraph", "scipy", "csr"}
        The kind of graph to return: that of a library, a sparse matrix, or a `CSRGraph`.
    format : str, optional
        "edgelist", "table", "gml", "graphml", "gexf", "json", "pajek", "dl", "mtx", "metis",
        "adjlist" or "sif". Parquet, xlsx, .npy and .npz are always known by their content.
        A "table" is an adjacency or incidence matrix; the two sides of the latter are told
        apart by the node attribute "bipartite".
    directed : bool, optional
        By default as the format says; an edge list is undirected. With True, the rows of a table
        send to its columns, even if some nodes only send or only receive.
    weight : "auto", name, column number from 1, or None
        "auto" takes a column named like a weight, or a third column of numbers. "count" counts
        the rows that list each edge, unless a column has that name.
    columns : two or three names or numbers, or a dict, optional
        Where an edge list's "source", "target" and "weight" stand. Columns count from 1 in
        a file, and from 0 in a frame.
    delimiter : str, optional
        One character; a space stands for any white space.
    header : bool, optional
        Whether a row names the columns.
    encoding : str, optional
        By default Unicode; else Windows-1252, with a warning.
    verbose : bool
        Say in one line on standard error how the file was read.
    bipartite : bool
        Take an edge list's two columns, or a table's rows and columns, for the two sides of the
        graph. They are marked by the node attribute "bipartite".
    missing : {"error", "skip"}
        What to do with a row whose node or weight is empty or NA: raise an error, or leave the row
        out with a warning. The same holds for a matrix's row or column without a label.
    thousands : {",", ".", " ", "'"}, optional
        The mark between groups of digits, for numbers such as 1,500 that could be read in two ways.

    Returns
    -------
    graph
        A networkx graph, unless `output` asks for another kind.

    Raises
    ------
    ValueError
        If the file is empty, ambiguous, broken or too large. The message names the line, or
        the option that settles it.

    Warns
    -----
    FileWarning
        If something was guessed or left out.

    See Also
    --------
    write_graph, read_communities

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> list(hc.read_graph(io.StringIO("From;To;Weight\\nann;bo;0,5")).edges(data=True))
    [('ann', 'bo', {'weight': 0.5})]
    """
    check_output(output)
    source = open_graph(path, encoding, format)
    (reading := find_reading(source)).set_options(missing, thousands)
    graph = graph_of(
        source, format, directed, weight, columns, delimiter, header, verbose, bipartite
    )
    given = {"delimiter": delimiter, "header": header, "thousands": thousands}
    _warn_of_unused_options(source, reading, format, columns, given)
    check_graph_fits(len(graph), len(graph.indices) / 2, output)
    return from_csr(graph, output)


def _warn_of_unused_options(
    source: Any, reading: Reading, format: str | None, columns: Any, given: dict[str, Any]
) -> None:
    if isinstance(source, Text) and (format or _format_of(source, columns)) not in _DESCRIBED:
        return
    usable = ["thousands"] if isinstance(source, Table) else []
    for name in (name for name, value in given.items() if value is not None and name not in usable):
        reading.warn(f"{name}= is for tables in text, so it has no effect here")


def open_graph(path: Source, encoding: str | None, format: str | None) -> Any:
    """Text, a Table, or a matrix with its Reading; `graph_of` may read it more than once."""
    if format is not None:
        check_choice("format", format, FORMATS)
    if (table := open_table(path)) is not None:
        return table
    name, data = read_bytes(path)
    if isinstance(data, bytes) and data.startswith(b"PK\x03\x04") and b".npy" in data[:200]:
        return matrices.read_npz(reading := Reading(name, ["scipy .npz"]), data), reading
    if isinstance(data, bytes) and data.startswith(b"\x93NUMPY"):
        found = matrices.read_npy(reading := Reading(name, ["NumPy .npy"]), data, format)
        return found if isinstance(found, Table) else (found, reading)
    return unpacked(name, data, encoding, by_suffix=format is None)


def find_reading(source: Any) -> Reading:
    """Of what `open_graph` gave."""
    return source[1] if isinstance(source, tuple) else reading_of(source)


def graph_of(
    source: Any,
    format: str | None,
    directed: bool | None,
    weight: Any,
    columns: Any,
    delimiter: str | None,
    header: bool | None,
    verbose: bool = False,
    bipartite: bool = False,
) -> CSRGraph:
    graph, reading = source[0] if isinstance(source, tuple) else None, find_reading(source)
    if isinstance(source, Text):
        format = format or _format_of(source, columns)
    elif format not in (None, "table", "edgelist" if graph is None else None):
        raise reading.error(f"format={format!r} does not suit what this holds")
    if columns is not None and (graph is not None or format not in (None, "edgelist")):
        raise NoSuchColumn(f"{reading.name}: columns= is for edge lists, and this is none")
    if isinstance(source, Text) and format in _DESCRIBED:
        reading.facts.append(_DESCRIBED[format][0])
        graph = _DESCRIBED[format][1](source)
    elif isinstance(source, Text) and format in _NEIGHBOURS:
        reading.facts.append(_NEIGHBOURS[format][0])
        graph = _NEIGHBOURS[format][1](source, bool(bipartite or directed), delimiter, header)
        graph = split_by_direction(graph) if bipartite else graph
    elif graph is None:
        table = as_table(source, delimiter, header, columns=columns)
        if format == "table" or (format is None and columns is None and holds_matrix(table)):
            graph = matrix_graph(table.reading, matrix_of(table), bipartite, bool(directed))
        else:
            graph = _edge_list(source, table, bipartite or directed, weight, columns)
            if bipartite and not graph.node_attrs:
                graph = split_by_direction(graph)
            directed, weight = None, "auto"
    if is_matrix(graph):
        graph = matrices.numbered_matrix_graph(reading, graph, bipartite)
    if bipartite and not SIDE_ATTRS.keys() & graph.node_attrs.keys():
        graph = _with_sides(reading, graph)
    graph = _with_direction(reading, _with_weight(reading, graph, weight), directed)
    if captions := choose_captions(graph.node_table.labels, graph.node_attrs.get):
        graph = replace(graph, node_table=replace(graph.node_table, captions=captions))
    finish(reading, graph_counts(graph), verbose)
    return graph


def _format_of(text: Text, columns: Any) -> str | None:
    """None for a table, which may be an edge list or a matrix."""
    if tag := find_root_tag(text):
        if tag not in ("gexf", "graphml"):
            raise text.error(
                f"this is XML with the root <{tag}>, which is neither GraphML nor GEXF"
            )
        return tag
    for kind, (_, _, sign) in _DESCRIBED.items():
        if sign and sign.search(text.content[:10_000]):
            return kind
    if columns is not None or konect_kind(text):
        return "edgelist"
    if text.suffix[1:] in _NEIGHBOURS:
        return text.suffix[1:]
    return "metis" if metis.looks_like_metis(text) else None


def _edge_list(
    source: Text | Table, table: Table, directed: bool | None, weight: Any, columns: Any
) -> CSRGraph:
    content, kind = (source.content, konect_kind(source)) if isinstance(source, Text) else ("", "")
    start = content.find(ISOLATED, 0, 1000)
    listed = "" if start < 0 else content[start + len(ISOLATED) :].partition("\n")[0]
    cells = re.findall(r'"((?:[^"]|"")*+)"|(\S+)', listed)
    isolated = [bare or in_quotes.replace('""', '"') for in_quotes, bare in cells]
    if not len(table) and not isolated:
        raise table.reading.error("found no edges")
    if directed is None:
        directed = kind == "asym" or _states_direction(table)
    graph = edge_list_graph(table, columns, weight, directed, list(map(label_of, isolated)))
    if kind == "bip":
        sides = [int(str(node).startswith("column")) for node in graph]
        return replace(graph, node_attrs={"bipartite": sides})
    return graph


def _states_direction(table: Table) -> bool:
    """Gephi's tables have a column "Type"."""
    for name, column in zip(table.names, table.columns, strict=True):
        kinds = {str(cell).lower() for cell in column.distinct} if name.lower() == "type" else ()
        if kinds == {"directed", "undirected"}:
            advice = "directed=True (--directed) reads all as directed"
            table.reading.warn("some edges are directed, but all are read as undirected", advice)
        if kinds == {"directed"}:
            return True
    return False


def _with_sides(reading: Reading, graph: CSRGraph) -> CSRGraph:
    """For a file that states no sides: its edges must all lead from one side to the other."""
    try:
        sides = find_sides(graph, None).astype(int).tolist()
    except ValueError:
        raise reading.error(
            "bipartite=True needs a file that states its sides, or whose edges all lead from one "
            "side to the other; else read it without, and name one side with the fit's rows="
        ) from None
    return replace(graph, node_attrs={**graph.node_attrs, "bipartite": sides})


def _with_weight(reading: Reading, graph: CSRGraph, weight: Any) -> CSRGraph:
    attrs = dict(graph.edge_attrs)
    if weight is None:
        attrs.pop("weight", None)
    elif weight == COUNT and COUNT not in attrs:
        return replace(
            counted_graph(graph.node_table, *graph.edges_once()[:2], graph.directed),
            node_attrs=graph.node_attrs,
        )
    elif weight not in ("auto", IF_PLAIN):
        if weight not in attrs:
            raise reading.error(
                f"weight must be one of the edge attributes {list(attrs)}, not {weight!r}"
            )
        attrs["weight"] = attrs[weight]
    return replace(graph, edge_attrs=attrs)


def _with_direction(reading: Reading, graph: CSRGraph, directed: bool | None) -> CSRGraph:
    if directed is None or directed == graph.directed:
        return graph
    if directed:
        return replace(graph, directed=True)
    weights = edge_weights(graph, "weight", signed=True) if "weight" in graph.edge_attrs else None
    merged = merged_graph(reading, graph.node_table, graph.sources(), graph.indices, weights, False)
    return replace(merged, node_attrs=graph.node_attrs, graph=graph.graph)
