import decimal
import os
import time

import dask
import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from distributed import Client
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.cli.main import main
from nx_hypercom.cluster import fitting, levels, members, running
from nx_hypercom.cluster.blocks import Block
from nx_hypercom.cluster.reading import EdgeColumns, read_frames
from support import seeds

pytestmark = pytest.mark.filterwarnings(
    "ignore::nx_hypercom.FileWarning", "ignore:.*member.s. are in no"
)
few = settings(max_examples=2, suppress_health_check=[HealthCheck.function_scoped_fixture])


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


def fit_here(edges, membership, groups, weight, directed=False, **method):
    H = hc.read_graph(edges, weight=weight, directed=directed)
    G = type(H)()
    G.add_nodes_from(sorted({*H, *membership.node}))
    G.add_edges_from(H.edges(data=True))
    weight = weight and "weight"
    return hc.fit_hyperbolic_communities(G, groups, weight=weight, directed=directed, **method)


def assert_same(communities, nodes, model):
    expected, communities = model.to_frame(), communities.sort_index()
    assert list(communities.columns) == list(expected.columns)
    assert communities.index.tolist() == expected.label.tolist()
    for name in expected:
        wanted = expected[name].tolist()
        if name in ("core", "tail", "row_core", "column_core"):
            assert list(map(list, communities[name])) == wanted
        else:
            assert communities[name].tolist() == pytest.approx(wanted, nan_ok=True)
    expected = model.to_node_frame()
    if "label" in expected:
        expected["community"] = expected.pop("label").astype("Int64")
    assert list(nodes.columns) == list(expected.columns)
    tables = (
        each.sort_values(["node", "community"], ignore_index=True) for each in (nodes, expected)
    )
    pd.testing.assert_frame_equal(*tables, check_dtype=False)


def frames(*tables):
    return [dd.from_pandas(table.reset_index(drop=True), npartitions=3) for table in tables]


@pytest.mark.parametrize(
    ("spell", "weights", "directed"),
    [
        (int, None, False),
        (str, None, True),
        (int, lambda rng: rng.lognormal(), True),
        (int, lambda rng: rng.lognormal(), False),
        (str, lambda rng: rng.integers(4), False),
    ],
)
@few
@given(seeds)
def test_the_tables_equal_those_of_one_machine(
    in_turn, small_tasks, spell, weights, directed, seed
):
    edges, membership, groups = draw(seed, spell, weights)
    fit = hc.fit_distributed(*frames(edges, membership), weight=weights and "w", directed=directed)
    found = dask.compute(fit.communities, fit.nodes)
    assert_same(*found, fit_here(edges, membership, groups, weights and "w", directed))
    assert found[1].node.is_monotonic_increasing
    assert fit.communities.npartitions > 1


@pytest.mark.parametrize(
    "method",
    [{"shape": "corner"}, {"ranking": "likelihood", "seed": 2, "directed": True}],
)
def test_the_family_and_the_ranking_are_those_of_one_machine(in_turn, method):
    edges, membership, groups = draw(1)
    renamed = membership.rename(columns={"node": "id", "community": "part"})
    fit = hc.fit_distributed(*frames(edges, renamed), node="id", community="part", **method)
    found = dask.compute(fit.communities, fit.nodes)
    assert_same(*found, fit_here(edges, membership, groups, None, **method))


def test_a_large_membership_is_sent_in_pieces(in_turn, small_tasks, monkeypatch):
    sizes, join = [], members.join_members
    monkeypatch.setattr(
        fitting, "join_members", lambda parts: sizes.append(len(parts)) or join(parts)
    )
    fit = hc.fit_distributed(*frames(*draw(1)[:2]))
    assert len(sizes) >= 4
    assert sum(sizes) == 2 * fit.nodes.npartitions  # the membership, and then the homes


