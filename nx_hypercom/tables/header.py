"""Find where a table starts in a file, and whether its first row names the columns."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from nx_hypercom.tables.cells import FLAGS, GAPS, is_number, label_of
from nx_hypercom.tables.names import numbered, paired, role_of, stem_of
from nx_hypercom.tables.rows import SAMPLE
from nx_hypercom.tables.text import Text

MOST_TITLES = 10


def find_start(rows: list[list[str]], header: bool | None, spaced: bool) -> tuple[int, bool]:
    """How many of the first `rows` stand above the table, and whether the next is a header."""
    if not rows or header is False:
        return 0, False
    body = rows[len(rows) // 2 :]
    width, top = Counter(map(len, body)).most_common(1)[0][0], rows[:MOST_TITLES]
    known = [
        at
        for at, row in enumerate(top)
        if _names_columns(row, rows[at + 1 :], at > 0)
        and not (at and _lacks_label(row, top[at - 1]))
    ]
    if known:
        return next((at for at in known if len(rows[at]) >= width), known[0]), True

    # Else a header shows in its words, above columns of numbers.
    numeric = [
        column
        for column in range(width)
        if _holds_figures([row[column] for row in body if len(row) > column], len(body), width)
    ]

    def has_words(at: int) -> bool:
        cells = {column: rows[at][column] for column in numeric if column < len(rows[at])}
        below = (
            row[c] == cell for row in rows[at + 1 :] for c, cell in cells.items() if c < len(row)
        )
        is_filled = any(cell not in GAPS or not cell for cell in cells.values())  # NA is no word
        return is_filled and not any(map(_is_figure, cells.values())) and not any(below)

    start = 0
    while start < len(top) - 1 and (
        has_words(start) or (len(rows[start]) < width and has_words(start + 1))
    ):
        start += 1
    # R leaves out the cell above its row names; spaces also part the words of a title.
    cells = len(rows[start - 1]) if start else 0
    if header or (max(2, width - 1) <= cells and (cells <= width or not spaced)):
        return max(start - 1, 0), True
    return start, False


def _lacks_label(row: list[str], above: list[str]) -> bool:
    """Whether this is a row of a matrix, whose first cell is empty by mistake."""
    return not row[0] and bool(above[0]) and len(above) == len(row) and all(map(is_number, row[1:]))


def are_named_in(columns: Any, row: list[str]) -> bool:
    stated = columns.values() if isinstance(columns, Mapping) else columns
    names = (
        [name for name in stated if isinstance(name, str)] if isinstance(stated, Collection) else []
    )
    return any(not name.isdecimal() and name in row for name in names)


def is_bare_matrix(text: Text, rows: list[list[str]]) -> bool:
    """Whether the corner holds no number just because the whole diagonal holds none."""
    top = rows[0][1:] if rows else []
    if len(top) < 2 or len(rows) != min(len(top) + 1, SAMPLE) or not all(map(is_number, top)):
        return False
    if any(is_number(cell) for at, cells in enumerate(rows) for cell in cells[at : at + 1]):
        return False
    if rows[0][0] and rows[1][1:2] == rows[0][:1]:  # such as NaN, which heads no column of labels
        return True
    labels = [label for label in map(label_of, top) if isinstance(label, int)]
    if len(set(labels)) < len(top):  # labels are distinct, and have no fractions
        return not all(cell.isdecimal() for cell in top) or len(set(top)) < len(top)
    if labels != sorted(labels) and not rows[0][0]:
        raise text.error(
            "the first row and column may be labels or cells of the matrix; say which with "
            "header=True or header=False (--header, --no-header)"
        )
    return False


def _holds_figures(cells: list[str], rows: int, width: int) -> bool:
    """Some cells may be NA, and those of a wide table may be mostly empty."""
    figures = sum(map(_is_figure, cells))
    gaps = sum(cell in GAPS and (width > 4 or cell != "") for cell in cells) if figures else 0
    return figures + gaps > 0.9 * rows


def _is_figure(cell: str) -> bool:
    return cell[:1].isdigit() or is_number(cell) or cell.lower() in FLAGS


def _names_columns(row: list[str], body: list[list[str]], after_titles: bool) -> bool:
    below, firsts = {cell for cells in body for cell in cells}, [cells[0] for cells in body]
    if len(row) > 1 and not row[0]:  # above pandas's index
        in_place = not after_titles or (len(body) > 1 and len(row) >= max(map(len, body)))
        return in_place and all(firsts) and len(set(firsts)) == len(firsts)
    distinct, flags = len(set(row)) == len(row), {*FLAGS, "0", "1", "0.0", "1.0", ""}
    if distinct and len(row) > 2 and len(body) > 1 and set(map(str.lower, below)) <= flags:
        return not after_titles  # above a 0/1 table
    later = {cell.lower() for cells in body for cell in cells[1:]}
    if (
        distinct
        and len(body) > 1
        and not _is_figure(row[0])
        and later <= flags
        and len(set(row[1:]) - flags) > 1
    ):
        return not after_titles  # the same, beside a column of labels
    if (
        len(row) > 2
        and any(paired(row, range(2)))
        and below.isdisjoint(row[:2])
        and role_of(row[0]) == "source"
    ):
        return True  # whatever the further columns are called, such as 0 or 2019
    if row == list(map(str, range(len(row)))) and len(row) > 1 and not after_titles:
        # pandas's own names: above words, or above integers that gaps have made floats
        worded = any(not any(map(is_number, cells)) for cells in zip(*body, strict=False))
        return worded or (len({len(cells) for cells in body}) > 1 and any(".0" in c for c in below))
    if distinct and len(body) > 2 and not is_number(row[0]) and row[1 : len(body) + 1] == firsts:
        return True  # the corner of an adjacency table
    if any(map(_is_figure, row)) or (after_titles and not (body and below.isdisjoint(row))):
        return False
    if after_titles and not any(map(role_of, row)):
        return False
    # "node1" names a column, unless the rows below hold "node2"; so too with single letters.
    stems = {stem_of(cell) for cell in below if cell[-1:].isdigit()}
    letters = any(len(cell) == 1 and cell.isalpha() for cell in below)
    telling = [
        cell
        for cell in row
        if not (cell[-1:].isdigit() and stem_of(cell) in stems) and not (letters and len(cell) == 1)
    ]
    roles = [role for role in map(role_of, telling) if role]
    if len(roles) > 1 or (len(row) == 1 and roles == ["item"] and row[0] not in below):
        return True
    if after_titles or not below.isdisjoint(row):
        return False
    places, even = range(len(telling)), {len(cells) for cells in body} == {len(row)}
    listing = len(numbered(telling, places)) >= max(2, len(row) - 2)
    if not stems - {""} and (listing or (even and any(paired(telling, places)))):
        return bool(body)
    # Words above columns of codes, such as "gene" above "BRCA1", beside one known name.
    coded = (all(re.search(r"\d", cell) for cell in cells) for cells in zip(*body, strict=False))
    plain = not re.search(r"\d", "".join(row))
    return bool(roles) and len(body) > 3 and even and plain and any(coded)
