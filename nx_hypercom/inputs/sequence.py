"""A sequence of graphs that share their node labels: snapshots in time, or layers."""

import numbers
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, overload

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids
from nx_hypercom.containers.pairs import pair_ends, pair_keys, sorted_unique
from nx_hypercom.graph.csr import CSRGraph, group_by
from nx_hypercom.graph.hooks import Wanted
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.binary import WEIGHT_ATTRS, warn_if_weights_matter
from nx_hypercom.inputs.graphs import as_csr, from_csr
from nx_hypercom.inputs.identity import Alignment
from nx_hypercom.inputs.periods import (
    Every,
    as_calendar,
    check_every,
    number_periods,
    read_moments,
    short_time,
)
from nx_hypercom.inputs.records import columns_of, number_labels
from nx_hypercom.inputs.zones import check_zone, place_times
from nx_hypercom.tables.edges import events_of, triples_of
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.roles import ENDS, stated_columns
from nx_hypercom.tables.times import Times
from nx_hypercom.utils.calls import note_settings
from nx_hypercom.utils.display import Row, Summarised, counted
from nx_hypercom.utils.errors import brief, check_integer
from nx_hypercom.utils.types import RowsLike


class EventReading(NamedTuple):
    """How `snapshots` read some events, so that later ones can be read alike."""

    every: Every
    window: int | str
    directed: bool
    columns: Any
    weight: Any
    tz: Any
    names: tuple[tuple[str, str], ...]  # of a frame: each role, with the name of its column


