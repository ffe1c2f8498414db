"""What a device's assessment comes to: the figures that decide, the distance to keep, and the highest power."""

import math
from collections.abc import Callable, Sequence

from rflimits.devices.device import radio_label
from rflimits.exposure.abridging import abridged
from rflimits.exposure.results import Assessment, Evaluation, GroupResult, RegionResult, TransmitterResult
from rflimits.exposure.verdict import NEAREST_ESTIMATE_M
from rflimits.output import cells, wording
from rflimits.output.blocks import ABSENT, Grid, figures_grid, rows_of
from rflimits.output.views.device import routes
from rflimits.output.views.device.inputs import in_watts, length_unit, power_kind_suffix
from rflimits.quantities.physics import from_db
from rflimits.quantities.rounding import min_distance_text, power_text
from rflimits.text import sentence_case

MOST_ROWS = 100  # a table with more is summed up from its worst rows
WORST_ROWS = 10  # how many rows of a long table an answer shows


def with_worst_rows(assessment: Assessment) -> Assessment:
    """Keep only the worst rows of a long table. `exempt` has no results to rank them by, and keeps all."""
    is_long = len(assessment.evaluations[0].transmitters) > MOST_ROWS
    return abridged(assessment, WORST_ROWS) if is_long else assessment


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
        return wording.strictness(result)
    return *wording.strictness(result), -(result.max_power_dbm or 0)


def raises_separation(evaluation: Evaluation) -> bool:
    """Tell whether the distance to keep is more than the calculated one, because of a floor such as λ/2π."""
    return evaluation.separation_m not in (None, evaluation.min_distance_m) and figures_decide(evaluation)


def near_field_governs(evaluation: Evaluation) -> bool:
    """Tell whether the distance to keep is λ/2π, and neither the calculated one nor a fixed floor such as 20 cm."""
    fixed_floors_m = (NEAREST_ESTIMATE_M, evaluation.rule.near_body.distance_m if evaluation.rule else None)
    return raises_separation(evaluation) and evaluation.separation_m not in fixed_floors_m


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


def highest_under_all(results: Sequence[TransmitterResult]) -> dict[str, str]:
    """Write the highest "power" and "gain" that pass under every rule, given a transmitter's result under each.

    Leave out either if some rule gives none.
    """
    covered = [result for result in results if result.governing or result.near_body]
    gains_dbi = [highest_gain_dbi(result) for result in covered]
    highest = {}
    if covered and all(highest_power_dbm(result) is not None for result in covered):
        highest["power"] = highest_power(min(covered, key=lambda result: highest_power_dbm(result) or 0), 3)
    if covered and None not in gains_dbi:
        highest["gain"] = f"{cells.decibels_down(min(gain or 0 for gain in gains_dbi))} dBi"
    return highest


def lowest_power_allowed(evaluations: Sequence[Evaluation]) -> tuple[Evaluation, TransmitterResult] | None:
    """Find the rule and the transmitter with the lowest of the highest powers that pass."""
    pairs = [(e, result) for e in evaluations for result in e.transmitters if highest_power_dbm(result) is not None]
    return min(pairs, key=lambda pair: highest_power_dbm(pair[1]) or 0, default=None)


def solved_cell(assessment: Assessment, evaluation: Evaluation, result: TransmitterResult | GroupResult) -> str:
    """Write the power or the distance that was solved for, for one transmitter or group."""
    if isinstance(result, GroupResult):
        members = [each for each in evaluation.transmitters if radio_label(each.transmitter) in result.radios]
        return _min_distance_cell(assessment, result.min_distance_m, members)
    if result.transmitter.power_given:
        return _min_distance_cell(assessment, result.min_distance_m, [result])
    return highest_power(result, 3)


def device_distance_cell(assessment: Assessment, evaluation: Evaluation) -> str:
    """Write the whole device's minimum distance under one rule. One inside λ/2π is raised to that, with a mark."""
    if near_field_governs(evaluation):
        return cells.min_distance(evaluation.separation_m, length_unit(assessment.device)) + wording.NEAR_FIELD_MARK
    return _min_distance_cell(assessment, evaluation.min_distance_m, evaluation.transmitters)


def _min_distance_cell(assessment: Assessment, distance_m: float | None, results: Sequence[TransmitterResult]) -> str:
    """Write a minimum distance. If it is inside the λ/2π of one of `results`, write that instead, with a mark."""
    unit = length_unit(assessment.device)
    near_field_m = undecided_within_m(assessment, results)
    if near_field_m > (distance_m or math.inf):
        return cells.min_distance(near_field_m, unit) + wording.NEAR_FIELD_MARK
    return cells.min_distance(distance_m, unit)


def undecided_within_m(assessment: Assessment, results: Sequence[TransmitterResult]) -> float:
    """Return the largest λ/2π inside which any of `results` lies; 0 if none does, or the user accepts the estimate."""
    if assessment.options.accept_near_field:
        return 0
    return max((each.transmitter.near_field_m for each in results if "near-field" in each.reasons), default=0)


def regions_grid(result: TransmitterResult, s_unit: str) -> Grid:
    """Tabulate the regions of a transmitter's field model, such as a dish's near field, transition and far field."""
    length_unit = result.transmitter.typed_length_unit
    columns: dict[str, Callable[[RegionResult], str]] = {
        "Region": lambda region: sentence_case(region.name),
        "From": lambda region: cells.distance(region.start_m, length_unit) if region.start_m else "0",
        "To": lambda region: "0" if region.end_m == 0 else cells.distance(region.end_m, length_unit),
        f"Highest S\n({cells.unit_text(s_unit)})": lambda region: cells.density(region.s_w_m2, s_unit),
        "Share of\nlimit (%)": lambda region: cells.percent(region.ratio),
    }
    return figures_grid(list(columns), rows_of(result.regions, columns))
