"""Whatever takes a model uses its family and its ranking, and every way in takes both keywords."""

import json

import networkx as nx
import numpy as np
import pytest

import nx_hypercom as hc
from nx_hypercom.cli.main import main
from support import clique_with_leaves, record_contacts

fit = hc.fit_hyperbolic_communities
METHODS = [
    {"shape": "auto"},
    {"shape": "hyperbolic"},
    {"shape": "corner"},
    {"shape": "powerlaw"},
    {"ranking": "likelihood"},
]


@pytest.fixture(scope="module")
def novel():
    return nx.Graph(nx.les_miserables_graph().edges)


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize(
    "test", [hc.core_stability, hc.likelihood_ratio_test, hc.community_evidence]
)
def test_a_test_sees_the_model_however_it_is_passed(novel, test, method):
    parts = hc.leiden_communities(novel, seed=1)
    model = fit(novel, parts, seed=3, **method)
    options = {"seed": 3} | ({} if test is hc.community_evidence else {"n_samples": 9})
    alone = test(model, **options)
    assert [item.core for item in alone] == [community.core for community in model]
    assert alone == test(novel, model, **options) == test(novel, parts, **options, **method)
    assert [item.core for item in test(novel, model, **options | {"seed": 4})] == [
        c.core for c in model
    ]


def test_a_keyword_overrides_the_model_only_beside_the_graph():
    G = clique_with_leaves()
    model = fit(G)
    assert hc.core_stability(G, model, shape="hyperbolic", n_samples=1)[0].core_size == 50
    for name, value in (("shape", "hyperbolic"), ("ranking", "likelihood")):
        with pytest.raises(ValueError, match=f"another value of {name}=.* pass the graph first"):
            hc.core_stability(model, **{name: value})


def test_the_samples_of_a_test_are_fitted_like_the_model():
    (stable,) = hc.core_stability(fit(clique_with_leaves()), n_samples=20, seed=1)
    assert (stable.core_size_interval, stable.borderline) == ((80, 80), ())
    G, core = record_contacts()
    model = fit(G, ranking="likelihood", seed=1)
    (stable,) = hc.core_stability(model, n_samples=20, seed=1)
    assert np.mean([stable.core_frequency[node] for node in core & set(model[0].core)]) > 0.9


@pytest.mark.parametrize("shape", ["auto", "corner", "powerlaw"])
def test_the_statistic_is_that_of_the_model_s_family(novel, shape):
    parts = hc.leiden_communities(novel, seed=1)
    model, blocks = fit(novel, parts, shape=shape), fit(novel, parts, shape="block")
    gains = [2 * (a.log_likelihood - b.log_likelihood) for a, b in zip(model, blocks, strict=True)]
    tests = hc.likelihood_ratio_test(model, n_samples=1, seed=1)
    assert [test.statistic for test in tests] == pytest.approx(gains)


def test_a_model_that_is_the_null_model_is_tested_with_hyperbolas(karate):
    for shape in ("block", "powerlaw"):
        options = {"against": shape, "n_samples": 5, "seed": 1}
        expected = hc.likelihood_ratio_test(karate, "club", shape="hyperbolic", **options)
        model = fit(karate, "club", shape=shape)
        assert hc.likelihood_ratio_test(karate, model, **options) == expected
        assert hc.likelihood_ratio_test(model, **options)[0].statistic == expected[0].statistic
        with pytest.raises(ValueError, match="adds nothing to the null model"):
            hc.likelihood_ratio_test(karate, shape=shape, **options)


