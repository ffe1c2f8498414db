"""What a limit file holds: dates, tables, and the data that plugins' rules read."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from rflimits.catalog.table import Table

FORMAT = 1
# Optional keys of a file whose values are those of the edition's attributes.
PLAIN_KEYS = (
    *("ends", "transition_until", "name", "authority", "aliases", "scope", "sources", "note"),
    *("force", "no_figures", "gives_way", "cited_as", "unverified"),
)
SCOPES = ("devices", "sites", "workers")
FORCES = ("binding", "advisory", "mixed", "voluntary")
TIERS = ("public", "occupational", "sensitive")
TIER_ALIASES = {"general": "public", "uncontrolled": "public", "controlled": "occupational"}
# When a caution or a doubt concerns a transmitter. exposure/conditions.py decides each.
CONDITIONS = ("pattern", "consumer-pattern", "reflection-unsaid", "fixed-near-body", "near-peak-limit")


class Start(NamedTuple):
    """A date as far as it is known: a day, a month, a year or not at all."""

    text: str
    earliest: dt.date
    latest: dt.date


class NearBody(NamedTuple):
    """Where power density cannot stand in for SAR. The defaults are the cautious common ground."""

    distance_m: float = 0.2
    max_mhz: float = 6000.0


class SarLimit(NamedTuple):
    tier: str
    citation: str
    evidence: str
    mhz: tuple[float, float] | None
    whole_body_w_kg: float | None
    head_trunk_w_kg: float | None
    head_trunk_g: float | None
    limbs_w_kg: float | None
    limbs_g: float | None
    minutes: float | None
    note: str | None
    adopted_from: str | None
    whole_body_minutes: float | None = None  # if it differs from `minutes`


class DensityLimit(NamedTuple):
    """A basic restriction on power density, where SAR ends."""

    tier: str
    citation: str
    evidence: str
    mhz: tuple[float, float]
    w_m2: float
    absorbed: bool
    area_cm2: float | None
    minutes: float | None
    note: str | None
    adopted_from: str | None


class Referral(NamedTuple):
    """Another regime judges a scope that this one lacks."""

    scope: str
    to: str
    citation: str
    evidence: str


class Manual(NamedTuple):
    """Suggested wording for a user manual. `{distance}` in the text is filled in."""

    language: str
    use: str
    text: str


class Exhibit(NamedTuple):
    rule: str | None = None  # the short name that a reviewer knows
    manual: tuple[Manual, ...] = ()


class SharedResponsibility(NamedTuple):
    """Where several sources together exceed a limit, each one above `share` of its own limit must help to cure it."""

    share: float  # in power: 0.05 is 5 %
    citation: str
    evidence: str


class PredictionMethod(NamedTuple):
    """The document that the authority gives for predicting power density."""

    citation: str
    evidence: str
    far_field: str | None = None  # where in it the far-field formula is, such as "equations 4 to 7"


class Caution(NamedTuple):
    """A warning that the data attaches to some verdicts."""

    code: str
    message: str
    mhz: tuple[float, float] | None
    tier: str | None
    when: str | None
    follows: str | None = None  # a kind of table, which takes the caution along when it is adopted
    adopted_from: str | None = None


class DoubtData(NamedTuple):
    """A second reading that the rule itself suggests. `changes` are Transmitter attributes."""

    code: str
    reading: str
    settle: str
    changes: Mapping[str, float]
    mhz: tuple[float, float] | None
    tier: str | None
    when: str | None


class RuleData(NamedTuple):
    """Figures for a plugin's exemption or selector."""

    name: str
    citation: str
    evidence: str
    note: str | None
    values: Mapping[str, Any]
    adopted_from: str | None = None
    title: str | None = None  # what a reviewer calls it
    method: str | None = None
    formula: str | None = None  # TeX


class Adoption(NamedTuple):
    edition: str
    citation: str
    evidence: str | None
    tier: str | None
    as_tier: str | None
    kinds: tuple[str, ...]
    columns: tuple[str, ...]
    mhz: tuple[float, float] | None
    scale: float | None
    edges: str | None
    excludes: str | None
    sar: bool
    exemptions: tuple[str, ...]
    note: str | None
    power_density: bool = False


@dataclass(frozen=True, eq=False)
class Content:
    """One state of the law in one regime. docs/data-format.md describes each attribute."""

    regime: str
    edition: str
    title: str
    effective: Start
    checked: dt.date
    tables: tuple[Table, ...]
    ends: dt.date | None
    transition_until: dt.date | None
    name: str | None
    authority: str | None
    aliases: tuple[str, ...]
    scope: tuple[str, ...]
    sources: tuple[str, ...]
    note: str | None
    near_body: NearBody
    sar: tuple[SarLimit, ...]
    cautions: tuple[Caution, ...]
    exemptions: tuple[RuleData, ...]
    selectors: tuple[RuleData, ...]
    adoptions: tuple[Adoption, ...]
    doubts: tuple[DoubtData, ...] = ()
    force: str | None = None
    as_of: Start | None = None
    no_figures: bool = False
    gives_way: bool = False
    unverified: str | None = None
    cited_as: tuple[str, ...] = ()
    referrals: tuple[Referral, ...] = ()
    power_density: tuple[DensityLimit, ...] = ()
    exhibit: Exhibit = Exhibit()  # noqa: RUF009 (a tuple, so safe to share)
    shared_responsibility: SharedResponsibility | None = None
    method: PredictionMethod | None = None

    @property
    def key(self) -> str:
        return f"{self.regime}@{self.edition}"

    @property
    def tiers(self) -> tuple[str, ...]:
        present = dict.fromkeys(table.tier for table in self.tables)
        return (*(tier for tier in TIERS if tier in present), *(tier for tier in present if tier not in TIERS))
