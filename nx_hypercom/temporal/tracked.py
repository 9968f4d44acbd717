"""Communities followed through a sequence of snapshots."""

import copy
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import weight_attrs
from nx_hypercom.inputs.later_events import are_events, cut_later_events
from nx_hypercom.inputs.periods import short_time
from nx_hypercom.inputs.sequence import EventReading, each_labelled
from nx_hypercom.plot.canvas import FigureSize
from nx_hypercom.plot.flows import lay_out_flows, plot_flows
from nx_hypercom.temporal.archive import Archive
from nx_hypercom.temporal.events import Events, find_events
from nx_hypercom.temporal.memberships import Memberships
from nx_hypercom.temporal.memory import Memory
from nx_hypercom.temporal.step import TrackingSettings, next_step
from nx_hypercom.utils.calls import CallRecord
from nx_hypercom.utils.display import Row, Summarised, counted, preview
from nx_hypercom.utils.errors import check_number, import_extra
from nx_hypercom.utils.types import GraphLike, RowsLike


@dataclass(frozen=True, repr=False)
class DynamicCommunities(Summarised):
    """Communities at each step, under ids that persist.

    Attributes
    ----------
    times : tuple
        Each snapshot's period, key or position.
    memberships : tuple of Memberships
        For each step, each node's shares in the communities.
    alphas : tuple of float
        The weight that each snapshot had against the past.
    settings : named tuple
        The call's `n_communities`, `alpha` and `weight`, and the `seed` that it drew.
    min_size : int or None
        As in the call.
    decays : tuple of float
        At each step, the decay of the memory that had predicted best. It is None for steps that
        a file holds without it.
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    times: tuple[Any, ...]
    memberships: tuple[Memberships, ...]
    alphas: tuple[float, ...]
    settings: TrackingSettings
    min_size: int | None = None
    _archive: Archive | None = field(default=None, compare=False)
    decays: tuple[float | None, ...] = ()
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)
    _reading: EventReading | None = field(default=None, compare=False, kw_only=True)
    _frame_columns = ("step", "time", "community", "size", "nodes")

    def __len__(self) -> int:
        return len(self.times)

    def __hash__(self) -> int:
        return hash((self.times, self.alphas))

    def memory(self) -> Memory:
        """A copy of what is remembered of all nodes, for saving.

        :meta private:
        """
        return copy.deepcopy(self._get_archive().take_all().memory)

    def restore_memory(self, change: Callable[[Memory], Memory]) -> "DynamicCommunities":
        """A copy whose memory is what `change` makes of this one's.

        :meta private:
        """
        archive = self._get_archive()
        excerpt = archive.take_all()
        return replace(self, _archive=archive.put_back(excerpt, change(excerpt.memory)))

    def _get_archive(self) -> Archive:
        """Without the edges, it is rebuilt from the memberships."""
        if self._archive is not None:
            return self._archive
        archive = Archive.start(self.settings.alpha)
        for step in self.memberships:
            excerpt, sides = archive.take_around(step._table), step._sides or (step._shares,) * 2
            memory = excerpt.memory.record_step(excerpt.present, step._labels, sides)
            archive = archive.put_back(excerpt, memory)
        return archive

    def event_reading(self) -> EventReading | None:
        """How the snapshots were cut from events, if they were.

        :meta private:
        """
        return self._reading

    def update(self, G: GraphLike | RowsLike, time: Any = None) -> "DynamicCommunities":
        """Add one snapshot. The result equals that of one run over all snapshots.

        Parameters
        ----------
        G : graph, matrix, or events
            The new snapshot. If this result was made from events, a data frame or a list of rows is
            read as those were. Events with times may fill several periods. A frame without the
            column of times is one period.
        time : optional
            The snapshot's entry in `times`. By default it is the events' period; else its position,
            or the next whole number that is still free.

        Returns
        -------
        DynamicCommunities
            A new result; this one stays as it is.

        Raises
        ------
        ValueError
            If an earlier snapshot has this `time`, or if the events lie in earlier periods.

        Examples
        --------
        >>> import nx_hypercom as hc
        >>> graphs = hc.synvar_sequence(3, seed=1)
        >>> len(hc.dynamic_communities(graphs[:2], seed=1).update(graphs[2]))
        3
        """
        if self._reading is not None and are_events(G):
            last = self.times[-1] if self.times else None
            result = self
            for period, graph in cut_later_events(G, self._reading, last, time):
                result = result.update(graph, period)
            return result
        if isinstance(G, list | tuple):
            raise TypeError("update adds one snapshot at a time; call it once for each graph")
        if time is None:
            time = next(number for number in count(len(self)) if number not in self.times)
        elif time in self.times:
            raise ValueError(f"an earlier snapshot has time={time!r}; give each its own")
        latest = next((step._table for step in reversed(self.memberships) if len(step)), None)
        (graph,) = each_labelled([G], weight_attrs(self.settings.weight), latest)
        return self._extend(graph, time)

    def _extend(
        self, graph: CSRGraph, time: Any, n_jobs: int | None = None
    ) -> "DynamicCommunities":
        seed = int(
            np.random.SeedSequence(self.settings.seed, spawn_key=(len(self),)).generate_state(1)[0]
        )
        archive = self._get_archive()
        # A number of communities holds for all of them, and not only for those of this snapshot.
        excerpt = archive.take_around(graph.node_table, self.settings.n_communities is not None)
        shares, sides, alpha, decay, memory = next_step(
            graph, excerpt, self.settings, self.min_size, seed, n_jobs
        )
        return replace(
            self,
            times=(*self.times, time),
            memberships=(*self.memberships, Memberships(graph.node_table, shares, sides)),
            alphas=(*self.alphas, alpha),
            decays=(*self.decays, decay),
            _archive=archive.put_back(excerpt, memory),
        )

    @property
    def partitions(self) -> list[list[set[Hashable]]]:
        """For each step its communities as sets, in the order of `ids`; a new copy each time."""
        return [list(map(copy.copy, step._partition)) for step in self.memberships]

    def covers(self, threshold: float = 0.25) -> list[list[set[Hashable]]]:
        """Make overlapping communities from the soft memberships.

        Each node is in its own community, and also in those where its share reaches the threshold.

        Parameters
        ----------
        threshold : float
            Between 0 and 1.

        Returns
        -------
        list of lists of sets
            For each step, its communities in the order of `ids`.
        """
        threshold = check_number("threshold", threshold, 0, 1)
        return [step._groups(threshold) for step in self.memberships]

    @property
    def ids(self) -> list[tuple[int, ...]]:
        """For each step the id of each community; -1 holds the nodes in none, if there are any."""
        return [step.ids for step in self.memberships]

    @cached_property
    def _events(self) -> tuple[Events, ...]:
        return tuple(find_events(step.strongest() for step in self.memberships))

    @property
    def births(self) -> list[tuple[int, ...]]:
        """For each step the ids that begin there: new ones, and those that had ended before."""
        return [events.births for events in self._events]

    @property
    def deaths(self) -> list[tuple[int, ...]]:
        """For each step the ids that end there: most of their members are seen elsewhere.

        A community whose members are only absent does not end.
        """
        return [events.deaths for events in self._events]

    @property
    def merges(self) -> list[dict[int, tuple[int, ...]]]:
        """For each step ``{id: the ids that merged into it}``.

        A community merges into another if it ends, and most of its members go there.
        """
        return [dict(events.merges) for events in self._events]

    @property
    def splits(self) -> list[dict[int, tuple[int, ...]]]:
        """For each step ``{id: the ids that it split into}``.

        A community splits off another if it begins, and most of its members come from there.
        """
        return [dict(events.splits) for events in self._events]

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each community at each step.
        """
        return [
            {
                "step": step,
                "time": self.times[step],
                "community": id_,
                "size": len(nodes),
                "nodes": nodes,
            }
            for step, found in enumerate(self.memberships)
            for id_, nodes in enumerate(
                Cover.from_membership(found._labels + 1).groups(found._table), -1
            )
            if nodes
        ]

    def to_node_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_node_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            Each has the key "node", and each time as a text key.
        """
        steps = [step.strongest() for step in self.memberships]
        names = ["node", *(str(short_time(time)) for time in self.times)]
        if len(set(names)) < len(names):  # as when the clock is set back by an hour
            names = ["node", *map(str, self.times)]
        return [
            dict(zip(names, [node, *(step.get(node) for step in steps)], strict=True))
            for node in self._get_archive().list_nodes()
        ]

    def to_node_frame(self) -> Any:
        """Make a table of each node's community at each time.

        A node has -1 where it is in no community, and no value where it is absent.

        Returns
        -------
        pandas.DataFrame
            It has a row for each node, and a column of ids for each time.

        Examples
        --------
        >>> import nx_hypercom as hc
        >>> graphs = hc.synvar_sequence(3, seed=1)
        >>> hc.dynamic_communities(graphs, seed=1).to_node_frame().shape
        (300, 3)
        """
        pandas, nodes = import_extra("pandas", "frames"), self._get_archive().list_nodes()
        columns = (list(map(step.strongest().get, nodes)) for step in self.memberships)
        frame = pandas.DataFrame(dict(enumerate(columns)), dtype="Int64")
        frame.index = pandas.Index(nodes, name="node", tupleize_cols=False)
        frame.columns = pandas.Index(self.times, name="time", tupleize_cols=False)
        return frame

    def plot(self, *, top: int | None = None, ax: Any = None, figsize: FigureSize = None) -> Any:
        """Draw the flows of nodes between the communities of successive steps.

        Parameters
        ----------
        top : int, optional
            How many communities get their own colour; by default the 18 largest.
        ax : matplotlib Axes, optional
            Where to draw; by default in a new figure.
        figsize : (float, float), optional
            The width and the height of a new figure, in inches.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the picture.

        Examples
        --------
        >>> import nx_hypercom as hc
        >>> graphs = hc.synvar_sequence(3, seed=1)
        >>> figure = hc.dynamic_communities(graphs, seed=1).plot()
        """
        steps = [step.strongest() for step in self.memberships]
        return plot_flows(lay_out_flows(steps, top), list(map(short_time, self.times)), ax, figsize)

    def _headline(self) -> str:
        ids = counted(len(set().union(*self.births)), "community", "communities")
        return f"DynamicCommunities: {ids} over {counted(len(self), 'snapshot')}"

    def _row(self, position: int) -> Row:
        step, events = self.memberships[position], self._events[position]
        earlier = {id_ for before in self._events[:position] for id_ in before.births}
        merges = [f"{'+'.join(map(str, parts))}→{id_}" for id_, parts in events.merges.items()]
        splits = [f"{id_}→{'+'.join(map(str, parts))}" for id_, parts in events.splits.items()]
        return {
            "time": str(short_time(self.times[position])),
            "nodes": len(step),
            "communities": len(step._communities),
            "in none": int(np.count_nonzero(step._labels < 0)),
            "alpha": self.alphas[position],
            "born": preview([id_ for id_ in events.births if id_ not in earlier]),
            "back": preview([id_ for id_ in events.births if id_ in earlier]),
            "gone": preview(events.deaths),
            "merged": preview(merges),
            "split": preview(splits),
        }
