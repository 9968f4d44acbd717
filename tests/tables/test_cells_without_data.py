"""Cells that are no data: titles, the labels and totals of a matrix, and missing values."""

import io

import networkx as nx
import pytest

import nx_hypercom as hc


def test_a_total_is_left_out_although_one_of_its_sums_is_zero():
    rows = "plant,bee,fly,ant,moth\nrose,1,2,0,0\nlily,3,0,4,0\niris,0,5,6,0\n"
    with pytest.warns(hc.FileWarning, match="left out the row 'Total'"):
        G = hc.read_graph(io.StringIO(rows + "Total,4,7,10,0\n"))
    assert set(G) == {"rose", "lily", "iris", "bee", "fly", "ant", "moth"}
    assert nx.utils.edges_equal(G.edges.data(), hc.read_graph(io.StringIO(rows)).edges.data())
    assert G["iris"]["ant"]["weight"] == 6


@pytest.mark.parametrize("delimiter", [",", ";", " "])
def test_a_quoted_na_is_a_node_and_a_bare_one_is_missing(delimiter):
    rows = '"source","target"\n"NA","ZA"\n"ZA","BW"\n"BW",NA\n'.replace(",", delimiter)
    with pytest.raises(ValueError, match="line 4: the second node is missing"):
        hc.read_graph(io.StringIO(rows))
    with pytest.warns(hc.FileWarning):
        G = hc.read_graph(io.StringIO(rows), missing="skip")
    assert set(map(frozenset, G.edges)) == {frozenset(("NA", "ZA")), frozenset(("ZA", "BW"))}


def test_a_title_of_many_words_is_no_header_where_spaces_part_the_cells():
    rows = "Calls among the staff of one office\n1 2\n2 3\n3 4\n4 1\n"
    with pytest.warns(hc.FileWarning, match="skipped 1 line"):
        G = hc.read_graph(io.StringIO(rows))
    assert set(G.edges) == {(1, 2), (2, 3), (3, 4), (1, 4)}


def test_row_numbers_before_the_labels_of_a_matrix_of_three_nodes():
    G = hc.read_graph(io.StringIO(",name,ann,bo,cy\n0,ann,0,2,3\n1,bo,2,0,0\n2,cy,3,0,0\n"))
    assert list(G.edges(data="weight")) == [("ann", "bo", 2), ("ann", "cy", 3)]


def test_a_node_named_like_a_column_does_not_turn_an_edge_list_into_a_matrix():
    rows = ",word,page,uses\n0,page,7,3\n1,cell,7,2\n2,gene,8,5\n"
    with pytest.warns(hc.FileWarning, match="weight='uses'"):
        G = hc.read_graph(io.StringIO(rows))
    assert nx.utils.edges_equal(G.edges, [("page", 7), ("cell", 7), ("gene", 8)])


def test_an_error_counts_the_column_of_row_numbers():
    with pytest.raises(ValueError, match="line 4: the label is missing: column 2 has"):
        hc.read_graph(io.StringIO(",,ann,bo,cy\n0,ann,0,2,3\n1,bo,2,0,0\n2,,3,0,0\n"))
