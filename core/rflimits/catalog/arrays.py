"""Looking up limits for arrays of frequencies. Kept apart from curve.py, so that single lookups import no NumPy."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rflimits.catalog.bands import level_at
from rflimits.catalog.curve import Curve
from rflimits.errors import InputError

Floats = NDArray[np.float64]


def as_floats(values: Any, name: str) -> Floats:
    """Convert `values` to a float array, with NaN for masked entries. `name` is the argument named in an error."""
    try:
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected a number or an array of numbers") from None


class ArrayCurve:
    """A Curve with the coefficient and exponent of each piece held in arrays."""

    def __init__(self, curve: Curve) -> None:
        self._curve = curve
        laws = [piece.law or (math.nan, 0.0) for piece in curve.pieces]
        self._coefficients, self._exponents = np.array(laws).T.copy()
        self._formula_pieces = [i for i, piece in enumerate(curve.pieces) if piece.covered and not piece.law]
        self.averaged = np.array([piece.averaged for piece in curve.pieces])

    def locate(self, frequency_mhz: Floats) -> NDArray[np.intp]:
        """Return the index of the piece that holds each frequency."""
        # Counting the starts at or below a frequency is faster than a binary search, as there are few of them.
        index = np.zeros(frequency_mhz.shape, np.uint8 if len(self.averaged) < 256 else np.intp)
        for start_mhz in self._curve.starts_mhz:
            index += (frequency_mhz >= start_mhz).view(np.uint8)
        return index.astype(np.intp)

    def limits_w_m2(self, frequency_mhz: Floats, index: NDArray[np.intp]) -> Floats:
        """Return the limit at each frequency, or NaN where there is none. `index` comes from `locate`."""
        # k·fⁿ as k·exp(n·ln f), in place.
        limits: Floats = np.log(frequency_mhz)
        limits *= self._exponents.take(index, mode="clip")
        np.exp(limits, out=limits)
        limits *= self._coefficients.take(index, mode="clip")
        for piece in self._formula_pieces:  # not power laws, so each distinct frequency is read from the table
            rows = index == piece
            distinct_mhz, positions = np.unique(frequency_mhz[rows], return_inverse=True)
            levels = (level_at(self._curve.table, frequency) for frequency in distinct_mhz.tolist())
            limits[rows] = np.array([level.limit_w_m2 if level else math.nan for level in levels])[positions]
        return limits

    def power_density(self, frequency_mhz: Any) -> Floats:
        """Return the limit in W/m² for an array of frequencies of any shape, with NaN where there is none."""
        given = as_floats(frequency_mhz, "frequency_mhz")
        flat = given.ravel()
        with np.errstate(all="ignore"):
            return self.limits_w_m2(flat, self.locate(flat)).reshape(given.shape)
