"""The report of a site or a survey, which gives levels at points where an exhibit has transmitters at distances."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rflimits.errors import Notice
from rflimits.exposure.points.results import FieldAssessment, FieldEvaluation, PointResult
from rflimits.exposure.verdict import overall_verdict
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, VERDICTS, Banner, Block, Bullets, Heading, Paragraph
from rflimits.output.names import RuleNames
from rflimits.output.report_content import ReportContent
from rflimits.output.views import points
from rflimits.output.views.point_results import PointUnderRule, results_by_point, severity, under_strictest_rule
from rflimits.output.wording import verdict_cell
from rflimits.text import listed
from rflimits_reports.document import Note, Report, ReportPart, ReportTable, assemble, facts_of, table_of
from rflimits_reports.lab import Lab
from rflimits_reports.sections import limit_tables, provenance, summary, title_block, warning_lists
from rflimits_reports.sections.sources import cited_part, split_off_source

_MOST_RULES_SIDE_BY_SIDE = 4
_MOST_DETAILED_POINTS = 30
_MOST_LISTED_POINTS = 2_000


class _PointUnderRules(NamedTuple):
    """One point's verdict under all the rules that apply, and its result under the strictest of them."""

    verdict: str | None
    strictest: FieldEvaluation
    result: PointResult
    results: Sequence[PointUnderRule]  # under each of them


def build(assessment: FieldAssessment, content: ReportContent, names: RuleNames, lab: Lab) -> Report:
    """Build the report of a site or a survey. `content` has the wording and tables that differ between the two."""
    subject = assessment.subject
    applicable = [evaluation for evaluation in assessment.evaluations if evaluation.applies]
    for_information = [evaluation for evaluation in assessment.evaluations if not evaluation.applies]
    notices = _warnings(assessment)
    facts = [
        (content.name_label, subject.name),
        *title_block.identity(subject.report, subject.identifiers, "Operator"),
        *title_block.rules_applied(applicable, assessment.on),
    ]
    source_by_assumption = dict(map(split_off_source, content.assumptions))
    assumptions = [Notice("assumption", f"{statement}.") for statement in source_by_assumption]
    sources = [source for source in source_by_assumption.values() if source]
    for evaluation in applicable:
        sources += [cited_part(evaluation.rule, table) for table in evaluation.tables]

    parts = [
        facts_of(facts),
        Heading("Conclusion"),
        _banner(assessment, content, applicable, names),
        *warning_lists.headline_list(notices, names),
        _rules_table(applicable, names),
        *content.findings,
        Paragraph(
            provenance.with_pointer_to_warnings(
                f"These results are {content.basis}, and hold only {content.extent}.", notices
            )
        ),
        *title_block.signature_lines(lab),
        *content.inputs,
        Paragraph("Assumed:"),
        Bullets(warning_lists.report_messages(assumptions, names)),
        Heading("Method"),
        *map(Paragraph, content.method),
        *_limits_section(content, applicable, names),
        *_results_section(assessment, content, applicable, names),
        *_maps_section(content, names),
        *summary.other_rules(_rules_table(for_information, names)),
        *provenance.full_provenance(notices, sources, assessment.evaluations, names),
    ]
    return assemble(content.title, (subject.report.get("number"), subject.name), parts, lab)


def _warnings(assessment: FieldAssessment) -> list[Notice]:
    """Collect the warnings to print. A rule that is given only for information contributes only its headlines."""
    notices = []
    for evaluation in assessment.evaluations:
        for notice in evaluation.warnings:
            if (evaluation.applies or notice.headline) and notice.code != "markets":
                notices.append(notice)
    return notices


def _banner(
    assessment: FieldAssessment, content: ReportContent, applicable: Sequence[FieldEvaluation], names: RuleNames
) -> Banner:
    """Build the box with the verdict, and the highest exposure with its point and rule."""
    if assessment.verdict == "fail":
        text = "A limit is exceeded."
    elif assessment.verdict and assessment.verdict in content.conclusions:
        text = content.conclusions[assessment.verdict]
    else:
        text = "No point was given to judge; the maps show where the limits are reached."
    strictest = assessment.governing
    if strictest and strictest.worst:
        text += f" The highest exposure is {cells.percent(strictest.ratio)}\u00a0% of the limit"
        if place := content.place_of(strictest.worst):
            text += f", at {place}"
        elif len(assessment.subject.points) > 1:
            text += f", at {strictest.worst.name}"
        if len(applicable) > 1:
            text += f" ({names.label(strictest)})"
        text += "."
    return Banner(VERDICTS[assessment.verdict], text)


def _rules_table(evaluations: Sequence[FieldEvaluation], names: RuleNames) -> ReportTable:
    """Tabulate the worst point and the verdict under each of `evaluations`."""
    columns = summary.rule_columns(evaluations, names, "Jurisdiction")
    if any(len(evaluation.points) > 1 for evaluation in evaluations):
        columns["Worst point"] = [evaluation.worst.name if evaluation.worst else ABSENT for evaluation in evaluations]
    columns["Share of\nlimit (%)"] = [cells.percent(evaluation.ratio) for evaluation in evaluations]
    columns["Margin\n(dB)"] = [cells.decibels_down(evaluation.margin_db) for evaluation in evaluations]
    columns["Result"] = [verdict_cell(evaluation) for evaluation in evaluations]
    return table_of(columns, ["Rule", "Limits", "Worst point"])


