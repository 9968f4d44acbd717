"""From Dask frames of edges and of members to numbered blocks on the workers."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from nx_hypercom.cluster.blocks import (
    BlockGraph,
    choose_bounds,
    count_in_bins,
    gather_blocks,
    list_entries,
)
from nx_hypercom.cluster.columns import read_edges, read_members, take_partitions
from nx_hypercom.cluster.members import Membership, gather_members
from nx_hypercom.cluster.numbering import Numbering, number_ids
from nx_hypercom.cluster.running import Cluster, add_up, fetch, task
from nx_hypercom.cluster.weights import drop_direction, find_median


class EdgeColumns(NamedTuple):
    source: Hashable
    target: Hashable
    weight: Hashable | None


class DistributedGraph(NamedTuple):
    links: BlockGraph
    nodes: Numbering
    directed: bool
    median: float | None  # None without weights, or with equal ones
    membership: Membership | None


def read_frames(
    cluster: Cluster,
    edges: Any,
    columns: EdgeColumns,
    directed: bool,
    membership: Any = None,
    member_columns: dict[str, Hashable] | None = None,
) -> DistributedGraph:
    """`member_columns` names the columns "node" and "community"."""
    weighted = columns.weight is not None
    named = dict(zip(columns._fields[: 2 + weighted], columns, strict=False))
    parts = [task(read_edges, rows, *columns) for rows in take_partitions("edges", edges, named)]
    n_parts = len(parts)
    if membership is not None and member_columns:
        listed = take_partitions("membership", membership, member_columns)
        parts += [task(read_members, rows, *member_columns.values()) for rows in listed]
    # A part is a pair: its nodes, and their weights or their communities.
    cells, beside = cluster.persist_pairs("reading", parts)
    what = "the nodes" if membership is None else "the nodes of edges and membership"
    nodes, numbers = number_ids(cluster, cells, what)
    del cells  # lets the workers forget the ids of each row

    (counts,) = fetch(add_up([task(count_in_bins, own, nodes.size) for own in numbers]))
    bounds, is_sided = choose_bounds(counts, nodes.size), directed or weighted
    entries = [task(list_entries, numbers[at], beside[at], is_sided) for at in range(n_parts)]
    links = gather_blocks(cluster, "shuffling the edges", entries, bounds, is_sided)
    if weighted and not directed:
        links = drop_direction(cluster, links)
    members = None
    if membership is not None:
        members = gather_members(cluster, numbers[n_parts:], beside[n_parts:], links)
    median = find_median(links) if weighted else None
    return DistributedGraph(links, nodes, directed, median, members)
