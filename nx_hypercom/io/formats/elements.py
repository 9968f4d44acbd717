"""What the readers of GEXF and GraphML share: the XML tree, and a graph made of records."""

import re
from collections.abc import Callable, Hashable
from itertools import chain
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.runtime.memory import bulk_allocation
from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.text import Text
from nx_hypercom.utils.errors import brief

Record = dict[Hashable, Any]
_START = re.compile(
    r"(?s)\s*+(?P<prolog>(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>[]*+(?:\[.*?\]\s*+)?>)\s*+)*+)"
    r"<(?:[\w.-]++:)?(?P<tag>[\w.-]++)"
)
_FLAGS = {"true": True, "false": False, "1": True, "0": False}
_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["byte", "short", "int", "integer", "long", "biginteger"], int),
    **dict.fromkeys(["float", "double", "bigdecimal"], float),
    "boolean": lambda text: _FLAGS[text.strip().lower()],
}


def find_root_tag(text: Text) -> str | None:
    """The name of the outermost element, if the text begins as XML does."""
    found = _START.match(text.exact)
    if found and (found["prolog"] or found["tag"] in ("gexf", "graphml")):
        return found["tag"]
    return None


def parse_tree(text: Text, kind: str) -> Element:
    """Without namespaces, which differ between versions and programs."""
    if "<!ENTITY" in text.exact:
        raise text.error(f"{kind} that declares entities is not read: they can expand without end")
    try:
        with bulk_allocation():
            root = ElementTree.fromstring(text.exact.lstrip())
    except ElementTree.ParseError as error:
        raise text.error(f"broken {kind}: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag in ("gexf", "graphml") and root.tag != kind.lower():
        raise text.error(f"this is not {kind}, but format={root.tag!r}")
    graphs = root.findall("graph")
    if not graphs:
        raise text.error(f"broken {kind}: it has no <graph> element")
    if len(graphs) > 1:
        text.warn(f"read only the first of {len(graphs)} graphs")
    return root


def parse_value(text: Text, name: Any, kind: str, value: str) -> Any:
    """An empty number is a gap, and a type that is not known is text."""
    if (parse := _PARSERS.get(kind.lower())) is None:
        return value
    try:
        return parse(value) if value.strip() else None
    except (ValueError, KeyError):
        raise text.error(
            f"the attribute {name!r} has the type {kind}, but the value {brief(value)}"
        ) from None


class GraphRecords:
    """Nodes and edges as a file lists them. Each edge may have its own direction."""

    def __init__(self, text: Text, kind: str, directed: bool) -> None:
        self.text, self.kind, self.directed = text, kind, directed
        self.nodes: dict[str, Record] = {}
        self.edges: list[tuple[str, str, bool, Any, Record]] = []

    def add_node(self, element: Element, record: Record) -> None:
        self.nodes.setdefault(self._require(element, "id"), {}).update(record)

    def add_edge(self, element: Element, directed: bool | None, key: Any, record: Record) -> None:
        source, target = self._require(element, "source"), self._require(element, "target")
        self.edges.append(
            (source, target, self.directed if directed is None else directed, key, record)
        )

    def _require(self, element: Element, name: str) -> str:
        if (value := element.get(name)) is None:
            raise self.text.error(f"broken {self.kind}: an element <{element.tag}> has no {name}")
        return value

    def has_parallel_edges(self) -> bool:
        directed, edges = self._orient()
        return len({(u, v) if directed or u < v else (v, u) for u, v, *_ in edges}) < len(edges)

    def _orient(self) -> tuple[bool, list[tuple[str, str, bool, Any, Record]]]:
        directed = any(edge[2] for edge in self.edges) if self.edges else self.directed
        back = (
            [(v, u, *rest) for u, v, *rest in self.edges if not rest[0] and u != v]
            if directed
            else []
        )
        return directed, self.edges + back  # type: ignore[operator]

    def to_graph(self, whole: Record, multigraph: bool) -> CSRGraph:
        directed, edges = self._orient()
        if mirrored := len(edges) - len(self.edges):
            self.text.warn(
                f"read {mirrored:,} undirected edge(s) among directed ones as one each way"
            )
        for end in chain.from_iterable(edge[:2] for edge in edges):
            self.nodes.setdefault(end, {})
        index = {node: at for at, node in enumerate(self.nodes)}
        labels = list(map(label_of, self.nodes))
        keys = [edge[3] for edge in edges]
        ends = np.array([(index[u], index[v]) for u, v, *_ in edges], np.int32).reshape(-1, 2)
        pairs = map(tuple, (ends if directed else np.sort(ends)).tolist())
        has_keys = (
            multigraph and None not in keys and len(set(zip(pairs, keys, strict=True))) == len(keys)
        )
        return CSRGraph.from_edges(
            NodeTable(labels if len(set(labels)) == len(labels) else list(self.nodes)),
            *ends.T,
            directed=directed,
            multigraph=multigraph,
            edge_attrs=_as_columns([edge[4] for edge in edges]),
            edge_keys=keys if has_keys else None,
            node_attrs=_as_columns(list(self.nodes.values())),
            graph=whole,
        )


def _as_columns(records: list[Record]) -> dict[Hashable, Any]:
    names = dict.fromkeys(chain.from_iterable(records))
    return {name: [record.get(name) for record in records] for name in names}
