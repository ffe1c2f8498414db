"""RSS-102, Issues 4 to 6. Power is source-based: the duty factor counts, a pattern of use does not."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rflimits import Context, Exemption, GroupExemption, Route
from rflimits_exemptions.arithmetic import interpolate, minimum, where
from rflimits_exemptions.common import (
    NEEDS_DISTANCE,
    Cases,
    Radios,
    add_shares,
    compare,
    compare_higher,
    group_rule,
    lowest_in_bands,
    not_applicable,
    outside_bands,
    outside_range,
    qualify_exemptions,
    single_rule,
)

_STIMULATION = "nerve stimulation must still be assessed"


def _in_stimulation_range(transmitter: Any, values: Mapping[str, Any]) -> Any:
    """Tell whether the transmitter's frequency is low enough for the limits on nerve stimulation to apply."""
    return transmitter.frequency_mhz <= values.get("stimulation_up_to_mhz", 0)


def _tabulated_threshold_mw(transmitter: Any, values: Mapping[str, Any]) -> Any:
    """Read the lowest threshold over the transmitter's range from RSS-102's table by frequency and separation."""
    stepwise = not values["interpolate_distance"]
    rows_mhz = list(values["mhz"])
    column = [interpolate(values["mm"], row, transmitter.distance_m * 1000, stepwise) for row in values["mw"]]
    if top_mhz := values.get("continued_to_mhz"):
        # Our precaution: beyond the last row, the last slope goes on if it falls.
        slope = minimum(column[-1] - column[-2], 0) / (rows_mhz[-1] - rows_mhz[-2])
        column.append(column[-1] + slope * (top_mhz - rows_mhz[-1]))
        rows_mhz.append(top_mhz)
    low_mhz, high_mhz = transmitter.range_mhz
    lowest_mw = minimum(interpolate(rows_mhz, column, low_mhz), interpolate(rows_mhz, column, high_mhz))
    # The thresholds at one distance are not monotonic, so every row inside the range is tried.
    for row_mhz, row_mw in zip(rows_mhz, column, strict=True):
        lowest_mw = where((low_mhz < row_mhz) & (row_mhz < high_mhz), minimum(lowest_mw, row_mw), lowest_mw)
    return lowest_mw


def sar(transmitter: Any, context: Context) -> Cases:
    """Apply the exemption from SAR evaluation: compare the higher of conducted power and EIRP with its threshold.

    The threshold comes from a table by frequency and separation or, in an edition that has no such table, from bands.
    """
    values = context.values
    implant = transmitter.body == "implant"
    tabulated = "bands" not in context.values
    if not implant:
        yield transmitter.distance_m is None, NEEDS_DISTANCE
        yield transmitter.distance_m > values["max_cm"] / 100, not_applicable(f"only up to {values['max_cm']:g} cm")
    if tabulated:
        yield outside_range(transmitter, values["from_mhz"], values.get("continued_to_mhz", values["mhz"][-1]))
    else:
        yield outside_bands(transmitter, values)
    if implant:
        yield "implant_mw" not in values, not_applicable("no threshold for implants is on record")
        threshold_mw = values["implant_mw"]
    else:
        threshold_mw = (
            _tabulated_threshold_mw(transmitter, values) if tabulated else lowest_in_bands(transmitter, values, "mw")
        )
        # The text gives no factor for a limb in controlled use, so the two are never multiplied.
        if context.tier == "occupational":
            threshold_mw = threshold_mw * values["controlled_factor"]
        elif transmitter.body == "limb":
            threshold_mw = threshold_mw * values.get("limb_factor", 1)
    cases = compare_higher(transmitter, "EIRP", transmitter.duty, threshold_mw / 1000)
    if tabulated and not implant:
        because = f", continued beyond {values['mhz'][-1]:g} MHz at its last slope as a precaution of rflimits"
        cases = qualify_exemptions(cases, transmitter.range_mhz[1] > values["mhz"][-1], because=because)
    yield from qualify_exemptions(cases, _in_stimulation_range(transmitter, values), remains=_STIMULATION)


def eirp(transmitter: Any, context: Context) -> Cases:
    """Apply the exemption by EIRP, which is for separations over 20 cm.

    Exactly 20 cm is let in, as it is for power density.
    """
    values = context.values
    too_near = not_applicable(f"only from {values['min_cm']:g} cm, and not for portable devices or implants")
    yield transmitter.distance_m is None, NEEDS_DISTANCE
    yield transmitter.on_body | (transmitter.distance_m < values["min_cm"] / 100), too_near
    yield outside_bands(transmitter, values)
    cases = compare(transmitter.eirp_w * transmitter.duty, lowest_in_bands(transmitter, values, "w"), "EIRP")
    yield from qualify_exemptions(cases, _in_stimulation_range(transmitter, values), remains=_STIMULATION)


def one_milliwatt(transmitter: Any, context: Context) -> Cases:
    """Apply the 1 mW exemption to the higher of conducted power and EIRP."""
    yield outside_range(transmitter, *context.values["mhz"])
    yield from compare_higher(transmitter, "EIRP", transmitter.duty, context.values["threshold_mw"] / 1000)


def absorbed_power_density(transmitter: Any, context: Context) -> Cases:
    """Say that the thresholds of absorbed power density (APD) may apply. This rule never exempts."""
    low_mhz, high_mhz = context.values["mhz"]
    near = transmitter.distance_m is None or transmitter.distance_m <= context.values["max_cm"] / 100
    inside = (transmitter.range_mhz[1] > low_mhz) & (transmitter.frequency_mhz <= high_mhz)
    yield near & inside, not_applicable("the APD thresholds may apply, but are left out until a source confirms them")


def total_exposure(radios: Radios, context: Context) -> Route:
    """Add the radios' weighted shares for the thermal total. Even a measured SAR leaves nerve stimulation to assess."""
    route = add_shares(radios, context)
    stimulates = any(_in_stimulation_range(mode.transmitter, context.values) for radio in radios for mode in radio)
    return replace(route, remains=_STIMULATION) if route.exempt and stimulates else route


RULES: list[Exemption | GroupExemption] = [
    single_rule("ised-sar", sar),
    single_rule("ised-eirp", eirp),
    single_rule("ised-1mw", one_milliwatt),
    single_rule("ised-apd", absorbed_power_density),
    group_rule("ised-sum", total_exposure),
]
