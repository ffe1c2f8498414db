"""The Swiss NISV, Annex 1: which installation limit applies depends on all the bands of the installation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import rflimits

_SERVICES = ("mobile", "broadcast", "radar", "other")
# Our own reading, as the ordinance does not say: a case with less than this share of the power is no part of the
# installation.
_TRACE = 0.01
# The low mobile bands must be weaker still, because leaving them out raises the limit, and a null of an antenna's
# pattern can hide a strong carrier.
_LOW_BAND_TRACE = 0.001


def _is_within(transmitter: rflimits.Transmitter, ranges_mhz: Sequence[Sequence[float]]) -> bool:
    """Tell whether the transmitter's whole frequency range lies inside one of `ranges_mhz`."""
    low_mhz, high_mhz = transmitter.range_mhz
    return any(start <= low_mhz and high_mhz <= end for start, end in ranges_mhz)


def _case_of(transmitter: rflimits.Transmitter, values: Mapping[str, Any]) -> str:
    """Name the case of Annex 1 for one transmitter, from its `service` or, without one, from its frequency."""
    service = transmitter.service
    if service not in (None, *_SERVICES):
        raise rflimits.InputError(
            f"transmitter '{transmitter.name}': service: '{service}' is unknown; use one of {', '.join(_SERVICES)}"
        )
    if service == "mobile" or (service is None and _is_within(transmitter, values["mobile_mhz"])):
        if transmitter.range_mhz[1] <= values["low_up_to_mhz"]:
            return "mobile-low"
        return "mobile-high" if transmitter.frequency_mhz >= values["high_from_mhz"] else "mobile-mixed"
    if service in (None, "broadcast") and _is_within(transmitter, values["broadcast_mhz"]):
        return "long-medium-wave"
    return "radar" if service == "radar" else "other"


def _strengths(transmitters: Sequence[rflimits.Transmitter]) -> list[float]:
    """Return figures in proportion to each transmitter's power density, or to its EIRP if a distance is lacking."""
    if all(transmitter.distance_m for transmitter in transmitters):
        return [transmitter.eirp_w / (transmitter.distance_m or 1) ** 2 for transmitter in transmitters]
    return [transmitter.eirp_w for transmitter in transmitters]


def _traces(strength_by_case: Mapping[str, float]) -> set[str]:
    """Return the cases that are too weak to have a say in the limit."""
    total = sum(strength_by_case.values())
    traces = set()
    for case, strength in strength_by_case.items():
        if strength < total * (_LOW_BAND_TRACE if case in ("mobile-low", "mobile-mixed") else _TRACE):
            traces.add(case)
    return traces


def installation_case(transmitters: Sequence[rflimits.Transmitter], values: Mapping[str, Any]) -> tuple[str, str]:
    """Choose the case of Annex 1 for all the transmitters as one installation. Return its name and the reason."""
    strength_by_case: dict[str, float] = {}
    for transmitter, strength in zip(transmitters, _strengths(transmitters), strict=True):
        case = _case_of(transmitter, values)
        strength_by_case[case] = strength_by_case.get(case, 0) + strength
    # A power that was not given is only a placeholder, and cannot be compared.
    traces = _traces(strength_by_case) if all(transmitter.power_given for transmitter in transmitters) else set()
    cases = strength_by_case.keys() - traces
    if len(cases) == 1:
        [case] = cases
    elif all(name.startswith("mobile") for name in cases):
        case = "mobile-mixed"
    else:
        case = "other"  # across services, take the lowest limit
    reason = f"all rows are taken as one installation of the case '{case}'."
    if traces:
        reason += f" Signals with under {_TRACE * 100:g} % of the power have no say in that."
    if any(transmitter.service is None for transmitter in transmitters):
        reason += f" The service is inferred from the frequencies; set `service` ({', '.join(_SERVICES)}) to state it."
    return case, reason


@rflimits.hookimpl
def rflimits_table_selectors() -> dict[str, Any]:
    return {"ch-installation": installation_case}
