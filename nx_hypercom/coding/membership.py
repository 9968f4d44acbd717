"""Codes for which nodes are in which community."""

import numpy as np
from numpy.typing import ArrayLike

from nx_hypercom.coding.counts import BIT, count_cost, log_factorial, region_cost
from nx_hypercom.runtime.arrays import Floats, Ids, Ints, owners_of


def partition_cost(n_nodes: int, count: ArrayLike, covered: ArrayLike) -> Floats:
    """What `count` disjoint communities of `covered` nodes cost besides their `size_costs`."""
    choices = log_factorial(n_nodes) - log_factorial(np.subtract(n_nodes, covered))
    return BIT + count_cost(count) + choices - log_factorial(count)


def size_costs(sizes: ArrayLike) -> Floats:
    return count_cost(sizes) - log_factorial(sizes)


def membership_cost(offsets: Ints, members: Ids, n_nodes: int) -> float:
    """The cost of distinct, non-empty communities; if they overlap, in their order."""
    sizes, first_slots = np.diff(offsets), np.unique(members, return_index=True)[1]
    if len(first_slots) == len(members):
        return float(partition_cost(n_nodes, len(sizes), len(members)) + size_costs(sizes).sum())
    # Each community in turn picks some nodes that earlier ones hold, and some fresh ones.
    fresh = np.bincount(owners_of(offsets)[first_slots], minlength=len(sizes))
    covered = np.cumsum(fresh) - fresh
    picks = [(sizes - fresh, covered), (fresh, n_nodes - covered)]
    choices = sum(region_cost(some, among) - np.log(among + 1.0) for some, among in picks)
    each = count_cost(sizes) + np.log(sizes + 1.0) + choices
    return float(BIT + count_cost(len(sizes)) + each.sum())
