import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import nx_hypercom as hc
from nx_hypercom.detect.consensus import find_consensus
from support import as_network, graphs, seeds

detect = hc.detect_hyperbolic_communities


def agree(*runs):
    """The consensus on a complete graph, with each community named by its first node."""
    graph = as_network(nx.complete_graph(len(runs[0]))).to_weighted()
    found = find_consensus(
        graph, np.int32([[int(c, 11) - 1 for c in run] for run in runs])
    ).tolist()
    return "".join("-" if label < 0 else str(found.index(label)) for label in found)


@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        (["111222", "222111", "112222"], "000333"),
        (["112222", "111222", "333111"], "000333"),  # the first run is outvoted
        (["112233", "111122", "222211"], "000044"),  # most runs merge two communities
        (["112233", "332211", "111122"], "002244"),  # most runs keep them apart
        (["112233", "111122"], "002244"),  # half is no majority
        (["110222", "110222", "111222"], "00-333"),  # 0 stands for no community
        (["110222", "111222", "111222"], "000333"),
        (["000000", "000000", "111222"], "------"),
    ],
)
def test_the_majority_decides(runs, expected):
    assert agree(*runs) == expected


@settings(max_examples=30)
@given(graphs(min_nodes=2), seeds)
def test_equal_runs_are_their_own_consensus(G, seed):
    run = np.random.default_rng(seed).integers(-1, 4, len(G), np.int32)
    found = find_consensus(
        as_network(G).to_weighted(), np.array([run, np.where(run < 0, -1, 3 - run)] * 2)
    )
    assert np.array_equal(found < 0, run < 0)
    assert np.array_equal(np.equal.outer(found, found), np.equal.outer(run, run))


def test_the_consensus_depends_less_on_the_seed_and_is_no_less_accurate():
    G = nx.planted_partition_graph(10, 50, 0.2, 0.027, seed=1)
    differences, accuracies = [], []
    for n_runs in (1, 8):
        models = [detect(G, n_runs=n_runs, seed=seed) for seed in range(3)]
        differences.append(
            np.mean([1 - hc.agreement(models[i], models[i - 1]).ami for i in range(3)])
        )
        accuracies.append(
            np.mean([hc.agreement(model, G.graph["partition"]).ami for model in models])
        )
    assert 0 <= differences[1] < 2 / 3 * differences[0]
    assert accuracies[1] > accuracies[0] - 0.005


def test_the_consensus_keeps_to_the_other_options():
    G = nx.ring_of_cliques(6, 8)
    model = detect(G, n_runs=3, max_communities=4, assign_all=True, seed=1)
    assert (len(model), model.unassigned) == (4, ())
    assert model == detect(G, n_runs=3, max_communities=4, assign_all=True, seed=1, n_jobs=1)
    assert len(detect(nx.gnm_random_graph(100, 400, seed=1), n_runs=3, seed=1)) == 0
