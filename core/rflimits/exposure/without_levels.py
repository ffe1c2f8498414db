"""Judging a transmitter that no reference level binds.

A rule for products may consist of basic restrictions and thresholds alone: a product is then exempt, or needs a test.
And a rule for stations may leave out those under a power.
"""

import math
from collections.abc import Sequence
from typing import Any

from rflimits.catalog.edition import Edition
from rflimits.catalog.restrictions import near_body_restrictions
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.exemptions import ExemptionResult
from rflimits.exposure.results import TransmitterResult
from rflimits.exposure.transmitter import JudgedTransmitter
from rflimits.exposure.verdict import VerdictFact, is_near_body, verdict_for

# NEAR_BODY is the fact that no estimate decides, which leaves the verdict to an exemption.
EXEMPT_WITHOUT_ESTIMATE = VerdictFact.NEAR_BODY | VerdictFact.EXEMPT


def is_restricted(transmitter: Any, edition: Edition, tier: str) -> Any:
    """Say whether a basic restriction of `edition` reaches the frequencies of a transmitter, or of arrays of rows."""
    low_mhz, high_mhz = transmitter.range_mhz
    reached: Any = False
    for restriction in near_body_restrictions(edition, tier):
        reached = reached | restriction.meets_near_body(low_mhz, high_mhz)
    return reached


def judge_by_thresholds(transmitter: Transmitter, edition: Edition, tier: str, is_exempt: bool) -> JudgedTransmitter:
    """Judge `transmitter` under a rule that has no tables."""
    if (transmitter.evaluated_ratio or 0) > 1:
        return _without_figures(transmitter, VerdictFact.UNSETTLED, "evaluated-over")
    distance_m = transmitter.distance_m
    if (distance_m is None or not transmitter.power_given) and not is_near_body(edition.near_body, transmitter):
        return _without_figures(transmitter, VerdictFact.NO_DISTANCE)
    if is_exempt:
        is_near = transmitter.on_body or (distance_m or 0) < edition.near_body.distance_m
        return _without_figures(transmitter, EXEMPT_WITHOUT_ESTIMATE, "sar-exempt" if is_near else "beyond-distance")
    if is_restricted(transmitter, edition, tier):
        return _without_figures(transmitter, VerdictFact.NEAR_BODY, "sar-required")
    return _without_figures(transmitter, VerdictFact.NOT_COVERED, "not-covered")


def leaves_out_small_stations(edition: Edition) -> bool:
    """Say whether the limits of `edition` have a threshold under which they do not apply."""
    return any(exemption.values.get("spares") == "limits" for exemption in edition.exemptions)


def spare_small_stations(
    judged: Sequence[JudgedTransmitter], groups: Sequence[Sequence[Sequence[int]]], exemption: ExemptionResult
) -> list[JudgedTransmitter]:
    """Make exempt each transmitter that is over a limit which does not apply to it, alone or in its `groups`."""
    outside = [result for result in exemption.routes if result.route.outside_rule and result.route.settles]
    spared = {result.index for result in outside}
    for group, is_exempt in zip(groups, exemption.groups, strict=True):
        if not is_exempt or None not in spared:
            spared -= {row for radio in group for row in radio}
    return [
        _without_figures(mode.result.transmitter, EXEMPT_WITHOUT_ESTIMATE, "outside-rule")
        if row in spared and exemption.transmitters[row] and VerdictFact.OVER in mode.facts
        else mode
        for row, mode in enumerate(judged)
    ]


def _without_figures(transmitter: Transmitter, facts: VerdictFact, reason: str | None = None) -> JudgedTransmitter:
    result = TransmitterResult(
        transmitter=transmitter,
        name=transmitter.name,
        frequency_mhz=transmitter.frequency_mhz,
        eirp_w=transmitter.eirp_w if transmitter.eirp_known else math.nan,
        verdict=verdict_for(facts),
        reasons=(reason,) if reason else (),
    )
    return JudgedTransmitter(result, facts, [], None)
