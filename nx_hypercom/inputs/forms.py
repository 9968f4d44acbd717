"""The one reader of communities: every form that users state them in becomes the same one."""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, as_ids, flatten_runs, owners_of
from nx_hypercom.graph.csr import CSRGraph, take_column
from nx_hypercom.graph.hooks import Clustering, plugins
from nx_hypercom.inputs.graphs import as_csr
from nx_hypercom.inputs.identity import NAME_ATTRS, KnownNodes, has_nodes, nodes_of
from nx_hypercom.inputs.records import index_values
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.groups import Groups, communities_of, names_community
from nx_hypercom.utils.errors import brief, warn

_NONE, _SOME, _ALL, _EXACTLY = range(4)
_SHARE_COLUMNS = ("share", "probability")  # in the frames of this package's soft memberships


class StatedCommunities(NamedTuple):
    """``nodes[i]`` is in the community ``owners[i]``, or in none if that is -1.

    The nodes are indices into `origin`, if that is known. With `n_in_turn` they are positions in
    any graph of so many nodes. Otherwise they are what the user listed.
    """

    owners: Array
    nodes: Any
    size: int  # the number of communities
    labels: Sequence[Hashable] | None = None
    origin: KnownNodes | None = None
    n_in_turn: int | None = None
    in_core: Array | None = None  # along `nodes`, if the communities have cores


class HoldsCommunities(ABC):
    """A result that knows more about its communities than their nodes."""

    @abstractmethod
    def state_communities(self) -> StatedCommunities: ...


class Unassigned(set[Any]):
    """The nodes in no community, where a result lists them beside its communities."""


def parse_communities(given: Any, graph: CSRGraph | None, G: Any = None) -> StatedCommunities:
    """`graph` shows which way round a dict is. With `G`, its source, it is the nodes' own graph."""
    own = None if G is None else graph
    if isinstance(given, HoldsCommunities):
        return given.state_communities()
    if isinstance(given, str):
        return _from_attribute(given, own)
    if (clustering := as_clustering(given)) is not None:
        return _from_clustering(clustering, own, G)
    if isinstance(given, Mapping):
        return _from_mapping(given, list(given), list(given.values()), graph)
    if is_frame(given):
        return _from_frame(given)
    if hasattr(given, "ngroups"):
        if any(group.ndim != 1 for _, group in given):
            raise TypeError(
                "communities must be grouped from the one column of nodes, "
                "as in frame.groupby('community')['node']"
            )
        return _from_lists([group for _, group in given], [label for label, _ in given])
    if hasattr(given, "to_dict"):
        return _from_mapping(given, given.index.tolist(), given.tolist(), graph)
    for attribute in ("communities", "subgraphs", "clusters"):  # cdlib, nested, tensor
        if hasattr(given, attribute):
            return parse_communities(getattr(given, attribute), graph, G)
    for attribute in ("memberships", "covers", "levels"):  # over time, a scan, a hierarchy
        if hasattr(given, attribute):
            raise TypeError(
                f"a {type(given).__name__} holds several sets of communities; "
                f"pass one of them, such as result.{attribute}[-1]"
            )
    if isinstance(given, bytes) or not isinstance(given, Iterable) or hasattr(given, "is_directed"):
        raise TypeError(
            "communities must be collections of nodes, a {node: label} dict, a membership list, "
            f"the name of a node attribute or a clustering object, not {brief(given)}"
        )
    return _from_items(given, graph)


def as_clustering(given: Any) -> Clustering | None:
    """A graph library's clustering, unpacked by its adapter."""
    if isinstance(given, Clustering):
        return given
    return plugins().hook.hypercom_read_clustering(clustering=given)


def may_be_read_two_ways(given: Any) -> bool:
    """Whether this is a dict or a Series of collections: {node: labels} or {label: nodes}."""
    if not (isinstance(given, Mapping) or (hasattr(given, "to_dict") and not is_frame(given))):
        return False
    values = list(given.values() if isinstance(given, Mapping) else given)
    return all(_is_several(v) or isinstance(v, tuple) for v in _one_of_each_type(values))


def from_table_groups(groups: Groups) -> StatedCommunities:
    """The communities of a file or a frame."""
    stated = _from_lists(groups.lists(), groups.keys)
    if not groups.n_in_turn:
        return stated
    return stated._replace(nodes=as_ids(stated.nodes) - 1, n_in_turn=groups.n_in_turn)


