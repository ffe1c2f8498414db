"""What reaches a site's points from each antenna, after the pattern's loss and any that a point states."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rflimits.devices.transmitter import RANGES, Transmitter
from rflimits.exposure.points.conclusion import PointRatios
from rflimits.quantities.physics import from_db
from rflimits_sites.applied_rule import AppliedRule
from rflimits_sites.curve import Floats
from rflimits_sites.geometry import SightLines, sight_lines
from rflimits_sites.site import Antenna, Point, Site


class Paths(NamedTuple):
    """The distances and losses from one antenna to each point."""

    to_points: SightLines
    building_loss_db: Floats


def paths_from(antenna: Antenna, points: Sequence[Point]) -> Paths:
    """Work out the paths from `antenna` to `points`. A pattern loss stated for a point replaces the pattern's."""
    east_m, north_m, up_m = np.array([point.position_m for point in points]).T
    computed = sight_lines(antenna, (east_m, north_m, up_m))
    stated_db = np.array([point.pattern_loss_db.get(antenna.name, np.nan) for point in points])
    is_stated = ~np.isnan(stated_db)
    to_points = computed._replace(
        distance_m=np.where(is_stated, computed.nearest_m, computed.distance_m),
        loss_db=np.where(is_stated, stated_db, computed.loss_db),
    )
    return Paths(to_points, np.array([point.building_loss_db.get(antenna.name, 0.0) for point in points]))


def as_seen_at(index: int, antenna: Antenna, paths: Paths) -> Transmitter:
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


def point_ratios(site: Site, rule: AppliedRule) -> PointRatios:
    """Compute the shares of the limit at all points at once, which is much faster than judging each point."""
    field = rule.field(site.antennas)
    strengths = []
    for number, antenna in enumerate(site.antennas):
        paths = paths_from(antenna, site.points)
        strengths.append(field.strength(number, paths.to_points) / 10 ** (paths.building_loss_db / 10))
    [totals] = field.ratios(strengths)
    by_antenna = np.array([strength * field.ratio_alone(number) for number, strength in enumerate(strengths)])
    return PointRatios(
        totals=[None if math.isnan(ratio) else ratio for ratio in totals.tolist()],
        by_source=by_antenna.T.tolist(),
    )
