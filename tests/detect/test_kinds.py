"""Detection with weights, direction and two sides, and on dense graphs."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.special import softmax

import nx_hypercom as hc
from nx_hypercom.cli.main import main
from nx_hypercom.containers.random import stream, uniform
from nx_hypercom.detect.criteria.planted_partition import PlantedPartition
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.method import DEFAULT_METHOD
from nx_hypercom.graph.cover import Cover
from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.models.codes.counts import log_factorial
from nx_hypercom.models.codes.degrees import degrees_cost
from nx_hypercom.models.codes.membership import partition_cost, size_costs
from nx_hypercom.models.codes.simple_graph import simple_graph_cost
from nx_hypercom.models.network import KindOptions
from nx_hypercom.models.rewiring import rewire_network
from support import as_network, draw_answered, seeds

detect = hc.detect_hyperbolic_communities
KINDS = [{"weight": True}, {"directed": True}, {"weight": True, "directed": True}]
KINDS += [{"bipartite": True}, {"weight": True, "bipartite": True}]


def draw(options, chances, means, seed):
    """A matrix of this kind, with log-normal weights."""
    rng = np.random.default_rng(seed)
    A = (rng.random(chances.shape) < chances) * 1.0
    if "weight" in options:
        A *= means * rng.lognormal(0, 0.5, A.shape)
    if "bipartite" not in options:
        np.fill_diagonal(A, 0)
    return A if {"directed", "bipartite"} & set(options) else np.triu(A) + np.triu(A).T


def planted(options, seed=1):
    """With weights the graph is complete, so that only they show the groups."""
    groups = np.arange(60) // 20
    same = groups[:, None] == groups
    chances = np.ones(same.shape) if "weight" in options else 0.08 + 0.5 * same
    return draw(options, chances, 1 + 2 * same, seed), np.tile(groups, 1 + ("bipartite" in options))


def small_case(options, seed):
    A = draw(options, np.full((9, 9), 0.5), 1, seed)
    network = read_network(A, None, KindOptions(**options)).network
    if "weight" in options:
        A = np.log2(1 + A / np.median(A[A > 0]))
    A = np.block([[0 * A, A], [0 * A, 0 * A]]) if "bipartite" in options else A
    return A, network, np.random.default_rng(seed).integers(0, 3, len(A)).astype(np.int32)


def naive_fit(A, membership, options):
    """The log-likelihood gained over no communities, and the dispersion; pair by pair."""
    expected = np.outer(A.sum(axis=1), A.sum(axis=0)) * (1 - np.eye(len(A)))
    expected *= A.sum() / expected.sum()
    regions = np.where(membership[:, None] == membership, membership, -1)
    means, gain = np.zeros_like(A), 0
    for region in np.unique(regions):
        own = regions == region
        seen, mean = A[own].sum(), expected[own].sum()
        means[own] = expected[own] * seen / (mean or 1)
        if mean and (seen > mean) == (region >= 0):
            gain += seen * np.log(seen / mean or 1) - seen + mean
    orders = 1 if {"directed", "bipartite"} & set(options) else 2
    residuals = np.triu(A + A.T - means - means.T) / orders
    return gain / orders, (residuals**2).sum() / (A.sum() / orders)


@pytest.mark.parametrize("options", KINDS)
@settings(max_examples=20)
@given(seeds)
def test_the_criterion_equals_a_sum_over_pairs(options, seed):
    A, network, membership = small_case(options, seed)
    criterion = PlantedPartition(network)
    criterion.set_dispersion(0.7)
    partition, nothing = map(criterion.evaluate, (membership, 0 * membership - 1))
    gain, dispersion = naive_fit(A, partition.membership, options)
    assert criterion.estimate_dispersion(partition) == pytest.approx(dispersion, rel=1e-5)
    sizes, n = partition.masses.sizes, criterion.shares.sum()
    paid = partition_cost(n, len(sizes), sizes.sum()) - partition_cost(n, 0, 0)
    paid += size_costs(sizes).sum() + len(sizes) * np.log(np.count_nonzero(np.triu(A + A.T))) / 2
    assert nothing.cost - partition.cost == pytest.approx(gain / 0.7 - paid, abs=1e-4)


@pytest.mark.parametrize("options", KINDS)
@settings(max_examples=10)
@given(seeds)
def test_a_sweep_equals_one_that_recounts_everything(options, seed):
    A, network, start = small_case(options, seed)
    criterion, random, membership = PlantedPartition(network), stream(seed), start.copy()

    def score(node, community):
        membership[node] = -1
        prior = criterion.shares[node] * np.log(criterion.shares[membership == community].sum() + 1)
        membership[node] = community
        return naive_fit(A, membership, options)[0] + prior

    for node in range(len(A)):
        near = list(dict.fromkeys(membership[np.flatnonzero(A[node] + A[:, node])].tolist()))
        if near and near != [membership[node]]:
            shares = np.cumsum(softmax([score(node, community) for community in near]))
            membership[node] = near[np.searchsorted(shares, uniform(random))]
    found = criterion.draw_samples(start, 0, 1, stream(seed))[:, 0]
    assert found.tolist() == membership.tolist()


@pytest.mark.parametrize("options", KINDS)
def test_planted_groups_are_found_and_fitted(options):
    A, truth = planted(options)
    model = detect(A, seed=1, **options)
    assert hc.agreement(model, truth).ami > 0.95
    assert model == hc.fit_hyperbolic_communities(A, list(map(set, model)), **options)
    assert detect(A * 1000, seed=1, n_jobs=1, **options).membership == model.membership
    assert len(detect(A, seed=1, max_communities=2, **options)) == 2
    assert hc.agreement(detect(A, initial=truth // 2, seed=1, **options), truth).ami > 0.95
    chances = hc.membership_probabilities(A, model, seed=1)
    assert np.mean([chances[node].get(at, 0) for node, at in model.membership.items()]) > 0.95
    assert chances.communities == tuple(map(frozenset, model))


@pytest.mark.parametrize("options", KINDS)
@pytest.mark.parametrize("density", [0.15, 0.7, 3])
def test_noise_with_uneven_nodes_has_no_communities(options, density):
    sizes = np.outer(*[np.random.default_rng(1).lognormal(0, 0.5, 50)] * 2)
    odds = density * sizes
    assert len(detect(draw(options, odds / (1 + odds), sizes, 1), seed=1, **options)) == 0


@pytest.mark.parametrize("options", KINDS[:3])
def test_members_of_two_groups_are_found_and_no_others(options):
    member = np.repeat(np.eye(3), 40, axis=0)
    member[:6] = 0.5, 0.5, 0
    A = draw(options, 0.01 + 0.8 * member @ member.T, 1, 1)
    model = detect(A, overlap=True, seed=1, **options)
    assert {node for node in range(120) if len(model.ranks(node)) > 1} == set(range(6))


@pytest.mark.parametrize("options", KINDS)
@settings(max_examples=10)
@given(seeds)
def test_the_gain_of_a_union_is_that_of_the_merged_community(options, seed):
    _, network, membership = small_case(options, seed)
    membership[:6] = 0, 0, 1, 1, 2, 2
    criterion = PlantedPartition(network)
    criterion.set_dispersion(0.05)
    apart, merged = map(criterion.evaluate, (membership, np.maximum(membership, 1)))
    links = network.aggregate(membership).matrix()[[0], [1]]
    union = criterion.union_gains(apart, np.array([0]), np.array([1]), links)
    assert union[0] == pytest.approx(criterion.gains(apart, merged)[0])


def draw_faint_groups():
    """Weights that vary far less than Poisson counts, so a small difference is sure."""
    member = np.repeat(np.eye(3), 30, axis=0)
    member[:3] = 0.5, 0.5, 0
    A = np.triu(
        (1 + 0.3 * member @ member.T) * np.random.default_rng(1).normal(1, 0.02, (90, 90)), 1
    )
    return A + A.T


def test_probabilities_allow_for_the_dispersion():
    groups = np.arange(90) // 30
    chances = hc.membership_probabilities(draw_faint_groups(), groups, weight=True, seed=1)
    assert min(chances[node].get(groups[node], 0) for node in range(3, 90)) > 0.99


def test_overlap_allows_for_the_dispersion():
    network, cover = (
        as_network(draw_faint_groups(), weight=True),
        Cover.from_membership(np.arange(90) // 30),
    )
    shared = PlantedPartition(network).add_overlaps(cover, DEFAULT_METHOD, Task(1))
    assert np.flatnonzero(np.bincount(shared.members) > 1).tolist() == [0, 1, 2]
    model = detect(draw_faint_groups(), weight=True, overlap=True, seed=1)
    assert [node for node in range(90) if len(model.ranks(node)) > 1] == [0, 1, 2]


@pytest.mark.parametrize("weight", [None, True])
@pytest.mark.parametrize("reciprocity", [0.4, 0.7, 1])
@pytest.mark.parametrize("seed", range(3))
def test_answered_edges_are_no_communities(weight, reciprocity, seed):
    A = draw_answered(np.full((300, 300), 0.027), reciprocity, np.random.default_rng(seed), 0.8)
    options = {"directed": True, "weight": weight, "seed": seed}
    assert len(detect(A, **options)) == 0
    groups = hc.leiden_communities(A, **options)
    assert min(group.p_value for group in hc.community_evidence(A, groups, **options)) > 0.05


def test_a_graph_whose_edges_are_all_answered_is_judged_as_an_undirected_one():
    G, groups = nx.planted_partition_graph(4, 30, 0.4, 0.05, seed=1), np.int32(range(120)) // 30
    gains = []
    for network in (as_network(G), as_network(G.to_directed(), directed=True)):
        criterion = PlantedPartition(network)
        criterion.estimate_parameters(groups)
        gains.append(criterion.evaluate_none().cost - criterion.evaluate(groups).cost)
    assert gains[1] == pytest.approx(gains[0])
    assert hc.agreement(detect(G.to_directed(), directed=True, seed=1), groups).ami > 0.95


def test_probabilities_come_true():
    rows, groups = [], np.arange(300) // 50
    for seed in range(3):
        same = groups[:, None] == groups
        A = draw(KINDS[2], 0.015 + 0.06 * same, 1 + same / 2, seed)
        chances = hc.membership_probabilities(A, groups, seed=1, **KINDS[2])
        rows += [(p, at == groups[u]) for u in chances for at, p in list(chances[u].items())[:1]]
    said, right = np.array(rows).T
    assert abs(said[said < 0.9].mean() - right[said < 0.9].mean()) < 0.12
    assert right[said >= 0.9].mean() > 0.93


def test_equal_weights_are_no_weights(karate):
    nx.set_edge_attributes(karate, 3, "weight")
    assert detect(karate, weight=True, seed=1).membership == detect(karate, seed=1).membership
    with pytest.raises(ValueError, match="not defined for a directed graph"):
        detect(karate.to_directed(), directed=True, method="hycom")


def test_groups_in_a_dense_graph_with_uneven_degrees():
    groups, sizes = np.arange(150) // 50, np.random.default_rng(1).lognormal(0, 1, 150)
    odds = np.outer(sizes, sizes) * np.where(groups[:, None] == groups, 4, 1)
    A = draw({}, odds / (1 + odds), 1, 1)
    assert hc.agreement(detect(A, seed=1), groups).ami > 0.7


@pytest.mark.parametrize("n", [9, 50])
def test_a_clique_is_no_special_case(n):
    G = nx.complete_graph(n)
    assert len(detect(G, seed=1)) == 0
    assert len(detect(G, assign_all=True, seed=1)) == 1
    G.remove_edge(0, 1)
    assert len(detect(G, seed=1)) == 0


@pytest.mark.parametrize("seed", [0, 2, 3])  # with 1, the sparse truth is not the shortest
@pytest.mark.parametrize(("inside", "outside"), [(0.5, 0.1), (0.1, 0.01)])
def test_a_single_core_with_its_periphery(inside, outside, seed):
    chances = np.where([[1, 1, 0], [1, 0, 0], [0, 0, 0]], inside, outside)
    G = nx.stochastic_block_model([80, 240, 80], chances, seed=seed)
    (found,) = model = detect(G, seed=1)
    truth = hc.fit_hyperbolic_communities(G, [range(320)])
    assert model.description_length < truth.description_length + 30
    assert len(set(found.core) ^ set(range(80))) <= (2 if inside == 0.5 else 16)


@pytest.mark.parametrize(("shape", "density"), [((100, 20, 20), 1), ((300, 30, 3), 0.8)])
def test_a_shape_that_its_degrees_nearly_fix_is_still_found(shape, density):
    G = hc.hygen_graph(shapes=[shape], density_in=density, density_out=0, seed=1)
    (found,) = detect(G, seed=1)
    assert abs(found.gamma - shape[1]) <= 2


@pytest.mark.parametrize("options", [{}, *KINDS])
def test_no_communities_is_explained_with_a_call_that_works(options, tmp_path):
    G = draw(options, np.full((30, 30), 0.3), 1, 1)
    model = detect(G, seed=1, **options)
    assert "modularity 0." in model.remark
    assert "bits" in model.remark
    hc.save(model, tmp_path / "m.json")
    assert str(hc.load(tmp_path / "m.json")) == str(model)
    divided, whole = (eval(line, {"hc": hc, "G": G}) for line in model.remark.splitlines()[2::2])
    assert len(divided) > len(whole) == 1
    for fitted in (divided, whole):
        assert (fitted.weight, fitted.directed) == (model.weight, model.directed)


def test_leiden_s_communities_have_networkx_s_modularity():
    D = nx.gnp_random_graph(40, 0.15, seed=1, directed=True)
    ours = hc.leiden_communities(D, directed=True, seed=1)
    theirs = nx.community.louvain_communities(D, seed=1)
    assert nx.community.modularity(D, ours) >= nx.community.modularity(D, theirs) - 0.005
    assert len(hc.leiden_communities(D, resolution=3, seed=1)) > len(ours)
    assert hc.leiden_communities(nx.empty_graph(2)) == [{0}, {1}]


def test_probabilities_name_the_communities_of_the_same_seed():
    G = nx.powerlaw_cluster_graph(150, 3, 0.9, seed=1)
    found = detect(G, seed=np.random.default_rng(0))
    chances = hc.membership_probabilities(G, seed=np.random.default_rng(0))
    assert chances.communities == tuple(map(frozenset, found))


def test_the_command_takes_the_kind_and_tests(tmp_path, capsys):
    D = nx.from_numpy_array(planted(KINDS[2])[0], create_using=nx.DiGraph)
    hc.write_graph(D, tmp_path / "d.csv")
    assert main(["detect", str(tmp_path / "d.csv"), "--directed", "--weight", "--test"]) == 0
    printed = capsys.readouterr().out
    assert "3 communities in a weighted directed graph" in printed
    assert "3 of 3 communities are significant against the configuration model" in printed
    assert main(["detect", str(tmp_path / "d.csv"), "--test"]) == 0
    assert "run the command 'fit'" in capsys.readouterr().out


def test_the_code_of_a_graph_without_communities_is_lossless():
    pairs, chances = list(itertools.combinations(range(6), 2)), {}
    for flags in itertools.product((False, True), repeat=len(pairs)):
        degrees = tuple(
            np.bincount(np.ravel(list(itertools.compress(pairs, flags))).astype(int), minlength=6)
        )
        chances[degrees] = chances.get(degrees, 0) + 1
    for degrees in {tuple(sorted(own)) for own in chances}:
        own = np.array(degrees)
        given = degrees_cost(own) + log_factorial(own).sum()
        assert simple_graph_cost(own) - given >= np.log(chances[degrees])


def test_real_networks(data):
    for name, options, least in (
        ("olympics-follows", {"directed": True}, 0.9),
        ("us-airports", {}, 0.4),
        ("senate-109-yeas", {"bipartite": True}, 0.8),
    ):
        G = hc.read_graph(data / "networks" / f"{name}.edges.gz", **options)
        groups = hc.read_communities(data / "networks" / f"{name}.labels.gz")
        labels = {node: at for at, group in enumerate(groups) for node in group if node in G}
        found = detect(G, weight=True, seed=1, **options).membership
        assert hc.agreement({node: found.get(node) for node in labels}, labels).ami > least
    found = detect(G, bipartite=False, seed=1).membership
    assert hc.agreement({node: found.get(node) for node in labels}, labels).ami > 0.8


def test_no_core_is_found_in_a_rewired_dense_graph(data):
    G = hc.read_graph(data / "networks" / "thiers2011-sum.edges.gz")
    network = read_network(G, None, KindOptions()).network
    assert not any(len(detect(rewire_network(network, n).links, seed=n)) for n in range(6))
