"""47 CFR 1.1307(b)(3): the routes that are more than a plain threshold."""

from dataclasses import replace
from typing import Any

from rflimits import Context, Exemption, GroupExemption, Route
from rflimits_exemptions.arithmetic import log10, maximum, minimum
from rflimits_exemptions.common import (
    NEEDS_DISTANCE,
    TOLERANCE,
    Cases,
    Radios,
    add_shares,
    compare,
    compare_higher,
    group_rule,
    lowest_in_bands,
    not_applicable,
    outside_bands,
    single_rule,
)

_IMPLANT = not_applicable("an implant may use only the 1 mW routes")


def _time_factor(transmitter: Any, context: Context) -> Any:
    """Return the ratio of mean to peak power.

    Only a fixed source is credited with a pattern of use: 2.1091(d)(2) and 2.1093(d)(4).
    """
    if transmitter.use == "fixed":
        return transmitter.time_factor(context.values["pattern_minutes"])
    return transmitter.duty


def sar_based(transmitter: Any, context: Context) -> Cases:
    """Apply 1.1307(b)(3)(i)(B): compare the higher of conducted power and ERP with the SAR-based threshold P_th."""
    yield transmitter.body == "implant", _IMPLANT
    yield transmitter.distance_m is None, NEEDS_DISTANCE
    yield from _compare_with_p_th(transmitter, context, transmitter.distance_m)


def sar_based_in_practice(transmitter: Any, context: Context) -> Cases:
    """Apply P_th as staff guidance extends it: to a device that is nearer than its table starts, or to a limb.

    The figures of P_th are those of the exemption that `of` names. With `limb_factor` the route is for limbs at any
    distance, and without it for what is too near. It stays out of the list for anything else.
    """
    [rule] = [exemption for exemption in context.edition.exemptions if exemption.name == context.values["of"]]
    nearest_m = rule.values["cm"][0] / 100
    yield transmitter.body == "implant" or transmitter.distance_m is None, None
    if "limb_factor" in context.values:
        yield transmitter.body != "limb", None
    else:
        yield transmitter.distance_m >= nearest_m, None
    distance_m = maximum(transmitter.distance_m, nearest_m)
    factor = context.values.get("limb_factor", 1)
    yield from _compare_with_p_th(transmitter, replace(context, values=rule.values), distance_m, factor)


def _compare_with_p_th(transmitter: Any, context: Context, distance_m: Any, factor: float = 1) -> Cases:
    """Compare the transmitter's power with `factor` times P_th at `distance_m`."""
    values = context.values
    nearest_cm, farthest_cm = values["cm"]
    beyond = (distance_m < nearest_cm / 100) | (distance_m > farthest_cm / 100)
    yield beyond, not_applicable(f"only from {nearest_cm:g} to {farthest_cm:g} cm")
    yield outside_bands(transmitter, values)
    relative_distance = minimum(distance_m * 100 / values["reference_cm"], 1.0)

    def p_th_mw(erp20_mw: Any, frequency_mhz: Any) -> Any:
        """Scale the threshold at 20 cm to the transmitter's distance: P_th = ERP_20cm · (d / 20 cm)^x."""
        exponent = -log10(values["exponent_mw"] / (erp20_mw * (frequency_mhz / 1000) ** 0.5))
        return erp20_mw * relative_distance**exponent

    threshold_w = lowest_in_bands(transmitter, values, "erp20_mw", p_th_mw) * factor / 1000
    yield from compare_higher(transmitter, "ERP", _time_factor(transmitter, context), threshold_w)


def mpe_based(transmitter: Any, context: Context) -> Cases:
    """Apply 1.1307(b)(3)(i)(C): beyond λ/2π, compare the ERP with a threshold that grows with distance squared."""
    yield transmitter.body == "implant", _IMPLANT
    yield transmitter.distance_m is None, NEEDS_DISTANCE
    yield transmitter.distance_m < transmitter.near_field_m, not_applicable("only beyond λ/2π")
    yield outside_bands(transmitter, context.values)
    threshold_w = lowest_in_bands(transmitter, context.values, "w_per_m2") * transmitter.distance_m**2
    yield from compare(transmitter.erp_w * _time_factor(transmitter, context), threshold_w, "ERP")


def one_milliwatt_each(radios: Radios, context: Context) -> Route:
    """Apply 1.1307(b)(3)(ii)(A): the radios total under 1 mW, or each is within it and their antennas are apart."""
    powers_w = [[mode.routes["fcc-1mw"].power_w for mode in radio] for radio in radios]
    if any(None in radio for radio in powers_w):
        return not_applicable("needs the conducted power of every radio")
    worst_w = [max(filter(None, radio)) for radio in powers_w]
    threshold_w = context.values["threshold_mw"] / 1000
    spacing_cm = context.values["spacing_cm"]
    total = Route(exempt=True, reason="the total is under the threshold", power_w=sum(worst_w), threshold_w=threshold_w)
    if sum(worst_w) * TOLERANCE < threshold_w:
        return total
    if max(worst_w) > threshold_w * TOLERANCE:
        return replace(total, exempt=False, reason="a radio is above the threshold")
    if (context.device.antenna_spacing_m or 0) >= spacing_cm / 100:
        reason = f"each radio is within the threshold, and the antennas are {spacing_cm:g} cm apart or more"
        return replace(total, power_w=max(worst_w), reason=reason)
    reason = f"the total is not under the threshold, and antenna_spacing is not {spacing_cm:g} cm or more"
    return replace(total, exempt=False, reason=reason)


def several_sources(radios: Radios, context: Context) -> Route:
    """Apply 1.1307(b)(3)(ii)(B): the radios' shares of their thresholds may add up to 1. Implants may not use it."""
    if any(mode.transmitter.body == "implant" for radio in radios for mode in radio):
        return _IMPLANT
    return add_shares(radios, context)


RULES: list[Exemption | GroupExemption] = [
    single_rule("fcc-sar", sar_based),
    single_rule("fcc-sar-practice", sar_based_in_practice),
    single_rule("fcc-erp", mpe_based),
    group_rule("fcc-1mw-multiple", one_milliwatt_each),
    group_rule("fcc-sum", several_sources),
]
