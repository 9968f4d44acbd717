import math
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nx_hypercom as hc
from nx_hypercom.fit import ranking
from nx_hypercom.temporal import trends
from nx_hypercom.temporal.trends import Series, fit_trend
from twins import hyperbolic as twin


def drifting(cores, size=300):
    return hc.hygen_sequence([size] * len(cores), core=cores, tail=0.1, retain=0.9, seed=1)


def test_each_period_is_the_fit_of_its_active_nodes_or_is_marked(karate):
    padded = karate.copy()
    padded.add_edges_from([("loop", "loop")])
    timeline = hc.hyperbolic_timeline(
        {"a": padded, "b": nx.empty_graph(30), "c": nx.path_graph(19), "d": karate}
    )
    (whole,) = hc.fit_hyperbolic_communities(karate)
    assert timeline.status == ("fitted", "empty", "too small", "fitted")
    assert (timeline.sizes, timeline.cores) == ((34, 0, 19, 34), (whole.core, (), (), whole.core))
    assert timeline.core_share[0] == whole.core_share
    assert math.isnan(timeline.tail_share[1])
    assert timeline.core_overlap(3) == 1
    assert math.isnan(timeline.core_overlap(1))
    assert timeline.to_frame().status.tolist() == list(timeline.status)
    assert "(too small)" in str(timeline)
    with pytest.raises(ValueError, match="needs three fitted periods"):
        timeline.trend()

    higher = twin.area_pairs(34, round(whole.gamma * 1.1), whole.height)
    inside = sum(karate.has_edge(whole.nodes[i], whole.nodes[j]) for i, j in higher)
    likelihood = twin.bernoulli(inside, len(higher)) + twin.bernoulli(
        78 - inside, 561 - len(higher)
    )
    assert timeline.sensitivity[0][1] == pytest.approx((whole.log_likelihood - likelihood) / 561)


def plain(y, overlap=0.0):
    return Series(y, np.full(len(y), 100.0), np.arange(len(y), dtype=float), overlap)


@pytest.mark.parametrize("memory", [0, 0.8])
def test_trends_match_scipy_and_cover_the_truth(memory):
    rng, x = np.random.default_rng(1), np.arange(40.0)
    root = np.linalg.cholesky(memory ** np.abs(x - x[:, None]))
    covered = 0
    for _ in range(300):
        y = 0.01 * x + root @ rng.normal(size=40)
        ours, theirs = fit_trend(x, plain(y, memory), 0.95), stats.linregress(x, y)
        assert (ours.slope, ours.intercept) == pytest.approx((theirs.slope, theirs.intercept))
        assert (ours.p_value < 0.05) == (ours.low > 0 or ours.high < 0)
        covered += ours.low <= 0.01 <= ours.high
    assert 0.93 <= covered / 300 < 1
    assert fit_trend(x, plain(np.full(40, 0.3)), 0.95).p_value == 1


@pytest.mark.parametrize("lasting", [1.0, 0.5])
def test_the_filter_agrees_with_dense_covariances(monkeypatch, lasting):
    monkeypatch.setattr(trends, "_LASTING", (lasting,))
    rng, x = np.random.default_rng(1), np.array([0, 1, 2, 5, 6, 7, 8, 12, 13.0])
    y, sizes = rng.normal(size=9), rng.uniform(50, 500, 9)
    design, leverage = np.column_stack([x**0, x]), (x - x.mean()) / np.var(x) / 9
    errors, fits = [], []
    for memory, power in product(np.tanh(np.arange(0, 2.51, 0.25)), (0, 1)):
        covariance = lasting * memory ** np.abs(x - x[:, None]) + (1 - lasting) * np.eye(9)
        covariance /= np.outer(sizes, sizes) ** (power / 2)
        inverse = np.linalg.inv(covariance)
        information = design.T @ inverse @ design
        rest = y - design @ np.linalg.solve(information, design.T @ inverse @ y)
        squares = rest @ inverse @ rest
        errors.append(math.sqrt(squares / 7 * leverage @ covariance @ leverage))
        fits.append((np.linalg.det(covariance) * np.linalg.det(information) * squares**7) ** -0.5)
    tails = 2 * stats.t.sf(abs(leverage @ y) / np.array(errors), 7)
    ours = fit_trend(x, Series(y, sizes, x, 0.0), 0.95)
    assert ours.p_value == pytest.approx(np.average(tails, weights=fits))


