"""The answer of `rflimits show`: one edition in full."""

from collections.abc import Iterator, Sequence
from typing import Any

from rflimits.catalog.bands import COLUMNS
from rflimits.catalog.confirmations import confirmation_of
from rflimits.catalog.content import RuleData
from rflimits.catalog.document import to_document
from rflimits.catalog.edition import Edition
from rflimits.catalog.restrictions import restrictions
from rflimits.catalog.table import Table
from rflimits.catalog.threshold_grid import GRID_KEYS, threshold_grid
from rflimits.errors import Notice
from rflimits.output import cells
from rflimits.output.blocks import (
    Block,
    Grid,
    Heading,
    Paragraph,
    View,
    bullet_list,
    figures_grid,
    notice_blocks,
    notice_json,
)
from rflimits.output.typeset import band_range, typeset_table
from rflimits.output.views.restrictions import restrictions_table
from rflimits.text import listed

_EDGES = {"lower": "An edge belongs to the lower band.", "upper": "An edge belongs to the upper band."}
_SHOW_CSV_COLUMNS = (
    *("regime", "edition", "tier", "kind", "case", "low_mhz", "high_mhz", *COLUMNS, "s_unit"),
    *("whole_body_w_kg", "head_trunk_w_kg", "head_trunk_g", "limbs_w_kg", "limbs_g", "citation", "evidence"),
)


def _table_blocks(table: Table) -> Iterator[Block]:
    """Show a limit table as its rule prints it, with its citation and notes."""
    title = f"{table.tier.capitalize()}, {table.kind}"
    if table.sum_only:
        title += ", only in sums"
    elif table.case:
        title += f", case {table.case}"
    yield Heading(f"{title}: {table.citation} ({table.evidence})", 4)

    headings = {
        "e": "E (V/m)",
        "h": "H (A/m)",
        "b": "B (µT)",
        "s": f"S ({cells.unit_text(table.s_unit)})",
        "minutes": "Time (min)",
    }
    columns, rows = typeset_table(table)
    yield Grid(["f (MHz)", *(headings[column] for column in columns)], rows, "l" + "w" * len(columns))

    notes = []
    if table.adopted_from:
        notes.append(f"Adopted from {table.adopted_from}.")
    if table.edges in _EDGES:
        notes.append(_EDGES[table.edges])
    if table.sum == "none":
        notes.append("It binds each source alone, and enters no sum.")
    if "minutes" not in columns:
        notes.append("No time averaging.")
    if table.note:
        notes.append(table.note)
    notes += [f"{band_range(band)} MHz: {band.note}" for band in table.bands if band.note]
    if notes:
        yield Paragraph(" ".join(notes))


def _other_provisions(edition: Edition) -> dict[str, str]:
    """Describe the sections of an edition that decide no verdict, each under its heading."""
    provisions = {}
    if method := edition.method:
        cited = ", ".join(filter(None, (method.citation, method.far_field)))
        provisions["Prediction method"] = f"{cited} ({method.evidence})"
    if shared := edition.shared_responsibility:
        duty = f"Each source above {shared.share * 100:g} % of its limit must help to cure an excess"
        provisions["Shared responsibility"] = f"{duty}: {shared.citation} ({shared.evidence})"
    if amateur := edition.amateur:
        provisions["Radio amateurs"] = f"{amateur.citation} ({amateur.evidence}). {amateur.note or ''}".strip()
    return provisions


