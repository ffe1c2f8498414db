"""Deciding whether a caution or a doubt in an edition's data concerns a transmitter. Arrays of rows work too."""

from collections.abc import Callable
from typing import Any

from rflimits.catalog.content import Caution, DoubtData
from rflimits.catalog.edition import Edition
from rflimits.devices.transmitter import is_unsaid

_WITHIN_3_DB = 0.5


def _is_fixed_near_body(transmitter: Any, edition: Edition, peak_ratio: Any) -> Any:
    if transmitter.use != "fixed" or transmitter.distance_m is None:
        return False
    return transmitter.distance_m < edition.near_body.distance_m


# The test for each value that `when` may have in a limit file.
_CONDITIONS: dict[str | None, Callable[[Any, Edition, Any], Any]] = {
    None: lambda transmitter, edition, peak_ratio: True,
    "pattern": lambda transmitter, edition, peak_ratio: bool(transmitter.off_time_s),
    "consumer-pattern": lambda transmitter, edition, _: bool(transmitter.off_time_s) and transmitter.use != "fixed",
    "reflection-unsaid": lambda transmitter, edition, peak_ratio: is_unsaid(transmitter.reflection),
    "fixed-near-body": _is_fixed_near_body,
    "near-peak-limit": lambda transmitter, edition, peak_ratio: (peak_ratio > _WITHIN_3_DB) & (peak_ratio <= 1),
}
# Cautions with these conditions qualify the verdict itself, so they stand directly under it.
HEADLINE_CONDITIONS = ("fixed-near-body", "near-peak-limit")


def concerns(entry: Caution | DoubtData, transmitter: Any, edition: Edition, tier: str, peak_ratio: Any = 0.0) -> Any:
    """Say whether the tier, condition and frequency range of a caution or doubt all match `transmitter`.

    `peak_ratio` is the transmitter's share of a peak limit, where such a limit governs.
    """
    if entry.tier not in (None, tier):
        return False
    matches = _CONDITIONS[entry.when](transmitter, edition, peak_ratio)
    if matches is False or not entry.mhz:
        return matches
    low_mhz, high_mhz = transmitter.range_mhz
    return matches & (low_mhz <= entry.mhz[1]) & (high_mhz >= entry.mhz[0])
