"""Numerical searches over functions that need not be monotonic."""

import math
from collections.abc import Callable, Iterable

SAMPLES = 4096
_PEAKS_REFINED = 16
_NEAREST_M, _FARTHEST_M = 1e-6, 1e9


def log_space(low: float, high: float, count: int) -> list[float]:
    """Return `count` logarithmically spaced points that start exactly at `low` and end exactly at `high`."""
    between = [min(high, low * (high / low) ** (i / (count - 1))) for i in range(1, count - 1)]
    return [low, *between, high]


def highest(function: Callable[[float], float], points: Iterable[float]) -> float:
    """Return the point at which `function` is highest. Of values equal but for rounding, the earliest wins."""
    best, best_value = math.nan, -math.inf
    for point in points:
        value = function(point)
        if value > best_value + 1e-13 * abs(value):
            best, best_value = point, value
    return best


def peak(function: Callable[[float], float], low: float, high: float, hints: Iterable[float] = ()) -> float:
    """Find the point between `low` and `high` at which `function` is highest.

    Scan a dense logarithmic grid, with the points in `hints` added, then refine the highest local maxima.
    """
    points = sorted({*log_space(low, high, SAMPLES), *(hint for hint in hints if low < hint < high)})
    values = [function(point) for point in points]
    local_maxima = [i for i, value in enumerate(values) if value >= max(values[max(i - 1, 0) : i + 2])]
    local_maxima.sort(key=lambda i: -values[i])
    candidates = []
    for i in local_maxima[:_PEAKS_REFINED]:
        left = points[max(i - 1, 0)]
        right = points[min(i + 1, len(points) - 1)]
        for _ in range(60):  # ternary search
            third = (right - left) / 3
            if function(left + third) < function(right - third):
                left += third
            else:
                right -= third
        candidates += [points[i], left, right]
    return highest(function, candidates)


def boundary(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """Bisect between `inside`, where `holds` is true, and `outside`, where it is false.

    Return the point just past the change, at which `holds` is false.
    """
    while (middle := (inside + outside) / 2) not in (inside, outside):
        if holds(middle):
            inside = middle
        else:
            outside = middle
    return outside


def farthest_crossing_m(ratio_at: Callable[[float], float], steps_m: Iterable[float]) -> float:
    """Find the distance beyond which the exposure ratio, `ratio_at(distance_m)`, stays at or under 1.

    The ratio need not fall with distance, so the search comes in from far away. It looks on both sides of each
    distance in `steps_m`, where the ratio may jump.
    """
    distances_m = set(log_space(_NEAREST_M, _FARTHEST_M, 1500))
    for step_m in steps_m:
        if step_m > 0:
            distances_m.update((step_m * (1 - 1e-12), step_m, step_m * (1 + 1e-12)))
    safe_m = math.inf
    for distance_m in sorted(distances_m, reverse=True):
        if ratio_at(distance_m) > 1:
            return boundary(lambda trial_m: ratio_at(trial_m) > 1, distance_m, safe_m)
        safe_m = distance_m
    return 0.0
