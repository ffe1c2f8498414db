"""Samples to the readings of each point: logs, repeated sources, empty cells and a spectrum's bins."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from rflimits.errors import InputError, Notice, quote
from rflimits.inputs.notices import not_used
from rflimits.quantities.rounding import span_text
from rflimits_surveys.reading.places import by_point
from rflimits_surveys.reading.samples import Sample
from rflimits_surveys.reading.times import Stamp, on_one_scale, past_midnight
from rflimits_surveys.survey import Reading, SurveyPoint
from rflimits_tables import notes

_WIDEST_STEP = 10  # in resolution bandwidths; lines farther apart are a list of signals, not a spectrum
_SAME_STEP = 0.02
_SWEPT = 10  # this many evenly spaced lines look like a spectrum
_LISTED = 6
_span_text = lru_cache(maxsize=2**14)(span_text)  # a spectrum's frequencies come again at every point


class Gathered(NamedTuple):
    points: tuple[SurveyPoint, ...]
    notices: list[Notice]


def listed(items: Sequence[object]) -> str:
    return notes.listed(items[:_LISTED], len(items))


def gather(samples: Sequence[Sample], rbw_mhz: float | None) -> Gathered:
    """`rbw_mhz` is for the samples that have none."""
    times_s = on_one_scale({sample.stamp for sample in samples if sample.stamp})
    places = by_point(samples)
    blanks = any(sample.level is None for own in places.values() for sample in own)
    highest = _highest(samples) if blanks else {}
    points, repeated, empty = [], [], []
    for name, own in places.items():
        pairs = list(_readings(own, times_s, highest, rbw_mhz))
        if all(reading.guessed for reading, _ in pairs):
            if own[0].stamp or len(places) == 1 or pairs:
                raise InputError(f"{f'the point {quote(name)} ' if name else ''}has no level; give one, or remove it")
            continue
        readings = _as_bins(pairs)
        counts = Counter((reading.name, reading.quantity) for reading in readings)
        repeated += [source for (source, _), count in counts.items() if count > 1]
        empty += _unread(name, own, readings) if blanks else []
        points.append(SurveyPoint(name=name or "Measurement", readings=tuple(_numbered(readings)), tier=_tier(own)))
    notices = []
    if repeated:
        message = (
            f"Readings of {listed(list(dict.fromkeys(repeated)))} come more than once at a point, and are added. "
            "If they are of different places or times, add a Point or Time column."
        )
        notices.append(Notice("readings-added", message, headline=True))
    if empty:
        message = f"What was not read is not zero: the sums lack {listed(empty)}."
        notices.append(Notice("cells-empty", message, headline=True))
    if not rbw_mhz and not any(sample.rbw_mhz for sample in samples):
        if any(map(_looks_swept, points[:1])):
            message = (
                "This looks like a spectrum, and each bin counts once. That is too little if the resolution bandwidth "
                "is less than the step, and too much if it is more: give --rbw."
            )
            notices.append(Notice("bandwidth-unsaid", message, headline=True))
    elif not _has_bins(samples, rbw_mhz, points):
        notices.append(not_used("The resolution bandwidth", "the readings are separate signals, not a spectrum's bins"))
    return Gathered(tuple(points), notices)


def _highest(samples: Sequence[Sample]) -> dict[object, Sample]:
    """Of each signal, and of each column."""
    read = sorted((s for s in samples if s.level is not None and not s.total), key=lambda sample: sample.level or 0)
    return {key: sample for sample in read for key in (sample.signal, sample.column)}


def _tier(samples: Sequence[Sample]) -> str | None:
    tiers = {sample.tier for sample in samples}
    return "sensitive" if "sensitive" in tiers else "occupational" if "occupational" in tiers else None


def _looks_swept(point: SurveyPoint) -> bool:
    lines = sorted({reading.range_mhz[0] for reading in point.readings if _is_line(reading)})
    steps = [after - before for before, after in pairwise(lines)]
    return len(lines) >= _SWEPT and all(math.isclose(step, steps[0], rel_tol=_SAME_STEP) for step in steps)


def _has_bins(samples: Sequence[Sample], rbw_mhz: float | None, points: Sequence[SurveyPoint]) -> bool:
    if any(reading.weight != 1 for point in points for reading in point.readings):
        return True
    frequencies_mhz = {round(sample.range_mhz[0], 9) for sample in samples}  # a step of one bandwidth changes nothing
    return any(round(s.range_mhz[0] + (s.rbw_mhz or rbw_mhz or math.inf), 9) in frequencies_mhz for s in samples)


def _name(sample: Sample) -> str:
    span = _span_text(*sample.range_mhz)
    return f"{sample.source} ({span})" if sample.source else span


def _unread(point: str, samples: Sequence[Sample], readings: Sequence[Reading]) -> list[str]:
    read = {reading.name for reading in readings if not reading.guessed}
    blank = (sample for sample in samples if sample.level is None and _name(sample) not in read)
    return list(dict.fromkeys(_name(sample) + f" at {point}" * bool(point) for sample in blank))


def _readings(
    samples: Sequence[Sample], times_s: Mapping[Stamp, float], highest: Mapping[object, Sample], rbw_mhz: float | None
) -> Iterator[tuple[Reading, float | None]]:
    """One point's, each with its resolution bandwidth."""
    stamps = [sample.stamp for sample in samples if sample.stamp]
    clock_s = [times_s[stamp] for stamp in stamps]
    if stamps and stamps[0].kind in ("clock", "date") and len({stamp.date for stamp in stamps}) == 1:
        clock_s = past_midnight(clock_s)
    logs: dict[object, list[tuple[float, Sample]]] = {}
    clock = iter(clock_s)
    for number, sample in enumerate(samples):
        time_s, key = (next(clock), (sample.signal, sample.quantity)) if sample.stamp else (0.0, number)
        if sample.level is not None:
            logs.setdefault(key, []).append((time_s, sample))
    read = {log[0][1].signal for log in logs.values()}
    for log in logs.values():
        log.sort(key=lambda entry: entry[0])
        first = log[0][1]
        reading = Reading(
            name=_name(first),
            range_mhz=first.range_mhz,
            quantity=first.quantity,
            levels=tuple(sample.level or 0.0 for _, sample in log),
            times_s=tuple(time_s for time_s, _ in log) if len(log) > 1 else (),
            over_range=any(sample.over_range for _, sample in log),
        )
        yield reading, first.rbw_mhz or rbw_mhz
    for sample in samples:
        if sample.signal not in read and (other := highest.get(sample.signal) or highest.get(sample.column)):
            read.add(sample.signal)
            levels = (other.level or 0.0,)
            guess = Reading(name=_name(sample), range_mhz=sample.range_mhz, quantity=other.quantity, levels=levels)
            yield replace(guess, guessed=True), sample.rbw_mhz or rbw_mhz


