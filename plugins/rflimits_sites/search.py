"""Search a site for the place with the highest share at a height, and for the farthest and lowest over the limit.

A grid can step over a narrow beam, so this is a branch-and-bound search. Space is cut into cells, and `SiteField` gives
a share that is exceeded nowhere in a cell. A cell is dropped once it cannot beat the best place found by more than
`TOLERANCE`, and the others are halved along each axis. A fine grid around the best place closes what gap is left.
"""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from rflimits_sites.curve import Floats
from rflimits_sites.geometry import TOUCHING_M, Margin, antenna_parts_m, plan_distance_m
from rflimits_sites.grid import SiteField
from rflimits_sites.site import Antenna, Position

TOLERANCE = 0.009
_FIRST_CELLS = 12  # along each side
_SMALLEST_M = TOUCHING_M / 10  # half the side of a cell
# Past this many cells the most promising are kept. It takes a ridge that is level for a very long way to get there.
_MOST_CELLS = 2**17
_ZOOMS = 4
_ZOOM_STEPS = 4  # to each side of the best place


class Found(NamedTuple):
    """The best place of a search, and its score: a share of the limit, or a length in metres."""

    score: float
    position_m: Position


class _Goal(NamedTuple):
    """What a search looks for. Places are arrays with a row each for east, north and up."""

    # Takes places, the score to beat and a margin or None. Gives each place's score or, with a margin, a score that is
    # exceeded nowhere in the cell around it. Where that cannot beat the score given, any lower figure will do.
    score: Callable[[Floats, float, Margin | None], Floats]
    # A cell is searched only if it may gain both this share of the best score, and this much.
    tolerance: float = TOLERANCE
    least_gain: float = 0.0

    def to_beat(self, best: Found) -> float:
        """Return the score that a cell must be able to exceed, to be searched further."""
        if not math.isfinite(best.score):
            return best.score
        return best.score + max(abs(best.score) * self.tolerance, self.least_gain)


def highest_at_height(field: SiteField, height_m: float, also_try: Iterable[Position] = ()) -> Found:
    """Find the place at `height_m` with the highest share of the limit, and that share. `field` has one rule.

    The result is never under the share at the east and north of any position in `also_try`.
    """

    def ratios(places: Floats, to_beat: float, margin: Margin | None) -> Floats:
        return field.at((places[0], places[1], places[2]), margin)[0]

    starts = [*antenna_parts_m(field.antennas), *also_try]
    first_places = [(east_m, north_m, height_m) for east_m, north_m, _ in starts]
    goal, best = _Goal(ratios), Found(0.0, first_places[0])
    if not field.has_limit:
        return best
    best = _best_of(goal, np.array(first_places).T, best)
    low_m, high_m = _box_m(field.antennas, field.reach_m(best.score))
    low_m[2] = high_m[2] = height_m
    return _search(goal, best, low_m, high_m)


def farthest_over_limit(field: SiteField, beyond_m: float = -math.inf) -> Found | None:
    """Find the place over the limit that is farthest from the nearest antenna, measured horizontally.

    The score is that distance. Return None if the limit is exceeded nowhere `beyond_m`.
    """

    def distance_m(places: Floats) -> Floats:
        return plan_distance_m(field.antennas, places[0], places[1])

    goal = _over_limit(field, distance_m, lambda margin: margin.across_m)
    return _search_space(field, goal._replace(least_gain=TOUCHING_M), beyond_m)


def lowest_over_limit(field: SiteField, within_m: float, below_m: float = math.inf) -> Found | None:
    """Find the lowest place that is over the limit, to `within_m`. The score is its height.

    Return None if the limit is exceeded nowhere `below_m`.
    """
    goal = _over_limit(field, lambda places: -places[2], lambda margin: margin.up_m)
    # Heights may start anywhere, so a share of one means nothing.
    found = _search_space(field, goal._replace(tolerance=0, least_gain=max(within_m, TOUCHING_M)), -below_m)
    return found and found._replace(score=-found.score)


