"""Find a graph's communities together with their cores and tails."""

import argparse

import nx_hypercom as hc
from nx_hypercom.cli import inputs, options
from nx_hypercom.cli.models import add_test_options, check_drawing, report_model
from nx_hypercom.cli.output import check_outputs, model_facts

EXAMPLES = """\
  nx-hypercom detect edges.txt --output groups.txt
  nx-hypercom detect edges.txt --method hycom --max-communities 20 --plot found.png
  nx-hypercom detect messages.csv --directed --weight count --test"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_graph(parser, "start from these in place of Leiden's")
    parser.add_argument(
        "--method",
        choices=("likelihood", "hycom"),
        default="likelihood",
        help="the best partition by a criterion (default), or the dense parts that HyCoM-FIT finds",
    )
    parser.add_argument(
        "--criterion",
        choices=("auto", "degree_corrected", "shape_based", "planted_partition"),
        default="auto",
        help="what the search optimises (default: the one that suits the graph)",
    )
    parser.add_argument(
        "--n-runs", type=int, default=1, metavar="N", help="give the consensus of N searches"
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
    options.add_method(parser)
    add_test_options(parser)
    options.add_kinds(parser)
    options.add_running(parser)
    options.add_model_output(parser)


def run(arguments: argparse.Namespace) -> None:
    check_outputs(arguments, arguments.graph, arguments.communities)
    graph, cover = inputs.graph_and_communities(arguments)
    check_drawing(arguments, graph)
    model = hc.detect_hyperbolic_communities(
        graph,
        method=arguments.method,
        initial=cover,
        max_communities=arguments.max_communities,
        criterion=arguments.criterion,
        n_runs=arguments.n_runs,
        overlap=arguments.overlap,
        assign_all=arguments.assign_all,
        **options.method(arguments),
        **options.kinds(arguments),
        **options.running(arguments),
    )
    bits, left_out = model.description_length, len(model.unassigned)
    facts = model_facts(model) | {"description_length": bits, "left_out": left_out}
    facts["criterion"] = model.criterion
    if model.remark:
        reason = model.remark.splitlines()[0]
        facts["remark"] = reason
        advice = "To fit cores to Leiden's communities anyway, run the command 'fit' instead."
        if ".cut(" in model.remark:
            advice = f"To divide the whole graph, run 'hierarchy -k {arguments.max_communities}'."
        model = model.add_remark(f"{reason}\n{advice}")
    footer = f"\ndescription length {bits:,.0f} bits; nodes left out: {left_out:,}"
    report_model(arguments, model, graph, facts, footer)
