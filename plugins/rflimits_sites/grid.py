"""A site's ratio at many places at once, for maps and for other readings.

The rules are applied once, far away. What they give each antenna there is scaled by its spread at each place.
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
from rflimits_sites.geometry import TOUCHING_M, Floats, Places, Sight, sight
from rflimits_sites.site import Site

_FAR_M = 1e6
_BLOCK = 2**15  # places at a time, so that the arrays stay in the cache
_MODEL_M = np.geomspace(TOUCHING_M, _FAR_M, 400)


class _Sum(NamedTuple):
    fields: bool
    radios: list[list[tuple[int, float]]]  # each mode's antenna, and its ratio at a spread of 1 m²


def judge_together(transmitters: Iterable[Transmitter], choice: Choice, tier: str, request: Request) -> Evaluation:
    """No exemption is tried: they go by an antenna's power, which is not what reaches a point."""
    edition = choice.edition and replace(choice.edition, exemptions=())
    request = replace(request, options=replace(request.options, simultaneous=True, procedure=None))
    return judge_device(Device(transmitters=tuple(transmitters)), choice._replace(edition=edition), tier, request)


def _sums(site: Site, choice: Choice, tier: str, request: Request) -> list[_Sum]:
    apart = (replace(antenna.transmitter, distance_m=_FAR_M, radio=None) for antenna in site.antennas)
    far = judge_together(apart, choice, tier, request)
    sums = [
        _Sum(False, [[(index, result.ratio * _FAR_M**2)]])
        for index, result in enumerate(far.transmitters)
        if result.ratio
    ]
    indexes = {antenna.name: index for index, antenna in enumerate(site.antennas)}
    for total in (total for group in far.groups for total in group.sums):
        radios: dict[tuple[bool, str], list[tuple[int, float]]] = {}
        for term in total.terms:
            transmitter = site.antennas[indexes[term.name]].transmitter
            key = bool(transmitter.radio), radio_label(transmitter)
            radios.setdefault(key, []).append((indexes[term.name], (term.ratio or 0) * _FAR_M**2))
        if len(radios) > 1:
            sums.append(_Sum(total.adds == "field", list(radios.values())))
    return _decisive(sums)


def _decisive(sums: list[_Sum]) -> list[_Sum]:
    """Without the lone antennas that a sum holds in full."""
    held: dict[int, float] = {}
    for index, ratio in (mode for total in sums if len(total.radios) > 1 for modes in total.radios for mode in modes):
        held[index] = max(held.get(index, 0), ratio)
    return [s for s in sums if len(s.radios) > 1 or s.radios[0][0][1] > held.get(s.radios[0][0][0], 0)]


class Field:
    """A site under some rules. A rule that sets no limit gives NaN."""

    def __init__(self, site: Site, asked: Sequence[tuple[Choice, str]], request: Request) -> None:
        self._antennas = site.antennas
        self._sums = [_sums(site, choice, tier, request) for choice, tier in asked]
        self._curves = [_model_curve(antenna.transmitter, request) for antenna in site.antennas]

    def strength(self, index: int, seen: Sight) -> Floats:
        """An antenna's power density, against that of its main beam at 1 m."""
        if curve := self._curves[index]:
            return np.exp(np.interp(np.log(seen.distance_m), *curve)) * 10 ** (-seen.loss_db / 10)
        return 1 / seen.spread_m2

    def ratios(self, strengths: Sequence[Floats]) -> list[Floats]:
        def total(each: _Sum) -> Floats:
            worst = (reduce(np.maximum, (strengths[i] * ratio for i, ratio in modes)) for modes in each.radios)
            return reduce(np.add, map(np.sqrt, worst)) ** 2 if each.fields else reduce(np.add, worst)

        nothing = np.full(strengths[0].shape, np.nan)
        return [reduce(np.maximum, map(total, sums)) if sums else nothing for sums in self._sums]

    def at(self, places: Places) -> list[Floats]:
        """Each rule's ratio in the open, with no loss but the patterns'."""
        shape = np.broadcast_shapes(*(axis.shape for axis in places))
        east_m, north_m, up_m = (np.broadcast_to(axis, shape).ravel() for axis in places)
        ratios = np.empty((len(self._sums), east_m.size))
        for start in range(0, east_m.size, _BLOCK):
            part = slice(start, start + _BLOCK)
            sights = (sight(antenna, (east_m[part], north_m[part], up_m[part])) for antenna in self._antennas)
            ratios[:, part] = self.ratios([self.strength(index, seen) for index, seen in enumerate(sights)])
        return [each.reshape(shape) for each in ratios]


def _model_curve(transmitter: Transmitter, request: Request) -> tuple[Floats, Floats] | None:
    """Logarithms of distance and of strength, for an antenna that has a model of its near field."""
    if not (model := model_of(transmitter, request.plugins)):
        return None
    frequencies_mhz = set(transmitter.range_mhz)
    steps_m = [r.start_m for f in frequencies_mhz for r in model_regions(model, transmitter, f) if r.start_m]
    distances_m = np.union1d(_MODEL_M, np.outer(steps_m, (1 - 1e-9, 1 + 1e-9)))
    densities = np.array(
        [max(model_density_w_m2(model, transmitter, f, d) for f in frequencies_mhz) for d in (*distances_m, _FAR_M)]
    )
    return np.log(distances_m), np.log(densities[:-1] / densities[-1] / _FAR_M**2)
