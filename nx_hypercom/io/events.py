"""Read timestamped edges, and triples."""

import datetime
from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_hypercom.graph.csr import as_list
from nx_hypercom.io.sources import as_table, finish, opened
from nx_hypercom.runtime.memory import bulk_allocation
from nx_hypercom.tables.dates import NO_ZONE
from nx_hypercom.tables.edges import Edges, events_of, triples_of
from nx_hypercom.tables.table import Table
from nx_hypercom.tables.text import Source
from nx_hypercom.tables.times import Times
from nx_hypercom.utils.display import counted


def read_events(
    path: Source,
    *,
    columns: Any = None,
    group: int | str | None = None,
    weight: int | str | None = None,
    dayfirst: bool | None = None,
    serial_dates: bool | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    verbose: bool = False,
    missing: str = "error",
    thousands: str | None = None,
) -> list[tuple[Any, ...]]:
    """Read timestamped edges for `snapshots`.

    Parameters
    ----------
    path : path, open file, "-" for standard input, or data frame
        The file to read, which may be compressed; or a data frame with the same content.
    columns : three names, or numbers from 1, optional
        Where the two nodes and the time stand. By default the header says, or the one column
        that looks like times, or the order.
    group : name, or number from 1, optional
        A further column to append to each event.
    weight : name, or number from 1, optional
        A column of weights to append last. False passes one over without a warning.
    dayfirst : bool, optional
        For dates like 03/04/2024, if no date in the file settles it.
    serial_dates : bool, optional
        Whether numbers like 45314.5 are a spreadsheet's days since 1899.
    delimiter, header, encoding, verbose, missing, thousands : optional
        As in `read_graph`.

    Returns
    -------
    list of (u, v, time)
        A number stays a number; a date becomes a datetime, in UTC if it states no zone.

    Raises
    ------
    ValueError
        If the file is empty, ambiguous or has a broken row, whose line is named.

    See Also
    --------
    snapshots, read_triples

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> hc.read_events(io.StringIO("Date,From,To\\n31/01/2024,ann,bo"))[0][2].isoformat()
    '2024-01-31T00:00:00+00:00'
    """
    table = _table(path, delimiter, header, encoding, "events", columns)
    table.reading.set_options(missing, thousands)
    edges = events_of(table, columns, group, weight, Times(dayfirst, serial_dates))
    times = edges.keys
    if isinstance(times, np.ndarray) and times.dtype.kind == "M":
        zone = edges.zone or NO_ZONE
        times = [
            time.replace(tzinfo=datetime.UTC).astimezone(zone)
            for time in times.astype("M8[us]").tolist()
        ]
    extra = [] if edges.groups is None else [edges.groups.cells()]
    extra += [] if edges.weights is None else [edges.weights]
    return _rows(table, edges, [times, *extra], "event", verbose)


def read_triples(
    path: Source,
    *,
    columns: Any = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    verbose: bool = False,
    missing: str = "error",
) -> list[tuple[Hashable, ...]]:
    """Read (source, target, layer) rows for `layers`.

    Parameters
    ----------
    path : path, open file, "-" for standard input, or data frame
        The file to read, which may be compressed; or a data frame with the same content.
    columns : three names, or numbers from 1, optional
        Where source, target and layer stand. By default the header says, or the order.
    delimiter, header, encoding, verbose, missing : optional
        As in `read_graph`.

    Returns
    -------
    list of (source, target, layer)
        One triple for each row.

    See Also
    --------
    layers, read_events

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> hc.read_triples(io.StringIO("ann likes tea"), columns=(1, 3, 2))
    [('ann', 'tea', 'likes')]
    """
    table = _table(path, delimiter, header, encoding, "triples", columns)
    table.reading.set_options(missing)
    edges = triples_of(table, columns)
    return _rows(table, edges, [edges.keys.cells()], "triple", verbose)


def _table(
    path: Source,
    delimiter: str | None,
    header: bool | None,
    encoding: str | None,
    what: str,
    columns: Any,
) -> Table:
    table = as_table(opened(path, encoding), delimiter, header, columns=columns)
    if not len(table):
        raise table.reading.error(f"found no {what}")
    return table


def _rows(table: Table, edges: Edges, others: list[Any], what: str, verbose: bool) -> list[Any]:
    nodes = counted(len(edges.sources.distinct | edges.targets.distinct), "node")
    finish(table.reading, f"{counted(len(edges.sources), what)} among {nodes}", verbose)
    with bulk_allocation():
        fields = map(as_list, [edges.sources.cells(), edges.targets.cells(), *others])
        return list(zip(*fields, strict=True))
