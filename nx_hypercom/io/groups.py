"""Read communities and shopping baskets."""

from collections.abc import Hashable
from itertools import compress
from typing import Any

from nx_hypercom.inputs.forms import HoldsCommunities, StatedCommunities, from_table_groups
from nx_hypercom.io.formats import pajek
from nx_hypercom.io.formats.listings import (
    find_infomap_columns,
    read_infomap_tree,
    read_listing,
    read_titled_lines,
)
from nx_hypercom.io.sources import as_table, finish, opened, reading_of
from nx_hypercom.tables.groups import (
    LAYOUTS,
    Groups,
    baskets_of,
    communities_of,
    from_lists,
    names_community,
)
from nx_hypercom.tables.table import Table
from nx_hypercom.tables.text import Source, Text
from nx_hypercom.utils.display import counted
from nx_hypercom.utils.errors import check_choice


class ByVertexNumber(list[list[Hashable]], HoldsCommunities):
    """Communities of the numbers from 1 that count a graph's nodes, whatever those are called."""

    def __init__(self, lists: Any = (), n_nodes: int = 0) -> None:
        super().__init__(lists)
        self.n_nodes = n_nodes

    def state_communities(self) -> StatedCommunities:
        return from_table_groups(from_lists(self)._replace(n_in_turn=self.n_nodes))


def read_communities(
    path: Source,
    *,
    layout: str = "auto",
    columns: Any = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    verbose: bool = False,
    missing: str = "error",
) -> list[list[Hashable]]:
    """Read communities from a table, JSON, a Pajek partition, or Infomap's .clu or .tree.

    Parameters
    ----------
    path : path, open file, "-" for standard input, or data frame
        The file to read, which may be compressed; or a data frame with the same content.
    layout : {"auto", "lines", "keyed", "labels"}
        "lines": each row lists one community's nodes. "keyed": the same after its name.
        "labels": each row holds a node and its communities, or just the label of each node
        in turn.
    columns : two names or numbers, optional
        Where the node and its community stand; this implies "labels".
    delimiter, header, encoding, verbose, missing : optional
        As in `read_graph`.

    Returns
    -------
    list of lists of nodes
        In the file's order; by label if the labels are integers, -1 being no community. A file
        with a label for each node in turn, such as Pajek's, gives the numbers from 1, in a list
        that this package's functions match with the graph's nodes by position.

    Raises
    ------
    ValueError
        If the file is empty, ambiguous or has a broken row, whose line is named.

    See Also
    --------
    read_graph, fit_hyperbolic_communities

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> hc.read_communities(io.StringIO("node,club\\nann,red\\nbo,blue\\ncy,red"))
    [['ann', 'cy'], ['bo']]
    """
    reading_of(source := opened(path, encoding)).set_options(missing)
    groups = community_groups(source, layout, columns, delimiter, header, verbose)
    return ByVertexNumber(groups.lists(), groups.n_in_turn) if groups.n_in_turn else groups.lists()


def community_groups(
    source: Text | Table,
    layout: str,
    columns: Any,
    delimiter: str | None,
    header: bool | None,
    verbose: bool = False,
) -> Groups:
    check_choice("layout", layout, LAYOUTS)
    groups = None
    if isinstance(source, Text) and columns is None:
        if pajek.SIGN.search(source.content[:10_000]):
            source.facts.append("Pajek partition")
            groups = pajek.read_partition(source)
        groups = groups or read_infomap_tree(source) or read_listing(source, "communities")
        groups = groups or read_titled_lines(source)
        if groups is None and source.suffix == ".clu" and layout == "auto":
            table = _filled(source, delimiter, header, "communities")
            groups = communities_of(table, layout, find_infomap_columns(source))
            # With layers, a node has a row for each.
            groups = from_lists([list(dict.fromkeys(own)) for own in groups.lists()], groups.keys)
    if groups is None:
        groups = communities_of(
            _filled(source, delimiter, header, "communities", columns), layout, columns
        )
    if groups.keys and not all(kept := list(map(names_community, groups.keys))):
        lists, keys = list(compress(groups.lists(), kept)), list(compress(groups.keys, kept))
        groups = from_lists(lists, keys)._replace(n_in_turn=groups.n_in_turn)
    counts = f"{counted(groups.size, 'community', 'communities')} of {_members(groups, 'node')}"
    finish(reading_of(source), counts, verbose)
    return groups


def read_baskets(
    path: Source,
    *,
    layout: str = "auto",
    columns: Any = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    verbose: bool = False,
    missing: str = "error",
) -> list[list[Hashable]]:
    """Read a file of baskets.

    Parameters
    ----------
    path : path, open file, "-" for standard input, or data frame
        The file to read, which may be compressed; or a data frame with the same content.
    layout : {"auto", "lines", "keyed", "labels"}
        "lines": each row lists one basket's items. "keyed": the same after its name or
        number. "labels": each row holds an order and one item. "auto" also knows a table
        with a column for each item.
    columns : two or three names or numbers, optional
        Where the order and the item stand; this implies "labels". With a third, the date, a
        basket is what one customer bought on one day.
    delimiter, header, encoding, verbose, missing : optional
        As in `read_graph`.

    Returns
    -------
    list of lists of items
        Repeated items are kept; empty lines are no baskets.

    Raises
    ------
    ValueError
        If the file is empty, ambiguous or has a broken row, whose line is named.

    See Also
    --------
    association_rules, product_groups

    Examples
    --------
    >>> import io, nx_hypercom as hc
    >>> hc.read_baskets(io.StringIO("Order,Item\\n1,tea\\n2,jam\\n1,whole milk"))
    [['tea', 'whole milk'], ['jam']]
    """
    check_choice("layout", layout, LAYOUTS)
    reading_of(source := opened(path, encoding)).set_options(missing)
    groups = read_listing(source, "baskets") if isinstance(source, Text) and not columns else None
    groups = groups or baskets_of(
        _filled(source, delimiter, header, "baskets", columns), layout, columns
    )
    counts = f"{counted(groups.size, 'basket')} of {_members(groups, 'item')}"
    finish(reading_of(source), counts, verbose)
    return groups.lists()


def _filled(
    source: Text | Table, delimiter: str | None, header: bool | None, what: str, columns: Any = None
) -> Table:
    table = as_table(source, delimiter, header, ragged=True, columns=columns)
    if not (len(table) and table.body):
        raise table.reading.error(f"found no {what}")
    return table


def _members(groups: Groups, what: str) -> str:
    return counted(len(groups.members.distinct), what)
