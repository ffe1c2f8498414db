"""Read what an instrument writes above its table: its span, unit, averaging time, antenna and limit."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from rflimits.errors import InputError, place, quote
from rflimits.quantities.units import S_PER_UNIT, normalise, parse_frequency_mhz
from rflimits_surveys.levels import DECIMAL, ReceivingAntenna, parse_antenna_value, parse_level_unit
from rflimits_surveys.reading.columns import FREQUENCY, INDIRECT_SURVEYS, LEVELS, SURVEYS
from rflimits_tables.blocks import Block, SheetLine, Value
from rflimits_tables.books import Book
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
_ANTENNA_SETTINGS = {
    "antenna_factor": re.compile(rf"\W*antenna factor[^0-9+-]*([-+]?{DECIMAL})(?: ?dB.{{0,6}})?", re.IGNORECASE),
    "antenna_gain": re.compile(rf"\W*(?:rx |receiv\w+ )?antenna gain[ :=]*([-+]?{DECIMAL} ?dB[id])", re.IGNORECASE),
    "loss": re.compile(rf"\W*(?:cable )?loss[^0-9+-]*([-+]?{DECIMAL})(?: ?dB)?", re.IGNORECASE),
}
# A setting's name, and its value or values: "Probe correction factor: 1.35", "Offset (dB) = 3".
_CORRECTION = re.compile(
    r"(?P<name>[^0-9:;,=]*(?:correction|korrektur|\bcorr\b|fa[ck]tor(?![yi])|facteur|offset|multiplier|\bcf\b"
    r"|\bcal(?:ibration)?\b(?=[^a-z]*db\b))[^0-9:;,=]*?)"
    rf"[ :;,=x×*]*(?P<values>(?:[-+]?{DECIMAL}(?: ?(?:db|%))?[ /;,]*)+)(?![0-9.,]*[0-9:-])",
    re.IGNORECASE,
)
_NOT_OF_LEVELS = re.compile(
    r"antenna factor|hz\b|\b(?:time|timezone|utc|gmt|clock|date|dated|gps|altitude|height|position|temperature|crest"
    r"|coverage|shape|frequency offset|freq offset|correction freq\w*)\b",
    re.IGNORECASE,
)
_HEAD_ROWS = 60


def with_settings_joined(book: Book) -> Book:
    """Return `book` with each setting such as `Unit;V/m` in one cell. Apart, its cells would be taken for headings."""
    if book.delimiters:
        lines = book.text.split("\n", _HEAD_ROWS)
        rows = (
            re.split(r'"?(?:[;\t]|(?<![0-9]),|,(?![0-9]))"?', line[:1000].strip('"')) for line in lines[:_HEAD_ROWS]
        )
        if joined := _joined_settings(rows):
            book = replace(book, text="\n".join(joined.get(number, line) for number, line in enumerate(lines)))
        return book
    sheets = []
    for sheet in book.sheets:
        cells = {number: [text] for number, text in _joined_settings(islice(sheet.grid, _HEAD_ROWS)).items()}
        # A ragged row stands in for the columns' cells.
        sheets.append(replace(sheet, grid=replace(sheet.grid, ragged=sheet.grid.ragged | cells)))
    return replace(book, sheets=tuple(sheets))


def _joined_settings(rows: Iterable[Sequence[str]]) -> dict[int, str]:
    """Find the settings of unit, averaging time, antenna and correction above the first headings, by row."""
    joined = {}
    for number, row in enumerate(rows):
        cells = [normalise(cell) for cell in row if not is_blank(cell)]
        if len(cells) < 2:
            continue
        text = f"{cells[0]}: {' '.join(cells[1:])}".replace(",", ".")
        is_setting = any(pattern.fullmatch(text) for pattern in _ANTENNA_SETTINGS.values())
        is_setting |= starts_with_number(cells[1]) and bool(_CORRECTION.match(text))
        if is_setting or _unit_in(text) or (_AVERAGING.search(text) and any(map(starts_with_number, cells))):
            joined[number] = text
        elif not any(starts_with_number(cell) and "hz" not in cell.lower() for cell in cells[1:]):
            fields = [INDIRECT_SURVEYS.understand(cell).field for cell in cells]
            if {"time", "date", "point", "frequency"}.intersection(fields) and (len(cells) > 2 or all(fields)):
                return joined
    return {}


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


def stated_antenna(block: Block) -> ReceivingAntenna:
    """Return what lines such as `Antenna factor: 30.9 dB/m` and `Cable loss: 2 dB` say of a receiver's antenna."""
    values = {}
    for line in head_lines(block):
        for key, pattern in _ANTENNA_SETTINGS.items():
            if setting := pattern.fullmatch(_text(line)):
                with place(line.place):
                    values[key] = parse_antenna_value(key, setting[1])
    return ReceivingAntenna(**values)


def check_corrections(block: Block) -> None:
    """Refuse a factor or an offset in the head that is not neutral, because the levels may still lack it."""
    for line in head_lines(block):
        for setting in _CORRECTION.finditer(FREQUENCY.sub(" ", _text(line)).replace("_", " ")):
            if not _NOT_OF_LEVELS.search(setting["name"]) and not _is_neutral(setting):
                raise InputError(
                    f"{line.place}: {quote(line.text)} may matter as a correction; apply it to the levels unless the "
                    "instrument has, and delete that line"
                )


def _is_neutral(setting: re.Match[str]) -> bool:
    """Tell whether a correction changes nothing: it is 0, or it is a plain factor of 1."""
    is_added = re.search(r"db|%|offset", setting[0], re.IGNORECASE)
    numbers = {float(number.replace(",", ".")) for number in re.findall(DECIMAL, setting["values"])}
    return numbers <= ({0} if is_added else {0, 1})


def has_antenna(block: Block, given: ReceivingAntenna) -> bool:
    """Tell whether a receiver's antenna is known: from the options `given`, from a column, or from the head."""
    return given.is_known or bool(block.of("antenna_factor", "antenna_gain")) or stated_antenna(block).is_known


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