def _over_limit(
    field: SiteField, length_m: Callable[[Floats], Floats], gain_in_cell_m: Callable[[Margin], float | Floats]
) -> _Goal:
    """Make the goal of the greatest `length_m` among the places over the limit. A cell adds up to `gain_in_cell_m`."""

    def best_case(places: Floats, to_beat_m: float, margin: Margin | None) -> Floats:
        lengths_m = length_m(places) + (gain_in_cell_m(margin) if margin else 0)
        counts = lengths_m > to_beat_m
        east_m, north_m, up_m = places[:, counts]  # the field is worked out only for these
        counts[counts] = field.at((east_m, north_m, up_m), margin)[0] > 1
        return np.where(counts, lengths_m, -np.inf)

    return _Goal(best_case)


def _search_space(field: SiteField, goal: _Goal, to_beat: float) -> Found | None:
    """Find the farthest or lowest place over the limit, whichever `goal` scores, or None if none beats `to_beat`."""
    parts_m = antenna_parts_m(field.antennas)
    best = _best_of(goal, np.array(parts_m).T, Found(to_beat, parts_m[0]))
    best = _search(goal, best, *_box_m(field.antennas, field.reach_m(ratio=1)))
    return best if best.score > to_beat else None


def _box_m(antennas: tuple[Antenna, ...], reach_m: float) -> tuple[Floats, Floats]:
    """Return the lowest and highest corner of a box that holds all places within `reach_m` of any antenna."""
    parts_m = np.array(antenna_parts_m(antennas), float)
    # An antenna may be turned or tilted otherwise than its outline, and may extend beyond it.
    reach_m += max((antenna.length_m or 0) / 2 + antenna.reach_m for antenna in antennas)
    return parts_m.min(axis=0) - reach_m, parts_m.max(axis=0) + reach_m


def _search(goal: _Goal, best: Found, low_m: Floats, high_m: Floats) -> Found:
    """Find the place with the highest score in a box, starting from the place `best`. The box may have no height."""
    is_solid = bool(high_m[2] > low_m[2])
    half_m = float((high_m - low_m).max()) / _FIRST_CELLS / 2
    steps = range(1 - _FIRST_CELLS, _FIRST_CELLS, 2)
    centres = _around(((low_m + high_m) / 2)[:, None], steps, half_m, is_solid)
    while half_m > _SMALLEST_M:
        margin = Margin(half_m * math.sqrt(2), half_m if is_solid else 0.0)
        bounds = goal.score(centres, goal.to_beat(best), margin)
        promising = np.flatnonzero(bounds > goal.to_beat(best))
        if not promising.size:
            break
        promising = promising[np.argsort(-bounds[promising], kind="stable")[:_MOST_CELLS]]
        # The sooner a good place is known, the more cells can be dropped.
        near_best = _around_best(best, half_m / 2, is_solid)
        best = _best_of(goal, np.hstack([centres[:, promising], near_best]), best)
        promising = promising[bounds[promising] > goal.to_beat(best)]
        half_m /= 2
        centres = _around(centres[:, promising], (-1, 1), half_m, is_solid)
    for _ in range(_ZOOMS):
        best = _best_of(goal, _around_best(best, half_m, is_solid), best)
        half_m /= _ZOOM_STEPS
    return best


def _best_of(goal: _Goal, places: Floats, so_far: Found) -> Found:
    """Return the best of `places`, or the place found `so_far` if none is better."""
    scores = goal.score(places, so_far.score, None)
    index = int(np.argmax(scores))
    if scores[index] <= so_far.score:
        return so_far
    east_m, north_m, up_m = places[:, index].tolist()
    return Found(float(scores[index]), (east_m, north_m, up_m))


def _around_best(best: Found, step_m: float, is_solid: bool) -> Floats:
    return _around(np.array(best.position_m)[:, None], range(-_ZOOM_STEPS, _ZOOM_STEPS + 1), step_m, is_solid)


def _around(centres: Floats, steps: Iterable[int], step_m: float, is_solid: bool) -> Floats:
    """Return a grid around each of `centres`, at `steps` times `step_m`: east and north, and also up if `is_solid`."""
    offsets = np.array(list(itertools.product(steps, steps, steps if is_solid else [0]))).T
    return np.asarray(centres[:, :, None] + offsets[:, None, :] * step_m).reshape(3, -1)
