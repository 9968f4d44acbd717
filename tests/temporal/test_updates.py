"""Dynamic communities on dense weights, on later events, and after a long history."""

import datetime
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.temporal.archive import Archive
from nx_hypercom.temporal.relevance import estimate_dispersion, measure_mixing, score_partition

follow = hc.dynamic_communities


@pytest.mark.parametrize(
    ("parties", "between", "noise"),
    [
        (np.arange(100) // 55, 0.6, 0.02),
        (np.arange(100) // 70, 0.6, 0.1),
        (np.arange(90) % 3, 0.75, 0.02),
        (np.zeros(100, int), 0.8, 0.1),
    ],
)
def test_parties_that_mostly_agree_are_separated(parties, between, noise):
    rng, means = np.random.default_rng(0), np.where(parties[:, None] == parties, 0.8, between)
    graphs = [np.triu(rng.normal(means, noise), 1) for _ in range(4)]
    for found in follow([A + A.T for A in graphs], seed=1).partitions:
        assert hc.agreement(found, parties).ami == 1


def test_dispersion_mixing_and_score_equal_sums_over_all_pairs():
    rng, labels = np.random.default_rng(0), np.arange(12, dtype=np.int32) // 7
    A = np.triu(1 + rng.random((12, 12)), 1)
    A, strengths, apart = A + A.T, (A + A.T).sum(axis=1), labels[:, None] != labels
    products = np.outer(strengths, strengths) * (1 - np.eye(12))
    means, matrix = products * A.sum() / products.sum(), sp.csr_array(A)
    assert estimate_dispersion(matrix) == pytest.approx(2 * ((A - means) ** 2).sum() / A.sum())
    assert estimate_dispersion(sp.csr_array(3 * nx.to_numpy_array(nx.cycle_graph(12)))) == 3
    mixing = A[apart].sum() * A.sum() / products[apart].sum()
    assert measure_mixing(matrix, labels) == pytest.approx(mixing)
    regions = [apart, *(np.outer(labels == c, labels == c) for c in (0, 1))]
    seen, expected = ([M[own].sum() for own in regions] for M in (A, products / A.sum()))
    cost = np.log(132) - 7 * np.log(7 / 12) - 5 * np.log(5 / 12)
    likelihood = seen @ np.log(np.divide(seen, expected)) / 2 / 0.01
    assert score_partition(matrix, strengths, 0.01, labels) == pytest.approx(likelihood - cost)


def test_weight_is_read_as_in_the_fit():
    G = nx.complete_graph(30)
    nx.set_edge_attributes(G, {(u, v): 1 + 5 * (u // 10 == v // 10) for u, v in G.edges}, "weight")
    repeated = [(u, v) for u, v, count in G.edges(data="weight") for _ in range(count)]
    events = pd.DataFrame(repeated, columns=["source", "target"]).assign(time="2020-01-05")
    weighted, counted = ([G], [nx.to_numpy_array(G)]), ([nx.MultiGraph(repeated)], events)
    for inputs, name in ((weighted, True), ((*counted, hc.snapshots(events)), "count")):
        for graphs in inputs:
            with warnings.catch_warnings(action="error"):
                counts = [
                    len(follow(graphs, weight=w, seed=1).partitions[0]) for w in (name, False)
                ]
            assert counts == [3, 1]


ROWS = nx.to_pandas_edgelist(nx.gnp_random_graph(30, 0.8, seed=1)).iloc[::-1]
ROWS["calls"] = 1 + 5 * (ROWS.source // 10 == ROWS.target // 10)
REPEATED = ROWS.loc[ROWS.index.repeat(ROWS.calls), ["source", "target"]]


def events_in(period, *years):
    return pd.concat([period.assign(time=year) for year in years])


@pytest.mark.parametrize(
    ("period", "options"),
    [
        (ROWS, {"weight": "calls"}),
        (REPEATED, {}),
        (REPEATED, {"weight": None, "tz": datetime.timezone(datetime.timedelta(hours=2))}),
        (REPEATED.set_axis(["a", "b"], axis=1), {"directed": True, "columns": ["b", "a", "time"]}),
    ],
)
def test_update_reads_events_as_the_first_call_did(period, options, tmp_path):
    def run(*years):
        return follow(events_in(period, *years), every="year", seed=1, **options)

    def list_shares(result):
        return [[dict(step), dict(step.senders)] for step in result.memberships]

    hc.save(run(2020, 2021), tmp_path / "found.json")
    for earlier in (run(2020, 2021), hc.load(tmp_path / "found.json")):
        assert list_shares(earlier.update(period)) == list_shares(run(2020, 2021, 2022))
        later, whole = earlier.update(events_in(period, 2023, 2024)), run(2020, 2021, 2023, 2024)
        assert (later.times, list_shares(later)) == (whole.times, list_shares(whole))


def test_update_does_not_merge_periods_in_silence():
    found, later = follow(events_in(REPEATED, 2020), every="year"), events_in(REPEATED, 2021, 2022)
    assert len(found.update(later.rename(columns={"time": "year"}))) == 3
    with pytest.warns(hc.InputWarning, match="no column 'time', so they are all one period"):
        assert len(found.update(later.rename(columns={"time": "lap"}))) == 2
    with pytest.raises(ValueError, match="there are no events"):
        found.update(later[:0])


def test_update_takes_rows_and_refuses_what_it_cannot_place():
    def rows_in(*times):
        return [(u, v, time) for time in times for u, v in nx.ring_of_cliques(3, 5).edges]

    found = follow(hc.snapshots(rows_in(0, 10), every=10), seed=1)
    assert found.update(rows_in(35)) == follow(rows_in(0, 10, 35), every=10, seed=1)
    assert found.update(rows_in(35), time="last").times == (0, 10, "last")
    for result, rows, time, message in (
        (found, rows_in(15), None, "already reaches 10"),
        (found, rows_in(20, 30), "x", "the events span 2"),
        (found.update(rows_in(20), "x"), rows_in(30), None, "which is no period"),
        (follow(rows_in(0), every=10, window=2), rows_in(10), None, "window=2"),
    ):
        with pytest.raises(ValueError, match=message):
            result.update(rows, time)


def clique_ring(first, cliques=2):
    return nx.relabel_nodes(nx.ring_of_cliques(cliques, 6), lambda node: first + node)


@given(st.lists(st.integers(0, 30), min_size=1, max_size=8))
def test_the_archive_holds_the_links_of_a_single_matrix(starts):
    graphs = [clique_ring(0, 20), *(clique_ring(5 * start) for start in starts)]
    found, total = follow(graphs, alpha=0.25, seed=1), np.zeros((200, 200))
    for G in graphs:
        kept = np.where(np.isin(np.arange(200), list(G)), 0.75**0.5, 1)
        total *= np.outer(kept, kept)
        total[np.ix_(list(G), list(G))] += nx.to_numpy_array(G)
    archive = found._get_archive()
    nodes, memory = archive.list_nodes(), archive.take_all().memory
    assert memory.sums[0].links.toarray() == pytest.approx(total[np.ix_(nodes, nodes)], rel=1e-5)
    current = np.where(memory.patience > 0, memory.labels, -1)
    assert list(map(set, archive.members)) == [
        set(np.flatnonzero(current == id_)) for id_ in range(memory.stays.shape[1])
    ]
    assert archive.n_members == np.count_nonzero(current >= 0)


def test_a_step_takes_only_the_communities_that_it_touches():
    found = follow([nx.caveman_graph(200, 6)], seed=1)
    archive, table = found._get_archive(), hc.NodeTable([7, "new"])
    excerpt = archive.take_around(table)
    assert (excerpt.numbers.tolist(), excerpt.present.tolist()) == ([*range(6, 12), 1200], [1, 6])
    assert excerpt.population == 1201
    ring = follow([nx.union(clique_ring(0, 20), clique_ring(1000, 5))], 25, seed=1)._get_archive()
    assert [len(ring.take_around(table, whole).memory) for whole in (False, True)] == [13, 121]
    back = found.update(nx.complete_graph(range(600, 606)))
    assert back.ids[-1] == (found.memberships[0].strongest()[600],)
    assert len(found._get_archive().layers) == 1


def test_former_members_are_set_aside_and_can_return(tmp_path):
    graphs = [nx.complete_graph(range(4 * step, 4 * step + 12)) for step in range(45)]
    found = follow(graphs, 1, seed=1)
    assert (found._get_archive().n_nodes, found._get_archive().n_members) == (188, 12 + 4 * 19)
    hc.save(found, tmp_path / "found.json")
    reunion = nx.complete_graph([0, 1, *graphs[-1]])
    later = found.update(reunion)
    assert later == hc.load(tmp_path / "found.json").update(reunion)
    assert later.ids[-1] == found.ids[0]
    assert {0, 1} < set(later._get_archive().members[0].tolist())


def test_small_snapshots_do_not_split_the_large_communities_that_they_come_from():
    G = nx.planted_partition_graph(6, 200, 0.06, 0.0005, seed=1)
    found = follow(
        [G, G, *(G.subgraph(range(200 * at, 200 * at + 40)) for at in range(6)), G], seed=1
    )
    assert list(map(len, found.partitions)) == [6, 6] + [1] * 6 + [6]
    assert found.births[1:] == [()] * 8


def test_an_archive_without_nodes_is_empty():
    assert (Archive.start(None).list_nodes(), len(Archive.start(0.5).take_all().memory)) == ([], 0)
