"""The one place where a table's columns get their roles.

What the user or the header states is followed. The other roles go by position, unless the cells
speak against that; then the reader asks.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from nx_hypercom.tables.dates import CLOCK, UNIX_TIMES_FROM
from nx_hypercom.tables.names import ROLE_OF, named, paired, stem_of, words_of
from nx_hypercom.tables.table import Column, Table
from nx_hypercom.utils.errors import brief

Roles = dict[str, int]
ENDS = ("source", "target")
_PICK = "columns= (--columns) picks others"
_NO_NAMES = ("fraction", "date", "flag")
# Two columns of nodes share a good part of their values, and far more than a wrong pair does.
_SHARED, _SHARED_RATIO, _SHARED_NUMBERS = 0.25, 5, 3


def stated_columns(
    columns: Any, roles: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, Any]:
    """`columns=` as a dict. A sequence gives `roles` in order, and then the `optional` ones."""
    known = [*roles, *optional]
    if isinstance(columns, Mapping) and set(columns) <= set(known):
        return dict(columns)
    if columns is None:
        return {}
    if isinstance(columns, str | Mapping) or not len(roles) <= len(columns) <= len(known):
        raise ValueError(
            f"columns must name the {', '.join(roles[:-1])} and {roles[-1]}, in this order or "
            f"as a dict of those words, not {brief(columns)}"
        )
    return dict(zip(known, columns, strict=False))


def assign(table: Table, roles: Sequence[str], stated: Mapping[str, Any]) -> Roles:
    """The column of each of `roles`, and of each further role that the user `stated`."""
    found = {
        role: table.choose("columns" if role in roles else role, column)
        for role, column in stated.items()
    }
    if len({found[role] for role in roles if role in found}) < sum(role in found for role in roles):
        raise table.reading.error(f"columns must be different ones, not {brief(stated)}")
    if "time" in roles and "time" not in found:
        found |= _time(table, _free(table, found, index=True))
    for role in roles:
        if role not in found and role not in (*ENDS, "time"):
            found |= _by_name(table, role, _free(table, found, index=True))
    if ENDS[0] in roles:
        found = _with_ends(table, roles, found)
    elif any(role not in found for role in roles):
        found = _with_partner(table, roles, found)
    if "time" in found:
        found |= _clock(table, found)
    if table.header_is_open and len(table):
        _check_first_row(table, [found[role] for role in roles[:2]])
    return found


def _free(table: Table, found: Roles, index: bool = False) -> list[int]:
    columns = range(len(table.columns)) if index else table.body
    return [at for at in columns if at not in found.values()]


def _ask(table: Table, doubt: str, roles: Sequence[str], likely: Sequence[int] = ()) -> ValueError:
    columns = list(dict.fromkeys([*likely, *table.body, *range(len(roles))]))[: len(roles)]
    example = ",".join(str(at + table.first_number) for at in columns)
    return table.reading.error(
        f"{doubt}; name the columns of the {', '.join(roles[:-1])} and {roles[-1]} with columns= "
        f"(such as --columns {example})"
    )


def _by_name(table: Table, role: str, free: list[int]) -> Roles:
    columns = named(table.names, free, role)
    # In Gephi's tables, "Label" is the node's name.
    columns.sort(key=lambda at: stem_of(table.names[at]) == "label")
    if columns and stem_of(table.names[columns[0]]) == "label" and len(free) > 1:
        columns = [at for at in columns if _groups_rows(table.columns[at])]
    counts = [len(table.columns[at].distinct) for at in columns]
    if role == "item" and counts and 2 * counts[0] < max(counts):  # such as a line's number
        raise _ask(table, "several columns are named like the item", ("order", "item"))
    return {role: columns[0]} if columns else {}


def _groups_rows(column: Column) -> bool:
    """Whether values repeat more than a few namesakes would."""
    return len(column.distinct) <= 0.8 * len(column)


def _time(table: Table, free: list[int]) -> Roles:
    """The column that is named so; else those of a date's parts; else the only one with times."""
    names, periods = table.names, named(table.names, free, "period")
    timed = sorted(named(names, free, "time"), key=lambda at: table.columns[at].kind != "date")
    exact = [at for at in timed if stem_of(names[at]) in ROLE_OF]
    parts = {stem_of(names[at]): at for at in periods}
    dated = [at for at in free if _holds_times(table.columns[at])]
    if not exact and {"year", "month"} <= set(parts):
        return {"time": parts["year"]} | {p: parts[p] for p in ("month", "day") if p in parts}
    # A longer name, such as "response_time", often stands above a duration.
    starts = [
        at for at in free if {"start", "begin"} & set(words_of(names[at])) and at in timed + dated
    ]
    rivals = ([at for at in timed if at in dated], dated, periods, timed, starts)
    columns = exact or next((some for some in rivals if len(some) == 1), [])
    return {"time": columns[0]} if columns else {}


