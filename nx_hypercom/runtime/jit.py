"""The one decorator that turns a function into a kernel."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from nx_hypercom.runtime.kernel_cache import cache_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])


def jit(function: Function) -> Function:
    """Compile `function` at its first call, without the GIL, and cache it on disk.

    Never add ``parallel=True``: numba's thread pools abort on concurrent calls
    and kill forked children. Division follows numpy, so it never raises.
    """
    kernel = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    cache_on_disk(kernel)
    return kernel
