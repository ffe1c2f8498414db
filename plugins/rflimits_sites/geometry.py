"""Find the distance and the pattern loss from an antenna to any number of places.

The losses of the two pattern cuts are added and capped. An antenna that has a length or a range of tilts is tried as
several point sources, and the one that gives the highest field counts. docs/sites.md describes the method.

Given a `Margin`, the same steps give the least distance and loss anywhere in a cell around each place.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from rflimits_sites.curve import Floats, PiecewiseLinear
from rflimits_sites.pattern import Pattern
from rflimits_sites.site import Antenna, Position

Places = tuple[Floats, Floats, Floats]  # metres east, north and up; the arrays broadcast together
_Metres = TypeVar("_Metres", float, Floats)

TOUCHING_M = 1e-3  # keeps a place inside the antenna finite
_PER_DB = math.log(10) / 10  # exp(dB · this) is the ratio, and is faster than a power of ten
_WIRE_SOURCES = 33  # points tried along each straight run of a wire that has a pattern
_TILT_STEP_DEG = 1.0
_FINE_DEG = np.linspace(-89.9, 89.9, 1799)


class Margin(NamedTuple):
    """How far a cell extends from its centre: in any horizontal direction, and up or down."""

    across_m: float | Floats
    up_m: float | Floats

    def tilted(self, sine: float | Floats) -> "Margin":
        """Return a margin that holds the same cell in axes that are tilted by the angle with this `sine`."""
        return Margin(self.across_m + self.up_m * np.abs(sine), self.up_m + self.across_m * np.abs(sine))


class SightLines(NamedTuple):
    """The distance and pattern loss from one antenna to each of some places."""

    nearest_m: Floats  # from the nearest part of the antenna
    distance_m: Floats  # from the part of the antenna that gives the highest field
    loss_db: Floats

    @property
    def spread_m2(self) -> Floats:
        """The distance squared, times the pattern loss. Power density is the main beam's EIRP over 4π times this."""
        return self.distance_m**2 * np.exp(self.loss_db * _PER_DB)


class _PointSource(NamedTuple):
    """The squared distance and the pattern loss from one point of an antenna to each place."""

    distance_m2: Floats
    loss_db: Floats


class _PatternCuts:
    """A pattern as curves of loss against angle, mirrored or flipped as an antenna states."""

    def __init__(self, pattern: Pattern, flipped: bool, mirrored: bool, has_azimuth: bool, cap_db: float) -> None:
        vertical = np.array(pattern.vertical)
        if flipped:
            vertical = vertical[::-1] * (-1, 1)
        self._vertical = PiecewiseLinear(*vertical.T)
        angles_deg, losses_db = np.array(pattern.horizontal).T
        turns_deg = (-720, -360, 0, 360)  # the circle is repeated, so that no interval of angles runs off its ends
        self._horizontal = PiecewiseLinear(
            np.add.outer(turns_deg, angles_deg).ravel(), np.tile(losses_db, len(turns_deg))
        )
        self._azimuth_sign = -1 if mirrored else 1
        self._has_azimuth = has_azimuth
        self._cap_db = cap_db

    def horizontal_db(self, ahead_m: Floats, right_m: Floats, margin: Margin | None) -> Floats:
        """Return the horizontal loss towards places ahead and to the right, or 0 if the antenna has no azimuth."""
        if not self._has_azimuth:
            return np.zeros(())
        angle_deg = np.degrees(np.arctan2(right_m, ahead_m)) * self._azimuth_sign
        if margin is None:
            return self._horizontal.at(angle_deg)
        sine = margin.across_m / _across_m(ahead_m, right_m)
        aside_deg = np.where(sine < 1, np.degrees(np.arcsin(np.minimum(sine, 1))), 180)
        return self._horizontal.least(angle_deg - aside_deg, angle_deg + aside_deg)

    def loss_db(self, horizontal_db: Floats, across_m: Floats, up_m: Floats, margin: Margin | None) -> Floats:
        """Add the vertical loss to `horizontal_db`, for places `across_m` from a point source and `up_m` above it."""
        if margin is None:
            vertical_db = self._vertical.at(_down_deg(across_m, up_m))
        else:
            near_m, far_m = np.maximum(across_m - margin.across_m, 1e-9), across_m + margin.across_m
            top_m, bottom_m = up_m + margin.up_m, up_m - margin.up_m
            least_deg = _down_deg(np.where(top_m > 0, near_m, far_m), top_m)
            greatest_deg = _down_deg(np.where(bottom_m < 0, near_m, far_m), bottom_m)
            vertical_db = self._vertical.least(least_deg, greatest_deg)
            across_m, up_m = near_m, np.abs(up_m) + margin.up_m  # the steepest line of sight
        # Azimuth means nothing straight above or below, so its loss fades out from 60° on.
        weight = np.minimum(2 * across_m / np.sqrt(across_m**2 + up_m**2), 1)
        return np.asarray(np.minimum(vertical_db + weight * horizontal_db, self._cap_db))

    @cached_property
    def lobe_slopes(self) -> Floats:
        """Return the downward slopes (tangents of angles) at which the field along a vertical line has a peak.

        The worst point of an upright antenna sees a place along one of these slopes, or as nearly as it can.
        """
        angles_deg = np.union1d(_FINE_DEG, self._vertical.x[np.abs(self._vertical.x) < 90])
        loss_db = self._vertical.at(angles_deg)
        total_db = loss_db - 20 * np.log10(np.cos(np.radians(angles_deg)))
        dips = (total_db[1:-1] <= total_db[:-2]) & (total_db[1:-1] < total_db[2:]) & (loss_db[1:-1] < self._cap_db)
        return np.asarray(np.tan(np.radians(angles_deg[1:-1][dips])))


