from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

import nx_hypercom as hc
from nx_hypercom.algorithms.modularity import batches, multilevel, small
from nx_hypercom.algorithms.modularity import level as steps
from nx_hypercom.algorithms.modularity.batches import move_in_batches
from nx_hypercom.algorithms.modularity.coarsening import aggregate
from nx_hypercom.algorithms.modularity.multilevel import first_level
from nx_hypercom.containers.random import stream
from nx_hypercom.graph.weights import weighted
from nx_hypercom.runtime.interrupt import new_stop
from nx_hypercom.runtime.team import ALONE, Team
from nx_hypercom_backends.networkx.partitions import LEIDEN_IS_BACKEND_ONLY
from support import as_igraph, as_scipy, seeds, varied_graphs

community = nx.community
BY_MODULARITY = {} if LEIDEN_IS_BACKEND_ONLY else {"metric": "modularity"}
LEIDEN_KINDS = (nx.Graph, nx.MultiGraph) + (
    () if LEIDEN_IS_BACKEND_ONLY else (nx.DiGraph, nx.MultiDiGraph)
)
resolutions = st.sampled_from([1, 0.3, 2])


def louvain(G, **options):
    return community.louvain_communities(G, backend="hypercom", **options)


def leiden(G, **options):
    return community.leiden_communities(G, backend="hypercom", **BY_MODULARITY, **options)


def groups(G, labels):
    return list(nx.utils.groups(dict(zip(G, labels, strict=True))).values())


def assert_no_merge_gains(G, parts, resolution):
    found = community.modularity(G, parts, resolution=resolution)
    for a, b in combinations(parts, 2):
        merged = [part for part in parts if part not in (a, b)] + [a | b]
        assert community.modularity(G, merged, resolution=resolution) <= found + 0.01


@given(varied_graphs().filter(lambda G: G.size()), resolutions, seeds)
def test_moves_and_aggregation_gain_what_networkx_measures(G, resolution, seed):
    graph = weighted(hc.to_csr(G), "weight")
    level, membership = first_level(graph, resolution), np.arange(len(G))
    expected = community.modularity(G, groups(G, membership), resolution=resolution)
    for _ in range(3):
        labels = np.arange(len(level.masses), dtype=np.uint32)
        order = steps.visiting_order(len(labels), stream(seed))
        expected += move_in_batches(level, labels, order, ALONE, new_stop()) / graph.total
        count = steps.renumber(labels, len(labels))
        level, membership = aggregate(level, labels, count, ALONE, new_stop()), labels[membership]
        measured = community.modularity(G, groups(G, membership), resolution=resolution)
        assert measured == pytest.approx(expected)


@given(varied_graphs(), resolutions, seeds)
def test_louvain_levels_are_nested_and_improve(G, resolution, seed):
    levels = list(
        community.louvain_partitions(G, resolution=resolution, seed=seed, backend="hypercom")
    )
    assert levels[-1] == louvain(G, resolution=resolution, seed=seed)
    assert all(community.is_partition(G, level) for level in levels)
    for fine, coarse in pairwise(levels):
        assert all(any(part <= whole for whole in coarse) for part in fine)
        before, after = (community.modularity(G, p, resolution=resolution) for p in (fine, coarse))
        assert after > before
    if G.size():
        assert_no_merge_gains(G, levels[-1], resolution)


@given(varied_graphs(LEIDEN_KINDS), resolutions, seeds)
def test_leiden_communities_are_connected_and_their_levels_nested(G, resolution, seed):
    options = {"resolution": resolution, "seed": seed}
    levels = list(community.leiden_partitions(G, backend="hypercom", **options, **BY_MODULARITY))
    assert levels[-1] == leiden(G, **options)
    assert levels[0] == leiden(G, max_level=1, **options)
    for fine, coarse in pairwise(levels):
        assert len(coarse) < len(fine) or len(levels) == 2  # a lone level comes twice
        assert all(any(part <= whole for whole in coarse) for part in fine)
    for level in levels:
        assert community.is_partition(G, level)
        assert all(nx.is_connected(nx.Graph(G).subgraph(part)) for part in level)
    if G.size():
        assert_no_merge_gains(G, levels[-1], resolution)


