"""Read the ExpoM-RF 4 exposimeter's export: a few settings, three rows of headings, and a row for each sample.

Each band has three columns in V/m: RMS, PEAK and 6MIN AVG. Only RMS is a sample.
"""

import codecs
import re
from collections.abc import Sequence
from typing import NamedTuple

import rflimits

_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_SEPARATOR = re.compile(r'Device ID:"?([\t;,])')
_NOTE = "ExpoM-RF 4: each band's RMS samples are read, in V/m. Its peaks, averages, totals and positions are left out."


class _BandColumn(NamedTuple):
    column: int
    heading: str


def _decode(data: bytes) -> str:
    """Decode an export as UTF-16 or UTF-8, and drop the NUL characters that stand in its empty cells."""
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace").replace("\0", "")


def accepts(data: bytes) -> bool:
    """Tell whether `data` starts like an ExpoM-RF export."""
    start = _decode(data[:20_000])
    return bool(_SEPARATOR.search(start)) and "ExpoM" in start and "MHz (RMS)" in start


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert an export to a survey table, with the time and one column of RMS levels for each band."""
    import csv

    text = _decode(data)
    separator = _SEPARATOR.findall(text[:20_000])[0]
    rows = [[cell.strip() for cell in row] for row in csv.reader(re.split(r"\r*\n|\r", text), delimiter=separator)]
    row_indexes = {row[0]: index for index, row in enumerate(rows[:50]) if row}  # by first cell
    settings = {name: rows[index] for name, index in row_indexes.items()}
    for name in ("Date&Time", "Band Width"):
        if name not in settings:
            raise rflimits.InputError(f"is an ExpoM-RF export that lacks the row '{name}'; export it again")
    bands = _bands(settings["Date&Time"], settings["Band Width"], settings.get("Band Names", []))
    sensitivity = re.search(rf"({_NUMBER}) ?V/m", " ".join(settings.get("Sensitivity:", [])))
    range_top = sensitivity[1] if sensitivity else None
    # Empty rows stand for the others, so that a row's number is its line in the file.
    table: list[list[str]] = [[] for _ in range(max(row_indexes["Date&Time"], row_indexes["Band Width"]))]
    table.append(["Time", *(band.heading for band in bands)])
    for number, row in enumerate(rows[len(table) :], len(table) + 1):
        if not any(row) or row[0].startswith(("===", "ExpoM")):
            table.append([])
        elif len(row) <= bands[-1].column + 1:
            raise rflimits.InputError(f"line {number}: is cut short; export the file again, or delete that line")
        else:
            table.append([row[0], *(_level(row[band.column], range_top) for band in bands)])
    return [rflimits.Sheet(None, table, notes=(_NOTE,))]


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _bands(header: Sequence[str], widths: Sequence[str], names: Sequence[str]) -> list[_BandColumn]:
    """Find the RMS columns, and head each with its frequency range and name.

    The arguments are the export's three rows of headings: centre frequencies, band widths and band names.
    """
    bands = []
    for column, heading in enumerate(header):
        if centre := re.fullmatch(rf"({_NUMBER}) MHz \(RMS\)", heading):
            width = re.fullmatch(rf"({_NUMBER}) MHz", "".join(widths[column : column + 1]))
            if not width:
                raise rflimits.InputError(f"the band '{heading}' has no width; export the file again")
            centre_mhz = _number(centre[1])
            half_mhz = _number(width[1]) / 2
            name = "".join(names[column : column + 1])
            bands.append(_BandColumn(column, f"{centre_mhz - half_mhz:g}-{centre_mhz + half_mhz:g} MHz {name} (V/m)"))
    if not bands:
        raise rflimits.InputError("is an ExpoM-RF export with no RMS column; export it again")
    return bands


def _level(cell: str, range_top: str | None) -> str:
    """Rewrite a level with a decimal point. At `range_top` or above, mark it with `>`: the field may be higher."""
    if not re.fullmatch(_NUMBER, cell):
        return cell
    level = cell.replace(",", ".")
    if range_top and _number(cell) >= _number(range_top):
        return f">{level}"
    return level
