"""Every way in which users state communities, read into a Cover."""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from nx_hypercom.graph.binary import WEIGHT_ATTRS, warn_if_weights_matter
from nx_hypercom.graph.convert import as_csr
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, as_list
from nx_hypercom.graph.hooks import Clustering, Wanted, plugins
from nx_hypercom.graph.identity import NAME_ATTRS, KnownNodes, find_nodes, has_nodes, match_nodes
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.runtime.arrays import Array, as_ids, offsets_of, owners_of
from nx_hypercom.runtime.errors import brief, warn
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.groups import Groups, communities_of


class FoundInGraph(ABC):
    """Communities that remember their graph, and so can be matched with another copy of it."""

    @abstractmethod
    def cover_in(self, graph: CSRGraph) -> Cover:
        """The communities as indices into `graph`."""


def graph_and_cover(G: Any, communities: Any, *, edge_attrs: Wanted = ()) -> tuple[CSRGraph, Cover]:
    """Convert the first two arguments of a method; `G` may be a clustering with its graph."""
    if isinstance(G, FoundInGraph):
        raise TypeError(
            f"G must be a graph: a {type(G).__name__} does not hold all the edges that this "
            "function needs, so pass the graph first and the model after it"
        )
    clustering = plugins().hook.hypercom_read_clustering(clustering=G)
    if clustering is not None:
        G = clustering.graph
        communities = clustering if communities is None else communities
    graph = as_csr(G, edge_attrs=edge_attrs, node_attrs=cover_attrs(communities))
    return graph, as_cover(communities, graph, G)


def simple_graph_and_cover(G: Any, communities: Any) -> tuple[CSRGraph, Cover]:
    """`graph_and_cover` for a binary model."""
    graph, cover = graph_and_cover(G, communities, edge_attrs=WEIGHT_ATTRS)
    warn_if_weights_matter(graph)
    return graph.simple, cover


def cover_attrs(communities: Any) -> Sequence[str]:
    """The node attributes that `as_cover` may read for `communities`."""
    if communities is None:
        return []
    return [communities] if isinstance(communities, str) else NAME_ATTRS


def as_cover(communities: Any, graph: CSRGraph, G: Any = None) -> Cover:
    """Read `communities`; None stands for the whole graph as one. `G` became `graph`."""
    table = graph.node_table
    if communities is None:
        return Cover(offsets_of([len(table)]), np.arange(len(table), dtype=np.int32))
    if isinstance(communities, str):
        return _from_attribute(communities, graph)
    if isinstance(communities, Cover):
        return communities
    if isinstance(communities, FoundInGraph):
        return communities.cover_in(graph)
    if not isinstance(communities, Clustering):
        communities = plugins().hook.hypercom_read_clustering(clustering=communities) or communities
    if isinstance(communities, Clustering):
        return _from_clustering(communities, graph, G)
    if isinstance(communities, Mapping):
        return _from_mapping(communities, graph)
    if is_frame(communities):
        return from_table_groups(communities_of(frame_table(communities), "auto", None), graph)
    if hasattr(communities, "ngroups"):
        return _from_groupby(communities, graph)
    if hasattr(communities, "communities"):
        return as_cover(communities.communities, graph, G)
    if hasattr(communities, "to_dict"):
        return _from_series(communities, graph)
    if isinstance(communities, bytes) or not isinstance(communities, Iterable):
        raise TypeError(
            "communities must be collections of nodes, a {node: label} dict, a membership list, "
            f"the name of a node attribute or a clustering object, not {brief(communities)}"
        )
    if graph.listed_order is None and (cover := _from_small_integers(communities, len(table))):
        return cover
    items = as_list(communities) if isinstance(communities, np.ndarray) else list(communities)
    if all(map(_is_collection, items)):
        return from_named_groups(items, graph)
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
    if graph.listed_order is None:
        return _from_labels(np.arange(len(table)), items, table)
    if G is graph:
        warn(
            "the membership list is read in the order of the view that this graph was made "
            "from, which differs from its own; a {node: label} dict leaves no doubt"
        )
    return _from_labels(graph.listed_order, items, table)


def _from_small_integers(labels: Any, n: int) -> Cover | None:
    """The usual membership list, read without a step of Python for each node."""
    if isinstance(labels, list) and len(labels) == n and set(map(type, labels)) == {int}:
        labels = np.array(labels)
    if type(labels) is not np.ndarray or labels.shape != (n,) or labels.dtype.kind not in "iu":
        return None
    if not n or labels.min() < 0 or labels.max() > n:
        return None
    used = np.bincount(as_ids(labels)) > 0
    cover = Cover.from_membership((np.cumsum(used) - 1)[labels])
    return replace(cover, labels=np.flatnonzero(used).tolist())


def from_groups(groups: Iterable[Iterable[Any]], table: NodeTable) -> Cover:
    """Read collections of the table's own nodes."""
    return _gathered(groups, table.indices, None, table.are_indices)


def from_named_groups(
    groups: Iterable[Iterable[Any]], graph: CSRGraph, labels: Sequence[Hashable] | None = None
) -> Cover:
    """Read collections that the user lists, of nodes or of their names."""
    bare = graph.node_table.are_indices and graph.node_table.given_names is None
    bare = bare and not any(name in graph.node_attrs for name in NAME_ATTRS)
    return _gathered(groups, lambda nodes: find_nodes(nodes, graph), labels, bare)


