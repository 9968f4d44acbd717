"""Compare the cores of many graphs, and test whether groups of them differ."""

import argparse
import os
from pathlib import Path
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options, sequences
from nx_hypercom.cli.output import check_outputs, emit, leading_rows, report_ignored, write_report
from nx_hypercom.cli.progress import print_note

EXAMPLES = """\
  nx-hypercom compare sites/*.csv --csv frequencies.csv
  nx-hypercom compare subjects/*.csv --weight --groups diagnoses.csv --plot cores.png
  nx-hypercom compare a.txt b.txt c.txt d.txt --groups young,young,old,old"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="GRAPH", help="a file for each graph")
    text = (
        "the group of each graph: a list such as a,a,b,b in the order of the files, or a table "
        "whose rows hold a file's name (with or without its ending) and its group"
    )
    parser.add_argument("--groups", metavar="FILE", help=text)
    text = "a file of communities, or a node attribute; by default each graph is one community"
    parser.add_argument("--communities", metavar="FILE", help=text)
    text = "the permutations of the test (default: 999)"
    parser.add_argument("--samples", type=int, default=999, metavar="N", help=text)
    options.add_layout(options.add_reading(parser, "the two nodes"), "communities")
    options.add_method(parser)
    options.add_kinds(parser)
    options.add_running(parser)
    output = options.add_output(parser)
    options.add_all(output)
    options.add_report(output)


def run(arguments: argparse.Namespace) -> None:
    check_outputs(arguments, *arguments.files, arguments.groups, arguments.communities)
    if len(set(arguments.files)) < len(arguments.files):
        raise ValueError("give each GRAPH once")
    communities = arguments.communities
    if communities and os.path.exists(communities):
        communities = hc.read_communities(communities, layout=arguments.layout)
    groups = arguments.groups and _read_groups(arguments.groups, arguments.files)
    for group in dict.fromkeys(groups or ()):  # a list follows the order in which the shell sorts
        own = [file for file, label in zip(arguments.files, groups, strict=False) if label == group]
        print_note(arguments, f"group {group}: {', '.join(own)}")
    cores = hc.compare_cores(
        sequences.read_graphs(arguments),
        communities,
        groups=groups,
        n_samples=arguments.samples,
        **options.method(arguments),
        **options.kinds(arguments),
        **options.running(arguments),
    )
    report_ignored(arguments, cores)
    write_report(arguments, cores)
    names = "keys", "groups", "p_value", "overlap", "overlap_within", "overlap_between"
    facts = {name: getattr(cores, name) for name in names}
    emit(arguments, cores, facts, "nodes", text=leading_rows(arguments, cores))


def _read_groups(given: str, files: list[str]) -> list[Any]:
    from nx_hypercom.io.sources import opened
    from nx_hypercom.tables.rows import find_delimiter, split_rows
    from nx_hypercom.tables.text import Text

    if "," in given and not os.path.exists(given):
        return [label.strip() or None for label in given.split(",")]
    if not isinstance(text := opened(given, None), Text):
        raise ValueError(f"--groups must be a text file, such as CSV, not {given}")
    rows = [row for _, row in split_rows(text, find_delimiter(text, ragged=True))]
    if any(len(row) != 2 for row in rows):
        raise ValueError(f"each row of {given} must hold a file's name and its group, and no more")
    groups = []
    for file in files:
        names = file, Path(file).name, Path(file).stem, Path(Path(file).stem).stem
        found = {group for name, group in rows if name in names}
        if len(found) != 1:
            raise ValueError(f"{given} must give {file} one group, and gives it {len(found)}")
        groups.append(found.pop() or None)
    return groups
