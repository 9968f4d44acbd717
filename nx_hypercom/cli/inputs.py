"""The graph and the communities that several commands take."""

import argparse
import os
from functools import partial
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.cli.progress import print_note, show_step

# Help must not wait for the readers to load; a test holds this to their own list.
FORMATS = ["edgelist", "table", "mtx", "gexf", "graphml", "json", "gml", "dl", "pajek", "metis"]
FORMATS += ["adjlist", "sif"]


def add_graph(parser: argparse.ArgumentParser, communities_help: str | None = None) -> None:
    parser.add_argument(
        "graph",
        nargs="?",
        metavar="GRAPH",
        help="a file, a folder of Parquet files, or - (default: the karate club)",
    )
    reading = options.add_reading(parser, "the two nodes")
    reading.add_argument("--format", choices=FORMATS, help="of GRAPH")
    if communities_help:
        text = f"a file of communities, or a node attribute of GRAPH; {communities_help}"
        parser.add_argument("--communities", metavar="FILE", help=text)
        options.add_layout(reading, "communities")
        options.add_columns(reading, "the node and its community", "--community-columns")


def graph_and_communities(arguments: argparse.Namespace) -> tuple[Any, Any]:
    """The graph, and a Cover if communities were named."""
    from nx_hypercom.inputs.communities import as_cover

    name = getattr(arguments, "communities", None)
    in_file = name is not None and (name == "-" or os.path.exists(name))
    if in_file and arguments.graph is None:
        raise ValueError("--communities needs the GRAPH that they belong to")
    with show_step(arguments, "reading"):
        graph, readings, columns = _graph(arguments, in_file)
    if (
        getattr(arguments, "weight", None)
        and "weight" not in graph.edge_attrs
        and len(graph.indices)
    ):
        raise ValueError(
            f"--weight needs weights, but {arguments.graph} has none; name their column, or count "
            "repeated rows with --weight count"
        )
    cover = None
    if in_file:
        with show_step(arguments, "reading the communities"):
            cover, reading = _communities(arguments, graph, arguments.community_columns or columns)
        readings.append(reading)
    elif name in graph.node_attrs:
        cover = as_cover(name, graph)
    elif name is not None:
        known = ", ".join(map(str, graph.node_attrs)) or "none"
        raise ValueError(
            f"{name}: No such file, and no such node attribute (the graph has {known})"
        )
    for reading in readings:
        print_note(arguments, reading.summary)
    return graph, cover


def _graph(arguments: argparse.Namespace, shares_options: bool) -> tuple[Any, list[Any], Any]:
    """The graph, how it was read, and --columns if the graph's file has no such columns."""
    from nx_hypercom.io.graphs import find_reading, graph_of, open_graph
    from nx_hypercom.tables.edges import IF_PLAIN
    from nx_hypercom.tables.table import NoSuchColumn

    if arguments.graph is None:
        import networkx as nx

        return hc.to_csr(nx.karate_club_graph()), [], None
    source = open_graph(arguments.graph, arguments.encoding, arguments.format)
    (reading := find_reading(source)).set_options(arguments.missing, arguments.thousands)
    weight, bipartite = (
        getattr(arguments, "weight", None),
        bool(getattr(arguments, "bipartite", None)),
    )
    weight = IF_PLAIN if weight is None else "auto" if weight is True else weight
    stated = source, arguments.format, getattr(arguments, "directed", None), weight
    read = partial(graph_of, *stated, header=arguments.header, bipartite=bipartite)
    delimiter = (
        _if_it_occurs(arguments.delimiter, source) if shares_options else arguments.delimiter
    )
    facts = list(reading.facts)
    try:
        return read(arguments.columns, delimiter), [reading], None
    except NoSuchColumn:
        if not shares_options or arguments.community_columns:
            raise
    reading.facts = facts
    return read(None, delimiter), [reading], arguments.columns


def _communities(arguments: argparse.Namespace, graph: Any, columns: Any) -> tuple[Any, Any]:
    from nx_hypercom.inputs.communities import as_cover
    from nx_hypercom.inputs.forms import from_table_groups
    from nx_hypercom.io.groups import community_groups
    from nx_hypercom.io.sources import opened, reading_of

    source = opened(arguments.communities, arguments.encoding)
    reading_of(source).set_options(arguments.missing)
    delimiter, header = _if_it_occurs(arguments.delimiter, source), arguments.header
    # The flag may be meant for the graph's file, so here the first row must bear it out.
    if header is not None and header == _starts_with_a_node(source, delimiter, graph):
        header = None
    groups = community_groups(source, arguments.layout, columns, delimiter, header)
    if groups.keys == list(range(groups.size)):
        groups = groups._replace(keys=None)
    try:
        return as_cover(from_table_groups(groups), graph), reading_of(source)
    except ValueError as error:
        raise reading_of(source).error(str(error)) from None


def _if_it_occurs(delimiter: str | None, source: Any) -> str | None:
    """One --delimiter serves two files, and may be meant for the other."""
    return delimiter if delimiter and delimiter in getattr(source, "content", "") else None


def _starts_with_a_node(source: Any, delimiter: str | None, graph: Any) -> bool:
    from nx_hypercom.inputs.identity import has_nodes
    from nx_hypercom.tables.cells import label_of
    from nx_hypercom.tables.rows import find_delimiter, split_rows
    from nx_hypercom.tables.text import Text

    if not isinstance(source, Text):
        return False
    rows = split_rows(source, delimiter or find_delimiter(source, ragged=True))
    return any(has_nodes([label_of(cell)], graph) for cell in next(rows, (0, []))[1][:2])
