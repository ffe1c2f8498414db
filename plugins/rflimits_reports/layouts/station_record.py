"""The record that a station's operator keeps: inputs, distances and result on one page."""

from collections.abc import Iterator, Sequence

from rflimits.exposure.results import Evaluation
from rflimits.exposure.verdict import overall
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, VERDICTS, Heading, Paragraph
from rflimits.output.views import conclusion
from rflimits.output.views.assumptions import magnetic_notes
from rflimits.output.wording import verdict_cell
from rflimits.text import listed
from rflimits_reports.assessed_device import Job, estimated
from rflimits_reports.document import BLANK, Note, Part, Report, Table, facts_of, finish, table_of
from rflimits_reports.lab import Lab
from rflimits_reports.layouts import exhibit
from rflimits_reports.sections import equipment, summary
from rflimits_reports.sections import exemption_routes as routes
from rflimits_reports.sections import predictions as results
from rflimits_reports.sections import provenance as closing

TITLE = "RF Exposure Record"
_SIDE_BY_SIDE = 4
_MOST_NOTES = 3


def build(job: Job, lab: Lab) -> Report:
    device, notices = job.assessment.device, exhibit.warnings(job)
    facts = [
        ("Station", device.name or BLANK),
        *summary.identity(device.report, device.identifiers, "Operator"),
        *summary.rules_applied(job.binding, job.assessment.on),
        *equipment.conditions(job),
    ]
    parts = [
        facts_of(facts),
        summary.banner(job),
        *closing.headlines(notices, job.names),
        Heading("Transmitters"),
        equipment.transmitters_table(job),
        *equipment.terms_note(job),
        Heading("Results"),
        *_results(job),
        *summary.remedies(job),
        Note(_method(job)),
        *closing.brief_closing(notices, exhibit.sources(job), job.binding, job.names),
        *summary.signing(lab._replace(signatures=lab.signatures or ("Operator",))),
        *results.appendix(job),
    ]
    return finish(TITLE, (device.report.get("number"), device.name), parts, lab, compact=True)


def _results(job: Job) -> Iterator[Part]:
    evaluations = job.binding
    if len(evaluations) > _SIDE_BY_SIDE:
        yield summary.summary_table(job, evaluations)
        evaluations = [job.assessment.governing or evaluations[0]]
        yield Paragraph(f"Under the strictest of them ({job.names.label(evaluations[0])}):")
    if len(evaluations) == 1:
        yield results.results_table(job, evaluations[0], job.shown(evaluations[0]))._replace(marked=())
    elif evaluations:
        yield _side_by_side(job, evaluations)
    if text := results.near_field_note(job, (result for e in evaluations for result in job.shown(e))):
        yield Note(text)
    if 0 < len(notes := list(magnetic_notes(job.assessment))) <= _MOST_NOTES:
        yield Note(job.names.spelt_out(" ".join(notes)))
    yield from map(Paragraph, dict.fromkeys(text for each in evaluations for text in _sums_and_exemptions(job, each)))
    if strictest := job.assessment.governing:
        yield from results.regions(job, strictest)


def _sums_and_exemptions(job: Job, evaluation: Evaluation) -> Iterator[str]:
    under = f" ({job.names.label(evaluation)})" * (len(job.binding) > 1)
    for group in results.estimated_groups(evaluation):
        sums = "; ".join(results.sum_sentence(job, total) for total in results.telling_sums(group))
        yield f"With {listed(group.radios)} together{under}, {sums}."
    if holding := [result for result in routes.shown_routes(evaluation) if result.route.settles]:
        subject = "the station" if evaluation.exemption.exempt else listed([result.transmitter for result in holding])
        citations = "; ".join(dict.fromkeys(result.citation or result.rule for result in holding))
        yield f"An exemption from routine evaluation holds for {subject}: {citations}."


def _side_by_side(job: Job, evaluations: Sequence[Evaluation]) -> Table:
    """For each rule, the figures that an operator acts on. Beside more than two there is room for one result."""
    roomy = len(evaluations) <= 2
    rows = list(zip(*map(job.shown, evaluations), strict=True))
    head, columns, over = ["Transmitter"], [[row[0].name for row in rows]], [("", 1)]
    for evaluation in evaluations:
        found, unit = job.shown(evaluation), cells.unit_of(evaluation.rule, evaluation.tier, job.s_unit)
        limits = roomy or all(result.ratio is None for result in found)
        own = table_of(
            {
                f"Limit\n({cells.unit_text(unit)})": [cells.density(r.limit_w_m2, unit) for r in found if limits],
                "Share of\nlimit (%)": [cells.percent(r.ratio) for r in found],
                "Minimum\ndistance": [results.min_distance_cell(job, r) for r in found],
                "Highest\npower": [ABSENT if r.transmitter.power_given else conclusion.highest_power(r) for r in found],
                "Result": [verdict_cell(result) for result in found if roomy],
            }
        )
        head += own.head
        columns += map(list, zip(*own.rows, strict=True))
        over += [(job.names.label(evaluation), len(own.head))] if own.head else []
    verdicts = [overall(result.verdict for result in row) for row in rows]
    if any(verdicts) and not roomy:
        head.append("Result")
        columns.append([VERDICTS[verdict] if verdict else ABSENT for verdict in verdicts])
        over.append(("All rules", 1))
    return Table(head, list(zip(*columns, strict=True)), "w" + "r" * (len(head) - 1), over=over)


def _method(job: Job) -> str:
    models = dict.fromkeys(f"the {m.name} model ({m.citation})" for e in job.binding for m in e.models)
    windows = {
        f"{each.averaging_min:.3g} min"
        for evaluation in job.binding
        for result in estimated(evaluation)
        if (each := result.governing) and each.averaging_min and each.time_factor != 1
    }
    return (
        "Calculated, not measured. The power density in the main beam is the mean EIRP, times any reflection factor, "
        "over 4πd² (OET Bulletin 65)"
        + (f", or follows {listed(list(models))} where that is stated" if models else "")
        + ". "
        + (f"The mean is over the worst {' or '.join(sorted(windows))}, as the rule sets. " if windows else "")
        + "Each band is taken at its least favourable frequency, and distances are rounded up. "
        + "Evaluate again when the power, antenna, mode or access to the antenna changes."
    )
