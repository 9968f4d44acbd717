"""Pajek and METIS, whose nodes are the numbers from 1 to a stated count."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from nx_hypercom.graph.convert import check_graph_fits
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.io.merging import merged_graph
from nx_hypercom.io.rows import SPACES, number_of, split_rows
from nx_hypercom.io.text import Text
from nx_hypercom.io.values import label_of
from nx_hypercom.runtime.errors import brief

_METIS_HEAD = re.compile(
    r"(?:\s*%.*\n)*\s*(\d+)[ \t]+(\d+)(?:[ \t]+([01]{1,3}))?(?:[ \t]+(\d+))?[ \t]*(?:\n|\Z)"
)
_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def _node(text: Text, cell: str, n: int, line: int) -> int:
    if not (cell.isdecimal() and len(cell) < 20 and 1 <= int(cell) <= n):
        raise text.error(f"a node must be a number from 1 to {n}, not {brief(cell)}", line)
    return int(cell) - 1


def _weight(text: Text, cell: str, line: int) -> float:
    if not math.isfinite(value := number_of(cell)):
        raise text.error(f"a weight must be a finite number, not {brief(cell)}", line)
    return value


def _graph(
    text: Text,
    labels: list[Any],
    edges: list[tuple[int, int, float]],
    weighted: bool,
    directed: bool,
) -> CSRGraph:
    sources, targets, weights = np.array(edges, float).reshape(-1, 3).T
    ends = sources.astype(np.int32), targets.astype(np.int32)
    return merged_graph(text, NodeTable(labels), *ends, weights if weighted else None, directed)


def read_pajek(text: Text) -> CSRGraph:
    """Vertices need not be listed. The graph is directed if it has any arcs."""
    n, first_side, section, row, weighted = 0, 0, "", 0, False
    names: dict[int, Any] = {}
    links: dict[bool, list[tuple[int, int, float]]] = {True: [], False: []}
    for line, cells in split_rows(text, SPACES):
        if cells[0].startswith("*"):
            section, row = cells[0].lower(), 0
            if section == "*vertices":
                if not all(cell.isdecimal() for cell in cells[1:3] or [""]):
                    raise text.error("*Vertices must be followed by their number", line)
                n, first_side = int(cells[1]), int(cells[2]) if len(cells) > 2 else 0
                check_graph_fits(n, 0, "csr")
            elif section not in (*_SECTIONS, "*network"):
                text.warn(f"left out the section {cells[0]} at line {line}")
        elif section == "*vertices":
            names[_node(text, cells[0], n, line)] = label_of(cells[min(1, len(cells) - 1)])
        elif section == "*matrix":
            if len(cells) != n - first_side or row >= (first_side or n):
                raise text.error(f"the matrix must be {first_side or n} by {n - first_side}", line)
            values = enumerate((_weight(text, cell, line) for cell in cells), first_side)
            links[not first_side] += [(row, column, value) for column, value in values if value]
            row, weighted = row + 1, True
        elif section.endswith("list") and section in _SECTIONS:
            source, *targets = (_node(text, cell, n, line) for cell in cells)
            links[section == "*arcslist"] += [(source, target, 1.0) for target in targets]
        elif section in _SECTIONS:
            u, v = (_node(text, cell, n, line) for cell in [*cells, ""][:2])
            has_weight = len(cells) > 2 and not cells[2].isalpha()  # letters start drawing options
            links[section == "*arcs"].append(
                (u, v, _weight(text, cells[2], line) if has_weight else 1.0)
            )
            weighted |= has_weight
    labels = [names.get(node, node + 1) for node in range(n)]
    attrs: dict[Any, Any] = (
        {"bipartite": [int(node >= first_side) for node in range(n)]} if first_side else {}
    )
    if len(set(labels)) < n:
        text.warn("some vertices share a name, so all go by their numbers")
        labels, attrs["label"] = list(range(1, n + 1)), labels
    mirrored = [(v, u, weight) for u, v, weight in links[False] if links[True] and u != v]
    graph = _graph(text, labels, links[True] + links[False] + mirrored, weighted, bool(links[True]))
    return replace(graph, node_attrs=attrs)


def looks_like_metis(text: Text) -> bool:
    """By the file's ending, or by a first row that counts the rows and cells after it."""
    head = _METIS_HEAD.match(text.content)
    if head is None or re.search(r"\.(graph|metis)(\.(gz|bz2|xz))?$", text.name, re.IGNORECASE):
        return head is not None
    n, m, body = int(head[1][:20]), int(head[2][:20]), text.content[head.end() :]
    if n < 3 or abs(body.count("\n") - n) > 2 or int(head[3] or 0):
        return False
    return len(body.split()) == 2 * m and set(
        map(len, map(str.split, body.strip().split("\n")))
    ) != {2}


def read_metis(text: Text) -> CSRGraph:
    """Line i lists the neighbours of node i; an empty line is a node without any."""
    head = _METIS_HEAD.match(text.content)
    if head is None:
        raise text.error("a METIS file must start with its numbers of nodes and edges")
    n, m, (sized, node_weights, weighted) = (
        int(head[1]),
        int(head[2]),
        map(int, (head[3] or "").zfill(3)),
    )
    check_graph_fits(n, m, "csr")
    skipped = sized + node_weights * int(head[4] or 1)
    if skipped:
        text.warn("left out the nodes' sizes and weights")
    edges, node = [], 0
    first_line = text.content.count("\n", 0, head.end()) + 1
    for line, content in enumerate(text.content[head.end() :].split("\n"), first_line):
        cells = content.split()[skipped:]
        if content.lstrip().startswith("%") or (node >= n and not cells):
            continue
        if node >= n or (weighted and len(cells) % 2):
            raise text.error(
                "a weight is missing" if node < n else f"found more than the {n} nodes stated", line
            )
        for at in range(0, len(cells), 1 + weighted):
            weight = _weight(text, cells[at + 1], line) if weighted else 1.0
            edges.append((node, _node(text, cells[at], n, line), weight))
        node += 1
    if len(edges) != 2 * m:
        raise text.error(
            f"METIS: {m:,} edges are stated, but {len(edges) / 2:,g} are listed from both ends; "
            "if this is an edge list, set format='edgelist' (--format)"
        )
    return _graph(text, list(range(1, n + 1)), edges, bool(weighted), False)
