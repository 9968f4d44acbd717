"""What one cell holds."""

import ast
import math
import numbers
import re
from collections.abc import Hashable
from typing import Any

_NUMBER = re.compile(r"[-+−]?(\d++[.,]?\d*+|[.,]\d++)([eE][-+]?\d++)?")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([,. '’\u202f])\d{3}(?:\1\d{3})*+(?:(?!\1)[.,]\d+)?")
_SAME_MARKS = {"’": "'", "\u202f": " "}
_PLAIN_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,30})(\.0|\.0{6})?")
_SAVED_INTEGER = re.compile(r"\d\.\d{18}e\+\d\d")  # as numpy's savetxt writes it
_PRINTED = re.compile(r"(?:frozenset|set|np\.\w{1,20})\(([^()]*+)\)")
NO_NAMES = ("#N/A", "\\N")  # the gaps of spreadsheets and of databases
_MAY_BE_NAMES = ("NA", "<NA>", "N/A", "n/a", "NaN", "nan", "NaT", "NULL", "null", "None")
GAPS = ("", *_MAY_BE_NAMES, *NO_NAMES, "#VALUE!", "#REF!")
GAPS_UNLESS_QUOTED = ("NA", *NO_NAMES)
FLAGS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}


def label_of(cell: str) -> Hashable:
    """An int if it is plainly written: "007" and "7" stay apart, but pandas's "7.0" is 7."""
    plain = cell < ":" and _PLAIN_INTEGER.fullmatch(cell)
    if not plain and len(cell) == 24 and _SAVED_INTEGER.fullmatch(cell) and not float(cell) % 1:
        return int(float(cell))
    return int(plain[1]) if plain else cell


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return _NUMBER.fullmatch(cell) is not None
    return isinstance(cell, numbers.Number)


def number_of(cell: Any) -> float:
    """The number in a cell, with a decimal point or comma, or True or False; else NaN."""
    if not is_number(cell):
        return FLAGS.get(str(cell).lower(), math.nan)
    return float(cell.replace(",", ".").replace("−", "-") if isinstance(cell, str) else cell)


def find_thousands_mark(cell: Any) -> str | None:
    """The mark between the groups of digits, if the cell can be read as such a number."""
    found = _GROUPED.fullmatch(cell) if isinstance(cell, str) else None
    return found and _SAME_MARKS.get(found[1], found[1])


def ungroup_digits(cell: Any, mark: str) -> Any:
    """Without the marks. Where the mark is misplaced, the result is no number."""
    if find_thousands_mark(cell) == mark:
        return re.sub("[’\u202f]", "", cell.replace(mark, ""))
    return math.nan if isinstance(cell, str) and mark in cell else cell


def is_not_positive(cell: Any) -> bool:
    """Accountants write -3 as (3) or 3-."""
    return number_of(cell) <= 0 or bool(re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", str(cell)))


def listed(cell: Any) -> list[Any] | None:
    """The members of a cell that is a collection, or one as Python prints it."""
    if isinstance(cell, str) and cell.endswith(("]", "}", ")")):
        try:
            cell = ast.literal_eval(_PRINTED.sub(lambda found: found[1] or "[]", cell))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return None
    if isinstance(cell, set | frozenset):
        return sorted(cell, key=repr)  # a set's own order changes from run to run
    return list(cell) if isinstance(cell, list | tuple) else None


def is_missing(value: Any) -> bool:
    """None, NaN, or pandas' NA and NaT, which do not equal themselves."""
    return value is None or str(value == value) != "True"
