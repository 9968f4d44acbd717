"""The fit from Dask frames."""

from collections.abc import Hashable
from itertools import chain, cycle, pairwise, repeat
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.cluster.blocks import cut_evenly
from nx_hypercom.cluster.members import (
    InternalEdges,
    Members,
    Membership,
    find_internal_edges,
    join_in_pieces,
    join_members,
    look_up_homes,
)
from nx_hypercom.cluster.partition import find_membership
from nx_hypercom.cluster.reading import DistributedGraph, EdgeColumns, read_frames
from nx_hypercom.cluster.result import DistributedFit, unpack_lists
from nx_hypercom.cluster.running import Cluster, Held, add_up, exchange, fetch, join_frames, task
from nx_hypercom.cluster.tasks import (
    FitSettings,
    choose_homes,
    complete_nodes,
    fit_part,
    join_rows,
    share_out,
)
from nx_hypercom.containers.arrays import Ints
from nx_hypercom.fit.method import Method, read_method
from nx_hypercom.models.edges import BERNOULLI
from nx_hypercom.models.kind import DIRECTED, Kind
from nx_hypercom.runtime.memory import TooLargeError
from nx_hypercom.utils.errors import check_number, warn
from nx_hypercom.utils.seeds import Seed, root_seed

_ROWS_IN_A_TASK = 1_500_000
_BYTES_FOR_AN_EDGE, _BYTES_FOR_A_MEMBER = 150, 600  # at the peak of a task
_SAME_NAMES = "do edges and membership name the nodes alike?"


def fit_distributed(
    edges: Any,
    membership: Any = None,
    *,
    source: Hashable = "source",
    target: Hashable = "target",
    weight: Hashable | None = None,
    directed: bool = False,
    node: Hashable = "node",
    community: Hashable = "community",
    resolution: float = 1.0,
    shape: str = "auto",
    ranking: str = "degree",
    seed: Seed = None,
    progress: bool = False,
) -> DistributedFit:
    """Fit a core and a tail to each community of a graph that is held in Dask frames.

    Each community's internal edges go to one task, so the graph need not fit on one machine. The
    cores are those of `fit_hyperbolic_communities` for the graph with its nodes in sorted order.

    Parameters
    ----------
    edges : Dask DataFrame
        A row for each edge. Loops are ignored, and an edge that is listed again counts once.
        Weights of repeated rows add up, unless the rows just list all edges from both ends alike.
    membership : Dask DataFrame, optional
        A row for each member of each community. A missing community, or -1, means none. Nodes and
        communities are integers or strings. By default they are found as by
        `partition_distributed`.
    source, target : str
        The columns of `edges` that hold the two ends.
    weight : str, optional
        The column of `edges` that holds the weights; by default none are used.
    directed : bool
        Keep the direction: senders are the rows, and receivers the columns.
    node, community : str
        The columns of `membership`.
    resolution : float
        Without `membership`: above 1 gives smaller communities, and below 1 larger ones.
    shape, ranking : optional
        As in `fit_hyperbolic_communities`.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness for the communities, and for ``ranking="likelihood"``.
    progress : bool
        Whether to show a progress bar for each step on standard error.

    Returns
    -------
    DistributedFit
        Two Dask frames: one of communities, and one of nodes.

    Raises
    ------
    ValueError
        If a column or a node is missing, an id would be changed, a weight is negative or NaN, or a
        community is too large for a worker's memory.

    See Also
    --------
    partition_distributed : Only the communities.
    fit_hyperbolic_communities : The fit on one machine, also for bipartite graphs.

    Examples
    --------
    >>> import dask.dataframe as dd, pandas as pd, nx_hypercom as hc
    >>> edges = dd.from_pandas(pd.DataFrame({"source": [0, 0, 0, 0], "target": [1, 2, 3, 4]}))
    >>> groups = dd.from_pandas(pd.DataFrame({"node": range(5), "community": 7}))
    >>> hc.fit_distributed(edges, groups).communities.compute().loc[7, "core"]
    [0]
    """
    method = read_method(shape, ranking, seed)
    resolution = check_number("resolution", resolution, 0)
    if directed:
        method.check_kind(Kind(BERNOULLI, DIRECTED))
    if membership is not None and resolution != 1:
        raise ValueError("resolution is for finding communities, so it does not go with membership")
    root = root_seed(seed) if membership is None else 0
    cluster, named = Cluster(progress), {"node": node, "community": community}
    columns = EdgeColumns(source, target, weight)
    graph = read_frames(cluster, edges, columns, bool(directed), membership, named)
    members = graph.membership or find_membership(cluster, graph, resolution, "log", root)
    communities, rows = _fit_communities(cluster, graph, members, method)
    nodes = _tabulate_nodes(cluster, graph, rows)
    if membership is not None:
        _warn_of_unmatched_nodes(nodes)
    table = join_frames(communities)
    table = table.map_partitions(unpack_lists, meta=unpack_lists(table._meta))
    return DistributedFit(table, join_frames(nodes))


