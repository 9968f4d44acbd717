"""Find nested levels of communities, or exactly k communities."""

import argparse

import nx_hypercom as hc
from nx_hypercom.cli import inputs, options
from nx_hypercom.cli.models import add_test_options, check_drawing, report_model
from nx_hypercom.cli.output import (
    check_outputs,
    emit,
    leading_rows,
    model_facts,
    report_ignored,
    write_model_files,
    write_report,
)

EXAMPLES = """\
  nx-hypercom hierarchy edges.txt --plot tree.png --report tree.html --nodes levels.csv
  nx-hypercom hierarchy edges.txt -k 6 --output groups.txt
  nx-hypercom hierarchy edges.txt --communities groups.txt --max-size 10 --nodes levels.csv"""


def level(text: str) -> int | str:
    return text if text == "best" else int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_graph(parser, "build the tree around these")
    text = "divide communities until none of the finest level has more than N nodes"
    parser.add_argument("--max-size", type=int, metavar="N", help=text)
    one = parser.add_mutually_exclusive_group()
    text = "give exactly N communities, in place of the tree"
    one.add_argument("-k", "--count", "--n-communities", type=int, metavar="N", help=text)
    text = "give this level, in place of the tree; 0 is the coarsest, -1 the finest, or 'best'"
    one.add_argument("--level", type=level, metavar="N", help=text)
    options.add_method(parser)
    add_test_options(parser)
    options.add_kinds(parser, may_be_signed=True)
    options.add_running(parser)
    options.add_model_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from nx_hypercom.io.writing import GRAPH_SUFFIXES
    from nx_hypercom.tables.text import suffix_of

    wants_tree = arguments.count is None and arguments.level is None
    for name in ("test", "stability", "draw_network"):
        if wants_tree and getattr(arguments, name):
            raise ValueError(f"--{name.replace('_', '-')} is for one level, so add -k or --level")
    if wants_tree and arguments.output and suffix_of(arguments.output) not in GRAPH_SUFFIXES:
        raise ValueError(
            "a list of communities is for one level, so add -k or --level; --nodes FILE and "
            "-o FILE.gexf hold all levels"
        )
    if arguments.count is not None and arguments.max_size is not None:
        raise ValueError("--max-size limits the finest level, so it does not go with -k")
    check_outputs(arguments, arguments.graph, arguments.communities)
    graph, cover = inputs.graph_and_communities(arguments)
    check_drawing(arguments, graph)
    settings = options.method(arguments) | options.kinds(arguments) | options.running(arguments)
    tree = hc.community_hierarchy(graph, initial=cover, max_size=arguments.max_size, **settings)
    if wants_tree:
        report_ignored(arguments, tree)
        write_model_files(arguments, tree, graph)
        write_report(arguments, tree)
        facts = {"best": tree.best, "criterion": tree.criterion}
        emit(arguments, tree, facts, "levels", text=leading_rows(arguments, tree))
        return
    if arguments.count is not None:
        model = tree.cut(arguments.count, n_jobs=arguments.jobs)
    elif arguments.level == "best":
        model = tree.levels[tree.best]
    elif -len(tree.levels) <= arguments.level < len(tree.levels):
        model = tree.levels[arguments.level]
    else:
        raise ValueError(f"--level must be from 0 to {len(tree.levels) - 1}, not {arguments.level}")
    report_model(arguments, model, graph, model_facts(model))
