"""Give communities to nodes that the search left out."""

import math

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ids, Ints, as_floats, as_ids
from nx_hypercom.detect.search.criterion import Partition
from nx_hypercom.graph.weights import Weighted
from nx_hypercom.runtime.jit import jit

_TIED_SHARE = 0.5  # of a node's neighbours
_CONVINCING = math.log(100)  # noise reaches this log-likelihood ratio once in a hundred times


def assign_tied_nodes(graph: Weighted, partition: Partition) -> Ids:
    """Place the nodes that are tied to communities, unless those left out look like noise.

    High-degree nodes are always assigned to a community, even if that lengthens the description.
    """
    if partition.leaves_noise and not _drawn_to_hubs(graph, partition.membership):
        return partition.membership
    return _assign_by_neighbours(graph, partition.membership, _TIED_SHARE)


def _drawn_to_hubs(graph: Weighted, membership: Ids) -> bool:
    """Whether left-out nodes link to members in proportion to their degrees, and not evenly."""
    degrees, placed = np.diff(graph.indptr), membership >= 0
    ends = graph.indices[np.repeat(~placed, degrees)]
    others = np.maximum(degrees[ends[placed[ends]]] - 1, 1)
    return len(others) > 0 and np.log(others / degrees[placed].mean()).sum() > _CONVINCING


def assign_all_nodes(graph: Weighted, membership: Ids, max_communities: int | None) -> Ids:
    """Place every node that has an edge; a component without any community becomes one."""
    from scipy.sparse.csgraph import connected_components

    membership = _assign_by_neighbours(graph, membership, 0)
    waiting = (membership < 0) & (np.diff(graph.indptr) > 0)
    components = connected_components(graph.matrix().copy(), directed=False)[1][waiting]
    numbers = membership.max(initial=-1) + 1 + np.unique(components, return_inverse=True)[1]
    membership[waiting] = as_ids(np.minimum(numbers, (max_communities or len(membership)) - 1))
    return membership


def _assign_by_neighbours(graph: Weighted, membership: Ids, least_share: float) -> Ids:
    """Place each node that has, or comes to have, this share of its neighbours in communities."""
    membership = membership.copy()
    if (membership >= 0).all():
        return membership
    strengths = graph.matrix().sum(axis=1)
    volumes = as_floats(np.bincount(membership + 1, strengths)[1:])
    missing = np.ceil(least_share * np.diff(graph.indptr)).clip(1).astype(np.int64)
    shares = strengths / (2 * graph.total)
    _spread(graph.indptr, graph.indices, graph.weights, shares, volumes, missing, membership)
    return membership


@jit
def _spread(
    indptr: Ints,
    indices: Ids,
    weights: Floats,
    shares: Floats,
    volumes: Floats,
    missing: Ints,
    membership: Ids,
) -> None:
    """Once no neighbours are `missing`, a node joins where it has most weight beyond chance."""
    queue, links, length = np.empty(len(membership), np.int32), np.zeros(len(volumes)), 0
    for node in range(len(membership)):
        if membership[node] >= 0:
            queue[length] = node
            length += 1
    turn = 0
    while turn < length:
        node = queue[turn]
        turn += 1
        if membership[node] < 0:
            for entry in range(indptr[node], indptr[node + 1]):
                if membership[indices[entry]] >= 0:
                    links[membership[indices[entry]]] += weights[entry]
            most = -math.inf
            for entry in range(indptr[node], indptr[node + 1]):
                community = membership[indices[entry]]
                if community >= 0 and links[community] > 0:
                    excess = links[community] - shares[node] * volumes[community]
                    if excess > most:
                        membership[node], most = community, excess
                    links[community] = 0.0
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            missing[other] -= 1
            if membership[other] < 0 and missing[other] == 0:
                queue[length] = other
                length += 1
