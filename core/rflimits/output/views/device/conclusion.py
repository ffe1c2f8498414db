"""What a device's assessment comes to: the governing rule, the main warnings, and what would pass."""

import math
from collections.abc import Iterator, Sequence

from rflimits.devices.device import radio_label
from rflimits.errors import Notice
from rflimits.exposure.results import Assessment, Evaluation, GroupResult, TransmitterResult
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.verdict import NEAREST_ESTIMATE_M
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import ABSENT
from rflimits.output.views.brief_warnings import CODES_SHOWN_ONCE
from rflimits.output.views.device import routes
from rflimits.output.views.device.inputs import in_watts, length_unit, power_kind_suffix
from rflimits.quantities.physics import from_db
from rflimits.quantities.rounding import fixed, min_distance_text, power_text
from rflimits.text import listed


def figures_decide(evaluation: Evaluation) -> bool:
    """Tell whether every transmitter's verdict rests on power density, and none on SAR or an exemption."""
    return all(result.decides for result in evaluation.transmitters)


def estimate_decides(evaluation: Evaluation, result: TransmitterResult | GroupResult) -> bool:
    """Tell whether the verdict of a transmitter or a group rests on a power density that has a limit."""
    if isinstance(result, TransmitterResult):
        return result.decides and result.governing is not None
    undecided = {radio_label(each.transmitter) for each in evaluation.transmitters if not each.decides}
    return bool(result.sums) and (result.verdict in ("pass", "fail") or undecided.isdisjoint(result.radios))


def deciding_ratio(evaluation: Evaluation) -> float | None:
    """Return the highest share of a limit among the transmitters and groups whose verdict rests on it."""
    parts: list[TransmitterResult | GroupResult] = [*evaluation.transmitters, *evaluation.groups]
    ratios = [part.ratio for part in parts if part.ratio is not None and estimate_decides(evaluation, part)]
    return max(ratios, default=None)


def concern(result: TransmitterResult | GroupResult) -> tuple[float, ...]:
    """Return a key that is highest for the worst result. Of equals, the one allowed the least power is worst."""
    if isinstance(result, GroupResult):
        return result.ratio or 0, result.min_distance_m or 0
    return result.ratio or 0, result.min_distance_m or 0, -(result.max_power_dbm or 0)


def raises_separation(evaluation: Evaluation) -> bool:
    """Tell whether the distance to keep is more than the calculated one, because of a floor such as λ/2π."""
    return evaluation.separation_m not in (None, evaluation.min_distance_m) and figures_decide(evaluation)


def distance_to_keep(assessment: Assessment) -> str | None:
    """Write the distance that satisfies every rule that applies, however a doubtful input is read.

    Return None if keeping a distance would not settle the verdict under some rule.
    """
    distances_m = []
    for evaluation in wording.applying(assessment.evaluations):
        if evaluation.verdict == "exempt" and (least_m := routes.least_distance_m(evaluation)):
            distances_m.append(least_m)
            continue
        if evaluation.separation_m is None or not figures_decide(evaluation):
            return None
        distances_m.append(evaluation.separation_m)
        distances_m += [doubt.min_distance_m or 0 for doubt in evaluation.doubts]
    if not distances_m:
        return None
    return min_distance_text(max(distances_m), length_unit(assessment.device))


def highest_gain_dbi(result: TransmitterResult) -> float | None:
    """Return the highest gain that passes with the device's other radios on, if power density decides."""
    if not result.decides:
        return None
    return result.max_gain_together_dbi if result.transmits_with_others else result.max_gain_dbi


def highest_power_dbm(result: TransmitterResult) -> float | None:
    """Return the highest power that passes with the device's other radios on, if power density decides.

    Where the others have no power either, it is that of the radio alone, and a warning says so.
    """
    if not result.decides:
        return None
    if result.transmits_with_others and (result.transmitter.power_given or result.max_power_together_dbm is not None):
        return result.max_power_together_dbm
    return result.max_power_dbm


def highest_power(result: TransmitterResult, digits: int = 4) -> str:
    """Write the highest power that passes, as the user gave the power: conducted or radiated, in watts or dBm."""
    power_dbm = highest_power_dbm(result)
    if power_dbm is None:
        return ABSENT
    suffix = power_kind_suffix(result.transmitter)
    if in_watts(result.transmitter):
        return power_text(from_db(power_dbm - 30), math.floor, digits) + suffix
    return f"{cells.decibels_down(power_dbm)} dBm{suffix}"


