"""What a device's assessment comes to: the governing rule, the main warnings, and what would pass."""

import math
from collections.abc import Iterator, Sequence

from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.results import Assessment, Evaluation, TransmitterResult
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.verdict import NEAREST_ESTIMATE_M
from rflimits.output import cells, wording
from rflimits.output.blocks import ABSENT
from rflimits.output.views.inputs import in_watts, length_unit, power_kind_suffix
from rflimits.quantities.physics import from_db
from rflimits.quantities.rounding import fixed, min_distance_text, power_text
from rflimits.text import listed

# Each rule and tier words these warnings with its own figures. The strictest rule's is enough.
_CODES_SHOWN_ONCE = ("rows-add", "near-field", "no-reflection")


def _strictness(result: Evaluation | DoubtResult) -> tuple[float, float]:
    """Return a sort key: the share of the limit, then the minimum distance."""
    return result.ratio or 0, result.min_distance_m or 0


def figures_decide(evaluation: Evaluation) -> bool:
    """Tell whether every transmitter's verdict rests on power density, and none on SAR or an exemption."""
    return all(result.decides for result in evaluation.transmitters)


def raises_separation(evaluation: Evaluation) -> bool:
    """Tell whether the distance to keep is more than the calculated one, because of a floor such as λ/2π."""
    return evaluation.separation_m not in (None, evaluation.min_distance_m) and figures_decide(evaluation)


def distance_to_keep(assessment: Assessment) -> str | None:
    """Write the distance that satisfies every rule that applies, however a doubtful input is read.

    Return None if keeping a distance would not settle the verdict under some rule.
    """
    distances_m = []
    for evaluation in wording.applying(assessment.evaluations):
        if evaluation.separation_m is None or not figures_decide(evaluation):
            return None
        distances_m.append(evaluation.separation_m)
        distances_m += [doubt.min_distance_m or 0 for doubt in evaluation.doubts]
    if not distances_m:
        return None
    return min_distance_text(max(distances_m), length_unit(assessment.device))


def highest_power(result: TransmitterResult, digits: int = 4) -> str:
    """Write the highest power that passes, as the user gave the power: conducted or radiated, in watts or dBm."""
    if result.max_power_dbm is None or not result.decides:
        return ABSENT
    suffix = power_kind_suffix(result.transmitter)
    if in_watts(result.transmitter):
        return power_text(from_db(result.max_power_dbm - 30), math.floor, digits) + suffix
    return f"{cells.decibels_down(result.max_power_dbm)} dBm{suffix}"


def headlines(assessment: Assessment) -> list[Notice]:
    """Return the warnings that stand directly under the verdict: doubts first, then the other headline warnings."""
    doubt_notices = {doubt.notice for evaluation in assessment.evaluations for doubt in evaluation.doubts}
    strictest_by_code: dict[str, Notice] = {}
    for evaluation in sorted(wording.applying(assessment.evaluations), key=_strictness):
        strictest_by_code |= {notice.code: notice for notice in evaluation.warnings}

    notices = _doubt_headlines(assessment)
    for notice in wording.all_warnings(assessment):
        if not notice.headline or notice in doubt_notices:
            continue
        if notice.code not in _CODES_SHOWN_ONCE or strictest_by_code.get(notice.code, notice) == notice:
            notices.append(notice)
    return notices


def _doubt_headlines(assessment: Assessment) -> list[Notice]:
    """Return one warning for each doubt, worded for the rule under which the doubt matters most."""
    by_doubt: dict[tuple[str, str], list[tuple[DoubtResult, str]]] = {}
    for label, evaluation in zip(wording.rule_labels(assessment), assessment.evaluations, strict=True):
        if evaluation.applies:
            for doubt in evaluation.doubts:
                by_doubt.setdefault((doubt.code, doubt.reading), []).append((doubt, label))
    several_rules = len(wording.applying(assessment.evaluations)) > 1
    notices = []
    for under_each_rule in by_doubt.values():
        doubt, label = max(under_each_rule, key=lambda pair: _strictness(pair[0]))
        message = f"{label}: {doubt.message}" if several_rules else doubt.message
        notices.append(Notice(doubt.code, message, headline=True))
    return notices


