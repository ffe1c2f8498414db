"""A device or station: its transmitters, and which of them transmit together."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from rflimits.devices.columns import Columns
from rflimits.devices.source import SourceSummary
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError, Notice, quote, suggest
from rflimits.quantities.rounding import span_text

_WIDEST_BAND = 1.5  # a range with a higher ratio of top to bottom spans several bands, and is a radio of its own
_UPPER_WIFI_MHZ = {"5 GHz": (5150, 5925), "6 GHz": (5925, 7125)}
_CHANNEL_SPREAD = 1.05  # a table lists one mode's low, middle and high channels within this factor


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
    source: SourceSummary | None = None  # how it was read, if it came from a table or an exhibit
    all_simultaneous: bool = False  # says that everything transmits together, without naming the radios
    band_list: bool = False  # its transmitters are one transmitter on each of the bands that the user listed

    def __post_init__(self) -> None:
        if not self.is_long:
            rows = _as_sequence(self.transmitters)
            if rows is None or not all(isinstance(row, Transmitter) for row in rows):
                raise InputError("transmitters: expected a tuple of Transmitter objects")
            object.__setattr__(self, "transmitters", rows)
        if not self.transmitters:
            raise InputError("has no transmitter; add a [[transmitter]] with frequency, power and gain")
        if self.antenna_spacing_m is not None and not 0 <= self.antenna_spacing_m < math.inf:
            raise InputError("antenna_spacing: must be zero or more, such as 2 cm")
        self._check_groups()

    def _check_groups(self) -> None:
        """Raise an InputError unless `simultaneous` holds groups of known radios, and agrees with `independent`."""
        groups = _as_sequence(self.simultaneous)
        if groups is None or not all(map(_is_collection, groups)):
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
        """Whether the transmitters are a long table that is held a column at a time."""
        return isinstance(self.transmitters, Columns)


def _is_collection(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str)


def _as_sequence(given: Any) -> Sequence[Any] | None:
    """Turn any collection into a tuple, and anything else into None. A list is kept: its owner may go on to fill it."""
    if not _is_collection(given):
        return None
    return given if isinstance(given, list) else tuple(given)


def _radio_labels(rows: Sequence[Transmitter]) -> set[str]:
    """Collect the `radio_label` of every row, without building the transmitters of a long table."""
    if not isinstance(rows, Columns):
        return set(map(radio_label, rows))
    radios = rows.texts.get("radio") or [rows.template.radio] * len(rows)
    labels = [radio or name or "" for radio, name in zip(radios, rows.texts["name"], strict=True)]
    for number, other in rows.others.items():
        labels[number] = radio_label(other)
    return set(labels)


def radio_label(transmitter: Transmitter) -> str:
    """Return the name of the transmitter's radio, or its own name if it names no radio."""
    return transmitter.radio or transmitter.name


def radio_groups(device: Device, all_together: bool) -> list[list[list[int]]]:
    """List the groups of two or more radios that transmit together. Each radio is a list of its modes' indexes.

    `all_together` makes one group of all radios, whatever the device says.
    """
    transmitters = device.transmitters
    names_radios = device.simultaneous or any(transmitter.radio for transmitter in transmitters)
    if not all_together and (device.independent or not names_radios):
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
    """Return `device` with a radio for each band. Transmitters whose ranges overlap within a band are its modes."""
    transmitters = list(device.transmitters)
    band_mhz = (0.0, 0.0)
    by_top_frequency = sorted(range(len(transmitters)), key=lambda index: transmitters[index].range_mhz[::-1])
    for index in by_top_frequency:
        low_mhz, high_mhz = range_mhz = transmitters[index].range_mhz
        if high_mhz / low_mhz > _WIDEST_BAND:
            radio = span_text(*range_mhz)
        else:
            if _starts_new_band(range_mhz, band_mhz, device.tabular):
                band_mhz = range_mhz
            radio = span_text(*band_mhz)
        transmitters[index] = replace(transmitters[index], radio=radio)
    return replace(device, transmitters=tuple(transmitters))


def with_concurrent_bands(device: Device) -> Device | None:
    """Read "everything transmits together" as said of the bands of a radio too. Return None if that changes nothing.

    Of a device's only radio it can mean nothing else. Beside other radios, only the Wi-Fi bands are split off, as
    many radios run them at once, whereas a cellular radio's bands take turns.
    """
    radios = [transmitter.radio or index for index, transmitter in enumerate(device.transmitters)]
    device = replace(device, simultaneous=(), independent=False)
    if len(set(radios)) == 1:
        split = radios_by_band(device)
    else:
        split = replace(device, transmitters=tuple(map(_with_radio_for_wifi_band, device.transmitters)))
    split_radios = {transmitter.radio or index for index, transmitter in enumerate(split.transmitters)}
    return split if len(split_radios) > len(set(radios)) else None


def _with_radio_for_wifi_band(transmitter: Transmitter) -> Transmitter:
    """Move a mode in the 5 or 6 GHz band to a radio for that band."""
    for band, (start_mhz, end_mhz) in _UPPER_WIFI_MHZ.items():
        if transmitter.radio and start_mhz <= transmitter.frequency_mhz < end_mhz:
            return replace(transmitter, radio=f"{transmitter.radio} at {band}")
    return transmitter


def _starts_new_band(range_mhz: tuple[float, float], band_mhz: tuple[float, float], is_table: bool) -> bool:
    """Say whether a transmitter's `range_mhz` lies above the band `band_mhz`, rather than in it."""
    low_mhz, high_mhz = range_mhz
    band_low_mhz, band_high_mhz = band_mhz
    if low_mhz < high_mhz and band_low_mhz < band_high_mhz:  # neighbouring bands may touch
        return low_mhz >= band_high_mhz
    if is_table and low_mhz == high_mhz and band_low_mhz == band_high_mhz:  # they may be channels of one mode
        return low_mhz > band_high_mhz * _CHANNEL_SPREAD
    return low_mhz > band_high_mhz  # a single channel may lie on its band's edge
