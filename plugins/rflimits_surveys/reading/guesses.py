"""What a column is, where its heading alone does not say: by its cells, its neighbours or the lines above it."""

import re
from contextlib import suppress
from dataclasses import replace

from rflimits.errors import InputError
from rflimits.inputs.terms.bands import names_band
from rflimits.quantities.units import normalise
from rflimits_surveys.levels import parse_level_unit
from rflimits_surveys.reading.columns import FREQUENCY, LEVELS, SURVEYS, bracketed_unit, is_place, is_total, words_of
from rflimits_tables.blocks import Block, Value
from rflimits_tables.labels import Label, split_heading
from rflimits_tables.notation import is_blank, starts_with_number

_SPANS, _BANDS, _RESULTS = map(words_of, ("spans", "bands", "results"))
_WITH_UNIT = re.compile(r"[0-9] ?(?:db)?(?:[munk]?[vaw] ?/ ?c?m|[mun]t$)", re.IGNORECASE)
_LOOKED_AT = 50


def guessed(block: Block, frequency_given: bool, unit_given: bool) -> Block:
    """The options come first: what they give is not guessed."""
    if block.kind != "rows":  # the table reader calls whatever heads a record's column its name
        return _with(block, "point", [label for label in block.of("name") if is_place(label)])
    block = _with(block, "level", [label for label in block.labels if _is_level(block, label)])
    unit = None if unit_given or block.of("unit") else _common_unit(block)
    if (unit or unit_given) and not block.of(*LEVELS):
        block = _with(block, "level", _bare_levels(block))
    if unit:
        block = _with(block, "level", [label for label in block.of(*LEVELS) if _lacks_unit(block, label)], unit)
    fields = {label.field for label in (*block.labels, *(value.label for value in block.stated))}
    headed = any(FREQUENCY.search(normalise(label.heading)) for label in block.of(*LEVELS))
    if frequency_given or headed or "frequency" in fields:
        return block
    if spans := [label for label in block.labels if _holds_spans(block, label)]:
        return _with(block, "frequency", spans)
    if band := next((label for label in block.of("source") if _holds_bands(block, label)), None):
        cells = ["" if is_total(cell) else cell for cell in block.cells[band.index]]
        return block.with_label(SURVEYS.meaning(band, "frequency"), cells)
    return replace(block, stated=(*block.stated, *_probe(block)))


def _with(block: Block, field: str, chosen: list[Label], unit: str | None = None) -> Block:
    labels = (SURVEYS.meaning(label, field, unit) if label in chosen else label for label in block.labels)
    return replace(block, labels=tuple(labels)) if chosen else block


def _cells(block: Block, label: Label) -> list[str]:
    return [normalise(cell[:100]) for cell in block.cells[label.index][:_LOOKED_AT] if not is_blank(cell)]


def holds_levels(block: Block, label: Label) -> bool:
    return any(_WITH_UNIT.search(cell) for cell in _cells(block, label)[:1])


def _is_level(block: Block, label: Label) -> bool:
    """`Hz (A/m)`, whose axis looks like a unit; or `Position A` over cells such as `3 V/m`."""
    if label.assigned or label.field not in (None, "point"):
        return False
    return bool(bracketed_unit(label)) or (is_place(label) and holds_levels(block, label))


def _common_unit(block: Block) -> str | None:
    """The one unit of a field that the title and the columns of limits name."""
    above = (line.text for line in block.lines if line.place.row < block.start.row)
    titles = (text for text in above if not re.search(r"[0-9] ?[a-zA-Zµ]+/", text))  # not a probe's range or a setting
    limits = (label.heading for label in block.labels if label.has("limit", "limits"))
    units = set()
    for unit in (unit for text in (*titles, *limits) for unit in split_heading(text)[1]):
        with suppress(InputError):
            parse_level_unit(unit)
            units.add(unit)
    return units.pop() if len(units) == 1 else None


def _lacks_unit(block: Block, label: Label) -> bool:
    """A heading that names its quantity is left alone, as the unit that was found may be that of another."""
    named = label.has("e", "h", "b", "s", "electric", "magnetic", "density") and not is_place(label)
    return not (named or label.units or bracketed_unit(label) or any("/" in cell for cell in _cells(block, label)))


def _bare_levels(block: Block) -> list[Label]:
    """Columns of figures under `Result`, or side by side under the names of places, as in a charger's test report."""
    figures = [
        label
        for label in block.labels
        if not (label.assigned or label.units or label.field == "ignore")
        if (cells := _cells(block, label)) and all(starts_with_number(cell.lstrip("<>")) for cell in cells)
    ]
    results = [label for label in figures if label.has(*_RESULTS) and not label.field]
    places = [label for label in figures if is_place(label) and not label.has("height", "distance")]
    return results or (places if len(places) > 2 else [])


def _holds_spans(block: Block, label: Label) -> bool:
    """Such as `From` and `To` over cells with their unit."""
    named = not label.field and label.has(*_SPANS) and not label.has("bw", "bandwidth")
    return named and bool(cells := _cells(block, label)) and all(map(_is_span, cells))


def _holds_bands(block: Block, label: Label) -> bool:
    """Such as `Band` over `n78` or `925-960 MHz`. A lone `900 MHz` there is a nickname."""
    cells = _cells(block, label) if label.has(*_BANDS) else []
    return any(names_band(cell) or (_is_span(cell) and "-" in cell) for cell in cells)


def _is_span(cell: str) -> bool:
    return bool(FREQUENCY.fullmatch(cell))


def _probe(block: Block) -> list[Value]:
    """A line above the table such as `Probe: EF-1 (100 kHz - 3 GHz)`."""
    label = SURVEYS.understand("frequency")
    found = [
        Value(replace(label, row=line.place.row, mark=None), span[0], line.place)
        for line in block.lines
        if line.place.row < block.start.row and re.search("probe|sonde", line.text, re.IGNORECASE)
        for span in FREQUENCY.finditer(normalise(line.text))
        if re.search("[-~]|to", span[0])
    ]
    return found if len(found) == 1 else []
