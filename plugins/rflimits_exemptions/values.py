"""Checking the values of the rules "threshold" and "sum". A misspelt condition must not widen an exemption."""

import datetime as dt
import itertools
from collections.abc import Callable, Mapping
from typing import Any

from rflimits import InputError
from rflimits_exemptions.arithmetic import parse_formula

WATTS_PER_UNIT = {"mw": 1e-3, "w": 1.0}
# A test of a key's value, and what to ask for if it fails.
Expectation = tuple[Callable[[Any], object], str]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and value > 0


def _is_span(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(map(_is_number, value)) and value[0] < value[1]


def _is_day(value: Any) -> bool:
    try:
        return dt.date.fromisoformat(value).isoformat() == value  # type: ignore[no-any-return]
    except (TypeError, ValueError):
        return False


def _is_list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, kind) for item in value)


def _is_power_law(value: Any) -> bool:
    """Tell whether a threshold is a number or k·fⁿ. Only such a formula is sure to be lowest at an end of a range."""
    return _is_number(value) or (isinstance(value, str) and parse_formula(value).law is not None)


def _is_constant(value: Any) -> bool:
    return _is_power_law(value) and parse_formula(value)(1.0) == parse_formula(value)(2.0)


def _one_of(*words: str) -> Expectation:
    return lambda value: value in words, f"one of {', '.join(words)}"


_NUMBER = _is_number, "a number above zero"
_CONSTANT = _is_constant, "a number above zero; put a formula in f under bands"
_FORMULA = _is_power_law, 'a number above zero, or a power of f such as "0.0131*f^0.6834"'
_FLAG = (lambda value: isinstance(value, bool)), "true or false"
_SPAN = _is_span, "[low, high] in MHz"
_NAMES = (lambda value: _is_list_of(value, str)), 'a list such as ["a", "b"]'
_DATES = dict.fromkeys(("from", "before"), (_is_day, 'a day in quotes, such as "2024-12-15"'))
_POWERS = (["conducted"], ["eirp"], ["erp"], ["conducted", "eirp"], ["conducted", "erp"])
_USES = {"fixed", "mobile", "portable"}
_POWER_KEYS: dict[str, Expectation] = {
    "power": (lambda value: value in _POWERS, '["conducted"], ["eirp"], ["erp"], or "conducted" and then one of those'),
    "bands": (lambda value: _is_list_of(value, dict), "a list such as [{ mhz = [30, 6000], mw = 20 }]"),
    "edges": _one_of("lower", "upper"),
    "over_mean": (lambda value: isinstance(value, str), "text in quotes"),
    **dict.fromkeys(("mw", "w", "peak_w"), _CONSTANT),
    **dict.fromkeys(("pattern_minutes", "limb_factor", "occupational_factor"), _NUMBER),
    **dict.fromkeys(("mean", "strict", "radiated_suffices"), _FLAG),
}
_THRESHOLD_KEYS: dict[str, Expectation] = {
    "mhz": _SPAN,
    "uses": (lambda value: _is_list_of(value, str) and set(value) <= _USES, "a list of fixed, mobile and portable"),
    "tiers": _NAMES,
    "implants": _FLAG,
    "spares": _one_of("evaluation", "licence", "limits"),
    **dict.fromkeys(("min_cm", "max_cm", "stimulation_up_to_mhz"), _NUMBER),
    **_POWER_KEYS,
    **_DATES,
}
_SUM_KEYS: dict[str, Expectation] = {"routes": _NAMES, "strict": _FLAG, **_DATES}


def _check_keys(values: Mapping[str, Any], expected: Mapping[str, Expectation]) -> None:
    for key, value in values.items():
        if key not in expected:
            raise InputError(f"unknown key '{key}'. Choose from: {', '.join(sorted(expected))}.")
        is_valid, wanted = expected[key]
        if not is_valid(value):
            raise InputError(f"{key}: expected {wanted}, not {str(value)[:60]}")


def check_threshold(values: Mapping[str, Any]) -> None:
    """Raise InputError unless `values` give one power with its threshold, or else a distance."""
    _check_keys(values, _THRESHOLD_KEYS)
    if not _POWER_KEYS.keys() & values.keys():
        if "min_cm" not in values:
            raise InputError("gives no threshold; add power with mw, w or bands, or min_cm for any power")
        return
    if "power" not in values:
        raise InputError("the key 'power' is missing; say which power is compared, such as power = [\"eirp\"]")
    if len(values.keys() & {"mw", "w", "bands"}) != 1:
        raise InputError("give the threshold once: as mw, w or bands")
    if "bands" in values:
        if "mhz" in values:
            raise InputError("mhz: the bands give the span; remove the key")
        _check_bands(values["bands"])


def _check_bands(bands: list[dict[str, Any]]) -> None:
    """Raise InputError unless the bands follow one another without a gap, and give their thresholds in one unit."""
    for band in bands:
        _check_keys(band, {"mhz": _SPAN, "mw": _FORMULA, "w": _FORMULA})
        if "mhz" not in band or len(band) != 2 or band.keys() != bands[0].keys():
            raise InputError("bands: give each band mhz, and either mw in all of them or w in all of them")
    for below, above in itertools.pairwise(bands):
        if below["mhz"][1] != above["mhz"][0]:
            raise InputError(f"bands: {above['mhz']} MHz does not start where the band before it ends; correct an edge")


def check_sum(values: Mapping[str, Any]) -> None:
    """Raise InputError unless `values` name the exemptions whose shares are to be added."""
    _check_keys(values, _SUM_KEYS)
    if "routes" not in values:
        raise InputError("the key 'routes' is missing; list the exemptions whose shares add")
