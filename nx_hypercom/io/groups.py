"""What files of communities and of baskets share: a group a line, or a key and a member a row."""

from collections.abc import Collection, Hashable
from itertools import islice

from nx_hypercom.io.rows import SAMPLE, is_number
from nx_hypercom.io.table import Table, plain_name
from nx_hypercom.io.text import Text
from nx_hypercom.io.values import labels_of
from nx_hypercom.runtime.errors import brief


def named_row(rows: list[list[str]], keys: Collection[str], members: Collection[str]) -> bool:
    """Whether one of the first rows is a header that names a key and a member."""
    names = [set(map(plain_name, cells)) for cells in rows[:10]]
    return any(row & set(keys) and row & set(members) for row in names)


def two_column_rows(rows: list[list[str]]) -> list[list[str]]:
    """The rows of two cells, if nearly all are; else none."""
    pairs = [cells for cells in rows if len(cells) == 2]
    return pairs if len(pairs) >= max(3, 0.9 * (len(rows) - 1)) else []


def as_lines(text: Text, rows: list[list[str]], header: bool | None) -> list[list[Hashable]]:
    """Each row as a group. Words above rows of nothing but numbers are a title."""
    start = int(bool(header))
    if header is None:
        start = next((at for at, cells in enumerate(rows[:10]) if is_number(cells[0])), 0)
        body = (cell for cells in islice(rows, start, SAMPLE) for cell in cells if cell)
        start = start if len(rows) > 2 * start and all(map(is_number, body)) else 0
        if start:
            text.warn(f"skipped {start} line(s) above the rows, from {brief(' '.join(rows[0]))}")
    return [labels_of([cell for cell in cells if cell]) for cells in rows[start:]]


def by_key(
    table: Table, key: tuple[int, str], member: tuple[int, str], what: str
) -> dict[Hashable, list[Hashable]]:
    """Gather one column by another, in the order of first appearance."""
    if not len(table):
        raise table.text.error(f"found no {what}")
    groups: dict[Hashable, list[Hashable]] = {}
    for name, item in zip(
        labels_of(table.filled(*key)), labels_of(table.filled(*member)), strict=True
    ):
        groups.setdefault(name, []).append(item)
    return groups
