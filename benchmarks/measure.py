"""Timers, memory and the rows that cases report."""

import gc
import resource
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple


class Skipped(Exception):
    """A case cannot run here."""


class Figure(NamedTuple):
    case: str
    ours: str
    peer: str = ""
    target: str = ""
    met: bool | None = None

    def row(self, targets: bool) -> str:
        verdict = "" if self.met is None else "yes" if self.met else "**no**"
        cells = [self.case, self.ours, self.peer, *[self.target, verdict] * targets]
        return f"| {' | '.join(cells)} |"


def timed(work: Callable[[], Any], repeat: int = 3, warm: bool = True) -> tuple[float, Any]:
    """The median seconds and the last result; `warm` first runs once to compile kernels."""
    if warm:
        work()
    times = []
    for _ in range(repeat):
        result = None
        gc.collect()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def once(work: Callable[[], Any]) -> tuple[float, Any]:
    return timed(work, 1, warm=False)


def seconds(value: float) -> str:
    return f"{value * 1000:.3g} ms" if value < 0.1 else f"{value:.3g} s"


def peak_mb() -> float:
    """The most memory that this process has held, its inputs included."""
    status = Path("/proc/self/status")
    if status.exists():  # ru_maxrss would start from the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def within(case: str, time_taken: float, limit: float, megabytes: float | None = None) -> Figure:
    """A row for a limit on time, and perhaps on this process's memory so far."""
    if megabytes is None:
        return Figure(case, seconds(time_taken), "", f"{limit:g} s", time_taken <= limit)
    ours, target = f"{seconds(time_taken)}, {peak_mb():,.0f} MB", f"{limit:g} s, {megabytes:,} MB"
    return Figure(case, ours, "", target, time_taken <= limit and peak_mb() <= megabytes)


def faster(case: str, ours: float, peer: str, theirs: float, factor: float = 1) -> Figure:
    target = f"{factor:g} times faster" if factor > 1 else "no slower"
    ratio = float(f"{theirs / ours:.3g}")
    beside = f"{peer}: {seconds(theirs)} ({ratio:,g}×)"
    return Figure(case, seconds(ours), beside, target, ours * factor <= theirs)
