"""The answer of `rflimits exempt`, and the layout of its --detail. short_answer.py has the usual layout."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from rflimits.catalog.confirmations import evidence_text
from rflimits.catalog.index import Catalog
from rflimits.exposure.results import Assessment
from rflimits.output import wording
from rflimits.output.blocks import (
    VERDICTS,
    Banner,
    Block,
    Bullets,
    Heading,
    View,
    attributes,
    headline_blocks,
    notice_json,
    ordinary_warning_blocks,
)
from rflimits.output.views.device import assumptions, conclusion, device_opening, inputs, routes, short_answer
from rflimits.output.views.device.records import EXEMPTION_COLUMNS, RULE_KEYS, exemption_records, opening_keys


def view(assessment: Assessment, detail: bool, catalog: Catalog) -> View:
    return View(
        json=lambda: _document(assessment),
        csv_columns=EXEMPTION_COLUMNS,
        csv_rows=lambda: exemption_records(assessment),
        blocks=lambda: _detailed_blocks(assessment) if detail else short_answer.blocks(assessment, None, catalog),
        warnings=wording.all_warnings(assessment),
    )


def _document(assessment: Assessment) -> dict[str, Any]:
    """Build the JSON document: the verdict under each rule, and every route that was tried."""
    evaluations = []
    for evaluation in assessment.evaluations:
        doubts = [asdict(doubt) for doubt in evaluation.doubts]
        evaluations.append(attributes(evaluation, *RULE_KEYS, "verdict", "market", "applies") | {"doubts": doubts})
    return {
        "verdict": assessment.verdict,
        **opening_keys(assessment),
        "evaluations": evaluations,
        "exemptions": exemption_records(assessment),
        "warnings": notice_json(wording.all_warnings(assessment)),
    }


def _detailed_blocks(assessment: Assessment) -> Iterator[Block]:
    """Lay out the answer with every route of every rule."""
    notices = conclusion.shown_warnings(assessment)
    caveat = None if assessment.verdict == "exempt" else "Not exempt does not mean that it fails: it must be evaluated."
    yield from device_opening.detailed(assessment, caveat)
    yield from headline_blocks(notices)
    yield from _routes_by_rule(assessment)
    yield Heading("Assumptions")
    yield Bullets(assumptions.assumption_lines(assessment, complete=False))
    yield from inputs.account_blocks(assessment.device)
    yield from ordinary_warning_blocks(notices)


def _routes_by_rule(assessment: Assessment) -> Iterator[Block]:
    """Show each rule's verdict, the routes tried for each transmitter and group, and their citations."""
    for label, evaluation in zip(wording.rule_labels(assessment), assessment.evaluations, strict=True):
        exemption = evaluation.exemption
        if not exemption.routes:
            continue
        yield Banner(VERDICTS[evaluation.verdict], label if evaluation.applies else f"{label} (does not apply)")
        for (index, name), results in exemption.by_subject.items():
            if len(exemption.by_subject) > 1:
                yield Heading(f"Together: {name}" if index is None else name, 3)
            yield routes.routes_grid(results)
        cited = dict.fromkeys((result.rule, result.citation, result.evidence) for result in exemption.routes)
        yield Bullets([f"{name}: {text} ({evidence_text(evaluation.rule, name, tag)})" for name, text, tag in cited])
