"""The options of leiden_communities, against networkx's modularity and leidenalg."""

import warnings
from itertools import combinations

import igraph as ig
import leidenalg
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.algorithms.modularity import batches, multilevel
from nx_hypercom.algorithms.modularity.level import sum_masses
from nx_hypercom.inputs.kinds import check_options
from nx_hypercom.leiden.constraints import inherit_ids
from nx_hypercom.leiden.layers import join_layers
from nx_hypercom.leiden.reading import read_problem
from nx_hypercom.models.network import KindOptions
from tests.support import graphs, labels_of, seeds, varied_graphs

leiden = hc.leiden_communities
modularity = nx.community.modularity


def as_set(parts):
    return set(map(frozenset, parts))


def measure(G, parts, metric="modularity", transform=None, factors=None, resolution=1.0, **options):
    """The quality that the search maximises, in units of weight."""
    checked = check_options(KindOptions(**options), True)
    graph, layers, _ = read_problem(G, None, checked, transform, factors)
    level = join_layers(layers, len(graph), resolution, metric)
    labels = np.array(labels_of(list(graph), parts), np.uint32)
    same = np.repeat(labels, np.diff(level.indptr)) == labels[level.indices]
    totals = sum_masses(level.masses, labels, len(labels))
    return level.weights[same].sum() / 2 - (totals["a"] * totals["b"]).sum()


def draw_parts(nodes, rng):
    labels = rng.integers(3, size=len(nodes))
    return [{v for v, own in zip(nodes, labels, strict=True) if own == at} for at in set(labels)]


def weigh_modularity(G, parts, resolution=1.0):
    """networkx's modularity in units of weight, also where G lacks some nodes."""
    own = [kept for part in parts if (kept := part & set(G))]
    size = G.size(weight="weight")
    return size and size * modularity(G, own, resolution=resolution)


def keep_sign(G, sign):
    H = G.__class__()
    H.add_nodes_from(G)
    H.add_weighted_edges_from(
        (u, v, sign * w) for u, v, w in G.edges(data="weight") if sign * w > 0
    )
    return H


def add_weights(G, rng, signs=(1,)):
    for *_, attributes in G.edges(data=True):
        attributes["weight"] = float(rng.choice(signs) * rng.integers(1, 5))
    return G


@given(varied_graphs().filter(len), seeds, st.booleans(), st.sampled_from([0.5, 1.0, 2.0]))
def test_signs_repeats_and_loops_count_as_in_networkx(G, seed, directed, resolution):
    rng = np.random.default_rng(seed)
    G, directed = add_weights(G, rng, (1, 1, -1)), directed and G.is_directed()
    seen = G
    if not directed:
        seen = nx.MultiGraph()
        seen.add_nodes_from(G)
        seen.add_edges_from(G.edges(data=True))
    first, second = draw_parts(list(G), rng), draw_parts(list(G), rng)
    ours = [
        measure(G, parts, negative="signed", directed=directed, resolution=resolution)
        for parts in (first, second)
    ]
    theirs = [
        sum(sign * weigh_modularity(keep_sign(seen, sign), parts, resolution) for sign in (1, -1))
        for parts in (first, second)
    ]
    assert ours[0] - ours[1] == pytest.approx(theirs[0] - theirs[1], abs=1e-9)


@given(graphs(3), graphs(3), seeds)
def test_layers_add_their_modularities(first, second, seed):
    rng = np.random.default_rng(seed)
    second = nx.relabel_nodes(second, {v: v + 2 for v in second})
    parts = draw_parts(sorted({*first, *second}), rng)
    expected = 2 * weigh_modularity(first, parts) - 0.5 * weigh_modularity(second, parts)
    assert measure([first, second], parts, factors=[2, -0.5]) == pytest.approx(expected, abs=1e-9)
    alone = 2 * weigh_modularity(first, parts)
    assert measure([first], parts, factors=[2]) == pytest.approx(alone, abs=1e-9)


@given(graphs(3), seeds)
def test_cpm_is_leidenalg_s_with_signs_too(G, seed):
    rng = np.random.default_rng(seed)
    G, qualities = add_weights(G, rng, (1, 1, -1)), []
    g = ig.Graph(len(G), list(G.edges))
    for parts in draw_parts(list(G), rng), draw_parts(list(G), rng):
        weights = [w for *_, w in G.edges(data="weight")]
        theirs = leidenalg.CPMVertexPartition(g, labels_of(G, parts), weights, None, 0.3)
        ours = measure(G, parts, "cpm", resolution=0.3, negative="signed")
        qualities.append(ours - theirs.quality() / 2)
    assert qualities[0] == pytest.approx(qualities[1])