def _numbered(readings: Sequence[Reading]) -> Iterator[Reading]:
    """Readings that share a name are of one source, so a second one of the same quantity needs another."""
    seen: Counter[tuple[str, str]] = Counter()
    for reading in readings:
        seen[key := (reading.name, reading.quantity)] += 1
        yield replace(reading, name=f"{reading.name}, no. {seen[key]}") if seen[key] > 1 else reading


def _as_bins(pairs: Sequence[tuple[Reading, float | None]]) -> list[Reading]:
    """A bin holds the power of one resolution bandwidth, and stands for one step."""
    lines = sorted({reading.range_mhz[0] for reading, rbw_mhz in pairs if rbw_mhz and _is_line(reading)})
    steps = [math.inf, *(after - before for before, after in pairwise(lines)), math.inf]
    numbers = {frequency_mhz: number for number, frequency_mhz in enumerate(lines)}
    return [
        replace(reading, weight=_weight(steps, numbers[reading.range_mhz[0]], rbw_mhz))
        if rbw_mhz and _is_line(reading)
        else reading
        for reading, rbw_mhz in pairs
    ]


def _is_line(reading: Reading) -> bool:
    return reading.range_mhz[0] == reading.range_mhz[1]


def _weight(steps_mhz: Sequence[float], number: int, rbw_mhz: float) -> float:
    """Only a line of an evenly spaced run is a bin. `steps_mhz` lie before, between and after the lines."""
    nearby = steps_mhz[max(number - 1, 0) : number + 3]
    even = [
        step
        for step in steps_mhz[number : number + 2]
        if step <= _WIDEST_STEP * rbw_mhz and sum(math.isclose(step, other, rel_tol=_SAME_STEP) for other in nearby) > 1
    ]
    return round(max(even) / rbw_mhz, 9) if even else 1.0
