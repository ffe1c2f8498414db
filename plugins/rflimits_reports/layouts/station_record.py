"""The record that a station's operator keeps: inputs, distances and result on one page."""

from collections.abc import Iterator, Sequence

from rflimits.exposure.results import Evaluation
from rflimits.inputs.terms.bands import is_amateur
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Grid, Heading, Paragraph, grid_of
from rflimits.output.views.device.assumptions import magnetic_notes
from rflimits.output.wording import SIDE_BY_SIDE, verdict_cell
from rflimits.text import listed
from rflimits_reports.assessed_device import AssessedDevice
from rflimits_reports.document import BLANK, Note, Report, ReportPart, assemble, facts_of
from rflimits_reports.lab import Lab
from rflimits_reports.sections import (
    equipment,
    exemption_routes,
    method,
    predictions,
    provenance,
    summary,
    title_block,
    warning_lists,
)

_MOST_RULES_WITH_ALL_COLUMNS = 2
_MOST_MAGNETIC_NOTES = 3


def build(assessed: AssessedDevice, lab: Lab) -> Report:
    """Build a station's one-page record. The operator gets a signature line, unless the lab file names its own."""
    device = assessed.assessment.device
    notices = warning_lists.device_warnings(assessed)
    facts = [
        ("Station", device.name or BLANK),
        *title_block.identity(device.report, device.identifiers, "Operator"),
        *title_block.rules_applied(assessed.applicable, assessed.assessment.on),
        ("For radio amateurs", _amateur_rules(assessed)),
        *equipment.conditions(assessed),
    ]
    parts = [
        facts_of(facts),
        summary.banner(assessed),
        *warning_lists.warning_list(notices, assessed.names, headlines=True),
        Heading("Transmitters"),
        equipment.transmitters_table(assessed),
        *equipment.terms_note(assessed),
        Heading("Results"),
        *_results(assessed),
        *summary.ways_to_comply(assessed),
        method.method_note(assessed),
        *provenance.brief_provenance(notices, provenance.device_sources(assessed), assessed.applicable, assessed.names),
        *title_block.signature_lines(lab._replace(signatures=lab.signatures or ("Operator",))),
        *predictions.appendix(assessed),
    ]
    return assemble("RF Exposure Record", (device.report.get("number"), device.name), parts, lab, compact=True)


def _amateur_rules(assessed: AssessedDevice) -> str | None:
    """Cite the clauses that require this evaluation of a radio amateur, if the station is on amateur bands only."""
    if not all(is_amateur(end_mhz) for transmitter in assessed.transmitters for end_mhz in transmitter.range_mhz):
        return None
    rules = (evaluation.rule.amateur for evaluation in assessed.applicable if evaluation.rule)
    return "\n".join(dict.fromkeys(f"{rule.citation}. {rule.note or ''}".strip() for rule in rules if rule))


def _results(assessed: AssessedDevice) -> Iterator[ReportPart]:
    """Yield each transmitter's result under each rule, with notes. Of many rules, only the strictest gets a table."""
    evaluations = assessed.applicable
    strictest = assessed.assessment.governing
    if len(evaluations) > SIDE_BY_SIDE:
        yield summary.summary_table(assessed, evaluations)
        evaluations = [strictest or evaluations[0]]
        yield Paragraph(f"Under the strictest of them ({assessed.names.label(evaluations[0])}):")
    results = [result for evaluation in evaluations for result in assessed.shown_results(evaluation)]
    if len(evaluations) == 1:
        yield predictions.results_table(assessed, evaluations[0], results)._replace(marked=())
    elif evaluations:
        yield _side_by_side_table(assessed, evaluations)

    yield from predictions.near_field_footnote(assessed, results)
    notes = list(magnetic_notes(assessed.assessment))
    if 0 < len(notes) <= _MOST_MAGNETIC_NOTES:
        yield Note(assessed.names.spelt_out(" ".join(notes)))
    sentences = [sentence for evaluation in evaluations for sentence in _sums_and_exemptions(assessed, evaluation)]
    yield from map(Paragraph, dict.fromkeys(sentences))
    if strictest:
        yield from predictions.region_tables(assessed, strictest)


def _sums_and_exemptions(assessed: AssessedDevice, evaluation: Evaluation) -> Iterator[str]:
    """Yield a sentence for each group of simultaneous radios under one rule, and one for the exemptions that hold."""
    for group in predictions.shown_groups(evaluation):
        sums = "; ".join(predictions.describe_sum(assessed, total) for total in predictions.shown_sums(group))
        yield f"With {listed(group.radios)} together{assessed.names.suffix(evaluation)}, {sums}."
    routes = exemption_routes.exempting_routes(evaluation)
    if routes:
        subject = "the station" if evaluation.exemption.exempt else listed(result.transmitter for result in routes)
        citations = "; ".join(dict.fromkeys(result.citation or result.rule for result in routes))
        yield f"An exemption from routine evaluation holds for {subject}: {citations}."


def _side_by_side_table(assessed: AssessedDevice, evaluations: Sequence[Evaluation]) -> Grid:
    """Tabulate the transmitters with a group of columns for each rule. More than two rules share one result column."""
    all_columns = len(evaluations) <= _MOST_RULES_WITH_ALL_COLUMNS
    by_transmitter = list(zip(*map(assessed.shown_results, evaluations), strict=True))
    head = ["Transmitter"]
    columns = [[results[0].name for results in by_transmitter]]
    spanning_head = [("", 1)]
    for evaluation in evaluations:
        table = _table_for_rule(assessed, evaluation, all_columns)
        if table.head:
            head += table.head
            columns += [list(column) for column in zip(*table.rows, strict=True)]
            spanning_head.append((assessed.names.label(evaluation), len(table.head)))
    verdicts = [predictions.overall_verdict_cell(results) for results in by_transmitter]
    if not all_columns and any(verdict != ABSENT for verdict in verdicts):
        head.append("Result")
        columns.append(verdicts)
        spanning_head.append(("All rules", 1))
    align = "w" + "r" * (len(head) - 1)
    return Grid(head, list(zip(*columns, strict=True)), align, spanning_head=spanning_head)


def _table_for_rule(assessed: AssessedDevice, evaluation: Evaluation, all_columns: bool) -> Grid:
    """Tabulate the figures that an operator acts on under one rule; with `all_columns`, the limit and verdict too."""
    results = assessed.shown_results(evaluation)
    columns = {}
    if all_columns or all(result.ratio is None for result in results):
        s_unit = cells.unit_of(evaluation.rule, evaluation.tier, assessed.s_unit)
        columns[f"Limit\n({cells.unit_text(s_unit)})"] = [cells.density(r.limit_w_m2, s_unit) for r in results]
    columns["Share of\nlimit (%)"] = [cells.percent(result.ratio) for result in results]
    columns["Minimum\ndistance"] = [predictions.min_distance_cell(assessed, result) for result in results]
    columns["Highest\npower"] = [predictions.highest_power_cell(result) for result in results]
    if all_columns:
        columns["Result"] = [verdict_cell(result) for result in results]
    return grid_of(columns)
