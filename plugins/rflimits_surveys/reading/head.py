"""Read what an instrument writes above its table: its span, unit, averaging time and limit."""

import csv
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from rflimits.errors import InputError
from rflimits.quantities.units import S_PER_UNIT, normalise, parse_frequency_mhz
from rflimits_surveys.levels import DECIMAL, parse_level_unit
from rflimits_surveys.reading.columns import FREQUENCY, INDIRECT_SURVEYS, LEVELS, SURVEYS
from rflimits_surveys.reading.corrections import names_correction
from rflimits_tables.blocks import Block, SheetLine, Value
from rflimits_tables.books import Book, TextSheet
from rflimits_tables.notation import is_blank, starts_with_number

# A range in any other line may be that of a transmitter, and not all that the probe senses.
_NAMES_THE_SPAN = re.compile(
    r"probe|sond[ae]|sensor|monitor|meter|model|instrument|fre[qc]u?|span|range", re.IGNORECASE
)
_UNIT = re.compile(
    r"\W*(?:(?:level|field|display)[ _])?(?:units?|einheit|unit[eé]s?|unidad(?:es)?)[ :=]+(.+)", re.IGNORECASE
)
_AVERAGING = re.compile(
    rf"(?:avg|averag).*?(?:({DECIMAL}) ?(s|min)(?:ec|econds?|utes?)?\b|[(\[](s|min)[)\]][ :=]*({DECIMAL}))",
    re.IGNORECASE,
)
_NAMES_THE_LIMIT = re.compile(r"limit|standard|norm|reference|shaped|weight|%", re.IGNORECASE)
# A point may be called "Offset" or "After correction", so a row of cells is a correction only with one of these too.
_NO_POINT = re.compile(r"fa[ck]tor|cable loss|\bdb[id]?\b", re.IGNORECASE)
_HEAD_ROWS, _FOOT_ROWS = 60, 20


def with_settings_joined(book: Book) -> Book:
    """Return `book` with each setting in one cell. Apart, `Unit;V/m` would be headings, and `Cable loss;2` a point."""
    if book.delimiters:
        *lines, rest = book.text.split("\n", _HEAD_ROWS)
        lines += rest.rsplit("\n", _FOOT_ROWS)
        rows = {number: _cells(line) for number, line in enumerate(lines) if "\n" not in line}
        if joined := _joined_settings(rows):
            book = replace(book, text="\n".join(joined.get(number, line) for number, line in enumerate(lines)))
        return book
    sheets = []
    for sheet in book.sheets:
        numbers = range(len(sheet.grid))
        rows = {number: list(sheet.grid.row(number)) for number in (*numbers[:_HEAD_ROWS], *numbers[-_FOOT_ROWS:])}
        sheets.append(with_rows(sheet, {number: [text] for number, text in _joined_settings(rows).items()}))
    return replace(book, sheets=tuple(sheets))


def _cells(line: str) -> list[str]:
    """Split a line of a file whose delimiter is not known yet. Commas that all stand between digits do not split it."""
    delimiter = re.search(r"[;\t]", line) or re.search(r"(?<![0-9]),|,(?![0-9])", line)
    return next(csv.reader(line[:1000].splitlines(), delimiter=delimiter[0] if delimiter else ";"), [])


def with_rows(sheet: TextSheet, rows: dict[int, list[str]]) -> TextSheet:
    """Replace some rows of `sheet`. As ragged rows they stand in for the columns' cells, which are not built again."""
    return replace(sheet, grid=replace(sheet.grid, ragged=sheet.grid.ragged | rows))


def _joined_settings(rows: Mapping[int, Sequence[str]]) -> dict[int, str]:
    """Join, by row number, each correction among `rows`, and each setting above the first headings, without any #."""
    filled = {number: [normalise(cell) for cell in row if not is_blank(cell)] for number, row in rows.items()}
    headings_number = next((number for number, cells in filled.items() if _are_headings(cells)), 0)
    joined = {}
    for number, cells in filled.items():
        if len(cells) == 1 and cells[0].startswith("#") and number < headings_number:
            joined[number] = cells[0].lstrip("# ")
        if len(cells) < 2:
            continue
        text = f"{cells[0].removesuffix(':')}: {' '.join(cells[1:])}".replace(",", ".")
        figure_count = sum(map(starts_with_number, cells))
        has_one_value = figure_count == 1 or re.search("[0-9] ?dB", cells[0])
        is_correction = has_one_value and names_correction(cells[0]) and _NO_POINT.search(text)
        is_named_text = len(cells) == 2 and cells[0].endswith(":") and not figure_count  # as in `S/N:;E-0421`
        is_setting = is_named_text or _unit_in(text) or (figure_count and _AVERAGING.search(text))
        if is_correction or (is_setting and number < headings_number):
            joined[number] = text
    return joined


def _are_headings(cells: Sequence[str]) -> bool:
    if len(cells) < 2 or any(starts_with_number(cell) and "hz" not in cell.lower() for cell in cells[1:]):
        return False
    fields = [INDIRECT_SURVEYS.understand(cell).field for cell in cells]
    return bool({"time", "date", "point", "frequency"}.intersection(fields)) and (len(cells) > 2 or all(fields))


def head_lines(block: Block) -> list[SheetLine]:
    return [line for line in block.lines if line.place.row < block.start.row]


def _text(line: SheetLine) -> str:
    return normalise(line.text[:500])


def probe_span(block: Block) -> list[Value]:
    """Return the span in a line such as `Probe: EF-1 (100 kHz - 3 GHz)`, if any. Several make one that holds all."""
    spans = []
    for line in head_lines(block):
        for text in FREQUENCY.findall(_text(line)) if _NAMES_THE_SPAN.search(_text(line)) else ():
            with suppress(InputError):
                low_mhz, high_mhz = parse_frequency_mhz(text)
                if low_mhz < high_mhz:
                    spans.append((low_mhz, high_mhz, line.place))
    if not spans:
        return []
    lows_mhz, highs_mhz, places = zip(*spans, strict=True)
    label = replace(SURVEYS.understand("frequency"), row=places[0].row, mark=".")
    return [Value(label, f"{min(lows_mhz):.12g}-{max(highs_mhz):.12g} MHz", places[0])]


def stated_unit(block: Block) -> str | None:
    """Return the unit of level in a line such as `Units: V/m`."""
    return next(filter(None, (_unit_in(_text(line)) for line in head_lines(block))), None)


def _unit_in(text: str) -> str | None:
    if unit := _UNIT.fullmatch(text):
        with suppress(InputError):
            parse_level_unit(unit[1])
            return unit[1]
    return None


def averaging_min(block: Block) -> float | None:
    """Return the instrument's averaging time in a line such as `Averaging: 6 min` or `Time avg. [s], 360`."""
    for line in head_lines(block):
        if time := _AVERAGING.search(_text(line)):
            number, unit = time[1] or time[4], time[2] or time[3]
            return float(number.replace(",", ".")) * S_PER_UNIT[unit.lower()] / 60 or None
    return None


def limit_texts(block: Block) -> list[str]:
    """Return the lines and headings that may name the limit of which the levels are percentages."""
    texts = [*map(_text, head_lines(block)), *(label.heading for label in block.of(*LEVELS))]
    return [text for text in texts if _NAMES_THE_LIMIT.search(text)]
