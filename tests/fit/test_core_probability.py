"""The ranking by likelihood."""

import math
import random
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats
from sklearn.metrics import average_precision_score

import nx_hypercom as hc
from nx_hypercom.containers.random import draw_gamma, stream
from nx_hypercom.fit import core_probability as sampler
from support import KINDS, as_igraph, kinds_with_covers, record_contacts
from twins.hyperbolic import parameters
from twins.kinds import observe

pytestmark = pytest.mark.filterwarnings("ignore::nx_hypercom.InputWarning")


def fit(*arguments, seed=1, **options):
    return hc.fit_hyperbolic_communities(*arguments, ranking="likelihood", seed=seed, **options)


@pytest.mark.parametrize("shape", [0.05, 0.7, 1, 2.5, 1000])
def test_gamma_draws_follow_their_distribution(shape):
    state = stream(1)
    draws = [draw_gamma(state, float(shape)) for _ in range(20_000)]
    assert stats.kstest(draws, stats.gamma(shape).cdf).pvalue > 0.001


def prepare_state(kind, seed):
    """A small weighted community in a random state; its matrix, and which cells are pairs."""
    rng, n_rows = np.random.default_rng(seed), 6
    n = {"symmetric": 6, "bipartite": 11, "directed": 12}[kind]
    is_row, mirrors = np.arange(n) < n_rows, np.full(n, -1, np.int32)
    possible = ~np.eye(n, dtype=bool) & ((is_row[:, None] != is_row) | (kind == "symmetric"))
    if kind == "directed":
        mirrors = np.int32((np.arange(n) + n_rows) % n)
        possible[np.arange(n), mirrors] = False
    A = np.triu(rng.poisson(rng.gamma(1, 6, (n, 1)), (n, n)) * possible)
    A, vertices = A + A.T, np.zeros(n, sampler._VERTEX)
    vertices["block"], vertices["activity"] = np.arange(n) % 2, rng.gamma(3, 1, n)
    vertices["strength"], vertices["to_core"] = A.sum(axis=1) / 2, A @ vertices["block"] / 2
    rows, columns = np.nonzero(A)
    graph = np.searchsorted(rows, np.arange(n + 1)), np.int32(columns), A[rows, columns]
    return sampler._Community(*graph, mirrors, 0, n_rows, 0.5), vertices, A / 2, possible


def run_python(kernel):
    return getattr(kernel, "py_func", kernel)


