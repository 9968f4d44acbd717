"""Communities followed through a sequence of snapshots."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import weight_attrs
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.periods import short_time
from nx_hypercom.graph.sequence import each_labelled
from nx_hypercom.runtime.arrays import Floats, Ids, owners_of, sorted_unique
from nx_hypercom.runtime.display import Row, Summarised, counted, data_frame, preview
from nx_hypercom.runtime.errors import check_number
from nx_hypercom.runtime.types import GraphLike
from nx_hypercom.temporal.history import History
from nx_hypercom.temporal.relevance import strongest
from nx_hypercom.temporal.step import next_shares


@dataclass(frozen=True, eq=False, repr=False)
class Memberships(Mapping[Hashable, dict[int, float]]):
    """One snapshot's ``{node: {community id: share}}``; a node's shares sum to 1.

    ``numpy.asarray`` gives a matrix with a row for each node and a column for each of `ids`.
    """

    _table: NodeTable
    _shares: sp.csr_array

    @cached_property
    def _labels(self) -> Ids:
        return strongest(self._shares)

    def parts(self) -> tuple[NodeTable, sp.csr_array]:
        """The nodes, and a copy of their shares with a column for every id so far.

        :meta private:
        """
        return self._table, self._shares.copy()

    def strongest(self) -> dict[Hashable, int]:
        """The id of the community in which each node has its greatest share."""
        return dict(zip(self._table.labels, self._labels.tolist(), strict=True))

    def to_records(self) -> list[dict[str, Any]]:
        """One dict for each share of a node in a community: the rows of `to_frame`."""
        return [
            {"node": node, "community": id_, "share": share}
            for node in self
            for id_, share in self[node].items()
        ]

    def to_frame(self) -> Any:
        """A pandas DataFrame with one row for each share of a node in a community."""
        return data_frame(self.to_records(), ("node", "community", "share"))

    @cached_property
    def _partition(self) -> list[set[Hashable]]:
        return self._groups(np.inf)

    @cached_property
    def ids(self) -> tuple[int, ...]:
        """The communities of this snapshot, ascending."""
        return tuple(sorted_unique(self._labels).tolist())

    def __len__(self) -> int:
        return len(self._table)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._table.labels)

    def __getitem__(self, node: Hashable) -> dict[int, float]:
        row = self._table.find(node)
        if row < 0:
            raise KeyError(node)
        run = slice(*self._shares.indptr[row : row + 2])
        return dict(
            zip(self._shares.indices[run].tolist(), self._shares.data[run].tolist(), strict=True)
        )

    def __array__(self, dtype: Any = None, copy: Any = None) -> Floats:
        return self._shares[:, list(self.ids)].toarray().astype(dtype or float)

    def __repr__(self) -> str:
        return f"<Memberships of {len(self):,} nodes in {len(self.ids):,} communities>"

    def _groups(self, threshold: float) -> list[set[Hashable]]:
        rows, columns = owners_of(self._shares.indptr), self._shares.indices
        kept = (self._shares.data >= threshold) | (columns == self._labels[rows])
        cover = Cover.from_pairs(
            np.searchsorted(self.ids, columns[kept]), rows[kept], len(self.ids)
        )
        return list(map(set, cover.groups(self._table)))


class TrackingSettings(NamedTuple):
    """The arguments of the call, with which `update` goes on."""

    n_communities: int | None
    alpha: float | None
    weight: Hashable
    seed: int


@dataclass(frozen=True, repr=False)
class DynamicCommunities(Summarised):
    """Communities at each step, under ids that persist.

    Attributes
    ----------
    times : tuple
        Each snapshot's period, key or position.
    memberships : tuple of Memberships
    alphas : tuple of float
        The weight that each snapshot had against the past.
    settings : named tuple
        The call's `n_communities`, `alpha` and `weight`, and the `seed` that it drew.
    """

    times: tuple[Any, ...]
    memberships: tuple[Memberships, ...]
    alphas: tuple[float, ...]
    settings: TrackingSettings

    def __len__(self) -> int:
        return len(self.times)

    def __hash__(self) -> int:
        return hash((self.times, self.alphas))

    @cached_property
    def _history(self) -> History:
        history = History()
        for step in self.memberships:
            history = history.after(step._table, step._shares)
        return history

    def update(self, G: GraphLike, time: Any = None) -> "DynamicCommunities":
        """The result extended by one snapshot, just as a run over all of them would give it.

        Parameters
        ----------
        G : graph or matrix
        time : optional
            The snapshot's entry in `times`; by default its position.

        Returns
        -------
        DynamicCommunities
            A new result; this one stays as it is.
        """
        latest = next((step._table for step in reversed(self.memberships) if len(step)), None)
        (graph,) = each_labelled([G], weight_attrs(self.settings.weight), latest)
        return self._extended(graph, len(self) if time is None else time)

    def _extended(self, graph: CSRGraph, time: Any) -> "DynamicCommunities":
        table, history = graph.node_table, self._history
        seed = int(
            np.random.SeedSequence(self.settings.seed, spawn_key=(len(self),)).generate_state(1)[0]
        )
        shares, alpha = next_shares(
            graph,
            self.settings.weight,
            history.of(table),
            self.settings.n_communities,
            self.settings.alpha,
            seed,
        )
        steps = (*self.memberships, Memberships(table, shares))
        extended = replace(
            self, times=(*self.times, time), memberships=steps, alphas=(*self.alphas, alpha)
        )
        extended.__dict__["_history"] = history.after(table, shares)  # spares replaying all steps
        return extended

    @property
    def partitions(self) -> list[list[set[Hashable]]]:
        """For each step its communities as sets, in the order of `ids`; a new copy each time."""
        return [list(map(set, step._partition)) for step in self.memberships]

    def covers(self, threshold: float = 0.25) -> list[list[set[Hashable]]]:
        """`partitions`, with each node also in the communities where it has this share or more.

        Parameters
        ----------
        threshold : float
            Between 0 and 1.

        Returns
        -------
        list of lists of sets
        """
        threshold = check_number("threshold", threshold, 0, 1)
        return [step._groups(threshold) for step in self.memberships]

    @property
    def ids(self) -> list[tuple[int, ...]]:
        """For each step the id of each community."""
        return [step.ids for step in self.memberships]

    @property
    def births(self) -> list[tuple[int, ...]]:
        """For each step the ids that the step before lacks."""
        return [tuple(sorted({*new} - {*old})) for old, new in pairwise([(), *self.ids])]

    @property
    def deaths(self) -> list[tuple[int, ...]]:
        """For each step the ids that are gone since the last; they return if their members do."""
        return [tuple(sorted({*old} - {*new})) for old, new in pairwise([(), *self.ids])]

    def to_records(self) -> list[dict[str, Any]]:
        """One dict for each community at each step: the rows of `to_frame`."""
        return [
            {
                "step": step,
                "time": self.times[step],
                "community": id_,
                "size": len(nodes),
                "nodes": nodes,
            }
            for step, found in enumerate(self.memberships)
            for id_, nodes in enumerate(Cover.from_membership(found._labels).groups(found._table))
            if nodes
        ]

    def to_frame(self) -> Any:
        """A pandas DataFrame with one row for each community at each step."""
        return data_frame(self.to_records(), ("step", "time", "community", "size", "nodes"))

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the flows of nodes between the communities of successive steps.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw; by default in a new figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from nx_hypercom.plot.flows import plot_flows

        return plot_flows(self, ax)

    def _headline(self) -> str:
        ids = counted(len(set().union(*self.ids)), "community", "communities")
        return f"DynamicCommunities: {ids} over {counted(len(self), 'snapshot')}"

    def _row_count(self) -> int:
        return len(self)

    def _row(self, position: int) -> Row:
        now = set(self.memberships[position].ids)
        before = set(self.memberships[position - 1].ids if position else ())
        return {
            "time": str(short_time(self.times[position])),
            "nodes": len(self.memberships[position]),
            "communities": len(now),
            "alpha": self.alphas[position],
            "born": preview(sorted(now - before)),
            "gone": preview(sorted(before - now)),
        }