def test_without_a_membership_the_communities_are_found(in_turn, small_tasks):
    (edges,) = frames(table := draw(3)[0])
    found = hc.partition_distributed(edges, resolution=2, seed=5).compute()
    fit = hc.fit_distributed(edges, resolution=2, seed=5)
    groups = dict(found.groupby("community").node.agg(list))
    assert_same(*dask.compute(fit.communities, fit.nodes), fit_here(table, found, groups, None))


def read(rows):
    columns = EdgeColumns("source", "target", "w")
    edges = pd.DataFrame(rows, columns=columns)
    return read_frames(running.Cluster(False), *frames(edges), columns, False)


@settings(few, max_examples=10)
@given(st.lists(st.floats(1e-300, 1e300), min_size=2, max_size=9, unique=True))
def test_the_median_is_numpy_s(in_turn, weights):
    assert read([(0, at + 1, w) for at, w in enumerate(weights)]).median == np.median(weights)


@pytest.mark.parametrize(
    ("more", "expected"),
    [([(1, 0, 2)], [2, 3]), ([(1, 0, 4)], [6, 6]), ([(1, 0, 2), (2, 1, 5)], [4, 5, 6])],
)
def test_weights_add_up_unless_all_edges_stand_both_ways_alike(in_turn, more, expected):
    graph = read([(0, 1, 2), (0, 2, 3), (2, 0, 3), *more])
    assert sorted(graph.links.blocks[0].compute().weights)[::2] == expected


def test_a_hub_in_many_communities_has_one_row_for_each_internal_edge():
    k = 50_000  # a pair for each edge and each of the hub's communities would take gigabytes
    leaves, every = np.arange(1, k + 1, dtype=np.int32), np.arange(k, dtype=np.int32)
    block = Block(0, np.r_[0, k : 2 * k + 1], np.r_[leaves, 0 * leaves], None, None)
    own = members.Members(0, block.indptr, np.r_[every, every])
    found = members.find_internal_edges(block, own, own)
    assert found.communities.tolist() == (found.targets - 1).tolist() == every.tolist()


