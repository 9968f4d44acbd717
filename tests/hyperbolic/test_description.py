from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nx_hypercom as hc
from support import graphs, graphs_with_covers, seeds
from twins import description as twin

fit = hc.fit_hyperbolic_communities


@given(graphs(max_nodes=45), seeds)
def test_equals_the_documented_code(G, seed):
    labels = np.random.default_rng(seed).choice(4, len(G), p=[0.7, 0.2, 0.05, 0.05])
    model = fit(G, [np.flatnonzero(labels == c) for c in range(3)])
    assert model.description_length == pytest.approx(twin.description_length(G, model))


@pytest.mark.parametrize("background", ["local", "global"])
@pytest.mark.parametrize("cover", [[], [range(5)], [[0, 1, 2], [3, 4]], [[0, 1, 2, 3], [2, 3, 4]]])
def test_it_is_a_code_by_krafts_inequality(background, cover):
    pairs, total = list(combinations(range(5), 2)), 0
    for pattern in range(2 ** len(pairs)):
        matrix = np.zeros((5, 5))
        matrix[np.triu_indices(5, 1)] = [pattern >> bit & 1 for bit in range(len(pairs))]
        total += 2 ** -fit(matrix, cover, background=background).description_length
    assert 1e-12 < total <= 1


@given(graphs_with_covers())
def test_empty_and_repeated_communities_cost_nothing(case):
    G, cover = case
    padded = fit(G, [*cover, [], cover[0]])
    assert 0 < padded.description_length == pytest.approx(fit(G, cover).description_length)


@pytest.mark.parametrize("background", ["local", "global"])
@pytest.mark.parametrize("overlap", [0, 0.2])
def test_the_truth_is_shorter_than_coarser_or_shuffled_clusterings(background, overlap):
    G = hc.hygen_graph(6, overlap=overlap, seed=1)
    truth = G.graph["partition"]
    rivals = [[], [truth[0] | truth[1], *truth[2:]], [u % 6 for u in G]]
    shortest = fit(G, truth, background=background).description_length
    assert all(shortest < fit(G, c, background=background).description_length for c in rivals)


def test_noise_is_shortest_without_communities():
    G = nx.gnp_random_graph(200, 0.05, seed=1)
    clusters = nx.community.louvain_communities(G, seed=1)
    assert fit(G, []).description_length < min(
        fit(G, c).description_length for c in (None, clusters)
    )
