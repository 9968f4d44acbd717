"""Rows as columns, and columns as node indices."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, as_ids
from nx_hypercom.graph.csr import as_list
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.tables.cells import is_missing
from nx_hypercom.utils.errors import brief

# Integers are numbered without a sort if their range is at most so many times their count.
_DENSE = 8


def columns_of(name: str, records: Any, wanted: Sequence[Any]) -> list[Any]:
    """The `wanted` fields of some rows, by position or key, each as a list or an array."""
    if isinstance(records, np.ndarray) and records.ndim == 2 and records.shape[1] > max(wanted):
        return [records[:, key] for key in wanted]
    if isinstance(records, str | bytes) or not isinstance(records, Iterable):
        raise TypeError(f"{name} must be rows or a data frame, not {brief(records)}")
    rows = records if isinstance(records, list) else list(records)
    try:
        if str in set(map(type, rows)):
            raise TypeError
        return [[row[key] for row in rows] for key in wanted]
    except (LookupError, TypeError):
        position = next(at for at, row in enumerate(rows) if not _has(row, wanted))
        raise ValueError(
            f"each row of {name} must have the fields {list(wanted)}, "
            f"but row {position} is {brief(rows[position])}; a tuple's fields go by position from 0"
        ) from None


def _has(row: Any, keys: Sequence[Any]) -> bool:
    try:
        return not isinstance(row, str) and len([row[key] for key in keys]) > 0
    except (LookupError, TypeError):
        return False


def index_values(what: str, *columns: Any) -> tuple[list[Any], list[Ids]]:
    """The distinct values of some columns, and each cell's position among those."""
    arrays = [_as_integers(column) for column in columns]
    if all(array is not None for array in arrays) and len({a.dtype for a in arrays}) == 1:
        ids, positions = number_integers(arrays)
        return ids.tolist(), positions
    lists = [as_list(column) for column in columns]
    try:
        table = NodeTable(list(dict.fromkeys(chain.from_iterable(lists))))
    except TypeError as error:
        raise TypeError(f"each {what} must be hashable: {error}") from None
    return list(table.labels), [table.indices(column) for column in lists]


def number_labels(what: str, *columns: Any) -> tuple[NodeTable, list[Ids]]:
    """Index the labels of some columns: sorted if they have an order, else as they appear.

    Sorting makes the result independent of the order of the rows.
    """
    labels, codes = index_values(what, *columns)
    if set(map(type, labels)) != {int} or labels != sorted(labels):
        for label in filter(is_missing, labels):
            raise ValueError(f"a row has {label} for its {what}")
        place = (table := NodeTable(in_order(labels))).indices(labels)
        return table, [place[column] for column in codes]
    return NodeTable(labels), codes


def number_integers(arrays: list[Array]) -> tuple[Array, list[Ids]]:
    """The distinct values of arrays of one type, sorted, and each cell's position among those."""
    size, filled = sum(map(len, arrays)), [array for array in arrays if len(array)]
    least = min((array.min() for array in filled), default=arrays[0].dtype.type(0))
    span = max((int(array.max()) - int(least) + 1 for array in filled), default=0)
    if span > _DENSE * size + 100_000:
        ids, positions = np.unique(np.concatenate(arrays), return_inverse=True)
        return ids, np.split(as_ids(positions), np.cumsum(list(map(len, arrays)))[:-1])
    present = np.zeros(span, bool)
    for array in arrays:
        present[array - least] = True
    position = np.cumsum(present, dtype=np.int32) - 1
    ids = np.flatnonzero(present).astype(least.dtype) + least
    return ids, [position[array - least] for array in arrays]


def in_order(labels: list[Any]) -> list[Hashable]:
    """Sorted, if the labels are all numbers or all strings; else as they stand."""
    plain = [label.item() if isinstance(label, np.number | np.str_) else label for label in labels]
    kinds = set(map(type, plain))
    return sorted(plain) if kinds <= {int, float} or kinds == {str} else plain


def _as_integers(column: Any) -> Any:
    if isinstance(column, np.ndarray):
        if column.dtype == np.uint64:
            return column
        return column.astype(np.int64, copy=False) if column.dtype.kind in "iu" else None
    try:
        return (
            np.fromiter(column, np.int64, len(column)) if set(map(type, column)) <= {int} else None
        )
    except OverflowError:
        return None
