"""The files of events or graphs that the commands on sequences take."""

import argparse
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.cli.progress import show_step


def add_sequence(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="rows of node, node and time; or -"
    )
    group = parser.add_argument_group("periods")
    group.add_argument(
        "--every",
        type=_number_or_word,
        default="month",
        metavar="PERIOD",
        help="hour, day, week, month (default), quarter, year, 30min, or a number of time units",
    )
    group.add_argument(
        "--window",
        type=_number_or_word,
        default=1,
        metavar="N",
        help="periods in a snapshot (default: 1), or 'cumulative'",
    )
    group.add_argument(
        "--tz",
        metavar="ZONE",
        help="where periods begin, such as Australia/Sydney (default: the times' own zone, or UTC)",
    )
    group.add_argument(
        "--graphs", action="store_true", help="each FILE is a graph, and one snapshot"
    )
    reading = options.add_reading(parser, "the two nodes and the time or layer")
    reading.add_argument(
        "--dayfirst", action=argparse.BooleanOptionalAction, help="whether 03/04/2024 is in April"
    )
    reading.add_argument(
        "--serial-dates",
        action=argparse.BooleanOptionalAction,
        help="whether 45314 is a spreadsheet's date",
    )


def _number_or_word(text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def read_graphs(arguments: argparse.Namespace) -> dict[str, Any]:
    """A graph for each file."""
    from nx_hypercom.tables.edges import IF_PLAIN

    weight = getattr(arguments, "weight", None)
    if weight is None and not getattr(arguments, "weighs_by_default", False):
        weight = IF_PLAIN
    reading: dict[str, Any] = options.reading(arguments) | {
        "directed": getattr(arguments, "directed", None),
        "weight": "auto" if weight is True else weight,
        "thousands": arguments.thousands,
        "bipartite": bool(getattr(arguments, "bipartite", None)),
    }
    with show_step(arguments, "reading"):
        return {file: hc.read_graph(file, output="csr", **reading) for file in arguments.files}


def sequence(arguments: argparse.Namespace) -> Any:
    """A GraphSequence, a dict of them by group, or a dict of graphs by file."""
    reading, group = options.reading(arguments), getattr(arguments, "group", None)
    directed, bipartite = (
        getattr(arguments, "directed", None),
        bool(getattr(arguments, "bipartite", None)),
    )
    weight = getattr(arguments, "weight", None)
    if arguments.graphs:
        if group or len(set(arguments.files)) < len(arguments.files):
            raise ValueError("--graphs takes each FILE once, and no --group")
        return read_graphs(arguments)
    # For events, "auto" passes a column of weights over with a warning, and "none" without.
    column = None if weight in ("auto", True) else False if weight in (None, "count") else weight
    reading |= {"group": group, "weight": column, "thousands": arguments.thousands}
    reading |= {"dayfirst": arguments.dayfirst, "serial_dates": arguments.serial_dates}
    with show_step(arguments, "reading"):
        events = [event for file in arguments.files for event in hc.read_events(file, **reading)]
    weighted = len(events[0]) > 3 + (group is not None)
    fields: dict[str, Any] = {
        "group": None if group is None else 3,
        "weight": -1 if weighted else None,
    }
    periods = {
        "every": arguments.every,
        "window": arguments.window,
        "tz": arguments.tz,
        "directed": bool(directed or bipartite),
    }
    return hc.snapshots(events, **periods, **fields)
