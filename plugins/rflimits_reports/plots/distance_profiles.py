"""The whole device's ratio as a function of distance, for plots."""

from dataclasses import replace
from typing import NamedTuple

from rflimits.exposure.assess import Request, assess
from rflimits.exposure.results import Assessment
from rflimits.quantities.solving import log_space

_POINTS = 80


class Profiles(NamedTuple):
    distances_m: list[float]
    ratios: list[list[float] | None]  # for each evaluation; None where it sets no limit


def distance_profiles(assessment: Assessment, request: Request) -> Profiles:
    """With every transmitter at the same distance."""
    device, evaluations = assessment.device, assessment.evaluations
    landmarks_m = [t.distance_m for t in device.transmitters] + [e.min_distance_m for e in evaluations]
    landmarks_m += [region.start_m for e in evaluations for r in e.transmitters for region in r.regions]
    known_m = [distance_m for distance_m in landmarks_m if distance_m] or [1.0]
    distances_m = log_space(max(min(known_m) / 3, 1e-6), min(max(known_m) * 3, 1e9), _POINTS)
    if not any(evaluation.models for evaluation in evaluations):
        # In the far field every ratio and every sum falls as 1/d².
        ratios = [[(e.min_distance_m / d) ** 2 for d in distances_m] if e.min_distance_m else None for e in evaluations]
        return Profiles(distances_m, ratios)
    moved = [
        assess(replace(device, transmitters=tuple(replace(t, distance_m=d) for t in device.transmitters)), request)
        for d in distances_m
    ]
    by_evaluation = zip(*(each.evaluations for each in moved), strict=True)
    return Profiles(distances_m, [[e.ratio or 0 for e in row] if row[0].ratio else None for row in by_evaluation])
