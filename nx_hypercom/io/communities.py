"""Read communities from a file."""

from collections.abc import Hashable
from itertools import islice

from nx_hypercom.io.edge_list import NODE_NAMES
from nx_hypercom.io.rows import SAMPLE, find_delimiter, is_number, split_rows
from nx_hypercom.io.table import Table, plain_name, read_table
from nx_hypercom.io.text import Source, Text, read_text
from nx_hypercom.io.values import labels_of
from nx_hypercom.runtime.errors import brief, check_choice

LAYOUTS = ("auto", "lines", "labels")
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
    delimiter = delimiter or find_delimiter(text, ragged=True)
    rows = [cells for _, cells in split_rows(text, delimiter)]
    if not rows:
        raise text.error("found no communities")
    if layout == "labels" or (layout == "auto" and _holds_labels(text, rows)):
        return _by_label(read_table(text, _NAMES, delimiter, header))
    if header or (header is None and _has_title(rows)):
        title = rows.pop(0)
        if not header:
            text.warn(f"skipped the title {brief(' '.join(title))}")
    return dict(enumerate(labels_of([cell for cell in cells if cell]) for cells in rows))


def _has_title(rows: list[list[str]]) -> bool:
    body = [cell for cells in islice(rows, 1, SAMPLE) for cell in cells if cell]
    return len(rows) > 2 and not is_number(rows[0][0]) and all(map(is_number, body))


def _holds_labels(text: Text, rows: list[list[str]]) -> bool:
    for cells in rows[:10]:
        names = set(map(plain_name, cells))
        if names & _MEMBER_NAMES and names & (_GROUP_NAMES | {"label"}):
            return True
    pairs = [cells for cells in rows if len(cells) == 2]
    if len(pairs) < max(3, 0.9 * (len(rows) - 1)):
        return False
    nodes, labels = {cells[0] for cells in pairs}, {cells[1] for cells in pairs}
    if len(nodes) == len(pairs):
        return len(labels) < len(pairs)
    if len(labels) <= len(pairs) / 2 or len(nodes) <= len(pairs) / 2:
        raise text.error(
            "rows of two cells may be communities of two, or each a node and its label; "
            "say which with layout='lines' or layout='labels' (--layout)"
        )
    return False


def _by_label(table: Table) -> dict[Hashable, list[Hashable]]:
    if not len(table):
        raise table.text.error("found no communities")
    group, member = table.named(_GROUP_NAMES), table.named(_MEMBER_NAMES)
    if group is None:
        group = table.named({"label"})
    if member is None:
        member = int(group == 0)
    if group is None:
        group = int(member == 0)
    nodes, labels = table.filled(member, "node"), table.filled(group, "community")
    groups: dict = {}
    for node, label in zip(labels_of(nodes), labels_of(labels), strict=True):
        groups.setdefault(label, []).append(node)
    if all(isinstance(label, int) for label in groups):
        return dict(sorted(groups.items()))
    return groups
