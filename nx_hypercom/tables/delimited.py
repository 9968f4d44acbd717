"""Text with separators as a Table."""

import re
from collections import Counter
from dataclasses import replace
from itertools import dropwhile, islice
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import as_ints, offsets_of, owners_of
from nx_hypercom.runtime.memory import bulk_allocation
from nx_hypercom.tables.bulk import parse_quickly
from nx_hypercom.tables.cells import GAPS, label_of
from nx_hypercom.tables.header import are_named_in, find_start, is_bare_matrix
from nx_hypercom.tables.names import ROLE_OF, stem_of
from nx_hypercom.tables.rows import (
    SAMPLE,
    SPACES,
    NumberedRow,
    empty_bare_gaps,
    find_delimiter,
    has_tags,
    lines_of,
    split_line,
    split_rows,
)
from nx_hypercom.tables.table import Column, Table
from nx_hypercom.tables.text import Text
from nx_hypercom.utils.errors import brief

_LARGE = 1_000_000  # characters; a smaller file is split sooner than a kernel is loaded
_SEPARATORS = {" ": "spaces", "\t": "tabs", ",": "commas", ";": "semicolons"}


def text_table(
    text: Text,
    delimiter: str | None,
    header: bool | None,
    *,
    ragged: bool = False,
    columns: Any = None,
) -> Table:
    """Unless it may be `ragged`, a row with more cells than the others is an error.

    Such rows are allowed too if the user has stated the `columns`.
    """
    delimiter = delimiter or find_delimiter(text, ragged=ragged)
    loose = columns is not None
    empty_bare_gaps(text, delimiter)
    head = list(islice(split_rows(text, delimiter), SAMPLE))
    if text.delimiter is None:
        text.facts.append(f"separated by {_SEPARATORS.get(delimiter, repr(delimiter))}")
    first_rows = [cells for _, cells in head]
    if header is None and head and are_named_in(columns, first_rows[0]):
        header = True
    if header is None and not ragged and is_bare_matrix(text, first_rows):
        header = False
    start, has_header = find_start(first_rows, header, delimiter == SPACES)
    if ragged and header is None and not (start or has_header):
        start = _above_the_only_gap(text, head)
    names = None
    if head and header is not False and not (start or (has_header and not header)):
        names = _commented_header(text, delimiter, head[0], bool(header))
    if names is None and has_header:
        names, head = head[start][1], head[:start] + head[start + 1 :]
    if start:
        text.warn(f"skipped {start} line(s) above the table, from {brief(' '.join(head[0][1]))}")
    may_count = head[start + 1 :] and not ragged and header is None and names is None
    if may_count and (table := _below_sizes(text, delimiter, head[start], head[start + 1])):
        return table
    first_line = head[start][0] if head[start:] else len(text.content) + 2
    table = _body(text, delimiter, first_line, None if ragged or loose else len(names or ()))
    if loose and not ragged:
        _warn_of_stray_cells(table, len(names or ()))
    if names is None:
        return replace(table, header_is_open=header is None)
    if _lacks_corner(table, names, text):
        names = ["", *names]
    padded = table.columns + [Column.of([], [])] * (len(names) - len(table.columns))
    labels = [*map(label_of, names), *[""] * (len(padded) - len(names))]
    return replace(table, columns=padded, header=labels, has_index=not names[0])


def _warn_of_stray_cells(table: Table, names: int) -> None:
    if stray := [column for column in table.columns[names:] if 0 < len(column) < len(table)]:
        line = (table.line_of or int)(int(stray[0].rows[0]))
        table.reading.warn(
            f"left out further cells in {len(stray[0]):,} row(s), the first in line {line}",
            "a name that holds the separator needs quotes",
        )


def _above_the_only_gap(text: Text, head: list[NumberedRow]) -> int:
    """The number of rows above the only empty line, if their words come nowhere else."""
    above, *below = re.split(r"\n(?:[ \t,;]*+\n)++", text.content.strip(), maxsplit=2)
    start = above.count("\n") + 1
    if len(below) != 1 or start > 3 or len(head) < 3 * start or above.startswith(("#", "%")):
        return 0
    words = {cell for _, cells in head[:start] for cell in cells if cell}
    return 0 if any(not words.isdisjoint(cells) for _, cells in head[start:]) else start


