"""From times of any kind to numbered periods."""

import datetime
import numbers
import re
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Ints
from nx_hypercom.graph.csr import as_list
from nx_hypercom.inputs.zones import EPOCH, FIRST_TIME, LAST_TIME, Moments, check_zone
from nx_hypercom.runtime.memory import TooLargeError
from nx_hypercom.tables.dates import NO_ZONE, compact_dates, iso_moment
from nx_hypercom.utils.errors import brief, check_number, warn

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "w": 604_800}
_LONG = {"second": "s", "sec": "s", "minute": "min", "hour": "h", "day": "d", "week": "w"}
_YEARS = 1000, 2200
MAX_PERIODS = 5_000_000
_TO_MONDAY = 3 * 86_400  # 1970 began on a Thursday


class Every(NamedTuple):
    """The length of a period, in "months", in "seconds", or in the times' "own" unit."""

    length: float
    unit: str
    dated: bool = True  # whether periods are named by dates, even if the times are numbers
    shift: int = 0


def check_every(every: Any) -> Every:
    if isinstance(every, Every):
        return every
    if isinstance(every, np.timedelta64) and np.datetime_data(every)[0] in "YM":
        every = f"{every.astype('timedelta64[M]').astype(int)} months"
    if isinstance(every, np.timedelta64) and np.datetime_data(every)[0] != "generic":
        every = datetime.timedelta(seconds=float(every / np.timedelta64(1, "s")))
    if isinstance(every, datetime.timedelta) and every.total_seconds() > 0:
        return Every(every.total_seconds(), "seconds", dated=False)
    if isinstance(every, str) and (parts := re.fullmatch(r"([1-9]\d*)? *([a-z]+)", every.lower())):
        count, word = int(parts[1] or 1), parts[2].removesuffix("s") or "s"
        if word in _MONTHS:
            return Every(count * _MONTHS[word], "months")
        if (word := _LONG.get(word, word)) in _SECONDS:
            return Every(count * _SECONDS[word], "seconds", shift=_TO_MONDAY * (word == "w"))
    if (
        isinstance(every, str | datetime.timedelta | np.timedelta64)
        or check_number("every", every) <= 0
    ):
        raise ValueError(
            "every must be hour, day, week, month, quarter, year, a length such as '30min' or "
            f"'6h', a timedelta or a positive number, not {every!r}"
        )
    return Every(every, "own", dated=False)


def read_moments(times: Any, zone: datetime.tzinfo | None = None) -> Moments:
    """`zone` is that of an array of dates, which is itself in UTC."""
    kinds = set() if isinstance(times, np.ndarray) else set(map(type, times))
    if isinstance(times, np.ndarray) and times.dtype.kind == "M":
        seconds = (times - np.datetime64(0, "s")) / np.timedelta64(1, "s")
        found = Moments(seconds, np.full(len(times), 0.0 if zone else np.nan), True, zone)
    elif times.dtype.kind in "iuf" if isinstance(times, np.ndarray) else kinds <= {int, float}:
        found = Moments(np.asarray(times, float), np.zeros(len(times)), False)
    else:
        known: dict[Any, int] = {}
        codes = [known.setdefault(value, len(known)) for value in as_list(times)]
        *columns, zones = zip(*map(_read_moment, known), strict=True)
        named = {repr(zone): zone for zone in {id(zone): zone for zone in zones}.values()}
        own = [check_zone(zone) for zone in named.values() if zone is not None]
        dated = not all(isinstance(value, numbers.Real) for value in known)
        seconds, offsets = np.array(columns, float)[:, codes]
        found = Moments(
            seconds, offsets, dated, own[0] if own and own.count(own[0]) == len(own) else None
        )
    if not np.isfinite(found.seconds).all():
        raise ValueError(f"row {np.argmin(np.isfinite(found.seconds))} has no finite time")
    return found


