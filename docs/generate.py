"""Writes the parts of the manual that come from the data. Run `make docs`."""

from pathlib import Path

import rflimits
from rflimits.catalog.edition import Edition
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Block, Bullets, Grid, Heading, Paragraph
from rflimits.output.plain import markdown
from rflimits.output.views.regimes import extent_mhz, referred, weakest_evidence

HERE = Path(__file__).parent
INTRODUCTION = (
    "Generated from the limit files by docs/generate.py. The data is model-transcribed. The table above gives each "
    "regime's newest edition, with the weakest evidence among its main tables; a scope in brackets is referred to "
    "another regime. A start given as a month or a year means that the day is unknown. A regime whose name ends in "
    "-devices is its country's rule for products. It has basic restrictions and thresholds, and no levels."
)


def _extent(edition: Edition) -> str:
    extent = extent_mhz(edition)
    return cells.frequency(*extent) if extent else ABSENT


def _overview_row(edition: Edition) -> list[str]:
    scope = cells.scope(edition.scope)
    if edition.referrals:
        scope += f" ({referred(edition)})"
    evidence = weakest_evidence(edition) or "no figures"
    age = edition.as_of.text if edition.as_of else ABSENT
    return [edition.regime, edition.name or "", scope, edition.force or ABSENT, _extent(edition), evidence, age]


def _row(edition: Edition) -> list[str]:
    evidence: dict[str, dict[str, None]] = {}
    for table in edition.tables:
        evidence.setdefault(table.evidence, {})[f"{table.tier} {table.case or table.kind}"] = None
    tags = [tag if len(evidence) == 1 else f"{tag} ({', '.join(tables)})" for tag, tables in evidence.items()]
    dates = edition.effective.text + (f" to {edition.ends}" if edition.ends else "")
    tiers = ", ".join(edition.tiers) or ABSENT
    summary = "; ".join(tags) or weakest_evidence(edition) or "no figures"
    return [edition.key, edition.title, dates, _extent(edition), tiers, summary]


def coverage() -> str:
    catalog = rflimits.load_catalog()
    regimes = [catalog.editions(regime) for regime in catalog.regimes]
    newest = [editions[-1] for editions in regimes]
    without = sum(edition.no_figures for edition in newest)
    head = ["Regime", "Name", "Scope", "Force", "Range (MHz)", "Evidence", "Sources as of"]
    blocks: list[Block] = [
        Heading("Coverage", 1),
        Paragraph(f"{len(newest) - without} regimes have figures, and {without} more are on record without."),
        Grid(head, list(map(_overview_row, newest)), "l" * len(head)),
        Paragraph(INTRODUCTION),
    ]
    for editions in regimes:
        head = ["Edition", "Rule", "In force from", "Range (MHz)", "Tiers", "Evidence"]
        blocks.append(Heading(f"{editions[-1].regime}: {editions[-1].name}"))
        blocks.append(Grid(head, list(map(_row, editions)), "l" * len(head)))
        facts = [f"{e.edition}: {e.note + ' ' if e.note else ''}Sources: {'; '.join(e.sources)}." for e in editions]
        aliases = sorted({alias for edition in editions for alias in edition.aliases})
        if aliases:
            facts.append(f"Aliases: {', '.join(aliases)}.")
        blocks.append(Bullets(facts))
    return markdown(blocks)


if __name__ == "__main__":
    from rflimits.cli.app import run

    (HERE / "coverage.md").write_text(coverage(), "utf-8")
    run(["plot", "-r", "fcc,ised,eu,cn,it", "-o", str(HERE / "limits.png")])
