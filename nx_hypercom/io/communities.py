"""Read communities from a file."""

from collections.abc import Hashable
from typing import Any

from nx_hypercom.io.edge_list import NODE_NAMES
from nx_hypercom.io.groups import LAYOUTS, as_lines, by_key, named_row, ragged_rows, two_column_rows
from nx_hypercom.io.table import Table, read_table
from nx_hypercom.io.text import Source, Text, read_text
from nx_hypercom.runtime.errors import check_choice

_GROUP_NAMES = {"community", "cluster", "group", "class", "department", "module", "partition"}
_GROUP_NAMES |= {"membership", "club", "modularityclass", "category", "block", "team"}
_MEMBER_NAMES = NODE_NAMES | {"member"}
_NAMES = _GROUP_NAMES | _MEMBER_NAMES | {"label"}


def read_communities(
    path: Source,
    *,
    layout: str = "auto",
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> list[list[Hashable]]:
    """Read a file of communities, compressed or not.

    Parameters
    ----------
    path : path, open file, or "-" for standard input
    layout : {"auto", "lines", "labels"}
        "lines": each line lists one community's nodes. "labels": each row holds a node and
        its community. "auto" takes a file for labels if its header says so, or if all rows
        have two cells, no node repeats and some label does.
    delimiter, header, encoding : optional
        As in `read_graph`; found from the file unless given.

    Returns
    -------
    list of lists of nodes
        In the file's order; by label if the labels are integers.

    Raises
    ------
    ValueError
        If the file is empty, ambiguous or has a broken row, whose line is named.

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> hc.read_communities(io.StringIO("node,club\\nann,red\\nbo,blue\\ncy,red"))
    [['ann', 'cy'], ['bo']]
    """
    check_choice("layout", layout, LAYOUTS)
    return list(named_communities(read_text(path, encoding), layout, delimiter, header).values())


def named_communities(
    text: Text, layout: str, delimiter: str | None, header: bool | None
) -> dict[Hashable, list[Hashable]]:
    """The communities by their labels, or by their positions if they have none."""
    delimiter, rows = ragged_rows(text, delimiter, "communities")
    if layout == "labels" or (layout == "auto" and _holds_labels(text, rows)):
        return _by_label(read_table(text, _NAMES, delimiter, header))
    return dict(enumerate(as_lines(text, rows, header)))


def _holds_labels(text: Text, rows: list[list[str]]) -> bool:
    if named_row(rows, _GROUP_NAMES | {"label"}, _MEMBER_NAMES):
        return True
    pairs = two_column_rows(rows)
    nodes, labels = ({cells[side] for cells in pairs} for side in (0, 1))
    if len(nodes) == len(pairs):
        return len(labels) < len(pairs)
    if min(len(labels), len(nodes)) <= len(pairs) / 2:
        raise text.error(
            "rows of two cells may be communities of two, or each a node and its label; "
            "say which with layout='lines' or layout='labels' (--layout)"
        )
    return False


def _by_label(table: Table) -> dict[Hashable, list[Hashable]]:
    # Gephi's tables have a "Label" too, which is the node's name.
    names = _GROUP_NAMES if table.named(_GROUP_NAMES) is not None else {"label"}
    member, group = table.pair(_MEMBER_NAMES, names)
    table.note_unused([member, group], "they are neither nodes nor communities")
    groups: dict[Any, Any] = by_key(table, (group, "community"), (member, "node"), "communities")
    return (
        dict(sorted(groups.items())) if all(isinstance(label, int) for label in groups) else groups
    )
