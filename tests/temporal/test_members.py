"""Who enters and leaves a core, change points, and the cores of dynamic communities."""

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import t as student

import nx_hypercom as hc
from nx_hypercom.temporal.turnover import find_p_values, measure_turnovers


def with_core(core, n=40):
    return nx.Graph((u, v) for u in core for v in range(n) if u != v)


OLD, NEW = with_core(range(8)), with_core(range(20, 28))


def test_transitions_skip_periods_that_were_not_fitted():
    graphs = {"a": OLD, "b": nx.Graph(), "c": with_core(range(2, 11))}
    (row,) = hc.hyperbolic_timeline(graphs).transitions().to_dict("records")
    assert (row["time"], row["previous"], np.isnan(row["p_value"])) == ("c", "a", True)
    assert (set(row["entered"]), set(row["left"])) == ({8, 9, 10}, {0, 1})
    assert (row["n_stayed"], row["n_entered"], row["n_left"]) == (6, 3, 2)
    assert len(hc.hyperbolic_timeline([OLD]).transitions()) == 0


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("oooooo", []),
        ("oonn", [2]),
        ("oooonnnnoooo", [4, 8]),
        ("oooonoooo", [4, 5]),
        ("oon", []),
        ("oonnoonnoo", [2, 4, 6, 8]),
    ],
)
def test_a_core_that_flips_has_change_points(pattern, expected):
    timeline = hc.hyperbolic_timeline([OLD if letter == "o" else NEW for letter in pattern])
    assert timeline.change_points() == expected
    assert timeline.anomalies() == []
    assert ("the core's members change at" in str(timeline)) == bool(expected)


def test_replacements_that_are_no_change_points_are_named():
    assert "replaced at 2 (too few periods" in str(hc.hyperbolic_timeline([OLD, OLD, NEW]))
    assert "replaced at 1, 2, 3 (no more than" in str(hc.hyperbolic_timeline([OLD, NEW] * 2))
    assert "replaced" not in str(hc.hyperbolic_timeline([OLD, with_core(range(3, 11))]))


def test_a_core_that_returns_is_drawn_as_one_block():
    nodes = hc.hyperbolic_timeline([OLD] * 3 + [NEW] * 3 + [OLD] * 3).describe_members(50).nodes
    assert set(nodes[:8]) == set(range(8))


def test_turnover_across_empty_periods_is_spread_over_them():
    cores = [with_core(range(3 * step, 3 * step + 30), 100) for step in range(20)]
    assert hc.hyperbolic_timeline(cores[:6] + [nx.Graph()] * 8 + cores[14:]).change_points() == []
    assert hc.hyperbolic_timeline(cores[:6] + cores[14:]).change_points() == [6]


def test_a_change_of_size_counts_only_if_it_lasts():
    small, large = set(range(10)), set(range(30))
    assert measure_turnovers([small, small, large, small, small]).tolist() == [0] * 4
    assert measure_turnovers([small, small, large, large]).tolist() == [0, 0.5, 0]


def test_the_p_value_is_that_of_a_t_test_on_the_other_turnovers():
    leaving = np.array([10, 40, 20, 95, 30, 15])
    starts = np.cumsum([0, *leaving])
    p_values = find_p_values([set(range(start, start + 100)) for start in starts])
    values = 2 * np.arcsin(np.sqrt((leaving + 3 / 8) / 100.75))
    rest = np.delete(values, 3)
    score = (values[3] - rest.mean()) / rest.std(ddof=1) / np.sqrt(1 + 1 / 5)
    assert p_values[3] == pytest.approx(2 * 6 * student.sf(score, 4))
    assert np.delete(p_values, 3).min() > 0.5


def test_steady_turnover_seldom_gives_a_change_point():
    rng = np.random.default_rng(0)

    def raises_alarm():
        members = np.arange(20) + 20 * np.cumsum(rng.random((12, 20)) < 0.3, axis=0)
        return find_p_values(list(map(set, members.tolist()))).min() <= 0.05

    assert np.mean([raises_alarm() for _ in range(300)]) < 0.05


