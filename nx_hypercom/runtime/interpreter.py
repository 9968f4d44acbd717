"""Run a kernel as plain Python while that is quicker than compiling it.

The two ways give the same bits. Wherever Python could differ, as on an overflow or the logarithm
of zero, it raises; then, or if the time is up, the call is undone and the kernel compiled.
"""

import contextlib
import ctypes
import functools
import math
import os
import threading
import time
import types
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nx_hypercom.runtime.interrupt import stopped

_LARGEST = 20_000  # array entries of one call
_CHECK_EVERY = 0.002  # seconds, since a thread's own clock is slow to read

_clock = threading.local()
# Of this process, for all its threads. After so many seconds compiling is the better deal, as it
# lasts.
_seconds_left = [5.0]
_held_off: list[bool] = []
# Work of a known, small size may overdraw that by so many seconds. It would end sooner than
# compiling does, since plain Python takes about 400 times as long as the work's estimate says.
_OVERDRAFT, _SMALL_WORK = 15.0, 25_000
_overdrafts: list[bool] = []


class GaveUp(Exception):
    """The arguments are as they were, and the kernel is to be compiled."""


class Interpreter:
    """Of one kernel."""

    def __init__(self, function: Callable[..., Any], wraps_around: bool) -> None:
        self._function, self._wraps_around, self._failed = function, wraps_around, False
        self.seconds = 0.0  # spent in this process

    def suits(self, arguments: tuple[Any, ...]) -> bool:
        small = any(_overdrafts) or sum(array.size for array in _arrays(arguments)) <= _LARGEST
        return small and _count_seconds_left() > 0 and not self._failed

    def run(self, arguments: tuple[Any, ...]) -> Any:
        # The argument `stop` is not put back: a flag that the caller raises must stay up.
        named = zip(self._function.__code__.co_varnames, arguments, strict=False)
        others = tuple(value for name, value in named if name != "stop")
        before = [(array, array.copy()) for array in _arrays(others) if array.flags.writeable]
        start = _clock.time = time.thread_time()
        _clock.next_check = 0.0
        try:
            with np.errstate(all="raise", under="ignore"):
                return _plain(self.python(*arguments))
        except Exception as error:
            self._failed = True
            for array, copy in before:
                array[...] = copy
            raise GaveUp from error
        finally:
            _charge_time()
            self.seconds += _clock.time - start

    @functools.cached_property
    def python(self) -> Callable[..., Any]:
        """The function, calling the Python forms of other kernels."""
        function, names = self._function, dict(self._function.__globals__)
        for name in set(function.__code__.co_names) & set(names):
            value = names[name]
            if isinstance(inner := getattr(value, "interpreter", None), Interpreter):
                names[name] = inner.python
            elif value is math:
                names[name] = types.SimpleNamespace(**vars(math) | {"lgamma": _lgamma})
            elif value is stopped:
                names[name] = _timed(stopped)
        python = types.FunctionType(function.__code__, names, argdefs=function.__defaults__)
        return _timed(np.errstate(over="ignore")(python) if self._wraps_around else python)


def may_interpret() -> bool:
    return not _held_off and os.environ.get("HYPERCOM_COMPILE") != "always"


@contextlib.contextmanager
def always_compiling() -> Iterator[None]:
    """For work that is long however small its input is."""
    _held_off.append(True)
    try:
        yield
    finally:
        _held_off.pop()


@contextlib.contextmanager
def finishing_small_work(microseconds: float) -> Iterator[None]:
    """Do not switch to compiling halfway through work that would soon be over."""
    allowed = microseconds < _SMALL_WORK and _seconds_left[0] > 0
    _overdrafts.append(allowed)
    try:
        yield
    finally:
        _overdrafts.remove(allowed)


def _count_seconds_left() -> float:
    return _seconds_left[0] + _OVERDRAFT * any(_overdrafts)


def _charge_time() -> float:
    """Take this thread's time since it last paid from the budget, and return what is left."""
    before, _clock.time = _clock.time, time.thread_time()
    _seconds_left[0] -= _clock.time - before
    return _count_seconds_left()


def _timed(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        if (now := time.monotonic()) >= _clock.next_check:
            _clock.next_check = now + _CHECK_EVERY
            if _charge_time() <= 0:
                raise TimeoutError
        return function(*arguments)

    return call


def _arrays(value: Any) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from _arrays(item)


def _plain(value: Any) -> Any:
    """numba hands back Python's own scalars."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_plain, value))
    return value.item() if isinstance(value, np.number | np.bool_) else value


@functools.cache
def _c_lgamma() -> Callable[[float], float]:
    function = ctypes.CDLL("ucrtbase" if os.name == "nt" else None).lgamma
    function.argtypes, function.restype = [ctypes.c_double], ctypes.c_double
    return function


def _lgamma(value: float) -> float:
    """C's, which numba calls; Python has its own, with other last digits."""
    return _c_lgamma()(value)