def _from_frame(frame: Any) -> StatedCommunities:
    table = frame_table(frame)
    if table.header and table.header[-3:] in (["node", "community", c] for c in _SHARE_COLUMNS):
        shares: dict[Any, dict[Any, float]] = {}
        for node, label, share in zip(*(c.tolist() for c in table.columns[-3:]), strict=True):
            shares.setdefault(node, {})[label] = share
        return _from_labels(list(shares), list(shares.values()))
    header = table.header or []
    if "size" in header and {"rows", "columns"} <= set(header):  # of bipartite modules
        sides = (frame[name] for name in ("rows", "columns"))
        return _from_lists([*rows, *columns] for rows, columns in zip(*sides, strict=True))
    if "size" in header and {"core", "row_core", "core_size"} & set(header):
        raise ValueError(
            "communities is a summary with a row for each community, which lacks the members; "
            "pass the model itself, or model.to_node_frame()"
        )
    if len(table.body) > 1 and all(table.columns[at].is_numeric for at in table.body):
        _refuse_indicators(
            np.array([sorted(table.columns[at].distinct)[-1:] or [0] for at in table.body]),
            len(table),
        )
    return from_table_groups(communities_of(table, "auto", None))


def _refuse_indicators(values: Array, height: int) -> None:
    if (
        height > 2
        and values.size
        and values.dtype.kind in "biuf"
        and 0 <= values.min() <= values.max() <= 1
    ):
        raise ValueError(
            "communities holds only numbers from 0 to 1, like a matrix of nodes by communities; "
            "pass each node's community, as in matrix.argmax(axis=1), or each community's nodes"
        )


def _from_attribute(name: str, graph: CSRGraph | None) -> StatedCommunities:
    if graph is None:
        raise TypeError(
            f"there is no graph in which to look up the attribute {brief(name)}; "
            f"pass its values, as in dict(G.nodes(data={brief(name)}))"
        )
    if name not in graph.node_attrs and len(graph):
        raise ValueError(f"communities={name!r} must name a node attribute, but no node has it")
    labels = graph.node_attrs.get(name, [])
    if own := _carry_own_community(graph, labels):
        return _from_clustering(Clustering(None, list(map(list, own))), graph, None)
    return _from_labels(np.arange(len(graph)), labels)._replace(origin=nodes_of(graph))


def _from_clustering(clustering: Clustering, graph: CSRGraph | None, G: Any) -> StatedCommunities:
    stated = _from_lists(clustering.groups)
    if clustering.graph is not None and clustering.graph is not G:
        graph = as_csr(clustering.graph, node_attrs=NAME_ATTRS)
        if clustering.aliases is not None:
            graph = replace(graph, node_table=replace(graph.node_table, aliases=clustering.aliases))
    if graph is None:
        return stated
    return stated._replace(nodes=graph.node_table.indices(stated.nodes), origin=nodes_of(graph))


def _from_items(given: Any, graph: CSRGraph | None) -> StatedCommunities:
    """Read collections of nodes, or a label for each node in turn."""
    if isinstance(given, np.ndarray) and given.ndim == 2:
        if given.shape[1] == 1 and len(np.unique(given)) < len(given):  # a column of labels
            return _from_items(given[:, 0], graph)
        _refuse_indicators(given, len(given))
    items = given if isinstance(given, np.ndarray) and given.ndim == 1 else list(given)
    several = [_is_collection(item) for item in _one_of_each_type(items)]
    if all(several):
        if graph is not None and len(items) == len(graph) > 3 and _may_be_labelled_nodes(items):
            warn(
                "each pair is read as a community of two; for (node, label) pairs pass dict(pairs)"
            )
        return _from_lists(items)
    if any(several):
        position = list(map(_is_collection, items)).index(False)
        raise TypeError(
            f"communities[{position}] must be a collection of nodes like the others, "
            f"not {brief(items[position])}"
        )
    if isinstance(given, Set) or hasattr(given, "nodes"):
        raise ValueError("a set of nodes is no membership list; for one community pass [nodes]")
    return _from_labels(np.arange(len(items)), items)._replace(n_in_turn=len(items))


def _may_be_labelled_nodes(items: Any) -> bool:
    if not all(isinstance(item, tuple | list | np.ndarray) and len(item) == 2 for item in items):
        return False
    nodes, labels = ({repr(item[at]) for item in items} for at in (0, 1))
    return len(nodes) == len(items) >= 2 * len(labels)


