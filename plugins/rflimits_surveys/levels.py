"""Parse measured levels in the units that instruments show, with their antennas and uncertainties."""

import math
import re
from typing import NamedTuple

import numpy as np

from rflimits.errors import InputError, quote
from rflimits.files import ceilings
from rflimits.quantities.physics import IMPEDANCE_OHM, LIGHT_M_MHZ, from_db, to_db
from rflimits.quantities.units import DIGITS, normalise, parse_db, parse_gain_dbi, parse_number, split_quantity
from rflimits_surveys.logs import Floats

# A number in a heading or a time. Unlike DIGITS it has no thousands separators, so "GSM 900 925 MHz" holds two numbers.
DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
_EXAMPLE = "3 V/m, 120 dBuV/m, 0.1 A/m, 2 uT or 5 uW/cm2"
_MAX_LEVEL = 1e12
_RECEIVER_OHM = 50
# Two quantities that are no fields: the voltage at a receiver's input, and a shaped probe's share of a limit.
VOLTAGE, SHARE = "v", "%"
NEEDS_ANTENNA = "is a receiver's level, not a field; add the antenna factor with --antenna-factor or --antenna-gain"
NEEDS_REFERENCE = "is a share of a limit; name the limit that the probe is shaped to with --percent-of REGIME:TIER"


class LevelUnit(NamedTuple):
    """A unit of measured level, such as mV/m or dBµV/m."""

    quantity: str  # e, h, b, s, VOLTAGE or SHARE
    factor: float  # to V/m, A/m, µT, W/m², V or %
    decibels: bool = False

    def level(self, number: float) -> float:
        """Convert `number` from this unit to the base unit of its quantity."""
        if number < 0 and not self.decibels:
            raise InputError(f"{number:g} is below zero; if it is in decibels, give that unit")
        if self.decibels:
            number = from_db(number) if self.quantity == "s" else math.sqrt(from_db(number))
        level = number * self.factor
        if not level < _MAX_LEVEL:
            raise InputError("is too large; check its unit")
        return level

    def levels(self, numbers: Floats) -> Floats:
        """Convert many numbers at once. The result is NaN for those that `level` refuses."""
        with np.errstate(over="ignore"):
            if self.decibels:
                numbers = 10 ** (numbers / (10 if self.quantity == "s" else 20))
            levels = numbers * self.factor
        return np.where((levels >= 0) & (levels < _MAX_LEVEL), levels, np.nan)


class LevelCell(NamedTuple):
    """The level in one cell; or, of a log, those in one column of the rows that differ only in time and position."""

    quantity: str  # as of a LevelUnit
    level: float  # in the quantity's base unit; of a log, the highest
    over_range: bool = False
    under_range: bool = False
    levels: Floats | None = None  # of a log; NaN where a cell is empty


class ReceivingAntenna(NamedTuple):
    """What turns the voltage at a receiver into the field at its antenna. None stands for what was not given."""

    antenna_factor: float | None = None  # in dB/m
    antenna_gain: float | None = None  # in dBi
    loss: float | None = None  # of the cable, in dB

    @property
    def is_known(self) -> bool:
        return self.antenna_factor is not None or self.antenna_gain is not None

    def __str__(self) -> str:
        if self.antenna_factor is not None:
            antenna = f"an antenna factor of {self.antenna_factor:g} dB/m"
        else:
            antenna = f"a gain of {self.antenna_gain or 0:g} dBi"
        return f"{antenna} with a loss of {self.loss or 0:g} dB"

    def completed_by(self, other: "ReceivingAntenna") -> "ReceivingAntenna":
        """Take from `other` the antenna if this has none, and the loss if this has none."""
        return (self if self.is_known else other)._replace(loss=other.loss if self.loss is None else self.loss)

    def field_per_volt(self, frequency_mhz: float) -> float:
        """Return the field in V/m that gives 1 V at the receiver."""
        if self.antenna_factor is not None:
            squared = from_db(self.antenna_factor)
        elif self.antenna_gain is not None:
            # The received power V²/R is the power density E²/Z times the antenna's effective area, Gλ²/4π.
            area_m2 = from_db(self.antenna_gain) * (LIGHT_M_MHZ / frequency_mhz) ** 2 / (4 * math.pi)
            squared = IMPEDANCE_OHM / (_RECEIVER_OHM * area_m2)
        else:
            raise InputError(NEEDS_ANTENNA)
        return math.sqrt(squared * from_db(self.loss or 0))


