"""Compute a site's ratio to the limit at many places at once, for maps and for trying doubts.

The rules are applied only once, to the antennas at a great distance. Each antenna's ratio there is then scaled to each
place, by distance and pattern loss.
"""

from collections.abc import Iterable, Sequence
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
from rflimits_sites.geometry import TOUCHING_M, Floats, Places, SightLines, sight_lines
from rflimits_sites.site import Site

_FAR_M = 1e6
_BLOCK = 2**15  # places at a time, so that the arrays stay in the cache
_MODEL_M = np.geomspace(TOUCHING_M, _FAR_M, 400)


class _ScalableSum(NamedTuple):
    """A rule's sum over radios, of which each counts with its worst mode. One antenna alone is a sum of one radio."""

    adds_fields: bool
    radios: list[list[tuple[int, float]]]  # for each mode: the antenna's index, and its main beam's ratio at 1 m

    def ratio(self, strengths: Sequence[Floats]) -> Floats:
        """Evaluate the sum, given each antenna's power density relative to its main beam at 1 m."""
        terms = []
        for modes in self.radios:
            terms.append(reduce(np.maximum, (strengths[index] * ratio for index, ratio in modes)))
        if self.adds_fields:
            return reduce(np.add, map(np.sqrt, terms)) ** 2
        return reduce(np.add, terms)


def judge_together(transmitters: Iterable[Transmitter], choice: Choice, tier: str, request: Request) -> Evaluation:
    """Evaluate `transmitters` as transmitting at the same time, under one rule and tier, without exemptions.

    Exemptions depend on an antenna's own power, and these transmitters carry only what reaches a point.
    """
    edition = replace(choice.edition, exemptions=()) if choice.edition else None
    request = replace(request, options=replace(request.options, simultaneous=True, procedure=None))
    return judge_device(Device(transmitters=tuple(transmitters)), choice._replace(edition=edition), tier, request)


def _scalable_sums(site: Site, choice: Choice, tier: str, request: Request) -> list[_ScalableSum]:
    """Evaluate the antennas far away, and return each ratio and sum that could govern, scaled back to 1 m."""
    distant = (replace(antenna.transmitter, distance_m=_FAR_M, radio=None) for antenna in site.antennas)
    evaluation = judge_together(distant, choice, tier, request)
    indexes = {antenna.name: index for index, antenna in enumerate(site.antennas)}
    sums = []
    for group in evaluation.groups:
        for total in group.sums:
            radios: dict[tuple[bool, str], list[tuple[int, float]]] = {}
            for term in total.terms:
                index = indexes[term.name]
                transmitter = site.antennas[index].transmitter
                radio = bool(transmitter.radio), radio_label(transmitter)
                radios.setdefault(radio, []).append((index, (term.ratio or 0) * _FAR_M**2))
            if len(radios) > 1:
                sums.append(_ScalableSum(total.adds == "field", list(radios.values())))
    # An antenna can govern by itself only if its own ratio is higher than its term in every sum.
    highest_terms = _highest_terms(sums)
    for index, result in enumerate(evaluation.transmitters):
        ratio = (result.ratio or 0) * _FAR_M**2
        if ratio > highest_terms.get(index, 0):
            sums.append(_ScalableSum(False, [[(index, ratio)]]))
    return sums


def _highest_terms(sums: Iterable[_ScalableSum]) -> dict[int, float]:
    """Return the highest ratio with which each antenna, by index, enters any of `sums`."""
    highest: dict[int, float] = {}
    for total in sums:
        for modes in total.radios:
            for index, ratio in modes:
                highest[index] = max(highest.get(index, 0), ratio)
    return highest


class SiteField:
    """A site's ratio to the limit at any place, for each (rule, tier) in `asked`. It is NaN with no limit."""

    def __init__(self, site: Site, asked: Sequence[tuple[Choice, str]], request: Request) -> None:
        self._antennas = site.antennas
        self._sums = [_scalable_sums(site, choice, tier, request) for choice, tier in asked]
        self._curves = [_model_curve(antenna.transmitter, request) for antenna in site.antennas]

    def strength(self, index: int, seen: SightLines) -> Floats:
        """Return the power density of antenna `index` at the places `seen`, relative to its main beam at 1 m."""
        if curve := self._curves[index]:
            return np.exp(np.interp(np.log(seen.distance_m), *curve)) * 10 ** (-seen.loss_db / 10)
        return 1 / seen.spread_m2

    def ratios(self, strengths: Sequence[Floats]) -> list[Floats]:
        """Return each rule's highest ratio to the limit, given the `strength` of every antenna at the same places."""
        by_rule = []
        for sums in self._sums:
            if sums:
                by_rule.append(reduce(np.maximum, (total.ratio(strengths) for total in sums)))
            else:
                by_rule.append(np.full(strengths[0].shape, np.nan))
        return by_rule

    def at(self, places: Places) -> list[Floats]:
        """Return each rule's ratio to the limit at `places`, counting pattern losses but no building loss."""
        shape = np.broadcast_shapes(*(axis.shape for axis in places))
        east_m, north_m, up_m = (np.broadcast_to(axis, shape).ravel() for axis in places)
        ratios = np.empty((len(self._sums), east_m.size))
        for start in range(0, east_m.size, _BLOCK):
            part = slice(start, start + _BLOCK)
            sights = (sight_lines(antenna, (east_m[part], north_m[part], up_m[part])) for antenna in self._antennas)
            ratios[:, part] = self.ratios([self.strength(index, seen) for index, seen in enumerate(sights)])
        return [each.reshape(shape) for each in ratios]


def _model_curve(transmitter: Transmitter, request: Request) -> tuple[Floats, Floats] | None:
    """Tabulate an antenna's near-field model for interpolation, or return None if it has no model.

    The arrays are the logarithms of distance, and of power density relative to the far-field formula's at 1 m.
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
    return np.log(distances_m), np.log(densities_w_m2 / density_w_m2(_FAR_M) / _FAR_M**2)
