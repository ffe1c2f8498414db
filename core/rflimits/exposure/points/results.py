"""What `site` and `survey` return. Every ratio is in power."""

import datetime as dt
from dataclasses import dataclass, field

from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.points.subject import PointSubject
from rflimits.exposure.results import Request

# 47 CFR 1.1307(b)(5): whoever holds more than this share of the limit is answerable for an excess.
SIGNIFICANT = 0.05


@dataclass(frozen=True, slots=True)
class PointTerm:
    name: str
    ratio: float


@dataclass(frozen=True, kw_only=True, slots=True)
class PointSum:
    """One kind of table, added over the sources. Where fields add, `ratio` is the square of their sum."""

    kind: str
    quantity: str | None = None  # E or H, where the rule sums them apart
    adds: str
    evidence: str
    terms: tuple[PointTerm, ...]
    ratio: float


@dataclass(frozen=True, kw_only=True, slots=True)
class AntennaResult:
    """One antenna at one point. Its own `ratio` is None where the rule sets no limit."""

    name: str
    distance_m: float  # from the part of it that counts as the source
    bearing_deg: float  # of the point, from its centre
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
    name: str
    verdict: str | None
    ratio: float | None
    sums: tuple[PointSum, ...]  # the governing one first
    e_v_m: float | None  # all sources together
    highest_e_v_m: float | None = None  # of a log: the same, in the highest sample
    antennas: tuple[AntennaResult, ...] = ()
    readings: tuple[ReadingResult, ...] = ()


@dataclass(frozen=True, kw_only=True)
class FieldEvaluation:
    """A site or a survey under one regime and tier."""

    regime: str
    edition: str | None
    tier: str
    rule: Edition | None
    market: str | None
    applies: bool
    verdict: str | None
    ratio: float | None
    margin_db: float | None
    points: tuple[PointResult, ...]
    doubts: tuple[DoubtResult, ...]
    warnings: tuple[Notice, ...]
    tables: tuple[Table, ...]  # those that govern a source

    @property
    def worst(self) -> PointResult | None:
        return max((p for p in self.points if p.ratio is not None), key=lambda p: p.ratio or 0, default=None)


@dataclass(frozen=True)
class FieldAssessment:
    """The answer of `rflimits.site` and `rflimits.survey`."""

    subject: PointSubject
    verdict: str | None
    evaluations: tuple[FieldEvaluation, ...]
    request: Request = field(repr=False, compare=False)  # with its scope and tiers resolved

    @property
    def question(self) -> Request:
        """The name that `request` had in release 0.2."""
        return self.request

    @property
    def on(self) -> dt.date:
        return self.request.on

    @property
    def governing(self) -> FieldEvaluation | None:
        """Of the rules that apply, the one with the least margin."""
        judged = (e for e in self.evaluations if e.applies and e.ratio is not None)
        return max(judged, key=lambda evaluation: evaluation.ratio or 0, default=None)
