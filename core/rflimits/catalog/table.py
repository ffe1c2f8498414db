"""One table of limits, as the public API offers it."""

from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property
from numbers import Real
from typing import Any

from rflimits.catalog.bands import PrintedTable, level_at
from rflimits.catalog.curve import Curve
from rflimits.errors import NotCoveredError


class Table(PrintedTable):
    """Limits for one tier and one kind of exposure."""

    @cached_property
    def _curve(self) -> Curve:
        return Curve(self)

    @cached_property
    def power_density(self) -> Callable[[Any], Any]:
        """Give the governing limit in W/m² at a frequency in MHz, which may be a float or an array.

        Where the table sets no limit, a float raises NotCoveredError and an array holds NaN.
        """
        # A closure, because attribute lookups would double its time.
        starts_mhz = self._curve.starts_mhz
        # Each law is (coefficient, exponent). A plain tuple is quicker to index than a named one.
        laws: list[Any] = [tuple(piece.law) if piece.law else None for piece in self._curve.pieces]
        constants_w_m2 = [law[0] if law and law[1] == 0 else None for law in laws]
        general_lookup = self._general_lookup

        def power_density(frequency_mhz: Any) -> Any:
            if type(frequency_mhz) is float:
                index = bisect_right(starts_mhz, frequency_mhz)
                if limit_w_m2 := constants_w_m2[index]:
                    return limit_w_m2
                if law := laws[index]:
                    return law[0] * frequency_mhz ** law[1]
            return general_lookup(frequency_mhz)

        return power_density

    def _general_lookup(self, frequency_mhz: Any) -> Any:
        """Find the limit in W/m² where the fast path cannot: for arrays, integers, gaps and other formulas."""
        if not isinstance(frequency_mhz, Real):
            from rflimits.catalog.arrays import ArrayCurve

            return ArrayCurve(self._curve).power_density(frequency_mhz)
        level = level_at(self, float(frequency_mhz))
        if level is None:
            bands = self.bands
            raise NotCoveredError(
                f"{self.citation} sets no limit at {float(frequency_mhz):g} MHz; "
                f"it runs from {bands[0].mhz[0]:g} to {bands[-1].mhz[1]:g} MHz"
            )
        return level.limit_w_m2


def curve_of(table: Table) -> Curve:
    """Return the table's cached Curve, which is no part of the public API."""
    return table._curve
