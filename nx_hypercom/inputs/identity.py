"""Which node is which, whenever two objects meet.

Nodes are matched by name where both sides have names, and by number where one side has none.
Numbers shift when a graph is cut or reordered, so they are checked against the edges.
"""

import numbers
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, as_ids
from nx_hypercom.containers.frozen import FrozenDict
from nx_hypercom.containers.pairs import pair_keys
from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.nodes import ABSENT, NodeTable, positions_by_name
from nx_hypercom.tables.cells import label_of
from nx_hypercom.utils.errors import brief, warn

NAME_ATTRS = ("name", "label", "id")  # where GML and GraphML keep what people call a node
_GIVE_NAMES = (
    "give both the same names before either is cut or reordered (g.vs['name'] = ...; igraph "
    "leaves a file's names in 'label' or 'id'), or use one graph for both"
)


class KnownNodes(NamedTuple):
    """What a clustering or a result remembers of the graph that it came from."""

    table: NodeTable
    edges: Callable[[], tuple[Array, Array]]  # some of its edges, as indices into `table`
    attrs: Mapping[Hashable, Any] = FrozenDict()


def nodes_of(graph: CSRGraph) -> KnownNodes:
    return KnownNodes(graph.node_table, lambda: graph.edges_once()[:2], graph.node_attrs)


def match_nodes(source: KnownNodes, wanted: Array, graph: CSRGraph) -> Ids:
    """The index in `graph` of each of the source's `wanted` nodes.

    Raises ValueError if one has no counterpart, and warns if the match is in doubt.
    """
    if not len(wanted) or source.table is graph.node_table:
        return as_ids(wanted)
    ours, theirs = _namings(source.table), _namings(graph.node_table, graph)
    pairs = [(a, b) for a in ours for b in theirs]
    if source.table.are_indices or graph.node_table.are_indices:
        pairs.sort(key=lambda pair: pair[0] != "name")  # as igraph itself goes by it
    # Like with like: a name that happens to equal another node's label is no rival.
    for tier in ([p for p in pairs if p[0] == p[1]], [p for p in pairs if p[0] != p[1]]):
        readings = {b: _by_name(ours[a], theirs[b])[wanted] for a, b in tier}
        complete = {b: found for b, found in readings.items() if _is_match(found, wanted)}
        if complete:
            first, *others = complete.values()
            if any(not np.array_equal(first, other) for other in others):
                ways = list(complete)
                warn(
                    f"the nodes match by their {ways[0]} and, differently, by their {ways[1]}; "
                    f"the {ways[0]} is used. Remove or align whichever does not identify them"
                )
            return first
    return _by_number(source, wanted, graph, ours, theirs)


def _namings(table: NodeTable, graph: CSRGraph | None = None) -> dict[str, Sequence[Any]]:
    """The lists of names that a graph has for its nodes, the most binding first."""
    attrs = {} if graph is None else graph.node_attrs
    found: dict[str, Any] = {"name": table.names, "networkx label": table.aliases}
    if not table.are_indices:
        found = {"networkx label": table.labels, "name": table.aliases or attrs.get("name")}
    return {kind: as_list(names) for kind, names in found.items() if names is not None}


def _by_name(names: Sequence[Any], among: Sequence[Any]) -> Ids:
    try:
        if names == among:  # the same graph, even if names repeat or are missing
            return np.arange(len(names), dtype=np.int32)
    except ValueError:  # arrays as names
        return np.full(len(names), ABSENT, np.int32)
    found = _look_up(names, positions_by_name(among))
    if (found == ABSENT).all() and _has_words(names) != _has_words(among):
        return _look_up(_as_text(names), positions_by_name(_as_text(among)))
    return found


def _as_text(names: Sequence[Any]) -> list[Any]:
    """Files write the name "7" and the number 7 alike, and libraries read them differently."""
    return [str(name) if isinstance(name, numbers.Integral) else name for name in names]


def _look_up(nodes: Sequence[Any], positions: dict[Hashable, int]) -> Ids:
    try:
        return as_ids([positions.get(node, ABSENT) for node in nodes])
    except TypeError:
        return np.full(len(nodes), ABSENT, np.int32)


def _is_match(found: Ids, wanted: Array) -> bool:
    """Whether every node was found, and no two as one."""
    return bool(found.min() >= 0) and (
        np.count_nonzero(np.bincount(found)) == np.count_nonzero(np.bincount(wanted))
    )


def _has_words(names: Sequence[Any]) -> bool:
    return not all(issubclass(kind, numbers.Integral) for kind in set(map(type, names)))


