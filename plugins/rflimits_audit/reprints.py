"""Reprinted tables of limits and thresholds, held cell by cell against the edition that they match best."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from rflimits.catalog.bands import bands_at
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.errors import InputError, RflimitsError
from rflimits.quantities.formula import Formula
from rflimits.quantities.physics import MICROTESLA_PER_A_M, W_M2_PER_UNIT
from rflimits_audit.checks import Check, Slip
from rflimits_audit.cited_rules import Basis, tier_named
from rflimits_audit.notation import OPEN_MHZ, Cell, Reprint
from rflimits_audit.printed import PrintedResult
from rflimits_tables.blocks import Place
from rflimits_tables.figures import TOLERANCE, Figure
from rflimits_tables.lexer import leading_number

_NAMES = {"e": "electric field", "h": "magnetic field", "b": "flux density", "minutes": "averaging time"}
_PROBES = (0.5, 0.03, 0.97)  # across a band, by its logarithm: the middle, and near each edge
_COARSEST = 0.025  # 0.16 for 0.163 is a rounding; 1 for 1.29 is not
_MATCHES = 0.5  # the share of cells that makes a table a reprint


class ReprintedRule(NamedTuple):
    """One tier of an edition, or one of its tables of thresholds."""

    edition: Edition
    tier: str | None
    citation: str
    cells: Callable[[str, float], list[tuple[float, str]]]  # values and their formulas, by column and frequency


class Match(NamedTuple):
    source: ReprintedRule
    checks: list[Check]

    @property
    def score(self) -> tuple[bool, int]:
        right = sum(check.outcome == "right" for check in self.checks)
        return right > max(1, _MATCHES * len(self.checks)), right


def match_of(reprint: Reprint, basis: Basis) -> Match | None:
    """The editions in question are tried first, and win a tie."""
    for editions in (lambda: basis.comparable, lambda: _every_edition(basis)):
        sources = [source for edition in editions() for source in _sources(edition)]
        matches = [Match(source, list(_checks(reprint, source))) for source in sources]
        if (best := max(matches, key=lambda match: match.score, default=None)) and best.score[0]:
            return Match(best.source, [*best.checks, *_misplaced(reprint, best, basis), *_gaps(reprint, best)])
    return None


def _every_edition(basis: Basis) -> Iterator[Edition]:
    for regime in basis.brief.catalog.regimes:
        try:
            yield from basis.brief.editions([regime])
        except RflimitsError:
            continue


def _sources(edition: Edition) -> Iterator[ReprintedRule]:
    for tier in edition.tiers:
        if tables := [table for table in edition.tables if table.tier == tier and not table.sum_only]:
            yield ReprintedRule(edition, tier, tables[0].citation, partial(_limits, tables))
    for data in edition.exemptions:
        if bands := data.values.get("bands"):
            yield ReprintedRule(edition, None, data.citation, partial(_thresholds, bands))


def _limits(tables: Sequence[Table], column: str, frequency_mhz: float) -> list[tuple[float, str]]:
    found = []
    for table, band in ((each, band) for each in tables for band in bands_at(each, frequency_mhz)):
        key, scale = column, 1.0
        if column in W_M2_PER_UNIT:
            key, scale = "s", W_M2_PER_UNIT[table.s_unit] / W_M2_PER_UNIT[column]
        elif column == "b" and "b" not in band.cells:
            key, scale = "h", MICROTESLA_PER_A_M
        if cell := band.cells.get(key):
            found.append((cell(frequency_mhz) * scale, cell.text if scale == 1 else f"{scale:.4g} × {cell.text}"))
    return found


def _thresholds(bands: Sequence[Mapping[str, Any]], column: str, frequency_mhz: float) -> list[tuple[float, str]]:
    inside = [band for band in bands if column == "threshold" and band["mhz"][0] <= frequency_mhz <= band["mhz"][1]]
    formulas = [Formula(cell) for band in inside for key, cell in band.items() if key != "mhz"]
    return [(formula(frequency_mhz), formula.text) for formula in formulas]


def _values(cell: Cell, frequency_mhz: float) -> list[float]:
    values = []
    for formula in cell.readings:
        for unit_mhz in cell.units_mhz:
            try:
                values.append(formula(frequency_mhz / unit_mhz))
            except InputError:
                continue
    return values


def _tolerance(cell: Cell) -> float:
    digits = re.search(r"[0-9]+(?:\.[0-9]+)?", cell.text.replace(",", "."))
    value, half = leading_number(digits[0]) if digits else (0.0, 0.0)
    # A flux density is often derived from a rounded magnetic field.
    return _COARSEST if cell.column == "b" or not value else min(max(half / value, TOLERANCE), _COARSEST)


def _checks(reprint: Reprint, source: ReprintedRule) -> Iterator[Check]:
    misranged = set()
    for cell in reprint.cells:
        low, high = cell.mhz
        low, high = (high / 3 if low == OPEN_MHZ[0] else low), (low * 3 if high == OPEN_MHZ[1] else high)
        points = [low * (high / low) ** share for share in _PROBES] if high > 0 else []
        probes = [(point, rights) for point in points if (rights := source.cells(cell.column, point))]
        probes = [(point, rights) for point, rights in probes if _values(cell, point)]
        failed = [
            (point, rights)
            for point, rights in probes
            if not any(math.isclose(a, b, rel_tol=_tolerance(cell)) for a in _values(cell, point) for b, _ in rights)
        ]
        if not probes or (failed and len(failed) < len(probes) and cell.place.row in misranged):
            continue
        point_mhz, [(right, text), *_] = (failed or probes)[0]
        if failed and len(failed) < len(probes):  # the formula is right, and its band too wide
            misranged.add(cell.place.row)
            text += f" at {point_mhz:.3g} MHz"
        value = _values(cell, point_mhz)[0]
        slips = [Slip("square-left-out", "the square was left out")] * (
            text.endswith("/f^2") and math.isclose(value, right * point_mhz, rel_tol=TOLERANCE)
        )
        what = f"{_NAMES.get(cell.column, 'threshold' if source.tier is None else 'density')} for {cell.band}"
        printed = PrintedResult(Figure(cell.text, value, value, value))
        outcome = "wrong" if failed else "right"
        yield Check("limit-table", what, cell.place, printed, right, outcome, (*slips,), -1, None, text)


def _note(place: Place, what: str, printed: str, right: str, *slips: Slip) -> Check:
    return Check("limit-table", what, place, PrintedResult(Figure(printed, 1, 1, 1)), 1, "wrong", slips, 0, None, right)


def _misplaced(reprint: Reprint, match: Match, basis: Basis) -> Iterator[Check]:
    """A sound table under the name of another tier or edition."""
    edition, tier, where = match.source.edition, match.source.tier, reprint.cells[0].place._replace(column=None)
    if tier and (named := tier_named(reprint.caption)) and named != tier and named in edition.tiers:
        slip = Slip("other-tier", "the caption or the table is that of the other tier")
        yield _note(where, "table", f"the {tier} limits", f"the {named} limits", slip)
    cited = [key for key in basis.cited if key.partition("@")[0] == edition.regime]
    if cited and edition.key not in cited:
        slip = Slip("other-edition", "the table was carried over from another edition")
        yield _note(where, "table", f"that of {edition.key}", f"that of {cited[0]}, which is cited", slip)


def _gaps(reprint: Reprint, match: Match) -> Iterator[Check]:
    """Bands must meet, even those that lie beyond what we hold."""
    rows = {cell.place.row: cell for cell in reversed(reprint.cells)}
    faulted = {
        check.place.row for check in match.checks if check.outcome == "wrong" and " at " in str(check.right_text)
    }
    for above, below in pairwise(rows[row] for row in sorted(rows)):
        adjacent = below.place.row == above.place.row + 1 and not faulted & {above.place.row, below.place.row}
        overlaps = below.mhz[1] <= above.mhz[1] or below.mhz[0] == above.mhz[0]  # tables of two kinds in one
        if adjacent and not overlaps and not math.isclose(above.mhz[1], below.mhz[0], rel_tol=_COARSEST):
            where = below.place._replace(column=None)
            yield _note(where, "band", below.band, f"one that starts where {above.band} ends")
