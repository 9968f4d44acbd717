"""Two decisions of the search, on made-up scores."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import nx_hypercom as hc
from nx_hypercom.containers.random import stream
from nx_hypercom.detect.criteria.chance import exceeds_copies
from nx_hypercom.detect.criteria.shape_based.moves import ShapeMoves
from nx_hypercom.detect.search.task import Task
from nx_hypercom.models.network import as_network


@pytest.mark.parametrize(
    ("own", "expected", "copies"), [(30, True, 6), (7, True, 30), (3, False, 30)]
)
def test_few_copies_decide_only_a_clear_case(own, expected, copies):
    # With six copies, a score of 7 has p = 0.001, which is too large to stop early.
    scores = [own, *[-1, 1] * 15]

    def measure(*_):
        return scores.pop(0)

    network = as_network(hc.to_csr(nx.cycle_graph(8)).simple)
    assert exceeds_copies(network, measure, Task(1), if_all_equal=False) == expected
    assert len(scores) == 30 - copies


def test_half_of_the_nodes_move_if_all_together_gain_nothing():
    def evaluate(membership):
        return SimpleNamespace(membership=membership, cost=100 - np.ptp(membership))

    def list_options(partition):
        return sp.coo_array((np.ones(20), (np.arange(20), 1 - partition.membership))), None, 0

    criterion = SimpleNamespace(evaluate=evaluate, _options=list_options, can_move=lambda _: True)
    moved = ShapeMoves.move_nodes(criterion, evaluate(np.zeros(20, np.int32)), stream(1))
    assert moved.cost == 99
