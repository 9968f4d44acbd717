"""The copy of igraph's arrays equals its own list of edges."""

import ctypes

import igraph as ig
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_hypercom_backends import igraph_edges

pairs = st.tuples(st.integers(0, 9), st.integers(0, 9))


def as_tuples(ends):
    return list(map(tuple, np.transpose(ends).tolist()))


@given(st.lists(pairs, min_size=2), st.booleans())
def test_the_copy_equals_the_tuples_also_after_a_change(edges, directed):
    g = ig.Graph(12, edges, directed)
    g.delete_edges(0)
    ends, expected = igraph_edges.copy_from_c(g), g.get_edgelist()
    g.delete_edges(range(g.ecount()))
    assert as_tuples(ends) == expected
    assert as_tuples(igraph_edges.read_edge_ends(g)) == []


class AnotherLayout(ctypes.Structure):
    _fields_ = (("padding", ctypes.c_int64), *igraph_edges._GraphHead._fields_)


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [(ig, "__igraph_version__", "2.0.0"), (igraph_edges, "_GraphHead", AnotherLayout)],
)
def test_an_unknown_version_or_layout_is_read_as_tuples(monkeypatch, owner, name, value):
    monkeypatch.setattr(owner, name, value)
    g = ig.Graph.Famous("Zachary")
    assert igraph_edges.copy_from_c(g) is None
    assert as_tuples(igraph_edges.read_edge_ends(g)) == g.get_edgelist()
