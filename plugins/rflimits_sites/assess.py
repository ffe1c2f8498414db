"""A site under each regime and tier. At a point, each antenna is a transmitter that has lost what the way takes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from rflimits.catalog.bands import adds_fields
from rflimits.catalog.choice import Choice
from rflimits.devices.device import radio_label
from rflimits.devices.transmitter import RANGES, Transmitter
from rflimits.exposure.models import far_field_w_m2
from rflimits.exposure.points.conclusion import Judgement, about_sensitive, concluded, held_against
from rflimits.exposure.points.results import AntennaResult, FieldAssessment, PointResult, PointSum, PointTerm
from rflimits.exposure.points.tiers import asked_of, may_be_sensitive, points_under
from rflimits.exposure.results import Evaluation, Request, TransmitterResult
from rflimits.exposure.verdict import overall
from rflimits.plugins.guard import prints_to_stderr
from rflimits.quantities.physics import IMPEDANCE_OHM, from_db
from rflimits_sites import notices
from rflimits_sites.doubts import other_readings
from rflimits_sites.geometry import Floats, Sight, direction_deg, sight
from rflimits_sites.grid import Field, judge_together
from rflimits_sites.site import Antenna, Point, Site

_MARK_THEM = "Mark such points `sensitive = true`."


class _Path(NamedTuple):
    """From one antenna to each point."""

    seen: Sight
    building_db: Floats


def assess_site(site: Site, request: Request) -> FieldAssessment:
    asked = asked_of(site, request)
    request = replace(request, asked=asked)
    with prints_to_stderr():
        return concluded(site, request, (_judgement(site, choice, tier, request) for choice, tier in asked))


def _judgement(site: Site, choice: Choice, tier: str, request: Request) -> Judgement:
    general = list(notices.about_site(site, choice, tier))
    site = replace(site, points=points_under(site.points, choice, tier))
    if not site.points:
        return Judgement((), general)
    paths = [_path(antenna, site.points) for antenna in site.antennas]
    evaluations = [
        judge_together(map(partial(_arriving, index=index), site.antennas, paths), choice, tier, request)
        for index in range(len(site.points))
    ]
    points = [_point(site, paths, index, evaluation, request) for index, evaluation in enumerate(evaluations)]
    if may_be_sensitive(site.points, choice, tier):
        ratios = _ratios(site, choice, "sensitive", request)
        stricter = (replace(point, ratio=ratio) for point, ratio in zip(points, ratios, strict=True))
        general += about_sensitive(choice, stricter, _MARK_THEM)
    judgement = Judgement(
        points,
        [*notices.about_points(site, evaluations, request.options), *general],
        [result.governing.table for e in evaluations for result in e.transmitters if result.governing],
    )
    readings = other_readings(site, choice, tier, request.plugins)
    return held_against(judgement, site, readings, partial(_ratios, choice=choice, tier=tier, request=request))


def _path(antenna: Antenna, points: Sequence[Point]) -> _Path:
    east_m, north_m, up_m = np.array([point.position_m for point in points]).T
    seen = sight(antenna, (east_m, north_m, up_m))
    stated_db = np.array([point.pattern_loss_db.get(antenna.name, np.nan) for point in points])
    unsaid = np.isnan(stated_db)
    seen = seen._replace(
        distance_m=np.where(unsaid, seen.distance_m, seen.nearest_m), loss_db=np.where(unsaid, seen.loss_db, stated_db)
    )
    return _Path(seen, np.array([point.building_loss_db.get(antenna.name, 0.0) for point in points]))


def _arriving(antenna: Antenna, path: _Path, index: int) -> Transmitter:
    """It stands at the antenna's nearest part, which is what the near field goes by."""
    nearest_m, distance_m, loss_db = (float(values[index]) for values in path.seen)
    share = (nearest_m / distance_m) ** 2 / from_db(loss_db + float(path.building_db[index]))
    power_w = max(antenna.transmitter.power_w * share, RANGES["power_w"][0])
    return replace(antenna.transmitter, distance_m=nearest_m, power_w=power_w)


def _ratios(site: Site, choice: Choice, tier: str, request: Request) -> list[float | None]:
    field = Field(site, [(choice, tier)], request)
    paths = (_path(antenna, site.points) for antenna in site.antennas)
    [ratios] = field.ratios(
        [field.strength(i, path.seen) / 10 ** (path.building_db / 10) for i, path in enumerate(paths)]
    )
    return [None if math.isnan(ratio) else ratio for ratio in ratios.tolist()]


def _point(site: Site, paths: Sequence[_Path], index: int, evaluation: Evaluation, request: Request) -> PointResult:
    point, antennas = site.points[index], []
    strongest_v_m: dict[tuple[bool, str], float] = {}
    for antenna, path, result in zip(site.antennas, paths, evaluation.transmitters, strict=True):
        bearing_deg, elevation_deg = direction_deg(antenna.position_m, point.position_m)
        antennas.append(
            AntennaResult(
                name=antenna.name,
                distance_m=float(path.seen.distance_m[index]),
                bearing_deg=bearing_deg,
                elevation_deg=elevation_deg,
                pattern_loss_db=float(path.seen.loss_db[index]),
                building_loss_db=float(path.building_db[index]),
                e_v_m=(e_v_m := _field_v_m(result)),
                ratio=result.ratio,
            )
        )
        radio = bool(antenna.transmitter.radio), radio_label(antenna.transmitter)
        strongest_v_m[radio] = max(strongest_v_m.get(radio, 0), e_v_m)
    touching = not request.options.accept_near_field and any(map(notices.is_touching, evaluation.transmitters))
    return PointResult(
        name=point.name,
        verdict=overall([evaluation.verdict, *["inconclusive"] * touching]),
        ratio=evaluation.ratio,
        sums=tuple(sorted(_sums(evaluation), key=lambda total: -total.ratio)),
        e_v_m=math.hypot(*strongest_v_m.values()),
        antennas=tuple(antennas),
    )


def _field_v_m(result: TransmitterResult) -> float:
    """Averaged as the governing table allows; with no table, while it transmits."""
    if result.e_v_m is not None:
        return result.e_v_m
    transmitter = result.transmitter
    s_w_m2 = far_field_w_m2(transmitter.eirp_w, transmitter.distance_m or 0) * transmitter.reflection
    return math.sqrt(IMPEDANCE_OHM * s_w_m2)


def _sums(evaluation: Evaluation) -> Iterator[PointSum]:
    for total in (total for group in evaluation.groups for total in group.sums):
        terms = tuple(PointTerm(term.name, term.ratio or 0) for term in total.terms)
        yield PointSum(kind=total.kind, adds=total.adds, evidence=total.evidence, terms=terms, ratio=total.ratio or 0)
    if not evaluation.groups:  # one radio: its worst mode is the whole sum
        alone = [(result.name, each) for result in evaluation.transmitters for each in result.tables]
        alone.sort(key=lambda pair: pair[1].ratio or 0)
        for kind, (name, worst) in {each.table.kind: (name, each) for name, each in alone}.items():
            term, adds = PointTerm(name, worst.ratio or 0), "field" if adds_fields(worst.table) else "power"
            yield PointSum(kind=kind, adds=adds, evidence=worst.table.evidence, terms=(term,), ratio=term.ratio)
