"""The cells of one sheet, in rows that are no longer than they need be."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from rflimits import InputError, Sheet

ROWS, COLUMNS, CELLS = 2_000_000, 1_000, 30_000_000
UNSAVED = "#formula with no saved result"
Cell = str | float | tuple[float, str]
Position = tuple[int, int]  # row and column, from 0


@dataclass
class Grid:
    name: str
    hidden: bool = False
    rows: dict[int, list[Cell]] = field(default_factory=dict)  # empty rows are left out
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    strays: dict[Position, Cell] = field(default_factory=dict)  # beyond the limit of columns

    def put(self, row: int, column: int, cell: Cell) -> None:
        if column >= COLUMNS:
            self.strays[row, column] = cell
            return
        cells = self.rows.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cell


def refuse_oversized(rows: int, cells: int) -> None:
    if rows > ROWS or cells > CELLS:
        raise InputError(
            f"has a sheet of {rows} rows and {cells} cells, beyond the limit of {ROWS} rows and {CELLS} cells; "
            "delete stray cells, or split it"
        )


def percent(fraction: float) -> Cell:
    """Without its format, 25 % would read as 0.25 %."""
    return float(f"{fraction * 100:.13g}"), "%"


def as_shown(value: float, number_format: str) -> Cell:
    """A format may show a unit beside the number, as in 0.000" GHz"."""
    literal = r'"[^"]*"|\\.'
    # A quoted or escaped % is only a label, and does not multiply by 100.
    if "%" in re.sub(literal, "", number_format):
        return percent(value)
    label = re.sub(r'["\\]', "", "".join(re.findall(literal, number_format.split(";")[0]))).strip()
    return (value, label) if label else value


def is_too_wide(grid: Grid) -> bool:
    """Cells that run on past the limit are a table, which must not be read in part. A few far ones are strays."""
    columns = {column for _, column in grid.strays}
    return COLUMNS in columns or len(columns) > 10


def as_sheet(grid: Grid) -> Sheet:
    height, width = max(grid.rows, default=-1) + 1, max(map(len, grid.rows.values()), default=0)
    covered = 0
    for (top, left), (bottom, right) in grid.merged:
        if left < len(first := grid.rows.get(top, [])) and (cell := first[left]) != "":
            down, across = range(top, min(bottom + 1, height)), range(left, min(right + 1, width))
            covered += len(down) * across.stop
            refuse_oversized(height, covered)
            for row in down:
                for column in across:
                    grid.put(row, column, cell)
    rows: list[Sequence[Cell]] = [grid.rows.get(row, ()) for row in range(height)]
    notes = [f"Sheet '{grid.name}': cells beyond the limit of {COLUMNS} columns were not read."] if grid.strays else []
    return Sheet(grid.name, rows, hidden=grid.hidden, notes=tuple(notes))
