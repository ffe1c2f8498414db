"""One table against many rows: each row's worst frequency, with the limit and time factor there."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits.catalog.arrays import ArrayCurve, Floats
from rflimits.catalog.bands import owned_spans
from rflimits.catalog.table import Table, curve_of
from rflimits.exposure.arrays.rows import RowArrays
from rflimits.exposure.transmitter import TIE


class WorstLimits(NamedTuple):
    """Each row's worst frequency under one table, with the limit and time factor there."""

    frequency_mhz: Floats
    limit_w_m2: Floats  # NaN where the table says nothing
    time_factor: Any


def needs_search(table: Table, rows: RowArrays) -> NDArray[np.bool_]:
    """Mark the rows that arrays cannot judge: ranges that may be worst inside a band, and brief exposures."""
    found = np.zeros(len(rows), bool)
    low_mhz, high_mhz = rows.range_mhz
    for start_mhz, end_mhz, band in owned_spans(table):
        minutes = band.cells.get("minutes")
        window_varies = rows.on_time_s and minutes and minutes.law and minutes.law.exponent
        if rows.on_time_s and band.brief:
            found |= (low_mhz <= end_mhz) & (high_mhz >= start_mhz)
        elif rows.high_mhz is not None and (window_varies or not all(cell.law for cell in band.cells.values())):
            found |= (low_mhz <= end_mhz) & (high_mhz >= start_mhz) & (low_mhz < high_mhz)
    return found


class TableArrays:
    """One table, prepared for arrays of rows. `governs` overrides which quantities govern, as a sum may."""

    def __init__(self, table: Table, governs: str | None = None) -> None:
        self.table = table
        self._curve = ArrayCurve(curve_of(replace(table, governs=governs) if governs else table))
        self.is_power_laws = all(cell.law for band in table.bands for cell in band.cells.values())

    def _at(self, frequency_mhz: Floats, rows: RowArrays) -> WorstLimits:
        """Look up the limit and the time factor of each of `rows` at its value in `frequency_mhz`."""
        piece = self._curve.locate(frequency_mhz)
        limits_w_m2 = self._curve.limits_w_m2(frequency_mhz, piece)
        if rows.on_time_s:
            factors = rows.time_factor(self.averaging_min(frequency_mhz))
            return WorstLimits(frequency_mhz, limits_w_m2, np.nan_to_num(factors, nan=1.0))
        duty = rows.duty
        steady = not isinstance(duty, np.ndarray) and duty == 1
        return WorstLimits(
            frequency_mhz, limits_w_m2, 1.0 if steady else np.where(self._curve.averaged.take(piece), duty, 1)
        )

    def worst(self, rows: RowArrays) -> WorstLimits:
        """Find each row's worst frequency among the ends of its range and the band edges within it.

        They are tried in the order of `bands.worst_level`, so that ties fall the same way.
        """
        worst = self._at(rows.frequency_mhz, rows)
        if rows.high_mhz is None:
            return worst
        low_mhz, high_mhz = rows.range_mhz
        edges_mhz = sorted({end for span in owned_spans(self.table) for end in span[:2]})
        round_mhz = [edge for edge in edges_mhz if float(f"{edge:.12g}") == edge]
        frequencies_mhz = low_mhz.copy()
        limits_w_m2 = worst.limit_w_m2
        factors = np.full(len(rows), worst.time_factor, float)
        for edge_mhz in [*round_mhz, None, *(edge for edge in edges_mhz if edge not in round_mhz)]:
            if edge_mhz:
                inside = np.flatnonzero((low_mhz <= edge_mhz) & (edge_mhz <= high_mhz))
                point_mhz = np.full(len(inside), edge_mhz)
            else:  # the top of each row's own range
                inside = np.flatnonzero(low_mhz < high_mhz)
                point_mhz = high_mhz[inside]
            _, limits, factor = self._at(point_mhz, rows[inside])
            worse = factor / limits > np.nan_to_num(factors[inside] / limits_w_m2[inside]) * TIE
            for values, new in ((frequencies_mhz, point_mhz), (limits_w_m2, limits), (factors, factor)):
                values[inside[worse]] = np.broadcast_to(new, worse.shape)[worse]
        return WorstLimits(frequencies_mhz, limits_w_m2, factors)

    def averaging_min(self, frequency_mhz: Floats) -> Floats:
        """Return the averaging time at each frequency: the shorter one at a band edge, and NaN where there is none."""
        minutes = np.full(len(frequency_mhz), math.nan)
        unaveraged = np.zeros(len(frequency_mhz), bool)
        for low_mhz, high_mhz, band in owned_spans(self.table):
            inside = (low_mhz <= frequency_mhz) & (frequency_mhz <= high_mhz)
            if (cell := band.cells.get("minutes")) is None:
                unaveraged |= inside
            elif cell.law:
                found = cell.law.coefficient * frequency_mhz[inside] ** cell.law.exponent
                minutes[inside] = np.fmin(minutes[inside], found)
            else:
                minutes[inside] = np.fmin(minutes[inside], list(map(cell, frequency_mhz[inside].tolist())))
        minutes[unaveraged] = math.nan
        return minutes
