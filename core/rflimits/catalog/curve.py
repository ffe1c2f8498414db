"""A table's governing limit reduced to pieces of k·fⁿ, for fast lookups."""

import itertools
import math
from typing import NamedTuple

from rflimits.catalog.bands import Band, PrintedTable, bands_at, density_law, owned_spans
from rflimits.quantities.formula import PowerLaw

_HIGHEST_LOG_MHZ = 100  # far above any band, and low enough for exp() not to overflow


class Piece(NamedTuple):
    """A range of frequencies over which the governing limit follows one formula."""

    covered: bool  # False where the table sets no limit
    law: PowerLaw | None  # in W/m²; None where the limit is no power law, and `level_at` must be used
    averaged: bool  # whether the limit has an averaging time


_GAP = Piece(covered=False, law=None, averaged=False)


class Curve:
    """A table's governing limit against frequency.

    `pieces[i]` runs from `starts_mhz[i - 1]` up to, but not including, `starts_mhz[i]`. The first and last are gaps.
    """

    def __init__(self, table: PrintedTable) -> None:
        self.table = table
        self.starts_mhz: list[float] = []
        self.pieces = [_GAP]
        breaks_mhz = self._breaks_mhz()
        for start_mhz, next_mhz in itertools.pairwise([*breaks_mhz, breaks_mhz[-1]]):
            is_one_frequency = next_mhz <= math.nextafter(start_mhz, math.inf)
            piece = self._piece_at(start_mhz if is_one_frequency else (start_mhz + next_mhz) / 2)
            if piece != self.pieces[-1]:
                self.starts_mhz.append(start_mhz)
                self.pieces.append(piece)

    def _breaks_mhz(self) -> list[float]:
        """List, in order, the frequencies at which the governing formula may change."""
        breaks_mhz = set()
        for low, high, band in owned_spans(self.table):
            # An edge may be shared by two bands, so it gets a piece that is one float wide.
            breaks_mhz |= {low, math.nextafter(low, math.inf), high, math.nextafter(high, math.inf)}
            breaks_mhz |= {crossing for crossing in self._crossings_mhz(band) if low < crossing < high}
        return sorted(breaks_mhz)

    def _governing_laws(self, band: Band) -> list[PowerLaw | None]:
        """Return the power law in W/m² of each governing column of `band`, with None for one that has none."""
        if self.table.governs == "e-plus-h" and "s" not in band.cells:
            return [None]  # a sum of ratios is no power law
        return [density_law(self.table, band, column) for column in band.governing(self.table.governs)]

    def _crossings_mhz(self, band: Band) -> list[float]:
        """Find the frequencies at which two governing columns of `band` give the same power density."""
        crossings_mhz = []
        for a, b in itertools.combinations(self._governing_laws(band), 2):
            if a and b and a.exponent != b.exponent:
                log_mhz = math.log(a.coefficient / b.coefficient) / (b.exponent - a.exponent)
                if log_mhz < _HIGHEST_LOG_MHZ:
                    crossings_mhz.append(math.exp(log_mhz))
        return crossings_mhz

    def _piece_at(self, frequency_mhz: float) -> Piece:
        """Describe the limit at one frequency by the strictest of the governing power laws there."""
        bands = bands_at(self.table, frequency_mhz)
        if not bands:
            return _GAP
        averaged = all("minutes" in band.cells for band in bands)
        laws = [law for band in bands for law in self._governing_laws(band)]
        if None in laws:
            return Piece(covered=True, law=None, averaged=averaged)
        strictest = min(filter(None, laws), key=lambda law: law.coefficient * frequency_mhz**law.exponent)
        return Piece(covered=True, law=strictest, averaged=averaged)
