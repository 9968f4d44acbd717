"""Shortest paths on graphs of more than one word of sources; test_differential has the odd ones."""

import math
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import nx_hypercom as hc
from nx_hypercom.algorithms.paths import eccentricity
from nx_hypercom_backends.networkx import exact
from nx_hypercom_backends.networkx.interface import backend
from support import seeds

EXTREMES = nx.diameter, nx.radius, nx.center, nx.periphery


def draw(seed, directed, lengths):
    """Strongly connected, with a few long tails."""
    rng = np.random.default_rng(seed)
    G = nx.barabasi_albert_graph(150, 1, seed=seed).to_directed()
    G.add_edges_from(rng.integers(150, size=(25, 2)).tolist())
    G = G if directed else G.to_undirected()
    for *_, data in G.edges(data=True) if lengths else ():
        data["weight"] = lengths[rng.integers(len(lengths))]
    return G


@pytest.fixture(autouse=True)
def only_kernels(monkeypatch):
    monkeypatch.setattr(exact.Inexact, "__init__", lambda self: pytest.fail("left to networkx"))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("lengths", [(), (0, 1, 2, 5), (0.1, 0.2, 0.3, 0.7)])
@settings(max_examples=3)
@given(seeds)
def test_a_converted_graph_gets_networkx_s_answers(directed, lengths, seed):
    graph = hc.to_csr(G := draw(seed, directed, lengths))
    expected = nx.eccentricity(G, weight="weight")
    assert nx.eccentricity(graph, weight="weight") == expected
    with pytest.MonkeyPatch.context() as patch:
        for share in (0, 1, 1000):  # no bounds, some, and nothing else
            patch.setattr(eccentricity, "_SHARE_FOR_BOUNDS", share)
            for call in EXTREMES:
                assert call(graph, weight="weight") == call(G, expected)
    G.remove_node(0)
    graph = hc.to_csr(G)
    for call in (nx.closeness_centrality, nx.harmonic_centrality):
        assert call(graph, distance="weight") == pytest.approx(call(G, distance="weight"))
    for chosen in (
        {"nbunch": [3, 7, -1]},
        {"sources": range(70)},
        {"nbunch": 5, "sources": range(99)},
    ):
        ours, theirs = (nx.harmonic_centrality(g, distance="weight", **chosen) for g in (graph, G))
        assert ours == pytest.approx(theirs)
    ours, theirs = (dict(nx.all_pairs_dijkstra_path_length(g, 4)) for g in (graph, G))
    assert [list(own.items()) for own in ours.values()] == [
        list(own.items()) for own in theirs.values()
    ]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("call", EXTREMES)
def test_bounds_spare_most_searches(call, directed, monkeypatch):
    sources, single, together = [], eccentricity.find_distances, eccentricity.sum_paths
    monkeypatch.setattr(
        eccentricity, "find_distances", lambda g, s: sources.append(s) or single(g, s)
    )
    monkeypatch.setattr(eccentricity, "sum_paths", lambda g, s: sources.extend(s) or together(g, s))
    G = nx.barabasi_albert_graph(3000, 1, seed=1)
    call(G.to_directed() if directed else G, backend="hypercom")
    assert 2 < len(sources) < 300


@pytest.mark.parametrize("G", [nx.path_graph(3, nx.DiGraph), nx.Graph([(0, 1), (2, 3)])])
@pytest.mark.parametrize(
    ("call", "options"),
    [
        (nx.eccentricity, {}),
        (nx.eccentricity, {"v": 1}),
        (nx.center, {}),
        (nx.diameter, {"usebounds": True}),
        (nx.average_shortest_path_length, {}),
    ],
)
def test_a_disconnected_graph_gets_networkx_s_error(G, call, options):
    with pytest.raises(nx.NetworkXError) as theirs:
        call(G, **options)
    with pytest.raises(nx.NetworkXError) as ours:
        call(G, **options, backend="hypercom")
    assert str(ours.value) == str(theirs.value)


def test_a_long_cycle():
    n, graph = 1001, hc.to_csr(nx.cycle_graph(1001))
    assert (nx.diameter(graph), nx.radius(graph), len(nx.center(graph))) == (500, 500, n)
    assert nx.average_shortest_path_length(graph) == (n + 1) / 4
    assert nx.global_efficiency(graph) == pytest.approx(
        math.fsum(1 / d for d in range(1, 501)) / 500
    )


def test_all_pairs_come_one_source_at_a_time():
    graph = hc.to_csr(nx.star_graph(20_000))
    next(nx.all_pairs_shortest_path_length(graph))  # loads the kernel
    tracemalloc.start()
    try:
        pairs = nx.all_pairs_shortest_path_length(graph)
        assert [sum(next(pairs)[1].values()) for _ in range(2)] == [20_000, 39_999]
        assert tracemalloc.get_traced_memory()[1] < 8 * 20_000**2 / 4
    finally:
        tracemalloc.stop()


def test_the_priority_counts_the_searches():
    G = nx.path_graph(6000)
    assert backend.should_run("closeness_centrality", (G,), {}) is True
    assert "few searches" in backend.should_run("closeness_centrality", (G, 3), {})
    assert "few searches" in backend.should_run("harmonic_centrality", (G,), {"sources": [1, 2]})
    assert "fewer than" in backend.should_run("diameter", (G,), {"usebounds": True})
    assert "given" in backend.should_run("diameter", (G, {0: 1}), {})
    assert "distance" in backend.can_run("closeness_centrality", (G, None, len), {})
