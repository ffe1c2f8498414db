"""Writes the parts of the manual that come from the data. Run `make docs`."""

from pathlib import Path

import rflimits
from rflimits.catalog.edition import Edition
from rflimits.output import cells
from rflimits.output.blocks import Block, Bullets, Grid, Heading, Paragraph
from rflimits.output.plain import markdown
from rflimits.output.views.editions import extent_mhz

HERE = Path(__file__).parent


def _row(edition: Edition) -> list[str]:
    evidence: dict[str, dict[str, None]] = {}
    for table in edition.tables:
        evidence.setdefault(table.evidence, {})[f"{table.tier} {table.case or table.kind}"] = None
    tags = [tag if len(evidence) == 1 else f"{tag} ({', '.join(tables)})" for tag, tables in evidence.items()]
    dates = edition.effective.text + (f" to {edition.ends}" if edition.ends else "")
    extent, scope = cells.frequency(*extent_mhz(edition)), cells.scope(edition.scope)
    return [edition.key, edition.title, dates, extent, ", ".join(edition.tiers), scope, "; ".join(tags)]


def coverage() -> str:
    catalog = rflimits.load_catalog()
    blocks: list[Block] = [
        Heading("Coverage", 1),
        Paragraph(
            "Generated from the limit files by docs/generate.py. The data is model-transcribed. A start given as a "
            "month or a year means that the day is unknown. Only a rule whose scope includes devices is a product rule."
        ),
    ]
    for regime in catalog.regimes:
        editions = catalog.editions(regime)
        head = ["Edition", "Rule", "In force from", "Range (MHz)", "Tiers", "Scope", "Evidence"]
        blocks += [Heading(f"{regime}: {editions[-1].name}"), Grid(head, list(map(_row, editions)), "l" * len(head))]
        facts = [f"{e.edition}: {e.note + ' ' if e.note else ''}Sources: {'; '.join(e.sources)}." for e in editions]
        aliases = sorted({alias for edition in editions for alias in edition.aliases})
        blocks.append(Bullets([*facts, *[f"Aliases: {', '.join(aliases)}."] * bool(aliases)]))
    return markdown(blocks)


if __name__ == "__main__":
    from rflimits.cli.app import run

    (HERE / "coverage.md").write_text(coverage(), "utf-8")
    run(["plot", "-r", "fcc,ised,eu,cn,it", "-o", str(HERE / "limits.png")])
