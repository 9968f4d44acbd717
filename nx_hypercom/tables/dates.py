"""One date as people write it."""

import contextlib
import datetime
import re
from typing import Any

UNIX_TIMES_FROM = 10**8  # 1973
# Equal to UTC, but marks the times that state no zone, which `tz=` then places.
NO_ZONE = datetime.timezone(datetime.timedelta(0), "UTC")
CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt)?\s*"
    r"(?:([-+])(\d\d?):?(\d\d)?)?(?:\s*\([a-z]+\))?",
    re.IGNORECASE,
)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*")
_DATE = re.compile(r"(\d+|[a-z]+)[-/.,\s]+(\d+|[a-z]+)(?:st|nd|rd|th)?[-/.,\s]+(\d+)")
_MONTH = re.compile(r"(\d{4})[-/](0?[1-9]|1[0-2])")
_LONGEST = 100  # characters of a date with its clock
_COMPACT = {6: "%Y%m", 8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


def is_date(cell: Any) -> bool:
    return iso_moment(cell) is not None or (isinstance(cell, str) and bool(date_parts(cell)))


def iso_moment(cell: Any) -> datetime.datetime | None:
    """A date object or an ISO text, in its own zone if it states one."""
    if isinstance(cell, str) and not cell.strip().isdecimal():
        if month := _MONTH.fullmatch(cell.strip()):
            cell = f"{month[1]}-{month[2]:0>2}-01"
        with contextlib.suppress(ValueError):
            cell = datetime.datetime.fromisoformat(cell.strip())
    if not isinstance(cell, datetime.date):
        return None
    if not isinstance(cell, datetime.datetime):
        cell = datetime.datetime.combine(cell, datetime.time())
    return cell if cell.tzinfo else cell.replace(tzinfo=NO_ZONE)


def compact_dates(numbers: Any) -> dict[int, datetime.datetime] | None:
    """The date of each number of an array, if all are ones like 202401, 20240105 or longer."""
    digits = len(f"{numbers.min():.0f}")
    years = numbers / 10.0 ** (digits - 4)
    if digits not in _COMPACT or (numbers % 1).any() or years.min() < 1900 or years.max() >= 2101:
        return None
    try:
        pattern, distinct = _COMPACT[digits], map(int, set(numbers.tolist()))
        return {
            n: datetime.datetime.strptime(str(n), pattern).replace(tzinfo=NO_ZONE) for n in distinct
        }
    except ValueError:
        return None


def date_parts(cell: str) -> tuple[tuple[str, ...], Any] | None:
    """The three fields of a date in the order written, and the match of its clock."""
    if len(cell) > _LONGEST:
        return None
    clock = CLOCK.search(cell)
    date = (
        cell if clock is None else f"{cell[: clock.start()].rstrip('Tt ,')} {cell[clock.end() :]}"
    )
    date = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", date.lower().strip()))
    found = _DATE.fullmatch(date)
    if found is None or any(part.isalpha() and part[:3] not in _MONTHS for part in found.groups()):
        return None
    return found.groups(), clock


def needs_order(parts: tuple[str, ...]) -> bool:
    return len(parts[0]) <= 2 and parts[0].isdigit() and parts[1].isdigit()


def moment_of(parts: tuple[str, ...], clock: Any, first: str) -> datetime.datetime:
    """`first` says what leads where the fields do not: the "day", the "month" or the "year"."""
    if parts[0].isalpha() or (needs_order(parts) and first == "month"):
        month, day, year = parts
    else:
        year, month, day = parts if len(parts[0]) > 2 or first == "year" else parts[::-1]
    century = 0 if len(year) > 2 else 1900 if int(year) >= 69 else 2000
    number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
    moment = datetime.datetime(century + int(year), number, int(day), tzinfo=NO_ZONE)
    if clock is None:
        return moment
    hour, minute, second, half, sign, zone_hours, zone_minutes = clock.groups()
    hour = int(hour) if half is None else int(hour) % 12 + 12 * (half.lower() == "p")
    shift = (60 * int(zone_hours or 0) + int(zone_minutes or 0)) * (-1 if sign == "-" else 1)
    seconds = float((second or "0").replace(",", "."))
    is_stated = sign or re.search("z|utc|gmt", clock[0], re.IGNORECASE)
    zone = datetime.timezone(datetime.timedelta(minutes=shift)) if is_stated else NO_ZONE
    moment = moment.replace(hour=hour, minute=int(minute), tzinfo=zone)
    return moment + datetime.timedelta(seconds=seconds)
