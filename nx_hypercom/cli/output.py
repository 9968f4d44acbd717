"""Print and write a command's result."""

import argparse
import contextlib
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli.progress import print_note, show_step
from nx_hypercom.io.atomic import replacing
from nx_hypercom.utils.display import SEE_ALL
from nx_hypercom.utils.errors import import_extra

_PRINTED_ROWS = 20
_TABLE = (".csv", ".tsv", ".parquet", ".pq", ".jsonl", ".ndjson")
_WRITES = {
    "csv": _TABLE,
    "plot": (),
    "draw_network": (),
    "plot_members": (),
    "transitions": _TABLE,
    "save": (".json",),
    "nodes": _TABLE,
    "report": (".html", ".htm"),
    "output": (".txt", *_TABLE, ".gexf", ".graphml", ".gml"),
    "truth": (".txt", *_TABLE),
}


def _on_standard_output(arguments: argparse.Namespace) -> list[str]:
    return [option for option in _WRITES if getattr(arguments, option, None) == "-"]


def check_outputs(arguments: argparse.Namespace, *inputs: str | None) -> None:
    """Fail before the work is done if its result could not be written, or would destroy a file."""
    from nx_hypercom.io.formats.table_out import PARQUET_SUFFIXES
    from nx_hypercom.io.writing import misleading_suffix
    from nx_hypercom.tables.text import suffix_of

    taken = {Path(name).resolve() for name in inputs if name}
    if len(_on_standard_output(arguments)) + bool(getattr(arguments, "json", False)) > 1:
        raise ValueError("only one result can go to standard output; name a file for the others")
    for option, suffixes in _WRITES.items():
        name = getattr(arguments, option, None)
        if not name or name == "-":
            continue
        flag = name_flag(arguments, option)
        if suffixes and (suffix := misleading_suffix(name, suffixes)):
            raise ValueError(f"{flag} does not write {suffix}; end it in {' or '.join(suffixes)}")
        if suffix_of(name) in PARQUET_SUFFIXES:
            import_extra("pyarrow.parquet", "files")
            if not name.lower().endswith(PARQUET_SUFFIXES):
                raise ValueError(f"Parquet is compressed already, so let {flag} end in .parquet")
        path = Path(name).resolve()
        if not path.parent.is_dir() or path.is_dir():
            raise ValueError(f"{flag} must name a file in a folder that exists, not {name}")
        if path in taken:
            raise ValueError(f"{flag} {name} would overwrite another file of this command")
        if taken.intersection(path.parents):
            raise ValueError(f"{flag} {name} would become a part of the folder that is read")
        taken.add(path)
    for option in ("plot", "draw_network", "plot_members"):
        if name := getattr(arguments, option, None):
            import_extra("matplotlib", "plot").use("agg")
            canvas = import_extra("matplotlib.backend_bases", "plot").FigureCanvasBase
            if _picture_format(name) not in canvas.get_supported_filetypes():
                raise ValueError(
                    f"{name_flag(arguments, option)} must end in .png, .pdf or .svg, not {name}"
                )


def name_flag(arguments: argparse.Namespace, option: str) -> str:
    if option == "csv" and " --csv" not in arguments.command_line:
        return "--table"
    return f"--{option.replace('_', '-')}"


def _picture_format(path: str) -> str:
    return Path(path).suffix[1:].lower() or "png"


def write_figure(figure: Any, path: str) -> None:
    kind = _picture_format(path)
    with replacing(path) as stream:
        figure.savefig(stream, format=kind, dpi=300 if kind in ("pdf", "svg") else 150)


def write_report(arguments: argparse.Namespace, result: Any, **parts: Any) -> None:
    if arguments.report:
        with show_step(arguments, "writing the report"):
            hc.write_report(result, arguments.report, note=arguments.command_line, **parts)


