"""The order in which a picture shows the whole matrix of a weighted or two-sided model."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ids, Ints, offsets_of
from nx_hypercom.fit.fitted import ModelParts
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.weights import symmetric_matrix
from nx_hypercom.inputs.identity import KnownNodes, match_nodes
from nx_hypercom.inputs.kinds import read_weights
from nx_hypercom.inputs.networks import sum_arcs
from nx_hypercom.models.poisson import transform_weights
from nx_hypercom.plot.canvas import FilledCells
from nx_hypercom.plot.matrix import MatrixPicture, MatrixSide
from nx_hypercom.utils.display import choose_largest


def order_model_matrix(
    parts: ModelParts,
    graph: CSRGraph,
    captions: list[str],
    names: list[Any] | None,
    top: int | None,
) -> MatrixPicture:
    """On each side come the communities by rank, the largest first, and then the other nodes.

    `names` are in the order of the nodes of `graph`.
    """
    outline, ranked, _, fits, _, precedence, *_ = parts
    table, count = outline.node_table, len(outline.degrees)
    starts, slots = ranked.slots_by_vertex(precedence, count)
    slots, (owners, ranks) = slots[starts[:-1][np.diff(starts) > 0]], ranked.dimensions.ranks()
    sizes = np.bincount(owners[slots], minlength=len(ranked))
    positions = [at for at in choose_largest(sizes.tolist(), top) if sizes[at]]
    turn = np.argsort(np.argsort(-sizes, kind="stable"))
    cores = ranked.find_cores(fits.shapes)
    block, rank, in_core = np.full(count, len(ranked)), -outline.degrees, np.zeros(count, bool)
    for column, values in ((block, turn[owners]), (rank, ranks), (in_core, cores)):
        column[ranked.vertices[slots]] = values[slots]
    everyone, place, sides = outline.list_vertices(), np.zeros(count, np.int64), []
    copies, known = outline.kind.geometry.copies, KnownNodes(table, ranked.node_edges)
    in_graph = match_nodes(known, np.arange(len(table)), graph)
    shown = table.given_names or table.labels
    if names is not None:
        shown = [names[node] for node in in_graph.tolist()]
    for side in range(copies):
        own = everyone[everyone % copies == side]
        own = own[np.lexsort((rank[own], block[own]))]
        place[own] = np.arange(len(own))
        offsets = np.searchsorted(block[own], np.arange(len(positions) + 1))
        core_sizes = np.diff(offsets_of(in_core[own])[offsets])
        sides.append(
            MatrixSide([shown[node] for node in (own // copies).tolist()], offsets, core_sizes)
        )
    rows, columns, weights = _find_cells(parts, graph, in_graph)
    shared = int(np.count_nonzero(outline.sum_by_node(np.diff(starts) > 1)))
    cells = FilledCells(place[rows], place[columns], weights)
    return MatrixPicture(
        (sides[0], sides[-1]),
        [captions[at] for at in positions],
        cells,
        outline.kind.geometry.axes,
        shared,
    )


def _find_cells(
    parts: ModelParts, graph: CSRGraph, in_graph: Ids
) -> tuple[Ints, Ints, Floats | None]:
    """The two vertices of each edge of `graph` among the model's nodes, and its weight."""
    outline, node = parts.outline, np.full(len(graph), -1)
    node[in_graph] = np.arange(len(in_graph))
    kind, weight = outline.kind, outline.options.weight
    values = (
        np.ones(len(graph.indices))
        if weight is None
        else read_weights(graph, weight, outline.options.negative)
    )
    cells = (sum_arcs if kind.geometry.directed else symmetric_matrix)(graph, values).tocoo()
    ends = node[cells.row], node[cells.col]
    u, v, possible = outline.lift_pairs(*ends)
    kept = possible & (u % kind.geometry.copies == 0) & (np.minimum(*ends) >= 0) & (cells.data > 0)
    if outline.weights is None or not kind.weighted:
        return u[kept], v[kept], None
    return (
        u[kept],
        v[kept],
        transform_weights(cells.data[kept], outline.weights.median) / kind.edges.unit,
    )
