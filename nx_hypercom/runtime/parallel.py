"""The one parallel map: threads by default, or whatever joblib is configured to use."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

import joblib
import numpy as np
from joblib.parallel import ThreadingBackend, get_active_backend

from nx_hypercom.runtime.interrupt import LIGHT_WORK, Stop, interruptible, new_stop, run_as_worker
from nx_hypercom.runtime.team import ALONE, Team
from nx_hypercom.utils.errors import check_integer
from nx_hypercom.utils.progress import progress_bar

Task = TypeVar("Task")
Result = TypeVar("Result")
_TRIPS = 16  # to each worker in another process, at most


class _Load:
    """Tasks that travel together. Dask would search a list of them item by item."""

    def __init__(self, function: Callable[[Any, Stop], Any], tasks: Sequence[Any]) -> None:
        self.function, self.tasks = function, tasks
        self.__name__ = getattr(getattr(function, "func", function), "__name__", "tasks")

    def __call__(self, stop: Stop) -> list[Any]:
        return [self.function(task, stop) for task in self.tasks]


def check_jobs(n_jobs: int | None) -> int:
    """`n_jobs` in joblib's terms. None follows ``parallel_config``, else takes every core."""
    if n_jobs is None:
        return get_active_backend()[1] or -1
    if check_integer("n_jobs", n_jobs) == 0:
        raise ValueError("n_jobs must be a positive count, -1 for all cores, or None, not 0")
    return int(n_jobs)


def count_workers(n_jobs: int | None) -> int:
    backend = get_active_backend(prefer="threads")[0]
    return max(1, backend.effective_n_jobs(check_jobs(n_jobs)))


@contextlib.contextmanager
def start_team(n_jobs: int | None) -> Iterator[Team]:
    if (size := min(count_workers(n_jobs), joblib.cpu_count())) == 1:
        yield ALONE
        return
    with ThreadPoolExecutor(size - 1, "nx-hypercom") as pool:
        yield Team(pool, size)


def parallel_map(
    function: Callable[[Task, Stop], Result],
    tasks: Sequence[Task],
    *,
    n_jobs: int | None = None,
    progress: bool = False,
    label: str = "",
    size: float = LIGHT_WORK,
    shared_memory: bool = False,
) -> list[Result]:
    """Return ``function(task, stop)`` for each task, in order.

    A task may travel to another machine, so it carries its own data and no more. Tasks that
    need `shared_memory` stay on this machine's threads, whatever joblib's backend is.
    `size` is a rough guess of the microseconds that all tasks take together.
    """
    jobs, backend = check_jobs(n_jobs), get_active_backend(prefer="threads")[0]
    if shared_memory and not getattr(backend, "supports_sharedmem", False):
        jobs, backend = min(jobs, joblib.cpu_count()), ThreadingBackend()
    on_threads = getattr(backend, "uses_threads", False)
    results: list[Result] = []
    with progress_bar(progress, label, len(tasks)) as advance:

        def in_turn(stop: Stop) -> list[Result]:
            for task in tasks:
                if not stop[0]:
                    results.append(function(task, stop))
                    advance()
            return results

        def run(stop: Stop, task: Task) -> Result | None:
            result = None if stop[0] else run_as_worker(function, task, stop)
            advance()
            return result

        def together(stop: Stop) -> list[Result]:
            with start_team(jobs) as team:
                return team.map(partial(run, stop), tasks)

        too_little = not tasks or (on_threads and (len(tasks) == 1 or size < LIGHT_WORK))
        if too_little or backend.effective_n_jobs(jobs) <= 1:
            return interruptible(in_turn, size)
        if shared_memory:
            return interruptible(together)
        stop = new_stop()
        pool = joblib.Parallel(
            n_jobs=jobs,
            backend=backend,
            return_as="generator" if backend.supports_return_generator else "list",
            batch_size=1,
            max_nbytes=None,  # mapped arrays are read-only, and would compile kernels again
        )
        try:
            # Tasks that travel keep their function's name, which a cluster's dashboard shows.
            call = partial(run_as_worker, function) if on_threads else function
            count = len(tasks) if on_threads else _TRIPS * backend.effective_n_jobs(jobs)
            if count >= len(tasks):
                for result in pool(joblib.delayed(call)(task, stop) for task in tasks):
                    results.append(result)
                    advance()
                return results
            # Each trip to a worker costs milliseconds, so many tasks travel together.
            placed: list[Any] = [None] * len(tasks)
            trips = (joblib.delayed(_Load(function, tasks[at::count]))(stop) for at in range(count))
            for at, some in enumerate(pool(trips)):
                placed[at::count] = some
                for _ in some:
                    advance()
            results = placed
        finally:
            stop[0] = 1
    return results


def batches(costs: np.ndarray, count: int = 32) -> list[range]:
    """Cut consecutive items into at most `count` runs of about equal cost."""
    if len(costs) == 0:
        return []
    spent = np.cumsum(costs + 1.0)
    count = max(1, min(count, int(spent[-1] // (LIGHT_WORK // 4))))
    cuts = np.searchsorted(spent, spent[-1] * np.arange(1, count) / count) + 1
    ends = sorted({0, *cuts.tolist(), len(costs)})
    return [range(start, end) for start, end in pairwise(ends)]
