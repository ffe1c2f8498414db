"""A device or station: its transmitters, and which of them transmit together."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from rflimits.devices.columns import Columns
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError, Notice, quote, suggest
from rflimits.quantities.rounding import span_text

_WIDEST_BAND = 1.5  # a range whose top is more times its bottom spans several bands, and is a mode of none
_CHANNELS = 1.05  # a table lists one mode's low, middle and high channels within this factor


@dataclass(frozen=True, kw_only=True)
class Device:
    """Transmitters, and which radios may transmit together. With no groups, all of them may."""

    kind: ClassVar[str] = "device"

    transmitters: Sequence[Transmitter]
    name: str | None = None
    simultaneous: tuple[tuple[str, ...], ...] = ()
    antenna_spacing_m: float | None = None
    report: Mapping[str, str] = field(default_factory=dict)
    identifiers: Mapping[str, str] = field(default_factory=dict)
    scope: str | None = None  # what is being judged: devices, sites or workers
    independent: bool = False  # says that no two transmitters are on at once
    tabular: bool = False  # read from a table, whose rows are judged one by one unless they name radios
    notices: tuple[Notice, ...] = ()  # what was given and not used, or read in a way that could surprise

    def __post_init__(self) -> None:
        if not self.is_long:
            rows = _listed(self.transmitters)
            if rows is None or not all(isinstance(row, Transmitter) for row in rows):
                raise InputError("transmitters: expected a tuple of Transmitter objects")
            object.__setattr__(self, "transmitters", rows)
        if not self.transmitters:
            raise InputError("has no transmitter; add a [[transmitter]] with frequency, power and gain")
        if self.antenna_spacing_m is not None and not 0 <= self.antenna_spacing_m < math.inf:
            raise InputError("antenna_spacing: must be zero or more, such as 2 cm")
        if (groups := _listed(self.simultaneous)) is None or any(_is_single(group) for group in groups):
            raise InputError('simultaneous: expected groups of radios, such as (("lte", "wifi"),)')
        object.__setattr__(self, "simultaneous", groups)
        if self.independent not in (True, False):
            raise InputError(f"independent: expected True or False, not {quote(self.independent)}")
        if self.independent and self.simultaneous:
            raise InputError("simultaneous: cannot name groups and also say that there are none; keep one")
        known = _radio_labels(self.transmitters) if self.simultaneous else set()
        for number, radios in enumerate(self.simultaneous, 1):
            if not radios:
                raise InputError(f"simultaneous {number}: radios: is empty; name the radios")
            for radio in radios:
                if radio not in known:
                    hint = suggest(radio, known)
                    raise InputError(f"simultaneous {number}: radios: no radio is called {quote(radio)}. {hint}")

    @property
    def is_long(self) -> bool:
        return isinstance(self.transmitters, Columns)


def _is_single(given: object) -> bool:
    return isinstance(given, str) or not isinstance(given, Iterable)


def _listed(given: Any) -> Sequence[Any] | None:
    """Any collection will do. A list stays one, since its owner may go on to fill it."""
    return None if _is_single(given) else given if isinstance(given, list) else tuple(given)


def _radio_labels(rows: Sequence[Transmitter]) -> set[str]:
    if not isinstance(rows, Columns):
        return set(map(radio_label, rows))
    radios = rows.texts.get("radio") or [rows.template.radio] * len(rows)
    labels = [radio or name or "" for radio, name in zip(radios, rows.texts["name"], strict=True)]
    for number, other in rows.others.items():
        labels[number] = radio_label(other)
    return set(labels)


def radio_label(transmitter: Transmitter) -> str:
    """What its radio is called. A row that names none is a radio of its own."""
    return transmitter.radio or transmitter.name


def radio_groups(device: Device, all_together: bool) -> list[list[list[int]]]:
    """Groups of two or more radios that transmit together; each radio is the indexes of its modes."""
    transmitters = device.transmitters
    if not all_together and (device.independent or not (device.simultaneous or any(t.radio for t in transmitters))):
        return []
    # A row that names no radio is a radio of its own, so it is added rather than hidden as a mode.
    radios: dict[str | int, list[int]] = {}
    for index, transmitter in enumerate(transmitters):
        radios.setdefault(transmitter.radio or index, []).append(index)
    groups = [list(radios.values())]
    if device.simultaneous and not all_together:
        groups = [
            [modes for modes in groups[0] if radio_label(transmitters[modes[0]]) in names]
            for names in map(set, device.simultaneous)
        ]
    return [group for group in groups if len(group) > 1]


def radios_by_band(device: Device) -> Device:
    """The device with a radio for each set of transmitters whose ranges overlap within one band."""
    transmitters, shared_mhz = list(device.transmitters), (0.0, 0.0)
    for index in sorted(range(len(transmitters)), key=lambda index: transmitters[index].range_mhz[::-1]):
        low_mhz, high_mhz = band_mhz = transmitters[index].range_mhz
        if high_mhz / low_mhz <= _WIDEST_BAND:
            # Neighbouring bands touch; a single channel may lie on its band's edge.
            touches = low_mhz == shared_mhz[1] and low_mhz < high_mhz and shared_mhz[0] < shared_mhz[1]
            channels = device.tabular and low_mhz == high_mhz and shared_mhz[0] == shared_mhz[1]
            apart = low_mhz > shared_mhz[1] * (_CHANNELS if channels else 1)
            band_mhz = shared_mhz = band_mhz if apart or touches else shared_mhz
        transmitters[index] = replace(transmitters[index], radio=span_text(*band_mhz))
    return replace(device, transmitters=tuple(transmitters))