def test_an_edge_in_many_communities_is_in_each(in_turn):
    edges = pd.DataFrame({"source": [0], "target": [1]})
    groups = pd.DataFrame({"node": [0, 1] * 4 + [0], "community": np.arange(9) // 2})
    assert hc.fit_distributed(*frames(edges, groups)).communities.compute().edges.tolist() == [
        1,
        1,
        1,
        1,
        0,
    ]


STAR = pd.DataFrame({"source": 0, "target": [1, 2, 3]})
ONE_GROUP = pd.DataFrame({"node": range(4), "community": 7})


@pytest.mark.parametrize(
    ("ids", "kind"),
    [
        ([2**64 - 1, 2**63, 5, 2**63 + 1], "uint64"),
        ([-(2**63), 2**63 - 1, 2**53 + 1, -7], "Int64"),
        ([30, 10, 20, 40], "category"),
        (["007", "7", "é", ""], "category"),
        ([3, 2, 1, 0], pd.ArrowDtype(pa.decimal128(20, 0))),
        ([3.0, 2.0, 1.0, 0.0], "float64"),
    ],
)
def test_ids_come_back_as_given(in_turn, tmp_path, ids, kind):
    def column(positions):
        return pd.Series([ids[at] for at in positions], dtype=object).astype(kind)

    edges = pd.DataFrame({"source": column([0] * 3), "target": column([1, 2, 3])})
    groups = pd.DataFrame({"node": column(range(4)), "community": column([2] * 4)})
    fit = hc.fit_distributed(*frames(edges, groups))
    fit.to_parquet(tmp_path)
    assert fit.communities.compute().core.to_dict() == {ids[2]: [ids[0]]}
    nodes, table = (pd.read_parquet(tmp_path / name) for name in ("nodes", "communities"))
    assert (nodes.node.tolist(), set(nodes.community)) == (sorted(ids), {ids[2]})
    assert sorted([*table.core[0].tolist(), *table["tail"][0].tolist()]) == sorted(ids)


def test_a_gap_and_minus_one_mean_no_community(in_turn):
    large = 2**53 + 1
    groups = ONE_GROUP.assign(community=pd.array([large, large, None, -1], "Int64"))
    edges, membership = frames(STAR.astype("uint64"), groups)
    for each in (membership, membership.astype({"community": "category"})):
        found = hc.fit_distributed(edges, each).nodes.compute().community
        assert found.tolist() == [large, large, pd.NA, pd.NA]


def test_decimal_weights_and_an_index_named_like_a_column(in_turn):
    amounts = pd.array(
        [decimal.Decimal(at) / 4 for at in (1, 2, 5)], pd.ArrowDtype(pa.decimal128(5, 2))
    )
    groups = dd.from_pandas(ONE_GROUP.set_index("node", drop=False))
    fit = hc.fit_distributed(*frames(STAR.assign(w=amounts)), groups, weight="w")
    assert fit.nodes.compute().strength.tolist() == [2, 0.25, 0.5, 1.25]


def test_frames_without_rows(in_turn):
    assert len(hc.fit_distributed(*frames(STAR[:0])).nodes.compute()) == 0
    assert hc.fit_distributed(*frames(STAR, ONE_GROUP[:0])).nodes.compute().degree.tolist() == [
        3,
        1,
        1,
        1,
    ]
    with pytest.warns(hc.InputWarning, match="no edge lies inside"):
        assert len(hc.fit_distributed(*frames(STAR[:0], ONE_GROUP)).communities) == 1


@pytest.mark.parametrize(
    ("edges", "membership", "options", "message"),
    [
        ({}, {}, {"source": "src"}, "no column 'src'.*source="),
        ({}, {}, {"community": "node"}, "node and community must be different"),
        ({}, {}, {"shape": "oval"}, "'auto', 'hyperbolic', 'corner'"),
        ({}, {}, {"shape": "powerlaw", "directed": True}, "not defined for the two-sided"),
        ({}, {}, {"resolution": 2}, "does not go with membership"),
        ({"w": [1, -1, 1]}, {}, {"weight": "w"}, r"edge \(0, 2\) has the weight -1"),
        ({"w": "heavy"}, {}, {"weight": "w"}, "'w' must hold numbers"),
        ({"w": 1e308}, {}, {"weight": "w"}, "sums overflow"),
        ({}, {"node": list("abcd")}, {}, "all integers or all strings"),
        ({"source": pd.array([0, None, 0])}, {}, {}, "row of edges lacks its node"),
        ({}, {"community": 0.5}, {}, "'community' must hold integers or strings, but it has frac"),
        ({}, {"community": True}, {}, "must hold integers or strings, not bool"),
        ({}, {"community": [2.0**53, 1, 1, None]}, {}, "may have been rounded"),
        ({"source": np.uint64(2**63)}, {"node": [-2, 1, 2, 3]}, {}, "neither int64 nor uint64"),
    ],
)
def test_bad_input(in_turn, edges, membership, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        hc.fit_distributed(*frames(STAR.assign(**edges), ONE_GROUP.assign(**membership)), **options)


def test_what_does_not_fit_is_refused(in_turn, monkeypatch):
    with pytest.raises(TypeError, match="from_pandas"):
        hc.fit_distributed(STAR, ONE_GROUP)
    monkeypatch.setattr(running, "memory_limit", lambda: 2000)
    with pytest.raises(
        ValueError, match="community 'b' has 3 members and 2 internal edges.*0.00 GB.*0.00 GB"
    ):
        hc.fit_distributed(*frames(STAR, ONE_GROUP.assign(community=list("bbab"))))
    with pytest.raises(ValueError, match="among 41 nodes takes about 0.00 GB.* has 0.00 GB free"):
        hc.partition_distributed(*frames(pd.DataFrame({"source": 40, "target": range(40)})))


@pytest.mark.parametrize("start", ["", "memory://"])
def test_a_used_folder_is_refused_unless_it_may_be_overwritten(
    in_turn, small_tasks, tmp_path, start
):
    folder = f"{start}{tmp_path}/cores"
    hc.fit_distributed(*frames(*draw(1)[:2])).to_parquet(folder)
    second = hc.fit_distributed(*frames(STAR, ONE_GROUP))
    with pytest.raises(ValueError, match="exists already.*overwrite=True"):
        second.to_parquet(folder)
    assert len(dd.read_parquet(f"{folder}/nodes")) > 50
    second.to_parquet(folder, overwrite=True)
    assert len(dd.read_parquet(f"{folder}/nodes")) == 4


def test_other_files_are_never_overwritten(in_turn, tmp_path):
    fit = hc.fit_distributed(*frames(STAR, ONE_GROUP))
    fit.to_parquet(tmp_path)
    (tmp_path / "nodes" / "notes.txt").touch()
    before = set(tmp_path.rglob("*"))
    with pytest.raises(ValueError, match="notes.txt"):
        fit.to_parquet(tmp_path, overwrite=True)
    assert set(tmp_path.rglob("*")) == before


def test_ids_that_are_shifted_by_one_get_a_warning(in_turn, karate, capsys):
    edges = dd.from_pandas(nx.to_pandas_edgelist(karate))
    groups = dd.from_pandas(pd.DataFrame({"node": range(1, 35), "community": 0}))
    with pytest.warns(hc.InputWarning, match="1 member.* in no edge, and 1 node"):
        hc.fit_distributed(edges, groups, progress=True)
    assert "shuffling the edges" in capsys.readouterr().err


def die_once(function, mark):
    client_process = os.getpid()

    def call(*arguments):
        if os.getpid() != client_process and not mark.exists():
            mark.touch()
            time.sleep(0.2)
            os._exit(1)
        return function(*arguments)

    return call


def test_workers_die_midway_and_the_command_writes_parquet(
    tmp_path, small_tasks, monkeypatch, capsys
):
    monkeypatch.setattr(members, "_SHARE_OF_A_PIECE", 0.25)
    monkeypatch.chdir(tmp_path)
    edges = draw(2, weights=lambda rng: rng.lognormal())[0]
    with dask.config.set(scheduler="sync"):
        found = hc.partition_distributed(*frames(edges), weight="w", seed=0).compute()
    model = fit_here(edges, found, dict(found.groupby("community").node.agg(list)), "w")
    edges.to_parquet("e.parquet")
    local = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with Client(n_workers=2, memory_limit="2GB", **local) as client:
        assert 0.5e9 < running.Cluster(False).free_memory < 1.55e9  # Dask pauses a worker at 80%
        command = ["fit", "e.parquet", "--weight", "w", "--scheduler", client.scheduler.address]
        monkeypatch.setattr(levels, "_list_outward", die_once(levels._list_outward, tmp_path / "a"))
        monkeypatch.setattr(fitting, "fit_part", die_once(fitting.fit_part, tmp_path / "b"))
        assert main([*command, "-o", "out"]) == 0
        assert (tmp_path / "a").exists()
        assert (tmp_path / "b").exists()
        for wrong in (["-o", "out"], ["--nodes", "e.parquet", "--overwrite"], ["--nodes", "n.csv"]):
            assert main([*command, *wrong]) == 1
        for flag in ("--columns", "--community-columns"):
            assert main([*command, "-o", "other", flag, "source"]) == 1
            assert "--columns names the source, the target" in capsys.readouterr().err
        with pytest.raises(ValueError, match="has the weight -1"):
            hc.partition_distributed(*frames(STAR.assign(w=-1)), weight="w")
    communities, nodes = (pd.read_parquet(f"out/{name}") for name in ("communities", "nodes"))
    assert_same(communities.set_index("community"), nodes, model)