def _show_blocks(edition: Edition, warnings: Sequence[Notice]) -> Iterator[Block]:
    """Lay out an edition: its facts, limit tables, basic restrictions, referrals, exemptions and cautions."""
    yield Heading(f"{edition.key}: {edition.title}", 1)
    facts = {
        "Regime": edition.name,
        "Authority": edition.authority,
        "Scope": cells.scope(edition.scope),
        "Products tested": edition.products,
        "Force": edition.force or "not established",
        "Figures": "not on record" if edition.no_figures else None,
        "In force from": edition.effective.text,
        "Older edition until": edition.transition_until,
        "Ends": edition.ends,
        "Checked": edition.checked,
        "Sources as of": edition.as_of.text if edition.as_of else None,
        "Revision": edition.revision[:12],
        "Sources": "; ".join(edition.sources),
        "Note": edition.note,
        "Unverified": edition.unverified,
        "Confirmed": "\n".join(_confirmation_lines(edition)),
        **_other_provisions(edition),
    }
    yield Grid(["", ""], [[key, str(value)] for key, value in facts.items() if value], "lw")
    for table in edition.tables:
        yield from _table_blocks(table)
    yield from restrictions_table(list(restrictions(edition)), heading_level=2)
    referrals = [f"For {r.scope}, see {r.to}: {r.citation} ({r.evidence})." for r in edition.referrals]
    yield from bullet_list(referrals, "Referrals")
    yield from bullet_list(map(_rule_line, edition.exemptions), "Exemptions")
    yield from bullet_list(map(_rule_line, edition.selectors), "Choice of table")
    yield from _threshold_grids(edition)
    yield from notice_blocks([*warnings, *(Notice(caution.code, caution.message) for caution in edition.cautions)])


def _confirmation_lines(edition: Edition) -> Iterator[str]:
    """Say which parts each of the user's records still confirms."""
    for record in edition.confirmations:
        if names := [name for name, _ in record.figures if confirmation_of(edition, name) == record]:
            yield f"{listed(names, most=None)}: {record.statement}"


def _rule_line(rule: RuleData) -> str:
    """Cite an exemption or a table selector, and give its values, but for a grid, as its limit file has them."""
    in_grid = GRID_KEYS if threshold_grid(rule) else ()
    values = [f"{key} = {_value_text(value)}" for key, value in rule.values.items() if key not in in_grid]
    sentences = [f"{rule.name}: {rule.citation} ({rule.evidence}).", rule.note]
    if values:
        sentences.append(f"Values: {'; '.join(values)}.")
    return " ".join(filter(None, sentences))


def _value_text(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_value_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value_text, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _threshold_grids(edition: Edition) -> Iterator[Block]:
    """Lay out each exemption's grid of thresholds, with a row for each frequency and a column for each distance."""
    for exemption in edition.exemptions:
        if grid := threshold_grid(exemption):
            frequencies_mhz = dict.fromkeys(mhz for mhz, _ in grid)
            distances_mm = dict.fromkeys(mm for _, mm in grid)
            rows = [[f"{mhz:g}", *(f"{grid[mhz, mm]:g}" for mm in distances_mm)] for mhz in frequencies_mhz]
            yield Heading(f"{exemption.name}: thresholds in mW", 4)
            yield figures_grid(["MHz", *(f"{mm:g}\nmm" for mm in distances_mm)], rows)


def show_view(edition: Edition, warnings: Sequence[Notice]) -> View:
    """Show one edition in full. Its JSON follows the limit file; its CSV has a row for each band and SAR limit."""
    document = to_document(edition)
    tables = document.pop("table", [])
    sar_limits = document.pop("sar", [])
    document |= {"revision": edition.revision, "tables": tables, "sar": sar_limits, "warnings": notice_json(warnings)}

    def csv_rows() -> Iterator[dict[str, Any]]:
        rule = {"regime": edition.regime, "edition": edition.edition}
        for table in tables:
            for band in table["bands"]:
                low_mhz, high_mhz = band["mhz"]
                yield rule | table | band | {"low_mhz": low_mhz, "high_mhz": high_mhz}
        for limit in sar_limits:
            low_mhz, high_mhz = limit.get("mhz") or (None, None)
            yield rule | limit | {"kind": "sar", "low_mhz": low_mhz, "high_mhz": high_mhz}

    return View(
        json=lambda: document,
        csv_columns=_SHOW_CSV_COLUMNS,
        csv_rows=csv_rows,
        blocks=lambda: _show_blocks(edition, warnings),
        warnings=warnings,
    )
