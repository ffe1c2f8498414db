"""What the rules share: reading thresholds from a limit file, comparing a power with them, and adding shares.

A rule for one transmitter is a generator of cases. Each case is a condition and the route that it gives, and the first
true condition decides, as in a chain of `if` statements. Conditions use `&` and `|`, so that the same rule also serves
a long table, where each number of the transmitter is an array with a value for every row.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from rflimits import Context, Exemption, GroupExemption, Mode, Route, Transmitter
from rflimits_exemptions.arithmetic import anywhere, clip, evaluate_formula, maximum, minimum, where

Radios = Sequence[Sequence[Mode]]  # radios that transmit together, each with the modes that it may be in
Case = tuple[Any, Route | None]
Cases = Iterator[Case]
# Equality is exempt, and must survive a trip through decibels.
TOLERANCE = 1 + 1e-12
NEEDS_DISTANCE = Route(exempt=None, reason="needs a distance")
STIMULATION = "nerve stimulation must still be assessed"


def _in_force(context: Context) -> bool:
    """Tell whether the day of the evaluation is on or after the rule's `from` date, and ahead of its `before` date."""
    values = context.values
    if "from" not in values and "before" not in values:
        return True
    return bool(values.get("from", "") <= context.on.isoformat() < values.get("before", "9999-99"))


def first_route(cases: Cases) -> Route | None:
    """Return the route of the first case whose condition is true."""
    for holds, route in cases:
        if holds:
            return route
    return None


def single_rule(name: str, cases: Callable[[Any, Context], Cases], **options: Any) -> Exemption:
    """Make an exemption for one transmitter from a generator of cases. It gives no route outside its dates."""

    def cases_in_force(transmitter: Any, context: Context) -> Cases:
        return cases(transmitter, context) if _in_force(context) else iter(())

    def check(transmitter: Transmitter, context: Context) -> Route | None:
        return first_route(cases_in_force(transmitter, context))

    return Exemption(name=name, check=check, cases=cases_in_force, **options)


def group_rule(name: str, check: Callable[[Radios, Context], Route], **options: Any) -> GroupExemption:
    """Make an exemption for radios that transmit together. It gives no route outside its dates."""

    def check_in_force(radios: Radios, context: Context) -> Route | None:
        return check(radios, context) if _in_force(context) else None

    return GroupExemption(name=name, check=check_in_force, by_shares=True, **options)


@lru_cache  # every transmitter meets the same few reasons
def not_applicable(reason: str) -> Route:
    return Route(exempt=None, reason=reason)


def outside_range(transmitter: Any, low_mhz: float, high_mhz: float) -> Case:
    """Build the case that a rule does not apply, because the transmitter reaches outside these frequencies."""
    beyond = (transmitter.range_mhz[0] < low_mhz) | (transmitter.range_mhz[1] > high_mhz)
    return beyond, not_applicable(f"only for {low_mhz:g}–{high_mhz:g} MHz")


def outside_bands(transmitter: Any, values: Mapping[str, Any]) -> Case:
    """Build the case that a rule does not apply, because the transmitter reaches outside the rule's bands."""
    return outside_range(transmitter, values["bands"][0]["mhz"][0], values["bands"][-1]["mhz"][1])


def in_stimulation_range(transmitter: Any, values: Mapping[str, Any]) -> Any:
    """Tell whether the transmitter's frequency is low enough for the rule to leave nerve stimulation to be assessed."""
    return "stimulation_up_to_mhz" in values and transmitter.frequency_mhz <= values["stimulation_up_to_mhz"]


def limb_factor(transmitter: Any, context: Context, factor: float) -> Any:
    """Return `factor` for a transmitter on a limb, and otherwise 1.

    A limb is allowed more because its SAR limit is higher, so the factor ends where the edition's SAR limits do.
    """
    if transmitter.body != "limb":
        return 1
    tops_mhz = [limit.mhz[1] for limit in context.edition.sar if limit.mhz and limit.tier == context.tier]
    return where(transmitter.range_mhz[1] <= max(tops_mhz, default=math.inf), factor, 1)


def lowest_in_bands(
    transmitter: Any,
    values: Mapping[str, Any],
    column: str,
    threshold: Callable[[Any, Any], Any] = lambda value, frequency_mhz: value,
) -> Any:
    """Find the lowest threshold over the transmitter's frequency range.

    Each of `values["bands"]` has a formula under the key `column`, and `threshold` turns its value at a frequency into
    the threshold. A threshold is monotonic within a band, so only the ends of each overlap are tried.
    """
    low_mhz, high_mhz = transmitter.range_mhz
    ends_mhz = [low_mhz] if low_mhz is high_mhz else [low_mhz, high_mhz]
    bands = values["bands"]
    lowest = math.inf
    for band in bands:
        start_mhz, end_mhz = band["mhz"]
        # `edges` names the band that owns a shared edge. Without it both do, and the stricter one wins.
        if values.get("edges") == "lower" and band is not bands[0]:
            start_mhz = math.nextafter(start_mhz, math.inf)
        if values.get("edges") == "upper" and band is not bands[-1]:
            end_mhz = math.nextafter(end_mhz, 0)
        overlaps = (start_mhz <= high_mhz) & (low_mhz <= end_mhz)
        if not anywhere(overlaps):
            continue
        for range_end_mhz in ends_mhz:
            frequency_mhz = clip(range_end_mhz, start_mhz, end_mhz)
            candidate = threshold(evaluate_formula(band[column], frequency_mhz), frequency_mhz)
            lowest = where(overlaps, minimum(lowest, candidate), lowest)
    return lowest


