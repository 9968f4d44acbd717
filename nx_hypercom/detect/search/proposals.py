"""Proposals to split, merge and create whole communities, each as a new membership."""

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ints, owners_of
from nx_hypercom.containers.random import Stream
from nx_hypercom.detect.search.criterion import Criterion, Evaluated, Partition
from nx_hypercom.detect.search.pieces import cut_into_pieces
from nx_hypercom.models.codes.membership import partition_cost
from nx_hypercom.runtime.jit import jit

_PARTNERS = 3  # merges tried for each community
_SIZE_RATIO = 8  # a community up to so many times larger is tried without being asked


def split(criterion: Criterion[Evaluated], partition: Evaluated, finer: Evaluated) -> Array:
    """Take from `finer` the pieces of those communities that cost less in pieces."""
    count, placed = len(partition), finer.membership >= 0
    parents = np.zeros(len(finer), np.int32)
    parents[finer.membership[placed]] = partition.membership[placed]
    # Communities have no order, which makes each a little cheaper the more there are.
    gains = criterion.gains(partition, finer) + np.log(count + 1)
    lost = partition.sizes - np.bincount(parents, finer.sizes, count)
    left_out = np.count_nonzero(partition.membership < 0) + lost.sum() / 2 + 1
    after = np.bincount(parents, gains, count) + lost * np.log(left_out)
    chosen = np.append(after > criterion.gains(partition, partition) + np.log(count + 1), False)
    renamed = np.where(placed, finer.membership + count, -1)
    return np.where(chosen[partition.membership], renamed, partition.membership)


def create(criterion: Criterion[Evaluated], partition: Evaluated, random: Stream) -> Array:
    """Make communities of those groups of left-out nodes that lower the cost."""
    left_out = partition.membership < 0
    pieces = cut_into_pieces(criterion, np.where(left_out, 0, -1), np.array([True]), random)
    groups = criterion.evaluate(pieces)
    gains = criterion.gains(partition, groups) + np.log(len(partition) + 1)
    kept = keep_only(groups, gains > groups.sizes * np.log(np.count_nonzero(left_out)))
    return np.where(kept >= 0, kept + len(partition), partition.membership)


def keep_only(partition: Partition, kept: Array) -> Array:
    """The membership with only the communities marked in `kept`."""
    return np.where(np.append(kept, False)[partition.membership], partition.membership, -1)


def _close_pairs(
    criterion: Criterion[Evaluated], partition: Evaluated
) -> tuple[Ints, Ints, Floats]:
    """The pairs of communities that are worth trying as one, and the edges between them."""
    count, coarse = len(partition), criterion.weighted.aggregate(partition.membership)
    first = owners_of(coarse.indptr)
    once = first < coarse.indices
    first, second, between = first[once], coarse.indices[once], coarse.weights[once]
    # Candidates rank by their links against what the communities' own edges would suggest.
    inside = partition.edges + 1.0
    closest = np.full((count, _PARTNERS), -1)
    _find_closest(first, second, between / np.sqrt(inside[first] * inside[second]), closest)
    votes = np.bincount(closest[closest >= 0], minlength=len(first))
    # Both must want it, or a giant would be fitted once for each small neighbour.
    sizes = partition.sizes[first], partition.sizes[second]
    alike = np.maximum(*sizes) <= _SIZE_RATIO * np.minimum(*sizes)
    favourite = np.bincount(closest[:, 0] + 1, minlength=len(first) + 1)[1:] > 0
    tried = (votes == 2) | (favourite & alike)
    return as_ints(first[tried]), as_ints(second[tried]), between[tried]


@jit
def _find_closest(first: Ids, second: Ids, closeness: Floats, closest: Ints) -> None:
    """Fill each community's row with the numbers of its closest pairs, the closest first."""
    for pair in range(len(first)):
        for community in (first[pair], second[pair]):
            waiting = pair
            for place in range(closest.shape[1]):
                held = closest[community, place]
                if held < 0 or closeness[waiting] > closeness[held]:
                    closest[community, place], waiting = waiting, held
                if waiting < 0:
                    break


def merge(criterion: Criterion[Evaluated], partition: Evaluated) -> Array:
    """Join pairs of well-linked communities that cost less as one, the best pairs first."""
    count, apart = len(partition), criterion.gains(partition, partition)
    first, second, links = _close_pairs(criterion, partition)
    gains = criterion.union_gains(partition, first, second, links) - apart[first] - apart[second]
    gains -= np.log(max(count, 1))
    target, free = np.append(np.arange(count), -1), np.ones(count, bool)
    for pair in np.argsort(-gains)[: np.count_nonzero(gains > 0)]:
        if free[first[pair]] and free[second[pair]]:
            target[second[pair]] = first[pair]
            free[first[pair]] = free[second[pair]] = False
    return target[partition.membership]


def gains_alone(criterion: Criterion[Evaluated], partition: Evaluated) -> Floats:
    """The gain of each community if it were the only one."""
    n, members = criterion.count_nodes(), criterion.count_members(partition)
    naming = partition_cost(n, 1, members) - partition_cost(n, 0, 0)
    return criterion.background_gains(partition) - partition.own_costs - naming
