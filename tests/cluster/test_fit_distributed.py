import os
import time

import dask
import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from distributed import Client
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.cli.main import main
from nx_hypercom.cluster import fitting
from support import seeds


def draw(seed, spell=int, weights=None):
    """Overlapping communities, repeated and reversed rows, a loop, and nodes that stand apart."""
    rng = np.random.default_rng(seed)
    G = hc.hygen_graph(4, size=25, density_out=0.02, overlap=0.2, seed=seed)
    rows = [(spell(u), spell(v), 1 if weights is None else weights(rng)) for u, v in G.edges]
    rows += [(v, u, w) for u, v, w in rows[::3]] + rows[1:40:3]
    rows += [(spell(500), spell(500), 1), (spell(501), spell(0), 1)]
    edges = pd.DataFrame(rows, columns=["source", "target", "w"]).sample(frac=1, random_state=1)
    groups = {10 * at: [*map(spell, own)] for at, own in enumerate(G.graph["partition"])}
    groups[99] = [spell(600), spell(1)]
    listed = [(node, at) for at, own in groups.items() for node in own]
    membership = pd.DataFrame([*listed, listed[0], (spell(700), -1)], columns=["node", "community"])
    return edges, membership, groups


def fit_here(edges, membership, groups, weight, **method):
    H, G = hc.read_graph(edges, weight=weight), nx.Graph()
    G.add_nodes_from(sorted({*H, *membership.node}))
    G.add_edges_from(H.edges(data=True))
    return hc.fit_hyperbolic_communities(G, groups, weight=weight and "weight", **method)


def assert_same(communities, nodes, model):
    expected, communities = model.to_frame(), communities.sort_index()
    assert list(communities.columns) == list(expected.columns)
    assert communities.index.tolist() == expected.label.tolist()
    for name in expected:
        wanted = expected[name].tolist()
        if name in ("core", "tail"):
            assert list(map(list, communities[name])) == wanted
        else:
            assert communities[name].tolist() == pytest.approx(wanted, nan_ok=True)
    expected = model.to_node_frame()
    expected["community"] = expected.pop("label").astype("Int64")
    assert list(nodes.columns) == list(expected.columns)
    tables = (
        each.sort_values(["node", "community"], ignore_index=True) for each in (nodes, expected)
    )
    pd.testing.assert_frame_equal(*tables, check_dtype=False)


def frames(*tables):
    return [dd.from_pandas(table.reset_index(drop=True), npartitions=3) for table in tables]


@pytest.mark.filterwarnings("ignore::nx_hypercom.FileWarning")
@pytest.mark.parametrize(
    ("spell", "weights"),
    [
        (int, None),
        (str, None),
        (int, lambda rng: rng.lognormal()),
        (str, lambda rng: rng.integers(4)),
    ],
)
@settings(max_examples=3)
@given(seeds)
def test_the_tables_equal_those_of_one_machine(spell, weights, seed):
    edges, membership, groups = draw(seed, spell, weights)
    with pytest.MonkeyPatch.context() as patch, dask.config.set(scheduler="sync"):
        patch.setattr(fitting, "_ROWS_IN_A_TASK", 100)  # so that some tasks get no community
        fit = hc.fit_distributed(*frames(edges, membership), weight=weights and "w")
        found = dask.compute(fit.communities, fit.nodes)
    assert_same(*found, fit_here(edges, membership, groups, weights and "w"))


@pytest.mark.filterwarnings("ignore::nx_hypercom.FileWarning")
@pytest.mark.parametrize("method", [{"shape": "corner"}, {"ranking": "likelihood", "seed": 2}])
def test_the_family_and_the_ranking_are_those_of_one_machine(method, monkeypatch):
    edges, membership, groups = draw(1)
    monkeypatch.setattr(fitting, "_ROWS_IN_A_TASK", 100)
    with dask.config.set(scheduler="sync"):
        fit = hc.fit_distributed(*frames(edges, membership), **method)
        found = dask.compute(fit.communities, fit.nodes)
    assert_same(*found, fit_here(edges, membership, groups, None, **method))


