"""The answer for a site or a survey, apart from the antennas or readings, which its plugin describes.

This module has the text of --detail, the JSON and the CSV. `brief_points` has the short answer.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from rflimits.exposure.points.results import FieldAssessment, FieldEvaluation, PointResult
from rflimits.output import cells, wording
from rflimits.output.blocks import (
    ABSENT,
    UNVERIFIED_NOTE,
    Block,
    Heading,
    Paragraph,
    attributes,
    figures_grid,
    grid_of,
    headline_blocks,
    notice_json,
    ordinary_warning_blocks,
)
from rflimits.output.names import RuleNames, rule_name
from rflimits.output.opening import opening_lines
from rflimits.output.views import brief_points
from rflimits.output.views.device.columns import RULE_KEYS
from rflimits.output.views.device.records import assessment_head, source_of
from rflimits.output.views.point_results import (
    PointUnderRule,
    results_by_point,
    share_cell,
    under_strictest_rule,
    worst_first,
)
from rflimits.output.views.shown_warnings import full_warnings
from rflimits.quantities.rounding import ratio_text

LEADING_CSV_COLUMNS = (*RULE_KEYS, "point", "item", "name")
_LISTED_SHARE = 0.05
_NO_EXTRAS = brief_points.Extras()


def field_percent(ratio: float | None) -> str:
    """Write a share of the limit in power as a percentage of the limit on field strength, which is its root."""
    return ABSENT if ratio is None else cells.percent(math.sqrt(ratio))


def _significant_sources(point: PointResult, evaluation: FieldEvaluation) -> list[str]:
    """Name the sources above the share of the limit at which the rule makes them answerable for an excess.

    Where the rule sets no such share, the JSON still lists the larger sources, with no legal meaning.
    """
    responsibility = evaluation.rule.shared_responsibility if evaluation.rule else None
    threshold = responsibility.share if responsibility else _LISTED_SHARE
    sources = point.antennas or point.readings
    return list(dict.fromkeys(source.name for source in sources if (source.ratio or 0) > threshold))


def blocks(
    answer: FieldAssessment,
    title: str,
    source_blocks: Callable[[PointResult], Iterator[Block]],
    assumption_blocks: Sequence[Block],
    detail: bool,
    extras: brief_points.Extras = _NO_EXTRAS,
) -> Iterator[Block]:
    """Lay out the short answer or, with `detail`: verdict, rules, points, assumptions, limits used and warnings.

    `source_blocks` shows the antennas or readings at one point.
    """
    if not detail:
        yield from brief_points.blocks(answer, title, extras)
        return
    names = RuleNames.of(answer)
    notices = full_warnings(answer, names)
    reason = brief_points.reason(answer, names, extras.place_of)
    yield from opening_lines(answer.verdict, title, reason, brief_points.next_step(answer))
    yield from headline_blocks(notices)

    points = under_strictest_rule(answer)
    labels = dict(zip(map(id, answer.evaluations), wording.rule_labels(answer), strict=True))
    if points:
        yield from _rules_table(answer, labels)
    if len(points) > 1:
        yield from _points_table(answer, points, labels)
    yield from extras.findings
    results = results_by_point(answer)
    for point, evaluation in worst_first(points):
        yield Heading(f"{point.name}, under {labels[id(evaluation)]}")
        yield from source_blocks(point)
        yield from sum_blocks(PointUnderRule(point, evaluation), results[point.name])

    yield from assumption_blocks
    yield from wording.limits_used((each.rule, table) for each in answer.evaluations for table in each.tables)
    yield from ordinary_warning_blocks(notices)


def result_columns(evaluations: Sequence[FieldEvaluation]) -> dict[str, list[str]]:
    """Return the columns of each evaluation's worst point, if there are several, its share of the limit and margin."""
    columns = {}
    if any(len(evaluation.points) > 1 for evaluation in evaluations):
        columns["Worst point"] = [evaluation.worst.name if evaluation.worst else ABSENT for evaluation in evaluations]
    return columns | {
        "Share of\nlimit (%)": [cells.percent(evaluation.ratio) for evaluation in evaluations],
        "In field\n(%)": [field_percent(evaluation.ratio) for evaluation in evaluations],
        "Margin\n(dB)": [cells.decibels_down(evaluation.margin_db) for evaluation in evaluations],
    }


def _rules_table(answer: FieldAssessment, labels: Mapping[int, str]) -> Iterator[Block]:
    """Show a line for each rule and tier; of many, the strictest first. `labels` is as for `_points_table`."""
    evaluations = list(answer.evaluations)
    if len(evaluations) > wording.SIDE_BY_SIDE:
        evaluations.sort(key=lambda evaluation: (evaluation.applies, evaluation.ratio or 0), reverse=True)
    columns = {
        "Rule": [wording.marked(labels[id(evaluation)], evaluation) for evaluation in evaluations],
        "Verdict": [wording.verdict_word(evaluation) for evaluation in evaluations],
    }
    yield grid_of(columns | result_columns(evaluations), wrapping=["Worst point"], left=["Verdict"])
    if any(map(wording.is_unverified, evaluations)):
        yield Paragraph(UNVERIFIED_NOTE)
    yield from wording.set_aside_note(evaluations)


