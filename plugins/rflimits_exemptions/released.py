"""The names under which earlier releases provided thresholds and sums. Stored limit files still use them.

Each function here only restates such a file's values in the keys of the rule "threshold".
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from rflimits import Context, Exemption, GroupExemption, Route
from rflimits_exemptions.common import Cases, Radios, add_shares, group_rule, single_rule
from rflimits_exemptions.threshold import threshold

Values = dict[str, Any]


def _fcc_1mw(old: Any, context: Context) -> Values:
    return {"power": ["conducted"], "mw": old["threshold_mw"], "mean": True, "implants": True}


def _fcc_mobile(old: Any, context: Context) -> Values:
    bands = [{"mhz": band["mhz"], "w": band["erp_w"]} for band in old["bands"]]
    min_cm = round(context.edition.near_body.distance_m * 100, 9)
    return {"power": ["erp"], "bands": bands, "mean": True, "strict": True, "uses": ["mobile"], "min_cm": min_cm}


def _ised_eirp(old: Any, context: Context) -> Values:
    return {"power": ["eirp"], "mean": True}


def _ised_1mw(old: Any, context: Context) -> Values:
    return {"power": ["conducted", "eirp"], "mw": old["threshold_mw"], "mean": True, "implants": True}


def _eu_low_power(old: Any, context: Context) -> Values:
    mw_by_body = old.get(f"{context.tier}_mw")
    if not mw_by_body:
        return {"tiers": []}
    head_mw = mw_by_body["head-trunk"]
    factor = mw_by_body.get("limb", head_mw) / head_mw
    return {"power": ["conducted", "eirp"], "radiated_suffices": True, "mw": head_mw, "limb_factor": factor}


def _uk_ofcom(old: Any, context: Context) -> Values:
    over_mean = f"keep a record, as the peak is over {old['mean_w']:g} W"
    return {"power": ["eirp"], "w": old["mean_w"], "over_mean": over_mean, "spares": "licence"}


def _de_bemfv(old: Any, context: Context) -> Values:
    return {"power": ["eirp"], "w": old["peak_w"], "strict": True, "uses": ["fixed"], "spares": "licence"}


def _as_threshold(name: str, restate: Callable[[Any, Context], Values]) -> Exemption:
    def cases(transmitter: Any, context: Context) -> Cases:
        return threshold(transmitter, replace(context, values={**context.values, **restate(context.values, context)}))

    return single_rule(name, cases, needs_gain=False)


def _strict_sum(radios: Radios, context: Context) -> Route:
    return add_shares(radios, replace(context, values={**context.values, "strict": True}))


RULES: list[Exemption | GroupExemption] = [
    _as_threshold("fcc-1mw", _fcc_1mw),
    _as_threshold("fcc-mobile", _fcc_mobile),
    _as_threshold("ised-eirp", _ised_eirp),
    _as_threshold("ised-1mw", _ised_1mw),
    _as_threshold("eu-low-power", _eu_low_power),
    _as_threshold("uk-ofcom", _uk_ofcom),
    _as_threshold("de-bemfv", _de_bemfv),
    group_rule("fcc-mobile-sum", _strict_sum),
    group_rule("de-sum", _strict_sum),
    group_rule("eu-sum", add_shares),
    group_rule("uk-sum", add_shares),
]
