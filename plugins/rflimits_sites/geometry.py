"""How an antenna looks from a place: add the two cuts' losses, cap the sum, and take the worst point along it."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits_sites.pattern import Pattern
from rflimits_sites.site import Antenna, Position

Floats = NDArray[np.float64]
Places = tuple[Floats, Floats, Floats]  # metres east, north and up; the arrays broadcast together

TOUCHING_M = 1e-3  # keeps a place inside the antenna finite
_PER_DB = math.log(10) / 10
_WIRE_SOURCES = 33
_TILT_STEP_DEG = 1.0
_FINE_DEG = np.linspace(-89.9, 89.9, 1799)


class Sight(NamedTuple):
    nearest_m: Floats
    distance_m: Floats  # from the part of the antenna that counts as the source
    loss_db: Floats

    @property
    def spread_m2(self) -> Floats:
        """Power density is the main beam's EIRP over 4π times this."""
        return self.distance_m**2 * np.exp(self.loss_db * _PER_DB)


class _Source(NamedTuple):
    distance_m2: Floats
    loss_db: Floats


class _Cuts:
    def __init__(self, antenna: Antenna, pattern: Pattern) -> None:
        self._horizontal, vertical = np.array(pattern.horizontal).T, np.array(pattern.vertical)
        self._vertical = (vertical[::-1] * (-1, 1) if antenna.flipped else vertical).T
        self._sense = -1 if antenna.mirrored else 1
        self._aimed, self._cap_db = antenna.azimuth_deg is not None, antenna.max_pattern_loss_db

    def horizontal_db(self, ahead_m: Floats, right_m: Floats) -> Floats:
        if not self._aimed:
            return np.zeros(())
        angle_deg = np.degrees(np.arctan2(right_m, ahead_m)) * self._sense
        return np.asarray(np.interp(angle_deg, self._horizontal[0], self._horizontal[1], period=360))

    def source(self, horizontal_db: Floats, across_m: Floats, up_m: Floats) -> _Source:
        distance_m2 = across_m**2 + up_m**2
        vertical_db = np.interp(np.degrees(np.arctan2(-up_m, across_m)), self._vertical[0], self._vertical[1])
        # Azimuth means nothing straight above or below, so its loss fades out from 60° on.
        weight = np.minimum(2 * across_m / np.sqrt(distance_m2), 1)
        return _Source(distance_m2, np.minimum(vertical_db + weight * horizontal_db, self._cap_db))

    def lobes(self) -> Floats:
        """The slopes at which a line of sources is strongest. The worst one lies on such a slope, or nearest."""
        angles_deg = np.union1d(_FINE_DEG, self._vertical[0][np.abs(self._vertical[0]) < 90])
        loss_db = np.interp(angles_deg, self._vertical[0], self._vertical[1])
        total_db = loss_db - 20 * np.log10(np.cos(np.radians(angles_deg)))
        dips = (total_db[1:-1] <= total_db[:-2]) & (total_db[1:-1] < total_db[2:]) & (loss_db[1:-1] < self._cap_db)
        return np.asarray(np.tan(np.radians(angles_deg[1:-1][dips])))


def sight(antenna: Antenna, places: Places) -> Sight:
    cuts = _Cuts(antenna, antenna.pattern) if antenna.pattern else None
    sources = _wire_sources(antenna, cuts, places) if antenna.ends_m else _upright_sources(antenna, cuts, places)
    distance_m2, loss_db = next(sources)
    nearest_m2, spread_m2 = distance_m2, distance_m2 * np.exp(loss_db * _PER_DB)
    for other in sources:
        other_m2 = other.distance_m2 * np.exp(other.loss_db * _PER_DB)
        worse = other_m2 < spread_m2
        distance_m2, loss_db = np.where(worse, other.distance_m2, distance_m2), np.where(worse, other.loss_db, loss_db)
        nearest_m2, spread_m2 = np.minimum(nearest_m2, other.distance_m2), np.minimum(spread_m2, other_m2)
    nearest_m, distance_m = (np.maximum(np.sqrt(m2) - antenna.reach_m, TOUCHING_M) for m2 in (nearest_m2, distance_m2))
    return Sight(*np.broadcast_arrays(nearest_m, distance_m, loss_db))


