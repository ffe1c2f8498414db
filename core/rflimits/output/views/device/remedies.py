"""What to do about a device's verdict: the next step, and for a failure the distance, power or gain that passes."""

import math
from collections.abc import Iterator, Sequence

from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.results import Assessment, Evaluation, TransmitterResult
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.verdict import CLEAR, NEAREST_ESTIMATE_M
from rflimits.output import cells, opening, wording
from rflimits.output.names import RuleNames
from rflimits.output.views.device import conclusion, inputs, routes
from rflimits.quantities.physics import from_db, to_db
from rflimits.quantities.rounding import fixed, min_distance_text, power_text
from rflimits.text import listed, sentence_case

_MOST_NAMED_TESTS = 3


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
    if any(e.verdict == "not-exempt" and e.rule and not routes.tests_needed(assessment, e) for e in evaluations):
        steps.append("Run `rflimits evaluate`: not exempt does not mean that it fails.")
    if not steps and any(e.rule is None or wording.has_no_rule(e) for e in evaluations):
        return "Ask the authority which limits apply."
    return " ".join(steps) or "Deal with the warnings below, and evaluate it again."


def _test_steps(assessment: Assessment, names: RuleNames) -> Iterator[str]:
    """Say which test each market needs, and how to say that the transmitter is not used near the body."""
    by_test: dict[str, list[Evaluation]] = {}
    for evaluation in wording.applying(assessment.evaluations):
        for test in routes.tests_needed(assessment, evaluation):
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
    distance = min_distance_text(distance_m, inputs.length_unit(assessment.device))
    move = f"{aim}, move to {distance}"
    if to_threshold := _down_to_threshold(assessment):
        return f"{aim}, {to_threshold}, or move to {distance}."
    proviso = _near_field_proviso(assessment, results)
    if len(assessment.device.transmitters) > 1:
        return f"{move}, or lower every power by {_decibels_up(ratio)}{proviso}."
    worst = max(results, key=lambda result: result.ratio or 0)
    power = conclusion.highest_power(worst, 3)
    lower = f"{move}, or lower the power to {power}"
    if worst.max_gain_dbi is None or proviso:
        return f"{lower}{proviso}."
    gain = f"{cells.decibels_down(worst.max_gain_dbi)} dBi"
    return opening.first_that_fits(f"{lower} or the gain to {gain}.", f"{move}, or use at most {power} or {gain}.")


def _decibels_up(ratio: float) -> str:
    """Write by how much a power must fall to take a share of `ratio` down to 1, rounded up."""
    return f"{fixed(to_db(ratio), 2, math.ceil)} dB"


def _near_field_proviso(assessment: Assessment, results: Sequence[TransmitterResult]) -> str:
    """Return what must follow the advice to lower a power inside λ/2π, where a lower estimate alone is no pass."""
    return " with --accept-near-field" if conclusion.undecided_within_m(assessment, results) else ""


def _down_to_threshold(assessment: Assessment) -> str | None:
    """Say how far to lower the power so that a limit no longer applies, if that is less than meeting it would take."""
    if len(assessment.device.transmitters) >= conclusion.WORST_ROWS:  # they may be only the worst of a long table
        return None
    failing = [evaluation for evaluation in wording.applying(assessment.evaluations) if evaluation.verdict == "fail"]
    of_limit = [conclusion.deciding_ratio(evaluation) or math.inf for evaluation in failing]
    needed = max(map(min, of_limit, map(_share_of_threshold, failing)), default=0)
    if not 1 < needed < max(of_limit, default=0):
        return None
    which = "every" if len(assessment.device.transmitters) > 1 else "the"
    return f"lower {which} power by {_decibels_up(needed)} to be exempt"


def _share_of_threshold(evaluation: Evaluation) -> float:
    """Return the device's share of the power under which a rule's limits do not apply, or infinity if it has none."""
    shares = []
    for results in evaluation.exemption.by_subject.values():
        sparing = [result.route for result in results if result.route.outside_rule and not result.route.remains]
        shares.append(min((route.ratio for route in sparing if route.ratio), default=math.inf))
    return max(shares, default=math.inf)


def ways_to_pass(assessment: Assessment) -> Iterator[str]:
    """Say what would pass under every rule that applies: for each failing transmitter, worst first, then each group."""
    if to_threshold := _down_to_threshold(assessment):
        yield f"{sentence_case(to_threshold)}."
    evaluations = wording.applying(assessment.evaluations)
    unit = inputs.length_unit(assessment.device)
    rows = zip(*(evaluation.transmitters for evaluation in evaluations), strict=True)
    for results in sorted(rows, key=lambda results: -max(result.ratio or 0 for result in results)):
        # A measured result over the limit is not cured by changing the estimate.
        failing = [result for result in results if result.verdict == "fail" and "evaluated-over" not in result.reasons]
        if not failing:
            continue
        worst = max(failing, key=lambda result: result.ratio or 0)
        distance_m = max(result.min_distance_m or 0 for result in results)
        if not assessment.options.accept_near_field:
            distance_m = max(distance_m, worst.transmitter.near_field_m * NUDGE)
        reductions = [reduction + _near_field_proviso(assessment, failing) for reduction in _reductions(worst)]
        ways = [f"move to {min_distance_text(distance_m, unit)}", *reductions]
        yield f"{worst.name}: {', or '.join(ways)}."

    for groups in zip(*(evaluation.groups for evaluation in evaluations), strict=True):
        ratio = max((group.ratio or 0 for group in groups if group.verdict == "fail"), default=0)
        if ratio > 1:
            distance = min_distance_text(max(group.min_distance_m or 0 for group in groups), unit)
            radios = listed(groups[0].radios, most=4)
            yield f"{radios} together: move to {distance}, or lower every power by {_decibels_up(ratio)}."


def _reductions(result: TransmitterResult) -> Iterator[str]:
    """Say to what power, and to what gain, a failing transmitter could be lowered."""
    if (power_dbm := conclusion.highest_power_dbm(result)) is not None:
        power = power_text(from_db(power_dbm - 30), math.floor, 3) + inputs.power_kind_suffix(result.transmitter)
        yield f"lower the power to {power} ({cells.decibels_down(power_dbm)} dBm)"
    if (gain_dbi := conclusion.highest_gain_dbi(result)) is not None:
        yield f"lower the gain to {cells.decibels_down(gain_dbi)} dBi"
