"""compare_cores, against fits one by one and against all permutations."""

from itertools import combinations

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.stats.permutation import count_divisions, permute_groups
from support import KINDS, draw_kind, seeds

fit, compare = hc.fit_hyperbolic_communities, hc.compare_cores


def star(centre, n=10):
    return nx.Graph((centre, leaf) for leaf in range(n) if leaf != centre)


def list_core(model):
    return {node for community in model for node in community.core}


@given(st.sampled_from(KINDS), seeds, st.sampled_from(["degree", "likelihood"]))
def test_the_cores_are_those_of_the_fit(kind, seed, ranking):
    graphs, (options, *_) = zip(*(draw_kind(kind, 16, seed + at) for at in range(3)), strict=True)
    options |= {"ranking": ranking, "seed": 1}
    for groups in (None, [list(graphs[0])[::2], list(graphs[0])[1::2]]):
        models = [fit(G, groups, **options) for G in graphs]
        cores, expected = compare(graphs, groups, **options), list(map(list_core, models))
        assert list(map(set, cores.cores)) == expected
        assert cores.frequency == {v: sum(v in core for core in expected) / 3 for v in graphs[0]}
        assert cores.consensus == {v for v, share in cores.frequency.items() if share > 0.5}
        assert (cores.p_value, cores.p_adjusted, cores.overlap_within) == (None, None, None)
        assert compare(models) == cores
        scores = [hc.agreement(*pair).core_f1 for pair in combinations(models, 2)]
        assert cores.overlap == pytest.approx(np.mean(scores))


def test_p_values_are_those_of_all_permutations():
    rng, groups = np.random.default_rng(3), np.array([0] * 4 + [1] * 6)
    X = (
        rng.random((10, 6))
        < np.array([[0.9, 0.9, 0.5, 0.5, 0, 1], [0.1, 0.3, 0.5, 0.5, 0, 1]])[groups]
    )

    def sum_squares(first):
        parts = X[list(first)], np.delete(X, first, axis=0)
        return sum(len(part) * (part.mean(axis=0) - X.mean(axis=0)) ** 2 for part in parts)[:4]

    squares = np.array([sum_squares(first) for first in combinations(range(10), 4)]).round(9)
    shares = (squares / X.var(axis=0)[:4]).round(6)
    stepwise = [(shares[:, shares[0] <= own].max(axis=1) >= own).mean() for own in shares[0]]
    adjusted = [max(np.compress(shares[0] >= own, stepwise)) for own in shares[0]]
    found = permute_groups(X, groups, 20_000, rng, lambda: None)
    totals = squares.sum(axis=1)
    assert found.overall == pytest.approx((totals >= totals[0] - 1e-6).mean(), abs=0.01)
    assert found.by_node == pytest.approx([*(shares >= shares[0]).mean(axis=0), 1, 1], abs=0.012)
    assert found.adjusted == pytest.approx([*adjusted, 1, 1], abs=0.012)


def test_divisions_are_counted_without_the_names_of_groups():
    assert list(map(count_divisions, ([2, 2], [2, 3], [3, 3, 3, 3]))) == [3, 10, 15400]


