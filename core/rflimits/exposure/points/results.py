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


@dataclass(frozen=True, kw_only=True)
class FieldEvaluation(BaseEvaluation):
    """A site or a survey under one rule and tier."""

    points: tuple[PointResult, ...]
    tables: tuple[Table, ...]  # those that govern a source

    @property
    def worst(self) -> PointResult | None:
        """The point with the highest share of the limit."""
        covered = [point for point in self.points if point.ratio is not None]
        return max(covered, key=lambda point: point.ratio or 0, default=None)


@dataclass(frozen=True, kw_only=True)
class FieldAssessment(BaseAssessment[FieldEvaluation]):
    """The answer of `rflimits.site` and `rflimits.survey`."""

    subject: PointSubject
