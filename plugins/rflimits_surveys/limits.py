"""Find the limits that apply to a measured reading: the table, its column (E, H, B or S) and the worst frequency."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate
from typing import NamedTuple

from rflimits.catalog.bands import Level, covering_tables, gaps, overlaps, worst_level
from rflimits.catalog.table import Table
from rflimits.exposure.sums import summed_tables
from rflimits_surveys.logs import Log
from rflimits_surveys.survey import MeasuredReading, ReferenceSpan

# Up to here E and H are each needed, however far the source (ICNIRP 2020, notes to Table 6). Under other rules this
# is our precaution: a wavelength is 10 m or more, so the near field is where people are.
E_AND_H_MHZ = 30.0
FIELDS = {"E": ("e",), "H": ("h", "b")}
_FIELD_OF = {column: name for name, columns in FIELDS.items() for column in columns}
_SAME_FREQUENCY = 1.02  # frequencies within 2 % of each other count as the same
# For each measured quantity, the columns of a limit table to compare it with, the preferred one first.
_PREFERRED_COLUMNS = {"e": ("e", "s"), "h": ("h", "b", "s"), "b": ("b", "h", "s"), "s": ("s",)}


class LimitComparison(NamedTuple):
    """A reading compared with one limit table, at its worst frequency and in its worst averaging window."""

    reading: MeasuredReading
    exposure: Log | float  # the equivalent plane-wave power density in W/m², or a log of it
    table: Table
    level: Level  # the limit
    s_w_m2: float  # the exposure, averaged over the time that the limit allows

    @property
    def ratio(self) -> float:
        return self.s_w_m2 / self.level.limit_w_m2


class MeasuredRanges:
    """The frequency ranges of a set of readings, sorted so that overlaps are found quickly."""

    def __init__(self, readings: Iterable[MeasuredReading]) -> None:
        ranges_mhz = sorted(reading.range_mhz for reading in readings)
        self._lows_mhz = [low for low, _ in ranges_mhz]
        self._highest_so_far_mhz = list(accumulate((high for _, high in ranges_mhz), max))

    def overlap(self, reading: MeasuredReading) -> bool:
        """Tell whether any of the ranges overlaps that of `reading`, allowing 2 % in frequency."""
        low_mhz, high_mhz = reading.range_mhz
        starting_below = bisect_right(self._lows_mhz, high_mhz * _SAME_FREQUENCY)
        return starting_below > 0 and self._highest_so_far_mhz[starting_below - 1] * _SAME_FREQUENCY >= low_mhz


def field_of(reading: MeasuredReading) -> str | None:
    """Return "E" or "H" for the field that `reading` measures (B counts as H), or None for a power density."""
    return _FIELD_OF.get(reading.quantity)


def needs_both_fields(reading: MeasuredReading) -> bool:
    """Tell whether `reading` lies wholly at or below 30 MHz, where E and H cannot be derived from each other."""
    return reading.range_mhz[1] <= E_AND_H_MHZ


def table_for_quantity(table: Table, quantity: str, plane_wave: bool) -> Table:
    """Return a copy of `table` in which each band keeps only the column that limits `quantity` (e, h, b or s).

    A band with no such column is kept whole if the field is a plane wave, and is dropped otherwise.
    """
    bands = []
    for band in table.bands:
        columns = [column for column in _PREFERRED_COLUMNS[quantity] if column in band.cells]
        if columns:
            cells = {name: cell for name, cell in band.cells.items() if name in (columns[0], "minutes")}
            bands.append(replace(band, cells=cells))
        elif plane_wave:
            bands.append(band)
    return replace(table, bands=tuple(bands))


def _worst_limit(
    table: Table, reading: MeasuredReading, governs: str | None, mean: Callable[[Level], float] = lambda limit: 1.0
) -> Level | None:
    """Return the limit at the frequency where `reading` is worst. `mean` gives the level that a limit is held to.

    For a shaped probe, the limit is given as a multiple of the probe's 100 % at that frequency.
    """
    if not reading.reference:
        return worst_level(table, *reading.range_mhz, mean, governs)
    limits = []
    for span in reading.reference:

        def density_w_m2(limit: Level, span: ReferenceSpan = span) -> float:
            return mean(limit) * span.density_w_m2(limit.frequency_mhz)

        if limit := worst_level(table, span.low_mhz, span.high_mhz, density_w_m2, governs):
            multiple = limit.limit_w_m2 / span.density_w_m2(limit.frequency_mhz)
            limits.append(limit._replace(limit_w_m2=round(multiple, 12)))
    return max(limits, key=lambda limit: mean(limit) / limit.limit_w_m2, default=None)


class _ApplicableTable(NamedTuple):
    """A limit table that covers a reading's frequency range."""

    table: Table
    for_quantity: Table  # the same table, with only the column for the quantity that was measured
    governs: str | None  # how a sum chooses among the columns, if the table says so
    steady_limit: Level  # the strictest limit in the range, which applies to a level that does not vary


