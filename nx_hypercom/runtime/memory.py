"""Care for memory: bulk allocation, and refusing what cannot fit."""

import contextlib
import gc
import math
import os
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def bulk_allocation() -> Iterator[None]:
    """Pause the cycle collector, which would scan millions of new objects again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class TooLargeError(MemoryError, ValueError):
    """A request that would pass the machine's memory or a stated limit."""


def memory_limit() -> float:
    """The bytes that this process may use at most; infinite where that is unknown."""
    limits = [math.inf]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):  # a container's share
        with contextlib.suppress(ValueError, OSError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(limits)


def check_fits(needed: float, what: str, advice: str) -> None:
    """Refuse at once what would end in the process being killed."""
    if needed > 2**26 and needed > (limit := memory_limit()):
        raise TooLargeError(
            f"{what} would take about {needed / 1e9:,.1f} GB of memory, "
            f"and there are {limit / 1e9:,.1f} GB; {advice}"
        )
