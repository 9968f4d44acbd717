import inspect

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.overlap import percolation
from nx_hypercom_backends.info import NETWORKX_FUNCTIONS
from nx_hypercom_backends.networkx.interface import backend
from support import graphs, seeds, varied_graphs

community = nx.community
weights = st.sampled_from([None, "weight", "absent"])
SIMPLE = (nx.Graph, nx.DiGraph)


def outcome(function, *args, then=lambda result: result, **kwargs):
    try:
        return then(function(*args, **kwargs))
    except (nx.NetworkXException, ZeroDivisionError, ValueError) as error:
        return type(error)


def assert_same(function, G, *args, exact=False, **kwargs):
    """The same value or exception as networkx, from the graph and from its conversion."""
    expected = outcome(function, G, *args, backend="networkx", **kwargs)
    if not (exact or isinstance(expected, type)):
        expected = pytest.approx(expected, abs=1e-12)
    assert outcome(function, G, *args, backend="hypercom", **kwargs) == expected
    if not exact:
        assert outcome(function, hc.to_csr(G), *args, **kwargs) == expected


def random_partition(G, seed):
    labels = np.random.default_rng(seed).integers(4, size=len(G))
    return [{u for u, label in zip(G, labels, strict=True) if label == c} for c in range(4)]


@pytest.mark.parametrize("name", NETWORKX_FUNCTIONS)
def test_signature(name):
    theirs = getattr(nx, name, None) or getattr(community, name, None)
    if theirs is None:
        pytest.skip("this networkx does not have the function")

    def described(function):
        parameters = inspect.signature(function).parameters.values()
        return [(p.name, p.kind, p.default) for p in parameters if not p.name.startswith("backend")]

    assert described(getattr(backend, name)) == described(theirs)


@given(varied_graphs(), seeds, weights, st.sampled_from([1, 0.3, 2.5]))
def test_quality(G, seed, weight, resolution):
    parts = random_partition(G, seed)
    for candidate in (parts, parts[1:], [*parts, list(G)[:1]], [*parts, ["stranger"]]):
        assert_same(community.is_partition, G, candidate)
        assert_same(community.modularity, G, candidate, weight, resolution)
        assert_same(community.partition_quality, G, candidate)


@pytest.mark.skipif(not hasattr(community, "is_cover"), reason="new in networkx 3.7")
@given(varied_graphs(), seeds, weights)
def test_quality_of_covers(G, seed, weight):
    for cover in (random_partition(G, seed) + random_partition(G, seed + 1)[:3], [list(G)[1:]]):
        assert_same(community.is_cover, G, cover)
        assert_same(community.overlapping_modularity, G, cover, weight=weight, resolution=1.5)


@given(varied_graphs(), weights)
def test_triangles_and_clustering(G, weight):
    for nodes in (None, [*list(G)[::2], "stranger"], *list(G)[:1]):
        assert_same(nx.triangles, G, nodes)
        assert_same(nx.clustering, G, nodes, weight)
    assert_same(nx.average_clustering, G, weight=weight)
    assert_same(nx.average_clustering, G, count_zeros=False)
    assert_same(nx.transitivity, G)


@given(varied_graphs(SIMPLE, loops=False) | varied_graphs())
def test_core_number(G):
    assert_same(nx.core_number, G)


@settings(max_examples=200)
@given(
    varied_graphs(),
    weights,
    st.sampled_from([1, 0.4, 3]),
    st.integers(0, 5),
    st.none() | st.integers(1, 6),
)
def test_greedy_merges_are_the_same_ties_and_order_included(G, weight, resolution, cutoff, best_n):
    greedy = community.greedy_modularity_communities
    assert_same(greedy, G, weight, resolution, exact=True)
    assert_same(greedy, G, weight, resolution, cutoff, best_n, exact=True)


def in_order(communities):
    return sorted(map(sorted, communities))


@given(graphs(max_nodes=30) | varied_graphs(), st.integers(1, 6))
def test_k_clique_communities(G, k):
    assert_same(community.k_clique_communities, G, k, then=in_order, exact=True)
    cliques = list(nx.find_cliques(nx.Graph(G)))[::2]
    assert_same(community.k_clique_communities, G, k, cliques, then=in_order, exact=True)


def test_cliques_wider_than_a_machine_word():
    G = nx.compose(nx.complete_graph(150), nx.complete_graph(range(80, 220)))
    G.remove_edges_from([(0, 1), (70, 149), (218, 219)])
    for k in (70, 72, 140):
        assert_same(community.k_clique_communities, G, k, then=in_order, exact=True)


def test_too_many_cliques_meet_a_limit(monkeypatch):
    monkeypatch.setattr(percolation, "MAX_CLIQUE_ENTRIES", 10_000)
    with pytest.raises(MemoryError, match="limit of 10,000"):
        list(community.k_clique_communities(nx.turan_graph(90, 30), 4, backend="hypercom"))


def test_negative_weights_where_networkx_takes_them(karate):
    karate[0][1]["weight"] = -3
    assert_same(nx.clustering, karate, weight="weight")
    assert_same(community.modularity, karate, random_partition(karate, 1))


def test_real_graph(data):
    G = hc.read_graph(data / "ca-grqc" / "ca-GrQc.txt.gz")
    assert_same(community.k_clique_communities, G, 4, then=in_order, exact=True)
    assert_same(
        community.greedy_modularity_communities, G.subgraph(list(G)[:2500]).copy(), exact=True
    )
    assert_same(nx.clustering, G)
