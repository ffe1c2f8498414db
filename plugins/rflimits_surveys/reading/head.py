"""Read what an instrument writes above its table: the probe's span, the unit, the averaging time and the limit."""

import re
from contextlib import suppress
from dataclasses import replace

from rflimits.errors import InputError
from rflimits.quantities.units import S_PER_UNIT, normalise, parse_frequency_mhz
from rflimits_surveys.levels import DECIMAL, parse_level_unit
from rflimits_surveys.reading.columns import FREQUENCY, LEVELS, SURVEYS
from rflimits_tables.blocks import Block, SheetLine, Value

# A range in any other line may be that of a transmitter, and not all that the probe senses.
_NAMES_THE_SPAN = re.compile(
    r"probe|sond[ae]|sensor|monitor|meter|model|instrument|fre[qc]u?|span|range", re.IGNORECASE
)
_UNIT = re.compile(
    r"\W*(?:(?:level|field|display)[ _])?(?:units?|einheit|unit[eé]s?|unidad(?:es)?)[ :=]+(.+)", re.IGNORECASE
)
_AVERAGING = re.compile(rf"(?:avg|averag).*?(?:({DECIMAL}) ?(s|min)|[(\[](s|min)[)\]][ :=]*({DECIMAL}))", re.IGNORECASE)
_NAMES_THE_LIMIT = re.compile(r"limit|standard|norm|reference|shaped|weight|%", re.IGNORECASE)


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
    for line in head_lines(block):
        if unit := _UNIT.fullmatch(_text(line)):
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
