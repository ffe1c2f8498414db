"""An edition's basic restrictions as a flat list. They are shown to the user, and decide no verdict."""

from collections.abc import Iterator
from typing import NamedTuple

from rflimits.catalog.content import DensityLimit, SarLimit
from rflimits.catalog.edition import Edition


class Restriction(NamedTuple):
    """One basic restriction: on SAR, with `limit_w_kg`, or on power density, with `limit_w_m2`."""

    regime: str
    edition: str
    tier: str
    low_mhz: float | None  # None where the rule's range is not on record
    high_mhz: float | None
    averaging_min: float | None
    citation: str
    evidence: str
    note: str | None
    quantity: str  # sar, absorbed-power-density or power-density
    part: str  # whole-body, head-trunk, limbs or surface
    limit_w_kg: float | None = None
    mass_g: float | None = None
    limit_w_m2: float | None = None
    area_cm2: float | None = None

    def meets(self, low_mhz: float, high_mhz: float) -> bool:
        """Tell whether the restriction's frequencies overlap a range. One with no range on record always does."""
        if self.low_mhz is None or self.high_mhz is None:
            return True
        return self.low_mhz <= high_mhz and low_mhz <= self.high_mhz


def restrictions(edition: Edition) -> Iterator[Restriction]:
    """Yield a Restriction for each part of the body in the edition's SAR limits, then for each power density."""
    for sar in edition.sar:
        parts = (
            ("whole-body", sar.whole_body_w_kg, None, sar.whole_body_minutes or sar.minutes),
            ("head-trunk", sar.head_trunk_w_kg, sar.head_trunk_g, sar.minutes),
            ("limbs", sar.limbs_w_kg, sar.limbs_g, sar.minutes),
        )
        for part, limit_w_kg, mass_g, minutes in parts:
            if limit_w_kg:
                restriction = _without_figure(edition, sar, "sar", part)
                yield restriction._replace(limit_w_kg=limit_w_kg, mass_g=mass_g, averaging_min=minutes)
    for density in edition.power_density:
        quantity = "absorbed-power-density" if density.absorbed else "power-density"
        restriction = _without_figure(edition, density, quantity, "surface")
        yield restriction._replace(limit_w_m2=density.w_m2, area_cm2=density.area_cm2)


def _without_figure(edition: Edition, limit: SarLimit | DensityLimit, quantity: str, part: str) -> Restriction:
    """Start a Restriction with the fields that limits on SAR and on power density have in common."""
    low_mhz, high_mhz = limit.mhz or (None, None)
    return Restriction(
        regime=edition.regime,
        edition=edition.edition,
        tier=limit.tier,
        low_mhz=low_mhz,
        high_mhz=high_mhz,
        averaging_min=limit.minutes,
        citation=limit.citation,
        evidence=limit.evidence,
        note=limit.note,
        quantity=quantity,
        part=part,
    )
