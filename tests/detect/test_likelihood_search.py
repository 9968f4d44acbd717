import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats
from scipy.special import logsumexp

import nx_hypercom as hc
from nx_hypercom.detect.likelihood import Search
from nx_hypercom.detect.moves import best_homes
from nx_hypercom.detect.state import Evaluator
from support import as_igraph, as_scipy, graphs, labels_of, nmi, seeds
from twins import hyperbolic as twin

detect = hc.detect_hyperbolic_communities


def random_membership(G, seed):
    return np.random.default_rng(seed).integers(-1, 3, len(G))


@settings(max_examples=30)
@given(graphs(min_nodes=2, max_nodes=60), seeds)
def test_the_description_never_grows_and_is_the_models_own(G, seed):
    start = random_membership(G, seed)
    search = Search(Evaluator(hc.to_csr(G).simple, 1), start, seed, lambda: None)
    end = search.run().membership
    assert all(later < earlier for earlier, later in pairwise(search.history))
    model = hc.fit_hyperbolic_communities(
        G, [np.flatnonzero(end == c) for c in range(end.max() + 1)]
    )
    assert model.description_length == pytest.approx(search.history[-1] / math.log(2))


@settings(max_examples=30)
@given(graphs(min_nodes=8, max_nodes=30), seeds)
def test_moves_pick_the_community_that_a_sum_over_ranks_picks(G, seed):
    graph = hc.to_csr(G).simple
    state = Evaluator(graph, 1).state(random_membership(G, seed))
    model = hc.fit_hyperbolic_communities(
        G, [np.flatnonzero(state.membership == c) for c in range(len(state))]
    )
    out = state.rest_density

    def score(node, c):
        inner = max((c.area_edges + 0.5) / (c.shape.area + 1), out)
        terms = [
            0
            if u == node
            else math.log(inner / out if G.has_edge(node, u) else (1 - inner) / (1 - out))
            for u in c.nodes
        ]
        n = len(c)
        reached = [
            [twin.in_area(n, c.gamma, c.height, min(r, j), max(r, j)) for j in range(n)]
            for r in range(n)
        ]
        return logsumexp(np.array(reached) @ terms)

    alone = math.log((state.membership < 0).sum() + 1) if state.spread == math.inf else -math.inf
    for node, home in enumerate(best_homes(graph, state, plain_tails=True)):
        scores = {i: score(node, c) for i, c in enumerate(model) if set(G[node]) & set(c)} | {
            -1: alone
        }
        assert scores[home] == pytest.approx(max(scores.values()), abs=1e-6)


def test_planted_tails_are_put_back_on_their_cores():
    G = hc.hygen_graph(12, size=stats.randint(60, 301), density_in=0.8, density_out=0.004, seed=1)
    truth, clustering = (
        labels_of(G, G.graph["partition"]),
        as_igraph(G).community_leiden("modularity"),
    )
    model = detect(clustering, seed=1)
    assert nmi(truth, labels_of(G, model)) > 0.93 > 0.85 > nmi(truth, clustering.membership)
    assert model.description_length < hc.fit_hyperbolic_communities(clustering).description_length


@pytest.mark.parametrize("method", ["likelihood", "hycom"])
@pytest.mark.parametrize(("n", "degree"), [(50, 5), (300, 1), (300, 3), (200, 40), (1000, 8)])
def test_random_graphs_have_no_communities(method, n, degree):
    assert len(detect(nx.fast_gnp_random_graph(n, degree / n, seed=1), method=method, seed=1)) == 0


@pytest.mark.parametrize(
    ("G", "size"),
    [
        (nx.ring_of_cliques(40, 6), 6),
        (nx.planted_partition_graph(6, 40, 0.4, 0.02, seed=1), 40),
        (nx.complete_graph(9), 9),
        (nx.star_graph(30), 31),
    ],
)
def test_cliques_blocks_and_stars_are_recovered(G, size):
    assert sorted(map(sorted, detect(G, seed=1))) == np.arange(len(G)).reshape(-1, size).tolist()


@pytest.mark.parametrize("initial", [lambda u: 0, lambda u: u // 4, lambda u: u // 16])
def test_merges_and_splits_mend_a_bad_start(initial):
    G = nx.ring_of_cliques(6, 8)
    assert list(map(len, detect(G, initial=list(map(initial, G)), seed=1))) == [8] * 6


def test_noise_around_a_community_is_left_out():
    G = nx.fast_gnp_random_graph(600, 0.01, seed=1)
    G.add_edges_from(nx.complete_graph(20).edges)
    assert [sorted(c) for c in detect(G, seed=1)] == [list(range(20))]


@pytest.mark.parametrize("method", ["likelihood", "hycom"])
def test_same_result_from_every_library_and_within_the_limit(method):
    G = hc.hygen_graph(5, seed=2)
    model = detect(G, method=method, max_communities=3, seed=1)
    assert len(model) == 3
    for other in (as_igraph(G), as_scipy(G)):
        assert detect(other, method=method, max_communities=3, seed=1, n_jobs=1) == model


@pytest.mark.parametrize(
    "options", [{"method": "x"}, {"max_communities": 0}, {"initial": [], "method": "hycom"}]
)
def test_bad_options(karate, options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        detect(karate, **options)


def test_real_labels_are_matched_as_well_as_by_leiden(data):
    blogs = nx.Graph(nx.read_gml(data / "polblogs" / "polblogs.gml.gz", label="id"))
    blogs = blogs.subgraph(max(nx.connected_components(blogs), key=len)).copy()
    for G, leiden in ((nx.read_gml(data / "football" / "football.gml"), 0.89), (blogs, 0.63)):
        truth = [value for _, value in G.nodes(data="value")]
        assert nmi(truth, labels_of(G, detect(G, seed=1))) > leiden - 0.02
