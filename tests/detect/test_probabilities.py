import math
import pickle
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

import nx_hypercom as hc
from nx_hypercom.containers.random import stream
from nx_hypercom.detect.criteria.degree_corrected import DegreeCorrected
from support import as_igraph, as_network, graphs_with_covers, seeds
from twins import description as twin


def test_the_sampler_visits_memberships_as_often_as_the_code_says():
    # Nodes 0 and 1 lie between two cliques, which hold each other in place.
    G = nx.empty_graph(2)
    G.update(nx.complete_graph(range(2, 9)))
    G.update(nx.complete_graph(range(9, 18)))
    G.add_edges_from([(0, 1), (0, 2), (0, 9), (1, 3), (1, 10), (1, 11)])
    start, weights = np.array([0] * 9 + [1] * 9, np.int32), {}
    for places in product((0, 1), repeat=2):
        groups = [np.flatnonzero(np.append(places, start[2:]) == c) for c in (0, 1)]
        orders = math.prod(math.factorial(len(group)) for group in groups)
        weights[places] = orders * 2 ** -twin.degree_corrected(G, groups)
    samples = DegreeCorrected(as_network(G)).draw_samples(start, 10, 20_000, stream(1))
    for places, weight in weights.items():
        share = (places == samples[:2].T).all(axis=1).mean()
        assert share == pytest.approx(weight / sum(weights.values()), abs=0.02)


@settings(max_examples=40)
@given(graphs_with_covers(), seeds)
def test_any_cover_gives_probabilities_over_its_positions(case, seed):
    G, cover = case
    chances = hc.membership_probabilities(G, cover, seed=seed)
    assert list(chances) == list(G)
    for shares in chances.values():
        assert all(len(cover[position]) for position in shares)
        assert sum(shares.values()) <= 1 + 1e-9
        assert list(shares.values()) == sorted(shares.values(), reverse=True)
    assert pickle.loads(pickle.dumps(chances)) == chances
    assert len(chances.to_frame()) == sum(map(len, chances.values()))


@pytest.mark.parametrize(
    "G",
    [
        nx.planted_partition_graph(10, 100, 0.07, 0.006, seed=1),
        hc.hygen_graph(8, size=stats.randint(100, 200), density_in=0.6, density_out=0.01, seed=1),
    ],
)
def test_nodes_are_right_about_as_often_as_their_probability_says(G):
    truth = G.graph["partition"]
    chances = hc.membership_probabilities(G, truth, seed=1)
    rows = [(p, node in truth[c]) for node in G for c, p in chances[node].items()]
    shares, right = np.array(rows).T
    for third in range(3):
        chosen = np.minimum(shares * 3, 2).astype(int) == third
        assert right[chosen].mean() == pytest.approx(shares[chosen].mean(), abs=0.15)


def test_a_clustering_brings_its_graph_and_detection_is_the_default():
    G = nx.ring_of_cliques(5, 7)
    clustering = as_igraph(G).community_leiden("modularity")
    for chances, groups in (
        (hc.membership_probabilities(clustering, seed=1), clustering),
        (hc.membership_probabilities(G, seed=1), hc.detect_hyperbolic_communities(G, seed=1)),
    ):
        assert all(chances[node][c] > 0.99 for c, group in enumerate(groups) for node in group)
    assert str(chances).startswith("Membership of 35 nodes, 35 at 0.9 or more")


def test_communities_do_not_drift_between_seeds():
    G = nx.grid_2d_graph(20, 20)
    blocks = {(x, y): (x // 5, y // 5) for x, y in G}
    first, second = (hc.membership_probabilities(G, blocks, seed=seed) for seed in (1, 2))
    assert max(abs(p - second[node].get(c, 0)) for node in G for c, p in first[node].items()) < 0.4


def test_a_model_without_its_graph_is_refused(karate):
    with pytest.raises(TypeError, match="pass the graph first"):
        hc.membership_probabilities(hc.fit_hyperbolic_communities(karate, "club"))


def test_frequencies_are_sharpened_where_all_nodes_have_one_share_of_outside_edges():
    G = nx.disjoint_union_all(nx.random_regular_graph(4, 40, seed=s) for s in range(25))
    G.add_edges_from(nx.random_regular_graph(5, 1000, seed=1).edges)
    truth = np.arange(1000) // 40
    chances = hc.membership_probabilities(G, truth, seed=1)
    said, right = np.mean(
        [(p, c == truth[v]) for v in G for c, p in list(chances[v].items())[:1]], axis=0
    )
    assert said == pytest.approx(right, abs=0.03)


def test_a_tail_that_could_be_anywhere_is_not_given_to_one_community():
    # Every tail rank of these shapes lacks its one edge with a chance of 0.4.
    G = hc.hygen_graph(shapes=[(150, 20, 0)] * 10, density_in=0.6, density_out=0.001, seed=1)
    groups = G.graph["partition"]
    G.add_edge("stray", max(groups[0], key=lambda node: G.nodes[node]["rank"]))
    assert hc.membership_probabilities(G, groups)["stray"][0] < 0.2
