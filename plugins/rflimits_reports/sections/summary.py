"""The answer on a report's first page: the verdict, a line for each rule, and what would cure a failure."""

from collections.abc import Iterator, Sequence

from rflimits.exposure.results import BaseEvaluation, Evaluation
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, VERDICTS, Banner, Bullets, Grid, Heading, Paragraph, grid_of
from rflimits.output.names import RuleAnswer, RuleNames, rule_name, tier_name
from rflimits.output.views.device import conclusion, device_opening, remedies
from rflimits.output.views.device.conclusion import figures_decide
from rflimits.output.wording import is_unverified, verdict_cell
from rflimits.text import listed
from rflimits_reports.assessed_device import AssessedDevice, estimated_results
from rflimits_reports.document import ReportPart
from rflimits_reports.sections.exemption_routes import exempting_routes

_MOST_REMEDIES = 8


def banner(assessed: AssessedDevice) -> Banner:
    """Build the box with the verdict, its reason and the next step, in the words of the terminal's answer."""
    assessment = assessed.assessment
    sentences = [_verdict_sentence(assessed), device_opening.reason(assessment, assessed.names, assessed.s_unit)]
    # Without a verdict the reason is the answer, and a failure's remedies follow in full.
    if assessment.verdict == "inconclusive":
        sentences.append((remedies.next_step(assessment, assessed.names) or "").replace("`", ""))
    if assessed.is_station and assessment.verdict and (distance := conclusion.distance_to_keep(assessment)):
        which = "largest distance" if len(assessed.transmitters) > 1 else "distance"
        sentences.append(f"The {which} to keep from the antenna is {distance}.")
    return Banner(VERDICTS[assessment.verdict], " ".join(sentences).replace(" %", "\u00a0%"))


def _verdict_sentence(assessed: AssessedDevice) -> str:
    """Put the overall verdict into a sentence. Without a verdict, say which input was solved for instead."""
    applicable = assessed.applicable
    subject = f"The {assessed.noun}"
    rules = "every rule applied" if len(applicable) > 1 else "the rule applied"
    match assessed.assessment.verdict:
        case "pass":
            if any(result.verdict == "exempt" for evaluation in applicable for result in evaluation.transmitters):
                return f"{subject} meets the limits of {rules}, or is exempt from evaluation."
            return f"{subject} meets the limits of {rules}."
        case "exempt":
            return f"{subject} is exempt from routine evaluation under {rules}."
        case "fail":
            failed_count = sum(evaluation.verdict == "fail" for evaluation in applicable)
            if failed_count > 1:
                return f"{subject} exceeds a limit under {failed_count} of the {len(applicable)} rules."
            return f"{subject} exceeds a limit."
        case "inconclusive":
            return "This calculation cannot show compliance."
    if all(transmitter.power_given for transmitter in assessed.transmitters):
        return "No distance was given, so the minimum is worked out."
    return "No power was given, so the highest is worked out."


def _has_meaningful_totals(evaluation: Evaluation) -> bool:
    """Tell whether an evaluation's ratio and minimum distance rest only on predictions that can decide a verdict."""
    return bool(estimated_results(evaluation)) and figures_decide(evaluation)


def summary_table(assessed: AssessedDevice, evaluations: Sequence[Evaluation]) -> Grid:
    """Tabulate a device's overall result under each of `evaluations`."""
    shares = []
    margins = []
    distances = []
    for evaluation in evaluations:
        meaningful = _has_meaningful_totals(evaluation)
        shares.append(cells.percent(evaluation.ratio) if meaningful else ABSENT)
        margins.append(cells.decibels_down(evaluation.margin_db) if meaningful else ABSENT)
        distances.append(assessed.min_distance_text(evaluation.min_distance_m) if meaningful else ABSENT)
    columns = {
        **rule_columns(evaluations, assessed.names, "Jurisdiction" if assessed.is_station else "Market"),
        "Share of\nlimit (%)": shares,
        "Margin\n(dB)": margins,
        "Minimum\ndistance": distances,
        "Keep instead\n(λ/2π)": [
            assessed.min_distance_text(each.separation_m) if conclusion.near_field_governs(each) else ABSENT
            for each in evaluations
        ],
        "Share of exemption\nthreshold (%)": [cells.percent(_threshold_share(each)) for each in evaluations],
        "Result": [verdict_cell(evaluation) for evaluation in evaluations],
    }
    return grid_of(columns, ["Rule", "Limits"])


def _threshold_share(evaluation: Evaluation) -> float | None:
    """Return the highest fraction of an exemption threshold that is used, if the verdict is "exempt"."""
    if evaluation.verdict != "exempt":
        return None
    return max((result.route.ratio for result in exempting_routes(evaluation) if result.route.ratio), default=None)


def rule_columns(evaluations: Sequence[BaseEvaluation], names: RuleNames, place_title: str) -> dict[str, list[str]]:
    """Return the columns that identify each evaluation: its country or body, its rule and, if they differ, its tier."""
    columns = {
        place_title: [names.place(evaluation) for evaluation in evaluations],
        "Rule": [_rule_cell(evaluation) for evaluation in evaluations],
    }
    if names.tiered:
        columns["Limits"] = [tier_name(evaluation.tier).capitalize() for evaluation in evaluations]
    return columns


def _rule_cell(evaluation: BaseEvaluation) -> str:
    if evaluation.rule is None:
        return "None on record"
    # The warnings of a rule that is given only for information are not printed, so this one is shown here.
    if not evaluation.applies and is_unverified(evaluation):
        return f"{rule_name(evaluation.rule)} (unverified)"
    return rule_name(evaluation.rule)


def rule_heading(evaluations: Sequence[RuleAnswer], names: RuleNames) -> str:
    """Write the heading for evaluations that share one rule and tier: "Italy and Germany: " and the rule's name."""
    first = evaluations[0]
    places = listed([names.place(evaluation) for evaluation in evaluations], 4)
    heading = rule_name(first.rule) if first.rule else places
    if not heading.startswith(places):
        heading = f"{places}: {heading}"
    if names.tiered:
        heading += f", {tier_name(first.tier)}"
    return heading


def other_rules(table: Grid) -> Iterator[ReportPart]:
    """Yield the section on the rules that do not count towards the verdict, given the `table` of their results."""
    if not table.rows:
        return
    yield Heading("Other rules, for information")
    yield Paragraph("These rules are written for something else, and do not set the verdict.")
    yield table._replace(rows=sorted(map(tuple, table.rows)))


def ways_to_comply(assessed: AssessedDevice) -> Iterator[ReportPart]:
    """For each failure, list the distance, power or gain that would comply."""
    ways = list(remedies.ways_to_pass(assessed.assessment))
    if len(ways) > _MOST_REMEDIES:
        ways = [*ways[:_MOST_REMEDIES], f"Likewise for {len(ways) - _MOST_REMEDIES} more."]
    if ways:
        yield Paragraph("What would comply:")
        yield Bullets(ways)
