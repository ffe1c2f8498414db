"""Parse the times of a log: dates and clock times as instruments write them, or plain numbers."""

import datetime as dt
import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.quantities.units import normalise, parse_time_s
from rflimits_surveys.levels import DECIMAL
from rflimits_tables.labels import Label

DAY_S = 86_400
_CELLS_INSPECTED = 1000
_CLOCK = re.compile(
    r"([0-9]{1,6}):([0-5]?[0-9])(?::([0-6]?[0-9](?:[.,][0-9]+)?))? ?(?:([ap])\.?m\.?)? ?"
    r"(?:z|utc|[a-z]{2,3}t\b)?(?:([-+][0-9]{2}):?([0-9]{2})?)?"
)
_DATE = re.compile(r"([0-9]{1,4}|[a-z]{3,9})[-/., ]+([0-9]{1,2}|[a-z]{3,9})[-/., ]+([0-9]{1,4})")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_COMPACT = re.compile(r"^(20[0-9]{2})([01][0-9])([0-3][0-9])(?:[-t_ ]?([0-2][0-9]):?([0-5][0-9]):?([0-5][0-9]))")
_UNIT_WORDS = {"s": ("second", "seconds"), "min": ("minute", "minutes"), "h": ("hour", "hours")}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY_ZERO = dt.date(1899, 12, 30)  # of spreadsheets
_EXAMPLE = "write it like 2026-03-01 14:05:00, 14:05:00 or 90 s"
Date = tuple[str, ...]  # day, month and year, in the order written


class Stamp(NamedTuple):
    """The time of a sample, as written. `on_one_scale` makes such times comparable."""

    kind: str  # date, clock (a time of day alone), elapsed, or bare (a number with no unit)
    seconds: float
    date: Date = ()


def time_unit(label: Label, cells: Sequence[str]) -> str | None:
    """Return the unit of a column of times, from its heading or else from the size of its numbers, or None.

    The unit is ms, s, min, h, `d` for a spreadsheet's day numbers, or `mm:ss` for clock times that have no hours.
    """
    if re.search(r"(?<!:)\b(?:mm?:ss|min:sec)", label.heading.lower()):
        return "mm:ss"
    if label.unit in ("ms", "s", "min", "h"):
        return label.unit
    for unit, words in _UNIT_WORDS.items():
        if label.has(*words):
            return unit
    numbers = [cell.strip() for cell in cells[:_CELLS_INSPECTED] if cell[:1].isdigit()]

    def all_match(whole_part: str) -> bool:
        return all(re.fullmatch(rf"(?:{whole_part})(?:[.,][0-9]+)?", number) for number in numbers)

    if all_match("1[0-9]{9}"):  # Unix time
        return "s"
    if all_match("1[0-9]{12}"):
        return "ms"
    if all_match("[45][0-9]{4}|0") and any(re.search("[.,][0-9]{5}", number) for number in numbers):
        return "d"
    return None


def join_date_and_time(cells: Sequence[str]) -> tuple[str, int]:
    """Join a row's date cell and time cells, in that order, into the text of one time stamp.

    Also return the index of the cell that gives the time of day, or the elapsed time.
    """
    date = re.sub(r"[ T]0?0:00(:00)?$", "", cells[0].strip())  # a workbook may add midnight to a date
    index = next((index for index, cell in enumerate(cells) if index and ":" in cell), None)
    if index is None:
        index = 0 if ":" in date else len(cells) - 1
        return cells[index], index
    clock = cells[index].strip()
    clock_has_date = len(clock.split()) > 2 or re.search("[-/]", clock[:5])
    return clock if clock_has_date or ":" in date else f"{date} {clock}", index