class TierLimits:
    """The limit tables of one tier, as they apply to measured readings.

    Look-ups are cached, because a spectrum has the same frequencies at every point.
    """

    def __init__(self, tables: Sequence[Table]) -> None:
        self.tables = tables
        self.kinds = list(dict.fromkeys(table.kind for table in tables))
        kinds_with_sum_table = {table.kind for table in tables if table.sum_only}
        # Limits that no sum takes are for one antenna alone, which an instrument cannot tell from its neighbours.
        self.per_antenna = {table for table in tables if table.sum == "none" and table.kind not in kinds_with_sum_table}
        self.only_per_antenna = bool(tables) and self.per_antenna >= set(covering_tables(tables))
        self._for_quantity = cache(table_for_quantity)
        self._gaps = cache(partial(gaps, tables))
        self._applicable: dict[object, list[_ApplicableTable]] = {}

    def gaps(self, reading: MeasuredReading) -> list[tuple[float, float]]:
        """Return the parts of the reading's frequency range, in MHz, for which the tier sets no limit."""
        return self._gaps(*reading.range_mhz)

    def covers(self, reading: MeasuredReading) -> bool:
        """Tell whether the tier limits a part of the reading's frequency range. To touch its end is not enough."""
        low_mhz, high_mhz = reading.range_mhz
        return not any(
            math.isclose(start_mhz, low_mhz) and math.isclose(end_mhz, high_mhz)
            for start_mhz, end_mhz in self.gaps(reading)
        )

    def limited_fields(self, reading: MeasuredReading) -> list[str]:
        """Return which of "E" and "H" the tier limits in the frequency range of `reading`."""
        columns: set[str] = set()
        for table in self.tables:
            if not table.sum_only:
                for _, _, band in overlaps(table, *reading.range_mhz):
                    columns.update(band.cells)
        return [field for field, own_columns in FIELDS.items() if columns.intersection(own_columns)]

    def compare(
        self, reading: MeasuredReading, exposure: Log | float, sum_kind: str | None = None, s_as_fields: bool = False
    ) -> list[LimitComparison]:
        """Compare `exposure`, the power density of `reading`, with each table that applies to a single source.

        With `sum_kind`, use the tables for the sum of that kind instead. With `s_as_fields`, a reading of power
        density is compared with the E and H columns too.
        """
        key = reading.range_mhz, reading.quantity, reading.reference, sum_kind, s_as_fields
        if key not in self._applicable:
            self._applicable[key] = self._find_applicable(reading, sum_kind, s_as_fields)
        applicable = self._applicable[key]
        if isinstance(exposure, float):
            return [LimitComparison(reading, exposure, each.table, each.steady_limit, exposure) for each in applicable]

        def mean_w_m2(limit: Level) -> float:
            return exposure.worst_w_m2(limit.averaging_min)

        comparisons = []
        for each in applicable:
            if limit := _worst_limit(each.for_quantity, reading, each.governs, mean_w_m2):
                comparisons.append(LimitComparison(reading, exposure, each.table, limit, mean_w_m2(limit)))
        return comparisons

    def _find_applicable(
        self, reading: MeasuredReading, sum_kind: str | None, s_as_fields: bool
    ) -> list[_ApplicableTable]:
        """Find the tables that limit the reading's quantity in its frequency range. The arguments are `compare`'s."""
        if not any(any(overlaps(table, *reading.range_mhz)) for table in covering_tables(self.tables)):
            return []
        tables = summed_tables(self.tables, sum_kind) if sum_kind else [t for t in self.tables if not t.sum_only]
        plane_wave = reading.quantity == "s" or not needs_both_fields(reading)
        applicable = []
        for table in tables:
            whole_table = s_as_fields and reading.quantity == "s"
            for_quantity = table if whole_table else self._for_quantity(table, reading.quantity, plane_wave)
            governs = table.sum_governs if sum_kind else None
            if limit := _worst_limit(for_quantity, reading, governs):
                applicable.append(_ApplicableTable(table, for_quantity, governs, limit))
        return applicable
