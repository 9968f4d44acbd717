"""The lines of a GEXF 1.2 file."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from nx_hypercom.io.formats.gexf import CREATOR, EDGE_KEY, MULTIGRAPH, OWN_IDS, OWN_LABELS
from nx_hypercom.io.formats.layout import gather_layout, take_layout
from nx_hypercom.io.formats.xml_out import DECLARATION, xml_text
from nx_hypercom.io.typed import Columns, ExportedGraph, list_cells

_SPACE = "http://www.gexf.net/1.2draft"
_INFINITE: dict[Any, Any] = {math.inf: "INF", -math.inf: "-INF"}  # as the schema spells them


def open_gexf(marks: list[str], directed: bool, settings: str, description: str) -> Iterator[str]:
    yield DECLARATION
    yield f'<gexf xmlns="{_SPACE}" xmlns:viz="{_SPACE}/viz" version="1.2">'
    yield f"<meta><creator>{CREATOR}</creator><keywords>{', '.join(marks)}</keywords>"
    yield f"<description>{xml_text(description)}</description></meta>"
    yield f'<graph defaultedgetype="{"un" * (not directed)}directed" {settings}>'


def _take_edge_ids(graph: ExportedGraph) -> list[str] | None:
    """The edge attribute "id", if it names each edge by a text of its own."""
    ids = graph.attrs["edge"].get("id", [None])
    if all(isinstance(id_, str) and id_ for id_ in ids) and len(set(ids)) == len(ids):
        return graph.attrs["edge"].pop("id")
    return None


def _write_layout(viz: Mapping[str, Any] | None) -> str:
    tags = []
    for name, value in (viz or {}).items():
        if name == "color":
            values = {c: round(value.get(c, 0)) for c in "rgb"} | {"a": value.get("a", 1.0)}
        elif name == "position":
            values = {axis: value.get(axis, 0.0) for axis in "xyz"}
        else:
            values = {"value": value}
        tags.append(f"<viz:{name}{_write_fields(values)}/>")
    return "".join(tags)


def _write_fields(values: Mapping[str, Any]) -> str:
    return "".join(f' {name}="{xml_text(v)}"' for name, v in values.items() if v is not None)


def _write_values(columns: Columns, row: int) -> str:
    cells = "".join(
        f'<attvalue for="{k}" value="{xml_text(v)}"/>' for k, v in list_cells(columns, row)
    )
    return cells and f"<attvalues>{cells}</attvalues>"


def gexf_lines(graph: ExportedGraph) -> Iterator[str]:
    n, m, edge_ids = len(graph.ids), len(graph.sources), _take_edge_ids(graph)
    graph.leave_out(
        "graph", lambda name, value: name == "name" and isinstance(value, str) and bool(value)
    )
    node_layout = take_layout(graph, "node") or gather_layout(graph.attrs["node"]) or [None] * n
    edge_layout = take_layout(graph, "edge") or [None] * m
    graph.rename("edge", "id", "key", EDGE_KEY)  # networkx cannot read a file that has these
    nodes, edges = graph.type_columns("node"), graph.type_columns("edge")
    if graph.keys is not None:
        edges[EDGE_KEY] = graph.type_values(graph.keys, "the key of an edge")
    # GEXF has its own places for these, and Gephi looks there.
    own = {}
    for part, columns in (("node", nodes), ("edge", edges)):
        if "label" in columns:
            labels = columns.pop("label")
            own[part] = [None if value is None else str(value) for value in labels.values]
            if labels.kind != "string":
                graph.losses.append(f"the {part} attribute 'label' is written as text")
    numeric = "weight" in edges and edges["weight"].kind in ("int", "double")
    weights = edges.pop("weight").values if numeric else [None] * m
    weights = [_INFINITE.get(weight, weight) for weight in weights]

    marks = {
        OWN_IDS: not edge_ids,
        OWN_LABELS: "node" not in own,
        MULTIGRAPH: graph.keys is not None,
    }
    held = [mark for mark, holds in marks.items() if holds]
    title = graph.attrs["graph"].get("name", [""])
    # The schema gives a graph no name, so it stands as the description.
    yield from open_gexf(held, graph.directed, 'mode="static"', title[0])
    # graphology names an attribute by its id, unless that is a number.
    for part, columns, first in (("node", nodes, 0), ("edge", edges, len(nodes))):
        yield f'<attributes class="{part}" mode="static">'
        for at, (name, column) in enumerate(columns.items(), first):
            kind = "integer" if column.kind == "int" else column.kind
            yield f'<attribute id="{at}" title="{xml_text(name)}" type="{kind}"/>'
        yield "</attributes>"
    edges = {str(at): column for at, column in enumerate(edges.values(), len(nodes))}
    nodes = {str(at): column for at, column in enumerate(nodes.values())}

    yield "<nodes>"
    for row, (id_, label) in enumerate(zip(graph.ids, own.get("node", graph.ids), strict=True)):
        inside = _write_values(nodes, row) + _write_layout(node_layout[row])
        yield f"<node{_write_fields({'id': id_, 'label': label})}>{inside}</node>"
    yield "</nodes>\n<edges>"
    ids = list(map(xml_text, graph.ids))
    rows = graph.sources, graph.targets, edge_ids or range(m), weights, own.get("edge", [None] * m)
    for row, (u, v, edge_id, weight, label) in enumerate(zip(*rows, strict=True)):
        fields = _write_fields({"id": edge_id, "weight": weight, "label": label})
        inside = _write_values(edges, row) + _write_layout(edge_layout[row])
        yield f'<edge source="{ids[u]}" target="{ids[v]}"{fields}>{inside}</edge>'
    yield "</edges>\n</graph>\n</gexf>"
