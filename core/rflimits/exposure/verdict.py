"""The rules that turn facts into verdicts. Single rows and arrays of rows both use them."""

from collections.abc import Iterable
from enum import IntFlag, auto
from functools import cache
from typing import Any

from rflimits.catalog.content import NearBody
from rflimits.quantities.physics import NEAR_FIELD_M_MHZ


class VerdictFact(IntFlag):
    """What is known of a transmitter or a group. A verdict depends on nothing else."""

    OVER = auto()  # above the limit, where power density counts
    NOT_COVERED = auto()  # the rule has no limit for some of its frequencies
    NEAR_FIELD = auto()  # inside λ/2π
    NEAR_BODY = auto()  # so near the body that power density decides nothing
    EXEMPT = auto()  # an exemption from assessment holds
    NO_DISTANCE = auto()  # or no power: what is missing is solved for
    UNSETTLED = auto()  # some other check that applies could not be passed


CLEAR = ("pass", "exempt")  # the verdicts that need no further action
# Our precaution: this close, a far-field estimate says nothing of what the body absorbs, at any frequency.
NEAREST_ESTIMATE_M = 0.05


@cache
def verdict_for(facts: VerdictFact) -> str | None:
    """Give the verdict that follows from `facts`. It is None where a distance or power is solved for."""
    if VerdictFact.EXEMPT in facts and facts & (VerdictFact.NEAR_BODY | VerdictFact.NEAR_FIELD):
        return "exempt"  # where the estimate cannot decide, an exemption does
    if VerdictFact.OVER in facts:
        return "fail"
    if facts & (VerdictFact.NEAR_BODY | VerdictFact.NOT_COVERED | VerdictFact.NEAR_FIELD | VerdictFact.UNSETTLED):
        return "inconclusive"
    return None if VerdictFact.NO_DISTANCE in facts else "pass"


def overall_verdict(verdicts: Iterable[str | None], ratio: float | None = None) -> str | None:
    """Combine `verdicts`: a fail outranks inconclusive, which outranks the rest. A pass for only some is no pass.

    Passes mixed with exemptions give `pass`, unless the highest `ratio` is over 1 and the whole rests on an exemption.
    """
    present = set(verdicts)
    if "fail" in present:
        return "fail"
    if "inconclusive" in present or (None in present and len(present) > 1):
        return "inconclusive"
    if "exempt" in present and ("pass" not in present or (ratio or 0) > 1):
        return "exempt"
    return "pass" if present - {None} else None


# The two tests below take floats or arrays.


def in_near_field(frequency_mhz: Any, distance_m: Any) -> Any:
    """Say whether the distance is inside the reactive near field, λ/2π (47 CFR 1.1307(b)(3)(i)(C))."""
    return frequency_mhz * distance_m < NEAR_FIELD_M_MHZ


def is_near_body(rule: NearBody, transmitter: Any) -> Any:
    """Say whether `transmitter` is so near the body that power density can decide nothing.

    With no distance, that is only an implant, or a portable device at a frequency that `rule` covers.
    """
    if transmitter.body == "implant":
        return True
    if transmitter.use == "fixed":
        return False
    distance_m = transmitter.distance_m
    if distance_m is None:
        distance_m = max(rule.distance_m, NEAREST_ESTIMATE_M)
    within_m = float("inf") if transmitter.use == "portable" else rule.distance_m
    return (distance_m < NEAREST_ESTIMATE_M) | ((distance_m < within_m) & (transmitter.frequency_mhz <= rule.max_mhz))
