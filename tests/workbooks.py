"""Writes rows as XLSX, XLS or ODS. A Percent is stored as spreadsheets store it: a fraction with a format."""

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P


class Percent(float):
    pass


def save(path, sheets, merges=()):
    """`merges` are (top, left, bottom, right), from 0, on the last sheet."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, merges)
    return path


def _cells(rows):
    return ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value != "")


def _xlsx(path, sheets, merges):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for r, c, value in _cells(rows):
            sheet.cell(r + 1, c + 1, value).number_format = "0.0%" if isinstance(value, Percent) else "General"
    for top, left, bottom, right in merges:
        sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def _xls(path, sheets, merges):
    book, percent = xlwt.Workbook(), xlwt.easyxf(num_format_str="0.0%")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, c, value in _cells(rows):
            sheet.write(r, c, value, *[percent] * isinstance(value, Percent))
    for top, left, bottom, right in merges:
        sheet.write_merge(top, bottom, left, right, rows[top][left])
    book.save(str(path))


def _ods(path, sheets, merges):
    book = OpenDocumentSpreadsheet()
    spans = {
        (t, left): {"numberrowsspanned": b - t + 1, "numbercolumnsspanned": r - left + 1} for t, left, b, r in merges
    }
    covered = {
        (row, c) for t, left, b, r in merges for row in range(t, b + 1) for c in range(left, r + 1)
    } - spans.keys()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for r, row in enumerate(rows):
            table.addElement(line := TableRow())
            for c, value in enumerate(row or [""]):
                if value == "":
                    line.addElement(CoveredTableCell() if (r, c) in covered else TableCell())
                    continue
                number = {"valuetype": "percentage" if isinstance(value, Percent) else "float", "value": value}
                cell = TableCell(
                    **({"valuetype": "string"} if isinstance(value, str) else number), **spans.get((r, c), {})
                )
                cell.addElement(P(text=str(value)))
                line.addElement(cell)
    book.save(str(path))
