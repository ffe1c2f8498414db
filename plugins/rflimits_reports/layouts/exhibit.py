"""The full report of a device, in the order that a reviewer expects. Every figure comes from the assessment."""

from collections.abc import Iterator, Sequence

from rflimits.errors import Notice
from rflimits.exposure.results import Evaluation
from rflimits.output.blocks import Heading, Paragraph
from rflimits_reports.assessed_device import AssessedDevice, estimated_results
from rflimits_reports.document import BLANK, Report, ReportPart, assemble, facts_of
from rflimits_reports.lab import Lab
from rflimits_reports.sections import (
    equipment,
    exemption_routes,
    figures,
    limit_tables,
    method,
    predictions,
    provenance,
    summary,
    title_block,
    user_manual,
    warning_lists,
)


def build(assessed: AssessedDevice, lab: Lab) -> Report:
    """Build the exhibit of a product, or the full report of a station."""
    assessment = assessed.assessment
    device = assessment.device
    notices = warning_lists.device_warnings(assessed)
    facts = [
        (assessed.noun.capitalize(), device.name or BLANK),
        *title_block.identity(device.report, device.identifiers, "Operator" if assessed.is_station else "Applicant"),
        *title_block.rules_applied(assessed.applicable, assessment.on),
    ]
    for_information = [evaluation for evaluation in assessment.evaluations if not evaluation.applies]

    parts: list[ReportPart] = [facts_of(facts)]
    parts += _conclusion(assessed, notices)
    parts += title_block.signature_lines(lab)
    parts += equipment.equipment_section(assessed)
    parts += method.method_section(assessed)
    for evaluations in assessed.sections:
        parts += _rule_section(assessed, evaluations)
    parts += summary.other_rules(summary.summary_table(assessed, for_information))
    parts += figures.figures(assessed)
    if not assessed.is_station:
        parts += user_manual.manual_wording(assessed)
    parts += predictions.appendix(assessed)
    sources = provenance.device_sources(assessed)
    parts += provenance.full_provenance(notices, sources, assessment.evaluations, assessed.names)
    return assemble("RF Exposure Evaluation", (device.report.get("number"), device.name), parts, lab)


def _conclusion(assessed: AssessedDevice, notices: Sequence[Notice]) -> Iterator[ReportPart]:
    """Yield the first section: the verdict, a line for each rule, and the separation to state or the remedies."""
    yield Heading("Conclusion")
    yield summary.banner(assessed)
    yield from warning_lists.warning_list(notices, assessed.names, headlines=True)
    if assessed.applicable:
        yield summary.summary_table(assessed, assessed.applicable)
    if not assessed.is_station and (distance := user_manual.common_separation(assessed)):
        yield Paragraph(f"Separation distance to state in the user manual: {distance}.")
    yield from summary.ways_to_comply(assessed)
    basis = "These results are calculated from the declared values, not measured."
    yield Paragraph(provenance.with_pointer_to_warnings(basis, notices))


def _rule_section(assessed: AssessedDevice, evaluations: Sequence[Evaluation]) -> Iterator[ReportPart]:
    """Yield one rule's limits, results, sums and exemptions. `evaluations` are those of the markets that share it."""
    evaluation = evaluations[0]
    yield Heading(summary.rule_heading(evaluations, assessed.names))
    ranges_mhz = {result.transmitter.range_mhz for result in estimated_results(evaluation)}
    limits: list[ReportPart] = []
    for table in predictions.deciding_tables(evaluation):
        limits += limit_tables.limit_table(table, ranges_mhz)
    limits += limit_tables.near_body_table(evaluation)
    if limits:
        yield Heading("Limits", 3)
        yield from limits
    yield from predictions.results_section(assessed, evaluation)
    yield from predictions.sums_section(assessed, evaluation)
    yield from exemption_routes.exemptions_section(assessed, evaluation)
    yield Paragraph(_rule_conclusion(assessed, evaluation))


def _rule_conclusion(assessed: AssessedDevice, evaluation: Evaluation) -> str:
    """Put the verdict under one rule into the sentence that ends its section."""
    subject = f"the {assessed.noun}"
    any_route_tried = bool(exemption_routes.shown_routes(evaluation))
    match evaluation.verdict:
        case "pass" if evaluation.exemption.exempt:
            return f"Conclusion: {subject} meets the limits, and is also exempt from routine evaluation."
        case "pass" if any_route_tried:
            return f"Conclusion: {subject} meets the limits wherever it is not exempt."
        case "pass":
            return f"Conclusion: {subject} meets the limits."
        case "exempt":
            return f"Conclusion: {subject} is exempt from routine evaluation."
        case "fail":
            return f"Conclusion: {subject} exceeds the limits."
        case None if evaluation.min_distance_m is None:
            return "Conclusion: the limits are met up to the highest power shown."
        case None:
            distance = assessed.min_distance_text(evaluation.min_distance_m)
            return f"Conclusion: the limits are met from {distance} outwards."
    inconclusive = f"Conclusion: this calculation cannot show that {subject} complies with this rule."
    if any(evaluation.near_body) and not any_route_tried:
        return f"No exemption is on record for this rule. {inconclusive}"
    return inconclusive
