"""Warn where a binary model, which takes every edge alike, would plainly mislead."""

import numbers
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.containers.pairs import count_pairs
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.weights import once_per_graph
from nx_hypercom.utils.errors import warn

WEIGHT_ATTRS = ("weight",)
_NEARLY_COMPLETE = 0.9
_FEWEST_PAIRS = 15  # below six nodes, a complete graph is an ordinary one
_CURE = (
    "keep only the edges above a threshold t first: A > t for a matrix, "
    "nx.subgraph_view(G, filter_edge=lambda *e: G.edges[e]['weight'] > t) in networkx, "
    "g.subgraph_edges(g.es.select(weight_gt=t), delete_vertices=False) in igraph"
)


@once_per_graph
def _read_loosely(graph: CSRGraph, name: Hashable) -> Floats:
    """The weights as far as they are numbers; a binary model does not need them."""
    column = graph.edge_attrs.get(name, ())
    try:
        return np.asarray(column, float).reshape(len(column))
    except (TypeError, ValueError, OverflowError):
        return np.array([w if isinstance(w, numbers.Real) else 1 for w in column])


def has_unequal_weights(graph: CSRGraph) -> bool:
    weights = _read_loosely(graph, "weight")
    return len(weights) > 0 and bool(np.fmin.reduce(weights) < np.fmax.reduce(weights))


def warn_if_weights_matter(graph: CSRGraph, advice: str = "") -> bool:
    """Warn of negative weights, and of a nearly complete weighted graph; say if it did."""
    if "weight" not in graph.edge_attrs:
        return False
    weights = _read_loosely(graph, "weight")
    pairs = count_pairs(len(graph))
    if len(weights) < _NEARLY_COMPLETE * pairs and weights.min(initial=0) >= 0:
        return False  # the usual case, settled without a copy of the edges
    if graph.loop_count:
        weights = weights[graph.sources() != graph.indices]
    could_be_full = len(weights) >= _NEARLY_COMPLETE * pairs
    return _warn(weights, len(graph.simple.indices) // 2 if could_be_full else 0, pairs, advice)


def warn_if_entries_matter(matrices: Iterable[Any]) -> None:
    """The same for matrices and tensors, whose entries are the weights; one warning at most."""
    for matrix in matrices:
        if matrix.dtype.kind in "iuf":
            entries = sp.coo_array(matrix).data if sp.issparse(matrix) else np.ma.filled(matrix, 0)
            weights = np.asarray(entries)[np.asarray(entries) != 0]
            if _warn(weights, len(weights), int(np.prod(matrix.shape, dtype=object))):
                return


def _warn(weights: Array, linked: int, pairs: int, advice: str = "") -> bool:
    if (weights < 0).any():
        problem = "negative weights count as ties like any other"
        advice = advice and "pass negative='drop' (--negative drop) to use the positive ones, or "
    elif linked >= _NEARLY_COMPLETE * pairs and pairs >= _FEWEST_PAIRS and _differ(weights):
        problem = f"{linked / pairs:.0%} of all pairs are linked, so it sees almost no structure"
    else:
        return False
    warn(f"this model ignores weights, and {problem}; {advice}{_CURE}")
    return True


def _differ(weights: Array) -> bool:
    known = weights[weights == weights]  # None has become NaN
    return bool((known != known[:1]).any())
