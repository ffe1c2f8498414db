"""A function given by samples, such as a pattern cut, which can quickly tell its least value in any interval."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class PiecewiseLinear:
    """Straight lines between the samples (`x`, `y`). Beyond the ends it keeps their values. `x` must rise."""

    def __init__(self, x: Floats, y: Floats) -> None:
        self.x, self.y = x, y
        is_dip = (y[1:-1] <= y[:-2]) & (y[1:-1] < y[2:])
        self._dips_x = x[1:-1][is_dip]
        # A sparse table: row k has, for each dip, the least of the 2^(k-1) dips from it on. Row 0 is for no dips.
        rows = [np.full(self._dips_x.size + 1, np.inf), np.append(y[1:-1][is_dip], np.inf)]
        while (width := 2 ** (len(rows) - 2)) < self._dips_x.size:
            rows.append(np.minimum(rows[-1], np.append(rows[-1][width:], [np.inf] * width)))
        self._least_dips = np.array(rows)

    def at(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self.x, self.y))

    def least(self, low: Floats, high: Floats) -> Floats:
        """Return the least value from `low` to `high`, which lies at one of those ends or in a dip between them."""
        first, stop = np.searchsorted(self._dips_x, low), np.searchsorted(self._dips_x, high)
        _, row = np.frexp(stop - first)  # two runs of that row's width cover all those dips
        in_dips = np.minimum(self._least_dips[row, first], self._least_dips[row, stop - (1 << row) // 2])
        return np.asarray(np.minimum(np.minimum(self.at(low), self.at(high)), in_dips))
