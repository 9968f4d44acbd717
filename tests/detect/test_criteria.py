"""A model keeps its criterion, and whatever takes the model uses it."""

import networkx as nx
import numpy as np
import pytest

import nx_hypercom as hc
from nx_hypercom.cli.main import main
from nx_hypercom.detect.selector import CRITERIA
from support import draw_answered

detect, fit = hc.detect_hyperbolic_communities, hc.fit_hyperbolic_communities


def draw_by_degrees(seed=1):
    """Sparse, and each node has half of its edges inside."""
    rng, groups = np.random.default_rng(seed), np.arange(600) // 50
    sizes = np.minimum(8 * (1 + rng.pareto(2, 600)), 50)
    rates = np.outer(sizes, sizes) / sizes.sum() * np.where(groups[:, None] == groups, 6, 0.5)
    return np.triu(rng.random(rates.shape) < rates, 1), groups


def draw_dense():
    rng, groups = np.random.default_rng(0), np.arange(150) // 50
    odds = np.outer(*[rng.lognormal(0, 1, 150)] * 2) * np.where(groups[:, None] == groups, 4, 1)
    return np.triu(rng.random(odds.shape) < odds / (1 + odds), 1), groups


def draw_shapes():
    G = hc.hygen_graph(4, size=80, density_out=0.01, seed=1)
    return G, "community"


GRAPHS = {
    "degree_corrected": draw_by_degrees,
    "shape_based": draw_shapes,
    "planted_partition": draw_dense,
}


@pytest.mark.parametrize("name", CRITERIA)
def test_the_choice_is_recorded_and_can_be_named(name, tmp_path):
    G = GRAPHS[name]()[0]
    model = detect(G, seed=1)
    assert model.criterion == name
    assert f"found by criterion={name!r}" in str(model)
    assert detect(G, criterion=name, seed=1) == model
    hc.save(model, tmp_path / "model.json")
    assert hc.load(tmp_path / "model.json").criterion == name
    assert fit(G, model).criterion is None


@pytest.mark.parametrize("name", CRITERIA)
@pytest.mark.parametrize("overlap", [False, True])
def test_every_criterion_finds_cliques_and_leaves_noise_alone(name, overlap):
    model = detect(nx.ring_of_cliques(6, 8), criterion=name, overlap=overlap, seed=1)
    assert (model.criterion, list(map(len, model))) == (name, [8] * 6)
    empty = detect(nx.gnm_random_graph(150, 700, seed=1), criterion=name, seed=1)
    assert (len(empty), empty.criterion) == (0, name)
    assert "No community beats chance" in str(empty)


def test_a_named_criterion_searches_even_where_another_suits_better():
    A, groups = draw_by_degrees()
    assert detect(A, seed=1).criterion == "degree_corrected"
    assert hc.agreement(detect(A, criterion="shape_based", seed=1), groups).ami > 0.8


@pytest.mark.parametrize("name", ["degree_corrected", "shape_based"])
def test_a_description_length_is_refused_for_other_kinds(name, karate):
    weighted = {"G": karate, "weight": True, "criterion": name}
    for call in (detect, hc.membership_probabilities):
        with pytest.raises(ValueError, match="not defined for a weighted graph; use 'planted_"):
            call(**weighted)
    with pytest.raises(ValueError, match="not defined for a weighted graph"):
        hc.compare_clusterings(karate, {"a": fit(karate, "club", weight=True)}, criterion=name)


def test_a_giant_is_divided_and_the_small_communities_stay_apart():
    A, groups = draw_dense()
    G = nx.disjoint_union_all([nx.complete_graph(12), nx.Graph(A), nx.complete_graph(12)])
    model = detect(G, seed=1)
    assert model.criterion == "planted_partition"
    assert {frozenset(range(12)), frozenset(range(162, 174))} <= set(map(frozenset, model))
    assert hc.agreement(model, np.r_[[3] * 12, groups, [4] * 12]).ami > 0.8


def test_a_giant_without_groups_stays_whole():
    G = nx.disjoint_union(nx.gnp_random_graph(100, 0.5, seed=1), nx.complete_graph(10))
    model = detect(G, seed=1)
    assert (len(model[0]), model.criterion) == (100, "shape_based")


@pytest.mark.parametrize("name", CRITERIA)
def test_probabilities_come_from_the_criterion_that_found_the_communities(name):
    G = GRAPHS[name]()[0]
    model = detect(G, seed=1)
    chances = hc.membership_probabilities(G, model, seed=1)
    assert np.mean([chances[u].get(c, 0) > 0.5 for u, c in model.membership.items()]) > 0.95
    assert chances == hc.membership_probabilities(G, seed=1)
    groups = list(map(set, model))
    assert chances == hc.membership_probabilities(G, groups, seed=1)
    for other in CRITERIA:
        named = hc.membership_probabilities(G, groups, criterion=other, seed=1)
        assert (named == chances) == (other == name) or {other, name} == set(list(CRITERIA)[:2])


