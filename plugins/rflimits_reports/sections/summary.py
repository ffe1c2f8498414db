"""The first page's answer: the verdict, and a line for each rule."""

from collections.abc import Iterator, Mapping, Sequence

from rflimits.exposure.points.results import FieldEvaluation
from rflimits.exposure.results import Evaluation
from rflimits.output import cells, wording
from rflimits.output.blocks import VERDICTS, Banner, Bullets, Heading, Paragraph
from rflimits.output.names import RuleAnswer, RuleNames, rule_name, tier_name
from rflimits.output.views import conclusion
from rflimits.output.wording import verdict_cell
from rflimits.text import listed
from rflimits_reports.assessed_device import Job, estimated
from rflimits_reports.document import Note, Part, Signatures, Table, table_of
from rflimits_reports.lab import Lab
from rflimits_reports.sections.exemption_routes import shown_routes

_MOST_WAYS = 8


def identity(
    details: Mapping[str, str], identifiers: Mapping[str, str], client: str
) -> Iterator[tuple[str, str | None]]:
    """What a file says under [report]."""
    yield "Model", details.get("model")
    yield from identifiers.items()
    labels = {client: "applicant", "Laboratory": "lab", "Report number": "number", "Date of issue": "date"}
    yield from ((label, details.get(key)) for label, key in labels.items())


def rules_applied(answers: Sequence[RuleAnswer], on: object) -> Iterator[tuple[str, str | None]]:
    rules = list(dict.fromkeys(rule_name(answer.rule) for answer in answers if answer.rule))
    yield "Rules applied", "\n".join(rules) if len(rules) <= 4 else f"{len(rules)} rules, listed below"
    tiers = [tier_name(answer.tier) for answer in answers]
    yield "Limits", f"{listed(tiers).capitalize()}, as in force on {on}" if tiers else None


def signing(lab: Lab) -> Iterator[Part]:
    if lab.signatures:
        yield Signatures(lab.signatures)
    if lab.statement:
        yield Note(lab.statement)


def rule_columns(
    answers: Sequence[Evaluation | FieldEvaluation], names: RuleNames, place_title: str
) -> dict[str, list[str]]:
    def rule(answer: Evaluation | FieldEvaluation) -> str:
        """A rule that does not apply has no warnings in the report, so it is marked here."""
        unverified = not answer.applies and wording.is_unverified(answer)
        return rule_name(answer.rule) + " (unverified)" * unverified if answer.rule else "None on record"

    return {
        place_title: [names.place(answer) for answer in answers],
        "Rule": list(map(rule, answers)),
        "Limits": [tier_name(answer.tier).capitalize() for answer in answers if names.tiered],
    }


def rule_heading(shared: Sequence[RuleAnswer], names: RuleNames) -> str:
    """For answers under one rule and tier."""
    places, first = listed([names.place(answer) for answer in shared], 4), shared[0]
    name = rule_name(first.rule) if first.rule else places
    return (name if name.startswith(places) else f"{places}: {name}") + f", {tier_name(first.tier)}" * names.tiered


def other_rules(table: Table) -> Iterator[Part]:
    if table.rows:
        yield Heading("Other rules, for information")
        yield Paragraph("These rules are written for something else, and do not set the verdict.")
        # Out of capitals, a verdict loses its colour.
        rows = [[*row[:-1], row[-1].capitalize() if table.head[-1] == "Result" else row[-1]] for row in table.rows]
        yield table._replace(rows=sorted(rows))


def _has_figures(evaluation: Evaluation) -> bool:
    """Its totals would include figures that decide nothing, if any transmitter had such."""
    return bool(estimated(evaluation)) and all(result.decides for result in evaluation.transmitters)


def _threshold_share(evaluation: Evaluation) -> float | None:
    """Where an exemption decides."""
    if evaluation.verdict != "exempt":
        return None
    return (
        max((result.route.ratio or 0 for result in shown_routes(evaluation) if result.route.settles), default=0) or None
    )


def banner(job: Job) -> Banner:
    assessment, noun = job.assessment, job.noun
    every = "every rule applied" if len(job.binding) > 1 else "the rule applied"
    partly = any(result.verdict == "exempt" for evaluation in job.binding for result in evaluation.transmitters)
    failed = sum(evaluation.verdict == "fail" for evaluation in job.binding)
    unpowered = any(not transmitter.power_given for transmitter in assessment.device.transmitters)
    solved = "No power was given, so the highest" if unpowered else "No distance was given, so the minimum"
    several = len(assessment.device.transmitters) > 1
    sentences = [
        {
            "pass": f"The {noun} meets the limits of {every}{', or is exempt from evaluation' * partly}.",
            "exempt": f"The {noun} is exempt from routine evaluation under {every}.",
            "fail": f"The {noun} exceeds a limit{f' under {failed} of the {len(job.binding)} rules' * (failed > 1)}.",
            "inconclusive": "This calculation cannot show compliance.",
        }.get(assessment.verdict or "", f"{solved} is worked out.")
    ]
    figured = [e for e in job.binding if _has_figures(e) and e.ratio is not None]
    if worst := max(figured, key=lambda e: e.ratio or 0, default=None):
        where = f" ({job.names.label(worst)})" * (len(job.binding) > 1)
        sentences.append(f"The highest exposure predicted is {cells.percent(worst.ratio)}\u00a0% of the limit{where}.")
    if (job.is_station or assessment.verdict is None) and (distance := conclusion.distance_to_keep(assessment)):
        sentences.append(f"The {'largest ' * several}distance to keep from the antenna is {distance}.")
    return Banner(VERDICTS[assessment.verdict], " ".join(sentences))


def summary_table(job: Job, evaluations: Sequence[Evaluation]) -> Table:
    figured = [evaluation if _has_figures(evaluation) else None for evaluation in evaluations]
    columns = {
        **rule_columns(evaluations, job.names, "Jurisdiction" if job.is_station else "Market"),
        "Share of\nlimit (%)": [cells.percent(e.ratio if e else None) for e in figured],
        "Margin\n(dB)": [cells.decibels_down(e.margin_db if e else None) for e in figured],
        "Minimum\ndistance": [job.min_distance(e.min_distance_m if e else None) for e in figured],
        "Share of exemption\nthreshold (%)": [cells.percent(_threshold_share(e)) for e in evaluations],
        "Result": [verdict_cell(e) for e in evaluations],
    }
    return table_of(columns, ["Rule", "Limits"])


def remedies(job: Job) -> Iterator[Part]:
    if ways := list(conclusion.ways_to_pass(job.assessment)):
        yield Paragraph("What would comply:")
        rest = len(ways) - _MOST_WAYS
        yield Bullets(ways[:_MOST_WAYS] + [f"Likewise for {rest} more."] * (rest > 0))
