"""A graph as blocks of rows: each holds all the edges of some consecutive nodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_hypercom.cluster.running import Cluster, Held, exchange, task
from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids, owners_of
from nx_hypercom.containers.pairs import pair_ends, pair_keys, sorted_unique

ENTRIES_IN_A_BLOCK = 4_000_000
_BINS = 2**16  # runs of nodes, whose edges are counted to choose the blocks


@dataclass(frozen=True, eq=False)
class Block:
    """Sorted rows without loops. An edge stands in the rows of both its ends."""

    first: int  # the node of the first row
    indptr: Ints
    indices: Ids
    weights: Floats | None
    is_sent: Array | None  # with direction: whether the edge leaves the row's node

    @property
    def size(self) -> int:
        return len(self.indptr) - 1

    def __sizeof__(self) -> int:
        """Dask reads this to decide what to move, and what to put on disk."""
        arrays = self.indptr, self.indices, self.weights, self.is_sent
        return sum(array.nbytes for array in arrays if array is not None)

    def list_sources(self) -> Ids:
        return owners_of(self.indptr) + np.int32(self.first)

    def sum_rows(self, values: Array | None) -> Floats:
        """Without values, each entry counts as 1."""
        if values is None:
            return np.diff(self.indptr).astype(np.float64)
        return np.bincount(owners_of(self.indptr), values, self.size).astype(np.float64)


class BlockGraph(NamedTuple):
    blocks: list[Held]
    bounds: Ints  # the first node of each block, and the number of nodes

    @property
    def ranges(self) -> list[tuple[int, int]]:
        return list(pairwise(self.bounds.tolist()))


class Entries(NamedTuple):
    """On their way to a block. With direction, a key's column is 2·node + is_sent."""

    keys: Ints
    weights: Floats | None


def find_bin_width(n_nodes: int) -> int:
    return n_nodes // _BINS + 1


def count_in_bins(nodes: Ids, n_nodes: int, amounts: Array | None = None) -> Array:
    width = find_bin_width(n_nodes)
    return np.bincount(nodes // width, amounts, n_nodes // width + 1)


def cut_evenly(costs: Array, limit: float) -> Ints:
    """The bounds of runs of items that cost about the same, and mostly at most `limit`."""
    spent = np.cumsum(costs)
    total = spent[-1] if len(spent) else 0
    count = int(total // limit) + 1
    cuts = np.searchsorted(spent, total * np.arange(1, count) / count) + 1
    return np.r_[0, np.unique(cuts[cuts < len(costs)]), len(costs)]


def choose_bounds(counts: Array, n_nodes: int) -> Ints:
    """From the entries in each bin. The blocks depend on the graph alone, not on the workers."""
    bounds = cut_evenly(counts, ENTRIES_IN_A_BLOCK) * find_bin_width(n_nodes)
    return np.minimum(bounds, n_nodes)


def list_entries(ends: Ids, weights: Floats | None, directed: bool) -> Entries:
    """`ends` holds all sources and then all targets."""
    sources, targets = ends.reshape(2, -1)
    is_edge = sources != targets if weights is None else (sources != targets) & (weights > 0)
    sources, targets = sources[is_edge].astype(np.int64), targets[is_edge].astype(np.int64)
    columns = (2 * targets + 1, 2 * sources) if directed else (targets, sources)
    keys = np.concatenate([pair_keys(sources, columns[0]), pair_keys(targets, columns[1])])
    return Entries(keys, None if weights is None else np.tile(weights[is_edge], 2))


def gather_blocks(
    cluster: Cluster, label: str, parts: Sequence[Held], bounds: Ints, directed: bool
) -> BlockGraph:
    """Shuffle parts of `Entries` to their blocks."""
    received = exchange([task(_split_entries, part, bounds) for part in parts], len(bounds) - 1)
    blocks = [
        task(_make_block, own, first, end, directed)
        for own, (first, end) in zip(received, pairwise(bounds.tolist()), strict=True)
    ]
    return BlockGraph(cluster.persist(label, blocks), bounds)


def _merge_repeats(keys: Ints, weights: Floats | None) -> Entries:
    if weights is None or not len(keys):
        return Entries(sorted_unique(keys), weights)
    # A stable sort adds the weights in one order on every machine.
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1]])
    with np.errstate(over="ignore"):
        return Entries(keys[starts], np.add.reduceat(weights[order], starts))


def _split_entries(entries: Entries, bounds: Ints) -> list[Entries]:
    keys, weights = _merge_repeats(*entries)
    runs = (slice(*run) for run in pairwise(np.searchsorted(keys, bounds << 32)))
    return [Entries(keys[run], None if weights is None else weights[run]) for run in runs]


def _make_block(received: list[Entries], first: int, end: int, directed: bool) -> Block:
    given = [each.weights for each in received if each.weights is not None]
    keys = np.concatenate([each.keys for each in received])
    keys, weights = _merge_repeats(keys, np.concatenate(given) if given else None)
    indptr, columns = np.searchsorted(keys, np.arange(first, end + 1) << 32), pair_ends(keys)[1]
    if directed:
        return Block(first, indptr, as_ids(columns >> 1), weights, (columns & 1).astype(bool))
    return Block(first, indptr, as_ids(columns), weights, None)