def _by_number(
    source: KnownNodes,
    wanted: Array,
    graph: CSRGraph,
    ours: dict[str, Sequence[Any]],
    theirs: dict[str, Sequence[Any]],
) -> Ids:
    """Take an index for the same index, or for the integer label of that value."""
    own, other = source.table, graph.node_table
    # networkx's integer labels may be names or just numbers.
    both_named = all(
        namings and (table.are_indices or _has_words(table.labels))
        for table, namings in ((own, ours), (other, theirs))
    )
    meant = any((_by_name(a, b) != ABSENT).any() for a in ours.values() for b in theirs.values())
    place, same_size = other.look_up(own.labels), len(own) == len(other)
    found, in_place = place[wanted], np.arange(len(own), dtype=np.int32)
    numbered = own.are_indices or other.are_indices
    if not numbered or found.min() < 0 or (meant and (both_named or not same_size)):
        raise _no_counterpart(own, wanted, ours, theirs, other)

    by_position = np.array_equal(place, in_place)
    unnamed = not any(table.are_indices and _namings(table) for table in (own, other))
    if unnamed and same_size and by_position:
        return found
    if _edges_agree(source, place, graph):
        if both_named or meant or (not same_size and (own.are_indices or by_position)):
            warn(
                "the two graphs do not have the same node names, so nodes are matched by "
                f"number, which their edges confirm; to be sure, {_GIVE_NAMES}"
            )
        return found
    if both_named or meant:
        raise _no_counterpart(own, wanted, ours, theirs, other)
    if same_size and not _edges_agree(source, in_place, graph):
        warn(
            "the two graphs share no node names and differ in their edges, so matching nodes "
            f"by number may be wrong; {_GIVE_NAMES}"
        )
        return found
    raise ValueError(
        f"cannot tell which node is which: the communities come from a graph of {len(own):,} "
        f"nodes that shares no node names with this one of {len(other):,}, and equal numbers do "
        f"not have the same edges; {_GIVE_NAMES}"
    )


def _edges_agree(source: KnownNodes, place: Ids, graph: CSRGraph) -> bool:
    """Whether the source's edges are in `graph`, with its nodes at `place`."""
    u, v = (place[end] for end in source.edges())
    kept, simple = (u != v) & (u >= 0) & (v >= 0), graph.simple
    keys = pair_keys(u[kept], v[kept])
    there = np.append(pair_keys(simple.sources(), simple.indices), -1)
    return bool((there[np.searchsorted(there[:-1], keys)] == keys).all())


def _no_counterpart(
    own: NodeTable,
    wanted: Array,
    ours: dict[str, Sequence[Any]],
    theirs: dict[str, Sequence[Any]],
    other: NodeTable,
) -> ValueError:
    """Name a node that the most nearly complete reading misses."""
    readings = [(a, _by_name(a, b)[wanted]) for a in ours.values() for b in theirs.values()]
    if not readings:
        node = own.labels[wanted[np.argmin(other.look_up(own.labels)[wanted])]]
        return ValueError(
            f"node {brief(node)} is not in the graph, and one side has no node names to match "
            f"it by; {_GIVE_NAMES}"
        )
    names, found = max(readings, key=lambda reading: np.count_nonzero(reading[1] != ABSENT))
    if ABSENT not in found:
        twice = (found < 0) | (np.bincount(found - found.min())[found - found.min()] > 1)
        name = brief(names[wanted[np.argmax(twice)]])
        return ValueError(f"nodes are matched by their names, so those must be distinct: {name}")
    return ValueError(
        f"node {brief(names[wanted[np.argmax(found == ABSENT)]])} is not in the graph; "
        "use a graph that holds every member"
    )


def find_nodes(nodes: Sequence[Any], graph: CSRGraph) -> Ids:
    """The index in `graph` of nodes that the user lists, as its own nodes or by their names."""
    table = graph.node_table
    found = table.look_up(nodes)
    if not len(found):
        return found
    named = next(_by_attribute(nodes, graph, found), None)
    numbered = table.are_indices and isinstance(nodes[0], numbers.Real)
    cure = "pass names as strings, such as '7', and indices as igraph.VertexCover(g, communities)"
    if not table.are_indices:
        cure = "relabel the graph by the attribute if that is meant, or else remove it"
    if found.min() >= 0:
        if named is not None:
            kind = "vertex indices" if numbered else "the graph's own nodes"
            warn(
                f"the nodes given are read as {kind}, but they are also the values of "
                f"{named[0]!r} on other nodes; {cure}"
            )
        return found
    if named is None:
        return table.indices(nodes)  # raises, naming the node
    if numbered:
        raise ValueError(
            f"node {brief(nodes[int(np.argmin(found))])} is no vertex index, although it is a "
            f"value of {named[0]!r}; {cure}"
        )
    return named[1]


def has_nodes(nodes: Sequence[Any], graph: CSRGraph) -> bool:
    """Whether all of `nodes` are nodes of `graph`, or all are names of some."""
    found = graph.node_table.look_up(nodes)
    return bool((found >= 0).all()) or next(_by_attribute(nodes, graph, found), None) is not None


