"""Evaluating a site. At each point, an antenna counts as a transmitter reduced by its pattern and building losses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rflimits.catalog.bands import adds_fields
from rflimits.catalog.choice import Choice
from rflimits.devices.device import radio_label
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import RANGES, Transmitter
from rflimits.exposure.doubts.search import DoubtedSubject
from rflimits.exposure.models import far_field_w_m2
from rflimits.exposure.points.conclusion import (
    JudgedPoints,
    PointRatios,
    apply_point_doubts,
    field_assessment,
    sensitive_place_notices,
)
from rflimits.exposure.points.results import AntennaResult, FieldAssessment, PointResult, PointSum, PointTerm
from rflimits.exposure.points.tiers import may_be_sensitive, points_under, rules_to_judge
from rflimits.exposure.results import Evaluation, Request, TransmitterResult
from rflimits.exposure.transmitter_doubts import TransmitterDoubts
from rflimits.exposure.verdict import overall_verdict
from rflimits.plugins.guard import prints_to_stderr
from rflimits.quantities.physics import IMPEDANCE_OHM, from_db
from rflimits_sites import notices
from rflimits_sites.doubts import antenna_doubts, apply_to_antenna
from rflimits_sites.geometry import Floats, SightLines, direction_deg, sight_lines
from rflimits_sites.grid import SiteField, judge_together
from rflimits_sites.site import Antenna, Point, Site

_MARK_THEM = "Mark such points `sensitive = true`."


class _Paths(NamedTuple):
    """The distances and losses from one antenna to each point."""

    to_points: SightLines
    building_loss_db: Floats


class _DoubtedSite(DoubtedSubject[Antenna, PointRatios]):
    """A site's antennas as the sources of a search over doubts. Each point is a measure."""

    def __init__(self, site: Site, choice: Choice, tier: str, request: Request) -> None:
        self._site, self._choice, self._tier, self._request = site, choice, tier, request
        self._doubts = TransmitterDoubts(choice.edition, tier, request.plugins)
        self.sources = site.antennas
        self.raised_doubts = (
            lambda antenna: self._doubts.raised_by_model(antenna.transmitter),
            lambda antenna: self._doubts.raised_by_rule(antenna.transmitter),
        )

    def own_doubts(self, source: Antenna) -> Sequence[Doubt]:
        return antenna_doubts(source)

    def apply(self, source: Antenna, doubt: Doubt) -> Antenna | None:
        return apply_to_antenna(source, doubt, self._doubts)

    def judge(self, sources: Sequence[Antenna], shared_doubts: Sequence[Doubt]) -> PointRatios:
        return _point_ratios(replace(self._site, antennas=tuple(sources)), self._choice, self._tier, self._request)

    def severities(self, result: PointRatios) -> Sequence[Sequence[float]]:
        return result.by_source

    def could_fail(self, severities: Sequence[float]) -> bool:
        return sum(map(math.sqrt, severities)) > 1  # no rule adds more strictly than in field strength


def assess_site(site: Site, request: Request) -> FieldAssessment:
    """Judge the points of `site` under each rule and tier of `request`, and try the site's doubts."""
    request = replace(request, asked=rules_to_judge(site, request))
    with prints_to_stderr():
        judged = [_judge_points(site, choice, tier, request) for choice, tier in request.asked]
        return field_assessment(site, request, judged)


def _judge_points(site: Site, choice: Choice, tier: str, request: Request) -> JudgedPoints:
    """Judge the points of `site` that fall under one rule and tier."""
    site_notices = list(notices.site_notices(site, choice, tier))
    site = replace(site, points=points_under(site.points, choice, tier))
    if not site.points:
        return JudgedPoints((), site_notices)
    paths = [_paths_from(antenna, site.points) for antenna in site.antennas]
    evaluations, points = [], []
    for index in range(len(site.points)):
        transmitters = [_as_seen_at(index, antenna, each) for antenna, each in zip(site.antennas, paths, strict=True)]
        evaluation = judge_together(transmitters, choice, tier, request)
        evaluations.append(evaluation)
        points.append(_point_result(site, paths, index, evaluation, request))
    if may_be_sensitive(site.points, choice, tier):
        ratios = _point_ratios(site, choice, "sensitive", request).totals
        as_sensitive = (replace(point, ratio=ratio) for point, ratio in zip(points, ratios, strict=True))
        site_notices += sensitive_place_notices(choice, as_sensitive, _MARK_THEM)
    results = [result for evaluation in evaluations for result in evaluation.transmitters]
    judged = JudgedPoints(
        points,
        notices=[*notices.point_notices(site, evaluations, request.options), *site_notices],
        tables=[result.governing.table for result in results if result.governing],
    )
    return apply_point_doubts(judged, _DoubtedSite(site, choice, tier, request))


def _paths_from(antenna: Antenna, points: Sequence[Point]) -> _Paths:
    """Work out the paths from `antenna` to `points`. A pattern loss stated for a point replaces the pattern's."""
    east_m, north_m, up_m = np.array([point.position_m for point in points]).T
    computed = sight_lines(antenna, (east_m, north_m, up_m))
    stated_db = np.array([point.pattern_loss_db.get(antenna.name, np.nan) for point in points])
    is_stated = ~np.isnan(stated_db)
    to_points = computed._replace(
        distance_m=np.where(is_stated, computed.nearest_m, computed.distance_m),
        loss_db=np.where(is_stated, stated_db, computed.loss_db),
    )
    return _Paths(to_points, np.array([point.building_loss_db.get(antenna.name, 0.0) for point in points]))


