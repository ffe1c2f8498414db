"""What an evaluation returns. docs/python.md lists the attributes that are public."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

from rflimits.catalog.choice import Choice
from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.catalog.table import Table
from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.exemptions import ExemptionResult
from rflimits.plugins.models import FieldModel


@dataclass(frozen=True, slots=True)
class TableResult:
    """One transmitter against one table, at its worst frequency."""

    table: Table
    frequency_mhz: float
    averaging_min: float | None
    time_factor: float
    s_w_m2: float | None
    limit_w_m2: float
    ratio: float | None
    min_distance_m: float


@dataclass(frozen=True, slots=True)
class RegionResult:
    name: str
    start_m: float
    end_m: float | None
    s_w_m2: float
    ratio: float


@dataclass(frozen=True, kw_only=True, slots=True)
class TransmitterResult:
    """Figures are for the governing table. They are None where there is no limit, or no distance."""

    transmitter: Transmitter
    name: str
    frequency_mhz: float
    eirp_w: float
    verdict: str | None
    reasons: tuple[str, ...]  # warning codes that explain the verdict
    governing: TableResult | None = None
    tables: tuple[TableResult, ...] = ()
    regions: tuple[RegionResult, ...] = ()
    s_w_m2: float | None = None
    e_v_m: float | None = None
    h_a_m: float | None = None
    limit_w_m2: float | None = None
    ratio: float | None = None
    margin_db: float | None = None
    min_distance_m: float | None = None
    max_gain_dbi: float | None = None
    max_power_dbm: float | None = None

    @property
    def near_body(self) -> bool:
        return "sar-required" in self.reasons or "sar-exempt" in self.reasons

    @property
    def decides(self) -> bool:
        """Whether the verdict rests on the figures."""
        return not self.near_body and self.verdict != "exempt"


@dataclass(frozen=True)
class Term:
    """A radio's worst mode in one sum. `ratio` is in power."""

    name: str
    radio: str
    ratio: float | None


@dataclass(frozen=True)
class Sum:
    """One kind of table, added over radios. Where fields add, `ratio` is the square of their sum."""

    kind: str
    adds: str
    evidence: str
    terms: tuple[Term, ...]
    ratio: float | None
    min_distance_m: float


@dataclass(frozen=True)
class GroupResult:
    members: tuple[str, ...]
    radios: tuple[str, ...]
    ratio: float | None
    min_distance_m: float | None
    verdict: str | None
    sums: tuple[Sum, ...]  # the governing one first
    evaluated_ratio: float | None = None  # the sum with each measured result in place of a lower estimate
    rows: tuple[int, ...] = ()  # the indexes of its transmitters


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """One device under one regime and tier."""

    regime: str
    edition: str | None
    tier: str
    verdict: str | None
    exemption: ExemptionResult
    warnings: tuple[Notice, ...]
    rule: Edition | None
    ratio: float | None = None
    margin_db: float | None = None
    min_distance_m: float | None = None
    separation_m: float | None = None  # min_distance_m, raised to λ/2π and to what a mobile device must keep
    transmitters: Sequence[TransmitterResult] = ()
    groups: tuple[GroupResult, ...] = ()
    models: tuple[FieldModel, ...] = ()
    doubts: tuple[DoubtResult, ...] = ()
    market: str | None = None  # the regime asked for, where it refers to this one
    applies: bool = True

    @property
    def near_body(self) -> list[bool]:
        """For each transmitter."""
        return [result.near_body for result in self.transmitters]


@dataclass(frozen=True)
class Options:
    accept_near_field: bool = False
    simultaneous: bool = False
    procedure: str | None = None
    scope: str | None = None  # goes before the device's own


@dataclass(frozen=True)
class Request:
    """Everything but the device. The editions may come from files or from a database."""

    asked: Sequence[tuple[Choice, str]]
    on: dt.date
    options: Options
    plugins: Providers
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Assessment:
    """The answer of `rflimits.evaluate`."""

    device: Device
    on: dt.date
    options: Options
    verdict: str | None
    evaluations: tuple[Evaluation, ...]
    request: Request = field(repr=False, compare=False)  # with its scope resolved

    @property
    def question(self) -> Request:
        """The name that `request` had in release 0.2."""
        return self.request

    @property
    def governing(self) -> Evaluation | None:
        """Of the rules that apply, the one with the least margin; without distances, the one that needs most room."""
        return max(
            (e for e in self.evaluations if e.applies and e.min_distance_m is not None),
            key=lambda evaluation: (evaluation.ratio or 0, evaluation.min_distance_m),
            default=None,
        )
