import bz2
import gzip
import io
import lzma
import sys

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.tables import text
from support import graphs
from twins.hyperbolic import bernoulli

pytestmark = pytest.mark.filterwarnings("error::nx_hypercom.FileWarning")
CLEAN = "source,target,weight\nZoë,Bo Li,0.5\nBo Li,007,2\n7,Zoë,1.25\n"
EXPECTED = {
    frozenset(["Zoë", "Bo Li"]): 0.5,
    frozenset(["Bo Li", "007"]): 2,
    frozenset([7, "Zoë"]): 1.25,
}


def read(content, **options):
    return hc.read_graph(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def edges(G):
    return {frozenset((u, v)): weight for u, v, weight in G.edges(data="weight", default=1)}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        gzip.compress(CLEAN.encode(), mtime=0),
        *(pack.compress(CLEAN.encode()) for pack in (bz2, lzma)),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",\n,,\n\n# a remark, with commas\n"),
        CLEAN.replace("Bo Li", '"Bo Li"').replace(",", "  "),
        CLEAN.replace("Zoë", "Zoe\u0308").replace("Bo Li", "Bo\xa0Li"),
        CLEAN.replace("source,target,weight", '" FROM ",To,Weight'),
        CLEAN.partition("\n")[2],
        "w,Target,Source\n0.5,Bo Li,Zoë\n2,007,Bo Li\n1.25,Zoë,7.0",
        ",source,target,weight\n0,Zoë,Bo Li,0.5\n1,Bo Li,007,2\n2,7,Zoë,1.25\n",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(content):
    assert edges(read(content)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.encode("cp1252"), "Windows-1252"),
        ("Friends, as of May\n\n" + CLEAN, "skipped 1 line"),
        (CLEAN.replace("\n", ",x\n"), "left out column 'x'"),
        (CLEAN.replace("Zoë,1.25", "Zoë,1\n7,Zoë,0.25"), "added up the weights of 1 edge"),
    ],
)
def test_what_is_guessed_or_left_out_is_said(content, warning):
    with pytest.warns(hc.FileWarning, match=warning):
        assert edges(read(content)) == EXPECTED


def test_likely_slips_in_names_are_pointed_out():
    with pytest.warns(hc.FileWarning, match="'none' stands among numbers"):
        read("".join(f"{u},{u + 1}\n" for u in range(30)) + "none,4\n")
    with pytest.warns(hc.FileWarning, match="'Ann' and 'ann.'"):
        assert len(read("Ann,x\nann.,y\n")) == 4


def test_numbers_hashtags_direction_and_standard_input(monkeypatch):
    assert list(read("# 3 nodes\n% too\n30 007\n7 30 # why\n")) == [30, "007", 7]
    assert list(read("a b\n30\t2\n2 9\n")) == [2, 9, 30]
    assert list(read("#ai,#ml\n# a remark\n#ml,#py\n")) == ["#ai", "#ml", "#py"]
    assert read("1 2\n2 1\n1 1\n").size() == 2 == read("1 2\n2 1\n", directed=True).size()
    assert edges(read("1 2 4\n2 1 4\n")) == {frozenset([1, 2]): 4}
    assert edges(read("1 2 1254192988\n", weight=None)) == {frozenset([1, 2]): 1}
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN.encode(), mtime=0)))
    )
    assert edges(hc.read_graph("-")) == EXPECTED


def write_metis(G, path):
    rows = (" ".join(f"{v + 1} {G[u][v]['weight']}" for v in G[u]) for u in G)
    path.write_text(f"% made by a test\n{len(G)} {G.size()} 1\n" + "\n".join(rows) + "\n")


WRITERS = {
    "g.gml": nx.write_gml,
    "g.graphml": nx.write_graphml,
    "g.net": nx.write_pajek,
    "g.mtx": lambda G, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(G)),
    "g.csv": lambda G, path: nx.to_pandas_adjacency(G).to_csv(path),
    "g.txt": lambda G, path: np.savetxt(path, nx.to_numpy_array(G), "%d"),
    "g.edges": nx.write_edgelist,
    "g.graph": write_metis,
}


