"""GEXF, GraphML and DL as their specifications have them; and containers that mislead."""

import io
import re
import warnings
import zipfile

import igraph as ig
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import nx_hypercom as hc
from nx_hypercom.tables import text

pytestmark = pytest.mark.filterwarnings("error::nx_hypercom.FileWarning")


def read(content, **options):
    return hc.read_graph(io.StringIO(content), **options)


@pytest.mark.parametrize("space", ["www.gephi.org/gexf", "www.gexf.net/1.1draft", "gexf.net/1.3"])
def test_gexf_types_defaults_and_layout(space):
    kinds = {"short": 3, "bigdecimal": 2.5, "boolean": True, "char": "c", "listinteger": [1, 2]}
    declared = "".join(
        f'<attribute id="{k}" title="{k}" type="{k}"><default>{v}</default></attribute>'
        for k, v in kinds.items()
    )
    G = read(f"""<gexf xmlns="http://{space}" xmlns:v="http://{space}/viz"><graph>
        <attributes class="node">{declared}</attributes><nodes>
        <node id="a"><v:color hex="#0a0b0c" a="0.5"/><v:position x="1" y="2"/><nodes><node id="b">
        <attvalues><attvalue for="short" value="4"/></attvalues></node></nodes></node></nodes>
        <edges><edge source="a" target="b" kind="x"/><edge source="b" target="a" kind="y"
        weight="2"/> </edges></graph></gexf>""")
    assert G.nodes["b"] == kinds | {"short": 4, "pid": "a"}
    color, position = {"r": 10, "g": 11, "b": 12, "a": 0.5}, {"x": 1, "y": 2, "z": 0}
    assert G.nodes["a"] == kinds | {"viz": {"color": color, "position": position}}
    assert sorted(G.edges(keys=True, data="weight")) == [("a", "b", "x", 1), ("a", "b", "y", 2)]


@pytest.mark.parametrize("kind", ["gexf", "graphml"])
def test_networkx_s_files_are_read_as_it_reads_them(kind, karate, tmp_path):
    for G in (karate, nx.MultiDiGraph([(0, 1, "a", {"w": 1.5}), (0, 1, "b", {}), (1, 1, "a", {})])):
        getattr(nx, f"write_{kind}")(G, path := tmp_path / f"g.{kind}")
        ours, theirs = hc.read_graph(path), getattr(nx, f"read_{kind}")(path, node_type=int)
        assert (type(ours), ours.nodes, ours.adj) == (type(theirs), theirs.nodes, theirs.adj)


@pytest.mark.parametrize(("default", "own"), [("mutual", ""), ("directed", 'type="mutual"')])
def test_a_mutual_edge_of_gexf_runs_both_ways(default, own):
    content = f"""<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="{default}">
        <nodes><node id="a"/><node id="b"/></nodes>
        <edges><edge source="a" target="b" {own}/></edges></graph></gexf>"""
    with warnings.catch_warnings(action="ignore"):
        G = read(content)
    assert G.has_edge("a", "b")
    assert G.has_edge("b", "a")


def test_graphml_defaults_and_mixed_directions():
    content = """<graphml><key id="w" attr.name="weight" attr.type="float" for="edge">
        <default>5</default></key>
        <key id="note" for="node"/><graph edgedefault="directed"><node id="a"><data
        key="note">x</data></node> <edge source="a" target="b"/><edge source="b" target="c"
        directed="false"><data key="w">2</data></edge> </graph></graphml>"""
    with pytest.warns(hc.FileWarning, match="1 undirected edge"):
        G = read(content)
    assert sorted(G.edges(data="weight")) == [("a", "b", 5), ("b", "c", 2), ("c", "b", 2)]
    assert G.nodes["a"] == {"note": "x"}
    with pytest.raises(ValueError, match="has the type float, but the value 'two'"):
        read(content.replace(">2<", ">two<"))


@pytest.mark.parametrize(
    "content",
    [
        "dl n=3\nlabels:\na,b,c\ndata:\n0 2 0\n2 0 1\n0 1 0",
        "DL N = 3\nFORMAT = LOWERHALF DIAGONAL ABSENT\nLABELS:\na\nb\nc\nDATA:\n2\n0 1",
        "dl n=3 format=upperhalf\nlabels:\na b c\ndata:\n0 2 0\n0 1\n0",
        "dl n=3 labels embedded\ndata:\nc b a\na 0 2 0\nb 1 0 2\nc 0 1 0",
        "dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b 2\nb a 2\nb c\nc b",
        'dl n=3\nlabels:\n"a" "b" "c"\nformat=nodelist1\ndata:\n1 2 2\n2 1 1 3\n3 2',
    ],
)
def test_the_forms_of_dl(content):
    G = read(content)
    assert (type(G), sorted(G.edges(data="weight"))) == (nx.Graph, [("a", "b", 2), ("b", "c", 1)])


