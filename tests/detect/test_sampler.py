"""The Gibbs sampler's shortcuts change nothing that a plain sampler would give."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax

from nx_hypercom.containers.random import stream, uniform
from nx_hypercom.detect.criteria.degree_corrected import DegreeCorrected
from nx_hypercom.detect.criteria.gibbs import BURN_IN, SWEEPS, most_frequent
from nx_hypercom.models.codes.counts import log_factorial
from nx_hypercom.models.codes.degrees import internal_cost, pairing_cost
from support import as_network, graphs, seeds


def draw_samples(G, start, burn_in, n_sweeps, seed=1, n_jobs=1):
    return DegreeCorrected(as_network(G), n_jobs).draw_samples(
        start, burn_in, n_sweeps, stream(seed)
    )


def community_totals(G, membership):
    sizes, edges, stubs, *_ = DegreeCorrected(as_network(G)).sum_masses(membership)
    return sizes, stubs, edges


def test_a_node_follows_a_neighbour_that_moves_later():
    # The leaf 0 is visited first, and has no choice until its hub 1 has moved.
    G = nx.empty_graph(2)
    G.add_edges_from([(0, 1), *((1, v) for v in range(2, 12))])
    G.add_edges_from(nx.complete_graph(range(2, 12)).edges)
    G.add_edges_from(nx.complete_graph(range(12, 22)).edges)
    start = np.array([1, 1] + [0] * 10 + [1] * 10, np.int32)
    samples = draw_samples(G, start, 0, 3)
    assert samples[:2].tolist() == [[1, 0, 0], [0, 0, 0]]


@given(st.lists(st.lists(st.integers(-1, 3), min_size=5, max_size=5), min_size=1))
def test_the_mode_is_a_most_frequent_value(rows):
    for row, mode in zip(rows, most_frequent(np.array(rows, np.int32)), strict=True):
        assert row.count(mode) == max(Counter(row).values())


def test_moves_end_in_the_mode_of_the_sweeps():
    G = nx.planted_partition_graph(4, 30, 0.2, 0.06, seed=1)
    criterion, start = DegreeCorrected(as_network(G)), np.arange(120, dtype=np.int32) // 30
    every = draw_samples(G, start, 0, BURN_IN + SWEEPS)[:, BURN_IN:]
    assert np.array_equal(draw_samples(G, start, BURN_IN, SWEEPS), every)
    moved = criterion.move_nodes(criterion.evaluate(start), stream(1)).membership
    assert (moved != every[:, -1]).any()
    for row, end in zip(every.tolist(), moved, strict=True):
        assert row.count(end) == max(Counter(row).values())


@given(graphs(min_nodes=1), seeds)
def test_totals_equal_a_count_by_networkx(G, seed):
    membership = np.random.default_rng(seed).integers(-1, 3, len(G)).astype(np.int32)
    for community, totals in enumerate(zip(*community_totals(G, membership), strict=True)):
        nodes = np.flatnonzero(membership == community).tolist()
        assert totals == (len(nodes), nx.volume(G, nodes), G.subgraph(nodes).size())


def test_the_start_is_not_changed():
    start = np.arange(34, dtype=np.int32) % 2
    draw_samples(nx.karate_club_graph(), start, 1, 1)
    assert start.tolist() == pytest.approx(np.arange(34) % 2)


@given(graphs(min_nodes=6), seeds)
def test_a_sweep_equals_one_that_recounts_everything(G, seed):
    random = stream(seed)
    start = np.random.default_rng(seed).integers(0, 3, len(G)).astype(np.int32)
    membership = start.copy()

    def cost(node, community):
        membership[node] = community
        sizes, stubs, edges = community_totals(G, membership)
        pairings = internal_cost(stubs, edges).sum() + pairing_cost(G.size() - edges.sum())
        return pairings - log_factorial(sizes).sum()

    for node in G:
        near = list(dict.fromkeys(membership[sorted(G[node])].tolist()))
        if near and near != [membership[node]]:
            shares = np.cumsum(softmax([-cost(node, community) for community in near]))
            membership[node] = near[np.searchsorted(shares, uniform(random))]
    assert draw_samples(G, start, 0, 1, seed)[:, 0].tolist() == membership.tolist()


def test_the_chains_of_a_large_graph_do_not_depend_on_the_threads(monkeypatch):
    monkeypatch.setattr("nx_hypercom.detect.criteria.gibbs._LARGE", 0)
    G = nx.planted_partition_graph(4, 200, 0.05, 0.015, seed=1)
    start = np.arange(800, dtype=np.int32) // 200
    one, two = (draw_samples(G, start, 5, 101, 1, jobs) for jobs in (1, 2))
    assert np.array_equal(one, two)
    assert (one[:, 0] != one[:, 1]).any()
    assert (most_frequent(one) == start).mean() > 0.9
