"""A plan and a vertical section through a site's field."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits.catalog.choice import Choice
from rflimits.errors import InputError
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.results import Request
from rflimits_sites.geometry import Floats, Places, direction_deg, sight
from rflimits_sites.grid import Field, judge_together
from rflimits_sites.site import Antenna, Position, Site

_CELLS = 480
_HEAD_M = 2.0
_MARGIN = 1.15


class Framing(NamedTuple):
    """What is None is chosen to show the worst point and the limit's contour."""

    height_m: float | None = None
    bearing_deg: float | None = None
    width_m: float | None = None


class Slice(NamedTuple):
    x_m: Floats
    y_m: Floats
    ratios: dict[str, Floats]  # by tier; the first is the one to colour
    near_field: NDArray[np.bool_]


class Slices(NamedTuple):
    site: Site
    choice: Choice
    plan: Slice
    height_m: float
    section: Slice  # its x runs from `origin_m` along `bearing_deg`
    origin_m: Position
    bearing_deg: float


def slices(answer: FieldAssessment, framing: Framing) -> Slices:
    """Under the rule that governs; with no points, under the one whose limit lies farthest out."""
    site, request = answer.subject, answer.request
    assert isinstance(site, Site)
    choice, tier, reach_m = _rule(answer, site)
    assert choice.edition
    tiers = list(dict.fromkeys(("public" if "public" in choice.edition.tiers else tier, *choice.edition.tiers)))
    field = Field(site, [(choice, each) for each in tiers], request)
    origin_m, height_m, bearing_deg = _through(answer, site)
    height_m = height_m if framing.height_m is None else framing.height_m
    bearing_deg = bearing_deg if framing.bearing_deg is None else framing.bearing_deg

    def cut(x_m: Floats, y_m: Floats, places: Places) -> Slice:
        ratios = {name: each for name, each in zip(tiers, field.at(places), strict=True) if not np.isnan(each).all()}
        near = np.zeros((y_m.size, x_m.size), bool)
        for antenna in (a for a in site.antennas if a.transmitter.near_field_m > 3 * (x_m[1] - x_m[0])):
            near |= sight(replace(antenna, pattern=None), places).nearest_m < antenna.transmitter.near_field_m
        return Slice(x_m, y_m, ratios, near)

    reach_m = max(reach_m, *(antenna.transmitter.near_field_m for antenna in site.antennas), 1.0)
    parts = np.array([part for antenna in site.antennas for part in outline_m(antenna)])
    corners = np.vstack([parts - reach_m, parts + reach_m, *(point.position_m for point in site.points)])
    low, high = corners.min(axis=0), corners.max(axis=0)
    half_m = framing.width_m / 2 if framing.width_m else float((high - low)[:2].max()) / 2 * _MARGIN
    east_m, north_m = (
        np.linspace(middle - half_m, middle + half_m, _CELLS)
        for middle in (origin_m if framing.width_m else (low + high) / 2)[:2]
    )
    plan = cut(east_m, north_m, (east_m[None, :], north_m[:, None], np.array(height_m)))

    sine, cosine = math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))
    middle_m = (east_m.mean() - origin_m[0]) * sine + (north_m.mean() - origin_m[1]) * cosine
    along_m = np.linspace(middle_m - half_m, middle_m + half_m, _CELLS)
    heights_m = [*parts[:, 2], *(point.position_m[2] for point in site.points), height_m]
    room_m = max(min(reach_m, half_m) / 2, half_m / 5)
    bottom_m = min(heights_m) - room_m
    up_m = np.linspace(max(bottom_m, 0) if min(heights_m) > 0 else bottom_m, max(heights_m) + room_m, _CELLS)
    places = origin_m[0] + along_m[None, :] * sine, origin_m[1] + along_m[None, :] * cosine, up_m[:, None]
    return Slices(site, choice, plan, height_m, cut(along_m, up_m, places), origin_m, bearing_deg)


def outline_m(antenna: Antenna) -> tuple[Position, ...]:
    """The line that an antenna is taken to be."""
    tilt, azimuth = math.radians(antenna.downtilt_deg[1]), math.radians(antenna.azimuth_deg or 0)
    axis = math.sin(tilt) * math.sin(azimuth), math.sin(tilt) * math.cos(azimuth), math.cos(tilt)
    (east_m, north_m, up_m), half_m = antenna.position_m, (antenna.length_m or 0) / 2
    return antenna.ends_m or tuple(
        (east_m + step_m * axis[0], north_m + step_m * axis[1], up_m + step_m * axis[2]) for step_m in (-half_m, half_m)
    )


def _reach_m(site: Site, choice: Choice, tier: str, request: Request) -> float:
    """How far the limit could lie from antennas that all face one way. Those that face apart need less."""
    transmitters = [antenna.transmitter for antenna in site.antennas]
    return judge_together(transmitters, choice, tier, request).min_distance_m or 0.0


def _rule(answer: FieldAssessment, site: Site) -> tuple[Choice, str, float]:
    pairs = zip(answer.request.asked, answer.evaluations, strict=True)
    asked = [pair for pair, e in pairs if e is answer.governing or (e.applies and not answer.governing)]
    reaches = [(choice, tier, _reach_m(site, choice, tier, answer.request)) for choice, tier in asked]
    if not any(reach_m for _, _, reach_m in reaches):
        raise InputError("none of these rules sets a limit for the site, so there is no map; choose another with -r")
    choice, tier, reach_m = max(reaches, key=lambda each: each[2])
    return choice, tier, _reach_m(site, choice, "public", answer.request) or reach_m


def _through(answer: FieldAssessment, site: Site) -> tuple[Position, float, float]:
    """An antenna, a height and a bearing that hold the worst point and its strongest source."""
    worst = answer.governing and answer.governing.worst
    if not worst:
        antenna = max(site.antennas, key=lambda antenna: antenna.transmitter.eirp_w)
        return antenna.position_m, _HEAD_M, 90.0 if antenna.azimuth_deg is None else antenna.azimuth_deg
    point = next(point for point in site.points if point.name == worst.name)
    antenna = max(zip(site.antennas, worst.antennas, strict=True), key=lambda pair: pair[1].ratio or 0)[0]
    beneath = antenna.position_m[:2] == point.position_m[:2]
    bearing_deg = (antenna.azimuth_deg or 0.0) if beneath else direction_deg(antenna.position_m, point.position_m)[0]
    return antenna.position_m, point.position_m[2], bearing_deg
