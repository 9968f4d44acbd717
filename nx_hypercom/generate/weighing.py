"""Give a surrogate graph the weights of a fitted one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ids, owners_of
from nx_hypercom.fit.fitted import ModelParts
from nx_hypercom.graph.csr import CSRGraph, group_by


def draw_weights(
    graph: CSRGraph,
    members: list[Ids],
    shapes: Sequence[Any],
    donors: Array,
    parts: ModelParts,
    rng: np.random.Generator,
) -> CSRGraph:
    """Each edge gets a weight from the same region of its community's donor.

    `members` has each community's nodes by rank. Where equally many edges need one, each weight
    is used once.
    """
    outline, ranked, _, fits, *_ = parts
    if outline.weights is None:
        return graph
    values = outline.weights.restore(ranked.weights)
    if not len(values):  # all weights are equal
        values = np.full(len(ranked.partners), outline.weights.values.min())
    early = owners_of(ranked.rows)
    in_area = ranked.partners <= ranked.find_reaches(fits.shapes)[early]
    starts, pooled = group_by(
        2 * owners_of(ranked.offsets)[early] + ~in_area, 2 * len(ranked), values
    )
    everything = np.sort(outline.weights.values)
    distinct, counts = np.unique(everything, return_counts=True)
    counts -= np.bincount(
        np.searchsorted(distinct, values[ranked.first_claims()]), minlength=len(counts)
    )
    background = np.repeat(distinct, counts.clip(0))

    def deal(count: int, *pools: Floats) -> Floats:
        return np.resize(rng.permutation(next(filter(len, (*pools, everything)))), count)

    u, v, _ = graph.edges_once()
    edges = sp.csr_array((np.arange(1, len(u) + 1), (u, v)), shape=(len(graph),) * 2)
    edges = edges if graph.directed else edges + edges.T
    weights = np.full(len(u), np.nan)
    for nodes, shape, donor in zip(members, shapes, donors.tolist(), strict=True):
        if ranked.kind.two_sided:
            cells, widths = (
                edges[nodes[: shape.n_rows]][:, nodes[shape.n_rows :]].tocoo(),
                shape.row_degrees(),
            )
        else:
            cells, widths = sp.triu(edges[nodes][:, nodes]), shape.reach() + 1
        for region, chosen in enumerate(
            [cells.col < widths[cells.row], cells.col >= widths[cells.row]], 2 * donor
        ):
            own = cells.data[chosen] - 1
            own = own[np.isnan(weights[own])]
            weights[own] = deal(len(own), pooled[starts[region] : starts[region + 1]], background)
    weights[np.isnan(weights)] = deal(int(np.isnan(weights).sum()), background)
    others: dict[str, Any] = {
        "node_attrs": graph.node_attrs,
        "graph": graph.graph,
        "directed": graph.directed,
    }
    return CSRGraph.from_edges(graph.node_table, u, v, edge_attrs={"weight": weights}, **others)
