"""Matrices as people save them."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

import nx_hypercom as hc

pytestmark = pytest.mark.filterwarnings("error::nx_hypercom.FileWarning")
WEIGHTS = np.abs(np.corrcoef(np.random.default_rng(1).normal(size=(6, 30)))).round(4) * (
    1 - np.eye(6)
)
NAMES = ["Aston", "Birk", "Cole", "Dray", "Eske", "Fenn"]


def read(text, **options):
    return hc.read_graph(io.StringIO(text), **options)


def with_diagonal(value):
    return np.where(np.eye(6), value, WEIGHTS)


@pytest.mark.parametrize("blank", ["", "NaN", "NA", "-", "inf"])
@pytest.mark.parametrize("labels", [None, NAMES, [3, 5, 6, 8, 10, 11]])
def test_a_diagonal_without_numbers(blank, labels):
    frame = pd.DataFrame(with_diagonal(np.nan), labels, labels)
    G = read(frame.to_csv(na_rep=blank, header=bool(labels), index=bool(labels)))
    assert list(G) == (labels or list(range(6)))
    assert nx.to_numpy_array(G).tolist() == WEIGHTS.tolist()


@pytest.mark.parametrize(
    "text", ["NaN,1,2\n1,NaN,0\n2,0,NaN\n", '"a" "b" "c"\n"a" NA 1 2\n"b" 1 NA 0\n"c" 2 0 NA\n']
)
def test_a_diagonal_without_numbers_in_the_smallest_matrix(text):
    assert nx.to_numpy_array(read(text)).tolist() == [[0, 1, 2], [1, 0, 0], [2, 0, 0]]


def test_counts_beside_an_empty_corner_may_be_labels():
    assert read(",2,2,1\n2,,5,3\n2,5,,4\n1,3,4,\n").size() == 6
    with pytest.raises(ValueError, match="header=True or header=False"):
        read(text := ",7,2,9\n7,,5,3\n2,5,,4\n9,3,4,\n")
    assert (read(text, header=False).size(), list(read(text, header=True))) == (6, [7, 2, 9])


@pytest.mark.parametrize("value", [np.inf, np.nan, -3.0])
def test_the_fit_never_reads_the_diagonal(value):
    ours, right = (
        hc.fit_hyperbolic_communities(W, weight=True) for W in (with_diagonal(value), WEIGHTS)
    )
    assert ours[0] == right[0]


def test_row_numbers_before_the_labels():
    again = pd.read_csv(io.StringIO(pd.DataFrame(WEIGHTS, NAMES, NAMES).to_csv()))
    G = read(again.to_csv(sep=";", decimal=","))
    assert (list(G), nx.to_numpy_array(G).tolist()) == (NAMES, WEIGHTS.tolist())


VISITS = pd.DataFrame([[1, 2, 0], [0, 4, 1], [2, 0, 0], [6, 1, 1]], list("wxyz"), list("abc"))


@pytest.mark.parametrize("table", [VISITS, pd.DataFrame(WEIGHTS, NAMES, NAMES)])
def test_totals_are_left_out(table):
    summed = table.assign(Total=table.sum(axis=1))
    both = pd.concat([summed.sum().to_frame("All").T, summed])
    for each in (summed, summed.T, both):
        with pytest.warns(hc.FileWarning, match="which is the sum of the others"):
            G = read(each.to_csv())
        assert nx.utils.edges_equal(G.edges(data=True), read(table.to_csv()).edges(data=True))


def test_what_may_be_a_total_stays_with_a_warning():
    for extra in ({"Total": [9, 9, 9, 9]}, {"visits": VISITS.sum(axis=1)}):
        with pytest.warns(hc.FileWarning, match="remove it if it is a total"):
            assert len(read(VISITS.assign(**extra).to_csv())) == 8


def test_a_matrix_with_its_labels_elsewhere_is_not_taken_for_edges():
    table = VISITS.rename(columns={"a": "bee", "b": "fly", "c": "moth"}).reset_index(names="plant")
    for each in (table.iloc[:, ::-1], table.assign(note="seen")):
        with pytest.raises(ValueError, match="may be a matrix.*'plant' first"):
            read(each.to_csv(index=False))


def test_senders_by_receivers():
    mail = pd.DataFrame(
        ["ab", "ac", "ad", "bc", "cb", "ce", "db", "de", "bd"], columns=["pair"]
    ).pair
    table = pd.crosstab(mail.str[0].rename("sender"), mail.str[1].rename("receiver"))
    assert set(read(table.to_csv(), directed=True).edges) == set(map(tuple, mail))
    assert hc.fit_hyperbolic_communities(table, directed=True).n_nodes == 5
    with pytest.raises(ValueError, match="directed=True.*bipartite=True"):
        read(table.to_csv())
    with pytest.warns(hc.FileWarning, match="'row' or 'column' first"):
        assert len(read(table.to_csv(), bipartite=True)) == 8
    assert read(VISITS.to_csv(), directed=True).size() == np.count_nonzero(VISITS)


@pytest.mark.parametrize("name", ["m.mtx", "m.npz", "m.npy"])
def test_a_square_matrix_may_have_two_sides(name, tmp_path):
    A = np.array([[1, 1, 1], [1, 1, 0], [0, 1, 0]])
    write = {"m.mtx": scipy.io.mmwrite, "m.npz": sp.save_npz, "m.npy": np.save}[name]
    write(tmp_path / name, A if name == "m.npy" else sp.csr_array(A))
    assert nx.to_numpy_array(hc.read_graph(tmp_path / name)).tolist() == A.tolist()
    G = hc.read_graph(tmp_path / name, bipartite=True)
    assert nx.bipartite.biadjacency_matrix(G, range(3)).toarray().tolist() == A.tolist()
    assert [side for _, side in G.nodes(data="bipartite")] == [0, 0, 0, 1, 1, 1]


def test_arrays_that_list_edges(tmp_path):
    G, path = nx.ring_of_cliques(3, 4), tmp_path / "a.npy"
    edges = np.array(G.edges)
    nearest = (np.arange(30)[:, None] + np.arange(1, 6)) % 30
    for array in (edges, edges.T, np.r_[edges.T, [np.full(len(edges), 0.5)]], nearest):
        with pytest.raises(ValueError, match="pass an edge list as a data frame"):
            hc.leiden_communities(array)
        np.save(path, array)
        with pytest.raises(ValueError, match="format='edgelist'"):
            hc.read_graph(path)
        assert len(hc.read_graph(path, format="table")) == sum(array.shape)
        if array is not nearest:
            assert nx.utils.edges_equal(hc.read_graph(path, format="edgelist").edges, G.edges)
    assert sum(map(len, hc.leiden_communities(np.tri(2, 5)))) == 7
    for array, message in ((np.zeros(3), "two dimensions"), (np.array([[{}]]), "Python objects")):
        np.save(path, array)
        with pytest.raises(ValueError, match=message):
            hc.read_graph(path)


def test_too_many_columns_are_refused_before_they_get_names():
    with pytest.raises(ValueError, match="2,147,483,656 nodes"):
        hc.fit_hyperbolic_communities(sp.coo_array((3, 2**31 + 5)), bipartite=True)
