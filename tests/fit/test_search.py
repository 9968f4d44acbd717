from functools import partial

import networkx as nx
import pytest
from hypothesis import given, settings

import nx_hypercom as hc
from support import graphs, graphs_with_covers, shapes
from twins import hyperbolic as twin

FAMILIES = {"hyperbolic": twin.all_shapes, "powerlaw": twin.power_law_shapes, "block": lambda n: []}

fit_hyperbolas = partial(hc.fit_hyperbolic_communities, shape="hyperbolic")


def assert_exact(G, community, family="hyperbolic"):
    assert list(community.nodes) == twin.rank(G, community)
    likelihood, gamma, height = twin.best_shape(G, community.nodes, FAMILIES[family])
    assert community.log_likelihood == pytest.approx(likelihood, abs=1e-9)
    assert (community.gamma, community.height) == (gamma, height)


def test_karate_reference_values(karate):
    hi, officer = hc.fit_hyperbolic_communities(karate, "club")
    assert (hi.core, hi.height, officer.gamma, officer.height) == ((0, 1, 2, 3, 7), 0, 5, 0)
    assert [round(c.log_likelihood, 4) for c in (hi, officer)] == [-49.7314, -44.8653]
    blocks = hc.fit_hyperbolic_communities(karate, "club", shape="block")
    assert [round(c.log_likelihood, 4) for c in blocks] == [-77.5567, -74.2009]


@pytest.mark.parametrize("family", FAMILIES)
@given(graphs_with_covers(max_nodes=30))
def test_search_equals_exhaustive(family, case):
    G, cover = case
    model = hc.fit_hyperbolic_communities(G, cover, shape=family)
    assert [set(c) for c in model] == [set(c) for c in cover]
    for community in model:
        assert_exact(G, community, family)


@settings(max_examples=20)
@given(graphs(min_nodes=64, max_nodes=130))
def test_rough_passes_keep_the_search_exact(G):
    assert_exact(G, fit_hyperbolas(G)[0])


@pytest.mark.parametrize(
    "G",
    [
        nx.cycle_graph(90),
        nx.random_regular_graph(3, 100, seed=1),
        nx.complete_bipartite_graph(30, 40),
        nx.complement(nx.path_graph(70)),
    ],
)
def test_flat_likelihoods(G):
    assert_exact(G, fit_hyperbolas(G)[0])


def test_a_hub_in_small_communities():
    G = nx.wheel_graph(400)
    G.remove_edges_from([(0, 2), (0, 399)])
    for community in fit_hyperbolas(G, [[0, 1, 2, 3, 9], [0, 397, 398, 399]]):
        assert_exact(G, community)


@given(shapes(max_nodes=120))
def test_noise_free_shapes_are_recovered(shape):
    n, pairs = shape[0], twin.area_pairs(*shape)
    G = nx.empty_graph(n)
    G.add_edges_from((n - 1 - i, n - 1 - j) for i, j in pairs)
    (found,) = fit_hyperbolas(G)
    assert found.log_likelihood == 0
    assert twin.area_pairs(n, found.gamma, found.height) == pairs


def test_a_star_has_its_hub_alone_as_core():
    assert hc.fit_hyperbolic_communities(nx.star_graph(20))[0].core == (0,)
