"""What files of communities and of baskets share: a group a line, or a key and a member a row."""

import functools
import re
from collections.abc import Collection, Hashable
from itertools import islice

from nx_hypercom.io.rows import SAMPLE, find_delimiter, is_number, split_rows
from nx_hypercom.io.table import Table, plain_name
from nx_hypercom.io.text import Text
from nx_hypercom.io.values import label_column, label_of
from nx_hypercom.runtime.errors import brief

LAYOUTS = ("auto", "lines", "labels")
_EMPTY_LINES = re.compile(r"\n(?:[ \t,;]*\n)+")


def ragged_rows(text: Text, delimiter: str | None, what: str) -> tuple[str, list[list[str]]]:
    """The delimiter, and the rows, of which there must be some."""
    delimiter = delimiter or find_delimiter(text, ragged=True)
    rows = [cells for _, cells in split_rows(text, delimiter)]
    if not rows:
        raise text.error(f"found no {what}")
    return delimiter, rows


def named_row(rows: list[list[str]], keys: Collection[str], members: Collection[str]) -> bool:
    """Whether one of the first rows is a header that names a key and a member."""
    names = [set(map(plain_name, cells)) for cells in rows[:10]]
    return any(row & set(keys) and row & set(members) for row in names)


def two_column_rows(rows: list[list[str]]) -> list[list[str]]:
    """The rows of two cells, if nearly all are; else none."""
    pairs = [cells for cells in rows if len(cells) == 2]
    return pairs if len(pairs) >= max(3, 0.9 * (len(rows) - 1)) else []


def as_lines(text: Text, rows: list[list[str]], header: bool | None) -> list[list[Hashable]]:
    """Each row as a group."""
    start = _titles(text, rows) if header is None else int(header)
    if start and header is None:
        text.warn(f"skipped {start} line(s) above the rows, from {brief(' '.join(rows[0]))}")
    label = functools.cache(label_of)  # equal names also share one object
    return [[label(cell) for cell in cells if cell] for cells in rows[start:]]


def _titles(text: Text, rows: list[list[str]]) -> int:
    """Words above nothing but numbers, or above the only empty line and met nowhere else."""
    start = next((at for at, cells in enumerate(rows[:10]) if is_number(cells[0])), 0)
    body = (cell for cells in islice(rows, start, SAMPLE) for cell in cells if cell)
    if len(rows) > 2 * start and all(map(is_number, body)):
        return start
    above, *below = _EMPTY_LINES.split(text.content.strip(), maxsplit=2)
    start = above.count("\n") + 1
    if len(below) != 1 or start > 3 or len(rows) < 3 * start or above.startswith(("#", "%")):
        return 0
    words = {cell for cells in rows[:start] for cell in cells if cell}
    return 0 if any(not words.isdisjoint(cells) for cells in rows[start:]) else start


def by_key(
    table: Table, key: tuple[int, str], member: tuple[int, str], what: str
) -> dict[Hashable, list[Hashable]]:
    """Gather one column by another, in the order of first appearance."""
    if not len(table):
        raise table.text.error(f"found no {what}")
    groups: dict[Hashable, list[Hashable]] = {}
    for name, item in zip(label_column(table, *key), label_column(table, *member), strict=True):
        groups.setdefault(name, []).append(item)
    return groups
