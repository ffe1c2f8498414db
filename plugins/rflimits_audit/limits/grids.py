"""Finding the grids of power thresholds, by frequency and distance, that a document prints."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from rflimits_audit.limits import notation
from rflimits_audit.limits.tables import HEADING_LINES, Column, LimitCell, LimitTable
from rflimits_tables.blocks import SheetLine

_FEWEST_DISTANCES = 3
_FARTHEST_MM = 400
_NUMBER = r"[0-9]{1,6}(?:[.,][0-9]+)?"
_AROUND_NUMBERS = r"\^\S+|[<>≤≥=*()]|(?<![a-z])(?:m[mw]|[mg]hz)\b"  # footnote marks, signs and units


def threshold_grids(lines: Sequence[SheetLine]) -> Iterator[LimitTable]:
    """Yield each grid in `lines` as a table with a column for each distance. One in two halves counts as two."""
    headings: list[SheetLine] = []  # rows that follow a page break have those from before it
    for are_rows, run in groupby(lines, _is_row):
        if not are_rows:
            headings = [*headings, *run][-HEADING_LINES:]
        elif rows := list(_rows_of(list(run), headings)):
            yield LimitTable([[row] for row in rows])


def _is_row(line: SheetLine) -> bool:
    numbers = [number for _, number in _numbers_of(line)]
    return len(numbers) > _FEWEST_DISTANCES and not _is_scale(numbers)


def _numbers_of(line: SheetLine) -> list[tuple[int, str]]:
    """Return each number of a line with the index of its cell, or nothing if the line has words too."""
    numbers = []
    for index, cell in enumerate(line.cells):
        for word in re.sub(_AROUND_NUMBERS, " ", notation.plain_text(cell[:500])).split():
            if not re.fullmatch(_NUMBER, word):
                return []
            numbers.append((index, notation.plain_numbers(word)))
    return numbers


def _is_scale(numbers: Sequence[str]) -> bool:
    """Tell whether some numbers are distances that head columns: whole multiples of 5 mm that rise."""
    values = list(map(float, numbers))
    return values == sorted(set(values)) and all(value % 5 == 0 and value <= _FARTHEST_MM for value in values)


def _rows_of(lines: Sequence[SheetLine], headings: Sequence[SheetLine]) -> Iterator[list[LimitCell]]:
    """Read lines of numbers as a grid, if their headings name a frequency, mW, and a distance for each column."""
    text = notation.plain_text(" ".join(line.text for line in (*headings, lines[0])))
    # The last unit of each kind counts, leaving aside those in a quotient such as W/kg.
    frequency_unit, distance_unit, power_unit = (
        re.findall(rf"(?<![a-z/])(?:{units})\b(?! ?/)", text)[-1:] for units in ("[kmg]hz", "[cm]m", "[mu]?w")
    )
    distances_mm = _distances_mm(headings, max(len(_numbers_of(line)) for line in lines) - 1)
    if not frequency_unit or not distances_mm or distance_unit + power_unit != ["mm", "mw"]:
        return
    for line in lines:
        (_, frequency), *thresholds = _numbers_of(line)
        mhz = notation.band_of(f"{frequency} {frequency_unit[0]}", False)
        band = f"{mhz[1]:g} MHz"
        if len(thresholds) != len(distances_mm) or not mhz[1]:
            yield [LimitCell(line.place, line.text, Column(), band, mhz, None)]
            continue
        yield [
            LimitCell(
                line.place._replace(column=index if len(line.filled) > 1 else None),
                f"{digits} mW",
                Column("threshold", 1e-3, distance_mm=distance_mm),
                f"{band} and {distance_mm:g} mm",
                mhz,
                notation.formula_of(digits, False),
            )
            for distance_mm, (index, digits) in zip(distances_mm, thresholds, strict=True)
        ]


def _distances_mm(headings: Sequence[SheetLine], count: int) -> list[float]:
    """Find the distances of `count` columns: the nearest line of bare numbers, or else the last ones in mm."""
    text = ""
    for line in reversed(headings):
        own = re.sub(r"\^\S+", "", notation.plain_text(line.text)).replace(",", ".")
        text = f"{own} {text}"
        if len(in_mm := re.findall(rf"({_NUMBER}) ?mm\b", text)) == count:
            return list(map(float, in_mm))
        if len(bare := re.findall(_NUMBER, own)) == count and _is_scale(bare):
            return list(map(float, bare))
    return []
