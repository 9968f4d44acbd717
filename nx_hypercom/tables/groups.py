"""A table as communities or as baskets: a group a row, or a key and a member a row."""

import numbers
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Ids, as_ids, offsets_of, owners_of
from nx_hypercom.tables.cells import is_missing, is_not_positive, label_of, listed, number_of
from nx_hypercom.tables.matrix import entries_of, has_gaps
from nx_hypercom.tables.names import named, numbered
from nx_hypercom.tables.roles import assign, labels, report, stated_columns
from nx_hypercom.tables.table import Column, Table
from nx_hypercom.utils.errors import brief, check_choice

LAYOUTS = ("auto", "lines", "labels", "keyed")
_NODE_AND_GROUP, _ORDER_AND_ITEM = ("node", "group"), ("order", "item")


class Groups(NamedTuple):
    """Group ``members.rows[i]`` holds the cell i of `members`."""

    members: Column
    size: int  # the number of groups
    keys: list[Hashable] | None = None
    n_in_turn: int = 0  # if not 0, members count a graph's nodes from 1, and it has so many
    catalogue: bool = False  # `members.values` lists all items, bought or not

    def lists(self) -> list[list[Hashable]]:
        cells, order = self.members.tolist(), np.argsort(self.members.rows, kind="stable")
        cells = list(map(cells.__getitem__, order.tolist()))
        ends = offsets_of(np.bincount(self.members.rows, minlength=self.size)).tolist()
        return [cells[ends[group] : ends[group + 1]] for group in range(self.size)]


def names_community(label: Any) -> bool:
    """-1 and a missing value stand for no community."""
    return not (is_missing(label) or (isinstance(label, numbers.Number) and label == -1))


def from_lists(lists: list[list[Any]], keys: list[Hashable] | None = None) -> Groups:
    owners = owners_of(offsets_of(list(map(len, lists))))
    return Groups(Column.of((cell for cells in lists for cell in cells), owners), len(lists), keys)


def from_labels(labels: list[Any], members: list[Any] | None = None) -> Groups:
    """From a label for each of `members`, by default for each node in turn."""
    rows = range(len(labels))
    column = Column.of(members or range(1, len(labels) + 1), rows)
    groups = _by_key(Column.of(labels, rows), column, True)
    return groups if members else groups._replace(n_in_turn=len(labels))


def _stack_names(table: Table, columns: list[int], place: str) -> Column:
    """All cells of some columns, each in its row."""
    cells = (cell for at in columns for cell in table.columns[at].tolist())
    rows = np.concatenate([as_ids([]), *(table.columns[at].rows for at in columns)])
    return table.drop_padding(Column.of(cells, rows), place, table.is_ragged)


def _by_key(keys: Column, members: Column, in_order: bool) -> Groups:
    """Groups as their keys first appear; integer keys ascending if `in_order`."""
    distinct = Column.of(keys.tolist(), keys.rows)
    names, codes = list(distinct.values), distinct.codes
    if in_order and all(isinstance(name, int) for name in names):
        names, codes = sorted(names), as_ids(np.argsort(np.argsort(names)))[codes]
    place: Ids = np.zeros(int(members.rows.max(initial=0)) + 1, np.int32)
    place[members.rows] = members.codes
    return Groups(Column(members.values, place[keys.rows], codes), len(names), names)


def _by_row(table: Table, keyed: bool) -> Groups:
    columns = numbered(table.names, table.body) or table.body[keyed:]
    if not columns:
        raise table.reading.error("found no members after the first cell of each row")
    table.reading.facts.append("a group a row" + ", after its name" * (columns[0] > table.body[0]))
    names = [table.names[at] for at in columns if table.names[at]]
    if (
        len(named(names, range(len(names)), "item"))
        < len(names)
        > len(numbered(names, range(len(names))))
    ):
        table.reading.warn(f"took {brief(names)} for a header", "header=False keeps that row")
    keys: Any = None
    if keyed and table.columns[table.body[0]].kind == "text":
        table = table.complete(table.body[:1])
        keys = [str(key).rstrip(":") for key in table.filled(table.body[0], "name").tolist()]
    return Groups(_stack_names(table, columns, "among the members"), len(table), keys)


