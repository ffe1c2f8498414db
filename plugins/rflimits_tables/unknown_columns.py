"""Columns of numbers that are neither used nor known to be harmless. Each is named, and tried in its worst role."""

import re
from dataclasses import replace

from rflimits.errors import quote
from rflimits.quantities.physics import from_db
from rflimits.quantities.units import M_PER_UNIT, normalise
from rflimits_tables.blocks import Block
from rflimits_tables.context.gaps import antennas_of, more_power
from rflimits_tables.labels import POWER_UNITS, Label, read_as
from rflimits_tables.lexer import Quantity, scan
from rflimits_tables.roles import misfit

_DECIBELS = ("dB", "dBi", "dBd")
_HIGHEST_COUNT = 64
_HIGHEST_FACTOR = 10  # as it stands, or in decibels


def unknown_columns(block: Block, document: bool) -> list[Label]:
    """List the labels that are not understood and stand over numbers."""
    # A column that numbers each row's antenna is tried as the sum of those rows.
    numbering = [label for label in antennas_of(block) if len(set(block.sample(label))) > 1]
    labels = [label for label in block.of(None) if label not in numbering and label.role != "unread"]
    if document and block.kind == "form":  # its lines also hold page and clause numbers
        labels = [label for label in labels if label.role or label.hint]
    return [label for label in labels if any(map(_quantity, block.sample(label)))]


def _quantity(cell: str) -> Quantity | None:
    """Read a cell that holds one quantity and nothing else but a sign of multiplication or tolerance."""
    text = re.sub(r"^[x×±] ?", "", normalise(cell[:60])).rstrip("*")
    return next((quantity for quantity in scan(text) if quantity.text == text), None)


def with_unknown_columns_tried(block: Block, document: bool) -> Block:
    """Add a second reading for each unknown column that could raise the exposure."""
    for label in unknown_columns(block, document):
        lowers = label.hint in ("ignore", "loss", "duty", "time_share")
        # An exhibit's results show whether its number of channels is how many are on at once.
        is_settled = label.has("channels") and block.confirmed
        if not (lowers or is_settled):
            block = _tried(block, label)
    return block


def _tried(block: Block, label: Label) -> Block:
    """Try a column in place of the input that it could be, or else as a factor on the power."""
    cells = block.sample(label)
    quantities = list(filter(None, map(_quantity, cells)))
    unit = label.unit or quantities[0].unit
    ignoring = label.option("ignore")

    field = _worst_input(label, unit, max(quantity.value for quantity in quantities))
    if field is None:
        factor_of = {cell: _worst_factor(label, unit, cell) for cell in set(block.column(label))}
        factors = [factor_of[cell] for cell in block.column(label)]
        settle = f"give {ignoring} or {label.option('added_gain' if unit in _DECIBELS else label.hint or 'FIELD')}"
        named = quote(label.heading) if label.row else label  # the same in every form, so that it is told once
        return more_power(block, factors, f"{named} as a factor on the power", settle, ignoring)

    unit = unit or next((other.unit for other in block.of(field) if other.unit), None)
    if field == "power" and not label.radiated and all(other.radiated for other in block.of("power")):
        field = "eirp"
    meant = read_as(replace(label, port=None), field, unit)
    if misfit(meant, cells) is None:
        return block
    settle = f"give {ignoring} or {label.option(f'{field}:{unit}' if unit else field)}"
    return block.with_doubt(meant.doubt(settle, ignoring), meant)


def _worst_input(label: Label, unit: str | None, highest: float) -> str | None:
    """Name the input that a column could replace, or return None if it could at worst multiply the power."""
    if label.hint in ("power", "distance", "frequency"):
        return label.hint
    if unit in M_PER_UNIT:
        return "distance"
    is_bare_power = unit is None and highest > _HIGHEST_FACTOR and highest % 1
    return "power" if not label.hint and (unit in POWER_UNITS or is_bare_power) else None


def _worst_factor(label: Label, unit: str | None, cell: str) -> float:
    """Return the most that a cell could multiply the power by: as decibels, a percentage, a count or a factor."""
    quantity = _quantity(cell)
    value = quantity.value if quantity else 0
    if unit in _DECIBELS or label.hint == "tune_up":
        return from_db(min(value, 30))
    if unit == "%":
        return value / 100
    if label.hint == "carriers" or unit == "x":
        return value
    if unit or value == 1 or value > _HIGHEST_COUNT:
        return 1
    return value if value > _HIGHEST_FACTOR else max(value, from_db(value))