def compare(power_w: Any, threshold_w: Any, power_name: str, only_if: Any = True) -> Cases:
    """Yield two cases: exempt if the power is within the threshold, or else not. Both require `only_if` to be true."""
    if not anywhere(only_if):
        return
    within = power_w <= threshold_w * TOLERANCE
    figures = {"power_w": power_w, "threshold_w": threshold_w, "ratio": power_w / threshold_w}
    yield only_if & within, Route(exempt=True, reason=f"{power_name} is within the threshold", **figures)
    yield only_if, Route(exempt=False, reason=f"{power_name} is above the threshold", **figures)


def exempt_at_gain_floor(transmitter: Any, time_factor: Any, threshold_w: Any) -> Case:
    """Build the case that an unknown conducted power is within the threshold, even with the worst likely antenna."""
    power_w = transmitter.highest_conducted_w * time_factor
    reason = "the most that the conducted power can be is within the threshold"
    figures = {"power_w": power_w, "threshold_w": threshold_w, "ratio": power_w / threshold_w}
    return power_w <= threshold_w * TOLERANCE, Route(exempt=True, reason=reason, at_gain_floor=True, **figures)


def compare_higher(
    transmitter: Any, radiated: str, time_factor: Any, threshold_w: Any, radiated_suffices: bool = False
) -> Cases:
    """Yield the cases that compare the higher of conducted and radiated power, times `time_factor`, with a threshold.

    `radiated` is "ERP" or "EIRP". An unknown conducted power is taken at the most that it could be. If only that is
    over the threshold, the rule is undecided. With `radiated_suffices`, an unknown conducted power does not count.
    """
    radiated_w = transmitter.erp_w if radiated == "ERP" else transmitter.eirp_w
    conducted_w = transmitter.conducted_w
    if conducted_w is not None:
        power_w = maximum(conducted_w, radiated_w) * time_factor
        yield from compare(power_w, threshold_w, "conducted power", conducted_w > radiated_w * TOLERANCE)
    else:
        power_w = radiated_w * time_factor
        reason = "also needs the conducted power; give --included-gain, or that power with the gain"
        undecided = Route(exempt=None, reason=reason, power_w=power_w, threshold_w=threshold_w)
        if not radiated_suffices:
            yield exempt_at_gain_floor(transmitter, time_factor, threshold_w)
            yield power_w <= threshold_w * TOLERANCE, undecided
    yield from compare(power_w, threshold_w, radiated)


def qualify_exemptions(cases: Cases, condition: Any, *, remains: str | None = None, because: str = "") -> Cases:
    """Pass `cases` on, and qualify each exempt route where `condition` is true.

    `remains` names an assessment that is still needed, and `because` is added to the route's reason.
    """
    for holds, route in cases:
        if route and route.exempt and anywhere(condition):
            yield holds & condition, replace(route, remains=remains or route.remains, reason=route.reason + because)
        yield holds, route


def _smallest_share(mode: Mode, values: Mapping[str, Any]) -> tuple[float, str] | None:
    """Return the smallest term that a mode may add to a group's sum, with the name of its rule. None if it has none.

    A term is the mode's share of the threshold of one of `values["routes"]`, or its measured exposure ratio where the
    rule accepts one. That has no name. A route's weight applies only if that route exempts the mode.
    """
    weights = values.get("weights", {})
    shares = []
    for name in values["routes"]:
        route = mode.routes.get(name)
        if route and route.ratio is not None and not route.remains:
            weight = weights.get(name, 1) if route.exempt else 1
            shares.append((route.ratio * weight, name))
    if values.get("evaluated") and mode.transmitter.evaluated_ratio is not None:
        shares.append((mode.transmitter.evaluated_ratio, ""))
    return min(shares, default=None)


def add_shares(radios: Radios, context: Context) -> Route:
    """Add up each radio's share of a threshold, in its worst mode. The total may reach 1, unless it is `strict`."""
    shares = []
    summed: dict[str, Route] = {}
    for radio in radios:
        worst = 0.0
        for mode in radio:
            smallest = _smallest_share(mode, context.values)
            if smallest is None:
                return not_applicable(f"no route gives a share for {mode.transmitter.name}")
            share, name = smallest
            worst = max(worst, share)
            if name:
                summed[name] = mode.routes[name]
        shares.append(worst)
    total = math.fsum(shares)
    if context.values.get("strict"):
        exempt = total * TOLERANCE < 1
        comparison = "under" if exempt else "not under"
    else:
        exempt = total <= TOLERANCE
        comparison = "within" if exempt else "above"
    terms = " + ".join(f"{share:.4g}" for share in shares)
    return Route(
        exempt=exempt,
        ratio=total,
        reason=f"{terms} = {total:.4g}, {comparison} 1",
        summed=tuple(summed),
        licence=any(route.licence for route in summed.values()),
        outside_rule=bool(summed) and all(route.outside_rule for route in summed.values()),
    )
