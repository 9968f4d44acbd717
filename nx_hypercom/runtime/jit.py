"""The one decorator that turns a function into a kernel."""

import contextlib
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numba

from nx_hypercom.runtime.interpreter import GaveUp, Interpreter, may_interpret
from nx_hypercom.runtime.kernel_cache import cache_on_disk, is_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_NOTICE = (
    "nx-hypercom: compiling its kernels, which takes some seconds the first time; "
    "'nx-hypercom compile' does them all at once"
)
_announced: list[bool] = []


def jit(function: Function) -> Function:
    """Compile `function` without the GIL when a call needs that, and cache it on disk.

    Until then, small calls are interpreted. Never add ``parallel=True``: numba's thread pools
    abort on concurrent calls and kill forked children. Division follows numpy, so it never raises.
    """
    return _kernel(function, wraps_around=False)


def wrapping_jit(function: Function) -> Function:
    """`jit` for a kernel whose 64-bit integers are meant to wrap around."""
    return _kernel(function, wraps_around=True)


def is_compiled(kernel: Any) -> bool:
    """Whether this process or the cache has the kernel."""
    return bool(getattr(kernel, "signatures", True)) or is_on_disk(kernel)


def _kernel(function: Function, wraps_around: bool) -> Function:
    kernel = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    cache_on_disk(kernel)
    # numba calls this private method for types that it has no code for, and then what it returns.
    # Without it, kernels are simply compiled at once.
    with contextlib.suppress(AttributeError):
        kernel._compile_for_args = partial(_code_for, kernel, kernel._compile_for_args)
        kernel.interpreter = Interpreter(function, wraps_around)
    return kernel


def _code_for(kernel: Any, compile_for: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    if is_on_disk(kernel):
        return compile_for(*arguments)
    if not (may_interpret() and kernel.interpreter.suits(arguments)):
        _announce()
        return compile_for(*arguments)

    def interpret(*arguments: Any) -> Any:
        with contextlib.suppress(GaveUp):
            return kernel.interpreter.run(arguments)
        return kernel(*arguments)

    return interpret


def _announce() -> None:
    """Once, and only where a person waits."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if watched and not _announced:
        skip_notice()
        print(_NOTICE, file=sys.stderr, flush=True)


def skip_notice() -> None:
    _announced.append(True)
