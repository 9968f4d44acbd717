"""Split text into rows of cells: separators, quotes, comments and empty lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from nx_hypercom.tables.cells import GAPS_UNLESS_QUOTED, is_number
from nx_hypercom.tables.text import Text

NumberedRow = tuple[int, list[str]]  # the line number and the cells
SPACES = " "  # as a delimiter: any run of white space
SAMPLE = 200
MAX_LINE = 2**26  # characters; enough for a community of millions
MARKS = ("#", "%", "//")

_SEPARATOR_LINE = re.compile(r"sep=(.)\n", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_CELL = re.compile(r'"((?:[^"]|""){0,100000}+)"(?!\S)|(\S+)')
_TRAILING_COMMENT = re.compile(r"(?<!\s)\s++#\s.*")
_ATTRIBUTES = re.compile(r"[\s,;|]\{(?:['\"]|\}$)")  # how the dicts begin that networkx writes
_SHEET_ERROR = re.compile(r"#(N/A|(REF|VALUE|DIV/0|NUM|NULL)!|NAME\?)")  # a cell, and no comment
_TAG = re.compile(r"[#%][^\s#%=*-]")


def lines_of(text: Text) -> Iterator[str]:
    """The lines one at a time, since a look at the first few must not split a large file."""
    content, start = text.content, 0
    while start < len(content):
        end = content.find("\n", start) + 1 or len(content)
        if end - start > MAX_LINE:
            line = content.count("\n", 0, start) + 1
            raise text.error(f"a row of a table may have at most {MAX_LINE:,} characters", line)
        yield content[start:end]
        start = end


def _sample(text: Text, tagged: bool = False) -> list[str]:
    """The first rows; those that begin like "#word" only if `tagged`, or if all do."""
    filled = filter(None, map(str.strip, lines_of(text)))
    kept = (line for line in filled if not line.startswith(MARKS) or _TAG.match(line))
    lines = list(islice(kept, SAMPLE))
    return [line for line in lines if tagged or not line.startswith(MARKS)] or lines


def find_delimiter(text: Text, *, ragged: bool = False) -> str:
    """The separator that most rows have; in a `ragged` file, many rows may have none."""
    if declared := _SEPARATOR_LINE.match(text.content):
        return declared[1]
    lines = [_split_off_attributes(_QUOTED.sub("q", line))[0] for line in _sample(text)]
    lines = [_TRAILING_COMMENT.sub("", line) for line in lines]
    found = Counter(mark for line in lines for mark in "\t;,|" if mark in line)
    numeric = sum(
        len(cells) > 1 and all(map(is_number, cells[:2])) for cells in map(str.split, lines)
    )
    # The LFR generator puts a tab after each node, and spaces between its communities.
    mixed = ragged and any(re.fullmatch(r"\d+\t\d+( \d+)+", line) for line in lines)
    if numeric > len(lines) / 2 and (found["\t"] < numeric or mixed):
        return SPACES
    for mark in "\t;,|":
        if found[mark] and found[mark] >= (max(found.values()) if ragged else len(lines)) / 2:
            return mark
    return SPACES


def has_tags(text: Text) -> bool:
    """Whether names such as "#python" stand in later cells too, or begin most of the rows."""
    lines = _sample(text, tagged=True)
    later = any(re.search(r"[\s,;|\"]#[^\s#]", line) for line in lines)
    return later or 2 * sum(line.startswith(MARKS) for line in lines[1:]) > len(lines)


def empty_bare_gaps(text: Text, delimiter: str) -> None:
    """Beside a quoted NA, the bare ones are gaps. Only the text shows which is which."""
    if text.quotes_a_gap:
        edge = r"\s" if delimiter == SPACES else f"\n{re.escape(delimiter)}"
        marks = "|".join(map(re.escape, GAPS_UNLESS_QUOTED))
        bare = re.compile(f'("[^"]*+")|(?<![^{edge}])(?:{marks})(?![^{edge}])')
        text.content = bare.sub(lambda found: found[1] or '""', text.content)


def split_rows(text: Text, delimiter: str) -> Iterator[NumberedRow]:
    """Yield the rows that hold something, with cells trimmed and none empty at the end.

    "#word" begins a comment among numbers and above the first row, and else is a name.
    """
    if len(delimiter) != 1:
        raise ValueError(f"delimiter must be one character, not {delimiter!r}")
    firsts = [re.split(r'[\s,;|"]+', line.lstrip('"'))[0] for line in _sample(text)]
    numeric = sum(map(is_number, firsts)) > len(firsts) / 2
    tags, lines = not numeric and has_tags(text), enumerate(lines_of(text), 1)
    if _SEPARATOR_LINE.match(text.content):
        next(lines)
    for number, line in lines:
        cell = _TAG if tags else _SHEET_ERROR
        if line.lstrip().startswith(MARKS) and not cell.match(line.lstrip()):
            continue
        if cells := split_line(text, number, line, lines, delimiter):
            tags = not numeric
            yield number, cells


def _split_off_attributes(line: str) -> tuple[str, list[str]]:
    trimmed = line.rstrip()
    found = _ATTRIBUTES.search(trimmed) if trimmed.endswith("}") else None
    return (line[: found.start()], [trimmed[found.start() + 1 :]]) if found else (line, [])


def split_line(
    text: Text, number: int, line: str, later: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    line, last = _split_off_attributes(line) if "{" in line else (line, [])
    # Between other separators, " # " may be part of a name.
    if "#" in line and '"' not in line and (comment := _TRAILING_COMMENT.search(line)):
        before = line[: comment.start()]
        if delimiter == SPACES or is_number(before.rpartition(delimiter)[2].strip() or "0"):
            line = before
    if '"' not in line:
        cells = line.split() if delimiter == SPACES else [*map(str.strip, line.split(delimiter))]
    elif delimiter == SPACES:
        cells = [q.replace('""', '"').strip() or bare for q, bare in _SPACED_CELL.findall(line)]
    else:
        cells = _quoted_cells(text, number, line, later, delimiter)
    while cells and not cells[-1]:
        cells.pop()
    return cells + last


def _quoted_cells(
    text: Text, number: int, line: str, later: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    taken = [line]

    def lines() -> Iterator[str]:
        yield line
        for _, more in later:
            taken.append(more)
            yield more
        raise csv.Error

    try:
        cells = next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True))
        if len(taken) > 1:  # a stray quote must not swallow the rows up to the next one
            next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise text.error("a quote opens here and is not closed", number) from None
    return list(map(str.strip, cells))