def test_dl_with_direction_two_modes_and_faults():
    assert list(read("dl n=3 format=edgelist1\ndata:\n1 2\n").out_edges) == [(1, 2)]
    G = read("dl nr=2, nc=3\nrow labels:\nann bo\ncolumn labels:\nx y z\ndata:\n1 0 1\n0 1 0")
    assert (list(G.edges), G.nodes["x"]) == (
        [("ann", "x"), ("ann", "z"), ("bo", "y")],
        {"bipartite": 1},
    )
    for data, message in (("0 1 1", "too few"), ("0 1 1 0 1", "too many"), ("0 x 1 0", "line 3")):
        with pytest.raises(ValueError, match=message):
            read(f"dl n=2\ndata:\n{data}")


def test_only_the_first_network_of_a_pajek_project_is_read():
    later = "*Network n\n*Vertices 3\n*Arcs\n1 3 1\n"
    for count in range(1, 40):
        with pytest.warns(hc.FileWarning, match="left out"):
            G = read("*Network a\n*Vertices 2\n*Arcs\n1 2 1\n" + later * count)
        assert list(G.edges) == [(1, 2)]


def test_a_sheet_s_stated_size_is_ignored(karate):
    book, stale = openpyxl.Workbook(), io.BytesIO()
    for row in [("source", "target"), *karate.edges]:
        book.active.append([None, *row])
    book.save(whole := io.BytesIO())
    with zipfile.ZipFile(whole) as old, zipfile.ZipFile(stale, "w") as new:
        for name in old.namelist():
            new.writestr(
                name, re.sub(rb'dimension ref="[^"]*', b'dimension ref="A1:C9', old.read(name))
            )
    assert hc.read_graph(io.BytesIO(stale.getvalue())).size() == 78


@pytest.mark.parametrize("kind", ["parquet", "excel"])
def test_the_limit_on_unpacked_size_holds(kind, monkeypatch):
    getattr(pd.DataFrame({"source": [0] * 3000, "target": 1}), f"to_{kind}")(file := io.BytesIO())
    monkeypatch.setattr(text, "_RATIO_FLOOR", 1000)
    monkeypatch.setattr(text, "_MAX_RATIO", 2)
    with pytest.raises(ValueError, match="passes the limit"):
        hc.read_graph(io.BytesIO(file.getvalue()))


def test_a_table_of_all_pairs_is_no_complete_graph():
    cells = pd.DataFrame(np.tri(4, 5, dtype=int) * 3, list("abcd"), list("vwxyz")).stack()
    frame = cells.rename_axis(["plant", "bee"]).reset_index(name="visits")
    with pytest.warns(hc.FileWarning), pytest.raises(ValueError, match="weight='visits'"):
        hc.read_graph(frame)
    with pytest.warns(hc.FileWarning, match="10 row.s. of weight zero"):
        G = hc.read_graph(frame, weight="visits")
    assert (len(G), G.size(), hc.read_graph(frame, weight=None).size()) == (9, 10, 20)


def test_a_column_that_is_left_out_comes_with_advice():
    with pytest.warns(hc.FileWarning, match="weight='calls' .* read_events reads 'sent'"):
        read("from,to,calls,sent\na,b,2,2024-01-05\nb,c,1,2024-01-06")
    with pytest.raises(ValueError, match="a weight or a time"):
        read("1 2 20240105\n2 3 20240106\n3 4 20240106\n4 5 20240107")


def test_a_file_s_labels_are_shown(tmp_path):
    G = nx.convert_node_labels_to_integers(nx.les_miserables_graph(), label_attribute="label")
    nx.write_gexf(G, tmp_path / "g.gexf")
    ig.Graph(list(G.edges), vertex_attrs={"name": [*dict(G.nodes(data="label")).values()]}).write(
        str(tmp_path / "g.graphml")
    )
    graphs = [
        hc.read_graph(tmp_path / name, output=o)
        for name in ("g.gexf", "g.graphml")
        for o in ("csr", "networkx")
    ]
    for graph in (
        *graphs,
        ig.Graph(list(G.edges), vertex_attrs={"label": [*dict(G.nodes(data="label")).values()]}),
    ):
        hc.save(hc.fit_hyperbolic_communities(graph), tmp_path / "m.json")
        model = hc.load(tmp_path / "m.json")
        assert "Valjean" in str(model)
        assert model.to_node_records()[0]["name"] == "Valjean" != model[0].core[0]
    nx.set_node_attributes(G, {node: "ab"[node % 2] for node in G}, "label")  # a class, and no name
    assert hc.fit_hyperbolic_communities(G)[0].core_names[0] == 10
