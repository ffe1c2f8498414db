"""The lines that open a device's answer: what was judged, and the reason for its verdict."""

from collections.abc import Sequence

from rflimits.devices.device import Device
from rflimits.errors import Notice
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.exposure.verdict import NEAREST_ESTIMATE_M
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import ABSENT, Block, Paragraph, headline_blocks
from rflimits.output.names import RuleNames
from rflimits.output.opening import first_that_fits
from rflimits.output.views.device import conclusion, inputs, remedies, routes
from rflimits.output.views.shown_warnings import brief_warnings, full_warnings
from rflimits.quantities.rounding import distance_text, power_text, span_text
from rflimits.text import listed

_TITLE_WIDTH = 66  # what is left of a line after the longest verdict


def blocks(
    assessment: Assessment, device: Device, names: RuleNames, units: str | None, detail: bool
) -> tuple[list[Block], list[Notice]]:
    """Build the first lines, the headline warnings and, for many rules, their summary. Return all warnings too.

    `assessment` may have only the worst rows of `device`. `units` overrides each rule's own unit of power density.
    """
    why = reason(assessment, names, units)
    step = remedies.next_step(assessment, names) or _distance_advice(assessment)
    tally = None
    markets: list[Block] = []
    if len(assessment.evaluations) > wording.MOST_SEPARATE_RULES:
        from rflimits.output.views.device import market_groups

        tally = market_groups.tally(assessment, names)
        markets += market_groups.blocks(assessment, names)
    notices = full_warnings(assessment, names) if detail else brief_warnings(assessment, names, f"{why} {step}")
    title = inputs.title(device) if detail else _title(device)
    lines = opening.opening_lines(assessment.verdict, title, tally or why, step)
    if tally and assessment.verdict in ("pass", "fail"):
        lines.append(Paragraph(why))
    return [*lines, *_source_line(device), *headline_blocks(notices), *markets], notices


def _title(device: Device) -> str:
    """Say on one line what was judged: the device's name and, for one transmitter, its frequency, EIRP and distance."""
    name = inputs.title(device)
    if len(device.transmitters) == 1:
        transmitter = device.transmitters[0]
        facts = [span_text(*transmitter.range_mhz)]
        if transmitter.eirp_known:
            facts.append(f"{power_text(transmitter.eirp_w)} EIRP")
        if transmitter.distance_m is not None:
            facts.append(f"at {distance_text(transmitter.distance_m, unit=transmitter.typed_length_unit)}")
        described = ", ".join(facts) if name == facts[0] else f"{name}: {', '.join(facts)}"
        if len(described) <= _TITLE_WIDTH:
            return described
    return name if len(name) <= _TITLE_WIDTH else f"{name[: _TITLE_WIDTH - 3]}..."


def reason(assessment: Assessment, names: RuleNames, units: str | None = None) -> str:
    """Write the second line: the one figure or fact behind the verdict. `units` is that of a power density in it."""
    evaluations = wording.applying(assessment.evaluations)
    deciding = [evaluation for evaluation in evaluations if evaluation.verdict == assessment.verdict] or evaluations
    match assessment.verdict:
        case "pass" | "fail":
            return _share_sentence(deciding, names, units)
        case "exempt":
            return _threshold_sentence(deciding, names)
        case None:
            return _solved_sentence(assessment, names)
    return _obstacle_sentence(assessment, deciding, names)


def _share_sentence(evaluations: Sequence[Evaluation], names: RuleNames, units: str | None) -> str:
    """Give the highest share of a limit, and the transmitter or the radios that have it."""
    evaluation = max(evaluations, key=lambda each: conclusion.deciding_ratio(each) or 0)
    ratio = conclusion.deciding_ratio(evaluation)
    if ratio is None or (evaluation.verdict == "fail" and ratio <= 1):
        measured_over = any("evaluated-over" in result.reasons for result in evaluation.transmitters)
        what = "A measured result" if measured_over else "The exposure"
        return f"{what} is {'above' if evaluation.verdict == 'fail' else 'within'} the limit{names.suffix(evaluation)}."
    share = f"{cells.percent(ratio)} % of the limit{names.suffix(evaluation)}."
    sentences = []
    for result in evaluation.transmitters:
        if result.decides and result.ratio == ratio:
            unit = cells.unit_of(evaluation.rule, evaluation.tier, units)
            density = f"{cells.density(result.s_w_m2, unit)} {cells.unit_text(unit)}"
            subject = f"{result.name} gives" if len(evaluation.transmitters) > 1 else "The power density is"
            sentences += [f"{subject} {density}, {share}", f"{density} is {share}"]
    for group in evaluation.groups:
        if group.ratio == ratio:
            sentences += [f"Together, {listed(group.radios)} are at {share}", f"Together, the radios are at {share}"]
    return first_that_fits(*sentences, f"It is at {share}")


