"""Average a log of levels over its worst time window. Time that was not logged never counts as zero exposure."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits_surveys.survey import QUANTITIES, MeasuredReading

Floats = NDArray[np.float64]
_GAP_STEPS = 1.5


class _Windows(NamedTuple):
    """The averaging windows to try. A record is a stretch of the log with no gap as long as a window."""

    starts_s: Floats
    ends_s: Floats
    first: NDArray[np.intp]  # for each record, the index of its first sample
    record: NDArray[np.intp]  # for each window, the index of its record


class Clock:
    """The sample times of a log.

    Each sample is assumed to last until the next one. An interval over 1.5 times the usual one is a gap in the log,
    and the sample before a gap lasts one usual interval.
    """

    def __init__(self, times_s: Floats) -> None:
        self.times_s = times_s - times_s[0]
        intervals_s = np.diff(self.times_s)
        self.step_s = float(np.sort(intervals_s)[(len(intervals_s) - 1) // 2])  # the usual interval: the median
        is_gap = intervals_s > _GAP_STEPS * self.step_s
        self._durations_s = np.append(np.where(is_gap, self.step_s, intervals_s), self.step_s)
        self._ends_s = self.times_s + self._durations_s
        self._gaps_s = np.maximum(np.append(self.times_s[1:] - self._ends_s[:-1], 0), 0)
        self._windows: dict[float, _Windows] = {}

    @property
    def gaps(self) -> int:
        """The number of gaps in the log."""
        return int((self._gaps_s > self.step_s / 4).sum())

    def least_logged_s(self, window_s: float) -> float:
        """Return the length of the shortest averaging window. It is under `window_s` if a record is that short."""
        windows = self._windows_of(window_s)
        return float((windows.ends_s - windows.starts_s).min())

    def _windows_of(self, window_s: float) -> _Windows:
        """Return the windows of length `window_s` among which the highest mean must lie.

        Those are the windows that start or end with a sample. A gap as long as a window splits the log into separate
        records, and no window reaches outside its record.
        """
        if window_s not in self._windows:
            last = np.append(np.flatnonzero(self._gaps_s >= window_s), len(self.times_s) - 1)
            first = np.append(0, last[:-1] + 1)
            record = np.tile(np.repeat(np.arange(len(first)), last - first + 1), 2)
            record_starts_s = self.times_s[first][record]
            record_ends_s = self._ends_s[last][record]
            starts_s = np.concatenate([self.times_s, self._ends_s - window_s])
            starts_s = np.maximum(np.minimum(starts_s, record_ends_s - window_s), record_starts_s)
            self._windows[window_s] = _Windows(starts_s, np.minimum(starts_s + window_s, record_ends_s), first, record)
        return self._windows[window_s]

    def _integral(self, in_samples: Floats, in_gaps: Floats, windows: _Windows) -> Floats:
        """Integrate over each window a level that is `in_samples` during the samples and `in_gaps` after them."""
        knots_s = np.column_stack([self.times_s, self._ends_s]).ravel()
        parts = np.column_stack([in_samples * self._durations_s, in_gaps * self._gaps_s]).ravel()
        running = np.append(0, np.cumsum(parts[:-1]))
        return np.asarray(np.interp(windows.ends_s, knots_s, running) - np.interp(windows.starts_s, knots_s, running))

    def means(self, values: Floats, window_s: float | None, gaps_stay_high: bool = False) -> Floats:
        """Return the mean of `values`, one per sample, in each window; with no `window_s`, the values themselves.

        The mean is over the logged time only. With `gaps_stay_high`, a gap counts at the higher of its two neighbours,
        and a record shorter than the window is filled up with its highest value.
        """
        if window_s is None:
            return values
        windows = self._windows_of(window_s)
        if gaps_stay_high:
            total = self._integral(values, np.maximum(values, np.append(values[1:], 0)), windows)
            missing_s = window_s - (windows.ends_s - windows.starts_s)
            means = (total + np.maximum.reduceat(values, windows.first)[windows.record] * missing_s) / window_s
        else:
            zeros = np.zeros_like(values)
            logged_s = self._integral(np.ones_like(values), zeros, windows)
            means = self._integral(values, zeros, windows) / logged_s
        return np.clip(means, values.min(), values.max())  # or rounding could fail a steady level at the limit


class Log:
    """The power densities of one reading over time. `gaps_stay_high` is as in `Clock.means`."""

    def __init__(self, clock: Clock, densities_w_m2: Floats, gaps_stay_high: bool) -> None:
        self.clock = clock
        self._densities_w_m2 = densities_w_m2
        self._gaps_stay_high = gaps_stay_high
        self._highest_mean_by_window_s: dict[float | None, float] = {}

    def means_w_m2(self, window_min: float | None) -> Floats:
        """Return the mean power density in each window of `window_min` minutes, or every sample if that is None."""
        window_s = None if window_min is None else window_min * 60
        return self.clock.means(self._densities_w_m2, window_s, self._gaps_stay_high)

    def worst_w_m2(self, window_min: float | None) -> float:
        """Return the highest mean over `window_min` minutes, or the highest sample if that is None."""
        if window_min not in self._highest_mean_by_window_s:
            self._highest_mean_by_window_s[window_min] = float(self.means_w_m2(window_min).max())
        return self._highest_mean_by_window_s[window_min]


class Timeline:
    """The logs of one point. Logs that share most of their sample times get one clock, so that they can be added."""

    def __init__(
        self, readings: Sequence[MeasuredReading], repeats_add: bool, gaps_stay_high: bool, seconds_per_unit: float
    ) -> None:
        self._readings = readings
        self._combine_repeats = np.add if repeats_add else np.maximum  # for samples that have the same time
        self._gaps_stay_high = gaps_stay_high
        self._seconds_per_unit = seconds_per_unit
        self.clocks: dict[bytes, Clock] = {}

    @cached_property
    def _all_times_s(self) -> Floats:
        return np.unique(np.concatenate([reading.times_s for reading in self._readings if reading.times_s]))

    def exposure(self, reading: MeasuredReading, power_factor: float) -> Log | float:
        """Return the equivalent plane-wave power density of `reading` in W/m², multiplied by `power_factor`.

        The result is a Log if the reading has several sample times, and otherwise one number.
        """
        quantity = QUANTITIES[reading.quantity]
        weight = reading.weight * power_factor
        if len(reading.levels) == 1:
            return quantity.density_w_m2(reading.levels[0]) * weight
        densities = np.array(reading.levels) ** quantity.power * (quantity.factor * weight)
        times_s, first_indexes = np.unique(reading.times_s, return_index=True)
        densities = self._combine_repeats.reduceat(densities, first_indexes)
        if len(times_s) == 1:
            return float(densities[0])
        if len(times_s) < len(self._all_times_s) < 2 * len(times_s):
            # The log has most of the point's sample times. Fill each missing one with its higher neighbour.
            after = np.minimum(np.searchsorted(times_s, self._all_times_s), len(times_s) - 1)
            before = np.maximum(np.searchsorted(times_s, self._all_times_s, "right") - 1, 0)
            densities = np.maximum(densities[before], densities[after])
            times_s = self._all_times_s
        key = times_s.tobytes()
        if key not in self.clocks:
            self.clocks[key] = Clock(times_s * self._seconds_per_unit)
        return Log(self.clocks[key], densities, self._gaps_stay_high)
