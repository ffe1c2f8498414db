"""Read the ExpoM-RF 4 exposimeter's export: a few settings, three rows of headings, and a row for each sample.

Each band has three columns in V/m: RMS, PEAK and 6MIN AVG. Only RMS is a sample.
"""

import re
from collections.abc import Sequence
from functools import cache, partial
from itertools import zip_longest

import rflimits
from rflimits_instruments import exports
from rflimits_instruments.exports import NUMBER

_HEADINGS = re.compile(rf'Date&Time"?([\t;,]).*{NUMBER} MHz \(RMS\)')
_POSITIONS = ("GPS Lat", "GPS Lon")
_NOTE = "ExpoM-RF 4: each band's RMS samples are read, in V/m. Its peaks, averages and totals are left out."

accepts = partial(exports.starts_like, "ExpoM", _HEADINGS)


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert an export to a survey table, with the time, a column of RMS levels for each band, and the position."""
    settings, headings, body = exports.split(data, _HEADINGS)
    _, widths = next(body, (0, []))
    if widths[:1] != ["Band Width"]:
        raise rflimits.InputError("is an ExpoM-RF export that lacks the row 'Band Width'; export it again")
    by_name = {row[0]: row for row in settings if row}
    bands = _bands(headings, widths, by_name.get("Band Names", []))
    sensitivity = re.search(rf"({NUMBER}) ?V/m", " ".join(by_name.get("Sensitivity:", [])))
    level = cache(partial(exports.marked_level, sensitivity[1] if sensitivity else None))
    positions = {index: name for index, name in enumerate(headings) if name in _POSITIONS}
    # An empty line stands for the row of widths, so that a row's number is its line in the file.
    table = ["", "\t".join(["Time", *bands.values(), *positions.values()])]
    for number, row in body:
        if row[0].startswith(("===", "ExpoM")):
            continue
        if len(row) <= max(bands) + 1:
            raise exports.cut_short(number)
        table.append("\t".join([row[0], *map(level, exports.cells(row, bands)), *exports.cells(row, positions)]))
    return [exports.sheet(settings, table, _NOTE)]


def _bands(headings: Sequence[str], widths: Sequence[str], names: Sequence[str]) -> dict[int, str]:
    """Head each RMS column with its frequency range and name, by its index.

    The arguments are the export's three rows of headings: centre frequencies, band widths and band names.
    """
    bands = {}
    for index, (heading, width_text, name) in enumerate(zip_longest(headings, widths, names, fillvalue="")):
        if centre := re.fullmatch(rf"({NUMBER}) MHz \(RMS\)", heading.strip()):
            width = re.fullmatch(rf"({NUMBER}) MHz", width_text.strip())
            if not width:
                raise rflimits.InputError(f"the band '{heading}' has no width; export the file again")
            centre_mhz, half_mhz = exports.number(centre[1]), exports.number(width[1]) / 2
            bands[index] = f"{centre_mhz - half_mhz:g}-{centre_mhz + half_mhz:g} MHz {name} (V/m)"
    return bands
