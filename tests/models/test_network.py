"""A network's subgraph, its aggregate and its rewired copies."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.stats import spearmanr

from nx_hypercom.models.rewiring import rewire_network
from support import as_network, draw_answered, seeds

KINDS = [{}, {"weight": True}, {"directed": True}, {"weight": True, "directed": True}]
KINDS += [{"bipartite": True}, {"weight": True, "bipartite": True}]


def draw(options, seed, n=12):
    """The network, and the matrix of its edges from node to node."""
    A = draw_answered(np.full((n, n), 0.4), 0.5, np.random.default_rng(seed), sigma=1)
    if "bipartite" in options:
        return as_network(A, **options), np.block([[0 * A, A], [0 * A, 0 * A]])
    A = A if "directed" in options else np.maximum(A, A.T)
    return as_network(A, **options), A


def list_arcs(network):
    """The matrix of transformed weights, or of ones, from node to node."""
    matrix = network.links.matrix(network.weights if len(network.weights) else None).toarray() * 1
    return matrix[0::2, 1::2] if network.outline.kind.two_sided else matrix


@pytest.mark.parametrize("options", KINDS, ids=str)
@settings(max_examples=10)
@given(seeds)
def test_a_subgraph_keeps_the_kind_and_the_weights(options, seed):
    network, A = draw(options, seed)
    nodes = np.flatnonzero(np.random.default_rng(seed).random(len(A)) < 0.6)
    part, cells = network.subgraph(nodes), np.ix_(nodes, nodes)
    assert np.array_equal(list_arcs(part), list_arcs(network)[cells])
    assert part.outline.kind == network.outline.kind
    assert part.outline.n_edges == np.count_nonzero(A[cells]) / (2 - part.outline.kind.two_sided)
    if "bipartite" in options:
        assert part.outline.is_column.tolist() == (nodes >= 12).tolist()
    if "weight" in options:
        strengths = A[cells].sum(axis=1) + A[cells].sum(axis=0) * part.outline.kind.two_sided
        assert part.outline.sum_by_node(part.outline.weights.strengths) == pytest.approx(strengths)
        assert part.outline.restore_weights(part.weights) == pytest.approx(part.given_weights)


@pytest.mark.parametrize("options", KINDS, ids=str)
@settings(max_examples=10)
@given(seeds)
def test_an_aggregate_sums_the_edges_and_keeps_the_modularity(options, seed):
    network, A = draw(options, seed)
    W = np.log2(1 + A / np.median(A[A > 0])) if "weight" in options else (A > 0) * 1.0
    is_directed = network.outline.kind.two_sided
    membership = np.random.default_rng(seed).permutation(np.int32(range(len(A))) % 4)
    members, coarse = np.eye(4)[membership], network.aggregate(membership)
    between = members.T @ (W + W.T * is_directed) @ members * (1 - np.eye(4))
    assert coarse.matrix().toarray() == pytest.approx(between, abs=1e-5)
    expected = coarse.out_strength @ coarse.in_strength / (1 if is_directed else 4)
    modularity = 1 - between.sum() / 2 / coarse.total - expected / coarse.total**2
    G = nx.from_numpy_array(W, create_using=nx.DiGraph if is_directed else nx.Graph)
    groups = [np.flatnonzero(own) for own in members.T]
    assert modularity == pytest.approx(nx.community.modularity(G, groups), abs=1e-6)
    fewer = network.aggregate(membership - 1)
    assert fewer.matrix().toarray() == pytest.approx(between[1:, 1:], abs=1e-5)
    assert fewer.total == coarse.total


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_a_rewired_copy_keeps_degrees_answers_and_weights(options):
    network = draw(options, 1, n=30)[0]
    old, new = list_arcs(network), list_arcs(rewire_network(network, 1))
    assert ((old > 0) & (new > 0)).sum() < 0.6 * (old > 0).sum()
    assert not new.diagonal().any()
    for axis in (0, 1):
        assert np.array_equal((old > 0).sum(axis), (new > 0).sum(axis))
    assert np.array_equal((old * old.T > 0).sum(1), (new * new.T > 0).sum(1))
    pairs = (np.sort([each.ravel(), each.T.ravel()], axis=0).T.tolist() for each in (old, new))
    assert sorted(next(pairs)) == sorted(next(pairs))


@pytest.mark.parametrize("reciprocity", [0, 0.5, 1])
def test_heavy_edges_stay_with_strong_senders_and_receivers(reciprocity):
    rng = np.random.default_rng(1)
    A = draw_answered(np.full((60, 60), 0.4), reciprocity, rng, 0.2)
    network = as_network(A * np.outer(*rng.lognormal(0, 1, (2, 60))), weight=True, directed=True)
    old, new = list_arcs(network), list_arcs(rewire_network(network, 1))
    for axis in (0, 1):
        typical = (each.sum(axis) / (each > 0).sum(axis) for each in (old, new))
        assert spearmanr(*typical).statistic > 0.85


@pytest.mark.parametrize("reciprocity", [0, 1])
def test_independent_weights_do_not_gather_on_some_nodes(reciprocity):
    A = draw_answered(np.full((600, 600), 0.01), reciprocity, np.random.default_rng(1), sigma=1)
    network, spreads = as_network(A, weight=True, directed=True), []
    for arcs in map(list_arcs, (network, rewire_network(network, 1))):
        degrees = (arcs > 0).sum(axis=1)
        spreads.append(np.std(arcs.sum(axis=1)[degrees > 0] / degrees[degrees > 0]))
    assert spreads[1] == pytest.approx(spreads[0], rel=0.12)
