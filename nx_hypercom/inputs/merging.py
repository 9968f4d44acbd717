"""From the rows of a table or a file to a graph without parallel edges."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array
from nx_hypercom.containers.pairs import pair_ends, pair_keys, sorted_unique
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.tables.reading import Reading


def merged_graph(
    reading: Reading | None,
    nodes: NodeTable,
    sources: Array,
    targets: Array,
    weights: Array | None,
    directed: bool,
) -> CSRGraph:
    """Make one edge of the rows that join the same nodes.

    Their weights add up, unless all undirected edges are just listed from both ends alike.
    Some programs write both copies with the smaller node first, so that all stand twice.
    Warnings go to `reading`, if the weights matter.
    """
    if weights is None:
        ways = [(sources, targets), (targets, sources)][: 1 if directed else 2]
        keys = sorted_unique(np.concatenate([pair_keys(*way) for way in ways]))
        indptr = np.searchsorted(keys, np.arange(len(nodes) + 1) << 32)
        return CSRGraph(indptr, keys.astype(np.int32), nodes, directed)  # the keys' lower halves
    low, high = sources, targets
    if not directed:
        low, high = np.minimum(sources, targets), np.maximum(sources, targets)
    pairs = pair_keys(low, high)
    if not directed and (once := _first_of_twins(pairs, weights)) is not None:
        pairs, sources, low, weights = pairs[once], sources[once], low[once], weights[once]
    pairs, edge = np.unique(pairs, return_inverse=True)
    forward = np.bincount(edge, weights * (sources == low), len(pairs))
    backward = np.bincount(edge, weights * (sources != low), len(pairs))
    listed, both_ways = np.bincount(edge, minlength=len(pairs)), (forward != 0) & (backward != 0)
    is_loop = np.equal(*pair_ends(pairs))
    mirrored = both_ways & np.array_equal(forward[~is_loop], backward[~is_loop])
    if reading and (added := np.count_nonzero(listed > 1 + mirrored)):
        advice = "directed=True (--directed) keeps apart those that are listed from both ends"
        reading.warn(
            f"added up the weights of {added:,} edge(s) listed more than once",
            advice if (both_ways & ~mirrored).any() else "",
        )
    attrs: dict[Hashable, Any] = {"weight": forward + backward * ~mirrored}
    return CSRGraph.from_edges(nodes, *pair_ends(pairs), directed=directed, edge_attrs=attrs)


def counted_graph(nodes: NodeTable, sources: Array, targets: Array, directed: bool) -> CSRGraph:
    """Each edge weighs as much as the number of rows that join its nodes."""
    ends = (
        (sources, targets)
        if directed
        else (np.minimum(sources, targets), np.maximum(sources, targets))
    )
    pairs, counts = np.unique(pair_keys(*ends), return_counts=True)
    return CSRGraph.from_edges(
        nodes, *pair_ends(pairs), directed=directed, edge_attrs={"weight": counts * 1.0}
    )


def _first_of_twins(keys: Array, weights: Array) -> Array | None:
    """One row of each edge, if all edges, and more than chance gives, stand twice alike."""
    if len(keys) < 10 or 2 * len(sorted_unique(keys)) != len(keys):
        return None
    first, second = np.argsort(keys, kind="stable").reshape(-1, 2).T
    alike = (keys[first] == keys[second]) & (weights[first] == weights[second])
    return first if alike.all() else None
