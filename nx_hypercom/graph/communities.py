"""Every way in which users state communities, read into a Cover."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from itertools import chain
from typing import Any

import numpy as np

from nx_hypercom.graph.convert import as_csr
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.hooks import Clustering, Wanted, plugins
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.runtime.arrays import Array, offsets_of, owners_of
from nx_hypercom.runtime.errors import brief

_SEVERAL = (list, set, frozenset, np.ndarray)  # a tuple can be one label


def graph_and_cover(G: Any, communities: Any, *, edge_attrs: Wanted = ()) -> tuple[CSRGraph, Cover]:
    """Convert the first two arguments of a method; `G` may be a clustering with its graph."""
    clustering = plugins().hook.hypercom_read_clustering(clustering=G)
    if clustering is not None:
        G = clustering.graph
        communities = clustering if communities is None else communities
    node_attrs = [communities] if isinstance(communities, str) else []
    graph = as_csr(G, edge_attrs=edge_attrs, node_attrs=node_attrs)
    return graph, as_cover(communities, graph)


def as_cover(communities: Any, graph: CSRGraph) -> Cover:
    """Read `communities`; None stands for the whole graph as one."""
    table = graph.node_table
    if communities is None:
        return Cover(offsets_of([len(table)]), np.arange(len(table), dtype=np.int32))
    if isinstance(communities, str):
        return _from_attribute(communities, graph)
    if not isinstance(communities, Clustering):
        communities = plugins().hook.hypercom_read_clustering(clustering=communities) or communities
    if isinstance(communities, Clustering):
        return _from_clustering(communities, table)
    if isinstance(communities, Mapping):
        return _from_mapping(communities, table)
    if hasattr(communities, "communities"):
        return as_cover(communities.communities, graph)
    if hasattr(communities, "to_dict"):
        return _from_series(communities, table)
    if isinstance(communities, bytes) or not isinstance(communities, Iterable):
        raise TypeError(
            "communities must be collections of nodes, a {node: label} dict, a membership list, "
            f"the name of a node attribute or a clustering object, not {brief(communities)}"
        )
    items = as_list(communities) if isinstance(communities, np.ndarray) else list(communities)
    if all(map(_is_collection, items)):
        return from_groups(items, table)
    if any(map(_is_collection, items)):
        position = [_is_collection(item) for item in items].index(False)
        raise TypeError(
            f"communities[{position}] must be a collection of nodes like the others, "
            f"not {brief(items[position])}"
        )
    if isinstance(communities, Set) or len(items) != len(table):
        raise ValueError(
            f"communities holds {len(items)} single values, but a membership list needs a label "
            f"for each of the {len(table)} nodes, in order; for one community pass [nodes]"
        )
    return _from_labels(np.arange(len(table)), items, table)


def from_groups(
    groups: Iterable[Iterable[Any]], table: NodeTable, labels: Sequence[Hashable] | None = None
) -> Cover:
    """Read collections of nodes."""
    lists = [as_list(group) if isinstance(group, np.ndarray) else list(group) for group in groups]
    nodes = table.indices(list(chain.from_iterable(lists)))
    owners = owners_of(offsets_of(list(map(len, lists))))
    return Cover.from_pairs(owners, nodes, len(lists), labels)


def _is_collection(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _from_clustering(clustering: Clustering, table: NodeTable) -> Cover:
    groups, aliases = clustering.groups, clustering.aliases
    if aliases is not None and not table.are_indices and all(name in table for name in aliases):
        groups = [[aliases[index] for index in group] for group in groups]
    return from_groups(groups, table)


def _from_attribute(name: str, graph: CSRGraph) -> Cover:
    if name not in graph.node_attrs and len(graph):
        raise ValueError(f"communities={name!r} must name a node attribute, but no node has it")
    labels = as_list(graph.node_attrs.get(name, []))
    return _from_labels(np.arange(len(graph)), labels, graph.node_table)


def _from_series(series: Any, table: NodeTable) -> Cover:
    if series.ndim != 1:
        raise TypeError("communities must be one column indexed by node, not a whole data frame")
    if len(series) and all(isinstance(value, _SEVERAL) for value in series):
        return _from_mapping(series.to_dict(), table)
    known = series.dropna()
    return _from_labels(table.indices(known.index.tolist()), known.tolist(), table)


def _from_mapping(mapping: Mapping[Any, Any], table: NodeTable) -> Cover:
    """Read {node: label}, {node: [labels]} or {label: [nodes]}."""
    keys, values = list(mapping), list(mapping.values())
    if values and all(isinstance(value, _SEVERAL) for value in values):
        if not all(key in table for key in keys):
            return from_groups(values, table, keys)
        if len(keys) < len(table) and all(item in table for item in chain.from_iterable(values)):
            raise ValueError(
                "communities could mean {label: nodes} or {node: labels}; pass "
                "list(communities.values()) for the first, or list every node for the second"
            )
    return _from_labels(table.indices(keys), values, table)


def _from_labels(nodes: Array, labels: list[Any], table: NodeTable) -> Cover:
    """Group `nodes` by label: numbers ascending, other labels as they first appear."""
    if any(issubclass(kind, _SEVERAL) for kind in set(map(type, labels))):
        own = _own_communities(table.take(nodes), labels)
        if own is not None:
            return from_groups(own, table)
        lists = [list(label) if isinstance(label, _SEVERAL) else [label] for label in labels]
        nodes = np.repeat(nodes, list(map(len, lists)))
        labels = list(chain.from_iterable(lists))
    try:
        # NaN, which differs from itself, marks a gap in pandas and igraph.
        distinct = [
            label for label in dict.fromkeys(labels) if label is not None and label == label
        ]
    except TypeError as error:
        raise TypeError(f"community labels must be hashable and comparable: {error}") from None
    if all(isinstance(label, numbers.Real) for label in distinct):
        distinct.sort()
    number = {label: position for position, label in enumerate(distinct)}
    owners = np.array([number.get(label, -1) for label in labels], np.int64)
    plain = [label.item() if isinstance(label, np.generic) else label for label in distinct]
    return Cover.from_pairs(owners[owners >= 0], nodes[owners >= 0], len(plain), plain)


def _own_communities(nodes: list[Any], labels: list[Any]) -> list[frozenset[Any]] | None:
    """The communities, if each node carries the set of its own, as in networkx's LFR graphs."""
    pairs = zip(nodes, labels, strict=True)
    if not all(isinstance(label, Set) and node in label for node, label in pairs):
        return None
    distinct = {id(label): label for label in labels}  # usually one object for each community
    groups = list(dict.fromkeys(map(frozenset, distinct.values())))
    return groups if sum(map(len, groups)) == len(nodes) else None