def _is_keyed(table: Table) -> bool:
    """Whether each row starts with a name, number or count that is no member."""
    first, *rest = (table.columns[at] for at in table.body)
    if not rest or len(first) < len(table) or len(table) < 2:
        return False
    sizes = np.bincount(np.concatenate([column.rows for column in rest]), minlength=len(table))
    if all(str(key).endswith(":") for key in first.values) or (
        len(table) > 3 and table.is_ragged and first.tolist() == sizes.tolist()
    ):
        return True
    kinds = [{isinstance(v, str) for c in some for v in c.distinct} for some in ([first], rest)]
    apart = (table.is_ragged and len(table) > 2) or (first.counts_rows and len(rest) > 1)
    if keyed := apart and not first.repeats and kinds in ([{True}, {False}], [{False}, {True}]):
        table.reading.warn("took each row's first cell for its name", "layout='lines' keeps it")
    return keyed


def _exploded(groups: Groups, at_commas: bool = True) -> Groups:
    """Take apart cells that each hold a whole list, or a whole line in quotes."""
    members = groups.members
    if isinstance(members.values, np.ndarray) or len(members) != groups.size:
        return groups
    parts: list[Any] = list(map(listed, members.values))
    if None in parts:
        if (
            not at_commas
            or sum("," in str(value) for value in members.values) < len(members.values) / 2
        ):
            return groups
        parts = [
            [label_of(c.strip()) for c in str(v).split(",") if c.strip()] for v in members.values
        ]
    return from_lists(
        [parts[code] for code in members.codes[np.argsort(members.rows)]], groups.keys
    )


def _ask(table: Table, doubt: str) -> ValueError:
    return table.reading.error(
        f"{doubt}; set layout='lines' (--layout) for a group a row, layout='keyed' if a name or "
        "number leads each row, or layout='labels' or columns= (--columns) for a member a row"
    )


def _checked(table: Table, groups: Groups, guessed: bool, what: str) -> Groups:
    if guessed and groups.size > 2 and len(groups.members) == groups.size:
        raise _ask(table, f"read so, all {groups.size:,} {what} would have one member")
    return groups


def _check_not_memberships(table: Table, members: Column) -> None:
    """Distinct communities of the nodes 0 and 1 have at most four members in all."""
    is_wide = len(members) > max(len(table), 4)
    if is_wide and all(0 <= number_of(cell) <= 1 for cell in members.values):
        raise table.reading.error(
            "the cells lie between 0 and 1, so this seems to have a column for each community; "
            "write a node and its community in each row, or set layout='lines' (--layout) if the "
            "cells are nodes"
        )


def _pairs(table: Table) -> tuple[Column, Column] | None:
    """The two columns, if nearly all rows have just two cells."""
    columns = [table.columns[at] for at in table.body]
    full = len(columns) > 1 and len(columns[1]) - sum(map(len, columns[2:3]))
    return (columns[0], columns[1]) if full >= max(3, 0.9 * (len(table) - 1)) else None


def _has_columns(table: Table, roles: tuple[str, str]) -> bool:
    """Whether a header gives each column a meaning of its own."""
    names, body = table.names, table.body
    if numbered(names, body) and len(body) > 2:
        return False
    stated = [bool(named(names, range(len(names)), role)) for role in roles]
    whole = all(names[at] for at in body) and len(table.columns) > 1
    return (
        whole
        and (all(stated) or not numbered(names, body))
        and (any(stated) or not table.is_ragged)
    )


