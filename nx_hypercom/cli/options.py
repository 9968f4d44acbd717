"""Options that mean the same in every command."""

import argparse
from typing import Any

from nx_hypercom.cli.progress import shows_progress


def add_reading(parser: argparse.ArgumentParser, columns: str, has_numbers: bool = True) -> Any:
    group = parser.add_argument_group("reading (found from the file unless given)")
    group.add_argument("--delimiter", type=_character, metavar="CHAR", help="such as ';' or 'tab'")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns"
    )
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251")
    text = "what to do with a row that has an empty cell or NA (default: error)"
    group.add_argument("--missing", choices=("error", "skip"), default="error", help=text)
    if has_numbers:
        text = "the mark between groups of digits, such as ',' or 'space'"
        group.add_argument("--thousands", type=_character, metavar="CHAR", help=text)
    add_columns(group, columns)
    return group


def add_columns(group: Any, what: str, flag: str = "--columns") -> None:
    text = f"where {what} stand, by name or by number from 1"
    group.add_argument(flag, type=lambda names: names.split(","), metavar="A,B,...", help=text)


def add_layout(group: Any, what: str) -> None:
    text = (
        f"how the file lists {what}: one per line (lines), one per line after its name (keyed), "
        "or one member per row (labels)"
    )
    group.add_argument(
        "--layout", choices=("auto", "lines", "keyed", "labels"), default="auto", help=text
    )


def reading(arguments: argparse.Namespace) -> dict[str, Any]:
    names = ("delimiter", "header", "encoding", "columns", "missing")
    return {name: getattr(arguments, name) for name in names} | {"verbose": not arguments.quiet}


def _character(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def add_count(
    parser: argparse.ArgumentParser, what: str, default: int | None = None, kind: Any = int
) -> None:
    text = f"the number of {what}"
    parser.add_argument(
        "-k", "--count", "--n-communities", type=kind, default=default, metavar="N", help=text
    )


def add_directed(parser: Any, text: str = "") -> None:
    text = text or "keep the direction of edges (default: only if the file declares it)"
    parser.add_argument("--directed", action=argparse.BooleanOptionalAction, help=text)


def add_kinds(parser: argparse.ArgumentParser, may_be_signed: bool = False) -> None:
    group = parser.add_argument_group("the kind of graph (default: unweighted and undirected)")
    group.add_argument(
        "--weight",
        nargs="?",
        const=True,
        type=lambda text: None if text.lower() == "none" else True if text == "auto" else text,
        metavar="COLUMN",
        help="use the weights: those found, or this column's; 'count' counts repeated rows",
    )
    choices = ("error", "drop", "absolute", "signed")[: 3 + may_be_signed]
    text = "what to do with negative weights (default: error); the others imply --weight"
    group.add_argument("--negative", choices=choices, default="error", help=text)
    add_directed(group, "rank senders and receivers apart")
    text = "rank the two sides apart; an edge list has one in each column"
    group.add_argument("--bipartite", action=argparse.BooleanOptionalAction, help=text)


def kinds(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords of the fit. The reader has put any weights under the name "weight"."""
    weight = None if arguments.weight is None else True
    return {
        "weight": weight,
        "directed": bool(arguments.directed),
        "bipartite": arguments.bipartite,
        "negative": arguments.negative,
    }


def add_method(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the model")
    text = "the family of shapes (default: auto, a hyperbola unless a corner fits clearly better)"
    shapes = "auto", "hyperbolic", "corner", "powerlaw", "block"
    group.add_argument("--shape", choices=shapes, default="auto", help=text)
    text = "rank members by degree (default), or by their probability of being in the core"
    group.add_argument("--ranking", choices=("degree", "likelihood"), default="degree", help=text)


def method(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("shape", "ranking", "seed")}


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="random seed (default: 0)")


def add_running(parser: argparse.ArgumentParser) -> None:
    add_seed(parser)
    parser.add_argument("--jobs", type=int, metavar="N", help="threads (default: all cores)")


def running(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"n_jobs": arguments.jobs, "progress": shows_progress(arguments)}


def add_output(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON instead of a table")
    text = "write the table (.csv, .tsv, .parquet, .jsonl)"
    group.add_argument("--csv", "--table", metavar="FILE", help=text)
    text = "in CSV files, leave names that a spreadsheet would run as formulas as they are"
    group.add_argument("--no-formula-guard", dest="guard_formulas", action="store_false", help=text)
    group.add_argument("--plot", metavar="FILE", help="write a picture (.png, .pdf, .svg)")
    group.add_argument("--save", metavar="FILE", help="write the result for nx_hypercom.load")
    return group


def add_all(group: Any) -> None:
    group.add_argument("--all", action="store_true", help="print every row, not just the leading")


def add_report(group: Any) -> None:
    group.add_argument("--report", metavar="FILE", help="write a page to browse (.html)")


def add_model_output(parser: argparse.ArgumentParser) -> None:
    group = add_output(parser)
    add_all(group)
    text = "write a table with a row for each node (.csv, .tsv, .parquet, .jsonl)"
    group.add_argument("--nodes", metavar="FILE", help=text)
    add_report(group)
    text = "write the graph with its communities (.gexf, .graphml, .gml), or one community per line"
    group.add_argument("-o", "--output", metavar="FILE", help=text)
    group = parser.add_argument_group("drawing the network")
    text = "draw each community as a disc, with its core inside (.png, .pdf, .svg)"
    group.add_argument("--draw-network", metavar="FILE", help=text)
    text = "write this node attribute of GRAPH at the nodes; without one, write their names"
    group.add_argument("--draw-labels", nargs="?", const=True, metavar="ATTRIBUTE", help=text)
    text = "colour the nodes by this attribute (default: by community)"
    group.add_argument("--draw-color", metavar="ATTRIBUTE", help=text)
    group.add_argument("--draw-top", type=int, metavar="N", help="draw the N largest communities")
