"""From cells to node labels and numbers."""

import math
import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from itertools import chain, zip_longest

import numpy as np

from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.records import number_labels
from nx_hypercom.io.rows import is_number
from nx_hypercom.io.table import Cells, Table
from nx_hypercom.runtime.arrays import Floats, Ids

_PLAIN_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,30})(\.0)?")
_GROUPED = re.compile(r"[1-9]\d{0,2},\d{3}")


def label_of(cell: str) -> Hashable:
    """An int if it is plainly written: "007" and "7" stay apart, but pandas's "7.0" is 7."""
    plain = _PLAIN_INTEGER.fullmatch(cell)
    return int(plain[1]) if plain else cell


def labels_of(cells: Cells) -> list[Hashable]:
    if isinstance(cells, np.ndarray):
        return cells.tolist()
    label = {cell: label_of(cell) for cell in set(cells)}
    return list(map(label.__getitem__, cells))


def name_column(table: Table, column: int, what: str) -> Cells:
    """A column of names, with a warning about those that look like slips."""
    cells = table.filled(column, what)
    distinct = list(dict.fromkeys(cells)) if isinstance(cells, list) else []
    words = [cell for cell in distinct if not _PLAIN_INTEGER.fullmatch(cell)]
    if 0 < len(words) <= len(distinct) / 10:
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
    return cells


def number_nodes(columns: Sequence[Cells]) -> tuple[NodeTable, list[Ids]]:
    """Index the nodes of some columns: integers ascending, else as they first appear."""
    if all(isinstance(cells, np.ndarray) for cells in columns):
        return number_labels("node", *columns)
    labelled = list(map(labels_of, columns))
    rows = chain.from_iterable(zip_longest(*labelled))
    labels: list = [label for label in dict.fromkeys(rows) if label is not None]
    if all(isinstance(label, int) for label in labels):
        labels.sort()
    table = NodeTable(labels)
    return table, [table.indices(column) for column in labelled]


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
        value[cell] = (
            float(cell.replace(",", ".").replace("−", "-")) if is_number(cell) else math.nan
        )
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