def communities_of(table: Table, layout: str, columns: Any) -> Groups:
    check_choice("layout", layout, LAYOUTS)
    stated, guessed = stated_columns(columns, _NODE_AND_GROUP), layout == "auto" and columns is None
    if table.line_of is None and len(table.columns) == 1 and table.columns[0].repeats:
        rows = np.arange(len(table), dtype=np.int32)  # the frame's own index holds the nodes
        return _by_key(table.columns[0], Column(rows, rows, rows), True)
    if guessed:
        layout = _layout_of_communities(table)
    if layout in ("lines", "keyed") and not stated:
        groups = _exploded(_by_row(table, layout == "keyed"))
        if guessed:
            _check_not_memberships(table, groups.members)
        return _checked(table, groups, guessed, "communities")
    if len(table.columns) == 1:  # a label for each node in turn
        return _label_in_turn(table)
    if not stated and not any(table.names) and len(table.body) > 2 and table.is_ragged:
        table.reading.facts.append("a node and its groups a row")
        table = table.complete(table.body[:1])
        keys = _stack_names(table, table.body[1:], "among the communities")
        return _by_key(keys, labels(table, table.body[0], "node"), True)
    found = assign(table, _NODE_AND_GROUP, stated)
    report(table, found, columns is None and table.line_of is not None)
    table = table.complete(found.values())
    nodes, keys = labels(table, found["node"], "node"), table.columns[found["group"]]
    if len(keys) < len(table):
        note = table.reading.facts.append if table.line_of is None else table.reading.warn
        note(f"left out {len(table) - len(keys):,} node(s) without a community")
        table.warn_of_gaps(keys, "among the communities")
    else:
        keys = labels(table, found["group"], "community")
    if not stated and len(table) > 2 and len(nodes.distinct) == 1:
        raise _ask(table, f"column {table.title(found['node'])} would be one node in every row")
    groups = _exploded(_by_key(keys, nodes, True), table.names[found["node"]].endswith("s"))
    return _checked(table, groups, not stated, "communities")


def _label_in_turn(table: Table) -> Groups:
    """A row with NA keeps its place, so that the later nodes keep their numbers."""
    table.reading.facts.append("a label for each node in turn")
    if table.line_of and table.line_of(len(table) - 1) - table.line_of(0) >= len(table):
        raise table.reading.error(
            "a line among the labels is empty or a comment, so the numbers of the later nodes are "
            "unclear; remove it, or write -1 there for a node without a community"
        )
    kept = table.drop_gaps(table.columns[0])
    if len(kept) < len(table):
        table.reading.warn(f"left out {len(table) - len(kept):,} node(s) without a community")
    table.warn_of_gaps(kept, "among the labels")
    given = dict(zip(kept.rows.tolist(), kept.tolist(), strict=True))
    cells = [given.get(row, -1) for row in range(len(table))]
    if table.header_is_open and isinstance(cells[0], str) and cells.count(cells[0]) == 1:
        table.reading.warn(f"{cells[0]!r} is read as a label", "header=True (--header) skips it")
    return from_labels(cells)


def _layout_of_communities(table: Table) -> str:
    first, *rest = (table.columns[at] for at in table.body)
    if _has_columns(table, _NODE_AND_GROUP) or (table.has_index and not rest and first.repeats):
        return "labels"
    if not rest and len(table.drop_gaps(first)) < len(first):
        raise _ask(table, "one column with gaps may hold a label for each node in turn")
    later = set().union(*(column.distinct for column in rest))
    if pairs := _pairs(table):
        if not first.repeats:
            return "labels" if pairs[1].repeats else "lines"
        if min(len(column.distinct) for column in pairs) <= len(table) / 2:
            raise _ask(table, "rows of two cells may be communities of two, or nodes and labels")
    elif _is_keyed(table):
        return "keyed"
    elif (
        first.counts_rows
        and len(first.distinct - {0}) > 1
        and first.distinct - {0} <= later
        and (len(later) == sum(map(len, rest)) or _repeats_in_its_row(first, rest))
    ):
        raise _ask(table, "the first cell of each row may be the community's number")
    elif len(table) > 3 and not first.repeats and rest and not numbered(table.names, table.body):
        few = len(later) <= len(table) / 2
        if few and table.is_ragged and len(rest[0]) == len(table):
            return "labels"
        mixed = {column.kind for column in rest} != {first.kind} and not table.is_ragged
        if few or mixed or first.tolist() in ([*range(len(table))], [*range(1, len(table) + 1)]):
            raise _ask(table, "the first cell of each row may be no member like the others")
    return "lines"


