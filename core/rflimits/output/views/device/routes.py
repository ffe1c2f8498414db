"""Exemption routes in an answer: which one decides, what it is called, and the test that is needed if none holds."""

import math
from collections.abc import Sequence

from rflimits.catalog.confirmations import confirmation_of
from rflimits.catalog.content import RuleData
from rflimits.catalog.restrictions import needed_test
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.exposure.verdict import is_near_body
from rflimits.output.blocks import ABSENT
from rflimits.output.opening import UNDECIDED
from rflimits.output.wording import has_warning
from rflimits.quantities.rounding import power_text

_UNNAMED_TEST = "the exposure near the body"  # where the rule's basic restrictions are not on record


def routes_of(evaluation: Evaluation, index: int, name: str) -> Sequence[RouteResult]:
    """Return the exemption routes that were tried for the transmitter with this index and name."""
    return evaluation.exemption.by_subject.get((index, name), ())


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


def lacks_exemption(evaluation: Evaluation) -> bool:
    """Tell whether only an exemption could clear the device under a rule, and no further input could make one hold."""
    if evaluation.verdict not in UNDECIDED:
        return False
    has_levels = evaluation.rule is None or evaluation.rule.tables
    if evaluation.transmitters and has_levels and not has_warning(evaluation, "sar-required"):
        return False
    result = deciding_route(evaluation)
    if result is None:
        return True
    if any(doubt.verdict == "exempt" for doubt in evaluation.doubts):
        return False
    needs_gain = any(doubt.least_gain_dbi is not None for doubt in evaluation.doubts)
    needs_figure = has_warning(evaluation, "no-distance", "no-power")
    lacks_input = result.route.exempt is None and (needs_gain or needs_figure)
    return not (result.route.settles or lacks_input)


def tests_needed(assessment: Assessment, evaluation: Evaluation) -> list[str]:
    """Name each test near the body that a rule asks of the device, with its limit: "SAR against 2 W/kg over 10 g"."""
    rule = evaluation.rule
    if rule is None or not lacks_exemption(evaluation):
        return []
    pairs = zip(assessment.device.transmitters, evaluation.exemption.transmitters, strict=True)
    near_body = [
        (each, is_exempt) for each, is_exempt in pairs if is_near_body(rule.near_body, each) or not rule.tables
    ]
    # If each is exempt by itself, it is their sum that is not.
    to_test = [each for each, is_exempt in near_body if not is_exempt] or [each for each, _ in near_body]
    tests = (needed_test(rule, evaluation.tier, each.range_mhz, each.body) for each in to_test)
    return list(dict.fromkeys(part for test in tests for part in (test or _UNNAMED_TEST).split(" and ")))


def least_distance_m(evaluation: Evaluation) -> float | None:
    """Return the distance from the body on which an exemption depends, where a rule exempts any power beyond it."""
    best = [best_route(evaluation, results).route for results in evaluation.exemption.by_subject.values()]
    return max((route.least_distance_m for route in best if route.settles and route.least_distance_m), default=None)


def has_threshold(evaluation: Evaluation) -> bool:
    """Tell whether any route that was tried has a threshold on power for this device."""
    return any(result.route.threshold_w is not None for result in evaluation.exemption.routes)


def route_data(evaluation: Evaluation, result: RouteResult) -> RuleData:
    """Return the limit file's entry for an exemption route, or a bare one for a plugin's route that has no entry."""
    for data in evaluation.rule.exemptions if evaluation.rule else ():
        if data.name == result.rule:
            return data
    return RuleData(result.rule, result.citation, result.evidence, None, {})


def is_unverified(evaluation: Evaluation, result: RouteResult) -> bool:
    """Tell whether nobody has compared a route's figures with the rule: neither our sources nor the user's lab."""
    return result.evidence == "unverified" and not confirmation_of(evaluation.rule, result.rule)


def power_and_threshold(result: RouteResult) -> tuple[str, str]:
    """Write the power that a route compares and its threshold, which is rounded down. Either may be a dash."""
    route = result.route
    power = ABSENT if route.power_w is None else power_text(route.power_w)
    threshold = ABSENT if route.threshold_w is None else power_text(route.threshold_w, math.floor)
    return power, threshold
