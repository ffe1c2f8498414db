"""Sample a site's exposure on a horizontal plan and a vertical section, for maps to draw."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits.catalog.choice import Choice
from rflimits.errors import InputError
from rflimits.exposure.points.results import Boundary, FieldAssessment, FieldEvaluation
from rflimits.exposure.results import Request
from rflimits_sites.curve import Floats
from rflimits_sites.geometry import Places, ahead_and_right_m, antenna_parts_m, direction_deg, sight_lines
from rflimits_sites.grid import SiteField, judge_together
from rflimits_sites.lengths import reaches_ground
from rflimits_sites.site import HEAD_HEIGHT_M, Position, Site, site_of

_CELLS = 480  # along each side
_MARGIN = 1.15
_STRAIGHT_BELOW_M = 0.1


class Framing(NamedTuple):
    """The height of the plan, the bearing of the section and the width of both. None leaves the choice to `slices`."""

    height_m: float | None = None
    bearing_deg: float | None = None
    width_m: float | None = None


class Slice(NamedTuple):
    """The ratios to the limit on a plane, with a row for each of `y_m` and a column for each of `x_m`."""

    x_m: Floats
    y_m: Floats
    ratios: dict[str, Floats]  # by tier; the first is the one to colour
    near_field: NDArray[np.bool_]  # inside λ/2π of an antenna


class Slices(NamedTuple):
    """A site's plan at `height_m` and its section on `bearing_deg`, under the rule `choice`."""

    site: Site  # its searched points lie where that rule has them
    choice: Choice
    plan: Slice
    height_m: float
    section: Slice  # its x runs from `origin_m` along `bearing_deg`
    origin_m: Position
    bearing_deg: float
    boundaries: Sequence[Boundary]  # those that were asked for, and lie somewhere


def slices(answer: FieldAssessment, framing: Framing) -> Slices:
    """Compute a site's plan and section. By default they pass through the worst point and show the whole limit."""
    site = site_of(answer)
    choice, evaluation, reach_m = _rule_to_map(answer, site)
    site = _with_points_as_judged(site, answer, evaluation)
    boundaries = [boundary for boundary in evaluation.boundaries if boundary.lowest_m is not None]
    assert choice.edition
    coloured_tier = "public" if "public" in choice.edition.tiers else evaluation.tier
    tiers = list(dict.fromkeys((coloured_tier, *choice.edition.tiers)))
    field = SiteField(site, [(choice, each) for each in tiers], answer.request)
    origin_m, height_m, bearing_deg = _default_planes(evaluation, site)
    if framing.height_m is not None:
        height_m = framing.height_m
    if framing.bearing_deg is not None:
        bearing_deg = framing.bearing_deg

    def sample(x_m: Floats, y_m: Floats, places: Places) -> Slice:
        ratios = {name: each for name, each in zip(tiers, field.at(places), strict=True) if not np.isnan(each).all()}
        near_field = np.zeros((y_m.size, x_m.size), bool)
        for antenna in site.antennas:
            radius_m = antenna.transmitter.near_field_m
            if radius_m > 3 * (x_m[1] - x_m[0]):  # a smaller zone would not show
                near_field |= sight_lines(replace(antenna, pattern=None), places).nearest_m < radius_m
        return Slice(x_m, y_m, ratios, near_field)

    # The plan is a square that holds every point, and every antenna with the reach of the limit around it.
    near_fields_m = (antenna.transmitter.near_field_m for antenna in site.antennas)
    reach_m = max(reach_m, *near_fields_m, *(boundary.distance_m for boundary in boundaries), 1.0)
    outlines_m = np.array(antenna_parts_m(site.antennas))
    extremes_m = np.vstack([outlines_m - reach_m, outlines_m + reach_m, *(point.position_m for point in site.points)])
    low_m, high_m = extremes_m.min(axis=0), extremes_m.max(axis=0)
    if framing.width_m:
        half_width_m = framing.width_m / 2
        centre_m = np.array(origin_m)
    else:
        half_width_m = float((high_m - low_m)[:2].max()) / 2 * _MARGIN
        centre_m = (low_m + high_m) / 2
    east_m = np.linspace(centre_m[0] - half_width_m, centre_m[0] + half_width_m, _CELLS)
    north_m = np.linspace(centre_m[1] - half_width_m, centre_m[1] + half_width_m, _CELLS)
    plan = sample(east_m, north_m, (east_m[None, :], north_m[:, None], np.array(height_m)))

    # The section is as wide as the plan. It stops at the ground, unless something stands at or below that.
    middle_m, _ = ahead_and_right_m(east_m.mean() - origin_m[0], north_m.mean() - origin_m[1], bearing_deg)
    along_m = np.linspace(middle_m - half_width_m, middle_m + half_width_m, _CELLS)
    heights_m = [*outlines_m[:, 2], *(point.position_m[2] for point in site.points), height_m]
    heights_m += [each.lowest_m for each in boundaries if each.lowest_m and not reaches_ground(site, each.lowest_m)]
    margin_m = max(min(reach_m, half_width_m) / 2, half_width_m / 5)
    bottom_m = min(heights_m) - margin_m
    if min(heights_m) > 0:
        bottom_m = max(bottom_m, 0)
    up_m = np.linspace(bottom_m, max(heights_m) + margin_m, _CELLS)
    sine, cosine = math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))
    places = origin_m[0] + along_m[None, :] * sine, origin_m[1] + along_m[None, :] * cosine, up_m[:, None]
    return Slices(site, choice, plan, height_m, sample(along_m, up_m, places), origin_m, bearing_deg, boundaries)


