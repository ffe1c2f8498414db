"""The answer of `rflimits exempt`, and the table of exemption routes that `evaluate` shows too."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from rflimits.errors import Notice
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.output import wording
from rflimits.output.blocks import (
    ABSENT,
    VERDICTS,
    Banner,
    Block,
    Bullets,
    Grid,
    Heading,
    Paragraph,
    View,
    attributes,
    headline_blocks,
    notice_json,
    ordinary_warning_blocks,
)
from rflimits.output.views import assumptions, conclusion, inputs, markets
from rflimits.output.views.records import EXEMPTION_COLUMNS, RULE_KEYS, exemption_records
from rflimits.quantities.rounding import power_text

_MOST_DETAILED_RULES = 6


def view(assessment: Assessment, detail: bool = False) -> View:
    return View(
        json=lambda: _document(assessment),
        csv_columns=EXEMPTION_COLUMNS,
        csv_rows=lambda: exemption_records(assessment),
        blocks=lambda: _blocks(assessment, detail),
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
        "evaluations": evaluations,
        "exemptions": exemption_records(assessment),
        "warnings": notice_json(wording.all_warnings(assessment)),
    }


def _blocks(assessment: Assessment, detail: bool) -> Iterator[Block]:
    """Lay out the answer: the verdict, then each rule's routes, or a summary if the rules are many."""
    summary_only = len(assessment.evaluations) > _MOST_DETAILED_RULES and not detail
    notices = _brief_warnings(assessment) if summary_only else conclusion.shown_warnings(assessment)
    yield Banner(VERDICTS[assessment.verdict], inputs.title(assessment.device))
    if assessment.verdict != "exempt":
        yield Paragraph("Not exempt does not mean that it fails: it must be evaluated.")
    yield from headline_blocks(notices)
    yield from _summary(assessment) if summary_only else _routes_by_rule(assessment)
    yield Heading("Assumptions")
    yield Bullets(assumptions.assumption_lines(assessment))
    yield from ordinary_warning_blocks(notices)


def _brief_warnings(assessment: Assessment) -> list[Notice]:
    """Condense the warnings of the rules that have exemptions. The summary names the rules that have none."""
    evaluations = tuple(e for e in assessment.evaluations if e.exemption.routes) or assessment.evaluations
    condensed = markets.brief_warnings(replace(assessment, evaluations=evaluations))
    notices = [notice for notice in condensed if notice.code != "no-exemptions"]
    for evaluation in wording.applying(evaluations):
        notices += [notice for notice in evaluation.warnings if notice.code == "unverified"]
    return notices


def _summary(assessment: Assessment) -> Iterator[Block]:
    """Show the rules that apply, with one row for all that have the same verdict by the same routes."""
    applying = wording.applying(assessment.evaluations)
    regimes_by_outcome: dict[tuple[str, str], list[str]] = {}
    for evaluation in sorted(applying, key=lambda e: (e.verdict != "exempt", not e.exemption.routes)):
        routes = evaluation.exemption.routes
        if evaluation.verdict == "exempt":
            reason = ", ".join(dict.fromkeys(result.rule for result in routes if result.route.settles))
        else:
            reason = "no route holds" if routes else "none on record"
        outcome = VERDICTS[evaluation.verdict], reason
        regimes_by_outcome.setdefault(outcome, []).append(evaluation.market or evaluation.regime)
    rows = [[*outcome, ", ".join(dict.fromkeys(regimes))] for outcome, regimes in regimes_by_outcome.items()]
    yield Grid(["Verdict", "Route", "Rules"], rows, "lww")
    yield Paragraph("--detail, or -r with a few regimes, gives each route's power and threshold.")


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
            yield routes_grid(results)
        yield Bullets(list(dict.fromkeys(f"{r.rule}: {r.citation} ({r.evidence})" for r in exemption.routes)))


def routes_of(evaluation: Evaluation, index: int) -> Sequence[RouteResult]:
    """Return the exemption routes that were tried for the transmitter at `index`."""
    return evaluation.exemption.by_subject.get((index, evaluation.transmitters[index].name), ())


def exempting_route(evaluation: Evaluation, index: int) -> str:
    """Name the route that exempts the transmitter at `index`: "none" if none does, a dash if none could be tried."""
    routes = routes_of(evaluation, index)
    if not routes or not evaluation.transmitters[index].transmitter.power_given:
        return ABSENT
    if not evaluation.exemption.transmitters[index]:
        return "none"
    return next((result.rule for result in routes if result.route.settles), "its group")


def routes_grid(results: Sequence[RouteResult]) -> Grid:
    """Tabulate exemption routes: the power compared, the threshold, whether the route holds, and why."""
    rows = []
    for result in results:
        route = result.route
        power = ABSENT if route.power_w is None else power_text(route.power_w)
        threshold = ABSENT if route.threshold_w is None else power_text(route.threshold_w, math.floor)
        holds = {True: "yes", False: "no", None: "n/a"}[route.exempt]
        reason = f"{route.reason}, but {route.remains}" if route.remains else route.reason
        rows.append([result.rule, power, threshold, holds, reason])
    return Grid(["Route", "Power", "Threshold", "Holds", "Why"], rows, "lrrlw")