def _holds_times(column: Column) -> bool:
    if column.kind in ("integer", "fraction"):
        sample = column.values[:: len(column.values) // 1000 + 1]
        return all(len(re.split("[.,]", str(v))[0]) >= len(str(UNIX_TIMES_FROM)) for v in sample)
    return column.kind == "date"


def _holds_years(column: Column) -> bool:
    return len(column) > 0 and column.distinct <= set(range(1900, 2101))


def _clock(table: Table, found: Roles) -> Roles:
    """The hour may stand in columns of its own, above all where spaces part the cells."""
    clock: Roles = {}
    if found["time"] >= len(table.columns) or table.columns[found["time"]].kind != "date":
        return clock

    def first_cell(at: int) -> list[str]:
        return [*map(str, table.drop_gaps(table.columns[at]).values[:1])]

    so_far, free = "".join(first_cell(found["time"])), _free(table, found)
    for at in [*named(table.names, free, "time"), *(at for at in free if at > found["time"])]:
        longer = " ".join([so_far, *first_cell(at)])
        if longer != so_far and (match := CLOCK.search(longer)) and match.end() == len(longer):
            so_far, clock[f"clock {len(clock) + 1}"] = longer, at
    return clock


def _with_ends(table: Table, roles: Sequence[str], found: Roles) -> Roles:
    taken = found | (_clock(table, found) if "time" in found else {})
    free, others = _free(table, taken), [r for r in roles if r not in (*found, *ENDS)]
    # Columns that plainly hold something else are passed over, if enough remain.
    measures = [
        at for role in ("weight", "time", "period") for at in named(table.names, free, role)
    ]
    measures += [at for at in free if table.columns[at].kind in ("symbol", "attributes")]
    wanted = [role for role in ENDS if role not in found]
    usable = sorted(set(free) - set(measures))
    usable = usable if len(usable) >= len(wanted) + len(others) else free
    if len(usable) < len(wanted) and table.has_index:
        usable = _free(table, taken, index=True)
    flags = [
        at
        for at in usable
        if len(table) > 4 < len(table.columns) and table.columns[at].distinct <= {0, 1}
    ]
    pairs = (pair for pair in paired(table.names, usable) if not set(pair) <= set(flags))
    ends = next(pairs, None) if len(wanted) == 2 else None
    usable += range(len(table.columns), len(table.columns) + 3)  # Table.filled names the gap
    found = found | dict(zip(wanted, ends or usable, strict=False))
    if len(wanted) == 2 and ends is None and usable[1] < len(table.columns):
        _check_ends(table, roles, usable[:-3])
    spare = [at for at in usable if at not in found.values()]
    if others == ["time"] and (len(spare) > 4 or named(table.names, spare[:-3][:1], "weight")):
        raise _ask(table, "cannot tell which column holds the time", roles)
    return found | dict(zip(others, spare, strict=False))


def _shared(first: Column, second: Column) -> float:
    """The Jaccard index of two columns' values; a few equal numbers may be chance."""
    common = len(first.distinct & second.distinct)
    return common / max(len(first.distinct) + len(second.distinct) - common, 1)


def _are_alike(first: Column, second: Column) -> bool:
    """Whether two columns begin with the same few values, repeated."""
    starts = [[column.values[code] for code in column.codes[:200]] for column in (first, second)]
    return starts[0] == starts[1] and 2 * len(set(starts[0])) <= len(starts[0])


def _check_not_a_matrix(table: Table, roles: Sequence[str], usable: list[int], end: int) -> None:
    """Ask if an end is one of several columns of counts, beside a column of distinct names."""
    columns = table.columns
    counts = [at for at in usable if columns[at].is_numeric and 0 in columns[at].distinct]
    if len(counts) <= 2 or end not in counts:
        return
    if names := [at for at in usable if columns[at].kind == "text" and not columns[at].repeats]:
        doubt = f"this may be a matrix, which needs the labels of column {table.title(names[0])} "
        raise _ask(table, f"{doubt}first, and only numbers beside them", roles)


def _check_ends(table: Table, roles: Sequence[str], usable: list[int]) -> None:
    """Ask if the first two columns look less like the ends of edges than others do."""
    columns, (u, v, *spare) = table.columns, usable[:6]
    odd = [
        at for at in (u, v) if columns[at].kind in _NO_NAMES and columns[u].kind != columns[v].kind
    ]
    years = [at for at in (u, v) if "time" in roles and _holds_years(columns[at])]
    odd += years * (len(years) == 1)
    odd += [u] * (bool(spare) and _holds_times(columns[u]) and not _holds_times(columns[v]))
    # Small weights are often the numbers of some nodes too.
    enough = _SHARED_NUMBERS * (2 if len(usable) == 3 and len(roles) == 2 else 1)
    if len(spare) > 1 and len(table) > 2 and _are_alike(columns[v], columns[spare[1]]):
        doubt = (
            f"columns {table.title(v)} and {table.title(spare[1])} are alike, as layers would be"
        )
        raise _ask(table, doubt, roles, (u, spare[0]))
    if table.header and len(spare) > 1 and len(table) > 2:
        _check_not_a_matrix(table, roles, usable[:6], v)
    lone = [at for at in (u, v) if len(table) > 1 and len(columns[at].values) == 1]
    lone += [at for at in (u, v) if spare and len(table) > 1 and len(columns[at].distinct) == 1]
    for a, b in combinations([u, v, *spare], 2):
        first, second = columns[a], columns[b]
        in_words = first.kind == second.kind == "text"
        # Between two columns of numbered nodes only words can stand, as in "7 likes 9".
        near = b == a + 1 or in_words or columns[a + 1].kind == "text"
        if b in (u, v) or a not in (u, v, *spare[:1]) or first.kind != second.kind or not near:
            continue
        common = len(first.distinct & second.distinct)
        alike = _shared(first, second) > _SHARED_RATIO * _shared(columns[u], columns[v]) and (
            (in_words and a in (u, v))
            or (a in (u, v) and common >= enough and _shared(first, second) >= _SHARED)
        )
        replaces = (
            any(at not in (a, b) for at in odd + lone * in_words) and first.kind not in _NO_NAMES
        )
        if alike or replaces:
            raise _ask(
                table,
                f"columns {table.title(a)} and {table.title(b)} look more like the nodes than "
                f"{table.title(u)} and {table.title(v)} do, which may hold times or weights",
                roles,
                (a, b),
            )
    if (odd or lone) and len(table) > 4:
        at = (odd or lone)[0]
        holds = f"holds {columns[at].kind}s" if odd else "has one value"
        table.reading.warn(f"column {table.title(at)} {holds}, and is read as nodes", _PICK)


def _with_partner(table: Table, roles: Sequence[str], found: Roles) -> Roles:
    """Nodes and their groups, or orders and their items: the first role stands further left."""
    first, second = roles
    free, columns = _free(table, found), table.columns
    if first not in found:
        left = [at for at in free if at < found.get(second, len(columns) - 1)]
        words = [at for at in free if columns[at].kind == "text"]
        by_index = table.has_index and not left and not (columns[0].is_numeric and words)
        choice = [0] if by_index and 0 not in found.values() else left or words or free
        if not choice or (first == "order" and second in found and len(free) > 1):
            raise _ask(table, f"cannot tell which column holds the {first}", roles)
        found = found | {first: choice[0]}
    if second not in found:
        free = _free(table, found)
        likely = [
            at for at in free if _groups_rows(columns[at]) and columns[at].kind not in _NO_NAMES[:2]
        ]
        if len(free) != 1 and len(likely) != 1:
            raise _ask(table, f"cannot tell which column holds the {second}", roles)
        found = found | {second: (free if len(free) == 1 else likely)[0]}
    return found


def _check_first_row(table: Table, pair: list[int]) -> None:
    """Words that only the first row has, where other rows share theirs, may be a header."""
    top = [c.values[c.codes[0]] for c in table.columns if len(c) and c.rows[0] == 0]
    if len(top) < len(table.columns) or max(pair) >= len(top) or len(table) < 4:
        return
    if not all(isinstance(cell, str) and not re.search(r"\d", cell) for cell in top):
        return
    first, second = (table.columns[at] for at in pair)
    if len(first) < len(table) or len(second) < len(table):
        return
    alone = np.ones(len(table), bool)
    for own, other in ((first, second), (second, first)):
        shared = np.array([value in other.distinct for value in own.values])
        alone &= ((np.bincount(own.codes) == 1) & ~shared)[own.codes]
    doubt = f"{top[pair[0]]!r} and {top[pair[1]]!r}"
    cure = "say which with header=True or header=False (--header, --no-header)"
    if alone[0] and alone.sum() == 1:
        raise table.error(f"{doubt} may be column names or a row; {cure}", 0)
    if alone[0] and alone.mean() < 0.5:
        table.reading.warn(f"{doubt} are read as a row, but may be column names", cure)


def weight_column(table: Table, found: Roles, by_position: bool) -> int | None:
    """The column that is named like weights; or, `by_position`, an unnamed one after the ends."""
    free = _free(table, found)
    for at in named(table.names, free, "weight"):
        if table.columns[at].is_numeric and len(table.columns[at]):
            return at
    at = max(found[role] for role in ENDS) + 1
    if not by_position or at not in free or not len(table.columns[at]):
        return None
    kind = table.columns[at].kind
    return (
        at
        if kind == "attributes" or (kind in ("integer", "fraction") and not table.names[at])
        else None
    )


def report(table: Table, found: Roles, warn: bool) -> None:
    """Note the roles and the other columns; `warn` if those may be missed."""
    roles = (f"{role} = column {table.title(at)}" for role, at in found.items())
    table.reading.facts.append(", ".join(roles))
    unused = [at for at in _free(table, found) if len(table.columns[at])][:10]
    fact, advice = f"left out column {', '.join(map(table.title, unused))}", [_PICK]
    for at in unused if "source" in found else ():
        column, title = table.columns[at], table.title(at)
        if _holds_times(column) or at in named(table.names, unused, "time"):
            advice += [f"read_events reads {title} as times"] * ("time" not in found)
        elif column.is_numeric and not {"weight", "layer"} & set(found):
            advice.append(f"weight={title} (--weight) reads weights")
    if unused and warn:
        table.reading.warn(fact, "; ".join(advice[:3]))
    elif unused:
        table.reading.facts.append("; ".join([fact, *advice[1:3]]))


def labels(table: Table, column: int, what: str) -> Column:
    """A full column of names, with a warning about those of a file that look like slips."""
    found, title = table.filled(column, what), table.title(column)
    if isinstance(found.values, np.ndarray) or table.line_of is None:
        return found
    words = list(filter(str.__instancecheck__, found.values))
    has_gaps = table.warn_of_gaps(found, f"in column {title}")
    if not has_gaps and 0 < len(words) <= len(found.values) / 10:
        table.reading.warn(f"{words[0]!r} stands among numbers in column {title}, as a name")
    joined = "\0".join(words) + "\0"
    folded = unicodedata.normalize("NFKC", joined).casefold().replace(".\0", "\0")
    if folded != joined and len(set(keys := folded.split("\0")[:-1])) < len(words):
        spelled: dict[str, str] = {}
        for key, word in zip(keys, words, strict=True):
            if (first := spelled.setdefault(key, word)) != word:
                table.reading.warn(f"{first!r} and {word!r} in column {title} are different names")
                break
    return found
