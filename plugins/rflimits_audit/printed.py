"""A printed result with its unit, read by the table reader's lexer."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.quantities.physics import MICROTESLA_PER_A_M, W_M2_PER_UNIT, from_db, to_db
from rflimits.quantities.rounding import figures
from rflimits.quantities.units import DBW_OFFSET, M_PER_UNIT, W_PER_UNIT
from rflimits_tables.blocks import Value
from rflimits_tables.figures import Figure
from rflimits_tables.lexer import Quantity, scan, standard_unit
from rflimits_tables.notation import starts_with_number

POWER_UNITS = {**W_PER_UNIT, **{unit: from_db(offset) for unit, offset in DBW_OFFSET.items()}}
FIELD_UNITS = ("V/m", "A/m", "uT")
LEVELS = ("density", "e_field", "h_field")
# The units in which each role of a result may be printed. "x" stands for a plain number.
UNITS = {
    "density": tuple(W_M2_PER_UNIT),
    "e_field": ("V/m",),
    "h_field": ("A/m", "uT"),
    "limit": (*W_M2_PER_UNIT, *FIELD_UNITS),
    "ratio": ("x", "%"),
    **dict.fromkeys(("min_distance", "near_field", "far_field"), tuple(M_PER_UNIT)),
    "exclusion": ("x",),
    **dict.fromkeys(("threshold", "compared_power"), tuple(POWER_UNITS)),
    "max_gain": ("dBi",),
}
# In SI units. Any other unit is one itself.
SIZES: Mapping[str, float] = {**W_M2_PER_UNIT, **M_PER_UNIT, **POWER_UNITS, "uT": 1 / MICROTESLA_PER_A_M, "%": 0.01}
_DECIBEL_UNITS = (*DBW_OFFSET, "dBi")


class Printed(NamedTuple):
    figure: Figure  # in SI units
    unit: str = "x"

    @property
    def value(self) -> float:
        return self.figure.value

    @property
    def size(self) -> float:
        return SIZES.get(self.unit, 1)

    @property
    def bare(self) -> float:
        """The value in its own unit."""
        return float(f"{self.value / self.size:.12g}")

    def like(self, value: float) -> str:
        """Write another value in the same unit."""
        if self.unit in _DECIBEL_UNITS:
            return f"{to_db(value / self.size):.2f} {self.unit}"
        return f"{figures(value / self.size)} {self.unit}".removesuffix(" x")

    def is_close(self, right: float) -> bool:
        """Tell whether only the last digit is off, because it was cut or rounded up."""
        text, value, _, high = self.figure
        last_digit = 2 * (high - value)
        # A digit may be cut off any decimal, but 1 is not 1.9. Only a figure of several digits may be rounded up.
        may_be_cut = re.match(r"[^a-zA-Z]*(\.[0-9]|[0-9]{2})", text)
        lowest = value - last_digit * (1 + 1e-9) if "." in text and value >= 10 * last_digit else value
        return bool(may_be_cut) and lowest < right < value + last_digit

    def follows(self, *rights: float) -> bool:
        return any(self.figure.agrees(right) or self.is_close(right) for right in rights)


def from_quantity(quantity: Quantity, unit: str) -> Printed:
    """Take a quantity that the lexer found as one in `unit`."""
    ends = [quantity.value + step * quantity.half_digit for step in (0, -1, 1)]
    if unit in _DECIBEL_UNITS:
        ends = [from_db(min(end, 300)) for end in ends]
    text = quantity.text.lstrip("<≤= ")
    if not quantity.unit and unit != "x":
        text += f" {unit}"
    return Printed(Figure(text, *(end * SIZES.get(unit, 1) for end in ends)), unit)


def number(text: str, unit: str = "x") -> Printed:
    """Read the first number in `text` as one in `unit`. No result runs to thousands, so 1,250 is a decimal."""
    if not (quantity := next(scan(text, "," if "," in text else "."), None)):
        raise InputError(f"cannot read {quote(text)} as a number")
    return from_quantity(quantity, unit)


def share(text: str, heading: str = "") -> Printed:
    """Read a ratio, which is a percentage if it or its heading has the sign."""
    return number(text, "%" if "%" in text + heading else "x")


def is_number(value: Value) -> bool:
    return starts_with_number(value.cell.lstrip("= "))


def read(value: Value, role: str | None = None, bare_unit: str = "x") -> Printed:
    """Read a cell in a unit of `role`, which is by default its own. A bare number is in `bare_unit`."""
    units, text = UNITS[role or value.label.field or ""], value.text.lstrip("= ")
    quantity = next(scan(text), None)
    if quantity and quantity.start == 0:
        rest = text[quantity.end :].strip()
        unit = standard_unit(f"{quantity.unit or ''}{rest}") if rest else quantity.unit or bare_unit
        if unit in units and (quantity.value >= 0 or unit in _DECIBEL_UNITS):
            printed = from_quantity(quantity, unit)
            # "< 0.001" stands for anything less, unless it is how a limit is written.
            if quantity.bound == "<" and value.label.field not in ("limit", "threshold"):
                return Printed(printed.figure._replace(text=text, low=0.0), unit)
            return printed
    fix = value.label.option(f"{value.label.field}:{units[0]}")
    raise InputError(f"{quote(text)} needs a positive number with a unit; correct it, or give {fix}")
