"""Turn samples into the readings of each point: join logs, number repeated sources, and stand in for empty cells."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from rflimits import text
from rflimits.errors import InputError, Notice, quote
from rflimits.quantities.rounding import span_text
from rflimits_surveys.reading.places import group_by_point
from rflimits_surveys.reading.samples import LevelSample
from rflimits_surveys.reading.spectrum import bandwidth_notices, weight_bins
from rflimits_surveys.reading.times import Stamp, on_one_scale, past_midnight
from rflimits_surveys.survey import MeasuredReading, SurveyPoint

_LISTED = 6
_span_text = lru_cache(maxsize=2**14)(span_text)  # a spectrum's frequencies come again at every point


def listed(items: Sequence[object]) -> str:
    """List the first six `items` for a message, and say how many more there are."""
    return text.listed(map(str, items[:_LISTED]), None, len(items))


def gather_points(
    samples: Sequence[LevelSample], rbw_mhz: float | None
) -> tuple[tuple[SurveyPoint, ...], list[Notice]]:
    """Build a survey's points from `samples`, with warnings about repeated readings, empty cells and bandwidth.

    `rbw_mhz` is the resolution bandwidth of the samples that state none.
    """
    times_s = on_one_scale({sample.stamp for sample in samples if sample.stamp})
    samples_by_point = group_by_point(samples)
    has_empty_cells = any(sample.level is None for at_point in samples_by_point.values() for sample in at_point)
    highest = _highest_samples(samples) if has_empty_cells else {}
    points = []
    repeated: list[str] = []
    empty: list[str] = []
    for name, at_point in samples_by_point.items():
        with_bandwidths = list(_readings(at_point, times_s, highest, rbw_mhz))
        if all(reading.guessed for reading, _ in with_bandwidths):
            if at_point[0].stamp or len(samples_by_point) == 1 or with_bandwidths:
                subject = f"the point {quote(name)} " if name else ""
                raise InputError(f"{subject}has no level; give one, or remove it")
            continue
        readings = weight_bins(with_bandwidths)
        counts = Counter((reading.name, reading.quantity) for reading in readings)
        repeated += [source for (source, _), count in counts.items() if count > 1]
        if has_empty_cells:
            empty += _unmeasured_sources(name, at_point, readings)
        points.append(
            SurveyPoint(name=name or "Measurement", readings=tuple(_numbered(readings)), tier=_tier(at_point))
        )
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
    for tier in ("sensitive", "occupational"):
        if tier in marked:
            return tier
    return None


def _name(sample: LevelSample) -> str:
    """Name a reading after its source and frequency range, as in `FM (88–108 MHz)`."""
    span = _span_text(*sample.range_mhz)
    return f"{sample.source} ({span})" if sample.source else span


def _unmeasured_sources(point: str, samples: Sequence[LevelSample], readings: Sequence[MeasuredReading]) -> list[str]:
    """Name, for a warning, the sources that have only empty cells among the `samples` of `point`."""
    measured = {reading.name for reading in readings if not reading.guessed}
    empty = dict.fromkeys(_name(sample) for sample in samples if sample.level is None)
    return [f"{name} at {point}" if point else name for name in empty if name not in measured]


def _readings(
    samples: Sequence[LevelSample],
    times_s: Mapping[Stamp, float],
    highest: Mapping[object, LevelSample],
    rbw_mhz: float | None,
) -> Iterator[tuple[MeasuredReading, float | None]]:
    """Yield the readings that one point's `samples` make, each with its resolution bandwidth.

    Timed samples of one signal and quantity become one log. A signal with only empty cells gets a guessed reading, at
    the level in `highest` for that signal or else for its column.
    """
    stamps = [sample.stamp for sample in samples if sample.stamp]
    clock_s = [times_s[stamp] for stamp in stamps]
    if stamps and stamps[0].kind in ("clock", "date") and len({stamp.date for stamp in stamps}) == 1:
        clock_s = past_midnight(clock_s)
    logs: dict[object, list[tuple[float, LevelSample]]] = {}
    clock = iter(clock_s)
    for number, sample in enumerate(samples):
        time_s = next(clock) if sample.stamp else 0.0
        key = (sample.signal, sample.quantity) if sample.stamp else number  # an untimed sample stands alone
        if sample.level is not None:
            logs.setdefault(key, []).append((time_s, sample))
    signals_done = set()
    for log in logs.values():
        log.sort(key=lambda entry: entry[0])
        _, first = log[0]
        signals_done.add(first.signal)
        reading = MeasuredReading(
            name=_name(first),
            range_mhz=first.range_mhz,
            quantity=first.quantity,
            levels=tuple(sample.level or 0.0 for _, sample in log),
            times_s=tuple(time_s for time_s, _ in log) if len(log) > 1 else (),
            over_range=any(sample.over_range for _, sample in log),
        )
        yield reading, first.rbw_mhz or rbw_mhz
    for sample in samples:
        if sample.signal not in signals_done and (other := highest.get(sample.signal) or highest.get(sample.column)):
            signals_done.add(sample.signal)
            levels = (other.level or 0.0,)
            guess = MeasuredReading(
                name=_name(sample), range_mhz=sample.range_mhz, quantity=other.quantity, levels=levels
            )
            yield replace(guess, guessed=True), sample.rbw_mhz or rbw_mhz


def _numbered(readings: Sequence[MeasuredReading]) -> Iterator[MeasuredReading]:
    """Add `no. 2` and so on to a repeated name and quantity, so that the readings count as separate sources."""
    seen: Counter[tuple[str, str]] = Counter()
    for reading in readings:
        key = reading.name, reading.quantity
        seen[key] += 1
        yield replace(reading, name=f"{reading.name}, no. {seen[key]}") if seen[key] > 1 else reading
