"""networkx's cores, triangles and clustering. Kernels are imported when one is called."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from nx_hypercom_backends.networkx.exact import exact_graph, or_networkx, require


def _by_node(graph: Any, values: Any, nodes: Any = None) -> Any:
    """A dict for all nodes or for those of `nodes` in the graph; one value for one node."""
    table = graph.node_table
    if nodes is None:
        return dict(zip(table.labels, values.tolist(), strict=True))
    if nodes in table:
        return values[table.index(nodes)].item()
    try:
        chosen = dict.fromkeys(nodes)
    except TypeError:
        raise nx.NetworkXError(
            f"{nodes!r} is not a node in the graph or a sequence of nodes"
        ) from None
    return {node: values[table.index(node)].item() for node in chosen if node in table}


def _refuse_multigraph(graph: Any) -> None:
    if graph.multigraph:
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")


@or_networkx
def core_number(G: Any) -> dict[Any, int]:
    from nx_hypercom.graph.csr import CSRGraph
    from nx_hypercom.structure.cores import peel

    graph = exact_graph(G)
    if graph.loop_count:
        raise nx.NetworkXNotImplemented(
            "Input graph has self loops which is not permitted; "
            "Consider using G.remove_edges_from(nx.selfloop_edges(G))."
        )
    if graph.directed:  # an arc in each direction counts twice
        graph = CSRGraph.from_edges(graph.node_table, graph.sources(), graph.indices)
    return _by_node(graph, peel(graph.indptr, graph.indices)[0])


@or_networkx
def triangles(G: Any, nodes: Any = None) -> Any:
    from nx_hypercom.structure.triangles import triangle_sums

    require(G, nodes is None)  # networkx looks at just those
    graph = exact_graph(G)
    if nodes is not None:
        _refuse_multigraph(graph)
    graph = graph.simple if graph.multigraph else graph
    return _by_node(graph, triangle_sums(graph.indptr, graph.indices).astype(int), nodes)


@or_networkx
def clustering(G: Any, nodes: Any = None, weight: Hashable = None) -> Any:
    import numpy as np

    from nx_hypercom.graph.weights import edge_weights
    from nx_hypercom.structure.coefficients import clustering_coefficients

    require(G, nodes is None)  # networkx looks at just those
    graph = exact_graph(G, weight)
    _refuse_multigraph(graph)
    if weight in graph.edge_attrs:
        weights = edge_weights(graph, weight, signed=True)
        # networkx divides by the greatest weight, and its products of three may underflow.
        greatest, least = (
            weights.max(initial=-np.inf),
            abs(weights[weights != 0]).min(initial=np.inf),
        )
        require(G, greatest != 0 and least > abs(weights).max(initial=0) / 1e90)
    found = _by_node(graph, clustering_coefficients(graph, weight), nodes)
    # networkx gives the int 0 where there is no triangle.
    return {u: c or 0 for u, c in found.items()} if isinstance(found, dict) else found or 0


def average_clustering(
    G: Any, nodes: Any = None, weight: Hashable = None, count_zeros: bool = True
) -> float:
    values = [value for value in clustering(G, nodes, weight).values() if count_zeros or value]
    return sum(values) / len(values)


@or_networkx
def transitivity(G: Any) -> float:
    from nx_hypercom.structure.coefficients import closed_and_open_paths

    graph = exact_graph(G)
    _refuse_multigraph(graph)
    closed, possible = closed_and_open_paths(graph)
    return closed / possible if closed else 0
