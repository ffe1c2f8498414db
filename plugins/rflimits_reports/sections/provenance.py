"""The last section of every report: its warnings, how far its sources were checked, and what calculated it."""

from collections.abc import Iterable, Iterator, Sequence

import rflimits
from rflimits.catalog.edition import Edition
from rflimits.errors import Notice
from rflimits.output.blocks import Heading, Paragraph
from rflimits.output.names import RuleAnswer, RuleNames, rule_name
from rflimits.output.views.device.routes import route_data
from rflimits_reports.assessed_device import AssessedDevice
from rflimits_reports.document import Facts, Note, ReportPart
from rflimits_reports.sections.equipment import term_sources
from rflimits_reports.sections.exemption_routes import shown_routes
from rflimits_reports.sections.limit_tables import near_body_limits
from rflimits_reports.sections.predictions import deciding_tables
from rflimits_reports.sections.sources import CitedSource, citations_by_evidence, cited_part
from rflimits_reports.sections.warning_lists import warning_list

_TITLE = "Warnings and sources"
_MODEL_TRANSCRIBED = (
    "The limits supplied with rflimits are model-transcribed; no regulator or expert has reviewed them."
)


def with_pointer_to_warnings(text: str, notices: Sequence[Notice]) -> str:
    """Add to `text`, on the first page, a sentence that refers to the warnings at the end, if there are any."""
    if any(notice.code == "unverified" for notice in notices):
        return f"{text} A verdict rests on figures that have not been verified: see “{_TITLE}”."
    if any(not notice.headline for notice in notices):
        return f"{text} See also “{_TITLE}”."
    return text


def device_sources(assessed: AssessedDevice) -> Iterator[CitedSource]:
    """Yield the source of every limit, exemption, antenna model and named term that a device's report shows."""
    for evaluation, *_ in assessed.sections:
        for table in deciding_tables(evaluation):
            yield cited_part(evaluation.rule, table)
        for limit in near_body_limits(evaluation):
            yield CitedSource(limit.citation, limit.evidence, limit.note, limit.confirmed)
        for result in shown_routes(evaluation):
            yield cited_part(evaluation.rule, route_data(evaluation, result))
        for model in evaluation.models:
            yield CitedSource(model.citation, model.evidence)
    yield from term_sources(assessed)


def full_provenance(
    notices: Sequence[Notice], sources: Iterable[CitedSource], evaluations: Sequence[RuleAnswer], names: RuleNames
) -> Iterator[ReportPart]:
    """Yield the warnings, the sources by how far they were checked, and the versions of the program and its data."""
    yield Heading(_TITLE)
    yield from warning_list(notices, names, headlines=False)
    citations = citations_by_evidence(sources)
    if citations:
        yield Paragraph(f"{_MODEL_TRANSCRIBED} This is how far each source was checked:")
        yield Facts([(evidence, names.spelt_out("\n".join(lines))) for evidence, lines in citations.items()])

    yield Heading("Program and data")
    program = f"Calculated with rflimits {rflimits.__version__}."
    applicable = _editions(evaluation for evaluation in evaluations if evaluation.applies)
    if applicable:
        yield Paragraph(f"{program} Each edition has its SHA-256:")
        yield Facts(
            [(rule_name(rule), f"{rule.key}, checked on {rule.checked}\n{rule.revision}") for rule in applicable]
        )
    else:
        yield Paragraph(program)
    others = [rule for rule in _editions(evaluations) if rule not in applicable]
    if others:
        yield Note(f"For information: {_short_revisions(others)}.")
    yield Note("End of report.")


def brief_provenance(
    notices: Sequence[Notice], sources: Iterable[CitedSource], evaluations: Sequence[RuleAnswer], names: RuleNames
) -> Iterator[ReportPart]:
    """Yield the warnings, then the sources and versions in small print, for a station's one-page record."""
    yield Heading(_TITLE)
    yield from warning_list(notices, names, headlines=False)
    checked = [f"{evidence}: {' '.join(lines)}" for evidence, lines in citations_by_evidence(sources).items()]
    yield Note(names.spelt_out("\n".join([_MODEL_TRANSCRIBED, *checked])))
    program = f"Calculated with rflimits {rflimits.__version__}"
    if editions := _editions(evaluations):
        program += f" and its data {_short_revisions(editions)}"
    yield Note(f"{program}.")


def _editions(evaluations: Iterable[RuleAnswer]) -> list[Edition]:
    return list(dict.fromkeys(evaluation.rule for evaluation in evaluations if evaluation.rule))


def _short_revisions(editions: Iterable[Edition]) -> str:
    """List each edition's key with the start of its revision hash."""
    return "; ".join(f"{edition.key}, revision {edition.revision[:12]}" for edition in editions)
