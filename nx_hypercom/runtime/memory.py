"""Care for memory: bulk allocation, and refusing what cannot fit."""

import contextlib
import ctypes
import gc
import os
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_OWN_CGROUPS, _CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_IF_UNKNOWN = 2**38  # more than a workstation has, and still too little for an absurd request
_pauses: list[None] = []


@contextlib.contextmanager
def bulk_allocation() -> Iterator[None]:
    """Pause the cycle collector, which would scan millions of new objects again and again.

    Only a thread that turns it on again may turn it off, so no order of threads leaves it off.
    """
    if not gc.isenabled():
        yield
        return
    _pauses.append(None)
    try:
        gc.disable()
        yield
    finally:
        gc.enable()
        _pauses.pop()


if hasattr(os, "register_at_fork"):  # the thread that would end the pause is not in the child
    os.register_at_fork(after_in_child=lambda: gc.enable() if _pauses else None)


class TooLargeError(MemoryError, ValueError):
    """A request that would pass the machine's memory or a stated limit."""


def memory_limit() -> int:
    """The bytes that this process may use at most."""
    return min([_physical_memory(), *_cgroup_limits()])


def _physical_memory() -> int:
    size = 0
    with contextlib.suppress(AttributeError, ValueError, OSError):
        if sys.platform == "win32":
            # MEMORYSTATUSEX: its own length and the load in one word, then the total.
            status = (ctypes.c_uint64 * 8)(64)
            ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
            size = status[1]
        elif sys.platform == "darwin":
            total, length = (ctypes.c_uint64 * 1)(), (ctypes.c_size_t * 1)(8)
            ctypes.CDLL(None).sysctlbyname(b"hw.memsize", total, length, None, ctypes.c_size_t(0))
            size = total[0]
        else:
            size = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return size if size > 0 else _IF_UNKNOWN


def _cgroup_limits() -> Iterator[int]:
    """The limits of this process's control group and of those above it, as Slurm sets them."""
    groups = {"": "/", "memory": "/"}  # by controller; version 2 names none
    with contextlib.suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            groups |= dict.fromkeys(controllers.split(","), group)
    for controller, name in (("", "memory.max"), ("memory", "memory.limit_in_bytes")):
        own = PurePosixPath(groups[controller].lstrip("/"))
        for folder in (own, *own.parents):
            with contextlib.suppress(OSError, ValueError):  # "max" is no limit
                yield int((_CGROUP_ROOT / controller / folder / name).read_text())


def check_fits(needed: float, what: str, advice: str) -> None:
    """Refuse at once what would end in the process being killed."""
    if needed > 2**26 and needed > (limit := memory_limit()):
        raise TooLargeError(
            f"{what} would take about {needed / 1e9:,.1f} GB of memory, "
            f"and there are {limit / 1e9:,.1f} GB; {advice}"
        )
