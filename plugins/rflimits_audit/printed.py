"""A printed result with its unit, read by the table reader's lexer."""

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

PLAIN = {"x": 1.0}
POWER_UNITS = {**W_PER_UNIT, **{unit: from_db(offset) for unit, offset in DBW_OFFSET.items()}}
FIELD_UNITS = {"V/m": 1.0, "A/m": 1.0, "uT": 1 / MICROTESLA_PER_A_M}
LEVELS = ("density", "e_field", "h_field")
# The units in which each role of a result may be printed, with their sizes in SI units.
UNITS: dict[str, Mapping[str, float]] = {
    "density": W_M2_PER_UNIT,
    "e_field": {"V/m": 1.0},
    "h_field": {"A/m": 1.0, "uT": FIELD_UNITS["uT"]},
    "limit": {**W_M2_PER_UNIT, **FIELD_UNITS},
    "ratio": {"x": 1.0, "%": 0.01},
    "min_distance": M_PER_UNIT,
    "near_field": M_PER_UNIT,
    "far_field": M_PER_UNIT,
    "exclusion": PLAIN,
    "threshold": POWER_UNITS,
    "compared_power": POWER_UNITS,
    "max_gain": {"dBi": 1.0},
}
_DECIBEL_UNITS = (*DBW_OFFSET, "dBi")


class PrintedResult(NamedTuple):
    figure: Figure  # in SI units
    unit: str = "x"
    size: float = 1.0  # of that unit, in SI units

    @property
    def bare(self) -> float:
        """The value in its own unit."""
        return float(f"{self.figure.value / self.size:.12g}")

    def agrees(self, value: float, up_to: float | None = None) -> bool:
        return self.figure.agrees(value, up_to)

    def like(self, value: float) -> str:
        """Write another value in the same unit."""
        if self.unit in _DECIBEL_UNITS:
            return f"{to_db(value / self.size):.2f} {self.unit}"
        return figures(value / self.size) + ("" if self.unit == "x" else f" {self.unit}")


def from_quantity(quantity: Quantity, unit: str, size: float) -> PrintedResult:
    """Take a quantity that the lexer found as one in `unit`."""
    ends = [quantity.value + step * quantity.half_digit for step in (0, -1, 1)]
    if unit in _DECIBEL_UNITS:
        ends = [from_db(min(end, 300)) for end in ends]
    text = quantity.text.lstrip("<≤= ")
    if not quantity.unit and unit != "x":
        text += f" {unit}"
    return PrintedResult(Figure(text, *(end * size for end in ends)), unit, size)


def number(text: str, unit: str = "x", size: float = 1.0) -> PrintedResult:
    """Read the first number in `text` as one in `unit`. No result runs to thousands, so 1,250 is a decimal."""
    if not (quantity := next(scan(text, "," if "," in text else "."), None)):
        raise InputError(f"cannot read {quote(text)} as a number")
    return from_quantity(quantity, unit, size)


def share(text: str) -> PrintedResult:
    """Read a ratio, which is a percentage if it has the sign."""
    return number(text, "%", 0.01) if "%" in text else number(text)


def is_number(value: Value) -> bool:
    return starts_with_number(value.cell.lstrip("= "))


def read(value: Value, units: Mapping[str, float] | None = None, bare_unit: str = "x") -> PrintedResult:
    """Read a cell in one of `units`, which are by default those of its role. A bare number is in `bare_unit`."""
    units = units or UNITS[value.label.field or ""]
    text = value.text.lstrip("= ")
    quantity = next(scan(text), None)
    unit = None
    if quantity and quantity.start == 0:
        rest = text[quantity.end :].strip()
        unit = standard_unit(f"{quantity.unit or ''}{rest}") if rest else quantity.unit or bare_unit
    if not quantity or not unit or unit not in units or (quantity.value < 0 and unit not in _DECIBEL_UNITS):
        fix = value.label.option(f"{value.label.field}:{next(iter(units))}")
        raise InputError(f"{quote(text)} needs a positive number with a unit; correct it, or give {fix}")
    printed = from_quantity(quantity, unit, units[unit])
    # "< 0.001" stands for anything less, unless it is how a limit is written.
    if quantity.bound == "<" and value.label.field not in ("limit", "threshold"):
        return printed._replace(figure=printed.figure._replace(text=text, low=0.0))
    return printed
