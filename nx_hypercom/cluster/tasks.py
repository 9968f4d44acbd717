"""What one task does: fit the communities whose members and internal edges it has been sent."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import as_ids, offsets_of
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.tables import OF_NO_MEMBER, list_community_columns
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.networks import build_network

_TYPES = {int: "int64", float: "float64", bool: "bool", str: "string[pyarrow]"}
# A task sees only the edges inside its communities, so these come from all edges instead.
_OF_ALL_EDGES = "degree", "strength", "participation"


def fit_part(rows: Any, median: float | None, method: Method) -> tuple[Any, Any]:
    """The rows of the table of communities, and of that of nodes.

    A member is a row with u = v. Each community gets its own copy of its nodes, in sorted order.
    """
    import pandas as pd
    import pyarrow as pa

    is_member = (rows.u == rows.v).to_numpy(bool)
    members = (
        rows.loc[is_member, ["community", "u"]].drop_duplicates().sort_values(["community", "u"])
    )
    (owners, labels), (places, nodes) = (
        members.community.factorize(),
        members.u.factorize(sort=True),
    )
    slots, edges = pd.Index(owners * len(nodes) + places), rows[~is_member]
    first = labels.get_indexer(edges.community) * len(nodes)
    ends = (slots.get_indexer(first + nodes.get_indexer(edges[end])) for end in "uv")
    weights: Any = {"w": edges.w.to_numpy(float)} if median else {}
    graph = CSRGraph.from_edges(NodeTable(range(len(slots))), *ends, edge_attrs=weights)
    values: Any = graph.edge_attrs.get("w")
    cover = Cover(offsets_of(np.bincount(owners)), as_ids(np.arange(len(slots))))
    network = build_network(graph, values, False, None, median)
    model = fit_cover(network, cover, method, n_jobs=1)

    names, communities = pa.array(members.u), model.to_frame()
    names = names.combine_chunks() if isinstance(names, pa.ChunkedArray) else names
    for column, kind in list_community_columns(network.outline.kind).items():
        if kind is not tuple:
            communities[column] = communities[column].astype(_TYPES[kind])
            continue
        lists = pa.array(communities[column].tolist(), pa.large_list(pa.int64()))
        named = pa.LargeListArray.from_arrays(lists.offsets, names.take(lists.values))
        communities[column] = pd.arrays.ArrowExtensionArray(named)
    communities["label"], communities.index = labels.array, labels.rename("community")
    found = model.to_node_frame()
    own = members.iloc[found.node.to_numpy(np.int64)].reset_index(drop=True)
    # Where communities overlap, the densest takes precedence.
    densities = np.array([community.mean_weight for community in model])[
        found.community.to_numpy(np.int64)
    ]
    found = found.drop(columns=list(_OF_ALL_EDGES), errors="ignore")
    types = {name: _TYPES[type(fill)] for name, fill in OF_NO_MEMBER.items() if name in found}
    return communities, found.astype(types).assign(
        node=own.u, community=own.community, density=densities
    )


def choose_homes(members: Any) -> Any:
    """The community that takes precedence for each node, all of whose rows are in `members`."""
    ordered = members.sort_values(["density", "community"], ascending=[False, True])
    return ordered.drop_duplicates("node")[["node", "community"]]


def complete_nodes(rows: Any, columns: list[str]) -> Any:
    """Fill in the nodes that are in no community, and the members that have no edges."""
    fills = OF_NO_MEMBER | {"degree": 0, "strength": 0.0, "participation": 0.0}
    filled = {
        name: rows[name].where(rows[name].notna(), fill).astype(type(fill))
        for name, fill in fills.items()
        if name in rows.columns
    }
    return rows.assign(**filled)[columns]


def unpack_lists(communities: Any) -> Any:
    """Tasks give Arrow's lists, since Dask would turn Python's into text."""
    import pandas as pd

    index = communities.index
    lists = {
        name: pd.Series(communities[name].tolist(), index, object) for name in ("core", "tail")
    }
    return communities.assign(**lists)
