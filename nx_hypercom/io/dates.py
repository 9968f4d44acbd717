"""Times as people write them."""

import datetime
import re
from typing import Any

import numpy as np

from nx_hypercom.io.rows import is_number
from nx_hypercom.io.table import Cells, Table
from nx_hypercom.io.values import parse_numbers

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*")
_DATE = re.compile(r"(\d+|[a-z]+)[-/.,\s]+(\d+|[a-z]+)(?:st|nd|rd|th)?[-/.,\s]+(\d+)")
_SERIAL_DAYS = 20_000, 80_000
_MILLISECONDS_FROM = 10**11  # as seconds, the year 5138


def is_date(cell: str) -> bool:
    return _date_parts(cell) is not None


def _date_parts(cell: str) -> tuple[tuple[str, ...], Any] | None:
    clock = CLOCK.search(cell)
    date = (
        cell if clock is None else f"{cell[: clock.start()].rstrip('Tt ,')} {cell[clock.end() :]}"
    )
    date = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", date.lower().strip()))
    found = _DATE.fullmatch(date)
    if found is None or any(part.isalpha() and part[:3] not in _MONTHS for part in found.groups()):
        return None
    return found.groups(), clock


def _needs_order(parts: tuple[str, ...]) -> bool:
    return len(parts[0]) <= 2 and parts[0].isdigit() and parts[1].isdigit()


def times_of(table: Table, cells: Cells, dayfirst: bool | None) -> list[Any]:
    """Numbers stay numbers; dates become datetimes in UTC."""
    if isinstance(cells, np.ndarray):
        return _numeric_times(table, cells)
    if is_number(cells[0]):
        return _numeric_times(table, parse_numbers(cells, table.delimiter, "time", table.error))
    parsed = {}
    for cell in dict.fromkeys(cells):
        if (parts := _date_parts(cell)) is None:
            raise table.error(
                f"cannot read the time {cell!r}; write it like 2024-01-31 12:00", cells.index(cell)
            )
        parsed[cell] = parts
    unsure = [
        cell
        for cell, (parts, _) in parsed.items()
        if _needs_order(parts) and int(parts[0]) != int(parts[1])
    ]
    if dayfirst is None and unsure:
        # Any field above 12 settles it; so do dots, which only day-first countries write.
        telling = (parsed[cell][0] for cell in unsure if max(map(int, parsed[cell][0][:2])) > 12)
        dayfirst = next((int(parts[0]) > 12 for parts in telling), None)
        if dayfirst is None and not re.match(r"\d+\.\d+\.", unsure[0]):
            raise table.error(
                f"in {unsure[0]!r} the day or the month may come first; say which with "
                "dayfirst=True or dayfirst=False (--dayfirst, --no-dayfirst)",
                cells.index(unsure[0]),
            )
    moments = {}
    for cell, (parts_of_date, clock) in parsed.items():
        try:
            moments[cell] = _moment(parts_of_date, clock, dayfirst is not False)
        except (ValueError, OverflowError) as error:
            raise table.error(f"{cell!r} is no valid time: {error}", cells.index(cell)) from None
    return list(map(moments.__getitem__, cells))


def _moment(parts: tuple[str, ...], clock: Any, dayfirst: bool) -> datetime.datetime:
    if parts[0].isalpha() or (_needs_order(parts) and not dayfirst):
        month, day, year = parts
    else:
        year, month, day = parts if len(parts[0]) > 2 else parts[::-1]
    century = 0 if len(year) > 2 else 1900 if int(year) >= 69 else 2000
    number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
    moment = datetime.datetime(century + int(year), number, int(day), tzinfo=datetime.UTC)
    if clock is None:
        return moment
    hour, minute, second, half, sign, zone_hours, zone_minutes = clock.groups()
    hour = int(hour) if half is None else int(hour) % 12 + 12 * (half.lower() == "p")
    shift = (60 * int(zone_hours or 0) + int(zone_minutes or 0)) * (-1 if sign == "-" else 1)
    seconds = float((second or "0").replace(",", "."))
    return moment.replace(hour=hour, minute=int(minute)) + datetime.timedelta(
        minutes=-shift, seconds=seconds
    )


def _numeric_times(table: Table, numbers: Any) -> list[Any]:
    if _MILLISECONDS_FROM <= numbers.min() <= numbers.max() < 1000 * _MILLISECONDS_FROM:
        table.text.warn("the times count milliseconds, and are divided by 1000")
        numbers = numbers / 1000
    numbers = (
        numbers if (numbers % 1).any() or abs(numbers).max() > 2**62 else numbers.astype(np.int64)
    )
    if numbers.dtype.kind == "i" and 19_000_101 <= numbers.min() <= numbers.max() <= 21_001_231:
        try:
            days = {
                n: datetime.datetime.fromisoformat(f"{n}T00:00Z") for n in set(numbers.tolist())
            }
        except ValueError:
            return numbers.tolist()
        table.text.warn("the times are read as dates, written as year, month and day")
        return list(map(days.__getitem__, numbers.tolist()))
    return numbers.tolist()


def from_serial(table: Table, times: list[Any], named_date: bool, serial: bool | None) -> list[Any]:
    """Turn a spreadsheet's day numbers into dates, if that is what `times` are."""
    if serial is False or isinstance(times[0], datetime.datetime):
        return times
    plausible = _SERIAL_DAYS[0] <= min(times) <= max(times) <= _SERIAL_DAYS[1]
    if serial and not plausible:
        raise table.text.error("with serial_dates the times must be days from 1954 to 2119")
    if serial:
        origin = datetime.datetime(1899, 12, 30, tzinfo=datetime.UTC)
        return [origin + datetime.timedelta(seconds=round(days * 86_400)) for days in times]
    if plausible and (named_date or isinstance(times[0], float)):
        raise table.error(
            f"{times[0]} may be a spreadsheet's date or a plain number; say which with "
            "serial_dates=True or serial_dates=False (--serial-dates, --no-serial-dates)",
            0,
        )
    return times