def _read_moment(time: Any) -> tuple[float, float, Any]:
    """The Unix time, the offset and the zone."""
    if isinstance(time, numbers.Real):
        return float(time), 0.0, None
    if isinstance(time, np.datetime64):
        return float((time - np.datetime64(0, "s")) / np.timedelta64(1, "s")), np.nan, None
    if isinstance(time, str) and time.strip().isdecimal() and len(time.strip()) in (4, 8):
        time = f"{time.strip()[:4]}-{time.strip()[4:6] or '01'}-{time.strip()[6:] or '01'}"
    if (moment := iso_moment(time)) is not None:
        if moment.tzinfo is NO_ZONE:
            return moment.timestamp(), np.nan, None
        offset = moment.utcoffset() or datetime.timedelta(0)
        return moment.timestamp(), offset.total_seconds(), moment.tzinfo
    if isinstance(time, str):
        raise ValueError(f"the time {time!r} is not an ISO date such as '2024-01-31T12:00'")
    raise TypeError(f"a time must be a number, a datetime or an ISO string, not {brief(time)}")


def as_calendar(moments: Moments, every: Every) -> Moments:
    """Read numbers as dates if they are years, or like 20240105."""
    if moments.dated or every.unit == "own" or not len(times := moments.seconds):
        return moments
    if (
        every.dated
        and not (times % 1).any()
        and _YEARS[0] <= times.min() <= times.max() <= _YEARS[1]
    ):
        if every.unit != "months" or every.length % 12:
            raise ValueError(
                f"the times look like years, such as {times[0]:.0f}; set every='year', or give "
                "every as a number if they count something else"
            )
        return read_moments((times.astype(np.int64) - 1970).astype("datetime64[Y]"))
    if dates := compact_dates(times):
        return read_moments(list(map(dates.__getitem__, times.tolist())))
    if (
        0
        <= times.min()
        < times.max()
        < (86_400 if every.unit == "months" else min(every.length, 86_400))
    ):
        warn(
            f"the times from {times.min():g} to {times.max():g} are read as seconds, so they "
            "fall into one period; if they count days or steps, pass a number, such as every=1"
        )
    return moments


def number_periods(moments: Moments, every: Every) -> tuple[Ints, tuple[Any, ...]]:
    """Each time's period from 0, and the start of every period up to the last."""
    seconds, offsets, dated, zone = moments
    if not len(seconds):
        return np.zeros(0, np.int64), ()
    if every.dated and not FIRST_TIME <= seconds.min() <= seconds.max() < LAST_TIME:
        raise ValueError(
            f"the time {np.abs(seconds).max():.0f} is no Unix time in seconds; "
            "if it counts milliseconds, divide the times by 1000"
        )
    # Days follow the clock. Shorter periods keep their length when the clock changes.
    by_clock = every.unit == "months" or not every.length % _SECONDS["d"]
    earliest = float(offsets[np.argmin(seconds)])
    seconds = seconds + (offsets if by_clock else earliest)
    if every.unit == "months":
        clocks = np.floor(seconds).astype(np.int64).astype("datetime64[s]")
        numbered = clocks.astype("datetime64[M]").astype(np.int64) // every.length
    else:  # 0.3 / 0.1 is just short of 3
        numbered = np.floor(np.round((seconds + every.shift) / every.length, 9))
    first, count = int(numbered.min()), int(numbered.max() - numbered.min()) + 1
    if count > MAX_PERIODS:
        raise TooLargeError(
            f"every= gives {count:,} periods, past the limit of {MAX_PERIODS:,}; "
            "choose longer ones, or look for a stray time"
        )
    starts = np.arange(first, first + count) * every.length - every.shift
    if every.unit == "months":
        starts = starts.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
    times, periods = starts.tolist(), (numbered - first).astype(np.int64)
    if every.dated or dated:
        held = np.full(count, np.nan)
        held[periods] = offsets
        held = held[np.maximum.accumulate(np.where(np.isnan(held), 0, np.arange(count)))]
        zones = {o: datetime.timezone(datetime.timedelta(seconds=o)) for o in set(held.tolist())}
        times = [
            (EPOCH + datetime.timedelta(seconds=start)).replace(tzinfo=zone or zones[offset])
            if by_clock
            else (EPOCH + datetime.timedelta(seconds=start - earliest)).astimezone(zones[offset])
            for start, offset in zip(times, held.tolist(), strict=True)
        ]
    return periods, tuple(times)


def short_time(time: Any) -> Any:
    """A period's start without the parts that say nothing."""
    if not isinstance(time, datetime.datetime):
        return time
    return time.strftime("%Y-%m-%d %H:%M:%S").removesuffix(":00").removesuffix(" 00:00")
