"""Checking the tables of limits that an exhibit reprints, against the edition that each matches best.

An exhibit may round a limit, abridge a table or leave the unit of f unsaid, so this is lenient. A rule's own text is
compared exactly, in rule_text/.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

from rflimits.catalog.bands import bands_at
from rflimits.catalog.content import RuleData
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.errors import InputError, RflimitsError
from rflimits.quantities.physics import MICROTESLA_PER_A_M, W_M2_PER_UNIT
from rflimits_audit.checks import Check, Slip, wrong_words
from rflimits_audit.cited_rules import Basis
from rflimits_audit.limits.matching import thresholds_by_band
from rflimits_audit.limits.notation import OPEN_MHZ, frequency_unit_mhz
from rflimits_audit.limits.tables import QUANTITY_NAMES, Column, DocumentLine, LimitCell, limit_tables
from rflimits_audit.printed import PrintedResult
from rflimits_tables.blocks import Place, SheetLine
from rflimits_tables.figures import TOLERANCE, Figure

_PROBES = (0.5, 0.03, 0.97)  # across a band, by its logarithm: the middle, and near each edge
_COARSEST = 0.025  # 0.16 for 0.163 is a rounding; 1 for 1.29 is not
_LEAST_SHARE = 0.5  # of its cells must be right for a table to count as a reprint

Limits = list[tuple[float, str]]  # values in the unit of a printed column, each with its formula


class ReprintedCell(NamedTuple):
    """A readable cell of a reprinted table."""

    place: Place
    band: str
    limit: LimitCell


class Reprint(NamedTuple):
    """A reprinted table. A row has several readings if its text has dropped the empty cells."""

    rows: list[list[list[ReprintedCell]]]

    @property
    def cells(self) -> list[ReprintedCell]:
        """List the cells as they most likely stand."""
        return [cell for likeliest, *_ in self.rows for cell in likeliest]


class ReprintedRule(NamedTuple):
    """What a table may reprint: one tier of an edition, or one of its exemptions, which has no tier."""

    edition: Edition
    tier: str | None
    citation: str
    limits_at: Callable[[Column, float], Limits]  # by column and frequency in MHz


class Match(NamedTuple):
    """A reprinted table, checked against one rule."""

    source: ReprintedRule
    checks: list[Check]

    @property
    def right_count(self) -> int:
        return sum(check.outcome == "right" for check in self.checks)

    @property
    def is_reprint(self) -> bool:
        return self.right_count > max(1, _LEAST_SHARE * len(self.checks))


def document_lines(lines: Sequence[SheetLine]) -> list[DocumentLine]:
    return [DocumentLine(line.place.sheet, line.place.row, line.cells) for line in lines]


def reprints_in(lines: Sequence[SheetLine]) -> Iterator[Reprint]:
    """Yield each table of limits among `lines`."""

    def readable(cells: Sequence[LimitCell]) -> list[ReprintedCell]:
        return [
            ReprintedCell(Place(cell.line.sheet, cell.line.row, cell.column_index), cell.band, cell)
            for cell in cells
            if cell.formula and all(cell.mhz)
        ]

    for table in limit_tables(document_lines(lines)):
        reprint = Reprint([[readable(cells) for cells in readings] for readings in table.rows])
        if reprint.cells:
            yield reprint


def match_of(reprint: Reprint, basis: Basis) -> Match | None:
    """Find the rule that a table reprints, and check it. The editions in question are tried first, and win a tie."""
    for editions in (basis.comparable, _every_edition(basis)):
        matches = [Match(rule, list(_check_cells(reprint, rule))) for each in editions for rule in _rules_of(each)]
        if reprinted := [match for match in matches if match.is_reprint]:
            best = max(reprinted, key=lambda match: match.right_count)
            return Match(best.source, [*best.checks, *_check_name(reprint, best, basis), *_check_edges(reprint, best)])
    return None


def _every_edition(basis: Basis) -> Iterator[Edition]:
    for regime in basis.brief.catalog.regimes:
        with suppress(RflimitsError):
            yield from basis.brief.editions([regime])


def _rules_of(edition: Edition) -> Iterator[ReprintedRule]:
    """Yield each tier of an edition, and each of its exemptions that has thresholds by frequency."""
    for tier, sum_only in product(edition.tiers, (False, True)):  # the levels for sums are printed as a table apart
        if tables := [table for table in edition.tables if table.tier == tier and table.sum_only == sum_only]:
            yield ReprintedRule(edition, tier, tables[0].citation, partial(_levels_at, tables))
    for exemption in edition.exemptions:
        if "bands" in exemption.values:
            yield ReprintedRule(edition, None, exemption.citation, partial(_thresholds_at, exemption))


def _levels_at(tables: Sequence[Table], column: Column, frequency_mhz: float) -> Limits:
    """Return what `tables` give for a printed column. A flux density may be derived from the magnetic field."""
    found = []
    for table in tables:
        for band in bands_at(table, frequency_mhz):
            quantity, factor = column.quantity, 1.0
            if quantity == "s":
                factor = W_M2_PER_UNIT[table.s_unit] / column.size
            elif quantity == "b" and "b" not in band.cells:
                quantity, factor = "h", MICROTESLA_PER_A_M
            if cell := band.cells.get(str(quantity)):
                found.append(
                    (cell(frequency_mhz) * factor, cell.text if factor == 1 else f"{factor:.4g} × {cell.text}")
                )
    return found


def _thresholds_at(exemption: RuleData, column: Column, frequency_mhz: float) -> Limits:
    """Return an exemption's thresholds as its limit file has them, since exhibits seldom head them with a unit."""
    if column.quantity != "threshold":
        return []
    thresholds = thresholds_by_band(exemption.values["bands"])
    return [(cell(frequency_mhz), cell.text) for (low, high), cell, _ in thresholds if low <= frequency_mhz <= high]


