"""The report of a site or a survey: levels at points, where an exhibit has transmitters at distances."""

from collections.abc import Iterator, Sequence

from rflimits.errors import Notice
from rflimits.exposure.points.results import FieldAssessment, FieldEvaluation, PointResult
from rflimits.exposure.verdict import overall
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, VERDICTS, Banner, Block, Bullets, Heading, Paragraph
from rflimits.output.names import RuleNames
from rflimits.output.report_content import ReportContent
from rflimits.output.views import points
from rflimits.output.wording import verdict_cell
from rflimits.text import listed
from rflimits_reports.document import Note, Part, Report, Table, facts_of, finish, table_of
from rflimits_reports.lab import Lab
from rflimits_reports.sections import limit_tables as limits
from rflimits_reports.sections import provenance as closing
from rflimits_reports.sections import summary
from rflimits_reports.sections.provenance import Source

_SIDE_BY_SIDE = 4
_DETAILED_POINTS = 30
_LISTED_POINTS = 2_000


def build(answer: FieldAssessment, content: ReportContent, names: RuleNames, lab: Lab) -> Report:
    subject, binding = answer.subject, [evaluation for evaluation in answer.evaluations if evaluation.applies]
    notices = [n for e in answer.evaluations for n in e.warnings if (e.applies or n.headline) and n.code != "markets"]
    facts = [
        (content.name_label, subject.name),
        *summary.identity(subject.report, subject.identifiers, "Operator"),
        *summary.rules_applied(binding, answer.on),
    ]
    inputs, sources = _inputs(content, names)
    maps = [
        picture._replace(description=f"Figure {number}. {names.spelt_out(picture.description)}")
        for number, picture in enumerate(content.maps(), 1)
    ]
    sources += [Source(t.citation, t.evidence, t.note) for evaluation in binding for t in evaluation.tables]
    parts = [
        facts_of(facts),
        *_conclusion(answer, content, binding, names, notices),
        *summary.signing(lab),
        *inputs,
        Heading("Method"),
        *map(Paragraph, content.method),
        *_limits(content, binding, names),
        *_results(answer, content, binding, names),
        *([Heading("Maps"), *maps] if maps else ()),
        *summary.other_rules(_rules([e for e in answer.evaluations if not e.applies], names)),
        *closing.closing(notices, sources, answer.evaluations, names),
    ]
    return finish(content.title, (subject.report.get("number"), subject.name), parts, lab)


def _conclusion(
    answer: FieldAssessment,
    content: ReportContent,
    binding: Sequence[FieldEvaluation],
    names: RuleNames,
    notices: Sequence[Notice],
) -> Iterator[Part]:
    strictest = answer.governing
    sentence = {**content.conclusions, "fail": "A limit is exceeded."}.get(
        answer.verdict or "", "No point was given to judge; the maps show where the limits are reached."
    )
    if strictest and strictest.worst:
        where = f", at {strictest.worst.name}" * (len(answer.subject.points) > 1)
        rule = f" ({names.label(strictest)})" * (len(binding) > 1)
        sentence += f" The highest exposure is {cells.percent(strictest.ratio)}\u00a0% of the limit{where}{rule}."
    yield Heading("Conclusion")
    yield Banner(VERDICTS[answer.verdict], sentence)
    yield from closing.headlines(notices, names)
    yield _rules(binding, names)
    yield Paragraph(f"These results are {content.basis}, and hold only at the points listed.{closing.caveat(notices)}")


def _rules(evaluations: Sequence[FieldEvaluation], names: RuleNames) -> Table:
    several = any(len(evaluation.points) > 1 for evaluation in evaluations)
    columns = {
        **summary.rule_columns(evaluations, names, "Jurisdiction"),
        "Worst point": [e.worst.name if e.worst and several else ABSENT for e in evaluations],
        "Share of\nlimit (%)": [cells.percent(e.ratio) for e in evaluations],
        "Margin\n(dB)": [cells.decibels_down(e.margin_db) for e in evaluations],
        "Result": list(map(verdict_cell, evaluations)),
    }
    return table_of(columns, ["Rule", "Limits", "Worst point"])


