"""Fit a core and a tail to each community of a graph."""

import argparse
import dataclasses
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.cli.output import check_outputs, emit, model_facts

EXAMPLES = """\
  nx-hypercom fit
  nx-hypercom fit edges.txt --json
  nx-hypercom fit edges.txt.gz --communities groups.txt --plot cores.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "graph", nargs="?", metavar="GRAPH", help="an edge list (default: the karate club)"
    )
    parser.add_argument(
        "--communities",
        metavar="FILE",
        help="one community a line, or a node and its label (default: cluster with Leiden)",
    )
    parser.add_argument(
        "--background",
        choices=("local", "global"),
        default="local",
        help="set each area against its own community (default) or the whole graph",
    )
    parser.add_argument(
        "--shape",
        choices=("hyperbolic", "powerlaw", "block"),
        default="hyperbolic",
        help="the family of shapes (default: hyperbolic)",
    )
    parser.add_argument("--test", action="store_true", help="add each core's bootstrap p-value")
    parser.add_argument(
        "--against",
        choices=("block", "powerlaw"),
        default="block",
        help="the null model of --test (default: block)",
    )
    parser.add_argument(
        "--samples", type=int, default=199, metavar="N", help="null graphs of --test (default: 199)"
    )
    options.add_running(parser)
    options.add_reading(parser).add_argument(
        "--layout",
        choices=("auto", "lines", "labels"),
        default="auto",
        help="how the file of communities is laid out",
    )
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from nx_hypercom.hyperbolic.fit import fit_cover

    check_outputs(arguments, arguments.graph, arguments.communities)
    graph, cover = _inputs(arguments)
    settings = options.running(arguments)
    model = fit_cover(graph.simple, cover, arguments.background, arguments.shape, **settings)
    if not arguments.test:
        emit(arguments, model, model_facts(model), "communities")
        return
    tests = hc.likelihood_ratio_test(
        graph,
        model,
        against=arguments.against,
        n_samples=arguments.samples,
        seed=arguments.seed,
        **settings,
    )
    rows = [row | vars(test) for row, test in zip(model.to_records(), tests, strict=True)]
    facts = model_facts(model) | {"against": tests.against, "n_samples": tests.n_samples}
    emit(
        arguments,
        model,
        facts,
        "communities",
        rows,
        f"{model.summary(None)}\n\n{tests.summary(None)}",
    )


def _inputs(arguments: argparse.Namespace) -> tuple[Any, Any]:
    import networkx as nx

    from nx_hypercom.graph.communities import from_groups, graph_and_cover
    from nx_hypercom.io.communities import named_communities
    from nx_hypercom.io.text import read_text
    from nx_hypercom.modularity.multilevel import leiden_cover
    from nx_hypercom.runtime.seeds import root_seed

    if arguments.graph is None:
        if arguments.communities:
            raise ValueError("--communities needs the GRAPH that they belong to")
        return graph_and_cover(nx.karate_club_graph(), "club")
    graph = hc.read_graph(arguments.graph, output="csr", weight=None, **options.reading(arguments))
    if arguments.communities is None:
        return graph, leiden_cover(graph.simple, root_seed(arguments.seed))
    text = read_text(arguments.communities, arguments.encoding)
    groups = named_communities(text, arguments.layout, None, None)
    try:
        cover = from_groups(groups.values(), graph.node_table)
    except ValueError as error:
        raise text.error(str(error)) from None
    if list(groups) != list(range(len(groups))):
        cover = dataclasses.replace(cover, labels=list(groups))
    return graph, cover
