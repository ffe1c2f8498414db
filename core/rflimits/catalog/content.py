"""What a limit file holds. The field names of each section are its keys in docs/data-format.md."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from rflimits.catalog.table import Table

FORMAT = 1  # the version of the limit file format
# Optional keys of a limit file whose values are copied unchanged to and from the Edition attribute of that name.
PLAIN_KEYS = (
    *("ends", "transition_until", "name", "authority", "aliases", "scope", "sources", "note"),
    *("force", "no_figures", "gives_way", "cited_as", "unverified", "short_name", "part_of", "products"),
)
SCOPES = ("devices", "sites", "workers")
FORCES = ("binding", "advisory", "mixed", "voluntary")
TIERS = ("public", "occupational", "sensitive")
TIER_ALIASES = {"general": "public", "uncontrolled": "public", "controlled": "occupational"}
# The values of `when` in a caution or a doubt. exposure/conditions.py tests a transmitter for each.
CONDITIONS = ("pattern", "consumer-pattern", "reflection-unsaid", "fixed-near-body", "near-peak-limit")


class Start(NamedTuple):
    """A date that may be known only to the month or the year, or not at all, with the days that it could be."""

    text: str  # "2024-12-15", "2024-12", "2024" or "unknown"
    earliest: dt.date
    latest: dt.date


class NearBody(NamedTuple):
    """The distance and frequency up to which SAR, not power density, decides. The defaults suit most rules."""

    distance_m: float = 0.2
    max_mhz: float = 6000.0


class SarLimit(NamedTuple):
    """A basic restriction on SAR. The fields ending in `_g` are the averaging masses."""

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
    """A basic restriction on power density, for frequencies above those of the SAR limits."""

    tier: str
    citation: str
    evidence: str
    mhz: tuple[float, float]
    w_m2: float
    absorbed: bool  # if not, the limit is on incident power density
    area_cm2: float | None
    minutes: float | None
    note: str | None
    adopted_from: str | None


class Referral(NamedTuple):
    """A statement that the regime `to` judges a scope, such as devices, for which this edition has no rule."""

    scope: str
    to: str
    citation: str
    evidence: str


class Manual(NamedTuple):
    """Suggested wording for a user manual. `{distance}` in the text is filled in."""

    language: str
    use: str  # apart, worn or limb
    text: str


class ExhibitWording(NamedTuple):
    """An edition's wording for RF exposure exhibits."""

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


class AmateurRule(NamedTuple):
    """The clause that binds radio amateurs to the limits, for a station's record to cite."""

    citation: str
    evidence: str
    note: str | None = None


class Caution(NamedTuple):
    """A warning that an edition attaches to its verdicts. `mhz`, `tier` and `when` narrow it to some of them."""

    code: str
    message: str
    mhz: tuple[float, float] | None
    tier: str | None
    when: str | None
    follows: str | None = None  # an edition that adopts a table of this kind adopts the caution too
    adopted_from: str | None = None


class DoubtData(NamedTuple):
    """A second reading of a transmitter that the rule itself suggests. If it fails, a pass is inconclusive."""

    code: str
    reading: str  # opens the message
    settle: str  # names the input that removes the doubt
    changes: Mapping[str, float]  # new values of Transmitter attributes, or a `power_factor`
    mhz: tuple[float, float] | None
    tier: str | None
    when: str | None
    option: str | None = None  # the command-line text that settles the doubt as it was first read


class RuleData(NamedTuple):
    """An edition's figures for the exemption or table selector that a plugin provides under `rule`, or else `name`."""

    name: str
    citation: str
    evidence: str
    note: str | None
    values: Mapping[str, Any]
    adopted_from: str | None = None
    title: str | None = None  # what a reviewer calls it
    method: str | None = None  # a sentence on how the threshold is found
    formula: str | None = None  # TeX
    rule: str | None = None  # such as "threshold", which any number of exemptions may share
    short_name: str | None = None  # of the document, where that is not the edition's own
    caveat: str | None = None  # a sentence for each verdict that rests on this exemption


class Adoption(NamedTuple):
    """An [[adopt]] section: which tables of another edition are taken over, and how they are changed."""

    edition: str
    citation: str
    evidence: str | None
    tier: str | None
    as_tier: str | None
    kinds: tuple[str, ...]
    columns: tuple[str, ...]
    mhz: tuple[float, float] | None
    scale: float | None  # a factor on power
    edges: str | None
    excludes: str | None
    sar: bool
    exemptions: tuple[str, ...]
    note: str | None
    power_density: bool = False


@dataclass(frozen=True, eq=False)
class EditionContent:
    """The data of an Edition, which document.py hashes and exports. docs/data-format.md describes each attribute."""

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
    exhibit: ExhibitWording = ExhibitWording()  # noqa: RUF009 (a tuple, so safe to share)
    shared_responsibility: SharedResponsibility | None = None
    method: PredictionMethod | None = None
    short_name: str | None = None
    part_of: str | None = None
    products: str | None = None
    amateur: AmateurRule | None = None

    @property
    def key(self) -> str:
        return f"{self.regime}@{self.edition}"

    @property
    def common_name(self) -> str:
        """The name by which people know the rule, such as "RSS-102 Issue 6"."""
        return self.short_name or self.exhibit.rule or self.title

    @property
    def is_market(self) -> bool:
        """Whether the rule holds in some place. A voluntary guideline or standard does not."""
        return self.force != "voluntary"

    @property
    def tiers(self) -> tuple[str, ...]:
        """List the tiers that have a table: the usual ones first, then the regime's own.

        A rule for products that has no tables has the tiers of its basic restrictions.
        """
        limits: Sequence[Table | SarLimit | DensityLimit] = self.tables
        if not self.tables and not self.no_figures:
            limits = (*self.sar, *self.power_density)
        present = dict.fromkeys(limit.tier for limit in limits)
        usual = [tier for tier in TIERS if tier in present]
        own = [tier for tier in present if tier not in TIERS]
        return (*usual, *own)