def _limits_section(
    content: ReportContent, applicable: Sequence[FieldEvaluation], names: RuleNames
) -> Iterator[ReportPart]:
    """Yield the tables of limits that were applied, once for each rule and tier."""
    by_rule: dict[object, list[FieldEvaluation]] = {}
    for evaluation in applicable:
        if evaluation.tables:
            by_rule.setdefault((evaluation.rule, evaluation.tier), []).append(evaluation)
    if by_rule:
        yield Heading("Limits")
    for evaluations in by_rule.values():
        yield Heading(summary.rule_heading(evaluations, names), 3)
        for table in limit_tables.distinct_tables(evaluations[0].tables, content.spans_mhz):
            yield from limit_tables.limit_table(table, content.spans_mhz)


def _results_section(
    assessment: FieldAssessment, content: ReportContent, applicable: Sequence[FieldEvaluation], names: RuleNames
) -> Iterator[ReportPart | Block]:
    """Yield a table of the points, then each point in detail. Of very many points, only the worst are shown."""
    judged = _points_under_rules(assessment)
    if not judged:
        return
    listed_points = _at_most(_MOST_LISTED_POINTS, judged)
    detailed_points = _at_most(_MOST_DETAILED_POINTS, judged)
    notes = ["Each percentage is the share of the limit in power, from all sources together."]
    if content.workers_only:
        notes.append(f"Only workers are taken to reach {listed(content.workers_only)}.")
    if len(listed_points) < len(judged):
        notes.append(f"These are the worst {len(listed_points)} of {len(judged)} points.")
    if content.detail_note:
        notes.append(content.detail_note)
    if len(detailed_points) < len(judged):
        notes.append(f"The worst {len(detailed_points)} follow in detail.")

    yield Heading("Results")
    yield _points_table(listed_points, content, applicable, names)
    yield Note(" ".join(notes))
    for name, point in detailed_points.items():
        yield Heading(f"{name} ({names.label(point.strictest)})" if len(applicable) > 1 else name, 4)
        yield from content.point_detail(point.result)
        yield from points.sum_blocks(PointUnderRule(point.result, point.strictest), point.results)


def _points_under_rules(assessment: FieldAssessment) -> dict[str, _PointUnderRules]:
    """Gather the results of each point by its name, in the order given. Leave out a point that no rule judged."""
    by_point = results_by_point(assessment)
    judged = {}
    for point, strictest in under_strictest_rule(assessment):
        results = by_point[point.name]
        verdict = overall_verdict(result.point.verdict for result in results)
        judged[point.name] = _PointUnderRules(verdict, strictest, point, results)
    return judged


def _at_most(count: int, judged: Mapping[str, _PointUnderRules]) -> Mapping[str, _PointUnderRules]:
    """Return all the points in their own order or, if there are more than `count`, that many with the worst first."""
    if len(judged) <= count:
        return judged
    worst_first = sorted(judged, key=lambda name: severity(judged[name].result), reverse=True)
    return {name: judged[name] for name in worst_first[:count]}


def _points_table(
    judged: Mapping[str, _PointUnderRules],
    content: ReportContent,
    applicable: Sequence[FieldEvaluation],
    names: RuleNames,
) -> ReportTable:
    """Tabulate each point's field and its share of each rule's limit. Of many rules, only the strictest is shown."""
    columns = {"Point": list(judged)}
    for heading, text_by_point in content.point_columns.items():
        columns[heading] = [text_by_point[name] for name in judged]
    columns["E\n(V/m)"] = [cells.number(point.result.e_v_m) for point in judged.values()]
    if len(applicable) > _MOST_RULES_SIDE_BY_SIDE:
        columns["Strictest rule"] = [names.label(point.strictest) for point in judged.values()]
        columns["Share of\nlimit (%)"] = [cells.percent(point.result.ratio) for point in judged.values()]
    else:
        for evaluation in applicable:
            ratios = {result.name: result.ratio for result in evaluation.points}
            title = names.label(evaluation).replace(", ", ",\n") if len(applicable) > 1 else "Share of limit"
            columns[f"{title}\n(%)"] = [cells.percent(ratios.get(name)) for name in judged]
    columns["Result"] = [VERDICTS[point.verdict] for point in judged.values()]
    return table_of(columns, ["Strictest rule"])


def _maps_section(content: ReportContent, names: RuleNames) -> Iterator[ReportPart]:
    """Yield a site's maps as numbered figures, if there are any."""
    maps = content.maps()
    if maps:
        yield Heading("Maps")
    for number, picture in enumerate(maps, 1):
        yield picture._replace(description=f"Figure {number}. {names.spelt_out(picture.description)}")
