"""Convert sparse and dense adjacency matrices; their entries are the edges' weights."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import Wanted, hookimpl
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.matrices import clean_matrix, is_matrix, symmetric_form


@hookimpl
def hypercom_to_csr(graph: Any, edge_attrs: Wanted) -> CSRGraph | None:
    if not is_matrix(graph):
        return None
    if graph.ndim != 2 or graph.shape[0] != graph.shape[1]:
        raise ValueError(f"G must be a square adjacency matrix, not one of shape {graph.shape}")
    matrix = clean_matrix(graph, is_adjacency=True)
    symmetric = symmetric_form(matrix, graph.dtype)
    matrix = matrix if symmetric is None else symmetric
    names = ["weight"] if edge_attrs is True else edge_attrs
    return CSRGraph(
        matrix.indptr,
        matrix.indices,
        NodeTable(range(matrix.shape[0])),
        directed=symmetric is None,
        edge_attrs=dict.fromkeys(names, matrix.data),
    )


@hookimpl
def hypercom_from_csr(graph: CSRGraph, output: str) -> sp.csr_array | None:
    if output != "scipy":
        return None
    if "weight" in graph.edge_attrs:
        values = np.array([1.0 if w is None else w for w in graph.edge_attrs["weight"]], float)
    else:
        values = np.ones(len(graph.indices))
    matrix = graph.matrix(values).copy()
    matrix.sum_duplicates()
    return matrix
