"""Finding the tables of a PDF page from their ruled lines."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from pdfplumber.table import cells_to_tables, edges_to_intersections, intersections_to_cells, merge_edges

from rflimits_documents.ceilings import RULINGS_ON_A_PAGE
from rflimits_documents.columns import starts_with_number
from rflimits_documents.glyphs import Glyph, cell_text, group_into_lines, line_text, split_at_gaps
from rflimits_documents.parts import Rows

_TOLERANCE_PT = 3
_LINES_OF_PROSE = 4
Edge = dict[str, Any]  # a ruled line, as pdfplumber describes one


class Rectangle(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def contains(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom


class RuledTable(NamedTuple):
    top: float
    bottom: float
    rows: Rows


GlyphsByCell = dict[Rectangle, list[Glyph]]


def find_tables(rulings: Sequence[Rectangle], glyphs: Sequence[Glyph]) -> tuple[list[RuledTable], list[Glyph]]:
    """Find the tables that a page's ruled lines enclose. Return them, and the characters that are in none of them."""
    tables = []
    loose = list(glyphs)
    grids = [[Rectangle(*cell) for cell in grid] for grid in cells_to_tables(_enclosed_cells(rulings))]
    # The smallest first, because a page's border or an outer table may hold others.
    for grid in sorted(grids, key=_total_area):
        cells, loose = _assign_glyphs(grid, loose)
        for is_table_row, bands in groupby(_bands(cells), _is_table_row):
            members = {cell: content for band in bands for cell, content in band.items()}
            filled_columns = {cell.left for cell, content in members.items() if content}
            if is_table_row and len(filled_columns) > 1:
                top = min(cell.top for cell in members)
                bottom = max(cell.bottom for cell in members)
                tables.append(RuledTable(top, bottom, _table_rows(members)))
            else:
                loose += [glyph for content in members.values() for glyph in content]
    return tables, loose


def _total_area(cells: Sequence[Rectangle]) -> float:
    return sum((cell.right - cell.left) * (cell.bottom - cell.top) for cell in cells)


def _edge(left: float, top: float, right: float, bottom: float) -> Edge:
    """Describe a horizontal or vertical line as pdfplumber's table finder expects it."""
    sizes = {"width": right - left, "height": bottom - top, "orientation": "h" if top == bottom else "v"}
    return {"x0": left, "x1": right, "top": top, "bottom": bottom, "doctop": top, "object_type": "line", **sizes}


def _merged(edges: list[Edge]) -> list[Edge]:
    """Join the lines that nearly coincide, or that nearly continue each other."""
    return merge_edges(edges, _TOLERANCE_PT, _TOLERANCE_PT, _TOLERANCE_PT, _TOLERANCE_PT)


def _enclosed_cells(rulings: Sequence[Rectangle]) -> list[tuple[float, float, float, float]]:
    """Find the rectangles that ruled lines enclose. A page with very many lines is a drawing, and has none."""
    edges = _merged([_edge(*ruling) for ruling in dict.fromkeys(rulings)])
    edges = [edge for edge in edges if edge["width"] + edge["height"] > 2 * _TOLERANCE_PT]
    if len(edges) > RULINGS_ON_A_PAGE:
        return []
    crossings = edges_to_intersections([*edges, *_open_sides(edges)], _TOLERANCE_PT, _TOLERANCE_PT)
    return intersections_to_cells(crossings) if len(crossings) < 4 * RULINGS_ON_A_PAGE else []


def _open_sides(edges: Sequence[Edge]) -> list[Edge]:
    """Make up the left and right borders of tables that have none, which would lose their first and last columns."""
    verticals = [edge for edge in edges if edge["orientation"] == "v"]
    horizontals = [edge for edge in edges if edge["orientation"] == "h"]
    sides = set()
    for vertical in verticals:
        top = vertical["top"] - _TOLERANCE_PT
        bottom = vertical["bottom"] + _TOLERANCE_PT
        crossed = [
            edge
            for edge in horizontals
            if top <= edge["top"] <= bottom and edge["x0"] - 1 <= vertical["x0"] <= edge["x1"] + 1
        ]
        if len(crossed) < 2:
            continue
        # A side is where several of the crossed lines end, and no vertical line stands.
        for end in ("x0", "x1"):
            x = crossed[0][end]
            heights = [edge["top"] for edge in crossed if abs(edge[end] - x) <= _TOLERANCE_PT]
            has_border = any(
                abs(edge["x0"] - x) <= 2 * _TOLERANCE_PT and edge["top"] < bottom and top < edge["bottom"]
                for edge in verticals
            )
            if len(heights) > 1 and not has_border:
                sides.add((x, min(heights), x, max(heights)))
    return _merged([_edge(*side) for side in sorted(sides)])


