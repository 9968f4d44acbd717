"""Many graphs on the same nodes, as the models see them, each with its communities."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Ids
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.communities import as_cover, cover_attrs
from nx_hypercom.inputs.kinds import convert_graph, make_network
from nx_hypercom.inputs.sequence import GraphSequence, each_labelled
from nx_hypercom.inputs.sides import SHARED_NUMBERS, split_by_direction
from nx_hypercom.inputs.tabular import COUNT
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.utils.errors import warn


def each_network(
    items: Sequence[Any], options: KindOptions, communities: Any = None
) -> Iterator[tuple[Network, Cover]]:
    """Each graph, with the part of `communities` that it holds; by default it is one community.

    A graph need not hold all of the `rows`. Of like warnings, only the first is given.
    """
    rows, quiet = None if options.rows is None else list(options.rows), False
    if isinstance(items, GraphSequence) and options.weight == COUNT:
        options = options._replace(weight="weight")  # where it keeps the repeats
    convert = partial(convert_graph, options=options)
    graphs: Iterator[CSRGraph] = each_labelled(
        items, convert=convert, node_attrs=cover_attrs(communities)
    )
    of_events = isinstance(items, GraphSequence) and options.bipartite and rows is None
    if of_events and _sides_share_numbers(each_labelled(items, convert=convert)):
        warn(SHARED_NUMBERS)
        graphs = (split_by_direction(graph, rename=True) for graph in graphs)
    for graph, cover in _add_covers(graphs, communities):
        own = options._replace(rows=rows and [node for node in rows if node in graph])
        network, warned = make_network(graph, own, quiet)
        quiet |= warned
        yield network, cover


def _sides_share_numbers(graphs: Iterator[CSRGraph]) -> bool:
    rows, columns = set(), set()
    for graph in graphs:
        if graph.directed:
            rows.update(graph.node_table.take(np.flatnonzero(np.diff(graph.indptr))))
            columns.update(graph.node_table.take(np.unique(graph.indices)))
    return bool(rows & columns) and all(isinstance(node, Integral) for node in rows | columns)


def _add_covers(graphs: Iterator[CSRGraph], communities: Any) -> Iterator[tuple[CSRGraph, Cover]]:
    """An attribute is read from each graph. Any other form is read once, for all their nodes."""
    if communities is None or isinstance(communities, str):
        for graph in graphs:
            yield graph, as_cover(communities, graph)
    elif listed := list(graphs):
        whole, places = unite_nodes(listed)
        cover = as_cover(communities, whole)
        for graph, nodes in zip(listed, places, strict=True):
            yield graph, cover if nodes is None else _restrict_cover(cover, nodes, len(whole))


def _restrict_cover(cover: Cover, nodes: Ids, n: int) -> Cover:
    numbers = np.full(n, -1, np.int32)
    numbers[nodes] = np.arange(len(nodes))
    kept = (members := numbers[cover.members]) >= 0
    return Cover.from_pairs(cover.owners()[kept], members[kept], len(cover), cover.labels)


def unite_nodes(graphs: Sequence[CSRGraph]) -> tuple[CSRGraph, list[Ids | None]]:
    """A graph that has the nodes of all graphs, and the positions in it of each one's nodes."""
    table = graphs[0].node_table
    if all(graph.node_table.labels == table.labels for graph in graphs):
        return graphs[0], [None] * len(graphs)
    table = NodeTable(list(dict.fromkeys(v for graph in graphs for v in graph.node_table.labels)))
    places: list[Any] = [table.indices(graph.node_table.labels) for graph in graphs]
    attrs: dict[Any, list[Any]] = {}
    for graph, nodes in zip(graphs, places, strict=True):
        for name, column in graph.node_attrs.items():
            united = attrs.setdefault(name, [None] * len(table))
            for node, value in zip(nodes.tolist(), column, strict=True):
                united[node] = value if united[node] is None else united[node]
    no_edges = np.zeros(0, np.int32)
    return replace(CSRGraph.from_edges(table, no_edges, no_edges), node_attrs=attrs), places
