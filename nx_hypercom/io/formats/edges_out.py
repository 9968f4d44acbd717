"""The lines of an edge list."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nx_hypercom.inputs.tabular import marks_absent_ties
from nx_hypercom.io.typed import Columns, ExportedGraph
from nx_hypercom.io.writing import ISOLATED, quoted
from nx_hypercom.utils.errors import brief


def edge_list_lines(
    graph: ExportedGraph, delimiter: str, commented: bool, guard: Callable[[str], str] = str
) -> Iterator[str]:
    """A header, which may be `commented` out, and a column for each attribute of the edges."""
    if unfit := [
        id_ for id_ in graph.ids if not id_ or id_ != id_.strip() or re.search("[\r\n\0]", id_)
    ]:
        raise ValueError(f"an edge list cannot hold the node {brief(unfit[0])}; write GraphML")
    columns = _type_columns(graph)

    def write(cell: Any) -> str:
        if cell == "NA" and not commented:  # bare, it would be a gap
            return quoted(cell)
        return "" if cell is None else _quote(guard(cell)) if isinstance(cell, str) else str(cell)

    ids, linked = list(map(write, graph.ids)), {*graph.sources, *graph.targets}
    isolated = [at for at in range(len(ids)) if at not in linked]
    if isolated and commented:
        yield " ".join([ISOLATED, *(quoted(graph.ids[at]) for at in isolated)])
    yield "# " * commented + delimiter.join(["source", "target", *map(write, columns)])
    cells = (map(write, column.values) for column in columns.values())
    for u, v, *rest in zip(graph.sources, graph.targets, *cells, strict=True):
        yield delimiter.join([ids[u], ids[v], *rest])
    for at in () if commented else isolated:
        yield ids[at] + delimiter * (1 + len(columns))


def _type_columns(graph: ExportedGraph) -> Columns:
    """Also note all that `read_graph` will not find in the file."""
    graph.leave_out("graph")
    graph.leave_out("node")
    if graph.directed:
        graph.losses.append("the file does not say that it is directed; read it with directed=True")
    if any(id_ != unicodedata.normalize("NFC", id_).replace("\xa0", " ") for id_ in graph.ids):
        graph.losses.append("accents and spaces in the nodes' names are read back in a normal form")
    attrs = graph.attrs["edge"]
    weights = (
        graph.type_values(attrs["weight"], "the edge attribute 'weight'")
        if "weight" in attrs
        else None
    )
    fits = (
        weights and weights.kind != "string" and all(math.isfinite(w or 0) for w in weights.values)
    )
    graph.rename(
        "edge", "source", "target", *["weight"] * (not fits), *["key"] * (graph.keys is not None)
    )
    attrs = graph.attrs["edge"]
    if weights and fits:
        attrs["weight"] = [1 if w is None else w + 0 for w in weights.values]
        if None in weights.values:
            graph.losses.append("a missing 'weight' is written as 1")
        arrays = map(np.array, (attrs["weight"], graph.sources, graph.targets))
        if 0 in attrs["weight"] and marks_absent_ties(*arrays):
            graph.losses.append("edges whose 'weight' is 0 are read back as no edges")
    if graph.keys is not None:
        graph.losses.append("parallel edges are read back as one")
        attrs["key"] = graph.keys
    if others := [repr(name) for name in attrs if name != "weight"]:
        graph.losses.append(f"read_graph does not read the column(s) {', '.join(others)}")
    return graph.type_columns("edge")


def _quote(text: str) -> str:
    """Only where it must be, since other libraries take the quotes for part of a name."""
    return text if re.fullmatch(r"(?!//)[\w.:/@+=' -]+", text) else quoted(text)
