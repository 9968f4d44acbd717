"""Whole scripts with the backend's priority set, and their first runs."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import data, scripts
from benchmarks.measure import Figure, once, seconds, timed

_SCRIPTS = {
    "describe_a_social_network": "facebook",
    "compare_clusterings": "email-enron",
    "divide_recursively": "email-enron",
}


def _run(name: str, *words: Any, **environment: str) -> str:
    program = words or [scripts.__file__]
    command = [sys.executable, *program, name, data.path(data.GRAPHS[_SCRIPTS[name]])]
    environment = os.environ | {"HYPERCOM_COMPILE": ""} | environment
    folder = Path(scripts.__file__).parents[1]
    return subprocess.run(
        command, env=environment, cwd=folder, check=True, capture_output=True, text=True
    ).stdout


_run_with_priority = partial(_run, NETWORKX_BACKEND_PRIORITY="hypercom")


def _print_share_in_networkx(name: str, path: str) -> None:
    """Of the script's time after importing networkx, what is not spent in the backend."""
    from nx_hypercom_backends.info import NETWORKX_FUNCTIONS
    from nx_hypercom_backends.networkx.interface import backend

    spent = [0.0]

    def clock(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*args: Any, **kwargs: Any) -> Any:
            start, result = time.perf_counter(), function(*args, **kwargs)
            result = iter(list(result)) if isinstance(result, Iterator) else result
            spent[0] += time.perf_counter() - start
            return result

        call.__wrapped__ = function
        return call

    for function in (*NETWORKX_FUNCTIONS, "should_run"):
        setattr(backend, function, clock(getattr(backend, function)))
    total = once(partial(getattr(scripts, name), path))[0]
    print(1 - spent[0] / total)


def whole_scripts() -> Iterator[Figure]:
    for name, graph in _SCRIPTS.items():
        ours, theirs = timed(partial(_run_with_priority, name))[0], once(partial(_run, name))[0]
        share = float(_run_with_priority(name, "-m", __name__).split()[-1])
        yield Figure(
            f"{name.replace('_', ' ')}, on {graph}",
            f"{seconds(ours)}, of which {share:.0%} in networkx",
            f"networkx alone: {seconds(theirs)} ({theirs / ours:.1f}×)",
            "faster",
            ours < theirs,
        )


def first_runs() -> Iterator[Figure]:
    for name in _SCRIPTS:
        with tempfile.TemporaryDirectory() as cache:
            run = partial(_run_with_priority, name, NUMBA_CACHE_DIR=cache)
            runs = [once(run)[0] for _ in range(3)]
        compiled = timed(partial(_run_with_priority, name), 1)[0]
        yield Figure(
            f"{name.replace('_', ' ')}: runs 1 to 3 from an empty cache",
            ", ".join(map(seconds, runs)),
            f"all compiled: {seconds(compiled)}",
            "the third within 1.2",
            runs[2] <= 1.2 * compiled,
        )


if __name__ == "__main__":
    _print_share_in_networkx(*sys.argv[1:])
