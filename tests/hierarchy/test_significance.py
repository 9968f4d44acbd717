"""The gain of a level, against a twin that lists all pairs."""

import math
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.special import comb, xlogy

import nx_hypercom as hc
from nx_hypercom.hierarchy.significance import measure_gain
from tests.support import as_network

NODE = np.arange(48)


def measure_naively(A, outer, level, inner, sending):
    total = 0.0
    for parent in np.unique(outer):
        own = np.flatnonzero(outer == parent)
        counted = np.not_equal.outer(inner[own], inner[own])
        seen = A[np.ix_(own, own)] * counted
        means = np.outer(sending[own], 1 - sending[own])
        means = (means + means.T) * counted
        for _ in range(2000):
            factors = np.sqrt(seen.sum(0) / means.sum(0))
            means *= np.outer(factors, factors)
        groups = [np.outer(*[level[own] == at] * 2) for at in np.unique(level[own])]
        gain = 0.0
        for pairs, sign in [*((pairs, 1) for pairs in groups), (~np.any(groups, axis=0), -1)]:
            w, e = seen[pairs].sum() / 2, means[pairs].sum() / 2
            gain += xlogy(w, w / e) - w + e if sign * (w - e) > 0 else 0
        sizes = [len(set(inner[own][level[own] == at])) for at in np.unique(level[own])]
        n, k = sum(sizes), len(sizes)
        partitions = math.factorial(n) / math.prod(map(math.factorial, [*sizes, k]))
        cost = math.log(partitions * comb(n - 1, k - 1) * n)
        cost += sum(size > 1 for size in sizes) * math.log(np.count_nonzero(seen) / 2) / 2
        total += (gain / (((seen - means) ** 2).sum() / seen.sum()) - cost) * (k > 1)
    return total


NESTINGS = {
    "finer": (NODE // 16, np.minimum(NODE // 8, 4), NODE),
    "coarser": (0 * NODE, np.minimum(NODE // 16, 1) + (NODE >= 40), NODE // 8),
}


@pytest.mark.parametrize(("nesting", "directed", "seed"), list(product(NESTINGS, (0, 1), (1, 2))))
def test_the_gain_equals_its_twin(nesting, directed, seed):
    rng = np.random.default_rng(seed)
    chances = 0.3 + 0.3 * sum(np.equal.outer(NODE // size, NODE // size) for size in (8, 16))
    A = (rng.random(chances.shape) < chances) * rng.lognormal(0, 1, chances.shape)
    graph = as_network(A, weight=True, directed=bool(directed)).to_weighted()
    sending = graph.out_strength / (graph.out_strength + graph.in_strength)
    expected = measure_naively(graph.matrix().toarray(), *NESTINGS[nesting], sending)
    assert measure_gain(graph, *NESTINGS[nesting]) == pytest.approx(expected, abs=1e-3)


def test_the_pieces_of_a_clique_or_a_star_gain_nothing():
    star = np.zeros((48, 48))
    star[0] = 1
    for A in np.ones((48, 48)), star:
        assert measure_gain(as_network(A).to_weighted(), 0 * NODE, NODE // 8, NODE) < 0


@pytest.mark.parametrize("seed", range(4))
def test_only_the_planted_level_is_significant(seed):
    rng, group = np.random.default_rng(seed), np.arange(240) // 30
    sizes = np.outer(*[rng.lognormal(0, 0.5, 240)] * 2)
    A = rng.random(sizes.shape) < sizes * (0.03 + 0.4 * np.equal.outer(group, group))
    A = np.triu(A * rng.lognormal(0, 1.5, A.shape), 1)
    tree = hc.community_hierarchy(A, initial=group, weight=True, seed=seed)
    assert 0 < tree.best < len(tree.levels) - 1
    assert np.flatnonzero(tree.significant).tolist() == [tree.best]


def test_a_single_community_is_no_significant_level():
    tree = hc.community_hierarchy(nx.star_graph(20), seed=1)
    assert len(tree.levels[tree.best]) == 1
    assert not tree.significant[tree.best]


def test_summaries_caution_against_chance_groups_in_correlations():
    C = np.corrcoef(np.random.default_rng(0).normal(size=(100, 30)))
    for scale in (1, 10):
        tree = hc.community_hierarchy(scale * C, negative="signed", seed=1)
        model = hc.detect_hyperbolic_communities(scale * C, negative="drop", seed=1)
        assert ["look like correlations" in str(x) for x in (tree, model)] == [scale == 1] * 2
        assert "positive edges" in str(tree)
