"""Reading an Excel 97 workbook (XLS)."""

import io
from typing import Any

from rflimits_workbooks.worksheet import UNSAVED, Cell, Worksheet, with_format_unit


def read_xls(data: bytes) -> list[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    # xlwt calculates nothing, and saves empty text as each formula's result. It signs its files so.
    uncalculated = b"\x5c\x00\x70\x00None    " in data

    def read_cell(cell: Any) -> Cell:
        """Read an xlrd cell as text, a number, or a number with the unit that its format shows."""
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            number_format = style.format_str if style else None
            return with_format_unit(cell.value, number_format or "")
        if cell.ctype == xlrd.XL_CELL_DATE:
            if not 0 <= cell.value < 2_900_000:  # past the year 9999
                return "#date"
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode)).removesuffix(" 00:00:00")
        if cell.ctype == xlrd.XL_CELL_TEXT and uncalculated and not cell.value:
            return UNSAVED
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    worksheets = []
    for sheet in book.sheets():
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        worksheet = Worksheet(sheet.name, hidden=sheet.visibility != 0, merged=merged)
        worksheets.append(worksheet)
        for row in range(sheet.nrows):
            for column, cell in enumerate(map(read_cell, sheet.row(row))):
                if cell != "":
                    worksheet.put(row, column, cell)
    return worksheets
