"""networkx's label propagation and bisection. Kernels are imported when one is called."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import Any

import networkx as nx

from nx_hypercom_backends.networkx.exact import (
    exact_graph,
    or_networkx,
    require,
    yields_or_networkx,
)
from nx_hypercom_backends.networkx.quality import is_partition
from nx_hypercom_backends.networkx.results import as_sets, as_sets_by_first_node


def _stream(seed: Any) -> Any:
    from nx_hypercom.runtime.random import stream
    from nx_hypercom.runtime.seeds import root_seed

    return stream(root_seed(seed))


def _voters(graph: Any, weight: Hashable, *, once: bool) -> Any:
    """Without weights, a neighbour may count `once` however many edges lead to it."""
    from nx_hypercom.graph.parallels import without_parallels
    from nx_hypercom.graph.weights import edge_weights
    from nx_hypercom.propagation.labels import voters

    if weight is None and once and graph.multigraph:
        graph = without_parallels(graph)[0]
    weights = edge_weights(graph, weight, signed=True) if weight in graph.edge_attrs else None
    return voters(graph.indptr, graph.indices, weights)


@or_networkx
def label_propagation_communities(G: Any) -> Iterable[set[Any]]:
    import numpy as np

    from nx_hypercom.propagation.labels import semi_synchronous_labels

    graph = exact_graph(G)
    degrees = np.diff(graph.indptr)
    if graph.loop_count:
        degrees += np.bincount(
            graph.indices[graph.indices == graph.sources()], minlength=len(graph)
        )
    labels = semi_synchronous_labels(_voters(graph, None, once=True), degrees)
    return dict(enumerate(as_sets_by_first_node(graph, labels))).values()


@yields_or_networkx
def asyn_lpa_communities(G: Any, weight: Hashable = None, seed: Any = None) -> Iterable[set[Any]]:
    from nx_hypercom.propagation.labels import asynchronous_labels

    graph = exact_graph(G, weight)
    labels = asynchronous_labels(
        _voters(graph, weight, once=True), not graph.directed, _stream(seed)
    )
    return as_sets_by_first_node(graph, labels)


@yields_or_networkx
def fast_label_propagation_communities(
    G: Any, *, weight: Hashable = None, seed: Any = None
) -> Iterable[set[Any]]:
    from nx_hypercom.graph.csr import CSRGraph
    from nx_hypercom.propagation.labels import queued_labels

    graph = exact_graph(G, weight)
    if graph.directed:
        u, v, attrs = graph.edges_once()
        graph = CSRGraph.from_edges(graph.node_table, u, v, edge_attrs=attrs)
    labels = queued_labels(_voters(graph, weight, once=False), _stream(seed))
    return as_sets_by_first_node(graph, labels)


@or_networkx
def asyn_fluidc(G: Any, k: int, max_iter: int = 100, seed: Any = None) -> Iterator[set[Any]]:
    import numpy as np

    from nx_hypercom.propagation.labels import fluid_labels
    from nx_hypercom.structure.components import component_labels

    graph = exact_graph(G)
    connected = len(graph) and not component_labels(graph.indptr, graph.indices).any()
    valid = isinstance(k, int) and 0 < k <= len(graph) and connected and max_iter > 0
    require(G, valid and isinstance(max_iter, int))  # networkx names what is wrong
    if not valid:
        raise nx.NetworkXError(
            f"asyn_fluidc needs a connected graph, an integer k from 1 to {len(graph)}, and "
            f"max_iter above 0; got k={k!r}, max_iter={max_iter!r}"
        )
    sweeps = int(min(max_iter, 2**62))
    labels = fluid_labels(_voters(graph, None, once=False), int(k), sweeps, _stream(seed))
    return iter(as_sets(graph, np.where(labels < k, labels.astype(np.int32), -1)))


@or_networkx
def kernighan_lin_bisection(
    G: Any, partition: Any = None, max_iter: int = 10, weight: Hashable = "weight", seed: Any = None
) -> tuple[set[Any], set[Any]]:
    import numpy as np

    from nx_hypercom.graph.parallels import without_parallels
    from nx_hypercom.graph.weights import edge_weights
    from nx_hypercom.propagation.bisection import improve_bisection
    from nx_hypercom.propagation.labels import voters

    graph = exact_graph(G, weight)
    weights, sides = edge_weights(graph, weight, signed=True), np.zeros(len(graph), np.int64)
    # Fractions would round otherwise than in networkx, and so break ties otherwise.
    require(
        G, len(graph) > 1 and not (weights % 1).any() and isinstance(partition, Collection | None)
    )
    if graph.multigraph:
        graph, firsts = without_parallels(graph)
        weights = np.bincount(firsts, weights).astype(float)
    if partition is None:
        order = list(range(len(graph)))
        seed.shuffle(order)  # just as networkx shuffles the nodes
        sides[order[: len(order) // 2]] = 1
    else:
        parts = list(partition)
        valid = len(parts) == 2 and all(isinstance(p, Collection) and len(p) for p in parts)
        require(G, valid and is_partition(G, parts))
        if not (valid and is_partition(G, parts)):
            raise nx.NetworkXError("partition must be two sets that share out the nodes")
        sides[graph.node_table.indices(list(parts[0]))] = 1
    improve_bisection(voters(graph.indptr, graph.indices, weights), sides, max_iter)
    first, second = (set(graph.node_table.take(np.flatnonzero(sides == side))) for side in (0, 1))
    return first, second