@pytest.mark.parametrize(
    "method", [{"shape": "auto"}, {"shape": "corner"}, {"ranking": "likelihood"}], ids=str
)
def test_p_values_of_random_graphs_are_uniform(method):
    G = nx.gnp_random_graph(2400, 0.0, seed=1)
    for at in range(200):
        G.add_edges_from(
            (u + 12 * at, v + 12 * at) for u, v in nx.gnp_random_graph(12, 0.5, at).edges
        )
    tests = hc.likelihood_ratio_test(G, np.arange(2400) // 12, n_samples=19, seed=1, **method)
    assert np.mean([test.p_value for test in tests]) == pytest.approx(0.53, abs=0.06)
    assert np.mean([test.p_value <= 0.1 for test in tests]) < 0.16


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_detection_and_the_timeline_end_in_the_same_fit(novel, method):
    found = hc.detect_hyperbolic_communities(novel, seed=1, overlap=True, **method)
    assert found == fit(novel, found, seed=1, **method)
    assert (found.family, found.ranking) == (
        method.get("shape", "auto"),
        method.get("ranking", "degree"),
    )
    bits = hc.compare_clusterings(novel, {"found": found})["found"]["description_length"]
    assert bits == found.description_length
    (period,), (whole,) = (
        hc.hyperbolic_timeline([novel], seed=1, **method).periods,
        fit(novel, seed=1, **method),
    )
    assert (period.core, period.family, period.log_likelihood) == (
        whole.core,
        whole.family,
        whole.log_likelihood,
    )


def test_a_timeline_of_corner_shapes():
    timeline = hc.hyperbolic_timeline([clique_with_leaves(), nx.star_graph(30), nx.path_graph(2)])
    assert timeline.core_share[:2] == (0.8, 1 / 31)
    assert timeline.height_share[0] == 0
    assert min(timeline.sensitivity[0]) > 0.1
    assert [row["family"] for row in timeline.to_records()] == ["corner", "hyperbolic", None]
    assert "1 period has a corner shape (0); shape='corner' avoids" in str(timeline)
    assert "upper bound" not in str(timeline)
    thesis = hc.hyperbolic_timeline([nx.star_graph(30), clique_with_leaves()], shape="hyperbolic")
    assert "1 core lies on the hyperbola's upper bound (1)" in str(thesis)


@pytest.mark.parametrize("method", ["resample", "distributions", "degrees"])
def test_surrogates_keep_a_large_core(method):
    shapes = [hc.CornerShape(n, n * 3 // 4 - 1, 1, 2**-6) for n in (40, 60, 80, 100)]
    G = hc.hygen_graph(shapes=[*shapes, (90, 10, 1)], density_in=0.9, seed=1)
    model = fit(G, "community")
    again = fit(hc.hygen_like(model, method=method, seed=1), "community")
    for each in (model, again):
        shares = [c.core_share for c in each if c.family == "corner"]
        assert shares == pytest.approx([0.75] * 4, abs=0.02)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("method", ["resample", "degrees"])
def test_two_sided_surrogates_keep_a_large_core(method, directed):
    shape = hc.TwoSidedCornerShape(50, 50, -1, -1, 2**-6, 39, 29)
    kind = {"directed" if directed else "bipartite": True}
    model = fit(hc.hygen_two_sided([shape], directed=directed, density_in=0.9, seed=1), **kind)
    copy = hc.hygen_like(model, method=method, seed=1)
    (again,) = fit(copy, **kind)
    assert (len(again.row_core), len(again.column_core)) == (40, 30)
    assert set(again.core) == {node for node, core in copy.nodes(data="core") if core}


def test_pictures_and_exports_show_the_corner_and_the_probabilities(tmp_path):
    G = clique_with_leaves()
    model = fit(G, ranking="likelihood", seed=1)
    picture = model.picture(0)
    assert (picture.core, picture.widths.tolist()) == (
        (80, 80),
        (model[0].shape.reach() + 1).tolist(),
    )
    assert "core of 80" in model.plot().axes[0].get_title()
    hc.write_graph(G, tmp_path / "g.graphml", communities=model)
    written = nx.read_graphml(tmp_path / "g.graphml")
    assert written.nodes["0"]["hyperbolic_core_probability"] == pytest.approx(1)
    assert model.annotate(G).nodes[99]["hyperbolic_core_probability"] == pytest.approx(0)
    hc.write_graph(G, tmp_path / "g.graphml", communities=fit(G))
    assert "hyperbolic_core_probability" not in nx.read_graphml(tmp_path / "g.graphml").nodes["0"]


def test_the_commands_take_both_keywords(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(clique_with_leaves(), "edges.txt", data=False)
    (tmp_path / "all.txt").write_text(" ".join(map(str, range(100))) + "\n")

    def run(*flags):
        assert main(list(flags)) == 0
        return capsys.readouterr().out

    whole = "fit", "edges.txt", "--communities", "all.txt"
    (row,) = json.loads(run(*whole, "--json"))["communities"]
    assert (row["core_size"], row["family"], row["x"]) == (80, "corner", None)
    assert "upper bound (#0); --shape auto allows" in run(*whole, "--shape", "hyperbolic")
    for command in (whole, ("detect", "edges.txt")):
        flags = "--shape", "corner", "--ranking", "likelihood", "--seed", "5", "--nodes", "n.csv"
        assert "corner shapes, ranked by likelihood" in run(*command, *flags, "--save", "m.json")
        assert "core_probability" in (tmp_path / "n.csv").read_text("utf-8")
        assert hc.load("m.json").call.seed == 5
    (tmp_path / "events.txt").write_text(
        "".join(f"{u} {v} 1\n" for u, v in clique_with_leaves().edges)
    )
    flags = "timeline", "events.txt", "--every", "1", "--json", "--shape"
    sizes = [json.loads(run(*flags, s))["periods"][0]["core_size"] for s in ("auto", "hyperbolic")]
    assert sizes == [80, 50]
