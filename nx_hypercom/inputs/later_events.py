"""Read further events as the earlier ones were read."""

from typing import Any

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.periods import short_time
from nx_hypercom.inputs.sequence import EventReading, snapshots
from nx_hypercom.inputs.tabular import COUNT, edge_list_graph
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.names import named
from nx_hypercom.tables.table import Table
from nx_hypercom.utils.errors import warn

_NO_TIME = ("source", "target", "weight")  # all other roles are parts of the time


def are_events(given: Any) -> bool:
    """A data frame, or a list of rows."""
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return is_frame(given) or (is_list and isinstance(given[0], list | tuple))


def cut_later_events(
    events: Any, reading: EventReading, last: Any, time: Any
) -> list[tuple[Any, CSRGraph]]:
    """The times and graphs of the periods after `last`, up to that of the latest event.

    With `time`, or without a column of times, the events are one period.
    """
    if reading.window != 1:
        raise ValueError(
            f"with window={reading.window!r} a snapshot also holds earlier events, which a result "
            "does not keep; cut all events with snapshots, and pass its last graph"
        )
    names, options = dict(reading.names), reading._asdict()
    del options["names"]
    if is_frame(events):
        table = frame_table(events)
        times = {name for role, name in names.items() if role not in _NO_TIME}
        if not len(table):
            raise ValueError("there are no events; for an empty period, pass an empty graph")
        has_time = times & set(table.header or ()) or any(
            named(table.names, table.body, role) for role in ("time", "period")
        )
        if times and not has_time:
            if time is None and len(table.body) > len(names) - len(times):
                warn(
                    f"the events have no column {min(times)!r}, so they are all one period; rename "
                    "their column of times, or pass time= to confirm that"
                )
            return [(time, _read_one_period(table, names, reading.directed))]
    sequence = snapshots(events, **options)
    graphs = [sequence.graph(at, "csr") for at in range(len(sequence))]
    if time is not None:
        if len(graphs) > 1:
            raise ValueError(f"time= names one period, but the events span {len(graphs):,}")
        return [(time, graph) for graph in graphs]
    periods = list(zip(sequence.keys, graphs, strict=True))
    if last is None or not periods:
        return periods
    first = sequence.keys[0]
    if hasattr(first, "tzinfo") != hasattr(last, "tzinfo") or isinstance(last, str):
        raise ValueError(f"the last snapshot has time={last!r}, which is no period; pass time=")
    if first <= last:
        raise ValueError(
            f"the events begin in the period {short_time(first)}, but the result already reaches "
            f"{short_time(last)}; pass only later events, or run dynamic_communities on all"
        )
    # Loops are dropped, so these snapshots are empty.
    between = snapshots([(0, 0, last), (0, 0, first)], every=reading.every, tz=reading.tz)
    return [(key, between.graph(0, "csr")) for key in between.keys[1:-1]] + periods


def _read_one_period(table: Table, names: dict[str, str], directed: bool) -> CSRGraph:
    ends = names["source"], names["target"]
    graph = edge_list_graph(table, ends, names.get("weight", COUNT), directed)
    first, second, attrs = graph.edges_once()
    # Through `snapshots`, so that loops are dropped and the nodes get the same order.
    nodes = graph.node_table.take(first), graph.node_table.take(second)
    rows = list(zip(*nodes, [0] * len(first), attrs.get("weight", ()), strict=True))
    sequence = snapshots(rows or [(0, 0, 0, 1)], every=1, directed=directed, weight=3)
    return sequence.graph(0, "csr")
