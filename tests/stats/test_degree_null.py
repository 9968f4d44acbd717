"""The test against degrees, and its rewiring."""

from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import nx_hypercom as hc
from nx_hypercom.containers.random import stream
from nx_hypercom.nulls.dyads import make_dyads, swap_dyads
from nx_hypercom.stats.degree_null import DegreeNull, list_degree_nulls
from support import KINDS, draw_answered, draw_kind, seeds

fit = hc.fit_hyperbolic_communities


def against_degrees(*given, **options):
    return hc.likelihood_ratio_test(*given, against="degrees", **{"seed": 1} | options)


def list_arcs(sample):
    weights = sample.weights.tolist() or [1] * len(sample.partners)
    return list(zip(*(end.tolist() for end in sample.vertex_edges()), weights, strict=True))


def describe_vertices(sample):
    """Each vertex with the weights of its edges, and whether they are answered."""
    rows = zip(list_arcs(sample), sample.find_answers() >= 0, strict=True)
    return Counter((end, w, answered) for (u, v, w), answered in rows for end in (u, v))


def draw_samples(null, count, seed=1):
    many = null.rewire_once(stream(seed)).draw(
        range(count), stream(seed, 1), np.random.default_rng(1)
    )
    return [many.part(range(at, at + 1)) for at in range(count)]


@given(st.sampled_from(KINDS), seeds)
def test_copies_keep_degrees_strengths_and_answers(kind, seed):
    G, options = draw_kind(kind, 14, seed)
    ranked = fit(G, **options).parts().ranked
    for null in filter(lambda null: isinstance(null, DegreeNull), list_degree_nulls(ranked)):
        own, *copies = draw_samples(null, 4, seed)
        assert {frozenset(arc[:2]) for arc in list_arcs(own)} == {
            frozenset(arc[:2]) for arc in list_arcs(null.community)
        }
        assert own.total_weights == pytest.approx(ranked.total_weights, rel=1e-6)
        for copy in copies:
            assert describe_vertices(copy) == describe_vertices(own)
            assert len({frozenset(arc[:2]) for arc in list_arcs(copy)}) == len(ranked.partners)
            assert all(u != v for u, v in zip(*copy.node_edges(), strict=True))


def test_every_graph_with_the_degrees_is_equally_likely():
    G = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (3, 4), (4, 5)])
    degrees = Counter(end for edge in G.edges for end in edge)
    graphs = {
        frozenset(map(frozenset, edges))
        for edges in combinations(combinations(range(6), 2), 6)
        if Counter(end for edge in edges for end in edge) == degrees
    }
    dyads = make_dyads(*np.transpose(G.edges), *np.ones((2, 6), int))
    copies = swap_dyads(dyads, 100, 3000, stream(1)).tolist()
    counts = Counter(frozenset(map(frozenset, copy)) for copy in copies)
    assert set(counts) == graphs
    assert chisquare(list(counts.values())).pvalue > 0.001


def test_weights_change_places_in_a_complete_graph():
    pairs = np.array(list(combinations(range(4), 2)))
    classes = np.array([3, 2, 1, 1, 2, 3])  # three perfect matchings
    copies = swap_dyads(make_dyads(*pairs.T, classes, classes), 60, 1200, stream(1))
    counts = Counter(tuple(copy[(copy == 0).any(axis=1)].sum(axis=1)) for copy in copies)
    assert set(counts) == set(permutations([1, 2, 3]))
    assert chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize("back", [0, 1])
@pytest.mark.parametrize("between", [0, 1])
def test_effects_favour_the_graphs_in_which_the_weights_follow_them(back, between):
    effects = np.array([[3, 0], [0, 2], [1, 4], [2, 1]], np.int32)
    log_chances = np.random.default_rng(1).normal(0, 0.5, (4, 8)) * [[0], [1], [1], [1]]
    ends, forward = np.array([[0, 2], [1, 3], [0, 3], [1, 2]]), np.array([3, 3, between, between])
    backward = np.array([2 * back] * 2 + [0] * 2)
    dyads = make_dyads(*ends[forward > 0].T, forward[forward > 0], backward[forward > 0])
    dyads = dyads._replace(effects=effects, log_chances=log_chances)
    copies = swap_dyads(dyads, 30, 4000, stream(1))

    def measure_chance(u, v):
        there = log_chances[forward, effects[u, 0] + effects[v, 1]]
        return np.exp(there.sum() + log_chances[backward, effects[v, 0] + effects[u, 1]].sum())

    kept, swapped = measure_chance(*ends.T), measure_chance(*ends[[2, 3, 0, 1]].T)
    share = (copies[:, -2].sum(axis=1) % 2 == 0).mean()
    assert share == pytest.approx(kept / (kept + swapped), abs=0.025)


