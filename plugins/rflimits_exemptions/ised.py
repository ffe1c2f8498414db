"""RSS-102, Issues 4 to 6. Power is source-based: the duty factor counts, a pattern of use does not."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rflimits import Context, Exemption, GroupExemption, Route
from rflimits_exemptions.arithmetic import interpolate, minimum, where
from rflimits_exemptions.common import (
    NEEDS_DISTANCE,
    STIMULATION,
    Cases,
    Radios,
    add_shares,
    compare_higher,
    group_rule,
    in_stimulation_range,
    not_applicable,
    outside_range,
    qualify_exemptions,
    single_rule,
)
from rflimits_exemptions.threshold import threshold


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
    """Apply the exemption from SAR evaluation: compare the higher of conducted power and EIRP with the table."""
    values = context.values
    if "bands" in values:  # as earlier releases stored Issue 4, which has no table by separation
        plain = {"power": ["conducted", "eirp"], "mean": True, "occupational_factor": values["controlled_factor"]}
        yield from threshold(transmitter, replace(context, values={**values, **plain}))
        return
    implant = transmitter.body == "implant"
    if not implant:
        yield transmitter.distance_m is None, NEEDS_DISTANCE
        yield transmitter.distance_m > values["max_cm"] / 100, not_applicable(f"only up to {values['max_cm']:g} cm")
    yield outside_range(transmitter, values["from_mhz"], values.get("continued_to_mhz", values["mhz"][-1]))
    if implant:
        yield "implant_mw" not in values, not_applicable("no threshold for implants is on record")
        threshold_mw = values["implant_mw"]
    else:
        threshold_mw = _tabulated_threshold_mw(transmitter, values)
        # The text gives no factor for a limb in controlled use, so the two are never multiplied.
        if context.tier == "occupational":
            threshold_mw = threshold_mw * values["controlled_factor"]
        elif transmitter.body == "limb":
            threshold_mw = threshold_mw * values.get("limb_factor", 1)
    cases = compare_higher(transmitter, "EIRP", transmitter.duty, threshold_mw / 1000)
    if not implant:
        because = f", continued beyond {values['mhz'][-1]:g} MHz at its last slope as a precaution of rflimits"
        cases = qualify_exemptions(cases, transmitter.range_mhz[1] > values["mhz"][-1], because=because)
    yield from qualify_exemptions(cases, in_stimulation_range(transmitter, values), remains=STIMULATION)


def absorbed_power_density(transmitter: Any, context: Context) -> Cases:
    """Say that the thresholds of absorbed power density (APD) may apply. This rule never exempts."""
    low_mhz, high_mhz = context.values["mhz"]
    near = transmitter.distance_m is None or transmitter.distance_m <= context.values["max_cm"] / 100
    inside = (transmitter.range_mhz[1] > low_mhz) & (transmitter.frequency_mhz <= high_mhz)
    yield near & inside, not_applicable("the APD thresholds may apply, but are left out until a source confirms them")


def total_exposure(radios: Radios, context: Context) -> Route:
    """Add the radios' weighted shares for the thermal total. Even a measured SAR leaves nerve stimulation to assess."""
    route = add_shares(radios, context)
    stimulates = any(in_stimulation_range(mode.transmitter, context.values) for radio in radios for mode in radio)
    return replace(route, remains=STIMULATION) if route.exempt and stimulates else route


RULES: list[Exemption | GroupExemption] = [
    single_rule("ised-sar", sar),
    single_rule("ised-apd", absorbed_power_density),
    group_rule("ised-sum", total_exposure),
]
