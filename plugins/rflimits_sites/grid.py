"""Compute a site's ratio to the limit at many places at once, for maps, searches and trying doubts.

The rules are applied only once, to the antennas at a great distance. Each antenna's ratio there is then scaled to each
place, by distance and pattern loss.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from rflimits.catalog.choice import Choice
from rflimits.devices.device import Device, radio_label
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.device import judge_device
from rflimits.exposure.models import model_density_w_m2, model_of, model_regions
from rflimits.exposure.results import Evaluation, Request
from rflimits.output.grouping import group_by
from rflimits_sites.curve import Floats, PiecewiseLinear
from rflimits_sites.geometry import TOUCHING_M, Margin, Places, SightLines, sight_lines
from rflimits_sites.site import Antenna, Site

_FAR_M = 1e6
_BESIDE_M = 10.0
_BLOCK = 2**15  # places at a time, so that the arrays stay in the cache
_MODEL_M = np.geomspace(TOUCHING_M, _FAR_M, 400)
_REACH_M = np.geomspace(TOUCHING_M, 1e9, 600)
_ANY_TRANSMITTER = Transmitter(name="any", frequency_mhz=1, power_w=1, power_kind="eirp")


class _ScalableSum(NamedTuple):
    """A rule's sum over antennas. One antenna alone is a sum with one term."""

    adds_fields: bool
    ratios: dict[int, float]  # by antenna's index: the ratio of its main beam at 1 m

    def ratio(self, strengths: Sequence[Floats], radios: Iterable[Sequence[int]]) -> Floats:
        """Evaluate the sum, given each antenna's power density relative to its main beam at 1 m.

        `radios` has the indexes of each radio's antennas, of which the worst counts.
        """
        terms = []
        for indexes in radios:
            if modes := [strengths[index] * self.ratios[index] for index in indexes if index in self.ratios]:
                terms.append(reduce(np.maximum, modes))
        if self.adds_fields:
            return reduce(np.add, map(np.sqrt, terms)) ** 2
        return reduce(np.add, terms)

    def is_never_above(self, other: "_ScalableSum") -> bool:
        """Tell whether `other` is at least as high at every place."""
        if self.adds_fields and not other.adds_fields:
            return False
        return all(ratio <= other.ratios.get(index, 0) for index, ratio in self.ratios.items())


def radio_of(antenna: Antenna) -> Hashable:
    """Return a key that is equal for antennas that take turns."""
    return bool(antenna.transmitter.radio), radio_label(antenna.transmitter)


def judge_together(transmitters: Iterable[Transmitter], choice: Choice, tier: str, request: Request) -> Evaluation:
    """Evaluate `transmitters` as transmitting at the same time, under one rule and tier, without exemptions.

    Exemptions depend on an antenna's own power, and these transmitters carry only what reaches a point.
    """
    edition = replace(choice.edition, exemptions=()) if choice.edition else None
    request = replace(request, options=replace(request.options, simultaneous=True, procedure=None))
    return judge_device(Device(transmitters=tuple(transmitters)), choice._replace(edition=edition), tier, request)


def judge_far_away(site: Site, choice: Choice, tier: str, request: Request) -> Evaluation:
    """Evaluate the main beams of all antennas at one great distance, each as a radio of its own."""
    distant = (replace(antenna.transmitter, distance_m=_FAR_M, radio=None) for antenna in site.antennas)
    return judge_together(distant, choice, tier, request)


def _scalable_sums(site: Site, choice: Choice, tier: str, request: Request) -> list[_ScalableSum]:
    """Evaluate the antennas far away, and return each ratio and sum that could govern, scaled back to 1 m."""
    evaluation = judge_far_away(site, choice, tier, request)
    indexes = {antenna.name: index for index, antenna in enumerate(site.antennas)}
    scales = [factor * _FAR_M**2 for factor in _local_strictness(site, evaluation, choice, request)]
    sums = []
    for group in evaluation.groups:
        for total in group.sums:
            ratios = {indexes[term.name]: (term.ratio or 0) * scales[indexes[term.name]] for term in total.terms}
            if len({radio_of(site.antennas[index]) for index in ratios}) > 1:
                sums.append(_ScalableSum(total.adds == "field", ratios))
    for index, result in enumerate(evaluation.transmitters):
        if result.ratio:
            sums.append(_ScalableSum(False, {index: result.ratio * scales[index]}))
    # Without the sums that never govern, more rules have equal fields, and share their searches.
    governing: list[_ScalableSum] = []
    for candidate in sorted(sums, key=lambda each: -sum(each.ratios.values())):
        if not any(map(candidate.is_never_above, governing)):
            governing.append(candidate)
    return governing


def _local_strictness(site: Site, far_away: Evaluation, choice: Choice, request: Request) -> list[float]:
    """Return, for each antenna, how many times stricter its limit is beside it than in the evaluation `far_away`.

    A selector chooses a limit by the sources that matter at a place, and beside one mast a distant one does not.
    """
    factors = [1.0] * len(site.antennas)
    if not choice.edition or not any(table.selector for table in choice.edition.tables if table.tier == far_away.tier):
        return factors
    for mast_m in dict.fromkeys(antenna.position_m for antenna in site.antennas):
        transmitters = []
        for antenna in site.antennas:
            farther = math.hypot(1, math.dist(antenna.position_m, mast_m) / _BESIDE_M)
            transmitters.append(replace(antenna.transmitter, distance_m=_FAR_M * farther, radio=None))
        beside = judge_together(transmitters, choice, far_away.tier, request)
        for index, antenna in enumerate(site.antennas):
            local, joint = beside.transmitters[index].ratio, far_away.transmitters[index].ratio
            if antenna.position_m == mast_m and local and joint:
                factors[index] = max(local / joint, 1)
    return factors