def _printed_values(cell: LimitCell, frequency_mhz: float) -> list[float]:
    """Work out a cell with f in the unit of its row, in MHz and in GHz."""
    assert cell.formula
    values = []
    for unit_mhz in (frequency_unit_mhz(cell.band) or 1.0, 1.0, 1000.0):
        with suppress(InputError):
            values.append(cell.formula(frequency_mhz / unit_mhz))
    return values


def _tolerance(cell: LimitCell) -> float:
    """Return how far a cell may be off, as a share: half the last digit of its first number, within bounds."""
    number = re.search(r"[0-9]+(?:[.,][0-9]+)?", cell.text)
    digits = int(re.sub("[.,]", "", number[0])) if number else 0
    if cell.column.quantity == "b" or not digits:  # a flux density is often derived from a rounded magnetic field
        return _COARSEST
    return min(max(0.5 / digits, TOLERANCE), _COARSEST)


def _probes_mhz(cell: LimitCell) -> list[float]:
    """Choose the frequencies at which to try a cell. An open range is tried over a factor of three."""
    low, high = cell.mhz
    if low == OPEN_MHZ[0]:
        low = high / 3
    if high == OPEN_MHZ[1]:
        high = low * 3
    return [low * (high / low) ** share for share in _PROBES] if high > 0 else []


