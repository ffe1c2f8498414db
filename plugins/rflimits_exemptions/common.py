"""What the rules share: reading thresholds from data, comparing, and adding shares."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, wraps
from typing import Any, TypeVar

from rflimits import Context, Formula, Mode, Route, Transmitter

Radios = Sequence[Sequence[Mode]]
Subject = TypeVar("Subject")
# Equality is exempt, and must survive a trip through decibels.
TOLERANCE = 1 + 1e-12
NEEDS_DISTANCE = Route(exempt=None, reason="needs a distance")
formula = cache(Formula)


def dated(check: Callable[[Subject, Context], Route | None]) -> Callable[[Subject, Context], Route | None]:
    """Leave a rule out before its `from` date and from its `before` date."""

    @wraps(check)
    def in_force(subject: Subject, context: Context) -> Route | None:
        if context.values.get("from", "") <= context.on.isoformat() < context.values.get("before", "9999-99"):
            return check(subject, context)
        return None

    return in_force


def not_applicable(reason: str) -> Route:
    return Route(exempt=None, reason=reason)


def outside(transmitter: Transmitter, low_mhz: float, high_mhz: float) -> Route | None:
    if low_mhz <= transmitter.range_mhz[0] and transmitter.range_mhz[1] <= high_mhz:
        return None
    return not_applicable(f"only for {low_mhz:g}–{high_mhz:g} MHz")


def outside_bands(transmitter: Transmitter, values: Mapping[str, Any]) -> Route | None:
    return outside(transmitter, values["bands"][0]["mhz"][0], values["bands"][-1]["mhz"][1])


def lowest_in_bands(
    transmitter: Transmitter,
    values: Mapping[str, Any],
    column: str,
    threshold: Callable[[float, float], float] = lambda cell, frequency_mhz: cell,
) -> float:
    """The lowest threshold over the transmitter's range. Each is monotonic within a band."""
    low_mhz, high_mhz = transmitter.range_mhz
    found = []
    bands = values["bands"]
    for band in bands:
        start_mhz, end_mhz = band["mhz"]
        if values.get("edges") == "lower" and band is not bands[0]:
            start_mhz = math.nextafter(start_mhz, math.inf)
        if values.get("edges") == "upper" and band is not bands[-1]:
            end_mhz = math.nextafter(end_mhz, 0)
        if start_mhz <= high_mhz and low_mhz <= end_mhz:
            ends_mhz = {max(start_mhz, low_mhz), min(end_mhz, high_mhz)}
            found += [threshold(formula(band[column])(f), f) for f in ends_mhz]
    return min(found)


def compare(power_w: float, threshold_w: float, what: str, remains: str | None = None) -> Route:
    exempt = power_w <= threshold_w * TOLERANCE
    return Route(
        exempt=exempt,
        reason=f"{what} is {'within' if exempt else 'above'} the threshold",
        power_w=power_w,
        threshold_w=threshold_w,
        ratio=power_w / threshold_w,
        remains=remains if exempt else None,
    )


def compare_higher(
    transmitter: Transmitter, radiated: str, time_factor: float, threshold_w: float, remains: str | None = None
) -> Route:
    """Compare the higher of conducted and radiated power. Radiated power alone can only rule the route out."""
    radiated_w = transmitter.erp_w if radiated == "ERP" else transmitter.eirp_w
    conducted_w = transmitter.conducted_w
    what = "conducted power" if conducted_w and conducted_w > radiated_w else radiated
    route = compare(max(conducted_w or 0, radiated_w) * time_factor, threshold_w, what, remains)
    if conducted_w is None and route.exempt:
        reason = "also needs the conducted power; give it with the gain"
        return Route(exempt=None, reason=reason, power_w=route.power_w, threshold_w=threshold_w)
    return route


def add_shares(radios: Radios, context: Context) -> Route:
    """Each radio adds its worst mode's smallest share of a threshold; the total may reach 1."""
    shares = []
    for radio in radios:
        worst = 0.0
        for mode in radio:
            routes = (mode.routes.get(name) for name in context.values["routes"])
            options = [route.ratio for route in routes if route and route.ratio is not None and not route.remains]
            if context.values.get("evaluated") and mode.transmitter.evaluated_ratio is not None:
                options.append(mode.transmitter.evaluated_ratio)
            if not options:
                return not_applicable(f"no route gives a share for {mode.transmitter.name}")
            worst = max(worst, min(options))
        shares.append(worst)
    total = math.fsum(shares)
    exempt = total <= TOLERANCE
    terms = " + ".join(f"{share:.4g}" for share in shares)
    return Route(exempt=exempt, ratio=total, reason=f"{terms} = {total:.4g}, {'within' if exempt else 'above'} 1")
