"""From cells to node labels and numbers."""

import math
import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.records import number_labels
from nx_hypercom.io.rows import number_of
from nx_hypercom.io.table import Table
from nx_hypercom.runtime.arrays import Array, Floats, Ids, Ints, as_ids

_PLAIN_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,30})(\.0)?")
_GROUPED = re.compile(r"[1-9]\d{0,2},\d{3}")


def label_of(cell: str) -> Hashable:
    """An int if it is plainly written: "007" and "7" stay apart, but pandas's "7.0" is 7."""
    plain = _PLAIN_INTEGER.fullmatch(cell)
    return int(plain[1]) if plain else cell


class Names(NamedTuple):
    """A column as its distinct labels, the first row of each, and each row's position in them."""

    labels: list[Hashable]
    first_rows: Ints
    codes: Ids


def names_of(cells: list[str]) -> Names:
    # Each cell is hashed a single time: on large files those look-ups are most of the work.
    seen: dict[str, int] = {}
    rows = np.fromiter(map(seen.setdefault, cells, count()), np.int64, len(cells))
    is_first = rows == np.arange(len(rows))
    codes = as_ids(np.cumsum(is_first) - 1)[rows]
    return Names(list(map(label_of, seen)), np.flatnonzero(is_first), codes)


def name_column(table: Table, column: int, what: str) -> Names | Array:
    """A column of names, with a warning about those that look like slips."""
    cells = table.filled(column, what)
    if isinstance(cells, np.ndarray):
        return cells
    names = names_of(cells)
    words = [label for label in names.labels if isinstance(label, str)]
    if 0 < len(words) <= len(names.labels) / 10:
        table.text.warn(
            f"{words[0]!r} stands among numbers in column {column + 1}, and is read as a name"
        )
    spelled: dict[str, str] = {}
    for word in words:
        first = spelled.setdefault(unicodedata.normalize("NFKC", word).casefold().rstrip("."), word)
        if first != word:
            table.text.warn(
                f"{first!r} and {word!r} in column {column + 1} are read as different names"
            )
            break
    return names


def label_column(table: Table, column: int, what: str) -> list[Hashable]:
    """The label in each row of a column."""
    names = name_column(table, column, what)
    if isinstance(names, Names):
        return list(map(names.labels.__getitem__, names.codes.tolist()))
    return names.tolist()


def number_nodes(columns: Sequence[Names | Array]) -> tuple[NodeTable, list[Ids]]:
    """Index the nodes of some columns: integers ascending, else as they first appear."""
    if not any(isinstance(column, Names) for column in columns):
        return number_labels("node", *columns)
    named = [
        column if isinstance(column, Names) else _numbers_as_names(column) for column in columns
    ]
    found = [label for names in named for label in names.labels]
    order = np.argsort(np.concatenate([names.first_rows for names in named]), kind="stable")
    labels: list = list(dict.fromkeys(map(found.__getitem__, order.tolist())))
    if all(isinstance(label, int) for label in labels):
        labels.sort()
    table = NodeTable(labels)
    return table, [table.indices(names.labels)[names.codes] for names in named]


def _numbers_as_names(numbers: Array) -> Names:
    labels, first_rows, codes = np.unique(numbers, return_index=True, return_inverse=True)
    return Names(labels.tolist(), first_rows, as_ids(codes))


def numbers_of(table: Table, column: int, what: str) -> Floats:
    cells = table.filled(column, what)
    if isinstance(cells, np.ndarray):
        return cells.astype(np.float64)
    return parse_numbers(cells, table.delimiter, what, table.error)


def parse_numbers(
    cells: list[str], delimiter: str, what: str, error: Callable[[str, int], ValueError]
) -> Floats:
    """Finite numbers, with a decimal point or a decimal comma; `error` is told the position."""
    value = {}
    for cell in dict.fromkeys(cells):
        value[cell] = number_of(cell)
        if not math.isfinite(value[cell]):
            raise error(f"the {what} {cell!r} is not a plain finite number", cells.index(cell))
    commas = [cell for cell in value if "," in cell]
    # Semicolons separate cells exactly where commas are decimal.
    sure = delimiter == ";" or not all(map(_GROUPED.fullmatch, commas))
    if commas and (not sure or any("." in cell for cell in value)):
        raise error(
            f"the comma in the {what} {commas[0]!r} may be decimal or mark thousands; "
            "write all numbers with a decimal point and no grouping",
            cells.index(commas[0]),
        )
    return np.fromiter(map(value.__getitem__, cells), np.float64, len(cells))
