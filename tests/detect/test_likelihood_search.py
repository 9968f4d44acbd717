import math
import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.special import logsumexp

import nx_hypercom as hc
from nx_hypercom.detect.criteria.degree_corrected import DegreeCorrected
from nx_hypercom.detect.criteria.shape_based.criterion import ShapeBased
from nx_hypercom.detect.criteria.shape_based.joining import areas_against, joining_gains
from nx_hypercom.detect.search.optimiser import PartitionSearch
from nx_hypercom.detect.search.task import Task
from nx_hypercom.models.codes.counts import log_factorial
from nx_hypercom.models.codes.degrees import internal_cost, joining_cost, pairing_cost
from nx_hypercom.models.codes.simple_graph import simple_graph_cost
from support import (
    as_igraph,
    as_network,
    as_scipy,
    graphs,
    graphs_with_covers,
    labels_of,
    nmi,
    seeds,
)
from twins import hyperbolic as twin

detect = hc.detect_hyperbolic_communities


def random_membership(G, seed):
    return np.random.default_rng(seed).integers(-1, 3, len(G))


@settings(max_examples=30)
@given(graphs(min_nodes=2, max_nodes=60), seeds)
def test_the_description_never_grows_and_is_the_models_own(G, seed):
    network, start = as_network(G), random_membership(G, seed)
    codes = DegreeCorrected(network), ShapeBased(network)
    for criterion in codes:
        search = PartitionSearch(criterion, criterion.evaluate(start), Task(seed))
        search.descend()
        search.explore()
        search.prune()
        assert all(later < earlier for earlier, later in pairwise(search.history))
        end = search.best.membership
        model = hc.fit_hyperbolic_communities(
            G, [np.flatnonzero(end == c) for c in range(end.max() + 1)]
        )
        shortest = min(each.evaluate(end).cost for each in codes)
        if not len(model):
            shortest = min(shortest, simple_graph_cost(codes[0].degrees))
        assert model.description_length == pytest.approx(shortest / math.log(2))


@given(graphs(min_nodes=4, max_nodes=30), seeds)
def test_the_change_under_a_move_equals_a_recount(G, seed):
    criterion, membership = DegreeCorrected(as_network(G)), np.int32(random_membership(G, seed))
    membership[:3], m = (-1, 1, 2), G.number_of_edges()
    edges, stubs = np.int64(criterion.sum_masses(membership)[1:3])
    links, table = sum(membership[u] == 1 for u in G[0]), log_factorial(np.arange(2 * m + 2))
    change = joining_cost(stubs[1], edges[1], m - edges.sum(), len(G[0]), int(links), table)
    before = internal_cost(stubs, edges).sum() + pairing_cost(m - edges.sum())
    membership[0] = 1
    edges, stubs = np.int64(criterion.sum_masses(membership)[1:3])
    after = internal_cost(stubs, edges).sum() + pairing_cost(m - edges.sum())
    assert change == pytest.approx(after - before, abs=1e-9)


@pytest.mark.parametrize("overlapping", [False, True])
@settings(max_examples=30)
@given(graphs_with_covers())
def test_gains_equal_a_sum_over_ranks(overlapping, case):
    G, cover = case
    model, noise = hc.fit_hyperbolic_communities(G, [c for c in cover if len(c)]), 0.05
    parts = model.parts()
    areas = areas_against(parts.ranked, parts.fits, noise)
    table = joining_gains(hc.to_csr(G).simple, areas, overlapping)

    def reaches(c, r, j):
        return twin.in_shape(len(c), twin.parameters(c), min(r, j), max(r, j))

    def gain(node, member, position):
        if node == member:
            return 0
        gap = 1 - noise
        for other, c in enumerate(model if overlapping else ()):
            if other != position and node in c and member in c:
                gap *= math.exp(
                    -areas.rate[other] * reaches(c, *map(c.nodes.index, (node, member)))
                )
        with_it = gap * math.exp(-areas.rate[position])
        return math.log((1 - with_it) / (1 - gap) if G.has_edge(node, member) else with_it / gap)

    expected = {
        (index, position): logsumexp(
            [
                sum(gain(node, u, position) for j, u in enumerate(c.nodes) if reaches(c, r, j))
                for r in range(len(c))
            ]
        )
        for index, node in enumerate(G)
        for position, c in enumerate(model)
        if set(G[node]) & set(c)
    }
    assert dict(
        zip(zip(table.row, table.col, strict=True), table.data, strict=True)
    ) == pytest.approx(expected, abs=1e-6)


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
@pytest.mark.parametrize(
    ("n", "degree"), [(50, 5), (300, 1), (300, 3), (200, 40), (1000, 8), (100, 52)]
)
def test_random_graphs_have_no_communities(method, n, degree):
    assert len(detect(nx.fast_gnp_random_graph(n, degree / n, seed=1), method=method, seed=1)) == 0