def _assign_glyphs(grid: Sequence[Rectangle], glyphs: Sequence[Glyph]) -> tuple[GlyphsByCell, list[Glyph]]:
    """Give each character to the cell of `grid` that contains its centre. Return the cells, and the characters left."""
    cells: GlyphsByCell = {cell: [] for cell in grid}
    at_height: dict[float, list[Rectangle]] = {}
    outside: list[Glyph] = []
    for glyph in glyphs:
        x, y = glyph.centre
        if y not in at_height:
            at_height[y] = [cell for cell in grid if cell.top <= y < cell.bottom]
        cell = next((cell for cell in at_height[y] if cell.contains(x, y)), None)
        if cell:
            cells[cell].append(glyph)
        else:
            outside.append(glyph)
    return cells, outside


def _bands(cells: GlyphsByCell) -> Iterator[GlyphsByCell]:
    """Yield a table's cells a row at a time, from the top. Rows that one cell spans are yielded together."""
    band: GlyphsByCell = {}
    bottom = 0.0
    for cell in sorted(cells, key=lambda cell: cell.top):
        if band and cell.top >= bottom - 1:
            yield band
            band = {}
        band[cell] = cells[cell]
        bottom = max(bottom, cell.bottom)
    yield band


def _is_table_row(band: GlyphsByCell) -> bool:
    """Tell a row of a table from a single cell of many lines, which is a box around prose or the page's border."""
    return len(band) > 1 or all(len(group_into_lines(content)) < _LINES_OF_PROSE for content in band.values())


def _table_rows(cells: GlyphsByCell) -> Rows:
    """Lay the texts of a table's cells out in rows and columns.

    A merged cell is repeated in each place that it covers.
    """
    # A sliver between two lines that nearly meet is no column or row.
    lefts = sorted({cell.left for cell, content in cells.items() if content or cell.right - cell.left > 12})
    tops = sorted({cell.top for cell, content in cells.items() if content or cell.bottom - cell.top > 7})
    texts = {cell: cell_text(content, cell.right - cell.left) for cell, content in cells.items()}
    rows = []
    for top in tops:
        level = [cell for cell in cells if cell.top <= top < cell.bottom]
        level.sort(key=lambda cell: (cell.top, cell.left), reverse=True)  # where boxes overlap, each keeps its corner
        row_cells = [next((cell for cell in level if cell.contains(left, top)), None) for left in lefts]
        starting_here = {cell: cells[cell] for cell in level if cell.top == top and texts[cell]}
        versions = [texts | line_texts for line_texts in _unruled_rows(starting_here)] or [texts]
        for row_texts in versions:
            rows.append([row_texts[cell] if cell else "" for cell in row_cells])
    return [row for row in rows if any(row)]


def _unruled_rows(cells: GlyphsByCell) -> list[dict[Rectangle, str]]:
    """Split one tall row into a row for each line of numbers in it, as in a table where only the columns are ruled.

    Return each new row's texts by cell, or no rows if this is an ordinary row. A cell of one line holds for all the
    rows, and is left out.
    """
    lines_by_cell = {cell: group_into_lines(content) for cell, content in cells.items()}
    stacked = {cell: lines for cell, lines in lines_by_cell.items() if len(lines) > 1}
    numeric = [lines for lines in stacked.values() if all(starts_with_number(line_text(line)) for line in lines)]
    if len(cells) < 3 or not numeric:
        return []
    longest = max(numeric, key=len)
    if sum(len(lines) == len(longest) for lines in stacked.values()) < max(3, len(cells) / 2):
        return []
    baselines = [split_at_gaps(line).baseline for line in longest]
    rows = [dict.fromkeys(stacked, "") for _ in baselines]
    for cell, lines in stacked.items():
        for line in lines:
            baseline = split_at_gaps(line).baseline
            nearest = min(range(len(rows)), key=lambda index: abs(baselines[index] - baseline))
            rows[nearest][cell] = f"{rows[nearest][cell]}\n{line_text(line)}".strip()
    return rows
