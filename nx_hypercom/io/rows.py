"""Split text into rows of cells: separators, quotes, comments and empty lines."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from nx_hypercom.io.text import Text

Row = tuple[int, list[str]]  # the line number and the cells
SPACES = " "  # as a delimiter: any run of white space
SAMPLE = 200

NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_SEPARATOR_LINE = re.compile(r"sep=(.)\n", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\{.*\}(?!\S)|\S+)')
_TRAILING_COMMENT = re.compile(r"\s+#\s.*")
_ATTRIBUTES = re.compile(r"\s\{.*\}\s*$")  # as networkx writes them after an edge


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def number_of(cell: str) -> float:
    """The number in a cell, with a decimal point or comma; NaN if it holds none."""
    return float(cell.replace(",", ".").replace("−", "-")) if is_number(cell) else math.nan


def _lines(content: str) -> Iterator[str]:
    """The lines one at a time, since a look at the first few must not split a large file."""
    start = 0
    while start < len(content):
        end = content.find("\n", start) + 1 or len(content)
        yield content[start:end]
        start = end


def _sample(text: Text) -> list[str]:
    filled = filter(None, map(str.strip, _lines(text.content)))
    lines = list(islice((line for line in filled if not _is_remark(line, False)), SAMPLE))
    return [line for line in lines if line[0] not in "#%"] or lines


def _is_remark(line: str, numeric: bool) -> bool:
    """Whether a stripped line is a comment. Among names, "#python" is a name."""
    return line.startswith(("#", "%", "//")) and (numeric or not line[1:2].isalnum())


def find_delimiter(text: Text, *, ragged: bool = False) -> str:
    """The separator that most rows have; in a `ragged` file, many rows may have none."""
    if declared := _SEPARATOR_LINE.match(text.content):
        return declared[1]
    lines = [_ATTRIBUTES.sub("", _QUOTED.sub("q", line)) for line in _sample(text)]
    lines = [_TRAILING_COMMENT.sub("", line) for line in lines]
    found = Counter(mark for line in lines for mark in "\t;,|" if mark in line)
    numeric = sum(
        len(cells) > 1 and all(map(is_number, cells[:2])) for cells in map(str.split, lines)
    )
    if numeric > len(lines) / 2 and found["\t"] < numeric:
        return SPACES
    for mark in "\t;,|":
        if found[mark] and found[mark] >= (max(found.values()) if ragged else len(lines)) / 2:
            return mark
    return SPACES


def split_rows(text: Text, delimiter: str) -> Iterator[Row]:
    """Yield the rows that hold something, with cells trimmed and none empty at the end."""
    if len(delimiter) != 1:
        raise ValueError(f"delimiter must be one character, not {delimiter!r}")
    firsts = [re.split(r'[\s,;|"]+', line.lstrip('"'))[0] for line in _sample(text)]
    numeric = sum(map(is_number, firsts)) > len(firsts) / 2
    lines = enumerate(_lines(text.content), 1)
    if _SEPARATOR_LINE.match(text.content):
        next(lines)
    for number, line in lines:
        stripped = line.strip()
        if not stripped or (stripped[0] in "#%/" and _is_remark(stripped, numeric)):
            continue
        if "#" in line and '"' not in line and (numeric or delimiter == SPACES):
            line = _TRAILING_COMMENT.sub("", line)
        if delimiter == SPACES:
            if '"' in line or "{" in line:
                cells = [
                    q.replace('""', '"').strip() or bare for q, bare in _SPACED_CELL.findall(line)
                ]
            else:
                cells = line.split()
        elif '"' in line:
            cells = _quoted_cells(text, number, line, lines, delimiter)
        else:
            cells = list(map(str.strip, line.split(delimiter)))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _quoted_cells(
    text: Text, number: int, line: str, later: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    def lines() -> Iterator[str]:
        yield line
        for _, more in islice(later, 20):  # a quoted cell may hold a few line breaks
            yield more
        raise text.error("a quote opens here and is not closed", number)

    try:
        cells = next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise text.error(str(error), number) from None
    return list(map(str.strip, cells))
