"""The one rule by which CSV cells are kept from running as formulas in a spreadsheet."""

import re
from collections.abc import Callable

from nx_hypercom.tables.cells import is_number
from nx_hypercom.tables.text import suffix_of

# A text that already looks guarded gets a further mark, so that the rule can be undone.
_RISKY = r"'*+[ \t]*+[=+@-]"
CSV_SUFFIXES = (".csv", ".tsv")


def guard_cell(text: str) -> str:
    return f"'{text}" if re.match(_RISKY, text) and not is_number(text) else text


def choose_guard(path: str, wanted: bool) -> Callable[[str], str]:
    return guard_cell if wanted and suffix_of(path) in CSV_SUFFIXES else str


def remove_guards(content: str, delimiter: str) -> str:
    """Take the mark off every cell of a table that has one."""
    if "'" not in content or not re.search(f"(?<!')'{_RISKY}", content):
        return content
    start = f"(?<![^\n{re.escape(delimiter)}])"
    cell = re.compile(f'{start}(?:"(?:\'(?={_RISKY}))?((?:[^"]|"")*+")|\'(?={_RISKY}))')
    return cell.sub(lambda found: f'"{found[1]}' if found[1] else "", content)
