"""The answer for a site or a survey, apart from the antennas or readings, which its plugin describes."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from rflimits.errors import Notice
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
from rflimits.output.views.digest import digest
from rflimits.output.views.records import RULE_KEYS, assessment_head, source_of
from rflimits.quantities.rounding import ratio_text

LEADING_CSV_COLUMNS = (*RULE_KEYS, "point", "item", "name")
_MOST_SEPARATE_RULES = 12  # beyond this, rules with the same result share a line
_MOST_LISTED_POINTS = 30
_WORST_POINTS = 10  # how many are listed of more than _MOST_LISTED_POINTS
_MOST_DETAILED_POINTS = 6


class _PointUnderRule(NamedTuple):
    point: PointResult
    evaluation: FieldEvaluation
    label: str  # the rule's


_LISTED_SHARE = 0.05


def field_percent(ratio: float | None) -> str:
    """Write a share of the limit in power as a percentage of the limit on field strength, which is its root."""
    return ABSENT if ratio is None else cells.percent(math.sqrt(ratio))


def severity(point: PointResult) -> tuple[int, float]:
    """Return a key that is highest for the worst point: by verdict, then by share of the limit."""
    return {"fail": 2, "inconclusive": 1}.get(point.verdict or "", 0), point.ratio or 0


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
) -> Iterator[Block]:
    """Lay out the answer: verdict, rules, points, assumptions, limits used and warnings.

    `source_blocks` shows the antennas or readings at one point.
    """
    summary_only = len(answer.evaluations) > wording.SIDE_BY_SIDE and not detail
    notices = _brief_warnings(answer) if summary_only else wording.all_warnings(answer)
    yield Banner(VERDICTS[answer.verdict], title)
    if any(evaluation.points for evaluation in answer.evaluations):
        yield Paragraph(_governing_sentence(answer))
    yield from headline_blocks(notices)

    points = _under_strictest_rule(answer)
    if points:
        yield from _rules_table(answer, name_worst_point=len(points) > 1)
    if len(points) > 1:
        yield from _points_table(answer, points, detail)
    all_in_full = detail or len(points) <= _MOST_DETAILED_POINTS
    ranked = _worst_first(points)
    for point, evaluation, label in ranked if all_in_full else ranked[:1]:
        yield Heading(f"{point.name}, under {label}")
        yield from source_blocks(point)
        yield from sum_blocks(point, evaluation)
    if not all_in_full:
        yield Paragraph("--detail gives these figures for every point.")

    yield from assumption_blocks
    tables = [(evaluation.rule, table) for evaluation in answer.evaluations for table in evaluation.tables]
    if tables and not summary_only:
        yield from wording.limits_used(tables)
    yield from ordinary_warning_blocks(notices)


def _brief_warnings(answer: FieldAssessment) -> list[Notice]:
    """Condense the warnings of many rules, leaving out what the table of rules already shows."""
    input_notices = answer.subject.notices
    by_regime = []
    cautioned_regimes = set()
    for evaluation in sorted(wording.applying(answer.evaluations), key=lambda e: -(e.ratio or 0)):
        cautions = {caution.message for caution in evaluation.rule.cautions} if evaluation.rule else set()
        for notice in evaluation.warnings:
            in_table = notice.code == "unverified" or (notice.code == "not-covered" and evaluation.ratio is None)
            if notice.message in cautions and not notice.headline:
                cautioned_regimes.add(evaluation.regime)
            elif not in_table and notice not in input_notices:
                by_regime.append((evaluation.regime, notice))
    return [*input_notices, *digest(by_regime, cautioned_regimes)]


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


def _under_strictest_rule(answer: FieldAssessment) -> list[_PointUnderRule]:
    """Return each point, in the order given, under the applying rule that gives it the highest share of the limit."""
    by_name: dict[str, list[_PointUnderRule]] = {point.name: [] for point in answer.subject.points}
    for label, evaluation in zip(wording.rule_labels(answer), answer.evaluations, strict=True):
        if evaluation.applies:
            for point in evaluation.points:
                by_name[point.name].append(_PointUnderRule(point, evaluation, label))
    return [max(results, key=lambda result: result.point.ratio or 0) for results in by_name.values() if results]


def _worst_first(points: Sequence[_PointUnderRule]) -> list[_PointUnderRule]:
    return sorted(points, key=lambda result: severity(result.point), reverse=True)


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


def _share_cell(point: PointResult | None) -> str:
    """Write a point's share of the limit in percent, with a mark if it does not pass."""
    if point is None:
        return ABSENT
    if point.ratio is None:
        return "no limit"
    return cells.percent(point.ratio) + wording.verdict_mark(point.verdict)


def _points_table(answer: FieldAssessment, points: Sequence[_PointUnderRule], detail: bool) -> Iterator[Block]:
    """Show each point's field and its share of the limit: under each of a few rules, or the strictest of many."""
    title = "Share of the limit (%)"
    if len(points) > _MOST_LISTED_POINTS and not detail:
        title += f", the worst {_WORST_POINTS} of {len(points)} points"
        points = _worst_first(points)[:_WORST_POINTS]
    if len(answer.evaluations) > wording.SIDE_BY_SIDE:
        head = ["Strictest rule", "Share"]
        shares = [[label, _share_cell(point)] for point, _, label in points]
    else:
        head = wording.rule_labels(answer, "\n")
        columns = [{point.name: point for point in evaluation.points} for evaluation in answer.evaluations]
        shares = [[_share_cell(column.get(point.name)) for column in columns] for point, _, _ in points]
    rows = [[point.name, cells.number(point.e_v_m), *line] for (point, _, _), line in zip(points, shares, strict=True)]
    yield Heading(title)
    yield figures_grid(["Point", "E (V/m)", *head], rows)
    yield from wording.legend([cell for line in shares for cell in line])


def sum_blocks(point: PointResult, evaluation: FieldEvaluation) -> Iterator[Block]:
    """Give a point's sums over several sources, and the sources that share responsibility under the rule."""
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

    responsibility = evaluation.rule.shared_responsibility if evaluation.rule else None
    names = _significant_sources(point, evaluation)
    if responsibility and names and len(point.antennas) + len(point.readings) > 1:
        yield Paragraph(f"Over {responsibility.share * 100:g} % of the limit: {', '.join(names)}.")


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
    return assessment_head(answer.subject.name, answer, RULE_KEYS) | {"evaluations": evaluations}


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