@pytest.mark.skipif(LEIDEN_IS_BACKEND_ONLY, reason="new in networkx 3.7")
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_constant_potts_model_is_as_good_as_networkx(kind):
    G = kind(nx.les_miserables_graph())
    ours, theirs = (
        community.quality.constant_potts_model(
            G, community.leiden_communities(G, resolution=0.3, seed=1, backend=name), resolution=0.3
        )
        for name in ("hypercom", "networkx")
    )
    assert ours >= theirs - 1e-9


def test_known_optima(karate):
    assert community.modularity(karate, leiden(karate, weight=None, seed=1), None) == pytest.approx(
        0.4198, abs=1e-4
    )
    ring = nx.ring_of_cliques(12, 6)
    cliques = [set(range(start, start + 6)) for start in range(0, 72, 6)]
    assert louvain(ring, seed=1) == leiden(ring, seed=1) == cliques


@pytest.mark.parametrize("method", [louvain, leiden])
@pytest.mark.parametrize("weight", [0.1, 1 / 3, 1e-200, 1e200, 0])
def test_ties_and_extreme_weights_end(method, weight):
    for G in (nx.cycle_graph(60), nx.complete_graph(12), nx.grid_2d_graph(6, 6, periodic=True)):
        nx.set_edge_attributes(G, weight, "weight")
        parts = method(G, seed=1)
        assert community.is_partition(G, parts)
        assert (len(parts) == len(G)) == (weight == 0)


@pytest.mark.parametrize("method", [louvain, leiden])
def test_one_seed_gives_one_result_from_every_library(method):
    G = nx.gnm_random_graph(300, 900, seed=1)
    expected = method(G, seed=5)
    assert expected != method(G, seed=6)
    assert (
        method(hc.to_csr(as_igraph(G)), seed=5)
        == method(hc.to_csr(as_scipy(G)), seed=5)
        == expected
    )


@pytest.mark.parametrize("method", [louvain, leiden])
@pytest.mark.parametrize(("weight", "error"), [(float("nan"), ValueError), ("2", TypeError)])
def test_bad_weights_name_their_edge(karate, method, weight, error):
    karate[2][3]["weight"] = weight
    with pytest.raises(error, match=r"edge \(2, 3\) has weight="):
        method(karate)


@given(varied_graphs().filter(lambda G: G.size()), resolutions, seeds)
def test_a_batch_chooses_the_move_that_networkx_finds_best(G, resolution, seed):
    graph, n = weighted(hc.to_csr(G), "weight"), len(G)
    level, labels = (
        first_level(graph, resolution),
        np.random.default_rng(seed).integers(n, size=n, dtype=np.uint32),
    )
    targets, nodes = np.empty(n, np.uint32), np.arange(n, dtype=np.uint32)
    batches._choose(
        level,
        0,
        labels,
        steps.sum_masses(level.masses, labels, n),
        False,
        nodes,
        targets,
        np.empty(n),
    )

    def after_move(node, label):
        moved = np.where(nodes == node, min(label, n), labels)
        return community.modularity(G, groups(G, moved), resolution=resolution)

    for node in range(min(n, 5)):
        near = labels[[node, *graph.indices[graph.indptr[node] : graph.indptr[node + 1]]]]
        best = max(after_move(node, label) for label in [*near, n])
        assert after_move(node, targets[node]) == pytest.approx(best)


