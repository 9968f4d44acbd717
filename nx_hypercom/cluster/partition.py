"""Communities of high modularity from a Dask frame of edges."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from nx_hypercom.algorithms.modularity.level import Level, Nodes
from nx_hypercom.algorithms.modularity.multilevel import Rounds, modularity_masses, run_leiden
from nx_hypercom.cluster.blocks import Block
from nx_hypercom.cluster.levels import BlockLevel, aggregate_level, join_blocks, move_nodes
from nx_hypercom.cluster.members import Members, Membership
from nx_hypercom.cluster.numbering import Numbering
from nx_hypercom.cluster.reading import DistributedGraph, EdgeColumns, read_frames
from nx_hypercom.cluster.running import Cluster, Held, fetch, join_frames, task
from nx_hypercom.cluster.tasks import as_pandas_ids
from nx_hypercom.containers.arrays import Array, Floats, Ids
from nx_hypercom.containers.random import stream
from nx_hypercom.graph.cover import largest_first
from nx_hypercom.leiden.communities import check_transform
from nx_hypercom.models.poisson import UNIT, transform_weights
from nx_hypercom.runtime.memory import TooLargeError
from nx_hypercom.utils.errors import check_number
from nx_hypercom.utils.seeds import Seed, root_seed

# A level of this size goes to one worker. If the limit followed the workers' memory, one seed
# would give different communities on different clusters.
ENTRIES_ON_A_WORKER = 5_000_000
_BYTES_FOR_A_NODE = 110  # its masses, and three copies of the labels with their totals
_LEAST_SHRINKING = 0.01  # where fewer nodes have merged, a further level would gain nothing


def partition_distributed(
    edges: Any,
    *,
    source: Hashable = "source",
    target: Hashable = "target",
    weight: Hashable | None = None,
    directed: bool = False,
    resolution: float = 1.0,
    transform: str | None = "log",
    seed: Seed = None,
    progress: bool = False,
) -> Any:
    """Divide a graph that is held in a Dask frame into communities of high modularity.

    The workers move and aggregate nodes as in Louvain's method, until the graph is small enough
    for Leiden's method on one of them. The nodes of each finer level then move once more. Every
    worker holds a few numbers for each node, but only its share of the edges.

    Parameters
    ----------
    edges : Dask DataFrame
        A row for each edge, read as in `fit_distributed`. Nodes are integers or strings.
    source, target : str
        The columns that hold the two ends.
    weight : str, optional
        The column that holds the weights; by default none are used.
    directed : bool
        Whether to maximise Leicht and Newman's modularity for directed graphs.
    resolution : float
        Above 1 gives smaller communities, and below 1 larger ones.
    transform : {"log", None}
        With "log", weights count by their logarithm, as in the fit. With None they count as they
        are. Loops are ignored in both cases.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed gives one result, whatever the number of workers.
    progress : bool
        Whether to show a progress bar for each step on standard error.

    Returns
    -------
    Dask DataFrame
        The columns "node" and "community", sorted by node. The largest community is 0.

    Raises
    ------
    ValueError
        If a column or a node is missing, an id would be changed, a weight is negative or NaN, or
        the nodes are too many for a worker's memory.

    See Also
    --------
    fit_distributed : The communities and their cores.
    leiden_communities : The communities of a graph that fits in memory.

    Examples
    --------
    >>> import dask.dataframe as dd, networkx as nx, nx_hypercom as hc
    >>> edges = dd.from_pandas(nx.to_pandas_edgelist(nx.karate_club_graph()))
    >>> hc.partition_distributed(edges, seed=1).compute().community.value_counts().tolist()
    [12, 11, 6, 5]
    """
    resolution, root = check_number("resolution", resolution, 0), root_seed(seed)
    check_transform(transform)
    cluster = Cluster(progress)
    graph = read_frames(cluster, edges, EdgeColumns(source, target, weight), bool(directed))
    membership = find_membership(cluster, graph, resolution, transform, root)
    tables = [
        task(_tabulate, graph.nodes.take_range(*nodes), own)
        for nodes, own in zip(graph.links.ranges, membership.parts, strict=True)
    ]
    return join_frames(cluster.persist("listing the nodes", tables))


def _tabulate(ids: Any, members: Members) -> Any:
    import pandas as pd

    columns = {"node": as_pandas_ids(ids), "community": members.communities.astype(np.int64)}
    return pd.DataFrame(columns, pd.RangeIndex(members.first, members.first + len(ids)))


def find_membership(
    cluster: Cluster, graph: DistributedGraph, resolution: float, transform: str | None, root: int
) -> Membership:
    if (needed := _BYTES_FOR_A_NODE * graph.nodes.size) > cluster.free_memory:
        raise TooLargeError(
            f"finding communities among {graph.nodes.size:,} nodes takes about {needed / 1e9:.2f} "
            f"GB on each worker, and one has {cluster.free_memory / 1e9:.2f} GB free; use fewer "
            "workers with more memory each"
        )
    level = _make_first_level(cluster, graph, resolution, transform)
    (found,) = cluster.persist("sorting", [task(largest_first, _divide(cluster, level, root, 1))])
    count = _count_communities(found)
    parts = [task(_take_members, found, *nodes) for nodes in graph.links.ranges]
    labels = Numbering([task(_list_labels, count)], np.array([0, count]))
    return Membership(cluster.persist("listing the members", parts), labels)


def _divide(cluster: Cluster, level: BlockLevel, root: int, depth: int) -> Held:
    """The membership of a level's nodes."""
    blocks, n_nodes = level.graph.blocks, int(level.graph.bounds[-1])
    if sum(fetch(*(block.indptr[-1] for block in blocks))) <= ENTRIES_ON_A_WORKER:
        whole = task(join_blocks, blocks, level.masses)
        return cluster.persist("Leiden's method", [task(_run_leiden, whole, root)])[0]
    alone = task(np.arange, 0, n_nodes, 1, np.uint32)
    found = move_nodes(cluster, level, alone, (root, depth, 0), f"level {depth}")
    if (count := _count_communities(found)) > (1 - _LEAST_SHRINKING) * n_nodes:
        return found
    coarse = _divide(cluster, aggregate_level(cluster, level, found, count), root, depth + 1)
    start = task(np.take, coarse, found)
    return move_nodes(cluster, level, start, (root, depth, 1), f"refining level {depth}")


