"""Communities matched with the nodes of a graph."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import offsets_of
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, take_column
from nx_hypercom.inputs.forms import (
    HoldsCommunities,
    StatedCommunities,
    as_clustering,
    parse_communities,
)
from nx_hypercom.inputs.identity import NAME_ATTRS, find_nodes, match_nodes
from nx_hypercom.utils.errors import warn


class GraphAndCover(NamedTuple):
    graph: CSRGraph
    cover: Cover  # the whole graph as one community, if none were given
    has_communities: bool


def read_input(G: Any, communities: Any, convert: Callable[..., CSRGraph]) -> GraphAndCover:
    """Convert the first two arguments of a method; `G` may be a clustering with its graph."""
    if isinstance(G, HoldsCommunities):
        raise TypeError(
            f"G must be a graph: a {type(G).__name__} does not hold all the edges that this "
            "function needs, so pass the graph first and the model after it"
        )
    if (clustering := as_clustering(G)) is not None:
        G, communities = clustering.graph, clustering if communities is None else communities
    graph = convert(G, node_attrs=cover_attrs(communities))
    return GraphAndCover(graph, as_cover(communities, graph, G), communities is not None)


def cover_attrs(communities: Any) -> Sequence[str]:
    """The node attributes that `as_cover` may read for `communities`."""
    if communities is None:
        return []
    return [communities] if isinstance(communities, str) else NAME_ATTRS


def as_cover(communities: Any, graph: CSRGraph, G: Any = None) -> Cover:
    """Read `communities`; None stands for the whole graph as one. `G` became `graph`."""
    if communities is None:
        return Cover(offsets_of([len(graph)]), np.arange(len(graph), dtype=np.int32))
    if isinstance(communities, Cover):
        return communities
    if not isinstance(communities, StatedCommunities):
        communities = parse_communities(communities, graph, graph if G is None else G)
    owners, nodes, size, labels, origin, n_in_turn, _ = communities
    if owners.min(initial=0) < 0:
        owners, nodes = owners[owners >= 0], take_column(nodes, np.flatnonzero(owners >= 0))
    if origin is not None:
        nodes = match_nodes(origin, nodes, graph)
    elif n_in_turn is None:
        nodes = find_nodes(nodes, graph)
    elif n_in_turn != len(graph):
        raise ValueError(
            f"communities holds {n_in_turn:,} labels, but a membership list needs a label for "
            f"each of the {len(graph):,} nodes, in turn; for one community pass [nodes]"
        )
    elif graph.listed_order is not None:
        nodes = graph.listed_order[nodes]
        if G is graph:
            warn(
                "the membership list is read in the order of the view that this graph was made "
                "from, which differs from its own; a {node: label} dict leaves no doubt"
            )
    return Cover.from_pairs(owners, nodes, size, labels)
