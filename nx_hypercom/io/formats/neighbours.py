"""Rows of a node and its neighbours: adjacency lists, and Cytoscape's SIF."""

from itertools import chain

import numpy as np

from nx_hypercom.containers.arrays import offsets_of, owners_of
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.merging import merged_graph
from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.names import numbered
from nx_hypercom.tables.rows import SPACES, NumberedRow, empty_bare_gaps, find_delimiter, split_rows
from nx_hypercom.tables.table import Column, Table
from nx_hypercom.tables.text import Text
from nx_hypercom.utils.errors import brief


def read_adjacency_list(
    text: Text, directed: bool, delimiter: str | None, header: bool | None
) -> CSRGraph:
    empty_bare_gaps(text, delimiter := delimiter or find_delimiter(text, ragged=True))
    rows = list(split_rows(text, delimiter))
    if header is None and len(rows) > 1:
        header = _is_header(rows[0][1], [cells for _, cells in rows[1:]])
    if header and rows:
        names = rows.pop(0)[1]
        text.facts.append(f"header {brief(names)}")
        if not names[0] and _take_first_cells(rows).counts_rows:
            text.warn("the first column is read as nodes", "remove it if it only numbers the rows")
    for _, cells in rows:
        cells[0] = cells[0].rstrip(":")
    return _graph(text, rows, directed)


def _is_header(first: list[str], later: list[list[str]]) -> bool:
    """Whether the first row alone is numbered, as in "friend 1" and "friend 2"."""
    if not numbered(first, range(len(first))) or numbered(later[0], range(len(later[0]))):
        return False
    return all(map(set(first).isdisjoint, later))


def read_sif(text: Text, directed: bool, delimiter: str | None, header: bool | None) -> CSRGraph:
    """A node, a kind of interaction and any number of targets; tabs, if any, part the cells."""
    rows = list(split_rows(text, delimiter or ("\t" if "\t" in text.content else SPACES)))
    for line, cells in (rows := rows[bool(header) :]):
        if len(cells) == 2:
            raise text.error("a row of SIF needs an interaction between its nodes", line)
    text.facts.append("left out the kinds of interaction")
    return _graph(text, [(line, cells[:1] + cells[2:]) for line, cells in rows], directed)


def _take_first_cells(rows: list[NumberedRow]) -> Column:
    return Column.of((cells[0] for _, cells in rows), range(len(rows)), label_of)


def _read_nodes(text: Text, rows: list[NumberedRow]) -> tuple[Column, Column]:
    """Each row's node, and its neighbours."""
    while rows and not any(cells[0] for _, cells in rows):  # all rows are indented
        rows = [(line, cells[1:]) for line, cells in rows if cells[1:]]
    places, lines = range(len(rows)), [line for line, _ in rows]
    columns = [_take_first_cells(rows).drop_cells([""]), Column.of(places, places)]
    table = Table(text, columns, len(rows), line_of=lines.__getitem__, na_is_gap=text.na_is_gap)
    table = table.complete([0])
    firsts, lists = table.filled(0, "node"), [rows[at][1][1:] for at in table.columns[1].tolist()]
    owners = owners_of(offsets_of(list(map(len, lists))))
    others = Column.of(chain.from_iterable(lists), owners, label_of).drop_cells([""])
    is_ragged = len(set(map(len, lists))) > 1
    table.warn_of_gaps(firsts, "in column 1")
    return firsts, table.drop_padding(others, "among the neighbours", is_ragged)


def _graph(text: Text, rows: list[NumberedRow], directed: bool) -> CSRGraph:
    firsts, others = _read_nodes(text, rows)
    cells = [*firsts.tolist(), *others.values]
    first_rows = others.rows[np.unique(others.codes, return_index=True)[1]]
    as_written = np.argsort(np.concatenate([firsts.rows, first_rows]), kind="stable")
    labels = list(dict.fromkeys(map(cells.__getitem__, as_written.tolist())))
    if not labels:
        raise text.error("found no nodes")
    nodes = NodeTable(sorted(labels) if set(map(type, labels)) == {int} else labels)
    sources = nodes.indices(firsts.tolist())[others.rows]
    targets = nodes.indices(list(others.values))[others.codes]
    return merged_graph(text, nodes, sources, targets, None, directed)
