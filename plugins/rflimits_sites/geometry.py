"""Find the distance and the pattern loss from an antenna to any number of places.

The losses of the two pattern cuts are added and capped. An antenna that has a length or a range of tilts is tried as
several point sources, and the one that gives the highest field counts. docs/sites.md describes the method.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from rflimits_sites.pattern import Pattern
from rflimits_sites.site import Antenna, Position

Floats = NDArray[np.float64]
Places = tuple[Floats, Floats, Floats]  # metres east, north and up; the arrays broadcast together
_Metres = TypeVar("_Metres", float, Floats)

TOUCHING_M = 1e-3  # keeps a place inside the antenna finite
_PER_DB = math.log(10) / 10  # exp(dB · this) is the ratio, and is faster than a power of ten
_WIRE_SOURCES = 33  # points tried along each straight run of a wire that has a pattern
_TILT_STEP_DEG = 1.0
_FINE_DEG = np.linspace(-89.9, 89.9, 1799)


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
    """An antenna's pattern as arrays, mirrored or flipped as the antenna states."""

    def __init__(self, antenna: Antenna, pattern: Pattern) -> None:
        vertical = np.array(pattern.vertical)
        if antenna.flipped:
            vertical = vertical[::-1] * (-1, 1)
        self._vertical_deg, self._vertical_db = vertical.T
        self._horizontal_deg, self._horizontal_db = np.array(pattern.horizontal).T
        self._azimuth_sign = -1 if antenna.mirrored else 1
        self._has_azimuth = antenna.azimuth_deg is not None
        self._cap_db = antenna.max_pattern_loss_db

    def horizontal_db(self, ahead_m: Floats, right_m: Floats) -> Floats:
        """Return the horizontal loss towards places ahead and to the right, or 0 if the antenna has no azimuth."""
        if not self._has_azimuth:
            return np.zeros(())
        angle_deg = np.degrees(np.arctan2(right_m, ahead_m)) * self._azimuth_sign
        return np.asarray(np.interp(angle_deg, self._horizontal_deg, self._horizontal_db, period=360))

    def point_source(self, horizontal_db: Floats, across_m: Floats, up_m: Floats) -> _PointSource:
        """Add the vertical loss to `horizontal_db`, for places `across_m` from a point source and `up_m` above it."""
        distance_m2 = across_m**2 + up_m**2
        vertical_db = np.interp(np.degrees(np.arctan2(-up_m, across_m)), self._vertical_deg, self._vertical_db)
        # Azimuth means nothing straight above or below, so its loss fades out from 60° on.
        weight = np.minimum(2 * across_m / np.sqrt(distance_m2), 1)
        return _PointSource(distance_m2, np.minimum(vertical_db + weight * horizontal_db, self._cap_db))

    def lobe_slopes(self) -> Floats:
        """Return the downward slopes (tangents of angles) at which the field along a vertical line has a peak.

        The worst point of an upright antenna sees a place along one of these slopes, or as nearly as it can.
        """
        angles_deg = np.union1d(_FINE_DEG, self._vertical_deg[np.abs(self._vertical_deg) < 90])
        loss_db = np.interp(angles_deg, self._vertical_deg, self._vertical_db)
        total_db = loss_db - 20 * np.log10(np.cos(np.radians(angles_deg)))
        dips = (total_db[1:-1] <= total_db[:-2]) & (total_db[1:-1] < total_db[2:]) & (loss_db[1:-1] < self._cap_db)
        return np.asarray(np.tan(np.radians(angles_deg[1:-1][dips])))


def sight_lines(antenna: Antenna, places: Places) -> SightLines:
    """Return the distance and pattern loss to each place, from the part of `antenna` that gives the highest field."""
    cuts = _PatternCuts(antenna, antenna.pattern) if antenna.pattern else None
    sources = _wire_sources(antenna, cuts, places) if antenna.ends_m else _upright_sources(antenna, cuts, places)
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
    yield from np.radians(np.linspace(low, high, math.ceil((high - low) / _TILT_STEP_DEG) + 1))
    if antenna.pattern and low < high:
        beam_deg = -antenna.pattern.tilt_deg if antenna.flipped else antenna.pattern.tilt_deg
        yield np.radians(np.clip(np.degrees(np.arctan2(-up_m, ahead_m)) - beam_deg, low, high))


