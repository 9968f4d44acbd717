"""The public function, and its result."""

import contextlib
import os
from dataclasses import dataclass
from operator import getitem
from typing import Any

from nx_hypercom.cluster.edges import (
    add_weights,
    count_degrees,
    find_median,
    keep_edges,
    make_edges,
    measure_participation,
)
from nx_hypercom.cluster.tasks import choose_homes, complete_nodes, fit_part, unpack_lists
from nx_hypercom.fit.method import read_method
from nx_hypercom.fit.tables import order_node_columns
from nx_hypercom.runtime.memory import TooLargeError, memory_limit
from nx_hypercom.utils.errors import import_extra, warn
from nx_hypercom.utils.seeds import Seed

_ROWS_IN_A_TASK = 1_500_000
_BYTES_FOR_AN_EDGE, _BYTES_FOR_A_MEMBER = 150, 600  # at the peak of a task


@dataclass(frozen=True, eq=False)
class DistributedFit:
    """Two Dask frames, which are held on the workers.

    Attributes
    ----------
    communities : Dask DataFrame
        The columns of `HyperbolicModel.to_frame`. Its index and its `label` are your community ids.
    nodes : Dask DataFrame
        The columns of `HyperbolicModel.to_node_frame`, with your ids in `community`.
    """

    communities: Any
    nodes: Any

    def to_parquet(self, folder: str | os.PathLike[str]) -> None:
        """Write both tables, each as a folder of Parquet files.

        Parameters
        ----------
        folder : str or path
            It gets the folders "communities" and "nodes". All workers must be able to write there.
        """
        import pyarrow as pa

        lists = pa.list_(pa.int64() if self.nodes.node.dtype.kind == "i" else pa.string())
        table = self.communities.reset_index()
        plain = pa.Schema.from_pandas(table._meta, preserve_index=False)
        schema = pa.schema(f.with_type(lists) if f.name in ("core", "tail") else f for f in plain)
        table.to_parquet(f"{folder}/communities", write_index=False, schema=schema)
        self.nodes.to_parquet(f"{folder}/nodes", write_index=False)

    def __repr__(self) -> str:
        return "<DistributedFit: the Dask frames .communities and .nodes>"


def fit_distributed(
    edges: Any,
    membership: Any,
    *,
    source: str = "source",
    target: str = "target",
    weight: str | None = None,
    shape: str = "auto",
    ranking: str = "degree",
    seed: Seed = None,
) -> DistributedFit:
    """Fit a core and a tail to each community of an undirected graph that is held in Dask frames.

    Each community's internal edges go to one task, so the graph need not fit on one machine. The
    cores are those of `fit_hyperbolic_communities` for the graph with its nodes in sorted order.

    Parameters
    ----------
    edges : Dask DataFrame
        A row for each edge. Loops are ignored, and an edge that is listed again counts once.
        Weights of repeated rows add up, unless the rows just list edges from both ends alike.
    membership : Dask DataFrame
        The columns "node" and "community". A node may have several rows. A missing community, or
        -1, means none. Nodes and communities are integers or strings.
    source, target : str
        The columns of `edges` that hold the two ends.
    weight : str, optional
        The column of `edges` that holds the weights; by default none are used.
    shape, ranking, seed : optional
        As in `fit_hyperbolic_communities`.

    Returns
    -------
    DistributedFit
        Two Dask frames: one of communities, and one of nodes.

    Raises
    ------
    ValueError
        If a column is missing, a weight is negative or NaN, or a community is too large for a
        worker's memory.

    See Also
    --------
    fit_hyperbolic_communities : The fit on one machine, also for directed and bipartite graphs.

    Examples
    --------
    >>> import dask.dataframe as dd, pandas as pd, nx_hypercom as hc
    >>> edges = dd.from_pandas(pd.DataFrame({"source": [0, 0, 0, 0], "target": [1, 2, 3, 4]}))
    >>> groups = dd.from_pandas(pd.DataFrame({"node": range(5), "community": 7}))
    >>> hc.fit_distributed(edges, groups).communities.compute().loc[7, "core"]
    [0]
    """
    dask, dd = import_extra("dask", "dask"), import_extra("dask.dataframe", "dask")
    method = read_method(shape, ranking, seed)
    rows = _take_columns(
        dd, "edges", edges, {"u": source, "v": target} | ({} if weight is None else {"w": weight})
    )
    listed = _take_columns(dd, "membership", membership, {"node": "node", "community": "community"})
    if len({str(rows.u.dtype), str(rows.v.dtype), str(listed.node.dtype)}) > 1:
        raise TypeError("the nodes of edges and membership must be all integers or all strings")
    whole = listed.community.dtype.kind == "i"
    placed = listed[listed.community != -1] if whole else listed
    members = placed.dropna(subset=["community"]).astype({"community": "int64"} if whole else {})
    members = members.drop_duplicates().persist()

    links, median = make_edges(rows, weight is not None), None
    if weight is not None:
        median = find_median(links := add_weights(links.persist()))
    else:
        links = links.persist()
    degrees = count_degrees(links)
    internal = keep_edges(links).merge(members.rename(columns={"node": "u"}), on="u")
    internal = internal.merge(members.rename(columns={"node": "v"}), on=["v", "community"])
    alone = members.assign(v=members.node, **{"w": 0.0} if weight is not None else {})
    rows = dd.concat(
        [internal, alone.rename(columns={"node": "u"})[list(internal.columns)]]
    ).persist()
    parts = rows.shuffle(
        "community", npartitions=_count_tasks(rows), ignore_index=True
    ).to_delayed()
    fits = dask.persist(*(dask.delayed(fit_part)(part, median, method) for part in parts))
    communities, nodes = (
        dd.from_delayed([dask.delayed(getitem)(fit, at) for fit in fits], meta)
        for at, meta in enumerate(fit_part(rows._meta, median, method))
    )
    nodes = nodes.astype({"community": "Int64"} if whole else {})
    unplaced = listed[["node"]].assign(**dict.fromkeys(degrees.columns[1:], 0))
    degrees = (
        dd.concat([degrees, unplaced])
        .groupby("node")
        .sum(split_out=degrees.npartitions)
        .reset_index()
    )
    homes = nodes[["node", "community", "density"]].shuffle("node", ignore_index=True)
    homes = homes.map_partitions(choose_homes, meta=choose_homes(homes._meta))
    scores = degrees.merge(measure_participation(links, homes), on="node", how="left")
    nodes = scores.merge(nodes.drop(columns="density"), on="node", how="left")
    columns = order_node_columns(nodes.columns)
    nodes = nodes.map_partitions(complete_nodes, columns, meta=complete_nodes(nodes._meta, columns))
    communities = communities.map_partitions(unpack_lists, meta=unpack_lists(communities._meta))
    fit = DistributedFit(communities.persist(), nodes.persist())
    _warn_of_unmatched_nodes(dask, fit.nodes)
    return fit


