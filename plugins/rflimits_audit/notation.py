"""Finding reprinted tables of limits, and reading their cells as frequency ranges and formulas."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from rflimits.errors import InputError
from rflimits.quantities.formula import Formula
from rflimits.quantities.units import MHZ_PER_UNIT, normalise
from rflimits_tables.blocks import Place, SheetLine

_NUMBER = r"[0-9]+(?:[ ,][0-9]{3}(?![0-9]))*(?:[.,][0-9]+)?"
_UNITS = {unit.lower(): size for unit, size in MHZ_PER_UNIT.items()}
_RAISED = str.maketrans({"²": "^2", "½": "^0.5", "¼": "^0.25", "·": "*", "∙": "*", "×": "*", "ƒ": "f"})
OPEN_MHZ = 1e-9, 1e9
# A column by its heading: the first that fits. Densities are named by their unit.
_HEADINGS = {
    "result": r"dbm|dbi|gain|distance|result|output|dbuv|uv ?/ ?m|db\b",
    "minutes": r"\bmin|averag|period",
    "mW/cm2": r"mw ?/ ?cm",
    "uW/cm2": r"uw ?/ ?cm",
    "W/m2": r"w ?[/·.] ?m",
    "e": r"v ?[/·.] ?m",
    "h": r"\ba ?[/·.] ?m",
    "b": r"\but\b",
    "threshold": r"exempt|threshold",
}


class Cell(NamedTuple):
    place: Place
    text: str
    column: str
    band: str
    mhz: tuple[float, float]
    units_mhz: tuple[float, ...]  # those in which f may be meant
    readings: Sequence[Formula]


class Reprint(NamedTuple):
    caption: str
    cells: list[Cell]


def reprints_in(lines: Sequence[SheetLine], title: str) -> Iterator[Reprint]:
    """A new one starts wherever the frequencies start again."""
    headings: list[str] = []
    cells: list[Cell] = []
    caption, in_body = title, True
    for line in lines:
        first, text = next(((i, cell) for i, cell in enumerate(line.cells) if cell.strip()), (0, ""))
        heading = headings[first] if first < len(headings) else ""
        band = _band_of(text, _unit_in(heading) or 1.0) if re.search("(?i)freq|range|hz", heading) else None
        if band:
            if cells and band[0] <= cells[0].mhz[0]:
                yield Reprint(caption, cells)
                caption, cells = "", []
            cells += _cells(line, first, band, headings)
            in_body = True
            continue
        if cells:
            yield Reprint(caption, cells)
            caption, cells = "", []
        if len(line.filled) == 1 or not re.search("(?i)freq|range|hz|/ ?c?m", line.text):
            caption = line.text
        else:
            above = [] if in_body else headings
            headings = [f"{''.join(above[i : i + 1])} {cell}" for i, cell in enumerate(line.cells)]
            in_body = False
    if cells:
        yield Reprint(caption, cells)


def _cells(line: SheetLine, first: int, band: tuple[float, float], headings: Sequence[str]) -> list[Cell]:
    columns = [
        next((name for name, sign in _HEADINGS.items() if re.search(sign, normalise(text).lower())), None)
        for text in headings
    ]
    if "result" in columns[first + 1 :] and "threshold" not in columns:
        return []
    label = " ".join(line.cells[first].split())
    if not _unit_in(label) and (unit := re.search("(?i)[kmg]?hz", headings[first])):
        label += f" {unit[0]}"
    units_mhz = (_unit_in(label) or _unit_in(headings[first]) or 1.0, 1.0, 1000.0)
    return [
        Cell(line.place._replace(column=index), " ".join(text.split()), column, label, band, units_mhz, readings)
        for index, (column, text) in enumerate(zip(columns, line.cells, strict=False))
        if index > first and column and column != "result" and (readings := _formulas_of(text))
    ]


def _digits(text: str) -> float:
    is_grouped = re.fullmatch(r"[1-9][0-9]{0,2}(?:[ ,][0-9]{3})+(?:\.[0-9]+)?", text)
    return float(re.sub("[ ,]", "", text) if is_grouped else text.replace(" ", "").replace(",", "."))


def _unit_in(text: str) -> float | None:
    """The size in MHz of the last unit of frequency in a text."""
    found = re.findall(r"(?<![a-z])[kmg]?hz", text.lower())
    return _UNITS[found[-1]] if found else None


def _band_of(cell: str, unit_mhz: float) -> tuple[float, float] | None:
    text = re.sub(r"\^.*|[*†]", "", normalise(cell.translate(_RAISED))).lower().strip()
    size = _unit_in(text) or unit_mhz
    end = rf"({_NUMBER}) ?([kmg]?hz)?"
    with suppress(ValueError):
        if found := re.fullmatch(rf"[>≥]? ?{end} ?(?:-|~|to|[<≤]=? ?f ?[<≤]=?) ?[<≤]? ?{end}", text):
            low, high = (_digits(found[i]) * _UNITS.get(found[i + 1], size) for i in (1, 3))
            return max(low, OPEN_MHZ[0]), high
        if found := re.fullmatch(rf"(?:f ?)?([<≤>≥]=?|up to|below|above) ?{end}", text):
            edge = _digits(found[2]) * size
            return (edge, OPEN_MHZ[1]) if found[1][0] in ">≥a" else (OPEN_MHZ[0], edge)
    return None


def _formulas_of(cell: str) -> list[Formula]:
    """Each fair reading of a cell. None where it is empty or in words, or where extraction has lost a power."""
    text = normalise(cell.translate(_RAISED)).lower()
    if re.search(r"f \)", text):
        return []
    text = re.sub(r"^[*†\s]+|[*†\s]+$|\(?\bnote ?[0-9]*\)?|\br ?\^?2", "", text)
    text = re.sub(r"\^$|(?<=f) ?_?\(?(?:[mg]hz|[mg])\b\)?", "", re.sub(r"(?<=[0-9 ])x(?= ?[0-9f])", "*", text))
    readings = []
    # A comma may part thousands or decimals, and a raised digit may be a footnote's.
    for variant in (re.sub(r"(?<=[0-9])[, ](?=[0-9]{3}(?![0-9]))", "", text), text.replace(",", ".")):
        for unmarked in (variant, re.sub(r"(?<!f)\^\(?[0-9a-z]\)?$", "", variant)):
            with suppress(InputError):
                readings.append(Formula(_explicit(unmarked)))
    return readings


def _explicit(text: str) -> str:
    """With the powers and products that print only implies, as in 9.4 x 10-4 f 0.5."""
    text = re.sub(r"√ ?f", "f^0.5", text).replace("√", "sqrt")
    text = re.sub(r"f ?\^? ?(-?[0-9.]+(?:/[0-9]\b)?)", r"f^(\1)", text)
    text = re.sub(r"(?<=\*) ?10 ?\^? ?(-[0-9])", r"10^(\1)", text)
    return re.sub(r"(?<=[0-9)]) ?(?=f|sqrt|\()", "*", text).strip()
