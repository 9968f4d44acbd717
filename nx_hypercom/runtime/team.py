"""Threads for work on shared memory, whose steps are often too short for joblib's start-up."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any


class Team:
    """The calling thread works too. The tasks share memory, so they stay on this machine."""

    def __init__(self, pool: ThreadPoolExecutor | None = None, size: int = 1) -> None:
        self._pool, self.size = pool, size

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> list[Any]:
        results, waiting = [None] * len(tasks), iter(list(enumerate(tasks)))

        def work() -> None:
            for at, task in waiting:
                results[at] = function(task)

        pool = self._pool
        helpers = [pool.submit(work) for _ in range(min(self.size, len(tasks)) - 1)] if pool else []
        work()
        for helper in helpers:
            helper.result()
        return results


ALONE = Team()
