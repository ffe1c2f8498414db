"""The answer of `rflimits limits`: each rule's limits at a frequency, or one table that compares many rules."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from rflimits.catalog.content import TIERS
from rflimits.catalog.lookup import Limit, Limits, NotCovered
from rflimits.catalog.restrictions import Restriction
from rflimits.errors import Notice
from rflimits.output import cells
from rflimits.output.blocks import (
    ABSENT,
    Block,
    Bullets,
    Grid,
    Heading,
    Paragraph,
    View,
    attributes,
    figures_grid,
    notice_blocks,
    notice_json,
)
from rflimits.output.views.digest import digest, regime_list
from rflimits.output.views.restrictions import restrictions_summary, restrictions_table
from rflimits.quantities.rounding import span_text

_MOST_DETAILED_REGIMES = 4
_LATER_KEYS = ("force", "confirmed")
_LIMIT_KEYS = [field for field in Limit._fields if field != "asked_mhz"]
Item = TypeVar("Item")
Key = TypeVar("Key")


def view(answer: Limits, units: str | None, detail: bool) -> View:
    """Build the answer in every format. `units` overrides each rule's own unit of power density."""

    def csv_rows() -> Iterator[dict[str, Any]]:
        for limit in answer.limits:
            yield attributes(limit, *_LIMIT_KEYS)
        for missing in answer.not_covered:
            yield {**missing._asdict(), "not_covered": missing.reason}

    return View(
        json=lambda: {
            "limits": [attributes(limit, *_LIMIT_KEYS) for limit in answer.limits],
            "restrictions": [restriction._asdict() for restriction in answer.restrictions],
            "not_covered": [missing._asdict() for missing in answer.not_covered],
            "terms": answer.terms,
            "warnings": notice_json(answer.warnings),
        },
        # Released columns keep their places, so later ones come after `not_covered`.
        csv_columns=[*(key for key in _LIMIT_KEYS if key not in _LATER_KEYS), "not_covered", *_LATER_KEYS],
        csv_rows=csv_rows,
        blocks=lambda: _blocks(answer, units, detail),
        warnings=answer.warnings,
    )


