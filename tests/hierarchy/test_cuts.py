import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from scipy.special import xlogy

import nx_hypercom as hc
from nx_hypercom.hierarchy.merging import measure_losses, merge_communities
from tests.support import KINDS, draw_kind, graphs, labels_of, seeds


def as_set(parts):
    return set(map(frozenset, parts))


def measure_likelihood(A, labels):
    members = np.equal.outer(labels, np.unique(labels)) * 1.0
    blocks = members.T @ A @ members
    return xlogy(blocks, blocks).sum() / 2 - xlogy(blocks.sum(0), blocks.sum(0)).sum()


def draw_blocks(seed, n=7):
    rng = np.random.default_rng(seed)
    A = rng.random((n, n)) * (rng.random((n, n)) < 0.4)
    return A + A.T


@given(seeds)
def test_a_loss_is_the_fall_of_the_likelihood(seed):
    A, nodes, (first, second) = draw_blocks(seed), np.arange(7), np.int32(np.triu_indices(7, 1))
    expected = [
        measure_likelihood(A, nodes) - measure_likelihood(A, np.where(nodes == s, r, nodes))
        for r, s in zip(first, second, strict=True)
    ]
    assert measure_losses(sp.csr_array(A), first, second) == pytest.approx(expected, abs=1e-9)


@given(seeds)
def test_one_merge_is_the_best_for_both_signs(seed):
    signs, nodes = [draw_blocks(seed) + 0.01, draw_blocks(seed + 1)], np.arange(7, dtype=np.int32)
    merged = merge_communities(list(map(sp.csr_array, signs)), nodes, 6)
    tried = [np.where(nodes == s, r, nodes) for r in range(7) for s in range(r)]
    found, *others = (sum(measure_likelihood(A, each) for A in signs) for each in [merged, *tried])
    assert found == pytest.approx(max(others))


@settings(max_examples=10)
@given(graphs(2, 14).filter(nx.Graph.size), seeds)
def test_every_possible_k_is_met_exactly(G, seed):
    tree, linked = hc.community_hierarchy(G, seed=seed), sorted(set(G) - set(nx.isolates(G)))
    for k in range(1, len(linked) + 1):
        model = tree.cut(k)
        assert len(model) == k
        assert sorted(node for community in model for node in community) == linked
    for k in (0, len(linked) + 1):
        with pytest.raises(ValueError, match=f"k must be from 1 to {len(linked)},"):
            tree.cut(k)


@pytest.mark.parametrize("kind", KINDS)
def test_cuts_of_every_kind(kind):
    G, options = draw_kind(kind, 60, 2)
    tree = hc.community_hierarchy(G, seed=1, **options)
    for k in (2, 7, 30):
        model = tree.cut(k)
        assert (len(model), model.unassigned) == (k, tree.levels[0].unassigned)
        assert (model.weight, model.directed) == (options.get("weight"), "directed" in kind)
        assert model == tree.cut(k, n_jobs=1)


def test_a_graph_without_edges_has_no_cut():
    with pytest.raises(ValueError, match="no edges"):
        hc.community_hierarchy(nx.empty_graph(3)).cut(1)


def test_cuts_coarser_and_finer_than_the_start_find_the_planted_groups():
    node, rng = np.arange(240), np.random.default_rng(1)
    chances = sum(
        p * np.equal.outer(node // s, node // s) for p, s in ((0.6, 20), (0.1, 40), (0.05, 120))
    )
    A = np.triu(rng.random(chances.shape) < chances + 0.003, 1)
    start = node // 40
    start[0] = 5  # the moves must bring this node home
    tree = hc.community_hierarchy(A, initial=start, seed=1)
    for size in (120, 20):
        assert as_set(tree.cut(240 // size)) == as_set(node.reshape(-1, size).tolist())
    assert tree.cut(6) is tree.levels[tree.best]


def test_small_components_do_not_use_up_the_k():
    G = nx.planted_partition_graph(4, 50, 0.3, 0.02, seed=1)
    G = nx.disjoint_union_all([G, *[nx.complete_graph(3), nx.path_graph(2)] * 100])
    model = hc.community_hierarchy(G, seed=1).cut(4)
    assert hc.agreement(labels_of(range(200), model), np.arange(200) // 50).ami == 1
    assert not model.unassigned
    assert "1 community holds nodes of several" in str(model)


def test_components_of_unequal_size_are_communities():
    G = nx.disjoint_union_all(map(nx.complete_graph, (3, 5, 8, 30, 40)))
    tree = hc.community_hierarchy(G, seed=1)
    assert list(map(len, tree.cut(5))) == [40, 30, 8, 5, 3]
    assert list(map(len, tree.cut(4))) == [40, 30, 8, 8]


def test_a_summary_that_dropped_communities_points_to_the_cut():
    G = nx.ring_of_cliques(6, 6)
    text = str(hc.detect_hyperbolic_communities(G, max_communities=2, seed=1))
    assert "Of the 6 communities" in text
    assert "4 were dropped" in text
    assert ".cut(2)" in text
    assert "cut" not in str(hc.detect_hyperbolic_communities(G, max_communities=6, seed=1))


def test_a_cut_says_when_it_joins_components():
    G = nx.disjoint_union_all([nx.karate_club_graph()] + [nx.path_graph(2)] * 3)
    assert "1 community holds nodes of several" in str(hc.community_hierarchy(G, seed=1).cut(2))
    assert not hc.community_hierarchy(nx.karate_club_graph(), seed=1).cut(4).remark
