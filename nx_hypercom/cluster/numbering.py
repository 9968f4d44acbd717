"""Replace ids by their ranks in sorted order, without any worker holding all of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.cluster.columns import Encoded, encode, find_common_type
from nx_hypercom.cluster.running import Cluster, Held, exchange, fetch, task
from nx_hypercom.containers.arrays import Ids, Ints, offsets_of
from nx_hypercom.graph.csr import MAX_NODES

IDS_IN_A_TASK = 4_000_000
_SAMPLES = 64  # for each task, from which the ids between the tasks are chosen


class Numbering(NamedTuple):
    """The sorted ids, in consecutive Arrow arrays on the workers."""

    runs: list[Held]
    offsets: Ints

    @property
    def size(self) -> int:
        return int(self.offsets[-1])

    def take_range(self, start: int, end: int) -> Held:
        """The ids whose numbers lie in this range."""
        first = min(bisect_right(self.offsets, start), len(self.runs)) - 1
        last = max(bisect_left(self.offsets, end), first + 1)
        return task(_join_runs, self.runs[first:last], start - self.offsets[first], end - start)


def number_ids(cluster: Cluster, parts: Sequence[Held], what: str) -> tuple[Numbering, list[Held]]:
    """`parts` are `Encoded` cells. Returns also the number in each cell of each part."""
    import pyarrow as pa

    step = max(IDS_IN_A_TASK // _SAMPLES, 1)
    samples = fetch(*(task(_take_sample, part, step) for part in parts))
    kind = find_common_type(list(samples), what)
    sample = pa.concat_arrays([each.cast(kind) for each in samples]).sort().to_pylist()
    count = sum(max(len(each) - 2, 0) for each in samples) // _SAMPLES + 1
    borders = [sample[len(sample) * at // count] for at in range(1, count)]

    received = exchange([task(_split_ids, part, borders, kind) for part in parts], count)
    ranked = [task(_rank_ids, ids, kind) for ids in received]
    runs, ranks = cluster.persist_pairs(f"numbering {what}", ranked)
    offsets = offsets_of(fetch(*(task(len, run) for run in runs)))
    if offsets[-1] > MAX_NODES:
        raise ValueError(f"{what} may number at most {MAX_NODES:,}, not {offsets[-1]:,}")
    returned = zip(parts, exchange(ranks, len(parts)), strict=True)
    numbers = [task(_number_cells, cells, own, offsets) for cells, own in returned]
    return Numbering(runs, offsets), cluster.persist(f"numbering {what}", numbers)


def _take_sample(cells: Encoded, step: int) -> Any:
    """With the least and the greatest id, which decide the common type."""
    count = len(cells.ids)
    return cells.ids.take(np.r_[0:count:step, count - 1]) if count else cells.ids


def _split_ids(cells: Encoded, borders: list[Any], kind: Any) -> list[Any]:
    ids = cells.ids.cast(kind)
    cuts = [bisect_left(ids, border, key=lambda cell: cell.as_py()) for border in borders]
    return [_join_runs([ids], start, end - start) for start, end in pairwise([0, *cuts, len(ids)])]


def _rank_ids(received: list[Any], kind: Any) -> tuple[Any, list[Ids]]:
    """The distinct ids of one range, and for each sender the ranks of its ids among those."""
    cells = encode(received, "the ids")
    return cells.ids.cast(kind), np.split(cells.codes, np.cumsum(list(map(len, received)))[:-1])


def _number_cells(cells: Encoded, ranks: list[Ids], offsets: Ints) -> Ids:
    numbers = [own + np.int32(first) for own, first in zip(ranks, offsets, strict=False)]
    return np.concatenate([*numbers, np.array([-1], np.int32)])[cells.codes]


def _join_runs(runs: list[Any], start: int, length: int) -> Any:
    """A copy, since a slice would take its whole array along when it travels."""
    import pyarrow as pa

    chunks = pa.chunked_array(runs).slice(start, length).chunks
    return pa.concat_arrays(chunks or [runs[0][:0]])
