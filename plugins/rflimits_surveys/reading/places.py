"""Sort samples into points. The samples of a point add, so each point must hold every source that reaches it."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import numpy as np

from rflimits.errors import InputError, quote
from rflimits.output.grouping import group_by
from rflimits.quantities.units import normalise
from rflimits_surveys.logs import Floats
from rflimits_surveys.reading.samples import RANGE_OF_PARTS, LevelSample, RangeMhz
from rflimits_tables.blocks import Block

_PLACE = re.compile(r"^\W*(?:(?:test|measur\w+) )?(?:point|location|position|mess(?:punkt|ort))\b", re.IGNORECASE)
_ROUNDING = 1.1  # in power: how far a printed total may lie above its printed parts


def place_titles(blocks: Sequence[Block]) -> list[list[str]]:
    """Return, for each record of each table, the nearest title above it that names a place, or an empty string.

    Other titles are ignored: they may name sources, which must add. So is a title that covers the whole survey.
    The list is empty for a table with no such title.
    """
    current = ""
    by_block = []
    for block in blocks:
        current = _place_title(block.title) or current
        by_record = []
        for title in block.section_titles() if current or block.sections else ():
            current = _place_title(title) or current
            by_record.append(current)
        by_block.append(by_record if any(by_record) else [])
    if len(blocks) == 1 and len(set(by_block[0])) == 1:
        return [[]]
    return by_block


@lru_cache(maxsize=256)
def _place_title(title: str) -> str:
    """Return `title` if it names a place, as `Test point 3` does, and otherwise an empty string."""
    return title.strip(" :") if _PLACE.search(title) else ""


def _name_key(name: str) -> str:
    """Drop case, spaces and end punctuation from a point's name, so that a slip in typing does not split its sum."""
    return "".join(normalise(name).casefold().strip(".,;:").split())


def group_by_point(samples: Sequence[LevelSample]) -> dict[str, list[LevelSample]]:
    """Group `samples` by the name of the point at which they are judged together.

    Different heights or distances of a place may be points of their own, and so is each measured total.
    """
    name_key = cache(_name_key)
    points: dict[str, list[LevelSample]] = {}
    for at_place in group_by(samples, lambda sample: name_key(sample.point)).values():
        spots = group_by(at_place, lambda sample: name_key(sample.spot))
        for spot, at_spot in _split_by_spot(list(spots.values())):
            for total, judged in _split_by_total(at_spot):
                points.setdefault(", ".join(filter(None, (at_spot[0].point, spot, total))), []).extend(judged)
    return points


def _split_by_spot(spots: Sequence[list[LevelSample]]) -> Iterator[tuple[str, list[LevelSample]]]:
    """Yield the name and samples of each point to judge, given one place's samples grouped by height or distance.

    If no signal was read at more than one spot, the spots describe the sources and the place is one point. Otherwise
    each spot is a point, and gets an empty sample for each signal that was read only at other spots.
    """
    if len(spots) == 1:
        yield spots[0][0].spot, spots[0]
        return
    signals_by_spot = [{sample.signal: sample for sample in spot} for spot in spots]
    all_signals = {signal: sample for signals in signals_by_spot for signal, sample in signals.items()}
    if sum(map(len, signals_by_spot)) == len(all_signals):
        yield "", [sample for spot in spots for sample in spot]
        return
    for spot, signals in zip(spots, signals_by_spot, strict=True):
        samples = list(spot)
        if not all(sample.total for sample in spot):
            for signal, sample in all_signals.items():
                if signal not in signals and not sample.total:
                    samples.append(sample._replace(level=None))
        yield spot[0].spot, samples


def _split_by_total(samples: Sequence[LevelSample]) -> Iterator[tuple[str, list[LevelSample]]]:
    """Yield (name, samples) for each way to judge one point: first its separate readings, then each measured total.

    A total is judged together with the readings outside its frequency range. A total that has no range is judged only
    if it exceeds the sum of the readings, and then over their whole range.
    """
    parts = [sample for sample in samples if not sample.total]
    if parts:
        yield "", parts
    for name in dict.fromkeys(sample.total for sample in samples if sample.total):
        totals = [sample for sample in samples if sample.total == name and sample.level is not None]
        without_range = [sample for sample in totals if sample.range_mhz == RANGE_OF_PARTS]
        totals = [sample for sample in totals if sample.range_mhz != RANGE_OF_PARTS]
        if without_range and not parts:
            raise InputError(f"{quote(name)} has no frequency, and no parts that have one; give its span")
        if without_range and _exceeds(without_range, parts):  # it includes sources that the parts lack
            whole_range = min(part.range_mhz[0] for part in parts), max(part.range_mhz[1] for part in parts)
            totals += [sample._replace(range_mhz=whole_range) for sample in without_range]
        if totals:
            ranges = {sample.range_mhz for sample in totals}
            outside = [part for part in parts if not any(_within(part.range_mhz, each) for each in ranges)]
            yield name, totals + outside


def _within(inner: RangeMhz, outer: RangeMhz) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _exceeds(totals: Sequence[LevelSample], parts: Sequence[LevelSample]) -> bool:
    """Tell whether any of `totals` has over 10 % more power than the `parts` measured at the same time together."""
    all_times_s, all_densities_w_m2 = (np.concatenate(each) for each in zip(*map(_densities, parts), strict=True))
    for times_s, densities_w_m2 in map(_densities, totals):
        distinct_s, indexes = np.unique(np.append(times_s, all_times_s), return_inverse=True)
        together_w_m2 = np.bincount(indexes[len(times_s) :], all_densities_w_m2, len(distinct_s))
        if (densities_w_m2 > _ROUNDING * together_w_m2[indexes[: len(times_s)]]).any():
            return True
    return False


def _densities(sample: LevelSample) -> tuple[Floats, Floats]:
    """Return the times and power densities of a sample, with 0 for an empty cell, and infinity for no time."""
    if sample.level is None:
        return np.empty(0), np.empty(0)
    if sample.rows is None or sample.levels is None:
        return np.array([np.inf]), np.array([sample.scale.density_w_m2(sample.level)])
    return sample.rows.times_s, np.nan_to_num(sample.levels) ** sample.scale.power * sample.scale.factor