def _group_by(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def _edition_key(item: Limit | Restriction) -> str:
    return f"{item.regime}@{item.edition}"


def _blocks(answer: Limits, units: str | None, detail: bool) -> Iterator[Block]:
    """Lay out the answer: the limits at each frequency asked, strictest rule first, then what is not covered."""
    summary_only = not detail and len({limit.regime for limit in answer.limits}) > _MOST_DETAILED_REGIMES
    yield from map(Paragraph, answer.terms)
    for asked_mhz, at_frequency in _group_by(answer.limits, lambda limit: limit.asked_mhz).items():
        editions = sorted(_group_by(at_frequency, _edition_key).values(), key=_strictness)
        restrictions = [restriction for restriction in answer.restrictions if restriction.meets(*asked_mhz)]
        if summary_only:
            yield from _comparison(editions, units or "W/m2")
            yield from restrictions_summary(restrictions)
            continue
        for limits in editions:
            yield from _edition_limits(limits, units)
            yield from restrictions_table([r for r in restrictions if _edition_key(r) == _edition_key(limits[0])])

    if not summary_only:  # a rule may restrict SAR at a frequency where it sets no reference level
        shown_editions = {_edition_key(limit) for limit in answer.limits}
        for key, restrictions in _group_by(answer.restrictions, _edition_key).items():
            if key not in shown_editions:
                yield Heading(key)
                yield from restrictions_table(restrictions)
    yield from _not_covered(answer.not_covered, detail)
    yield from notice_blocks(_brief_warnings(answer) if summary_only else answer.warnings)


def _not_covered(missing: Sequence[NotCovered], detail: bool) -> Iterator[Block]:
    """Say which rules set no limit at a frequency asked: each with its reason, or only by name if they are many."""
    if len(missing) > _MOST_DETAILED_REGIMES and not detail:
        lines = []
        for span_mhz, items in _group_by(missing, lambda item: (item.frequency_mhz, item.frequency_high_mhz)).items():
            lines.append(f"{span_text(*span_mhz)}: {regime_list((item.regime for item in items), 150)}")
        yield Heading("Not covered, in one tier or all")
        yield Bullets(lines)
    elif missing:
        yield Heading("Not covered")
        yield Bullets(list(dict.fromkeys(item.reason for item in missing)))


def _brief_warnings(answer: Limits) -> Iterator[Notice]:
    """Condense the warnings of many regimes. The comparison already marks the unverified ones."""
    condensed = {notice for _, notice in (*answer.standing, *answer.cautions)}
    yield from (notice for notice in answer.warnings if notice not in condensed and notice.code != "unverified")
    yield from digest(answer.standing, {regime for regime, _ in answer.cautions})


def _tier_order(limit: Limit) -> int:
    """Return a sort key that puts the usual tiers first, and a rule's own tiers after them."""
    return TIERS.index(limit.tier) if limit.tier in TIERS else len(TIERS)


def _strictness(limits: Sequence[Limit]) -> tuple[int, float]:
    """Return a sort key for one edition's limits: its lowest power density in its first tier.

    The tier comes first, so that a limit for special places does not make a regime look the strictest for everyone.
    """
    return min((_tier_order(limit), float(f"{limit.limit_w_m2:.10g}")) for limit in limits)


def _edition_limits(limits: Sequence[Limit], units: str | None) -> Iterator[Block]:
    """Show one edition's limits at one frequency or range, with a row for each tier and table."""
    first = limits[0]
    unit = units or first.s_unit
    standing = cells.scope(first.scope)
    if first.force:
        standing += f"; {first.force}"
    yield Heading(f"{_edition_key(first)} at {span_text(*first.asked_mhz)} ({standing})")

    limits = sorted(limits, key=_tier_order)
    columns = {"Tier": [limit.tier for limit in limits], "Table": [limit.case or limit.kind for limit in limits]}
    if first.asked_mhz[0] < first.asked_mhz[1]:
        columns["Worst at\n(MHz)"] = [cells.frequency(limit.frequency_mhz) for limit in limits]
    columns["E\n(V/m)"] = [cells.number(limit.e_v_m) for limit in limits]
    columns["H\n(A/m)"] = [cells.number(limit.h_a_m) for limit in limits]
    if any(limit.b_ut is not None for limit in limits):
        columns["B\n(µT)"] = [cells.number(limit.b_ut) for limit in limits]
    columns[f"S\n({cells.unit_text(unit)})"] = [cells.density(limit.s_w_m2, unit) for limit in limits]
    columns["Mean over\n(min)"] = [cells.number(limit.averaging_min) for limit in limits]
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    yield Grid(list(columns), rows, "lw".ljust(len(columns), "r"))
    yield Bullets(list(dict.fromkeys(f"{limit.citation} ({limit.evidence})" for limit in limits)))


def _value_range(values: Iterable[float | None]) -> str:
    """Write the lowest and highest of the values that are known, or the one value if they agree."""
    known = [value for value in values if value]
    if not known:
        return ABSENT
    if min(known) == max(known):
        return cells.number(known[0])
    return cells.span(cells.number(min(known), 3), cells.number(max(known), 3))


def _marked_regime(limits: Sequence[Limit]) -> str:
    """Name the regime of some limits, with ^ if one holds in a single case only, and * if one is unverified."""
    name = limits[0].regime
    if any(limit.case for limit in limits):
        name += "^"
    if any(limit.evidence == "unverified" for limit in limits):
        name += "*"
    return name


def _comparison(editions: Sequence[Sequence[Limit]], unit: str) -> Iterator[Block]:
    """Compare many editions at one frequency, with a row for each set that agrees in every tier shown.

    `editions` holds each edition's limits, the strictest first.
    """
    all_tiers = list(dict.fromkeys(limit.tier for limits in editions for limit in limits))
    tiers = [tier for tier in TIERS if tier in all_tiers] or all_tiers
    strictest_by_tier = [
        {tier: of_tier[0] for tier, of_tier in _group_by(limits, lambda limit: limit.tier).items()}
        for limits in editions
    ]

    def density_cells(by_tier: dict[str, Limit]) -> tuple[str, ...]:
        return tuple(cells.density(by_tier[tier].limit_w_m2, unit) if tier in by_tier else ABSENT for tier in tiers)

    rows = []
    for densities, agreeing in _group_by(strictest_by_tier, density_cells).items():
        names = []
        for by_tier in agreeing:
            shown = [limit for tier, limit in by_tier.items() if tier in tiers]
            names.append(_marked_regime(shown or list(by_tier.values())))
        e_range = _value_range(by_tier[tiers[0]].e_v_m for by_tier in agreeing if tiers[0] in by_tier)
        rows.append([", ".join(names), e_range, *densities])
    span = span_text(*editions[0][0].asked_mhz)
    yield Heading(f"Limits at {span}, strictest first: {tiers[0]} E, and S in {cells.unit_text(unit)} by tier")
    yield figures_grid(["Regimes", "E (V/m)", *(tier.capitalize() for tier in tiers)], rows)

    notes = ["* unverified; ^ in one case, as for one antenna. S may be a field's equivalent."]
    if for_products := [limits[0].regime for limits in editions if "devices" in limits[0].scope]:
        notes.append(f"Rules for products: {', '.join(sorted(for_products))}.")
    hidden = [limit for by_tier in strictest_by_tier for limit in by_tier.values() if limit.tier not in tiers]
    if hidden:
        notes.append(f"More tiers: {', '.join(limit.regime for limit in hidden)}.")
    notes.append("-r REGIME or --detail has the rest.")
    yield Paragraph(" ".join(notes))
