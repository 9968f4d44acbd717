"""Draw a random graph of communities with cores and tails."""

import argparse
from dataclasses import replace
from functools import partial
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.cli.output import check_outputs, write_groups
from nx_hypercom.cli.progress import print_note
from nx_hypercom.io.atomic import replacing
from nx_hypercom.utils.display import counted

EXAMPLES = """\
  nx-hypercom generate --count 20 --output edges.txt --truth groups.txt
  nx-hypercom generate --like model.json --output twin.txt.gz"""

_SHAPING = {
    "size": (int, "members of each community (default: drawn, around 100)"),
    "core": (float, "share of members in the core (default: drawn, around 0.15)"),
    "tail": (float, "height as a share of the core (default: drawn, around 0.1)"),
    "density_in": (float, "density of the areas (default: 0.8)"),
    "density_out": (float, "density of all other pairs (default: about one such edge per node)"),
    "overlap": (float, "share of nodes in a second community (default: 0)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_count(parser, "communities (default: 10)")
    for name, (kind, text) in _SHAPING.items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=kind, metavar="X", help=text)
    parser.add_argument("--like", metavar="FILE", help="imitate a model from 'fit --save' instead")
    parser.add_argument(
        "--method",
        choices=("auto", "distributions", "resample", "degrees"),
        help="how --like imitates the model; degrees keeps each node's degrees (default: auto)",
    )
    options.add_seed(parser)
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="FILE",
        help="the edge list (default: print it), or a graph with its truth (.gexf, .graphml, .gml)",
    )
    parser.add_argument("--truth", metavar="FILE", help="write each community's nodes by rank")


def run(arguments: argparse.Namespace) -> None:
    from nx_hypercom.inputs.graphs import as_csr
    from nx_hypercom.io.formats.edges_out import edge_list_lines
    from nx_hypercom.io.formats.table_out import TYPED_SUFFIXES, list_edge_columns, write_table
    from nx_hypercom.io.formulas import CSV_SUFFIXES
    from nx_hypercom.io.typed import export_graph
    from nx_hypercom.io.writing import (
        GRAPH_SUFFIXES,
        delimiter_for,
        write_edge_list,
    )
    from nx_hypercom.tables.text import suffix_of

    check_outputs(arguments, arguments.like)
    given = {name: value for name in _SHAPING if (value := getattr(arguments, name)) is not None}
    common: dict[str, Any] = {"n_communities": arguments.count, "seed": arguments.seed}
    if arguments.like and given:
        raise ValueError(
            f"--like sets the shapes itself; leave out --{min(given).replace('_', '-')}"
        )
    if arguments.method and not arguments.like:
        raise ValueError("--method says how to imitate a model; name one with --like")
    draw: Any = partial(hc.hygen_graph, **given)
    if arguments.like:
        model = hc.load(arguments.like)
        draw = partial(hc.hygen_like, model, method=arguments.method or "auto")
    matrix, members = draw(output="scipy", **common)
    if arguments.like:
        print_note(arguments, f"{arguments.like}: saved {str(model).splitlines()[0]}")
    if arguments.truth:
        write_groups((group.tolist() for group in members), arguments.truth)
    graph = as_csr(matrix)
    plain = not arguments.like or not (model.weight or model.directed or model.bipartite)
    if suffix_of(arguments.output) in GRAPH_SUFFIXES or not plain:
        # The same seed draws the same graph, this time with its attributes.
        graph = draw(output="csr", **common)
    if suffix_of(arguments.output) in GRAPH_SUFFIXES:
        # The nodes carry the truth too.
        hc.write_graph(replace(graph, graph={}), arguments.output, communities=members)
    elif suffix_of(arguments.output) in TYPED_SUFFIXES:
        write_table(list_edge_columns(graph, weighted=not plain), arguments.output)
    elif not plain:
        commented = suffix_of(arguments.output) not in CSV_SUFFIXES
        lines = edge_list_lines(export_graph(graph, {}), delimiter_for(arguments.output), commented)
        with replacing(arguments.output) as stream:
            stream.writelines(f"{line}\n".encode() for line in lines)
    else:
        with replacing(arguments.output) as stream:
            write_edge_list(graph, stream, arguments.output)
    sizes = f"{len(graph):,} nodes, {graph.number_of_edges():,} edges, "
    sizes += counted(len(members), "community", "communities")
    if "-" not in (arguments.output, arguments.truth):
        print(f"{arguments.output}: {sizes}")
