"""The full report, in the order that a reviewer expects. Every figure comes from the assessment."""

from collections.abc import Iterator, Sequence

from rflimits.errors import Notice
from rflimits.exposure.results import Evaluation
from rflimits.output.blocks import Heading, Paragraph
from rflimits.output.names import tier_name
from rflimits.output.views import conclusion
from rflimits_reports.assessed_device import Job, estimated
from rflimits_reports.document import BLANK, Part, Report, Table, facts_of, finish
from rflimits_reports.lab import Lab
from rflimits_reports.sections import equipment, summary
from rflimits_reports.sections import exemption_routes as routes
from rflimits_reports.sections import figures as pictures
from rflimits_reports.sections import limit_tables as limits
from rflimits_reports.sections import predictions as results
from rflimits_reports.sections import provenance as closing
from rflimits_reports.sections import user_manual as manual
from rflimits_reports.sections.method import method
from rflimits_reports.sections.provenance import Source

TITLE = "RF Exposure Evaluation"
# These say in a warning what the report says in its own tables.
_SHOWN_OTHERWISE = {"sar-exempt", "rows-independent", "markets"}
_REASONS = {"sar-required", "near-field", "not-covered", "brief-exposure"}


def build(job: Job, lab: Lab) -> Report:
    assessment, device, notices = job.assessment, job.assessment.device, warnings(job)
    plots = pictures.figures(job)
    parts = [
        facts_of(
            [
                (job.noun.capitalize(), device.name or BLANK),
                *summary.identity(device.report, device.identifiers, "Operator" if job.is_station else "Applicant"),
                *summary.rules_applied(job.binding, assessment.on),
            ]
        ),
        *_conclusion(job, notices),
        *summary.signing(lab),
        *_equipment(job),
        *method(job),
        *(part for shared in job.sections for part in _rule(job, shared)),
        *summary.other_rules(summary.summary_table(job, [e for e in assessment.evaluations if not e.applies])),
        *([Heading("Figures"), *plots] if plots else ()),
        *(() if job.is_station else manual.manual(job)),
        *results.appendix(job),
        *closing.closing(notices, sources(job), assessment.evaluations, job.names),
    ]
    return finish(TITLE, (device.report.get("number"), device.name), parts, lab)


def warnings(job: Job) -> list[Notice]:
    """The reason why a rule gives no answer joins what stands under the verdict."""
    reasons = {n for e in job.binding if e.verdict == "inconclusive" for n in e.warnings if n.code in _REASONS}
    few = len({notice.message for notice in reasons}) <= 6
    found = conclusion.headlines(job.assessment) + [
        Notice(notice.code, notice.message, few and notice in reasons)
        for evaluation in job.binding
        for notice in evaluation.warnings
        if not notice.headline and notice.code not in _SHOWN_OTHERWISE
    ]
    if job.row_count > len(job.transmitters):
        rest = (
            f"“{results.APPENDIX}” lists them all"
            if job.is_whole
            else "`rflimits evaluate --format csv` lists them all"
        )
        message = (
            f"The verdict covers all {job.row_count} rows. The tables show the worst {len(job.transmitters)}; {rest}."
        )
        found.append(Notice("abridged", message, headline=True))
    # What is asked of a possible product is no part of a station's record.
    return [notice for notice in found if not (job.is_station and "--scope devices" in notice.message)]


def _near_spans(evaluation: Evaluation) -> list[tuple[float, float]]:
    return [result.transmitter.range_mhz for result in evaluation.transmitters if result.near_body]


def sources(job: Job) -> Iterator[Source]:
    for evaluation, *_ in job.sections:
        rule = evaluation.rule
        assert rule
        yield from (Source(t.citation, t.evidence, t.note) for t in results.deciding_tables(evaluation))
        if spans := _near_spans(evaluation):
            yield from (source for _, source in limits.restrictions(rule, evaluation.tier, spans))
        for result in routes.shown_routes(evaluation):
            yield Source(result.citation or result.rule, result.evidence, routes.route_data(rule, result).note)
        yield from (Source(model.citation, model.evidence) for model in evaluation.models)
    yield from equipment.term_sources(job)


def _conclusion(job: Job, notices: Sequence[Notice]) -> Iterator[Part]:
    yield Heading("Conclusion")
    yield summary.banner(job)
    yield from closing.headlines(notices, job.names)
    if job.binding:
        yield summary.summary_table(job, job.binding)
    if not job.is_station and (distance := manual.common_separation(job)):
        yield Paragraph(f"Separation distance to state in the user manual: {distance}.")
    yield from summary.remedies(job)
    yield Paragraph("These results are calculated from the declared values, not measured." + closing.caveat(notices))


def _equipment(job: Job) -> Iterator[Part]:
    yield Heading(f"The {job.noun} evaluated")
    yield equipment.transmitters_table(job)
    yield from equipment.terms_note(job)
    if (facts := facts_of(equipment.conditions(job))).rows:
        yield facts


def _rule(job: Job, shared: Sequence[Evaluation]) -> Iterator[Part]:
    evaluation = shared[0]
    yield Heading(summary.rule_heading(shared, job.names))
    limit_parts = list(_limits(evaluation))
    yield from [Heading("Limits", 3), *limit_parts] if limit_parts else ()
    if estimated(evaluation) and (rows := [result for result in job.shown(evaluation) if result.decides]):
        yield Heading("Results", 3)
        table = results.results_table(job, evaluation, rows)
        yield from (
            table,
            *results.results_note(job, table, rows),
            *results.other_tables(evaluation),
        )
        yield from results.regions(job, evaluation)
    if results.estimated_groups(evaluation):
        yield Heading("Simultaneous transmission", 3)
        yield from results.sums(job, evaluation)
    if shown := routes.shown_routes(evaluation):
        yield Heading("Exemption from routine evaluation", 3)
        yield from routes.routes(job, evaluation, shown)
    yield Paragraph(_finding(job, evaluation, bool(shown)))


def _limits(evaluation: Evaluation) -> Iterator[Part]:
    spans = {result.transmitter.range_mhz for result in estimated(evaluation)}
    for table in results.deciding_tables(evaluation):
        yield from limits.limit_table(table, spans)
    near, rule = _near_spans(evaluation), evaluation.rule
    if near and rule and (rows := [row for row, _ in limits.restrictions(rule, evaluation.tier, near)]):
        yield Paragraph(f"Close to the body these limits hold ({tier_name(evaluation.tier)}):")
        yield Table(["Quantity", "Limit", "Source"], rows, "llw")


def _finding(job: Job, evaluation: Evaluation, routes_shown: bool) -> str:
    noun, near = job.noun, any(evaluation.near_body)
    if evaluation.verdict == "inconclusive":
        why = "No exemption is on record for this rule. " * (near and not routes_shown)
        return f"{why}Conclusion: this calculation cannot show that the {noun} complies with this rule."
    if evaluation.verdict is None:
        if evaluation.min_distance_m is None:
            return "Conclusion: the limits are met up to the highest power shown."
        return f"Conclusion: the limits are met from {job.min_distance(evaluation.min_distance_m)} outwards."
    if evaluation.verdict == "pass" and evaluation.exemption.exempt:
        return f"Conclusion: the {noun} meets the limits, and is also exempt from routine evaluation."
    return {
        "pass": f"Conclusion: the {noun} meets the limits{' wherever it is not exempt' * routes_shown}.",
        "exempt": f"Conclusion: the {noun} is exempt from routine evaluation.",
        "fail": f"Conclusion: the {noun} exceeds the limits.",
    }[evaluation.verdict]