_cached_cuts = lru_cache(maxsize=256)(_PatternCuts)


def _cuts_of(antenna: Antenna) -> _PatternCuts | None:
    if antenna.pattern is None:
        return None
    has_azimuth = antenna.azimuth_deg is not None
    flipped, mirrored = bool(antenna.flipped), bool(antenna.mirrored)
    return _cached_cuts(antenna.pattern, flipped, mirrored, has_azimuth, antenna.max_pattern_loss_db)


def _down_deg(across_m: Floats, up_m: Floats) -> Floats:
    return np.asarray(np.degrees(np.arctan2(-up_m, across_m)))


def _point_source(
    cuts: _PatternCuts | None, horizontal_db: Floats, across_m: Floats, up_m: Floats, margin: Margin | None
) -> _PointSource:
    """Return the squared distance and the loss to places `across_m` from a point source and `up_m` above it."""
    loss_db = cuts.loss_db(horizontal_db, across_m, up_m, margin) if cuts else np.zeros(())
    if margin:
        across_m, up_m = np.maximum(across_m - margin.across_m, 0), np.maximum(np.abs(up_m) - margin.up_m, 0)
    return _PointSource(across_m**2 + up_m**2, loss_db)


def sight_lines(antenna: Antenna, places: Places, margin: Margin | None = None) -> SightLines:
    """Return the distance and pattern loss to each place, from the part of `antenna` that gives the highest field.

    With a `margin`, they give a field that is exceeded nowhere within that margin of the place.
    """
    find_sources = _wire_sources if antenna.ends_m else _upright_sources
    sources = find_sources(antenna, _cuts_of(antenna), places, margin)
    distance_m2, loss_db = next(sources)
    nearest_m2 = distance_m2
    spread_m2 = distance_m2 * np.exp(loss_db * _PER_DB)
    for source in sources:
        source_spread_m2 = source.distance_m2 * np.exp(source.loss_db * _PER_DB)
        is_stronger = source_spread_m2 < spread_m2
        distance_m2 = np.where(is_stronger, source.distance_m2, distance_m2)
        loss_db = np.where(is_stronger, source.loss_db, loss_db)
        spread_m2 = np.minimum(spread_m2, source_spread_m2)
        nearest_m2 = np.minimum(nearest_m2, source.distance_m2)
    nearest_m = np.maximum(np.sqrt(nearest_m2) - antenna.reach_m, TOUCHING_M)
    distance_m = np.maximum(np.sqrt(distance_m2) - antenna.reach_m, TOUCHING_M)
    return SightLines(*np.broadcast_arrays(nearest_m, distance_m, loss_db))


