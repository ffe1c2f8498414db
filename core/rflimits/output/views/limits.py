"""The answer of `rflimits limits`: the limit that was asked for, then each rule's tables or a comparison."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rflimits.catalog.content import TIERS
from rflimits.catalog.index import Catalog
from rflimits.catalog.lookup import Limit, Limits, NotCovered
from rflimits.catalog.restrictions import Restriction
from rflimits.errors import Notice
from rflimits.output import cells
from rflimits.output.blocks import (
    ABSENT,
    UNVERIFIED_MARK,
    Block,
    Grid,
    Heading,
    Paragraph,
    View,
    attributes,
    bullet_list,
    figures_grid,
    last_line,
    notice_blocks,
    notice_json,
)
from rflimits.output.grouping import group_by
from rflimits.output.names import RuleNames, tier_name, with_article
from rflimits.output.views.digest import digest
from rflimits.output.views.restrictions import restriction_title, restrictions_table
from rflimits.quantities.rounding import span_text
from rflimits.text import listed, plural

_MOST_SEPARATE_REGIMES = 4
_SHORT_TIERS = {"public": "Public", "occupational": "Occup.", "sensitive": "Sensit."}  # leave room for the names
_LATER_KEYS = ("force", "confirmed")
_LIMIT_KEYS = [field for field in Limit._fields if field != "asked_mhz"]


def view(answer: Limits, catalog: Catalog, units: str | None, detail: bool) -> View:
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
        blocks=lambda: _detailed_blocks(answer, units) if detail else _brief_blocks(answer, catalog, units),
        warnings=answer.warnings,
    )


def _detailed_blocks(answer: Limits, units: str | None) -> Iterator[Block]:
    """Lay out every limit and restriction with its citation, strictest rule first, and then what is not covered."""
    yield from map(Paragraph, answer.terms)
    for asked_mhz, at_frequency in group_by(answer.limits, lambda limit: limit.asked_mhz).items():
        restrictions = [restriction for restriction in answer.restrictions if restriction.meets(*asked_mhz)]
        for limits in _by_edition(at_frequency):
            key = _edition_key(limits[0])
            yield Heading(f"{key} at {span_text(*asked_mhz)} ({_standing(limits[0])})")
            yield _limits_grid(limits, units)
            citations = (
                f"{each.citation} ({each.confirmed or each.evidence})" for each in sorted(limits, key=_tier_order)
            )
            yield from bullet_list(citations)
            yield from restrictions_table([each for each in restrictions if _edition_key(each) == key])

    # A rule may restrict SAR at a frequency where it sets no reference level.
    shown_editions = {_edition_key(limit) for limit in answer.limits}
    for key, restrictions in group_by(answer.restrictions, _edition_key).items():
        if key not in shown_editions:
            yield Heading(key)
            yield from restrictions_table(restrictions)
    yield from bullet_list((item.reason for item in answer.not_covered), "Not covered")
    yield from notice_blocks(answer.warnings)


def _brief_blocks(answer: Limits, catalog: Catalog, units: str | None) -> Iterator[Block]:
    """Lay out the short answer: a sentence and a table for each of a few rules, or a comparison of many."""
    names = RuleNames((), catalog, common=True)
    compared = len({limit.regime for limit in answer.limits}) > _MOST_SEPARATE_REGIMES
    sentences = _usual_and_strictest if compared else _limit_sentences
    by_frequency = group_by(answer.limits, lambda limit: limit.asked_mhz)
    for at_frequency in by_frequency.values():
        yield from map(Paragraph, sentences(_by_edition(at_frequency), names, units))
    yield from map(Paragraph, _not_covered(answer.not_covered, names, compared))
    yield from map(Paragraph, answer.terms)

    for asked_mhz, at_frequency in by_frequency.items():
        editions = _by_edition(at_frequency)
        if compared:
            if len(by_frequency) > 1:
                yield Heading(span_text(*asked_mhz))
            yield from _comparison(editions, names, units or "W/m2")
            continue
        for limits in editions:
            rule = _marked(catalog.exact(_edition_key(limits[0])).common_name, limits)
            at = f" at {span_text(*asked_mhz)}" if len(by_frequency) > 1 else ""
            yield Heading(f"{names.regime(limits[0].regime)}: {rule}{at} ({_standing(limits[0])})")
            yield _limits_grid(limits, units)
    near_body = _deciding_restrictions(answer.restrictions)
    yield from bullet_list([*_restriction_lines(near_body, names, compared), *_warnings(answer, names, compared)])
    yield from (Paragraph(notice.message) for notice in answer.warnings if notice.code == "confirmed")
    any_marked = any(map(_is_unverified, answer.limits)) or (not compared and any(map(_is_unverified, near_body)))
    yield last_line(any_marked)


def _is_unverified(item: Limit | Restriction) -> bool:
    return item.evidence == "unverified" and not item.confirmed


def _marked(name: str, items: Iterable[Limit | Restriction]) -> str:
    """Return `name`, with the mark if any of `items` is unverified."""
    return name + UNVERIFIED_MARK if any(map(_is_unverified, items)) else name


def _lowest(limits: Sequence[Limit]) -> Limit:
    """Return one edition's strictest limit in its first tier."""
    return min(limits, key=_strictness)


