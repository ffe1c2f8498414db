"""A printed result, and the values that it could honestly stand for."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.quantities.physics import from_db, to_db
from rflimits.quantities.rounding import figures
from rflimits.quantities.units import DBW_OFFSET, W_PER_UNIT, canonical_unit
from rflimits_tables.blocks import Value
from rflimits_tables.figures import TOLERANCE, Figure
from rflimits_tables.lexer import leading_number

PLAIN = {"x": 1.0}
POWER_UNITS = {**W_PER_UNIT, **{unit: from_db(offset) for unit, offset in DBW_OFFSET.items()}}


class PrintedResult(NamedTuple):
    figure: Figure
    unit: str = "x"
    size: float = 1.0  # of that unit, in SI units

    @property
    def bare(self) -> float:
        """In its own unit."""
        return float(f"{self.figure.value / self.size:.12g}")

    def agrees(self, low: float, high: float | None = None) -> bool:
        """Whether it is a rounding of this value, or of one in this range."""
        return self.figure.agrees(min(max(self.figure.value, low), high or low))

    def is_near(self, value: float) -> bool:
        """Within a whole last digit, or twice the usual tolerance."""
        figure = self.figure
        return abs(figure.value - value) <= max(2 * (figure.high - figure.value), 2 * TOLERANCE * value)

    def is_cut_from(self, value: float) -> bool:
        return is_cut_from(self.figure, value)

    def like(self, value: float) -> str:
        """A value in the same unit."""
        if self.unit in DBW_OFFSET:
            return f"{to_db(value / self.size):.2f} {self.unit}"
        return figures(value / self.size) + ("" if self.unit == "x" else f" {self.unit}")


def is_cut_from(figure: Figure, value: float) -> bool:
    """Whether the last digit was cut off where it should have been rounded. 1 is no cutting of 1.9."""
    has_decimals = re.match(r"[^a-zA-Z]*(\.[0-9]|[0-9]{2})", figure.text)
    return bool(has_decimals) and figure.value <= value < 2 * figure.high - figure.value


def number(text: str, unit: str = "x", size: float = 1.0) -> PrintedResult:
    value, half = leading_number(bare := text.lstrip("<≤= "))
    if unit in DBW_OFFSET:
        return PrintedResult(Figure(bare, *(from_db(value + step) * size for step in (0, -half, half))), unit, size)
    return PrintedResult(Figure(bare, value * size, (value - half) * size, (value + half) * size), unit, size)


def is_number(value: Value) -> bool:
    return bool(re.match(r"[\s'<≤=]*[-−]?[.,]?[0-9]", value.cell))


def read(value: Value, units: Mapping[str, float], bare: str | None = None) -> PrintedResult:
    """`bare` is the unit of a number that has none."""
    text = value.text
    typed = re.sub(r"^[-+<≤= .0-9]*(e[-+]?[0-9]+)?|[ ^()]", "", text.lower())
    unit = next(
        (unit for unit in units if unit == canonical_unit(typed) or unit.lower() == typed), None if typed else bare
    )
    if unit not in units or unit is None or (text.startswith("-") and unit not in DBW_OFFSET):
        fix = f"--column {value.label.letter}={value.label.field}:{next(iter(units))}"
        raise InputError(f"{quote(text)} needs a positive number with a unit; correct it, or give {fix}")
    printed = number(text, unit, units[unit])
    # "< 0.001" stands for anything less, unless it is how a limit is written.
    if text.startswith("<") and value.label.field not in ("limit", "threshold"):
        return printed._replace(figure=printed.figure._replace(text=text, low=0.0))
    return printed