@pytest.mark.parametrize(
    ("G", "size"),
    [
        (nx.ring_of_cliques(40, 6), 6),
        (nx.planted_partition_graph(6, 40, 0.4, 0.02, seed=1), 40),
        (nx.star_graph(30), 31),
    ],
)
def test_cliques_blocks_and_stars_are_recovered(G, size):
    assert sorted(map(sorted, detect(G, seed=1))) == np.arange(len(G)).reshape(-1, size).tolist()


@pytest.mark.parametrize("initial", [lambda u: 0, lambda u: u // 4, lambda u: u // 16])
def test_merges_and_splits_mend_a_bad_start(initial):
    G = nx.ring_of_cliques(6, 8)
    assert list(map(len, detect(G, initial=list(map(initial, G)), seed=1))) == [8] * 6


@pytest.mark.parametrize("density", [0.9, 0.98])
def test_nearly_complete_random_graphs_have_no_communities(density):
    assert len(detect(nx.gnp_random_graph(40, density, seed=1), seed=1)) == 0


@pytest.mark.parametrize("seed", range(4))
def test_noise_around_a_community_is_left_out(seed):
    G = nx.fast_gnp_random_graph(600, 0.01, seed=seed)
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
    "options",
    [
        {"method": "x"},
        {"max_communities": 0},
        {"initial": [], "method": "hycom"},
        {"assign_all": True, "method": "hycom"},
        {"criterion": "shape_based", "method": "hycom"},
        {"n_runs": 2, "method": "hycom"},
        {"criterion": "modularity"},
        {"n_runs": 0},
    ],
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


def test_the_hubs_of_real_graphs_have_communities_and_rewired_ones_have_none(data):
    mail = hc.read_graph(data / "email-eu-core" / "email-Eu-core.txt", output="igraph")
    mail = mail.as_undirected().simplify()
    assert set(np.argsort(mail.degree())[-20:]) <= set().union(*detect(mail, seed=1))
    random.seed(1)
    mail.rewire(20 * mail.ecount())
    assert len(detect(mail, seed=1)) == 0


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("G", [nx.les_miserables_graph(), nx.karate_club_graph()])
def test_hubs_and_their_followers_are_no_noise(G, seed):
    model = detect(G, seed=seed)
    left_out = set(G).difference(*model)
    assert len(left_out) < len(G) / 4
    assert left_out.isdisjoint(sorted(G, key=G.degree)[-5:])
    assert (f"; {len(left_out)} node" in str(model)) == bool(left_out)


def test_communities_are_found_where_half_the_edges_leave_them():
    rng, truth = np.random.default_rng(1), np.arange(1000) // 50
    weights = np.minimum(7 * (1 + rng.pareto(2, 1000)), 50)
    same = truth[:, None] == truth
    rates = np.outer(weights, weights) / weights.sum() * np.where(same, 20 * 0.5, 0.5)
    G = nx.from_numpy_array(np.triu(rng.random(rates.shape) < rates, 1), edge_attr=None)
    model = detect(G, seed=1)
    louvain = nx.community.louvain_communities(G, seed=1, backend="hypercom")
    assert len(model) == 20
    assert hc.agreement(model, truth).ami > max(0.85, hc.agreement(louvain, truth).ami)


@settings(max_examples=30)
@given(graphs(max_nodes=40), seeds, st.sampled_from([None, 1, 2]), st.booleans())
def test_assign_all_places_every_node_with_an_edge(G, seed, limit, overlap):
    model = detect(G, assign_all=True, overlap=overlap, max_communities=limit, seed=seed)
    assert set().union(*model) >= {node for node in G if G[node]}
    assert len(model) <= (limit or len(G))


def test_planted_overlap_is_found_and_none_is_made_up():
    G = hc.hygen_graph(8, size=120, overlap=0.3, seed=1)
    apart, shared = detect(G, seed=1), detect(G, overlap=True, seed=1)
    assert shared.description_length < apart.description_length
    assert list(map(len, shared)) == sorted(map(len, shared), reverse=True)
    truth = G.graph["partition"]
    assert hc.agreement(shared, truth).onmi > 0.85 > 0.7 > hc.agreement(apart, truth).onmi
    assert list(map(len, detect(nx.ring_of_cliques(9, 8), overlap=True, seed=1))) == [8] * 9
    with pytest.raises(TypeError, match=r"overlap must be True or False, not 0\.3"):
        detect(G, overlap=0.3)


@pytest.mark.parametrize("seed", range(7))
def test_the_bishop_keeps_his_household(seed):
    found = detect(nx.les_miserables_graph(), seed=seed)
    assert any({"Myriel", "Napoleon", "MlleBaptistine"} <= set(c) for c in found)


def test_a_start_that_leads_nowhere_hides_no_communities(karate):
    assert len(detect(karate, initial="club", seed=1)) > 1
