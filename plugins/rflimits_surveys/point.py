"""Judge one point of a survey against the limits of one tier, under one set of assumptions about the input."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rflimits.catalog.bands import bands_at
from rflimits.exposure.points.results import PointResult, PointSum, ReadingResult
from rflimits.exposure.shares import NUDGE, brief_allowance_s
from rflimits.exposure.verdict import VerdictFact, verdict_for
from rflimits_surveys.limits import FIELDS, LimitComparison, MeasuredRanges, TierLimits, field_of, needs_both_fields
from rflimits_surveys.logs import Log, LogAssumptions, Timeline
from rflimits_surveys.sums import ratios_in_worst_window, sums_of
from rflimits_surveys.survey import QUANTITIES, MeasuredReading, SurveyPoint

_BRIEF_DURATIONS = 40  # how many lengths of burst to try


class SurveyAssumptions(NamedTuple):
    """Assumptions about what a survey leaves unsaid. Each doubt changes one of the defaults."""

    factor: float = 1.0  # multiplies every power density, to allow for the measurement uncertainty
    correction: float = 1.0  # likewise, for a correction that the file states and the levels may lack
    far_field: bool = False  # E and H follow from each other, even at or below 30 MHz
    repeats_add: bool = False  # samples with the same time and frequency are different sources
    empty_cells_count: bool = False  # an empty cell counts as the highest level read elsewhere
    highest_bin_only: bool = False  # a spectrum's overlapping bins are replaced by the highest, at its full power
    one_antenna: bool = False  # each reading is from one antenna, so per-antenna limits apply
    sum_in_fields: bool = False  # power densities enter sums through the limits on E and H
    own_installation: bool = False  # each point's own signals select its table, where a rule has several
    low_bands_only: bool = False  # the signals that select the table lie at the low end of each span
    logs: LogAssumptions | None = LogAssumptions()  # None takes each log's highest sample as steady


class JudgedPoint(NamedTuple):
    """The result at one point, with the details that its warnings and doubts are made from."""

    result: PointResult
    measured: list[MeasuredReading]
    governing: list[LimitComparison]  # the worst comparison of each reading that has a limit
    logs: list[LimitComparison]  # every comparison of a reading that is a log
    # "E" or "H", and a reading at whose frequency that field was not measured
    lacking: list[tuple[str, MeasuredReading]]
    brief: bool  # bursts exceed the limit on brief exposures, although the average is within its limit


class ComparedPoint:
    """The readings at one point compared with the limits, each alone and in sums. `ratio` is the highest."""

    def __init__(self, point: SurveyPoint, timeline: Timeline, limits: TierLimits, assumed: SurveyAssumptions) -> None:
        self._point, self._limits = point, limits
        self._measured = _counted_readings(point, assumed)
        self._readings = list(self._measured)
        self._exposures = [_exposure(reading, timeline, assumed) for reading in self._measured]
        self._missing_fields = list(_missing_fields(self._measured, limits))
        if assumed.far_field:  # a plane wave has the same power density in the field that was not measured
            for field, reading in self._missing_fields:
                self._readings.append(_as_field(reading, field))
                self._exposures.append(_exposure(reading, timeline, assumed))
            self._missing_fields = []

        skip_per_antenna = limits.per_antenna and not (assumed.one_antenna or limits.only_per_antenna)
        self._comparisons: list[LimitComparison] = []
        self._worst_by_reading = []
        for reading, exposure in zip(self._readings, self._exposures, strict=True):
            own = limits.compare(reading, exposure)
            if skip_per_antenna:
                own = [each for each in own if each.table not in limits.per_antenna]
            self._comparisons += own
            self._worst_by_reading.append(max(own, key=lambda each: each.ratio, default=None))
        sums = _sums(self._readings, self._exposures, self._comparisons, limits, assumed)
        self._sums = sorted(sums, key=lambda total: -total.ratio)
        ratios = [each.ratio for each in self._comparisons] + [total.ratio for total in self._sums]
        self.ratio = max(ratios, default=None)
        if self.ratio and 1 < self.ratio <= NUDGE:
            self.ratio = 1.0  # squaring and converting a level that is exactly at the limit can round it up

    def judged(self) -> JudgedPoint:
        """Give the verdict, and the figures of each reading."""
        over_limit = self.ratio is not None and self.ratio > 1
        bursts_over_limit = not over_limit and _exceeds_brief_limit(self._comparisons)
        facts = VerdictFact(0)
        if over_limit and not self._limits.only_per_antenna:
            facts = VerdictFact.OVER
        elif over_limit or bursts_over_limit:
            facts = VerdictFact.UNSETTLED
        if self.ratio is None or not all(map(self._limits.covers, self._measured)):
            facts |= VerdictFact.NOT_COVERED

        measured, exposures = self._measured, self._exposures
        # The mean field is over an averaging time, even where a limit on each sample governs.
        averaged = sorted((each for each in self._comparisons if each.level.averaging_min), key=lambda each: each.ratio)
        window_by_reading = {id(each.reading): each.level.averaging_min for each in averaged}
        windows_min = [window_by_reading.get(id(reading)) for reading in measured]
        has_log = any(isinstance(exposure, Log) for exposure in exposures)
        result = PointResult(
            name=self._point.name,
            verdict=verdict_for(facts),
            ratio=self.ratio,
            sums=tuple(self._sums),
            e_v_m=_total_v_m(measured, exposures, windows_min),
            highest_e_v_m=_total_v_m(measured, exposures, [None] * len(measured)) if has_log else None,
            readings=tuple(map(_reading_result, self._readings, exposures, self._worst_by_reading)),
        )
        governing = [each for each in self._worst_by_reading if each]
        logs = [each for each in self._comparisons if isinstance(each.exposure, Log)]
        return JudgedPoint(result, measured, governing, logs, self._missing_fields, bursts_over_limit)


def _counted_readings(point: SurveyPoint, assumed: SurveyAssumptions) -> list[MeasuredReading]:
    """Return the readings of `point` that count under the assumptions about empty cells and spectrum bins."""
    readings = [reading for reading in point.readings if assumed.empty_cells_count or not reading.guessed]
    if assumed.highest_bin_only and (bins := [reading for reading in readings if reading.weight < 1]):
        strongest = max(bins, key=lambda reading: reading.scale.density_w_m2(max(reading.levels)))
        return [reading for reading in readings if reading.weight >= 1 or reading is strongest]
    return readings


def _exposure(reading: MeasuredReading, timeline: Timeline, assumed: SurveyAssumptions) -> Log | float:
    """Return the plane-wave power density with which `reading` counts, or a log of it."""
    weight = max(reading.weight, 1) if assumed.highest_bin_only else reading.weight
    factor = assumed.factor * assumed.correction * weight
    exposure = timeline.exposure(reading, assumed.repeats_add, assumed.logs)
    return exposure.times(factor) if isinstance(exposure, Log) else exposure * factor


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


def _as_field(reading: MeasuredReading, field: str) -> MeasuredReading:
    """Return a stand-in for a reading of `field` ("E" or "H") from the same source. It has no levels of its own."""
    return replace(reading, quantity=FIELDS[field][0], levels=(), times_s=())


def _sums(
    readings: Sequence[MeasuredReading],
    exposures: Sequence[Log | float],
    single_source: Sequence[LimitComparison],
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


def _exceeds_brief_limit(comparisons: Sequence[LimitComparison]) -> bool:
    """Tell whether the sources together exceed a limit on brief exposures.

    A logged source adds the energy ratio of its worst burst. A steady one adds its ordinary ratio to the same table.
    """
    logs = [(each, each.exposure) for each in comparisons if isinstance(each.exposure, Log) and _brief_constant(each)]
    tables = {each.table for each, _ in logs}

    def total(log_ratio: Callable[[LimitComparison, Log], float]) -> float:
        ratios = [(each, each.ratio) for each in comparisons if each.table in tables]
        ratios += [(each, log_ratio(each, log)) for each, log in logs]
        by_source: dict[str, float] = {}
        for each, ratio in ratios:
            by_source[each.reading.name] = max(by_source.get(each.reading.name, 0), ratio)
        return math.fsum(by_source.values())

    # No duration allows less than the steady limit, so the slow search is needed only if the highest samples exceed it.
    return total(lambda each, log: log.worst_w_m2(None) / each.level.limit_w_m2) > NUDGE and total(_burst_ratio) > NUDGE


def _brief_constant(comparison: LimitComparison) -> float:
    """Return the constant of the compared table's limit on brief exposures, or 0 if it has none."""
    if not comparison.level.averaging_min:
        return 0.0
    return next((band.brief for band in bands_at(comparison.table, comparison.level.frequency_mhz) if band.brief), 0.0)


