"""Evaluating devices and arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from rflimits.api.catalogs import Day, Names, default_catalog, parse_day
from rflimits.catalog.index import Catalog, tiers_for
from rflimits.devices.device import Device
from rflimits.devices.transmitter import UNSAID_REFLECTION, USES, Transmitter, is_unsaid
from rflimits.errors import InputError, Notice, place, quote, suggest
from rflimits.exposure.assess import Request, assess, exempt_only
from rflimits.exposure.results import Assessment, Options
from rflimits.quantities.units import parse_reflection

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from rflimits.exposure.arrays.batch import BatchResult

# The one place where the core names jurisdictions.
DEFAULT_MARKETS = ("fcc", "ised", "eu")


def build_request(regimes: Names, tier: Names, on: Day, options: Options, catalog: Catalog | None) -> Request:
    """Check what the caller asks for, and choose the editions and tiers in force on the date `on`."""
    for name in ("accept_near_field", "simultaneous"):
        flag = getattr(options, name)
        if flag not in (True, False, None):
            message = f"{name}: expected True or False, not {quote(flag)}"
            if name == "simultaneous":
                message += "; groups of radios go in Device(simultaneous=...)"
            raise InputError(message)
    for name, names in (("regimes", regimes), ("tier", tier)):
        if not isinstance(names, Iterable):
            raise InputError(f"{name}: expected a name or a list of names, not {quote(names)}")
    catalog = catalog or default_catalog()
    day = parse_day(on)
    asked = tiers_for(tier, catalog.choose(regimes, day))
    return Request(asked, day, options, catalog.plugins, (*catalog.notices, *unbound_rules(catalog)))


def unbound_rules(catalog: Catalog) -> Iterator[Notice]:
    """Yield a warning for each plugin's exemption that names an unknown edition, and so would never run."""
    for name, provider, rule in catalog.plugins.offers("exemption"):
        for key in rule.editions:
            regime = key.partition("@")[0]
            known = [each.key for each in catalog.timeline(regime)] if regime in catalog.regimes else catalog.regimes
            if key not in (*known, *catalog.regimes):
                message = f"The plugin '{provider}' binds '{name}' to the unknown edition {quote(key)}."
                yield Notice("plugin-failed", f"{message} {suggest(key, known)}")


def _as_device(device: object) -> Device:
    """Return a Device as it is, or make one from a single Transmitter."""
    if isinstance(device, Transmitter):
        return Device(transmitters=(device,))
    if not isinstance(device, Device):
        raise InputError(f"device: expected a Device or a Transmitter, not {quote(device)}; load_device reads a file")
    return device


def evaluate(
    device: Device | Transmitter,
    regimes: Names = DEFAULT_MARKETS,
    *,
    tier: Names = "public",
    on: Day = None,
    accept_near_field: bool = False,
    simultaneous: bool = False,
    procedure: str | None = None,
    scope: str | None = None,
    catalog: Catalog | None = None,
) -> Assessment:
    """Judge a device under each regime and tier."""
    options = Options(accept_near_field, simultaneous, procedure, scope)
    return assess(_as_device(device), build_request(regimes, tier, on, options, catalog))


def exempt(
    device: Device | Transmitter,
    regimes: Names = DEFAULT_MARKETS,
    *,
    tier: Names = "public",
    on: Day = None,
    simultaneous: bool = False,
    procedure: str | None = None,
    scope: str | None = None,
    catalog: Catalog | None = None,
) -> Assessment:
    """Try each exemption route. The verdicts are `exempt` or `not-exempt`."""
    options = Options(False, simultaneous, procedure, scope)
    return exempt_only(_as_device(device), build_request(regimes, tier, on, options, catalog))


def evaluate_batch(
    *,
    frequency_mhz: ArrayLike,
    eirp_w: ArrayLike,
    distance_m: ArrayLike | None = None,
    regime: str = DEFAULT_MARKETS[0],
    tier: str = "public",
    on: Day = None,
    duty: ArrayLike = 1.0,
    reflection: ArrayLike = UNSAID_REFLECTION,
    use: str | None = None,
    accept_near_field: bool = False,
    catalog: Catalog | None = None,
) -> BatchResult:
    """Judge independent far-field rows under one regime and tier. The arrays broadcast together."""
    from rflimits.exposure.arrays.batch import assess_rows
    from rflimits.exposure.arrays.rows import RowArrays

    request = build_request(regime, tier, on, Options(accept_near_field), catalog)
    if len(request.asked) != 1:
        raise InputError("evaluate_batch takes one regime and one tier; call it once for each")
    if use not in (None, *USES):
        raise InputError(f"use: {quote(use)} is unknown. {suggest(str(use), USES)}")
    if isinstance(reflection, str):
        with place("reflection"):
            reflection = parse_reflection(reflection)
    given = {"frequency_mhz": frequency_mhz, "eirp_w": eirp_w, "duty": duty, "reflection": reflection}
    if distance_m is not None:
        given["distance_m"] = distance_m
    columns, shape = _broadcast(given)
    columns.setdefault("distance_m", None)
    if is_unsaid(reflection):
        columns["reflection"] = reflection  # as a plain float, the default would count as a stated value
    return assess_rows(RowArrays(use=use, **columns), shape, request)


def _broadcast(given: Mapping[str, ArrayLike]) -> tuple[dict[str, Any], tuple[int, ...]]:
    """Broadcast the named arrays together. Return them flattened to one value per row, and their common shape.

    A single value, other than the frequency, stays a plain number that all rows share.
    """
    import numpy as np

    from rflimits.catalog.arrays import as_floats

    for name, values in given.items():
        sample = values[0] if isinstance(values, list | tuple) and values else values
        if isinstance(sample, bool) or getattr(sample, "dtype", float) == np.dtype(bool):
            raise InputError(f"{name}: expected numbers, not True or False")
    arrays = {name: as_floats(values, name) for name, values in given.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.shape)
        raise InputError(f"the arrays differ in shape: {shapes}; give one value per row") from None
    columns = {}
    for name, array in arrays.items():
        is_shared = array.size == 1 and name != "frequency_mhz"
        columns[name] = array.item() if is_shared else np.broadcast_to(array, shape).ravel()
    return columns, shape