@pytest.fixture
def differing():
    graphs = {f"s{at}": star(at // 6) for at in range(12)}
    return compare(graphs, groups=["young"] * 6 + ["old"] * 6, seed=1)


def test_groups_with_other_cores_differ(differing, tmp_path):
    assert 0 < differing.p_value < 0.01
    assert {node for node, p in differing.p_adjusted.items() if p <= 0.05} == {0, 1}
    assert (differing.overlap_within, differing.overlap_between) == (1, 0)
    assert (differing.group_frequency["old"][1], differing.consensus) == (1, set())
    assert differing.to_frame().set_index("node").frequency_young.to_dict() == {
        node: node == 0 for node in range(10)
    }
    for text in ("the 2 groups differ (p", "For 2 nodes the frequency differs", "\n0 "):
        assert text in differing.summary(2)
    assert "only" not in str(differing)
    hc.save(differing, tmp_path / "cores.json")
    loaded = hc.load(tmp_path / "cores.json")
    assert (loaded, str(loaded), loaded.call) == (differing, str(differing), differing.call)


def test_the_picture_has_a_mark_for_each_group_and_significant_node(differing):
    (ax,) = differing.plot().axes
    assert [label.get_text() for label in ax.get_yticklabels()] == ["0", "1"]
    assert [line.get_xdata().tolist() for line in ax.lines] == [[1, 0], [0, 1], [1.07, 1.07]]
    assert len(differing.plot(top=1).axes[0].get_yticks()) == 1


def test_equal_cores_do_not_differ_and_few_graphs_cannot():
    same = compare([star(0)] * 8, groups=[0, 1] * 4, seed=1)
    assert (same.p_value, set(same.p_adjusted.values())) == (1, {1})
    few = compare([star(0), star(0), star(1), star(1)], groups=[0, 0, 1, 1], seed=1)
    assert few.p_value == pytest.approx(1 / 3, abs=0.05)
    assert "do not differ significantly" in str(few)
    assert "only 3 ways" in str(few)


def test_groups_are_read_by_key_or_in_turn():
    graphs, labels = dict(zip("abcd", map(star, [0, 0, 1, 1]), strict=True)), ("x", "x", "y", "y")
    by_key = dict(zip("dcba", labels[::-1], strict=True))
    for groups in (by_key, pd.Series(by_key), pd.Series(labels), np.array(labels), iter(labels)):
        assert compare(graphs, groups=groups, n_samples=1).groups == labels


def test_nodes_are_matched_by_name():
    g = ig.Graph.Star(6)
    g.vs["name"] = list("abcdef")
    cores = compare([g, g.permute_vertices([3, 2, 5, 0, 1, 4]), g.subgraph(range(5))])
    assert (cores.consensus, cores.frequency["a"]) == ({"a"}, 1)
    assert "1 node is missing from some graphs" in str(cores)
    within = compare([g, g.subgraph(range(5))], [["a", "b", "c", "f"]])
    assert within.cores == (("a",), ("a",))
    assert "In 1 graph a community is a uniform block" in str(
        compare([star(0), nx.complete_graph(10)])
    )


def test_a_stack_of_matrices_is_a_list_of_graphs():
    stack = np.array([nx.to_numpy_array(star(centre), range(10)) for centre in (3, 3, 4)])
    assert compare(stack).consensus == {3}


@pytest.mark.filterwarnings("ignore:graphs without node names")
@pytest.mark.parametrize(
    ("graphs", "groups", "message"),
    [
        ([star(0)], None, "at least two graphs"),
        ([np.ones((4, 4)), np.ones((5, 5))], None, "cannot be matched: the matrix 0"),
        ([ig.Graph.Star(4), ig.Graph.Star(5)], None, "cannot be matched: some graphs have no"),
        ([star(0), nx.path_graph("abc")], None, "cannot be matched: the graphs 0 and 1 share"),
        ([star(0), nx.Graph()], None, "graph 1 has no nodes"),
        ([star(0)] * 3, ["a", "a", "b"], "group 'b' has only one graph"),
        ([star(0)] * 3, ["a"] * 3, "needs two groups"),
        ([star(0)] * 3, ["a", "b"], "2 labels, but there are 3"),
        ([star(0)] * 3, ["a", np.nan, "b"], "graph 1 needs a group"),
        ([star(0)] * 4, pd.Series(list("aabb"), [2, 0, 1, 3]), "no keys to match it with"),
        (np.ones((5, 5, 3)), None, "np.moveaxis"),
        ([star(0)] * 2, {0: "a"}, "no entry for the graph 1"),
    ],
)
def test_bad_input_is_named(graphs, groups, message):
    with pytest.raises(ValueError, match=message):
        compare(graphs, groups=groups)


def test_models_take_no_settings_and_no_graphs_beside_them():
    model = fit(star(0))
    with pytest.raises(TypeError, match="bring their own"):
        compare([model, model], weight=True)
    with pytest.raises(TypeError, match="both graphs and models"):
        compare([model, star(0)])


def test_doubtful_comparisons_say_so():
    with pytest.warns(hc.InputWarning, match="different settings"):
        compare([fit(star(0)), fit(star(0), shape="corner")])
    assert "fewer than 19" in str(compare([star(0)] * 8, groups=[0, 1] * 4, n_samples=18))
    frame = pd.DataFrame(np.random.default_rng(0).random((50, 12)), columns=list("abcdefghijkl"))
    with pytest.warns(UserWarning, match=r"NaN cells are read as 0.*\(22 of them"):
        compare([frame.corr(), frame.assign(a=0).corr()], negative="drop")


def test_agreement_scores_the_cores_of_two_models(karate, tmp_path):
    first, second = fit(karate), fit(nx.Graph(list(karate.edges)[::-1]), [range(20)])
    a, b = list_core(first), list_core(second)
    scores = hc.agreement(first, second)
    assert 0 < scores.core_f1 == 2 * len(a & b) / (len(a) + len(b)) < 1
    assert "core F1 0." in str(scores)
    hc.save(scores, tmp_path / "scores.json")
    assert hc.load(tmp_path / "scores.json").core_f1 == scores.core_f1
    assert hc.agreement(fit(star(0)), fit(star(1))).core_f1 == 0
    assert np.isnan(hc.agreement(first, [set(karate)]).core_f1)