def shown_warnings(assessment: Assessment) -> list[Notice]:
    """Return the headlines, followed by the ordinary warnings."""
    return headlines(assessment) + [notice for notice in wording.all_warnings(assessment) if not notice.headline]


def governing_sentence(assessment: Assessment) -> str:
    """Write the sentence under the verdict, which names the strictest rule and gives its figures."""
    labelled = list(zip(wording.rule_labels(assessment), assessment.evaluations, strict=True))
    results = [result for evaluation in wording.applying(assessment.evaluations) for result in evaluation.transmitters]
    if results and not any(result.decides for result in results):
        where = "Used near the body" if any(result.near_body for result in results) else "Inside λ/2π"
        return f"{where}: the verdict rests on exemptions, and power density decides nothing."
    governing = assessment.governing
    if governing is None:
        return _highest_power_sentence(labelled)
    if assessment.verdict == "exempt":
        return "The verdict rests on exemptions, where power density decides nothing."

    unit = length_unit(assessment.device)
    text = f"minimum distance {cells.min_distance(governing.min_distance_m, unit)}"
    fixed_floors_m = [NEAREST_ESTIMATE_M, governing.rule.near_body.distance_m if governing.rule else None]
    if raises_separation(governing) and governing.separation_m not in fixed_floors_m:
        text = f"keep {cells.min_distance(governing.separation_m, unit)}, which is λ/2π (by formula alone, {text})"
    if governing.ratio is not None:
        text = f"{cells.percent(governing.ratio)} % of the limit, {text}"
    label = next(label for label, evaluation in labelled if evaluation is governing)
    return f"{label} governs: {text}."


def _highest_power_sentence(labelled: Sequence[tuple[str, Evaluation]]) -> str:
    """Name the rule that allows the least power, for a device whose power was left to be worked out."""
    candidates = []
    for label, evaluation in labelled:
        if evaluation.applies:
            candidates += [(label, result) for result in evaluation.transmitters if result.max_power_dbm is not None]
    if not candidates:
        return wording.NO_LIMIT_SENTENCE
    label, result = min(candidates, key=lambda pair: pair[1].max_power_dbm or 0)
    return f"{label} governs: the highest power is {highest_power(result, 3)}."


def ways_to_pass(assessment: Assessment) -> Iterator[str]:
    """Say what would pass under every rule that applies: for each failing transmitter, worst first, then each group."""
    evaluations = wording.applying(assessment.evaluations)
    unit = length_unit(assessment.device)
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
        ways = [f"move to {min_distance_text(distance_m, unit)}", *_reductions(worst)]
        yield f"{worst.name}: {', or '.join(ways)}."

    for groups in zip(*(evaluation.groups for evaluation in evaluations), strict=True):
        ratio = max((group.ratio or 0 for group in groups if group.verdict == "fail"), default=0)
        if ratio > 1:
            distance = min_distance_text(max(group.min_distance_m or 0 for group in groups), unit)
            excess_db = fixed(10 * math.log10(ratio), 2, math.ceil)
            radios = listed(groups[0].radios, most=4)
            yield f"{radios} together: move to {distance}, or lower every power by {excess_db} dB."


def _reductions(result: TransmitterResult) -> Iterator[str]:
    """Say to what power, and to what gain, a failing transmitter could be lowered."""
    if result.max_power_dbm is not None:
        power = power_text(from_db(result.max_power_dbm - 30), math.floor, 3) + power_kind_suffix(result.transmitter)
        yield f"lower the power to {power} ({cells.decibels_down(result.max_power_dbm)} dBm)"
    if result.max_gain_dbi is not None:
        yield f"lower the gain to {cells.decibels_down(result.max_gain_dbi)} dBi"
