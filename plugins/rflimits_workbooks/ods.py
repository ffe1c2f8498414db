"""Reading an OpenDocument spreadsheet (ODS)."""

import re
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from rflimits_workbooks.worksheet import MAX_COLUMNS, UNSAVED, Cell, Worksheet, percent_cell, refuse_oversized

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


def read_ods(content: IO[bytes]) -> list[Worksheet]:
    """Read the sheets in an ODS file's content.xml, a row at a time so that a long one fits in memory."""
    worksheets = []
    worksheet = Worksheet("")
    hidden_styles = set()
    row = cell_count = 0
    for _, element in iterparse(content):
        if element.tag == f"{_STYLE}style":
            if any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            worksheet.name = element.get(f"{_TABLE}name", "")
            worksheet.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            worksheets.append(worksheet)
            worksheet = Worksheet("")
            row = 0
            cell_count = 0
        elif element.tag == f"{_TABLE}table-row":
            rows = range(row, row + _repeat_count(element, "rows-repeated"))
            cell_count = _add_row(worksheet, element, rows, cell_count)
            row = rows.stop
            element.clear()
    return worksheets


def _repeat_count(element: Element, name: str) -> int:
    """Read how many rows or columns an element repeats over or spans, from its attribute `number-<name>`."""
    return max(int(element.get(f"{_TABLE}number-{name}", 1)), 1)


def _add_row(worksheet: Worksheet, element: Element, rows: range, cell_count: int) -> int:
    """Put the cells of a row element into each of `rows`, over which it repeats.

    Return `cell_count`, the sheet's size so far, with these cells added. A tiny file can repeat a cell millions of
    times.
    """
    column = filled_width = 0
    for cell in element:
        columns = range(column, column + _repeat_count(cell, "columns-repeated"))
        value = _read_cell(cell)
        if value != "":
            new_width = min(columns.stop, MAX_COLUMNS)
            cell_count += len(rows) * (new_width - filled_width)
            if columns.stop > MAX_COLUMNS:
                cell_count += len(rows)  # cells past the column limit are kept apart, to tell a too wide sheet later
            filled_width = new_width
            refuse_oversized(rows.stop, cell_count)
            for row in rows:
                for each_column in columns[: MAX_COLUMNS + 1]:
                    worksheet.put(row, each_column, value)
            down = _repeat_count(cell, "rows-spanned")
            across = _repeat_count(cell, "columns-spanned")
            if down * across > 1:
                worksheet.merged.append(((rows.start, column), (rows.start + down - 1, column + across - 1)))
        column = columns.stop
    return cell_count


def _element_text(element: Element) -> str:
    """Join all the text inside an element, with ODF's tags for spaces, tabs and line breaks as those characters."""
    inner = "".join(_element_text(child) + (child.tail or "") for child in element)
    return _SPACES.get(element.tag, element.text or "") + inner


def _read_cell(cell: Element) -> Cell:
    """Read a cell element as text, a number, or a number with the unit that is shown after it."""
    kind = cell.get(f"{_OFFICE}value-type")
    value = cell.get(f"{_OFFICE}value")
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_element_text, paragraphs))
    if "error" in cell.attrib.values():
        return "#ERROR"
    if cell.get(f"{_TABLE}formula") and not paragraphs and kind != "string" and not float(value or 0):
        return UNSAVED
    if value and kind == "percentage":
        return percent_cell(float(value))
    if value and kind in ("float", "currency"):
        label = re.split("[0-9]", text)[-1].strip()
        return (float(value), label) if label else float(value)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "").capitalize()
    return cell.get(f"{_OFFICE}date-value") or cell.get(f"{_OFFICE}string-value") or text
