"""`rflimits limits`: the limits that several editions set at a frequency or over a range."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from rflimits.catalog.bands import covering_tables, gaps, worst_level
from rflimits.catalog.choice import Choice
from rflimits.catalog.confirmations import confirmed_notices, statement_on
from rflimits.catalog.edition import Edition
from rflimits.catalog.restrictions import Restriction, restrictions
from rflimits.catalog.scoping import missing_tier_advice, own_product_rule, referral_of
from rflimits.catalog.table import Table
from rflimits.errors import Notice
from rflimits.quantities.rounding import span_text

T = TypeVar("T")


class Limit(NamedTuple):
    """The limits of one table. If a range was asked for, `frequency_mhz` is its strictest frequency."""

    regime: str
    edition: str
    tier: str
    kind: str
    case: str | None
    asked_mhz: tuple[float, float]
    frequency_mhz: float
    e_v_m: float | None
    h_a_m: float | None
    b_ut: float | None
    s_w_m2: float | None
    averaging_min: float | None
    limit_w_m2: float
    s_unit: str
    scope: tuple[str, ...]
    citation: str
    evidence: str
    force: str | None = None
    confirmed: str | None = None  # who compared the table with what document, if the user has a record of that


class NotCovered(NamedTuple):
    """A frequency or range for which a regime sets no limit in a tier, and why."""

    regime: str
    edition: str | None
    tier: str
    frequency_mhz: float
    frequency_high_mhz: float
    reason: str


@dataclass(frozen=True)
class Limits:
    """The answer of `rflimits.limits`: strictest first within each frequency asked for."""

    limits: tuple[Limit, ...]
    not_covered: tuple[NotCovered, ...]
    warnings: tuple[Notice, ...]
    restrictions: tuple[Restriction, ...] = ()
    terms: tuple[str, ...] = ()  # the frequencies that each band name in the question was taken to mean
    # Two subsets of `warnings`, each warning with its regime.
    standing: tuple[tuple[str, Notice], ...] = ()  # on the edition's status, such as superseded or advisory
    cautions: tuple[tuple[str, Notice], ...] = ()  # from the edition's [[caution]] sections


def look_up(
    ranges_mhz: Iterable[tuple[float, float]], asked: Sequence[tuple[Choice, str]], notices: Iterable[Notice]
) -> Limits:
    """Look up each range for each choice and tier in `asked`. `notices` go first among the answer's warnings."""
    limits: list[Limit] = []
    not_covered: list[NotCovered] = []
    basic_restrictions: list[Restriction] = []
    standing: list[tuple[str, Notice]] = []
    cautions: list[tuple[str, Notice]] = []
    confirmed: list[Notice] = []
    for low_mhz, high_mhz in ranges_mhz:
        range_limits: list[Limit] = []
        for choice, tier in asked:
            edition = choice.edition
            tier_restrictions = _restrictions_of(choice, tier, low_mhz, high_mhz)
            basic_restrictions += tier_restrictions
            if edition is None:
                not_covered.append(NotCovered(choice.regime, None, tier, low_mhz, high_mhz, _why_no_edition(choice)))
                standing += [(choice.regime, notice) for notice in choice.notices if notice.code != "not-covered"]
                continue
            tables = [table for table in edition.tables if table.tier == tier and not table.sum_only]
            for gap in gaps(tables, low_mhz, high_mhz):
                not_covered.append(
                    NotCovered(choice.regime, edition.edition, tier, *gap, _why_no_limit(edition, tier, gap))
                )
            tier_limits = _strictest_limits(edition, tables, low_mhz, high_mhz)
            if tier_limits or tier_restrictions or choice.market:
                standing += [(choice.regime, notice) for notice in choice.notices]
                cautions += [(choice.regime, notice) for notice in _cautions(edition, tier, low_mhz, high_mhz)]
            shown = [table for table in tables if any(_is_from(limit, table) for limit in tier_limits)]
            confirmed += confirmed_notices(edition, [(table, table.citation) for table in shown])
            range_limits += tier_limits
        # Rounded, so that limits which differ only by floating-point error stay in the order asked.
        limits += sorted(range_limits, key=lambda limit: float(f"{limit.limit_w_m2:.10g}"))
    warnings = [*notices, *(notice for _, notice in (*standing, *cautions)), *_unverified_notices(limits, asked)]
    # Several markets may be referred to one rule, which would otherwise be listed once for each.
    return Limits(
        limits=_distinct(limits),
        not_covered=_distinct(not_covered),
        warnings=_distinct([*warnings, *confirmed]),
        restrictions=_distinct(basic_restrictions),
        standing=_distinct(standing),
        cautions=_distinct(cautions),
    )


