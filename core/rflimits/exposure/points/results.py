"""What `site` and `survey` return. Every ratio is in power."""

from dataclasses import dataclass

from rflimits.catalog.table import Table
from rflimits.exposure.points.subject import PointSubject
from rflimits.exposure.results import BaseAssessment, BaseEvaluation, BaseSum


@dataclass(frozen=True, slots=True)
class PointTerm:
    """One source's share in a sum."""

    name: str
    ratio: float


@dataclass(frozen=True, kw_only=True, slots=True)
class PointSum(BaseSum[PointTerm]):
    """A sum over the sources at a point."""

    ratio: float
    quantity: str | None = None  # E or H, where the rule sums them apart


@dataclass(frozen=True, kw_only=True, slots=True)
class AntennaResult:
    """One antenna at one point. Its own `ratio` is None where the rule sets no limit."""

    name: str
    distance_m: float  # from the part of the antenna that counts as the source
    bearing_deg: float  # of the point, from the antenna's centre
    elevation_deg: float
    pattern_loss_db: float
    building_loss_db: float
    e_v_m: float
    ratio: float | None


@dataclass(frozen=True, kw_only=True, slots=True)
class ReadingResult:
    """One reading against the table that it comes closest to. `level` and `limit` are in `unit`."""

    name: str
    quantity: str
    unit: str
    frequency_mhz: float  # the strictest of a range
    level: float  # averaged, if it is a log
    limit: float | None = None
    averaging_min: float | None = None
    ratio: float | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class PointResult:
    """One point. That of a site has `antennas`, and that of a survey has `readings`."""

    name: str
    verdict: str | None
    ratio: float | None
    sums: tuple[PointSum, ...]  # the governing one first
    e_v_m: float | None  # all sources together
    highest_e_v_m: float | None = None  # of a log: the same, in the highest sample
    antennas: tuple[AntennaResult, ...] = ()
    readings: tuple[ReadingResult, ...] = ()
    position_m: tuple[float, float, float] | None = None  # of a site's point: east, north and up
    s_w_m2: float | None = None  # at a site's point: all antennas together


@dataclass(frozen=True, kw_only=True, slots=True)
class Boundary:
    """How far and how low one tier's limit is exceeded around a site's antennas. If nowhere, the distance is 0."""

    tier: str
    distance_m: float = 0.0  # from the nearest antenna, measured horizontally
    lowest_m: float | None = None
    farthest_position_m: tuple[float, float, float] | None = None
    lowest_position_m: tuple[float, float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class FieldEvaluation(BaseEvaluation):
    """A site or a survey under one rule and tier."""

    points: tuple[PointResult, ...]
    tables: tuple[Table, ...]  # those that govern a source
    boundaries: tuple[Boundary, ...] = ()  # of a site, if asked for: one for each tier of the rule that sets a limit

    @property
    def boundary(self) -> Boundary | None:
        """The boundary of this evaluation's own tier."""
        return next((boundary for boundary in self.boundaries if boundary.tier == self.tier), None)

    @property
    def worst(self) -> PointResult | None:
        """The point with the highest share of the limit."""
        covered = [point for point in self.points if point.ratio is not None]
        return max(covered, key=lambda point: point.ratio or 0, default=None)


@dataclass(frozen=True, kw_only=True)
class FieldAssessment(BaseAssessment[FieldEvaluation]):
    """The answer of `rflimits.site` and `rflimits.survey`."""

    subject: PointSubject
