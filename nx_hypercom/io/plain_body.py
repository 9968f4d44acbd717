"""The quick way through a table's body, where it needs none of the care taken row by row."""

import io
import re

import numpy as np

from nx_hypercom.io.rows import SPACES
from nx_hypercom.io.text import Text
from nx_hypercom.runtime.arrays import Array

Cells = list[str] | Array  # an array holds whole numbers that were written plainly


def plain_columns(text: Text, delimiter: str, first_line: int) -> list[Cells] | None:
    """The columns from `first_line` on, or None if the rows must be read one by one."""
    start = 0
    for _ in range(first_line - 1):
        start = text.content.index("\n", start) + 1
    body = text.content[start:]
    return _whole_numbers(body.encode(), delimiter) or _bare_words(body.rstrip("\n"), delimiter)


def _whole_numbers(body: bytes, delimiter: str) -> list[Cells] | None:
    if body.translate(None, b"0123456789 \t\n" + delimiter.encode()):
        return None
    codes = np.frombuffer(b" " + body + b" ", np.uint8)
    digit = (codes - np.uint8(ord("0"))) < 10
    if ((codes[1:-1] == ord("0")) & digit[2:] & ~digit[:-2]).any():  # 007 is not 7
        return None
    separator = None if delimiter == SPACES else delimiter
    try:
        numbers = np.loadtxt(io.BytesIO(body), np.int64, delimiter=separator, ndmin=2)
    except (ValueError, OverflowError):
        return None  # the slow way names the line
    return list(numbers.T)


def _bare_words(body: str, delimiter: str) -> list[Cells] | None:
    """For rows of equal width without quotes, comments, padding or empty cells."""
    if any(mark in body for mark in ('"', "#", "%", "{", "\n//")):
        return None
    mark = re.escape(delimiter)
    word = rf"[^\s{mark}]++"
    cell = word if delimiter == SPACES else rf"{word}(?: {word})*+"
    width = body.partition("\n")[0].count(delimiter) + 1
    row = rf"{cell}(?:{mark}{cell}){{{width - 1}}}"
    if not re.fullmatch(rf"{row}(?:\n{row})*+", body):
        return None
    cells = body.replace("\n", delimiter).split(delimiter)
    return [cells[column::width] for column in range(width)]
