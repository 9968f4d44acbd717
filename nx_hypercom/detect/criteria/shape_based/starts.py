"""Partitions to start from, where modularity sees no structure or the wrong one."""

import numpy as np

from nx_hypercom.algorithms.modularity.multilevel import leiden
from nx_hypercom.containers.arrays import Array, Ids, as_ids, owners_of
from nx_hypercom.detect.criteria.shape_based.length import FittedPartition, ShapeLength
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.weights import weighted


def make_stars(graph: CSRGraph) -> Ids:
    """Each node follows its neighbour of highest degree, unless it has followers itself."""
    n, degrees = len(graph), np.diff(graph.indptr)
    keys, linked = degrees * n + np.arange(n), np.flatnonzero(degrees)
    leaders = np.arange(n)
    leaders[linked] = (
        np.maximum(np.maximum.reduceat(keys[graph.indices], graph.indptr[linked]), keys[linked]) % n
    )
    followed = leaders[leaders != np.arange(n)]
    leaders[followed] = followed
    return as_ids(leaders)


def cluster_area(criterion: ShapeLength, whole: FittedPartition, root: int) -> Array:
    """Leiden's communities of the edges in the area of one shape for the whole graph.

    The edges between tails are mostly noise, and hide which core a tail belongs to.
    """
    ranked, shapes = whole.fitted.ranked, whole.fitted.shapes
    in_area = ranked.partners <= ranked.find_reaches(shapes.shapes)[owners_of(ranked.rows)]
    u, v = ranked.vertex_edges()
    area = CSRGraph.from_edges(criterion.graph.node_table, u[in_area], v[in_area])
    return as_ids(leiden(weighted(area, None), root, n_jobs=criterion.n_jobs))


def shorten_tail(criterion: ShapeLength, whole: FittedPartition) -> FittedPartition:
    """The best single community of the nodes of highest degree, from half of them to nine tenths.

    Unaffiliated nodes bend a shape for the whole graph until it has ranks for them too.
    """
    nodes, ranks = whole.fitted.ranked.nodes, np.full(len(criterion.graph), np.inf)
    ranks[nodes] = np.arange(len(nodes)) / len(nodes)
    starts = (criterion.evaluate(np.where(ranks < tenths / 10, 0, -1)) for tenths in range(5, 10))
    return min(starts, key=lambda start: start.cost)
