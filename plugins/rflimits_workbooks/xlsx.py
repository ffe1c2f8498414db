"""An XLSX workbook."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from rflimits_workbooks import sheetxml
from rflimits_workbooks.worksheet import COLUMNS, Cell, Grid, as_shown, refuse_oversized

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_SMALL_CELLS = 100_000


def read_xlsx(archive: zipfile.ZipFile, data: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(name: str) -> Element:
        return fromstring(archive.read(members[name]) if name in members else "<absent/>")

    workbook, formats = part("xl/workbook.xml"), _telling_formats(part("xl/styles.xml"))
    uncalculated = any(item.get("fullCalcOnLoad") in ("1", "true") for item in workbook.iterfind("{*}calcPr"))
    links = {link.get("Id"): link for link in part("xl/_rels/workbook.xml.rels")}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = []
    for about in workbook.iterfind("{*}sheets/{*}sheet"):
        link = links[next(value for key, value in about.items() if key.endswith("}id"))]
        if not link.get("Type", "").endswith("/worksheet"):
            continue
        member = members["xl/" + link.get("Target", "").lower().lstrip("/").removeprefix("xl/")]
        grid = Grid(about.get("name", ""), about.get("state", "visible") != "visible")
        xml = sheetxml.normalised(archive.read(member))
        rows, columns = sheetxml.filled(xml)
        height, width = max(rows, default=-1) + 1, max(columns, default=-1) + 1
        refuse_oversized(height, len(rows) * len(columns))
        # The fast reader allocates the whole rectangle, so one far cell in a tiny file could exhaust memory.
        if width > COLUMNS or height * width > max(_SMALL_CELLS, 2 * len(rows) * len(columns)):
            refuse_oversized(height, len(rows) * max((column for column in columns if column < COLUMNS), default=0))
            packed = _repacked(archive, member, sheetxml.closed_up(xml, rows, columns))
            _fill_apart(grid, CalamineWorkbook.from_filelike(packed).get_sheet_by_name(grid.name), rows, columns)
        else:
            _fill(grid, book.get_sheet_by_name(grid.name))
        for (row, column), cell in sheetxml.marks(xml, formats, uncalculated):
            grid.put(row, column, cell)
        grids.append(grid)
    return grids


def _telling_formats(styles: Element) -> Mapping[int, str]:
    """By style, the number formats that show a percentage or a unit."""
    custom = {item.get("numFmtId", ""): item.get("formatCode", "") for item in styles.iterfind("{*}numFmts/*")}
    codes = {**_BUILT_IN_FORMATS, **custom}
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {index: code for index, code in enumerate(used) if as_shown(1.0, code) != 1 and not _is_date(code)}


def _is_date(code: str) -> bool:
    return bool(re.search("[dmyhs]", re.sub(r'"[^"]*"|\\.|\[[^\]]*\]|_.', "", code.lower())))


def _repacked(archive: zipfile.ZipFile, member: str, xml: bytes) -> io.BytesIO:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
        copy.writestr(member, xml)
        for name in archive.namelist():
            if name != member and "worksheets" not in name and name.endswith((".xml", ".rels")):
                copy.writestr(name, archive.read(name))
    packed.seek(0)
    return packed


def _cell(value: Any) -> Cell:
    return float(value) if type(value) is int else str(value)


def _fill(grid: Grid, sheet: Any) -> None:
    for row, values in enumerate(sheet.to_python(skip_empty_area=False)):
        grid.rows[row] = [value if type(value) in (float, str) else _cell(value) for value in values]
    grid.merged += sheet.merged_cell_ranges or ()


def _fill_apart(grid: Grid, sheet: Any, rows: Sequence[int], columns: Sequence[int]) -> None:
    """Puts the cells of a closed-up sheet back in their places."""
    _fill(closed := Grid(grid.name, merged=grid.merged), sheet)
    for row, cells in zip(rows, closed.rows.values(), strict=False):
        for column, cell in zip(columns, cells, strict=False):
            if cell != "":
                grid.put(row, column, cell)
