"""A device's exposure ratio against distance, as points. Nothing here draws, so it needs no plotting library."""

from dataclasses import replace
from typing import NamedTuple

from rflimits.exposure.assess import assess
from rflimits.exposure.results import Assessment
from rflimits.quantities.solving import log_space

_POINTS = 80


class DistanceProfiles(NamedTuple):
    distances_m: list[float]
    ratios: list[list[float] | None]  # for each evaluation, the ratio at each distance; None if it sets no limit


def distance_profiles(assessment: Assessment) -> DistanceProfiles:
    """Work out the device's ratio under each rule over a range of distances, moving all transmitters together."""
    distances_m = _distances_to_plot(assessment)
    profiles: list[list[float] | None] = []
    if not any(evaluation.models for evaluation in assessment.evaluations):
        # In the far field every ratio and every sum falls as 1/d².
        for evaluation in assessment.evaluations:
            if evaluation.min_distance_m:
                profiles.append([(evaluation.min_distance_m / distance_m) ** 2 for distance_m in distances_m])
            else:
                profiles.append(None)
        return DistanceProfiles(distances_m, profiles)

    by_distance = [_assess_at(assessment, distance_m).evaluations for distance_m in distances_m]
    for under_one_rule in zip(*by_distance, strict=True):
        ratios = [evaluation.ratio or 0 for evaluation in under_one_rule]
        profiles.append(ratios if ratios[0] else None)
    return DistanceProfiles(distances_m, profiles)


def _distances_to_plot(assessment: Assessment) -> list[float]:
    """Choose distances that span those evaluated, the minimum distances and an antenna's regions, with a margin."""
    landmarks_m = [transmitter.distance_m for transmitter in assessment.device.transmitters]
    for evaluation in assessment.evaluations:
        landmarks_m.append(evaluation.min_distance_m)
        for result in evaluation.transmitters:
            landmarks_m += [region.start_m for region in result.regions]
    known_m = [distance_m for distance_m in landmarks_m if distance_m] or [1.0]
    return log_space(max(min(known_m) / 3, 1e-6), min(max(known_m) * 3, 1e9), _POINTS)


def _assess_at(assessment: Assessment, distance_m: float) -> Assessment:
    """Assess the device again, with every transmitter at `distance_m`."""
    moved = tuple(replace(transmitter, distance_m=distance_m) for transmitter in assessment.device.transmitters)
    return assess(replace(assessment.device, transmitters=moved), assessment.request)


def common_distance_m(assessment: Assessment) -> float | None:
    """Return the distance at which the device was evaluated, or None if its transmitters do not all share one."""
    distances_m = {transmitter.distance_m for transmitter in assessment.device.transmitters}
    return distances_m.pop() if len(distances_m) == 1 else None
