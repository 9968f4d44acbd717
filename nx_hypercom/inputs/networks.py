"""From a graph with checked weights and sides to its vertices and their links."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, as_floats, offsets_of
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.weights import symmetric_matrix
from nx_hypercom.models.edges import BERNOULLI, POISSON
from nx_hypercom.models.kind import BIPARTITE, DIRECTED, SYMMETRIC, Kind
from nx_hypercom.models.network import Network, Outline, summarise_weights
from nx_hypercom.models.poisson import transform_weights


def build_network(
    graph: CSRGraph,
    values: Floats | None,
    directed: bool,
    is_column: Array | None,
    whole_median: float | None = None,
) -> Network:
    """`values` are the weights along the entries of `graph`.

    `whole_median` is that of a larger graph with unequal weights, of which this is a part.
    """
    geometry = BIPARTITE if is_column is not None else DIRECTED if directed else SYMMETRIC
    entries = np.ones(len(graph.indices)) if values is None else values
    matrix = sum_arcs(graph, entries) if geometry.directed else symmetric_matrix(graph, entries)
    if not matrix.data.all():
        matrix = matrix.copy()
        matrix.eliminate_zeros()
    if geometry.copies == 2:
        matrix = _place_on_vertices(matrix, is_column)
    links = CSRGraph(matrix.indptr, matrix.indices, NodeTable(range(matrix.shape[0])))
    outline = Outline(graph.node_table, np.diff(links.indptr), Kind(BERNOULLI, geometry), is_column)
    if values is None or not (matrix.nnz or whole_median):
        return Network(outline, links)
    with np.errstate(over="ignore"):
        if not np.isfinite(matrix @ np.ones(len(links))).all():
            raise ValueError("the weights are so large that their sums overflow; rescale them")
    median = whole_median or float(np.median(matrix.data[links.sources() < links.indices]))
    transformed = transform_weights(matrix.data, median)
    outline = replace(outline, weights=summarise_weights(links, matrix.data, median, transformed))
    if not whole_median and transformed.min() == transformed.max():  # equal weights say nothing
        return Network(outline, links)
    links = replace(links, edge_attrs={"weight": as_floats(matrix.data)})
    return Network(replace(outline, kind=Kind(POISSON, geometry)), links, transformed)


def sum_arcs(graph: CSRGraph, values: Floats) -> sp.csr_array:
    matrix = graph.matrix(values * (graph.sources() != graph.indices)).copy()
    matrix.sum_duplicates()
    return matrix


def _place_on_vertices(matrix: sp.csr_array, is_column: Array | None) -> sp.csr_array:
    """A symmetric matrix in which node v is 2·v as a row, and 2·v + 1 as a column."""
    n = matrix.shape[0]
    if is_column is not None:
        counts = np.diff(matrix.indptr)[:, None] * np.column_stack([~is_column, is_column])
        arrays = (
            matrix.data,
            2 * matrix.indices + is_column[matrix.indices],
            offsets_of(counts.ravel()),
        )
        return sp.csr_array(arrays, shape=(2 * n, 2 * n))
    halves = [
        sp.csr_array((half.data, 2 * half.indices + shift, half.indptr), shape=(n, 2 * n))
        for half, shift in ((matrix, 1), (matrix.T.tocsr(), 0))
    ]
    return sp.vstack(halves, "csr")[np.arange(2 * n).reshape(2, n).T.ravel()]
