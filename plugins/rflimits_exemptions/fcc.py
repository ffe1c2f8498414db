"""47 CFR 1.1307(b)(3), and the older exclusion of 2.1091(c)."""

import math
from dataclasses import replace

from rflimits import Context, Exemption, GroupExemption, Route, Transmitter
from rflimits_exemptions.common import (
    NEEDS_DISTANCE,
    TOLERANCE,
    Radios,
    add_shares,
    compare,
    compare_higher,
    dated,
    lowest_in_bands,
    not_applicable,
    outside_bands,
)

_IMPLANT = not_applicable("an implant may use only the 1 mW route")


def _time_factor(transmitter: Transmitter, context: Context) -> float:
    # 2.1091(d)(2): only a fixed source is credited with a pattern of use.
    if transmitter.use == "fixed":
        return transmitter.time_factor(context.values["pattern_minutes"])
    return transmitter.duty


def one_milliwatt(transmitter: Transmitter, context: Context) -> Route:
    """(i)(A)"""
    threshold_w = context.values["threshold_mw"] / 1000
    if transmitter.conducted_w is None:
        return Route(exempt=None, reason="needs the conducted power", threshold_w=threshold_w)
    return compare(transmitter.conducted_w * transmitter.duty, threshold_w, "conducted power")


def sar_based(transmitter: Transmitter, context: Context) -> Route:
    """(i)(B)"""
    values = context.values
    if transmitter.body == "implant":
        return _IMPLANT
    if transmitter.distance_m is None:
        return NEEDS_DISTANCE
    nearest_cm, farthest_cm = values["cm"]
    if not nearest_cm / 100 <= transmitter.distance_m <= farthest_cm / 100:
        return not_applicable(f"only from {nearest_cm:g} to {farthest_cm:g} cm")
    share = min(transmitter.distance_m * 100 / values["reference_cm"], 1.0)

    def p_th_mw(erp20_mw: float, frequency_mhz: float) -> float:
        exponent = -math.log10(values["exponent_mw"] / (erp20_mw * math.sqrt(frequency_mhz / 1000)))
        return erp20_mw * math.pow(share, exponent)

    return outside_bands(transmitter, values) or compare_higher(
        transmitter,
        "ERP",
        _time_factor(transmitter, context),
        lowest_in_bands(transmitter, values, "erp20_mw", p_th_mw) / 1000,
    )


def mpe_based(transmitter: Transmitter, context: Context) -> Route:
    """(i)(C)"""
    if transmitter.body == "implant":
        return _IMPLANT
    if transmitter.distance_m is None:
        return NEEDS_DISTANCE
    if transmitter.distance_m < transmitter.near_field_m:
        return not_applicable(f"only beyond λ/2π = {transmitter.near_field_m:.3g} m")
    return outside_bands(transmitter, context.values) or compare(
        transmitter.erp_w * _time_factor(transmitter, context),
        lowest_in_bands(transmitter, context.values, "w_per_m2") * transmitter.distance_m**2,
        "ERP",
    )


def one_milliwatt_each(radios: Radios, context: Context) -> Route:
    """(ii)(A)"""
    powers_w = [[mode.routes["fcc-1mw"].power_w for mode in radio] for radio in radios]
    if any(None in radio for radio in powers_w):
        return not_applicable("needs the conducted power of every radio")
    worst_w = [max(filter(None, radio)) for radio in powers_w]
    threshold_w, spacing_cm = context.values["threshold_mw"] / 1000, context.values["spacing_cm"]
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


def mobile(transmitter: Transmitter, context: Context) -> Route:
    """2.1091(c) before 2021: evaluation was required from the threshold up, so equality is not excluded."""
    if transmitter.distance_m is None:
        return NEEDS_DISTANCE
    if transmitter.use in ("fixed", "portable") or transmitter.distance_m < context.edition.near_body.distance_m:
        return not_applicable("only for mobile devices")
    if route := outside_bands(transmitter, context.values):
        return route
    threshold_w, erp_w = lowest_in_bands(transmitter, context.values, "erp_w"), transmitter.erp_w * transmitter.duty
    route = compare(erp_w, threshold_w, "ERP")
    if erp_w * TOLERANCE < threshold_w:
        return route
    return replace(route, exempt=False, reason="ERP is not under the threshold")


RULES: list[Exemption | GroupExemption] = [
    Exemption(name="fcc-1mw", check=dated(one_milliwatt)),
    Exemption(name="fcc-sar", check=dated(sar_based)),
    Exemption(name="fcc-erp", check=dated(mpe_based)),
    Exemption(name="fcc-mobile", check=dated(mobile)),
    GroupExemption(name="fcc-1mw-multiple", check=dated(one_milliwatt_each)),
    GroupExemption(name="fcc-sum", check=dated(add_shares)),
    GroupExemption(name="fcc-mobile-sum", check=dated(add_shares)),
]
