"""The soft memberships of one snapshot."""

import copy
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Floats, Ids, owners_of
from nx_hypercom.containers.pairs import sorted_unique
from nx_hypercom.graph.cover import Cover, strongest
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.forms import Unassigned
from nx_hypercom.temporal.memory import NO_COMMUNITY, Sides
from nx_hypercom.utils.display import data_frame


@dataclass(frozen=True, eq=False, repr=False)
class Memberships(Mapping[Hashable, dict[int, float]]):
    """One snapshot's ``{node: {community id: share}}``; a node's shares sum to 1.

    The id -1 is no community: it holds the nodes whose group is too small.
    ``numpy.asarray`` gives a matrix with a row for each node and a column for each of `ids`.
    """

    _table: NodeTable
    _shares: sp.csr_array
    _sides: Sides | None = None

    @cached_property
    def _labels(self) -> Ids:
        return strongest(self._shares)

    @property
    def senders(self) -> "Memberships":
        """The shares of each node's outgoing edges; for an undirected snapshot, all its shares."""
        return self if self._sides is None else Memberships(self._table, self._sides[0])

    @property
    def receivers(self) -> "Memberships":
        """The shares of each node's incoming edges; for an undirected snapshot, all its shares."""
        return self if self._sides is None else Memberships(self._table, self._sides[1])

    def parts(self) -> tuple[NodeTable, sp.csr_array, Sides | None]:
        """The nodes, and copies of their shares with a column for every id so far.

        :meta private:
        """
        return self._table, self._shares.copy(), copy.deepcopy(self._sides)

    def find_names(self) -> dict[Hashable, Any]:
        """:meta private:"""
        return dict(zip(self._table.labels, self._table.given_names or (), strict=False))

    def strongest(self) -> dict[Hashable, int]:
        """Find the community in which each node has its greatest share.

        Returns
        -------
        dict
            The id of that community for each node.
        """
        return dict(zip(self._table.labels, self._labels.tolist(), strict=True))

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each share of a node in a community.
        """
        return [
            {"node": node, "community": id_, "share": share}
            for node in self
            for id_, share in self[node].items()
        ]

    def to_frame(self) -> Any:
        """Make a table of the result.

        Returns
        -------
        pandas.DataFrame
            One row for each share of a node in a community.
        """
        return data_frame(self.to_records(), ("node", "community", "share"))

    @cached_property
    def _partition(self) -> list[set[Hashable]]:
        return self._groups(np.inf)

    @cached_property
    def ids(self) -> tuple[int, ...]:
        """The communities in which a node of this snapshot has a share, ascending."""
        return tuple(sorted_unique(np.append(self._labels, self._shares.indices)).tolist())

    def __len__(self) -> int:
        return len(self._table)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._table.labels)

    def __getitem__(self, node: Hashable) -> dict[int, float]:
        row = self._table.find(node)
        if row < 0:
            raise KeyError(node)
        run = slice(*self._shares.indptr[row : row + 2])
        ids, shares = self._shares.indices[run].tolist(), self._shares.data[run].tolist()
        return dict(zip(ids, shares, strict=True)) or {NO_COMMUNITY: 1.0}

    def __array__(self, dtype: Any = None, copy: Any = None) -> Floats:
        return self._by_position().toarray().astype(dtype or float)

    def _by_position(self) -> sp.csr_array:
        """The shares with a column for each of `ids`."""
        unplaced = sp.csr_array((self._labels < 0)[:, None] * 1.0)
        return sp.hstack([unplaced, self._shares], "csr")[:, [id_ + 1 for id_ in self.ids]]

    @property
    def _communities(self) -> set[int]:
        return set(self.ids) - {NO_COMMUNITY}

    def __repr__(self) -> str:
        return f"<Memberships of {len(self):,} nodes in {len(self._communities):,} communities>"

    def _groups(self, threshold: float) -> list[set[Hashable]]:
        shares = self._by_position()
        rows, columns = owners_of(shares.indptr), shares.indices
        own = np.searchsorted(self.ids, self._labels)
        kept = (shares.data >= threshold) | (columns == own[rows])
        cover = Cover.from_pairs(columns[kept], rows[kept], len(self.ids))
        groups = zip(self.ids, cover.groups(self._table), strict=True)
        return [(Unassigned if id_ == NO_COMMUNITY else set)(nodes) for id_, nodes in groups]
