"""Each layout follows `missing=`, and NA never becomes a node or is lost in silence."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_hypercom as hc

pytestmark = pytest.mark.filterwarnings("error::nx_hypercom.FileWarning")
VISITS = '"plant","bee","fly","ant"\n"rose",1,2,0\n@,3,5,4\n"iris",0,5,6\n"fig",0,0,1\n'
EDGES = [("rose", "bee"), ("rose", "fly"), ("iris", "fly"), ("iris", "ant"), ("fig", "ant")]


def read(reader, text, warning=None, **options):
    if warning is None:
        return reader(io.StringIO(text), **options)
    with pytest.warns(hc.FileWarning, match=warning):
        return reader(io.StringIO(text), **options)


@pytest.mark.parametrize("gap", ["", "NA"])
@pytest.mark.parametrize("times", [("1", "3"), ("2020-01-01", "2020-01-03")])
def test_an_event_without_a_time(gap, times):
    text = f"source,target,time\na,b,{times[0]}\nb,c,{gap}\nc,d,{times[1]}\n"
    with pytest.raises(ValueError, match=r"line 3: the time is missing.*missing='skip'"):
        read(hc.read_events, text)
    events = read(hc.read_events, text, "left out 1 row", missing="skip")
    assert list(events) == list(read(hc.read_events, text.replace(f"b,c,{gap}\n", "")))


@pytest.mark.parametrize("gap", ["", "NA"])
def test_a_row_of_a_matrix_without_a_label(gap):
    text = VISITS.replace("@", gap)
    with pytest.raises(ValueError, match=r"line 3: the label is missing.*missing='skip'"):
        read(hc.read_graph, text)
    G = read(hc.read_graph, text, r"left out 1 row\(s\) and 0 column", missing="skip")
    assert nx.utils.edges_equal(G.edges, EDGES)


@pytest.mark.parametrize("gap", ["", "NA"])
def test_a_column_of_a_matrix_without_a_label(gap):
    text = VISITS.replace("@,3,5,4\n", "").replace('"fly"', gap)
    with pytest.raises(ValueError, match="label is empty or NA; missing='skip'"):
        read(hc.read_graph, text)
    G = read(hc.read_graph, text, r"left out 0 row\(s\) and 1 column", missing="skip")
    assert nx.utils.edges_equal(G.edges, [edge for edge in EDGES if "fly" not in edge])


def test_na_may_be_a_country_in_a_matrix_without_quotes():
    text = ",ZA,NA,BW,ZW\nZA,0,2,3,0\nNA,2,0,0,1\nBW,3,0,0,4\nZW,0,1,4,0\n"
    assert read(hc.read_graph, text, "NA among the rows is read as a name").degree["NA"] == 2
    G = read(hc.read_graph, text, r"1 row\(s\) and 1 column", missing="skip")
    assert list(G.edges(data="weight")) == [("ZA", "BW", 3), ("BW", "ZW", 4)]
    columns = "plant,bee,NA,ant\nrose,1,2,0\niris,0,5,6\n"
    assert "NA" in read(hc.read_graph, columns, "NA among the columns is read as a name")


@pytest.mark.parametrize("gap", ["", "NA"])
def test_a_row_of_an_adjacency_list_without_its_node(gap):
    text = f"1,2,3\n{gap},3,4\n2,,5\n"
    with pytest.raises(ValueError, match="line 2: the node is missing"):
        read(hc.read_graph, text, format="adjlist")
    G = read(hc.read_graph, text, "left out 1 row", format="adjlist", missing="skip")
    assert list(G.edges) == [(1, 2), (1, 3), (2, 5)]


def test_an_indented_adjacency_list_keeps_the_order_of_its_names():
    G = read(hc.read_graph, ",,c,b,e\n,,d,a\n", format="adjlist", delimiter=",")
    assert (list(G), list(G.edges)) == (list("cbeda"), [("c", "b"), ("c", "e"), ("d", "a")])


@pytest.mark.parametrize("names", [range(1, 7), "abcdef"])
def test_na_that_fills_the_shorter_rows_is_left_out(names):
    a, b, c, d, e, f = names
    text = f"{a!r},{b!r},{c!r}\n{d!r},{e!r},NA\n{f!r},{a!r},NA\n".replace("'", '"')
    for reader in (hc.read_communities, hc.read_baskets):
        groups = read(reader, text, "left out 2 gap", layout="lines")
        assert list(map(list, groups)) == [[a, b, c], [d, e], [f, a]]
    G = read(hc.read_graph, text, "left out 2 gap", format="adjlist")
    assert nx.utils.edges_equal(G.edges, [(a, b), (a, c), (d, e), (f, a)])


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ('"South Africa",NA,BW\nZW,MZ\n', [["South Africa", "NA", "BW"], ["ZW", "MZ"]]),
        ('"South Africa",BW,NA\n', [["South Africa", "BW", "NA"]]),
        ("1,2,NA\n3,4\n", [[1, 2, "NA"], [3, 4]]),
    ],
)
def test_communities_as_version_0_2_wrote_them_keep_a_node_called_na(text, groups):
    assert list(read(hc.read_communities, text, "NA among the members is read as")) == groups
    assert "NA" in read(hc.read_graph, text, "NA among the neighbours is read", format="adjlist")
    skipped = read(hc.read_communities, text, "left out 1 gap", missing="skip")
    assert list(skipped) == [[node for node in group if node != "NA"] for group in groups]


@pytest.mark.parametrize(
    ("layout", "text", "groups"),
    [
        ("keyed", "x,b,c\n,e,f\nz,g,h\n", [["b", "c"], ["g", "h"]]),
        ("labels", "a,1,2\nb,1\n,2\nd,2\n", [["a", "b"], ["d", "a"]]),
    ],
)
def test_a_row_of_communities_without_its_first_cell(layout, text, groups):
    with pytest.raises(ValueError, match=r"is missing.*missing='skip'"):
        read(hc.read_communities, text, layout=layout)
    found = read(hc.read_communities, text, "left out 1 row", layout=layout, missing="skip")
    assert list(found) == groups


def test_na_in_a_list_of_labels_is_no_community_and_keeps_its_place():
    text = "0\n1\nNA\n1\n0\n"
    with pytest.raises(ValueError, match="a label for each node in turn"):
        read(hc.read_communities, text)
    found = read(hc.read_communities, text, "left out 1 node", layout="labels")
    assert list(found) == [[1, 5], [2, 4]]


@pytest.mark.parametrize("cells", ["1,0\nb,1,1\nc,0,1", "0.2,0.8\nb,0.5,0.5\nc,0.9,0.1"])
def test_a_column_for_each_community_is_not_read_as_members(cells):
    with pytest.raises(ValueError, match="a column for each community"):
        read(hc.read_communities, f"node,c1,c2\na,{cells}\n")
    assert list(read(hc.read_communities, "0 1\n1\n0\n")) == [[0, 1], [1], [0]]


@pytest.mark.parametrize("gap", ["", '""'])
def test_an_empty_line_in_a_list_of_labels_is_refused(gap):
    with pytest.raises(ValueError, match="write -1 there"):
        read(hc.read_communities, f"1\n1\n{gap}\n2\n2\n", layout="labels")
    found = read(hc.read_communities, "\n1\n1\n-1\n2\n2\n\n", layout="labels")
    assert list(found) == [[1, 2], [4, 5]]


def test_a_first_label_that_comes_only_once_may_be_a_header():
    text = "x\nred\nred\nblue\nblue\n"
    assert len(read(hc.read_communities, text, "'x' is read as a label", layout="labels")) == 3
    assert len(read(hc.read_communities, text, layout="labels", header=True)) == 2
    assert len(read(hc.read_communities, text[2:], layout="labels")) == 2


@pytest.mark.parametrize("gap", ["NA", "NULL", "null", "\\N"])
def test_a_gap_does_not_make_the_first_row_a_header(gap):
    text = f"ann,bo,{gap}\nbo,cy,1.5\ncy,di,2\n"
    with pytest.raises(ValueError, match="line 1: the weight"):
        read(hc.read_graph, text)
    G = read(hc.read_graph, text, "left out 1 row.*needs quotes", missing="skip")
    assert list(G.edges(data="weight")) == [("bo", "cy", 1.5), ("cy", "di", 2)]
    options = {"layout": "labels", "missing": "skip"}
    found = read(hc.read_communities, f"{gap}\n1\n1\n2\n2\n", "left out 1 node", **options)
    assert list(found) == [[2, 3], [4, 5]]


def test_r_s_files_with_both_namibia_and_a_gap():
    table = '"from" "to"\n"1" "ZA" "NA"\n"2" NA "BW"\n"3" "ZA" "BW"\n'
    G = read(hc.read_graph, table, "left out 1 row", missing="skip")
    assert list(G.edges) == [("ZA", "NA"), ("ZA", "BW")]
    G = read(hc.read_graph, '"a","b","c"\n"b",NA,NA\n"c","NA",NA\n', format="adjlist")
    assert list(G.edges) == [("a", "b"), ("a", "c"), ("c", "NA")]


def test_row_numbers_before_an_adjacency_list_get_a_warning():
    text = '"","V1","V2","V3"\n"1","a","b","c"\n"2","b","d"\n'
    assert 1 in read(hc.read_graph, text, "only numbers the rows", format="adjlist")
    for other in (text.replace('"",', '"node",'), text.replace('"2"', '"7"')):
        assert 1 in read(hc.read_graph, other, format="adjlist")


def test_a_frame_with_nan_among_its_labels():
    labels = ["a", "b", np.nan]
    frame = pd.DataFrame([[0, 1, 1], [1, 0, 2], [1, 2, 0]], labels, labels)
    with pytest.raises(ValueError, match="column 'index' has no value"):
        hc.read_graph(frame)
    with pytest.raises(ValueError, match="a column's label is empty"):
        hc.read_graph(frame.set_axis(list("xyz")))
    with pytest.raises(ValueError, match=r"label is empty or NA$"):  # a fit has no missing=
        hc.fit_hyperbolic_communities(frame.set_axis(list("xyz")))
    with pytest.warns(hc.FileWarning, match=r"1 row\(s\) and 1 column"):
        assert list(hc.read_graph(frame, missing="skip").edges) == [("a", "b")]


def test_a_community_called_na_gets_its_warning_beside_a_gap():
    with pytest.warns(hc.FileWarning) as warned:
        found = read(hc.read_communities, "node,community\nUS,NA\nCA,NA\nDE,EU\nFR,EU\nXX,\n")
    assert list(found) == [["US", "CA"], ["DE", "FR"]]
    assert "NA among the communities" in str(warned[-1].message)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("Our office\nsource,target\nann,bo\nbo,cy\n", [("ann", "bo"), ("bo", "cy")]),
        ("Visits\n,2019,2020,2021\nrose,1,0,0\niris,0,0,6\n", [("rose", 2019), ("iris", 2021)]),
        (",n,n,n\n,2019,2020,2021\nrose,1,0,0\niris,0,0,6\n", [("rose", 2019), ("iris", 2021)]),
        ("bees,1,2,3\n,bo,7,di\nrose,1,0,0\niris,0,0,6\n", [("rose", "bo"), ("iris", "di")]),
    ],
)
def test_a_header_below_a_title_is_no_row_without_a_label(text, edges):
    assert nx.utils.edges_equal(read(hc.read_graph, text, "skipped 1 line").edges, edges)


def test_skipping_is_advised_only_for_a_gap():
    with pytest.raises(ValueError, match=r"'heavy' is not a finite number$"):
        read(hc.read_graph, "from,to,weight\na,b,1\nb,c,heavy\nc,d,2\n")


@pytest.mark.parametrize("first", ["2020-01-01,NA", "NA,09:00"])
def test_the_hour_joins_its_date_although_the_first_row_has_a_gap(first):
    rows = "b,c,2020-01-02,10:30\nc,d,2020-01-03,11:00\nd,a,2020-01-04,12:00\n"
    text = f"from,to,date,time\na,b,{first}\n{rows}"
    events = read(hc.read_events, text, "left out 1 row", missing="skip")
    assert [time.hour for _, _, time in events] == [10, 11, 12]


def test_a_frame_without_any_time():
    frame = pd.DataFrame({"from": ["a"], "to": ["b"], "time": pd.to_datetime([None])})
    with pytest.raises(ValueError, match="the time is missing"):
        hc.read_events(frame)


@pytest.mark.parametrize(
    "rows", ['1,"x","y"\n2,"x","y"\n3,"y"\n', '"1","x","y"\n"2","x"\n"3","y"\n']
)
def test_numbered_nodes_with_further_cells_are_not_r_s_row_names(rows):
    text = f'"node","community"\n{rows}'
    found = read(hc.read_communities, text, "left out column 3", layout="labels")
    assert list(found) == [[1, 2], [3]]


def test_a_word_that_comes_again_below_is_no_header():
    rows = "".join(f"u{n},v{n},{n + 1}\n" for n in range(8))
    with pytest.raises(ValueError, match="line 1: the weight 'unknown'"):
        read(hc.read_graph, f"a,b,unknown\nb,c,2\nc,d,unknown\n{rows}")