def _as_seen_at(index: int, antenna: Antenna, paths: _Paths) -> Transmitter:
    """Return a transmitter that gives the same power density as `antenna` does at the point `index`.

    It is placed at the antenna's nearest part, because that distance decides whether the point is in the near field.
    """
    nearest_m = float(paths.to_points.nearest_m[index])
    distance_m = float(paths.to_points.distance_m[index])
    loss_db = float(paths.to_points.loss_db[index]) + float(paths.building_loss_db[index])
    factor = (nearest_m / distance_m) ** 2 / from_db(loss_db)
    lowest_power_w = RANGES["power_w"][0]
    power_w = max(antenna.transmitter.power_w * factor, lowest_power_w)
    return replace(antenna.transmitter, distance_m=nearest_m, power_w=power_w)


def _point_ratios(site: Site, choice: Choice, tier: str, request: Request) -> PointRatios:
    """Compute the shares of the limit at all points at once, which is much faster than judging each point."""
    field = SiteField(site, [(choice, tier)], request)
    strengths = []
    for number, antenna in enumerate(site.antennas):
        paths = _paths_from(antenna, site.points)
        strengths.append(field.strength(number, paths.to_points) / 10 ** (paths.building_loss_db / 10))
    [totals] = field.ratios(strengths)
    by_antenna = []
    for number, strength in enumerate(strengths):
        only_this_antenna: list[Floats] = [np.zeros(len(site.points))] * len(strengths)
        only_this_antenna[number] = strength
        by_antenna += field.ratios(only_this_antenna)
    return PointRatios(
        totals=[None if math.isnan(ratio) else ratio for ratio in totals.tolist()],
        by_source=np.nan_to_num(by_antenna).T.tolist(),
    )


def _point_result(
    site: Site, paths: Sequence[_Paths], index: int, evaluation: Evaluation, request: Request
) -> PointResult:
    """Describe the point `index`, at which the site's antennas were judged as the transmitters of `evaluation`."""
    point = site.points[index]
    antennas = []
    strongest_v_m: dict[tuple[bool, str], float] = {}  # by radio, as its antennas take turns
    for antenna, antenna_paths, result in zip(site.antennas, paths, evaluation.transmitters, strict=True):
        bearing_deg, elevation_deg = direction_deg(antenna.position_m, point.position_m)
        e_v_m = _field_strength_v_m(result)
        antennas.append(
            AntennaResult(
                name=antenna.name,
                distance_m=float(antenna_paths.to_points.distance_m[index]),
                bearing_deg=bearing_deg,
                elevation_deg=elevation_deg,
                pattern_loss_db=float(antenna_paths.to_points.loss_db[index]),
                building_loss_db=float(antenna_paths.building_loss_db[index]),
                e_v_m=e_v_m,
                ratio=result.ratio,
            )
        )
        radio = bool(antenna.transmitter.radio), radio_label(antenna.transmitter)
        strongest_v_m[radio] = max(strongest_v_m.get(radio, 0), e_v_m)
    verdict = evaluation.verdict
    if not request.options.accept_near_field and any(map(notices.is_touching, evaluation.transmitters)):
        verdict = overall_verdict([verdict, "inconclusive"])
    sums = _group_sums(evaluation) if evaluation.groups else _single_radio_sums(evaluation)
    return PointResult(
        name=point.name,
        verdict=verdict,
        ratio=evaluation.ratio,
        sums=tuple(sorted(sums, key=lambda total: -total.ratio)),
        e_v_m=math.hypot(*strongest_v_m.values()),
        antennas=tuple(antennas),
    )


def _field_strength_v_m(result: TransmitterResult) -> float:
    """Return one antenna's field, averaged as the governing table allows. With no table it is not averaged."""
    if result.e_v_m is not None:
        return result.e_v_m
    transmitter = result.transmitter
    s_w_m2 = far_field_w_m2(transmitter.eirp_w, transmitter.distance_m or 0) * transmitter.reflection
    return math.sqrt(IMPEDANCE_OHM * s_w_m2)


def _group_sums(evaluation: Evaluation) -> Iterator[PointSum]:
    for group in evaluation.groups:
        for total in group.sums:
            terms = tuple(PointTerm(term.name, term.ratio or 0) for term in total.terms)
            yield PointSum(
                kind=total.kind, adds=total.adds, evidence=total.evidence, terms=terms, ratio=total.ratio or 0
            )


def _single_radio_sums(evaluation: Evaluation) -> Iterator[PointSum]:
    """Yield a sum for each kind of table where the site has one radio. Its only term is the worst antenna."""
    results = [(result.name, against) for result in evaluation.transmitters for against in result.tables]
    results.sort(key=lambda pair: pair[1].ratio or 0)
    worst_by_kind = {against.table.kind: (name, against) for name, against in results}
    for kind, (name, worst) in worst_by_kind.items():
        term = PointTerm(name, worst.ratio or 0)
        adds = "field" if adds_fields(worst.table) else "power"
        yield PointSum(kind=kind, adds=adds, evidence=worst.table.evidence, terms=(term,), ratio=term.ratio)