def _tilts_rad(antenna: Antenna, ahead_m: Floats, up_m: Floats) -> Iterator[Floats]:
    """Yield the mechanical tilts to try, in radians: each degree of the range, and the one that aims at each place."""
    low, high = antenna.downtilt_deg
    if antenna.azimuth_deg is None:  # what tilts down in front rises behind
        low, high = min(low, -high), max(high, -low)
    if low == high:
        yield np.radians(low)
        return
    yield from np.radians(np.linspace(low, high, math.ceil((high - low) / _TILT_STEP_DEG) + 1))
    if antenna.pattern:
        beam_deg = -antenna.pattern.tilt_deg if antenna.flipped else antenna.pattern.tilt_deg
        yield np.radians(np.clip(np.degrees(np.arctan2(-up_m, ahead_m)) - beam_deg, low, high))


def _in_antenna_axes(
    antenna: Antenna, origin: Sequence[float | Floats], places: Places, margin: Margin | None
) -> Iterator[tuple[Places, Margin | None]]:
    """Yield, for each tilt, how far the places are ahead of, right of and above `origin` in the antenna's own axes.

    Each comes with `margin` in those axes.
    """
    east_m, north_m, up_m = (place - start for place, start in zip(places, origin, strict=True))
    if antenna.azimuth_deg is None:
        ahead_m, right_m = np.hypot(east_m, north_m), np.zeros(())
    else:
        ahead_m, right_m = ahead_and_right_m(east_m, north_m, antenna.azimuth_deg)
    for tilt in _tilts_rad(antenna, ahead_m, up_m):
        tilt_sine, tilt_cosine = np.sin(tilt), np.cos(tilt)
        offsets = ahead_m * tilt_cosine - up_m * tilt_sine, right_m, ahead_m * tilt_sine + up_m * tilt_cosine
        yield offsets, margin and margin.tilted(tilt_sine)


def _across_m(ahead_m: Floats, right_m: Floats) -> Floats:
    """Return the distance from the antenna's axis, kept above zero so that angles stay defined."""
    return np.sqrt(np.maximum(ahead_m**2 + right_m**2, 1e-18))


def _upright_sources(
    antenna: Antenna, cuts: _PatternCuts | None, places: Places, margin: Margin | None
) -> Iterator[_PointSource]:
    """Yield the points of an upright antenna that could be worst for each place: the nearest, and one for each lobe."""
    half_length_m = (antenna.length_m or 0) / 2
    slopes = [0.0]
    if cuts and half_length_m:
        slopes.extend(cuts.lobe_slopes)
    for (ahead_m, right_m, up_m), tilted in _in_antenna_axes(antenna, antenna.position_m, places, margin):
        across_m = _across_m(ahead_m, right_m)
        horizontal_db = cuts.horizontal_db(ahead_m, right_m, tilted) if cuts else np.zeros(())
        for slope in slopes:
            above_m = up_m - np.clip(up_m + slope * across_m, -half_length_m, half_length_m)
            # A lobe's source moves along the antenna as the place moves across the cell.
            moving = tilted and tilted._replace(up_m=np.maximum(tilted.up_m, abs(slope) * tilted.across_m))
            yield _point_source(cuts, horizontal_db, across_m, above_m, moving)