def _inputs(content: ReportContent, names: RuleNames) -> tuple[list[Block], list[Source]]:
    claims = dict(map(closing.without_source, content.assumptions))
    items = closing.messages((Notice("assumption", f"{claim}.") for claim in claims), names)
    return [*content.inputs, Paragraph("Assumed:"), Bullets(items)], list(filter(None, claims.values()))


def _limits(content: ReportContent, binding: Sequence[FieldEvaluation], names: RuleNames) -> Iterator[Part]:
    spans = content.spans_mhz
    shared: dict[object, list[FieldEvaluation]] = {}
    for evaluation in (each for each in binding if each.tables):
        shared.setdefault((evaluation.rule, evaluation.tier), []).append(evaluation)
    if shared:
        yield Heading("Limits")
    for evaluations in shared.values():
        yield Heading(summary.rule_heading(evaluations, names), 3)
        for table in limits.distinct_tables(evaluations[0].tables, spans):
            yield from limits.limit_table(table, spans)


def _results(
    answer: FieldAssessment, content: ReportContent, binding: Sequence[FieldEvaluation], names: RuleNames
) -> Iterator[Part | Block]:
    judged: dict[str, list[tuple[FieldEvaluation, PointResult]]] = {point.name: [] for point in answer.subject.points}
    for evaluation in binding:
        for point in evaluation.points:
            judged[point.name].append((evaluation, point))
    worst = {name: max(each, key=lambda pair: points.severity(pair[1])) for name, each in judged.items() if each}
    if not worst:
        return
    ranked = sorted(worst, key=lambda name: points.severity(worst[name][1]), reverse=True)
    shown = list(worst) if len(worst) <= _LISTED_POINTS else ranked[:_LISTED_POINTS]
    columns = {
        "Point": shown,
        **{heading: [texts[name] for name in shown] for heading, texts in content.point_columns.items()},
        "E\n(V/m)": [cells.number(worst[name][1].e_v_m) for name in shown],
    }
    if len(binding) > _SIDE_BY_SIDE:
        columns["Strictest rule"] = [names.label(worst[name][0]) for name in shown]
        columns["Share of\nlimit (%)"] = [cells.percent(worst[name][1].ratio) for name in shown]
    for evaluation in binding if len(binding) <= _SIDE_BY_SIDE else ():
        ratios = {point.name: point.ratio for point in evaluation.points}
        title = names.label(evaluation).replace(", ", ",\n") if len(binding) > 1 else "Share of limit"
        columns[f"{title}\n(%)"] = [cells.percent(ratios.get(name)) for name in shown]
    columns["Result"] = [VERDICTS[overall(point.verdict for _, point in judged[name])] for name in shown]
    yield Heading("Results")
    yield table_of(columns, ["Strictest rule"])
    notes = ["Each percentage is the share of the limit in power, from all sources together."]
    if content.workers_only:
        notes.append(f"Only workers are taken to reach {listed(content.workers_only)}.")
    if len(shown) < len(worst):
        notes.append(f"These are the worst {len(shown)} of {len(worst)} points.")
    if content.detail_note:
        notes.append(content.detail_note)
    if len(worst) > _DETAILED_POINTS:
        notes.append(f"The worst {_DETAILED_POINTS} follow in detail.")
    yield Note(" ".join(notes))
    for name in worst if len(worst) <= _DETAILED_POINTS else ranked[:_DETAILED_POINTS]:
        evaluation, point = worst[name]
        yield Heading(name + f" ({names.label(evaluation)})" * (len(binding) > 1), 4)
        yield from content.point_detail(point)
        yield from points.sum_blocks(point, evaluation)
