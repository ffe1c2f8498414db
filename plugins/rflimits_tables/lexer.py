"""Finding the quantities in a cell or a line of text. Every pattern for a printed number or unit is built from these.

The patterns expect text that went through `rflimits.quantities.units.normalise`, and must ignore case.
"""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.quantities.units import canonical_unit, plain_digits

# Unlike a typed value, a number in running text never holds a space: "20 100" is two numbers.
NUMBER = r"(?:[0-9]+(?:[.,][0-9]+)*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
PLAIN_NUMBER = r"[0-9]+(?:\.[0-9]+)?"  # once the decimal mark is settled
# Extraction may lose the raising of a negative exponent, as in "4.2 x 10-4". Group 1 is the exponent.
TIMES_TEN = r" ?[x×*·] ?10(?: ?\^ ?\(?|(?=-[0-9]))([-+]?[0-9]{1,2})(?![0-9])(?:(?<=\(..)\)|(?<=\(.)\))?"
UNIT = (
    r"(?:db ?\(?uv ?/ ?m\)?|[mu]?w ?/ ?c?m(?: ?\^?2)?|[va] ?/ ?m|db[mwidk]?c?|[mkun]?w(?:atts?)?|[kmg]?hz|[cmk]?m"
    r"|met(?:er|re)s?|ft|feet|in(?:ch(?:es)?)?|numeric(?:al)?|linear|[mu]?s|min|x|%)(?![a-z])"
)
_COMPOUND_UNITS = """
W/m2 mW/m2 uW/m2 nW/m2 W/cm2 mW/cm2 uW/cm2 nW/cm2 dBm/m2 dBW/m2 dBm/cm2 W/kg T mT uT nT G mG dBuT dBpT
V/m mV/m uV/m kV/m dBuV/m dBmV/m dBV/m A/m mA/m uA/m kA/m dBuA/m dBmA/m dBA/m
"""
FIELD_UNITS = {unit.lower(): unit for unit in _COMPOUND_UNITS.split()}  # by their spelling in lower case

# A sign counts only where it cannot be a dash or a minus between two terms. Digits after a letter belong to a name.
_QUANTITY = re.compile(
    rf"(?P<bound>[<>≤≥]=? ?)?(?P<sign>(?<![\w)%])[-+])?(?<![\w.^])(?<![0-9],)(?P<digits>{NUMBER})"
    rf"(?P<times_ten>{TIMES_TEN})?"
    rf"(?: ?(?P<bracket>[(\[])?(?!x ?[0-9(]|in [a-z])(?P<unit>{UNIT}|w/kg|ut\b)(?(bracket)[)\]]))?",
    re.IGNORECASE,
)
_NEARBY_CHARACTERS = 150


class Quantity(NamedTuple):
    """A number as it was printed. Any value within `half_digit` of `value` would have been printed the same."""

    text: str
    value: float
    half_digit: float
    unit: str | None  # its standard symbol
    start: int  # where `text` stands in the line
    end: int
    bound: str  # "<", "≥" or the like before the number, or ""
    before: str  # the words nearby, within its sentence
    after: str


def scan(text: str, decimal_mark: str = ".") -> Iterator[Quantity]:
    """Yield the quantities in a normalised line, leaving out what is not one number, such as the section "4.3.1".

    `decimal_mark` only settles numbers such as 1,500 and 1.500.
    """
    for match in _QUANTITY.finditer(text):
        try:
            digits = plain_digits(match["digits"], decimal_mark)
            value, half_digit = leading_number(
                (match["sign"] or "") + with_exponents(digits + (match["times_ten"] or ""))
            )
        except InputError:
            continue
        start, end = match.span()
        before = _sentences(text[max(start - _NEARBY_CHARACTERS, 0) : start])[-1]
        after = _sentences(text[end : end + _NEARBY_CHARACTERS])[0]
        unit = match["unit"] and standard_unit(match["unit"])
        yield Quantity(match[0], value, half_digit, unit, start, end, (match["bound"] or "").strip(), before, after)


def _sentences(text: str) -> list[str]:
    return re.split(r"(?<=[a-zA-Z)])\. ", text)


def standard_unit(printed: str) -> str | None:
    """Return the symbol of a printed unit, such as "mW/cm2" for "mw / cm^2", or None if it is unknown."""
    spelling = re.sub(r"[ ^()]", "", printed.lower()).replace("numerical", "numeric")
    # Extraction loses superscripts, and no unit of power per length is in use here.
    return FIELD_UNITS.get(spelling) or FIELD_UNITS.get(spelling + "2") or canonical_unit(spelling)


def with_exponents(text: str) -> str:
    """Rewrite each "× 10^n" after a number as an exponent: "4.2 × 10^-4" becomes "4.2e-4"."""
    return re.sub(rf"(?<=[0-9]){TIMES_TEN}", r"e\1", text)


def leading_number(text: str) -> tuple[float, float]:
    """Return the number that starts a cell, and half of its last digit. Its decimal mark must be a point."""
    match = re.match(r"[-+]? ?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?", text)
    if not match or not math.isfinite(number := Decimal(match[0].replace(" ", ""))):
        raise InputError(f"cannot read {quote(text)} as a number; correct the cell, or ignore the column")
    return float(number), 0.5 * 10.0 ** int(number.as_tuple().exponent)
