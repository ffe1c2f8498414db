"""The doubts that a field model or a rule raises about a transmitter, and applying a doubt to a transmitter."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import RANGES, Transmitter
from rflimits.errors import InputError
from rflimits.exposure.conditions import concerns
from rflimits.exposure.models import model_density_w_m2, model_doubts, model_of

_CORRELATED = Doubt(
    code="correlation-unsaid",
    reading="If the antennas are correlated",
    settle="give --correlated or --uncorrelated",
    option="--uncorrelated",
)
_UNCORRELATED = replace(_CORRELATED, reading="If the antennas are uncorrelated", option="--correlated", lifts_fail=True)


@dataclass(frozen=True)
class TransmitterDoubts:
    """Finds and applies the doubts about transmitters under one rule and tier."""

    edition: Edition | None
    tier: str
    plugins: Providers

    def raised_by_model(self, transmitter: Transmitter) -> list[Doubt]:
        model = model_of(transmitter, self.plugins)
        return model_doubts(model, transmitter) if model else []

    def raised_by_rule(self, transmitter: Transmitter) -> list[Doubt]:
        """List the stricter assumptions that the rule calls for where `transmitter` leaves a value unsaid."""
        if self.edition is None:
            return []
        return [doubt for applies, doubt in possible_rule_doubts(transmitter, self.edition, self.tier) if applies]

    def apply(self, transmitter: Transmitter, changes: Mapping[str, Any]) -> Transmitter | None:
        """Return `transmitter` with a doubt's `changes`, or None if its field model refuses the result.

        A refused reading, such as a gain that no dish of that size has, cannot be what the user meant.
        """
        attributes = dict(changes)
        if factor := attributes.pop("power_factor", None):  # it multiplies whatever power other doubts have left
            attributes["power_w"] = transmitter.power_w * factor
        if (added_db := attributes.pop("added_gain_db", None)) and transmitter.gain_dbi is not None:
            attributes["gain_dbi"] = min(transmitter.gain_dbi + added_db, RANGES["gain_dbi"][1])
        changed = replace(transmitter, **attributes)
        if model := model_of(changed, self.plugins):
            try:
                model_density_w_m2(model, changed, changed.frequency_mhz, changed.distance_m or 1.0)
            except InputError:
                return None
        return changed


def possible_rule_doubts(transmitter: Any, edition: Edition, tier: str) -> Iterator[tuple[Any, Doubt]]:
    """Yield each doubt that can arise under `edition`, after whether it applies to `transmitter` (a row, or arrays)."""
    gain_db = transmitter.correlation_gain_db
    for applies, doubt in ((gain_db > 0, _CORRELATED), (gain_db < 0, _UNCORRELATED)):
        if applies is not False:
            yield applies, replace(doubt, changes={"added_gain_db": gain_db})
    for data in edition.doubts:
        applies = concerns(data, transmitter, edition, tier)
        if applies is False:
            continue
        changes = dict(data.changes)
        if not transmitter.off_time_s:  # a steady transmitter has no pause to change
            changes.pop("off_time_s", None)
        doubt = Doubt(code=data.code, reading=data.reading, settle=data.settle, changes=changes, option=data.option)
        yield applies, doubt
    if transmitter.use == "portable" and transmitter.distance_m is not None:
        within_m = edition.near_body.distance_m
        doubt = Doubt(
            code="portable-distance",
            reading=f"At {within_m * 100:g} cm, the farthest that a portable device is from the body",
            settle="give the separation from the body, or --use mobile",
            changes={"distance_m": within_m},
            option="--set use=mobile",
        )
        yield transmitter.distance_m > within_m, doubt