def from_table_groups(groups: Groups, graph: CSRGraph) -> Cover:
    """Read the communities of a file or a frame."""
    if not groups.n_in_turn:
        return from_named_groups(groups.lists(), graph, groups.keys)
    if groups.n_in_turn != len(graph):
        raise ValueError(
            f"the communities give a label for each of {groups.n_in_turn:,} nodes in "
            f"turn, but the graph has {len(graph):,}"
        )
    return _gathered(groups.lists(), lambda numbers: as_ids(numbers) - 1, groups.keys)


def _gathered(
    groups: Iterable[Iterable[Any]],
    find: Callable[[list[Any]], Array],
    labels: Sequence[Hashable] | None = None,
    indices: bool = False,
) -> Cover:
    """Where the nodes are bare `indices`, `find` also takes them as an array."""
    groups = list(groups)
    if groups and all(
        type(g) is np.ndarray and g.ndim == 1 and g.dtype.kind == "i" for g in groups
    ):
        arrays: list[Any] = groups
        nodes: Any = np.concatenate(arrays)
        owners = owners_of(offsets_of(list(map(len, arrays))))
        return Cover.from_pairs(
            owners, find(nodes if indices else nodes.tolist()), len(groups), labels
        )
    lists = [group.tolist() if hasattr(group, "tolist") else list(group) for group in groups]
    owners = owners_of(offsets_of(list(map(len, lists))))
    return Cover.from_pairs(owners, find(list(chain.from_iterable(lists))), len(lists), labels)


def _is_several(value: Any) -> bool:
    """Whether a value of a dict or a Series is a collection; a tuple can be one label."""
    return isinstance(value, list | Set | range) or getattr(value, "ndim", 0) == 1


def _is_collection(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _from_clustering(clustering: Clustering, graph: CSRGraph, G: Any) -> Cover:
    if clustering.graph is G or clustering.graph is None:
        return from_groups(clustering.groups, graph.node_table)
    own = as_csr(clustering.graph)
    table = own.node_table
    if clustering.aliases is not None:
        table = replace(table, aliases=clustering.aliases)
    known = KnownNodes(table, lambda: (own.sources(), own.indices))
    return _gathered(
        clustering.groups, lambda nodes: match_nodes(known, table.indices(nodes), graph)
    )


def _from_attribute(name: str, graph: CSRGraph) -> Cover:
    if name not in graph.node_attrs and len(graph):
        raise ValueError(f"communities={name!r} must name a node attribute, but no node has it")
    labels = as_list(graph.node_attrs.get(name, []))
    return _from_labels(np.arange(len(graph)), labels, graph.node_table)


def _from_groupby(grouped: Any, graph: CSRGraph) -> Cover:
    groups = dict(iter(grouped))
    if any(group.ndim != 1 for group in groups.values()):
        raise TypeError(
            "communities must be grouped from the one column of nodes, "
            "as in frame.groupby('community')['node']"
        )
    return _from_mapping(groups, graph, grouped=True)


def _from_series(series: Any, graph: CSRGraph) -> Cover:
    if len(series) and all(_is_several(value) or isinstance(value, tuple) for value in series):
        return _from_mapping(series.to_dict(), graph, grouped=True)
    known = series.dropna()
    return _from_labels(find_nodes(known.index.tolist(), graph), known.tolist(), graph.node_table)


def _from_mapping(mapping: Mapping[Any, Any], graph: CSRGraph, grouped: bool = False) -> Cover:
    """Read {node: label}, {node: [labels]} or {label: [nodes]}; pandas may have `grouped` it."""
    keys, values = list(mapping), list(mapping.values())
    several = bool(values) and all(map(_is_several, values))
    if several or (values and all(isinstance(value, tuple) for value in values)):
        labels = [key.item() if isinstance(key, np.generic) else key for key in keys]
        members = list(dict.fromkeys(chain.from_iterable(values)))
        are_nodes = has_nodes(members, graph)
        if not has_nodes(keys, graph):
            if several or are_nodes:
                return from_named_groups(values, graph, labels)
        elif len(keys) < len(graph) and are_nodes:
            # Of the two readings of a groupby, one has more communities than nodes in them.
            grouped = grouped or all(hasattr(value, "is_unique") for value in values)
            if len(members) == len(graph) or (grouped and len(members) > len(keys)):
                return from_named_groups(values, graph, labels)
            if several and not (grouped and len(members) < len(keys)):
                raise ValueError(
                    "communities could mean {label: nodes} or {node: labels}; pass "
                    "list(communities.values()) for the first, or list every node for the second"
                )
    return _from_labels(find_nodes(keys, graph), values, graph.node_table)


def _from_labels(nodes: Array, labels: list[Any], table: NodeTable) -> Cover:
    """Group `nodes` by label: numbers ascending, other labels as they first appear."""
    if any(map(_is_several, dict(zip(map(type, labels), labels, strict=True)).values())):
        own = _own_communities(table.take(nodes), labels)
        if own is not None:
            return from_groups(own, table)
        lists = [list(label) if _is_several(label) else [label] for label in labels]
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
