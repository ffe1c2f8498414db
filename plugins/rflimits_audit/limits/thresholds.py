"""Comparing printed grids of thresholds with those that an edition holds, cell by cell and exactly."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from rflimits.catalog.content import RuleData
from rflimits.catalog.edition import Edition
from rflimits.catalog.threshold_grid import threshold_grid
from rflimits.text import listed
from rflimits_audit.limits.grids import GridCell, ThresholdGrid
from rflimits_audit.limits.results import Comparison, Difference, PartResult

Point = tuple[float, float]  # MHz, mm


@dataclass
class _RecordedGrid:
    """One grid of the edition, and the points of it that the document has been seen to print."""

    result: PartResult
    thresholds_mw: dict[Point, float]
    printed: set[Point] = field(default_factory=set)

    def agrees(self, cell: GridCell) -> bool:
        return self.thresholds_mw.get(_point(cell)) == float(cell.digits)

    def lacks(self, cell: GridCell) -> bool:
        return _point(cell) in self.thresholds_mw and _point(cell) not in self.printed


def compare_grids(grids: Sequence[ThresholdGrid], edition: Edition) -> Comparison:
    """Compare each printed grid with the edition's grid that it resembles most."""
    recorded = list(filter(None, map(_recorded_grid, edition.exemptions)))
    unmatched = [f"{line.place}: a row of thresholds could not be read" for grid in grids for line in grid.unread]
    distant = []
    for grid in grids:
        if closest := [each for each in recorded if _is_most(map(each.agrees, grid.cells))]:
            _enter(grid, closest[0])
        else:
            distant.append(grid)
    # A grid that mostly disagrees is taken for the edition's only if the document has no better one.
    for grid in distant:
        if alike := [each for each in recorded if _is_most(map(each.lacks, grid.cells))]:
            _enter(grid, alike[0])
        else:
            unmatched.append(f"{grid.cells[0].line.place}: a grid of thresholds that matches none of the edition's")
    for each in recorded:
        each.result.agreeing = len(each.printed)
        if each.result.places and not each.result.differences:
            each.result.missing = _missing([point for point in each.thresholds_mw if point not in each.printed])
    return Comparison([each.result for each in recorded], unmatched)


def _recorded_grid(exemption: RuleData) -> _RecordedGrid | None:
    """Return an exemption's grid, or None if its values hold none."""
    if thresholds_mw := threshold_grid(exemption):
        return _RecordedGrid(PartResult(exemption.name, exemption.citation, None, len(thresholds_mw)), thresholds_mw)
    return None


def _point(cell: GridCell) -> Point:
    return cell.frequency_mhz, cell.distance_mm


def _is_most(answers: Iterable[bool]) -> bool:
    counted = list(answers)
    return 2 * sum(counted) > len(counted)


def _enter(grid: ThresholdGrid, recorded: _RecordedGrid) -> None:
    """Mark the thresholds that a printed grid agrees with, and list those of its cells that differ."""
    recorded.result.places.append(grid.cells[0].line.place)
    for cell in grid.cells:
        if recorded.agrees(cell):
            recorded.printed.add(_point(cell))
            continue
        threshold_mw = recorded.thresholds_mw.get(_point(cell))
        what = f"threshold for {cell.frequency_mhz:g} MHz and {cell.distance_mm:g} mm"
        in_edition = None if threshold_mw is None else f"{threshold_mw:g} mW"
        recorded.result.differences.append(
            Difference(cell.line, cell.column_index, what, f"{cell.digits} mW", in_edition)
        )


def _missing(points: Iterable[Point]) -> list[str]:
    """Name some points of a grid, with the frequencies that lack the same distances together."""
    distances_by_frequency: dict[str, list[str]] = {}
    for frequency_mhz, distance_mm in points:
        distances_by_frequency.setdefault(f"{frequency_mhz:g}", []).append(f"{distance_mm:g}")
    frequencies_by_distances: dict[str, list[str]] = {}
    for frequency, distances in distances_by_frequency.items():
        frequencies_by_distances.setdefault(listed(distances, most=None), []).append(frequency)
    return [
        f"thresholds for {listed(frequencies, most=None)} MHz at {distances} mm"
        for distances, frequencies in frequencies_by_distances.items()
    ]
