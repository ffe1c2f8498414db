"""A survey: levels measured at points."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from rflimits.errors import InputError, Notice
from rflimits.quantities.physics import IMPEDANCE_OHM, MICROTESLA_PER_A_M


class Quantity(NamedTuple):
    """In a plane wave, S = `factor` · level ** `power`."""

    unit: str
    factor: float
    power: int

    def density_w_m2(self, level: float) -> float:
        return self.factor * level**self.power

    def level(self, density_w_m2: float) -> float:
        return math.pow(density_w_m2 / self.factor, 1 / self.power)


# By the name of the rule's column.
QUANTITIES = {
    "e": Quantity("V/m", 1 / IMPEDANCE_OHM, 2),
    "h": Quantity("A/m", IMPEDANCE_OHM, 2),
    "b": Quantity("µT", IMPEDANCE_OHM / MICROTESLA_PER_A_M**2, 2),
    "s": Quantity("W/m²", 1.0, 1),
}


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One quantity of one source: an rms level, or a log of them. Readings that share a name are of one source."""

    name: str
    range_mhz: tuple[float, float]
    quantity: str
    levels: tuple[float, ...]  # in the quantity's unit
    times_s: tuple[float, ...] = ()  # of a log; they never fall, but may repeat
    weight: float = 1.0  # on power: a spectrum's step over its resolution bandwidth
    over_range: bool = False  # a level is only the top of the instrument's range
    guessed: bool = False  # its cell was empty, so it counts only as a doubt, at the highest level read elsewhere


@dataclass(frozen=True, kw_only=True)
class SurveyPoint:
    name: str
    readings: tuple[Reading, ...]
    tier: str | None = None  # as for a point of a site


@dataclass(frozen=True, kw_only=True)
class Survey:
    kind: ClassVar[str] = "survey"

    points: tuple[SurveyPoint, ...]
    name: str | None = None
    uncertainty_db: float | None = None
    far_field: bool = False  # says that E and H are those of a plane wave
    time_unit_unsaid: bool = False  # the times were bare numbers, and are taken as seconds
    scope: str | None = None
    report: Mapping[str, str] = field(default_factory=dict)
    identifiers: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        if not self.points or not all(point.readings for point in self.points):
            raise InputError("has no reading; give a frequency and a level, such as 900 MHz and 3 V/m")