def _repeats_in_its_row(first: Column, rest: list[Column]) -> bool:
    """A member stands once in its community, so then the first cell is none."""
    firsts = set(zip(first.rows.tolist(), first.tolist(), strict=True))
    return any(not firsts.isdisjoint(zip(c.rows.tolist(), c.tolist(), strict=True)) for c in rest)


def baskets_of(table: Table, layout: str, columns: Any) -> Groups:
    check_choice("layout", layout, LAYOUTS)
    stated = stated_columns(columns, _ORDER_AND_ITEM, ["date"])
    guessed = layout == "auto" and columns is None
    if guessed and (groups := _one_hot(table)) is not None:
        return groups
    if guessed:
        layout = _layout_of_baskets(table)
    if layout in ("lines", "keyed") and not stated:
        return _checked(table, _exploded(_by_row(table, layout == "keyed")), guessed, "baskets")
    found = assign(table, _ORDER_AND_ITEM, stated)
    report(table, found, columns is None and table.line_of is not None)
    table = table.complete(found.values())
    orders, items = (labels(table, found[role], role) for role in _ORDER_AND_ITEM)
    if "date" in found:  # a basket is what one customer bought on one day
        days = table.filled(found["date"], "date").tolist()
        orders = Column.of(zip(orders.tolist(), days, strict=True), orders.rows)
    for at in named(table.names, table.body, "quantity")[:1]:
        amounts = table.columns[at]
        if len(
            returns := amounts.rows[
                np.array([*map(is_not_positive, amounts.values)], bool)[amounts.codes]
            ]
        ):
            table.reading.warn(
                f"left out {len(returns):,} row(s) whose {table.title(at)} is 0 or less"
            )
            orders, items = (column.drop_rows(returns) for column in (orders, items))
    groups = _exploded(_by_key(orders, items, False), table.names[found["item"]].endswith("s"))
    unnamed = not named(table.names, table.body, "item") and table.line_of is not None
    return _checked(table, groups, guessed and unnamed, "baskets")


def _one_hot(table: Table) -> Groups | None:
    """A column for each item, with flags or quantities; the first may name the basket."""
    body, names, first = table.body, table.names, table.columns[table.body[0]]
    if named(names, body[:1], "order") or names[body[0]].lower() == "id" or not first.is_numeric:
        body = body[1:] if any(names) and not first.repeats else []
    if len(body) < 2 + (table.header is None) or not all(
        table.columns[at].is_numeric for at in body
    ):
        return None
    if table.header is None and (table.is_ragged or not first.distinct <= {0, 1}):
        return None
    entries = entries_of(table, body).maximum(0)  # a return is no purchase
    counts = has_gaps(entries) and len(body) > 2 and not named(names, body, "item")
    if not any(names):  # unnamed columns with empty cells list the items by number
        counts = (
            counts
            and table.header is not None
            and not table.is_ragged
            and 2 * entries.nnz < len(table) * len(body)
        )
    if not (counts or (entries.data == 1).all()):
        return None
    table.reading.facts.append("a column for each item")
    items = [table.header[at] if table.header else at for at in body]
    members = Column(items, as_ids(entries.indices), owners_of(entries.indptr))
    return Groups(members, len(table), catalogue=True)


def _layout_of_baskets(table: Table) -> str:
    first, *rest = (table.columns[at] for at in table.body)
    names, body = table.names, table.body
    if _has_columns(table, _ORDER_AND_ITEM):
        items = named(names, body, "item")
        return "lines" if len(items) == len(body) and not table.has_index else "labels"
    if numbered(names, body):
        return "lines"
    if named(names, body[:1], "order") and rest:
        return "keyed"
    if pairs := _pairs(table):
        if not first.repeats:
            return "lines"
        if table.line_of is None or (first.kind, pairs[1].kind) == ("integer", "text"):
            return "labels"
        raise _ask(table, "rows of two cells may be baskets of two, or each an order and an item")
    if len(rest) > 1 and len(table) > 2 and not table.is_ragged:
        apart = first.repeats and all(first.distinct.isdisjoint(column.distinct) for column in rest)
        if {column.kind for column in rest} != {first.kind} or (apart and len(table) > 3):
            raise _ask(table, "the columns do not all look like items")
    return "keyed" if _is_keyed(table) else "lines"
