"""Pajek's networks, projects and partitions, and Infomap's dialect of them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.graphs import check_graph_fits
from nx_hypercom.io.formats.numbered import node_at, numbered_graph, weight_at
from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.groups import Groups, from_labels
from nx_hypercom.tables.rows import SPACES, NumberedRow, split_rows
from nx_hypercom.tables.text import Text

SIGN = re.compile(r"^[ \t]*+\*(vertices|edges|arcs|links)\b", re.IGNORECASE | re.MULTILINE)
_LINKS = ("*edges", "*arcs", "*links", "*bipartite", "*edgeslist", "*arcslist", "*matrix")
_HAS_LINKS = re.compile(r"(?i)\*(edges|arcs|links|bipartite|matrix)")
_PER_VERTEX = ("*partition", "*vector")
_UNREAD = ("*multilayer", "*intra", "*inter", "*states", "*paths", "*events")


class Section(NamedTuple):
    owner: list[str]  # the line that opens the project's part, such as "*Partition side"
    line: int
    title: list[str]
    rows: list[NumberedRow]


def _sections(text: Text) -> Iterator[Section]:
    owner, section = ["*network"], Section([], 0, [""], [])
    for line, cells in split_rows(text, SPACES):
        if not cells[0].startswith("*"):
            section.rows.append((line, cells))
            continue
        if section.owner:
            yield section
        title = [cells[0].lower(), *cells[1:]]
        if title[0] in _UNREAD:
            raise text.error(f"the section {cells[0]} is not read", line)
        if title[0] in ("*network", *_PER_VERTEX, "*cluster", "*permutation", "*hierarchy"):
            owner = title
        section = Section(owner, line, title, [])
    if section.owner:
        yield section


def _stated_size(text: Text, section: Section) -> tuple[int, int, int]:
    """The number of vertices, that of those on the first side, and the first one's number."""
    if not all(cell.isdecimal() for cell in section.title[1:3]):
        raise text.error("*Vertices must be followed by their number", section.line)
    n, first_side = [*map(int, section.title[1:3]), 0, 0][:2]
    check_graph_fits(n, 0, "csr")
    listed = [int(cells[0][:19]) for _, cells in section.rows if cells[0].isdecimal()]
    first = min([1, *listed])  # Infomap and some other programs count from 0
    return n or max(listed, default=0) + 1 - first, first_side, first


def read_pajek(text: Text) -> CSRGraph:
    """The first network, directed if it has arcs; a project's partitions become attributes."""
    n, first_side, weighted, ours = 0, 0, False, None
    has_vertices, first, relations = False, 1, set[str]()
    names: dict[int, Any] = {}
    attrs: dict[Any, Any] = {}
    links: dict[bool, list[tuple[int, int, float]]] = {True: [], False: []}
    for section in _sections(text):
        owner, line, (kind, *rest), rows = section
        if owner[0] in _PER_VERTEX and kind == "*vertices" and len(rows) == n:
            read = label_of if owner[0] == "*partition" else float
            attrs[" ".join(owner[1:]) or owner[0][1:]] = [read(cells[0]) for _, cells in rows]
        elif owner[0] != "*network" or (ours is not None and ours is not owner):
            if kind == "*vertices" and (rows or owner[0] == "*network"):
                text.warn(f"left out {' '.join(owner)} at line {line}")
        elif kind == "*vertices":
            if rows and all(len(c) == 1 for _, c in rows) and not _HAS_LINKS.search(text.content):
                raise text.error("this is a Pajek partition; read it with read_communities")
            ours, (n, first_side, first) = owner, _stated_size(text, section)
            has_vertices = True
            names = {
                node_at(text, c[0], n, at, first): label_of(c[min(1, len(c) - 1)]) for at, c in rows
            }
        elif kind in _LINKS:
            if not has_vertices:  # Infomap needs no list of them
                ends = (int(c[:19]) for _, cells in rows for c in cells[:2] if c.isdecimal())
                ours, n = owner, max(n, max(ends, default=0))
                check_graph_fits(n, 0, "csr")
            if kind == "*bipartite":
                first_side = node_at(text, [*rest, ""][0], n, line, first)
            arcs = kind.startswith("*arcs") or (kind == "*matrix" and not first_side)
            found, has_weights = _links(text, section, n, first_side, first)
            relations |= {word for word in rest[:1] if word.startswith(":")}
            links[arcs] += found
            weighted |= has_weights
        elif kind != "*network":
            text.warn(f"left out the section {kind} at line {line}")
    if len(relations) > 1:
        text.warn(f"the edges of {len(relations)} relations are read as one graph")
    labels = [names.get(node, node + first) for node in range(n)]
    if first_side:
        attrs["bipartite"] = [int(node >= first_side) for node in range(n)]
    if len(set(labels)) < n:
        text.warn("some vertices share a name, so all go by their numbers")
        labels, attrs["label"] = list(range(first, n + first)), labels
    mirrored = [(v, u, weight) for u, v, weight in links[False] if links[True] and u != v]
    edges = links[True] + links[False] + mirrored
    return replace(
        numbered_graph(text, labels, edges, weighted, bool(links[True])), node_attrs=attrs
    )


def _links(
    text: Text, section: Section, n: int, first_side: int, first: int
) -> tuple[list[tuple[int, int, float]], bool]:
    """A section's edges, and whether it gives weights."""
    kind, found, weighted = section.title[0], [], False
    for row, (line, cells) in enumerate(section.rows):
        if kind == "*matrix":
            if len(cells) != n - first_side or row >= (first_side or n):
                raise text.error(f"the matrix must be {first_side or n} by {n - first_side}", line)
            values = enumerate((weight_at(text, cell, line) for cell in cells), first_side)
            found += [(row, column, value) for column, value in values if value]
        elif kind.endswith("list"):
            source, *targets = (node_at(text, cell, n, line, first) for cell in cells)
            found += [(source, target, 1.0) for target in targets]
        else:
            u, v = (node_at(text, cell, n, line, first) for cell in [*cells, ""][:2])
            has_weight = len(cells) > 2 and not cells[2].isalpha()  # letters start drawing options
            found.append((u, v, weight_at(text, cells[2], line) if has_weight else 1.0))
            weighted |= has_weight
    return found, weighted or kind == "*matrix"


def read_partition(text: Text) -> Groups:
    """A .clu file, or a project's first partition: a label for each vertex in turn."""
    listed = [section for section in _sections(text) if section.title[0] == "*vertices"]
    found = [section for section in listed if section.owner[0] == "*partition"]
    if not found and (len(listed) != 1 or _HAS_LINKS.search(text.content)):
        raise text.error("this Pajek file holds no partition")
    section, *others = found or listed
    if others:
        text.warn(f"left out the partitions {[' '.join(other.owner[1:]) for other in others]}")
    labels = [label_of(cell) for _, cells in section.rows for cell in cells]
    if section.title[1:2] not in ([], [str(len(labels))]):
        raise text.error(f"found {len(labels):,} labels for {section.title[1]} vertices")
    return from_labels(labels)
