"""The other fair readings of a site."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from rflimits.catalog.choice import Choice
from rflimits.catalog.providers import Providers
from rflimits.devices.doubt import Doubt
from rflimits.errors import InputError
from rflimits.exposure.conditions import read_as, rule_doubts
from rflimits.exposure.models import model_doubts, model_of
from rflimits.exposure.points.conclusion import OtherReading
from rflimits.quantities.physics import LIGHT_M_MHZ
from rflimits_sites.pattern import FLAT
from rflimits_sites.site import Antenna, Site

_LINE_SOURCE = 0.886  # a uniform line's beamwidth in radians, times its length in wavelengths
_ARRAY_DEG = 45  # a narrower beam comes from an antenna longer than a wavelength
_OTHER_BAND = 1.25
_STEEP_DEG = 45
_ASTRAY_DB = 10  # the beams of a twin antenna lose less than this straight ahead

_SIZE = Doubt(
    code="size-unsaid",
    reading="With antennas as long as their wavelength and beam suggest",
    settle='give `length` ("0 m" for a point) or a wire\'s `ends`',
)
_TILT_SIGN = Doubt(
    code="tilt-sign",
    reading="If the negative tilt means downwards, as on some data sheets",
    settle='write a downward tilt as positive; for an upward one, write it like "5 deg up"',
)
_MIRRORED = Doubt(
    code="pattern-azimuth",
    reading="If the pattern file's azimuth runs anticlockwise, as some makers' do",
    settle='give pattern_azimuth = "clockwise" or "anticlockwise"',
)
_FLIPPED = Doubt(
    code="pattern-elevation",
    reading="If the pattern file's beam points down, and not up as it seems to",
    settle='give pattern_elevation = "down" (90° is down, as the format prescribes) or "up"',
)
_UNFIT = Doubt(
    code="pattern-unfit",
    reading="Without credit for a pattern file that is for another frequency or tilt, or whose beam is far from 0°",
    settle="give the right file, or confirm its angles with pattern_azimuth and pattern_elevation",
)
Change = Callable[[Antenna], Antenna]


def other_readings(site: Site, choice: Choice, tier: str, plugins: Providers) -> list[OtherReading[Site]]:
    changes: dict[Doubt, dict[str, Change]] = {}
    for antenna in site.antennas:
        for doubt, attributes in _of_antenna(antenna):
            changes.setdefault(doubt, {})[antenna.name] = partial(replace, **attributes)
        for doubt in _of_transmitter(antenna, plugins):
            changes.setdefault(replace(doubt, changes={}), {})[antenna.name] = partial(_retuned, changes=doubt.changes)
    for antenna in site.antennas:  # last, so that the rule's doubts act on what the others have made of the antenna
        for doubt in rule_doubts(antenna.transmitter, choice.edition, tier) if choice.edition else ():
            changes.setdefault(replace(doubt, changes={}), {})[antenna.name] = partial(_retuned, changes=doubt.changes)
    return [OtherReading(doubt, partial(_applied, changes=by_name)) for doubt, by_name in changes.items()]


def _applied(site: Site, changes: Mapping[str, Change]) -> Site:
    return replace(site, antennas=tuple(changes[a.name](a) if a.name in changes else a for a in site.antennas))


def _retuned(antenna: Antenna, changes: Mapping[str, Any]) -> Antenna:
    with suppress(InputError):  # two readings that cannot both hold
        return replace(antenna, transmitter=read_as(antenna.transmitter, changes))
    return antenna


def _of_transmitter(antenna: Antenna, plugins: Providers) -> Iterator[Doubt]:
    transmitter = antenna.transmitter
    yield from transmitter.doubts
    if model := model_of(transmitter, plugins):
        yield from model_doubts(model, transmitter)


def _of_antenna(antenna: Antenna) -> Iterator[tuple[Doubt, dict[str, Any]]]:
    pattern = antenna.pattern
    if antenna.length_m is None and not antenna.ends_m:
        wavelength_m = LIGHT_M_MHZ / antenna.transmitter.frequency_mhz
        if pattern and pattern.vertical_width_deg < _ARRAY_DEG:
            yield _SIZE, {"length_m": _LINE_SOURCE * wavelength_m / math.radians(pattern.vertical_width_deg)}
        else:
            yield _SIZE, {"reach_m": wavelength_m / 4}  # one arm of a dipole, towards the point
    if pattern is None:
        return
    (low_deg, high_deg), downwards = antenna.downtilt_deg, dict[str, Any]()
    if low_deg < 0 and high_deg <= 0:
        downwards["downtilt_deg"] = -high_deg, -low_deg
    if not pattern.from_file and (stated := antenna.electrical_tilt_deg) and stated[0] < 0 and stated[1] <= 0:
        downwards["flipped"] = True
    if downwards and not antenna.tilts_up:
        yield _TILT_SIGN, downwards
    if not pattern.from_file:
        return
    if antenna.mirrored is None and antenna.azimuth_deg is not None and pattern.horizontal != FLAT:
        yield _MIRRORED, {"mirrored": True}
    if antenna.flipped is None and pattern.tilt_deg < 0:
        yield _FLIPPED, {"flipped": True}
    steep = antenna.flipped is None and abs(pattern.tilt_deg) > _STEEP_DEG
    astray = antenna.mirrored is None and antenna.azimuth_deg is not None and pattern.boresight_db >= _ASTRAY_DB
    if steep or astray or not antenna.holds_its_tilt or is_for_other_band(antenna):
        yield _UNFIT, {"pattern": None}


def is_for_other_band(antenna: Antenna) -> bool:
    if not antenna.pattern or not antenna.pattern.frequency_mhz:
        return False
    (made_low, made_high), (low, high) = antenna.pattern.frequency_mhz, antenna.transmitter.range_mhz
    return low * _OTHER_BAND < made_low or high > made_high * _OTHER_BAND
