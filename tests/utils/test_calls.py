"""A result knows the call that made it, and a saved file keeps that."""

import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_hypercom as hc

G = nx.les_miserables_graph()
PARTS = nx.community.greedy_modularity_communities(G)
RANDOM = {
    "detect_hyperbolic_communities": ((G,), {"weight": "weight"}),
    "likelihood_ratio_test": ((G, PARTS), {"n_samples": np.int64(19)}),
    "core_stability": ((G, PARTS), {"drop": np.float64(0.3), "n_samples": 9}),
    "dynamic_communities": (([G, G],), {"min_size": 3}),
}


@pytest.mark.parametrize("seed", [None, np.random.default_rng(1), -5])
@pytest.mark.parametrize("name", RANDOM)
def test_the_saved_settings_repeat_the_result(name, seed, tmp_path):
    data, options = RANDOM[name]
    result = getattr(hc, name)(*data, **options, seed=seed, n_jobs=1)
    hc.save(result, tmp_path / "r.json")
    call = hc.load(tmp_path / "r.json").call
    assert call == result.call == pickle.loads(pickle.dumps(result)).call
    assert (call.function, call.version) == (name, hc.__version__)
    assert getattr(hc, name)(*data, **dict(call.arguments[len(data) :])) == result


def test_the_text_has_settings_and_no_data():
    call = hc.hyperbolic_timeline([(1, 2, 0), (2, 3, 9)], every=5, min_size=2).call
    assert (repr(call), call.seed) == (
        "hyperbolic_timeline(graphs=..., communities=None, min_size=2, group=None, weight=None, "
        "directed=False, bipartite=None, rows=None, negative='error', shape='auto', "
        "ranking='degree', seed=None, every=5, window=1)",
        None,
    )


def test_every_file_names_the_version_and_older_files_have_no_call(tmp_path):
    hc.save(hc.agreement(PARTS, PARTS), tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["package_version"] == hc.__version__
    old = map(hc.load, (Path(__file__).parents[1] / "samples").glob("*-v[12].json"))
    models = [each for each in old if isinstance(each, hc.HyperbolicModel)]
    assert {model.call for model in models} == {None}
    hc.write_report(models[0], tmp_path / "r.html")


def settings_of(result, *names):
    return [dict(result.call.arguments)[name] for name in names]


@pytest.mark.parametrize("with_graph", [False, True])
@pytest.mark.parametrize("test", ["community_evidence", "likelihood_ratio_test", "core_stability"])
def test_a_test_records_what_it_took_from_the_model(test, with_graph):
    D = G.to_directed()
    model = hc.fit_hyperbolic_communities(D, PARTS, weight="weight", directed=True, shape="corner")
    data, function = (D, model) if with_graph else (model,), getattr(hc, test)
    result = function(*data, **({} if test == "community_evidence" else {"n_samples": 3}))
    settings = settings_of(result, "weight", "directed", "shape", "ranking")
    assert settings == ["weight", True, "corner", "degree"]
    assert function(*data, **dict(result.call.arguments[2:])) == result


def test_evidence_records_the_seed_of_the_ranking():
    model = hc.fit_hyperbolic_communities(G, PARTS, ranking="likelihood", seed=7)
    assert hc.community_evidence(G, model).call.seed == model.call.seed


def test_compared_models_give_their_settings():
    models = [hc.fit_hyperbolic_communities(G, weight="weight", shape="corner")] * 2
    cores = hc.compare_cores(models)
    assert settings_of(cores, "weight", "shape") == ["weight", "corner"]
    assert hc.compare_cores(models, **dict(cores.call.arguments[1:])) == cores


@pytest.mark.parametrize(
    "name",
    [
        "fit_hyperbolic_communities",
        "detect_hyperbolic_communities",
        "community_hierarchy",
        "hyperbolic_timeline",
        "compare_cores",
    ],
)
def test_settings_that_follow_from_the_data(name):
    table = np.random.default_rng(1).normal(size=(6, 8))
    data = [table, table] if name in ("hyperbolic_timeline", "compare_cores") else table
    result = getattr(hc, name)(data, negative="drop")
    assert settings_of(result, "weight", "bipartite", "negative") == [True, True, "drop"]


def test_the_chosen_criterion_is_shown():
    model = hc.detect_hyperbolic_communities(G, seed=1)
    assert repr(model.call).endswith(f"n_runs=1)  # chose criterion={model.criterion!r}")
