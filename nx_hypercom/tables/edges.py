"""A table's rows as edges, as timed events or as triples."""

import re
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Floats
from nx_hypercom.tables.dates import UNIX_TIMES_FROM, compact_dates
from nx_hypercom.tables.names import ROLE_OF, numbered, paired, stem_of
from nx_hypercom.tables.roles import (
    ENDS,
    Roles,
    assign,
    labels,
    report,
    stated_columns,
    weight_column,
)
from nx_hypercom.tables.table import Column, Table
from nx_hypercom.tables.times import Times

IF_PLAIN = object()  # as `weight`: take weights if they raise no question, since none is needed


class Edges(NamedTuple):
    sources: Column
    targets: Column
    weights: Floats | None = None
    keys: Any = None  # each row's time or layer
    groups: Column | None = None
    zone: Any = None  # of an array of times
    unused: Sequence[int] = ()
    roles: Sequence[tuple[str, int]] = ()  # of events: each role, with its column


def _ends(table: Table, found: Roles) -> tuple[Column, Column]:
    return labels(table, found["source"], "first node"), labels(
        table, found["target"], "second node"
    )


def _may_surprise(table: Table, columns: Any) -> bool:
    """Whoever passes a frame with named ends knows of its other columns."""
    known = table.line_of is None and any(paired(table.names, table.body))
    return columns is None and not known


def edges_of(table: Table, columns: Any, weight: Any) -> Edges:
    stated = stated_columns(columns, ENDS, ["weight"])
    in_dicts = (
        table.columns[-1].kind == "attributes"
        and isinstance(weight, str)
        and not weight.isdecimal()
    )
    guess = (weight == "auto" or weight is IF_PLAIN or in_dicts) and "weight" not in stated
    if not guess and weight not in (None, "auto", IF_PLAIN):
        stated["weight"] = weight
    if columns is None and table.is_ragged and len(numbered(table.names, table.body)) > 2:
        raise table.reading.error(
            "a row seems to list neighbours; set format='adjlist' or columns="
        )
    found, weights = assign(table, ENDS, stated), None
    if guess and (at := weight_column(table, found, columns is None)) is not None:
        found["weight"] = at
    table = table.complete(
        at for role, at in found.items() if role in ENDS or weight is not IF_PLAIN
    )
    if "weight" in found:
        try:
            weights = _weights(table, found["weight"], weight if in_dicts else "auto", guess)
        except ValueError:
            if weight is not IF_PLAIN:
                raise
            del found["weight"]
    report(table, found, weight == "auto" and _may_surprise(table, columns))
    return Edges(
        *_ends(table, found), weights, unused=[at for at in table.body if at not in found.values()]
    )


def _weights(table: Table, at: int, attribute: Hashable, guessed: bool) -> Floats | None:
    column = table.columns[at]
    if column.kind == "attributes":  # the dicts that networkx's write_edgelist puts after an edge
        name = re.escape("weight" if attribute == "auto" else str(attribute))
        pattern = re.compile(rf"[{{ ]['\"]{name}['\"]: *(?:np\.\w+\()?'?([^,)}}']+)")
        matches = [pattern.search(str(cell)) for cell in column.values]
        if not any(matches) and attribute != "auto":
            raise table.reading.error(f"no edge has the attribute weight={attribute!r}")
        values, weights = [match[1] if match else 1 for match in matches], np.ones(len(table))
        weights[column.rows] = table.numbers(Column(values, column.codes, column.rows), "weight")
        return weights if any(matches) else None
    weights = table.numbers(table.filled(at, "weight"), "weight")
    years = not (weights % 1).any() and 1900 <= weights.min() <= weights.max() <= 2100
    if (
        guessed
        and not table.names[at]
        and (years or weights.min() >= UNIX_TIMES_FROM or compact_dates(weights))
    ):
        number = at + table.first_number
        raise table.error(
            f"column {number} ({weights[0]:.0f}) may be a weight or a time; pass weight={number} "
            f"or weight=None (--weight {number}, --weight none)",
            0,
        )
    return weights


def events_of(table: Table, columns: Any, group: Any, weight: Any, times: Times) -> Edges:
    """With `weight` None, a column of weights that is passed over gets a warning."""
    roles, given = (*ENDS, "time"), {"group": group, "weight": weight}
    stated = stated_columns(columns, roles, ["weight"])
    stated |= {role: at for role, at in given.items() if at is not None and at is not False}
    found = assign(table, roles, stated)
    table = table.complete(found.values())
    passed = (
        weight_column(table, found, False) if weight is None and "weight" not in found else None
    )
    if passed is not None and table.columns[passed].distinct != {1}:
        table.reading.warn(
            f"each row counts once, whatever column {table.title(passed)} says",
            f"weight={table.title(passed)} (--weight) uses it; weight=False stops this warning",
        )
    report(table, found, passed is None and _may_surprise(table, columns))
    parts = [at for role, at in found.items() if role.startswith(("time", "month", "day", "clock"))]
    moments = table.filled(parts[0], "time")
    if len(parts) > 1:
        cells = zip(*(table.filled(at, "time").tolist() for at in parts), strict=True)
        joint = "-" if "month" in found else " "
        moments = Column.of((joint.join(map(str, row)) for row in cells), moments.rows)
    stem = stem_of(table.names[parts[0]])
    named_date = ROLE_OF.get(stem) == "time" and stem.startswith("date")
    return Edges(
        *_ends(table, found),
        _weights(table, found["weight"], "auto", False) if "weight" in found else None,
        times.of(table, moments, named_date),
        labels(table, found["group"], "group") if "group" in found else None,
        moments.zone,
        roles=list(found.items()),
    )


def triples_of(table: Table, columns: Any) -> Edges:
    roles = (*ENDS, "layer")
    found = assign(table, roles, stated_columns(columns, roles))
    table = table.complete(found.values())
    report(table, found, _may_surprise(table, columns))
    return Edges(*_ends(table, found), keys=labels(table, found["layer"], "layer"))
