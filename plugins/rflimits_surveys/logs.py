"""A log's mean over its worst averaging window. Time that was not seen earns nothing."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits_surveys.survey import QUANTITIES, Reading

Floats = NDArray[np.float64]
_GAP_STEPS = 1.5  # a longer wait than this many usual steps is a gap


class _Windows(NamedTuple):
    starts_s: Floats
    ends_s: Floats
    first: NDArray[np.intp]  # of each record, the index of its first sample
    record: NDArray[np.intp]  # of each window


class Clock:
    """When the samples were taken. Each holds until the next, or for one usual step where a gap follows."""

    def __init__(self, times_s: Floats) -> None:
        self.times_s = times_s - times_s[0]
        waits_s = np.diff(self.times_s)
        self.step_s = float(np.sort(waits_s)[(len(waits_s) - 1) // 2])
        self._holds_s = np.append(np.where(waits_s > _GAP_STEPS * self.step_s, self.step_s, waits_s), self.step_s)
        self._ends_s = self.times_s + self._holds_s
        self._gaps_s = np.maximum(np.append(self.times_s[1:] - self._ends_s[:-1], 0), 0)
        self._windows: dict[float, _Windows] = {}

    @property
    def gaps(self) -> int:
        return int((self._gaps_s > self.step_s / 4).sum())

    def shortest_s(self, window_s: float) -> float:
        """The length of the shortest window, which is less than `window_s` if a record is."""
        windows = self._windows_of(window_s)
        return float((windows.ends_s - windows.starts_s).min())

    def _windows_of(self, window_s: float) -> _Windows:
        """The worst window starts or ends with a sample. A gap as long as the window parts two records."""
        if window_s not in self._windows:
            last = np.append(np.flatnonzero(self._gaps_s >= window_s), len(self.times_s) - 1)
            first = np.append(0, last[:-1] + 1)
            record = np.tile(np.repeat(np.arange(len(first)), last - first + 1), 2)
            opens_s, closes_s = self.times_s[first][record], self._ends_s[last][record]
            starts_s = np.concatenate([self.times_s, self._ends_s - window_s])
            starts_s = np.maximum(np.minimum(starts_s, closes_s - window_s), opens_s)
            self._windows[window_s] = _Windows(starts_s, np.minimum(starts_s + window_s, closes_s), first, record)
        return self._windows[window_s]

    def _integral(self, held: Floats, between: Floats, windows: _Windows) -> Floats:
        knots_s = np.column_stack([self.times_s, self._ends_s]).ravel()
        parts = np.column_stack([held * self._holds_s, between * self._gaps_s]).ravel()
        running = np.append(0, np.cumsum(parts[:-1]))
        return np.asarray(np.interp(windows.ends_s, knots_s, running) - np.interp(windows.starts_s, knots_s, running))

    def means(self, values: Floats, window_s: float | None, unseen_high: bool = False) -> Floats:
        """For each window, the mean over the time seen.

        With `unseen_high`, a gap counts as its higher neighbour, and what a record lacks of a window as its highest.
        """
        if window_s is None:
            return values
        windows, nothing = self._windows_of(window_s), np.zeros_like(values)
        if unseen_high:
            total = self._integral(values, np.maximum(values, np.append(values[1:], 0)), windows)
            lacking_s = window_s - (windows.ends_s - windows.starts_s)
            means = (total + np.maximum.reduceat(values, windows.first)[windows.record] * lacking_s) / window_s
        else:
            means = self._integral(values, nothing, windows) / self._integral(nothing + 1, nothing, windows)
        return np.clip(means, values.min(), values.max())  # or rounding could fail a steady level at the limit


class Log:
    """One reading's power densities on a clock."""

    def __init__(self, clock: Clock, densities_w_m2: Floats, unseen_high: bool) -> None:
        self.clock, self._densities_w_m2, self._unseen_high = clock, densities_w_m2, unseen_high
        self._worst: dict[float | None, float] = {}

    def means_w_m2(self, window_min: float | None) -> Floats:
        return self.clock.means(self._densities_w_m2, window_min and window_min * 60, self._unseen_high)

    def worst_w_m2(self, window_min: float | None) -> float:
        if window_min not in self._worst:
            self._worst[window_min] = float(self.means_w_m2(window_min).max())
        return self._worst[window_min]


class Timeline:
    """A point's logs. Those that share most of their times are put on one clock, so that they can be added."""

    def __init__(self, readings: Sequence[Reading], repeats_add: bool, unseen_high: bool, stretch: float) -> None:
        self._readings, self._repeats_add, self._unseen_high, self._stretch = (
            readings,
            repeats_add,
            unseen_high,
            stretch,
        )
        self.clocks: dict[bytes, Clock] = {}

    @cached_property
    def _all_times_s(self) -> Floats:
        return np.unique(np.concatenate([reading.times_s for reading in self._readings if reading.times_s]))

    def exposure(self, reading: Reading, factor: float) -> Log | float:
        """Power density, as of a plane wave: one figure, unless the reading has several times."""
        quantity, weight = QUANTITIES[reading.quantity], reading.weight * factor
        if len(reading.levels) == 1:
            return quantity.density_w_m2(reading.levels[0]) * weight
        densities = np.array(reading.levels) ** quantity.power * (quantity.factor * weight)
        times_s, first = np.unique(reading.times_s, return_index=True)
        densities = (np.add if self._repeats_add else np.maximum).reduceat(densities, first)
        if len(times_s) == 1:
            return float(densities[0])
        if len(times_s) < len(self._all_times_s) < 2 * len(times_s):  # a missing cell counts as its higher neighbour
            after = np.minimum(np.searchsorted(times_s, self._all_times_s), len(times_s) - 1)
            before = np.maximum(np.searchsorted(times_s, self._all_times_s, "right") - 1, 0)
            times_s, densities = self._all_times_s, np.maximum(densities[before], densities[after])
        if (key := times_s.tobytes()) not in self.clocks:
            self.clocks[key] = Clock(times_s * self._stretch)
        return Log(self.clocks[key], densities, self._unseen_high)