@dataclass(frozen=True, eq=False, repr=False)
class GraphSequence(Summarised, Sequence[Any]):
    """Graphs made on demand from one list of events; `snapshots` and `layers` build it.

    An item is a networkx graph of the nodes active in that slice, with the number of
    repeats, or the sum of their weights, as each edge's "weight".

    Attributes
    ----------
    keys : tuple
        The start of each period, or the label of each layer.
    directed : bool
        Whether edges have a direction.
    """

    keys: tuple[Any, ...]
    directed: bool
    _layered: bool
    _row_table: NodeTable
    _column_table: NodeTable  # the same object unless the two sides are different sets
    _sources: Ids
    _targets: Ids
    _starts: Ints  # each slice is a run of events; windows overlap
    _ends: Ints
    _weights: Floats | None = None  # of each event
    _reading: EventReading | None = None
    _frame_columns = ("key", "events")

    @property
    def times(self) -> tuple[Any, ...]:
        """Another name for `keys`."""
        return self.keys

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """All nodes; for layers, all sources."""
        return tuple(self._row_table.labels)

    @property
    def column_nodes(self) -> tuple[Hashable, ...]:
        """For layers, all targets; else the same as `nodes`."""
        return tuple(self._column_table.labels)

    @property
    def sides(self) -> tuple[NodeTable, NodeTable]:
        """The tables of `nodes` and of `column_nodes`, into which `cells` points."""
        return self._row_table, self._column_table

    @property
    def is_layered(self) -> bool:
        """Whether it comes from `layers`."""
        return self._layered

    @property
    def event_counts(self) -> tuple[int, ...]:
        """The number of events in each slice."""
        return tuple((self._ends - self._starts).tolist())

    def __len__(self) -> int:
        return len(self.keys)

    @overload
    def __getitem__(self, position: int) -> Any: ...
    @overload
    def __getitem__(self, position: slice) -> "GraphSequence": ...
    def __getitem__(self, position: int | slice) -> Any:
        if isinstance(position, slice):
            runs = {"_starts": self._starts[position], "_ends": self._ends[position]}
            return replace(self, keys=self.keys[position], **runs)  # type: ignore[arg-type]
        return self.graph(position)

    def event_reading(self) -> EventReading | None:
        """:meta private:"""
        return self._reading

    def cells(self, position: int) -> tuple[Ids, Ids, Array]:
        """List the distinct edges of one slice, in sorted order.

        Parameters
        ----------
        position : int
            Which slice, counted from 0.

        Returns
        -------
        sources, targets, weights : arrays
            The indices of the sources, those of the targets, and the weights.
        """
        run = slice(self._starts[position], self._ends[position])
        keys = pair_keys(self._sources[run], self._targets[run])
        if self._weights is None:
            keys, weights = np.unique(keys, return_counts=True)
        else:
            keys, edge = np.unique(keys, return_inverse=True)
            weights = np.bincount(edge, self._weights[run], len(keys))
        sources, targets = map(as_ids, pair_ends(keys))
        return sources, targets, weights

    def graph(self, position: int, output: str = "networkx") -> Any:
        """Build one slice as a graph.

        Parameters
        ----------
        position : int
            Which slice, counted from 0.
        output : {"networkx", "igraph", "csr"}
            The kind of graph to return: that of a library, a sparse matrix, or a `CSRGraph`.

        Returns
        -------
        graph
            Repeated events are summed in the edge attribute "weight".
        """
        sources, targets, repeats = self.cells(position)
        if self._column_table is self._row_table:
            table, ends = _among_active(self._row_table, [sources, targets])
        else:
            table, ends = number_labels(
                "node", self._row_table.take(sources), self._column_table.take(targets)
            )
        graph = CSRGraph.from_edges(
            table, *ends, directed=self.directed, edge_attrs={"weight": repeats}
        )
        return from_csr(graph, output)

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each slice, with its key and its number of events.
        """
        return [{"key": k, "events": n} for k, n in zip(self.keys, self.event_counts, strict=True)]

    def _headline(self) -> str:
        sides = counted(len(self._row_table), "node")
        if self._column_table is not self._row_table:
            sides = f"{len(self._row_table):,} sources and {len(self._column_table):,} targets"
        slices = counted(len(self), "layer" if self._layered else "snapshot")
        return f"GraphSequence: {slices} of {sides}"

    def _row(self, position: int) -> Row:
        events = int(self._ends[position] - self._starts[position])
        return {"#": position, "key": str(short_time(self.keys[position])), "events": events}


def snapshots(
    events: RowsLike,
    *,
    every: Any = "month",
    window: int | str = 1,
    directed: bool = False,
    columns: Sequence[Any] | None = None,
    group: Any = None,
    weight: Any = None,
    tz: Any = None,
) -> Any:
    """Cut timestamped edges into a graph for each period.

    Periods without events are kept. Loops are dropped, and repeats count as weight.

    Parameters
    ----------
    events : rows or data frame of (u, v, time)
        In any order. A time is a Unix time in seconds, a year, a number like 20240105, a
        datetime or an ISO string.
    every : str, number or timedelta
        "hour", "day", "week", "month", "quarter", "year", or a length such as "30min", "6h"
        or "2 weeks". Weeks start on Monday. A number is a length in
        the times' own unit, counted from 0.
    window : int or "cumulative"
        How many periods, up to and including its own, a snapshot holds.
    directed : bool
        Whether each event is an edge from u to v, and not from v to u as well.
    columns : three names or positions, optional
        Where u, v and the time stand. By default rows have them in this order, and a frame
        is read as `read_events` reads a file.
    group : name or position, optional
        A further column that says which community an event belongs to.
    weight : name or position, optional
        A further column of weights. False passes one over without a warning.
    tz : str or tzinfo, optional
        The time zone in which periods begin, such as "Australia/Sydney". Dates that state no zone
        are taken to be in it. By default the times' own zone, or UTC if they have none.

    Returns
    -------
    GraphSequence
        With `group`, a dict of one for each group.

    Raises
    ------
    ValueError
        If a row lacks a field or a time cannot be read.

    See Also
    --------
    read_events, hyperbolic_timeline, dynamic_communities

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> months = hc.snapshots([("a", "b", "2024-01-05"), ("b", "c", "2024-03-09")])
    >>> [list(G.edges) for G in months]
    [[('a', 'b')], [], [('b', 'c')]]
    """
    every, tz, own_zone = check_every(every), None if tz is None else check_zone(tz), None
    if isinstance(window, str) and window != "cumulative":
        raise ValueError(f"window must be a count of periods or 'cumulative', not {window!r}")
    span = 2**40 if window == "cumulative" else check_integer("window", window, 1)
    reading = EventReading(every, window, bool(directed), columns, weight, tz, ())
    if is_frame(events):
        frame = frame_table(events)
        edges = events_of(frame, columns, group, weight, Times(None, False, not every.dated))
        frame.reading.finish(counted(len(frame), "event"))
        if header := frame.header:
            reading = reading._replace(names=tuple((role, header[at]) for role, at in edges.roles))
        first = edges.sources.cells()
        second = edges.targets.cells()
        times, own_zone = edges.keys, edges.zone and check_zone(edges.zone)
        weights = edges.weights
        groups = [] if edges.groups is None else [edges.groups.cells()]
    else:
        wanted = _row_fields(columns, "time", ["weight"], [group, weight])
        weight = wanted.pop("weight", None if weight is False else weight)
        extra = [field for field in (group, weight) if field is not None]
        first, second, times, *groups = columns_of("events", events, [*wanted.values(), *extra])
        weights = None if weight is None else _checked_weights(groups.pop())
    table, (sources, targets) = number_labels("node", first, second)
    moments = as_calendar(read_moments(times, own_zone), every)
    if tz is not None and every.unit == "own" and not moments.dated:
        raise ValueError("tz needs dates, or every= as a period such as 'day'; not plain numbers")
    moments = place_times(moments, tz)
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)

    def sequence(chosen: Any) -> GraphSequence:
        periods, keys = number_periods(moments.take(chosen), every)
        kept = np.flatnonzero(sources[chosen] != targets[chosen])
        offsets, order = group_by(periods[kept], len(keys), kept)
        own, ends = table, [sources[chosen][order], targets[chosen][order]]
        if groups:
            own, ends = _among_active(table, ends)
        starts = offsets[np.maximum(np.arange(len(keys)) + 1 - span, 0)]
        weighed = None if weights is None else weights[chosen][order]
        runs = starts, offsets[1:], weighed, None if groups else reading
        return GraphSequence(keys, bool(directed), False, own, own, ends[0], ends[1], *runs)

    if not groups:
        return sequence(slice(None))
    names, (numbered,) = number_labels("group", groups[0])
    offsets, order = group_by(numbered, len(names))
    return {
        name: sequence(order[offsets[g] : offsets[g + 1]]) for g, name in enumerate(names.labels)
    }


def layers(
    triples: RowsLike, *, columns: Sequence[Any] | None = None, directed: bool = True
) -> GraphSequence:
    """Group (source, target, layer) triples into a graph for each layer.

    Sources and targets are indexed apart, so they may be different sets, even with the same
    labels, such as user and item numbers. Loops are kept, and repeats count as weight.

    Parameters
    ----------
    triples : rows or data frame
        Each row holds a source, a target and a layer.
    columns : three names or positions, optional
        Where source, target and layer stand. By default rows have them in this order, and a
        frame is read as `read_triples` reads a file.
    directed : bool
        With False, sources and targets are one set of nodes, edges have no direction, and loops
        are dropped.

    Returns
    -------
    GraphSequence
        The layers in sorted order, if their labels have one.

    See Also
    --------
    read_triples, boolean_tensor_clustering, snapshots

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> hc.layers([("ann", "tea", "likes"), ("bo", "tea", "buys")]).keys
    ('buys', 'likes')
    """
    if is_frame(triples):
        frame = frame_table(triples)
        edges = triples_of(frame, columns)
        frame.reading.finish(counted(len(frame), "triple"))
        first, second, third = edges.sources.cells(), edges.targets.cells(), edges.keys.cells()
    else:
        first, second, third = columns_of(
            "triples", triples, [*_row_fields(columns, "layer").values()]
        )
    names, (numbered,) = number_labels("layer", third)
    if directed:
        rows, (sources,) = number_labels("source", first)
        others, (targets,) = number_labels("target", second)
    else:
        rows, ends = number_labels("node", first, second)
        others, sources, targets = rows, np.minimum(*ends), np.maximum(*ends)
    kept = np.flatnonzero(bool(directed) | (sources != targets))
    offsets, order = group_by(numbered[kept], len(names), kept)
    sides = rows, rows if others == rows else others
    return GraphSequence(
        tuple(names.labels),
        bool(directed),
        True,
        *sides,
        sources[order],
        targets[order],
        offsets[:-1],
        offsets[1:],
    )


def _row_fields(
    columns: Any, third: str, optional: Sequence[str] = (), taken: Sequence[Any] = ()
) -> dict[str, Any]:
    """Where the roles stand in plain rows: as stated, or else in the first free positions."""
    stated = stated_columns(columns, (*ENDS, third), optional)
    used = [field for field in (*stated.values(), *taken) if field is not False]
    free = (position for position in range(9) if position not in used)
    return {
        role: stated[role] if role in stated else next(free) for role in (*ENDS, third)
    } | stated


def _checked_weights(cells: Any) -> Floats:
    weights = np.array(
        [cell if isinstance(cell, numbers.Real) else np.nan for cell in cells], float
    )
    if not np.isfinite(weights).all():
        row = int(np.argmin(np.isfinite(weights)))
        raise ValueError(f"row {row} has the weight {brief(cells[row])}, which is no finite number")
    return weights


def _among_active(table: NodeTable, ends: list[Ids]) -> tuple[NodeTable, list[Ids]]:
    """The nodes that occur in `ends`, and `ends` as indices into just those."""
    active = sorted_unique(np.concatenate(ends))
    return NodeTable(table.take(active)), [as_ids(np.searchsorted(active, side)) for side in ends]


def as_sequence(graphs: Any, options: dict[str, Any], caller: str) -> Any:
    """Cut events into snapshots: a frame always, and rows if an option for that is given."""
    for name in options.keys() - snapshots.__kwdefaults__.keys():  # type: ignore[union-attr]
        raise TypeError(f"{caller}() got an unexpected keyword argument {name!r}")
    if not (options or is_frame(graphs)):
        return graphs
    in_effect = (snapshots.__kwdefaults__ or {}) | options
    note_settings(every=in_effect["every"], window=in_effect["window"])
    return snapshots(graphs, **options)


def keyed(graphs: Any) -> tuple[tuple[Any, ...], Sequence[Any]]:
    """The keys and the items of a sequence, a mapping or any iterable of graphs."""
    if isinstance(graphs, GraphSequence):
        return graphs.keys, graphs
    if isinstance(graphs, Mapping):
        return tuple(graphs), list(graphs.values())
    if is_frame(graphs):
        raise TypeError("graphs must not be a data frame here; cut it with snapshots or layers")
    one = hasattr(graphs, "is_directed") or getattr(graphs, "ndim", 0) == 2
    if one or isinstance(graphs, str) or not isinstance(graphs, Iterable):
        raise TypeError(
            f"graphs must be a list of graphs or a GraphSequence, not one {type(graphs).__name__}"
        )
    items = list(graphs)
    return tuple(range(len(items))), items


def each_labelled(
    items: Sequence[Any],
    edge_attrs: Wanted = (),
    earlier: NodeTable | None = None,
    convert: Callable[..., CSRGraph] = as_csr,
    node_attrs: Sequence[str] = (),
) -> Iterator[CSRGraph]:
    """Convert the items of `keyed` one at a time, under labels that carry over between them.

    `earlier` holds the nodes of a result that these graphs are to meet.
    """
    alignment = Alignment(earlier)
    for position in range(len(items)):
        item = items.graph(position, "csr") if isinstance(items, GraphSequence) else items[position]
        graph = convert(item, edge_attrs=edge_attrs, node_attrs=[*node_attrs, "id"])
        alignment.check_ids(graph)
        table = alignment.labels_of(graph.node_table)
        yield graph if table is graph.node_table else replace(graph, node_table=table)


def each_binary(items: Sequence[Any], earlier: NodeTable | None = None) -> Iterator[CSRGraph]:
    """`each_labelled` for a binary model, with one warning at most about ignored weights."""
    warned = False
    for graph in each_labelled(items, WEIGHT_ATTRS, earlier):
        warned = warned or warn_if_weights_matter(graph)
        yield graph
