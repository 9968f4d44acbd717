"""From times of any kind to numbered periods."""

import datetime
import numbers
from typing import Any

import numpy as np

from nx_hypercom.graph.csr import as_list
from nx_hypercom.runtime.arrays import Floats, Ints
from nx_hypercom.runtime.errors import brief, check_number
from nx_hypercom.runtime.memory import TooLargeError

UNITS = {"hour": "h", "day": "D", "week": "W", "month": "M", "year": "Y"}
MAX_PERIODS = 5_000_000
_YEAR_1, _YEAR_10000 = -62_135_000_000, 253_402_300_800
_TO_MONDAY = 3 * 86_400  # numpy's weeks start on Thursdays, like 1970


def check_every(every: Any) -> str | float:
    if isinstance(every, datetime.timedelta):
        every = every.total_seconds()
    if isinstance(every, str) and every in UNITS:
        return every
    if isinstance(every, str) or check_number("every", every) <= 0:
        raise ValueError(
            f"every must be one of {', '.join(UNITS)} or a positive number, not {every!r}"
        )
    return every


def seconds_of(times: Any) -> tuple[Floats, bool]:
    """Times as numbers, and whether they were dates; a date without a zone is in UTC."""
    kinds = set() if isinstance(times, np.ndarray) else set(map(type, times))
    if isinstance(times, np.ndarray) and times.dtype.kind == "M":
        seconds, dated = (times - np.datetime64(0, "s")) / np.timedelta64(1, "s"), True
    elif times.dtype.kind in "iuf" if isinstance(times, np.ndarray) else kinds <= {int, float}:
        seconds, dated = np.asarray(times, float), False
    else:
        values = as_list(times)
        known = {value: _seconds(value) for value in dict.fromkeys(values)}
        seconds = np.fromiter(map(known.__getitem__, values), float, len(values))
        dated = not all(isinstance(value, numbers.Real) for value in known)
    if not np.isfinite(seconds).all():
        raise ValueError(f"row {np.argmin(np.isfinite(seconds))} has no finite time")
    return seconds, dated


def _seconds(time: Any) -> float:
    if isinstance(time, numbers.Real):
        return float(time)
    if isinstance(time, np.datetime64):
        return float((time - np.datetime64(0, "s")) / np.timedelta64(1, "s"))
    if isinstance(time, str):
        try:
            time = datetime.datetime.fromisoformat(time.strip())
        except ValueError:
            raise ValueError(
                f"the time {time!r} is not an ISO date such as '2024-01-31T12:00'"
            ) from None
    if not isinstance(time, datetime.date):
        raise TypeError(f"a time must be a number, a datetime or an ISO string, not {brief(time)}")
    if not isinstance(time, datetime.datetime):
        time = datetime.datetime.combine(time, datetime.time())
    return (time if time.tzinfo else time.replace(tzinfo=datetime.UTC)).timestamp()


def number_periods(seconds: Floats, dated: bool, every: Any) -> tuple[Ints, tuple[Any, ...]]:
    """Each time's period from 0, and the start of every period up to the last."""
    if not len(seconds):
        return np.zeros(0, np.int64), ()
    calendar = isinstance(every, str)
    if calendar and not _YEAR_1 <= seconds.min() <= seconds.max() < _YEAR_10000:
        raise ValueError(
            f"the time {np.abs(seconds).max():.0f} is no Unix time in seconds; "
            "if it counts milliseconds, divide the times by 1000"
        )
    shift = _TO_MONDAY * (every == "week")
    if calendar:
        moments = (np.floor(seconds).astype(np.int64) + shift).astype("datetime64[s]")
        numbered = moments.astype(f"datetime64[{UNITS[every]}]").astype(np.int64)
    else:
        numbered = np.floor(np.round(seconds / every, 9))  # 0.3 / 0.1 is just short of 3
    first, count = int(numbered.min()), int(numbered.max() - numbered.min()) + 1
    if count > MAX_PERIODS:
        raise TooLargeError(
            f"every={every!r} gives {count:,} periods, past the limit of {MAX_PERIODS:,}; "
            "choose longer ones, or look for a stray time"
        )
    starts = np.arange(first, first + count)
    if calendar:
        starts = (
            starts.astype(f"datetime64[{UNITS[every]}]").astype("datetime64[s]").astype(np.int64)
            - shift
        )
    else:
        starts = starts * every
    times = starts.tolist()
    if calendar or dated:
        epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
        times = [epoch + datetime.timedelta(seconds=start) for start in times]
    return (numbered - first).astype(np.int64), tuple(times)


def short_time(time: Any) -> Any:
    """A period's start without the parts that say nothing."""
    if not isinstance(time, datetime.datetime):
        return time
    return time.strftime("%Y-%m-%d %H:%M:%S").removesuffix(":00").removesuffix(" 00:00")