def _in_antenna_axes(antenna: Antenna, origin: Sequence[float | Floats], places: Places) -> Iterator[Places]:
    """Yield, for each tilt, how far the places are ahead of, right of and above `origin` in the antenna's own axes."""
    east_m, north_m, up_m = (place - start for place, start in zip(places, origin, strict=True))
    if antenna.azimuth_deg is None:
        ahead_m, right_m = np.hypot(east_m, north_m), np.zeros(())
    else:
        ahead_m, right_m = ahead_and_right_m(east_m, north_m, antenna.azimuth_deg)
    for tilt in _tilts_rad(antenna, ahead_m, up_m):
        tilt_sine, tilt_cosine = np.sin(tilt), np.cos(tilt)
        yield ahead_m * tilt_cosine - up_m * tilt_sine, right_m, ahead_m * tilt_sine + up_m * tilt_cosine


def _across_m(ahead_m: Floats, right_m: Floats) -> Floats:
    """Return the distance from the antenna's axis, kept above zero so that angles stay defined."""
    return np.sqrt(np.maximum(ahead_m**2 + right_m**2, 1e-18))


def _upright_sources(antenna: Antenna, cuts: _PatternCuts | None, places: Places) -> Iterator[_PointSource]:
    """Yield the points of an upright antenna that could be worst for each place: the nearest, and one for each lobe."""
    half_length_m = (antenna.length_m or 0) / 2
    slopes = [0.0]
    if cuts and half_length_m:
        slopes.extend(cuts.lobe_slopes())
    for ahead_m, right_m, up_m in _in_antenna_axes(antenna, antenna.position_m, places):
        across_m = _across_m(ahead_m, right_m)
        horizontal_db = cuts.horizontal_db(ahead_m, right_m) if cuts else np.zeros(())
        for slope in slopes:
            above_m = up_m - np.clip(up_m + slope * across_m, -half_length_m, half_length_m)
            if cuts:
                yield cuts.point_source(horizontal_db, across_m, above_m)
            else:
                yield _PointSource(across_m**2 + above_m**2, np.zeros(()))


def _wire_sources(antenna: Antenna, cuts: _PatternCuts | None, places: Places) -> Iterator[_PointSource]:
    """Yield the points of a wire antenna that could be worst for each place.

    Those are the nearest point of each straight run and, if the antenna has a pattern, points evenly spaced along it.
    """
    for start, end in itertools.pairwise(antenna.ends_m):
        run = [to - at for at, to in zip(start, end, strict=True)]
        along = sum((place - at) * step for place, at, step in zip(places, start, run, strict=True))
        nearest = np.clip(along / max(math.dist(start, end) ** 2, 1e-18), 0, 1)
        fractions = [nearest]  # of the way from start to end
        if cuts:
            fractions.extend(np.linspace(0, 1, _WIRE_SOURCES))
        for fraction in fractions:
            east_m, north_m, up_m = (at + fraction * step for at, step in zip(start, run, strict=True))
            for ahead_m, right_m, above_m in _in_antenna_axes(antenna, (east_m, north_m, up_m), places):
                across_m = _across_m(ahead_m, right_m)
                if cuts:
                    yield cuts.point_source(cuts.horizontal_db(ahead_m, right_m), across_m, above_m)
                else:
                    yield _PointSource(across_m**2 + above_m**2, np.zeros(()))


def direction_deg(start: Position, end: Position) -> tuple[float, float]:
    """Return the bearing (clockwise from north) and the elevation (above the horizon) of `end`, seen from `start`."""
    east_m, north_m, up_m = (to - at for at, to in zip(start, end, strict=True))
    bearing_deg = math.degrees(math.atan2(east_m, north_m)) % 360
    return bearing_deg, math.degrees(math.atan2(up_m, math.hypot(east_m, north_m)))


def ahead_and_right_m(east_m: _Metres, north_m: _Metres, bearing_deg: float) -> tuple[_Metres, _Metres]:
    """Turn an offset east and north into the distances along `bearing_deg` and to the right of it."""
    sine, cosine = math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))
    return east_m * sine + north_m * cosine, east_m * cosine - north_m * sine
