"""Two sets of communities, given without a graph, as covers of one list of nodes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain
from typing import Any, Literal, NamedTuple

import numpy as np

from nx_hypercom.graph.communities import FoundInGraph, as_cover, from_table_groups
from nx_hypercom.graph.convert import as_csr
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.hooks import Clustering, plugins
from nx_hypercom.graph.identity import (
    NAME_ATTRS,
    Alignment,
    KnownNodes,
    find_nodes,
    has_nodes,
    match_nodes,
)
from nx_hypercom.graph.nodes import ABSENT, NodeTable
from nx_hypercom.runtime.arrays import Ids, as_ids
from nx_hypercom.runtime.errors import brief, warn
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.groups import communities_of


class _Side(NamedTuple):
    """One argument, read against its own nodes."""

    name: str
    graph: CSRGraph  # with whichever edges are known, since they bear out a match by number
    cover: Cover
    kind: Literal["graph", "listed", "in turn"]


def two_covers(found: Any, truth: Any) -> tuple[Cover, Cover, int]:
    """Both as indices into the nodes that either names, and the number of those nodes."""
    given = {"found": found, "truth": truth}
    sides: list[_Side] = []
    # A dict of collections goes last: the other side's nodes tell which way round it is.
    for name in sorted(given, key=lambda name: _holds_collections(given[name])):
        try:
            sides.append(_read(name, given[name], sides[0].graph if sides else None))
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"{name}: {error}") from None
    base, other = sorted(sides, key=_authority, reverse=True)
    place = _places(other, base) if len(other.graph) and len(base.graph) else None
    if place is None or (place == ABSENT).all():
        ours, theirs = sorted(sides, key=lambda side: side.name)
        if len(ours.graph) and not len(theirs.graph):
            raise ValueError("truth holds no node, so there is nothing to agree with")
        if len(ours.graph):
            raise ValueError(
                f"found and truth have no node in common: found has {_some_nodes(ours)} and "
                f"truth has {_some_nodes(theirs)}; spell the nodes alike, in the same type"
            )
        return ours.cover, theirs.cover, len(theirs.graph)
    new = place == ABSENT
    n = len(base.graph) + int(new.sum())
    place[new] = np.arange(len(base.graph), n)
    moved = Cover.from_pairs(other.cover.owners(), place[other.cover.members], len(other.cover))
    return (base.cover, moved, n) if base.name == "found" else (moved, base.cover, n)


def _authority(side: _Side) -> tuple[bool, int, int]:
    """The other side's nodes are looked up in the side that knows more."""
    return side.kind == "graph", len(side.graph), len(side.graph.indices)


def _some_nodes(side: _Side) -> str:
    table = side.graph.node_table
    return brief(table.shown(table.labels[:3])) if len(table) else "none"


def _read(name: str, given: Any, other: CSRGraph | None) -> _Side:
    if not isinstance(given, Clustering):
        given = plugins().hook.hypercom_read_clustering(clustering=given) or given
    if isinstance(given, Clustering):
        if given.graph is None:
            return _read(name, given.groups, other)
        graph = as_csr(given.graph, node_attrs=NAME_ATTRS)
        if given.aliases is not None:
            graph = replace(graph, node_table=replace(graph.node_table, aliases=given.aliases))
        return _Side(name, graph, as_cover(given, graph, given.graph), "graph")
    if isinstance(given, FoundInGraph):
        return _read_result(name, given)
    if hasattr(given, "strongest"):  # soft memberships
        given = {node: at if at >= 0 else None for node, at in given.strongest().items()}
    if isinstance(given, Mapping):
        return _read_mapping(name, given, other)
    if is_frame(given):
        groups = communities_of(frame_table(given), "auto", None)
        if not groups.n_in_turn:
            return _read(name, groups.lists(), other)
        graph = CSRGraph.empty(groups.n_in_turn)
        return _Side(name, graph, from_table_groups(groups, graph), "in turn")
    if hasattr(given, "ngroups"):
        if any(group.ndim != 1 for _, group in given):
            raise TypeError("group the one column of nodes: frame.groupby('community')['node']")
        return _read(name, [group.tolist() for _, group in given], other)
    for attribute in ("communities", "subgraphs", "clusters"):  # cdlib, nested, tensor
        if hasattr(type(given), attribute) or attribute in getattr(given, "__dict__", ()):
            return _read(name, getattr(given, attribute), other)
    if hasattr(given, "to_dict") and hasattr(given, "index"):
        if _holds_collections(given):
            return _read_mapping(name, given.to_dict(), other)
        return _listed(name, given, given.index.tolist())
    return _read_items(name, given)


def _read_result(name: str, result: Any) -> _Side:
    if not hasattr(result, "node_table"):  # a file that counts the nodes without naming them
        graph = CSRGraph.empty(result.n_nodes)
        return _Side(name, graph, as_cover(result, graph), "in turn")
    table = result.node_table
    names = {} if table.are_indices or table.aliases is None else {"name": table.aliases}
    graph = CSRGraph.from_edges(table, *result.parts().ranked.node_edges(), node_attrs=names)
    return _Side(name, graph, as_cover(result, graph), "graph")


