"""Columns of numbers that are neither used nor known to be harmless. Each is named, and tried in its worst role."""

import re
from dataclasses import replace

from rflimits.errors import quote
from rflimits.quantities.physics import from_db
from rflimits.quantities.units import M_PER_UNIT, normalise
from rflimits_tables.blocks import Block
from rflimits_tables.context.gaps import antennas_of, more_power
from rflimits_tables.labels import POWER_UNITS, TRANSMITTERS, Label
from rflimits_tables.lexer import Quantity, scan
from rflimits_tables.roles import misfit, sample

MOST_ROWS_TRIED = 5000  # a row with a doubt is read by itself, which a longer table has no time for
_HIGHEST_COUNT = 64
_HIGHEST_FACTOR = 10  # as it stands, or in decibels
_MOST_TRIED = 8  # columns


def unknown_columns(block: Block, document: bool) -> list[Label]:
    """List the labels that are not understood and stand over numbers.

    The lines of a document also hold page and clause numbers, so in its forms only a label that sounds like an input
    counts.
    """
    labels = [label for label in block.labels if label.field is None and not label.doubtful and label.role != "unread"]
    # A column that numbers each row's antenna is tried as the sum of those rows.
    numbering = [label for label in antennas_of(block) if len(set(sample(block, label))) > 1]
    labels = [label for label in labels if label not in numbering]
    if document and block.kind == "form":
        labels = [label for label in labels if label.role or label.hint]
    return [label for label in labels if any(_quantity(cell) for cell in sample(block, label))]


def _quantity(cell: str) -> Quantity | None:
    """Read a cell that holds one quantity and nothing else but a sign of multiplication or tolerance."""
    text = re.sub(r"^[x×±] ?", "", normalise(cell[:60])).rstrip("*")
    quantity = next(scan(text), None)
    return quantity if quantity and quantity.text == text else None


def with_unknown_columns_tried(block: Block, document: bool) -> Block:
    """Add a second reading for each unknown column that could raise the exposure."""
    for label in unknown_columns(block, document)[:_MOST_TRIED]:
        lowers = label.hint in ("ignore", "loss", "duty", "time_share")
        # An exhibit's results show whether its number of channels is how many are on at once.
        is_settled = label.has("channels") and block.confirmed
        if not (lowers or is_settled) and (label.hint or len(block) <= MOST_ROWS_TRIED):
            block = _tried(block, label)
    return block


def _tried(block: Block, label: Label) -> Block:
    cells = sample(block, label)
    quantities = [quantity for cell in cells if (quantity := _quantity(cell))]
    unit = label.unit or quantities[0].unit
    ignoring = label.option("ignore")

    field = _worst_input(label, unit, max(quantity.value for quantity in quantities))
    if field is None:
        factors = {cell: _worst_factor(label, unit, cell) for cell in set(block.cells[label.index])}
        target = {"dB": "added_gain", "dBi": "added_gain"}.get(unit or "", label.hint or "FIELD")
        column = [factors[cell] for cell in block.cells[label.index]]
        settle = f"give {ignoring} or {label.option(target)}"
        named = quote(label.heading) if label.row else label  # the same in every form, so that it is told once
        return more_power(block, column, f"{named} as a factor on the power", settle, ignoring)

    unit = unit or next((other.unit for other in block.of(field) if other.unit), None)
    if field == "power" and not label.radiated and all(other.radiated for other in block.of("power")):
        field = "eirp"
    meant = TRANSMITTERS.meaning(replace(label, port=None), field, unit)
    if misfit(meant, cells) is None:
        return block
    settle = f"give {ignoring} or {label.option(f'{field}:{unit}' if unit else field)}"
    return replace(block, labels=(*block.labels, replace(meant, doubt=settle, doubt_option=ignoring)))


def _worst_input(label: Label, unit: str | None, highest: float) -> str | None:
    """Name the input that a column could replace, or return None if it could at worst multiply the power."""
    if label.hint in ("power", "distance", "frequency"):
        return label.hint
    if unit in M_PER_UNIT:
        return "distance"
    if label.hint or unit in ("dB", "dBi", "dBd", "x", "%"):
        return None
    is_bare_power = unit is None and highest > _HIGHEST_FACTOR and highest % 1
    return "power" if unit in POWER_UNITS or is_bare_power else None


def _worst_factor(label: Label, unit: str | None, cell: str) -> float:
    quantity = _quantity(cell)
    value = quantity.value if quantity else 0
    if value <= 0:
        return 1
    if unit in ("dB", "dBi", "dBd") or label.hint == "tune_up":
        return from_db(min(value, 30))
    if unit == "%":
        return value / 100
    if unit not in (None, "x"):
        return 1
    if label.hint == "carriers" or unit == "x":
        return value
    if value > _HIGHEST_FACTOR:
        return value if value <= _HIGHEST_COUNT else 1
    return value if value == 1 else max(value, from_db(value))
