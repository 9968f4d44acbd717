"""Find a graph's communities together with their cores and tails."""

import argparse

import nx_hypercom as hc
from nx_hypercom.cli import inputs, options
from nx_hypercom.cli.output import check_outputs, emit, model_facts
from nx_hypercom.io.atomic import replacing

EXAMPLES = """\
  nx-hypercom detect edges.txt --output groups.txt
  nx-hypercom detect edges.txt --method hycom --max-communities 20 --plot found.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_graph(parser, "start from these in place of Leiden's")
    parser.add_argument(
        "--method",
        choices=("likelihood", "hycom"),
        default="likelihood",
        help="the shortest description (default), or the dense parts that HyCoM-FIT peels off",
    )
    parser.add_argument(
        "-k",
        "--max-communities",
        "--n-communities",
        type=int,
        metavar="N",
        help="find no more than N",
    )
    parser.add_argument("--overlap", action="store_true", help="let nodes join further communities")
    parser.add_argument("--assign-all", action="store_true", help="leave no node with an edge out")
    options.add_running(parser)
    options.add_output(parser).add_argument(
        "-o", "--output", metavar="FILE", help="write each community's nodes by rank"
    )


def run(arguments: argparse.Namespace) -> None:
    from nx_hypercom.io.writing import delimiter_for, write_communities

    check_outputs(arguments, arguments.graph, arguments.communities)
    graph, cover = inputs.graph_and_communities(arguments)
    model = hc.detect_hyperbolic_communities(
        graph,
        method=arguments.method,
        initial=cover,
        max_communities=arguments.max_communities,
        overlap=arguments.overlap,
        assign_all=arguments.assign_all,
        seed=arguments.seed,
        **options.running(arguments),
    )
    if arguments.output:
        with replacing(arguments.output) as stream:
            write_communities(model, stream, delimiter_for(arguments.output))
    bits = model.description_length
    left_out = len(graph) - len({node for community in model for node in community})
    facts = model_facts(model) | {"description_length": bits, "left_out": left_out}
    text = (
        f"{model.summary(None)}\ndescription length {bits:,.0f} bits; nodes left out: {left_out:,}"
    )
    emit(arguments, model, facts, "communities", text=text)
