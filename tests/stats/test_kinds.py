"""Tests, evidence and predictions keep the sides, the direction and the weights."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare, combine_pvalues

import nx_hypercom as hc
from nx_hypercom.containers.random import stream
from nx_hypercom.stats import surprise
from nx_hypercom.stats.resampling import PermutationNull, renumber_vertices
from support import KINDS, draw_answered, draw_kind

fit = hc.fit_hyperbolic_communities


@pytest.mark.parametrize("kind", KINDS)
def test_the_null_model_moves_the_weights_to_uniform_possible_pairs(kind):
    G, options = draw_kind(kind, 7, 4, 1.5)
    own, rng = renumber_vertices(fit(G, **options).parts().ranked), np.random.default_rng(1)
    many = PermutationNull(own).draw(1000, stream(1), rng)
    counts = Counter(
        (u, v) if own.kind.two_sided else (min(u, v), max(u, v))
        for u, v in zip(*(ends.tolist() for ends in many.node_edges()), strict=True)
    )
    assert len(counts) == own.pair_counts[0]
    assert all(u != v for u, v in counts)
    assert chisquare(list(counts.values())).pvalue > 0.001
    drawn = PermutationNull(own).draw(5, stream(1), rng)
    for sample in (drawn.part(range(at, at + 1)) for at in range(5)):
        assert (sorted(sample.weights), len(sample.partners)) == (
            sorted(own.weights),
            len(own.partners),
        )
        assert sample.pair_counts == own.pair_counts


def test_uniform_tables_have_no_core_and_planted_ones_have():
    rng = np.random.default_rng(1)
    tables = (rng.lognormal(size=(10, 60)) * (rng.random((10, 60)) < 0.3) for _ in range(60))
    p_values = [
        hc.likelihood_ratio_test(table, weight=bool(at % 2), n_samples=19, seed=at)[0].p_value
        for at, table in enumerate(tables)
    ]
    assert np.mean(np.array(p_values) <= 0.05) < 0.15
    assert 0.4 < np.mean(p_values) < 0.65
    B = hc.hygen_two_sided([(10, 60, 0, 3, 20)], density_out=0.2, seed=1)
    assert hc.likelihood_ratio_test(B, bipartite=True, seed=1)[0].p_value == 0.005
    with pytest.raises(ValueError, match="no null model for a bipartite graph"):
        hc.likelihood_ratio_test(B, bipartite=True, against="powerlaw")


@pytest.mark.parametrize("kind", ["directed", "bipartite"])
def test_two_sided_evidence_is_for_planted_groups_only(kind):
    G = hc.hygen_two_sided([(30, 30, 1, 1, 20)] * 4, directed=kind == "directed", seed=1)
    assert all(e.p_value < 1e-9 for e in hc.community_evidence(G, "community", **{kind: True}))
    hubs = sorted(G, key=G.degree)[-40:]
    assert all(
        e.p_value == 1
        for e in hc.community_evidence(G, [hubs, range(0, len(G), 3)], **{kind: True})
    )


def test_degrees_that_force_a_two_sided_group_are_no_evidence():
    staircase, top = np.tri(40, 50, 5), [*range(20, 40), *range(40, 65)]
    assert hc.community_evidence(staircase, [top])[0].bits < 0


def test_heavy_edges_are_evidence_unless_strengths_explain_them():
    rng, half = np.random.default_rng(1), np.arange(60) < 30
    noise, size = rng.lognormal(0, 0.5, (60, 60)), np.where(half, 5, 1)
    for means, expected in (
        (np.where(half[:, None] == half, 4, 1), True),
        (np.outer(size, size), False),
        (1, False),
    ):
        (group,) = hc.community_evidence(np.triu(noise * means, 1), [range(30)], weight=True)
        assert (group.p_value < 0.05) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_without_dropping_only_tied_members_change_sides(kind):
    G, options = draw_kind(kind, 40, 2)
    model = fit(G, **options)
    (still,) = hc.core_stability(model, drop=0, n_samples=20, seed=1)
    assert (still.core, still.size, list(still.core_frequency)) == (
        model[0].core,
        40,
        list(model[0]),
    )
    assert (
        np.mean(
            [
                still.core_frequency[r["node"]] == r["core"]
                for r in model.to_node_records()
                if not r["tied"]
            ]
        )
        > 0.9
    )
    assert hc.core_stability(model, drop=0.5, n_samples=20, seed=1)[0].borderline


@pytest.mark.parametrize("kind", ["directed", "bipartite"])
def test_link_probabilities_add_up_to_the_edges_and_favour_hidden_ones(kind):
    G = hc.hygen_two_sided(
        [(40, 40, 1, 1, 20)] * 3, directed=kind == "directed", density_out=0.02, seed=1
    )
    hidden = list(G.edges)[::10]
    G.remove_edges_from(hidden)
    model, absent = fit(G, "community", **{kind: True}), list(nx.non_edges(G))
    chances = model.link_probabilities(absent)
    assert chances.sum() + model.link_probabilities(G.edges).sum() == pytest.approx(
        G.size(), rel=0.05
    )
    assert np.median(model.link_probabilities(hidden)) > np.quantile(chances[chances > 0], 0.85)


@pytest.mark.parametrize("reciprocity", [0, 0.5, 1])
def test_the_null_model_moves_an_edge_together_with_its_answer(reciprocity):
    rng = np.random.default_rng(1)
    A = draw_answered(np.full((12, 12), 0.4), reciprocity, rng, sigma=1)
    own = renumber_vertices(fit(A, directed=True, weight=True).parts().ranked)
    drawn = PermutationNull(own).draw(4, stream(1), rng)
    answers, (u, v) = drawn.find_answers(), drawn.node_edges()
    answered = np.flatnonzero(answers >= 0)
    assert len(answered) == 4 * np.count_nonzero(A * A.T)
    for ends, others in ((u, v), (v, u), (drawn.weights, drawn.weights)):
        assert np.array_equal(ends[answered], others[answers[answered]])


@pytest.mark.parametrize("weight", [None, True])
def test_answered_edges_are_no_core(weight):
    rng = np.random.default_rng(1)
    graphs = (draw_answered(np.full((25, 25), 0.25), 1, rng, sigma=1) for _ in range(40))
    options = {"directed": True, "weight": weight, "n_samples": 19, "seed": rng}
    assert 0.35 < np.mean([hc.likelihood_ratio_test(A, **options)[0].p_value for A in graphs]) < 0.7


def test_an_answer_adds_no_evidence():
    G = nx.planted_partition_graph(8, 50, 0.25, 0.01, seed=1)
    plain = hc.community_evidence(G, G.graph["partition"])
    answered = hc.community_evidence(G.to_directed(), G.graph["partition"], directed=True)
    assert min(group.bits for group in plain) > 100
    assert [g.bits for g in answered] == pytest.approx([g.bits for g in plain], rel=0.05)


def test_the_surprise_of_weights_counts_each_pair_once():
    half, rng = np.arange(40) < 20, np.random.default_rng(1)
    A = draw_answered(np.ones((40, 40)), 1, rng, 0.5) * np.where(half[:, None] == half, 3, 1)
    found = []
    for directed in (True, False):
        outline, ranked = fit(A, [range(20)], weight=True, directed=directed).parts()[:2]
        answered = np.array([(ranked.find_answers() >= 0).sum()])
        found.append(surprise._surprise_of_weights(ranked, outline, answered)[0])
    assert found[0] == pytest.approx(found[1])
    assert found[0] > 30


def test_the_evidence_of_edges_and_of_weights_is_combined_by_fisher_s_method(monkeypatch):
    G = nx.ring_of_cliques(6, 8)
    nx.set_edge_attributes(G, {edge: 1 + sum(edge) % 3 for edge in G.edges}, "weight")
    naming = math.log(math.comb(48, 8) * 48)
    by_edges = hc.community_evidence(G, [range(8)])[0].bits * math.log(2) + naming
    monkeypatch.setattr(surprise, "_surprise_of_weights", lambda *_: np.array([7.0]))
    combined = combine_pvalues(np.exp([-by_edges, -7])).pvalue
    (found,) = hc.community_evidence(G, [range(8)], weight=True)
    assert found.p_value / math.exp(naming) / combined == pytest.approx(1)
