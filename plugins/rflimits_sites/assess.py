"""Evaluating a site. At each point, an antenna counts as a transmitter reduced by its pattern and building losses."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from rflimits.catalog.bands import adds_fields
from rflimits.catalog.table import Table
from rflimits.exposure.models import far_field_w_m2
from rflimits.exposure.points.conclusion import JudgedPoints, field_assessment, sensitive_place_notices
from rflimits.exposure.points.results import AntennaResult, FieldAssessment, PointResult, PointSum, PointTerm
from rflimits.exposure.points.tiers import may_be_sensitive, points_under, rules_to_judge
from rflimits.exposure.results import Evaluation, Request, TransmitterResult
from rflimits.exposure.verdict import overall_verdict
from rflimits.plugins.guard import prints_to_stderr
from rflimits.quantities.physics import IMPEDANCE_OHM
from rflimits_sites import notices
from rflimits_sites.applied_rule import AppliedRule
from rflimits_sites.boundary import boundaries, boundary_notices
from rflimits_sites.doubts import apply_site_doubts
from rflimits_sites.geometry import direction_deg
from rflimits_sites.grid import judge_far_away, judge_together, radio_of
from rflimits_sites.paths import Paths, as_seen_at, paths_from, point_ratios
from rflimits_sites.site import Site

_MARK_THEM = "Mark such points `sensitive = true`."
_ASK_FOR_IT = "If there are such places, give --tier sensitive."


def assess_site(site: Site, request: Request) -> FieldAssessment:
    """Judge the points of `site` under each rule and tier of `request`, try its doubts, and find its boundaries."""
    request = replace(request, asked=rules_to_judge(site, request))
    found: dict[Hashable, Any] = {}
    with prints_to_stderr():
        judged = [_judge_site(site, AppliedRule(choice, tier, request, found)) for choice, tier in request.asked]
        return field_assessment(site, request, judged)


def _judge_site(site: Site, rule: AppliedRule) -> JudgedPoints:
    """Judge the points of `site` that fall under one rule and tier, and find any boundaries asked for."""
    if points := points_under(site.points, rule.choice, rule.tier):
        judged = _judge_points(rule.with_peaks(replace(site, points=points)), rule)
    elif site.boundary:  # it rests on limits that no point names
        distant = judge_far_away(site, rule.choice, rule.tier, rule.request)
        judged = JudgedPoints((), list(notices.limit_notices(distant, rule.request.options)), _tables([distant]))
    else:
        judged = JudgedPoints(())
    all_notices = [*judged.notices, *notices.site_notices(site, rule.choice, rule.tier)]
    if not site.boundary:
        return judged._replace(notices=all_notices)
    return judged._replace(notices=[*all_notices, *boundary_notices(site, rule)], boundaries=boundaries(site, rule))


def _judge_points(site: Site, rule: AppliedRule) -> JudgedPoints:
    """Judge all points of `site` where they are, and then try its doubts."""
    choice, tier, request, _ = rule
    paths = [paths_from(antenna, site.points) for antenna in site.antennas]
    evaluations, points = [], []
    for index in range(len(site.points)):
        transmitters = [as_seen_at(index, antenna, each) for antenna, each in zip(site.antennas, paths, strict=True)]
        evaluation = judge_together(transmitters, choice, tier, request)
        evaluations.append(evaluation)
        points.append(_point_result(site, paths, index, evaluation, request))
    point_notices = list(notices.point_notices(site, evaluations, request.options))
    if may_be_sensitive(site.points, choice, tier):
        sensitive = rule._replace(tier="sensitive")
        ratios = point_ratios(sensitive.with_peaks(site), sensitive).totals
        as_sensitive = (replace(point, ratio=ratio) for point, ratio in zip(points, ratios, strict=True))
        advice = _ASK_FOR_IT if all(point.searched for point in site.points) else _MARK_THEM
        point_notices += sensitive_place_notices(choice, as_sensitive, advice)
    return apply_site_doubts(JudgedPoints(points, point_notices, _tables(evaluations)), site, rule)


def _tables(evaluations: Sequence[Evaluation]) -> list[Table]:
    """List the table that governs each transmitter of `evaluations`."""
    results = (result for evaluation in evaluations for result in evaluation.transmitters)
    return [result.governing.table for result in results if result.governing]


def _point_result(
    site: Site, paths: Sequence[Paths], index: int, evaluation: Evaluation, request: Request
) -> PointResult:
    """Describe the point `index`, at which the site's antennas were judged as the transmitters of `evaluation`."""
    point = site.points[index]
    antennas = []
    strongest_v_m: dict[Hashable, float] = {}  # by radio, as its antennas take turns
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
        radio = radio_of(antenna)
        strongest_v_m[radio] = max(strongest_v_m.get(radio, 0), e_v_m)
    verdict = evaluation.verdict
    if not request.options.accept_near_field and any(notices.too_near(site, point, evaluation)):
        verdict = overall_verdict([verdict, "inconclusive"])
    sums = _group_sums(evaluation) if evaluation.groups else _single_radio_sums(evaluation)
    total_v_m = math.hypot(*strongest_v_m.values())
    return PointResult(
        name=point.name,
        verdict=verdict,
        ratio=evaluation.ratio,
        sums=tuple(sorted(sums, key=lambda total: -total.ratio)),
        e_v_m=total_v_m,
        antennas=tuple(antennas),
        position_m=point.position_m,
        s_w_m2=total_v_m**2 / IMPEDANCE_OHM,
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