def _warn_of_unmatched_nodes(dask: Any, nodes: Any) -> None:
    """Either kind alone is normal. Together they suggest ids that start at 0 and at 1."""
    placed, linked = nodes.community.notnull(), nodes.degree > 0
    counts = dask.compute(
        (placed & ~linked).sum(), (~placed & linked).sum(), nodes.inside_degree.sum()
    )
    if all(counts):  # without any internal edge, there was a warning already
        warn(
            f"{counts[0]:,} member(s) are in no edge, and {counts[1]:,} node(s) with edges are "
            "in no community; do edges and membership name the nodes alike?"
        )


def _take_columns(dd: Any, argument: str, frame: Any, columns: dict[str, str]) -> Any:
    """Under our own names, and with one type for all integers and one for all strings."""
    if not isinstance(frame, dd.DataFrame):
        raise TypeError(
            f"{argument} must be a Dask DataFrame, not {type(frame).__name__}; "
            "dask.dataframe.from_pandas and read_parquet make one"
        )
    if missing := [name for name in columns.values() if name not in frame.columns]:
        raise ValueError(f"{argument} has no column {missing[0]!r}, only {list(frame.columns)}")
    if len(set(columns.values())) < len(columns):
        raise ValueError(f"source, target and weight must be different columns of {argument}")
    frame, types = (
        frame[list(columns.values())].rename(columns={v: k for k, v in columns.items()}),
        {},
    )
    for name, given in columns.items():
        kind = getattr(
            getattr(frame[name].dtype, "categories", None), "dtype", frame[name].dtype
        ).kind
        if kind not in ("iufb" if name == "w" else "iuOUf" if name == "community" else "iuOU"):
            wanted = "numbers" if name == "w" else "integers or strings"
            raise TypeError(f"the column {given!r} must hold {wanted}, not {frame[name].dtype}")
        whole = "Int64" if name == "community" else "int64"
        types[name] = "float64" if name == "w" else "string[pyarrow]" if kind in "OU" else whole
    return frame.astype(types)


def _count_tasks(rows: Any) -> int:
    """Refuse a community that no worker could fit, before its rows are gathered."""
    import dask

    edges = (rows.u != rows.v).astype("int64")
    amounts = rows[["community"]].assign(edges=edges, members=1 - edges)
    amounts = amounts.assign(needed=_BYTES_FOR_AN_EDGE * edges + _BYTES_FOR_A_MEMBER * (1 - edges))
    sums = amounts.groupby("community").sum(split_out=rows.npartitions // 16 + 1).persist()
    largest, totals = dask.compute(sums.nlargest(1, "needed"), sums.sum())
    if totals.members and not totals.edges:
        warn("no edge lies inside a community; do edges and membership name the nodes alike?")
    if len(largest) and largest.needed.iloc[0] > (limit := _find_worker_memory()):
        (label,), (n_edges, n_members, needed) = largest.index.tolist(), largest.iloc[0]
        raise TooLargeError(
            f"community {label!r} has {n_members:,} members and {n_edges:,} internal edges, which "
            f"take about {needed / 1e9:.2f} GB, and a worker has {limit / 1e9:.2f} GB; split the "
            "community, or give the workers more memory"
        )
    return int(totals.needed // (_BYTES_FOR_AN_EDGE * _ROWS_IN_A_TASK)) + 1


def _find_worker_memory() -> float:
    with contextlib.suppress(ImportError, ValueError):  # Dask may run without a cluster
        from distributed import get_client

        workers = get_client().scheduler_info()["workers"].values()
        return min(worker["memory_limit"] for worker in workers if worker["memory_limit"])
    return memory_limit()
