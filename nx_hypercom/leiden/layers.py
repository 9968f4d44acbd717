"""The graphs that one partition is to serve, as a single level with a term for each.

Negative weights are a layer with the opposite sign: Gómez, Jensen and Arenas, "Analysis of
community structure in networks of correlated data", 2009.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.algorithms.modularity.level import MASSES, Level, node_masses
from nx_hypercom.algorithms.modularity.multilevel import JOINS_TIES, first_level
from nx_hypercom.containers.arrays import Array, Floats, Ids, as_ids, as_ints
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.weights import Weighted, strengths, symmetric_matrix
from nx_hypercom.inputs.kinds import read_weights
from nx_hypercom.inputs.networks import build_network
from nx_hypercom.models.network import Network


class Layer(NamedTuple):
    positive: Weighted
    negative: Weighted | None = None  # with the sizes of the negative weights
    is_column: Array | None = None
    nodes: Ids | None = None  # their positions among the nodes of all layers, unless it has all
    factor: float = 1.0

    @classmethod
    def from_network(cls, network: Network) -> "Layer":
        return cls(network.to_weighted(), None, network.outline.is_column)


def build_layer(graph: CSRGraph, network: Network, signed: bool, transform: str | None) -> Layer:
    """`network` is what `make_network` gave for `graph`."""
    options, is_column = network.outline.options, network.outline.is_column
    if transform == "log" and not signed:
        return Layer.from_network(network)
    values = np.ones(len(graph.indices))
    if options.weight is not None:
        values = read_weights(graph, options.weight, "signed" if signed else options.negative)

    def weigh(sizes: Floats) -> Weighted:
        if transform is None:
            return _weigh_as_given(graph, sizes, options.directed, is_column)
        # One median for both signs keeps their balance.
        used = np.abs(values[(values != 0) & (graph.sources() != graph.indices)])
        median = float(np.median(used)) if len(used) else None
        return build_network(graph, sizes, options.directed, is_column, median).to_weighted()

    negative = weigh(np.maximum(-values, 0)) if values.min(initial=0) < 0 else None
    return Layer(weigh(np.maximum(values, 0)), negative, is_column)


def _weigh_as_given(
    graph: CSRGraph, values: Floats, directed: bool, is_column: Array | None
) -> Weighted:
    """Parallel edges add up, and loops count in the strengths, as in networkx and igraph."""
    matrix = symmetric_matrix(graph, values)
    if not matrix.data.all():
        matrix = matrix.copy()
        matrix.eliminate_zeros()
    with np.errstate(over="ignore"):
        sent, received = strengths(graph, values)
        if not np.isfinite(2 * sent.sum()):
            raise ValueError("the weights are so large that their sums overflow; rescale them")
    both = sent + received if graph.directed else sent
    if is_column is not None:
        return Weighted.from_matrix(matrix, (both * ~is_column, both * is_column), True)
    return Weighted.from_matrix(matrix, (sent, received) if directed else (both, both), directed)


def join_layers(layers: Sequence[Layer], n: int, resolution: float, metric: str) -> Level:
    """The sum of the layers' weights on `n` nodes, with the terms of all their null models."""
    parts = []
    for layer in layers:
        parts.append((layer, _make_level(layer, layer.positive, resolution, metric), layer.factor))
        if layer.negative is not None:
            # CPM has one cost for each pair of nodes, whatever the signs of the edges.
            level = _make_level(layer, layer.negative, resolution * (metric != "cpm"), metric)
            parts.append((layer, level, -layer.factor))
    if len(parts) == 1 and parts[0][2] == 1:
        return parts[0][1]
    total, masses = sp.csr_array((n, n)), np.zeros((n, len(parts)), MASSES)
    for term, (layer, level, factor) in enumerate(parts):
        size = len(level.masses)
        nodes = np.arange(size) if layer.nodes is None else layer.nodes
        cells = factor * level.weights, level.indices.view(np.int32), level.indptr
        matrix = sp.csr_array(cells, (size, size))
        if layer.nodes is not None:
            listed = matrix.tocoo()
            matrix = sp.csr_array((listed.data, (nodes[listed.row], nodes[listed.col])), (n, n))
        total += matrix
        masses["a"][nodes, term] = factor * level.masses["a"]
        masses["b"][nodes, term] = level.masses["b"]
    return Level(as_ints(total.indptr), as_ids(total.indices).view(np.uint32), total.data, masses)


def _make_level(layer: Layer, graph: Weighted, resolution: float, metric: str) -> Level:
    if layer.is_column is None:
        return first_level(graph, resolution, metric)
    level = first_level(graph, resolution * JOINS_TIES, metric)
    if metric == "cpm":  # only a row and a column form a pair
        return level._replace(masses=node_masses(resolution * ~layer.is_column, layer.is_column))
    return level
