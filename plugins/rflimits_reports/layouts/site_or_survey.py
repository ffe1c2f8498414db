"""The report of a site or a survey, which gives levels at points where an exhibit has transmitters at distances."""

from collections.abc import Iterator, Mapping, Sequence

from rflimits.errors import Notice
from rflimits.exposure.points.results import FieldAssessment, FieldEvaluation
from rflimits.exposure.verdict import overall_verdict
from rflimits.output import cells
from rflimits.output.blocks import VERDICTS, Banner, Bullets, Grid, Heading, Paragraph, grid_of
from rflimits.output.grouping import group_by
from rflimits.output.names import RuleNames
from rflimits.output.report_content import ReportContent
from rflimits.output.views import points
from rflimits.output.views.point_results import PointUnderRule, results_by_point, under_strictest_rule, worst_first
from rflimits.output.wording import SIDE_BY_SIDE, applying, verdict_cell
from rflimits.text import listed
from rflimits_reports.document import Note, Report, ReportPart, assemble, facts_of
from rflimits_reports.lab import Lab
from rflimits_reports.sections import limit_tables, provenance, summary, title_block, warning_lists
from rflimits_reports.sections.sources import cited_part, split_off_source

_MOST_DETAILED_POINTS = 30
_MOST_LISTED_POINTS = 2_000


def build(assessment: FieldAssessment, content: ReportContent, names: RuleNames, lab: Lab) -> Report:
    """Build the report of a site or a survey. `content` has the wording and tables that differ between the two."""
    subject = assessment.subject
    applicable = applying(assessment.evaluations)
    for_information = [evaluation for evaluation in assessment.evaluations if not evaluation.applies]
    notices = warning_lists.report_warnings(assessment, names)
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
        _banner(assessment, content, names),
        *warning_lists.warning_list(notices, names, headlines=True),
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


def _banner(assessment: FieldAssessment, content: ReportContent, names: RuleNames) -> Banner:
    """Build the box with the verdict, and the highest exposure with its point and rule."""
    conclusions = {"fail": "A limit is exceeded.", **content.conclusions}
    text = conclusions.get(
        assessment.verdict or "", "No point was given to judge; the maps show where the limits are reached."
    )
    strictest = assessment.governing
    if strictest and strictest.worst:
        text += f" The highest exposure is {cells.percent(strictest.ratio)}\u00a0% of the limit"
        if place := content.place_of(strictest.worst):
            text += f", at {place}"
        elif len(assessment.subject.points) > 1:
            text += f", at {strictest.worst.name}"
        text += f"{names.suffix(strictest)}."
    return Banner(VERDICTS[assessment.verdict], text)


def _rules_table(evaluations: Sequence[FieldEvaluation], names: RuleNames) -> Grid:
    """Tabulate the worst point and the verdict under each of `evaluations`."""
    columns = summary.rule_columns(evaluations, names, "Jurisdiction") | points.result_columns(evaluations)
    columns["Result"] = [verdict_cell(evaluation) for evaluation in evaluations]
    return grid_of(columns, ["Rule", "Limits", "Worst point"])


def _limits_section(
    content: ReportContent, applicable: Sequence[FieldEvaluation], names: RuleNames
) -> Iterator[ReportPart]:
    """Yield the tables of limits that were applied, once for each rule and tier."""
    with_tables = [evaluation for evaluation in applicable if evaluation.tables]
    by_rule = group_by(with_tables, lambda evaluation: (evaluation.rule, evaluation.tier))
    if by_rule:
        yield Heading("Limits")
    for evaluations in by_rule.values():
        yield Heading(summary.rule_heading(evaluations, names), 3)
        for table in limit_tables.distinct_tables(evaluations[0].tables, content.spans_mhz):
            yield from limit_tables.limit_table(table, content.spans_mhz)


def _results_section(
    assessment: FieldAssessment, content: ReportContent, applicable: Sequence[FieldEvaluation], names: RuleNames
) -> Iterator[ReportPart]:
    """Yield a table of the points, then each point in detail. Of very many points, only the worst are shown."""
    judged = under_strictest_rule(assessment)
    results = results_by_point(assessment)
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
    yield _points_table(listed_points, results, content, applicable, names)
    yield Note(" ".join(notes))
    for shown in detailed_points:
        yield Heading(shown.point.name + names.suffix(shown.evaluation), 4)
        yield from content.point_detail(shown.point)
        yield from points.sum_blocks(shown, results[shown.point.name])


def _at_most(count: int, judged: Sequence[PointUnderRule]) -> Sequence[PointUnderRule]:
    """Return all the points in their own order or, if there are more than `count`, that many with the worst first."""
    return judged if len(judged) <= count else worst_first(judged)[:count]


def _points_table(
    judged: Sequence[PointUnderRule],
    results: Mapping[str, Sequence[PointUnderRule]],
    content: ReportContent,
    applicable: Sequence[FieldEvaluation],
    names: RuleNames,
) -> Grid:
    """Tabulate each point's field and its share of each rule's limit. Of many rules, only the strictest is shown.

    `judged` has each point under its strictest rule, and `results` has it under every rule, by its name.
    """
    point_names = [point.name for point, _ in judged]
    columns = {"Point": point_names}
    for heading, text_by_point in content.point_columns.items():
        columns[heading] = [text_by_point[name] for name in point_names]
    columns["E\n(V/m)"] = [cells.number(point.e_v_m) for point, _ in judged]
    if len(applicable) > SIDE_BY_SIDE:
        columns["Strictest rule"] = [names.label(evaluation) for _, evaluation in judged]
        columns["Share of\nlimit (%)"] = [cells.percent(point.ratio) for point, _ in judged]
    else:
        for evaluation in applicable:
            ratios = {point.name: point.ratio for point in evaluation.points}
            title = names.label(evaluation).replace(", ", ",\n") if len(applicable) > 1 else "Share of limit"
            columns[f"{title}\n(%)"] = [cells.percent(ratios.get(name)) for name in point_names]
    columns["Result"] = [VERDICTS[overall_verdict(point.verdict for point, _ in results[name])] for name in point_names]
    return grid_of(columns, ["Strictest rule"])


def _maps_section(content: ReportContent, names: RuleNames) -> Iterator[ReportPart]:
    """Yield a site's maps as numbered figures, if there are any."""
    maps = content.maps()
    if maps:
        yield Heading("Maps")
    for number, picture in enumerate(maps, 1):
        yield picture._replace(description=f"Figure {number}. {names.spelt_out(picture.description)}")
