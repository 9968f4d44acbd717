"""Fit a core and a tail to each community of a graph."""

import argparse
import warnings
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import inputs, options
from nx_hypercom.cli.models import add_test_options, check_drawing, report_model
from nx_hypercom.cli.output import (
    check_outputs,
    model_facts,
)
from nx_hypercom.cli.progress import show_step
from nx_hypercom.cli.scheduler import fit_on_cluster

EXAMPLES = """\
  nx-hypercom fit
  nx-hypercom fit edges.txt --nodes nodes.csv --report report.html -o gephi.gexf
  nx-hypercom fit edges.txt.gz --communities groups.txt --plot cores.png
  nx-hypercom fit graph.gexf --draw-network network.pdf --draw-color party
  nx-hypercom fit edges.txt --single-community --ranking likelihood --nodes nodes.csv
  nx-hypercom fit messages.csv --directed --weight count
  nx-hypercom fit visits.csv --bipartite --weight
  nx-hypercom fit edges.parquet --nodes nodes.parquet --table communities.jsonl --quiet
  nx-hypercom fit edges.parquet --scheduler tcp://HOST:8786 -o cores"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_graph(parser, "by default Leiden finds them")
    text = "fit the whole graph as one community, to find its core"
    parser.add_argument("--single-community", action="store_true", help=text)
    text = "of Leiden's communities: above 1 gives smaller ones, and below 1 larger ones"
    parser.add_argument("--resolution", type=float, metavar="X", help=text)
    text = "the most nodes in one of Leiden's communities"
    parser.add_argument("--max-size", type=int, metavar="N", help=text)
    parser.add_argument(
        "--background",
        choices=("local", "global"),
        default="local",
        help="compare each area with its own community (default), or with the whole graph",
    )
    options.add_method(parser)
    text = "fit on this Dask cluster: the graph and --communities are Parquet, and -o is a folder"
    parser.add_argument("--scheduler", metavar="ADDRESS", help=text)
    text = "with --scheduler, replace the Parquet files of an earlier result"
    parser.add_argument("--overwrite", action="store_true", help=text)
    add_test_options(parser)
    options.add_kinds(parser)
    options.add_running(parser)
    options.add_model_output(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.single_community and arguments.communities:
        raise ValueError("--single-community does not go with --communities")
    if _leiden_settings(arguments) and (arguments.single_community or arguments.communities):
        raise ValueError(
            "--resolution and --max-size are for Leiden's communities, so they do not go with "
            "--communities or --single-community; the command 'hierarchy' divides given ones"
        )
    if arguments.scheduler:
        fit_on_cluster(arguments)
        return
    check_outputs(arguments, arguments.graph, arguments.communities)
    graph, cover = inputs.graph_and_communities(arguments)
    check_drawing(arguments, graph)
    if cover is None and not arguments.single_community:
        with show_step(arguments, "clustering"):
            cover = _default_cover(graph, arguments)
    settings = options.running(arguments)
    shapes = {"background": arguments.background} | options.method(arguments)
    model = hc.fit_hyperbolic_communities(
        graph, cover, **options.kinds(arguments), **shapes, **settings
    )
    report_model(arguments, model, graph, model_facts(model))


def _leiden_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in ("resolution", "max_size")}
    return {name: value for name, value in given.items() if value is not None}


def _default_cover(graph: Any, arguments: argparse.Namespace) -> Any:
    """Leiden's communities, of the graph as the fit will see it."""
    from nx_hypercom.leiden.communities import find_leiden_cover
    from nx_hypercom.models.network import KindOptions

    if arguments.graph is None and not _leiden_settings(arguments):
        return "club"
    with warnings.catch_warnings(action="ignore", category=hc.InputWarning):  # the fit will warn
        return find_leiden_cover(
            graph,
            KindOptions(**options.kinds(arguments)),
            **_leiden_settings(arguments),
            seed=arguments.seed,
            n_jobs=arguments.jobs,
        )[1]