def test_the_picture_shows_both_cores_in_order_of_time():
    timeline = hc.hyperbolic_timeline([NEW] * 5 + [OLD] * 2)
    party = pd.Series({node: "blue" if node < 20 else "red" for node in OLD})
    (ax,) = timeline.plot_members(top=6, color=party).axes
    assert [int(label.get_text()) >= 20 for label in ax.get_yticklabels()] == [1, 1, 1, 0, 0, 0]
    assert ax.get_title() == "Members of the core: 6 of 16 nodes"
    assert [line.get_xdata()[0] for line in ax.lines] == [4.5]
    cells = ax.collections[0].get_array().reshape(6, 7, 4)[:, :, :3].tolist()
    assert (cells[0][4:6], cells[5][4:6]) == ([[1, 0, 0], [1, 1, 1]], [[1, 1, 1], [0, 0, 1]])
    with pytest.raises(ValueError, match="color has no value"):
        timeline.plot_members(color={"0": "blue"})
    assert hc.hyperbolic_timeline([nx.Graph()]).plot_members().axes


def two_groups(first, second):
    return nx.union(first, nx.relabel_nodes(second, lambda node: node + 100))


def test_dynamic_communities_get_their_cores(tmp_path):
    graphs = {2000 + t: two_groups(OLD, OLD if t < 3 else NEW) for t in range(6)} | {2006: OLD}
    dynamic = hc.dynamic_communities(graphs, min_size=25, seed=1)
    timelines = hc.hyperbolic_timeline(graphs, communities=dynamic)
    assert isinstance(timelines, hc.Timelines)
    for at, (G, ids, parts) in enumerate(
        zip(graphs.values(), dynamic.ids, dynamic.partitions, strict=True)
    ):
        for id_, own in zip(ids, hc.fit_hyperbolic_communities(G, parts), strict=True):
            period = timelines[id_].periods[at]
            assert (period.core, period.size, period.edges) == (own.core, len(own), own.n_edges)
    steady, flipping = (dynamic.memberships[0].strongest()[node] for node in (0, 100))
    assert timelines.change_points() == {steady: [], flipping: [2003]}
    assert timelines[flipping].status[-1] == "empty"
    assert timelines.transitions().groupby("group").n_left.sum().to_dict() == {
        steady: 0,
        flipping: 8,
    }
    hc.save(timelines, tmp_path / "timelines.json")
    assert hc.load(tmp_path / "timelines.json").change_points() == timelines.change_points()


def test_fixed_communities_get_a_timeline_each():
    sides = {node: "left" if node < 100 else "right" for node in two_groups(OLD, NEW)}
    timelines = hc.hyperbolic_timeline([OLD, two_groups(OLD, NEW)], communities=sides)
    assert {name: line.sizes for name, line in timelines.items()} == {
        "left": (40, 40),
        "right": (0, 40),
    }
    assert set(timelines["right"].cores[1]) == set(range(120, 128))
    with pytest.warns(hc.InputWarning, match="no community has min_size=50"):
        hc.hyperbolic_timeline([OLD], communities=[range(30)], min_size=50)


@pytest.mark.parametrize(
    ("graphs", "message"),
    [
        ([OLD], "other snapshots: 2 "),
        ({"a": OLD, "c": OLD}, "other snapshots: 2 "),
        ([OLD, OLD.subgraph(range(39))], "node 39 is not in the graph at 1"),
        ({"forum": [OLD, OLD]}, "does not go with groups"),
    ],
)
def test_communities_of_other_snapshots_are_refused(graphs, message):
    dynamic = hc.dynamic_communities({"a": OLD, "b": OLD}, seed=1)
    with pytest.raises(ValueError, match=message):
        hc.hyperbolic_timeline(graphs, communities=dynamic)


def test_ids_that_contradict_the_order_of_vertices_warn():
    g = ig.Graph.Ring(30)
    g.vs["id"] = list(range(500, 530))
    with pytest.warns(hc.InputWarning, match="attribute 'id' would align them differently"):
        hc.hyperbolic_timeline([g, g.permute_vertices(list(range(30))[::-1])])


def test_periods_of_pandas_can_be_saved(tmp_path):
    months = pd.period_range("2024-01", periods=2, freq="M")
    hc.save(hc.hyperbolic_timeline(dict.fromkeys(months, OLD)), tmp_path / "timeline.json")
    assert hc.load(tmp_path / "timeline.json").times == tuple(months)
