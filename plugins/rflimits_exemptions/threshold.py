"""The rules that a limit file can give by data alone: "threshold" for one transmitter, and "sum" for several.

docs/data-format.md describes their values, and values.py checks them.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rflimits import Context, Exemption, GroupExemption, Route
from rflimits_exemptions.arithmetic import anywhere, evaluate_formula, where
from rflimits_exemptions.common import (
    NEEDS_DISTANCE,
    STIMULATION,
    TOLERANCE,
    Cases,
    add_shares,
    compare,
    compare_higher,
    exempt_at_gain_floor,
    group_rule,
    in_stimulation_range,
    limb_factor,
    lowest_in_bands,
    not_applicable,
    outside_bands,
    outside_range,
    qualify_exemptions,
    single_rule,
)
from rflimits_exemptions.values import WATTS_PER_UNIT, check_sum, check_threshold

_NOT_SAR = "a threshold for stations says nothing of SAR"


def threshold(transmitter: Any, context: Context) -> Cases:
    """Exempt a transmitter under a power, within a range of distances, over a span of frequencies."""
    values = context.values
    yield from _conditions(transmitter, context)
    if "power" in values:
        cases = _compare_with_threshold(transmitter, context)
    else:
        reason = f"it is used {values['min_cm']:g} cm or more from the body"
        cases = iter([(True, Route(exempt=True, reason=reason, ratio=0.0, least_distance_m=values["min_cm"] / 100))])
    cases = qualify_exemptions(cases, in_stimulation_range(transmitter, values), remains=STIMULATION)
    if values.get("spares", "evaluation") != "evaluation":
        cases = _for_stations(cases, transmitter, context)
    yield from cases


def _conditions(transmitter: Any, context: Context) -> Cases:
    """Yield the cases in which the rule does not apply, whatever the power."""
    values = context.values
    if "uses" in values:
        other_use = transmitter.use not in (None, *values["uses"])
        yield other_use, not_applicable(f"only for {' or '.join(values['uses'])} use")
    if "tiers" in values:
        yield context.tier not in values["tiers"], not_applicable(f"no {context.tier} threshold is on record")
    is_implant = transmitter.body == "implant"
    yield is_implant and not values.get("implants"), not_applicable("no threshold for implants is on record")
    if "min_cm" in values or "max_cm" in values:
        yield transmitter.distance_m is None, NEEDS_DISTANCE
    if "min_cm" in values:
        too_near = transmitter.on_body | (transmitter.distance_m < values["min_cm"] / 100)
        yield too_near, not_applicable(f"only from {values['min_cm']:g} cm, and not for portable devices")
    if "max_cm" in values:
        yield transmitter.distance_m > values["max_cm"] / 100, not_applicable(f"only up to {values['max_cm']:g} cm")
    if "bands" in values:
        yield outside_bands(transmitter, values)
    elif "mhz" in values:
        yield outside_range(transmitter, *values["mhz"])


def _compare_with_threshold(transmitter: Any, context: Context) -> Cases:
    """Compare the mean power with its threshold, or the peak power with its own if that share is the higher."""
    values = context.values
    threshold_w = _threshold_w(transmitter, context)
    time_factor = _time_factor(transmitter, values)
    if "peak_w" not in values:
        return _compare_power(transmitter, values, time_factor, threshold_w)
    peak_w = evaluate_formula(values["peak_w"], 1.0)
    peak_governs = time_factor * peak_w < threshold_w
    cases = _compare_power(
        transmitter, values, where(peak_governs, 1.0, time_factor), where(peak_governs, peak_w, threshold_w)
    )
    if "over_mean" in values:
        peak_is_over = _radiated_w(transmitter, values["power"]) > threshold_w * TOLERANCE
        cases = qualify_exemptions(cases, peak_is_over, because=f"; {values['over_mean']}")
    return _say_peak_or_mean(cases, peak_governs)


def _threshold_w(transmitter: Any, context: Context) -> Any:
    """Return the lowest threshold over the transmitter's frequencies, for the tier and the part of the body."""
    values = context.values
    holder = values["bands"][0] if "bands" in values else values
    unit = next(unit for unit in WATTS_PER_UNIT if unit in holder)
    power = lowest_in_bands(transmitter, values, unit) if "bands" in values else evaluate_formula(values[unit], 1.0)
    if context.tier == "occupational":
        power = power * values.get("occupational_factor", 1)
    return power * limb_factor(transmitter, context, values.get("limb_factor", 1)) * WATTS_PER_UNIT[unit]


