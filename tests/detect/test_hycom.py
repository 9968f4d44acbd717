from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nx_hypercom as hc
from nx_hypercom.detect.hycom import candidate as steps
from nx_hypercom.runtime.interrupt import new_stop
from support import graphs, seeds


def hycom(G, **options):
    return [set(c) for c in hc.detect_hyperbolic_communities(G, method="hycom", seed=1, **options)]


def assert_counts_equal_a_recount(G, c):
    members = c.order[1 : c.counts[steps.SIZE] + 1].tolist()
    inside = G.subgraph(members)
    degrees = [inside.degree(u) for u in members]
    assert degrees == sorted(degrees, reverse=True) == c.degree[members].tolist()
    cells = list(combinations(range(1, len(members) + 1), 2))
    products = sorted(i * j for i, j in cells)
    theta = products[inside.size() - 1] if inside.size() else 1
    areas = [[(i, j) for i, j in cells if i * j <= theta]]
    areas += [[(i, j) for i, j in cells if i <= rows] for rows in range(1, len(members))]
    gains = [sum(2 * G.has_edge(members[i - 1], members[j - 1]) - 1 for i, j in a) for a in areas]
    edges, pairs, _ = steps.best_area(c)
    assert max(2 * edges - pairs, 0) == max(*gains, 0)


@given(graphs(min_nodes=4, max_nodes=30), seeds)
def test_updated_counts_equal_a_recount_and_every_step_saves(G, seed):
    graph, rng = hc.to_csr(G).simple, np.random.default_rng(seed)
    c = steps.new_candidate(graph.indptr, graph.indices)
    steps.grow(c, rng.permutation(len(G)).astype(np.int32), len(G) // 2, new_stop())
    for _ in range(2):
        before = steps.gain_in_bits(c)
        left = steps.prune(c, np.flatnonzero(c.rank).astype(np.int32), new_stop())
        assert_counts_equal_a_recount(G, c)
        entered = steps.grow(
            c, np.flatnonzero(c.rank[: len(G)] == 0).astype(np.int32), 0, new_stop()
        )
        assert_counts_equal_a_recount(G, c)
        assert steps.gain_in_bits(c) > before if left + entered else steps.gain_in_bits(c) == before


@pytest.mark.parametrize("seed", range(3))
def test_cliques_bipartite_cores_and_hyperbolas_in_noise(seed):
    G = nx.fast_gnp_random_graph(2000, 0.001, seed=seed)
    G.add_edges_from(combinations(range(30), 2))
    G.add_edges_from((u, v) for u in range(100, 120) for v in range(200, 340))
    G.add_edges_from((999 + i, 999 + j) for i, j in combinations(range(1, 201), 2) if i * j <= 900)
    found = hycom(G)
    assert len(found) == 3
    for planted in (set(range(30)), {*range(100, 120), *range(200, 340)}, set(range(1000, 1200))):
        assert max(len(planted & c) / len(planted | c) for c in found) > 0.95


def test_communities_may_overlap():
    G = nx.empty_graph(200)
    G.add_edges_from([*combinations(range(30), 2), *combinations(range(26, 46), 2)])
    assert hycom(G) == [set(range(30)), set(range(26, 46))]
    assert hycom(G, max_communities=1) == [set(range(30))]


def test_a_ring_of_cliques():
    assert (
        sorted(map(sorted, hycom(nx.ring_of_cliques(30, 6))))
        == np.arange(180).reshape(-1, 6).tolist()
    )