def _threshold_sentence(evaluations: Sequence[Evaluation], names: RuleNames) -> str:
    """Compare the power with the threshold of the exemption that is tightest, or that is missed by most."""
    found = [(evaluation, routes.deciding_route(evaluation)) for evaluation in evaluations]
    evaluation, result = max(found, key=lambda pair: (pair[1].route.ratio or 0) if pair[1] else -1)
    suffix = names.suffix(evaluation)
    if result is None or not (result.route.settles or routes.has_threshold(evaluation)):
        return f"No exemption threshold is on record for this case{suffix}."
    route = result.route
    if route.settles and route.least_distance_m:
        return f"It is exempt as long as it stays {distance_text(route.least_distance_m)} from the body{suffix}."
    if route.exempt and route.remains:
        return first_that_fits(
            f"An exemption holds, but {route.remains}{suffix}.", f"An exemption holds, but {route.remains}."
        )
    relation = "within" if route.exempt else "above"
    power, threshold = routes.power_and_threshold(result)
    if power == threshold and not route.exempt:
        relation = "not below"
    if result.index is None and route.ratio is not None:
        share = f"{cells.percent(route.ratio)} % of what is exempt"
        return first_that_fits(f"Together, the radios are at {share}{suffix}.", f"Together, they are at {share}.")
    if route.exempt is None or ABSENT in (power, threshold):
        return f"An exemption holds{suffix}." if route.exempt else f"No exemption applies{suffix}."
    comparison = f"{power} is {relation} the exemption threshold of {threshold}"
    if route.at_gain_floor and route.exempt:  # the power is not one that the user gave
        comparison = f"Even with a poor antenna, {power} is within the threshold of {threshold}"
    sentences = [f"{comparison}{suffix}.", f"{comparison}."]
    if len(evaluation.exemption.transmitters) > 1:
        sentences.insert(0, f"{result.transmitter}: {comparison}{suffix}.")
    return first_that_fits(*sentences)


def _solved_sentence(assessment: Assessment, names: RuleNames) -> str:
    """Give the distance or the power that was left to be worked out."""
    governing = assessment.governing
    if governing:
        unit = inputs.length_unit(assessment.device)
        calculated = cells.min_distance(governing.min_distance_m, unit)
        # Even if some rule gives no distance, those that do may ask for more than the formula.
        farthest_m = max(e.separation_m or e.min_distance_m or 0 for e in wording.applying(assessment.evaluations))
        distance = conclusion.distance_to_keep(assessment) or cells.min_distance(farthest_m, unit)
        keep = f"Keep people at least {distance} away"
        if calculated != distance:
            keep += f"; the formula alone gives {calculated}"
        return first_that_fits(f"{keep}{names.suffix(governing)}.", f"{keep}.")
    if lowest := conclusion.lowest_power_allowed(wording.applying(assessment.evaluations)):
        evaluation, result = lowest
        return f"The highest power is {conclusion.highest_power(result, 3)}{names.suffix(evaluation)}."
    return wording.NO_LIMIT_SENTENCE


def _obstacle_sentence(assessment: Assessment, undecided: Sequence[Evaluation], names: RuleNames) -> str:
    """Say what keeps the device from a pass or an exemption. A need to test comes before a doubt."""
    with_rule = [evaluation for evaluation in undecided if evaluation.rule and not wording.has_no_rule(evaluation)]
    if not_exempt := [evaluation for evaluation in with_rule if routes.lacks_exemption(evaluation)]:
        return _threshold_sentence(not_exempt, names)
    if sentence := opening.doubt_reason(assessment, names):
        return sentence
    if not with_rule:
        places = f" for {names.places(undecided)}" if undecided else ""
        return first_that_fits(f"No limit that applies here is on record{places}.", wording.NO_LIMIT_SENTENCE)
    evaluation = max(with_rule, key=wording.strictness)
    ratio = conclusion.deciding_ratio(evaluation)
    if wording.has_warning(evaluation, "sar-required"):
        return "Near the body, only an exemption or a test can decide."
    if not wording.has_warning(evaluation, "near-field") or ratio is None:
        messages = [names.spelt_out(notice.message) for notice in opening.obstacles(assessment)]
        return first_that_fits(*messages, "The estimate alone cannot decide, for the reason given below.")
    why = "it cannot decide inside λ/2π"
    estimate = f"The estimate is {cells.percent(ratio)} % of the limit"
    return first_that_fits(f"{estimate}{names.suffix(evaluation)}, but {why}.", f"{estimate}, but {why}.")


def _source_line(device: Device) -> list[Block]:
    """Say what was read from a table or an exhibit, and how many of its printed results this reading reproduces."""
    source = device.source
    if source is None:
        return []
    line = source.description.removesuffix(".")
    if source.printed_results:
        line += f"; {source.reproduced} of {source.printed_results} printed results reproduced"
    return [Paragraph(f"{line}.")]


def _distance_advice(assessment: Assessment) -> str | None:
    """Tell a device that passes what distance to keep, if that is more than the minimum distance in the table."""
    evaluations = wording.applying(assessment.evaluations)
    if max(evaluation.separation_m or 0 for evaluation in evaluations) < NEAREST_ESTIMATE_M:  # too little to mention
        return None
    distance = conclusion.distance_to_keep(assessment)
    calculated_m = max(evaluation.min_distance_m or 0 for evaluation in evaluations)
    if distance in (None, cells.min_distance(calculated_m, inputs.length_unit(assessment.device))):
        return None
    return f"Keep people at least {distance} away: any nearer, the estimate cannot decide."
