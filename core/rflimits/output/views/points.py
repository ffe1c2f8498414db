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
    VERDICTS,
    Banner,
    Block,
    Grid,
    Heading,
    Paragraph,
    attributes,
    figures_grid,
    headline_blocks,
    notice_json,
    ordinary_warning_blocks,
)
from rflimits.output.names import rule_name
from rflimits.output.views import brief_points
from rflimits.output.views.device.records import RULE_KEYS, assessment_head, source_of
from rflimits.output.views.point_results import (
    PointUnderRule,
    results_by_point,
    share_cell,
    under_strictest_rule,
    worst_first,
)
from rflimits.quantities.rounding import ratio_text

LEADING_CSV_COLUMNS = (*RULE_KEYS, "point", "item", "name")
_MOST_SEPARATE_RULES = 12  # beyond this, rules with the same result share a line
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
    notices = wording.all_warnings(answer)
    yield Banner(VERDICTS[answer.verdict], title)
    if any(evaluation.points for evaluation in answer.evaluations):
        yield Paragraph(_governing_sentence(answer))
    yield from headline_blocks(notices)

    points = under_strictest_rule(answer)
    labels = dict(zip(map(id, answer.evaluations), wording.rule_labels(answer), strict=True))
    if points:
        yield from _rules_table(answer, name_worst_point=len(points) > 1)
    if len(points) > 1:
        yield from _points_table(answer, points, labels)
    yield from extras.findings
    results = results_by_point(answer)
    for point, evaluation in worst_first(points):
        yield Heading(f"{point.name}, under {labels[id(evaluation)]}")
        yield from source_blocks(point)
        yield from sum_blocks(PointUnderRule(point, evaluation), results[point.name])

    yield from assumption_blocks
    if tables := [(evaluation.rule, table) for evaluation in answer.evaluations for table in evaluation.tables]:
        yield from wording.limits_used(tables)
    yield from ordinary_warning_blocks(notices)


def _governing_sentence(answer: FieldAssessment) -> str:
    """Write the sentence under the verdict, which names the strictest rule and its worst point."""
    governing = answer.governing
    if governing is None or governing.worst is None:
        return wording.NO_LIMIT_SENTENCE
    label = wording.rule_labels(answer)[answer.evaluations.index(governing)]
    share = f"{cells.percent(governing.ratio)} % of the limit"
    if any(len(evaluation.points) > 1 for evaluation in answer.evaluations):
        share += f" at {governing.worst.name}"
    return f"{label} governs: {share} ({field_percent(governing.ratio)} % in field strength)."


def _rule_cells(evaluation: FieldEvaluation, name_worst_point: bool) -> list[str]:
    """Write one rule's verdict, worst point, share of the limit in power and in field, and margin."""
    row = [wording.verdict_word(evaluation)]
    if not evaluation.applies and not wording.has_no_rule(evaluation):
        row = [wording.set_aside(row[0])]
    if name_worst_point:
        row.append(evaluation.worst.name if evaluation.worst else ABSENT)
    ratio = evaluation.ratio
    return [*row, cells.percent(ratio), field_percent(ratio), cells.decibels_down(evaluation.margin_db)]


def _rules_table(answer: FieldAssessment, name_worst_point: bool) -> Iterator[Block]:
    """Show a line for each rule. Of many rules, those with the same tier and result share a line."""
    labelled = list(zip(wording.rule_labels(answer), answer.evaluations, strict=True))
    if len(labelled) > wording.SIDE_BY_SIDE:
        labelled.sort(key=lambda pair: (pair[1].applies, pair[1].ratio or 0), reverse=True)
    share_lines = len(labelled) > _MOST_SEPARATE_RULES
    names_by_line: dict[tuple[str, ...], list[str]] = {}
    for label, evaluation in labelled:
        if share_lines:
            name = evaluation.market or evaluation.regime
            tier_or_label = evaluation.tier
        else:
            name = tier_or_label = label
        if wording.is_unverified(evaluation):
            name += "*"
        names_by_line.setdefault((tier_or_label, *_rule_cells(evaluation, name_worst_point)), []).append(name)

    name_tiers = share_lines and wording.has_several_tiers(answer.evaluations)
    rows = []
    for (tier_or_label, *result_cells), names in names_by_line.items():
        rules = ", ".join(names)
        rows.append([f"{rules} ({tier_or_label})" if name_tiers else rules, *result_cells])
    figure_titles = ["Share of\nlimit (%)", "In field\n(%)", "Margin\n(dB)"]
    if name_worst_point:
        yield Grid(["Rule", "Verdict", "Worst point", *figure_titles], rows, "wlwrrr")
    else:
        yield Grid(["Rule", "Verdict", *figure_titles], rows, "wlrrr")
    if any(wording.is_unverified(evaluation) for evaluation in answer.evaluations):
        yield Paragraph("* The verdict rests on unverified figures.")
    if any(not e.applies and not wording.has_no_rule(e) for e in answer.evaluations):
        yield Paragraph("A verdict in brackets is that of a rule for something else, and does not count.")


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
    yield Heading("Share of the limit (%)")
    yield figures_grid(["Point", "E (V/m)", *head], rows)
    yield from wording.legend([cell for line in shares for cell in line])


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
    told = set()
    for point, evaluation in worst_first(results):
        rule = evaluation.rule
        if not rule or not rule.shared_responsibility or rule.key in told:
            continue
        told.add(rule.key)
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
