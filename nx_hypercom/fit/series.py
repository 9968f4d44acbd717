"""Fit many graphs on all threads, with only some of them in memory at a time."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

import numpy as np

from nx_hypercom.fit.method import Method
from nx_hypercom.graph.cover import Cover
from nx_hypercom.models.network import Network
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.parallel import batches, parallel_map
from nx_hypercom.utils.calls import note_settings

Result = TypeVar("Result")
Covered = tuple[Network, Cover]
_ENTRIES_AT_ONCE = 10_000_000


def fit_series(
    fit: Callable[..., Result],
    graphs: Iterator[Covered],
    method: Method,
    n_jobs: int | None,
    progress: bool,
) -> tuple[list[Result], tuple[str, ...]]:
    """``fit(network, cover, method, stop)`` for each graph; and what the models ignored."""
    results: list[Result] = []
    ignored: dict[str, None] = {}
    while True:
        held, costs, entries = [], [], 0
        for network, cover in graphs:
            method.check_kind(network.outline.kind)
            note_settings(bipartite=network.outline.options.bipartite)
            ignored.update(dict.fromkeys(network.outline.ignored))
            held.append((network, cover))
            costs.append(len(network.links.indices))
            if (entries := entries + costs[-1] + 100) > _ENTRIES_AT_ONCE:
                break
        if not held:
            return results, tuple(ignored)
        tasks = [held[run.start : run.stop] for run in batches(np.array(costs))]
        work = partial(_fit_some, fit=fit, method=method)
        for some in parallel_map(
            work, tasks, n_jobs=n_jobs, progress=progress, label="graphs", size=entries / 4
        ):
            results += some


def _fit_some(graphs: list[Covered], stop: Stop, fit: Callable[..., Any], method: Method) -> Any:
    return [fit(network, cover, method, stop) for network, cover in graphs if not stop[0]]
