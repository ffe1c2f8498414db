"""Read the ExpoM-RF 4 exposimeter's export: a few settings, three rows of headings, and a row for each sample.

Each band has three columns in V/m: RMS, PEAK and 6MIN AVG. Only RMS is a sample.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import rflimits
from rflimits_instruments import exports
from rflimits_instruments.exports import NUMBER

_SEPARATOR = re.compile(r'Device ID:"?([\t;,])')
_POSITIONS = ("GPS Lat", "GPS Lon")
_NOTE = "ExpoM-RF 4: each band's RMS samples are read, in V/m. Its peaks, averages and totals are left out."


class _BandColumn(NamedTuple):
    column: int
    heading: str


def accepts(data: bytes) -> bool:
    """Tell whether `data` starts like an ExpoM-RF export."""
    start = exports.head(data)
    return bool(_SEPARATOR.search(start)) and "ExpoM" in start and "MHz (RMS)" in start


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert an export to a survey table, with the time, a column of RMS levels for each band, and the position."""
    rows = list(exports.rows(data, _SEPARATOR.findall(exports.head(data))[0]))
    row_indexes = {row[0]: index for index, row in enumerate(rows[:50]) if row}  # by first cell
    settings = {name: rows[index] for name, index in row_indexes.items()}
    for name in ("Date&Time", "Band Width"):
        if name not in settings:
            raise rflimits.InputError(f"is an ExpoM-RF export that lacks the row '{name}'; export it again")
    bands = _bands(settings["Date&Time"], settings["Band Width"], settings.get("Band Names", []))
    sensitivity = re.search(rf"({NUMBER}) ?V/m", " ".join(settings.get("Sensitivity:", [])))
    range_top = sensitivity[1] if sensitivity else None
    # Empty rows stand for the others, so that a row's number is its line in the file.
    table: list[list[str]] = [[] for _ in range(max(row_indexes["Date&Time"], row_indexes["Band Width"]))]
    positions = {index: name for index, name in enumerate(settings["Date&Time"]) if name in _POSITIONS}
    table.append(["Time", *(band.heading for band in bands), *positions.values()])
    for number, row in enumerate(rows[len(table) :], len(table) + 1):
        if not any(row) or row[0].startswith(("===", "ExpoM")):
            table.append([])
        elif len(row) <= bands[-1].column + 1:
            raise exports.cut_short(number)
        else:
            levels = (exports.level(row[band.column], range_top) for band in bands)
            table.append([row[0], *levels, *("".join(row[index : index + 1]) for index in positions)])
    return [rflimits.Sheet(None, table, notes=(_NOTE,))]


def _bands(header: Sequence[str], widths: Sequence[str], names: Sequence[str]) -> list[_BandColumn]:
    """Find the RMS columns, and head each with its frequency range and name.

    The arguments are the export's three rows of headings: centre frequencies, band widths and band names.
    """
    bands = []
    for column, heading in enumerate(header):
        if centre := re.fullmatch(rf"({NUMBER}) MHz \(RMS\)", heading):
            width = re.fullmatch(rf"({NUMBER}) MHz", "".join(widths[column : column + 1]))
            if not width:
                raise rflimits.InputError(f"the band '{heading}' has no width; export the file again")
            centre_mhz = exports.number(centre[1])
            half_mhz = exports.number(width[1]) / 2
            name = "".join(names[column : column + 1])
            bands.append(_BandColumn(column, f"{centre_mhz - half_mhz:g}-{centre_mhz + half_mhz:g} MHz {name} (V/m)"))
    if not bands:
        raise rflimits.InputError("is an ExpoM-RF export with no RMS column; export it again")
    return bands
