"""A table as an adjacency or incidence matrix, and whether it is one."""

import math
import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.tables.cells import GAPS, is_missing, number_of
from nx_hypercom.tables.names import named, paired
from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.table import Column, Table

_EDGE_WIDTH = 3  # two nodes and a weight
_TOTALS = re.compile(r"(?i)(grand|row|col|column)?(totals?|totale|sums?|summe|all|gesamt)")
_EMPTY_SHARE = 0.25  # of a matrix's cells; an edge list has far fewer zeros


class Matrix(NamedTuple):
    entries: sp.csr_array
    rows: list[Hashable]
    columns: list[Hashable]


def entries_of(table: Table, columns: list[int]) -> sp.csr_array:
    """The numbers in some columns; an empty cell is 0."""
    values, rows, sizes = [np.zeros(0)], [np.zeros(0, np.int32)], [0]
    for column in _without_blank_diagonal(table, columns):
        numbers = table.numbers(column := column.drop_cells(GAPS), "entry")
        values.append(numbers[numbers != 0])
        rows.append(column.rows[numbers != 0])
        sizes.append(len(rows[-1]))
    cells = np.concatenate(values), np.concatenate(rows), np.cumsum(sizes)
    return sp.csc_array(cells, shape=(len(table), len(columns))).tocsr()


def _without_blank_diagonal(table: Table, body: list[int]) -> list[Column]:
    """A diagonal without any finite number, such as one of dashes or of inf, is made empty."""
    columns = [table.columns[at] for at in body]
    diagonal = (c.values[code] for at, c in enumerate(columns) for code in c.codes[c.rows == at])
    if len(body) != len(table) or any(math.isfinite(number_of(cell)) for cell in diagonal):
        return columns
    return [column.drop_rows(np.array([at])) for at, column in enumerate(columns)]


def has_gaps(entries: sp.csr_array) -> bool:
    return entries.nnz <= (1 - _EMPTY_SHARE) * entries.shape[0] * entries.shape[1]


def _is_binary(entries: sp.csr_array) -> bool:
    return bool((entries.data == 1).all())


def _is_adjacency(entries: sp.csr_array) -> bool:
    """Whether it is square, and symmetric or without loops."""
    if entries.shape[0] != entries.shape[1]:
        return False
    signs = [abs(entries - entries.T).max() < 1e-9, not entries.diagonal().any()]
    return any(signs) if entries.shape[0] > _EDGE_WIDTH or _is_binary(entries) else all(signs)


def _plain(label: Hashable) -> str:
    """R turns "Ann Lee" into "Ann.Lee" and 7 into "X7" when it names columns."""
    return re.sub(r"^X(?=\d)|\W|_", "", str(label)).casefold()


def _has_labels(table: Table) -> bool:
    """Whether the first column labels the rows."""
    if table.has_index or table.header is None:
        return table.has_index
    first = table.columns[0]
    is_square = 2 < len(first) == len(table.header) - 1
    return not first.is_numeric or (is_square and first.tolist() == table.header[1:])


def _without_row_numbers(table: Table) -> Table:
    """pandas writes an index before the labels of a matrix that it had read without `index_col`."""
    if not (table.has_index and table.header and len(table.columns) > _EDGE_WIDTH + 1):
        return table
    numbers, labels, *body = table.columns
    if labels.kind != "text" or labels.repeats or not all(column.is_numeric for column in body):
        return table
    is_matrix = len(body) > _EDGE_WIDTH or not labels.distinct.isdisjoint(table.header[2:])
    if not (is_matrix and numbers.counts_rows) or any(paired(table.names, table.body)):
        return table
    shift = table.first_number + 1
    return replace(table, columns=table.columns[1:], header=table.header[1:], first_number=shift)


def is_matrix_table(table: Table) -> bool | None:
    """True for a matrix, False for an edge list, and None if it could be either."""
    table = _without_row_numbers(table)
    if len(table.columns) < 2 + (table.line_of is not None) or len(table) < 2:
        return False
    labelled = _has_labels(table)
    body, first = list(range(labelled, len(table.columns))), table.columns[0]
    if labelled and table.header and not first.repeats:
        shared = set(map(_plain, table.header[1:])) & set(map(_plain, first.distinct))
        if len(shared) == len(body) == len(table) or len(shared) > max(_EDGE_WIDTH, len(body) / 2):
            return True
    few, everything = len(body) <= _EDGE_WIDTH, range(len(table.columns))
    measures = named(table.names, body, "weight") + named(table.names, body, "time")
    ends = next(paired(table.names, everything), None)
    if (
        (few and measures)
        or (labelled and first.repeats and (first.is_numeric or not table.has_index))
        or len(body) < 2
    ):
        return False
    if not all(table.columns[at].is_numeric for at in body):
        return False
    if labelled and not first.is_numeric and not (ends and 0 in ends):
        return not (named(table.names, body, "source") and named(table.names, body, "target"))
    if ends or (len(table) < 3 and table.line_of is not None):
        return False
    if (
        few
        and len(table) > len(body) + 1
        and max(len(table.columns[at].distinct) for at in body) > 2
    ):
        return False
    try:
        entries = entries_of(table, body)
    except ValueError:
        return False
    headed = table.header is None and len(body) > _EDGE_WIDTH and _is_adjacency(entries[1:])
    numbered = len(table) > _EDGE_WIDTH + 1 and table.header == list(range(len(table)))
    if headed or numbered or _is_adjacency(entries):
        return True
    if len(table) == len(body) > 2 and not (table.header or entries.diagonal().any()):
        return None
    if _is_binary(entries) and len(body) > 2:
        return True if table.header or len(table) == len(body) else None
    if few or not has_gaps(entries[:, :2]):
        return None if labelled and not few else False
    return True if labelled else None


