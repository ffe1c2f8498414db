"""RSS-102, Issues 4 to 6. Power is source-based: the duty factor counts, a pattern of use does not."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import Any

from rflimits import Context, Exemption, GroupExemption, Route, Transmitter
from rflimits_exemptions.common import (
    NEEDS_DISTANCE,
    add_shares,
    compare,
    compare_higher,
    dated,
    lowest_in_bands,
    not_applicable,
    outside,
    outside_bands,
)


def _stimulation(transmitter: Transmitter, values: Mapping[str, Any]) -> str | None:
    applies = transmitter.frequency_mhz <= values.get("stimulation_up_to_mhz", 0)
    return "nerve stimulation must still be assessed" if applies else None


def _interpolate(points: Sequence[float], values: Sequence[float], at: float) -> float:
    """Linear, and level beyond either end."""
    right = bisect_right(points, at)
    if right in (0, len(points)):
        return values[max(right - 1, 0)]
    share = (at - points[right - 1]) / (points[right] - points[right - 1])
    return values[right - 1] + share * (values[right] - values[right - 1])


def _grid_mw(transmitter: Transmitter, distance_mm: float, values: Mapping[str, Any]) -> float:
    if not values["interpolate_distance"]:
        distance_mm = max((mm for mm in values["mm"] if mm <= distance_mm), default=0)
    column = [_interpolate(values["mm"], row, distance_mm) for row in values["mw"]]
    low_mhz, high_mhz = transmitter.range_mhz
    # A column is not monotonic, so every row inside the range is tried.
    frequencies_mhz = [low_mhz, high_mhz, *(row for row in values["mhz"] if low_mhz < row < high_mhz)]
    return min(_interpolate(values["mhz"], column, frequency_mhz) for frequency_mhz in frequencies_mhz)


def sar(transmitter: Transmitter, context: Context) -> Route:
    values = context.values
    if transmitter.distance_m is None:
        return NEEDS_DISTANCE
    if transmitter.distance_m > values["max_cm"] / 100:
        return not_applicable(f"only up to {values['max_cm']:g} cm")
    gridded = "bands" not in values
    span = (
        outside(transmitter, values["from_mhz"], values["mhz"][-1]) if gridded else outside_bands(transmitter, values)
    )
    if span:
        return span
    if transmitter.body == "implant":
        if "implant_mw" not in values:
            return not_applicable("no threshold for implants is on record")
        threshold_mw = values["implant_mw"]
    else:
        distance_mm = round(transmitter.distance_m * 1000, 9)
        threshold_mw = (
            _grid_mw(transmitter, distance_mm, values) if gridded else lowest_in_bands(transmitter, values, "mw")
        )
        # The text gives no factor for a limb in controlled use, so the two are never multiplied.
        if context.tier == "occupational":
            threshold_mw *= values["controlled_factor"]
        elif transmitter.body == "limb":
            threshold_mw *= values.get("limb_factor", 1)
    return compare_higher(transmitter, "EIRP", transmitter.duty, threshold_mw / 1000, _stimulation(transmitter, values))


def eirp(transmitter: Transmitter, context: Context) -> Route:
    """The clause is for separations over 20 cm. Exactly 20 cm is let in, as it is for power density."""
    values = context.values
    if transmitter.distance_m is None:
        return NEEDS_DISTANCE
    if transmitter.distance_m < values["min_cm"] / 100 or transmitter.use == "portable":
        return not_applicable(f"only from {values['min_cm']:g} cm, and not for portable devices")
    return outside_bands(transmitter, values) or compare(
        transmitter.eirp_w * transmitter.duty,
        lowest_in_bands(transmitter, values, "w"),
        "EIRP",
        _stimulation(transmitter, values),
    )


def one_milliwatt(transmitter: Transmitter, context: Context) -> Route:
    return outside(transmitter, *context.values["mhz"]) or compare_higher(
        transmitter, "EIRP", transmitter.duty, context.values["threshold_mw"] / 1000
    )


def absorbed_power_density(transmitter: Transmitter, context: Context) -> Route | None:
    low_mhz, high_mhz = context.values["mhz"]
    near = (transmitter.distance_m or 0) <= context.values["max_cm"] / 100
    if near and transmitter.range_mhz[1] > low_mhz and transmitter.frequency_mhz <= high_mhz:
        return not_applicable("the APD thresholds may apply, but are left out until a source confirms them")
    return None


RULES: list[Exemption | GroupExemption] = [
    Exemption(name="ised-sar", check=sar),
    Exemption(name="ised-eirp", check=eirp),
    Exemption(name="ised-1mw", check=dated(one_milliwatt)),
    Exemption(name="ised-apd", check=absorbed_power_density),
    GroupExemption(name="ised-sum", check=add_shares),
]
