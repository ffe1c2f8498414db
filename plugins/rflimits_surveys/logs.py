"""Average a log of levels over its worst time window. Time that was not logged never counts as zero exposure."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits_surveys.survey import MeasuredReading

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]
_GAP_STEPS = 1.5
_WINDOW_LENGTHS_KEPT = 4  # a limit on brief exposures tries 40 lengths, which would not fit in memory together
WHOLE_WINDOW = 0.999  # a time that is this share of the averaging time is all of it, but for rounding


class LogAssumptions(NamedTuple):
    """Assumptions about what a log leaves unsaid about time. Each doubt changes one of the defaults."""

    gaps_stay_high: bool = False  # the level stayed high while it was not logged
    places_apart: bool = False  # a sample taken on the move is the steady level of its own place
    means_in_bursts: bool = False  # the energy in each of the instrument's own means came in one burst
    seconds_per_unit: float = 1.0  # of times that have no unit


class _Windows(NamedTuple):
    """The averaging windows to try. A record is a stretch of the log with no gap as long as a window."""

    starts_s: Floats
    ends_s: Floats
    logged_s: Floats  # the time in each window that is not in a gap
    first: Indexes  # for each record, the index of its first sample
    sizes: Indexes  # for each record, the number of its samples and gaps


class Clock:
    """The sample times of a log.

    Each sample is assumed to last until the next one. An interval over 1.5 times the usual one is a gap in the log,
    and the sample before a gap lasts one usual interval.
    """

    def __init__(self, times_s: Floats) -> None:
        self.times_s = times_s
        intervals_s = np.diff(times_s)
        middle = (len(intervals_s) - 1) // 2
        self.step_s = float(np.partition(intervals_s, middle)[middle])  # the usual interval: the median
        self._is_even = bool(np.ptp(intervals_s) < 1e-6 * self.step_s)
        self._before_gaps = np.flatnonzero(intervals_s > _GAP_STEPS * self.step_s)
        self._gaps_s = intervals_s[self._before_gaps] - self.step_s
        self.gaps = len(self._before_gaps)
        self._windows_of = lru_cache(_WINDOW_LENGTHS_KEPT)(self._find_windows)

    @cached_property
    def _knots_s(self) -> Floats:
        """The times between which the level is constant: the start of each sample and gap, and the end of the log."""
        gap_starts_s = self.times_s[self._before_gaps] + self.step_s
        return np.append(np.insert(self.times_s, self._before_gaps + 1, gap_starts_s), self.times_s[-1] + self.step_s)

    def least_logged_s(self, window_s: float) -> float:
        """Return the length of the shortest averaging window. It is under `window_s` if a record is that short."""
        _, starts_s, ends_s = self._records(window_s)
        return min(window_s, float((ends_s - starts_s).min()))

    def _records(self, window_s: float) -> tuple[Indexes, Floats, Floats]:
        """Split the log at each gap as long as `window_s`. Return each record's first index, start and end."""
        last = np.append(self._before_gaps[self._gaps_s >= window_s], len(self.times_s) - 1)
        first = np.append(0, last[:-1] + 1)
        return first, self.times_s[first], self.times_s[last] + self.step_s

    def _samples_per_window(self, window_s: float) -> int | None:
        """Return how many samples fill a window, if they are evenly spaced and a whole number of them does."""
        count = round(window_s / self.step_s)
        is_whole = abs(count * self.step_s - window_s) < 1e-6 * window_s
        return count if self._is_even and is_whole and count <= len(self.times_s) else None

    def _find_windows(self, window_s: float) -> _Windows:
        """Find the windows of length `window_s` among which the highest mean must lie.

        Those are the windows that start or end with a sample or a gap. No window reaches outside its record.
        """
        first, record_starts_s, record_ends_s = self._records(window_s)
        sizes = np.diff(first + np.searchsorted(self._before_gaps, first), append=len(self._knots_s) - 1)
        starts_s = np.stack([self._knots_s[:-1], self._knots_s[1:] - window_s])
        np.minimum(starts_s, np.repeat(record_ends_s - window_s, sizes), out=starts_s)
        np.maximum(starts_s, np.repeat(record_starts_s, sizes), out=starts_s)
        ends_s = np.minimum(starts_s + window_s, np.repeat(record_ends_s, sizes))
        logged_s = self._integral(np.ones(len(self.times_s)), 0.0, starts_s, ends_s) if self.gaps else ends_s - starts_s
        return _Windows(starts_s, ends_s, logged_s, first, sizes)

    def _integral(self, in_samples: Floats, in_gaps: Floats | float, starts_s: Floats, ends_s: Floats) -> Floats:
        """Integrate over each window a level that is `in_samples` during the samples and `in_gaps` between them."""
        parts = np.insert(in_samples, self._before_gaps + 1, in_gaps) * np.diff(self._knots_s)
        running = np.append(0, np.cumsum(parts))
        integrals = np.interp(ends_s, self._knots_s, running)
        integrals -= np.interp(starts_s, self._knots_s, running)
        return np.asarray(integrals)

    def means(self, values: Floats, window_s: float, gaps_stay_high: bool = False) -> Floats:
        """Return the mean of `values`, which are one for each sample, in each window.

        The mean is over the logged time only. With `gaps_stay_high`, a gap counts at the higher of its two neighbours,
        and a record shorter than the window is filled up with its highest value.
        """
        if count := self._samples_per_window(window_s):  # the usual log, and several times faster
            running = np.append(0, np.cumsum(values))
            means = (running[count:] - running[:-count]) / count
        elif gaps_stay_high:
            starts_s, ends_s, _, first, sizes = self._windows_of(window_s)
            in_gaps = np.maximum(values[self._before_gaps], values[self._before_gaps + 1])
            highest = np.repeat(np.maximum.reduceat(values, first), sizes)
            missing_s = window_s - (ends_s - starts_s)
            means = (self._integral(values, in_gaps, starts_s, ends_s) + highest * missing_s) / window_s
        else:
            starts_s, ends_s, logged_s, *_ = self._windows_of(window_s)
            means = self._integral(values, 0.0, starts_s, ends_s) / logged_s
        # Without the clipping, rounding could fail a steady level at the limit.
        return np.ravel(np.clip(means, values.min(), values.max(), out=means))

    def in_short_stays(self, moves_s: Sequence[float], window_s: float) -> NDArray[np.bool_]:
        """Mark the samples taken at places where the probe stayed less than `window_s`. It moved at `moves_s`."""
        edges_s = np.clip([-np.inf, *moves_s, np.inf], self.times_s[0], self.times_s[-1] + self.step_s)
        is_short = np.diff(edges_s) < window_s * WHOLE_WINDOW
        return np.asarray(is_short[np.searchsorted(edges_s, self.times_s, "right") - 1])