def emit(
    arguments: argparse.Namespace,
    result: Any,
    facts: Mapping[str, Any],
    rows_name: str,
    rows: Sequence[Mapping[str, Any]] | None = None,
    text: str | None = None,
    picture: Any = None,
) -> None:
    """Write the files asked for, then print. JSON holds `facts` and the table as `rows_name`."""
    if rows is None and (arguments.json or arguments.csv):
        rows = result.to_records()
    if rows is not None:  # JSON has no NaN, and a spreadsheet would read it as text
        rows = [{name: None if _is_nan(v) else v for name, v in row.items()} for row in rows]
    with show_step(arguments, "writing"):
        if arguments.save:
            hc.save(result, arguments.save)
        if arguments.plot:
            write_figure((result if picture is None else picture).plot(), arguments.plot)
    if arguments.csv:
        write_rows(arguments, rows or [], arguments.csv, result)
    if arguments.json:
        print(json.dumps({**facts, rows_name: rows}, default=str, allow_nan=False))
    elif not _on_standard_output(arguments):
        print(in_flags(result.summary(None)) if text is None else text)


def _is_nan(value: Any) -> bool:
    return isinstance(value, float) and math.isnan(value)


def in_flags(text: str) -> str:
    """A summary that names flags in place of keywords."""
    text = re.sub(r"; shape='(\w+)' ", r"; --shape \1 ", text)
    text = text.replace("against='degrees'", "--against degrees")
    return re.sub(
        r"\((weight|directed|bipartite)=(True|'(count)') uses",
        lambda m: f"(--{m[1]}{' count' * bool(m[3])} uses",
        text,
    )


def report_ignored(arguments: argparse.Namespace, model: Any) -> None:
    """On standard error, which is read even where no summary is printed."""
    for line in model.summary(0).splitlines():
        if line.startswith("Ignored: "):
            print_note(arguments, in_flags(f"the model ignores {line.removeprefix('Ignored: ')}"))


def leading_rows(arguments: argparse.Namespace, *results: Any) -> str:
    texts = (result.summary(None if arguments.all else _PRINTED_ROWS) for result in results)
    return in_flags(re.sub(r"\nIgnored: .*", "", "\n\n".join(texts))).replace(
        SEE_ALL, "--all lists them"
    )


def write_model_files(arguments: argparse.Namespace, model: Any, graph: Any) -> None:
    from nx_hypercom.io.formats.table_out import list_columns, write_table
    from nx_hypercom.io.writing import GRAPH_SUFFIXES
    from nx_hypercom.tables.text import suffix_of

    with show_step(arguments, "writing"):
        if arguments.nodes and isinstance(model, hc.HyperbolicModel):
            write_table(model.list_node_columns(), arguments.nodes, arguments.guard_formulas)
        elif arguments.nodes:
            write_table(
                list_columns(model.to_node_records()), arguments.nodes, arguments.guard_formulas
            )
        if arguments.output and suffix_of(arguments.output) in GRAPH_SUFFIXES:
            hc.write_graph(graph, arguments.output, communities=model)
        elif arguments.output:
            write_groups(model, arguments.output, arguments.guard_formulas)


def write_groups(groups: Iterable[Iterable[Any]], path: str, guard_formulas: bool = True) -> None:
    """One community a line; in Parquet and JSON Lines, a row for each member."""
    from nx_hypercom.io.formats.table_out import TYPED_SUFFIXES, write_table
    from nx_hypercom.io.writing import write_communities
    from nx_hypercom.tables.text import suffix_of

    if suffix_of(path) not in TYPED_SUFFIXES:
        with replacing(path) as stream:
            write_communities(groups, stream, path, guard_formulas)
        return
    columns: dict[str, list[Any]] = {"node": [], "community": []}
    for number, group in enumerate(map(list, groups)):
        columns["node"] += group
        columns["community"] += [number] * len(group)
    write_table(columns, path)


def write_rows(
    arguments: argparse.Namespace, rows: Sequence[Mapping[str, Any]], path: str, result: Any = None
) -> None:
    """Without rows, the columns are those of the result's frame."""
    from nx_hypercom.io.formats.table_out import list_columns, write_table

    columns = list_columns(rows)
    if not rows and hasattr(result, "to_frame"):
        with contextlib.suppress(ImportError):
            frame = result.to_frame()
            columns = {name: [] for name in filter(None, [frame.index.name, *frame.columns])}
    with show_step(arguments, "writing"):
        write_table(columns, path, arguments.guard_formulas)


def model_facts(model: Any) -> dict[str, Any]:
    names = ("n_nodes", "n_edges", "background", "family", "log_likelihood", "background_density")
    return {name: getattr(model, name) for name in (*names, "precedence", "ranking")}
