"""Work out what a column holds when its heading does not say, from its cells, its neighbours or the lines above it."""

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
_CELLS_INSPECTED = 50


def guess_columns(block: Block, frequency_given: bool, unit_given: bool) -> Block:
    """Return `block` with its columns of levels, their unit and their frequencies identified where headings fall short.

    A frequency or a unit that the user gave as an option is not guessed.
    """
    if block.kind != "rows":  # the table reader calls whatever heads a record's column its name
        return _relabel(block, "point", [label for label in block.of("name") if is_place(label)])
    block = _relabel(block, "level", [label for label in block.labels if _is_level(block, label)])
    unit = None if unit_given or block.of("unit") else _common_unit(block)
    if (unit or unit_given) and not block.of(*LEVELS):
        block = _relabel(block, "level", _bare_levels(block))
    if unit:
        block = _relabel(block, "level", [label for label in block.of(*LEVELS) if _lacks_unit(block, label)], unit)
    fields = {label.field for label in (*block.labels, *(value.label for value in block.stated))}
    frequency_in_heading = any(FREQUENCY.search(normalise(label.heading)) for label in block.of(*LEVELS))
    if frequency_given or frequency_in_heading or "frequency" in fields:
        return block
    if spans := [label for label in block.labels if _holds_frequencies(block, label)]:
        return _relabel(block, "frequency", spans)
    for label in block.of("source"):
        if _holds_bands(block, label):
            cells = ["" if is_total(cell) else cell for cell in block.cells[label.index]]
            return block.with_label(SURVEYS.meaning(label, "frequency"), cells)
    return replace(block, stated=(*block.stated, *_probe_span(block)))


def _relabel(block: Block, field: str, chosen: list[Label], unit: str | None = None) -> Block:
    """Return `block` with the `chosen` columns labelled as holding `field`, in `unit` if one is given."""
    labels = (SURVEYS.meaning(label, field, unit) if label in chosen else label for label in block.labels)
    return replace(block, labels=tuple(labels)) if chosen else block


def _first_cells(block: Block, label: Label) -> list[str]:
    """Return the filled cells among the first 50 of a column."""
    return [normalise(cell[:100]) for cell in block.cells[label.index][:_CELLS_INSPECTED] if not is_blank(cell)]


def holds_levels(block: Block, label: Label) -> bool:
    """Tell whether the first filled cell of a column is a level with its unit, such as `3 V/m`."""
    return any(_WITH_UNIT.search(cell) for cell in _first_cells(block, label)[:1])


def _is_level(block: Block, label: Label) -> bool:
    """Tell whether a column that the table reader did not take for levels holds them after all.

    Examples are `Hz (A/m)`, whose axis looks like a unit, and `Position A` above cells such as `3 V/m`.
    """
    if label.assigned or label.field not in (None, "point"):
        return False
    return bool(bracketed_unit(label)) or (is_place(label) and holds_levels(block, label))


def _common_unit(block: Block) -> str | None:
    """Return the unit of level that the table's titles and its columns of limits name, if they name exactly one."""
    above = (line.text for line in block.lines if line.place.row < block.start.row)
    titles = (text for text in above if not re.search(r"[0-9] ?[a-zA-Zµ]+/", text))  # not a probe's range or a setting
    limits = (label.heading for label in block.labels if label.has("limit", "limits"))
    units = set()
    for text in (*titles, *limits):
        for unit in split_heading(text)[1]:
            with suppress(InputError):
                parse_level_unit(unit)
                units.add(unit)
    return units.pop() if len(units) == 1 else None


def _lacks_unit(block: Block, label: Label) -> bool:
    """Tell whether a column of levels gives no sign of its unit, so that the table's common unit may apply.

    A heading that names its quantity does not qualify, as the common unit may belong to another quantity.
    """
    named = label.has("e", "h", "b", "s", "electric", "magnetic", "density") and not is_place(label)
    return not (
        named or label.units or bracketed_unit(label) or any("/" in cell for cell in _first_cells(block, label))
    )


def _bare_levels(block: Block) -> list[Label]:
    """Find columns of levels with no unit: numbers under `Result`, or under three or more names of places."""
    numeric = []
    for label in block.labels:
        if label.assigned or label.units or label.field == "ignore":
            continue
        cells = _first_cells(block, label)
        if cells and all(starts_with_number(cell.lstrip("<>")) for cell in cells):
            numeric.append(label)
    results = [label for label in numeric if label.has(*_RESULTS) and not label.field]
    places = [label for label in numeric if is_place(label) and not label.has("height", "distance")]
    if results:
        return results
    return places if len(places) > 2 else []


def _holds_frequencies(block: Block, label: Label) -> bool:
    """Tell whether a column frequency_in_heading like `From` or `To` holds only frequencies with their units."""
    if label.field or not label.has(*_SPANS) or label.has("bw", "bandwidth"):
        return False
    cells = _first_cells(block, label)
    return bool(cells) and all(map(_is_frequency, cells))


def _holds_bands(block: Block, label: Label) -> bool:
    """Tell whether a column frequency_in_heading like `Band` gives frequency ranges, such as `n78` or `925-960 MHz`.

    A single frequency such as `900 MHz` does not count: under that heading it is a band's nickname.
    """
    cells = _first_cells(block, label) if label.has(*_BANDS) else []
    return any(names_band(cell) or (_is_frequency(cell) and "-" in cell) for cell in cells)


def _is_frequency(cell: str) -> bool:
    return bool(FREQUENCY.fullmatch(cell))


def _probe_span(block: Block) -> list[Value]:
    """Return the frequency range in a line above the table such as `Probe: EF-1 (100 kHz - 3 GHz)`.

    The list is empty unless exactly one such range is found.
    """
    label = SURVEYS.understand("frequency")
    found = []
    for line in block.lines:
        if line.place.row < block.start.row and re.search("probe|sonde", line.text, re.IGNORECASE):
            for frequency in FREQUENCY.findall(normalise(line.text)):
                if re.search("[-~]|to", frequency):
                    found.append(Value(replace(label, row=line.place.row, mark=None), frequency, line.place))
    return found if len(found) == 1 else []