def _from_mapping(
    given: Any, keys: list[Any], values: list[Any], graph: CSRGraph | None
) -> StatedCommunities:
    """Read {node: label}, or whichever of {node: labels} and {label: nodes} fits `graph` better."""
    if own := _carry_own_community(keys, values):
        return _from_lists(own)
    if not may_be_read_two_ways(given):
        return _from_labels(keys, values)
    tuples = all(isinstance(value, tuple) for value in values)  # each can be one label
    grouped = hasattr(given, "to_dict") or all(hasattr(value, "is_unique") for value in values)
    members = list(dict.fromkeys(chain.from_iterable(values)))
    as_keys, as_members = _match(keys, graph), _match(members, graph)
    if as_keys == as_members == _ALL and grouped:
        # Of the two readings of a groupby, one has more communities than nodes in them.
        as_keys += len(keys) > len(members)
        as_members += len(members) > len(keys)
    elif (as_keys, as_members) == (_ALL, _SOME) and not tuples:
        warn("the dict is read as {node: labels}, since some of its values are not in the graph")
    if as_members > as_keys or (as_keys == _NONE and graph is not None and not tuples):
        return _from_lists(values, keys)
    if as_keys > as_members or as_keys == _EXACTLY or tuples:
        return _from_labels(keys, values)
    raise ValueError(
        "communities could mean {label: nodes} or {node: labels}; pass "
        "list(communities.values()) or a {node: label} dict for the first, or list every node "
        "for the second"
    )


def _match(nodes: list[Any], graph: CSRGraph | None) -> int:
    """How far these are the nodes of `graph`."""
    if graph is not None and has_nodes(nodes, graph):
        return _EXACTLY if len(nodes) == len(graph) else _ALL
    return _SOME if graph is not None and (graph.node_table.look_up(nodes) >= 0).any() else _NONE


def _from_lists(groups: Any, labels: Sequence[Hashable] | None = None) -> StatedCommunities:
    groups = list(groups)
    kept = np.array([not isinstance(group, Unassigned) for group in groups], bool)
    if labels is not None:
        kept &= np.array(list(map(names_community, labels)), bool)
        labels = [_plain(label) for label in compress(labels, kept)]
    offsets, nodes = flatten_runs(groups)
    owners = np.where(kept, np.cumsum(kept) - 1, -1)[owners_of(offsets)]
    return StatedCommunities(owners, nodes, int(kept.sum()), labels)


def _from_labels(nodes: Any, labels: Any) -> StatedCommunities:
    """Group `nodes` by label: numbers ascending, other labels as they first appear."""
    samples = _one_of_each_type(labels)
    if any(isinstance(label, Mapping) for label in samples):  # soft memberships
        labels = [max(x, key=x.get, default=None) if hasattr(x, "get") else x for x in labels]
    elif any(map(_is_several, samples)):
        offsets, labels = flatten_runs(
            (list(x) or [None]) if _is_several(x) else [x] for x in labels
        )
        nodes = take_column(nodes, owners_of(offsets))
    distinct, (codes,) = index_values("community label", labels)
    kept = [at for at, label in enumerate(distinct) if names_community(label)]
    if all(isinstance(distinct[at], numbers.Real) for at in kept):
        kept.sort(key=distinct.__getitem__)
        if len(kept) == 1 and set(distinct) == {-1, 1}:
            warn("the label -1 means 'in no community'; for two sides of a cut, use 0 and 1")
    number = np.full(len(distinct), -1, np.int32)
    number[kept] = np.arange(len(kept))
    return StatedCommunities(number[codes], nodes, len(kept), [_plain(distinct[at]) for at in kept])


def _carry_own_community(nodes: Any, labels: Any) -> list[frozenset[Any]] | None:
    """The communities, if each node carries the set of its own, as in networkx's LFR graphs."""
    if not all(isinstance(own, Set) and u in own for u, own in zip(nodes, labels, strict=True)):
        return None
    distinct = {id(label): label for label in labels}  # usually one object for each community
    groups = list(dict.fromkeys(map(frozenset, distinct.values())))
    return groups if sum(map(len, groups)) == len(nodes) else None


def _one_of_each_type(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray) and values.dtype != object:
        return values[:1].tolist()
    return [next(v for v in values if type(v) is kind) for kind in set(map(type, values))]


def _plain(label: Any) -> Any:
    return label.item() if isinstance(label, np.generic) else label


def _is_several(value: Any) -> bool:
    """Whether a value of a dict or a Series is a collection; a tuple can be one label."""
    return isinstance(value, Collection) and not isinstance(value, str | bytes | tuple | Mapping)


def _is_collection(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)
