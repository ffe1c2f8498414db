"""EN 62479's low-power threshold, and the thresholds of site licences."""

from dataclasses import replace
from itertools import chain
from typing import Any

from rflimits import Context, Exemption, GroupExemption
from rflimits_exemptions.common import (
    Cases,
    add_shares,
    compare,
    compare_higher,
    compare_strictly,
    group_rule,
    not_applicable,
    outside_range,
    qualify_exemptions,
    single_rule,
)

_NOT_SAR = "a licence threshold says nothing of SAR"


def low_power(transmitter: Any, context: Context) -> Cases:
    """Apply EN 62479: compare the time-averaged power with the threshold for the tier and the part of the body."""
    values = context.values
    threshold_mw = values.get(f"{context.tier}_mw", {}).get(transmitter.body)
    yield threshold_mw is None, not_applicable(f"no threshold for body '{transmitter.body}' is on record")
    yield outside_range(transmitter, *values["mhz"])
    # Total radiated power is also accepted, and never exceeds EIRP, so EIRP alone is enough.
    time_factor = transmitter.time_factor(values["pattern_minutes"])
    yield from compare_higher(transmitter, "EIRP", time_factor, threshold_mw / 1000, radiated_suffices=True)


def _is_near_body(transmitter: Any, context: Context) -> Any:
    """Tell whether a transmitter is on the body or, unless it is fixed, inside the edition's near-body distance."""
    if transmitter.on_body or transmitter.use == "fixed" or transmitter.distance_m is None:
        return transmitter.on_body
    return transmitter.distance_m < context.edition.near_body.distance_m


def _as_licence(cases: Cases, transmitter: Any, context: Context) -> Cases:
    """Mark the routes of `cases` as those of a licence threshold, which leaves SAR to be assessed near the body."""
    for holds, route in qualify_exemptions(cases, _is_near_body(transmitter, context), remains=_NOT_SAR):
        yield holds, route and replace(route, licence=True)


def ofcom(transmitter: Any, context: Context) -> Cases:
    """Apply Ofcom's thresholds for mean and peak EIRP. The one with the higher share decides."""
    mean_threshold_w = context.values["mean_w"]
    peak_threshold_w = context.values["peak_w"]
    peak_w = transmitter.eirp_w
    mean_w = peak_w * transmitter.time_factor(context.values["pattern_minutes"])
    peak_governs = peak_w / peak_threshold_w > mean_w / mean_threshold_w
    cases: Cases = chain(
        compare(peak_w, peak_threshold_w, "peak EIRP", only_if=peak_governs),
        compare(mean_w, mean_threshold_w, "mean EIRP"),
    )
    keep_record = f"; keep a record, as the peak is over {mean_threshold_w:g} W"
    cases = qualify_exemptions(cases, peak_w > mean_threshold_w, because=keep_record)
    return _as_licence(cases, transmitter, context)


def site_certificate(transmitter: Any, context: Context) -> Cases:
    """Apply BEMFV §§ 4 and 9. A certificate or notification is due from the threshold up, so equality is not exempt."""
    yield transmitter.use in ("mobile", "portable"), None  # the rule is for fixed installations
    cases = compare_strictly(transmitter.eirp_w, context.values["peak_w"], "EIRP")
    yield from _as_licence(cases, transmitter, context)


RULES: list[Exemption | GroupExemption] = [
    single_rule("eu-low-power", low_power),
    single_rule("uk-ofcom", ofcom),
    single_rule("de-bemfv", site_certificate),
    group_rule("eu-sum", add_shares),
    group_rule("uk-sum", add_shares),
    group_rule("de-sum", add_shares),
]