def _fit_communities(
    cluster: Cluster, graph: DistributedGraph, membership: Membership, method: Method
) -> tuple[list[Held], list[Held]]:
    """The parts of the table of communities, and for each block the rows of its members."""
    links, labels = graph.links, membership.labels
    pieces = join_in_pieces(cluster, membership.parts, join_members)
    found = [
        task(find_internal_edges, block, own, piece)
        for piece in pieces
        for block, own in zip(links.blocks, membership.parts, strict=True)
    ]
    # Each block meets each piece of the membership, and sends its own members with the first.
    internal = cluster.persist("finding the internal edges", found)
    senders = list(
        zip(internal, chain(membership.parts, repeat(None)), cycle(links.ranges), strict=False)
    )
    counts = add_up([task(_count_rows, edges, own, labels.size) for edges, own, _ in senders])
    bounds = _plan_tasks(cluster, counts, membership, 1 + graph.directed)
    shares = [
        task(share_out, edges, own, graph.nodes.take_range(*nodes), bounds)
        for edges, own, nodes in senders
    ]
    settings = FitSettings(method, graph.directed, graph.median)
    fits = [
        task(fit_part, own, run[0], labels.take_range(*run), settings, links.bounds)
        for own, run in zip(
            exchange(shares, len(bounds) - 1), pairwise(bounds.tolist()), strict=True
        )
    ]
    tables, sent = cluster.persist_pairs("fitting", fits)
    rows = [task(join_rows, own) for own in exchange(sent, len(links.blocks))]
    return tables, cluster.persist("shuffling the members", rows)


def _count_rows(edges: InternalEdges, members: Members | None, count: int) -> sp.csr_array:
    """The internal edges and the members of each community. Most blocks meet few communities."""
    columns = edges.communities, edges.communities[:0] if members is None else members.communities
    return sp.csr_array(np.array([np.bincount(own, minlength=count) for own in columns]))


def _plan_tasks(cluster: Cluster, counts: Held, membership: Membership, copies: int) -> Ints:
    """Ranges of communities. One that no worker could fit is refused before it is gathered."""
    costs = _BYTES_FOR_AN_EDGE, _BYTES_FOR_A_MEMBER * copies
    limit = min(_BYTES_FOR_AN_EDGE * _ROWS_IN_A_TASK, cluster.free_memory / 2)
    ((bounds, largest, sizes),) = fetch(task(_cut_communities, counts, costs, limit))
    if (needed := sizes @ costs) > cluster.free_memory:
        (label,) = fetch(membership.labels.take_range(largest, largest + 1))[0].to_pylist()
        raise TooLargeError(
            f"community {label!r} has {sizes[1]:,} members and {sizes[0]:,} internal edges, which "
            f"take about {needed / 1e9:.2f} GB, and a worker has {cluster.free_memory / 1e9:.2f} "
            "GB free; split the community, or give the workers more memory"
        )
    return bounds


def _cut_communities(counts: sp.csr_array, costs: Any, limit: float) -> tuple[Ints, int, Ints]:
    """The ranges, and the largest community with its two counts."""
    sizes = np.pad(counts.toarray(), [(0, 0), (0, 1)])  # so that there is a largest one
    needed = np.array(costs) @ sizes
    return cut_evenly(needed[:-1], limit), int(needed.argmax()), sizes[:, needed.argmax()]


def _tabulate_nodes(cluster: Cluster, graph: DistributedGraph, rows: list[Held]) -> list[Held]:
    links, tables = graph.links, []
    homes = [task(choose_homes, own, *nodes) for own, nodes in zip(rows, links.ranges, strict=True)]
    pieces = join_in_pieces(cluster, cluster.persist("choosing homes", homes), join_members)
    for own, block, nodes in zip(rows, links.blocks, links.ranges, strict=True):
        found = None
        for piece in pieces:
            found = task(look_up_homes, block, piece, found)
        tables.append(task(complete_nodes, own, block, graph.nodes.take_range(*nodes), found))
    return cluster.persist("listing the nodes", tables)


def _warn_of_unmatched_nodes(tables: list[Held]) -> None:
    """Either kind alone is normal. Together they suggest ids that start at 0 and at 1."""
    ((members, unlinked, unplaced, internal),) = fetch(
        add_up([task(_count_nodes, table) for table in tables])
    )
    if members and not internal:
        warn(f"no edge lies inside a community; {_SAME_NAMES}")
    elif unlinked and unplaced:
        warn(
            f"{unlinked:,} member(s) are in no edge, and {unplaced:,} node(s) with edges are "
            f"in no community; {_SAME_NAMES}"
        )


def _count_nodes(nodes: Any) -> Ints:
    placed, linked = nodes.community.notna(), nodes.degree > 0
    kinds = placed, placed & ~linked, ~placed & linked, nodes.inside_degree
    return np.array([kind.sum() for kind in kinds])
