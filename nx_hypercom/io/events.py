"""Read timestamped edges, and triples."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nx_hypercom.io.dates import CLOCK, from_serial, is_date, times_of
from nx_hypercom.io.edge_list import EDGE_NAMES, TIME_NAMES, UNIX_TIMES_FROM, end_columns
from nx_hypercom.io.table import Cells, Table, read_table
from nx_hypercom.io.text import Source, read_text
from nx_hypercom.io.values import label_column
from nx_hypercom.runtime.errors import check_columns
from nx_hypercom.runtime.memory import bulk_allocation

_LAYER_NAMES = {"layer", "relation", "type", "predicate", "tag", "kind"}


def read_events(
    path: Source,
    *,
    columns: Sequence[int | str] | None = None,
    group: int | str | None = None,
    dayfirst: bool | None = None,
    serial_dates: bool | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> list[tuple[Any, ...]]:
    """Read timestamped edges for `snapshots`.

    Parameters
    ----------
    path : path, open file, or "-" for standard input
    columns : three names, or numbers from 1, optional
        Where the two nodes and the time stand. By default the header says, or the one column
        that looks like times, or the order.
    group : name, or number from 1, optional
        A further column to append to each event.
    dayfirst : bool, optional
        For dates like 03/04/2024, if no date in the file settles it.
    serial_dates : bool, optional
        Whether numbers like 45314.5 are a spreadsheet's days since 1899.
    delimiter, header, encoding : optional
        As in `read_graph`.

    Returns
    -------
    list of (u, v, time)
        A number stays a number; a date becomes a datetime in UTC.

    Raises
    ------
    ValueError
        If the file is empty, ambiguous or has a broken row, whose line is named.

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> hc.read_events(io.StringIO("Date,From,To\\n31/01/2024,ann,bo"))[0][2].isoformat()
    '2024-01-31T00:00:00+00:00'
    """
    table = _table(path, delimiter, header, encoding, "events")
    extra = [] if group is None else [table.choose("group", group)]
    chosen = _chosen(table, columns)
    when = chosen[2:] or _time_columns(table, extra)
    cells = table.filled(when[0], "time")
    if len(when) == 3:
        cells = [
            "-".join(map(str, row))
            for row in zip(*(table.filled(c, "date") for c in when), strict=True)
        ]
    elif isinstance(cells, list) and is_date(cells[0]):
        # The hour may stand in the next column, above all where spaces part the cells.
        for column in range(when[0] + 1, len(table.columns)):
            if not _continues(cells[0], str(table.columns[column][0])):
                break
            cells = [f"{a} {b}" for a, b in zip(cells, table.columns[column], strict=True)]
            when.append(column)
    ends = chosen[:2] or end_columns(table, (*when, *extra))
    times = times_of(table, cells, dayfirst)
    times = from_serial(table, times, when[0] == table.named({"date", "datetime"}), serial_dates)
    _note_unused(table, [*ends, *when, *extra], columns)
    first, second, *groups = _labels(table, [*ends, *extra], ("first node", "second node", "group"))
    with bulk_allocation():
        return list(zip(first, second, times, *groups, strict=True))


def read_triples(
    path: Source,
    *,
    columns: Sequence[int | str] | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> list[tuple[Hashable, ...]]:
    """Read (source, target, layer) rows for `layers`.

    `columns` says where those three stand, by name or by number from 1; by default they come
    in this order, unless the header names a layer or relation. The rest is as in `read_graph`.

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> hc.read_triples(io.StringIO("ann likes tea"), columns=(1, 3, 2))
    [('ann', 'tea', 'likes')]
    """
    table = _table(path, delimiter, header, encoding, "triples")
    layer = table.named(_LAYER_NAMES)
    layer = 2 if layer is None else layer
    chosen = _chosen(table, columns) or [*end_columns(table, (layer,)), layer]
    _note_unused(table, chosen, columns)
    return list(zip(*_labels(table, chosen, ("source", "target", "layer")), strict=True))


def _table(
    path: Source, delimiter: str | None, header: bool | None, encoding: str | None, what: str
) -> Table:
    table = read_table(read_text(path, encoding), EDGE_NAMES | _LAYER_NAMES, delimiter, header)
    if not len(table):
        raise table.text.error(f"found no {what}")
    return table


def _chosen(table: Table, columns: Sequence[int | str] | None) -> list[int]:
    check_columns(columns, 3, "be three names or numbers")
    return [table.choose("columns", column) for column in columns or ()]


def _labels(table: Table, columns: Sequence[int], names: Sequence[str]) -> list[list[Hashable]]:
    return [label_column(table, column, name) for column, name in zip(columns, names, strict=False)]


def _note_unused(table: Table, used: list[int], chosen: Any) -> None:
    if chosen is None:
        table.note_unused(used, "columns= (--columns) picks others")


def _continues(so_far: str, cell: str) -> bool:
    clock = CLOCK.search(f"{so_far} {cell}")
    return bool(cell) and clock is not None and clock.end() > len(so_far) + len(cell)


def _looks_like_times(cells: Cells) -> bool:
    if isinstance(cells, np.ndarray):
        return bool(cells.min() >= UNIX_TIMES_FROM)
    return is_date(cells[0]) or (
        cells[0].partition(".")[0].isdecimal() and len(cells[0].partition(".")[0]) > 8
    )


def _time_columns(table: Table, taken: list[int]) -> list[int]:
    """One column, or those of the year, the month and the day."""
    parts = [table.named({name}) for name in ("year", "month", "day")]
    if (named := table.named(TIME_NAMES)) is not None:
        return [named]
    if None not in parts:
        return [part for part in parts if part is not None]
    free = [column for column in range(len(table.columns)) if column not in taken]
    likely = [column for column in free if _looks_like_times(table.columns[column])]
    if len(likely) == 1:
        return likely
    if len(free) > 3:
        raise table.text.error(
            "cannot tell which column holds the time; name the two nodes' and the time's with "
            "columns= (--columns 1,2,4)"
        )
    return [[*free, len(table.columns), len(table.columns), len(table.columns)][2]]
