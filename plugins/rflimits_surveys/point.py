"""Judge one point of a survey against the limits of one tier, under one set of assumptions about the input."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rflimits.catalog.bands import bands_at
from rflimits.exposure.points.results import PointResult, PointSum, ReadingResult
from rflimits.exposure.shares import NUDGE, brief_allowance_s
from rflimits.exposure.verdict import VerdictFact, verdict_for
from rflimits_surveys.limits import FIELDS, Comparison, MeasuredRanges, TierLimits, field_of, needs_both_fields
from rflimits_surveys.logs import Log, Timeline
from rflimits_surveys.sums import ratios_in_worst_window, sums_of
from rflimits_surveys.survey import QUANTITIES, MeasuredReading, SurveyPoint

_BRIEF_DURATIONS = 40  # how many lengths of burst to try
_NEGLIGIBLE_PEAK = 1 / 40  # as a ratio to the steady limit


class SurveyAssumptions(NamedTuple):
    """Assumptions about what a survey leaves unsaid. Each doubt changes one of the defaults."""

    factor: float = 1.0  # multiplies every power density, to allow for the measurement uncertainty
    far_field: bool = False  # E and H follow from each other, even at or below 30 MHz
    repeats_add: bool = False  # samples with the same time and frequency are different sources
    gaps_stay_high: bool = False  # the level stayed high while it was not logged
    empty_cells_count: bool = False  # an empty cell counts as the highest level read elsewhere
    highest_bin_only: bool = False  # a spectrum's overlapping bins are replaced by the highest, at its full power
    one_antenna: bool = False  # each reading is from one antenna, so per-antenna limits apply
    sum_in_fields: bool = False  # power densities enter sums through the limits on E and H
    seconds_per_unit: float = 1.0  # of times that have no unit


class JudgedPoint(NamedTuple):
    """The result at one point, with the details that its warnings and doubts are made from."""

    result: PointResult
    governing: list[Comparison]  # the worst comparison of each reading that has a limit
    logs: list[Comparison]  # every comparison of a reading that is a log
    uncovered: list[MeasuredReading]  # readings with frequencies at which the tier sets no limit
    lacking: list[
        tuple[str, MeasuredReading]
    ]  # "E" or "H", and a reading at whose frequency that field was not measured
    brief: bool  # bursts exceed the limit on brief exposures, although the average is within its limit


def judge_point(point: SurveyPoint, limits: TierLimits, assumed: SurveyAssumptions) -> JudgedPoint:
    """Compare the readings at `point` with `limits`, each alone and in sums. The highest ratio gives the verdict."""
    measured = _counted_readings(point, assumed)
    missing_fields = list(_missing_fields(measured, limits))
    readings = list(measured)
    if assumed.far_field:
        readings += [_as_plane_wave(reading, field) for field, reading in missing_fields]
        missing_fields = []
    timeline = Timeline(readings, assumed.repeats_add, assumed.gaps_stay_high, assumed.seconds_per_unit)
    exposures = [timeline.exposure(reading, assumed.factor) for reading in readings]

    skip_per_antenna = limits.per_antenna and not (assumed.one_antenna or limits.only_per_antenna)
    comparisons: list[Comparison] = []
    worst_by_reading = []
    for reading, exposure in zip(readings, exposures, strict=True):
        own = limits.compare(reading, exposure)
        if skip_per_antenna:
            own = [each for each in own if each.table not in limits.per_antenna]
        comparisons += own
        worst_by_reading.append(max(own, key=lambda each: each.ratio, default=None))
    governing = [each for each in worst_by_reading if each]
    sums = sorted(_sums(readings, exposures, comparisons, limits, assumed), key=lambda total: -total.ratio)
    ratio = max([each.ratio for each in governing] + [total.ratio for total in sums], default=None)
    if ratio and 1 < ratio <= NUDGE:
        ratio = 1.0  # squaring and converting a level that is exactly at the limit can round it up

    over_limit = ratio is not None and ratio > 1
    bursts_over_limit = _brief_ratio(comparisons) > NUDGE
    uncovered = [reading for reading in measured if limits.gaps(reading)]
    facts = VerdictFact(0)
    if over_limit and not limits.only_per_antenna:
        facts = VerdictFact.OVER
    elif over_limit or bursts_over_limit:
        facts = VerdictFact.UNSETTLED
    if uncovered or ratio is None:
        facts |= VerdictFact.NOT_COVERED

    windows_min = [each.level.averaging_min if each else None for each in worst_by_reading]
    result = PointResult(
        name=point.name,
        verdict=verdict_for(facts),
        ratio=ratio,
        sums=tuple(sums),
        e_v_m=_total_v_m(measured, exposures, windows_min),
        highest_e_v_m=_total_v_m(measured, exposures, [None] * len(readings)) if timeline.clocks else None,
        readings=tuple(map(_reading_result, readings, exposures, worst_by_reading)),
    )
    logs = [each for each in comparisons if isinstance(each.exposure, Log)]
    return JudgedPoint(result, governing, logs, uncovered, missing_fields, bursts_over_limit and not over_limit)


def _counted_readings(point: SurveyPoint, assumed: SurveyAssumptions) -> list[MeasuredReading]:
    """Return the readings of `point` that count under the assumptions about empty cells and spectrum bins."""
    readings = [reading for reading in point.readings if assumed.empty_cells_count or not reading.guessed]
    if assumed.highest_bin_only and (bins := [reading for reading in readings if reading.weight < 1]):
        strongest = max(bins, key=lambda reading: QUANTITIES[reading.quantity].density_w_m2(max(reading.levels)))
        readings = [reading for reading in readings if reading.weight >= 1]
        readings.append(replace(strongest, weight=1.0))
    return readings


def _missing_fields(readings: Sequence[MeasuredReading], limits: TierLimits) -> Iterator[tuple[str, MeasuredReading]]:
    """Yield ("E" or "H", reading) where a reading up to 30 MHz lacks a measurement of a field that the tier limits."""
    low_frequency = [reading for reading in readings if needs_both_fields(reading)]
    if not low_frequency:
        return
    measured = {field: MeasuredRanges(each for each in readings if field_of(each) == field) for field in FIELDS}
    for reading in low_frequency:
        for field in limits.limited_fields(reading):
            if not measured[field].overlap(reading):
                yield field, reading


def _as_plane_wave(reading: MeasuredReading, field: str) -> MeasuredReading:
    """Convert `reading` to a reading of `field` ("E" or "H"), assuming a plane wave."""
    quantity = FIELDS[field][0]
    densities_w_m2 = map(QUANTITIES[reading.quantity].density_w_m2, reading.levels)
    return replace(reading, quantity=quantity, levels=tuple(map(QUANTITIES[quantity].level, densities_w_m2)))


def _sums(
    readings: Sequence[MeasuredReading],
    exposures: Sequence[Log | float],
    single_source: Sequence[Comparison],
    limits: TierLimits,
    assumed: SurveyAssumptions,
) -> Iterator[PointSum]:
    """Yield a point's sums for each kind of limit table.

    `single_source` compares the readings with the limits for one source. Those are used where a sum has only one
    source, because a table that is meant for sums does not bind it.
    """
    for kind in limits.kinds:
        terms = []
        for reading, exposure in zip(readings, exposures, strict=True):
            terms += limits.compare(reading, exposure, kind, assumed.sum_in_fields)
        names = {each.reading.name for each in terms}
        if len(names) == 1:
            terms = [each for each in single_source if each.table.kind == kind and each.reading.name in names]
        yield from sums_of(kind, terms)


def _brief_ratio(comparisons: Sequence[Comparison]) -> float:
    """Return the sum over all sources of their ratios to the limit on brief exposures, or 0 if none applies.

    A logged source adds the energy ratio of its worst burst. A steady one adds its ordinary ratio to the same table.
    """
    burst_ratios = [
        _burst_ratio(each, each.exposure) if isinstance(each.exposure, Log) else 0.0 for each in comparisons
    ]
    tables = {each.table for each, ratio in zip(comparisons, burst_ratios, strict=True) if ratio}
    by_source: dict[str, float] = {}
    for each, ratio in zip(comparisons, burst_ratios, strict=True):
        if each.table in tables:
            by_source[each.reading.name] = max(by_source.get(each.reading.name, 0), ratio, each.ratio)
    return math.fsum(by_source.values())


def _burst_ratio(comparison: Comparison, log: Log) -> float:
    """Return the highest ratio of the energy in a burst of `log` to what the compared table allows for its duration.

    Durations from one sample to the whole averaging time are tried. The result is 0 if the table has no such limit.
    """
    limit = comparison.level
    constants = [band.brief for band in bands_at(comparison.table, limit.frequency_mhz) if band.brief]
    if not constants or not limit.averaging_min:
        return 0.0
    peak_ratio = log.worst_w_m2(None) / limit.limit_w_m2
    if peak_ratio < _NEGLIGIBLE_PEAK:  # an upper bound will do: no duration allows less than the steady limit
        return peak_ratio
    window_s = limit.averaging_min * 60
    sample_counts = np.unique(np.geomspace(1, max(window_s / log.clock.step_s, 1), _BRIEF_DURATIONS).round())
    highest_w_m2 = 0.0
    for duration_s in np.minimum(sample_counts * log.clock.step_s, window_s).tolist():
        energy_j_m2 = log.worst_w_m2(duration_s / 60) * duration_s
        highest_w_m2 = max(highest_w_m2, energy_j_m2 / brief_allowance_s(constants[0], window_s, duration_s))
    return float(highest_w_m2) / limit.limit_w_m2


def _total_v_m(
    readings: Sequence[MeasuredReading], exposures: Sequence[Log | float], windows_min: Sequence[float | None]
) -> float | None:
    """Return the total E field of the sources that were read as E or as power density, or None if there are none.

    Each is averaged over its window in `windows_min`. Where a source was read both ways, its E counts.
    """
    sources: dict[str, tuple[Log | float, float | None, float]] = {}
    for quantity in ("s", "e"):
        for reading, exposure, window_min in zip(readings, exposures, windows_min, strict=False):
            if reading.quantity == quantity:
                sources[reading.name] = exposure, window_min, 1.0
    if not sources:
        return None
    densities_w_m2 = ratios_in_worst_window(list(sources.values()))  # each over a limit of 1 W/m²
    return QUANTITIES["e"].level(math.fsum(densities_w_m2))


def _reading_result(reading: MeasuredReading, exposure: Log | float, governing: Comparison | None) -> ReadingResult:
    """Express a reading and its `governing` limit in the reading's own unit. With no limit, give its highest level."""
    quantity = QUANTITIES[reading.quantity]
    if governing:
        s_w_m2 = governing.s_w_m2
    elif isinstance(exposure, Log):
        s_w_m2 = exposure.worst_w_m2(None)
    else:
        s_w_m2 = exposure
    return ReadingResult(
        name=reading.name,
        quantity=reading.quantity.upper(),
        unit=quantity.unit,
        frequency_mhz=governing.level.frequency_mhz if governing else reading.range_mhz[0],
        level=quantity.level(s_w_m2),
        limit=quantity.level(governing.level.limit_w_m2) if governing else None,
        averaging_min=governing.level.averaging_min if governing else None,
        ratio=governing.ratio if governing else None,
    )
