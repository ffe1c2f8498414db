"""The doubts about an antenna's size, tilt and pattern file, and how they are tried at a site's points.

A searched point may lie somewhere else under each reading.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from rflimits.devices.doubt import Doubt
from rflimits.errors import InputError
from rflimits.exposure.doubts.search import DoubtedSubject, search_doubts
from rflimits.exposure.points.conclusion import JudgedPoints, PointRatios, apply_point_doubts
from rflimits.exposure.transmitter_doubts import TransmitterDoubts
from rflimits.quantities.physics import LIGHT_M_MHZ
from rflimits_sites.applied_rule import AppliedRule
from rflimits_sites.paths import point_ratios
from rflimits_sites.pattern import FLAT, Pattern
from rflimits_sites.search import TOLERANCE
from rflimits_sites.site import Antenna, Site

_LINE_SOURCE_FACTOR = 0.886  # a uniform line's beamwidth in radians, times its length in wavelengths
_ARRAY_BEAMWIDTH_DEG = 45  # a narrower beam comes from an antenna longer than a wavelength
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
    if is_steep or is_off_boresight or not antenna.pattern_matches_tilt or not antenna.pattern_matches_band:
        yield _UNFIT


class DoubtedSite(DoubtedSubject[Antenna, PointRatios]):
    """A site's antennas as the sources of a search over doubts. Each point is a measure, and stays where it is."""

    def __init__(self, site: Site, rule: AppliedRule) -> None:
        self._site, self._rule = site, rule
        self._doubts = TransmitterDoubts(rule.choice.edition, rule.tier, rule.request.plugins)
        self.sources = site.antennas
        self.raised_doubts = (
            lambda antenna: self._with_safe_options(self._doubts.raised_by_model(antenna.transmitter)),
            lambda antenna: self._with_safe_options(self._doubts.raised_by_rule(antenna.transmitter)),
        )

    def _with_safe_options(self, doubts: Sequence[Doubt]) -> list[Doubt]:
        """Drop the option of each doubt, unless `rflimits site` takes it and it changes nothing that was stated.

        --set serves all antennas, and the options that settle a device's doubts are not those of a site.
        """
        is_safe = {
            _SIZE.option: not any(antenna.length_m or antenna.ends_m for antenna in self.sources),
            _MIRRORED.option: not any(antenna.mirrored for antenna in self.sources),
            _FLIPPED.option: not any(antenna.flipped for antenna in self.sources),
        }
        safe_doubts = []
        for doubt in doubts:
            if doubt.option and not is_safe.get(doubt.option, doubt.option.startswith("--column ")):
                doubt = replace(doubt, option=None)
            safe_doubts.append(doubt)
        return safe_doubts

    def own_doubts(self, source: Antenna) -> Sequence[Doubt]:
        """List the doubts about an antenna's geometry, and then those about its transmitter."""
        doubts = []
        if source.length_m is None and not source.ends_m:
            doubts.append(_size_doubt(source))
        if source.pattern:
            doubts += _tilt_doubts(source, source.pattern)
            if source.pattern.from_file:
                doubts += _pattern_file_doubts(source, source.pattern)
        return self._with_safe_options([*doubts, *source.transmitter.doubts])

    def apply(self, source: Antenna, doubt: Doubt) -> Antenna | None:
        """Return an antenna with the doubt's changes to itself or to its transmitter, or None if they cannot hold."""
        if doubt.changes.keys() <= _ANTENNA_ATTRIBUTES:
            return replace(source, **doubt.changes)
        try:
            transmitter = self._doubts.apply(source.transmitter, doubt.changes)
        except InputError:
            return None
        return None if transmitter is None else replace(source, transmitter=transmitter)

    def judge(self, sources: Sequence[Antenna], shared_doubts: Sequence[Doubt]) -> PointRatios:
        return point_ratios(replace(self._site, antennas=tuple(sources)), self._rule)

    def severities(self, result: PointRatios) -> Sequence[Sequence[float]]:
        return result.by_source

    def could_fail(self, severities: Sequence[float]) -> bool:
        return sum(map(math.sqrt, severities)) > 1  # no rule adds more strictly than in field strength


class _SearchedSite(DoubtedSite):
    """As `DoubtedSite`, but a searched point is also tried where each reading has its own peak."""

    def judge(self, sources: Sequence[Antenna], shared_doubts: Sequence[Doubt]) -> PointRatios:
        in_place = super().judge(sources, shared_doubts)
        moved = self._rule.with_peaks(replace(self._site, antennas=tuple(sources)))
        pairs = zip(in_place.totals, point_ratios(moved, self._rule).totals, strict=True)
        return in_place._replace(totals=[max(pair, key=lambda ratio: ratio or 0) for pair in pairs])


class _VariantCollector(DoubtedSite):
    """Judges nothing, and keeps each variant of each antenna that the search over doubts would try."""

    def __init__(self, site: Site, rule: AppliedRule) -> None:
        super().__init__(site, rule)
        self.variants = [[antenna] for antenna in site.antennas]

    def judge(self, sources: Sequence[Antenna], shared_doubts: Sequence[Doubt]) -> PointRatios:
        for variants, source in zip(self.variants, sources, strict=True):
            if source not in variants:
                variants.append(source)
        return PointRatios((), ())


def under_all_readings(site: Site, rule: AppliedRule) -> tuple[Antenna, ...]:
    """Return antennas whose field is, at every place, that of the site's worst reading for that place.

    Each antenna's variants become the modes of one radio, of which a sum takes the worst.
    """
    collector = _VariantCollector(site, rule)
    search_doubts(collector)
    if all(len(variants) == 1 for variants in collector.variants):
        return site.antennas
    antennas: list[Antenna] = []
    for number, variants in enumerate(collector.variants):
        takes_turns = all(variant.transmitter.radio for variant in variants)
        radio = f"radio {variants[0].transmitter.radio}" if takes_turns else f"antenna {number}"
        for variant in variants:
            transmitter = replace(variant.transmitter, name=str(len(antennas)), radio=radio)
            antennas.append(replace(variant, transmitter=transmitter))
    return tuple(antennas)


def apply_site_doubts(judged: JudgedPoints, site: Site, rule: AppliedRule) -> JudgedPoints:
    """Withhold the pass of each of the `judged` points of `site` that another reading puts over the limit.

    A searched point is first moved to the worst place of all readings, so that the worst combination of doubts is
    chosen for that place. Only if that could fail is each reading searched for its own peak.
    """
    verdicts = {result.verdict for point, result in zip(site.points, judged.points, strict=True) if point.searched}
    may_lift_fail = any(doubt.lifts_fail for antenna in site.antennas for doubt in antenna.transmitter.doubts)
    if not verdicts or (verdicts == {"fail"} and not may_lift_fail):
        return apply_point_doubts(judged, DoubtedSite(site, rule))
    worst_case = under_all_readings(site, rule)
    site = rule.with_peaks(site, worst_case)
    peaks = Site(antennas=worst_case, points=tuple(point for point in site.points if point.searched))
    could_fail = any((ratio or 0) * (1 + TOLERANCE) > 1 for ratio in point_ratios(peaks, rule).totals)
    # Some limits depend on which bands are present, and the worst case has those of all readings at once.
    has_other_bands = _ranges_mhz(worst_case) != _ranges_mhz(site.antennas)
    subject = _SearchedSite if could_fail or has_other_bands else DoubtedSite
    return apply_point_doubts(judged, subject(site, rule))


def _ranges_mhz(antennas: Sequence[Antenna]) -> set[tuple[float, float]]:
    return {antenna.transmitter.range_mhz for antenna in antennas}