def _tilts(antenna: Antenna, ahead_m: Floats, up_m: Floats) -> Iterator[Floats]:
    """In radians. Of a range: steps across it, and the tilt that puts the beam on each place."""
    low, high = antenna.downtilt_deg
    if antenna.azimuth_deg is None:  # what tilts down in front rises behind
        low, high = min(low, -high), max(high, -low)
    yield from np.radians(np.linspace(low, high, math.ceil((high - low) / _TILT_STEP_DEG) + 1))
    if antenna.pattern and low < high:
        beam_deg = antenna.pattern.tilt_deg * (-1 if antenna.flipped else 1)
        yield np.radians(np.clip(np.degrees(np.arctan2(-up_m, ahead_m)) - beam_deg, low, high))


def _frames(antenna: Antenna, origin: Sequence[float | Floats], places: Places) -> Iterator[Places]:
    """Ahead, right and up from `origin` as the antenna sees them, for each of its tilts."""
    east_m, north_m, up_m = (place - start for place, start in zip(places, origin, strict=True))
    if antenna.azimuth_deg is None:
        ahead_m, right_m = np.hypot(east_m, north_m), np.zeros(())
    else:
        sine, cosine = math.sin(math.radians(antenna.azimuth_deg)), math.cos(math.radians(antenna.azimuth_deg))
        ahead_m, right_m = east_m * sine + north_m * cosine, east_m * cosine - north_m * sine
    for tilt in _tilts(antenna, ahead_m, up_m):
        down, level = np.sin(tilt), np.cos(tilt)
        yield ahead_m * level - up_m * down, right_m, ahead_m * down + up_m * level


def _across_m(ahead_m: Floats, right_m: Floats) -> Floats:
    return np.sqrt(np.maximum(ahead_m**2 + right_m**2, 1e-18))


def _upright_sources(antenna: Antenna, cuts: _Cuts | None, places: Places) -> Iterator[_Source]:
    half_m = (antenna.length_m or 0) / 2
    slopes = [0.0, *(cuts.lobes() if cuts and half_m else ())]
    for ahead_m, right_m, up_m in _frames(antenna, antenna.position_m, places):
        across_m = _across_m(ahead_m, right_m)
        horizontal_db = cuts.horizontal_db(ahead_m, right_m) if cuts else np.zeros(())
        for slope in slopes:
            above_m = up_m - np.clip(up_m + slope * across_m, -half_m, half_m)
            yield (
                cuts.source(horizontal_db, across_m, above_m)
                if cuts
                else _Source(across_m**2 + above_m**2, horizontal_db)
            )


def _wire_sources(antenna: Antenna, cuts: _Cuts | None, places: Places) -> Iterator[_Source]:
    for start, end in itertools.pairwise(antenna.ends_m):
        run = [to - at for at, to in zip(start, end, strict=True)]
        along = sum((place - at) * step for place, at, step in zip(places, start, run, strict=True))
        nearest = np.clip(along / max(math.dist(start, end) ** 2, 1e-18), 0, 1)
        for share in (nearest, *(np.linspace(0, 1, _WIRE_SOURCES) if cuts else ())):
            east_m, north_m, up_m = (at + share * step for at, step in zip(start, run, strict=True))
            for ahead_m, right_m, above_m in _frames(antenna, (east_m, north_m, up_m), places):
                across_m = _across_m(ahead_m, right_m)
                if cuts:
                    yield cuts.source(cuts.horizontal_db(ahead_m, right_m), across_m, above_m)
                else:
                    yield _Source(across_m**2 + above_m**2, np.zeros(()))


def direction_deg(start: Position, end: Position) -> tuple[float, float]:
    """The bearing, clockwise from north, and the elevation above the horizon."""
    east_m, north_m, up_m = (to - at for at, to in zip(start, end, strict=True))
    bearing_deg = math.degrees(math.atan2(east_m, north_m)) % 360
    return bearing_deg, math.degrees(math.atan2(up_m, math.hypot(east_m, north_m)))
