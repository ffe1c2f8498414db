"""Exemption routes in an answer: which one decides, what it is called, and the table of them all."""

import math
import re
from collections.abc import Sequence

from rflimits.catalog.confirmations import confirmation_of
from rflimits.catalog.content import RuleData
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Evaluation
from rflimits.output.blocks import ABSENT, Grid
from rflimits.quantities.rounding import power_text


def routes_of(evaluation: Evaluation, index: int) -> Sequence[RouteResult]:
    """Return the exemption routes that were tried for the transmitter at `index`."""
    return evaluation.exemption.by_subject.get((index, evaluation.transmitters[index].name), ())


def best_route(evaluation: Evaluation, results: Sequence[RouteResult]) -> RouteResult:
    """Choose one of the routes of a transmitter or group: the best that exempts it, or else the nearest to doing so.

    Of those that exempt, a verified route comes before an unverified one.
    """

    def weakness(result: RouteResult) -> tuple[bool, bool, bool, float, float]:
        route = result.route
        unverified = route.settles and is_unverified(evaluation, result)
        return not route.settles, route.exempt is None, unverified, route.ratio or math.inf, -(route.threshold_w or 0)

    return min(results, key=weakness)


def deciding_route(evaluation: Evaluation) -> RouteResult | None:
    """Return the route on which the verdict turns: that of the transmitter or group that is furthest from exempt.

    Transmitters and groups that are judged by their power density do not count.
    """
    exemption, results = evaluation.exemption, evaluation.transmitters
    estimated_groups = {" + ".join(group.radios) for group in evaluation.groups if group.verdict in ("pass", "fail")}
    candidates = []
    for (index, name), routes in exemption.by_subject.items():
        best = best_route(evaluation, routes)
        if index is None:
            counts = name not in estimated_groups
        else:
            exempt_by_group = exemption.transmitters[index] and not best.route.settles
            counts = not exempt_by_group and not (results and results[index].decides)
        if counts:
            candidates.append(best)
    # A group is not exempt if one of its radios is not, and then that radio is the one to name.
    lacking = [result for result in candidates if not result.route.settles]
    lacking_alone = [result for result in lacking if result.index is not None]
    return max(lacking_alone or lacking or candidates, key=lambda result: result.route.ratio or 0, default=None)


def least_distance_m(evaluation: Evaluation) -> float | None:
    """Return the distance from the body on which an exemption depends, where a rule exempts any power beyond it."""
    best = [best_route(evaluation, results).route for results in evaluation.exemption.by_subject.values()]
    return max((route.least_distance_m for route in best if route.settles and route.least_distance_m), default=None)


def has_threshold(evaluation: Evaluation) -> bool:
    """Tell whether any route that was tried has a threshold on power for this device."""
    return any(result.route.threshold_w is not None for result in evaluation.exemption.routes)


def route_data(evaluation: Evaluation, result: RouteResult) -> RuleData:
    """Return the limit file's entry for an exemption route, or a bare one for a plugin's route that has no entry."""
    if evaluation.rule:
        for data in evaluation.rule.exemptions:
            if data.name == result.rule:
                return data
    return RuleData(result.rule, result.citation, result.evidence, None, {})


def is_unverified(evaluation: Evaluation, result: RouteResult) -> bool:
    """Tell whether nobody has compared a route's figures with the rule: neither our sources nor the user's lab."""
    return result.evidence == "unverified" and not confirmation_of(evaluation.rule, result.rule)


def short_title(evaluation: Evaluation, result: RouteResult) -> str:
    """Name a route for a column that is headed "Exemption", and so without that word: "SAR-based"."""
    return re.sub(r" (exemption|exclusion)\b", "", route_data(evaluation, result).title or result.rule)


def exempting_route(evaluation: Evaluation, index: int) -> str:
    """Name the route that exempts the transmitter at `index`: "none" if none does, a dash if none could be tried."""
    routes = routes_of(evaluation, index)
    if not routes or not evaluation.transmitters[index].transmitter.power_given:
        return ABSENT
    if not evaluation.exemption.transmitters[index]:
        return "none"
    return next((result.rule for result in routes if result.route.settles), "its group")


def power_and_threshold(result: RouteResult, digits: int = 4) -> tuple[str, str]:
    """Write the power that a route compares and its threshold, which is rounded down. Either may be a dash."""
    route = result.route
    power = ABSENT if route.power_w is None else power_text(route.power_w, count=digits)
    threshold = ABSENT if route.threshold_w is None else power_text(route.threshold_w, math.floor, digits)
    return power, threshold


def routes_grid(results: Sequence[RouteResult]) -> Grid:
    """Tabulate exemption routes: the power compared, the threshold, whether the route holds, and why."""
    rows = []
    for result in results:
        route = result.route
        holds = {True: "yes", False: "no", None: "n/a"}[route.exempt]
        reason = f"{route.reason}, but {route.remains}" if route.remains else route.reason
        rows.append([result.rule, *power_and_threshold(result), holds, reason])
    return Grid(["Route", "Power", "Threshold", "Holds", "Why"], rows, "lrrlw")
