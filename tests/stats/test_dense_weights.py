"""Evidence, tests and stability where nearly all pairs have a weight."""

import json
import warnings
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
import pytest

import nx_hypercom as hc
from nx_hypercom.models.weight_noise import WeightNoise, fit_effects, list_noise

fit = hc.fit_hyperbolic_communities
BLOCS = np.arange(150) % 6


def draw_trade(factor, noise=1.0):
    rng = np.random.default_rng(0)
    sizes = np.sort(rng.normal(0, 2, 150))
    W = np.exp(sizes[:, None] + sizes + rng.normal(0, noise, (150, 150)))
    return np.triu(W * np.where(BLOCS[:, None] == BLOCS, factor, 1), 1)


def draw_edges(n, density, rng):
    return np.nonzero(np.triu(rng.random((n, n)) < density, 1))


@pytest.mark.parametrize("density", [0.2, 1])
def test_effects_are_those_of_least_squares(density):
    rng = np.random.default_rng(1)
    u, v = ends = draw_edges(60, density, rng)
    design = np.eye(60)[u] + np.eye(60)[v]
    values = design @ rng.normal(3, 2, 60) + rng.normal(0, 0.3, len(u))
    exact = np.linalg.lstsq(design, values)[0]
    assert fit_effects(ends, values, 60) == pytest.approx(exact, abs=0.02)


def test_the_noise_is_not_shrunk_by_the_fit_of_a_sparse_graph():
    rng = np.random.default_rng(1)
    u, v = ends = draw_edges(1500, 0.003, rng)
    values = rng.normal(size=len(u))
    effects = fit_effects(ends, values, 1500)
    residuals = values - effects[u] - effects[v]
    assert residuals.std() < 0.8
    assert list_noise(ends, residuals).std() == pytest.approx(1, abs=0.07)


def test_classes_round_the_noise_up():
    noise = np.random.default_rng(1).normal(size=1000)
    _, values, shares = WeightNoise.from_sample(np.zeros(1), noise)
    excess = np.repeat(values, np.round(1000 * shares).astype(int)) - np.sort(noise)
    assert 0 < excess.min() < excess.max() <= np.ptp(noise) / 199


@pytest.mark.parametrize(
    ("factor", "least", "most"), [(10, 200, 400), (3, 10, 100), (1, -999, -40)]
)
def test_evidence_for_trade_blocs(factor, least, most, tmp_path):
    model = fit(draw_trade(factor), BLOCS, weight=True)
    evidence = hc.community_evidence(model)
    assert all(least < group.bits < most for group in evidence)
    hc.save(model, path := tmp_path / "model.json")
    assert hc.community_evidence(hc.load(path)) == evidence


@pytest.mark.parametrize("noise", [0, 1])
def test_nodes_of_like_strength_are_no_bloc(noise):
    evidence = hc.community_evidence(draw_trade(1, noise), np.arange(150) // 25, weight=True)
    assert [group.p_value for group in evidence] == [1] * 6


def test_a_model_of_version_3_gets_cautious_evidence(tmp_path):
    def load_without_noise(model):
        hc.save(model, path := Path(tmp_path, "model.json"))
        saved = json.loads(path.read_text())
        del saved["data"]["weights"]["noise"]
        path.write_text(json.dumps(saved))
        return hc.community_evidence(hc.load(path))

    blocs = load_without_noise(fit(draw_trade(100), BLOCS, weight=True))
    alike = load_without_noise(fit(draw_trade(1), np.arange(150) // 25, weight=True))
    assert max(group.p_value for group in blocs) < 0.05 < min(group.p_value for group in alike)


def draw_correlations(shared):
    rng = np.random.default_rng(0)
    return np.corrcoef(shared * rng.normal(size=1000) + rng.normal(size=(40, 1000)))


@pytest.mark.parametrize(
    ("shared", "options"),
    [(1, {"weight": True}), (0.1, {"negative": "drop"}), (0.1, {"negative": "absolute"})],
)
def test_correlations_are_recognised(shared, options, tmp_path):
    model = fit(draw_correlations(shared).round(2), **options)
    with pytest.warns(hc.InputWarning, match="correlations.*does not apply.*against='degrees'"):
        tests = hc.likelihood_ratio_test(model, n_samples=19, seed=1)
    with pytest.warns(hc.InputWarning, match="correlations.*less stable"):
        stability = hc.core_stability(model, n_samples=5, seed=1)
    for result in (tests, stability):
        hc.save(result, tmp_path / "result.json")
        assert "look like correlations" in str(hc.load(tmp_path / "result.json"))
    with warnings.catch_warnings(action="error"):
        assert not hc.likelihood_ratio_test(model, against="degrees", n_samples=5, seed=1).remark


@pytest.mark.parametrize("scale", [1e-3, 1, 100])
def test_other_dense_weights_are_not_taken_for_correlations(scale):
    W = scale * np.triu(np.random.default_rng(0).random((40, 40)), 1)
    assert not hc.likelihood_ratio_test(W, weight=True, n_samples=5, seed=1).remark


def fit_similarities(noise, seed):
    rng, area = np.random.default_rng(seed), np.add.outer(*[np.arange(60) < 15] * 2)
    return fit(np.triu(80 + 5 * area + rng.normal(0, noise, (60, 60)), 1), weight=True)


def test_a_core_that_every_replicate_has_is_sure():
    stability = hc.core_stability(fit_similarities(0.2, 0), seed=1)
    assert dict(stability[0].core_frequency) == {node: float(node < 15) for node in range(60)}
    assert "with noise in the weights" in str(stability)


def test_samples_vary_about_as_much_as_replicates_do():
    cores = [set(fit_similarities(12, seed)[0].core) for seed in range(40)]
    frequency = hc.core_stability(fit_similarities(12, 0), seed=1)[0].core_frequency
    shares = np.array([[sum(v in core for core in cores) / 40, frequency[v]] for v in range(60)])
    of_replicates, of_samples = (shares * (1 - shares)).mean(axis=0)
    assert of_samples == pytest.approx(of_replicates, rel=0.35)


def test_the_noise_is_estimated_once_and_only_when_needed(monkeypatch, tmp_path):
    G, groups = nx.les_miserables_graph(), [["Valjean", "Cosette", "Marius", "Javert"]]
    estimate = mock.Mock(wraps=WeightNoise.estimate)
    monkeypatch.setattr(WeightNoise, "estimate", estimate)
    model = hc.fit_hyperbolic_communities(G, groups, weight=True)
    assert estimate.call_count == 0
    hc.community_evidence(model)
    hc.save(model, tmp_path / "model.json")
    assert estimate.call_count == 1
