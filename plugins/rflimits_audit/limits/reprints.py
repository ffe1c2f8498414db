"""Checking the tables of limits that an exhibit reprints, against the edition that each matches best.

An exhibit may round a limit, abridge a table or leave the unit of f unsaid, so this is lenient. A rule's own text is
compared exactly, in rule_text.py.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rflimits.catalog.edition import Edition
from rflimits.devices.transmitter import Transmitter
from rflimits.quantities.formula import Formula
from rflimits.quantities.rounding import figures
from rflimits_audit.checks import Check, Slip, agreeing, wrong_words
from rflimits_audit.cited_rules import Basis
from rflimits_audit.exemptions import is_unverified, routes
from rflimits_audit.limits import matching
from rflimits_audit.limits.matching import TWO_DIGITS, Recorded
from rflimits_audit.limits.notation import OPEN_MHZ
from rflimits_audit.limits.tables import LimitCell, LimitTable
from rflimits_audit.printed import Printed
from rflimits_tables.figures import TOLERANCE, Figure
from rflimits_tables.lexer import scan

_UNITS_OF_F_MHZ = (matching.ROW_UNIT, 1.0, 1000.0)
_UNVERIFIED = "mW (our figure is unverified)"
_GRID_SLACK_MW = 0.5  # either way, as the published grids are themselves worked from rounded values


class Reprint(NamedTuple):
    """A printed table, checked against one tier or exemption of an edition."""

    edition: Edition
    tier: str | None
    name: str
    checks: list[Check]


def reprint_of(table: LimitTable, basis: Basis) -> Reprint | None:
    """Find what a table reprints, and check it. The editions in question are tried first, and win a tie."""
    others = () if table.is_grid else basis.brief.catalog.regimes
    for editions in (basis.comparable, basis.brief.editions(others)):
        fitting = []
        for edition in editions:
            recorded = _thresholds(table, edition, basis) if table.is_grid else matching.recorded_figures(edition)
            for source in matching.by_source(recorded):
                rows = (max((_check_row(cells, source) for cells in row), key=agreeing) for row in table.rows)
                checks = [check for row in rows for check in row]
                if agreeing(checks) > max(1, len(checks) / 2):
                    tier = source[0].tier
                    name = f"{edition.key}, {tier}" if tier else source[0].citation
                    fitting.append(Reprint(edition, tier, name, checks))
        if best := max(fitting, key=lambda reprint: agreeing(reprint.checks), default=None):
            best.checks.extend([*_check_name(table.cells[0], best, basis), *_check_edges(table, best.checks)])
            for check in best.checks:
                check.name = best.name
            return best
    return None


def _thresholds(grid: LimitTable, edition: Edition, basis: Basis) -> Iterator[Recorded]:
    """Work out each of an edition's thresholds at each point of a grid, which may be one for limbs."""
    for body, suffix in (("head-trunk", ""), ("limb", ", limb")):
        for cell in grid.cells:
            if distance_mm := cell.column.distance_mm:
                probe = Transmitter(
                    frequency_mhz=cell.mhz[0], power_w=1e-3, gain_dbi=0.0, distance_m=distance_mm / 1000, body=body
                )
                for result in routes(probe, edition, basis.rules[0].tier, basis):
                    name = result.citation + suffix
                    column = cell.column._replace(heading=_UNVERIFIED if is_unverified(result, edition) else "mW")
                    yield Recorded(
                        name, name, column, cell.mhz, Formula(figures((result.route.threshold_w or 0) * 1e3))
                    )


def _slack(cell: LimitCell) -> float:
    """Return how far a cell may be off, as a share: half the last digit of its first number, within bounds."""
    first = next(scan(re.sub("^[^0-9]+", "", cell.text)), None)
    if cell.column.quantity == "b" or not first or not first.value:  # B is often derived from a rounded H
        return TWO_DIGITS
    share = max(first.half_digit / first.value, TOLERANCE)
    return share + _GRID_SLACK_MW / first.value if cell.column.distance_mm else min(share, TWO_DIGITS)


def _check_row(cells: Iterable[LimitCell], source: Sequence[Recorded]) -> list[Check]:
    """Check each cell for which `source` has a figure. A row whose range is too wide gets one finding."""
    checks = []
    was_too_wide = False
    for cell in cells:
        overlaps = matching.overlaps(cell, source, _UNITS_OF_F_MHZ, _slack(cell)) if cell.formula else []
        low, high = cell.mhz
        # An open range is tried over a factor of three.
        span = (high / 3 if low == OPEN_MHZ[0] else low), (low * 3 if high == OPEN_MHZ[1] else high)
        probes = [
            (mhz, there)
            for mhz in (matching.across(span) if overlaps else ())
            if (there := [overlap for overlap in overlaps if overlap.mhz[0] <= mhz <= overlap.mhz[1]])
        ]
        failed = [(mhz, there) for mhz, there in probes if not any(overlap.agrees for overlap in there)]
        is_too_wide = 0 < len(failed) < len(probes)
        if not probes or (is_too_wide and was_too_wide):
            continue
        was_too_wide |= is_too_wide
        mhz, [(recorded, *_), *_] = (failed or probes)[0]
        value, right = matching.value_at(cell, mhz), recorded.formula(mhz) * recorded.column.size / cell.column.size
        text = matching.in_words(recorded, cell) + (f" at {mhz:.3g} MHz" if is_too_wide else "")
        slips = [Slip("square-left-out", "the square was left out", mhz)] if "/f^2" in text else []
        printed, outcome = Printed(Figure(cell.text, value, value, value)), "wrong" if failed else "right"
        what = matching.name_of(cell)
        checks.append(
            Check("limit-table", what, cell.place, printed, [right], slips, sense=-1, right_text=text, outcome=outcome)
        )
    return checks


def _check_name(first: LimitCell, reprint: Reprint, basis: Basis) -> Iterator[Check]:
    """Fault a sound table that stands under the name of another tier or edition."""
    edition, tier, place = reprint.edition, reprint.tier, first.place._replace(column=None)
    if tier and first.tier != tier and first.tier in edition.tiers:
        cause = Slip("other-tier", "the caption or the table is that of the other tier")
        yield wrong_words("limit-table", "table", place, f"the {tier} limits", f"the {first.tier} limits", cause)
    cited = [key for key in basis.cited if key.partition("@")[0] == edition.regime]
    if cited and edition.key not in cited and not first.column.distance_mm:
        cause = Slip("other-edition", "the table was carried over from another edition")
        right = f"that of {cited[0]}, which is cited"
        yield wrong_words("limit-table", "table", place, f"that of {edition.key}", right, cause)


def _check_edges(table: LimitTable, checks: Sequence[Check]) -> Iterator[Check]:
    """Fault a row that does not start where the one above ends, even beyond the frequencies that the edition has."""
    too_wide = {check.place.row for check in checks if " at " in str(check.right_text)}
    cells = (cell for cell in table.cells if cell.formula and not cell.column.distance_mm)
    for above, below in pairwise(cell for cell in cells if cell.place.row not in too_wide):
        # Rows overlap on purpose where one table holds limits of two kinds.
        is_next = below.place.row == above.place.row + 1 and above.mhz[1] < below.mhz[1]
        if is_next and not any(math.isclose(edge, below.mhz[0], rel_tol=TWO_DIGITS) for edge in above.mhz):
            right = f"one that starts where {above.band} ends"
            yield wrong_words("limit-table", "band", below.place._replace(column=None), below.band, right)
