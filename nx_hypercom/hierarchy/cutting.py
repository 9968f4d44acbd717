"""Exactly k communities, from the levels of a hierarchy."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, as_ids
from nx_hypercom.containers.pairs import pair_ends, pair_keys, sorted_unique
from nx_hypercom.detect.criteria.planted_partition import PlantedPartition
from nx_hypercom.detect.search.task import Task
from nx_hypercom.graph.cover import largest_first, renumber_communities
from nx_hypercom.hierarchy.levels import Scales, list_finer_levels
from nx_hypercom.hierarchy.merging import merge_communities
from nx_hypercom.models.network import Network

# A component or a community is small below this share of the mean size of k communities.
_SMALL = 0.1


def cut_levels(
    network: Network, scales: Scales, memberships: Sequence[Ids], k: int, task: Task
) -> Ids:
    """`k` must lie between 1 and the number of nodes that have an edge."""
    has_edge = scales.find_nodes_with_edges()
    is_small = has_edge & _find_small_components(scales, k)
    if np.count_nonzero(has_edge & ~is_small) < k:
        is_small[:] = False
    start = _choose_start(scales, memberships, has_edge & ~is_small, k, task)
    membership = merge_communities(scales.list_matrices(), start, k)
    if scales.negative is None:
        membership = _move_nodes(network, membership, task)
    membership = largest_first(membership)
    membership[is_small] = k - 1
    return largest_first(membership)


def count_joined_components(scales: Scales, membership: Ids) -> int:
    """The number of communities that span several connected components."""
    placed = membership >= 0
    keys = sorted_unique(pair_keys(membership[placed], _find_components(scales)[placed]))
    return int(np.count_nonzero(np.bincount(pair_ends(keys)[0]) > 1))


def _choose_start(
    scales: Scales, memberships: Sequence[Ids], takes_part: Array, k: int, task: Task
) -> Ids:
    """The coarsest level with k communities; if possible, without counting small ones."""

    def restrict(level: Ids) -> Ids:
        return renumber_communities(np.where(takes_part, level, -1))

    least = _SMALL * np.count_nonzero(takes_part) / k
    for start in map(restrict, memberships):
        if np.count_nonzero(np.bincount(start[takes_part]) >= least) >= k:
            return start
    alone = np.arange(len(takes_part), dtype=np.int32)
    levels = chain(memberships, list_finer_levels(scales, memberships[-1], task), [alone])
    return next(start for start in map(restrict, levels) if start.max() + 1 >= k)


def _find_components(scales: Scales) -> Array:
    from scipy.sparse.csgraph import connected_components

    first, *others = scales.list_matrices()
    return connected_components(sum(others, first.copy()), directed=False)[1]


def _find_small_components(scales: Scales, k: int) -> Array:
    """Whether each node is in one. Hundreds of them would otherwise count towards k."""
    components = _find_components(scales)
    sizes = np.bincount(components)
    return sizes[components] < _SMALL * sizes[sizes > 1].sum() / k


def _move_nodes(network: Network, start: Ids, task: Task) -> Ids:
    """Each node's most frequent community under a planted partition, unless one would vanish."""
    criterion, count = PlantedPartition(network, task.n_jobs), int(start.max()) + 1
    criterion.estimate_parameters(start)
    moved = criterion.find_likeliest(start, task.start_stream())
    while (vanished := np.bincount(moved + 1, None, count + 1)[1:] == 0).any():
        moved = as_ids(np.where(np.append(vanished, False)[start], start, moved))
    return moved
