"""What one task does: fit the communities whose members and internal edges it has been sent."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.cluster.blocks import Block
from nx_hypercom.cluster.members import InternalEdges, Members, measure_block_participation
from nx_hypercom.containers.arrays import Array, Ids, Ints, as_ids, offsets_of
from nx_hypercom.containers.pairs import pair_keys
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.tables import OF_NO_MEMBER, list_community_columns, order_node_columns
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph, group_by
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.networks import build_network

_TEXT = "string[pyarrow]"
_TYPES = {int: "int64", float: "float64", bool: "bool", str: _TEXT}
# A task sees only the edges inside its communities, so these come from all edges instead.
_OF_ALL_EDGES = "degree", "strength", "participation"


class Share(NamedTuple):
    """What one block sends to one task."""

    edges: InternalEdges
    nodes: Ids  # of the members
    communities: Ids
    ids: Any


class FitSettings(NamedTuple):
    method: Method
    directed: bool
    median: float | None


def as_pandas_ids(ids: Any, may_be_missing: bool = False) -> Any:
    """From an Arrow array. Integers must not turn into floats beside a gap."""
    import pandas as pd
    import pyarrow as pa

    if not pa.types.is_integer(ids.type):
        return pd.arrays.ArrowStringArray(ids)
    return pd.array(np.array(ids)) if may_be_missing else np.array(ids)


def _group(numbers: Ids, bounds: Ints) -> list[Array]:
    """The positions of the numbers that lie in each range."""
    offsets, order = group_by(as_ids(np.searchsorted(bounds[1:], numbers, "right")), len(bounds))
    return [order[start:end] for start, end in pairwise(offsets[:-1])]


def share_out(edges: InternalEdges, members: Members | None, ids: Any, bounds: Ints) -> list[Share]:
    """For the tasks, each of which has a range of communities."""
    members = members or Members(0, np.zeros(1, np.int64), np.zeros(0, np.int32))
    nodes, shares = members.list_nodes(), []
    groups = _group(edges.communities, bounds), _group(members.communities, bounds)
    for rows, slots in zip(*groups, strict=True):
        columns: Any = [column[rows] if len(column) else column for column in edges]
        names = ids.take(nodes[slots] - members.first)
        shares.append(
            Share(InternalEdges(*columns), nodes[slots], members.communities[slots], names)
        )
    return shares


def fit_part(
    shares: list[Share], first: int, labels: Any, settings: FitSettings, bounds: Ints
) -> tuple[Any, list[Any]]:
    """The table of the communities from `first` on, and their members' rows for each block.

    Each community gets its own copy of its nodes, in sorted order.
    """
    import pandas as pd
    import pyarrow as pa

    nodes = np.concatenate([share.nodes for share in shares])
    owners = np.concatenate([share.communities for share in shares])
    order = np.argsort(keys := pair_keys(owners, nodes))
    slots, nodes, owners = pd.Index(keys[order]), nodes[order], owners[order]
    ids = pa.concat_arrays([share.ids for share in shares]).take(order)

    edges = InternalEdges(*map(np.concatenate, zip(*(s.edges for s in shares), strict=True)))
    ends = (as_ids(slots.get_indexer(pair_keys(edges.communities, end))) for end in edges[1:3])
    weights: Any = {"weight": edges.weights} if settings.median else {}
    graph = CSRGraph.from_edges(
        NodeTable(range(len(slots))), *ends, directed=settings.directed, edge_attrs=weights
    )
    values: Any = graph.edge_attrs.get("weight")
    network = build_network(graph, values, settings.directed, None, settings.median)
    del edges, graph, values
    cover = Cover(offsets_of(np.bincount(owners - first)), as_ids(np.arange(len(slots))))
    model = fit_cover(network, cover, settings.method, n_jobs=1)

    rows = model.to_node_frame().drop(columns=list(_OF_ALL_EDGES), errors="ignore")
    places, homes = rows.node.to_numpy(np.int64), rows.community.to_numpy(np.int64)
    rows = rows.astype({"role": _TEXT} if settings.directed else {}).assign(
        node=nodes[places],
        community=as_pandas_ids(labels, may_be_missing=True).take(homes),
        number=owners[places],
        density=np.array([community.mean_weight for community in model], float)[homes],
    )
    table = _tabulate_communities(model.to_frame(), network.outline.kind, ids, labels)
    return table, [rows.take(own) for own in _group(nodes[places], bounds)]


def _tabulate_communities(table: Any, kind: Any, ids: Any, labels: Any) -> Any:
    """Members stay in Arrow's lists, which take a fifth of the memory of Python's."""
    import pandas as pd
    import pyarrow as pa

    for column, holds in list_community_columns(kind).items():
        if holds is not tuple:
            table[column] = table[column].astype(_TYPES[holds])
            continue
        lists = pa.array(table[column].tolist(), pa.large_list(pa.int64()))
        named = pa.LargeListArray.from_arrays(lists.offsets, ids.take(lists.values))
        table[column] = pd.arrays.ArrowExtensionArray(named)
    table.index = pd.Index(as_pandas_ids(labels), name="community")
    return table.assign(label=table.index)


def join_rows(received: list[Any]) -> Any:
    import pandas as pd

    return pd.concat(received, ignore_index=True)


def choose_homes(rows: Any, first: int, end: int) -> Members:
    """Each node's densest community, which takes precedence; or -1."""
    order = np.lexsort([rows.number, -rows.density])
    nodes, firsts = np.unique(rows.node.to_numpy()[order], return_index=True)
    homes = np.full(end - first, -1, np.int32)
    homes[nodes - first] = rows.number.to_numpy()[order[firsts]]
    return Members(first, np.arange(len(homes) + 1), homes)


def complete_nodes(rows: Any, block: Block, ids: Any, neighbours_homes: Ids) -> Any:
    """Add what all edges say about the block's nodes, and rows for those in no community."""
    import pandas as pd

    places = rows.node.to_numpy() - block.first
    others = np.flatnonzero(np.bincount(places, minlength=block.size) == 0)
    order = np.lexsort([np.r_[rows.number, others], places := np.r_[places, others]])
    places, order = places[order], np.where(order < len(rows), order, -1)
    columns = {
        name: pd.api.extensions.take(
            column.values, order, allow_fill=True, fill_value=OF_NO_MEMBER.get(name)
        )
        for name, column in rows.drop(columns=["node", "number", "density"]).items()
    }
    columns["node"] = as_pandas_ids(ids.take(places))
    columns["degree"] = np.diff(block.indptr)[places]
    if block.weights is not None:
        columns["strength"] = block.sum_rows(block.weights)[places]
    columns["participation"] = measure_block_participation(block, neighbours_homes)[places]
    return pd.DataFrame({name: columns[name] for name in order_node_columns(columns)})