@pytest.mark.parametrize("name", WRITERS)
@given(graphs(min_nodes=4, max_nodes=9).filter(lambda G: G.size()), st.integers(1, 3))
def test_what_other_programs_write_reads_back(tmp_path_factory, name, G, weight):
    nx.set_edge_attributes(G, weight, "weight")
    path = tmp_path_factory.getbasetemp() / name
    WRITERS[name](G, path)
    found = hc.read_graph(path)
    if name == "g.graph":
        found = nx.relabel_nodes(found, lambda u: u - 1)
    assert (edges(found), found.is_directed()) == (edges(G), False)
    assert name == "g.edges" or list(found) == list(G)


def test_particulars_of_the_formats(tmp_path):
    mixed = read(
        '*Network n\n*Vertices 4\n1 "a b" 0.1 0.2\n*Arcs\n1 2 0.5 c Blue\n*Edgeslist\n2 3\n'
    )
    assert list(mixed.edges(data="weight")) == [("a b", 2, 0.5), (2, 3, 1), (3, 2, 1)]
    incidence = read("species;rose;iris\nbee;1;\nfly;0;2,5\n")
    assert dict(incidence.nodes(data="bipartite")) == {"bee": 0, "fly": 0, "rose": 1, "iris": 1}
    assert edges(incidence) == {frozenset(["bee", "rose"]): 1, frozenset(["fly", "iris"]): 2.5}
    assert list(read('"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 1\n"c" 0 0 0\n').edges) == [
        ("a", "b"),
        ("b", "c"),
    ]
    assert read("4 2\n2 3\n1\n1\n\n").degree(4) == 0
    ig.Graph([(0, 1), (0, 1)], directed=True, edge_attrs={"value": [2, 3]}).write_gml(
        str(tmp_path / "m.gml")
    )
    assert hc.read_graph(tmp_path / "m.gml", weight="value").size("weight") == 5
    assert hc.read_graph(tmp_path / "m.gml", directed=False).size() == 1
    assert read(CLEAN, output="igraph").vs["name"] == ["Zoë", "Bo Li", "007", 7]
    assert read(CLEAN, output="scipy")[0, 1] == 0.5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "found no edges"),
        ("1 2\n\n# note\n3\n4 5\n", "line 4: the second node is missing"),
        ("3\n1 2\n4 5\n", "line 1: the second node is missing"),
        ("a,b\nc,d\nLi, Bo,e\n", "line 3: found 3 cells"),
        ('a,b\n"c,d\ne,f\n', "line 2: a quote opens"),
        (CLEAN.replace(",2\n", ",n/a\n"), "line 3: the weight 'n/a'"),
        ("1 2 1254192988\n2 3 1254192999\n", "weight or a time; pass weight=3 or weight=None"),
        ("a\tb\t1,234\n", "decimal or mark thousands"),
        ("one,other\n" + "".join(f"n{i % 9},n{i % 7}\n" for i in range(30)), "header=True"),
        (CLEAN.encode() + b"\xff", "line 5: byte 0xff.*encoding="),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
        (b"PK\x03\x04...", "workbook"),
        ('{"nodes": []}', "JSON"),
        ("graph [ node [ id 0 ]", "broken GML"),
        ("<graphml><graph>", "broken GraphML"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: a node must be a number from 1 to 2"),
        (",a,b,c\na,0,1,1\nb,1,x,0\nc,1,0,0\n", "line 3: the entry 'x'"),
        ("*Vertices 1000000000000\n", "GB of memory"),
        (
            "%%MatrixMarket matrix coordinate real general\n1000000000000 1000000000000 1\n1 1 1",
            "GB of memory",
        ),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n", "broken Matrix Market"),
    ],
)
def test_broken_and_ambiguous_files_name_the_cause(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_an_archive_that_never_ends_is_refused(monkeypatch):
    monkeypatch.setattr(text, "_RATIO_FLOOR", 2**20)
    with pytest.raises(ValueError, match="passes the limit"):
        read(gzip.compress(b"1 2\n" * 2**22, mtime=0))


@pytest.mark.parametrize(
    ("name", "directed", "nodes", "size"),
    [
        ("jazz/jazz.net", None, 198, 2742),
        ("jazz/jazz.graph", None, 198, 2742),
        ("polbooks/polbooks.gml", None, 105, 441),
        ("football/football.gml", None, 115, 613),
        ("polblogs/polblogs.gml.gz", None, 1490, 19025),
        ("email-eu-core/email-Eu-core.txt", True, 1005, 25571),
        ("facebook/facebook_combined.txt.gz", None, 4039, 88234),
        ("com-dblp/com-dblp.ungraph.txt.gz", None, 317080, 1049866),
        ("ca-grqc/ca-GrQc.txt.gz", None, 5242, 14484 + 12),
        ("email-enron/email-Enron.txt.gz", None, 36692, 183831),
        ("web-of-life/M_PL_001.csv", None, 101 + 84, 361),
    ],
)
@pytest.mark.filterwarnings("ignore:.*marks this graph as bipartite")
def test_public_graphs_have_their_published_sizes_and_a_nested_model(
    data, name, directed, nodes, size
):
    graph = hc.read_graph(data / name, output="csr", directed=directed)
    assert (len(graph), graph.number_of_edges()) == (nodes, size)
    found = hc.logistic_tropical_nested(graph, 2, restarts=1, effort=0.001, seed=1)
    assert found.log_likelihood > bernoulli(
        found.n_edges, nodes * (nodes - 1) // (2 - graph.directed)
    )


def test_numbered_names_are_nodes_when_the_rows_below_have_them_too():
    assert sorted(hc.read_graph(io.StringIO("user1,user2\nuser2,user3\n")).edges) == [
        ("user1", "user2"),
        ("user2", "user3"),
    ]
    assert list(hc.read_graph(io.StringIO("user1,user2\nann,bo\n")).edges) == [("ann", "bo")]


def test_a_file_that_lists_every_edge_twice_keeps_its_weights():
    rows = "".join(f"{u} {u + 1} {u + 0.5}\n" for u in range(6))
    G = hc.read_graph(io.StringIO(rows * 2))
    assert [weight for *_, weight in G.edges(data="weight")] == [u + 0.5 for u in range(6)]


def test_columns_called_a_and_b_do_not_make_a_table_an_edge_list():
    assert read(",A,B,C\nx,1,2,0\ny,0,3,1\nz,2,0,0\n").size("weight") == 9


def test_a_parquet_folder_with_another_file_is_refused(tmp_path):
    pd.DataFrame({"source": [1], "target": [2]}).to_parquet(tmp_path / "a.parquet")
    (tmp_path / "more.csv").write_text("1,3\n")
    with pytest.raises(ValueError, match=r"only Parquet files, and .*more\.csv is none"):
        hc.read_graph(tmp_path)


def test_the_files_of_a_parquet_folder_share_one_limit(tmp_path, monkeypatch):
    for part in (0, 1):  # each has 160,000 bytes of numbers
        table = pd.DataFrame({"source": [part] * 10_000, "target": [2] * 10_000})
        table.to_parquet(tmp_path / f"{part}.parquet")
    monkeypatch.setattr("nx_hypercom.io.formats.parquet.MAX_BYTES", 400_000)
    assert set(hc.read_graph(tmp_path)) == {0, 1, 2}
    monkeypatch.setattr("nx_hypercom.io.formats.parquet.MAX_BYTES", 250_000)
    with pytest.raises(ValueError, match="passes the limit"):
        hc.read_graph(tmp_path)
