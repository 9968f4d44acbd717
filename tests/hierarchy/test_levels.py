import json
import pickle
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.hierarchy.levels import Scales
from nx_hypercom.leiden.layers import Layer
from nx_hypercom.plot.tree import place_bars
from tests.support import KINDS, as_network, draw_kind, graphs, labels_of, seeds

build = hc.community_hierarchy
SAMPLES = Path(__file__).parents[1] / "samples"


def as_set(parts):
    return set(map(frozenset, parts))


def blocks(size, n=240):
    return [range(at, at + size) for at in range(0, n, size)]


def draw_two_scales(seed=1):
    """Twelve groups of 20, which form three groups of 80."""
    node, rng = np.arange(240), np.random.default_rng(seed)
    chances = 0.003 + sum(
        p * np.equal.outer(node // s, node // s) for p, s in ((0.7, 20), (0.08, 80))
    )
    return nx.from_numpy_array(np.triu(rng.random(chances.shape) < chances, 1), edge_attr=None)


@pytest.fixture(scope="module")
def tree():
    return build(draw_two_scales(), seed=1)


def check_nesting(tree, placed):
    assert 1 <= len(tree.levels) <= 12
    for level in tree.levels:
        assert sorted(node for community in level for node in community) == sorted(placed)
    for at, (coarse, fine) in enumerate(pairwise(tree.levels), 1):
        assert len(coarse) < len(fine)
        for community, parent in zip(fine, tree.list_parents(at), strict=True):
            assert set(community) <= set(coarse[parent])


def test_both_planted_scales_are_levels_and_no_finer_one_is_significant(tree):
    levels = [as_set(level) for level in tree.levels]
    assert (levels[0], levels[tree.best]) == (as_set(blocks(80)), as_set(blocks(20)))
    assert tree.significant[0]
    assert tree.significant[tree.best]
    assert len(levels) > tree.best + 1
    assert not any(tree.significant[tree.best + 1 :])
    check_nesting(tree, range(240))


def test_a_level_is_the_fit_of_its_communities(tree):
    G = draw_two_scales()
    for record, level in zip(tree.to_records(), tree.levels, strict=True):
        assert (
            level.to_records()
            == hc.fit_hyperbolic_communities(G, list(map(set, level))).to_records()
        )
        assert record["modularity"] == pytest.approx(nx.community.modularity(G, map(set, level)))
        sizes = list(map(len, level))
        assert (record["largest"], record["median_size"]) == (max(sizes), np.median(sizes))
        assert level.criterion == (tree.criterion if record["best"] else None)
    assert tree.levels[-1] is tree.levels[len(tree.levels) - 1] is tree.levels[-1:][0]
    with pytest.raises(IndexError, match="there is no level 12"):
        tree.levels[12]
    with pytest.raises(ValueError, match="no parents"):
        tree.list_parents(0)


def test_the_best_level_is_detection_s():
    G = nx.les_miserables_graph()
    tree, found = build(G, seed=3), hc.detect_hyperbolic_communities(G, assign_all=True, seed=3)
    assert tree.levels[tree.best] == found
    assert f"Detection chose level {tree.best}, by criterion={found.criterion!r}" in str(tree)
    assert [line.split()[0] for line in str(tree).splitlines() if "<--" in line] == [str(tree.best)]


def test_noise_has_no_significant_level():
    tree = build(nx.gnp_random_graph(200, 0.05, seed=1), seed=1)
    assert (tree.best, len(tree.levels[0]), tree.criterion) == (0, 1, None)
    assert len(tree.levels) > 1
    assert not any(tree.significant)
    assert "No community beats chance" in str(tree)


@settings(max_examples=25)
@given(st.sampled_from(KINDS), st.integers(1, 30), seeds, st.sampled_from([None, 1, 3]))
def test_levels_of_every_kind_are_nested(kind, n, seed, max_size):
    G, options = draw_kind(kind, n, seed)
    tree = build(G, max_size=max_size, seed=seed, **options)
    weight = options.get("weight")
    ends = [(u, v) for u, v, w in G.edges(data="w") if u != v and (w or not weight)]
    check_nesting(tree, {node for pair in ends for node in pair})
    assert max(map(len, tree.levels[-1]), default=0) <= (max_size or n)
    assert len(tree.significant) == len(tree.levels)


@given(graphs(2), seeds)
def test_the_resolution_is_newman_s(G, seed):
    G.add_edges_from(nx.ring_of_cliques(2, 30).edges)
    labels = np.minimum(np.arange(60) // 30, 1).astype(np.int32)
    volumes, m = np.bincount(labels, [G.degree(v) for v in range(60)]), G.size()
    inside, expected = sum(labels[u] == labels[v] for u, v in G.edges), volumes @ volumes / 4 / m
    rates = (inside + 0.5) / (expected + 0.5), (m - inside + 0.5) / (m - expected + 0.5)
    scales = Scales.from_layer(Layer.from_network(as_network(nx.to_numpy_array(G, range(60)))))
    assert scales.estimate_resolution(labels) == pytest.approx(
        -np.diff(rates) / np.log(np.divide(*rates))
    )
    assert scales.estimate_resolution(0 * labels) == 1


def test_many_scales_are_thinned_to_twelve_levels():
    G = nx.circulant_graph(6000, [1, 2])
    tree = build(G, initial=np.arange(6000) // 6, seed=1)
    counts = [len(level) for level in tree.levels]
    assert len(counts) == 12
    assert counts[tree.best] == 1000
    assert counts[0] < 10
    assert max(np.divide(counts[1:], counts[:-1])) < 4


def test_finer_levels_keep_tails_with_their_cores():
    G = hc.hygen_graph(shapes=[(60, 9, 2)] * 3, density_in=0.9, density_out=0.01, seed=1)
    tree = build(G, seed=1)
    assert len(tree.levels) > tree.best + 1
    assert min(map(len, tree.levels[-1])) > 1


def test_a_dense_graph_is_divided_in_small_steps():
    node, rng = np.arange(120), np.random.default_rng(1)
    A = 1 + sum(w * np.equal.outer(node // s, node // s) for w, s in ((0.2, 20), (0.5, 60)))
    A = np.triu(A * rng.lognormal(0, 0.1, A.shape), 1)
    tree = build(A, initial=node // 60, weight=True, seed=1)
    at = [as_set(level) for level in tree.levels].index(as_set(blocks(20, 120)))
    assert tree.significant[at]


def test_a_clustering_is_a_level_as_it_is(karate):
    tree = build(karate, initial="club", seed=1)
    assert tree.levels[tree.best] == hc.fit_hyperbolic_communities(karate, "club")
    assert (tree.criterion, tree.remark) == (None, "")
    karate.add_edges_from([("a", "b"), ("c", 0)])
    tree = build(karate, initial="club", seed=1)
    best = tree.levels[tree.best]
    assert [c.label for c in best] == ["Mr. Hi", "Officer", None]
    assert "c" in best["Mr. Hi"]
    assert "3 nodes were not in initial=" in str(tree)


def test_only_large_communities_are_divided():
    G = nx.disjoint_union_all([nx.ring_of_cliques(12, 5), nx.star_graph(20), nx.path_graph(9)])
    tree = build(G, initial=nx.connected_components(G), max_size=9, seed=1)
    check_nesting(tree, G)
    finest = as_set(tree.levels[-1])
    assert as_set([*blocks(5, 60), range(81, 90)]) < finest
    assert sorted(len(c) for c in finest if c <= set(range(60, 81))) == [1] * 12 + [9]


def test_signed_levels_keep_enemies_apart(tmp_path):
    side, rng = np.arange(60) // 30, np.random.default_rng(1)
    A = np.triu(rng.random((60, 60)) < 0.2, 1) * 1.0
    A -= np.triu((A == 0) & np.not_equal.outer(side, side), 1)
    A[:, 59] = np.minimum(A[:, 59], 0)  # this node has enemies only
    tree = build(A + A.T, negative="signed", seed=1)
    check_nesting(tree, range(60))
    assert {frozenset(range(30))} < as_set(tree.cut(2))
    assert tree.levels[0].n_edges == np.count_nonzero(A > 0)
    assert "negative edges, for the cores only" in str(tree)
    G, parts = nx.from_numpy_array(A), list(map(set, tree.levels[0]))
    signs = [nx.from_numpy_array(A * sign > 0) for sign in (1, -1)]
    each = [H.size() * nx.community.modularity(H, parts) for H in signs]
    assert tree.to_records()[0]["modularity"] == pytest.approx((each[0] - each[1]) / G.size())
    hc.save(tree, tmp_path / "tree.json")
    again = hc.load(tmp_path / "tree.json")
    assert (again.cut(5), again.to_records()) == (tree.cut(5), tree.to_records())
    check_nesting(build(A + A.T, negative="signed", initial=[range(30)], seed=1), range(60))


def test_the_node_table(karate):
    karate.add_node("alone")
    tree = build(karate, seed=1)
    frame = tree.to_node_frame(cores=True).set_index("node")
    assert frame.loc["alone"].isna().sum() == len(tree.levels)
    for at, level in enumerate(tree.levels):
        assert frame[f"level_{at}"].dropna().to_dict() == dict(level.membership)
        assert set(frame.index[frame[f"core_{at}"]]) == {v for c in level for v in c.core}
    assert list(tree.to_node_records()[0]) == ["node", *frame.columns[: len(tree.levels)]]
    with pytest.raises(TypeError, match=r"result\.levels\[-1\]"):
        hc.fit_hyperbolic_communities(karate, tree)


def test_each_bar_lies_below_its_parent(tree):
    rows = tree.list_rows()
    starts = place_bars(rows)
    for at, row in enumerate(rows):
        covered = np.concatenate(
            [np.arange(a, a + n) for a, n in zip(starts[at], row.sizes, strict=True)]
        )
        assert sorted(covered) == list(range(240))
        if at:
            offsets = starts[at] - starts[at - 1][row.parents]
            assert ((offsets >= 0) & (offsets + row.sizes <= rows[at - 1].sizes[row.parents])).all()
    (ax,) = tree.plot().axes
    for row, whole, core in zip(rows, ax.collections[::3], ax.collections[1::3], strict=True):
        boxes = np.array([[p.get_extents().size for p in c.get_paths()] for c in (whole, core)])
        assert boxes[0, :, 0] == pytest.approx(row.sizes)
        assert boxes[1, :, 1] / boxes[0, :, 1] == pytest.approx(row.cores / row.sizes)
    assert ax.get_yticklabels()[tree.best].get_text() == f"best: {tree.best}  (12)"


def test_the_export_has_every_level(tree, tmp_path):
    G = draw_two_scales()
    nx.set_node_attributes(G, 1, "hyperbolic_level_11")
    hc.write_graph(G, tmp_path / "tree.gexf", communities=tree)
    back = nx.read_gexf(tmp_path / "tree.gexf", node_type=int)
    for at, level in enumerate(tree.levels):
        assert nx.get_node_attributes(back, f"hyperbolic_level_{at}") == dict(level.membership)
    assert labels_of(G, tree.levels[tree.best]) == [
        back.nodes[v]["hyperbolic_community"] for v in G
    ]
    assert not nx.get_node_attributes(back, "hyperbolic_level_11")


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_tree_fits_and_cuts_as_before(kind, tmp_path):
    G, options = draw_kind(kind, 40, 3)
    tree = build(G, seed=1, shape="corner", ranking="likelihood", **options)
    hc.save(tree, tmp_path / "tree.json")
    for again in hc.load(tmp_path / "tree.json"), pickle.loads(pickle.dumps(tree)):
        assert (again, str(again), again.call) == (tree, str(tree), tree.call)
        assert (list(again.levels), again.cut(3)) == (list(tree.levels), tree.cut(3))
    assert tree.levels[0].family == tree.cut(3).family == "corner"
    assert tree != build(G, seed=1, **options)


def test_the_sample_file(karate):
    tree = hc.load(SAMPLES / "hierarchy-v4.json")
    assert tree.levels[tree.best] == hc.fit_hyperbolic_communities(karate, "club", weight=True)
    check_nesting(tree, karate)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d["levels"].reverse(), "not nested"),
        (lambda d: d["levels"][0].pop(), "for each node"),
        (lambda d: d["levels"][0].__setitem__(0, 9), "empty community"),
        (lambda d: d.update(best=9), "best is no level"),
        (lambda d: d["labels"].pop(), "a label is missing"),
        (lambda d: d["edges"]["second"].__setitem__(0, 33), "degrees and edges disagree"),
        (lambda d: d["edges"]["weights"].__setitem__(0, -1), "negative"),
    ],
)
def test_a_damaged_file_is_refused(damage, message, tmp_path):
    document = json.loads((SAMPLES / "hierarchy-v4.json").read_text())
    damage(document["data"])
    (tmp_path / "tree.json").write_text(json.dumps(document))
    with pytest.raises(ValueError, match=f"damaged.*{message}"):
        hc.load(tmp_path / "tree.json")


def test_levels_print_their_numbers_of_communities_and_no_negative_zero():
    tree = build(nx.ring_of_cliques(6, 5), seed=1)
    counts = ", ".join(str(len(level)) for level in tree.levels)
    assert repr(tree.levels) == f"Levels with {counts} communities"
    assert not any("-0.0" in str(build(nx.cycle_graph(n), initial=[0] * n)) for n in range(5, 16))
