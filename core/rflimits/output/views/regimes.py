"""The answer of `rflimits regimes`: the editions on record, and which are in force."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any

from rflimits.catalog.bands import EVIDENCE, covering_tables
from rflimits.catalog.choice import in_force, nearest_edition
from rflimits.catalog.edition import Edition
from rflimits.catalog.restrictions import restrictions
from rflimits.errors import Notice
from rflimits.output import cells
from rflimits.output.blocks import (
    ABSENT,
    Block,
    Grid,
    Paragraph,
    View,
    notice_blocks,
    notice_json,
)
from rflimits.output.grouping import group_by


def weakest_evidence(edition: Edition) -> str | None:
    """Return the weakest evidence tag among an edition's covering tables, or None if it has no figures.

    A rule for products that has no tables goes by its basic restrictions.
    """
    tags = [table.evidence for table in covering_tables(edition.tables)]
    if not tags and not edition.no_figures:
        tags = [restriction.evidence for restriction in restrictions(edition)]
    return max(tags, key=EVIDENCE.index, default=None)


def extent_mhz(edition: Edition) -> tuple[float, float] | None:
    """Return the lowest and highest frequency of an edition's covering tables, or None if it has none."""
    ends = [end for table in covering_tables(edition.tables) for band in table.bands for end in band.mhz]
    return (min(ends), max(ends)) if ends else None


def referred(edition: Edition) -> str:
    """Say which scopes an edition refers to which other regime, such as `devices, workers: eu`."""
    by_regime = group_by(edition.referrals, lambda referral: referral.to)
    return "; ".join(f"{', '.join(each.scope for each in referrals)}: {to}" for to, referrals in by_regime.items())


def _edition_record(edition: Edition, current: Edition | None) -> dict[str, Any]:
    """Build an edition's record in the list of regimes. `current` is its regime's edition in force, if any."""
    low_mhz, high_mhz = extent_mhz(edition) or (None, None)
    return {
        "edition": edition.edition,
        "title": edition.title,
        "effective": edition.effective.text,
        "ends": edition.ends,
        "transition_until": edition.transition_until,
        "checked": edition.checked,
        "in_force": edition is current,
        "scope": edition.scope,
        "tiers": edition.tiers,
        "low_mhz": low_mhz,
        "high_mhz": high_mhz,
        "evidence": weakest_evidence(edition),
        "revision": edition.revision,
        "force": edition.force,
        "as_of": edition.as_of.text if edition.as_of else None,
        "figures": not edition.no_figures,
    }


def _regime_record(editions: Sequence[Edition], on: dt.date) -> dict[str, Any]:
    """Build a regime's JSON record from its editions, oldest first, as it stands `on` a date."""
    latest = editions[-1]
    current = in_force(editions, on).edition
    return {
        "regime": latest.regime,
        "name": latest.name,
        "aliases": sorted({alias for edition in editions for alias in edition.aliases}),
        "scope": (current or latest).scope,
        "referrals": {referral.scope: referral.to for referral in nearest_edition(editions, on).referrals},
        "editions": [_edition_record(edition, current) for edition in editions],
    }


def _regime_row(editions: Sequence[Edition], on: dt.date) -> list[str]:
    """Write a regime's line in the list, with a star on the edition that is in force `on` a date."""
    latest = editions[-1]
    current = in_force(editions, on).edition
    described = nearest_edition(editions, on)
    names = [f"{edition.edition}*" if edition is current else edition.edition for edition in editions]
    scopes = cells.scope_letters(described.scope) + "".join(referral.scope[0] for referral in described.referrals)
    force = "no figures" if described.no_figures else described.force
    return [latest.regime, latest.name or "", ", ".join(names), scopes, force or ABSENT]


def regimes_view(regimes: Sequence[Sequence[Edition]], on: dt.date, warnings: Sequence[Notice]) -> View:
    """List the regimes, each given as its editions, as they stand `on` a date."""
    records = [_regime_record(editions, on) for editions in regimes]
    edition_keys = list(records[0]["editions"][0]) if records else []

    def blocks() -> Iterator[Block]:
        rows = [_regime_row(editions, on) for editions in regimes]
        yield Grid(["Regime", "Name", "Editions", "Scope", "Force"], rows, "lwwll")
        yield Paragraph(f"{cells.SCOPE_LEGEND} In lower case, it is referred to another regime.")
        yield Paragraph(f"* in force on {on}. `rflimits show REGIME` prints the tables and their evidence.")
        yield from notice_blocks(warnings)

    return View(
        json=lambda: {"regimes": records, "warnings": notice_json(warnings)},
        csv_columns=["regime", "name", *edition_keys],
        csv_rows=lambda: (record | edition for record in records for edition in record["editions"]),
        blocks=blocks,
        warnings=warnings,
    )
