"""Read the sweeps of an RF Explorer spectrum analyser: a few settings, a row of frequencies, and a row for each sweep.

The frequencies are in MHz and the levels in dBm, though the file says neither.
"""

import re

import rflimits
from rflimits_instruments import exports
from rflimits_instruments.exports import NUMBER

_HEADINGS = re.compile(r'Sweep"?([\t;,])"?Date"?\1"?Time"?\1"?Milliseconds', re.IGNORECASE)
_FIRST_LEVEL = 4
_NOTE = "RF Explorer: each sweep is read, in dBm at the analyser's input."


def accepts(data: bytes) -> bool:
    """Tell whether `data` starts like a file of an RF Explorer's sweeps."""
    start = exports.head(data)
    return "RF Explorer" in start and bool(_HEADINGS.search(start))


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert the sweeps to a survey table, with the time and a column of levels for each frequency."""
    table: list[list[str]] = []
    headings: list[str] = []
    for number, row in enumerate(exports.rows(data, _HEADINGS.findall(exports.head(data))[0]), 1):
        while row and not row[-1]:
            row.pop()
        if not headings and [cell.lower() for cell in row[:2]] == ["sweep", "date"]:
            headings = row
            table.append(["Time", *(_heading(cell, number) for cell in row[_FIRST_LEVEL:])])
        elif not headings or not row or row == headings:
            table.append([])  # so that a row's number is its line in the file
        elif len(row) < len(headings):
            raise exports.cut_short(number)
        elif len(row) > len(headings):
            raise rflimits.InputError(f"line {number}: has more levels than there are frequencies; export it again")
        else:
            table.append([_time(*row[1:_FIRST_LEVEL]), *map(exports.level, row[_FIRST_LEVEL:])])
    return [rflimits.Sheet(None, table, notes=(_NOTE,))]


def _heading(cell: str, line_number: int) -> str:
    if not re.fullmatch(NUMBER, cell):
        raise rflimits.InputError(f"line {line_number}: {cell[:20]!r} is no frequency; export the file again")
    return f"Level at {exports.number(cell):.10g} MHz (dBm)"


def _time(date: str, clock: str, fraction: str) -> str:
    """Join a sweep's date, its time, and the fraction of a second, which is written like `.475`."""
    if decimals := re.fullmatch(r"0?[.,]([0-9]+)", fraction):
        clock = re.sub(r"(:[0-9]{2}:[0-9]{2})", rf"\g<1>.{decimals[1]}", clock, count=1)
    return f"{date.removesuffix(' 00:00:00')} {clock}"
