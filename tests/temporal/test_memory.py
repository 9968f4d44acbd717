import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given

import nx_hypercom as hc
from nx_hypercom.graph.cover import one_hot
from nx_hypercom.temporal.fading import fade_and_add, weigh_partition
from nx_hypercom.temporal.memory import Memory
from support import seeds


@given(seeds)
def test_a_link_fades_by_both_of_its_ends_and_is_dropped_when_faint(seed):
    rng = np.random.default_rng(seed)
    (old, new), kept = rng.random((2, 7, 7)) * (rng.random((2, 7, 7)) < 0.5), rng.random(7) ** 2
    faded = old * np.outer(kept, kept)
    expected = faded * (faded >= 0.01) + 0.5 * new
    found = fade_and_add(sp.csr_array(old), kept, sp.csr_array(new), 0.5)
    assert found.toarray() == pytest.approx(expected)
    assert found.nnz == np.count_nonzero(expected)


@given(seeds)
def test_a_prediction_is_scored_by_networkx_s_modularity(seed):
    G, labels = (
        nx.gnm_random_graph(12, 25, seed=seed),
        np.random.default_rng(seed).integers(0, 3, 12),
    )
    expected = nx.community.modularity(G, nx.utils.groups(dict(enumerate(labels))).values())
    assert weigh_partition(nx.to_scipy_sparse_array(G, dtype=float), labels) == pytest.approx(
        50 * expected
    )


def test_the_memory_of_ever_new_edges_stays_bounded():
    graphs = [nx.gnm_random_graph(300, 600, seed=seed) for seed in range(30)]
    (own,) = hc.dynamic_communities(graphs, alpha=0.5, seed=1).memory().sums
    assert 600 < own.links.nnz / 2 <= 8 * 600


def test_a_link_between_two_active_nodes_fades_by_the_decay():
    ring, star = nx.cycle_graph(6), nx.star_graph(5)
    (own,) = hc.dynamic_communities([ring, star], alpha=0.2, seed=1).memory().sums
    assert (own.links[2, 3], own.links[0, 1], own.links[0, 3]) == pytest.approx((0.8, 1.8, 1))


def remember(*steps):
    memory, present = Memory().add_nodes(len(steps[0])), np.arange(len(steps[0]))
    for ids in steps:
        shares = one_hot(np.array(ids), np.max(steps) + 1)
        memory = memory.record_step(present, np.array(ids, np.int32), (shares, shares))
    return memory, present


def test_every_step_is_counted_and_the_latest_is_kept():
    memory, _ = remember([0, 0, 1], [0, 1, -1])
    assert memory.stays.toarray().tolist() == [[2, 0], [1, 1], [0, 1]]
    assert memory.labels.tolist() == [0, 1, -1]
    assert memory.add_nodes(1).labels.tolist() == [0, 1, -1, -1]


@pytest.mark.parametrize(
    ("clusters", "ids"),
    [
        ([1] * 5 + [0] * 5, [0] * 5 + [1] * 5),
        ([0] * 2 + [1] * 3 + [2] * 5, [2] * 2 + [0] * 3 + [1] * 5),  # the larger part keeps the id
    ],
)
def test_a_cluster_takes_the_id_of_its_former_members(clusters, ids):
    memory, present = remember([0] * 5 + [1] * 5)
    assert memory.ids_for(np.array(clusters, np.int32), present, len(memory)).tolist() == ids


def test_a_cluster_that_is_like_no_earlier_one_gets_a_new_id():
    memory, present = remember([0] * 20)
    assert memory.ids_for(np.array([0] + [-1] * 19, np.int32), present, len(memory))[0] == 1