def _run_leiden(level: Level, root: int) -> Nodes:
    alone = np.arange(len(level.masses), dtype=np.uint32)
    return run_leiden(level, alone, stream(root), Rounds(), n_jobs=1)[-1]


def _make_first_level(
    cluster: Cluster, graph: DistributedGraph, resolution: float, transform: str | None
) -> BlockLevel:
    links = graph.links
    if transform == "log" and graph.median:
        blocks = [task(_transform, block, graph.median) for block in links.blocks]
        links = links._replace(blocks=cluster.persist("transforming the weights", blocks))
    strengths = task(np.hstack, [task(_sum_strengths, block) for block in links.blocks])
    total = task(np.sum, strengths[0]) / (1 if graph.directed else 2)
    masses = task(modularity_masses, strengths[0], strengths[1], total, graph.directed, resolution)
    masses, total = cluster.persist("summing the strengths", [masses, total])
    return BlockLevel(links, masses, float(fetch(total)[0]))


def _transform(block: Block, median: float) -> Block:
    return replace(block, weights=transform_weights(np.asarray(block.weights), median) / UNIT)


def _sum_strengths(block: Block) -> Floats:
    """What each node sends, and what it receives; without direction, both are its strength."""
    if block.is_sent is None:
        return np.tile(block.sum_rows(block.weights), (2, 1))
    weights = 1.0 if block.weights is None else block.weights
    return np.array([block.sum_rows(weights * side) for side in (block.is_sent, ~block.is_sent)])


def _count_communities(membership: Held) -> int:
    return fetch(task(len, task(np.bincount, membership)))[0]


def _take_members(membership: Ids, first: int, end: int) -> Members:
    return Members(first, np.arange(end - first + 1), membership[first:end].copy())


def _list_labels(count: int) -> Array:
    import pyarrow as pa

    return pa.array(np.arange(count))