def _points_table(
    answer: FieldAssessment, points: Sequence[PointUnderRule], labels: Mapping[int, str]
) -> Iterator[Block]:
    """Show each point's field and its share of the limit: under each of a few rules, or the strictest of many.

    `labels` has the label of each evaluation, by its `id`.
    """
    if len(answer.evaluations) > wording.SIDE_BY_SIDE:
        head = ["Strictest rule", "Share"]
        shares = [[labels[id(evaluation)], share_cell(point)] for point, evaluation in points]
    else:
        head = wording.rule_labels(answer, "\n")
        columns = [{point.name: point for point in evaluation.points} for evaluation in answer.evaluations]
        shares = [[share_cell(column.get(point.name)) for column in columns] for point, _ in points]
    rows = [[point.name, cells.number(point.e_v_m), *line] for (point, _), line in zip(points, shares, strict=True)]
    grid = figures_grid(["Point", "E (V/m)", *head], rows)
    yield Heading("Share of the limit (%)")
    yield grid
    yield from wording.legend([grid])


def sum_blocks(shown: PointUnderRule, results: Sequence[PointUnderRule]) -> Iterator[Block]:
    """Give a point's sums under the rule `shown`, and the sources that share responsibility under any rule.

    `results` are the point's under all rules that apply.
    """
    point = shown.point
    sums = []
    for total in point.sums:
        # A sum under a hundredth of the governing one is not worth reading.
        if len(total.terms) < 2 or total.ratio < (point.ratio or 0) / 100:
            continue
        name = f"{total.kind} in {total.quantity}" if total.quantity else total.kind
        text = f"{name} {cells.percent(total.ratio)} %"
        if total.adds == "field":
            text += f" (the fields add up to {ratio_text(math.sqrt(total.ratio))})"
        sums.append(text)
    # A site's only sum is already the total in its table of antennas.
    if len(sums) > 1 or (sums and not point.antennas):
        yield Paragraph(f"Sums: {'; '.join(sums)}.")
    if len(point.antennas) + len(point.readings) > 1:
        yield from _responsibility_blocks(shown.evaluation, results)


def _responsibility_blocks(shown: FieldEvaluation, results: Sequence[PointUnderRule]) -> Iterator[Block]:
    """Name the sources at a point that answer for an excess, under the strictest tier of each rule that says so."""
    rules_named = set()
    for point, evaluation in worst_first(results):
        rule = evaluation.rule
        if not rule or not rule.shared_responsibility or rule.key in rules_named:
            continue
        rules_named.add(rule.key)
        if names := _significant_sources(point, evaluation):
            limit = "the limit" if evaluation is shown else f"the limit of {rule_name(rule)}"
            yield Paragraph(f"Over {rule.shared_responsibility.share * 100:g} % of {limit}: {', '.join(names)}.")


def document(answer: FieldAssessment, extra_keys: Callable[[PointResult], Mapping[str, Any]]) -> dict[str, Any]:
    """Build the JSON document. `extra_keys` gives the keys of a point that only a site or only a survey has."""
    evaluations = []
    for evaluation in answer.evaluations:
        doubts = [asdict(doubt) for doubt in evaluation.doubts]
        for doubt in doubts:
            del doubt["min_distance_m"]  # a point has none
        evaluations.append(
            {
                **attributes(evaluation, *RULE_KEYS, "verdict", "ratio", "margin_db"),
                **attributes(evaluation.rule, "revision"),
                **attributes(evaluation, "market", "applies"),
                "worst_point": evaluation.worst.name if evaluation.worst else None,
                "points": [{**_point_json(point, evaluation), **extra_keys(point)} for point in evaluation.points],
                "limits": [source_of(table) for table in evaluation.tables],
                "doubts": doubts,
                "warnings": notice_json(evaluation.warnings),
            }
        )
    return assessment_head(answer.subject.name, answer, RULE_KEYS) | {
        "next_step": brief_points.next_step(answer),
        "evaluations": evaluations,
    }


def _point_json(point: PointResult, evaluation: FieldEvaluation) -> dict[str, Any]:
    """Build the JSON keys that the points of sites and surveys have in common."""
    sums = []
    for total in point.sums:
        terms = [{"name": term.name, "ratio": term.ratio} for term in total.terms]
        sums.append(attributes(total, "kind", "quantity", "adds", "evidence", "ratio") | {"terms": terms})
    return {
        **attributes(point, "name", "verdict", "ratio", "e_v_m"),
        "significant": _significant_sources(point, evaluation),
        "sums": sums,
    }


def csv_rows(document: Mapping[str, Any], source_kind: str) -> Iterator[dict[str, Any]]:
    """Flatten a JSON document, which may be a saved one, into rows: each point, then its sums and its sources.

    `source_kind` is "antenna" or "reading".
    """
    for evaluation in document["evaluations"]:
        for point in evaluation["points"]:
            leading = {key: evaluation[key] for key in RULE_KEYS} | {"point": point["name"]}
            yield leading | point | {"item": "point"}
            for total in point["sums"]:
                yield leading | total | {"item": "sum", "name": total["kind"]}
            for source in point[f"{source_kind}s"]:
                yield leading | source | {"item": source_kind}
