"""Checking the grids of thresholds that an exhibit reprints, against the exemption that each matches best."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rflimits.catalog.confirmations import confirmation_of
from rflimits.catalog.edition import Edition
from rflimits.devices.transmitter import Transmitter
from rflimits_audit.checks import Check
from rflimits_audit.cited_rules import Basis
from rflimits_audit.exemptions import routes
from rflimits_audit.limits.grids import GridCell, threshold_grids
from rflimits_audit.limits.reprints import document_lines
from rflimits_audit.printed import number
from rflimits_tables.blocks import Place, SheetLine

_SLACK_W = 0.5e-3  # either way, as the published grids are themselves worked from rounded values
_LEAST_SHARE = 0.7  # of its cells must be right for a grid to count as a reprint
_FEWEST_RIGHT = 3


def check_grid(lines: Sequence[SheetLine], basis: Basis) -> tuple[str, list[Check]] | None:
    """Return the name of the exemption whose grid `lines` reprint, if any, and the check of each cell."""
    cells = [cell for grid in threshold_grids(document_lines(lines)) for cell in grid.cells]
    if not cells:
        return None
    checks_by_name: defaultdict[str, list[Check]] = defaultdict(list)
    for edition in basis.comparable:
        for body in ("head-trunk", "limb"):
            for cell in cells:
                for name, check in _check_cell(cell, edition, body, basis):
                    checks_by_name[name].append(check)
    right_counts = {name: sum(check.outcome == "right" for check in checks) for name, checks in checks_by_name.items()}
    best = max(right_counts, key=lambda name: right_counts[name], default=None)
    if best and right_counts[best] >= max(_FEWEST_RIGHT, _LEAST_SHARE * len(checks_by_name[best])):
        return best, checks_by_name[best]
    return None


def _check_cell(cell: GridCell, edition: Edition, body: str, basis: Basis) -> Iterator[tuple[str, Check]]:
    """Check one cell against each exemption of an edition that has a threshold there, and yield its name too."""
    transmitter = Transmitter(
        frequency_mhz=cell.frequency_mhz, power_w=1e-3, gain_dbi=0.0, distance_m=cell.distance_mm / 1000, body=body
    )
    place = Place(cell.line.sheet, cell.line.row, cell.column_index)
    what = f"threshold for {cell.frequency_mhz:g} MHz and {cell.distance_mm:g} mm"
    printed = number(f"{cell.digits} mW", "mW", 1e-3)
    for result in routes(transmitter, edition, basis.rules[0].tier, basis):
        right_w = result.route.threshold_w or 0
        is_right = printed.figure.agrees(min(max(printed.figure.value, right_w - _SLACK_W), right_w + _SLACK_W))
        right_text = printed.like(right_w)
        if result.evidence == "unverified" and not confirmation_of(edition, result.rule):
            right_text += " (our figure is unverified)"
        rule = f"{edition.key}, limb" if body == "limb" else edition.key
        check = Check("limit-table", what, place, printed, right_w, "right" if is_right else "wrong", sense=-1)
        yield f"{result.citation} ({rule})", check._replace(right_text=right_text)