def _reach_m(site: Site, choice: Choice, tier: str, request: Request) -> float:
    """Return the distance to the limit if all antennas stood together and faced one way, or 0 with no limit."""
    transmitters = [antenna.transmitter for antenna in site.antennas]
    return judge_together(transmitters, choice, tier, request).min_distance_m or 0.0


def _rule_to_map(answer: FieldAssessment, site: Site) -> tuple[Choice, FieldEvaluation, float]:
    """Return the rule to map, its evaluation, and how far out that rule's public limit (or else that tier's) could lie.

    It is the rule that governs. If none does, as with no points, it is the one whose limit lies farthest out.
    """
    reaches = []
    for (choice, tier), evaluation in zip(answer.request.asked, answer.evaluations, strict=True):
        if evaluation is answer.governing or (evaluation.applies and not answer.governing):
            reaches.append((choice, evaluation, _reach_m(site, choice, tier, answer.request)))
    if not any(reach_m for _, _, reach_m in reaches):
        raise InputError("none of these rules sets a limit for the site, so there is no map; choose another with -r")
    choice, evaluation, reach_m = max(reaches, key=lambda each: each[2])
    return choice, evaluation, _reach_m(site, choice, "public", answer.request) or reach_m


def _with_points_as_judged(site: Site, answer: FieldAssessment, mapped: FieldEvaluation) -> Site:
    """Move each searched point to where it was found: in the `mapped` evaluation, or else in another that has it."""
    found = {result.name: result.position_m for each in (*answer.evaluations, mapped) for result in each.points}
    points = (replace(point, position_m=found.get(point.name) or point.position_m) for point in site.points)
    return replace(site, points=tuple(points))


def _default_planes(evaluation: FieldEvaluation, site: Site) -> tuple[Position, float, float]:
    """Return the section's origin, the plan's height and the section's bearing, so that both show the worst point.

    The section starts at the antenna that adds most there. With no points, it follows the strongest beam.
    """
    worst = evaluation.worst
    if not worst:
        antenna = max(site.antennas, key=lambda antenna: antenna.transmitter.eirp_w)
        return antenna.position_m, HEAD_HEIGHT_M, 90.0 if antenna.azimuth_deg is None else antenna.azimuth_deg
    point = next(point for point in site.points if point.name == worst.name)
    ratios = [result.ratio or 0 for result in worst.antennas]
    antenna = site.antennas[ratios.index(max(ratios))]
    farthest_m = evaluation.boundary.farthest_position_m if evaluation.boundary else None
    if math.dist(antenna.position_m[:2], point.position_m[:2]) > _STRAIGHT_BELOW_M:
        bearing_deg, _ = direction_deg(antenna.position_m, point.position_m)
    elif farthest_m and antenna.azimuth_deg is not None:  # any bearing shows the point, and this one the boundary too
        bearing_deg, _ = direction_deg(antenna.position_m, farthest_m)
    else:
        bearing_deg = antenna.azimuth_deg or 0.0
    return antenna.position_m, point.position_m[2], bearing_deg
