"""Cells that are no data: titles, the labels and totals of a matrix, and missing values."""

import io

import pytest

import nx_hypercom as hc


def list_edges(G):
    return {(frozenset((u, v)), weight) for u, v, weight in G.edges(data="weight")}


def test_a_total_is_left_out_although_one_of_its_sums_is_zero():
    rows = "plant,bee,fly,ant,moth\nrose,1,2,0,0\nlily,3,0,4,0\niris,0,5,6,0\n"
    with pytest.warns(hc.FileWarning, match="left out the row 'Total'"):
        G = hc.read_graph(io.StringIO(rows + "Total,4,7,10,0\n"))
    assert set(G) == {"rose", "lily", "iris", "bee", "fly", "ant", "moth"}
    assert list_edges(G) == list_edges(hc.read_graph(io.StringIO(rows)))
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
