"""An OpenDocument spreadsheet."""

import re
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from rflimits_workbooks.worksheet import COLUMNS, UNSAVED, Cell, Grid, percent, refuse_oversized

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


def read_ods(content: IO[bytes]) -> list[Grid]:
    grids, grid, hidden_styles = [], Grid(""), set()
    row = cells = 0
    for _, element in iterparse(content):
        if element.tag == f"{_STYLE}style":
            if any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            grid.name = element.get(f"{_TABLE}name", "")
            grid.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            grids.append(grid)
            grid, row, cells = Grid(""), 0, 0
        elif element.tag == f"{_TABLE}table-row":
            rows = range(row, row + _count(element, "rows-repeated"))
            cells = _add_row(grid, element, rows, cells)
            row = rows.stop
            element.clear()
    return grids


def _count(element: Element, name: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{name}", 1)), 1)


def _add_row(grid: Grid, element: Element, rows: range, cells: int) -> int:
    """Returns the count of cells so far."""
    column = filled = 0
    for cell in element:
        columns = range(column, column + _count(cell, "columns-repeated"))
        if (shown := _shown(cell)) != "":
            cells += len(rows) * (min(columns.stop, COLUMNS) - filled + (columns.stop > COLUMNS))
            filled = min(columns.stop, COLUMNS)
            refuse_oversized(rows.stop, cells)
            for row in rows:
                for place in columns[: COLUMNS + 1]:
                    grid.put(row, place, shown)
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                grid.merged.append(((rows.start, column), (rows.start + down - 1, column + across - 1)))
        column = columns.stop
    return cells


def _text(element: Element) -> str:
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return _SPACES.get(element.tag, element.text or "") + inner


def _shown(cell: Element) -> Cell:
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if "error" in cell.attrib.values():
        return "#ERROR"
    if cell.get(f"{_TABLE}formula") and not paragraphs and kind != "string" and not float(value or 0):
        return UNSAVED
    if value and kind == "percentage":
        return percent(float(value))
    if value and kind in ("float", "currency"):
        label = re.split("[0-9]", text)[-1].strip()
        return (float(value), label) if label else float(value)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "").capitalize()
    return cell.get(f"{_OFFICE}date-value") or cell.get(f"{_OFFICE}string-value") or text
