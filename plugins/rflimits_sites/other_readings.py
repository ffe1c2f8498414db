"""Try a site's doubts at its points. A searched point may lie somewhere else under each reading."""

import math
from collections.abc import Sequence
from dataclasses import replace

from rflimits.devices.doubt import Doubt
from rflimits.exposure.doubts.search import DoubtedSubject, search_doubts
from rflimits.exposure.points.conclusion import JudgedPoints, PointRatios, apply_point_doubts
from rflimits.exposure.transmitter_doubts import TransmitterDoubts
from rflimits_sites.applied_rule import AppliedRule
from rflimits_sites.doubts import antenna_doubts, apply_to_antenna, with_safe_option
from rflimits_sites.paths import point_ratios
from rflimits_sites.search import TOLERANCE
from rflimits_sites.site import Antenna, Site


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
        return [with_safe_option(doubt, self.sources) for doubt in doubts]

    def own_doubts(self, source: Antenna) -> Sequence[Doubt]:
        return self._with_safe_options(antenna_doubts(source))

    def apply(self, source: Antenna, doubt: Doubt) -> Antenna | None:
        return apply_to_antenna(source, doubt, self._doubts)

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