def _check_cells(reprint: Reprint, rule: ReprintedRule) -> Iterator[Check]:
    """Check each cell for which the rule has a figure. A row whose range is too wide gets one finding."""
    too_wide = set()
    for place, band, cell in (cell for readings in reprint.rows for cell in _best_reading(readings, rule)):
        probes = [(mhz, rule.limits_at(cell.column, mhz)) for mhz in _probes_mhz(cell) if _printed_values(cell, mhz)]
        probes = [(mhz, limits) for mhz, limits in probes if limits]
        failed = [(mhz, limits) for mhz, limits in probes if not _is_among(cell, mhz, limits)]
        is_too_wide = 0 < len(failed) < len(probes)
        if not probes or (is_too_wide and place.row in too_wide):
            continue
        frequency_mhz, [(right, right_text), *_] = (failed or probes)[0]
        if is_too_wide:
            too_wide.add(place.row)
            right_text += f" at {frequency_mhz:.3g} MHz"
        value = _printed_values(cell, frequency_mhz)[0]
        slips: tuple[Slip, ...] = ()
        if right_text.endswith("/f^2") and math.isclose(value, right * frequency_mhz, rel_tol=TOLERANCE):
            slips = (Slip("square-left-out", "the square was left out"),)
        what = f"{QUANTITY_NAMES[str(cell.column.quantity)]} for {band}"
        printed = PrintedResult(Figure(cell.text, value, value, value))
        yield Check(
            "limit-table", what, place, printed, right, "wrong" if failed else "right", slips, -1, None, right_text
        )


def _best_reading(readings: Sequence[list[ReprintedCell]], rule: ReprintedRule) -> list[ReprintedCell]:
    """Choose the reading of a row that has most cells right."""

    def right_count(cells: Sequence[ReprintedCell]) -> int:
        probes = [(cell.limit, mhz) for cell in cells for mhz in _probes_mhz(cell.limit)[:1]]
        return sum(_is_among(limit, mhz, rule.limits_at(limit.column, mhz)) for limit, mhz in probes)

    return max(readings, key=right_count) if len(readings) > 1 else readings[0]


def _is_among(cell: LimitCell, frequency_mhz: float, limits: Limits) -> bool:
    values = _printed_values(cell, frequency_mhz)
    return any(math.isclose(value, limit, rel_tol=_tolerance(cell)) for value in values for limit, _ in limits)


def _wrong_words(cell: ReprintedCell, what: str, printed: str, right: str, *slips: Slip) -> Check:
    """Make the failed check of a caption or a range, in the row of `cell`."""
    return wrong_words("limit-table", what, cell.place._replace(column=None), printed, right, *slips)


def _check_name(reprint: Reprint, match: Match, basis: Basis) -> Iterator[Check]:
    """Fault a sound table that stands under the name of another tier or edition."""
    edition, tier, *_ = match.source
    first = reprint.cells[0]
    if tier and first.limit.tier != tier and first.limit.tier in edition.tiers:
        slip = Slip("other-tier", "the caption or the table is that of the other tier")
        yield _wrong_words(first, "table", f"the {tier} limits", f"the {first.limit.tier} limits", slip)
    cited = [key for key in basis.cited if key.partition("@")[0] == edition.regime]
    if cited and edition.key not in cited:
        slip = Slip("other-edition", "the table was carried over from another edition")
        yield _wrong_words(first, "table", f"that of {edition.key}", f"that of {cited[0]}, which is cited", slip)


def _check_edges(reprint: Reprint, match: Match) -> Iterator[Check]:
    """Fault a row that does not start where the one above ends, even beyond the frequencies that the edition has."""
    first_cells = {cell.place.row: cell for cell in reversed(reprint.cells)}
    too_wide = {
        check.place.row for check in match.checks if check.outcome == "wrong" and " at " in str(check.right_text)
    }
    for row, next_row in pairwise(sorted(first_cells)):
        above, below = first_cells[row].limit, first_cells[next_row].limit
        # Rows overlap on purpose where one table holds limits of two kinds.
        overlaps = below.mhz[1] <= above.mhz[1] or below.mhz[0] == above.mhz[0]
        if next_row != row + 1 or overlaps or too_wide & {row, next_row}:
            continue
        if not math.isclose(above.mhz[1], below.mhz[0], rel_tol=_COARSEST):
            yield _wrong_words(first_cells[next_row], "band", below.band, f"one that starts where {above.band} ends")