class SiteField:
    """A site's ratio to the limit at any place, for each (rule, tier) in `asked`. It is NaN with no limit."""

    def __init__(self, site: Site, asked: Sequence[tuple[Choice, str]], request: Request) -> None:
        self.antennas = site.antennas
        self._sums = [_scalable_sums(site, choice, tier, request) for choice, tier in asked]
        self._curves = [_model_curve(antenna.transmitter, request) for antenna in site.antennas]
        # The bands of one panel differ only in their transmitters, so their sight lines are worked out once.
        indexes = range(len(site.antennas))
        self._shapes = group_by(indexes, lambda index: replace(site.antennas[index], transmitter=_ANY_TRANSMITTER))
        self._radios = group_by(indexes, lambda index: radio_of(site.antennas[index]))

    @property
    def key(self) -> Hashable:
        """Equal for fields that have the same ratios everywhere, as those of many rules do."""
        shapes = tuple((antenna, *indexes) for antenna, indexes in self._shapes.items())
        curves = tuple(curve and curve.y.tobytes() for curve in self._curves)
        return shapes, repr(self._sums), repr(self._radios), curves

    @property
    def has_limit(self) -> bool:
        """Whether every rule sets a limit for at least one antenna."""
        return all(self._sums)

    def strength(self, index: int, seen: SightLines, margin: Margin | None = None) -> Floats:
        """Return the power density of antenna `index` at the places `seen`, relative to its main beam at 1 m."""
        curve = self._curves[index]
        if curve is None:
            return 1 / seen.spread_m2
        if margin is None:
            log_spread = curve.at(np.log(seen.distance_m))
        else:  # a model's density may rise with distance
            farthest_m = seen.distance_m + 2 * (margin.across_m + margin.up_m)
            log_spread = curve.least(np.log(seen.distance_m), np.log(farthest_m))
        return np.exp(-log_spread) * 10 ** (-seen.loss_db / 10)

    def ratio_alone(self, index: int) -> float:
        """Return the highest ratio with which antenna `index` enters any sum, on its main beam at 1 m."""
        return max((total.ratios.get(index, 0) for sums in self._sums for total in sums), default=0)

    def reach_m(self, ratio: float) -> float:
        """Return a distance from the nearest antenna beyond which every rule's ratio is under `ratio`."""
        on_beam = SightLines(_REACH_M, _REACH_M, np.zeros(()))
        strengths = [self.strength(index, on_beam) for index in range(len(self.antennas))]
        highest_beyond = [np.maximum.accumulate(strength[::-1])[::-1] for strength in strengths]
        reached = int(np.count_nonzero(np.max(self.ratios(highest_beyond), axis=0) >= ratio))
        return float(_REACH_M[min(reached, _REACH_M.size - 1)])

    def ratios(self, strengths: Sequence[Floats]) -> list[Floats]:
        """Return each rule's highest ratio to the limit, given the `strength` of every antenna at the same places."""
        by_rule = []
        for sums in self._sums:
            if sums:
                by_rule.append(reduce(np.maximum, (total.ratio(strengths, self._radios.values()) for total in sums)))
            else:
                by_rule.append(np.full(strengths[0].shape, np.nan))
        return by_rule

    def at(self, places: Places, margin: Margin | None = None) -> list[Floats]:
        """Return each rule's ratio to the limit at `places`, counting pattern losses but no building loss.

        With a `margin`, return a ratio that is exceeded nowhere within that margin of each place.
        """
        shape = np.broadcast_shapes(*(axis.shape for axis in places))
        east_m, north_m, up_m = (np.broadcast_to(axis, shape).ravel() for axis in places)
        ratios = np.empty((len(self._sums), east_m.size))
        for start in range(0, east_m.size, _BLOCK):
            part = slice(start, start + _BLOCK)
            strengths: dict[int, Floats] = {}
            for antenna, indexes in self._shapes.items():
                seen = sight_lines(antenna, (east_m[part], north_m[part], up_m[part]), margin)
                strengths |= {index: self.strength(index, seen, margin) for index in indexes}
            ratios[:, part] = self.ratios([strengths[index] for index in sorted(strengths)])
        return [each.reshape(shape) for each in ratios]


def _model_curve(transmitter: Transmitter, request: Request) -> PiecewiseLinear | None:
    """Tabulate an antenna's near-field model for interpolation, or return None if it has no model.

    Against the logarithm of distance, it gives that of the far-field formula's density at 1 m over the model's.
    """
    model = model_of(transmitter, request.plugins)
    if not model:
        return None
    frequencies_mhz = set(transmitter.range_mhz)
    edges_m = []
    for frequency_mhz in frequencies_mhz:
        edges_m += [region.start_m for region in model_regions(model, transmitter, frequency_mhz) if region.start_m]
    distances_m = np.union1d(_MODEL_M, np.outer(edges_m, (1 - 1e-9, 1 + 1e-9)))  # the density may jump at an edge

    def density_w_m2(distance_m: float) -> float:
        return max(model_density_w_m2(model, transmitter, each_mhz, distance_m) for each_mhz in frequencies_mhz)

    densities_w_m2 = np.array([density_w_m2(distance_m) for distance_m in distances_m])
    return PiecewiseLinear(np.log(distances_m), np.log(density_w_m2(_FAR_M) * _FAR_M**2 / densities_w_m2))
