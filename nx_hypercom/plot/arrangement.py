"""A graph's nodes in the order of a model's communities, for pictures of the whole graph."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.runtime.arrays import Ints, offsets_of
from nx_hypercom.runtime.display import worth_showing

if TYPE_CHECKING:
    from nx_hypercom.hyperbolic.model import HyperbolicModel

_BLOCKS = 120


class Arrangement(NamedTuple):
    """Block b has the places ``offsets[b]:offsets[b + 1]``, by rank. The rest comes after."""

    positions: list[int]  # of the blocks in the model, the largest first
    offsets: Ints
    core_sizes: Ints
    names: list[Any]  # by place
    edges: tuple[Ints, Ints]  # each once, as places
    shared: int  # nodes of several communities, which stand in the one that takes precedence


def arranged(model: "HyperbolicModel", graph: CSRGraph) -> Arrangement:
    """The larger communities make blocks; the others stay together within the rest."""
    places, n = model.places_in(graph), len(graph)
    sizes = np.bincount(places.community, minlength=len(model))
    positions = [at for at in worth_showing(sizes.tolist())[:_BLOCKS] if sizes[at]]
    turn = np.argsort(np.argsort(-sizes, kind="stable"))
    block, rank = np.full(n, len(model)), -np.diff(graph.simple.indptr)
    block[places.node], rank[places.node] = turn[places.community], places.rank
    order = np.lexsort((rank, block))
    place, (u, v, _) = np.argsort(order), graph.simple.edges_once()
    cores = np.bincount(places.community[places.core], minlength=len(model))
    names = graph.node_table.given_names or graph.node_table.labels
    return Arrangement(
        positions,
        offsets_of(sizes[positions]),
        cores[positions],
        [names[node] for node in order.tolist()],
        (place[u], place[v]),
        int(np.count_nonzero(np.bincount(model.places().node) > 1)),
    )
