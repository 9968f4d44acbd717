"""Matrices in files: labelled adjacency and incidence tables, and Matrix Market."""

import io
import re
from collections.abc import Hashable
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.graph.convert import check_graph_fits, to_csr
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.matrices import clean_matrix
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.io.edge_list import EDGE_NAMES, NODE_NAMES
from nx_hypercom.io.rows import SAMPLE, Row, find_delimiter, is_number, split_rows
from nx_hypercom.io.table import plain_name
from nx_hypercom.io.text import Text
from nx_hypercom.io.values import label_of, parse_numbers
from nx_hypercom.runtime.errors import brief


def _titles(rows: list[Row]) -> int:
    """How many rows of one cell stand above the table."""
    return next((at for at, (_, cells) in enumerate(rows[:10]) if len(cells) > 1), 0)


def looks_like_table(text: Text, delimiter: str | None) -> bool:
    head = list(islice(split_rows(text, delimiter or find_delimiter(text)), SAMPLE))
    rows = [cells for _, cells in head[_titles(head) :]]
    if len(rows) < 3 or len(rows[0]) < 3:
        return False
    top, body = rows[0], rows[1:]
    values = [cell for cells in body for cell in cells[1:] if cell]
    numeric, names = sum(map(is_number, values)) / max(len(values), 1), [cells[0] for cells in body]
    if EDGE_NAMES & set(map(plain_name, top[1:])) - NODE_NAMES or numeric < 0.5:
        return False
    if all(map(is_number, top + names)):  # without labels: square, and 0/1 or 0 on the diagonal
        diagonal = {cells[min(at, len(cells) - 1)] for at, cells in enumerate(rows)}
        binary = {cell for cells in rows for cell in cells} <= {"0", "1", "0.0", "1.0"}
        return len(rows) == min(len(top), SAMPLE) and (
            binary or (len(top) > 3 and diagonal <= {"0", "0.0"})
        )
    recurring = set(top) & {cell for cells in body for cell in cells if cell}
    if not top[0] or len(recurring) >= max(3, min(len(top), len(body)) / 2):
        return len(top) > 3 or len(set(names)) == len(names)
    if all(map(is_number, names)):
        return len(body) == len(top) > 3
    return numeric > 0.9 and len(set(names)) == len(names) and not any(map(is_number, top[1:]))


def read_matrix_table(text: Text, delimiter: str | None) -> CSRGraph:
    """A first row and a first column of labels around numbers; an empty cell is 0."""
    delimiter = delimiter or find_delimiter(text)
    rows = list(split_rows(text, delimiter))
    if titles := _titles(rows):
        text.warn(f"skipped {titles} line(s) above the table, from {brief(rows[0][1][0])}")
        rows = rows[titles:]
    if not rows:
        raise text.error("found no table")
    top = rows[0][1]
    if len(top) == len(rows) and all(map(is_number, top)):  # no labels
        names = columns = list(map(str, range(len(top))))
    elif top[0] and all(
        len(cells) == len(top) == len(rows) - 1 and is_number(cells[0]) for _, cells in rows[1:]
    ):
        names, columns, rows = top, top, rows[1:]  # labels above only
    else:
        width = max((len(cells) for _, cells in rows[1:]), default=0) - 1
        # R writes no cell above the rows' labels.
        columns = (
            top
            if top[0] and len(top) == width and all(len(c) == width + 1 for _, c in rows[1:])
            else top[1:]
        )
        names, rows = (
            [cells[0] for _, cells in rows[1:]],
            [(line, cells[1:]) for line, cells in rows[1:]],
        )
    for labels in (names, columns):
        if "" in labels or len(set(labels)) < len(labels):
            wrong = next(
                label for at, label in enumerate(labels) if not label or label in labels[:at]
            )
            raise text.error(
                f"the labels of rows and of columns must be distinct and not empty: {wrong!r}"
            )
    entries = []
    for row, (line, cells) in enumerate(rows):
        if len(cells) > len(columns) or (delimiter == " " and len(cells) < len(columns)):
            raise text.error(f"found {len(cells)} values for {len(columns)} columns", line)
        entries += [
            (row, column, cell) for column, cell in enumerate(cells) if cell not in ("", "0")
        ]
    values = parse_numbers(
        [e[2] for e in entries],
        delimiter,
        "entry",
        lambda m, at: text.error(m, rows[entries[at][0]][0]),
    )
    places = np.array([entry[:2] for entry in entries], int).reshape(-1, 2).T
    matrix = sp.csr_array((values, tuple(places)), shape=(len(names), len(columns)))
    return _graph_of(text, matrix, list(map(label_of, names)), list(map(label_of, columns)))


def _graph_of(text: Text, matrix: Any, rows: list[Hashable], columns: list[Hashable]) -> CSRGraph:
    attrs: dict[Any, Any] = {}
    if set(rows) == set(columns):
        matrix, labels = matrix[:, NodeTable(columns).indices(rows)], rows
    else:
        labels, attrs["bipartite"] = rows + columns, [0] * len(rows) + [1] * len(columns)
        if len(set(labels)) < len(labels):
            text.warn(
                "some labels name both a row and a column, so each gets 'row' or 'column' before it"
            )
            labels = [
                f"{'column' if side else 'row'} {label}"
                for side, label in zip(attrs["bipartite"], labels, strict=True)
            ]
        matrix = sp.block_array([[None, matrix], [matrix.T, None]])
    graph = to_csr(matrix)
    weights = {} if (np.asarray(graph.edge_attrs["weight"]) == 1).all() else graph.edge_attrs
    return replace(graph, node_table=NodeTable(labels), node_attrs=attrs, edge_attrs=weights)


def read_matrix_market(text: Text) -> CSRGraph:
    """Nodes count from 0, as in scipy; the columns of a rectangular matrix follow its rows."""
    from scipy.io import mmread

    sizes = re.search(r"^\s*(\d+)\s+(\d+)(?:[ \t]+(\d+))?", text.content, re.MULTILINE)
    if sizes is None:
        raise text.error("the Matrix Market file does not state its size")
    height, width = int(sizes[1]), int(sizes[2])
    entries = int(sizes[3] or height * width // 3)
    check_graph_fits(height + width * (height != width), entries, "csr")
    if entries > len(text.content):
        raise text.error(
            f"the file is cut short: it cannot hold the {entries:,} entries that it states"
        )
    try:
        matrix = clean_matrix(
            mmread(io.BytesIO(text.content.lstrip().encode() + b"\n"), spmatrix=False)
        )
    except (ValueError, TypeError, OverflowError) as error:
        raise text.error(f"broken Matrix Market file: {error}") from None
    first = height * (height != width)
    return _graph_of(text, matrix, list(range(height)), list(range(first, first + width)))