_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3}
_BASES = {"v/m": ("e", 1), "a/m": ("h", 1), "t": ("b", 1e6), "g": ("b", 100), "w/m2": ("s", 1), "w/cm2": ("s", 1e4)}
_UNITS = {
    f"{db}{prefix}{base}": LevelUnit(quantity, factor * scale, bool(db))
    for base, (quantity, factor) in _BASES.items()
    for prefix, scale in _PREFIXES.items()
    for db in ("", "db")
} | {
    "dbuv": LevelUnit(VOLTAGE, 1e-6, decibels=True),
    "dbmv": LevelUnit(VOLTAGE, 1e-3, decibels=True),
    "dbm": LevelUnit(VOLTAGE, math.sqrt(1e-3 * _RECEIVER_OHM), decibels=True),
    "%": LevelUnit(SHARE, 1),
}
_SPELLINGS = {"dbm/m2": "dbmw/m2", "dbm/cm2": "dbmw/cm2", "gauss": "g", "tesla": "t", "dbu": "dbuv/m"}


def parse_level_unit(text: str) -> LevelUnit:
    """Parse a unit of E, H, B or S, such as `mV/m` or `dB(µV/m)`; or a receiver's `dBm` or `dBµV`; or `%`."""
    bare = re.sub(r"[ ()\[\]^]|rms$", "", normalise(text))
    if re.match(r"(?:dB)?M[VW](?=/c?m)", bare):
        raise InputError(f"{quote(text)} could mean milli or mega; write it like mV/m or kV/m")
    spelling = _SPELLINGS.get(bare.lower(), bare.lower())
    if spelling in _UNITS:
        return _UNITS[spelling]
    raise InputError(f"{quote(text)} is no unit of E, H, B or S; write it like {_EXAMPLE}")


def parse_level(typed: str, default_unit: LevelUnit | None) -> LevelCell:
    """Parse a level such as `3 V/m`, or a bound. `<0.05` counts as 0.05. `>20` counts as 20, and as over range.

    `default_unit` applies to a number that has no unit.
    """
    text = normalise(typed.lstrip("<≤>≥= ")[: ceilings.QUANTITY_CHARACTERS])
    match = re.fullmatch(rf"([-+]? ?{DIGITS}) ?([a-zA-Z%].*)?", text)
    if not match:
        raise InputError(f"cannot read {quote(text)}; write it like {_EXAMPLE}")
    unit = parse_level_unit(match[2]) if match[2] else default_unit
    if unit is None:
        raise InputError(f"{quote(text)} has no unit; add the one that the instrument shows, or give it with --unit")
    level = unit.level(parse_number(match[1]))
    return LevelCell(unit.quantity, level, typed.startswith((">", "≥")), typed.startswith(("<", "≤")))


def parse_antenna_value(key: str, value: object) -> float:
    """Parse the value of one field of `ReceivingAntenna`, which `key` names."""
    if key == "antenna_gain":
        return _within(parse_gain_dbi(value), -100, 100, "dBi")
    if key == "loss":
        return _within(parse_db(value), 0, 100, "dB; give a loss as a positive number")
    number = re.sub(r"(?i) ?dB ?(?:/ ?m|\(?1/m\)?|\(?m\^?-1\)?)?$", "", normalise(str(value)))
    if not re.fullmatch(rf"[-+]? ?{DIGITS}", number):
        raise InputError(f"cannot read {quote(value)}; write an electric antenna factor like 30.9 dB/m")
    return _within(parse_number(number), -50, 150, "dB/m")


def _within(number: float, lowest: float, highest: float, unit: str) -> float:
    if not lowest <= number <= highest:
        raise InputError(f"must be from {lowest} to {highest} {unit}")
    return number


def parse_uncertainty_db(value: object) -> float:
    """Parse an uncertainty in dB or percent. A percentage is of the field strength, as instruments state it."""
    example = "3 dB or 30%"
    number, unit = split_quantity(normalise(str(value)).removeprefix("±").strip(), ("dB", "%"), example)
    uncertainty_db = number if unit == "dB" or number < 0 else 2 * to_db(1 + number / 100)
    if not 0 <= uncertainty_db <= 30:
        raise InputError(f"must be from 0 to 30 dB, such as {example}")
    return uncertainty_db
