"""The graph and the communities that several commands take."""

import argparse
import dataclasses
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options


def add_graph(parser: argparse.ArgumentParser, communities_help: str | None = None) -> None:
    parser.add_argument(
        "graph", nargs="?", metavar="GRAPH", help="a graph file, or - (default: the karate club)"
    )
    reading = options.add_reading(parser)
    formats = ("edgelist", "table", "gml", "graphml", "pajek", "mtx", "metis")
    reading.add_argument("--format", choices=formats, help="of GRAPH")
    if communities_help:
        text = f"one community a line, or a node and its label a row; {communities_help}"
        parser.add_argument("--communities", metavar="FILE", help=text)
        options.add_layout(reading, "communities")


def graph(arguments: argparse.Namespace, **more: Any) -> Any:
    """The graph for a binary model, so without its weights."""
    if arguments.graph is None:
        import networkx as nx

        return hc.to_csr(nx.karate_club_graph())
    return hc.read_graph(
        arguments.graph,
        output="csr",
        format=arguments.format,
        weight=None,
        **options.reading(arguments),
        **more,
    )


def graph_and_communities(arguments: argparse.Namespace) -> tuple[Any, Any]:
    """The graph, and a Cover if a file of communities was named."""
    from nx_hypercom.graph.communities import from_named_groups
    from nx_hypercom.io.communities import named_communities
    from nx_hypercom.io.text import read_text

    if arguments.communities and arguments.graph is None:
        raise ValueError("--communities needs the GRAPH that they belong to")
    found = graph(arguments)
    if arguments.communities is None:
        return found, None
    text = read_text(arguments.communities, arguments.encoding)
    groups = named_communities(text, arguments.layout, None, None)
    try:
        cover = from_named_groups(groups.values(), found)
    except ValueError as error:
        raise text.error(str(error)) from None
    if list(groups) != list(range(len(groups))):
        cover = dataclasses.replace(cover, labels=list(groups))
    return found, cover
