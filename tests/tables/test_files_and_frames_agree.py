"""One table gives one result as a CSV file and as a frame, whatever its rows' number and order."""

import datetime as dt
import io
import logging
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from support import seeds

pytestmark = pytest.mark.filterwarnings("ignore::nx_hypercom.FileWarning")
names = st.sampled_from([int, lambda u: 1000 + 7 * u, lambda u: f"n{u}", lambda u: f"Li, {u} é"])
sizes = st.sampled_from([1, 2, 3, 4, 9, 30, 250])


def forms(frame, seed):
    """The frame, shuffled, in three libraries and in files with and without its index."""
    shuffled = frame.sample(frac=1, random_state=seed)
    plain = shuffled.reset_index(drop=True)
    yield from (frame, shuffled, pl.from_pandas(plain), pa.Table.from_pandas(plain))
    for index in (False, True):
        yield io.StringIO(shuffled.to_csv(index=index))
    yield io.BytesIO(shuffled.to_parquet())


def table(seed, size, name, columns):
    rng = np.random.default_rng(seed)
    pairs = [*nx.gnm_random_graph(size + 1, size, seed=seed).edges]
    cells = [*([name(pair[side]) for pair in pairs] for side in (0, 1)), rng.integers(1, 9, size)]
    frame = pd.DataFrame(dict(zip(columns, cells, strict=False)))
    return frame, sorted(frame.itertuples(index=False, name=None))


@given(
    seeds,
    sizes,
    names,
    st.permutations(range(3)),
    st.sampled_from(
        [
            ("source", "target", "weight"),
            ("src_ip", "dst_ip", "count"),
            ("From", "To", "edge weight"),
        ]
    ),
)
def test_edges(seed, size, name, order, columns):
    frame, rows = table(seed, size, name, columns)
    for form in forms(frame.iloc[:, order], seed):
        assert sorted(hc.read_graph(form, directed=True).edges(data="weight")) == rows
    for form in list(forms(frame.iloc[:, order], seed))[:4]:
        assert hc.to_csr(form).number_of_edges() == size


@given(
    seeds,
    sizes,
    names,
    st.sampled_from([0, 2]),
    st.sampled_from([("voter", "candidate", "day"), ("i", "j", "t"), ("from", "to", "created_at")]),
)
def test_events(seed, size, name, place, columns):
    frame, rows = table(seed, size, name, columns)
    frame.insert(place, columns[2], frame.pop(columns[2]))
    expected = [sorted(G.edges) for G in hc.snapshots(rows, every=2, directed=True)]
    for form in forms(frame, seed):
        events = hc.read_events(form) if isinstance(form, io.IOBase) else form
        assert [sorted(G.edges) for G in hc.snapshots(events, every=2, directed=True)] == expected


@given(seeds, sizes, names)
def test_triples(seed, size, name):
    frame, rows = table(seed, size, name, ("head", "tail", "relation"))
    for form in forms(frame.iloc[:, [0, 2, 1]], seed):
        assert sorted(hc.read_triples(form)) == rows


@given(
    seeds,
    sizes.filter(lambda size: size > 8),
    names,
    st.sampled_from([("node", "community"), ("order_id", "product")]),
)
def test_groups(seed, size, name, columns):
    of_nodes = columns[0] == "node"
    members, keys = list(map(name, range(size))), [u % 4 for u in range(size)]
    frame = pd.DataFrame(
        dict(zip(columns, (members, keys) if of_nodes else (keys, members), strict=True))
    )
    expected = sorted(sorted(members[start::4]) for start in range(4))
    for form in forms(frame.assign(share=0.5), seed):
        found = (hc.read_communities if of_nodes else hc.read_baskets)(form)
        assert sorted(map(sorted, found)) == expected


