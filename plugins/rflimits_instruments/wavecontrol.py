"""Read the log of a Wavecontrol MonitEM: lines of settings, headings, and a row for each sample.

A row has the date, the time and the level, and then two NMEA sentences that were split at their commas.
"""

import re
from collections.abc import Iterator
from functools import partial

import rflimits
from rflimits_instruments import exports

_HEADINGS = re.compile(r'Date:?"?([\t;,])"?Time"?\1"?Value')
_POSITIONS = {"lat": "Latitude", "lon": "Longitude"}

accepts = partial(exports.starts_like, "Wavecontrol", _HEADINGS)


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert a log to a survey table of time, level and position, under the settings that give its span and unit."""
    settings, headings, body = exports.split(data, _HEADINGS)
    positions = {index: _POSITIONS[name] for index, name in enumerate(headings) if name in _POSITIONS}
    samples = list(exports.spread_within_seconds(_samples(body, "GPGGA" in headings, [2, *positions])))
    table = ["\t".join(["Time", "Level", *positions.values()]), *samples]
    return [exports.sheet(settings, table, f"Wavecontrol MonitEM: {len(samples)} samples are read.")]


def _samples(body: exports.NumberedRows, has_gps: bool, columns: list[int]) -> Iterator[tuple[str, str]]:
    """Yield each row's time, and its cells in `columns` with tabs between them."""
    for number, row in body:
        if len(row) < (4 if has_gps else 3):
            raise exports.cut_short(number)
        if has_gps and row[3] and row[3][0] != "$":
            raise rflimits.InputError(f"line {number}: has more cells than a level before its position; correct it")
        yield f"{row[0].removesuffix(' 00:00:00')} {row[1].strip()}", "\t".join(exports.cells(row, columns))
