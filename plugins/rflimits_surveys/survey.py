"""A survey: levels measured at points."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from rflimits.devices.doubt import Doubt
from rflimits.errors import InputError, Notice
from rflimits.quantities.physics import IMPEDANCE_OHM, MICROTESLA_PER_A_M


class FieldQuantity(NamedTuple):
    """A quantity that instruments measure. In a plane wave, power density = `factor` · level ** `power`."""

    unit: str
    factor: float
    power: int

    def density_w_m2(self, level: float) -> float:
        """Return the power density of a plane wave that has `level` of this quantity."""
        return self.factor * level**self.power

    def level(self, density_w_m2: float) -> float:
        """Return the level of this quantity in a plane wave of the given power density."""
        return math.pow(density_w_m2 / self.factor, 1 / self.power)


# The keys are the column names of a limit table: E field, H field, flux density B and power density S.
QUANTITIES = {
    "e": FieldQuantity("V/m", 1 / IMPEDANCE_OHM, 2),
    "h": FieldQuantity("A/m", IMPEDANCE_OHM, 2),
    "b": FieldQuantity("µT", IMPEDANCE_OHM / MICROTESLA_PER_A_M**2, 2),
    "s": FieldQuantity("W/m²", 1.0, 1),
}
# What a shaped probe reads. It is judged like a power density whose limit is 1 where the probe reads 100 %.
PERCENT = FieldQuantity("%", 0.01, 1)


class ReferenceSpan(NamedTuple):
    """The plane-wave power density at which a shaped probe reads 100 %, over a span in which it is a power law."""

    low_mhz: float
    high_mhz: float
    low_w_m2: float
    high_w_m2: float

    def density_w_m2(self, frequency_mhz: float) -> float:
        if self.low_mhz == self.high_mhz:
            return self.low_w_m2
        position = math.log(frequency_mhz / self.low_mhz) / math.log(self.high_mhz / self.low_mhz)
        return self.low_w_m2 * math.pow(self.high_w_m2 / self.low_w_m2, position)


@dataclass(frozen=True, kw_only=True)
class MeasuredReading:
    """A measurement of one quantity from one source: a single rms level, or a log of levels over time.

    Readings with the same name belong to the same source, such as its E and its H.
    """

    name: str
    range_mhz: tuple[float, float]
    quantity: str  # a key of QUANTITIES
    levels: tuple[float, ...]  # in the unit of `scale`
    times_s: tuple[float, ...] = ()  # the time of each level of a log, in order; a time may repeat
    weight: float = 1.0  # multiplies the power of a spectrum's bin: frequency step / resolution bandwidth
    over_range: bool = False  # the instrument was at the top of its range, so the true level may be higher
    guessed: bool = False  # the cell was empty; the level is the highest read elsewhere, and is only tried as a doubt
    under_range: bool = False  # the level is only an upper bound, such as <0.01, so there may be no signal at all
    mean_over_min: float | None = None  # each level of the log is already the instrument's mean over this time
    moves_s: tuple[float, ...] = ()  # each time at which the log's coordinates show a new place
    reference: tuple[ReferenceSpan, ...] = ()  # the limit of which the levels are percentages, if they are

    @property
    def scale(self) -> FieldQuantity:
        """The unit of the levels, and how they convert to power."""
        return PERCENT if self.reference else QUANTITIES[self.quantity]


@dataclass(frozen=True, kw_only=True)
class SurveyPoint:
    """A place where levels were measured. The sources read there add."""

    name: str
    readings: tuple[MeasuredReading, ...]
    tier: str | None = None  # `sensitive` applies there as well as `public`, and `occupational` instead of it


@dataclass(frozen=True, kw_only=True)
class Survey:
    """The measured points, and what the user stated about the measurement."""

    kind: ClassVar[str] = "survey"

    points: tuple[SurveyPoint, ...]
    name: str | None = None
    uncertainty_db: float | None = None
    far_field: bool = False  # the user states that E and H are those of a plane wave
    time_unit_unsaid: bool = False  # the times were bare numbers, and are taken as seconds
    time_unit_option: str | None = None  # the option that would state that they are seconds
    percent_of: str | None = None  # the edition and tier of which levels are percentages, as in fcc@2020:public
    antennas: tuple[str, ...] = ()  # the antennas and cables by which a receiver's levels became fields, in words
    service: str | None = None  # as for a transmitter
    doubts: tuple[Doubt, ...] = ()  # those that the file itself raises
    scope: str | None = None
    report: Mapping[str, str] = field(default_factory=dict)
    identifiers: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        if not self.points or not all(point.readings for point in self.points):
            raise InputError("has no reading; give a frequency and a level, such as 900 MHz and 3 V/m")
