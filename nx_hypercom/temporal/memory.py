"""What is remembered of earlier snapshots: their edges, and who was in which community."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Ids, Ints, as_ids, as_ints
from nx_hypercom.graph.cover import one_hot
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.temporal.change import History
from nx_hypercom.temporal.fading import FadingSum

Sides = tuple[sp.csr_array, sp.csr_array]
NO_COMMUNITY = -1


def _empty() -> sp.csr_array:
    return sp.csr_array((0, 0))


@dataclass(frozen=True, eq=False)
class Memory:
    """Of every node seen so far, also while it is away."""

    rows: dict[Hashable, int] = field(default_factory=dict)
    sums: tuple[FadingSum, ...] = ()
    history: History = field(default_factory=History)
    labels: Ids = field(default_factory=lambda: as_ids([]))  # each node's latest id
    stays: sp.csr_array = field(default_factory=_empty)  # steps, by id
    # Each node's latest shares as a sender and as a receiver; one object if they are the same.
    shares: Sides = field(default_factory=lambda: (_empty(),) * 2)

    def add_nodes(self, table: NodeTable) -> tuple["Memory", Ints]:
        """This memory with a row for each of these nodes, and their rows."""
        rows = dict(self.rows)
        present = as_ints([rows.setdefault(node, len(rows)) for node in table.labels])
        if (n := len(rows)) == len(self.rows):
            return self, present

        def lengthen(ids: Ids) -> Ids:
            return np.pad(ids, (0, n - len(ids)), constant_values=NO_COMMUNITY)

        sums = tuple(
            own._replace(links=widen(own.links, n, n), partition=lengthen(own.partition))
            for own in self.sums
        )
        width = self.stays.shape[1]
        shares = map_sides(lambda side: widen(side, n, width), self.shares)
        labels, stays = lengthen(self.labels), widen(self.stays, n, width)
        return Memory(rows, sums, self.history, labels, stays, shares), present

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
        return replace(self, labels=labels, stays=stays, shares=shares)

    def ids_for(self, clusters: Ids, present: Ints) -> Ids:
        """Each cluster takes the id whose latest or usual members are most like it, if any.

        Those with `present` nodes choose first, so that an id does not leave with former members.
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
        holds_all = np.maximum(*sizes) == len(clusters)
        holds_all &= 2 * np.minimum(*sizes) >= len(clusters)
        likeness.data *= holds_all | (likeness.data * len(clusters) > by_chance * (1 + 1e-9))
        likeness.eliminate_zeros()
        ids, taken = np.full(count, NO_COMMUNITY), set()
        away = ~np.isin(likeness.row, clusters[present])
        for at in np.lexsort((likeness.col, likeness.row, -likeness.data, away)).tolist():
            if ids[likeness.row[at]] < 0 and likeness.col[at] not in taken:
                ids[likeness.row[at]] = likeness.col[at]
                taken.add(likeness.col[at])
        ids[ids < 0] = known + np.arange(np.count_nonzero(ids < 0))
        return as_ids(np.append(ids, NO_COMMUNITY)[clusters])


def map_sides(function: Callable[..., sp.csr_array], *pairs: Sides) -> Sides:
    """Apply the function to the senders and to the receivers; only once if they are the same."""
    first = function(*(pair[0] for pair in pairs))
    same = all(pair[0] is pair[1] for pair in pairs)
    return first, first if same else function(*(pair[1] for pair in pairs))


def widen(matrix: sp.csr_array, height: int, width: int) -> sp.csr_array:
    indptr = np.pad(matrix.indptr, (0, height - matrix.shape[0]), "edge")
    return sp.csr_array((matrix.data, matrix.indices, indptr), shape=(height, width))


def _unit_columns(matrix: sp.csr_array) -> sp.csr_array:
    norms = np.sqrt(np.bincount(matrix.indices, matrix.data**2, matrix.shape[1]))
    values = matrix.data / norms[matrix.indices]
    return sp.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)
