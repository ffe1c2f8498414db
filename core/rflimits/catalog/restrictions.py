"""An edition's basic restrictions as a flat list. Only a measurement or a simulation can show that one is met."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rflimits.catalog.confirmations import statement_on
from rflimits.catalog.content import DensityLimit, NearBody, SarLimit
from rflimits.catalog.edition import Edition

_QUANTITY_NAMES = {"sar": "SAR", "absorbed-power-density": "absorbed power density", "power-density": "power density"}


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
    confirmed: str | None = None  # who compared it with what document, if the user has a record of that

    def meets(self, low_mhz: float, high_mhz: float) -> bool:
        """Tell whether the restriction's frequencies overlap a range. One with no range on record always does."""
        if self.low_mhz is None or self.high_mhz is None:
            return True
        return self.low_mhz <= high_mhz and low_mhz <= self.high_mhz

    def meets_near_body(self, low_mhz: Any, high_mhz: Any) -> Any:
        """Tell whether the restriction is the one to test in a range of frequencies. Arrays of ranges work too.

        A SAR limit with no range on record is not stretched to where SAR is no longer the measure.
        """
        return (low_mhz <= (self.high_mhz or NearBody().max_mhz)) & (high_mhz >= (self.low_mhz or 0))

    @property
    def limit_text(self) -> str:
        """The limit, with the mass or area over which it is averaged, such as "2 W/kg over 10 g"."""
        if self.limit_w_kg:
            limit = f"{self.limit_w_kg:g} W/kg"
            return f"{limit} over {self.mass_g:g} g" if self.mass_g else limit
        limit = f"{self.limit_w_m2:g} W/m²"
        return f"{limit} over {self.area_cm2:g} cm²" if self.area_cm2 else limit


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


def near_body_restrictions(edition: Edition, tier: str) -> list[Restriction]:
    """List the local restrictions of a tier, which are those that a device near the body is tested against."""
    return [each for each in restrictions(edition) if each.tier == tier and each.part != "whole-body"]


def needed_test(edition: Edition, tier: str, range_mhz: tuple[float, float], body: str) -> str | None:
    """Name what must be assessed near the body, with its limit: "SAR against 1.6 W/kg over 1 g".

    Return None if the edition has no restriction on record for these frequencies and this part of the body.
    """
    other_part = "head-trunk" if body == "limb" else "limbs"
    tests = [
        f"{_QUANTITY_NAMES[restriction.quantity]} against {restriction.limit_text}"
        for restriction in near_body_restrictions(edition, tier)
        if restriction.part != other_part and restriction.meets_near_body(*range_mhz)
    ]
    return " and ".join(dict.fromkeys(tests)) or None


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
        confirmed=statement_on(edition, limit),
    )
