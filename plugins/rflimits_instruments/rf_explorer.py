"""Read the sweeps of an RF Explorer spectrum analyser: a few settings, a row of frequencies, and a row for each sweep.

The frequencies are in MHz and the levels in dBm, though the file says neither.
"""

import re
from functools import partial

import rflimits
from rflimits_instruments import exports
from rflimits_instruments.exports import NUMBER

_HEADINGS = re.compile(r'Sweep"?([\t;,])"?Date"?\1"?Time"?\1"?Milliseconds', re.IGNORECASE)
_FIRST_LEVEL = 4
_NOTE = "RF Explorer: each sweep is read, in dBm at the analyser's input."

accepts = partial(exports.starts_like, "RF Explorer", _HEADINGS)


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert the sweeps to a survey table, with the time and a column of levels for each frequency."""
    settings, headings, body = exports.split(data, _HEADINGS)
    frequencies = list(filter(None, headings[_FIRST_LEVEL:]))
    if not all(re.fullmatch(NUMBER, cell.strip()) for cell in frequencies):
        raise rflimits.InputError(f"line {len(settings) + 1}: has a heading that is no frequency; export it again")
    table = ["\t".join(["Time", *(f"Level at {exports.number(cell):.10g} MHz (dBm)" for cell in frequencies)])]
    for number, row in body:
        if len(row) < _FIRST_LEVEL + len(frequencies):
            raise exports.cut_short(number)
        table.append("\t".join([_time(*row[1:_FIRST_LEVEL]), *row[_FIRST_LEVEL:]]))
    return [exports.sheet(settings, table, _NOTE)]


def _time(date: str, clock: str, fraction: str) -> str:
    """Join a sweep's date, its time, and the fraction of a second, which is written like `.475`."""
    if decimals := re.fullmatch(r"0?[.,]([0-9]+)", fraction.strip()):
        clock = re.sub(r"(:[0-9]{2}:[0-9]{2})", rf"\g<1>.{decimals[1]}", clock, count=1)
    return f"{date.removesuffix(' 00:00:00')} {clock}"
