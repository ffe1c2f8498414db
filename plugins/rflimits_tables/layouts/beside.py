"""A form that stands beside a table in one sheet, with an empty column between them."""

from dataclasses import replace

from rflimits_tables.blocks import Place, SheetLine
from rflimits_tables.books import TextSheet
from rflimits_tables.grid import grid_of
from rflimits_tables.headers import Headings
from rflimits_tables.layouts.pairs import pairs_in

_MOST_ROWS = 500
_MOST_COLUMNS = 60
_WIDEST_FORM = 4  # a label, a symbol, a value and a unit


def form_and_table(sheet: TextSheet, headings: Headings) -> list[TextSheet]:
    """Split such a sheet into its form and its table, whose cells keep their places. Return any other as it is."""
    if len(sheet.grid) > _MOST_ROWS or sheet.prose:
        return [sheet]
    rows = [list(row[:_MOST_COLUMNS]) for row in sheet.grid]
    filled = sorted({index for row in rows for index, cell in enumerate(row) if cell.strip()})
    for count in range(2, len(filled)):
        if filled[count] == filled[count - 1] + 1 or any(len(row) > _MOST_COLUMNS for row in sheet.grid):
            continue
        edge = filled[count]
        left = [row[:edge] for row in rows]
        right = [[""] * edge + row[edge:] for row in rows]
        for form, table, width in ((left, right, count), (right, left, len(filled) - count)):
            # If the table's headings go on beyond the empty column, so does the table.
            has_headings = any(headings.score(a) > 1 and headings.score(b) for a, b in zip(form, table, strict=True))
            is_form = width <= _WIDEST_FORM and not has_headings and _inputs_in(form, headings) > 1
            if is_form and _inputs_in(table, headings) == 0 and any(map(headings.score, table)):
                return [replace(sheet, grid=grid_of(form), prose=True), replace(sheet, grid=grid_of(table))]
    return [sheet]


def _inputs_in(rows: list[list[str]], headings: Headings) -> int:
    """Count the different inputs that stand after their labels."""
    values = (value for row in rows[:50] for value in pairs_in(SheetLine(Place(None, 0), row), headings))
    return len({value.label.field for value in values if value.label.role == "input"})