@pytest.mark.parametrize("options", [{}, {"directed": True}, {"bipartite": True}])
def test_the_second_null_model_gives_each_class_its_true_chance(options):
    rng = np.random.default_rng(1)
    sent, received = rng.normal(size=(2, 100)) if options else [rng.normal(size=100)] * 2
    W = rng.exponential(np.exp(sent[:, None] + received)) * (rng.random((100, 100)) < 0.8)
    ranked = fit(W if options else np.triu(W, 1), weight=True, **options).parts().ranked
    plain, second = list_degree_nulls(ranked)
    assert not len(plain.dyads.effects)
    (first, last), codes, _, effects, log_chances = second.dyads.ends.T, *second.dyads[1:]
    chances = np.exp(log_chances[1:, effects[first, 0] + effects[last, 1]] * (1 if options else 2))
    assert chances.sum(axis=0) == pytest.approx(1, abs=1e-3)
    if "directed" in options:  # the heavier direction comes first, so take both
        chances = np.hstack(
            [chances, np.exp(log_chances[1:, effects[last, 0] + effects[first, 1]])]
        )
    classes = np.append(codes // 16, codes[: len(codes) * ("directed" in options)] % 16)
    is_lightest, is_likely = classes == 1, chances[0] > 0.3
    for some in (is_likely & (classes > 0), ~is_likely & (classes > 0)):
        assert is_lightest[some].mean() == pytest.approx(chances[0, some].mean(), abs=0.03)


def test_p_values_are_uniform_if_degrees_explain_the_graph():
    rng, n = np.random.default_rng(1), 25
    odds = np.outer(*[rng.lognormal(-0.5, 0.7, n)] * 2)
    graphs = [nx.Graph(np.triu(rng.random((n, n)) < odds / (1 + odds), 1)) for _ in range(300)]
    tests = against_degrees(nx.disjoint_union_all(graphs), np.arange(300 * n) // n, n_samples=19)
    p_values = np.array([test.p_value for test in tests])
    assert 0.015 < (p_values <= 0.05).mean() < 0.08
    assert 0.47 < p_values.mean() < 0.6
    assert np.mean([t.statistic - t.null_mean for t in tests]) == pytest.approx(0, abs=0.6)


@pytest.mark.parametrize("kind", ["plain", "complete", "directed", "bipartite"])
def test_a_core_is_found_and_hubs_are_not(kind):
    rng, area = np.random.default_rng(2), np.add.outer(*[np.arange(70) < 12] * 2)
    options = {"plain": {}, "complete": {"weight": True}}.get(kind, {kind: True})

    def draw(means):
        if kind == "complete":
            return np.triu(means * rng.lognormal(0, 1, means.shape), 1)
        if kind == "directed":
            return draw_answered(means, 0.5, rng) > 0
        A = rng.random(means.shape) < means
        return A if kind == "bipartite" else np.triu(A, 1)

    hubs = draw(0.1 * np.outer(*[rng.lognormal(0, 0.7, 70)] * 2))
    assert hc.likelihood_ratio_test(hubs, n_samples=39, seed=1, **options)[0].p_value == 0.025
    assert against_degrees(hubs, n_samples=39, **options)[0].p_value > 0.05
    (core,) = against_degrees(draw(0.05 + 0.5 * area), n_samples=39, **options)
    assert (core.p_value, core.has_power) == (0.025, True)
    assert core.statistic > core.null_mean > 0


def test_shapes_that_their_degrees_fix_have_no_power():
    noisy = hc.hygen_graph(shapes=[(60, 10, 9)], density_in=0.6, density_out=0.05, seed=1)
    parts = [nx.star_graph(9), nx.complete_graph(6), nx.path_graph(2), nx.empty_graph(5), noisy]
    groups = np.repeat(np.arange(5), list(map(len, parts)))
    tests = against_degrees(nx.disjoint_union_all(parts), groups, n_samples=39)
    assert [(t.has_power, t.p_adjusted) for t in tests] == [(False, 1)] * 4 + [(True, 0.025)]
    assert "For 4 communities the test has no power" in str(tests)
    assert str(tests).count("  no  ") == 4


def test_the_result_has_the_statistic_of_the_block_test_and_can_be_saved(karate, tmp_path):
    tests, block = against_degrees(karate, "club"), hc.likelihood_ratio_test(karate, "club", seed=1)
    frame = tests.to_frame()
    assert frame.statistic.tolist() == pytest.approx(block.to_frame().statistic.tolist())
    assert list(frame)[:5] == ["statistic", "null_mean", "p_value", "p_adjusted", "has_power"]
    assert "random graphs with the same degrees" in str(tests)
    hc.save(tests, tmp_path / "tests.json")
    assert hc.load(tmp_path / "tests.json") == tests
