"""Write a table as CSV, JSON Lines or Parquet, as its file's ending says."""

import contextlib
import csv
import io
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from nx_hypercom.graph.csr import AttributeValues, CSRGraph, as_list
from nx_hypercom.io.atomic import replacing
from nx_hypercom.io.formats.json_lines import JSON_LINES_SUFFIXES
from nx_hypercom.io.formulas import guard_cell
from nx_hypercom.io.writing import delimiter_for
from nx_hypercom.tables.reading import FileWarning
from nx_hypercom.tables.text import suffix_of
from nx_hypercom.utils.errors import brief, import_extra, warn

PARQUET_SUFFIXES = (".parquet", ".pq")
TYPED_SUFFIXES = (*PARQUET_SUFFIXES, *JSON_LINES_SUFFIXES)
_CHUNK = 100_000  # rows that are turned into Python's objects at a time

TableColumns = Mapping[str, AttributeValues]


def list_columns(rows: Sequence[Mapping[str, Any]]) -> TableColumns:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def list_edge_columns(graph: CSRGraph, weighted: bool) -> TableColumns:
    """For a graph whose nodes are indices. A table of edges cannot hold a node without any."""
    sources, targets, attrs = graph.edges_once()
    if isolated := len(graph) - len(np.union1d(sources, targets)):
        warn(f"{isolated:,} node(s) without edges are not in the table of edges", FileWarning)
    weights = {"weight": attrs["weight"]} if weighted and "weight" in attrs else {}
    return {"source": sources, "target": targets, **weights}


def write_table(columns: TableColumns, path: str, guard_formulas: bool = True) -> None:
    """A gap is None, NaN or a masked cell. `guard_formulas` concerns only CSV."""
    suffix = suffix_of(path)
    with replacing(path) as stream:
        if suffix in PARQUET_SUFFIXES:
            _write_parquet(columns, stream, path)
        elif suffix in JSON_LINES_SUFFIXES:
            _write_json_lines(columns, stream)
        else:
            _write_csv(columns, stream, path, guard_formulas)


def _list_chunks(columns: TableColumns) -> Iterator[list[list[Any]]]:
    """The columns of some rows at a time, with None for each gap."""
    for start in range(0, max(map(len, columns.values()), default=0), _CHUNK):
        chunk = (as_list(column[start : start + _CHUNK]) for column in columns.values())
        yield [[None if cell != cell else cell for cell in cells] for cells in chunk]


def _write_json_lines(columns: TableColumns, stream: Any) -> None:
    encode = json.JSONEncoder(default=str, allow_nan=False).encode
    for chunk in _list_chunks(columns):
        # JSON has no infinite numbers.
        chunk = [[str(c) if c in (math.inf, -math.inf) else c for c in cells] for cells in chunk]
        rows = (dict(zip(columns, row, strict=True)) for row in zip(*chunk, strict=True))
        stream.write("".join(f"{encode(row)}\n" for row in rows).encode())


def _write_csv(columns: TableColumns, stream: Any, path: str, guard_formulas: bool) -> None:
    guarded: list[str] = []

    def spell(cell: Any) -> Any:
        cell = "; ".join(map(str, cell)) if isinstance(cell, list | tuple) else cell
        if guard_formulas and isinstance(cell, str) and guard_cell(cell) != cell:
            guarded.append(cell)
            return guard_cell(cell)
        return cell

    # The mark tells Excel that it is UTF-8. It and Excel's line ends would hinder a pipe.
    is_piped = path == "-"
    stream.write(b"" if is_piped else "\ufeff".encode())
    style: Any = {"delimiter": delimiter_for(path, ",")}
    style["lineterminator"] = "\n" if is_piped else "\r\n"
    header = [[name] for name in columns]
    for chunk in (cells for part in ([header], _list_chunks(columns)) for cells in part):
        content = io.StringIO()
        rows = zip(*(map(spell, cells) for cells in chunk), strict=True)
        csv.writer(content, **style).writerows(rows)
        stream.write(content.getvalue().encode())
    if guarded:
        warn(
            f"{'standard output' if is_piped else path}: {len(guarded):,} cell(s) such as "
            f"{brief(guarded[0])} got a leading ' so that a spreadsheet does not run them; "
            "--no-formula-guard leaves them as they are",
            FileWarning,
        )


def _write_parquet(columns: TableColumns, stream: Any, path: str) -> None:
    pa, parquet = import_extra("pyarrow", "files"), import_extra("pyarrow.parquet", "files")
    table = pa.table({name: _as_arrow(name, column, path) for name, column in columns.items()})
    parquet.write_table(table, stream)


def _as_arrow(name: str, column: AttributeValues, path: str) -> Any:
    import pyarrow as pa

    if isinstance(column, np.ndarray):
        return pa.array(column, from_pandas=True)
    has_lists = not {list, tuple}.isdisjoint(map(type, column))
    for kind in (None, pa.list_(pa.uint64()) if has_lists else pa.uint64()):
        with contextlib.suppress(pa.ArrowException, OverflowError, TypeError):
            return pa.array(column, kind, from_pandas=True)
    warn(
        f"{path}: the column {name!r} is written as text, since no type of Parquet holds all its "
        "values",
        FileWarning,
    )
    if has_lists and all(isinstance(cell, list | tuple) for cell in column):
        return pa.array([list(map(str, cell)) for cell in column])
    return pa.array([None if cell is None else str(cell) for cell in column])