def _commented_header(
    text: Text, delimiter: str, first: NumberedRow, asked: bool
) -> list[str] | None:
    """The names in a comment right above the rows, as in "# node_id module flow"."""
    above = [line.strip() for line in islice(lines_of(text), first[0] - 1) if line.strip()]
    comment = re.fullmatch(r"(?:#++|%++|//)(\s*+)(.+)", above[-1]) if above else None
    if comment is None or '"' in comment[2]:
        return None
    names = split_line(text, 0, comment[2], iter(()), delimiter)
    known = [name if stem_of(name) in ROLE_OF else "" for name in names]
    in_words = not first[1][0].isdigit() and not comment[1]
    likely = (in_words and (asked or sum(map(bool, known)) > 1)) or (
        not comment[1] and delimiter != SPACES and len(names) > 1 and not in_words
    )
    if len(names) == len(first[1]) and likely:
        return names
    if len(names) == len(first[1]) and not asked and all(known[:2]):
        return known  # a remark's other words are no names
    if in_words:
        text.warn(f"took {brief(above[-1])} for a comment", "put it in quotes if it is a name")
    return None


def _below_sizes(
    text: Text, delimiter: str, first: NumberedRow, second: NumberedRow
) -> Table | None:
    """The table without its first row, if that counts the nodes and perhaps the other rows."""
    if len(first[1]) > 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in first[1]):
        return None
    nodes, rows, alike = int(first[1][0]), int(first[1][-1]), len(first[1]) == len(second[1])
    lines = text.content.rstrip().count("\n") + 2 - second[0]
    if len(second[1]) < 2 or (alike and (rows != lines or rows < 5)):
        return None
    table = _body(text, delimiter, second[0], 0)
    ends = table.columns[0].distinct | table.columns[1].distinct
    top = max(ends) if table.columns[0].kind == "integer" and str not in map(type, ends) else 0
    fits = nodes in (len(ends), top, top + 1) or (not alike and nodes >= len(ends))
    counts = (fits or rows == len(table)) if len(first[1]) == 1 else (fits and rows == len(table))
    if counts and alike and rows in ends:
        text.warn("the first row is read as an edge", "if it counts them, set header=True")
    elif counts:
        text.warn("skipped the first row, which counts the others", "header=False keeps it")
        return table
    return None


def _lacks_corner(table: Table, names: list[str], text: Text) -> bool:
    """R writes no cell above its row names."""
    if len(names) != len(table.columns) - 1 or table.columns[0].repeats:
        return False
    first, *others = table.columns
    start = text.content[:1000]
    if table.is_ragged:  # from gaps, if R's quotes show and most rows are full
        return first.counts_rows and '\n"1"' in start and 2 * len(others[-1]) > len(table)
    if first.counts_rows:
        return f'"{names[0]}"' in start or len(table) > 9 or first.kind != others[0].kind
    return len(others) > 1 and all(column.is_numeric for column in others)


def _body(text: Text, delimiter: str, first_line: int, names: int | None) -> Table:
    def rows() -> "dropwhile[NumberedRow]":
        return dropwhile(lambda row: row[0] < first_line, split_rows(text, delimiter))

    with bulk_allocation():
        columns = None
        if len(text.content) > _LARGE and (sizes := [len(c) for _, c in islice(rows(), SAMPLE)]):
            width = max(Counter(sizes).most_common(1)[0][0], names or 0)
            columns = parse_quickly(text.content.split("\n", first_line - 1)[-1], delimiter, width)
        if columns is None:
            columns = parse_carefully(text, list(rows()), names)
    length = max((int(column.rows[-1]) + 1 for column in columns if len(column)), default=0)

    def line_of(row: int) -> int:
        return next(islice(rows(), row, None))[0]

    commas, is_gap = delimiter == ";", text.na_is_gap
    return Table(text, columns, length, line_of=line_of, decimal_commas=commas, na_is_gap=is_gap)


def parse_carefully(text: Text, rows: list[NumberedRow], names: int | None) -> list[Column]:
    """`names` counts the header's cells; with None, rows may be of any length."""
    sizes = as_ints([len(cells) for _, cells in rows])
    if rows and names is not None:
        width = max(Counter(sizes.tolist()).most_common(1)[0][0], names)
        # A cell too many often means a separator inside a name, which shifts the rest.
        if sizes.max() > width:
            line, cells = rows[int(np.argmax(sizes > width))]
            raise text.error(
                f"found {len(cells)} cells where other rows have {width}: {brief(cells)}; a name "
                "that holds the separator needs quotes, an adjacency list needs format='adjlist', "
                "and columns= (--columns) ignores further cells",
                line,
            )
    tagged = next((cells[0] for _, cells in rows if cells[0].startswith("#")), None)
    if tagged and tagged not in GAPS and not has_tags(text):
        text.warn(f"{tagged!r} is read as a name", "a comment needs a space after its #")
    offsets, flat = offsets_of(sizes), [cell for _, cells in rows for cell in cells]
    owners, columns = owners_of(offsets), []
    places = np.arange(len(flat)) - offsets[owners]
    order, ends = np.argsort(places, kind="stable"), np.cumsum(np.bincount(places))
    for own in np.split(order, ends)[:-1]:
        column = Column.of(map(flat.__getitem__, own.tolist()), owners[own], label_of)
        columns.append(column.drop_cells([""]))
    return columns