@pytest.mark.parametrize("theta", [0, 0.01])
def test_a_large_graph_gives_one_good_result_on_any_number_of_threads(theta, monkeypatch):
    (G,) = hc.synfix_sequence(
        1, n=30_000, n_communities=60, degree=12, z_out=4, output="csr", seed=1
    )
    graph, found = weighted(G, None), []
    for module in (batches, multilevel):
        monkeypatch.setattr(module, "LARGE", 200_000)
    for size in (1, 2, 7):
        with ThreadPoolExecutor(size) as pool:
            team = nullcontext(Team(pool, size))
            monkeypatch.setattr(multilevel, "start_team", lambda _, team=team: team)
            leiden = list(multilevel.leiden_levels(graph, 1.0, 1, theta=theta))[-1]
            found.append(
                (leiden.tolist(), list(multilevel.louvain_levels(graph, 1.0, 1e-7, 1))[-1].tolist())
            )
    assert found[0] == found[1] == found[2]
    truth = multilevel.measure_modularity(graph, np.array(G.node_attrs["community"]))
    assert multilevel.measure_modularity(graph, leiden) > truth - 0.005
    same = np.repeat(leiden, np.diff(G.indptr)) == leiden[G.indices]
    assert connected_components(G.matrix(same).copy() > 0)[0] == leiden.max() + 1


def test_a_large_graph_skips_only_a_round_that_gains_next_to_nothing(monkeypatch):
    def run(G):
        graph = weighted(hc.to_csr(G), None)
        return multilevel.measure_modularity(graph, multilevel.leiden(graph, 1))

    graphs = nx.connected_caveman_graph(300, 8), nx.barabasi_albert_graph(2000, 4, seed=1)
    monkeypatch.setattr(multilevel, "_LEIDEN_ROUNDS", (2, 2))
    monkeypatch.setattr(multilevel, "LARGE", 0)
    found = list(map(run, graphs))
    monkeypatch.setattr(multilevel, "_CONVERGED", -1.0)
    assert found[0] == pytest.approx(run(graphs[0]), abs=1e-3)
    assert found[1] == run(graphs[1])


@pytest.mark.filterwarnings("ignore:.*cached graph")
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_an_update_that_stops_halfway_is_seen(kind):
    G = kind(nx.empty_graph(4))
    G.add_edge(0, 1)
    assert len(list(nx.connected_components(G, backend="hypercom"))) == 3
    with pytest.raises(nx.NetworkXError):
        G.add_edges_from([(1, 2), (1,)])
    assert len(list(nx.connected_components(G, backend="hypercom"))) == 2


@pytest.mark.parametrize(
    "options", [{}, {"max_size": 9}, {"negative": "signed"}, {"directed": True}]
)
@pytest.mark.parametrize("seed", range(4))
def test_the_kernel_for_small_graphs_takes_the_same_steps(options, seed, monkeypatch):
    n = 450 if seed == 0 else 60
    G = nx.gnm_random_graph(n, 2 * n, seed, directed="directed" in options)
    weights = np.random.default_rng(seed).normal(size=G.size())
    weights = weights if "negative" in options else abs(weights)
    nx.set_edge_attributes(G, dict(zip(G.edges, weights.tolist(), strict=True)), "weight")

    def divide():
        found = [hc.leiden_communities(G, weight=True, seed=seed, **options)]
        if not options:
            found += nx.community.louvain_partitions(G, seed=seed, backend="hypercom")
        return found

    in_one_kernel = divide()
    monkeypatch.setattr(multilevel, "is_small", lambda level: False)
    assert in_one_kernel == divide()


def test_of_too_many_levels_the_last_ones_are_kept(monkeypatch):
    graph = weighted(hc.to_csr(nx.grid_2d_graph(20, 20)), None)
    levels = [own.tolist() for own in multilevel.leiden_levels(graph, 1.0, 1)]
    monkeypatch.setattr(small, "_KEPT_LEVELS", 3)
    assert len(levels) > 3
    assert [own.tolist() for own in multilevel.leiden_levels(graph, 1.0, 1)] == [
        levels[0],
        levels[-1],
    ]
