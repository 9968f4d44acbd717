"""A format is known by its structure, and is read and written as its specification says."""

import datetime
import io
import json

import networkx as nx
import pandas as pd
import pytest

import nx_hypercom as hc

pytestmark = pytest.mark.filterwarnings("error::nx_hypercom.FileWarning")


def read(text, **options):
    return hc.read_graph(io.StringIO(text), **options)


def gexf(nodes, edges):
    return f"<gexf><graph><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, hc.write_graph])
def test_other_formats_may_be_mentioned(write, tmp_path):
    G = nx.DiGraph(note="from <gexf> friends.gexf\n*Vertices 2")
    G.add_weighted_edges_from([("a", "b", 5.0), ("b", "c", 2.0)])
    write(G, path := tmp_path / "g.graphml")
    assert list(hc.read_graph(path).edges(data="weight")) == list(G.edges(data="weight"))
    assert hc.read_graph(path).is_directed()


def test_a_table_may_mention_gml_and_other_xml_is_refused():
    assert list(read('a,"graph [1]"\nb,c\n')) == ["a", "graph [1]", "b", "c"]
    assert list(read("<a> <b>\n<b> <c>\n")) == ["<a>", "<b>", "<c>"]
    with pytest.raises(ValueError, match="root <network>"):
        read('<?xml version="1.0"?><!-- <graphml> --><network><graph/></network>')
    with pytest.raises(ValueError, match="format='gexf'"):
        read(gexf("", ""), format="graphml")


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf])
@pytest.mark.parametrize(
    ("nodes", "encoding"),
    [(["a b", "a\xa0b", "\u00e9", "e\u0301"], "utf-8"), (["Łąka", "Źdźbło"], "ISO-8859-2")],
)
def test_the_ids_of_xml_are_exact(write, nodes, encoding, tmp_path):
    write(nx.path_graph(nodes), tmp_path / "g", encoding=encoding)
    assert list(hc.read_graph(tmp_path / "g")) == nodes


def test_the_ids_of_json_are_exact_and_a_table_says_what_it_changes(capsys):
    nodes = ["\u00e9", "e\u0301"]
    data = nx.node_link_data(nx.path_graph(nodes), edges="edges")
    assert list(read(json.dumps(data, ensure_ascii=False))) == nodes
    assert list(read("\u00e9,a\ne\u0301,b\n", verbose=True)) == ["\u00e9", "a", "b"]
    assert "NFC" in capsys.readouterr().err


def test_a_weight_that_gephi_leaves_out_is_1():
    edges = '<edge source="a" target="b" weight="3"/><edge source="b" target="c"/>'
    assert list(read(gexf("", edges)).edges(data="weight")) == [("a", "b", 3), ("b", "c", 1)]


def test_compact_times_are_spells():
    nodes = '<node id="a" intervals="&lt;[4.0, 14.0]; [21, 124]&gt;"/>'
    nodes += '<node id="b" timestamps="&lt;[1, 3]&gt;"/>'
    spells = dict(read(gexf(nodes, "")).nodes(data="spells"))
    assert spells == {"a": [(4, 14), (21, 124)], "b": [(1, 1), (3, 3)]}


def test_ucinet_s_labels():
    head = "dl n={} format=edgelist1\nlabels embedded\ndata:\n"
    assert list(read(head.format(3) + "Ann Bo\nbo Cy\n").edges) == [("Ann", "Bo"), ("Bo", "Cy")]
    assert list(read(head.format(4) + "4 7\n7 9\n")) == [4, 7, 9, 5]
    with pytest.raises(ValueError, match="'nodelist1b' is not read"):
        read("dl n=3 format=nodelist1b\ndata:\n2 2 3\n1 3\n1 1\n")


def test_pajek_s_relations_and_numbers_from_zero():
    with pytest.warns(hc.FileWarning, match="2 relations"):
        read('*Vertices 3\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "dislikes"\n2 3\n')
    assert list(read('*Vertices\n0 "a"\n1 "b"\n2 "c"\n*Edges\n0 2\n').edges) == [("a", "c")]


def test_infomap_s_comment_names_the_columns(tmp_path):
    (path := tmp_path / "m.clu").write_text(
        "# v2\n# state_id module flow node_id layer_id\n1 1 0.2 7 1\n2 1 0.2 7 2\n3 2 0.6 8 1\n"
    )
    assert hc.read_communities(path) == [[7], [8]]


def test_a_number_that_repeats_in_its_row_is_no_member():
    with pytest.raises(ValueError, match="layout="):
        hc.read_communities(io.StringIO("1 5 4 7 6\n2 1 3 2\n3 3 4\n"))


def test_no_option_is_ignored():
    arcs = "*Vertices 3\n*Arcs\n1 2\n1 3\n"
    assert dict(read(arcs, bipartite=True).nodes(data="bipartite")) == {1: 0, 2: 1, 3: 1}
    assert read("a x y\nb y\n", format="adjlist", bipartite=True).nodes["y"]["bipartite"] == 1
    with pytest.raises(ValueError, match="bipartite=True needs"):
        read(f"{arcs}2 3\n", bipartite=True)
    with pytest.warns(hc.FileWarning, match="delimiter= is for tables"):
        read(arcs, delimiter=",")
    with pytest.raises(ValueError, match="format='gml' does not suit"):
        hc.read_graph(pd.DataFrame({"source": [1], "target": [2]}), format="gml")


def test_weights_add_up_unless_every_edge_stands_both_ways():
    assert read("a b 2\nb a 2\nb c 1\nc b 1\nc c 4\n").size("weight") == 7
    with pytest.warns(hc.FileWarning, match="added up.*directed=True"):
        assert read("a b 2\nb a 2\nb c 1\n").size("weight") == 5


def test_igraph_gets_the_sides_as_types():
    g = read("*Vertices 4 2\n*Edges\n1 3\n2 3\n2 4\n", output="igraph")
    assert [part.ecount() for part in g.bipartite_projection()] == [1, 1]


def test_written_gexf_follows_the_schema(tmp_path):
    G = nx.Graph([(0, 1, {"weight": float("inf")}), (1, 2, {})], name="a & b")
    hc.write_graph(G, path := tmp_path / "g.gexf")
    assert 'weight="INF"' in path.read_text()
    assert "name=" not in path.read_text()
    assert nx.utils.graphs_equal(hc.read_graph(path), G)


def test_an_export_keeps_dates_or_says_what_it_loses(tmp_path):
    G, path = nx.path_graph(3), tmp_path / "g.gexf"
    hc.write_graph({datetime.date(2024, month, 1): G for month in (1, 6)}, path)
    assert 'start="2024-01-01' in path.read_text()
    assert "2024-06-01" in path.read_text()
    with pytest.warns(hc.InputWarning, match="'spring' are written as 0, 1"):
        hc.write_graph({"spring": G, "autumn": G}, path)
    with pytest.warns(hc.InputWarning, match="left out the column.s. 'calls'"):
        hc.write_graph(pd.DataFrame({"source": ["a"], "target": ["b"], "calls": [417]}), path)


def test_a_damaged_result_fails_when_it_is_loaded(karate, tmp_path):
    hc.save(hc.core_stability(karate, "club", n_samples=3, seed=1), path := tmp_path / "s.json")
    document = json.loads(path.read_text())
    document["data"]["cores"][0]["core_size_interval"] = []
    path.write_text(json.dumps(document))
    with pytest.raises(ValueError, match="is damaged"):
        hc.load(path)
