"""What is remembered of earlier snapshots: their edges, and who was in which community."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Ids, Ints, as_ids, as_ints
from nx_hypercom.graph.cover import one_hot
from nx_hypercom.temporal.change import History
from nx_hypercom.temporal.fading import FadingSum

Sides = tuple[sp.csr_array, sp.csr_array]
NO_COMMUNITY = -1
_PATIENCE = 20  # snapshots; the longest memory lasts about as many


def _empty() -> sp.csr_array:
    return sp.csr_array((0, 0))


@dataclass(frozen=True, eq=False)
class Memory:
    """Of some nodes, also while they are away. Each array and matrix has a row for each node."""

    sums: tuple[FadingSum, ...] = ()
    history: History = field(default_factory=History)
    labels: Ids = field(default_factory=lambda: as_ids([]))  # each node's latest id
    stays: sp.csr_array = field(default_factory=_empty)  # steps, by id
    # Each node's latest shares as a sender and as a receiver; one object if they are the same.
    shares: Sides = field(default_factory=lambda: (_empty(),) * 2)
    # How many visits of others each node may miss before it is no current member any more.
    patience: Ints = field(default_factory=lambda: as_ints([]))

    def __len__(self) -> int:
        return len(self.labels)

    def add_nodes(self, count: int) -> "Memory":
        def lengthen(rows: Any) -> Any:
            if sp.issparse(rows):
                return widen(rows, len(self) + count, rows.shape[1])
            return np.pad(rows, (0, count), constant_values=NO_COMMUNITY)

        return map_rows(lengthen, self) if count else self

    def record_step(self, present: Ints, ids: Ids, sides: Sides) -> "Memory":
        """With one more step of these nodes in these communities, with these shares."""
        n, n_ids = len(self.labels), sides[0].shape[1]
        labels, now = self.labels.copy(), np.full(n, NO_COMMUNITY)
        labels[present] = now[present] = ids
        stays, latest = widen(self.stays, n, n_ids) + one_hot(now, n_ids), np.arange(n)
        latest[present] = n + np.arange(len(present))

        def overwrite(old: sp.csr_array, new: sp.csr_array) -> sp.csr_array:
            return sp.vstack([widen(old, n, n_ids), new], "csr")[latest]

        shares = map_sides(overwrite, self.shares, sides)
        patience = self.patience - len(present)
        patience[present] = _PATIENCE * len(present)
        return replace(self, labels=labels, stays=stays, shares=shares, patience=patience)

    def ids_for(self, clusters: Ids, present: Ints, population: int) -> Ids:
        """Each cluster takes the id whose latest or usual members are most like it, if any.

        Those with `present` nodes choose first, so that an id does not leave with former members.
        `population` also counts the nodes outside this memory.
        """
        count, known = int(clusters.max(initial=-1)) + 1, self.stays.shape[1]
        seen = np.where((self.labels >= 0) | (np.diff(self.stays.indptr) > 0), clusters, -1)
        members = _unit_columns(one_hot(seen, count)).T.tocsr()
        rosters = _unit_columns(one_hot(self.labels, known)) + _unit_columns(self.stays)
        likeness = (members @ rosters).tocoo()
        by_chance = members.sum(axis=1)[likeness.row] * rosters.sum(axis=0)[likeness.col]
        # No likeness to a group of all nodes beats chance, so there half of the nodes suffice.
        held = np.bincount(self.labels[self.labels >= 0], minlength=known)
        sizes = np.diff(members.indptr)[likeness.row], held[likeness.col]
        holds_all = np.maximum(*sizes) == population
        holds_all &= 2 * np.minimum(*sizes) >= population
        likeness.data *= holds_all | (likeness.data * population > by_chance * (1 + 1e-9))
        likeness.eliminate_zeros()
        ids, taken = np.full(count, NO_COMMUNITY), set()
        away = ~np.isin(likeness.row, clusters[present])
        for at in np.lexsort((likeness.col, likeness.row, -likeness.data, away)).tolist():
            if ids[likeness.row[at]] < 0 and likeness.col[at] not in taken:
                ids[likeness.row[at]] = likeness.col[at]
                taken.add(likeness.col[at])
        ids[ids < 0] = known + np.arange(np.count_nonzero(ids < 0))
        return as_ids(np.append(ids, NO_COMMUNITY)[clusters])


def map_rows(function: Callable[..., Any], *memories: Memory) -> Memory:
    """Apply the function to the memories' like arrays and matrices. The rest is the last one's."""
    sums = tuple(
        like[-1]._replace(
            links=function(*(own.links for own in like)),
            partition=function(*(own.partition for own in like)),
        )
        for like in zip(*(memory.sums for memory in memories), strict=True)
    )
    rows = {
        name: function(*(getattr(memory, name) for memory in memories))
        for name in ("labels", "stays", "patience")
    }
    shares = map_sides(function, *(memory.shares for memory in memories))
    return replace(memories[-1], sums=sums, shares=shares, **rows)


def map_sides(function: Callable[..., sp.csr_array], *pairs: Sides) -> Sides:
    """Apply the function to the senders and to the receivers; only once if they are the same."""
    first = function(*(pair[0] for pair in pairs))
    same = all(pair[0] is pair[1] for pair in pairs)
    return first, first if same else function(*(pair[1] for pair in pairs))


def widen(matrix: sp.csr_array, height: int, width: int) -> sp.csr_array:
    indptr = np.pad(matrix.indptr, (0, height - matrix.shape[0]), "edge")
    return sp.csr_array((matrix.data, matrix.indices, indptr), shape=(height, width))


def keep_entries(matrix: sp.csr_array, kept: Array) -> sp.csr_array:
    if kept.all():
        return matrix
    indptr = np.append(0, np.cumsum(kept))[matrix.indptr]
    return sp.csr_array((matrix.data[kept], matrix.indices[kept], indptr), shape=matrix.shape)


def _unit_columns(matrix: sp.csr_array) -> sp.csr_array:
    norms = np.sqrt(np.bincount(matrix.indices, matrix.data**2, matrix.shape[1]))
    values = matrix.data / norms[matrix.indices]
    return sp.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)
