"""Follow the core and the tail of a community through time."""

import argparse

import nx_hypercom as hc
from nx_hypercom.cli import options, sequences
from nx_hypercom.cli.output import check_outputs, emit, write_report

EXAMPLES = """\
  nx-hypercom timeline answers.txt.gz comments.txt.gz --plot cores.png
  nx-hypercom timeline posts.csv --group forum --every week"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sequences.add_sequence(parser)
    parser.add_argument(
        "--group", metavar="COLUMN", help="a timeline for each value of this column"
    )
    parser.add_argument(
        "--min-size",
        type=int,
        default=20,
        metavar="N",
        help="fit no smaller snapshot (default: 20)",
    )
    options.add_method(parser)
    options.add_kinds(parser)
    options.add_running(parser)
    options.add_report(options.add_output(parser))


def run(arguments: argparse.Namespace) -> None:
    check_outputs(arguments, *arguments.files)
    graphs = sequences.sequence(arguments)
    result = hc.hyperbolic_timeline(
        graphs,
        min_size=arguments.min_size,
        **options.method(arguments),
        **options.kinds(arguments),
        **options.running(arguments),
    )
    if arguments.group:
        facts = {"groups": [{"group": name, **line.figures()} for name, line in result.items()]}
    else:
        facts = result.figures() | {"anomalies": result.anomalies()}
    write_report(arguments, result)
    emit(arguments, result, facts, "periods")