def _distinct(items: Iterable[T]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(items))


def _is_from(limit: Limit, table: Table) -> bool:
    return (limit.kind, limit.case, limit.citation) == (table.kind, table.case, table.citation)


def _restrictions_of(choice: Choice, tier: str, low_mhz: float, high_mhz: float) -> list[Restriction]:
    """List a regime's basic restrictions for a tier and range, with those of its own rule for products."""
    editions = filter(None, (choice.edition or choice.set_aside, own_product_rule(choice)))
    found = [restriction for edition in editions for restriction in restrictions(edition)]
    if choice.edition:  # callers look for them under the regime that they asked for; the citation names the rule
        found = [each._replace(regime=choice.edition.regime, edition=choice.edition.edition) for each in found]
    return [restriction for restriction in found if restriction.tier == tier and restriction.meets(low_mhz, high_mhz)]


def _why_no_limit(edition: Edition, tier: str, gap_mhz: tuple[float, float]) -> str:
    """Explain why `edition` has no level for a tier in a range of frequencies."""
    if tier not in edition.tiers:
        return f"{edition.key} has no {tier} tier. {missing_tier_advice(edition, tier) or ''}".strip()
    if not edition.tables:
        return f"{edition.key} sets basic restrictions alone, and no level."
    return f"{edition.key} sets no {tier} limit at {span_text(*gap_mhz)}."


def _why_no_edition(choice: Choice) -> str:
    """Explain why no edition was chosen, and name the regime to which products are referred, if there is one."""
    reason = choice.notices[0].message
    if referred := referral_of(choice, "devices"):
        referral, _ = referred
        reason += f" For products, --scope devices gives {referral.to}."
    return reason


def _strictest_limits(edition: Edition, tables: Sequence[Table], low_mhz: float, high_mhz: float) -> list[Limit]:
    """Read each of a tier's `tables` at its strictest frequency in a range.

    Return nothing if the tier does not cover any of the range, even if a local or peak table reaches into it.
    """
    levels = {}
    for table in tables:
        if level := worst_level(table, low_mhz, high_mhz):
            levels[table] = level
    if not any(table in levels for table in covering_tables(tables)):
        return []
    return [
        Limit(
            regime=edition.regime,
            edition=edition.edition,
            tier=table.tier,
            kind=table.kind,
            case=table.case,
            asked_mhz=(low_mhz, high_mhz),
            s_unit=table.s_unit,
            scope=edition.scope,
            citation=table.citation,
            evidence=table.evidence,
            force=edition.force,
            confirmed=statement_on(edition, table),
            **level._asdict(),
        )
        for table, level in levels.items()
    ]


def _cautions(edition: Edition, tier: str, low_mhz: float, high_mhz: float) -> Iterator[Notice]:
    """Yield the edition's cautions for a tier and range, except those with a `when`, which need a transmitter."""
    for caution in edition.cautions:
        in_range = caution.mhz is None or (caution.mhz[0] <= high_mhz and low_mhz <= caution.mhz[1])
        if in_range and caution.tier in (None, tier) and not caution.when:
            yield Notice(caution.code, caution.message)


def _unverified_notices(limits: Iterable[Limit], asked: Iterable[tuple[Choice, str]]) -> Iterator[Notice]:
    """Yield one warning if any of `limits` is unverified, with what those editions say is and is not known."""
    unverified = [limit for limit in limits if limit.evidence == "unverified" and not limit.confirmed]
    keys = sorted({f"{limit.regime}@{limit.edition}" for limit in unverified})
    if not keys:
        return
    sentences = [f"Some figures for {', '.join(keys)} are unverified; compare them with the rule."]
    for choice, _ in asked:
        if choice.edition and choice.edition.key in keys and choice.edition.unverified:
            sentences.append(choice.edition.unverified)
    yield Notice("unverified", " ".join(_distinct(sentences)))
