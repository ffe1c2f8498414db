"""Recognise tables whose column headings are frequencies, such as `Point, 900, 1800, 2100`.

The table reader would take such a row for data. So its cells are marked as headings of levels before the table is read,
and the marks are removed afterwards.
"""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise

from rflimits.errors import InputError
from rflimits.quantities.units import normalise
from rflimits_surveys.levels import DECIMAL
from rflimits_surveys.reading.columns import FREQUENCY
from rflimits_surveys.reading.head import with_rows
from rflimits_tables.blocks import Block
from rflimits_tables.books import Book, TextSheet, text_sheet
from rflimits_tables.headers import Headings, fold
from rflimits_tables.notation import is_blank

_BAND = re.compile(rf"(?:[^(/]* \()?{FREQUENCY.pattern}", re.IGNORECASE)  # 900 MHz, or FM (88-108 MHz)
_SEARCHED_ROWS = 200
_MARK = "Level at "


def mark_frequency_headings(book: Book, headings: Headings) -> Book:
    """Return `book` with each heading that is a frequency rewritten as `Level at 900 MHz`.

    A text file is split at the first delimiter that reveals such headings.
    """
    if book.delimiters:
        start = "\n".join(book.text[:2_000_000].split("\n")[:_SEARCHED_ROWS])
        for delimiter in book.delimiters:
            with suppress(InputError):
                if _marked_row(text_sheet(start, delimiter), headings):
                    book = replace(book, sheets=(text_sheet(book.text, delimiter),), text="", delimiters=())
                    break
    return replace(book, sheets=tuple(with_rows(sheet, _marked_row(sheet, headings)) for sheet in book.sheets))


def marked_heading(book: Book, heading: str) -> str:
    """Return what `mark_frequency_headings` has made of a heading in `book`."""
    candidates = {fold(f"{_MARK}{heading}"), fold(f"{_MARK}{heading} MHz")}
    rows = (row for sheet in book.sheets for row in islice(sheet.grid, _SEARCHED_ROWS))
    return next((cell for row in rows for cell in row if cell.startswith(_MARK) and fold(cell) in candidates), heading)


def unmark_headings(block: Block) -> Block:
    """Remove the `Level at` that `mark_frequency_headings` added, so that messages quote headings as typed."""
    labels = (replace(label, heading=label.heading.removeprefix(_MARK)) for label in block.labels)
    return replace(block, labels=tuple(labels))


def _marked_row(sheet: TextSheet, headings: Headings) -> dict[int, list[str]]:
    """Find a row that heads a column of points or times and columns of frequencies, above any ordinary header.

    Return its cells with the frequencies marked, by its number. Numbers without a unit must rise, and are in MHz.
    """
    for number in range(min(len(sheet.grid), _SEARCHED_ROWS)):
        row = [normalise(cell) for cell in sheet.grid.row(number)]
        bands = {index: cell for index, cell in enumerate(row) if _BAND.match(cell)}
        numbers = {index: cell for index, cell in enumerate(row) if re.fullmatch(DECIMAL, cell)}
        figures = bands | numbers
        others = [cell for index, cell in enumerate(row) if index not in figures and not is_blank(cell)]
        fields = {headings.label(headings.vocabulary.understand(cell)).field for cell in others}
        if fields & {"point", "time", "date"} and not re.search("[0-9]", others[0]):
            values = [float(cell.replace(",", ".")) for cell in numbers.values()]
            rising = len(values) > 1 and all(before < after for before, after in pairwise(values))
            if rising and not bands:
                return {number: [f"{_MARK}{cell} MHz" if at in numbers else cell for at, cell in enumerate(row)]}
            has_level_unit = any("/" in cell for cell in bands.values())
            if not numbers and (len(bands) > 1 or has_level_unit):
                return {number: [f"{_MARK}{cell}" if at in bands else cell for at, cell in enumerate(row)]}
        if len(fields - {None, "ignore"}) > 1 and fields & set(headings.vocabulary.needs):  # an ordinary header
            break
    return {}
