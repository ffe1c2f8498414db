"""Printed figures, and whether one agrees with a value to the precision at which it was printed."""

import re
from typing import NamedTuple

from rflimits.quantities.physics import from_db, to_db
from rflimits_tables.lexer import leading_number

# Sources use 4π, 30/377, 0.0796 or π = 3.14, which differ by less than this.
TOLERANCE = 0.005
_COARSEST_DB = 0.05  # "3 dBi" is a nominal value, not a rounding of 3.4


class Figure(NamedTuple):
    text: str
    value: float  # linear, in SI units
    low: float  # the values that would have been printed the same way
    high: float

    def agrees(self, value: float, up_to: float | None = None) -> bool:
        """Tell whether this is a fair printing of `value`, or of any value from there `up_to` a higher one."""
        if up_to is not None:
            value = min(max(self.value, value), up_to)
        slack = 1 + 1e-9
        return self.low / slack <= value <= self.high * slack or abs(self.value - value) <= TOLERANCE * value

    def consistent(self, other: "Figure") -> bool:
        return self.agrees(other.value) or other.agrees(self.value)


def figure(text: str, value: float, nominal: bool = True) -> Figure:
    """`value` is what `text` means. Decibels that are not `nominal` keep their full rounding."""
    number, half = leading_number(text)
    if re.match(r"[^a-z±]*(e[-+0-9]+)? ?(±[^a-z]*)?db[mwid]", text.lower()):
        spread = from_db(min(half, _COARSEST_DB if nominal else 0.5))
        return Figure(text, value, value / spread, value * spread)
    step = half * value / number if number else 0
    return Figure(text, value, value - step, value + step)


def decibels_apart(a: float, b: float) -> str:
    return f"{abs(to_db(a / b)):.2f} dB"
