"""The first three lines of a device's answer: what was judged, the reason for its verdict, and the next step."""

import math
from collections.abc import Iterator, Sequence

from rflimits.catalog.restrictions import needed_test
from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.abridging import abridged
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.exposure.verdict import CLEAR, NEAREST_ESTIMATE_M, is_near_body
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import ABSENT, Block, Paragraph
from rflimits.output.names import RuleNames
from rflimits.output.opening import first_that_fits
from rflimits.output.views.device import conclusion, inputs, routes
from rflimits.quantities.rounding import distance_text, fixed, min_distance_text, power_text, span_text
from rflimits.text import listed

MOST_ROWS = 100  # a table with more is summed up from its worst rows
WORST_ROWS = 10  # how many rows of a long table an answer shows
_MOST_NAMED_TESTS = 3
_UNNAMED_TEST = "the exposure near the body"  # where the rule's basic restrictions are not on record
_TITLE_WIDTH = 66  # what is left of a line after the longest verdict


def with_worst_rows(assessment: Assessment) -> Assessment:
    """Keep only the worst rows of a long table. `exempt` has no results to rank them by, and keeps all."""
    is_long = len(assessment.evaluations[0].transmitters) > MOST_ROWS
    return abridged(assessment, WORST_ROWS) if is_long else assessment


def title(device: Device) -> str:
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
    measured_over = any("evaluated-over" in result.reasons for result in evaluation.transmitters)
    if ratio is None or (evaluation.verdict == "fail" and ratio <= 1):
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
        distance = conclusion.distance_to_keep(assessment) or cells.min_distance(governing.min_distance_m, unit)
        keep = f"Keep people at least {distance} away"
        calculated = cells.min_distance(governing.min_distance_m, unit)
        if calculated == distance:
            return first_that_fits(f"{keep}{names.suffix(governing)}.", f"{keep}.")
        formula = f"{keep}; the formula alone gives {calculated}"
        return first_that_fits(f"{formula}{names.suffix(governing)}.", f"{formula}.")
    if lowest := conclusion.lowest_power_allowed(wording.applying(assessment.evaluations)):
        evaluation, result = lowest
        return f"The highest power is {conclusion.highest_power(result, 3)}{names.suffix(evaluation)}."
    return wording.NO_LIMIT_SENTENCE


def _obstacle_sentence(assessment: Assessment, undecided: Sequence[Evaluation], names: RuleNames) -> str:
    """Say what keeps the device from a pass or an exemption. A need to test comes before a doubt."""
    with_rule = [evaluation for evaluation in undecided if evaluation.rule and not wording.has_no_rule(evaluation)]
    if not_exempt := [evaluation for evaluation in with_rule if lacks_exemption(assessment, evaluation)]:
        return _threshold_sentence(not_exempt, names)
    if sentence := opening.doubt_reason(assessment, names):
        return sentence
    if not with_rule:
        places = f" for {names.places(undecided)}" if undecided else ""
        return first_that_fits(f"No limit that applies here is on record{places}.", wording.NO_LIMIT_SENTENCE)
    evaluation = max(with_rule, key=wording.strictness)
    codes = {notice.code for notice in evaluation.warnings}
    ratio = conclusion.deciding_ratio(evaluation)
    if "sar-required" in codes:
        return "Near the body, only an exemption or a test can decide."
    if "near-field" not in codes or ratio is None:
        messages = [names.spelt_out(notice.message) for notice in opening.obstacles(assessment)]
        return first_that_fits(*messages, "The estimate alone cannot decide, for the reason given below.")
    why = "it cannot decide inside λ/2π"
    estimate = f"The estimate is {cells.percent(ratio)} % of the limit"
    return first_that_fits(f"{estimate}{names.suffix(evaluation)}, but {why}.", f"{estimate}, but {why}.")


def lacks_exemption(assessment: Assessment, evaluation: Evaluation) -> bool:
    """Tell whether only an exemption could clear the device under a rule, and no further input could make one hold."""
    if evaluation.verdict not in opening.UNDECIDED:
        return False
    has_levels = evaluation.rule is None or evaluation.rule.tables
    is_near = any(notice.code == "sar-required" for notice in evaluation.warnings)
    if evaluation.transmitters and has_levels and not is_near:
        return False
    result = routes.deciding_route(evaluation)
    if result is None:
        return True
    if any(doubt.verdict == "exempt" for doubt in evaluation.doubts):
        return False
    needs_gain = any(doubt.least_gain_dbi is not None for doubt in evaluation.doubts)
    needs_figure = any(notice.code in ("no-distance", "no-power") for notice in evaluation.warnings)
    lacks_input = result.route.exempt is None and (needs_gain or needs_figure)
    return not (result.route.settles or lacks_input)


def tests_needed(assessment: Assessment, evaluation: Evaluation) -> list[str]:
    """Name each test near the body that a rule asks of the device, with its limit: "SAR against 2 W/kg over 10 g"."""
    rule = evaluation.rule
    if rule is None or not lacks_exemption(assessment, evaluation):
        return []
    near_body = [
        (transmitter, is_exempt)
        for transmitter, is_exempt in zip(
            assessment.device.transmitters, evaluation.exemption.transmitters, strict=True
        )
        if is_near_body(rule.near_body, transmitter) or not rule.tables
    ]
    # If each is exempt by itself, it is their sum that is not.
    to_test = [each for each, is_exempt in near_body if not is_exempt] or [each for each, _ in near_body]
    tests = (needed_test(rule, evaluation.tier, each.range_mhz, each.body) for each in to_test)
    return list(dict.fromkeys(part for test in tests for part in (test or _UNNAMED_TEST).split(" and ")))


