"""Which column of which table a reading is held against."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from rflimits.catalog.bands import Band, Level, covering, gaps, overlaps, worst_level
from rflimits.catalog.table import Table
from rflimits.exposure.sums import summed_tables
from rflimits_surveys.logs import Log
from rflimits_surveys.survey import Reading

# Up to here E and H are each needed, however far the source (ICNIRP 2020, notes to Table 6). Under other rules this
# is our precaution: a wavelength is 10 m or more, so the near field is where people are.
APART_MHZ = 30.0
FIELDS = {"E": ("e",), "H": ("h", "b")}
_FIELD_OF = {column: name for name, columns in FIELDS.items() for column in columns}
_SAME_FREQUENCY = 1.02
_OWN_COLUMNS = {"e": ("e", "s"), "h": ("h", "b", "s"), "b": ("b", "h", "s"), "s": ("s",)}


class Comparison(NamedTuple):
    """A reading against one table, at its worst frequency and in its worst window."""

    reading: Reading
    exposure: Log | float  # power density, as of a plane wave
    table: Table
    level: Level
    s_w_m2: float

    @property
    def ratio(self) -> float:
        return self.s_w_m2 / self.level.limit_w_m2


class Spans:
    """The frequencies at which something was read."""

    def __init__(self, readings: Iterable[Reading]) -> None:
        spans = sorted(reading.range_mhz for reading in readings)
        self._lows_mhz, self._reach_mhz = [low for low, _ in spans], list(accumulate((high for _, high in spans), max))

    def meet(self, reading: Reading) -> bool:
        low_mhz, high_mhz = reading.range_mhz
        started = bisect_right(self._lows_mhz, high_mhz * _SAME_FREQUENCY)
        return started > 0 and self._reach_mhz[started - 1] * _SAME_FREQUENCY >= low_mhz


def field_of(reading: Reading) -> str | None:
    return _FIELD_OF.get(reading.quantity)


def is_apart(reading: Reading) -> bool:
    return reading.range_mhz[1] <= APART_MHZ


def _narrowed(band: Band, quantity: str, converts: bool) -> Band | None:
    """The band with the one column that counts. Another field's column counts only for a plane wave."""
    column = next((column for column in _OWN_COLUMNS[quantity] if column in band.cells), None)
    if column is None:
        return band if converts else None
    return replace(band, cells={name: cell for name, cell in band.cells.items() if name in (column, "minutes")})


class _Column(NamedTuple):
    table: Table
    narrowed: Table
    rule: str | None
    steady: Level  # the strictest of the range, for a level that does not vary


class Limits:
    """A tier's tables. What it finds is kept, because a spectrum's frequencies come again at every point."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.tables = tables
        self.kinds = list(dict.fromkeys(table.kind for table in tables))
        stand_ins = {table.kind for table in tables if table.sum_only}
        # Limits that no sum takes are for one antenna alone, which an instrument cannot tell from its neighbours.
        self.per_antenna = {table for table in tables if table.sum == "none" and table.kind not in stand_ins}
        self.only_per_antenna = bool(tables) and self.per_antenna >= set(covering(tables))
        self._narrowed: dict[tuple[Table, str, bool], Table] = {}
        self._columns: dict[tuple[tuple[float, float], str, str | None, bool], list[_Column]] = {}
        self._gaps: dict[tuple[float, float], list[tuple[float, float]]] = {}

    def gaps(self, reading: Reading) -> list[tuple[float, float]]:
        if reading.range_mhz not in self._gaps:
            self._gaps[reading.range_mhz] = gaps(self.tables, *reading.range_mhz)
        return self._gaps[reading.range_mhz]

    def fields(self, reading: Reading) -> list[str]:
        """Those of E and H that the tier limits at the reading's frequency."""
        bands = [b for t in self.tables if not t.sum_only for _, _, b in overlaps(t, *reading.range_mhz)]
        return [name for name, columns in FIELDS.items() if any(c in band.cells for band in bands for c in columns)]

    def compare(
        self, reading: Reading, exposure: Log | float, summed: str | None = None, s_as_fields: bool = False
    ) -> list[Comparison]:
        """With each table that binds a source alone; or with those of the sum of one kind."""
        key = reading.range_mhz, reading.quantity, summed, s_as_fields
        if key not in self._columns:
            self._columns[key] = self._find(reading, summed, s_as_fields)
        if isinstance(exposure, float):
            return [Comparison(reading, exposure, each.table, each.steady, exposure) for each in self._columns[key]]

        def mean_w_m2(level: Level) -> float:
            return exposure.worst_w_m2(level.averaging_min)

        found = ((c.table, worst_level(c.narrowed, *reading.range_mhz, mean_w_m2, c.rule)) for c in self._columns[key])
        return [Comparison(reading, exposure, table, level, mean_w_m2(level)) for table, level in found if level]

    def _find(self, reading: Reading, summed: str | None, s_as_fields: bool) -> list[_Column]:
        if not any(any(overlaps(table, *reading.range_mhz)) for table in covering(self.tables)):
            return []
        converts, columns = reading.quantity == "s" or not is_apart(reading), []
        for table in summed_tables(self.tables, summed) if summed else (t for t in self.tables if not t.sum_only):
            if (key := (table, reading.quantity, converts)) not in self._narrowed:
                bands = (_narrowed(band, reading.quantity, converts) for band in table.bands)
                self._narrowed[key] = replace(table, bands=tuple(filter(None, bands)))
            rule = table.sum_governs if summed else None
            narrowed = table if s_as_fields and reading.quantity == "s" else self._narrowed[key]
            if level := worst_level(narrowed, *reading.range_mhz, rule=rule):
                columns.append(_Column(table, narrowed, rule, level))
        return columns
