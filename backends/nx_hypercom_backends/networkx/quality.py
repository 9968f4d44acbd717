"""networkx's measures of communities. Kernels are imported when one is called."""

from collections.abc import Hashable
from itertools import chain
from typing import Any

import networkx as nx

from nx_hypercom_backends.networkx.live import LiveGraph, converted, original

_EDGELESS_IS_ZERO = hasattr(nx.community, "is_cover")  # both came with networkx 3.7


def _nodes(G: Any) -> Any:
    return G.source if isinstance(G, LiveGraph) else converted(G)


def _covered(nodes: Any, communities: list[Any]) -> int:
    return sum(map(nodes.__contains__, set(chain.from_iterable(communities))))


def is_partition(G: Any, communities: Any) -> bool:
    nodes, communities = _nodes(G), list(communities)
    return len(nodes) == sum(map(len, communities)) == _covered(nodes, communities)


def is_cover(G: Any, communities: Any) -> bool:
    nodes = _nodes(G)
    return len(nodes) == _covered(nodes, list(communities))


def _as_partition(graph: Any, communities: list[Any]) -> Any:
    """The communities as a Cover, or None if they are no partition."""
    import numpy as np

    from nx_hypercom.graph.communities import from_groups

    if sum(map(len, communities)) != len(graph):
        return None
    try:
        cover = from_groups(communities, graph.node_table)
    except ValueError:
        return None
    return cover if np.count_nonzero(np.bincount(cover.members)) == len(graph) else None


def _modularity(graph: Any, cover: Any, weight: Hashable, resolution: float) -> float:
    from nx_hypercom.graph.weights import edge_weights
    from nx_hypercom.modularity import quality

    weights = edge_weights(graph, weight, signed=True)
    try:
        return float(quality.modularity(graph, weights, cover, resolution))
    except ZeroDivisionError:
        if _EDGELESS_IS_ZERO:
            return 0.0
        raise


def modularity(
    G: Any, communities: Any, weight: Hashable = "weight", resolution: float = 1
) -> float:
    graph, communities = converted(G, weight), list(communities)
    cover = _as_partition(graph, communities)
    if cover is None:
        raise nx.community.quality.NotAPartition(original(G), communities)
    return _modularity(graph, cover, weight, resolution)


def overlapping_modularity(
    G: Any, communities: Any, *, weight: Hashable = "weight", resolution: float = 1
) -> float:
    from nx_hypercom.graph.communities import from_groups

    graph, communities = converted(G, weight), list(communities)
    if not is_cover(graph, communities):
        raise nx.NetworkXError("`communities` is not a valid cover of the nodes of G")
    strangers = not all(node in graph for community in communities for node in community)
    cover = None if strangers else from_groups(communities, graph.node_table)
    if cover is None or len(cover.members) != sum(map(len, communities)):
        raise NotImplementedError("a community repeats a node, or holds one that G lacks")
    return _modularity(graph, cover, weight, resolution)


def partition_quality(G: Any, partition: Any) -> tuple[float, float]:
    from nx_hypercom.modularity.quality import once_per_edge, shared_communities

    graph = converted(G)
    cover = _as_partition(graph, list(partition))
    if cover is None:
        raise nx.NetworkXError("`partition` is not a valid partition of the nodes of G")
    n, edges, sides = len(graph), graph.number_of_edges(), 1 if graph.directed else 2
    inside = round(once_per_edge(graph, shared_communities(graph, cover).astype(float)))
    if graph.multigraph:
        return inside / edges, -1.0
    pairs_between = (n * n - int(cover.sizes @ cover.sizes)) // sides
    return inside / edges, (inside + pairs_between - (edges - inside)) / (n * (n - 1) // sides)