@given(seeds, st.sampled_from([4, 7, 15]), names)
def test_a_labelled_adjacency_matrix(seed, size, name):
    G = nx.relabel_nodes(nx.gnm_random_graph(size, size, seed=seed), name)
    frame = nx.to_pandas_adjacency(G).sample(frac=1, random_state=seed)
    for form in (frame, frame > 0, io.StringIO(frame.to_csv()), io.StringIO((frame > 0).to_csv())):
        assert nx.utils.graphs_equal(hc.read_graph(form), G)
    assert hc.fit_hyperbolic_communities(frame).n_edges == size


def test_every_layout_of_baskets_as_a_frame():
    listed = [["tea", "jam"], ["tea"], ["jam", "rye", "tea"], ["rye", "tea"]]
    long = pd.DataFrame(
        [(n, x) for n, b in enumerate(listed) for x in b], columns=["order", "item"]
    )
    wide = pd.crosstab(long["order"], long["item"])
    ragged = pd.DataFrame([basket + [None] * (3 - len(basket)) for basket in listed])
    for frame in (
        long.assign(qty=2),
        pl.from_pandas(long),
        wide,
        wide.reset_index(drop=True) * 3,
        wide.astype(pd.SparseDtype(bool, False)),
        ragged,
        pd.DataFrame({"order": range(4), "items": listed}),
        pl.DataFrame({"items": listed}),
    ):
        assert hc.frequent_itemsets(frame, 1) == hc.frequent_itemsets(listed, 1)


def test_a_sparse_frame_stays_sparse():
    matrix = sp.random_array((30_000, 3_000), density=0.001, format="csr", rng=1).astype(bool)
    frame, expected = pd.DataFrame.sparse.from_spmatrix(matrix), hc.frequent_itemsets(matrix, 5)
    tracemalloc.start()
    found, peak = hc.frequent_itemsets(frame, 5), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == expected
    assert peak < 30e6  # the dense frame has 90 million cells


def test_frames_go_straight_into_the_methods(karate):
    edges = nx.to_pandas_edgelist(karate)
    clubs = pd.DataFrame(karate.nodes(data="club"), columns=["member", "club"])
    assert hc.fit_hyperbolic_communities(edges, clubs) == hc.fit_hyperbolic_communities(
        karate, "club"
    )
    renamed = edges.rename(columns={"weight": "bouts"})
    assert hc.cover_quality(renamed, clubs, weight="bouts") == hc.cover_quality(karate, "club")
    options = {"k": 2, "effort": 0.01, "seed": 1}
    assert hc.logistic_tropical_nested(edges, **options) == hc.logistic_tropical_nested(
        karate, **options
    )
    events = pd.concat([edges.assign(time=time) for time in (0, 1)], ignore_index=True)
    assert (
        hc.dynamic_communities(events, every=1, seed=1).partitions
        == hc.dynamic_communities([karate] * 2, seed=1).partitions
    )
    for frame, options in ((events, {"every": 1}), (events.rename(columns={"time": "layer"}), {})):
        found = hc.boolean_tensor_clustering(frame, centroid="free", **options)
        assert (found.keys, found.error) == ((0, 1), 0)
    with pytest.raises(TypeError, match=r"dynamic_communities\(\) got an unexpected .* 'evry'"):
        hc.dynamic_communities(events, evry=1)


def test_the_weights_of_events():
    frame = pd.DataFrame(
        {"source": list("aab"), "target": list("bca"), "time": 0, "weight": [0.5, 7, 2]}
    )
    for events, weight in (
        (frame, "weight"),
        (list(frame.itertuples(index=False)), 3),
        (hc.read_events(io.StringIO(frame.to_csv()), weight="weight"), 3),
    ):
        (G,) = hc.snapshots(events, every=1, weight=weight)
        assert list(G.edges(data="weight")) == [("a", "b", 2.5), ("a", "c", 7)]
    with pytest.warns(hc.FileWarning, match="each row counts once.*weight='weight'"):
        assert hc.snapshots(frame, every=1)[0].size("weight") == 3