def _level_text(limit: Limit, units: str | None) -> str:
    """Write a limit in the quantities that its rule prints: "10 W/m², 61 V/m". With `units`, a density is given."""
    unit = units or limit.s_unit
    s_w_m2 = limit.s_w_m2 or (limit.limit_w_m2 if units else None)
    levels = [f"{cells.density(s_w_m2, unit)} {cells.unit_text(unit)}"] if s_w_m2 else []
    fields = ((limit.e_v_m, "V/m"), (limit.h_a_m, "A/m"), (limit.b_ut, "µT"))
    levels += [f"{cells.number(value)} {field_unit}" for value, field_unit in fields if value]
    return ", ".join(levels[:2])


def _limit_sentences(editions: Sequence[Sequence[Limit]], names: RuleNames, units: str | None) -> Iterator[str]:
    """Give each of a few rules' limit at one frequency, in its first tier. The strictest comes first."""
    for limits in editions:
        limit = _lowest(limits)
        place = names.regime(limit.regime)
        if sum(other[0].regime == limit.regime for other in editions) > 1:
            place += f" ({limit.edition})"
        yield f"{place}, {span_text(*limit.asked_mhz)}: {_level_text(limit, units)} ({tier_name(limit.tier)})."


def _usual_and_strictest(editions: Sequence[Sequence[Limit]], names: RuleNames, units: str | None) -> Iterator[str]:
    """Give the limit that most of many rules set at one frequency, and the strictest."""
    unit = units or "W/m2"
    strictest = _lowest(editions[0])
    of_tier = [limit for limit in map(_lowest, editions) if limit.tier == strictest.tier]
    [(usual, count)] = Counter(cells.density(limit.limit_w_m2, unit) for limit in of_tier).most_common(1)
    yield (
        f"{span_text(*strictest.asked_mhz)}, {tier_name(strictest.tier)}: "
        f"{usual} {cells.unit_text(unit)} under {count} of {len(of_tier)} rules."
    )
    lowest = cells.density(strictest.limit_w_m2, unit)
    if lowest != usual:
        yield f"The strictest is {lowest} {cells.unit_text(unit)}, in {with_article(names.regime(strictest.regime))}."


def _not_covered(missing: Sequence[NotCovered], names: RuleNames, compared: bool) -> Iterator[str]:
    """Say which rules set no limit at a frequency asked: each with its reason, or only by name if they are many."""
    if not compared and len(missing) <= _MOST_SEPARATE_REGIMES:
        yield from dict.fromkeys(names.spelt_out(item.reason) for item in missing)
        return
    in_usual_tiers = [item for item in missing if item.tier in TIERS or not compared]
    for span_mhz, items in group_by(in_usual_tiers, lambda item: (item.frequency_mhz, item.frequency_high_mhz)).items():
        places = listed(sorted(names.regime(item.regime) for item in items), most=8)
        yield f"No limit at {span_text(*span_mhz)}, in one tier or all: {places}."


def _value_range(values: Iterable[float | None]) -> str:
    """Write the lowest and highest of the values that are known, or the one value if they agree."""
    known = [value for value in values if value]
    if not known:
        return ABSENT
    if min(known) == max(known):
        return cells.number(known[0])
    return cells.span(cells.number(min(known), 3), cells.number(max(known), 3))


