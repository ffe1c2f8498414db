"""A site: antennas in space, and the points at which people may be."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError, Notice, quote, suggest
from rflimits.exposure.points.results import FieldAssessment
from rflimits_sites.pattern import Pattern

Position = tuple[float, float, float]  # metres east, north and up

# Adding the horizontal and vertical cuts predicts deeper nulls than real antennas have, so the loss is capped.
# docs/sites.md has the comparison with NEC-2 behind this figure.
MAX_PATTERN_LOSS_DB = 12.0
HEAD_HEIGHT_M = 2.0


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """An antenna's transmitter, position, size and pattern. A field that is None was not stated.

    `transmitter` has the gain of the main beam, and no distance.
    """

    transmitter: Transmitter
    position_m: Position  # its centre
    length_m: float | None = None  # of an upright antenna
    ends_m: tuple[Position, ...] = ()  # of a wire antenna: its ends and any bends
    reach_m: float = 0.0  # how far it may extend towards a point, when its shape is not known
    pattern: Pattern | None = None
    azimuth_deg: float | None = None  # clockwise from north; without one, it is turned towards each point
    downtilt_deg: tuple[float, float] = (0.0, 0.0)  # the range of mechanical tilt, of which the worst counts
    electrical_tilt_deg: tuple[float, float] | None = None  # as stated; the pattern already holds its tilt
    tilts_up: bool = False  # the tilt was written with the word "up", so its sign is not in doubt
    mirrored: bool | None = None  # the pattern file's azimuth runs anticlockwise
    flipped: bool | None = None  # the pattern file's vertical angle runs upwards
    max_pattern_loss_db: float = MAX_PATTERN_LOSS_DB

    @property
    def name(self) -> str:
        return self.transmitter.name

    @property
    def pattern_matches_tilt(self) -> bool:
        """False if the pattern file's beam is tilted more than 1° away from the stated electrical tilt."""
        if self.pattern is None or not self.pattern.from_file:
            return True
        return all(abs(tilt - self.pattern.tilt_deg) <= 1 for tilt in self.electrical_tilt_deg or ())

    @property
    def pattern_matches_band(self) -> bool:
        """False if the antenna transmits over 25 % outside the frequencies that its pattern file states."""
        if self.pattern is None or not self.pattern.frequency_mhz:
            return True
        pattern_low_mhz, pattern_high_mhz = self.pattern.frequency_mhz
        low_mhz, high_mhz = self.transmitter.range_mhz
        return low_mhz * 1.25 >= pattern_low_mhz and high_mhz <= pattern_high_mhz * 1.25


@dataclass(frozen=True, kw_only=True)
class Point:
    """A place where a person may be. Its losses are keyed by the name of the antenna."""

    name: str
    position_m: Position
    tier: str | None = None  # `sensitive` applies there as well as `public`, and `occupational` instead of it
    pattern_loss_db: Mapping[str, float] = field(default_factory=dict)  # replaces what the pattern gives
    building_loss_db: Mapping[str, float] = field(default_factory=dict)
    searched: bool = False  # only its height is given: under each rule it lies where the share is highest


@dataclass(frozen=True, kw_only=True)
class Site:
    """Antennas and the points around them. All antennas transmit together, but those of one radio take turns."""

    kind: ClassVar[str] = "site"

    antennas: tuple[Antenna, ...]
    points: tuple[Point, ...] = ()
    name: str | None = None
    scope: str | None = None
    length_unit: str = "m"  # for display: m or ft
    report: Mapping[str, str] = field(default_factory=dict)
    identifiers: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    boundary: bool = False  # whether to find how far and how low each limit reaches
    density_unit: str | None = None  # for display, in place of each rule's own

    def __post_init__(self) -> None:
        """Check that there is an antenna, that names are unique, and that each point's losses name real antennas."""
        if not self.antennas:
            raise InputError("has no antenna; add an [[antenna]] with frequency, power, gain and position")
        names = [antenna.name for antenna in self.antennas]
        for kind, listed in (("antennas", names), ("points", [point.name for point in self.points])):
            for name, count in Counter(listed).items():
                if count > 1:
                    raise InputError(f"{count} {kind} are called {quote(name)}; give each a name of its own")
        for point in self.points:
            for name in (*point.pattern_loss_db, *point.building_loss_db):
                if name not in names:
                    hint = suggest(name, names)
                    raise InputError(f"point {quote(point.name)}: no antenna is called {quote(name)}. {hint}")


def site_of(answer: FieldAssessment) -> Site:
    assert isinstance(answer.subject, Site)
    return answer.subject
