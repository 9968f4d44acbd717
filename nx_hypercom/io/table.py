"""Read rows as a table: find the title and the header, and hand out columns."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice

from nx_hypercom.io.plain_body import Cells, plain_columns
from nx_hypercom.io.rows import SAMPLE, Row, find_delimiter, is_number, split_rows
from nx_hypercom.io.text import Text
from nx_hypercom.runtime.errors import brief
from nx_hypercom.runtime.memory import bulk_allocation


def plain_name(cell: str) -> str:
    """A column's name without case, punctuation, numbering or a trailing "id" or "name"."""
    letters = re.sub(r"[^a-z]", "", cell.lower())
    return re.sub(r"(?<=..)(id|name|no|number)$", "", letters)


@dataclass(frozen=True)
class Table:
    """Columns of equal length; a cell that a short row lacks is empty."""

    text: Text
    delimiter: str
    header: list[str] | None
    columns: list[Cells]
    first_line: int

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def error(self, message: str, row: int) -> ValueError:
        """An error that names the line of the body's `row`."""
        lines = (
            line for line, _ in split_rows(self.text, self.delimiter) if line >= self.first_line
        )
        return self.text.error(message, next(islice(lines, row, None)))

    def named(self, names: Collection[str]) -> int | None:
        """The first column whose header is one of `names`."""
        found = (at for at, cell in enumerate(self.header or ()) if plain_name(cell) in names)
        return next(found, None)

    def choose(self, option: str, column: int | str) -> int:
        """The column that the user picked, by header or by number from 1."""
        header = [cell.casefold() for cell in self.header or ()]
        wanted = str(column).strip().casefold()
        if isinstance(column, str) and wanted in header:
            return header.index(wanted)
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.columns):
            return int(wanted) - 1
        names = f" or one of {brief(self.header)}" if self.header else ""
        raise self.text.error(
            f"{option} must be a column's number from 1 to {len(self.columns)}{names}, "
            f"not {column!r}"
        )

    def pair(self, first: Collection[str], second: Collection[str]) -> tuple[int, int]:
        """The columns with these two kinds of name, else the first two in this order."""
        a, b = self.named(first), self.named(second)
        a = int(b == 0) if a is None else a
        return a, int(a == 0) if b is None else b

    def note_unused(self, used: Collection[int], advice: str) -> None:
        names = self.header or []
        unused = [
            repr(names[column]) if column < len(names) else str(column + 1)
            for column in range(len(self.columns))
            if column not in used and names[column : column + 1] != [""]
        ]
        if unused:
            self.text.warn(f"left out column {', '.join(unused[:10])}; {advice}")

    def filled(self, column: int, what: str) -> Cells:
        """A column in which every row must have a value."""
        cells = self.columns[column] if column < len(self.columns) else [""] * len(self)
        if isinstance(cells, list) and "" in cells:
            raise self.error(f"the {what} is missing from column {column + 1}", cells.index(""))
        return cells


def read_table(
    text: Text, known_names: Collection[str], delimiter: str | None, header: bool | None
) -> Table:
    """Read `text`. Unless `header` says, a header shows in `known_names` or in its kind."""
    delimiter = delimiter or find_delimiter(text)
    head = list(islice(split_rows(text, delimiter), SAMPLE))
    start, has_header = _find_start(head, known_names, header)
    if start:
        text.warn(f"skipped {start} line(s) above the table, from {brief(' '.join(head[0][1]))}")
    names = head[start][1] if has_header and head else None
    if len(head) <= start + has_header:
        return Table(text, delimiter, names, [[] for _ in names or ()], 0)
    first_line = head[start + has_header][0]
    columns = plain_columns(text, delimiter, first_line) or _cells(
        text, delimiter, first_line, names
    )
    columns += [[""] * len(columns[0]) for _ in (names or ())[len(columns) :]]
    return Table(text, delimiter, names, columns, first_line)


def _find_start(head: list[Row], known: Collection[str], header: bool | None) -> tuple[int, bool]:
    """How many rows stand above the table, and whether its first row is a header."""
    rows = [cells for _, cells in head]
    if not rows:
        return 0, False
    body = rows[len(rows) // 2 :]
    width = Counter(map(len, body)).most_common(1)[0][0]
    numeric = [
        column
        for column in range(width)
        if sum(len(row) > column and row[column][:1].isdigit() for row in body) > 0.9 * len(body)
    ]

    # "node1" names a column, unless the rows below hold "node2", "node3" and so on.
    numbered = {
        plain_name(cell)
        for row in rows[max(1, len(rows) // 2) :]
        for cell in row
        if cell[-1:].isdigit()
    }

    def is_words(row: Sequence[str]) -> bool:
        """Whether a row has words where the body has numbers or dates."""
        cells = [row[column] for column in numeric if column < len(row)]
        return bool(cells) and all(re.match(r"[^\W\d]|[#\"'(\[]|$", cell) for cell in cells)

    def is_known(row: Sequence[str]) -> bool:
        hits = sum(
            plain_name(cell) in known and not (cell[-1:].isdigit() and plain_name(cell) in numbered)
            for cell in row
        )
        return hits >= min(2, width) and not any(map(is_number, row))

    for position, row in enumerate(rows[:10]):
        if header is not False and is_known(row) and len(row) <= width + 8:
            if len(row) >= width or not any(map(is_known, rows[position + 1 : 10])):
                return position, True
        elif len(row) >= width and not any(map(is_known, rows[position + 1 : 10])):
            break
    words = next((position for position, row in enumerate(rows) if not is_words(row)), len(rows))
    words = words if words < 10 and 0 in numeric else min(words, 1)
    if header is None:
        header = words > 0 and len(rows[words - 1]) == width
        # A name that comes again further down is a node's, not a column's.
        if header and any(cell in row for cell in rows[words - 1] if cell for row in rows[words:]):
            return words - 1, False
        return (words - header if 0 in numeric else 0), header
    return (max(words - 1, 0), True) if header else (0, False)


def _cells(text: Text, delimiter: str, first_line: int, names: list[str] | None) -> list[Cells]:
    with bulk_allocation():
        rows = [row for row in split_rows(text, delimiter) if row[0] >= first_line]
        widths = Counter(len(cells) for _, cells in rows)
        usual = widths.most_common(1)[0][0]
        width = max(usual, len(names or ()))
        for line, cells in rows if len(widths) > 1 or usual < width else ():
            # A cell too many often means a separator inside a name, which shifts the rest.
            if len(cells) > width:
                raise text.error(
                    f"found {len(cells)} cells where other rows have {width}; a name that holds "
                    f"the separator needs quotes: {brief(cells)}",
                    line,
                )
            cells.extend([""] * (width - len(cells)))
        return [[cells[column] for _, cells in rows] for column in range(width)]