def next_step(assessment: Assessment, names: RuleNames) -> str | None:
    """Write the third line, which is also JSON's `next_step`. A pass or an exemption needs none."""
    if assessment.verdict in CLEAR:
        return None
    if assessment.verdict == "fail":
        # A rule for sites may have been asked of a product, which needs no remedy.
        warnings = (notice for each in wording.applying(assessment.evaluations) for notice in each.warnings)
        as_product = dict.fromkeys(notice.next_step for notice in warnings if notice.code == "scope")
        return " ".join(filter(None, [*as_product, _remedy(assessment)]))
    if assessment.verdict is None:
        has_powers = all(transmitter.power_given for transmitter in assessment.device.transmitters)
        return f"For a verdict, give {'--distance' if has_powers else '--power'}."
    steps = [
        *_test_steps(assessment, names),
        *opening.settling_steps(assessment, other_than=("sar-required", "no-exemptions")),
    ]
    evaluations = wording.applying(assessment.evaluations)
    if any(e.verdict == "not-exempt" and e.rule and not tests_needed(assessment, e) for e in evaluations):
        steps.append("Run `rflimits evaluate`: not exempt does not mean that it fails.")
    if not steps and any(e.rule is None or wording.has_no_rule(e) for e in evaluations):
        return "Ask the authority which limits apply."
    return " ".join(steps) or "Deal with the warnings below, and evaluate it again."


def _test_steps(assessment: Assessment, names: RuleNames) -> Iterator[str]:
    """Say which test each market needs, and how to say that the transmitter is not used near the body."""
    by_test: dict[str, list[Evaluation]] = {}
    for evaluation in wording.applying(assessment.evaluations):
        for test in tests_needed(assessment, evaluation):
            by_test.setdefault(test, []).append(evaluation)
    if not by_test:
        return
    tests = [f"{test} for {names.places(evaluations)}" for test, evaluations in by_test.items()]
    if len(tests) > _MOST_NAMED_TESTS:
        markets = names.places((evaluation for evaluations in by_test.values() for evaluation in evaluations), most=4)
        tests = [f"near the body for {markets}"]
    yield f"Test {'; '.join(tests)}."
    if assessment.verdict == "inconclusive" and all(map(_may_be_fixed, assessment.device.transmitters)):
        yield "For a fixed installation, give --use fixed instead."


def _may_be_fixed(transmitter: Transmitter) -> bool:
    is_unsaid = transmitter.use is None and transmitter.body == "head-trunk"
    return is_unsaid and (transmitter.distance_m or 0) >= NEAREST_ESTIMATE_M


def _remedy(assessment: Assessment) -> str:
    """Say what one change would make a failing device pass under every rule: its distance, its power or its gain."""
    evaluations = wording.applying(assessment.evaluations)
    failing = [evaluation for evaluation in evaluations if evaluation.verdict == "fail"]
    results = [result for evaluation in failing for result in evaluation.transmitters]
    ratio = max(conclusion.deciding_ratio(evaluation) or 0 for evaluation in failing)
    if ratio <= 1 or any("evaluated-over" in result.reasons for result in results):
        return "Lower the power, and measure again."  # no change to the estimate cures a measured result
    distance_m = max(evaluation.separation_m or evaluation.min_distance_m or 0 for evaluation in failing)
    aim = "To pass as read" if opening.worst_doubts(assessment) else "To pass"
    move = f"{aim}, move to {min_distance_text(distance_m, inputs.length_unit(assessment.device))}"
    if len(assessment.device.transmitters) > 1:
        return f"{move}, or lower every power by {fixed(10 * math.log10(ratio), 2, math.ceil)} dB."
    worst = max(results, key=lambda result: result.ratio or 0)
    power = conclusion.highest_power(worst, 3)
    lower = f"{move}, or lower the power to {power}"
    if worst.max_gain_dbi is None:
        return f"{lower}."
    gain = f"{cells.decibels_down(worst.max_gain_dbi)} dBi"
    return first_that_fits(f"{lower} or the gain to {gain}.", f"{move}, or use at most {power} or {gain}.")


def detailed(assessment: Assessment, sentence: str | None) -> Iterator[Block]:
    """Open an answer under --detail, with `sentence` in place of the reason."""
    shown = with_worst_rows(assessment)
    step = next_step(shown, RuleNames.of(shown))
    yield from opening.opening_lines(assessment.verdict, inputs.title(assessment.device), sentence, step)
    yield from source_line(assessment.device)


def source_line(device: Device) -> list[Block]:
    """Say what was read from a table or an exhibit, and how many of its printed results this reading reproduces."""
    source = device.source
    if source is None:
        return []
    line = source.description.removesuffix(".")
    if source.printed_results:
        line += f"; {source.reproduced} of {source.printed_results} printed results reproduced"
    return [Paragraph(f"{line}.")]
