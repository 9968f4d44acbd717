from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import nx_hypercom as hc
from support import graphs, graphs_with_covers
from twins import corner
from twins import hyperbolic as twin


@pytest.mark.parametrize("background", ["local", "global"])
@pytest.mark.parametrize("shape", ["auto", "hyperbolic", "corner", "powerlaw", "block"])
@given(graphs_with_covers())
def test_likelihood_and_probabilities_equal_a_count_of_pairs(background, shape, case):
    G, cover = case
    model = hc.fit_hyperbolic_communities(G, cover, background=background, shape=shape)
    assert sorted(model.precedence) == list(range(len(cover)))
    assert model.log_likelihood == pytest.approx(twin.whole_likelihood(G, model), abs=1e-9)
    for name, pairs in twin.regions(G, model).items():
        edges, size = twin.counts(G, pairs)
        assert {model.edge_probability(u, v) for u, v in pairs} == {edges / size}
        if name == "background":
            assert model.background_density == edges / size


def assert_never_below_narrower_families(G, cover):
    block, power_law, hyperbolic, auto, corners = (
        hc.fit_hyperbolic_communities(G, cover, background="global", shape=shape)
        for shape in ("block", "powerlaw", "hyperbolic", "auto", "corner")
    )
    assert block.log_likelihood <= power_law.log_likelihood <= hyperbolic.log_likelihood
    assert hyperbolic.log_likelihood <= auto.log_likelihood
    assert block.log_likelihood <= corners.log_likelihood
    assert {c.family for c in corners} <= {"corner", "block"}
    assert {c.family for c in hyperbolic} <= {"hyperbolic", "block"}
    assert {c.family for c in power_law} <= {"powerlaw", "block"}
    assert all(c.shape.is_block == (c.family == "block") for c in (*auto, *corners, *power_law))
    return hyperbolic


@given(graphs_with_covers(max_nodes=30))
def test_global_fit_is_never_below_narrower_families(case):
    assert_never_below_narrower_families(*case)


@settings(max_examples=6)
@given(graphs_with_covers(min_nodes=200, max_nodes=260))
def test_large_overlapping_communities(case):
    model = assert_never_below_narrower_families(*case)
    assert model.log_likelihood == pytest.approx(twin.whole_likelihood(case[0], model))


@settings(max_examples=40)
@given(graphs_with_covers(min_nodes=6, max_nodes=12))
def test_no_single_shape_improves_the_global_fit(case):
    G, cover = case
    assert_no_hyperbola_improves(G, list(dict.fromkeys(map(tuple, cover))))


def test_no_single_shape_improves_communities_that_share_most_members():
    for seed in range(25):
        G = nx.barabasi_albert_graph(16, 2 + seed % 3, seed=seed)
        assert_no_hyperbola_improves(G, [range(12), range(2, 14), range(0, 16, 2)])


def assert_no_hyperbola_improves(G, cover):
    model = hc.fit_hyperbolic_communities(G, cover, background="global", shape="hyperbolic")
    for position, community in enumerate(model):
        for other in twin.all_shapes(len(community)):
            shapes = [other if c is community else (c.gamma, c.height) for c in model]
            found = twin.regions(G, model, shapes)
            e, a = twin.counts(G, found["area", position])
            rest_e, rest_a = twin.counts(G, found["background"])
            if e * rest_a > rest_e * a:
                assert twin.whole_likelihood(G, model, shapes) <= model.log_likelihood + 1e-5


@pytest.mark.parametrize("background", ["local", "global"])
def test_a_repeated_community_changes_nothing(karate, background):
    once = hc.fit_hyperbolic_communities(karate, "club", background=background)
    twice = hc.fit_hyperbolic_communities(karate, [*once, once[0]], background=background)
    assert twice[2] == twice[0]
    assert twice.log_likelihood == once.log_likelihood