def test_a_steady_core_whose_members_stay_has_no_trend():
    lines = [
        hc.hyperbolic_timeline(
            hc.hygen_sequence([80] * 20, core=0.2, tail=0.1, retain=0.9, output="csr", seed=seed)
        )
        for seed in range(60)
    ]
    assert sum(line.trend().p_value < 0.05 for line in lines) <= 6
    assert sum(bool(line.anomalies()) for line in lines) <= 6


def test_a_growing_core_has_a_trend_and_a_jump_is_an_anomaly():
    assert hc.hyperbolic_timeline(drifting(np.linspace(0.1, 0.4, 16))).trend().low > 0.01
    spike = hc.hyperbolic_timeline(drifting([0.15] * 9 + [0.45] + [0.15] * 8))
    assert spike.anomalies() == [9]
    assert hc.hyperbolic_timeline(drifting([0.15] * 9 + [0.45] * 9)).anomalies() == [9]
    assert spike.core_overlap(1) > spike.core_overlap(8)
    assert list(spike.plot().axes[0].lines[0].get_ydata()) == list(spike.core_share)


def test_groups_equal_their_own_timelines():
    rows = [
        (u, v, t, name)
        for name, core in (("x", 0.1), ("y", 0.3))
        for t, G in enumerate(drifting([core] * 3, 80))
        for u, v in G.edges
    ]
    frame = pd.DataFrame(rows, columns=["u", "v", "time", "forum"])
    found = hc.hyperbolic_timeline(frame, group="forum", every=1)
    assert found == hc.hyperbolic_timeline(rows, group=3, every=1)
    assert found["y"] == hc.hyperbolic_timeline(hc.snapshots(frame[frame.forum == "y"], every=1))
    assert (len(found.to_frame()), len(found.plot().axes), str(found).count("\n")) == (6, 4, 3)


def test_mathoverflow_reference_figures(data, monkeypatch):
    events = [row for file in (data / "mathoverflow").glob("*.gz") for row in hc.read_events(file)]
    months, reference = hc.snapshots(events), [0.158, 0.59, 0.53, 0.49, 0.45]

    def figures():
        timeline = hc.hyperbolic_timeline(months, shape="hyperbolic")
        return [np.nanmedian(timeline.core_share), *map(timeline.core_overlap, (1, 2, 4, 8))]

    assert (len(events), len(months)) == (506_550, 79)
    assert figures() == pytest.approx(reference, rel=0.05)
    # The reference broke ties in degree by user number alone, which favours old accounts.
    monkeypatch.setattr(ranking, "_neighbour_sums", lambda *arrays: arrays[-1].fill(0))
    assert figures() == pytest.approx(reference, rel=0.01)


@pytest.mark.parametrize("options", [{"directed": True}, {"bipartite": True}, {}])
@pytest.mark.parametrize("weight", [None, "count", "size"])
def test_each_period_of_any_kind_is_that_period_s_own_fit(options, weight):
    rng = np.random.default_rng(1)
    u, v = (40 * rng.random((2, 1500)) ** 2).astype(int)
    events = pd.DataFrame(
        {
            "source": u,
            "target": v + 100 * ("bipartite" in options),
            "time": rng.integers(3, size=1500),
            "size": rng.integers(1, 9, 1500),
        }
    )
    events = events[events.source != events.target]
    timeline = hc.hyperbolic_timeline(events, every=1, weight=weight, **options)
    for period, (_, rows) in zip(timeline.periods, events.groupby("time"), strict=True):
        G = nx.MultiDiGraph()
        G.add_nodes_from(np.union1d(rows.source, rows.target).tolist())  # this order breaks ties
        G.update(nx.from_pandas_edgelist(rows, edge_attr="size", create_using=nx.MultiDiGraph))
        (own,) = hc.fit_hyperbolic_communities(G, weight=weight, **options)
        assert period.log_likelihood == pytest.approx(own.log_likelihood)
        assert (set(period.core), period.size) == (set(own.core), len(G))
        assert period.row_core == getattr(own, "row_core", None)
    assert timeline.plot().axes[0].lines
