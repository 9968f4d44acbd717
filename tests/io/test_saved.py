import datetime
import json
import os
import uuid
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import nx_hypercom as hc
from support import as_igraph, clique_with_leaves, graphs_with_covers

SAMPLES = Path(__file__).parents[1] / "samples"


@given(graphs_with_covers())
def test_round_trip(tmp_path_factory, case):
    G, cover = case
    path = tmp_path_factory.getbasetemp() / "model.json.gz"
    for graph, background in ((G, "local"), (as_igraph(G), "global")):
        model = hc.fit_hyperbolic_communities(graph, cover, background=background)
        hc.save(model, path)
        loaded = hc.load(path)
        assert loaded == model
        assert loaded.edge_probability(0, len(G) - 1) == model.edge_probability(0, len(G) - 1)


def test_labels_keep_their_types(tmp_path):
    labels = [1, "1", 1.5, (1, ("a", None)), frozenset([2]), b"x", float("inf"), 10**30, "ü\ud800"]
    labels += [datetime.date(2020, 1, 2), datetime.datetime(2020, 1, 2, 3), uuid.UUID(int=5), False]
    model = hc.fit_hyperbolic_communities(nx.path_graph([*labels, np.int64(7)]))
    hc.save(model, tmp_path / "m.json")
    loaded = hc.load(tmp_path / "m.json")
    assert loaded == model
    assert {type(node) for node in loaded[0]} == {type(label) for label in labels}


def test_version_1_sample_opens_whole(karate):
    model = hc.load(SAMPLES / "hyperbolic-model-v1.json")
    assert model == hc.fit_hyperbolic_communities(karate, "club")
    assert model.plot().axes[0].collections[0].get_array().count() == 70


def test_version_1_models_answer_what_later_ones_do(karate):
    old, new = (
        hc.load(SAMPLES / "hyperbolic-model-v1.json"),
        hc.fit_hyperbolic_communities(karate, "club"),
    )
    assert hc.community_evidence(old) == hc.community_evidence(new)
    assert old.link_probabilities([(0, 9)]) == new.link_probabilities([(0, 9)])


@pytest.mark.parametrize(
    "sample", sorted(SAMPLES.glob("*-v[234].json")), ids=lambda path: path.stem
)
def test_later_samples_open_whole(sample, tmp_path):
    hc.save(hc.load(sample), tmp_path / "again.json")
    again, saved = (json.loads(path.read_text()) for path in (tmp_path / "again.json", sample))
    assert holds(again["data"], saved["data"])


def test_models_before_version_4_lack_only_the_participation():
    model = hc.load(SAMPLES / "hyperbolic-model-v3.json")
    assert (model.family, model.ranking) == ("hyperbolic", "degree")
    nodes = model.to_node_frame()
    assert nodes.participation.isna().all()
    assert nodes.within_z.max() > 1
    assert {p.family for p in hc.load(SAMPLES / "timeline-v3.json").periods} == {None}


def test_version_4_keeps_the_criterion():
    assert hc.load(SAMPLES / "detected-model-v3.json").criterion is None
    assert hc.load(SAMPLES / "detected-model-v4.json").criterion == "planted_partition"
    assert "fewer bits are better" in str(hc.load(SAMPLES / "comparison-v1.json"))
    assert "by criterion='planted_partition'" in str(hc.load(SAMPLES / "comparison-v4.json"))


def test_version_4_keeps_the_family_the_ranking_and_the_scores():
    model = hc.load(SAMPLES / "corner-model-v4.json")
    G = clique_with_leaves(12, 4)
    again = hc.fit_hyperbolic_communities(G, [G, [0, 12]], ranking="likelihood", seed=1)
    assert (model.family, model.ranking) == ("auto", "likelihood")
    assert [community.shape for community in model] == [community.shape for community in again]
    assert [community.family for community in model] == ["corner", "block"]
    pd.testing.assert_frame_equal(model.to_node_frame(), again.to_node_frame(), atol=1e-3)
    assert hc.core_stability(model, n_samples=3, seed=1)[0].core == model[0].core


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("criterion", "luck", "criterion must be one of"),
        ("ranking", "luck", "ranking must be one of"),
        ("ranking_seed", None, "needs its seed"),
        ("participation", [0.5], "participation must hold 16 numbers"),
        ("participation", [-0.5] * 16, "participation must hold 16 numbers"),
        ("core_probabilities", [1.5] * 16, "core_probabilities must hold 16 numbers"),
        ("family", "auto", "family must be one of"),
        ("bend", 0.3, "bend must be 0, or"),
        ("gamma", 16, "gamma must be below n"),
    ],
)
def test_damaged_fields_of_version_4_are_refused(tmp_path, field, value, message):
    saved = json.loads((SAMPLES / "corner-model-v4.json").read_text())
    community = saved["data"]["communities"][0]
    (community if field in community else saved["data"])[field] = value
    (tmp_path / "m.json").write_text(json.dumps(saved))
    with pytest.raises(ValueError, match=message):
        hc.load(tmp_path / "m.json")


def holds(new, old):
    """Whether all that an older file has is in a newer one, which may have further fields."""
    if isinstance(old, dict):
        return all(holds(new[name], value) for name, value in old.items())
    if isinstance(old, list):
        new = next(iter(new.values())) if isinstance(new, dict) else new
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_a_failed_save_leaves_the_old_file(tmp_path, karate, monkeypatch):
    path = tmp_path / "m.json"
    path.write_text("old")
    with pytest.raises(TypeError, match="cannot save the label"):
        hc.save(hc.fit_hyperbolic_communities(nx.path_graph([object(), 1])), path)
    with pytest.raises(TypeError, match="result must be"):
        hc.save(karate, path)

    def full_disk(_):
        raise OSError("no space left")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        hc.save(hc.fit_hyperbolic_communities(karate), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "cut short"),
        (lambda text: "", "cut short"),
        (lambda text: json.dumps([1]), "not a result saved by"),
        (lambda text: text.replace('"version":1', '"version":99'), "version 99.*upgrade"),
        (lambda text: text.replace('"gamma"', '"g"'), "lacks the field 'gamma'"),
        (lambda text: text.replace('"partners":[1,', '"partners":[900,'), "damaged: partners"),
        (lambda text: text.replace('"nodes":[0,', '"nodes":[34,'), "damaged: nodes"),
        (lambda text: text.replace('"rest":[11,289]', '"rest":[11,28]'), "damaged: the regions"),
    ],
)
def test_bad_files_are_refused(tmp_path, damage, message):
    (tmp_path / "m.json").write_text(damage((SAMPLES / "hyperbolic-model-v1.json").read_text()))
    with pytest.raises(ValueError, match=message):
        hc.load(tmp_path / "m.json")


def test_scores_and_probabilities_round_trip(tmp_path, karate):
    overlapping = hc.agreement([[0, 1], [1, 2]], [[0], [1, 2]])
    for result in (overlapping, hc.membership_probabilities(karate, "club", seed=1)):
        hc.save(result, tmp_path / "r.json")
        assert hc.load(tmp_path / "r.json") == result
