"""The one decorator that turns a function into a kernel."""

import atexit
import contextlib
import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, TypeVar

import numba
import numpy as np

from nx_hypercom.runtime.allocation import may_allocate
from nx_hypercom.runtime.interpreter import GaveUp, Interpreter, may_interpret
from nx_hypercom.runtime.kernel_cache import cache_on_disk, files_of, is_on_disk
from nx_hypercom.runtime.memory import bulk_allocation

Function = TypeVar("Function", bound=Callable[..., Any])

_NOTICE = (
    "nx-hypercom: compiling its kernels, which takes some seconds the first time; "
    "'nx-hypercom compile' does them all at once"
)
_WORTH_COMPILING = 1.0  # seconds that a kernel has lost in earlier processes
_silenced: list[bool] = []
_compiled: list[str] = []
_may_interpret: dict[Any, bool] = {}
_never_interpreted: set[str] = set()  # packages


def jit(function: Function) -> Function:
    """Compile `function` without the GIL when a call needs that, and cache it on disk.

    Until then, small calls are interpreted. Never add ``parallel=True``: numba's thread pools
    abort on concurrent calls and kill forked children. Division follows numpy, so it never raises.
    """
    return _kernel(function, wraps_around=False)


def wrapping_jit(function: Function) -> Function:
    """`jit` for a kernel whose 64-bit integers are meant to wrap around."""
    return _kernel(function, wraps_around=True)


def inlined_jit(function: Function) -> Function:
    """`jit` for a small kernel that others call in their innermost loops."""
    kernel: Any = jit(function)
    if hasattr(kernel, "inner"):
        kernel.inner.targetoptions["forceinline"] = True
    return kernel


def compile_at_once(package: str) -> None:
    """From now on, do not interpret the kernels of this package, however small a call is."""
    _never_interpreted.add(package)


def is_compiled(kernel: Any) -> bool:
    """Whether this process or the cache has the kernel."""
    return bool(getattr(kernel, "signatures", True)) or is_on_disk(kernel)


def _kernel(function: Function, wraps_around: bool) -> Function:
    if getattr(numba.config, "DISABLE_JIT", False):
        return np.errstate(all="ignore")(function)  # as compiled code does
    kernel = _compile_lazily(function)
    cache_on_disk(kernel)
    # numba calls this private method for types that it has no code for, and then what it returns.
    # Without it, kernels are simply compiled at once.
    with contextlib.suppress(AttributeError):
        kernel._compile_for_args = partial(_code_for, kernel, kernel._compile_for_args)
        kernel.interpreter = Interpreter(function, wraps_around)
    return kernel


def _compile_lazily(function: Callable[..., Any]) -> Any:
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    kernel: Any = numba.njit(**options)(function)
    # Other kernels call a copy without the wrapper for Python, which takes long to compile.
    with contextlib.suppress(AttributeError, TypeError):
        kernel.inner = numba.njit(**options, no_cpython_wrapper=True)(function)
        kernel.__class__ = _make_kernel_class(kernel.__class__)
    return kernel


@cache
def _make_kernel_class(dispatcher: Any) -> type:
    def type_as_callee(kernel: Any) -> Any:
        return _choose_options(kernel.inner)._numba_type_

    return type("Kernel", (dispatcher,), {"_numba_type_": property(type_as_callee)})


def _choose_options(kernel: Any) -> Any:
    """Only now, since a kernel may call ones that are defined after it."""
    if "_nrt" not in kernel.targetoptions:
        kernel.targetoptions["_nrt"] = may_allocate(kernel.py_func)
    return kernel


def _code_for(kernel: Any, compile_for: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    _choose_options(kernel)
    if is_on_disk(kernel):
        return compile_for(*arguments)
    if kernel not in _may_interpret:
        _may_interpret[kernel] = files_of(kernel).read_seconds_lost() < _WORTH_COMPILING
    is_wanted = kernel.py_func.__module__.startswith(tuple(_never_interpreted))
    if is_wanted or not (
        may_interpret() and _may_interpret[kernel] and kernel.interpreter.suits(arguments)
    ):
        with _showing_progress(kernel.__name__), bulk_allocation():
            return compile_for(*arguments)

    def interpret(*arguments: Any) -> Any:
        with contextlib.suppress(GaveUp):
            return kernel.interpreter.run(arguments)
        return kernel(*arguments)

    return interpret


@atexit.register
def _remember_interpreted_time() -> None:
    """So that a script that is run again and again gets its kernels compiled."""
    for kernel in list(_may_interpret):
        if kernel.interpreter.seconds > _WORTH_COMPILING / 1000 and not is_on_disk(kernel):
            files_of(kernel).add_seconds_lost(kernel.interpreter.seconds)


@contextlib.contextmanager
def _showing_progress(name: str) -> Iterator[None]:
    """Only where a person waits: a notice once, and then a line that each kernel overwrites."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not watched or _silenced:
        yield
        return
    if not _compiled:
        print(_NOTICE, file=sys.stderr)
    _compiled.append(name)
    line = f"compiling kernel {len(_compiled)} ({name.strip('_')})"
    print(line, end="\r", file=sys.stderr, flush=True)
    try:
        yield
    finally:
        print(" " * len(line), end="\r", file=sys.stderr, flush=True)


def skip_notice() -> None:
    _silenced.append(True)
