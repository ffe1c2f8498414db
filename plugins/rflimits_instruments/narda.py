"""Read the log of a Narda AMB-8059 area monitor: its answers to commands, and then a line for each sample.

    #BM PRB=<probe>:<date>; V/m:<scale>:<top of range>:<floor>:S*
    MES=1.20; ; ; ; V/m; <battery>; <NMEA sentence>;<sensors> -->02/03/26 09:00:00*;

The date has the day first, and several samples share a second. The log does not give the probe's span. The three
places after the level are empty in the logs of broadband probes; no source says what other probes put there.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

import rflimits
from rflimits_instruments import exports
from rflimits_instruments.exports import NUMBER

# After #BM it is the answer to a command, and has no time. A sample that is cut short matches with no groups.
_SAMPLE = re.compile(
    r"MES=(?<!#BM MES=)(?:(?P<levels>(?:[^;]*;){4})(?P<unit>[^;]*);(?P<rest>[^>]*)> ?"
    r"(?P<day>[0-9]{2})/(?P<month>[0-9]{2})/(?P<year>[0-9]{2}) (?P<time>[0-9]{2}:[0-9]{2}:[0-9]{2}))?"
)
_RANGE_TOP = re.compile(rf"#BM PRB=[^;]*;[^:]*:{NUMBER}:({NUMBER}):")
_FIX = re.compile(r"\$G[A-Z]RMC,[^,]*,A,([0-9.]+),[NS],([0-9.]+),[EW]")
_NO_LEVEL = "correct or delete that line, or save the levels of a multi-band probe as a table with headings"


def accepts(data: bytes) -> bool:
    """Tell whether `data` starts like an area monitor's log."""
    return _first_sample(data) is not None


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert a log to a survey table of time, level and position."""
    first = _first_sample(data)
    assert first
    unit = first["unit"].strip()
    samples = list(exports.spread_within_seconds(_samples(data, unit)))
    note = f"Narda area monitor: {len(samples)} samples are read, in {unit}."
    return [exports.sheet((), [f"Time\tLevel ({unit})\tLatitude\tLongitude", *samples], note)]


def _as_logged(text: str) -> str:
    """Undo what a spreadsheet does to the log."""
    return text.replace("\t", ";").replace('"', "")


def _first_sample(data: bytes) -> re.Match[str] | None:
    return next((sample for sample in _SAMPLE.finditer(_as_logged(exports.start(data))) if sample["time"]), None)


def _samples(data: bytes, unit: str) -> Iterator[tuple[str, str]]:
    """Yield each sample's time, and its level, latitude and longitude with tabs between them."""
    range_top = None
    for number, line in enumerate(map(_as_logged, exports.lines(data)), 1):
        if probe := _RANGE_TOP.search(line):
            range_top = probe[1]
        for sample in _SAMPLE.finditer(line):
            levels, own_unit, rest, day, month, year, time = sample.groups()
            if not time or "MES=" in rest:
                raise exports.cut_short(number)
            if own_unit.strip() != unit or not (level := _broadband_level(levels, range_top)):
                raise rflimits.InputError(f"line {number}: has no single level in {unit}; {_NO_LEVEL}")
            fix = _FIX.search(rest)
            yield f"20{year}-{month}-{day} {time}", f"{level}\t{fix[1]}\t{fix[2]}" if fix else f"{level}\t\t"


@lru_cache(maxsize=2**14)  # a monitor shows the same few levels many times
def _broadband_level(levels: str, range_top: str | None) -> str | None:
    """Return the first of a sample's four `levels`, or None unless that is a number and the others are empty."""
    first, *others = levels.replace(" ", "").split(";")
    return exports.marked_level(range_top, first) if re.fullmatch(NUMBER, first) and not any(others) else None
