"""One transmitter against one table: its share of the limit as a function of distance."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from rflimits.catalog.bands import Band, Level, level_at, overlaps, worst_level
from rflimits.catalog.table import Table
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.models import far_field_w_m2, model_density_w_m2, model_regions
from rflimits.plugins.models import FieldModel
from rflimits.quantities.solving import boundary, farthest_crossing_m, log_space

# A solved distance is moved out, and a solved power down, by a few floats, so that typing it back in passes.
NUDGE = 1 + 1e-14
_MODEL_SAMPLES = 9


class Candidate(NamedTuple):
    """A frequency at which a transmitter may be worst: the limit there, and the time averaging that it allows."""

    level: Level
    time_factor: float


def brief_allowance_s(brief: float, window_s: float, elapsed_s: Any) -> Any:
    """Return the energy allowed within `elapsed_s`, as seconds at the steady limit (ICNIRP 2020, Table 7).

    `brief` is the share of a whole averaging window's energy that may arrive in an instant.
    """
    return window_s * (brief + (1 - brief) * (elapsed_s / window_s) ** 0.5)


class TableShare:
    """One transmitter's share of one table's limit, at any distance.

    `candidates` is empty where the table does not cover the transmitter. `governs` overrides the table's own choice of
    which quantities govern, as a sum may.
    """

    def __init__(
        self, transmitter: Transmitter, table: Table, model: FieldModel | None, governs: str | None = None
    ) -> None:
        self.transmitter, self.table, self.model = transmitter, table, model
        self._eirp_w = transmitter.eirp_w
        low_mhz, high_mhz = transmitter.range_mhz
        levels = [worst_level(table, low_mhz, high_mhz, self._time_factor, governs, self._time_factor_peaks_mhz)]
        if model and low_mhz < high_mhz:  # a model's density may itself depend on frequency
            for start_mhz, end_mhz, _ in overlaps(table, low_mhz, high_mhz):
                samples_mhz = log_space(start_mhz, end_mhz, _MODEL_SAMPLES)
                levels += [level_at(table, frequency_mhz, governs) for frequency_mhz in samples_mhz]
        self.candidates = [Candidate(level, self._time_factor(level)) for level in levels if level]

    def _time_factor(self, level: Level) -> float:
        return self.transmitter.time_factor(level.averaging_min)

    def _time_factor_peaks_mhz(self, band: Band, low_mhz: float, high_mhz: float) -> Iterable[float] | None:
        """Find the frequencies in `band` at which the averaging window ends exactly with a transmission.

        The time factor peaks there. Return None without an on/off pattern, or if the window has a constant length.
        """
        on_s, off_s = self.transmitter.on_time_s, self.transmitter.off_time_s
        minutes = band.cells.get("minutes")
        if not on_s or not off_s or not minutes or (minutes.law and not minutes.law.exponent):
            return None

        def cycles(frequency_mhz: float) -> int:
            return math.floor((minutes(frequency_mhz) * 60 - on_s) / (on_s + off_s))

        # The peaks lie on a convex envelope, so only the outermost two can be the highest.
        return [
            boundary(lambda f: cycles(f) == cycles(low_mhz), low_mhz, high_mhz),
            boundary(lambda f: cycles(f) == cycles(high_mhz), high_mhz, low_mhz),
        ]

    def density_w_m2(self, candidate: Candidate, distance_m: float) -> float:
        """Predict the power density at the candidate's frequency, with reflection and time averaging."""
        transmitter = self.transmitter
        if self.model:
            density = model_density_w_m2(self.model, transmitter, candidate.level.frequency_mhz, distance_m)
        else:
            density = far_field_w_m2(self._eirp_w, distance_m)
        return density * transmitter.reflection * candidate.time_factor

    def worst_candidate(self, distance_m: float) -> Candidate:
        """Return the frequency at which the share of the limit is highest. Without a field model there is only one."""
        if len(self.candidates) == 1:
            return self.candidates[0]
        return max(self.candidates, key=lambda each: self.density_w_m2(each, distance_m) / each.level.limit_w_m2)

    def ratio_at(self, distance_m: float) -> float:
        """Return the share of the limit at `distance_m`, at the worst frequency."""
        worst = self.worst_candidate(distance_m)
        return self.density_w_m2(worst, distance_m) / worst.level.limit_w_m2

    def region_starts_m(self) -> list[float]:
        """List the distances at which a region of the field model starts. The density may jump there."""
        if not self.model:
            return []
        return [
            region.start_m
            for candidate in self.candidates
            for region in model_regions(self.model, self.transmitter, candidate.level.frequency_mhz)
        ]

    def min_distance_m(self) -> float:
        """Return the distance beyond which the limit is met everywhere."""
        if self.model:
            return farthest_crossing_m(self.ratio_at, self.region_starts_m())
        return math.sqrt(self.ratio_at(1.0)) * NUDGE

    def brief_ratio_at(self, distance_m: float) -> float:
        """Return the share of the table's limit on brief exposures; 0 without one, or without an on/off pattern."""
        on_s, off_s = self.transmitter.on_time_s, self.transmitter.off_time_s
        if not on_s or not off_s:
            return 0.0
        ratio = 0.0
        for low_mhz, high_mhz, band in overlaps(self.table, *self.transmitter.range_mhz):
            if not band.brief:
                continue
            for frequency_mhz in (low_mhz, high_mhz):
                level = level_at(self.table, frequency_mhz)
                assert level
                window_s = band.cells["minutes"](frequency_mhz) * 60
                # The worst moment is the end of the first burst, or of the last one that fits in the window.
                for pauses in (0, max((window_s - on_s) // (on_s + off_s), 0)):
                    elapsed_s = min(pauses * (on_s + off_s) + on_s, window_s)
                    allowed_s = brief_allowance_s(band.brief, window_s, elapsed_s)
                    candidate = Candidate(level, self.transmitter.duty * (elapsed_s - pauses * off_s) / allowed_s)
                    ratio = max(ratio, self.density_w_m2(candidate, distance_m) / level.limit_w_m2)
        return ratio
