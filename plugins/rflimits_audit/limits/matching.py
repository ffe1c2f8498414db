"""Holding a printed limit against the figures of an edition.

A document seldom prints its rows as a limit file has them: one table may hold two kinds of limit, and one row may span
several bands. So the comparison goes by frequency.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from rflimits.catalog.confirmations import part_name
from rflimits.catalog.edition import Edition
from rflimits.errors import InputError
from rflimits.quantities.formula import Formula
from rflimits.quantities.physics import MICROTESLA_PER_A_M, W_M2_PER_UNIT
from rflimits_audit.limits.notation import Span, row_unit_mhz, unit_of_f_mhz
from rflimits_audit.limits.tables import Column, LimitCell

QUANTITY_NAMES = {
    "e": "electric field",
    "h": "magnetic field",
    "b": "flux density",
    "s": "power density",
    "minutes": "averaging time",
    "threshold": "threshold",
}
ROW_UNIT = 0.0  # stands for "f is in the unit of its row"
TWO_DIGITS = 0.025  # how far rounding to two digits moves a limit: 0.16 for 0.163 is one, but 1 for 1.29 is not


class Recorded(NamedTuple):
    """One figure of an edition."""

    part: str  # the name of its table or exemption in a confirmation record
    citation: str
    column: Column  # its heading is its unit, where a document may use another
    mhz: Span
    formula: Formula
    tier: str | None = None  # an exemption has no tier and no kind
    kind: str | None = None
    sum_only: bool = False


class Overlap(NamedTuple):
    """A range in which a printed cell and a recorded figure give the same quantity."""

    recorded: Recorded
    mhz: Span
    agrees: bool


def recorded_figures(edition: Edition) -> Iterator[Recorded]:
    """Yield each cell of an edition's tables, and each threshold that an exemption has for a band."""
    for table in edition.tables:
        density = Column("s", W_M2_PER_UNIT[table.s_unit], table.s_unit.replace("2", "²"))
        for band in table.bands:
            for quantity, cell in band.cells.items():
                column = density if quantity == "s" else Column(quantity, heading="A/m" if quantity == "h" else "")
                yield Recorded(
                    part_name(table), table.citation, column, band.mhz, cell, table.tier, table.kind, table.sum_only
                )
    for exemption in edition.exemptions:
        bands = exemption.values.get("bands")
        for band in bands if isinstance(bands, list) else ():
            for key, cell in band.items() if isinstance(band, dict) and "mhz" in band else ():
                if unit := re.search(r"(?:^|_)(m?)w(?:_|$)", key):
                    column = Column("threshold", 1e-3 if unit[1] else 1.0, f"{unit[1]}W")
                    yield Recorded(exemption.name, exemption.citation, column, tuple(band["mhz"]), Formula(cell))


def by_source(figures: Iterable[Recorded]) -> list[list[Recorded]]:
    """Group the figures that one printed table may hold: a tier's, those only for its sums, or an exemption's."""
    groups = defaultdict(list)
    for figure in figures:
        groups[figure.tier or figure.part, figure.sum_only].append(figure)
    return list(groups.values())


def overlaps(cell: LimitCell, figures: Sequence[Recorded], units_mhz: Sequence[float], slack: float) -> list[Overlap]:
    """Find where `figures` give the quantity of `cell` within its range.

    The two agree there if they differ by less than the share `slack`, with f in any of `units_mhz`.
    """
    quantity, scale = cell.column.quantity, 1 / cell.column.size
    found = []
    for figure in figures:
        low, high = max(cell.mhz[0], figure.mhz[0]), min(cell.mhz[1], figure.mhz[1])
        is_shared = low < high or (low, high) in (figure.mhz, cell.mhz)
        if not is_shared or figure.column.distance_mm != cell.column.distance_mm:
            continue
        factor, allowed = figure.column.size * scale, slack
        # Rules print B beside H, each rounded, where a limit file may hold H alone.
        if (quantity, figure.column.quantity) == ("b", "h"):
            if any(other.part == figure.part and other.column.quantity == "b" for other in figures):
                continue
            factor, allowed = MICROTESLA_PER_A_M, TWO_DIGITS
        elif quantity != figure.column.quantity:
            continue
        rights = {mhz: figure.formula(mhz) * factor for mhz in across((low, high))}
        agrees = any(
            all(abs((value := value_at(cell, mhz, unit)) - right) < allowed * value for mhz, right in rights.items())
            for unit in units_mhz
        )
        found.append(Overlap(figure, (low, high), agrees))
    return found


def across(mhz: Span) -> list[float]:
    """Choose frequencies across a range, by its logarithm: the middle, and one near each edge."""
    low, high = mhz
    return [low * (high / low) ** share for share in (0.5, 0.03, 0.97)]


def value_at(cell: LimitCell, frequency_mhz: float, unit_mhz: float = ROW_UNIT) -> float:
    """Work a cell out, with f in `unit_mhz` unless the cell names its own. The result is 0 where it has no value."""
    with suppress(InputError):
        if cell.formula:
            return cell.formula(frequency_mhz / (unit_of_f_mhz(cell.text) or unit_mhz or row_unit_mhz(cell.band)))
    return 0


def covers(spans: Iterable[Span], mhz: Span) -> bool:
    """Tell whether `spans` leave no gap in the range `mhz`."""
    reached_mhz = mhz[0]
    for low, high in sorted(spans):
        if low <= reached_mhz <= high:
            reached_mhz = high
            if high >= mhz[1]:
                return True
    return False


def name_of(cell: LimitCell) -> str:
    return f"{QUANTITY_NAMES[cell.column.quantity]} for {cell.band}"


def in_words(figure: Recorded, cell: LimitCell) -> str:
    """Write a recorded figure, with its unit where that is not the one of `cell`."""
    is_alike = (figure.column.quantity, figure.column.size) == (cell.column.quantity, cell.column.size)
    if is_alike and not cell.column.distance_mm:
        return figure.formula.text
    return f"{figure.formula.text} {figure.column.heading}"
