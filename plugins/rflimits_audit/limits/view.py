"""The answer to a comparison, as JSON, and the view that is built from that."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from rflimits.catalog.confirmations import fingerprints
from rflimits.catalog.edition import Edition
from rflimits.errors import Notice
from rflimits.output.blocks import Block, Bullets, Grid, Heading, Paragraph, View, notice_blocks, notice_json
from rflimits.text import listed, plural, sentence_case
from rflimits_audit.findings import Finding
from rflimits_audit.limits.record import record_text
from rflimits_audit.limits.results import Comparison, Difference, PartResult
from rflimits_tables.labels import letter_of

_MOST_SHOWN = 20


def comparison_answer(comparison: Comparison, edition: Edition, file_name: str) -> dict[str, Any]:
    """Return the JSON of a comparison. It has the keys of any audit, and `tables`, `not_compared` and `record`."""
    parts = comparison.parts
    findings = [_finding(difference, part, edition) for part in parts for difference in part.differences]
    if findings:
        status = "findings"
    elif comparison.unmatched or not parts or any(part.outcome != "agrees" for part in parts):
        status = "incomplete"
    else:
        status = "clean"
    figures = sum(part.agreeing for part in parts) + len(findings)
    return {
        "status": status,
        "rule": edition.key,
        "revision": edition.revision,
        "basis": [],
        "rows": 0,
        "figures": figures,
        "findings": [asdict(finding) for finding in findings],
        "checked": {"limit-table": figures},
        "reprints": [f"{place} is the table of {edition.key}, {part.part}" for part in parts for place in part.places],
        "unchecked": comparison.unmatched,
        "tables": [_table_keys(part) for part in parts],
        "not_compared": [name for name in fingerprints(edition) if all(name != part.part for part in parts)],
        "record": None if findings else record_text(edition, parts, file_name, dt.date.today()),
    }


def _table_keys(part: PartResult) -> dict[str, Any]:
    keys = ("part", "citation", "outcome", "figures", "agreeing", "places", "missing")
    return {key: getattr(part, key) for key in keys}


def _finding(difference: Difference, part: PartResult, edition: Edition) -> Finding:
    message = f"The {difference.what} is printed as {difference.printed}"
    return Finding(
        row=None,
        code="limit-table",
        message=f"{message}; {edition.key} has {difference.recorded or 'none'}.",
        sheet_row=difference.line.row,
        name=part.part,
        column="" if difference.column_index is None else letter_of(difference.column_index),
        printed=difference.printed,
        right=difference.recorded or "none",
        flatters=False,
        changes_verdict=False,
        cause=None,
        sheet=difference.line.sheet,
    )


def comparison_view(answer: Mapping[str, Any], warnings: Sequence[Notice]) -> View:
    """Show a comparison. Its CSV form has a row for each difference, as that of any audit has for each finding."""
    return View(
        json=lambda: {**answer, "warnings": notice_json(warnings)},
        csv_columns=list(Finding.__dataclass_fields__),
        csv_rows=lambda: answer["findings"],
        blocks=lambda: _blocks(answer, warnings),
        warnings=warnings,
    )


def _blocks(answer: Mapping[str, Any], warnings: Sequence[Notice]) -> Iterator[Block]:
    """Lay out the outcome, a line for each table, what differs, what was not found, and what to do next."""
    tables = answer["tables"]
    yield Heading(_title(answer), 1)
    yield Paragraph("The document was read as a rule's text, so only its limits were checked.")
    yield from (Paragraph(notice.message) for notice in warnings if notice.headline)
    rows = []
    for table in tables:
        counts = f"{table['agreeing']} of {table['figures']}"
        rows.append([table["part"], table["outcome"].replace("-", " "), counts, "; ".join(table["places"][:2])])
    if rows:
        yield Grid(["Table", "Result", "Figures", "In the document"], rows, "wlrw")
    differences = [f"{_place(finding)} ({finding['name']}): {finding['message']}" for finding in answer["findings"]]
    yield from _section("Differences", differences)
    missing = [f"{table['part']}: {listed(table['missing'])}." for table in tables if table["missing"]]
    yield from _section("Not found in the document", missing)
    yield from _section(
        "In the document, but not compared", [f"{sentence_case(text)}." for text in answer["unchecked"]]
    )
    yield from notice_blocks([notice for notice in warnings if not notice.headline])
    yield Heading("Next")
    if answer["record"]:
        yield Paragraph(
            "Notes, pictures and running text were not compared. To confirm the edition for your lab, save these "
            "lines as a .toml file, fill in your name, and give the file to --limits or `rflimits db import`."
        )
    else:
        yield Paragraph(
            "Look at each difference in the original. If the edition is wrong, correct a copy from `rflimits db "
            "export`, import it, and compare again with --db."
        )


def _title(answer: Mapping[str, Any]) -> str:
    """Say in one line how the document compares."""
    tables = answer["tables"]
    if answer["findings"]:
        return f"DIFFERS from {answer['rule']} in {plural(len(answer['findings']), 'figure')}"
    if answer["status"] == "clean":
        return f"AGREES with {answer['rule']}: {plural(answer['figures'], 'figure')} in {plural(len(tables), 'table')}"
    agreeing = sum(table["outcome"] == "agrees" for table in tables)
    return f"INCOMPLETE: {agreeing} of {plural(len(tables), 'table')} of {answer['rule']} could be compared in full"


def _place(finding: Mapping[str, Any]) -> str:
    if finding["sheet"]:
        return f"{sentence_case(finding['sheet'])}, row {finding['sheet_row']}"
    return f"Line {finding['sheet_row']}"


def _section(title: str, items: Sequence[str]) -> Iterator[Block]:
    if not items:
        return
    shown = list(items[:_MOST_SHOWN])
    if len(items) > len(shown):
        shown.append(f"And {len(items) - len(shown)} more, which --format json lists.")
    yield Heading(title)
    yield Bullets(shown)