def _burst_ratio(comparison: LimitComparison, log: Log) -> float:
    """Return the highest ratio of the energy in a burst of `log` to what the compared table allows for its duration.

    Durations from one sample to the whole averaging time are tried.
    """
    limit, constant = comparison.level, _brief_constant(comparison)
    window_s = (limit.averaging_min or 0) * 60
    sample_counts = np.unique(np.geomspace(1, max(window_s / log.clock.step_s, 1), _BRIEF_DURATIONS).round())
    highest_w_m2 = 0.0
    for duration_s in np.minimum(sample_counts * log.clock.step_s, window_s).tolist():
        energy_j_m2 = log.worst_w_m2(duration_s / 60) * duration_s
        highest_w_m2 = max(highest_w_m2, energy_j_m2 / brief_allowance_s(constant, window_s, duration_s))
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
            if reading.quantity == quantity and not reading.reference:
                sources[reading.name] = exposure, window_min, 1.0
    if not sources:
        return None
    densities_w_m2 = ratios_in_worst_window(list(sources.values()))  # each over a limit of 1 W/m²
    return QUANTITIES["e"].level(math.fsum(densities_w_m2))


def _reading_result(
    reading: MeasuredReading, exposure: Log | float, governing: LimitComparison | None
) -> ReadingResult:
    """Express a reading and its `governing` limit in the reading's own unit. With no limit, give its highest level."""
    quantity = reading.scale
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
