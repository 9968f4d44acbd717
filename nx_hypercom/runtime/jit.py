"""The one decorator that turns a function into a kernel."""

import contextlib
import functools
import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.extending import is_jitted

Kernel = Callable[..., Any]


def jit(function: Callable[..., Any]) -> Kernel:
    """Compile `function` at its first call, without the GIL, and cache it on disk.

    Never add ``parallel=True``: numba's thread pools abort on concurrent calls
    and kill forked children. Division follows numpy, so it never raises.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        kernel = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable: compile in each process
        return numba.njit(**options)(function)
    # numba watches only the kernel's own file, so after an upgrade it would go on
    # running the old code of kernels called from other files.
    with contextlib.suppress(AttributeError, OSError):
        index = kernel._cache._cache_file
        index._source_stamp = (index._source_stamp, _imported_sources(function.__module__))
    return kernel


@functools.cache
def _imported_sources(module: str) -> str:
    """Digest the files of all kernels that `module` imports, directly or not."""
    kernels = filter(is_jitted, list(vars(sys.modules[module]).values()))
    digest = hashlib.sha256()
    for other in sorted({kernel.py_func.__module__ for kernel in kernels} - {module}):
        digest.update(Path(sys.modules[other].__file__ or "").read_bytes())
        digest.update(_imported_sources(other).encode())
    return digest.hexdigest()
