"""One point of a survey under one tier, in one reading of the input."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rflimits.catalog.bands import bands_at
from rflimits.exposure.points.results import PointResult, PointSum, ReadingResult
from rflimits.exposure.shares import NUDGE, brief_allowance_s
from rflimits.exposure.verdict import Fact, verdict_for
from rflimits_surveys.limits import FIELDS, Comparison, Limits, Spans, field_of, is_apart
from rflimits_surveys.logs import Log, Timeline
from rflimits_surveys.sums import at_worst, sums_of
from rflimits_surveys.survey import QUANTITIES, Reading, SurveyPoint

_BRIEF_TIMES = 40


class Assumed(NamedTuple):
    """How the input is read. The defaults are the first reading."""

    factor: float = 1.0  # on power
    far_field: bool = False
    repeats_add: bool = False
    unseen_high: bool = False
    empty_cells_count: bool = False
    bins_whole: bool = False
    one_antenna: bool = False
    sum_in_fields: bool = False
    seconds_per_unit: float = 1.0


class Judged(NamedTuple):
    result: PointResult
    governing: list[Comparison]  # for each reading that has a limit
    logs: list[Comparison]  # every comparison of a log
    uncovered: list[Reading]
    lacking: list[tuple[str, Reading]]  # a field that the rule needs, and the reading that lacks it
    brief: bool


def judge_point(point: SurveyPoint, limits: Limits, assumed: Assumed) -> Judged:
    measured = [reading for reading in point.readings if assumed.empty_cells_count or not reading.guessed]
    if assumed.bins_whole and (bins := [reading for reading in measured if reading.weight < 1]):
        strongest = max(bins, key=lambda reading: QUANTITIES[reading.quantity].density_w_m2(max(reading.levels)))
        measured = [*(reading for reading in measured if reading.weight >= 1), replace(strongest, weight=1.0)]
    lacking = list(_lacking(measured, limits))
    derived = [_plane_wave(reading, field) for field, reading in lacking] if assumed.far_field else []
    readings = [*measured, *derived]
    timeline = Timeline(readings, assumed.repeats_add, assumed.unseen_high, assumed.seconds_per_unit)
    exposures = [timeline.exposure(reading, assumed.factor) for reading in readings]
    alone = [limits.compare(*pair) for pair in zip(readings, exposures, strict=True)]
    if limits.per_antenna and not (assumed.one_antenna or limits.only_per_antenna):
        alone = [[comparison for comparison in each if comparison.table not in limits.per_antenna] for each in alone]
    governing = [max(each, key=lambda comparison: comparison.ratio, default=None) for each in alone]
    every = [comparison for each in alone for comparison in each]
    sums = sorted(_sums(readings, exposures, every, limits, assumed), key=lambda total: -total.ratio)
    ratio = max((*(each.ratio for each in governing if each), *(total.ratio for total in sums)), default=None)
    if ratio and 1 < ratio <= NUDGE:
        ratio = 1.0  # a level at the limit has been through a square and a unit
    uncovered = [reading for reading in measured if limits.gaps(reading)]
    brief = _brief_ratio(every) > NUDGE
    over = bool(ratio and ratio > 1)
    facts = Fact.OVER if over and not limits.only_per_antenna else Fact.UNSETTLED if over or brief else Fact(0)
    if uncovered or ratio is None:
        facts |= Fact.NOT_COVERED
    windows = [each and each.level.averaging_min for each in governing]
    result = PointResult(
        name=point.name,
        verdict=verdict_for(facts),
        ratio=ratio,
        sums=tuple(sums),
        e_v_m=_total_v_m(measured, exposures, windows),
        highest_e_v_m=_total_v_m(measured, exposures, [None] * len(readings)) if timeline.clocks else None,
        readings=tuple(map(_result, readings, exposures, governing)),
    )
    logs = [each for each in every if isinstance(each.exposure, Log)]
    unsettled = [] if assumed.far_field else lacking
    return Judged(result, list(filter(None, governing)), logs, uncovered, unsettled, brief and not over)


def _lacking(readings: Sequence[Reading], limits: Limits) -> Iterator[tuple[str, Reading]]:
    if not (apart := list(filter(is_apart, readings))):
        return
    read = {field: Spans(reading for reading in readings if field_of(reading) == field) for field in FIELDS}
    for reading in apart:
        yield from ((field, reading) for field in limits.fields(reading) if not read[field].meet(reading))


def _plane_wave(reading: Reading, field: str) -> Reading:
    given, wanted = QUANTITIES[reading.quantity], QUANTITIES[quantity := FIELDS[field][0]]
    return replace(
        reading, quantity=quantity, levels=tuple(wanted.level(given.density_w_m2(x)) for x in reading.levels)
    )


def _sums(
    readings: Sequence[Reading],
    exposures: Sequence[Log | float],
    alone: Sequence[Comparison],
    limits: Limits,
    assumed: Assumed,
) -> Iterator[PointSum]:
    for kind in limits.kinds:
        pairs = zip(readings, exposures, strict=True)
        summed = [each for pair in pairs for each in limits.compare(*pair, kind, assumed.sum_in_fields)]
        if len({each.reading.name for each in summed}) == 1:  # what is only for sums does not bind a lone source
            summed = [each for each in alone if each.table.kind == kind and each.reading.name == summed[0].reading.name]
        yield from sums_of(kind, summed)


def _brief_ratio(comparisons: Sequence[Comparison]) -> float:
    """Brief exposures add as energy ratios; a steady source adds its plain ratio against the same table."""
    briefs = {id(each): _brief(each, each.exposure) for each in comparisons if isinstance(each.exposure, Log)}
    limiting = {each.table for each in comparisons if briefs.get(id(each))}
    worst: dict[str, float] = {}
    for each in (each for each in comparisons if each.table in limiting):
        worst[each.reading.name] = max(worst.get(each.reading.name, 0), briefs.get(id(each), 0), each.ratio)
    return math.fsum(worst.values())


def _brief(comparison: Comparison, log: Log) -> float:
    level = comparison.level
    constant = next((band.brief for band in bands_at(comparison.table, level.frequency_mhz) if band.brief), None)
    if not constant or not level.averaging_min:
        return 0.0
    window_s, highest = level.averaging_min * 60, log.worst_w_m2(None) / level.limit_w_m2
    if highest * _BRIEF_TIMES < 1:  # too weak to be worth the search: no time allows less than the steady limit
        return highest
    steps = np.unique(np.geomspace(1, max(window_s / log.clock.step_s, 1), _BRIEF_TIMES).round())
    times_s = np.minimum(steps * log.clock.step_s, window_s).tolist()
    energies = (log.worst_w_m2(t / 60) * t / brief_allowance_s(constant, window_s, t) for t in times_s)
    return float(max(energies)) / level.limit_w_m2


def _total_v_m(
    readings: Sequence[Reading], exposures: Sequence[Log | float], windows_min: Sequence[float | None]
) -> float | None:
    """Of the sources that were read as E, or else as S."""
    sources: dict[str, tuple[Log | float, float | None, float]] = {}
    for quantity in ("s", "e"):
        for reading, exposure, window_min in zip(readings, exposures, windows_min, strict=False):
            if reading.quantity == quantity:
                sources[reading.name] = exposure, window_min, 1.0
    return QUANTITIES["e"].level(math.fsum(at_worst(list(sources.values())))) if sources else None


def _result(reading: Reading, exposure: Log | float, governing: Comparison | None) -> ReadingResult:
    quantity = QUANTITIES[reading.quantity]
    s_w_m2 = governing.s_w_m2 if governing else exposure.worst_w_m2(None) if isinstance(exposure, Log) else exposure
    return ReadingResult(
        name=reading.name,
        quantity=reading.quantity.upper(),
        unit=quantity.unit,
        frequency_mhz=governing.level.frequency_mhz if governing else reading.range_mhz[0],
        level=quantity.level(s_w_m2),
        limit=governing and quantity.level(governing.level.limit_w_m2),
        averaging_min=governing and governing.level.averaging_min,
        ratio=governing and governing.ratio,
    )
