"""The bands of a printed table, and the rules for reading a value off them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from rflimits.errors import InputError
from rflimits.quantities.formula import Formula, PowerLaw
from rflimits.quantities.physics import IMPEDANCE_OHM, MICROTESLA_PER_A_M, W_M2_PER_UNIT
from rflimits.quantities.solving import highest, peak

KINDS = ("whole-body", "local", "stimulation", "peak")
EVIDENCE = ("primary", "secondary", "unverified")  # strongest first
FIELD_COLUMNS = ("e", "h", "b")
LIMIT_COLUMNS = (*FIELD_COLUMNS, "s")
COLUMNS = (*LIMIT_COLUMNS, "minutes")
EDGES = ("lower", "upper", "stricter")
EXCLUDES = ("low", "high", "both")
EXCLUDES_LOW = ("low", "both")
EXCLUDES_HIGH = ("high", "both")
BAND_OPTIONS = ("excludes", "amplitude", "brief", "note")
# Plane wave: S = factor · field².
_PLANE_WAVE_FACTORS = {"e": 1 / IMPEDANCE_OHM, "h": IMPEDANCE_OHM, "b": IMPEDANCE_OHM / MICROTESLA_PER_A_M**2}


class Level(NamedTuple):
    """A table's limits at one frequency. `limit_w_m2` is the governing one, as a plane-wave power density."""

    frequency_mhz: float
    e_v_m: float | None
    h_a_m: float | None
    b_ut: float | None
    s_w_m2: float | None
    averaging_min: float | None
    limit_w_m2: float


@dataclass(frozen=True, eq=False)
class Band:
    """One row of a table of limits."""

    mhz: tuple[float, float]
    cells: dict[str, Formula]  # by column: e, h, b, s or minutes
    excludes: str | None = None  # the ends that are not part of the band: low, high or both
    amplitude: bool = False  # the fields are amplitudes, not rms
    brief: float | None = None  # the constant of a limit on brief exposures
    note: str | None = None

    def governing(self, rule: str | None) -> list[str]:
        """Return the columns that decide a verdict under `rule`, a value of the table key `governs`.

        By default S decides where the band prints it, and the fields decide elsewhere.
        """
        fields = [column for column in FIELD_COLUMNS if column in self.cells]
        if "s" not in self.cells or (rule == "fields" and fields):
            return fields
        return [*fields, "s"] if rule in ("strictest", "e-plus-h") else ["s"]


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """A table as the rule prints it; `Table` adds fast lookups. docs/data-format.md describes each attribute."""

    tier: str
    kind: str
    citation: str
    evidence: str
    bands: tuple[Band, ...]
    s_unit: str = "W/m2"
    edges: str | None = None
    governs: str | None = None
    sum: str | None = None
    sum_governs: str | None = None
    sum_evidence: str | None = None
    sum_only: bool = False
    selector: str | None = None
    case: str | None = None
    note: str | None = None
    adopted_from: str | None = None

    @cached_property
    def _owned_spans(self) -> tuple[tuple[float, float, Band], ...]:
        """List each band as (low MHz, high MHz, band), with both ends included.

        An edge that the band excludes, or that `edges` gives to its neighbour, is moved inwards by one float.
        """
        spans = []
        for index, band in enumerate(self.bands):
            low, high = band.mhz
            below = self.bands[index - 1] if index else None
            above = self.bands[index + 1] if index + 1 < len(self.bands) else None
            shares_low = below is not None and below.mhz[1] == low and below.excludes not in EXCLUDES_HIGH
            shares_high = above is not None and above.mhz[0] == high and above.excludes not in EXCLUDES_LOW
            if band.excludes in EXCLUDES_LOW or (self.edges == "lower" and shares_low):
                low = math.nextafter(low, math.inf)
            if band.excludes in EXCLUDES_HIGH or (self.edges == "upper" and shares_high):
                high = math.nextafter(high, 0)
            spans.append((low, high, band))
        return tuple(spans)


AnyTable = TypeVar("AnyTable", bound=PrintedTable)

# These are functions and not methods, because Table is public and they are not.


def owned_spans(table: PrintedTable) -> tuple[tuple[float, float, Band], ...]:
    """Return each band as (low MHz, high MHz, band), without the edges that belong to another band or to none."""
    return table._owned_spans


def adds_fields(table: PrintedTable) -> bool:
    """Tell whether several sources add by field strength, as they do by default for stimulation, and not by power."""
    if table.sum:
        return table.sum == "field"
    return table.kind == "stimulation"


def bands_at(table: PrintedTable, frequency_mhz: float) -> list[Band]:
    """Return the band that holds a frequency, if any, or both bands at an edge that the rule gives to neither."""
    return [band for low, high, band in table._owned_spans if low <= frequency_mhz <= high]


def _density_conversion(table: PrintedTable, band: Band, column: str) -> tuple[float, int]:
    """Return the factor and exponent that turn a cell of `column` into W/m²: S = factor · cell^exponent."""
    if column == "s":
        return W_M2_PER_UNIT[table.s_unit], 1
    factor = _PLANE_WAVE_FACTORS[column]
    if band.amplitude:
        factor /= 2  # the square of an rms field is half that of its amplitude
    return factor, 2


def density_w_m2(table: PrintedTable, band: Band, column: str, frequency_mhz: float) -> float:
    """Convert the band's limit in `column` (e, h, b or s) to an rms plane-wave power density."""
    factor, exponent = _density_conversion(table, band, column)
    return factor * band.cells[column](frequency_mhz) ** exponent


