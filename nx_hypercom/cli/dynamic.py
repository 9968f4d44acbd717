"""Follow communities through time, with their births and deaths."""

import argparse
import re

import nx_hypercom as hc
from nx_hypercom.cli import options, sequences
from nx_hypercom.cli.output import check_outputs, emit, write_report, write_rows

EXAMPLES = """\
  nx-hypercom dynamic contacts.csv --every day --plot flows.png
  nx-hypercom dynamic 2022.txt 2023.txt 2024.txt --graphs -k 8"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sequences.add_sequence(parser)
    options.add_count(parser, "communities (default: by relevance)")
    parser.add_argument(
        "--alpha",
        type=float,
        metavar="X",
        help="weight of a snapshot against the past (default: adaptive)",
    )
    parser.add_argument(
        "--weight",
        type=lambda text: None if text.lower() == "none" else text,
        default="auto",
        metavar="COLUMN",
        help="where the weights stand, or 'none' to ignore weights and repeats",
    )
    parser.set_defaults(weighs_by_default=True)
    text = "members that a community needs (default: 5)"
    parser.add_argument("--min-size", type=int, metavar="N", help=text)
    options.add_directed(parser)
    options.add_running(parser)
    output = options.add_output(parser)
    options.add_report(output)
    text = "write the snapshots and communities as .gexf, for Gephi's timeline"
    output.add_argument("-o", "--output", metavar="FILE", help=text)
    output.add_argument("--nodes", metavar="FILE", help="write each node's community at each time")


def run(arguments: argparse.Namespace) -> None:
    check_outputs(arguments, *arguments.files)
    if arguments.output and not re.search(r"\.gexf(\.\w+)?$", arguments.output.lower()):
        raise ValueError(f"--output must end in .gexf, not {arguments.output}")
    result = hc.dynamic_communities(
        graphs := sequences.sequence(arguments),
        arguments.count,
        alpha=arguments.alpha,
        min_size=arguments.min_size,
        weight=arguments.weight and "weight",
        seed=arguments.seed,
        **options.running(arguments),
    )
    if arguments.nodes:
        write_rows(arguments, result.to_node_records(), arguments.nodes)
    if arguments.output:
        hc.write_graph(graphs, arguments.output, communities=result)
    names = "times", "alphas", "decays", "births", "deaths", "merges", "splits"
    facts = {name: getattr(result, name) for name in names}
    write_report(arguments, result)
    emit(arguments, result, facts, "communities")