def _read_items(name: str, given: Any) -> _Side:
    if isinstance(given, str | bytes):
        raise TypeError(
            f"there is no graph in which to look up the attribute {brief(given)}; "
            f"pass its values, as in dict(G.nodes(data={brief(given)}))"
        )
    if not isinstance(given, Iterable) or hasattr(given, "is_directed"):
        raise TypeError(
            "communities must be collections of nodes, a {node: label} dict, a membership list "
            f"or a clustering object, not {brief(given)}"
        )
    items = as_list(given) if isinstance(given, np.ndarray) else list(given)
    kinds = set(map(type, items))
    if all(issubclass(kind, Iterable) and not issubclass(kind, str | bytes) for kind in kinds):
        groups = [item.tolist() if hasattr(item, "tolist") else list(item) for item in items]
        return _listed(name, groups, chain.from_iterable(groups))
    if isinstance(given, Set):
        raise ValueError("a set of single values is no membership list; for one community, [nodes]")
    graph = CSRGraph.empty(len(items))
    return _Side(name, graph, as_cover(items, graph), "in turn")


def _listed(name: str, communities: Any, nodes: Iterable[Hashable]) -> _Side:
    try:
        table = NodeTable(list(dict.fromkeys(nodes)))
    except TypeError as error:
        raise TypeError(f"nodes must be hashable: {error}") from None
    graph = CSRGraph.from_edges(table, as_ids([]), as_ids([]))
    return _Side(name, graph, as_cover(communities, graph), "listed")


def _holds_collections(given: Any) -> bool:
    """Whether this is a dict or a Series with a collection for every value."""
    if isinstance(given, Mapping):
        values = given.values()
    elif hasattr(given, "to_dict") and getattr(given, "ndim", 0) == 1:
        values = given
    else:
        return False
    return len(values) > 0 and all(
        isinstance(value, list | tuple | Set | range) or getattr(value, "ndim", 0) == 1
        for value in values
    )


def _read_mapping(name: str, mapping: Mapping[Any, Any], other: CSRGraph | None) -> _Side:
    """Read {node: label}, or whichever of {node: labels} and {label: nodes} fits `other`."""
    if not _holds_collections(mapping) or all(
        isinstance(own, Set) and node in own for node, own in mapping.items()
    ):
        return _listed(name, mapping, mapping)
    members = list(dict.fromkeys(chain.from_iterable(mapping.values())))
    as_keys, as_members = _fit(list(mapping), other), _fit(members, other)
    if as_members > as_keys:
        return _read_items(name, mapping.values())
    tuples = all(isinstance(value, tuple) for value in mapping.values())  # each can be one label
    if as_keys > as_members or tuples or (other is not None and not len(other)):
        return _listed(name, mapping, mapping)
    raise ValueError(
        "the dict could mean {label: nodes} or {node: labels}; pass a list of the communities, "
        "such as list(communities.values()) for the first"
    )


def _fit(nodes: Sequence[Any], graph: CSRGraph | None) -> int:
    """2 if these are exactly the graph's nodes, 1 if some are among them, and else 0."""
    if graph is None:
        return 0
    there = graph.node_table.look_up(nodes) != ABSENT
    return int(there.any()) + int(there.all() and len(nodes) == len(graph))


def _places(side: _Side, base: _Side) -> Ids:
    """The index in `base` of each node of `side`, or ABSENT."""
    nodes, table = side.graph.node_table.labels, base.graph.node_table
    if side.kind == "graph":
        return _places_of_graph(side.graph, base.graph)
    if side.kind == "in turn" and base.kind != "listed":
        if len(nodes) != len(table):
            raise ValueError(
                f"{side.name} is a membership list of length {len(nodes):,}, but {base.name} has "
                f"{len(table):,} nodes; give a label for each, or a {{node: label}} dict"
            )
        if list(table.labels) != list(nodes) and has_nodes(nodes, base.graph):
            warn(
                f"{side.name} is read in the order of the nodes of {base.name}'s graph, which is "
                "not 0, 1, 2, ...; a {node: label} dict leaves no doubt"
            )
        return as_ids(np.arange(len(nodes)))
    if base.kind != "graph":
        return table.look_up(nodes)
    if has_nodes(nodes, base.graph):
        return find_nodes(nodes, base.graph)
    # Only a node that the graph knows in no way is new; a doubtful one must raise.
    columns = (table.names, table.aliases, *map(base.graph.node_attrs.get, ("name", "label")))
    names = chain.from_iterable(as_list(column) for column in columns if column is not None)
    known = {name for name in names if isinstance(name, Hashable)}
    place = table.look_up(nodes)
    shared = np.flatnonzero((place != ABSENT) | [node in known for node in nodes])
    place[shared] = find_nodes(side.graph.node_table.take(shared), base.graph)
    return place


def _places_of_graph(graph: CSRGraph, base: CSRGraph) -> Ids:
    known = KnownNodes(graph.node_table, lambda: (graph.sources(), graph.indices))
    tables = base.node_table, graph.node_table
    try:
        return as_ids(match_nodes(known, np.arange(len(graph)), base))
    except ValueError:
        if any(t.are_indices and t.names is None and t.aliases is None for t in tables):
            raise
    # Each has nodes of its own, like two snapshots. networkx's labels lead: they cannot give way.
    alignment = Alignment()
    order = sorted(range(2), key=lambda at: tables[at].are_indices)
    aligned = {at: alignment.labels_of(tables[at]) for at in order}
    return aligned[0].look_up(aligned[1].labels)
