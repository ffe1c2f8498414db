"""Parse measured levels and uncertainties, in the units that instruments show."""

import math
import re
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.files import ceilings
from rflimits.quantities.physics import from_db, to_db
from rflimits.quantities.units import DIGITS, normalise, parse_number, split_quantity

# A number in a heading or a time. Unlike DIGITS it has no thousands separators, so "GSM 900 925 MHz" holds two numbers.
DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
_EXAMPLE = "3 V/m, 120 dBuV/m, 0.1 A/m, 2 uT or 5 uW/cm2"
_MAX_LEVEL = 1e12


class LevelUnit(NamedTuple):
    """A unit of measured level, such as mV/m or dBµV/m."""

    quantity: str  # e, h, b or s
    factor: float  # to V/m, A/m, µT or W/m²
    decibels: bool = False

    def level(self, number: float) -> float:
        """Convert `number` from this unit to V/m, A/m, µT or W/m²."""
        if number < 0 and not self.decibels:
            raise InputError(f"{number:g} is below zero; if it is in decibels, give that unit, such as dBV/m")
        if self.decibels:
            number = from_db(number) if self.quantity == "s" else math.sqrt(from_db(number))
        level = number * self.factor
        if not level < _MAX_LEVEL:
            raise InputError("is too large; check its unit")
        return level


_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3}
_BASES = {"v/m": ("e", 1), "a/m": ("h", 1), "t": ("b", 1e6), "g": ("b", 100), "w/m2": ("s", 1), "w/cm2": ("s", 1e4)}
_UNITS = {
    f"{db}{prefix}{base}": LevelUnit(quantity, factor * scale, bool(db))
    for base, (quantity, factor) in _BASES.items()
    for prefix, scale in _PREFIXES.items()
    for db in ("", "db")
}
_SPELLINGS = {"dbm/m2": "dbmw/m2", "dbm/cm2": "dbmw/cm2", "gauss": "g", "tesla": "t", "dbu": "dbuv/m"}


def parse_level_unit(text: str) -> LevelUnit:
    """Parse a unit of E, H, B or S, such as `mV/m` or `dB(µV/m)`."""
    bare = re.sub(r"[ ()\[\]^]|rms$", "", normalise(text))
    if re.match(r"(?:dB)?M[VW](?=/c?m)", bare):
        raise InputError(f"{quote(text)} could mean milli or mega; write it like mV/m or kV/m")
    spelling = _SPELLINGS.get(bare.lower(), bare.lower())
    if spelling in _UNITS:
        return _UNITS[spelling]
    if spelling in ("dbm", "dbuv"):
        raise InputError(
            f"{quote(text)} is a receiver's level, not a field; add the antenna factor, and write it like {_EXAMPLE}"
        )
    raise InputError(f"{quote(text)} is no unit of E, H, B or S; write it like {_EXAMPLE}")


def parse_level(value: object, default_unit: LevelUnit | None = None) -> tuple[str, float]:
    """Parse a level such as `3 V/m` into its quantity (e, h, b or s) and its value in V/m, A/m, µT or W/m².

    `default_unit` applies to a number that has no unit.
    """
    text = normalise(str(value)[: ceilings.QUANTITY_CHARACTERS])
    match = re.fullmatch(rf"([-+]? ?{DIGITS}) ?([a-zA-Z].*)?", text)
    if not match:
        raise InputError(f"cannot read {quote(value)}; write it like {_EXAMPLE}")
    unit = parse_level_unit(match[2]) if match[2] else default_unit
    if unit is None:
        raise InputError(f"{quote(text)} has no unit; write it like 3 V/m, or give --unit V/m")
    return unit.quantity, unit.level(parse_number(match[1]))


def parse_uncertainty_db(value: object) -> float:
    """Parse an uncertainty in dB or percent. A percentage is of the field strength, as instruments state it."""
    example = "3 dB or 30%"
    number, unit = split_quantity(normalise(str(value)).removeprefix("±").strip(), ("dB", "%"), example)
    uncertainty_db = number if unit == "dB" or number < 0 else 2 * to_db(1 + number / 100)
    if not 0 <= uncertainty_db <= 30:
        raise InputError(f"must be from 0 to 30 dB, such as {example}")
    return uncertainty_db
