"""An Excel 97 workbook."""

import io
from typing import Any

from rflimits_workbooks.worksheet import UNSAVED, Cell, Grid, as_shown


def read_xls(data: bytes) -> list[Grid]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    # xlwt calculates nothing, and saves empty text as each formula's result. It signs its files so.
    uncalculated = b"\x5c\x00\x70\x00None    " in data

    def shown(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return as_shown(cell.value, style.format_str or "" if style else "")
        if cell.ctype == xlrd.XL_CELL_DATE:
            if not 0 <= cell.value < 2_900_000:  # past the year 9999
                return "#date"
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode)).removesuffix(" 00:00:00")
        if cell.ctype == xlrd.XL_CELL_TEXT and uncalculated and not cell.value:
            return UNSAVED
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    grids = []
    for sheet in book.sheets():
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        grids.append(grid := Grid(sheet.name, sheet.visibility != 0, merged=merged))
        for row in range(sheet.nrows):
            for column, cell in enumerate(map(shown, sheet.row(row))):
                if cell != "":
                    grid.put(row, column, cell)
    return grids
