"""Finding the grids of power thresholds, by frequency and distance, that a document prints."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rflimits_audit.limits.notation import MHZ_PER_UNIT, plain_text
from rflimits_audit.limits.tables import DocumentLine

_HEADING_LINES = 40  # copied text may have a line for each word of the headings
_FEWEST_DISTANCES = 3
_FARTHEST_MM = 400
_NUMBER = r"[0-9]{1,6}(?:[.,][0-9]+)?"
_AROUND_NUMBERS = r"\^\S+|[<>≤≥=*()]|(?<![a-z])(?:m[mw]|[mg]hz)\b"  # footnote marks, signs and units


class GridCell(NamedTuple):
    """One printed threshold."""

    line: DocumentLine
    column_index: int | None  # from 0; None where the text has lost its columns
    frequency_mhz: float
    distance_mm: float
    digits: str  # the threshold in mW


class ThresholdGrid(NamedTuple):
    """The rows under one line of distances."""

    cells: list[GridCell]
    unread: list[DocumentLine]  # rows that have too few or too many figures


def threshold_grids(lines: Iterable[DocumentLine]) -> Iterator[ThresholdGrid]:
    """Yield each grid in `lines`. One that is printed in two halves counts as two."""
    above: list[DocumentLine] = []
    rows: list[DocumentLine] = []
    headings: list[DocumentLine] = []
    for line in [*(line for line in lines if line.filled), DocumentLine(None, 0, ["the end"])]:
        numbers = _numbers_of(line)
        if len(numbers) > _FEWEST_DISTANCES and not _is_scale([digits for _, digits in numbers]):
            rows.append(line)
            continue
        if rows:
            # Rows that follow a page break have the headings from before it.
            headings = [*headings, *above][-_HEADING_LINES:]
            if grid := _grid_of(headings, rows):
                yield grid
            above, rows = [], []
        above.append(line)


def _numbers_of(line: DocumentLine) -> list[tuple[int, str]]:
    """Return each number of a line with the index of its cell, or nothing if the line has words too."""
    numbers = []
    for index, cell in enumerate(line.cells):
        for word in re.sub(_AROUND_NUMBERS, " ", plain_text(cell[:500])).split():
            if not re.fullmatch(_NUMBER, word):
                return []
            is_grouped = re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", word)
            numbers.append((index, word.replace(",", "" if is_grouped else ".")))
    return numbers


def _is_scale(numbers: Sequence[str]) -> bool:
    """Tell whether some numbers are distances that head columns: whole multiples of 5 mm that rise."""
    values = [float(number.replace(",", ".")) for number in numbers]
    are_round = all(value % 5 == 0 and value <= _FARTHEST_MM for value in values)
    return len(values) >= _FEWEST_DISTANCES and values == sorted(set(values)) and are_round


def _grid_of(headings: Sequence[DocumentLine], rows: Sequence[DocumentLine]) -> ThresholdGrid | None:
    """Read rows of numbers as a grid, if their headings name a frequency, mW, and a distance for each column."""
    text = plain_text(" ".join(line.text for line in (*headings, rows[0])))
    frequency_unit, distance_unit, power_unit = (_last_unit(text, units) for units in ("[kmg]hz", "[cm]m", "[mu]?w"))
    count = max(len(_numbers_of(row)) for row in rows) - 1
    distances_mm = _distances_mm(headings, count)
    if not (frequency_unit and distances_mm and (distance_unit, power_unit) == ("mm", "mw")):
        return None
    grid = ThresholdGrid([], [])
    for row in rows:
        (_, frequency), *thresholds = _numbers_of(row)
        if len(thresholds) != count or not float(frequency):
            grid.unread.append(row)
            continue
        frequency_mhz = round(float(frequency) * MHZ_PER_UNIT[frequency_unit], 6)
        for distance_mm, (index, digits) in zip(distances_mm, thresholds, strict=True):
            grid.cells.append(GridCell(row, index if len(row.filled) > 1 else None, frequency_mhz, distance_mm, digits))
    return grid if grid.cells else None


def _last_unit(text: str, pattern: str) -> str | None:
    """Return the last unit in `text` that fits `pattern`, leaving aside those in a quotient such as W/kg."""
    units = re.findall(rf"(?<![a-z/])(?:{pattern})\b(?! ?/)", text)
    return units[-1] if units else None


def _distances_mm(headings: Sequence[DocumentLine], count: int) -> list[float]:
    """Find the distances of `count` columns: the nearest line of bare numbers, or else the last ones in mm."""
    text = ""
    for line in reversed(headings):
        bare = re.findall(_NUMBER, re.sub(r"\^\S+", "", plain_text(line.text)))
        text = f"{plain_text(line.text)} {text}"
        in_mm = re.findall(rf"({_NUMBER}) ?mm\b", text)
        for found in (in_mm, bare):
            if len(found) == count and (found is in_mm or _is_scale(found)):
                return [float(number.replace(",", ".")) for number in found]
    return []
