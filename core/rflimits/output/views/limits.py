"""The answer of `rflimits limits`, and the layout of its --detail. brief_limits.py has the usual layout."""

from collections.abc import Iterator
from typing import Any

from rflimits.catalog.index import Catalog
from rflimits.catalog.lookup import Limit, Limits
from rflimits.output.blocks import (
    Block,
    Bullets,
    Heading,
    Paragraph,
    View,
    attributes,
    notice_blocks,
    notice_json,
)
from rflimits.output.views import brief_limits
from rflimits.output.views.limit_grids import by_edition, edition_key, group_by, limits_grid, standing, tier_order
from rflimits.output.views.restrictions import restrictions_table
from rflimits.quantities.rounding import span_text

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
        blocks=lambda: _detailed_blocks(answer, units) if detail else brief_limits.blocks(answer, catalog, units),
        warnings=answer.warnings,
    )


def _detailed_blocks(answer: Limits, units: str | None) -> Iterator[Block]:
    """Lay out every limit and restriction with its citation, strictest rule first, and then what is not covered."""
    yield from map(Paragraph, answer.terms)
    for asked_mhz, at_frequency in group_by(answer.limits, lambda limit: limit.asked_mhz).items():
        restrictions = [restriction for restriction in answer.restrictions if restriction.meets(*asked_mhz)]
        for limits in by_edition(at_frequency):
            key = edition_key(limits[0])
            yield Heading(f"{key} at {span_text(*asked_mhz)} ({standing(limits[0])})")
            yield limits_grid(limits, units)
            citations = (
                f"{each.citation} ({each.confirmed or each.evidence})" for each in sorted(limits, key=tier_order)
            )
            yield Bullets(list(dict.fromkeys(citations)))
            yield from restrictions_table([each for each in restrictions if edition_key(each) == key])

    # A rule may restrict SAR at a frequency where it sets no reference level.
    shown_editions = {edition_key(limit) for limit in answer.limits}
    for key, restrictions in group_by(answer.restrictions, edition_key).items():
        if key not in shown_editions:
            yield Heading(key)
            yield from restrictions_table(restrictions)
    if answer.not_covered:
        yield Heading("Not covered")
        yield Bullets(list(dict.fromkeys(item.reason for item in answer.not_covered)))
    yield from notice_blocks(answer.warnings)