def _by_attribute(nodes: Sequence[Any], graph: CSRGraph, unlike: Ids) -> Iterator[tuple[str, Ids]]:
    """Each reading by an attribute that finds all of `nodes`, and not at `unlike`."""
    table = graph.node_table
    if not len(table):
        return
    columns = {name: graph.node_attrs.get(name) for name in NAME_ATTRS}
    if table.are_indices:
        columns |= {"name": table.names, "_nx_name": table.aliases}
    for attribute, column in columns.items():
        # GML's numeric ids are no names, and igraph's indices would often clash with them.
        if column is None or (attribute == "id" and not isinstance(column[0], str)):
            continue
        positions = positions_by_name(as_list(column))
        for spell in (list, _as_text):
            if _look_up(spell(nodes[:1]), positions)[0] >= 0:
                found = _look_up(spell(nodes), positions)
                if found.min() >= 0 and not np.array_equal(found, unlike):
                    yield attribute, found


class Alignment:
    """Gives the graphs of a sequence, one after another, labels that carry over between them."""

    def __init__(self, earlier: NodeTable | None = None) -> None:
        """`earlier` holds the labels of graphs that were aligned before."""
        self._last, self._warned = earlier, False
        self._other_names: dict[Hashable, Any] = {}  # of the last graph's labels
        self._ids: list[Any] | None = None  # of the last graph that had no names

    def check_ids(self, graph: CSRGraph) -> None:
        """Warn if graphs without names have an attribute "id" that contradicts their order."""
        if _namings(graph.node_table) or "id" not in graph.node_attrs:
            return
        last, self._ids = self._ids, as_list(graph.node_attrs["id"])
        if not self._warned and any(a != b for a, b in zip(last or (), self._ids, strict=False)):
            self._warned = True
            warn(
                "the graphs are aligned by vertex index, but their attribute 'id' would align them "
                "differently; to use it, set g.vs['name'] = g.vs['id'] in each graph"
            )

    def labels_of(self, table: NodeTable) -> NodeTable:
        if not len(table):
            return table
        last, given = self._last, list(_namings(table).values())
        namings = [NodeTable(n) for n in given if (_look_up(n, positions_by_name(n)) >= 0).all()]
        if given and not namings:
            raise ValueError(
                "graphs are aligned by their vertices' names, so each vertex needs one, "
                "and they must be distinct"
            )
        if last is not None and len(last) and namings and not _meet(last, namings[0]):
            respelled = NodeTable(_respell(namings[0].labels, last))
            if table.are_indices:
                namings.append(respelled)
            elif _meet(last, respelled):  # networkx's labels must stay as they are
                warn("one graph has nodes like 7 where another has '7', and those are not aligned")
            namings.sort(key=lambda naming: not _meet(last, naming))
        chosen = namings[0] if namings else table
        others = next((names for names in given if names != chosen.labels), None)
        if last is not None and len(last):
            self._check(last, chosen, others)
        self._other_names = dict(zip(chosen.labels, others or (), strict=False))
        self._last = chosen
        return table if chosen.labels == table.labels and table.names is None else chosen

    def _check(self, last: NodeTable, table: NodeTable, others: Sequence[Any] | None) -> None:
        before, doubt = self._other_names, None
        if before and not _meet(last, table) and any(map(table.__contains__, before.values())):
            raise ValueError(
                "one graph is aligned by its 'name' attribute or its networkx labels, and the "
                "next shares only the other; pass graphs of one library, named in one way"
            )
        pairs = zip(table.labels, others or (), strict=False)
        if any(before.get(label, name) != name for label, name in pairs):
            doubt = (
                "the graphs have both networkx labels and a 'name' attribute, which align them "
                "differently; labels decide between networkx graphs and names between igraph's. "
                "After igraph's to_networkx, relabel the nodes by name, or pass the igraph graphs"
            )
        if last.are_indices or table.are_indices:
            if _has_words((table if last.are_indices else last).labels):
                raise ValueError(
                    "some graphs have node names and others only indices, so they cannot be "
                    "aligned; name the vertices of all (g.vs['name'] = ...)"
                )
            if list(last.labels) != list(table.labels):
                doubt = (
                    "graphs without node names are aligned by number, but these differ in their "
                    "nodes, so one number may stand for different nodes; name the vertices "
                    "(g.vs['name'] = ...), or give all matrices the same rows"
                )
        if doubt and not self._warned:
            self._warned = True
            warn(doubt)


def _respell(names: Sequence[Any], like: NodeTable) -> list[Any]:
    """7 as "7" or "7" as 7, whichever the other graph has."""
    if _has_words(like.labels):
        return _as_text(names)
    return [label_of(name) if isinstance(name, str) else name for name in names]


def _meet(first: NodeTable, second: NodeTable) -> bool:
    return any(map(first.__contains__, second.labels))