class Log:
    """The power densities of one reading over time."""

    def __init__(self, reading: MeasuredReading, clock: Clock, densities_w_m2: Floats, assumed: LogAssumptions) -> None:
        self.clock = clock
        self._reading = reading
        self._densities_w_m2 = densities_w_m2
        self._assumed = assumed
        self._factor = 1.0
        self._highest_mean_by_window: dict[float | None, float] = {}

    def times(self, factor: float) -> "Log":
        """Return this log multiplied by `factor`. It shares the means that were worked out."""
        scaled = copy(self)
        scaled._factor *= factor
        return scaled

    @property
    def alignment(self) -> object:
        """A key that is equal for logs whose windows are the same, so that their means can be added one by one."""
        return self.clock, self._reading.mean_over_min, self._reading.moves_s if self._assumed.places_apart else ()

    @property
    def own_mean_min(self) -> float | None:
        """The instrument's averaging time, if each sample is a mean over at least the interval since the last."""
        mean_over_min = self._reading.mean_over_min
        return mean_over_min if mean_over_min and self.clock.step_s * WHOLE_WINDOW < mean_over_min * 60 else None

    def is_averaged(self, window_min: float | None) -> bool:
        """Tell whether we average the log over `window_min`. A mean of overlapping means would hide their peak."""
        if not window_min or not self.own_mean_min:
            return bool(window_min)
        overlap = self.clock.step_s < self.own_mean_min * 60 * WHOLE_WINDOW
        return not overlap and window_min * WHOLE_WINDOW > self.own_mean_min

    def means_w_m2(self, window_min: float | None) -> Floats:
        """Return the mean power density in each window of `window_min` minutes, or every sample if that is None."""
        return self._unscaled_means_w_m2(window_min) * self._factor

    def worst_w_m2(self, window_min: float | None) -> float:
        """Return the highest mean over `window_min` minutes, or the highest sample if that is None."""
        if window_min not in self._highest_mean_by_window:
            self._highest_mean_by_window[window_min] = float(self._unscaled_means_w_m2(window_min).max())
        return self._highest_mean_by_window[window_min] * self._factor

    def _unscaled_means_w_m2(self, window_min: float | None) -> Floats:
        samples, assumed = self._densities_w_m2, self._assumed
        if not window_min:
            return samples
        if not self.is_averaged(window_min):
            if assumed.means_in_bursts and self.own_mean_min:
                return samples * max(self.own_mean_min / window_min, 1)
            return samples
        means = self.clock.means(samples, window_min * 60, assumed.gaps_stay_high)
        if assumed.places_apart and self._reading.moves_s:
            moves_s = [time_s * assumed.seconds_per_unit for time_s in self._reading.moves_s]
            return np.append(means, samples[self.clock.in_short_stays(moves_s, window_min * 60)])
        return means


