"""What an evaluation returns. docs/python.md lists the attributes that are public."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Self, TypeVar

from rflimits.catalog.choice import Choice
from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.catalog.table import Table
from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.exemptions import ExemptionResult
from rflimits.exposure.verdict import overall_verdict
from rflimits.plugins.models import FieldModel
from rflimits.quantities.physics import to_db

TermT = TypeVar("TermT", covariant=True)
EvaluationT = TypeVar("EvaluationT", bound="BaseEvaluation", covariant=True)
# The share of each table's limit that the other radios of a group leave to one; None if theirs cannot be estimated.
Allowance = Mapping[Table, float] | None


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
    """One region of a field model, such as the near field of a dish, with its density and share of the limit."""

    name: str
    start_m: float
    end_m: float | None
    s_w_m2: float
    ratio: float


@dataclass(frozen=True, kw_only=True, slots=True)
class TransmitterResult:
    """One transmitter by itself. Its figures are the governing table's, or None without a limit or a distance."""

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
    transmits_with_others: bool = False
    # The highest with those other radios on. None if they reach the limit by themselves, or cannot be estimated.
    max_gain_together_dbi: float | None = None
    max_power_together_dbm: float | None = None

    @property
    def near_body(self) -> bool:
        """Whether the transmitter is so near the body that power density decides nothing."""
        return "sar-required" in self.reasons or "sar-exempt" in self.reasons

    @property
    def decides(self) -> bool:
        """Whether the verdict rests on the figures."""
        return not self.near_body and self.verdict != "exempt"


@dataclass(frozen=True)
class SumTerm:
    """A radio's worst mode in one sum. `ratio` is in power."""

    name: str
    radio: str
    ratio: float | None


@dataclass(frozen=True, slots=True)
class BaseSum(Generic[TermT]):
    """The shares of several sources under one kind of table, added up."""

    kind: str
    adds: str  # "power" or "field"
    evidence: str  # the weakest among the tables and their summation rules
    terms: tuple[TermT, ...]
    ratio: float | None  # in power: where fields add, it is the square of their sum


@dataclass(frozen=True)
class Sum(BaseSum[SumTerm]):
    """A sum over the radios of a device."""

    min_distance_m: float


@dataclass(frozen=True)
class GroupResult:
    """Radios that transmit together."""

    members: tuple[str, ...]  # the name of each radio's worst mode
    radios: tuple[str, ...]
    ratio: float | None
    min_distance_m: float | None
    verdict: str | None
    sums: tuple[Sum, ...]  # the governing one first
    evaluated_ratio: float | None = None  # the sum with each measured result in place of a lower estimate
    rows: tuple[int, ...] = ()  # the indexes of its transmitters


@dataclass(frozen=True, kw_only=True)
class BaseEvaluation:
    """A device, a site or a survey under one rule and tier."""

    regime: str
    edition: str | None
    tier: str
    rule: Edition | None  # None where the regime has no edition in force
    verdict: str | None
    warnings: tuple[Notice, ...]
    ratio: float | None = None  # the highest share of a limit, in power
    margin_db: float | None = None
    doubts: tuple[DoubtResult, ...] = ()
    market: str | None = None  # the regime asked for, where it refers to this one
    applies: bool = True  # if not, it is shown but does not count towards the verdict

    @classmethod
    def under(cls, choice: Choice, tier: str, ratio: float | None, **fields: Any) -> Self:
        """Build an evaluation, filling in the fields that follow from the rule `choice` and from `ratio`."""
        return cls(
            regime=choice.regime,
            edition=choice.edition.edition if choice.edition else None,
            tier=tier,
            rule=choice.edition,
            market=choice.market,
            applies=choice.applies,
            ratio=ratio,
            margin_db=-to_db(ratio) if ratio else None,
            **fields,
        )

    def _tightness(self) -> tuple[float, ...]:
        """Return a sort key that is higher where there is less margin, and empty where there are no figures."""
        return () if self.ratio is None else (self.ratio,)


@dataclass(frozen=True, kw_only=True)
class Evaluation(BaseEvaluation):
    """A device under one rule and tier."""

    exemption: ExemptionResult
    min_distance_m: float | None = None
    separation_m: float | None = None  # min_distance_m, raised to λ/2π and to what a mobile device must keep
    transmitters: Sequence[TransmitterResult] = ()
    groups: tuple[GroupResult, ...] = ()
    models: tuple[FieldModel, ...] = ()
    allowances: Mapping[str, Allowance] = field(default_factory=dict, compare=False, repr=False)  # by named radio

    @property
    def near_body(self) -> list[bool]:
        """Whether each transmitter is so near the body that power density decides nothing."""
        return [result.near_body for result in self.transmitters]

    def _tightness(self) -> tuple[float, ...]:
        return () if self.min_distance_m is None else (self.ratio or 0, self.min_distance_m)


def verdict_over_rules(evaluations: Iterable[BaseEvaluation]) -> str | None:
    """Combine the verdicts of the evaluations whose rule applies. If none applies, the verdict is `inconclusive`."""
    applying = [evaluation for evaluation in evaluations if evaluation.applies]
    if not applying:
        return "inconclusive"
    highest_ratio = max(evaluation.ratio or 0 for evaluation in applying)
    return overall_verdict((evaluation.verdict for evaluation in applying), highest_ratio)


@dataclass(frozen=True)
class Options:
    """The user's choices about how to judge."""

    accept_near_field: bool = False  # lets the far-field estimate decide inside λ/2π
    simultaneous: bool = False  # adds all radios, whatever groups the device names
    procedure: str | None = None  # an exemption procedure to follow instead of the edition's usual one
    scope: str | None = None  # overrides the subject's own


@dataclass(frozen=True)
class Request:
    """The rules, date and options under which to judge a subject. The editions come from files or a database."""

    asked: Sequence[tuple[Choice, str]]  # pairs of rule and tier
    on: dt.date
    options: Options
    plugins: Providers
    notices: tuple[Notice, ...] = ()
    unscoped: Sequence[tuple[Choice, str]] = ()  # for a device, `asked` as it was before the scope was applied


@dataclass(frozen=True, kw_only=True)
class BaseAssessment(Generic[EvaluationT]):
    """A device, a site or a survey under every rule and tier that was asked for."""

    on: dt.date
    verdict: str | None
    evaluations: tuple[EvaluationT, ...]
    request: Request = field(repr=False, compare=False)  # with its scope and tiers resolved

    @property
    def question(self) -> Request:
        """The name that `request` had in release 0.2."""
        return self.request

    @property
    def governing(self) -> EvaluationT | None:
        """The applying evaluation with the least margin; without distances, the one that needs the most room."""
        with_figures = [each for each in self.evaluations if each.applies and each._tightness()]
        return max(with_figures, key=lambda evaluation: evaluation._tightness(), default=None)


@dataclass(frozen=True, kw_only=True)
class Assessment(BaseAssessment[Evaluation]):
    """The answer of `rflimits.evaluate` and `rflimits.exempt`."""

    device: Device
    options: Options
