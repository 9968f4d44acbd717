import re

import numpy as np
import pytest
from hypothesis import given

import nx_hypercom as hc
from nx_hypercom.tensor.choice import Choice
from support import seeds

TRUTH = np.arange(40) % 4


@pytest.fixture(scope="module")
def faint():
    rng = np.random.default_rng(1)
    rows, columns = rng.random((2, 4, 120)) < 0.25
    patterns = rows[:, :, None] & columns[:, None, :]
    return rng.random((40, 120, 120)) < np.where(patterns[TRUTH], 0.15, 0.002)


def test_faint_patterns_are_found_by_default(faint):
    found = hc.boolean_tensor_clustering(faint, seed=1)
    assert (list(found.labels), found.missed_edge_cost >= 10) == (list(TRUTH), True)
    held = sum(
        faint[s][np.ix_(found.centroids[c].rows, found.centroids[c].columns)].sum()
        for s, c in enumerate(TRUTH)
    )
    assert found.explained == pytest.approx(held / faint.sum())
    assert (
        hc.boolean_tensor_clustering(faint, 4, missed_edge_cost="auto", seed=1).labels
        == found.labels
    )


def test_the_warning_names_a_cost_that_works(faint):
    with pytest.warns(UserWarning, match="nearest to an empty centroid") as warned:
        assert hc.boolean_tensor_clustering(faint, 4, seed=1).missed_edge_cost == 1
    cost = float(re.search(r"to (\d+), which", str(warned[0].message))[1])
    assert list(
        hc.boolean_tensor_clustering(faint, 4, missed_edge_cost=cost, seed=1).labels
    ) == list(TRUTH)


def test_slices_with_nothing_in_common_get_a_warning():
    blocks = [np.kron(np.diag(row), np.ones((6, 6))) for row in np.eye(9)]
    with pytest.warns(UserWarning, match="nearly every slice is its own cluster"):
        assert hc.boolean_tensor_clustering(blocks, seed=1).missed_edge_cost == 1
    with pytest.raises(ValueError, match="a number or 'auto'"):
        hc.boolean_tensor_clustering(blocks, missed_edge_cost="best")


@given(seeds)
def test_each_addition_and_swap_is_the_best_by_a_recount(seed):
    saved = np.random.default_rng(seed).integers(-9, 9, (12, 8)).astype(float)
    choice = Choice(saved)

    def total(columns):
        return saved[:, columns].max(axis=1).sum()

    for _ in range(2):
        best = max(total([*choice.chosen, column]) for column in range(8))
        choice.add_best()
        assert choice.best.sum() == total(choice.chosen) == best
    for place in range(len(choice.chosen) * (len(choice.chosen) > 1)):
        best = max(total([*np.delete(choice.chosen, place), column]) for column in range(8))
        choice.swap(place)
        assert choice.best.sum() == total(choice.chosen) == best
