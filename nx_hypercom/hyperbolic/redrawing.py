"""Draw communities from their shapes, or thin their edges, and rank them anew."""

from typing import NamedTuple

import numpy as np

from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.sampling import EdgeEnds, join_edges, sample_runs
from nx_hypercom.hyperbolic.ranking import RankedCover, rank_subgraphs
from nx_hypercom.hyperbolic.shape import HyperbolicShape
from nx_hypercom.runtime.random import Stream

_TASK_SIZE = 100_000  # nodes and edges drawn and fitted together


class Blueprint(NamedTuple):
    shape: HyperbolicShape
    area_density: float
    outside_density: float


def sample_batches(n_samples: int, nodes_and_edges: int) -> list[range]:
    step = max(1, _TASK_SIZE // max(nodes_and_edges, 1))
    return [range(first, min(first + step, n_samples)) for first in range(0, n_samples, step)]


def drawn(blueprint: Blueprint, count: int, state: Stream, rng: np.random.Generator) -> RankedCover:
    """So many graphs from `blueprint`, as the communities of one."""
    n = blueprint.shape.n
    slots = np.arange(n * count, dtype=np.int32)
    first = slots - slots % n
    border = np.maximum(first + np.tile(blueprint.shape.reach(), count), slots) + 1
    edges = join_edges(
        sample_runs(slots + 1, border, blueprint.area_density, state),
        sample_runs(border, first + n, blueprint.outside_density, state),
    )
    return ranked_anew(edges, n, count, rng)


def ranked_anew(edges: EdgeEnds, n: int, count: int, rng: np.random.Generator) -> RankedCover:
    """Rank `count` graphs of n nodes each, numbered on from one to the next."""
    # Ties in rank go by node order, which must not give the former ranks away.
    slots = np.arange(n * count, dtype=np.int32)
    node = rng.permuted(slots.reshape(count, n), axis=1).ravel()
    graph = CSRGraph.from_edges(NodeTable(range(n * count)), node[edges[0]], node[edges[1]])
    former = np.empty_like(slots)
    former[node] = slots
    return rank_subgraphs(Cover(np.arange(count + 1) * n, former), graph.indptr, graph.indices)
