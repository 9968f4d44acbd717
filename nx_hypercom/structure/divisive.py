"""Girvan and Newman, "Community structure in social and biological networks"."""

from collections.abc import Iterator

import numpy as np

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.runtime.arrays import Ids, as_ids, offsets_of, pair_keys, take_runs
from nx_hypercom.structure.betweenness import Roads, betweenness, roads
from nx_hypercom.structure.components import component_labels

_NEAR_TIE = 1 - 1e-9
_ONE_THREAD = 200  # nodes, up to which threads do not pay


def edge_numbers(graph: CSRGraph) -> Ids:
    """For each entry its edge's place in `edges_once`. There are no parallel edges."""
    u, v = graph.sources(), graph.indices
    if graph.directed:
        return np.arange(len(u), dtype=np.int32)
    keys = pair_keys(np.minimum(u, v), np.maximum(u, v))
    order = np.argsort(keys[u <= v])
    return as_ids(order[np.searchsorted(keys[u <= v], keys, sorter=order)])


def divisions(graph: CSRGraph) -> Iterator[Ids]:
    """Remove the most central edge again and again; yield the components whenever one splits.

    The graph is undirected, without loops or parallel edges. A tie goes to the first edge, after
    rounding as in networkx. Only the component that lost an edge is scored again.
    """
    n, numbers, (ends, _, _) = len(graph), edge_numbers(graph), graph.edges_once()
    labels, alive = component_labels(graph.indptr, graph.indices), np.ones(len(ends), bool)
    scores, in_turn, place = np.zeros(len(ends)), np.zeros(len(ends), bool), np.empty(n, np.int32)
    scale = 1 / max(n * (n - 1), 1)

    def score(nodes: Ids, exactly: bool = False) -> Roads:
        offsets, entries = take_runs(graph.indptr, nodes)
        kept, place[nodes] = alive[numbers[entries]], np.arange(len(nodes))
        edges, own = np.unique(numbers[entries[kept]], return_inverse=True)
        part = roads(
            offsets_of(kept)[offsets], place[graph.indices[entries[kept]]], as_ids(own), None
        )
        scores[edges] = betweenness(part, np.arange(len(nodes)), in_turn=exactly)[1] * scale
        in_turn[edges] = exactly
        return part

    score(np.arange(n, dtype=np.int32))
    for _ in range(len(ends)):
        tied = np.flatnonzero(scores >= scores.max() * _NEAR_TIE)
        if len(tied) > 1 and not in_turn[tied].all():
            score(as_ids(np.flatnonzero(np.isin(labels, labels[ends[tied[~in_turn[tied]]]]))), True)
        edge = int(np.argmax(scores))
        alive[edge], scores[edge] = False, -1
        nodes = as_ids(np.flatnonzero(labels == labels[ends[edge]]))
        part = score(nodes, len(nodes) <= _ONE_THREAD)
        halves = component_labels(part.indptr.view(np.int64), part.indices.view(np.int32))
        if halves.any():
            labels[nodes[halves > 0]] = labels.max() + 1
            yield labels.copy()
