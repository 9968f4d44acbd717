"""Follow the core and the tail of a community through time."""

import argparse
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options, sequences
from nx_hypercom.cli.output import check_outputs, emit, write_figure, write_report, write_rows

EXAMPLES = """\
  nx-hypercom timeline answers.txt.gz comments.txt.gz --plot cores.png
  nx-hypercom timeline posts.csv --group forum --every week
  nx-hypercom timeline votes.csv --every year --transitions changes.csv --plot-members who.png"""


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
    text = "find communities as the command 'dynamic' does, and give each a timeline"
    parser.add_argument("--dynamic", action="store_true", help=text)
    options.add_method(parser)
    options.add_kinds(parser)
    options.add_running(parser)
    output = options.add_output(parser)
    options.add_report(output)
    text = "write who enters and who leaves the core, with the p-values of the change points"
    output.add_argument("--transitions", metavar="FILE", help=text)
    text = "draw who is in the core in each period (.png, .pdf, .svg)"
    output.add_argument("--plot-members", metavar="FILE", help=text)


def run(arguments: argparse.Namespace) -> None:
    check_outputs(arguments, *arguments.files)
    are_several = arguments.group or arguments.dynamic
    if arguments.group and arguments.dynamic:
        raise ValueError("--dynamic divides one sequence, so it does not go with --group")
    if arguments.plot_members and are_several:
        raise ValueError("--plot-members draws one timeline; --report shows the members of several")
    graphs, communities = sequences.sequence(arguments), None
    if arguments.dynamic:
        communities = hc.dynamic_communities(
            graphs, seed=arguments.seed, **options.running(arguments)
        )
    result = hc.hyperbolic_timeline(
        graphs,
        communities=communities,
        min_size=arguments.min_size,
        **options.method(arguments),
        **options.kinds(arguments),
        **options.running(arguments),
    )
    if are_several:
        facts = {"groups": [{"group": name, **_list_facts(line)} for name, line in result.items()]}
    else:
        facts = _list_facts(result) | {"anomalies": result.anomalies()}
    if arguments.transitions:
        write_rows(arguments, result.list_transitions(), arguments.transitions)
    if arguments.plot_members:
        write_figure(result.plot_members(), arguments.plot_members)
    write_report(arguments, result)
    emit(arguments, result, facts, "periods")


def _list_facts(timeline: Any) -> dict[str, Any]:
    return timeline.figures() | {"change_points": timeline.change_points()}
