"""Read the log of a Wavecontrol MonitEM: lines of settings, headings, and a row for each sample.

A row has the date, the time and the level, and then two NMEA sentences that were split at their commas.
"""

import re

import rflimits
from rflimits_instruments import exports

_HEADINGS = re.compile(r'(?m)^"?Date:?"?([\t;,])"?Time"?\1"?Value')
_POSITIONS = {"lat": "Latitude", "lon": "Longitude"}


def accepts(data: bytes) -> bool:
    """Tell whether `data` starts like a MonitEM's log."""
    start = exports.head(data).replace("\r", "\n")
    return "Wavecontrol" in start and bool(_HEADINGS.search(start))


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert a log to a survey table of time, level and position, under the settings that give its span and unit."""
    rows = exports.rows(data, _HEADINGS.findall(exports.head(data).replace("\r", "\n"))[0])
    settings: list[list[str]] = []
    headings: list[str] = []
    for headings in rows:
        if headings[1:3] == ["Time", "Value"]:
            break
        settings.append([" ".join(headings).strip()])
    positions = {index: _POSITIONS[name] for index, name in enumerate(headings) if name in _POSITIONS}
    samples: list[list[str]] = []
    for number, row in enumerate(rows, len(settings) + 2):
        if not any(row) or row == headings:
            samples.append([])  # so that a row's number is its line in the file
        elif len(row) < min(len(headings), 4):
            raise exports.cut_short(number)
        elif "GPGGA" in headings[3:4] and row[3] and not row[3].startswith("$"):
            raise rflimits.InputError(f"line {number}: has more cells than a level before its position; correct it")
        else:
            time = f"{row[0].removesuffix(' 00:00:00')} {row[1]}"
            samples.append([time, exports.level(row[2]), *("".join(row[index : index + 1]) for index in positions)])
    exports.spread_within_seconds(samples)
    note = f"Wavecontrol MonitEM: {sum(map(bool, samples))} samples are read."
    return [rflimits.Sheet(None, [*settings, ["Time", "Level", *positions.values()], *samples], notes=(note,))]
