"""Columns of cells, from a file or from a frame."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, as_ids
from nx_hypercom.containers.pairs import sorted_unique
from nx_hypercom.tables.cells import (
    FLAGS,
    GAPS,
    GAPS_UNLESS_QUOTED,
    NO_NAMES,
    find_thousands_mark,
    is_number,
    number_of,
    ungroup_digits,
)
from nx_hypercom.tables.dates import is_date
from nx_hypercom.tables.reading import Reading
from nx_hypercom.utils.errors import brief

_SKIP = "; missing='skip' (--missing skip) leaves such rows out"
_QUOTE = "if NA is a name, a text file needs quotes around it"
_SAMPLED = 200


class NoSuchColumn(ValueError):
    """The user named a column that the input lacks."""


@dataclass(frozen=True, eq=False)
class Column:
    """Row ``rows[i]`` holds ``values[codes[i]]``; the other rows are empty.

    Equal cells mostly share one value, so that each is parsed once.
    """

    values: list[Any] | Array
    codes: Ids
    rows: Ids
    pooled: Ids | None = None  # a number for each value, equal for equal ones across the table
    zone: Any = None  # of an array of times, which is itself in UTC

    @classmethod
    def of(
        cls, cells: Iterable[Any], rows: Any, typed: Callable[[Any], Any] | None = None
    ) -> "Column":
        seen: dict[Any, int] = {}
        codes = as_ids([seen.setdefault(cell, len(seen)) for cell in cells])
        return cls(list(map(typed, seen) if typed else seen), codes, as_ids(rows))

    def __len__(self) -> int:
        return len(self.rows)

    def drop_rows(self, rows: Array) -> "Column":
        return self._keep(~np.isin(self.rows, rows))

    def _keep(self, kept: Array) -> "Column":
        used = np.bincount(self.codes[kept], minlength=len(self.values)) > 0
        values = self.values
        values = values[used] if isinstance(values, np.ndarray) else list(compress(values, used))
        codes = as_ids(np.cumsum(used) - 1)[self.codes[kept]]
        return Column(values, codes, self.rows[kept], zone=self.zone)

    def drop_cells(self, unwanted: Collection[str]) -> "Column":
        """Make gaps of the cells that hold one of these texts."""
        unwanted = set(unwanted)
        if isinstance(self.values, np.ndarray) or unwanted.isdisjoint(self.values):
            return self
        codes = [at for at, value in enumerate(self.values) if value in unwanted]
        return self._keep(~np.isin(self.codes, codes))

    def cells(self) -> list[Any] | Array:
        if isinstance(self.values, np.ndarray):
            return self.values[self.codes]
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def tolist(self) -> list[Any]:
        return cells.tolist() if isinstance(cells := self.cells(), np.ndarray) else cells

    @cached_property
    def distinct(self) -> set[Any]:
        values = self.values
        return set(sorted_unique(values).tolist() if isinstance(values, np.ndarray) else values)

    @property
    def repeats(self) -> bool:
        return len(self.distinct) < len(self)

    @property
    def counts_rows(self) -> bool:
        """Whether it numbers the rows from 0 or from 1, in any order."""
        return any(self.distinct == set(range(first, first + len(self))) for first in (0, 1))

    @cached_property
    def kind(self) -> str:
        """What most cells are: integer, fraction, flag, date, attributes, symbol or text."""
        if isinstance(self.values, np.ndarray) and self.values.dtype.kind == "M":
            return "date"
        sample = self.values[:: len(self.values) // _SAMPLED + 1]
        kinds = Counter(map(_kind_of, sample))
        if 2 * (kinds["integer"] + kinds["fraction"]) >= len(sample) > 0:
            return "fraction" if kinds["fraction"] else "integer"
        return max(sorted(kinds), key=kinds.__getitem__, default="symbol")

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("integer", "fraction", "flag") or not len(self)


def _kind_of(cell: Any) -> str:
    if str(cell).lower() in FLAGS:
        return "flag"
    if is_number(cell):
        return "fraction" if number_of(cell) % 1 else "integer"
    if mark := find_thousands_mark(cell):
        return _kind_of(ungroup_digits(cell, mark))
    if isinstance(cell, str) and cell.startswith("{") and cell.endswith("}"):
        return "attributes"
    if is_date(cell):
        return "date"
    return "symbol" if isinstance(cell, str) and not cell.strip("-<>=:|→") else "text"


@dataclass(frozen=True, eq=False)
class Table:
    reading: Reading
    columns: list[Column]
    length: int
    header: list[Any] | None = None
    has_index: bool = False  # the first column labels the rows, as pandas and R write it
    first_number: int = 1  # the first column's, for the user
    line_of: Callable[[int], int] | None = None  # None for a frame
    header_is_open: bool = False  # none was seen, and the user did not say
    decimal_commas: bool = False
    na_is_gap: bool | None = None  # in a file; None if its quotes do not show that

    def __len__(self) -> int:
        return self.length

    @property
    def body(self) -> list[int]:
        """The columns besides the index."""
        return list(range(self.has_index, len(self.columns)))

    @property
    def is_ragged(self) -> bool:
        return any(len(column) < len(self) for column in self.columns)

    @cached_property
    def names(self) -> list[str]:
        """Each column's name; "" if it has none but the number that pandas or R gave it."""
        names = [str(name) for name in self.header or [""] * len(self.columns)]
        places = range(len(self.body))
        if names[self.has_index :] in ([str(n) for n in places], [f"V{n + 1}" for n in places]):
            return names[: self.has_index] + [""] * len(places)
        return [*names[:-1], ""] if names[2:] == ["0"] else names  # as groupby().size() leaves it

    def title(self, column: int) -> str:
        name = self.names[column] if column < len(self.names) else ""
        number = column + self.first_number
        return repr(name or "index") if name or number < 0 else str(number)

    def error(self, message: str, row: int, is_gap: bool = False) -> ValueError:
        advice = _SKIP if is_gap and self.reading.skips_gaps is False else ""
        if self.line_of is None:
            return self.reading.error(f"{message} in row {row}{advice}")
        return self.reading.error(message + advice, self.line_of(row))

    def choose(self, option: str, column: Any) -> int:
        """The column that the user picked: by name, or by number (from 1 in files, else 0)."""
        header, wanted = self.header or [], str(column).strip().casefold()
        if isinstance(column, str) or self.first_number < 1:
            for names, name in ((header, column), ([str(n).casefold() for n in header], wanted)):
                if name in names:
                    return names.index(name)
        if wanted.isdecimal() and 0 <= int(wanted) - self.first_number < len(self.columns):
            return int(wanted) - self.first_number
        low, high = max(self.first_number, 0), len(self.columns) - 1 + self.first_number
        known = f" or one of {brief(header)}" if header else ""
        problem = f"{option} must be a column's number from {low} to {high}{known}, not {column!r}"
        raise NoSuchColumn(*self.reading.error(problem).args)

    def filled(self, column: int, what: str) -> Column:
        """A column in which every row must have a value."""
        found = self.columns[column] if column < len(self.columns) else Column.of([], [])
        if len(found) < len(self):
            row = int(np.setdiff1d(np.arange(len(found) + 1), found.rows)[0])
            title = self.title(column)
            gap = "no value" if self.line_of is None else "no value, or NA or #N/A"
            raise self.error(f"the {what} is missing: column {title} has {gap}", row, True)
        return found

    def drop_gaps(self, cells: Column, keeps_na: bool = False) -> Column:
        """Without texts such as NA, unless they may be names."""
        if self.line_of is None or self.na_is_gap is False:
            return cells
        is_gap = not keeps_na and (self.na_is_gap or cells.kind != "text")
        sure = GAPS_UNLESS_QUOTED if is_gap else NO_NAMES
        return cells.drop_cells(GAPS if self.reading.skips_gaps else sure)

    def drop_padding(self, names: Column, place: str, is_ragged: bool) -> Column:
        """R fills the shorter rows with NA. Where no row was filled, NA is more likely a name."""
        kept = self.drop_gaps(names, keeps_na=is_ragged or len(self) < 2)
        if lost := len(names) - len(kept):
            self.reading.warn(f"left out {lost:,} gap(s) {place}", _QUOTE)
        self.warn_of_gaps(kept, place)
        return kept

    def warn_of_gaps(self, names: Column, place: str) -> bool:
        """Warn if a text such as NA has stayed a name, and return whether one has."""
        if self.line_of is None or self.na_is_gap is False or isinstance(names.values, np.ndarray):
            return False
        if gaps := sorted(set(GAPS).intersection(names.values)):
            advice = "missing='skip' (--missing skip) takes it for a gap, and leaves it out"
            self.reading.warn(f"{gaps[0]} {place} is read as a name", advice)
        return bool(gaps)

    def complete(self, columns: Iterable[int]) -> "Table":
        """With NA as a gap in these columns; and without the rows that have one, if so asked."""
        found, skips, gaps = list(self.columns), self.reading.skips_gaps, np.zeros(len(self), bool)
        for at in (at for at in columns if at < len(found)):
            found[at] = self.drop_gaps(found[at])
            if skips:
                gaps |= np.bincount(found[at].rows, minlength=len(self)) == 0
        if not gaps.any():
            return replace(self, columns=found)
        if gaps.all():
            raise self.reading.error(
                "every row has a gap; columns= (--columns) picks other columns"
            )
        advice = _QUOTE * (self.line_of is not None and self.na_is_gap is None)
        self.reading.warn(f"left out {gaps.sum():,} row(s) with an empty cell or NA", advice)
        kept, places, line_of = np.flatnonzero(~gaps), as_ids(np.cumsum(~gaps) - 1), self.line_of
        found = [column.drop_rows(np.flatnonzero(gaps)) for column in found]
        return replace(
            self,
            columns=[replace(column, rows=places[column.rows]) for column in found],
            length=len(kept),
            line_of=line_of and (lambda row: line_of(int(kept[row]))),
        )

    def blame(self, column: Column, position: int, message: str) -> ValueError:
        """An error at the first row that holds ``column.values[position]``."""
        row = int(column.rows[np.argmax(column.codes == position)])
        return self.error(message, row, str(column.values[position]) in GAPS)

    def numbers(self, column: Column, what: str) -> Floats:
        """The cells as finite numbers, with a decimal point or a decimal comma."""
        values: Sequence[Any] | Array = column.values
        if isinstance(values, np.ndarray) and values.dtype.kind != "M":
            parsed = values.astype(np.float64)
        else:
            parsed = np.array([*map(number_of, values)])
            odd = (values[at] for at in np.flatnonzero(np.isnan(parsed)).tolist())
            # A cell such as 5,020,000 or 1.234,5 settles it for its whole column.
            marks = filter(None, map(find_thousands_mark, odd))
            if mark := self.reading.thousands or next(marks, ""):
                parsed = np.array([number_of(ungroup_digits(cell, mark)) for cell in values])
            elif np.isfinite(parsed).all():
                self._check_marks(column, what)
        if not np.isfinite(parsed).all():
            at = int(np.argmin(np.isfinite(parsed)))
            problem = f"the {what} {brief(str(values[at]))} is not a finite number"
            problem += f" with thousands={self.reading.thousands!r}" * bool(self.reading.thousands)
            raise self.blame(column, at, problem)
        return parsed[column.codes]

    def _check_marks(self, column: Column, what: str) -> None:
        """Ask where a comma or a point could be decimal, or could mark thousands."""
        texts = [*map(str, column.values)]
        commas, points = ([text for text in texts if mark in text] for mark in ",.")
        if self.decimal_commas:  # among whole numbers, 1.500 is then likely to be one too
            doubtful = commas if commas and points else points * (len(points) < len(texts))
        else:
            doubtful = commas
        if doubtful and ((commas and points) or all(map(find_thousands_mark, doubtful))):
            raise self.blame(
                column,
                texts.index(doubtful[0]),
                f"the mark in the {what} {doubtful[0]!r} may be decimal or mark thousands; "
                "say which marks thousands, with thousands=',' or thousands='.' (--thousands)",
            )
