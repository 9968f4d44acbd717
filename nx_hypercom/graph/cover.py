"""Communities as arrays."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import (
    Array,
    Ids,
    Ints,
    as_ids,
    flatten_runs,
    offsets_of,
    owners_of,
    take_runs,
)
from nx_hypercom.graph.csr import group_by
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.runtime.memory import bulk_allocation


@dataclass(frozen=True, eq=False)
class Cover:
    """Community c is ``members[offsets[c]:offsets[c + 1]]``: node indices, ascending.

    A position in `members` is called a slot. `labels` holds what the user calls each
    community, where the input said so.
    """

    offsets: Ints
    members: Ids
    labels: Sequence[Hashable] | None = None

    @classmethod
    def from_pairs(
        cls, communities: Array, nodes: Array, count: int, labels: Sequence[Hashable] | None = None
    ) -> "Cover":
        """Build from (community, node) pairs in any order; repeats count once."""
        if (nodes[1:] > nodes[:-1]).all():  # as from a membership list
            return cls(*group_by(as_ids(communities), count, as_ids(nodes)), labels)
        # Two counting sorts, by node and then by community, bring repeats together.
        starts, by_node = group_by(
            as_ids(nodes), int(nodes.max(initial=-1)) + 1, as_ids(communities)
        )
        offsets, members = group_by(by_node, count, owners_of(starts))
        fresh = np.ones(len(members) + 1, bool)
        fresh[1:-1] = members[1:] != members[:-1]
        fresh[offsets] = True
        return cls(offsets_of(fresh)[offsets], as_ids(members[fresh[:-1]]), labels)

    @classmethod
    def from_membership(cls, membership: Array) -> "Cover":
        """Build from each node's community 0, 1, ...; a negative number means none."""
        membership = as_ids(membership)
        nodes = np.flatnonzero(membership >= 0)
        return cls.from_pairs(membership[nodes], nodes, int(membership.max(initial=-1)) + 1)

    @classmethod
    def from_groups(cls, groups: Iterable[Iterable[Any]], table: NodeTable) -> "Cover":
        """Build from collections of the table's own nodes."""
        offsets, nodes = flatten_runs(groups)
        return cls.from_pairs(owners_of(offsets), table.indices(nodes), len(offsets) - 1)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    def owners(self) -> Ids:
        """The community of each slot."""
        return owners_of(self.offsets)

    def largest_first(self) -> "Cover":
        """The same communities by falling size, without their labels."""
        offsets, slots = take_runs(self.offsets, np.argsort(-self.sizes, kind="stable"))
        return Cover(offsets, self.members[slots])

    def first_membership(self, n: int) -> Ids:
        """The first community of each of n nodes, or -1."""
        membership = np.full(n, len(self), np.int32)
        np.minimum.at(membership, self.members, self.owners())
        return np.where(membership < len(self), membership, np.int32(-1))

    def groups(self, node_table: NodeTable) -> list[list[Any]]:
        """Each community as the user's nodes."""
        nodes = node_table.take(self.members)
        return [nodes[start:end] for start, end in pairwise(self.offsets.tolist())]

    def frozensets(self, node_table: NodeTable) -> list[frozenset[Any]]:
        """`groups` as frozensets, the largest first."""
        with bulk_allocation():
            return sorted(map(frozenset, self.groups(node_table)), key=len, reverse=True)


def largest_first(membership: Array) -> Ids:
    """Renumber communities by falling size; negative numbers become -1."""
    membership = as_ids(membership)
    sizes = np.bincount(membership[membership >= 0])
    number = np.append(np.argsort(np.argsort(-sizes, kind="stable")), -1)
    return as_ids(number[np.maximum(membership, -1)])


def one_hot(membership: Array, count: int) -> sp.csr_array:
    """A row for each node, with a 1 in the column of its community; none for a negative number."""
    placed = membership >= 0
    cells = (
        np.ones(np.count_nonzero(placed)),
        as_ids(membership[placed]),
        as_ids(offsets_of(placed)),
    )
    return sp.csr_array(cells, shape=(len(membership), count))


def strongest(matrix: sp.csr_array) -> Ids:
    """The column of each row's greatest stored entry, the first in a tie; -1 for an empty row."""
    filled, rows = np.flatnonzero(np.diff(matrix.indptr)), owners_of(matrix.indptr)
    tops, best = np.zeros(matrix.shape[0]), np.full(matrix.shape[0], -1, np.int32)
    tops[filled] = np.maximum.reduceat(matrix.data, matrix.indptr[filled])
    columns = np.where(matrix.data == tops[rows], matrix.indices, matrix.shape[1])
    best[filled] = np.minimum.reduceat(columns, matrix.indptr[filled])
    return best


def renumber_communities(membership: Array, least_size: int = 1) -> Ids:
    """Number the communities 0, 1, ... in their order; members of too small ones get -1."""
    kept = np.append(np.bincount(membership[membership >= 0]) >= least_size, False)
    return as_ids(np.where(kept, np.cumsum(kept) - 1, -1)[membership])