@settings(max_examples=10)
@given(st.lists(st.floats(1e-300, 1e300), min_size=2, max_size=9, unique=True))
def test_the_median_is_numpy_s(weights):
    assert find_median(*frames(pd.DataFrame({"u": 0, "v": 1, "w": weights}))) == np.median(weights)


def test_bad_input(monkeypatch):
    edges, membership, _ = draw(1)
    for tables, options, error, message in (
        ((edges, membership), {"source": "src"}, ValueError, "no column 'src'"),
        ((edges, membership), {"shape": "oval"}, ValueError, "'auto', 'hyperbolic', 'corner'"),
        ((edges.assign(w=-1), membership), {"weight": "w"}, ValueError, "has the weight -1"),
        ((edges, membership.astype({"node": str})), {}, TypeError, "all integers or all strings"),
    ):
        with pytest.raises(error, match=message):
            hc.fit_distributed(*frames(*tables), **options)
    with pytest.raises(TypeError, match="from_pandas"):
        hc.fit_distributed(edges, membership)
    monkeypatch.setattr(fitting, "memory_limit", lambda: 5000)
    with pytest.raises(ValueError, match="community 'all' has"):
        hc.fit_distributed(*frames(edges, membership.assign(community="all")))


@pytest.mark.filterwarnings("ignore::nx_hypercom.FileWarning")
def test_a_worker_dies_midway_and_the_command_writes_parquet(tmp_path, monkeypatch):
    edges, membership, groups = draw(2, weights=lambda rng: rng.lognormal())
    model, fit_part, mark = (
        fit_here(edges, membership, groups, "w"),
        fitting.fit_part,
        tmp_path / "died",
    )
    client_process = os.getpid()

    def die_once(*arguments):
        if os.getpid() != client_process and not mark.exists():
            mark.touch()
            time.sleep(0.2)
            os._exit(1)
        return fit_part(*arguments)

    local = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with Client(**local) as client:
        with monkeypatch.context() as patch:
            patch.setattr(fitting, "fit_part", die_once)
            fit = hc.fit_distributed(*frames(edges, membership), weight="w")
            assert_same(*dask.compute(fit.communities, fit.nodes), model)
        assert mark.exists()
        edges.to_parquet(tmp_path / "e.parquet"), membership.to_parquet(tmp_path / "m.parquet")
        command = ["fit", str(tmp_path / "e.parquet"), "--communities", str(tmp_path / "m.parquet")]
        command += [
            "--weight",
            "w",
            "--scheduler",
            client.scheduler.address,
            "-o",
            str(tmp_path / "out"),
        ]
        assert main(command) == 0
        assert main(command) != 0  # nothing is overwritten
    communities, nodes = (
        pd.read_parquet(tmp_path / "out" / name) for name in ("communities", "nodes")
    )
    assert_same(communities.set_index("community"), nodes, model)


def test_ids_that_are_shifted_by_one_get_a_warning(karate):
    edges = dd.from_pandas(nx.to_pandas_edgelist(karate))
    groups = dd.from_pandas(pd.DataFrame({"node": range(1, 35), "community": 0}))
    with pytest.warns(hc.InputWarning, match="1 member.* in no edge, and 1 node"):
        hc.fit_distributed(edges, groups)


@pytest.mark.parametrize(("back", "expected"), [(2.0, [2, 3, 5]), (4.0, [5, 6, 6])])
def test_one_unequal_pair_makes_all_weights_of_both_ways_add_up(back, expected):
    columns = {"u": [0, 0, 1], "v": [1, 2, 2], "forward": [2.0, 3, 0], "backward": [back, 3, 5]}
    with dask.config.set(scheduler="sync"):
        assert sorted(add_weights(*frames(pd.DataFrame(columns))).w.compute()) == expected