def test_cpm_with_two_sides_counts_only_pairs_of_a_row_and_a_column():
    A = np.kron(np.eye(2), np.ones((2, 8)))
    assert list(map(len, leiden(A, metric="cpm", resolution=0.9, seed=1))) == [10, 10]
    with pytest.warns(hc.InputWarning, match="each node is alone"):
        assert len(leiden(A, metric="cpm", resolution=1.1, seed=1)) == 20


def test_cpm_has_no_resolution_limit():
    ring = nx.ring_of_cliques(40, 4)
    assert len(leiden(ring, seed=1)) < 40 == len(leiden(ring, metric="cpm", resolution=0.3, seed=1))


@given(graphs(2), seeds, st.integers(1, 8))
def test_no_single_move_within_the_limit_gains(G, seed, max_size):
    add_weights(G, np.random.default_rng(seed), (1, 1, 1, -1))
    options = {"negative": "signed", "transform": None}
    parts = leiden(G, max_size=max_size, n_iterations=-1, seed=seed, **options)
    assert nx.community.is_partition(G, parts)
    assert max(map(len, parts)) <= max_size
    G = keep_sign(G, 1)
    parts = leiden(G, max_size=max_size, n_iterations=-1, weight=True, transform=None, seed=seed)
    found = weigh_modularity(G, parts)
    for node in list(G)[:6]:
        for target in parts:
            if len(target) < max_size and target & set(G[node]):
                moved = [part | {node} if part is target else part - {node} for part in parts]
                assert weigh_modularity(G, moved) <= found + 1e-9


@given(graphs(3), seeds, st.booleans())
def test_fixed_nodes_stay_together_and_apart(G, seed, limited):
    rng = np.random.default_rng(seed)
    start, flags = rng.integers(3, size=len(G)), rng.random(len(G)) < 0.4
    fixed = np.flatnonzero(flags).tolist()
    max_size = max(2, np.bincount(start[flags]).max(initial=0)) if limited else None
    parts = leiden(G, initial=start, fixed=fixed, max_size=max_size, seed=seed)
    assert parts == leiden(G, initial=start, fixed=flags, max_size=max_size, seed=seed)
    found = labels_of(G, parts)
    for u, v in combinations(fixed, 2):
        assert (found[u] == found[v]) == (start[u] == start[v])
    assert max(map(len, parts)) <= (max_size or len(G))
    if not limited:
        begun = [set(np.flatnonzero(start == at).tolist()) for at in set(start)]
        assert weigh_modularity(G, parts) >= weigh_modularity(G, begun) - 1e-9


def test_fixed_nodes_keep_their_ids_and_draw_their_cliques():
    G = nx.ring_of_cliques(4, 5)
    initial = {0: 2, 5: 0, 10: 0, 15: 1}
    parts = leiden(G, initial=initial, fixed=list(initial), seed=1)
    assert [part & set(initial) for part in parts[:3]] == [{5, 10}, {15}, {0}]
    assert parts[1:3] == [set(range(15, 20)), set(range(5))]


def test_a_warm_start_keeps_the_ids_and_places_new_nodes():
    G = nx.ring_of_cliques(5, 6)
    cliques = [set(range(6 * at, 6 * at + 6)) for at in (3, 0, 4, 1, 2)]
    G.add_edges_from(("new", v) for v in range(6))
    start = [cliques[0] | {0}, cliques[1] - {0}, *cliques[2:]]
    cliques[1] = cliques[1] | {"new"}
    assert leiden(G, initial=start, seed=1) == cliques


@pytest.mark.parametrize(
    ("found", "start", "ids"),
    [
        ([0, 0, 0, 1, 1, 2], [1, 1, 1, 2, 2, 0], [1, 1, 1, 2, 2, 0]),
        ([0, 0, 0, 0, 1, 2], [0, 0, 0, 1, 2, 3], [0, 0, 0, 0, 2, 1]),  # the last fills the gap
        ([0, 1, 1, 1, 2, 2], [0, 0, 0, 0, 1, 1], [2, 0, 0, 0, 1, 1]),  # the larger piece inherits
        ([0, 1, 1, 2, 2, 2], [-1, -1, -1, 1, 1, 1], [2, 0, 0, 1, 1, 1]),
    ],
)
def test_ids_are_inherited(found, start, ids):
    assert inherit_ids(np.array(found), np.array(start), np.zeros(6, bool)).tolist() == ids