@pytest.mark.parametrize(
    ("times", "every", "starts"),
    [
        ([2010, 2012], "year", ["2010-01-01", "2011-01-01", "2012-01-01"]),
        ([20240105, 20240217], "month", ["2024-01-01", "2024-02-01"]),
        ([202403, 202404], "quarter", ["2024-01-01", "2024-04-01"]),
        (["2024-01", "2024-02"], np.timedelta64(1, "M"), ["2024-01-01", "2024-02-01"]),
        (
            ["2024-01-05 10:10", "2024-01-05 10:40"],
            "30min",
            ["2024-01-05 10:00", "2024-01-05 10:30"],
        ),
        ([20240105101000, 20240105110000], "1h", ["2024-01-05 10:00", "2024-01-05 11:00"]),
        (["2024-01-05", "2024-01-06"], np.timedelta64(24, "h"), ["2024-01-05", "2024-01-06"]),
    ],
)
def test_periods(times, every, starts):
    rows = [("a", "b", time) for time in times]
    frame = pd.DataFrame(rows, columns=["from", "to", "time"])
    expected = tuple(dt.datetime.fromisoformat(start).replace(tzinfo=dt.UTC) for start in starts)
    for events in (rows, frame, hc.read_events(io.StringIO(frame.to_csv()))):
        assert hc.snapshots(events, every=every).times == expected


def test_years_are_never_seconds():
    with pytest.raises(ValueError, match="look like years.*every='year'"):
        hc.snapshots([(1, 2, 2010), (1, 2, 2012)])
    assert hc.snapshots([(1, 2, 2010), (1, 2, 2012)], every=1).times == (2010, 2011, 2012)


def test_the_reading_is_told_on_request(capsys, caplog):
    content = "note,from,to\nx,a,b\ny,b,c\n"
    with caplog.at_level(logging.INFO, "nx_hypercom"):
        hc.read_graph(io.StringIO(content), verbose=True)
        hc.to_csr(pd.read_csv(io.StringIO(content)))
    told = "source = column 'from', target = column 'to'; left out column 'note'"
    told += "; 3 nodes, 2 undirected edges"
    assert capsys.readouterr().err == f"the file: edge list; separated by commas; {told}\n"
    assert caplog.messages[1] == f"the data frame: edge list; {told}"


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (hc.read_communities, "node,group\na,1\nb,2\nc,3\n", "would have one member"),
        (hc.read_communities, "0\n1\n1\n0\n", "would have one member.*layout='labels'"),
        (hc.read_communities, "node,group\na,1\na,2\na,2\n", "one node in every row"),
        (hc.read_graph, "a pp x\nb pp y\nc pp z\n", "columns 1 and 3 look more like the nodes"),
        (hc.read_graph, "0.5 a x\n0.1 b y\n", "columns 2 and 3 look more like the nodes"),
        (hc.read_graph, "0,1,1,0,0\n1,0,0,0,1\n0,0,1,1,0\n", "format='table'"),
    ],
)
def test_an_implausible_reading_asks(reader, content, message):
    with pytest.raises(ValueError, match=message):
        reader(io.StringIO(content))


def test_edges_in_a_frame_s_index_or_counted_by_groupby():
    rows = [("a", "b", 2), ("b", "c", 1)]
    frame = pd.DataFrame(rows, columns=["source", "target", "weight"])
    counted = frame.loc[[0, 0, 1]].groupby(["source", "target"]).size().reset_index()
    for form in (frame.set_index("source"), frame.set_index(["source", "target"]), counted):
        for source in (form, pa.table(form), io.StringIO(form.to_csv(index=form is not counted))):
            assert list(hc.read_graph(source).edges(data="weight")) == rows


def test_a_header_behind_a_comment_mark():
    content = "#Interaction ID\tInteractor A\tInteractor B\n103\t64\t23\n117\t84\t88\n"
    assert sorted(hc.read_graph(io.StringIO(content)).edges) == [(23, 64), (84, 88)]


def test_a_frame_of_one_column_has_its_nodes_in_the_index(karate):
    clubs = pd.DataFrame.from_dict(dict(karate.nodes(data=True)), orient="index")
    assert hc.fit_hyperbolic_communities(karate, clubs) == hc.fit_hyperbolic_communities(
        karate, "club"
    )
