"""Read GEXF 1.0 to 1.3. Layout and times get the attributes that networkx gives them."""

import re
from typing import Any
from xml.etree.ElementTree import Element

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.io.formats.elements import GraphRecords, Record, parse_tree, parse_value
from nx_hypercom.tables.text import Text

CREATOR = "nx-hypercom"
EDGE_KEY = "networkx_key"
# Keywords by which `write_graph` marks what GEXF made it add, and what GEXF cannot say.
OWN_IDS, OWN_LABELS, MULTIGRAPH = "generated edge ids", "generated labels", "multigraph"
_DIRECTED = {"directed": True, "undirected": False, "mutual": False}


def read_gexf(text: Text) -> CSRGraph:
    root = parse_tree(text, "GEXF")
    graph, is_ours = root.findall("graph")[0], root.findtext("meta/creator") == CREATOR
    marks = root.findtext("meta/keywords", "").split(", ") if is_ours else []
    records = GraphRecords(text, "GEXF", graph.get("defaultedgetype") == "directed")
    nodes, edges = (_Attributes(text, graph, part) for part in ("node", "edge"))
    parents = {
        child: node.get("id") for node in graph.iter("node") for child in node.findall("nodes/node")
    }
    for node in graph.iter("node"):
        record = nodes.read(node, "pid", *["label"] * (OWN_LABELS not in marks))
        if node in parents:
            record["pid"] = parents[node]
        if others := [parent.get("for") for parent in node.findall("parents/parent")]:
            record["parents"] = others
        records.add_node(node, record)
    for edge in graph.iter("edge"):
        record = edges.read(edge, "label", "kind", *["id"] * (OWN_IDS not in marks))
        if (weight := edge.get("weight")) is not None:
            record["weight"] = parse_value(text, "weight", "double", weight)
        kind = edge.get("type", graph.get("defaultedgetype", ""))
        key = record.get(EDGE_KEY, edge.get("kind", edge.get("id")))
        records.add_edge(edge, _DIRECTED.get(kind), key, record)
    # Gephi leaves out the weights that equal the format's default. We write all that there are.
    if not is_ours and any(
        isinstance(edge[-1].get("weight"), int | float) for edge in records.edges
    ):
        for *_, record in records.edges:
            record["weight"] = 1.0 if record.get("weight") is None else record["weight"]
    multigraph = MULTIGRAPH in marks or records.has_parallel_edges()
    for *_, record in records.edges:
        if (key := record.pop(EDGE_KEY, None)) is not None and not multigraph:
            record.setdefault("key", key)
    is_named = is_ours and graph.get("mode") == "static"
    whole: Record = {
        "name": graph.get("name", root.findtext("meta/description") if is_named else None),
        "mode": None if graph.get("mode") == "static" else graph.get("mode"),
    }
    whole |= {
        name: root.findtext(f"meta/{name}") for name in ("description", "keywords") if not is_ours
    }
    return records.to_graph({name: value for name, value in whole.items() if value}, multigraph)


class _Attributes:
    """Those that a file declares for its nodes, or for its edges."""

    def __init__(self, text: Text, graph: Element, part: str) -> None:
        self.text, self.time_type = text, graph.get("timeformat", "double")
        self.declared: dict[Any, tuple[Any, str, bool]] = {"weight": ("weight", "double", False)}
        self.defaults: Record = {}
        for group in graph.findall(f"attributes[@class='{part}']"):
            for each in group.findall("attribute"):
                name, kind = each.get("title", each.get("id")), each.get("type", "string")
                name = "weight" if (part, each.get("id")) == ("edge", "weight") else name
                self.declared[each.get("id")] = name, kind, group.get("mode") == "dynamic"
                if (default := each.findtext("default")) is not None:
                    self.defaults[name] = self._parse(name, kind, default)

    def _parse(self, name: Any, kind: str, value: str) -> Any:
        if not kind.startswith("list"):
            return parse_value(self.text, name, kind, value)
        items = re.findall(
            r"""\s{0,99}(?:"([^"]*)"|'([^']*)'|([^|,;]+))""", re.sub(r"^\[|\]$", "", value)
        )
        return [parse_value(self.text, name, kind[4:], a or b or c.strip()) for a, b, c in items]

    def _read_interval(self, element: Element) -> tuple[Any, Any]:
        times = (
            element.get(end, element.get(f"{end}open", element.get("timestamp")))
            for end in ("start", "end")
        )
        start, end = map(self._parse_time, times)
        return start, end

    def _parse_time(self, time: str | None) -> Any:
        """A date stays text."""
        is_number = time is not None and "-" not in time[1:]
        return parse_value(self.text, "time", self.time_type, str(time)) if is_number else time

    def _read_compact_spells(self, element: Element) -> list[tuple[Any, Any]]:
        """As version 1.3 allows them: intervals="<[1, 2]; [5, 7]>", or timestamps="<[1, 5]>"."""
        spans = [
            [self._parse_time(time.strip()) for time in listed.split(",")]
            for name in ("intervals", "timestamps")
            for found in re.findall(r"[\[(]([^\[\]()]++)[\])]", element.get(name, ""))
            for listed in ([found] if name == "intervals" else found.split(","))
        ]
        return [(span[0], span[-1]) for span in spans]

    def read(self, element: Element, *own: str) -> Record:
        """`own` names the element's XML attributes to take."""
        record: Record = {}
        for value in element.findall("attvalues/attvalue"):
            if (id_ := value.get("for", value.get("id"))) not in self.declared:
                raise self.text.error(f"broken GEXF: no <attribute> declares {id_!r}")
            name, kind, is_dynamic = self.declared[id_]
            parsed = self._parse(name, kind, value.get("value", ""))
            if is_dynamic:
                record.setdefault(name, []).append((parsed, *self._read_interval(value)))
            else:
                record[name] = parsed
        stated: Record = {name: element.get(name) for name in own}
        stated |= zip(("start", "end"), self._read_interval(element), strict=True)
        spells = [*element.findall("spells/spell"), *element.findall("slices/slice")]
        stated |= {
            "spells": [*map(self._read_interval, spells), *self._read_compact_spells(element)]
            or None,
            "viz": self._read_layout(element),
        }
        return self.defaults | {k: v for k, v in stated.items() if v is not None} | record

    def _read_layout(self, element: Element) -> dict[str, Any] | None:
        viz: dict[str, Any] = {}
        for part in element:
            values: Any = part.attrib
            if part.tag == "color":
                if re.fullmatch("#?[0-9a-fA-F]{6}", code := values.get("hex", "")):
                    values = (
                        dict(zip("rgb", map(str, bytes.fromhex(code[-6:])), strict=True)) | values
                    )
                viz["color"] = {
                    c: parse_value(self.text, "color", "int", values.get(c, "0")) for c in "rgb"
                }
                viz["color"]["a"] = parse_value(
                    self.text, "color", "float", values.get("a", values.get("alpha", "1"))
                )
            elif part.tag == "position":
                viz["position"] = {
                    a: parse_value(self.text, a, "float", values.get(a, "0")) for a in "xyz"
                }
            elif part.tag in ("size", "thickness"):
                viz[part.tag] = parse_value(self.text, part.tag, "float", values.get("value", ""))
            elif part.tag == "shape":
                viz["shape"] = values.get("uri", values.get("value", values.get("shape")))
        return viz or None
