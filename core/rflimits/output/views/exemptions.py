"""`rflimits exempt`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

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
    headline_blocks,
    notice_blocks,
    notice_json,
)
from rflimits.output.views import assumptions, conclusion, inputs, markets
from rflimits.output.views.records import EXEMPTION_COLUMNS, exemption_records
from rflimits.quantities.rounding import power_text

_DETAILED_RULES = 6


def view(assessment: Assessment, detail: bool = False) -> View:
    warnings = wording.all_warnings(assessment)
    return View(
        json=lambda: {
            "verdict": assessment.verdict,
            "evaluations": [
                {"regime": e.regime, "edition": e.edition, "tier": e.tier, "verdict": e.verdict}
                | {"market": e.market, "applies": e.applies, "doubts": [asdict(doubt) for doubt in e.doubts]}
                for e in assessment.evaluations
            ],
            "exemptions": exemption_records(assessment),
            "warnings": notice_json(warnings),
        },
        csv_columns=EXEMPTION_COLUMNS,
        csv_rows=lambda: exemption_records(assessment),
        blocks=lambda: _blocks(assessment, detail),
        warnings=warnings,
    )


def routes_of(evaluation: Evaluation, index: int) -> Sequence[RouteResult]:
    return evaluation.exemption.by_subject.get((index, evaluation.transmitters[index].name), ())


def holding_rule(evaluation: Evaluation, index: int) -> str:
    routes = routes_of(evaluation, index)
    if not routes or not evaluation.transmitters[index].transmitter.power_given:
        return ABSENT
    holding = next((result.rule for result in routes if result.route.settles), "its group")
    return holding if evaluation.exemption.transmitters[index] else "none"


def routes_grid(results: Sequence[RouteResult]) -> Grid:
    rows = []
    for result in results:
        route = result.route
        rows.append(
            [
                result.rule,
                ABSENT if route.power_w is None else power_text(route.power_w),
                ABSENT if route.threshold_w is None else power_text(route.threshold_w, math.floor),
                {True: "yes", False: "no", None: "n/a"}[route.exempt],
                route.reason + (f", but {route.remains}" if route.remains else ""),
            ]
        )
    return Grid(["Route", "Power", "Threshold", "Holds", "Why"], rows, "lrrlw")


def citations(results: Sequence[RouteResult]) -> Bullets:
    return Bullets(list(dict.fromkeys(f"{r.rule}: {r.citation} ({r.evidence})" for r in results)))


def _summary(assessment: Assessment) -> Iterator[Block]:
    """Many regimes, grouped by what they say."""
    answers: dict[tuple[str, str], dict[str, None]] = {}
    for e in sorted(assessment.evaluations, key=lambda e: (e.verdict != "exempt", not e.exemption.routes)):
        holding = ", ".join(dict.fromkeys(r.rule for r in e.exemption.routes if r.route.settles))
        why = holding if e.verdict == "exempt" else "no route holds" if e.exemption.routes else "none on record"
        if e.applies:
            answers.setdefault((VERDICTS[e.verdict], why), {})[e.market or e.regime] = None
    yield Grid(["Verdict", "Route", "Rules"], [[*answer, ", ".join(names)] for answer, names in answers.items()], "lww")
    yield Paragraph("--detail, or -r with a few regimes, gives each route's power and threshold.")


def _routes(assessment: Assessment) -> Iterator[Block]:
    for label, evaluation in zip(wording.rule_labels(assessment), assessment.evaluations, strict=True):
        if routes := evaluation.exemption.routes:
            yield Banner(VERDICTS[evaluation.verdict], label + " (does not apply)" * (not evaluation.applies))
            subjects = evaluation.exemption.by_subject
            for (index, name), results in subjects.items():
                if len(subjects) > 1:
                    yield Heading(f"Together: {name}" if index is None else name, 3)
                yield routes_grid(results)
            yield citations(routes)


def _blocks(assessment: Assessment, detail: bool) -> Iterator[Block]:
    brief = len(assessment.evaluations) > _DETAILED_RULES and not detail
    notices = [*conclusion.headlines(assessment), *(n for n in wording.all_warnings(assessment) if not n.headline)]
    if brief:  # the summary says which have no exemption on record
        answered = tuple(e for e in assessment.evaluations if e.exemption.routes) or assessment.evaluations
        notices = [
            n for n in markets.brief_warnings(replace(assessment, evaluations=answered)) if n.code != "no-exemptions"
        ]
        notices += [n for e in answered if e.applies for n in e.warnings if n.code == "unverified"]
    yield Banner(VERDICTS[assessment.verdict], inputs.title(assessment.device))
    if assessment.verdict != "exempt":
        yield Paragraph("Not exempt does not mean that it fails: it must be evaluated.")
    yield from headline_blocks(notices)
    yield from _summary(assessment) if brief else _routes(assessment)
    yield Heading("Assumptions")
    yield Bullets(assumptions.assumption_lines(assessment))
    yield from notice_blocks(notice for notice in notices if not notice.headline)
