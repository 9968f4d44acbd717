"""Two sets of communities, given without a graph, as covers of one list of nodes."""

from collections.abc import Hashable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Ids, as_ids
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.nodes import ABSENT, NodeTable
from nx_hypercom.inputs.communities import as_cover
from nx_hypercom.inputs.forms import may_be_read_two_ways, parse_communities
from nx_hypercom.inputs.identity import Alignment, find_nodes, has_nodes, match_nodes, nodes_of
from nx_hypercom.inputs.records import index_values
from nx_hypercom.utils.errors import brief, warn


class _Side(NamedTuple):
    """One argument, read against its own nodes."""

    name: str
    graph: CSRGraph  # with whichever edges are known, since they bear out a match by number
    cover: Cover
    kind: str  # "graph", "listed" or "in turn"
    core: Ids | None  # the nodes in any core, if the communities have cores


class TwoCovers(NamedTuple):
    """As indices into the `n` nodes that either side names."""

    found: Cover
    truth: Cover
    n: int
    cores: tuple[Ids, Ids] | None = None  # in any order, if both sides have cores


def two_covers(found: Any, truth: Any) -> TwoCovers:
    given = {"found": found, "truth": truth}
    sides: list[_Side] = []
    # A dict goes last: the other side's nodes show which way round it is.
    for name in sorted(given, key=lambda name: may_be_read_two_ways(given[name])):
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
        return TwoCovers(ours.cover, theirs.cover, len(theirs.graph))
    new = place == ABSENT
    n = len(base.graph) + int(new.sum())
    place[new] = np.arange(len(base.graph), n)
    moved = Cover.from_pairs(other.cover.owners(), place[other.cover.members], len(other.cover))
    cores = None if base.core is None or other.core is None else (base.core, place[other.core])
    first, second = (base.cover, moved) if base.name == "found" else (moved, base.cover)
    return TwoCovers(first, second, n, cores)


def _authority(side: _Side) -> tuple[bool, int, int]:
    """The other side's nodes are looked up in the side that knows more."""
    return side.kind == "graph", len(side.graph), len(side.graph.indices)


def _some_nodes(side: _Side) -> str:
    table = side.graph.node_table
    return brief(table.shown(table.labels[:3])) if len(table) else "none"


def _read(name: str, given: Any, other: CSRGraph | None) -> _Side:
    stated = parse_communities(given, other)
    graph, kind = CSRGraph.empty(stated.n_in_turn or 0), "in turn"
    if stated.origin is not None:
        table, edges, attrs = stated.origin
        if table.aliases is not None and not table.are_indices:
            attrs = {"name": table.aliases, **attrs}
        graph, kind = CSRGraph.from_edges(table, *edges(), node_attrs=attrs), "graph"
    elif stated.n_in_turn is None:
        table = NodeTable(index_values("node", stated.nodes)[0])
        graph, kind = CSRGraph.from_edges(table, as_ids([]), as_ids([])), "listed"
    core = None if stated.in_core is None else np.unique(stated.nodes[stated.in_core])
    return _Side(name, graph, as_cover(stated, graph), kind, core)


def _places(side: _Side, base: _Side) -> Ids:
    """The index in `base` of each node of `side`, or ABSENT."""
    nodes, table = side.graph.node_table.labels, base.graph.node_table
    if side.kind == "graph":
        return _places_of_graph(side.graph, base.graph)
    if {side.kind, base.kind} == {"in turn", "listed"}:
        in_turn, listed = sorted((side, base), key=lambda each: each.kind)
        if strangers := [node for node in listed.graph if node not in in_turn.graph]:
            raise ValueError(
                f"{in_turn.name} is a membership list, whose nodes are 0 to "
                f"{len(in_turn.graph) - 1}, but {listed.name} has node {brief(strangers[0])}; pass "
                f"{in_turn.name} as a {{node: label}} dict, such as dict(zip(nodes, labels))"
            )
    elif side.kind == "in turn":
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
    tables = base.node_table, graph.node_table
    try:
        return as_ids(match_nodes(nodes_of(graph), np.arange(len(graph)), base))
    except ValueError:
        if any(t.are_indices and t.names is None and t.aliases is None for t in tables):
            raise
    # Each has nodes of its own, like two snapshots. networkx's labels lead: they cannot give way.
    alignment = Alignment()
    order = sorted(range(2), key=lambda at: tables[at].are_indices)
    aligned = {at: alignment.labels_of(tables[at]) for at in order}
    return aligned[0].look_up(aligned[1].labels)
