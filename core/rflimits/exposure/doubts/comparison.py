"""Comparing another reading of the input with the first, and wording the difference."""

from dataclasses import dataclass
from typing import NamedTuple

from rflimits.devices.doubt import Doubt
from rflimits.errors import Notice
from rflimits.exposure.verdict import CLEAR
from rflimits.quantities.rounding import min_distance_text, ratio_text
from rflimits.text import sentence_case

NOTICEABLE_FACTOR = 1.005  # a solved distance or power that moves by less is not reported


class Outcome(NamedTuple):
    """The verdict and figures of a transmitter, a group or a point under one reading."""

    verdict: str | None
    ratio: float | None
    min_distance_m: float | None = None


@dataclass(frozen=True)
class DoubtResult:
    """A doubt that changes the answer. The verdict and figures are those of the other reading."""

    code: str
    reading: str
    settle: str
    verdict: str | None
    ratio: float | None
    min_distance_m: float | None
    message: str
    option: str | None = None
    least_gain_dbi: float | None = None  # where an exemption depends on an unknown gain, the lowest at which it holds

    @property
    def notice(self) -> Notice:
        return Notice(self.code, self.message, headline=True, next_step=f"{sentence_case(self.settle)}.")


def is_worse(first: Outcome, other: Outcome) -> bool:
    """Say whether `other` loses a pass or exemption that `first` has, or fails where `first` does not.

    Where neither has a verdict, because a distance or power is solved for, a noticeably larger figure is worse.
    """
    if first.verdict is None and other.verdict is None:
        pairs = (first.ratio, other.ratio), (first.min_distance_m, other.min_distance_m)
        return any((after or 0) > (before or 0) * NOTICEABLE_FACTOR for before, after in pairs)
    if first.verdict in CLEAR:
        return other.verdict not in CLEAR
    return other.verdict == "fail" and first.verdict != "fail"


def doubt_result(
    doubt: Doubt, first: Outcome, other: Outcome, names: str = "", length_unit: str | None = None
) -> DoubtResult:
    """Report that `doubt` turns the outcome `first` into `other`, for the rows or points in `names`."""
    effect = _describe_change(first, other, length_unit)
    if names:
        effect += f" ({names})"
    message = f"{doubt.reading}, {effect}. To settle it, {doubt.settle}."
    return DoubtResult(
        doubt.code, doubt.reading, doubt.settle, other.verdict, other.ratio, other.min_distance_m, message, doubt.option
    )


def _describe_change(first: Outcome, other: Outcome, length_unit: str | None) -> str:
    """Word how `other` differs from `first`, as in "the share of the limit is 118 %, not 72 %"."""
    shares = _describe_shares(first.ratio, other.ratio)
    if other.verdict == "exempt":
        return "an exemption holds"
    if other.verdict == "pass":
        return f"it passes at {shares}" if shares else "it passes"
    if other.verdict == "not-exempt":
        return f"no exemption holds: the share of the threshold is {shares}" if shares else "no exemption holds"
    if first.verdict is None and other.verdict is None:  # a power or a distance was solved for
        if first.ratio and other.ratio:
            return f"the highest power is {ratio_text(other.ratio / first.ratio)} times lower"
        if first.min_distance_m and other.min_distance_m:
            before = min_distance_text(first.min_distance_m, length_unit)
            after = min_distance_text(other.min_distance_m, length_unit)
            return f"the minimum distance is {after}, not {before}"
    crosses_limit = (other.ratio or 0) > 1 and (other.verdict == "fail" or (first.ratio or 0) <= 1)
    if shares and crosses_limit:
        return f"the share of the limit is {shares}"
    if other.verdict is None:
        return "there is no verdict"
    return "it fails" if other.verdict == "fail" else "the estimate cannot decide"


def _describe_shares(first_ratio: float | None, other_ratio: float | None) -> str | None:
    """Write two ratios as "118 %, not 72 %". Return None if one is missing or they would print alike."""
    if not first_ratio or not other_ratio:
        return None
    before, after = ratio_text(first_ratio, 100), ratio_text(other_ratio, 100)
    return None if before == after else f"{after} %, not {before} %"


def withhold(verdict: str | None) -> str | None:
    """Turn a pass or an exemption into `inconclusive`. Any other verdict stays."""
    return "inconclusive" if verdict in CLEAR else verdict