def _warn_of_missing_values(table: Table, body: list[int]) -> None:
    """Where most cells have a number, an empty one off the diagonal may be a failed measurement."""
    columns, is_square = _without_blank_diagonal(table, body), len(table) == len(body)
    texts = [column.distinct for column in columns if isinstance(column.values, list)]
    if gaps := [gap for gap in GAPS if any(gap in own for own in texts)]:
        table.reading.warn(f"the cells {gaps[0]!r} are read as 0")
    count = sum(len(table) - len(c) - (at not in c.rows) for at, c in enumerate(columns))
    if 0 < count < _EMPTY_SHARE * len(table) * len(body) and is_square:
        table.reading.warn(
            f"empty or NaN cells are read as 0, which is no edge ({count:,} of them)"
        )


def drop_totals(reading: Reading, matrix: Matrix) -> Matrix:
    """Leave out a first or last line that is named as a total, and is the sum of the others."""
    entries, labels = matrix.entries, [matrix.rows, matrix.columns]
    for side, line in enumerate(("row", "column")):
        for at in (len(labels[side]) - 1, 0) if len(labels[side]) > 2 else ():
            own, label = entries[[at]].toarray()[0], labels[side][at]
            is_sum = own.any() and np.allclose(2 * own, entries.sum(axis=0), rtol=0.005)
            is_named = _TOTALS.fullmatch(_plain(label))
            if is_sum and is_named:
                reading.warn(f"left out the {line} {label!r}, which is the sum of the others")
                entries = entries[np.arange(len(labels[side])) != at]
                labels[side] = labels[side][:at] + labels[side][at + 1 :]
                break
            if is_named or (is_sum and len(own) > 3 and len(set(own)) > 2):
                reading.warn(
                    f"the {line} {label!r} is read as a node", "remove it if it is a total"
                )
        entries = entries.T.tocsr()
    return Matrix(entries, *labels)


def _label_matrix(table: Table, entries: sp.csr_array, header: list[Any]) -> Matrix:
    """The first column labels the rows. A missing label raises, or its line is left out."""
    rows = table.drop_gaps(table.columns[0])
    given = [at for at, label in enumerate(header) if not is_missing(label) and label != ""]
    columns = table.drop_gaps(Column.of((header[at] for at in given), given))
    if not table.reading.skips_gaps:
        replace(table, columns=[rows]).filled(0, "label")
        if len(columns) < len(header):
            advice = "; missing='skip' (--missing skip) leaves such columns out"
            raise table.reading.error(
                "a column's label is empty or NA" + advice * (table.reading.skips_gaps is False)
            )
    if not table.warn_of_gaps(rows, "among the rows"):
        table.warn_of_gaps(columns, "among the columns")
    lost = len(table) - len(rows), len(header) - len(columns)
    if any(lost):
        table.reading.warn("left out {:,} row(s) and {:,} column(s) without a label".format(*lost))
        entries = entries[rows.rows][:, columns.rows]
    return Matrix(entries, rows.tolist(), columns.tolist())


def matrix_of(table: Table) -> Matrix:
    """Rows and columns that name the same nodes get the same labels."""
    table = _without_row_numbers(table)
    labelled = _has_labels(table) or not table.columns[0].is_numeric
    body = list(range(labelled, len(table.columns)))
    entries = entries_of(table, body)
    _warn_of_missing_values(table, body)
    columns: list[Any] = list(range(len(body))) if table.header is None else table.header[labelled:]
    if table.header is None and not labelled and len(table) == len(body) + 1:  # numbers as labels
        entries, columns = entries[1:], [table.filled(at, "label").tolist()[0] for at in body]
    square = entries.shape[0] == entries.shape[1]
    rows = columns if square else list(range(entries.shape[0]))
    if labelled:
        entries, rows, columns = drop_totals(table.reading, _label_matrix(table, entries, columns))
        counted = table.columns[0].counts_rows and set(rows) != set(columns)
        if counted and _is_adjacency(entries):
            rows = columns = columns if any(table.names[1:]) else rows
        elif list(map(_plain, rows)) == list(map(_plain, columns)):
            columns = rows
    for labels in (rows, columns):
        if "" in labels or len(set(labels)) < len(labels):
            wrong = "" if "" in labels else Counter(labels).most_common(1)[0][0]
            raise table.reading.error(
                f"the labels of rows and of columns must be distinct and not empty: {wrong!r}"
            )
    return Matrix(entries, rows, columns)
