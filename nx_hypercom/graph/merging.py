"""From the rows of a table or a file to a graph without parallel edges."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.runtime.arrays import Array, pair_ends, pair_keys, sorted_unique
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

    Their weights add up, except that an undirected edge may be listed once from each end.
    Some programs write both copies with the smaller node first, so that all stand twice.
    Warnings go to `reading`, if the weights matter.
    """
    low, high = sources, targets
    if not directed:
        low, high = np.minimum(sources, targets), np.maximum(sources, targets)
    keys = pair_keys(low, high)
    attrs: dict[Hashable, Any] = {}
    if weights is None:
        keys = sorted_unique(keys)
    else:
        if not directed and (once := _first_of_twins(keys, weights)) is not None:
            keys, sources, low, weights = keys[once], sources[once], low[once], weights[once]
        keys, edge = np.unique(keys, return_inverse=True)
        forward = np.bincount(edge, weights * (sources == low), len(keys))
        backward = np.bincount(edge, weights * (sources != low), len(keys))
        rows = np.bincount(edge, minlength=len(keys))
        both_ways = (forward != 0) & (backward != 0)
        mirrored = both_ways.any() and np.array_equal(forward[both_ways], backward[both_ways])
        attrs["weight"] = forward + backward * ~(both_ways & mirrored)
        if reading and (added := np.count_nonzero(rows > 1 + (both_ways & mirrored))):
            reading.warn(f"added up the weights of {added:,} edge(s) listed more than once")
        one_way = (rows == 1) & np.not_equal(*pair_ends(keys))
        if reading and mirrored and one_way.any():
            reading.warn(
                f"counted {both_ways.sum():,} edge(s) once that are listed from both ends with "
                "one weight",
                "directed=True (--directed) keeps both",
            )
    return CSRGraph.from_edges(nodes, *pair_ends(keys), directed=directed, edge_attrs=attrs)


def _first_of_twins(keys: Array, weights: Array) -> Array | None:
    """One row of each edge, if all edges, and more than chance gives, stand twice alike."""
    if len(keys) < 10 or 2 * len(sorted_unique(keys)) != len(keys):
        return None
    first, second = np.argsort(keys, kind="stable").reshape(-1, 2).T
    alike = (keys[first] == keys[second]) & (weights[first] == weights[second])
    return first if alike.all() else None
