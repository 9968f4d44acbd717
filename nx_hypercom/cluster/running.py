"""What the steps ask of Dask: tasks, its shuffle, persistence, and the workers' memory."""

import contextlib
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeAlias

from nx_hypercom.runtime.memory import memory_limit
from nx_hypercom.utils.errors import import_extra
from nx_hypercom.utils.progress import progress_bar

Held: TypeAlias = Any  # a Delayed, whose value stays on the workers
MOST_SINGLE_ITEMS = 3000  # in an exchange; more would be too many tasks for the scheduler
_SUMMED_AT_ONCE = 8
_LEAST_SHARE = 0.05  # of its memory, which even a crowded worker is taken to have free


def task(function: Callable[..., Any], *arguments: Any) -> Held:
    """Call `function` on a worker. An argument may be `Held`, or a list of such.

    Dask loses its hold on persisted values that stand in a list, so lists are passed flat.
    """
    import dask

    lengths = tuple(len(each) if type(each) is list else None for each in arguments)
    flat = [item for each in arguments for item in (each if type(each) is list else [each])]
    key = f"{function.__name__.strip('_')}-{uuid.uuid4().hex}"
    return dask.delayed(_call_with_lists)(function, lengths, *flat, dask_key_name=key)


def _call_with_lists(
    function: Callable[..., Any], lengths: tuple[int | None, ...], *flat: Any
) -> Any:
    items = iter(flat)
    return function(*[next(items) if n is None else list(islice(items, n)) for n in lengths])


def fetch(*values: Any) -> Any:
    """Compute small results, and bring them to this process."""
    import dask

    return dask.compute(*values, optimize_graph=False)


def add_up(parts: Sequence[Held]) -> Held:
    """A sum by a tree of tasks, so that no worker holds all the parts."""
    while len(parts) > 1:
        starts = range(0, len(parts), _SUMMED_AT_ONCE)
        parts = [task(sum, list(parts[at : at + _SUMMED_AT_ONCE])) for at in starts]
    return parts[0]


def exchange(senders: Sequence[Held], n_receivers: int) -> list[Held]:
    """Each sender is a list with an item for each receiver, who gets one from each sender.

    Few items travel as tasks of their own. Otherwise each is one row of Dask's shuffle, which is
    many times faster than a row for each edge.
    The items arrive in the order of their senders, however the workers were scheduled.
    Keep the senders until what is made of the result has been persisted.
    """
    import dask.dataframe as dd

    if len(senders) * n_receivers <= MOST_SINGLE_ITEMS:
        return [[sender[at] for sender in senders] for at in range(n_receivers)]
    packed = [task(_pack, items, sender) for sender, items in enumerate(senders)]
    rows = dd.from_delayed(packed, meta=_pack([], 0), verify_meta=False)
    shuffled = rows.set_index("receiver", divisions=list(range(n_receivers + 1)))
    return [task(_unpack, part) for part in shuffled.to_delayed()]


def _pack(items: list[Any], sender: int) -> Any:
    import pandas as pd
    import pyarrow as pa

    content = pa.array([pickle.dumps(item, 5) for item in items], pa.large_binary())
    columns = {"receiver": range(len(items)), "item": pd.arrays.ArrowExtensionArray(content)}
    return pd.DataFrame(columns).assign(sender=sender)


def _unpack(rows: Any) -> list[Any]:
    import pyarrow as pa

    items = pa.array(rows["item"])
    return [pickle.loads(items[at].as_buffer()) for at in rows["sender"].to_numpy().argsort()]


def join_frames(parts: Sequence[Held]) -> Any:
    """A Dask frame of these pandas frames, which have the same types."""
    import dask
    import dask.dataframe as dd

    (meta,) = fetch(task(_take_no_rows, parts[0]))
    with dask.config.set({"dataframe.convert-string": False}):
        return dd.from_delayed(list(parts), meta=meta, verify_meta=False)


def _take_no_rows(frame: Any) -> Any:
    return frame.iloc[[]]


class Cluster:
    """The workers of the current client, or this machine if there is none."""

    def __init__(self, progress: bool) -> None:
        import_extra("dask.dataframe", "dask")
        self.progress, self._client = progress, _find_client()
        workers = self._client.run(_measure_free_memory) if self._client else {}
        self.free_memory: float = min(workers.values(), default=memory_limit())

    def persist(self, label: str, parts: Sequence[Held]) -> list[Held]:
        """Compute the parts and keep them on the workers; raise the first error of a task."""
        import dask

        with progress_bar(self.progress, label, len(parts) if self._client else None) as advance:
            held = list(dask.persist(*parts, optimize_graph=False))
            for _ in self._wait_for(held):
                advance()
        return held

    def persist_pairs(self, label: str, pairs: Sequence[Held]) -> tuple[list[Held], list[Held]]:
        """The first and the second item of each pair apart, so that either can be forgotten."""
        held = self.persist(label, [pair[side] for side in (0, 1) for pair in pairs])
        return held[: len(pairs)], held[len(pairs) :]

    def _wait_for(self, held: list[Held]) -> Iterator[Any]:
        if self._client is None:
            return
        from distributed import as_completed, futures_of

        for future in as_completed(futures_of(held)):
            if future.status in ("error", "cancelled"):
                future.result()
            yield future


def _find_client() -> Any:
    """The client that `dask.compute` would use."""
    from dask.base import get_scheduler

    with contextlib.suppress(ImportError):
        from distributed import Client

        owner = getattr(get_scheduler(), "__self__", None)
        return owner if isinstance(owner, Client) else None
    return None


def _measure_free_memory(dask_worker: Any) -> float:
    """What a task may take before Dask pauses this worker. Stored results can go to disk."""
    manager = dask_worker.memory_manager
    limit = manager.memory_limit or memory_limit()
    stored = getattr(getattr(dask_worker.data, "fast", None), "total_weight", 0)
    occupied = max(dask_worker.monitor.get_process_memory() - stored, 0)
    return max((manager.memory_pause_fraction or 1) * limit - occupied, _LEAST_SHARE * limit)
