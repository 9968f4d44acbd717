"""Read shopping baskets."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

from nx_hypercom.io.groups import LAYOUTS, as_lines, by_key, named_row, ragged_rows, two_column_rows
from nx_hypercom.io.rows import split_rows
from nx_hypercom.io.table import plain_name, read_table
from nx_hypercom.io.text import Source, Text, read_text
from nx_hypercom.io.values import label_of
from nx_hypercom.runtime.errors import check_choice, check_columns

_ORDER_NAMES = {"order", "transaction", "basket", "invoice", "receipt", "cart", "tid", "bill"}
_ITEM_NAMES = {"item", "items", "product", "article", "sku", "stockcode", "itemdescription"}
_YES = {"1", "1.0", "true"}
_FLAGS = _YES | {"0", "0.0", "false", ""}


def read_baskets(
    path: Source,
    *,
    layout: str = "auto",
    columns: Sequence[int | str] | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> list[list[Hashable]]:
    """Read a file of baskets, compressed or not.

    Parameters
    ----------
    path : path, open file, or "-" for standard input
    layout : {"auto", "lines", "labels"}
        "lines": each line lists one basket's items. "labels": each row holds an order and
        one item. "auto" goes by the header or by the rows' shape, and also knows a table
        with a 0/1 column for each item.
    columns : two names, or numbers from 1, optional
        Where the order and the item stand; this implies "labels".
    delimiter, header, encoding : optional
        As in `read_graph`.

    Returns
    -------
    list of lists of items
        Repeated items are kept; empty lines are no baskets.

    Raises
    ------
    ValueError
        If the file is empty, ambiguous or has a broken row, whose line is named.

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> hc.read_baskets(io.StringIO("Order,Item\\n1,tea\\n2,jam\\n1,whole milk"))
    [['tea', 'whole milk'], ['jam']]
    """
    check_choice("layout", layout, LAYOUTS)
    check_columns(columns, 2, "name the order and the item")
    text = read_text(path, encoding)
    delimiter, rows = ragged_rows(text, delimiter, "baskets")
    if columns or layout == "labels":
        return _by_order(text, delimiter, header, columns)
    if header is not False and set(map(plain_name, rows[0])) <= _ITEM_NAMES:
        return as_lines(text, rows, header=True)
    if layout == "auto" and _is_long(text, rows):
        return _by_order(text, delimiter, header, columns)
    if layout == "auto" and header is not False and _is_one_hot(rows):
        return _from_one_hot(text, delimiter, rows)
    return as_lines(text, rows, header)


def _is_long(text: Text, rows: list[list[str]]) -> bool:
    if named_row(rows, _ORDER_NAMES, _ITEM_NAMES):
        return True
    sample = rows[:1000]
    if len(sample) >= 10 and len(set(map(len, sample))) == 1 and len(sample[0]) > 2:
        runs = sum(a[0] == b[0] for a, b in pairwise(sample))
        later = {cell for cells in sample for cell in cells[1:]}
        if (
            runs > len(sample) / 4
            and not later & {cells[0] for cells in sample}
            and not _is_one_hot(rows)
        ):
            raise text.error(
                "the first column looks like order numbers; name the order's and the item's with "
                "columns= (--columns 1,2), or set layout='lines' (--layout)"
            )
    pairs = two_column_rows(rows)
    orders, items = ({cells[side] for cells in pairs} for side in (0, 1))
    if len(orders) == len(pairs) or _is_one_hot(rows):
        return False
    if sum(map(str.isdecimal, orders)) >= len(orders) - 1 > 0 and not any(
        map(str.isdecimal, items)
    ):
        return True
    raise text.error(
        "rows of two cells may be baskets of two, or each an order and an item; "
        "say which with layout='lines' or layout='labels' (--layout)"
    )


def _by_order(
    text: Text, delimiter: str, header: bool | None, columns: Sequence[int | str] | None
) -> list[list[Hashable]]:
    table = read_table(text, _ORDER_NAMES | _ITEM_NAMES, delimiter, header)
    if columns:
        order, item = (table.choose("columns", column) for column in columns)
    else:
        order, item = table.pair(_ORDER_NAMES, _ITEM_NAMES)
        table.note_unused([order, item], "columns= (--columns) picks others")
    return list(by_key(table, (order, "order"), (item, "item"), "baskets").values())


def _is_one_hot(rows: list[list[str]]) -> bool:
    body = {cell.lower() for cells in rows[1:200] for cell in cells[1:]}
    return len(rows) > 2 and len(body) > 1 and body <= _FLAGS and not _FLAGS & set(rows[0][1:])


def _from_one_hot(text: Text, delimiter: str, rows: list[list[str]]) -> list[list[Hashable]]:
    skipped = int(not rows[0][0] or plain_name(rows[0][0]) in _ORDER_NAMES | {"id"})
    items, body = list(map(label_of, rows[0][skipped:])), list(split_rows(text, delimiter))[1:]
    for line, cells in body:
        if len(cells) > len(rows[0]) or not _FLAGS.issuperset(map(str.lower, cells[skipped:])):
            raise text.error(f"expected a 0 or a 1 for each of the {len(items)} items", line)
    return [
        [item for item, cell in zip(items, cells[skipped:], strict=False) if cell.lower() in _YES]
        for _, cells in body
    ]
