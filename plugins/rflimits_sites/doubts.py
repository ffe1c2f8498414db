"""The doubts that a site file can leave about an antenna: its size, its tilt, and how to read its pattern file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from rflimits.devices.doubt import Doubt
from rflimits.errors import InputError
from rflimits.exposure.transmitter_doubts import TransmitterDoubts
from rflimits.quantities.physics import LIGHT_M_MHZ
from rflimits_sites.pattern import FLAT, Pattern
from rflimits_sites.site import Antenna

_LINE_SOURCE_FACTOR = 0.886  # a uniform line's beamwidth in radians, times its length in wavelengths
_ARRAY_BEAMWIDTH_DEG = 45  # a narrower beam comes from an antenna longer than a wavelength
_OTHER_BAND_FACTOR = 1.25  # a frequency that differs by more lies in another band
_STEEP_TILT_DEG = 45
_OFF_BORESIGHT_DB = 10  # the beams of a twin antenna lose less than this straight ahead
_ANTENNA_ATTRIBUTES = {field.name for field in fields(Antenna)}

_SIZE = Doubt(
    code="size-unsaid",
    reading="With antennas as long as their wavelength and beam suggest",
    settle='give `length` ("0 m" for a point) or a wire\'s `ends`',
    option="--set length=0m",
)
_TILT_SIGN = Doubt(
    code="tilt-sign",
    reading="If the negative tilt means downwards, as on some data sheets",
    settle='write the tilt like "5 deg down" or "5 deg up"',
)
_MIRRORED = Doubt(
    code="pattern-azimuth",
    reading="If the pattern file's azimuth runs anticlockwise and not clockwise",
    settle="give `pattern_azimuth`",
    changes={"mirrored": True},
    option="--set pattern_azimuth=clockwise",
)
_FLIPPED = Doubt(
    code="pattern-elevation",
    reading="If the pattern file's 90° is up and not down, so that its beam points down",
    settle="give `pattern_elevation`",
    changes={"flipped": True},
    option="--set pattern_elevation=down",
)
_UNFIT = Doubt(
    code="pattern-unfit",
    reading="Without credit for a pattern file that is for another frequency or tilt, or whose beam is far from 0°",
    settle="give the right file, or its `pattern_azimuth` and `pattern_elevation`",
    changes={"pattern": None},
)


def antenna_doubts(antenna: Antenna) -> list[Doubt]:
    """List the doubts about the geometry of `antenna`, and then those about its transmitter."""
    doubts = []
    if antenna.length_m is None and not antenna.ends_m:
        doubts.append(_size_doubt(antenna))
    if antenna.pattern:
        doubts += _tilt_doubts(antenna, antenna.pattern)
        if antenna.pattern.from_file:
            doubts += _pattern_file_doubts(antenna, antenna.pattern)
    return [*doubts, *antenna.transmitter.doubts]


def with_safe_option(doubt: Doubt, antennas: Sequence[Antenna]) -> Doubt:
    """Return `doubt` without its option, unless `rflimits site` takes that and it changes nothing that was stated.

    --set serves all `antennas`, and the options that settle a device's doubts are not those of a site.
    """
    is_safe = {
        _SIZE.option: not any(antenna.length_m or antenna.ends_m for antenna in antennas),
        _MIRRORED.option: not any(antenna.mirrored for antenna in antennas),
        _FLIPPED.option: not any(antenna.flipped for antenna in antennas),
    }
    if doubt.option is None or is_safe.get(doubt.option, doubt.option.startswith("--column ")):
        return doubt
    return replace(doubt, option=None)


def apply_to_antenna(antenna: Antenna, doubt: Doubt, transmitter_doubts: TransmitterDoubts) -> Antenna | None:
    """Return `antenna` with the doubt's changes to itself or to its transmitter, or None if they cannot hold."""
    if doubt.changes.keys() <= _ANTENNA_ATTRIBUTES:
        return replace(antenna, **doubt.changes)
    try:
        transmitter = transmitter_doubts.apply(antenna.transmitter, doubt.changes)
    except InputError:
        return None
    return None if transmitter is None else replace(antenna, transmitter=transmitter)


def has_pattern_for_other_band(antenna: Antenna) -> bool:
    """Say whether the antenna transmits well outside the frequencies that its pattern file states."""
    if not antenna.pattern or not antenna.pattern.frequency_mhz:
        return False
    pattern_low_mhz, pattern_high_mhz = antenna.pattern.frequency_mhz
    low_mhz, high_mhz = antenna.transmitter.range_mhz
    return low_mhz * _OTHER_BAND_FACTOR < pattern_low_mhz or high_mhz > pattern_high_mhz * _OTHER_BAND_FACTOR


def _size_doubt(antenna: Antenna) -> Doubt:
    """Estimate the size of an antenna that states none: a line source if its beam is narrow, and else a dipole."""
    wavelength_m = LIGHT_M_MHZ / antenna.transmitter.frequency_mhz
    if antenna.pattern and antenna.pattern.vertical_width_deg < _ARRAY_BEAMWIDTH_DEG:
        length_m = _LINE_SOURCE_FACTOR * wavelength_m / math.radians(antenna.pattern.vertical_width_deg)
        return replace(_SIZE, changes={"length_m": length_m})
    return replace(_SIZE, changes={"reach_m": wavelength_m / 4})  # one arm of the dipole, towards the point


def _tilt_doubts(antenna: Antenna, pattern: Pattern) -> Iterator[Doubt]:
    """Yield the doubt that a negative mechanical or electrical tilt was meant as downwards, if there is such a tilt."""
    if antenna.tilts_up:
        return
    changes: dict[str, Any] = {}
    if _is_negative(antenna.downtilt_deg):
        low_deg, high_deg = antenna.downtilt_deg
        changes["downtilt_deg"] = -high_deg, -low_deg
    # A pattern made from beamwidths holds the electrical tilt, so turning it upside down reverses that tilt.
    if not pattern.from_file and antenna.electrical_tilt_deg and _is_negative(antenna.electrical_tilt_deg):
        changes["flipped"] = True
    if changes:
        yield replace(_TILT_SIGN, changes=changes)


def _is_negative(tilt_range_deg: tuple[float, float]) -> bool:
    low_deg, high_deg = tilt_range_deg
    return low_deg < 0 and high_deg <= 0


def _pattern_file_doubts(antenna: Antenna, pattern: Pattern) -> Iterator[Doubt]:
    """Yield the doubts about which way the angles of a pattern file run, and whether the file fits the antenna."""
    azimuth_unconfirmed = antenna.mirrored is None and antenna.azimuth_deg is not None
    elevation_unconfirmed = antenna.flipped is None
    if azimuth_unconfirmed and pattern.horizontal != FLAT:
        yield _MIRRORED
    if elevation_unconfirmed and pattern.tilt_deg < 0:
        yield _FLIPPED
    is_steep = elevation_unconfirmed and abs(pattern.tilt_deg) > _STEEP_TILT_DEG
    is_off_boresight = azimuth_unconfirmed and pattern.boresight_db >= _OFF_BORESIGHT_DB
    if is_steep or is_off_boresight or not antenna.pattern_matches_tilt or has_pattern_for_other_band(antenna):
        yield _UNFIT
