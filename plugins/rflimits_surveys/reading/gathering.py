"""Turn samples into the readings of each point: join logs, number repeated sources, and stand in for empty cells."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits.errors import InputError, Notice, quote
from rflimits.output.grouping import group_by
from rflimits.quantities.rounding import span_text
from rflimits.text import listed
from rflimits_surveys.logs import Indexes
from rflimits_surveys.reading.places import group_by_point
from rflimits_surveys.reading.positions import times_of_moves
from rflimits_surveys.reading.samples import LevelSample, LogRows
from rflimits_surveys.reading.spectrum import SpectrumLine, bandwidth_notices, weight_bins
from rflimits_surveys.survey import MeasuredReading, SurveyPoint

_span_text = lru_cache(maxsize=2**14)(span_text)  # a spectrum's frequencies come again at every point


class _Track(NamedTuple):
    """The filled rows of a log, in the order of time."""

    order: Indexes
    times_s: tuple[float, ...]
    moves_s: tuple[float, ...]


def gather_points(
    samples: Sequence[LevelSample], rbw_mhz: float | None
) -> tuple[tuple[SurveyPoint, ...], list[Notice]]:
    """Build a survey's points from `samples`, with warnings about repeated readings, empty cells and bandwidth.

    `rbw_mhz` is the resolution bandwidth of the samples that state none.
    """
    samples_by_point = group_by_point(samples)
    highest = _highest_samples(samples)
    points = []
    repeated: list[str] = []
    empty: dict[str, list[str]] = {}  # by point, the sources that have no level there
    for name, at_point in samples_by_point.items():
        lines = list(_readings(at_point, highest, rbw_mhz))
        if all(line.reading.guessed for line in lines):
            if at_point[0].rows or len(samples_by_point) == 1 or lines:
                subject = f"the point {quote(name)} " if name else ""
                raise InputError(f"{subject}has no level; give one, or remove it")
            continue
        readings = weight_bins(lines)
        counts = Counter((reading.name, reading.quantity) for reading in readings)
        repeated += [source for (source, _), count in counts.items() if count > 1]
        if unmeasured := _unmeasured_sources(at_point, readings):
            empty[name] = unmeasured
        points.append(
            SurveyPoint(name=name or "Measurement", readings=tuple(_numbered(readings)), tier=_tier(at_point))
        )
    notices = []
    if repeated:
        message = (
            f"Readings of {listed(repeated)} come more than once at a point, and are added. "
            "If they are of different places or times, add a Point or Time column."
        )
        notices.append(Notice("readings-added", message, headline=True))
    if empty:
        sources = listed((source for names in empty.values() for source in names), most=4)
        where = f" at {listed(empty, most=4)}" if len(empty) < len(points) else ""
        message = f"The sums{where} lack {sources}, for which no level is given."
        notices.append(Notice("cells-empty", message, headline=True))
    notices += bandwidth_notices(samples, rbw_mhz, points)
    return tuple(points), notices


def _highest_samples(samples: Sequence[LevelSample]) -> dict[object, LevelSample]:
    """Return the highest sample of each signal and of each column, keyed by signal or column index.

    Totals are left out.
    """
    measured = [sample for sample in samples if sample.level is not None and not sample.total]
    highest: dict[object, LevelSample] = {}
    for sample in sorted(measured, key=lambda sample: sample.level or 0):
        highest[sample.signal] = highest[sample.column] = sample
    return highest


def _tier(samples: Sequence[LevelSample]) -> str | None:
    """Return the tier for which a point's samples are marked. `sensitive` outweighs `occupational`."""
    marked = {sample.tier for sample in samples}
    return next((tier for tier in ("sensitive", "occupational") if tier in marked), None)


def _name(sample: LevelSample) -> str:
    """Name a reading after its source and frequency range, as in `FM (88–108 MHz)`."""
    span = _span_text(*sample.range_mhz)
    return f"{sample.source} ({span})" if sample.source else span