@pytest.mark.parametrize("kind", ["symmetric", "bipartite", "directed"])
@pytest.mark.parametrize("seed", range(3))
def test_a_sweep_equals_the_integral_over_the_activity(kind, seed):
    community, vertices, counts, possible = prepare_state(kind, seed)
    blocks, rates = np.zeros((2, 2), sampler._BLOCK), np.empty((2, 2))
    run_python(sampler._measure_blocks)(community, vertices, blocks)
    run_python(sampler._estimate_rates)(community, vertices, blocks, rates)
    before, shapes, found = vertices.copy(), blocks["shape"].copy(), vertices["probability"]
    sides = (np.arange(len(vertices)) >= community.n_rows) * 1
    run_python(sampler._sweep)(community, vertices, blocks, rates, stream(seed), 1.0)
    assert vertices["to_core"] == pytest.approx(counts @ vertices["block"])

    for v, side in enumerate(sides):
        state, others = np.concatenate([vertices[:v], before[v:]]), possible[v]
        chances = []
        for block in (0, 1):
            own = (rates.T if side else rates)[block, state["block"]]
            means, k, a = (own * state["activity"])[others], counts[v, others], shapes[side, block]

            def density(theta, means=means, k=k, a=a):
                edges = (k * np.log(theta * means) - theta * means).sum()
                return math.exp(edges) * stats.gamma.pdf(theta, a, scale=1 / a)

            grid = np.geomspace(1e-6, 50, 1500)
            peers = (state["block"] == block) & (sides == side) & (np.arange(len(state)) != v)
            chances.append((peers.sum() + 1) * integrate.trapezoid([*map(density, grid)], grid))
        core = before[(before["block"] == 1) & (sides == side)]
        # The weight to the core counts as it was when the vertex had its turn.
        to_tail, to_core = counts[v] @ (1 - state["block"]), counts[v] @ state["block"]
        outward, inward = (core["strength"] - core["to_core"]).mean(), core["to_core"].mean()
        is_hub = to_tail > outward + outward**0.5 and to_core > inward - inward**0.5
        assert found[v] == pytest.approx(1 if is_hub else chances[1] / sum(chances), abs=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_hub_is_not_taken_for_an_active_member_of_the_tail(seed):
    G = nx.complete_graph(12)
    G.add_edges_from([(12, 13), *((0, leaf) for leaf in range(12, 20))])
    novel = nx.les_miserables_graph()
    for model, hub in (
        (fit(G, seed=seed), 0),
        (fit(novel, nx.community.greedy_modularity_communities(novel), seed=seed), "Gavroche"),
    ):
        row = model.to_node_frame().set_index("node").loc[hub]
        assert row["rank"] == 0
        assert row["core_probability"] > 0.9


@pytest.mark.parametrize("kind", ["symmetric", "bipartite", "directed"])
@pytest.mark.parametrize("seed", range(3))
def test_the_rates_and_the_shapes_equal_sums_over_all_pairs(kind, seed):
    community, vertices, counts, possible = prepare_state(kind, seed)
    blocks, rates = np.zeros((2, 2), sampler._BLOCK), np.empty((2, 2))
    run_python(sampler._measure_blocks)(community, vertices, blocks)
    run_python(sampler._estimate_rates)(community, vertices, blocks, rates)
    sides, block = np.arange(len(vertices)) >= community.n_rows, vertices["block"]
    for side, b in product(set(sides.tolist()), (0, 1)):
        own = vertices[(sides == side) & (block == b)]
        mean = own["strength"].mean()
        excess = own["strength"].var() - mean * (1 + math.sqrt(2 / len(own)))
        assert own["activity"].mean() == pytest.approx(1)
        assert blocks[int(side), b]["shape"] == pytest.approx(
            min(mean**2 / max(excess, 1e-9), 100 * (1 + mean))
        )
    exposure, once = np.outer(vertices["activity"], vertices["activity"]), np.triu(possible)
    expected = np.empty((2, 2))
    for r, s in product((0, 1), repeat=2):
        cells = np.outer(block == r, block == s)
        cells = once & (cells | cells.T if kind == "symmetric" else cells)
        prior = exposure[once].sum() / counts[once].sum()
        expected[r, s] = (1 + counts[cells].sum()) / (prior + exposure[cells].sum())
    between = expected[0, 1], expected[1, 0]
    expected[0, 0], expected[1, 1] = min(expected[0, 0], *between), max(expected[1, 1], *between)
    assert rates == pytest.approx(expected)


def plant(kind, seed):
    """Two blocks with three rates. The matrix, the keywords, and the truth for each column."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.random((2, 400)) < 0.25
    columns = rows if kind in ("plain", "weighted") else columns
    level = rows[:, None] * 1 + columns
    if kind == "weighted":
        A = np.triu(rng.lognormal(0.15 * level, 1), 1)
        return A + A.T, {"weight": True}, {"core_probability": rows}
    A = rng.random(level.shape) < np.array([0.01, 0.03, 0.07])[level]
    if kind == "directed":
        return (
            A,
            {"directed": True},
            {
                "out_core_probability": rows,
                "in_core_probability": columns,
                "core_probability": rows | columns,
            },
        )
    if kind == "bipartite":
        return A, {"bipartite": True}, {"core_probability": np.append(rows, columns)}
    return np.triu(A, 1), {}, {"core_probability": rows}


@pytest.mark.parametrize("kind", ["plain", "weighted", "directed", "bipartite"])
def test_the_probabilities_of_planted_cores_are_calibrated(kind):
    stated, true = [], []
    for seed in range(5):
        A, options, truth = plant(kind, seed)
        table = fit(A, **options).to_node_frame().sort_values("node")
        stated += [table[name] for name in truth]
        true += truth.values()
    stated, true = np.concatenate(stated), np.concatenate(true)
    assert np.abs(np.bincount((stated * 4.99).astype(int), stated - true)).sum() < 0.04 * len(true)
    assert average_precision_score(true, stated) > 0.9


def test_core_members_of_low_degree_are_found():
    G, core = record_contacts()
    by_degree, model = hc.fit_hyperbolic_communities(G), fit(G)
    table = model.to_node_frame()
    truth = table.node.isin(core)
    precisions = [
        average_precision_score(truth, table[name]) for name in ("degree", "core_probability")
    ]
    assert precisions[0] < 0.9 < 0.95 < precisions[1]
    assert len(core ^ set(model[0].core)) < len(core ^ set(by_degree[0].core)) / 2
    assert "ranked by likelihood" in str(model)
    assert "core_probability" not in by_degree.to_node_frame()


def test_the_known_core_of_a_real_graph(data):
    G = hc.read_graph(data / "networks" / "text-reality.edges.gz")
    core = set(min(hc.read_communities(data / "networks" / "text-reality.labels.gz"), key=len))
    found = set(fit(G)[0].core)
    assert 2 * len(core & found) / (len(core) + len(found)) > 0.9


@pytest.mark.parametrize("kind", ["plain", *KINDS])
@settings(max_examples=15)
@given(data=st.data())
def test_the_shape_is_the_best_for_the_ranking_by_probability_and_then_degree(kind, data):
    G, cover, options = data.draw(kinds_with_covers(kind))
    model, twin = fit(G, cover, shape="hyperbolic", **options), observe(G, options)
    table, by_degree = model.to_node_frame(), twin.rank
    for position, community in enumerate(model):
        own = table[table.community == position].set_index("node")
        names = (
            ["out_core_probability", "in_core_probability"]
            if twin.directed
            else ["core_probability"] * 2
        )
        expected = [
            sorted(side, key=lambda u, name=name, own=own: -round(10 * own[name][u]))
            for side, name in zip(by_degree(community), names, strict=True)
        ]
        found = [community.rows, community.columns] if twin.two_sided else [community.nodes] * 2
        assert list(map(list, found)) == expected
        twin.rank = lambda _, expected=expected: expected
        assert parameters(community) == twin.best_shape(community)[1]
    assert table.core_probability.between(0, 1).all()


def test_a_block_is_all_core_and_a_node_in_no_community_is_not():
    table = fit(nx.lollipop_graph(5, 2), [range(5)]).to_node_frame()
    assert table.core_probability.tolist() == [1] * 5 + [0] * 2


def test_one_seed_gives_one_result_whatever_else_is_fitted():
    G = hc.hygen_graph(30, density_in=0.4, seed=1)
    parts = G.graph["partition"]
    model = fit(G, parts, n_jobs=2)
    assert model.to_node_records() == fit(as_igraph(G), parts, n_jobs=1).to_node_records()
    assert fit(G, parts[7:8])[0] == model[7]
    assert model.to_node_records() != fit(G, parts, seed=2).to_node_records()
    drawn = fit(G, parts, seed=None)
    assert fit(G, parts, seed=drawn.call.seed).to_node_records() == drawn.to_node_records()


def test_the_ranking_by_degree_draws_no_random_number(karate):
    before = random.getstate()
    model = hc.fit_hyperbolic_communities(karate, "club")
    results = model, hc.community_evidence(model), hc.hyperbolic_timeline([karate])
    assert (random.getstate(), [result.call.seed for result in results]) == (before, [None] * 3)


def test_a_graph_with_several_possible_cores_gets_similar_probabilities_from_each_seed():
    """A single chain gives some nodes the probability 0 or 1, as the seed has it."""
    G = nx.les_miserables_graph()
    models = [hc.fit_hyperbolic_communities(G, ranking="likelihood", seed=s) for s in range(12)]
    tables = [model.to_node_frame().set_index("node").sort_index() for model in models]
    probabilities = np.array([table.core_probability for table in tables])
    assert probabilities.std(axis=0).max() < 0.2
    assert ((probabilities.mean(axis=0) > 0.3) & (probabilities.mean(axis=0) < 0.7)).any()