def _comparison(editions: Sequence[Sequence[Limit]], names: RuleNames, unit: str) -> Iterator[Block]:
    """Compare many editions at one frequency, with a row for each set that agrees in every tier shown.

    `editions` holds each edition's limits, the strictest first.
    """
    all_tiers = list(dict.fromkeys(limit.tier for limits in editions for limit in limits))
    tiers = [tier for tier in TIERS if tier in all_tiers] or all_tiers
    strictest_by_tier = [
        {tier: of_tier[0] for tier, of_tier in group_by(limits, lambda limit: limit.tier).items()}
        for limits in editions
    ]

    def density_cells(by_tier: dict[str, Limit]) -> tuple[str, ...]:
        return tuple(cells.density(by_tier[tier].limit_w_m2, unit) if tier in by_tier else ABSENT for tier in tiers)

    def name(by_tier: dict[str, Limit]) -> str:
        return _marked(names.regime(next(iter(by_tier.values())).regime), by_tier.values())

    rows = []
    for densities, agreeing in group_by(strictest_by_tier, density_cells).items():
        e_range = _value_range(by_tier[tiers[0]].e_v_m for by_tier in agreeing if tiers[0] in by_tier)
        rows.append([", ".join(sorted(map(name, agreeing))), e_range, *densities])
    densities_head = [f"{_SHORT_TIERS.get(tier, tier)}\n({cells.unit_text(unit)})" for tier in tiers]
    yield figures_grid(["Strictest first", f"{_SHORT_TIERS.get(tiers[0], tiers[0])}\n(V/m)", *densities_head], rows)

    shown = [limit for by_tier in strictest_by_tier for limit in by_tier.values()]
    limits_by_note = {
        "In one case only, as for one antenna": [each for each in shown if each.case and each.tier in tiers],
        "With further tiers": [each for each in shown if each.tier not in tiers],
    }
    notes = ["S may be a field's equivalent."]
    for note, limits in limits_by_note.items():
        if limits:
            notes.append(f"{note}: {listed(sorted(names.regime(limit.regime) for limit in limits), most=None)}.")
    yield Paragraph(" ".join(notes))


def _deciding_restrictions(restrictions: Sequence[Restriction]) -> list[Restriction]:
    """Select the restrictions that usually decide, at the head and trunk or on the skin, in the first one's tier."""
    deciding = [r for r in restrictions if r.part in ("head-trunk", "surface") and r.tier == restrictions[0].tier]
    return sorted(deciding, key=lambda r: (r.part, r.limit_w_kg or r.limit_w_m2))


def _restriction_lines(restrictions: Sequence[Restriction], names: RuleNames, compared: bool) -> Iterator[str]:
    """Write a line for each restriction near the body, with the places that have it: in a comparison, their count."""
    for text, alike in group_by(restrictions, lambda r: f"{restriction_title(r)}, {r.limit_text}").items():
        places = sorted({_marked(names.regime(restriction.regime), [restriction]) for restriction in alike})
        yield f"{text} ({alike[0].tier}): {plural(len(places), 'rule') if compared else listed(places)}."


def _warnings(answer: Limits, names: RuleNames, compared: bool) -> list[str]:
    """Word the warnings that the marks and the last lines do not cover. Those of many regimes are condensed."""
    notices: list[Notice] = [notice for notice in answer.warnings if notice.code not in ("unverified", "confirmed")]
    if compared:
        condensed = {notice for _, notice in (*answer.standing, *answer.cautions)}
        by_place = [(names.regime(regime), notice) for regime, notice in answer.standing]
        notices = [notice for notice in notices if notice not in condensed]
        notices += digest(by_place, {names.regime(regime) for regime, _ in answer.cautions})
    return [names.spelt_out(notice.message) for notice in notices]


def _edition_key(item: Limit | Restriction) -> str:
    return f"{item.regime}@{item.edition}"


def _tier_order(limit: Limit) -> int:
    """Return a sort key that puts the usual tiers first, and a rule's own tiers after them."""
    return TIERS.index(limit.tier) if limit.tier in TIERS else len(TIERS)


def _strictness(limit: Limit) -> tuple[int, float]:
    """Return a key that is lowest for the strictest limit. It is rounded, so that equal limits keep their order.

    The tier comes first, so that a limit for special places does not make a regime look the strictest for everyone.
    """
    return _tier_order(limit), float(f"{limit.limit_w_m2:.10g}")


def _by_edition(limits: Iterable[Limit]) -> list[list[Limit]]:
    """Group the limits at one frequency by edition, the strictest edition first."""
    return sorted(group_by(limits, _edition_key).values(), key=lambda of_edition: min(map(_strictness, of_edition)))


def _standing(limit: Limit) -> str:
    """Say what a limit's rule is written for, and its force: "sites, workers; advisory"."""
    return f"{cells.scope(limit.scope)}; {limit.force}" if limit.force else cells.scope(limit.scope)


def _limits_grid(limits: Sequence[Limit], units: str | None) -> Grid:
    """Tabulate one edition's limits at one frequency or range, with a row for each tier and table."""
    first = limits[0]
    unit = units or first.s_unit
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
    return Grid(list(columns), rows, "lw".ljust(len(columns), "r"))
