"""EN 62479's low-power threshold, and Ofcom's."""

from dataclasses import replace

from rflimits import Context, Exemption, GroupExemption, Route, Transmitter
from rflimits_exemptions.common import add_shares, compare, not_applicable, outside


def low_power(transmitter: Transmitter, context: Context) -> Route:
    values = context.values
    threshold_mw = values.get(f"{context.tier}_mw", {}).get(transmitter.body)
    if threshold_mw is None:
        return not_applicable(f"no threshold for body '{transmitter.body}' is on record")
    # Total radiated power is also accepted, and never exceeds EIRP, so EIRP alone is enough.
    conducted_w = transmitter.conducted_w or 0
    return outside(transmitter, *values["mhz"]) or compare(
        max(conducted_w, transmitter.eirp_w) * transmitter.time_factor(values["pattern_minutes"]),
        threshold_mw / 1000,
        "conducted power" if conducted_w > transmitter.eirp_w else "EIRP",
    )


def ofcom(transmitter: Transmitter, context: Context) -> Route:
    values, near_body = context.values, context.edition.near_body
    close = transmitter.use == "portable" or (transmitter.distance_m or near_body.distance_m) < near_body.distance_m
    remains = "a licence threshold says nothing of SAR" if close and transmitter.use != "fixed" else None
    mean_w = transmitter.eirp_w * transmitter.time_factor(values["pattern_minutes"])
    mean = compare(mean_w, values["mean_w"], "mean EIRP", remains)
    peak = compare(transmitter.eirp_w, values["peak_w"], "peak EIRP", remains)
    route = max(mean, peak, key=lambda route: route.ratio or 0)
    if route.exempt and transmitter.eirp_w > values["mean_w"]:
        return replace(route, reason=f"{route.reason}; keep a record, as the peak is over {values['mean_w']:g} W")
    return route


RULES: list[Exemption | GroupExemption] = [
    Exemption(name="eu-low-power", check=low_power),
    Exemption(name="uk-ofcom", check=ofcom),
    GroupExemption(name="eu-sum", check=add_shares),
    GroupExemption(name="uk-sum", check=add_shares),
]