def parse_stamp(cell: str, unit: str | None) -> Stamp:
    """Parse a date, a clock time or an elapsed time. `unit` is the column's, as `time_unit` gives it."""
    text = _WEEKDAY.sub("", normalise(cell[:100]).lower())
    text = _COMPACT.sub(r"\1-\2-\3 \4:\5:\6", text)
    if serial := re.fullmatch(r"([34567][0-9]{4}) ([0-9]+:.*)", text):  # a spreadsheet's day, and a time
        text = f"{_DAY_ZERO + dt.timedelta(int(serial[1]))} {serial[2]}"
    elif unit == "mm:ss" and (short := re.fullmatch(r"([0-9]{1,6}):([0-5][0-9](?:[.,][0-9]+)?)", text)):
        return Stamp("elapsed", int(short[1]) * 60 + float(short[2].replace(",", ".")))
    elif unit == "d" and re.fullmatch(DECIMAL, text):
        days = float(text.replace(",", "."))
        return Stamp("clock" if days < 1 else "elapsed", round(days * DAY_S, 2))
    clock = _CLOCK.search(text)
    rest = re.sub(r"(?<=[0-9])t$", "", _CLOCK.sub(" ", text, 1).strip(" ,._"))
    clock_s = _clock_s(clock) if clock else 0.0
    if date_match := _DATE.fullmatch(rest):
        date = tuple(part[:3] if part.isalpha() else part for part in date_match.groups())
        if not _is_a_day(date):
            raise InputError(f"{quote(cell)} is no day of the calendar; {_EXAMPLE}")
        return Stamp("date", clock_s, date)
    if clock and not rest:
        return Stamp("clock", clock_s)
    if not re.match(r"[-+]?[.,]?[0-9][0-9.,e+ ]*[a-z]*$", text):
        raise InputError(f"cannot read {quote(cell)}; {_EXAMPLE}")
    bare = not text[-1].isalpha()
    time_s = parse_time_s(f"{text} {unit or 's'}" if bare else text)
    if abs(time_s) > 1e11:
        raise InputError(f"{quote(cell)} is too large; {_EXAMPLE}")
    return Stamp("bare" if bare and not unit else "elapsed", time_s)


def _clock_s(clock: re.Match[str]) -> float:
    """Convert a match of `_CLOCK` to seconds after midnight, less the offset of its time zone if it has one."""
    hours, minutes, seconds, am_or_pm, zone_h, zone_min = clock.groups()
    hour = int(hours)
    if am_or_pm:
        hour %= 12
    if am_or_pm == "p":
        hour += 12
    zone_s = 0
    if zone_h:
        sign = -1 if zone_h.startswith("-") else 1
        zone_s = int(zone_h) * 3600 + sign * int(zone_min or "0") * 60
    return hour * 3600 + int(minutes) * 60 + float((seconds or "0").replace(",", ".")) - zone_s


@lru_cache(maxsize=64)
def _is_a_day(date: Date) -> bool:
    """Tell whether the three parts of `date` make a calendar day in any order of day, month and year."""
    return any(_day_numbers([date], order) for order in _orders([date]))


def _orders(dates: Collection[Date]) -> list[str]:
    """Return the orders of day, month and year that `dates` could be written in."""
    return ["ymd"] if all(len(date[0]) == 4 for date in dates) else ["dmy", "mdy", "ymd"]


def _day_numbers(dates: Iterable[Date], order: str) -> dict[Date, int] | None:
    """Return the day number of each date when read in `order`, such as "dmy", or None if one is then impossible."""
    days = {}
    for date in dates:
        parts = dict(zip("ymd" if len(date[0]) == 4 else order, date, strict=True))
        try:
            year = int(parts["y"])
            if len(parts["y"]) <= 2:
                year += 2000
            month = _MONTHS.index(parts["m"]) + 1 if parts["m"].isalpha() else int(parts["m"])
            days[date] = dt.date(year, month, int(parts["d"])).toordinal()
        except ValueError:
            return None
    return days


def on_one_scale(stamps: Collection[Stamp]) -> dict[Stamp, float]:
    """Convert each stamp to seconds from the start of the log's first day, to the millisecond.

    If the dates can be read day-first or month-first, the order that gives the shortest log is taken.
    """
    if len({stamp.kind == "date" for stamp in stamps}) > 1:
        raise InputError("some times have a date and some have none; write them all alike")
    dates = {stamp.date for stamp in stamps if stamp.date}
    calendars = list(filter(None, (_day_numbers(dates, order) for order in _orders(dates))))
    if dates and not calendars:
        raise InputError("some dates have the day first and some the month; write them all like 2026-03-01")
    undated: dict[Date, int] = {(): 0}
    days = min(calendars or [undated], key=lambda each: max(each.values()) - min(each.values()))
    first = min(days.values())
    return {stamp: round((days[stamp.date] - first) * DAY_S + stamp.seconds, 3) for stamp in stamps}