def _wire_sources(
    antenna: Antenna, cuts: _PatternCuts | None, places: Places, margin: Margin | None
) -> Iterator[_PointSource]:
    """Yield the points of a wire antenna that could be worst for each place.

    Those are the nearest point of each straight run and, if the antenna has a pattern, points evenly spaced along it.
    """
    for start, end in itertools.pairwise(antenna.ends_m):
        run = [to - at for at, to in zip(start, end, strict=True)]
        run_m = max(math.dist(start, end), 1e-9)
        along = sum((place - at) * step for place, at, step in zip(places, start, run, strict=True))
        fractions = [np.clip(along / run_m**2, 0, 1)]  # of the way from start to end
        if cuts:
            fractions.extend(np.linspace(0, 1, _WIRE_SOURCES))
        # The nearest point of a sloping run rises or falls as the place moves across the cell.
        moving = margin and margin.tilted(run[2] / run_m)
        for fraction in fractions:
            source = [at + fraction * step for at, step in zip(start, run, strict=True)]
            for (ahead_m, right_m, above_m), tilted in _in_antenna_axes(antenna, source, places, moving):
                horizontal_db = cuts.horizontal_db(ahead_m, right_m, tilted) if cuts else np.zeros(())
                yield _point_source(cuts, horizontal_db, _across_m(ahead_m, right_m), above_m, tilted)


def outline_m(antenna: Antenna) -> tuple[Position, ...]:
    """Return an antenna's outline: the ends and bends of a wire, or the bottom and top of an upright antenna."""
    if antenna.ends_m:
        return antenna.ends_m
    tilt = math.radians(antenna.downtilt_deg[1])
    azimuth = math.radians(antenna.azimuth_deg or 0)
    axis = math.sin(tilt) * math.sin(azimuth), math.sin(tilt) * math.cos(azimuth), math.cos(tilt)
    east_m, north_m, up_m = antenna.position_m
    half_m = (antenna.length_m or 0) / 2
    return tuple(
        (east_m + step_m * axis[0], north_m + step_m * axis[1], up_m + step_m * axis[2]) for step_m in (-half_m, half_m)
    )


def antenna_parts_m(antennas: Sequence[Antenna]) -> list[Position]:
    """List the centre and the outline of each of `antennas`."""
    return [part for antenna in antennas for part in (antenna.position_m, *outline_m(antenna))]


def vertical_gap_m(antenna: Antenna, height_m: float) -> float:
    """Return how near a place at `height_m` can come to `antenna`, which is 0 if the antenna reaches that height."""
    heights_m = [up_m for _, _, up_m in outline_m(antenna)]
    return max(min(heights_m) - height_m, height_m - max(heights_m), 0.0)


def plan_distance_m(antennas: Sequence[Antenna], east_m: Floats, north_m: Floats) -> Floats:
    """Return the horizontal distance from the nearest antenna: from its centre, or from the nearest part of a wire."""
    footprints: set[tuple[complex, complex]] = set()
    for antenna in antennas:
        corners = [complex(east, north) for east, north, _ in antenna.ends_m or (antenna.position_m,) * 2]
        footprints.update(itertools.pairwise(corners))
    distance_m = np.full(np.shape(east_m), np.inf)
    for start, end in footprints:  # as complex numbers, of which east is the real part
        offset = east_m + 1j * north_m - start
        if end != start:
            offset -= (end - start) * np.clip((offset / (end - start)).real, 0, 1)
        distance_m = np.minimum(distance_m, np.abs(offset))
    return distance_m


def direction_deg(start: Position, end: Position) -> tuple[float, float]:
    """Return the bearing (clockwise from north) and the elevation (above the horizon) of `end`, seen from `start`."""
    east_m, north_m, up_m = (to - at for at, to in zip(start, end, strict=True))
    bearing_deg = math.degrees(math.atan2(east_m, north_m)) % 360
    return bearing_deg, math.degrees(math.atan2(up_m, math.hypot(east_m, north_m)))


def ahead_and_right_m(east_m: _Metres, north_m: _Metres, bearing_deg: float) -> tuple[_Metres, _Metres]:
    """Turn an offset east and north into the distances along `bearing_deg` and to the right of it."""
    sine, cosine = math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))
    return east_m * sine + north_m * cosine, east_m * cosine - north_m * sine
