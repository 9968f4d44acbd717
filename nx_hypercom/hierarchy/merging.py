"""Merge the communities whose union loses least likelihood under a degree-corrected block model.

Up to a constant, that log-likelihood is ½ Σ f(e_rs) − Σ f(e_r), where f(x) = x log x, e_rs is the
weight between two communities (twice that inside one), and e_r is the sum of a row.
"""

import math
from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_floats, as_ids, as_ints
from nx_hypercom.graph.cover import one_hot
from nx_hypercom.runtime.jit import jit

_SHARE_AT_ONCE = 8  # one in so many of the remaining merges is made from the same losses


def merge_communities(matrices: Sequence[sp.csr_array], membership: Ids, k: int) -> Ids:
    """Until `k` are left. `matrices` are symmetric, one for each sign of the weights."""
    from scipy.sparse.csgraph import connected_components

    blocks, union = matrices, membership
    while True:
        count = int(membership.max()) + 1
        if count <= k:
            return membership
        blocks = [_sum_blocks(matrix, union, count) for matrix in blocks]
        first, second = _list_candidates(blocks)
        losses = sum(measure_losses(matrix, first, second) for matrix in blocks)
        # Each community proposes its best merge, and the best proposals are carried out.
        order = np.argsort(losses, kind="stable")
        places = np.unique(np.column_stack([first[order], second[order]]), return_index=True)[1]
        chosen = order[np.unique(places // 2)[: max((count - k) // _SHARE_AT_ONCE, 1)]]
        pairs = sp.coo_array(
            (np.ones(len(chosen)), (first[chosen], second[chosen])), (count, count)
        )
        union = as_ids(connected_components(pairs, directed=False)[1])
        membership = np.append(union, np.int32(-1))[membership]


def _sum_blocks(matrix: sp.csr_array, membership: Ids, count: int) -> sp.csr_array:
    members = one_hot(membership, count)
    return sp.csr_array(members.T @ (matrix @ members))


def _list_candidates(blocks: Sequence[sp.csr_array]) -> tuple[Ids, Ids]:
    """Linked pairs, and neighbours in the order of strength, so that components can merge too.

    The first of a pair has the longer row, and its pairs stand together.
    """
    linked = sum(blocks[1:], blocks[0]).tocoo()
    by_strength, lengths = (
        np.argsort(linked.sum(axis=1)),
        np.bincount(linked.row, None, linked.shape[0]),
    )
    once = linked.row < linked.col
    u, v = np.r_[linked.row[once], by_strength[1:]], np.r_[linked.col[once], by_strength[:-1]]
    first, second = np.where(lengths[u] >= lengths[v], [u, v], [v, u])
    order = np.argsort(first, kind="stable")
    return as_ids(first[order]), as_ids(second[order])


def measure_losses(blocks: sp.csr_array, first: Ids, second: Ids) -> Floats:
    """The log-likelihood that the union of each pair of communities loses."""
    losses, rows = np.empty(len(first)), (as_ints(blocks.indptr), as_ids(blocks.indices))
    sums = as_floats(blocks.sum(axis=1)), np.zeros(blocks.shape[0])
    _fill_losses(*rows, as_floats(blocks.data), *sums, first, second, losses)
    return losses


@jit
def _pool(x: float, y: float) -> float:
    """f(x + y) − f(x) − f(y)"""
    if x <= 0 or y <= 0:
        return 0.0
    return x * math.log((x + y) / x) + y * math.log((x + y) / y)


@jit
def _fill_losses(
    indptr: Ints,
    indices: Ids,
    weights: Floats,
    strengths: Floats,
    row: Array,
    first: Ids,
    second: Ids,
    losses: Floats,
) -> None:
    """`row` is all zeros, and holds the row of the current first community meanwhile."""
    for pair in range(len(first)):
        r, s = first[pair], second[pair]
        if pair == 0 or r != first[pair - 1]:
            for entry in range(indptr[r], indptr[r + 1]):
                row[indices[entry]] = weights[entry]
        pooled = inside = 0.0
        for entry in range(indptr[s], indptr[s + 1]):
            if indices[entry] == s:
                inside = weights[entry]
            elif indices[entry] != r:
                pooled += _pool(row[indices[entry]], weights[entry])
        within = (
            _pool(row[r], row[s]) + _pool(inside, row[s]) + _pool(row[r] + row[s], inside + row[s])
        )
        losses[pair] = _pool(strengths[r], strengths[s]) - pooled - within / 2
        if pair + 1 == len(first) or r != first[pair + 1]:
            for entry in range(indptr[r], indptr[r + 1]):
                row[indices[entry]] = 0.0