def test_a_model_s_criterion_comes_before_the_one_that_suits_the_graph():
    G = draw_shapes()[0]
    model = detect(G, criterion="planted_partition", seed=1)
    own, named, suited = (
        hc.membership_probabilities(G, communities, criterion=criterion, seed=1)
        for communities, criterion in (
            (model, "auto"),
            (list(map(set, model)), "planted_partition"),
            (list(map(set, model)), "auto"),
        )
    )
    assert own == named != suited


def test_a_comparison_uses_the_criterion_of_the_detected_model():
    A, groups = draw_dense()
    model = detect(A, seed=1)
    table = hc.compare_clusterings(A, {"none": [], "fitted": fit(A, groups % 2), "found": model})
    assert table["found"]["description_length"] > table["none"]["description_length"]
    assert table["found"]["gain"] > table["fitted"]["gain"] > table["none"]["gain"] == 0
    assert "by criterion='planted_partition'" in str(table)
    assert "fewer bits" not in str(table)
    by_bits = hc.compare_clusterings(A, {"none": [], "found": model}, criterion="shape_based")
    assert "fewer bits are better" in str(by_bits)
    assert by_bits["found"]["gain"] == pytest.approx(
        by_bits["none"]["description_length"] - model.description_length
    )
    alone = hc.compare_clusterings(A, {"found": model})
    assert alone["found"]["gain"] == table["found"]["gain"]


@pytest.mark.parametrize(
    "options",
    [{"weight": True}, {"directed": True}, {"bipartite": True}, {"weight": True, "directed": True}],
    ids=str,
)
def test_a_comparison_reads_the_graph_as_its_model_does(options, tmp_path):
    same = np.equal.outer(*[np.arange(60) // 20] * 2)
    A = draw_answered(0.1 + 0.6 * same, 0.5, np.random.default_rng(1), sigma=0.5)
    A = A[:, :50] if "bipartite" in options else A
    model = detect(A, seed=1, **options)
    table = hc.compare_clusterings(A, {"sets": list(map(set, model)), "model": model})
    assert table["sets"] == table["model"]
    assert table["model"]["description_length"] == pytest.approx(model.description_length)
    assert table["model"]["gain"] > 100
    assert f"in the {model.parts().outline.kind} graph" in str(table)
    hc.save(table, tmp_path / "table.json")
    assert str(hc.load(tmp_path / "table.json")) == str(table)


def test_a_comparison_takes_the_name_of_the_model_s_weights(karate):
    G = nx.Graph((u, v, {"calls": w}) for u, v, w in karate.edges(data="weight"))
    clubs = dict(karate.nodes(data="club"))
    model = fit(G, clubs, weight="calls")
    row = hc.compare_clusterings(G, {"m": model})["m"]
    assert row["modularity"] == pytest.approx(nx.community.modularity(G, model, weight="calls"))
    plain = hc.compare_clusterings(G, {"m": clubs}, weight=None)["m"]
    assert hc.compare_clusterings(G, {"m": model}, weight=None)["m"] == plain
    with pytest.warns(hc.InputWarning, match="cannot be read as the model's graph was"):
        assert hc.compare_clusterings(nx.Graph(G.edges), {"m": model})["m"] == plain


def test_the_command_takes_the_criterion_and_the_runs(tmp_path, capsys):
    hc.write_graph(nx.ring_of_cliques(4, 8), path := tmp_path / "ring.csv")
    flags = ["--criterion", "planted_partition", "--n-runs", "3", "--seed", "1"]
    assert main(["detect", str(path), *flags, "--save", str(tmp_path / "m.json")]) == 0
    assert "found by criterion='planted_partition'" in capsys.readouterr().out
    assert dict(hc.load(tmp_path / "m.json").call.arguments)["n_runs"] == 3


def test_a_comparison_warns_of_models_of_different_kinds(karate):
    models = {"plain": fit(karate, "club"), "weighted": fit(karate, "club", weight=True)}
    with pytest.warns(hc.InputWarning, match="'weighted' was fitted to another kind of graph"):
        table = hc.compare_clusterings(karate, models)
    assert table["plain"] == table["weighted"]


def test_the_planted_partition_weighs_plain_clusterings_in_any_order(karate):
    clusterings = {"clubs": "club", "Leiden": hc.leiden_communities(karate, seed=1)}
    table, turned = (
        hc.compare_clusterings(karate, dict(rows), criterion="planted_partition")
        for rows in (clusterings.items(), reversed(clusterings.items()))
    )
    assert dict(table) == dict(turned)
    model = fit(karate, clusterings["Leiden"], weight=True)
    assert table["Leiden"] == hc.compare_clusterings(karate, {"m": model})["m"]


def test_a_component_that_is_only_assigned_is_no_finding():
    model = detect(nx.gnm_random_graph(100, 500, seed=1), assign_all=True, seed=1)
    assert len(model) == 1
    assert "No community beats chance" in str(model)
    assert "found by" not in str(model)


def test_an_empty_start_is_no_start(karate):
    assert detect(karate, initial=[], seed=1) == detect(karate, seed=1)
