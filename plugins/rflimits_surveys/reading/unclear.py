"""Refuse a table whose columns could be misread, and name all such columns in one message."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from rflimits.errors import InputError
from rflimits.text import listed
from rflimits_surveys.levels import NEEDS_ANTENNA, NEEDS_REFERENCE, SHARE, VOLTAGE, LevelUnit, ReceivingAntenna
from rflimits_surveys.reading.columns import LEVELS, heading_unit, receiver_unit, words_of
from rflimits_surveys.reading.corrections import says_applied
from rflimits_surveys.reading.guesses import first_cells, has_antenna, holds_levels
from rflimits_surveys.reading.samples import SurveyDefaults
from rflimits_tables.blocks import Block
from rflimits_tables.labels import Label
from rflimits_tables.notation import starts_with_number

_NO_UNIT = "has no unit; add the one that the instrument shows to the heading, or give it with --unit"
_NOT_UNDERSTOOD = "may matter but is not understood"
_SUNLIGHT = "may be sunlight, and not a radio field"


def is_correction(label: Label) -> bool:
    """Tell whether a column holds something that the levels may still have to be multiplied by."""
    if label.field in ReceivingAntenna._fields:
        return True
    return not label.field and (label.has(*words_of("corrections")) or label.unit in ("dB", "dBi", "dBd"))


def holds_shares(block: Block, defaults: SurveyDefaults) -> bool:
    """Tell whether a table's levels are percentages, by their headings, by --unit, or by its first cells."""
    labels = block.of(*LEVELS)
    units = (_unit(label, defaults.unit) for label in labels)
    cells = (cell for label in (*labels, *block.of("unit")) for cell in first_cells(block, label))
    return any(unit and unit.quantity == SHARE for unit in units) or any(cell.endswith("%") for cell in cells)


def check_columns(blocks: Sequence[Block], defaults: SurveyDefaults) -> None:
    """Raise one InputError for all the unclear columns of `blocks`. Those with the same fault share a line."""
    labels_by_fault: dict[str, list[Label]] = {}
    clear_levels = []
    for block in blocks:
        faults = dict(_faults(block, defaults))
        for label, fault in faults.items():
            labels_by_fault.setdefault(fault, []).append(label)
        clear_levels += [label for label in block.of(*LEVELS) if label not in faults]
    lines = [_sentence(labels, fault) for fault, labels in labels_by_fault.items()]
    if doubted := labels_by_fault.get(_NOT_UNDERSTOOD, []) + labels_by_fault.get(_SUNLIGHT, []):
        example = f", as in --level-column {clear_levels[0].letter}" if clear_levels else ""
        lines.append(
            f"Name the columns of measured levels with --level-column{example}; or leave one out with "
            f"{doubted[0].option('ignore')}"
        )
    if len(lines) == 1:
        raise InputError(lines[0])
    if lines:
        raise InputError("some columns are unclear:\n" + "\n".join(f"  {line}." for line in lines))


def _sentence(labels: Sequence[Label], fault: str) -> str:
    """Say that the columns `labels` have a `fault`, which is worded for one column."""
    if len(labels) > 1:
        fault = re.sub(r"^is a ", "each hold a ", fault).replace("has no", "have no").replace("but is", "but are")
    return f"{listed(map(str, labels), most=4)} {fault}"


def _faults(block: Block, defaults: SurveyDefaults) -> Iterator[tuple[Label, str]]:
    """Yield each column of `block` that stops it from being read, with the reason."""
    may_be_received = any(_names_receiver_unit(first_cells(block, label)) for label in block.of("unit"))
    for label in block.of(*LEVELS):
        unit = _unit(label, None if block.of("unit") else defaults.unit)
        quantity = unit.quantity if unit else None
        cells = first_cells(block, label)
        may_be_received |= quantity == VOLTAGE or _names_receiver_unit(cells)
        if quantity == VOLTAGE and not has_antenna(block, defaults):
            yield label, NEEDS_ANTENNA
        elif quantity == SHARE and not defaults.reference:
            yield label, NEEDS_REFERENCE
        elif quantity == "s" and _names_sunlight(label) and not label.assigned:
            yield label, _SUNLIGHT
        elif not unit and not label.unit and not block.of("unit") and _are_bare_numbers(cells):
            yield label, _NO_UNIT
    for label in block.labels:
        if label.field in ReceivingAntenna._fields and may_be_received:
            continue
        if is_correction(label) and (block.kind == "form" or says_applied(label.heading)):
            continue  # a form's corrections are lines, like those above a table
        if is_correction(label) and (label.field or label.role == "important" or first_cells(block, label)):
            yield label, f"may matter as a correction; apply it to the levels, and give {label.option('ignore')}"
        elif not label.field and receiver_unit(label) and not block.of(*LEVELS):
            yield label, NEEDS_ANTENNA
        elif label.role == "important" or (not label.field and holds_levels(block, label)):
            yield label, _NOT_UNDERSTOOD


def _unit(label: Label, default: LevelUnit | None) -> LevelUnit | None:
    with suppress(InputError):  # a unit that is no level's is refused when the column is read
        return heading_unit(label) or default
    return None


def _names_receiver_unit(cells: Sequence[str]) -> bool:
    return any("db" in cell.lower() and "/" not in cell for cell in cells)


def _are_bare_numbers(cells: Sequence[str]) -> bool:
    return bool(cells) and all(starts_with_number(cell) and cell[-1].isdigit() and "/" not in cell for cell in cells)


def _names_sunlight(label: Label) -> bool:
    return label.has(*words_of("sunlight")) or (label.has("radiation") and label.has(*words_of("radiation")))
