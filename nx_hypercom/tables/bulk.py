"""The quick way through a large table's body, where no row needs special care."""

import io
import re
from itertools import compress
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, as_ids
from nx_hypercom.runtime.jit import jit, wrapping_jit
from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.rows import SPACES
from nx_hypercom.tables.table import Column

_NEEDS_CARE = re.compile(r"^[ \t]*+(?:#|%|//)|\s#\s|\{", re.MULTILINE)
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'
_EMPTY = -1
_BATCH = 256  # cells whose slots are fetched together
_SLOT = np.dtype([(field, np.uint32) for field in ("digest", "start", "id")])  # of the hash table


def parse_quickly(body: str, delimiter: str, width: int) -> list[Column] | None:
    """Rows of at most `width` cells; None where `split_rows` might read them otherwise."""
    data, spaced = f"{body}\n".encode(), delimiter == SPACES
    if not delimiter.isascii() or (
        any(m in body for m in ("#", "%", "//", "{")) and _NEEDS_CARE.search(body)
    ):
        return None
    if columns := _whole_numbers(data, delimiter):
        return columns
    ids = np.full((data.count(b"\n"), width), _EMPTY, np.int32)
    names = np.zeros(len(data) + 16, np.uint8)
    length = _split_cells(np.frombuffer(data, np.uint8), ord(delimiter), names, ids)
    if length < 0:
        return None
    end = _number_cells(names, ids.ravel())
    if (pool := _labels("\0" + names[:end].tobytes().decode(), spaced)) is None:
        return None
    columns = []
    for cells in ids[:length].T:
        rows = np.flatnonzero(cells != _EMPTY)
        cells, used = cells[rows], np.zeros(len(pool), bool)
        used[cells] = True
        codes, own = as_ids(np.cumsum(used) - 1)[cells], as_ids(np.flatnonzero(used))
        columns.append(Column(list(compress(pool, used.tolist())), codes, as_ids(rows), own))
    return columns


def _whole_numbers(data: bytes, delimiter: str) -> list[Column] | None:
    digits = b"0123456789 \t\n" + delimiter.encode()
    if data[:1000].translate(None, digits) or data.translate(None, digits):
        return None
    chars = np.frombuffer(b" " + data, np.uint8)
    digit = (chars - np.uint8(ord("0"))) < 10
    if ((chars[1:-1] == ord("0")) & digit[2:] & ~digit[:-2]).any():  # 007 is not 7
        return None
    try:
        separator = None if delimiter == SPACES else delimiter
        numbers = np.loadtxt(io.BytesIO(data), np.int64, delimiter=separator, ndmin=2)
    except (ValueError, OverflowError):
        return None
    rows = np.arange(len(numbers), dtype=np.int32)
    return [Column(values, rows, rows) for values in numbers.T]


def _labels(joined: str, spaced: bool) -> list[Any] | None:
    """The label of each distinct cell; None if one has odd spaces, or two give one label."""
    odd = r"[^\S ]" if spaced else r"\0(?:\s|(?<=\s\0))"
    if not joined.replace("\0", "").isprintable() and re.search(odd, joined):
        return None
    cells = joined.split("\0")[1:-1]
    if not re.search(r"\0[-\d]", joined):
        return cells
    labels = list(map(label_of, cells))
    return None if ".0\0" in joined and len(set(labels)) < len(labels) else labels


@jit
def _split_cells(data: Array, delimiter: int, names: Array, sizes: Ids) -> int:
    """Copy the cells to `names`, trimmed and each with a 0 after it. Count the rows, or give -1."""
    second = _TAB if delimiter == _SPACE else delimiter
    at, end, row, column, filled = 0, 0, 0, 0, False
    while at < len(data):
        while data[at] == _SPACE or (data[at] == _TAB and delimiter == _SPACE):
            at += 1
        quoted, start = data[at] == _QUOTE, end
        at += quoted
        while data[at] != _NEWLINE and (quoted or (data[at] != delimiter and data[at] != second)):
            if data[at] == _QUOTE:
                if not quoted:
                    return -1
                at, quoted = at + 1, data[at + 1] == _QUOTE
                if not quoted:
                    break
            names[end] = data[at]
            at, end = at + 1, end + (end > start or data[at] != _SPACE)
        while end > start and names[end - 1] == _SPACE:
            end -= 1
        ended = data[at] == _NEWLINE or data[at] == delimiter or data[at] == second
        if quoted or not ended or (end > start and column >= sizes.shape[1]):
            return -1
        if end > start:
            names[end], sizes[row, column] = 0, end - start
            end, filled = end + 1, True
        column += 1
        if data[at] == _NEWLINE:
            row, column, filled = row + filled, 0, False
        at += 1
    return row


@wrapping_jit
def _number_cells(names: Array, cells: Ids) -> int:
    """Turn each cell's size into its id, in the order met, and pack the distinct names.

    Returns where those end.
    """
    slots = np.zeros(1024, _SLOT)
    digests, count, read, packed = np.empty(_BATCH, np.uint32), 0, 0, 0
    for first in range(0, len(cells), _BATCH):
        batch = cells[first : first + _BATCH]
        if 2 * (count + _BATCH) > len(slots):
            slots = _doubled(slots)
        # Hashes come first, so that the processor can wait for several slots at once.
        mask, at, used = len(slots) - 1, read, 0
        for cell in range(len(batch)):
            code = np.uint64(0)
            for char in range(at, at + batch[cell]):
                code = (code ^ np.uint64(names[char])) * np.uint64(0x9E3779B97F4A7C15)
            digests[cell], at = code >> np.uint64(32) | np.uint64(1 << 31), at + batch[cell] + 1
        for cell in range(len(batch)):
            used += names[slots[digests[cell] & mask]["start"]] == 255
        names[-1] = used  # only keeps the compiler from dropping those reads
        for cell in range(len(batch)):
            size, slot = batch[cell] + 1, digests[cell] & mask
            while size > 0 and slots[slot]["digest"] != 0:
                same, other = 0, slots[slot]["start"]
                while (
                    slots[slot]["digest"] == digests[cell]
                    and same < size
                    and names[other + same] == names[read + same]
                ):
                    same += 1
                if same == size:
                    break
                slot = (slot + 1) & mask
            if size > 0 and slots[slot]["digest"] == 0:
                slots[slot]["digest"] = digests[cell]
                slots[slot]["start"] = packed
                slots[slot]["id"] = count
                for char in range(size):
                    names[packed + char] = names[read + char]
                packed, count = packed + size, count + 1
            if size > 0:
                batch[cell], read = slots[slot]["id"], read + size
    return packed


@jit
def _doubled(slots: Array) -> Array:
    larger = np.zeros(2 * len(slots), _SLOT)
    for old in range(len(slots)):
        if slots[old]["digest"] != 0:
            slot = slots[old]["digest"] & (len(larger) - 1)
            while larger[slot]["digest"] != 0:
                slot = (slot + 1) & (len(larger) - 1)
            larger[slot] = slots[old]
    return larger