class Timeline:
    """The logs of one point. Logs that share most of their sample times get one clock, so that they can be added.

    It is built once for all rules, and keeps what they have in common.
    """

    def __init__(self, readings: Sequence[MeasuredReading]) -> None:
        # The caches are by identity, because comparing or hashing a long log takes as long as averaging it.
        times = {id(reading.times_s): reading.times_s for reading in readings if len(reading.levels) > 1}
        self._times = {key: _distinct_times(np.array(times_s)) for key, times_s in times.items()}
        self.has_repeats = any(len(self._times[key][0]) < len(times_s) for key, times_s in times.items())
        self._densities_w_m2: dict[tuple[int, bool], Floats] = {}
        self._logs: dict[int, Log] = {}
        self._clocks: dict[tuple[bytes, float], Clock] = {}

    @cached_property
    def _all_times_s(self) -> Floats:
        each_log_s = [times_s for times_s, _ in self._times.values()]
        return each_log_s[0] if len(each_log_s) == 1 else np.unique(np.concatenate(each_log_s))

    def exposure(self, reading: MeasuredReading, repeats_add: bool, assumed: LogAssumptions | None) -> Log | float:
        """Return the equivalent plane-wave power density of `reading` in W/m², without its weight.

        The result is a Log if the reading has several sample times, and otherwise one number. If `assumed` is None, it
        is the highest sample, which no mean exceeds.
        """
        if len(reading.levels) == 1:
            return reading.scale.density_w_m2(reading.levels[0])
        densities_w_m2 = self._densities_of(reading, repeats_add)
        if assumed is None or len(densities_w_m2) == 1:
            return float(densities_w_m2.max())
        if repeats_add or assumed != LogAssumptions():  # a doubt's log is not kept, to save memory
            return self._log(reading, densities_w_m2, assumed)
        if id(reading) not in self._logs:
            self._logs[id(reading)] = self._log(reading, densities_w_m2, assumed)
        return self._logs[id(reading)]

    def _densities_of(self, reading: MeasuredReading, repeats_add: bool) -> Floats:
        """Return a power density for each distinct time of `reading`: its samples' sum, or else their highest."""
        key = id(reading), repeats_add
        if key not in self._densities_w_m2:
            densities_w_m2 = np.array(reading.levels) ** reading.scale.power * reading.scale.factor
            _, first_indexes = self._times[id(reading.times_s)]
            if len(first_indexes) < len(densities_w_m2):
                densities_w_m2 = (np.add if repeats_add else np.maximum).reduceat(densities_w_m2, first_indexes)
            self._densities_w_m2[key] = densities_w_m2
        return self._densities_w_m2[key]

    def _log(self, reading: MeasuredReading, densities_w_m2: Floats, assumed: LogAssumptions) -> Log:
        times_s, _ = self._times[id(reading.times_s)]
        if len(times_s) < len(self._all_times_s) < 2 * len(times_s):
            # The log has most of the point's sample times. Fill each missing one with its higher neighbour.
            after = np.minimum(np.searchsorted(times_s, self._all_times_s), len(times_s) - 1)
            before = np.maximum(np.searchsorted(times_s, self._all_times_s, "right") - 1, 0)
            densities_w_m2 = np.maximum(densities_w_m2[before], densities_w_m2[after])
            times_s = self._all_times_s
        key = b"" if len(times_s) == len(self._all_times_s) else times_s.tobytes(), assumed.seconds_per_unit
        if key not in self._clocks:
            self._clocks[key] = Clock(times_s * assumed.seconds_per_unit)
        return Log(reading, self._clocks[key], densities_w_m2, assumed)


def _distinct_times(times_s: Floats) -> tuple[Floats, Indexes]:
    """Return the distinct values of `times_s`, and the index at which each first occurs, without sorting them again."""
    first_indexes = np.flatnonzero(np.diff(times_s, prepend=-np.inf))
    return times_s[first_indexes], first_indexes