def test_few_ids_change_after_new_edges(data):
    G = hc.read_graph(data / "labelled/lastfm-asia.edges.gz")
    before, rng = leiden(G, seed=1), np.random.default_rng(1)
    G.add_edges_from(rng.choice(list(G), (G.size() // 100, 2), replace=False).tolist())
    after = leiden(G, initial=before, seed=2)
    assert 0 < np.mean(np.not_equal(labels_of(G, before), labels_of(G, after))) < 0.03


@pytest.mark.parametrize(("n_iterations", "rounds"), [(1, 1), (3, 3), (None, 10), (-1, 2)])
def test_the_number_of_iterations(n_iterations, rounds, monkeypatch):
    calls, finish = [], multilevel._run_round
    monkeypatch.setattr(multilevel, "_run_round", lambda *given: calls.append(1) or finish(*given))
    leiden(nx.ring_of_cliques(4, 5), n_iterations=n_iterations, seed=1)
    assert len(calls) == rounds


def test_layers_show_together_what_none_shows_alone():
    group = np.arange(24) // 6
    layers = [np.equal.outer(x, x) * 1.0 for x in (group // 2, group % 2)]
    assert [len(leiden(each, resolution=1.5, seed=1)) for each in layers] == [2, 2]
    expected = as_set(range(6 * at, 6 * at + 6) for at in range(4))
    named = dict(zip("ab", map(nx.from_numpy_array, (A - np.eye(24) for A in layers)), strict=True))
    for form in layers, np.array(layers), named:
        assert as_set(leiden(form, resolution=1.5, seed=1)) == expected
    found = leiden(named, layer_weights={"b": 1, "a": 0}, seed=1)
    assert as_set(found) == as_set(leiden(layers[1], seed=1))


def test_layers_are_matched_by_name():
    first = ig.Graph.TupleList([("a", "b"), ("b", "c"), ("a", "c"), ("x", "y")])
    second = ig.Graph.TupleList([("z", "y"), ("x", "z"), ("c", "a")])
    assert as_set(leiden([first, second], seed=1)) == as_set(["abc", "xyz"])
    triples = [(*edge, 0) for edge in ("ab", "bc", "ac", "xy")] + [("z", "y", 1), ("x", "z", 1)]
    assert as_set(leiden(hc.layers(triples, directed=False), seed=1)) == as_set(["abc", "xyz"])
    graphs = [nx.path_graph("abc"), nx.path_graph("xyc")]
    for G in graphs:
        nx.set_node_attributes(G, {v: int(v in "xy") for v in G}, "team")
    assert leiden(graphs, initial="team", fixed=list("abcxy")) == [set("abc"), set("xy")]


@pytest.mark.parametrize("transform", ["log", None])
def test_negative_edges_separate_what_positive_ones_cannot(transform):
    rng, side = np.random.default_rng(1), np.arange(40) // 20
    A = np.triu(rng.random((40, 40)) < 0.3, 1) * 1.0
    A -= 3 * np.triu((A == 0) & np.not_equal.outer(side, side), 1)
    A, sides = A + A.T, as_set([range(20), range(20, 40)])
    assert as_set(leiden(A, negative="signed", transform=transform, seed=1)) == sides
    assert as_set(leiden(A, negative="drop", transform=transform, seed=1)) != sides


def test_both_signs_share_one_logarithm():
    G = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": -3}), (2, 3, {"weight": 7})])
    H = nx.Graph(
        (u, v, {"weight": np.sign(w) * np.log2(1 + abs(w) / 3)})
        for u, v, w in G.edges(data="weight")
    )
    parts = [{0, 1, 2}, {3}]
    expected = measure(H, parts, negative="signed")
    assert measure(G, parts, transform="log", negative="signed") == pytest.approx(expected, 1e-5)


def test_repeats_and_loops_are_counted_or_named():
    G = nx.MultiGraph(nx.cycle_graph(12))
    G.add_edges_from([(v, v + 1) for v in range(12) if v % 3 != 2] * 9)
    assert as_set(leiden(G, transform=None, seed=1)) == as_set(
        range(v, v + 3) for v in (0, 3, 6, 9)
    )
    with pytest.warns(hc.InputWarning, match="graph's parallel edges are ignored; transform=None"):
        leiden(G)
    G.add_edge(0, 0)
    with pytest.warns(hc.InputWarning, match="graph's loops are ignored"):
        leiden(G, weight="count")
    with warnings.catch_warnings(action="error"):
        leiden(pd.DataFrame(np.corrcoef(np.tri(6)[:5])), negative="signed")


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (3, 5)])
def test_a_complete_bipartite_graph_is_one_module(shape):
    G = nx.complete_bipartite_graph(*shape)
    assert list(hc.bipartite_modules(G, seed=1)) == leiden(G, bipartite=True, seed=1) == [set(G)]
    assert leiden(G, bipartite=True, transform=None, seed=1) == [set(G)]


def test_the_options_hold_when_nodes_move_in_batches(monkeypatch):
    (G,) = hc.synfix_sequence(
        1, n=6000, n_communities=30, degree=12, z_out=3, output="scipy", seed=1
    )
    A = (G[0] if isinstance(G, tuple) else G).astype(float)
    A.data[(A.indices + np.repeat(np.arange(6000), np.diff(A.indptr))) % 7 == 0] = -1
    options = {"negative": "signed", "max_size": 150, "transform": None, "seed": 1}
    in_turn = measure(A, leiden(A, **options), negative="signed")
    for module in (batches, multilevel):
        monkeypatch.setattr(module, "LARGE", 20_000)
    parts = leiden(A, **options)
    assert max(map(len, parts)) == 150
    assert measure(A, parts, negative="signed") > 0.98 * in_turn
    assert parts == leiden(A, n_jobs=1, **options)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"metric": "CPM"}, ValueError, "metric must be"),
        ({"transform": "none"}, ValueError, "transform must be 'log' or None"),
        ({"n_iterations": 0}, ValueError, "n_iterations must be at least 1, or -1"),
        ({"max_size": 0}, ValueError, "max_size"),
        ({"fixed": [0]}, ValueError, "node 0 is fixed, so initial= must"),
        ({"fixed": [99], "initial": "club"}, ValueError, "99"),
        ({"fixed": {0: 1}, "initial": "club"}, TypeError, "fixed must be a collection"),
        ({"fixed": [True], "initial": "club"}, ValueError, "1 flags, but the graph has 34"),
        ({"fixed": [0, 1] * 17, "initial": "club"}, ValueError, "False and True"),
        ({"fixed": [0, 1, 2], "initial": "club", "max_size": 2}, ValueError, "3 fixed nodes share"),
        ({"layer_weights": [1, 2]}, ValueError, "a number for each layer, 1 in all"),
        ({"layer_weights": {"a": 1}}, ValueError, "the layers' keys"),
        ({"negative": "keep"}, ValueError, "negative must be"),
        ({"negative": "drop", "weight": False}, ValueError, "needs the weights"),
    ],
)
def test_bad_options_are_named(karate, options, error, message):
    with pytest.raises(error, match=message):
        leiden(karate, **options)


def test_overlapping_starts_are_named(karate):
    with pytest.warns(hc.InputWarning, match="overlap"):
        leiden(karate, initial=[range(20), range(15, 34)])


def test_growing_in_two_stages_beats_filling_up_at_once():
    G = nx.powerlaw_cluster_graph(1500, 5, 0.5, seed=1)
    staged, at_once = (
        np.mean([nx.community.modularity(G, leiden(G, max_size=40, seed=s, **o)) for s in range(8)])
        for o in ({}, {"initial": [[node] for node in G], "n_iterations": 10})
    )
    assert staged > at_once + 0.001


def test_a_series_of_flags_is_read_by_its_index():
    flags = pd.Series({node: node < 17 for node in range(33, -1, -1)})
    found = leiden(nx.karate_club_graph(), initial=[0] * 17 + [1] * 17, fixed=flags, seed=1)
    assert found[0] >= set(range(17))


def test_a_resolution_that_leaves_all_nodes_alone_warns():
    with pytest.warns(hc.InputWarning, match="needs a smaller resolution than 1"):
        assert len(leiden(nx.karate_club_graph(), metric="cpm")) == 34