def test_global_cores_are_fatter_on_a_sparse_real_graph(data):
    G = hc.read_graph(data / "ca-grqc" / "ca-GrQc.txt.gz")
    parts = [part for part in nx.community.louvain_communities(G, seed=1) if len(part) >= 30]
    local, joint = (
        hc.fit_hyperbolic_communities(G, parts),
        assert_never_below_narrower_families(G, parts),
    )
    assert sum(c.core_share for c in joint) > 2 * sum(c.core_share for c in local)


@given(graphs_with_covers())
def test_the_densest_area_has_the_first_claim(case):
    G, cover = case
    model = hc.fit_hyperbolic_communities(G, list({frozenset(c): c for c in cover}.values()))
    densities = [model[c].area_edges / max(model[c].shape.area, 1) for c in model.precedence]
    assert densities == sorted(densities, reverse=True)


def test_a_hub_in_hundreds_of_communities_shares_pairs_with_just_a_few():
    rng = np.random.default_rng(1)
    cover = [[0, *rng.choice(range(1, 900), 3, replace=False).tolist()] for _ in range(300)]
    G = nx.empty_graph(900)
    G.add_edges_from(e for group in cover for e in combinations(group, 2) if rng.random() < 0.7)
    model, held = hc.fit_hyperbolic_communities(G, cover), {}
    for kind in ("area", "rest"):
        for position in model.precedence:
            c = model[position]
            for i, j in combinations(range(4), 2):
                if kind == "rest" or c.shape.contains(i, j):
                    held.setdefault(frozenset((c.nodes[i], c.nodes[j])), (kind, position))
    for pairs in nx.utils.groups(held).values():
        density = np.mean([G.has_edge(*pair) for pair in pairs])
        assert [model.edge_probability(*pair) for pair in pairs] == pytest.approx(
            [density] * len(pairs)
        )


@settings(max_examples=15)
@given(graphs(min_nodes=8, max_nodes=14))
def test_no_corner_shape_improves_the_global_fit_of_disjoint_communities(G):
    cover = [range(6), range(6, len(G) - 1)]
    model = hc.fit_hyperbolic_communities(G, cover, background="global", shape="corner")
    for other, _ in corner.all_shapes(6):
        shapes = [other, twin.parameters(model[1])]
        found = twin.regions(G, model, shapes)
        (e, a), (rest_e, rest_a) = (twin.counts(G, found[r]) for r in (("area", 0), "background"))
        if e * rest_a > rest_e * a:
            assert twin.whole_likelihood(G, model, shapes) <= model.log_likelihood + 1e-5


@pytest.mark.parametrize("shape", ["auto", "corner"])
def test_the_global_fit_finds_large_cores_that_share_members(shape):
    G, cores = nx.Graph(), [range(30), range(24, 54)]
    for leaves, core in zip((100, 200), cores, strict=True):
        G.add_edges_from(
            [*combinations(core, 2), *zip(core, range(leaves, leaves + 8), strict=False)]
        )
    G.add_edges_from(nx.path_graph(range(300, 360)).edges)
    cover = [[*cores[0], *range(100, 108)], [*cores[1], *range(200, 208)]]
    model = hc.fit_hyperbolic_communities(G, cover, background="global", shape=shape)
    assert [(set(c.core), c.family) for c in model] == [(set(core), "corner") for core in cores]
    assert model.log_likelihood == pytest.approx(twin.whole_likelihood(G, model))


def test_the_global_corner_shape_of_one_community_is_the_best_of_all():
    for seed in range(6):
        G = hc.hygen_graph(shapes=[(14, 4, 0)], density_in=0.8, density_out=0.08, seed=seed)
        G.add_edges_from(nx.path_graph(range(100, 112)).edges)
        model = hc.fit_hyperbolic_communities(G, [range(14)], background="global", shape="corner")
        pairs = len(G) * (len(G) - 1) // 2
        matrix = nx.to_numpy_array(G, model[0].nodes)
        for _, area in corner.all_shapes(14):
            e, a = int(np.triu(matrix * area, 1).sum()), int(np.triu(area, 1).sum())
            if e * pairs > G.size() * a:
                total = twin.bernoulli(e, a) + twin.bernoulli(G.size() - e, pairs - a)
                assert total <= model.log_likelihood + 1e-5
