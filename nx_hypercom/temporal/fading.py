"""Sums of earlier snapshots that fade at several rates, and which of them predicts best."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.algorithms.modularity.batches import LARGE
from nx_hypercom.algorithms.modularity.multilevel import improve_partition
from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids, as_ints
from nx_hypercom.containers.random import stream
from nx_hypercom.graph.weights import Weighted
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.jit import jit
from nx_hypercom.runtime.parallel import parallel_map
from nx_hypercom.temporal.change import LONGEST_DECAY, Change
from nx_hypercom.temporal.relevance import sum_weights

# Each drops the past of nodes that have moved, and in a tie the first wins. One more sum, the last,
# takes the communities to be stable, and only fades.
DECAYS = 0.5, 0.8, LONGEST_DECAY
_FAINTEST = 0.01  # of a typical edge; fainter links are dropped, which bounds the memory


class FadingSum(NamedTuple):
    """The snapshots so far, each weighted by `decay` to the power of its age."""

    decay: float
    links: sp.csr_array  # symmetric
    partition: Ids  # by modularity; -1 for a node without links
    lead: float = 0.0  # how much better than the last sum it has predicted the next snapshots
    variance: float = 0.0  # of that lead


def start_sums(alpha: float | None, links: sp.csr_array, partition: Ids) -> tuple[FadingSum, ...]:
    decays = [*DECAYS, LONGEST_DECAY] if alpha is None else [1 - alpha]
    return tuple(FadingSum(decay, links, partition) for decay in decays)


def add_snapshot(
    sums: tuple[FadingSum, ...],
    snapshot: sp.csr_array,
    change: Change,
    resolution: float,
    root: int,
    n_jobs: int | None,
) -> tuple[FadingSum, ...]:
    """Score each sum by its partition's modularity in the snapshot, and then add that to it."""
    active, to_beat = np.diff(snapshot.indptr) > 0, weigh_partition(snapshot, sums[-1].partition)
    weight = change.weight if len(sums) > 1 else 1.0

    # Large sums take turns, each on all threads, so that one set of work arrays is held at a time.
    outer, inner = (1, n_jobs) if sums[-1].links.nnz + snapshot.nnz >= LARGE else (n_jobs, 1)

    def update(own: FadingSum, _: Stop) -> FadingSum:
        gain = weight * (weigh_partition(snapshot, own.partition) - to_beat)
        lead = LONGEST_DECAY * own.lead + gain, LONGEST_DECAY**2 * own.variance + gain**2
        # A node's past does not fade while it is away.
        kept = np.where(active, own.decay**0.5, 1.0) * (1 if own is sums[-1] else change.stayed)
        links = fade_and_add(own.links, kept**weight, snapshot, weight)
        partition = as_ids(
            improve_partition(
                Weighted.from_matrix(links), own.partition, stream(root), resolution, inner
            )
        )
        partition[np.diff(links.indptr) == 0] = -1
        return FadingSum(own.decay, links, partition, *(() if change.is_total else lead))

    size = sum(own.links.nnz + snapshot.nnz for own in sums) / 10
    return tuple(parallel_map(update, sums, n_jobs=outer, size=size, shared_memory=True))


def choose_sum(sums: tuple[FadingSum, ...]) -> FadingSum:
    """The one that has predicted best; but the stable one, if that is within a standard error."""
    best = max(sums, key=lambda own: round(own.lead, 6))
    return best if best.lead + 1e-6 >= best.variance**0.5 else sums[-1]


def weigh_partition(snapshot: sp.csr_array, partition: Ids) -> float:
    """The modularity times the total weight; a node of -1 is alone."""
    inside = sum_weights(snapshot, partition)[0].sum()
    volumes = np.bincount(np.repeat(partition + 1, np.diff(snapshot.indptr)), snapshot.data)[1:]
    return float(inside - volumes @ volumes / snapshot.data.sum())


def fade_and_add(
    links: sp.csr_array, kept: Floats, snapshot: sp.csr_array, weight: float
) -> sp.csr_array:
    """Each link times what both of its nodes keep, plus the snapshot times its weight."""
    old = as_ints(links.indptr), as_ids(links.indices), links.data.astype(np.float32, copy=False)
    new = as_ints(snapshot.indptr), as_ids(snapshot.indices), weight * snapshot.data
    indptr, indices, values = _merge_rows(*old, kept, *new)
    narrow = indptr.astype(np.int32) if indptr[-1] < 2**31 else indptr  # or scipy widens the rest
    return sp.csr_array((values, indices, narrow), shape=links.shape)


@jit
def _merge_rows(
    indptr: Ints,
    indices: Ids,
    values: Array,
    kept: Floats,
    new_indptr: Ints,
    new_indices: Ids,
    new_values: Floats,
) -> tuple[Ints, Ids, Array]:
    """Both matrices have sorted rows."""
    room, filled, n = len(indices) + len(new_indices), 0, len(kept)
    ends, columns, sums = (
        np.zeros(n + 1, np.int64),
        np.empty(room, np.int32),
        np.empty(room, np.float32),
    )
    for row in range(n):
        old, new = indptr[row], new_indptr[row]
        while old < indptr[row + 1] or new < new_indptr[row + 1]:
            first = indices[old] if old < indptr[row + 1] else n
            second = new_indices[new] if new < new_indptr[row + 1] else n
            total = 0.0
            if first <= second:
                total = float(values[old]) * (kept[row] * kept[first])
                total, old = total * (total >= _FAINTEST), old + 1
            if second <= first:
                total, new = total + new_values[new], new + 1
            if total > 0:
                columns[filled], sums[filled] = min(first, second), total
                filled += 1
        ends[row + 1] = filled
    return ends, columns[:filled], sums[:filled]