def lowest_power_allowed(evaluations: Sequence[Evaluation]) -> tuple[Evaluation, TransmitterResult] | None:
    """Find the rule and the transmitter with the lowest of the highest powers that pass."""
    pairs = [(e, result) for e in evaluations for result in e.transmitters if highest_power_dbm(result) is not None]
    return min(pairs, key=lambda pair: highest_power_dbm(pair[1]) or 0, default=None)


def solved_cell(result: TransmitterResult | GroupResult, unit: str | None) -> str:
    """Write the power or the distance that was solved for. A distance inside λ/2π is raised to that, with a mark."""
    if isinstance(result, TransmitterResult):
        if not result.transmitter.power_given:
            return highest_power(result, 3)
        if "near-field" in result.reasons:
            return cells.min_distance(result.transmitter.near_field_m, unit) + wording.NEAR_FIELD_MARK
    return cells.min_distance(result.min_distance_m, unit)


def headlines(assessment: Assessment) -> list[Notice]:
    """Return the warnings that stand directly under the verdict: doubts first, then the other headline warnings."""
    doubt_notices = {doubt.notice for evaluation in assessment.evaluations for doubt in evaluation.doubts}
    strictest_by_code: dict[str, Notice] = {}
    for evaluation in sorted(wording.applying(assessment.evaluations), key=wording.strictness):
        strictest_by_code |= {notice.code: notice for notice in evaluation.warnings}

    notices = []
    several_rules = len(wording.applying(assessment.evaluations)) > 1
    for doubt, worst in opening.worst_doubts(assessment):
        message = f"{_label(assessment, worst)}: {doubt.message}" if several_rules else doubt.message
        notices.append(Notice(doubt.code, message, headline=True))
    for notice in wording.all_warnings(assessment):
        if not notice.headline or notice in doubt_notices:
            continue
        if notice.code not in CODES_SHOWN_ONCE or strictest_by_code.get(notice.code, notice) == notice:
            notices.append(notice)
    return notices


def _label(assessment: Assessment, evaluation: wording.AnyEvaluation) -> str:
    """Return the key under which the detailed answer shows an evaluation."""
    labelled = zip(wording.rule_labels(assessment), assessment.evaluations, strict=True)
    return next(label for label, each in labelled if each is evaluation)


def shown_warnings(assessment: Assessment) -> list[Notice]:
    """Return the headlines, followed by the ordinary warnings."""
    return headlines(assessment) + [notice for notice in wording.all_warnings(assessment) if not notice.headline]


def governing_sentence(assessment: Assessment) -> str:
    """Write the second line under --detail, which names the strictest rule and gives its figures."""
    results = [result for evaluation in wording.applying(assessment.evaluations) for result in evaluation.transmitters]
    cannot_decide = any(result.near_body or "near-field" in result.reasons for result in results)
    if cannot_decide and not any(result.decides for result in results):
        where = "Used near the body" if any(result.near_body for result in results) else "Inside λ/2π"
        return f"{where}: the verdict rests on exemptions, and power density decides nothing."
    governing = assessment.governing
    if assessment.verdict == "exempt":
        return "The verdict rests on exemptions, where power density decides nothing."
    if governing is None:
        if lowest := lowest_power_allowed(wording.applying(assessment.evaluations)):
            return f"{_label(assessment, lowest[0])} governs: the highest power is {highest_power(lowest[1], 3)}."
        return wording.NO_LIMIT_SENTENCE

    unit = length_unit(assessment.device)
    text = f"minimum distance {cells.min_distance(governing.min_distance_m, unit)}"
    fixed_floors_m = [NEAREST_ESTIMATE_M, governing.rule.near_body.distance_m if governing.rule else None]
    if raises_separation(governing) and governing.separation_m not in fixed_floors_m:
        text = f"keep {cells.min_distance(governing.separation_m, unit)}, which is λ/2π (by formula alone, {text})"
    if governing.ratio is not None:
        text = f"{cells.percent(governing.ratio)} % of the limit, {text}"
    return f"{_label(assessment, governing)} governs: {text}."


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
    if (power_dbm := highest_power_dbm(result)) is not None:
        power = power_text(from_db(power_dbm - 30), math.floor, 3) + power_kind_suffix(result.transmitter)
        yield f"lower the power to {power} ({cells.decibels_down(power_dbm)} dBm)"
    if (gain_dbi := highest_gain_dbi(result)) is not None:
        yield f"lower the gain to {cells.decibels_down(gain_dbi)} dBi"