def density_law(table: PrintedTable, band: Band, column: str) -> PowerLaw | None:
    """Return the band's limit in `column` as a power law k·fⁿ in W/m², or None if the cell is no power law."""
    law = band.cells[column].law
    if law is None:
        return None
    factor, exponent = _density_conversion(table, band, column)
    return PowerLaw(factor * law.coefficient**exponent, law.exponent * exponent)


def band_limit_w_m2(table: PrintedTable, band: Band, frequency_mhz: float, rule: str | None) -> float:
    """Return the band's governing limit as a plane-wave power density. `rule` is a value of the key `governs`."""
    densities = [density_w_m2(table, band, column, frequency_mhz) for column in band.governing(rule)]
    if rule == "e-plus-h" and "s" not in band.cells:
        # The limit is the density at which the electric and the magnetic ratio add up to 1.
        exponent = 2 if adds_fields(table) else 1
        return math.pow(sum(density ** (-1 / exponent) for density in densities), -exponent)
    return min(densities)


def level_at(table: PrintedTable, frequency_mhz: float, rule: str | None = None) -> Level | None:
    """Read a table at one frequency, or return None if no band holds that frequency.

    At an edge that two bands share, each column takes the stricter value. `rule` replaces the table's `governs`.
    """
    bands = bands_at(table, frequency_mhz)
    if not bands:
        return None
    lowest: dict[str, float] = {}
    try:
        for band in bands:
            for column, cell in band.cells.items():
                lowest[column] = min(cell(frequency_mhz), lowest.get(column, math.inf))
        limit_w_m2 = min(band_limit_w_m2(table, band, frequency_mhz, rule or table.governs) for band in bands)
    except InputError as error:
        raise InputError(f"{table.citation}: {error}") from None
    e, h, b, s, minutes = map(lowest.get, COLUMNS)
    if any("minutes" not in band.cells for band in bands):
        minutes = None  # no averaging is stricter than any averaging time
    s_w_m2 = None if s is None else s * W_M2_PER_UNIT[table.s_unit]
    return Level(frequency_mhz, e, h, b, s_w_m2, minutes, limit_w_m2)


def overlaps(table: PrintedTable, low_mhz: float, high_mhz: float) -> Iterator[tuple[float, float, Band]]:
    """Yield (low MHz, high MHz, band) for the part of each band that lies between `low_mhz` and `high_mhz`."""
    for band_low_mhz, band_high_mhz, band in table._owned_spans:
        start_mhz = max(band_low_mhz, low_mhz)
        end_mhz = min(band_high_mhz, high_mhz)
        if start_mhz <= end_mhz:
            yield start_mhz, end_mhz, band


def worst_level(
    table: PrintedTable,
    low_mhz: float,
    high_mhz: float,
    share: Callable[[Level], float] = lambda level: 1.0,
    rule: str | None = None,
    turning_points: Callable[[Band, float, float], Iterable[float] | None] = lambda band, low, high: None,
) -> Level | None:
    """Read a table at the worst frequency of a range: where `share(level) / limit` is highest.

    `share` gives the part of the power that counts at a level, such as a time-averaging factor. A power law is worst
    at an end of its band, so only bands with other formulas are scanned. Where `share` varies within a band,
    `turning_points` must return the frequencies that a scan could step over, and that band is scanned too.
    """
    if low_mhz == high_mhz:
        return level_at(table, low_mhz, rule)

    def ratio(frequency_mhz: float) -> float:
        level = level_at(table, frequency_mhz, rule)
        return share(level) / level.limit_w_m2 if level else 0.0

    candidates_mhz = []
    for low, high, band in overlaps(table, low_mhz, high_mhz):
        candidates_mhz += [low, high]
        hints_mhz = turning_points(band, low, high)
        if low < high and (hints_mhz is not None or any(cell.law is None for cell in band.cells.values())):
            candidates_mhz.append(peak(ratio, low, high, hints_mhz or ()))
    if not candidates_mhz:
        return None
    # The first of equally bad frequencies is reported, so put round ones before the floats next to an edge.
    candidates_mhz.sort(key=lambda mhz: (float(f"{mhz:.12g}") != mhz, mhz))
    return level_at(table, highest(ratio, candidates_mhz), rule)


def covering_tables(tables: Iterable[AnyTable]) -> list[AnyTable]:
    """Select the tables that decide which frequencies a tier covers.

    These are its whole-body and stimulation tables. Local and peak tables count only if the tier has no others.
    """
    usable = [table for table in tables if not table.sum_only]
    return [table for table in usable if table.kind in ("whole-body", "stimulation")] or usable


def gaps(tables: Iterable[PrintedTable], low_mhz: float, high_mhz: float) -> list[tuple[float, float]]:
    """Return the parts of the range from `low_mhz` to `high_mhz` that `tables` do not cover."""
    covered = [(low, high) for table in covering_tables(tables) for low, high, _ in overlaps(table, low_mhz, high_mhz)]
    uncovered = []
    next_mhz = low_mhz  # the lowest frequency not yet accounted for
    for low, high in sorted(covered):
        if low > next_mhz:
            uncovered.append((next_mhz, math.nextafter(low, 0)))
        next_mhz = max(next_mhz, math.nextafter(high, math.inf))
    if next_mhz <= high_mhz:
        uncovered.append((next_mhz, high_mhz))
    return uncovered
