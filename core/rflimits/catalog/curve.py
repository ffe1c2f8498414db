"""A table's governing limit reduced to pieces of k·fⁿ, for fast lookups."""

from __future__ import annotations

import itertools
import math
from bisect import bisect_right
from collections.abc import Callable
from numbers import Real
from typing import Any, NamedTuple

from rflimits.catalog.table import Band, Table, bands_at, density_law, level_at, owned_spans
from rflimits.errors import NotCoveredError
from rflimits.formula import Law


class Piece(NamedTuple):
    covered: bool
    law: Law | None  # None where the cell is no power law, and level_at must be asked
    averaged: bool


_GAP = Piece(False, None, False)


class Curve:
    """Piece i runs from `starts_mhz[i - 1]` up to, but not including, `starts_mhz[i]`."""

    def __init__(self, table: Table) -> None:
        self.table = table
        cuts = set()
        for low, high, band in owned_spans(table):
            cuts |= {low, math.nextafter(low, math.inf), high, math.nextafter(high, math.inf)}
            cuts |= {crossing for crossing in self._crossings_mhz(band) if low < crossing < high}
        self.starts_mhz: list[float] = []
        self.pieces = [_GAP]
        ordered = sorted(cuts)
        for start, following in itertools.pairwise([*ordered, ordered[-1]]):
            piece = self._piece(start if following <= math.nextafter(start, math.inf) else (start + following) / 2)
            if piece != self.pieces[-1]:
                self.starts_mhz.append(start)
                self.pieces.append(piece)

    def _laws(self, band: Band) -> list[Law | None]:
        return [density_law(self.table, band, column) for column in band.governing(self.table.governs)]

    def _crossings_mhz(self, band: Band) -> list[float]:
        logs = (
            math.log(a.coefficient / b.coefficient) / (b.exponent - a.exponent)
            for a, b in itertools.combinations(self._laws(band), 2)
            if a and b and a.exponent != b.exponent
        )
        return [math.exp(log) for log in logs if log < 100]

    def _piece(self, frequency_mhz: float) -> Piece:
        bands = bands_at(self.table, frequency_mhz)
        if not bands:
            return _GAP
        averaged = all("minutes" in band.cells for band in bands)
        laws = [law for band in bands for law in self._laws(band)]
        if None in laws:
            return Piece(True, None, averaged)
        law = min(filter(None, laws), key=lambda law: law.coefficient * frequency_mhz**law.exponent)
        return Piece(True, law, averaged)

    def lookup(self) -> Callable[[Any], Any]:
        """`Table.power_density`. A closure, because attribute lookups would double its time."""
        starts_mhz = self.starts_mhz
        laws: list[Any] = [piece.law and tuple(piece.law) for piece in self.pieces]
        flat = [law[0] if law and not law[1] else None for law in laws]
        general = self._general

        def power_density(frequency_mhz: Any) -> Any:
            if type(frequency_mhz) is float:
                index = bisect_right(starts_mhz, frequency_mhz)
                if limit_w_m2 := flat[index]:
                    return limit_w_m2
                if law := laws[index]:
                    return law[0] * frequency_mhz ** law[1]
            return general(frequency_mhz)

        return power_density

    def _general(self, frequency_mhz: Any) -> Any:
        if not isinstance(frequency_mhz, Real):
            from rflimits.catalog.arrays import ArrayCurve

            return ArrayCurve(self).power_density(frequency_mhz)
        level = level_at(self.table, float(frequency_mhz))
        if level is None:
            bands = self.table.bands
            raise NotCoveredError(
                f"{self.table.citation} sets no limit at {float(frequency_mhz):g} MHz; "
                f"it runs from {bands[0].mhz[0]:g} to {bands[-1].mhz[1]:g} MHz"
            )
        return level.limit_w_m2
