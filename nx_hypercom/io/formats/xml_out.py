"""The lines of a GraphML file, and what GEXF shares with it."""

import re
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

from nx_hypercom.io.formats.graphml import MULTIGRAPH_KEY
from nx_hypercom.io.formats.layout import flatten_layout, take_layout
from nx_hypercom.io.typed import Columns, ExportedGraph, is_scalar, list_cells
from nx_hypercom.utils.errors import brief

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}


def xml_text(value: Any) -> str:
    if not isinstance(value, str):
        return str(value).lower().replace("inf", "Infinity")  # as Java reads them
    if _NOT_IN_XML.search(value):
        raise ValueError(f"XML cannot hold the control character in {brief(value)}; write GML")
    return escape(value, _ENTITIES)


def graphml_lines(graph: ExportedGraph) -> Iterator[str]:
    graph.leave_out("graph", is_scalar)
    has_room = not {*"xyzrgba", "size", "shape", "thickness"} & set(graph.attrs["node"])
    if has_room and (layout := take_layout(graph, "node")):
        graph.attrs["node"] |= (flat := flatten_layout(layout))
        graph.losses.append(f"'viz' is written as {', '.join(flat)}, which Gephi reads")
    graph.rename("edge", *["key"] * (graph.keys is not None))
    declared, parts = [], {}
    for part in ("graph", "node", "edge"):
        named = graph.type_columns(part).items()
        declared += [(f"{part[0]}{at}", part, name, c.kind) for at, (name, c) in enumerate(named)]
        parts[part] = {f"{part[0]}{at}": column for at, (_, column) in enumerate(named)}
    if graph.keys is not None:
        keys = parts["edge"][MULTIGRAPH_KEY] = graph.type_values(graph.keys, "the key of an edge")
        declared.append((MULTIGRAPH_KEY, "edge", "key", keys.kind))

    def data(columns: Columns, row: int) -> str:
        return "".join(f'<data key="{k}">{xml_text(v)}</data>' for k, v in list_cells(columns, row))

    yield DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for id_, part, name, kind in declared:
        yield f'<key id="{id_}" for="{part}" attr.name="{xml_text(name)}" attr.type="{kind}"/>'
    ids = list(map(xml_text, graph.ids))
    yield f'<graph edgedefault="{"un" * (not graph.directed)}directed">{data(parts["graph"], 0)}'
    for row, id_ in enumerate(ids):
        yield f'<node id="{id_}">{data(parts["node"], row)}</node>'
    for row, (u, v) in enumerate(zip(graph.sources, graph.targets, strict=True)):
        yield f'<edge source="{ids[u]}" target="{ids[v]}">{data(parts["edge"], row)}</edge>'
    yield "</graph>\n</graphml>"
