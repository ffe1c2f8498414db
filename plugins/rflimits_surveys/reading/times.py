"""A log's times: dates and clock times as instruments write them, or numbers."""

import datetime as dt
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.quantities.units import normalise, parse_time_s
from rflimits_tables.labels import Label

DAY_S = 86_400
_CLOCK = re.compile(
    r"([0-9]{1,4}):([0-5]?[0-9])(?::([0-6]?[0-9](?:[.,][0-9]+)?))? ?(?:([ap])\.?m\.?)? ?"
    r"(?:z|utc|[a-z]{2,3}t\b)?(?:([-+][0-9]{2}):?([0-9]{2})?)?"
)
_DATE = re.compile(r"([0-9]{1,4}|[a-z]{3,9})[-/., ]+([0-9]{1,2}|[a-z]{3,9})[-/., ]+([0-9]{1,4})")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_COMPACT = re.compile(r"^(20[0-9]{2})([01][0-9])([0-3][0-9])(?:[-t_ ]?([0-2][0-9]):?([0-5][0-9]):?([0-5][0-9]))")
_UNIT_WORDS = {"s": ("second", "seconds"), "min": ("minute", "minutes"), "h": ("hour", "hours")}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY_ZERO = dt.date(1899, 12, 30)
_EXAMPLE = "write it like 2026-03-01 14:05:00, 14:05:00 or 90 s"
Date = tuple[str, ...]


class Stamp(NamedTuple):
    """`kind` is date, clock (a time of day alone), elapsed, or bare (a number with no unit)."""

    kind: str
    seconds: float
    date: Date = ()


def time_unit(label: Label, cells: Sequence[str]) -> str | None:
    """Of a column's plain numbers; `d` is a spreadsheet's days. `mm:ss` says that its clocks have no hours."""
    if re.search(r"(?<!:)\b(?:mm?:ss|min:sec)", label.heading.lower()):
        return "mm:ss"
    if label.unit in ("ms", "s", "min", "h"):
        return label.unit
    if unit := next((unit for unit, words in _UNIT_WORDS.items() if label.has(*words)), None):
        return unit
    numbers = [cell.strip() for cell in cells if cell[:1].isdigit()]
    for unit, shape in (("s", "1[0-9]{9}"), ("ms", "1[0-9]{12}"), ("d", "[45][0-9]{4}|0")):  # since 1970, or 1900
        if all(re.fullmatch(rf"(?:{shape})(?:[.,][0-9]+)?", number) for number in numbers):
            return unit if unit != "d" or any(re.search("[.,][0-9]{5}", number) for number in numbers) else None
    return None


def joined(cells: Sequence[str]) -> str:
    """A date and a time of day make one stamp. A workbook may give the date a midnight of its own."""
    date = re.sub(r"[ T]0?0:00(:00)?$", "", cells[0].strip())
    clock = next((cell.strip() for cell in cells[1:] if ":" in cell), None)
    if clock is None:
        return cells[0] if ":" in date else cells[-1]
    return clock if len(clock.split()) > 2 or re.search("[-/]", clock[:5]) or ":" in date else f"{date} {clock}"


def parse_stamp(cell: str, unit: str | None) -> Stamp:
    text = _COMPACT.sub(r"\1-\2-\3 \4:\5:\6", _WEEKDAY.sub("", normalise(cell[:100]).lower()))
    if serial := re.fullmatch(r"([34567][0-9]{4}) ([0-9]+:.*)", text):  # a spreadsheet's day, and a time
        text = f"{_DAY_ZERO + dt.timedelta(int(serial[1]))} {serial[2]}"
    elif unit == "mm:ss" and (short := re.fullmatch(r"([0-9]{1,6}):([0-5][0-9](?:[.,][0-9]+)?)", text)):
        return Stamp("elapsed", int(short[1]) * 60 + float(short[2].replace(",", ".")))
    elif unit == "d" and re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", text):
        days = float(text.replace(",", "."))
        return Stamp("clock" if days < 1 else "elapsed", round(days * DAY_S, 2))
    clock = _CLOCK.search(text)
    rest = re.sub(r"(?<=[0-9])t$", "", _CLOCK.sub(" ", text, 1).strip(" ,._"))
    if (found := _DATE.fullmatch(rest)) or (clock and not rest):
        date = tuple(part[:3] if part.isalpha() else part for part in found.groups()) if found else ()
        if date and not _is_a_day(date):
            raise InputError(f"{quote(cell)} is no day of the calendar; {_EXAMPLE}")
        return Stamp("date" if date else "clock", _clock_s(clock) if clock else 0.0, date)
    if not re.match(r"[-+]?[.,]?[0-9][0-9.,e+ ]*[a-z]*$", text):
        raise InputError(f"cannot read {quote(cell)}; {_EXAMPLE}")
    bare = not text[-1].isalpha()
    time_s = parse_time_s(f"{text} {unit or 's'}" if bare else text)
    if abs(time_s) > 1e11:
        raise InputError(f"{quote(cell)} is too large; {_EXAMPLE}")
    return Stamp("bare" if bare and not unit else "elapsed", time_s)


def _clock_s(clock: re.Match[str]) -> float:
    hours, minutes, seconds, half, zone_h, zone_min = clock.groups()
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    zone_s = int(zone_h) * 3600 + int(zone_h[0] + (zone_min or "0")) * 60 if zone_h else 0
    return hour * 3600 + int(minutes) * 60 + float((seconds or "0").replace(",", ".")) - zone_s


@lru_cache(maxsize=64)
def _is_a_day(date: Date) -> bool:
    return any(_days([date], order) for order in _orders([date]))


def _orders(dates: Collection[Date]) -> list[str]:
    return ["ymd"] if all(len(date[0]) == 4 for date in dates) else ["dmy", "mdy", "ymd"]


def _days(dates: Iterable[Date], order: str) -> dict[Date, int] | None:
    def day(date: Date) -> int:
        year, month, number = (date["ymd".index(p) if len(date[0]) == 4 else order.index(p)] for p in "ymd")
        month_number = _MONTHS.index(month) + 1 if month.isalpha() else int(month)
        return dt.date(int(year) + 2000 * (len(year) <= 2), month_number, int(number)).toordinal()

    with suppress(ValueError):
        return {date: day(date) for date in dates}
    return None


def on_one_scale(stamps: Collection[Stamp]) -> dict[Stamp, float]:
    """Seconds, to the millisecond. Of day-first and month-first, the order with the shortest log is taken."""
    if len({stamp.kind == "date" for stamp in stamps}) > 1:
        raise InputError("some times have a date and some have none; write them all alike")
    dates = {stamp.date for stamp in stamps if stamp.date}
    calendars = list(filter(None, (_days(dates, order) for order in _orders(dates))))
    if dates and not calendars:
        raise InputError("some dates have the day first and some the month; write them all like 2026-03-01")
    undated: dict[Date, int] = {(): 0}
    days = min(calendars or [undated], key=lambda each: max(each.values()) - min(each.values()))
    first = min(days.values())
    return {stamp: round((days[stamp.date] - first) * DAY_S + stamp.seconds, 3) for stamp in stamps}


def past_midnight(times_s: Iterable[float]) -> list[float]:
    """Times of day in the order logged, each on the day that puts it nearest to the one before."""
    unrolled: list[float] = []
    for time_s in times_s:
        unrolled.append(time_s + DAY_S * round((unrolled[-1] - time_s) / DAY_S) if unrolled else time_s)
    return unrolled
