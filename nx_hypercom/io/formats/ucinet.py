"""UCINET's DL: matrices, edge lists and node lists, with one mode or two."""

import re
from itertools import count, filterfalse, islice
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.graphs import check_graph_fits
from nx_hypercom.inputs.tabular import matrix_graph
from nx_hypercom.io.formats.numbered import node_at, weight_at
from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.matrix import Matrix
from nx_hypercom.tables.text import Text

SIGN = re.compile(r"(?i)\A\s*+dl[\s,]++(n[mrc]?\s*[= ]|format)")
_LABELS = re.compile(r"(?i)\b(?:(row|col|level|matrix)\w*+\s++)?labels\s*+:")
_Rows = list[tuple[int, list[str]]]  # each line's number and cells


def _split(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,]+)', line)]


class _Labels:
    """The labels of the rows or of the columns, which may be embedded in the data."""

    def __init__(self, text: Text, size: int, labels: list[str], embedded: bool) -> None:
        self.text, self.size, self.embedded = text, size, embedded
        self.labels, self.places = list(labels), {label: at for at, label in enumerate(labels)}
        if len(self.places) not in (0, size):
            raise text.error(f"found {len(self.places):,} distinct labels for {size:,} nodes")
        self.places = {label.casefold(): at for label, at in self.places.items()} | self.places

    def find(self, cell: str, line: int) -> int:
        if not self.embedded:
            return node_at(self.text, cell, self.size, line)
        # UCINET ignores the case of labels. Listed ones that differ only in case stay apart.
        place = self.places.get(cell, self.places.get(cell.casefold()))
        if place is None:
            if len(self.labels) == self.size:
                raise self.text.error(f"{cell!r} is a node beyond the {self.size:,} stated", line)
            place = self.places[cell.casefold()] = len(self.labels)
            self.labels.append(cell)
        return place

    def list_labels(self) -> list[Any]:
        """A node without a label gets the next number that is none."""
        labels = list(map(label_of, self.labels))
        free = filterfalse(set(labels).__contains__, count(len(labels) + 1))
        return [*labels, *islice(free, self.size - len(labels))]


def read_dl(text: Text) -> CSRGraph:
    if not (data := re.search(r"(?i)\bdata\s*:", text.content)):
        raise text.error("a DL file needs 'data:' before its data")
    head, body = text.content[: data.start()], text.content[data.end() :]
    settings, *parts = _LABELS.split(head)
    ending = r"(?im)^[ \t]*+(format|diagonal|(row |col\w*+ )?labels embedded)\b"
    labels = {
        (side or "").lower(): _split(re.split(ending, listed)[0])
        for side, listed in zip(parts[::2], parts[1::2], strict=True)
    }
    sizes = {k.lower(): int(v[:19]) for k, v in re.findall(r"(?i)\b(n[mrc]?)[\s=]+(\d+)", settings)}
    if "n" not in sizes and not {"nr", "nc"} <= set(sizes):
        raise text.error("a DL file must state n, or nr and nc")
    check_graph_fits(sum(sizes.values()), 0, "csr")
    head = head.lower()
    embedded = re.findall(r"\b(?:(row|col)\w*+ )?labels\s+embedded", head)
    rows, columns = (
        _Labels(
            text,
            sizes.get(size, sizes.get("n", 0)),
            labels.get(side) or labels.get("", []),
            bool({side, ""} & set(embedded)),
        )
        for size, side in (("nr", "row"), ("nc", "col"))
    )
    kind = [*re.findall(r"\bformat[\s=]+(\w+)", head), "fullmatrix"][0]
    two_modes = "n" not in sizes or kind.endswith("2")
    if not two_modes and kind.startswith(("e", "n")):
        columns = rows
    if sizes.get("nm", 1) > 1:
        text.warn(f"read only the first of {sizes['nm']} matrices")
    numbered = enumerate(body.partition("\n!")[0].split("\n"), head.count("\n") + 1)
    lines = [(number, cells) for number, line in numbered if (cells := _split(line))]
    if re.fullmatch("(edgelist|el|nodelist|nl)[12]?", kind):
        cells = _read_lists(text, lines, rows, columns, kind.startswith("e"))
    elif kind.startswith(("f", "upper", "lower", "uh", "lh")):
        diagonal = not re.search(r"diagonal[\s=]+absent", head)
        cells = _read_matrix(text, lines, rows, columns, kind[0], diagonal, sizes.get("nm", 1) > 1)
    else:
        raise text.error(f"the DL format {kind!r} is not read")
    u, v, values = np.array(cells, float).reshape(-1, 3).T
    entries = sp.csr_array(
        (values, (u.astype(int), v.astype(int))), shape=(rows.size, columns.size)
    )
    across = rows if not two_modes and not columns.places else columns
    down = across if not two_modes and not rows.places else rows
    return matrix_graph(text, Matrix(entries, down.list_labels(), across.list_labels()), two_modes)


def _read_lists(
    text: Text, lines: _Rows, rows: _Labels, columns: _Labels, of_edges: bool
) -> list[Any]:
    found = []
    for line, (first, *rest) in lines:
        weight = weight_at(text, rest[1], line) if of_edges and len(rest) > 1 else 1.0
        row = rows.find(first, line)
        found += [
            (row, columns.find(cell, line), weight) for cell in (rest[:1] if of_edges else rest)
        ]
    return found


def _read_matrix(
    text: Text,
    lines: _Rows,
    rows: _Labels,
    columns: _Labels,
    part: str,
    diagonal: bool,
    has_more: bool,
) -> list[Any]:
    """`part` is "f" for a full matrix, and "u" or "l" for its upper or lower half."""
    cells, found = ((cell, line) for line, row in lines for cell in row), []

    def take() -> tuple[str, int]:
        if (cell := next(cells, None)) is None:
            raise text.error(f"the matrix has too few cells for {rows.size:,} by {columns.size:,}")
        return cell

    order = [columns.find(*take()) if columns.embedded else at for at in range(columns.size)]
    for i in range(rows.size):
        row = rows.find(*take()) if rows.embedded else i
        for j in range(i * (part == "u"), i + 1 if part == "l" else columns.size):
            if (diagonal or i != j) and (value := weight_at(text, *take())):
                found += [
                    (row, order[j], value),
                    *[(order[j], row, value)] * (part != "f" and i != j),
                ]
    if not has_more and (extra := next(cells, None)):
        raise text.error(
            f"the matrix has too many cells for {rows.size:,} by {columns.size:,}", extra[1]
        )
    return found