def _unmeasured_sources(samples: Sequence[LevelSample], readings: Sequence[MeasuredReading]) -> list[str]:
    """Name, for a warning, the sources that have only empty cells among one point's `samples`."""
    measured = {reading.name for reading in readings if not reading.guessed}
    empty = dict.fromkeys(_name(sample) for sample in samples if sample.level is None)
    return [name for name in empty if name not in measured]


def _readings(
    samples: Sequence[LevelSample], highest: Mapping[object, LevelSample], rbw_mhz: float | None
) -> Iterator[SpectrumLine]:
    """Yield the readings that one point's `samples` make, each with its source and resolution bandwidth.

    Timed samples of one signal and quantity become one log. A signal with only empty cells gets a guessed reading, at
    the level in `highest` for that signal or else for its column.
    """
    measured = (sample for sample in samples if sample.level is not None)
    # A sample that has no time stands alone.
    groups = group_by(measured, lambda each: (each.signal, each.quantity, each.reference) if each.rows else object())
    tracks: dict[object, _Track] = {}
    signals_done = set()
    for group in groups.values():
        first = group[0]
        signals_done.add(first.signal)
        reading = _single_reading(first, first)
        if len(group) > 1 or (first.levels is not None and len(first.levels) > 1):
            reading = _as_log(reading, group, tracks)
        yield SpectrumLine(reading, first.source, first.rbw_mhz or rbw_mhz)
    for sample in samples:
        if sample.signal not in signals_done and (other := highest.get(sample.signal) or highest.get(sample.column)):
            signals_done.add(sample.signal)
            guess = replace(_single_reading(sample, other), guessed=True, over_range=False)
            yield SpectrumLine(guess, sample.source, sample.rbw_mhz or rbw_mhz)


def _single_reading(signal: LevelSample, measured: LevelSample) -> MeasuredReading:
    """Build a reading of the source and frequency of `signal`, with the highest level of `measured`."""
    return MeasuredReading(
        name=_name(signal),
        range_mhz=signal.range_mhz,
        quantity=measured.quantity,
        levels=(measured.level or 0.0,),
        over_range=measured.over_range,
        under_range=measured.under_range,
        reference=measured.reference.spans(measured.quantity, signal.range_mhz) if measured.reference else (),
    )


def _as_log(reading: MeasuredReading, samples: Sequence[LevelSample], tracks: dict[object, _Track]) -> MeasuredReading:
    """Return `reading` with the levels of the timed `samples`. Columns with the same rows share one of `tracks`."""
    levels = np.concatenate([sample.levels for sample in samples if sample.levels is not None])
    parts = [sample.rows for sample in samples if sample.rows]
    is_filled = ~np.isnan(levels)
    key = tuple(map(id, parts)), is_filled.tobytes()
    if key not in tracks:
        tracks[key] = _track(parts, is_filled)
    order, times_s, moves_s = tracks[key]
    return replace(
        reading,
        levels=tuple(levels[order].tolist()),
        times_s=times_s if len(order) > 1 else (),
        moves_s=moves_s,
        mean_over_min=samples[0].mean_over_min,
        over_range=any(sample.over_range for sample in samples),
        under_range=all(sample.under_range for sample in samples),
    )


def _track(parts: Sequence[LogRows], is_filled: NDArray[np.bool_]) -> _Track:
    times_s = np.concatenate([part.times_s for part in parts])
    order = np.flatnonzero(is_filled)
    order = order[np.argsort(times_s[order], kind="stable")]
    moves_s: tuple[float, ...] = ()
    if any(part.positions_m is not None for part in parts):
        positions_m = [
            np.full(len(part.times_s), np.nan) if part.positions_m is None else part.positions_m for part in parts
        ]
        moves_s = times_of_moves(times_s[order], np.concatenate(positions_m)[order])
    return _Track(order, tuple(times_s[order].tolist()), moves_s)


def _numbered(readings: Sequence[MeasuredReading]) -> Iterator[MeasuredReading]:
    """Add `no. 2` and so on to a repeated name and quantity, so that the readings count as separate sources."""
    seen: Counter[tuple[str, str]] = Counter()
    for reading in readings:
        key = reading.name, reading.quantity
        seen[key] += 1
        yield replace(reading, name=f"{reading.name}, no. {seen[key]}") if seen[key] > 1 else reading