def _time_factor(transmitter: Any, values: Mapping[str, Any]) -> Any:
    """Return the share of the peak power that counts. A rule credits no averaging unless its data says so."""
    if "pattern_minutes" in values:
        return transmitter.time_factor(values["pattern_minutes"])
    return transmitter.duty if values.get("mean") else 1.0


def _radiated_w(transmitter: Any, powers: list[str]) -> Any:
    return transmitter.erp_w if "erp" in powers else transmitter.eirp_w


def _compare_power(transmitter: Any, values: Mapping[str, Any], time_factor: Any, threshold_w: Any) -> Cases:
    """Compare the power that the rule names, or the higher of the two that it names, with `threshold_w`."""
    powers = values["power"]
    radiated = "ERP" if "erp" in powers else "EIRP"
    if powers == ["conducted"]:
        cases = _compare_conducted(transmitter, time_factor, threshold_w)
    elif not getattr(transmitter, "eirp_known", True):  # it always is for the rows of a long table
        cases = iter([(True, not_applicable("needs the antenna gain"))])
    elif "conducted" in powers:
        cases = compare_higher(transmitter, radiated, time_factor, threshold_w, values.get("radiated_suffices", False))
    else:
        cases = compare(_radiated_w(transmitter, powers) * time_factor, threshold_w, radiated)
    return _refuse_equality(cases) if values.get("strict") else cases


def _compare_conducted(transmitter: Any, time_factor: Any, threshold_w: Any) -> Cases:
    conducted_w = transmitter.conducted_w
    reason = "needs the conducted power; give --included-gain"
    if conducted_w is None:
        yield exempt_at_gain_floor(transmitter, time_factor, threshold_w)
        yield True, Route(exempt=None, reason=reason, threshold_w=threshold_w)
    yield from compare(conducted_w * time_factor, threshold_w, "conducted power")


def _refuse_equality(cases: Cases) -> Cases:
    """Pass `cases` on, but withdraw the exemption of a power that equals its threshold."""
    for holds, route in cases:
        if route and route.exempt and route.ratio is not None:
            reason = route.reason.replace("within", "not under")
            yield holds & (route.ratio * TOLERANCE >= 1), replace(route, exempt=False, reason=reason)
        yield holds, route


def _say_peak_or_mean(cases: Cases, peak_governs: Any) -> Cases:
    """Pass `cases` on, with "peak" or "mean" before the reason of each route that compared a power."""
    for holds, route in cases:
        if not route or route.exempt is None:
            yield holds, route
            continue
        if anywhere(peak_governs):
            yield holds & peak_governs, replace(route, reason=f"peak {route.reason}")
        yield holds, replace(route, reason=f"mean {route.reason}")


def _for_stations(cases: Cases, transmitter: Any, context: Context) -> Cases:
    """Mark the routes of a threshold that spares a station its licence or the limits. Near the body, SAR remains."""
    near_body = transmitter.on_body
    if not near_body and transmitter.use != "fixed" and transmitter.distance_m is not None:
        near_body = transmitter.distance_m < context.edition.near_body.distance_m
    spares = context.values["spares"]
    for holds, route in qualify_exemptions(cases, near_body, remains=_NOT_SAR):
        yield holds, route and replace(route, licence=spares == "licence", outside_rule=spares == "limits")


RULES: list[Exemption | GroupExemption] = [
    single_rule("threshold", threshold, needs_gain=False, check_values=check_threshold),
    group_rule("sum", add_shares, check_values=check_sum),
]
