"""The warnings, and parts of warnings, that devices, sites and surveys have in common."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.content import TIERS, Caution
from rflimits.catalog.edition import Edition
from rflimits.catalog.scoping import missing_tier_advice
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure.conditions import concerns
from rflimits.quantities.rounding import distance_text


def missing_tier_notice(edition: Edition, tier: str) -> Notice:
    message = f"{edition.key} has no {tier} tier."
    if advice := missing_tier_advice(edition, tier):
        return Notice("not-covered", f"{message} {advice}", next_step=advice)
    return Notice("not-covered", message, next_step=f"Give --tier {edition.tiers[0]}." if edition.tiers else None)


def other_tier_notices(edition: Edition, tier: str) -> Iterator[Notice]:
    """Tell a user who asked for the public tier of any tiers that `edition` has beyond public and occupational."""
    other_tiers = [name for name in edition.tiers if name not in TIERS[:2]]
    if other_tiers and tier == "public":
        yield Notice("other-tier", f"{edition.key} also has limits under --tier {','.join(other_tiers)}.")


def no_limit_text(edition: Edition, tier: str, frequencies: str) -> str:
    return f"{edition.key} sets no {tier} limit for {frequencies}."


def near_field_text(near_field_m: float, length_unit: str | None) -> str:
    return f"inside the reactive near field (λ/2π = {distance_text(near_field_m, count=3, unit=length_unit)})"


def brief_exposure_text(edition: Edition) -> str:
    return (
        f"the bursts exceed the limit on brief exposures as recorded for {edition.key} (unverified), "
        "although the average is within its limit."
    )


def matching_cautions(edition: Edition, tier: str, sources: Sequence[tuple[Transmitter, float]]) -> Iterator[Caution]:
    """Yield the edition's cautions that concern any of `sources`: transmitters, with their share of a peak limit."""
    for caution in edition.cautions:
        if any(concerns(caution, transmitter, edition, tier, peak_ratio) for transmitter, peak_ratio in sources):
            yield caution
