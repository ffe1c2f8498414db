"""The tables and runs of prose that a document of any format is divided into, and their conversion to sheets."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from rflimits import InputError, Sheet
from rflimits_documents.ceilings import refuse_oversized
from rflimits_documents.marks import MarkedText

Rows = list[list[str]]
_ENUMERATOR = re.compile(r"[0-9]{1,2}(\.[0-9]{1,2})*[.)]?|\(?[A-Za-z0-9][.)]|[^\w\s]")


class Part(NamedTuple):
    """A table, or a run of prose with one line in each row."""

    rows: Rows
    prose: bool = False


class MarkupCell(NamedTuple):
    """A cell of an HTML or DOCX table, which may span `across` several columns and `down` several rows."""

    content: list[Part]
    across: int = 1
    down: int = 1


def prose(*lines: str) -> Part:
    return Part([[line] for line in lines], prose=True)


def is_list_item(cells: Sequence[str]) -> bool:
    """Tell whether two cells are just a bullet or a section number and its text, and so no row of a table."""
    return len(cells) == 2 and bool(_ENUMERATOR.fullmatch(cells[0])) and bool(re.match(r"[^\W\d]", cells[1]))


def parts_from_tabbed(lines: Iterable[Sequence[str]]) -> Iterator[Part]:
    """Divide lines that are already split at tabs into prose and tables.

    A table is two or more split lines in a row.
    """
    for split, run in groupby(lines, lambda cells: len(cells) > 1 and not is_list_item(cells)):
        rows = [_without_lone_colon(cells) for cells in run]
        if split and len(rows) > 1:
            yield Part(rows)
        else:
            yield prose(*(" ".join(filter(None, cells)) for cells in rows))


def _without_lone_colon(cells: Sequence[str]) -> list[str]:
    """Join a colon that stands alone in the second cell to the label in the first."""
    return [f"{cells[0]}:", *cells[2:]] if len(cells) > 2 and cells[1] == ":" else list(cells)


def parts_from_markup(rows: Sequence[Sequence[MarkupCell]]) -> Iterator[Part]:
    """Convert an HTML or DOCX table to parts.

    A table of one column, or a row that holds another table, only arranges the page, so its content is yielded instead.
    """
    if all(len(row) <= 1 for row in rows):
        yield from _contents(rows)
        return
    for holds_table, run in groupby(rows, _holds_table):
        if holds_table:
            yield from _contents(run)
        else:
            yield Part(_expand_spans(list(run)))


def _contents(rows: Iterable[Sequence[MarkupCell]]) -> Iterator[Part]:
    for row in rows:
        for cell in row:
            yield from cell.content


def _holds_table(row: Sequence[MarkupCell]) -> bool:
    return any(not part.prose for part in _contents([row]))


def _expand_spans(rows: Sequence[Sequence[MarkupCell]]) -> Rows:
    """Lay a table's cells out in a rectangle, repeating each cell's text in all the rows and columns that it spans."""
    placed: list[dict[int, str]] = [{} for _ in rows]
    count = width = 0
    for top, row in enumerate(rows):
        left = 0
        for cell in row:
            while left in placed[top]:
                left += 1
            covered = placed[top : top + cell.down]
            count = count + len(covered) * cell.across
            width = max(width, left + cell.across)
            refuse_oversized(width, max(count, width * len(rows)))
            text = "\n".join(line for part in cell.content for [line] in part.rows if line)
            for cells in covered:
                cells.update(dict.fromkeys(range(left, left + cell.across), text))
            left += cell.across
    return [[cells.get(column, "") for column in range(width)] for cells in placed]


def as_sheets(parts: Iterable[Part], page: int | None = None) -> Iterator[Sheet]:
    """Make a sheet of each table and each run of prose that is not empty, with a name such as "page 2, table 1"."""
    table_count = text_count = 0
    prefix = f"page {page}, " if page else ""
    filled = (part for part in parts if any(cell for row in part.rows for cell in row))
    for is_prose, run in groupby(filled, lambda part: part.prose):
        if is_prose:
            text_count += 1
            name = f"page {page}" if page else "text"
            if text_count > 1:
                name = f"{prefix}text {text_count}"
            yield Sheet(name, [row for part in run for row in part.rows if row[0]], prose=True)
        else:
            for part in run:
                table_count += 1
                yield Sheet(f"{prefix}table {table_count}", part.rows)


def with_notes(sheets: Iterable[Sheet], notes: Iterable[str], marked: MarkedText) -> list[Sheet]:
    """List a document's sheets, with `notes` and what `marked` left out on the first. Refuse one that gave no sheet."""
    found = list(sheets)
    if not found:
        raise InputError("holds no text; if it shows only pictures of pages, give the original or retype its table")
    return [replace(found[0], notes=tuple(notes), warnings=marked.warnings()), *found[1:]]
