"""Find the tables of measured levels in a file, and identify their columns."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from rflimits.errors import InputError
from rflimits.inputs.notices import not_used
from rflimits.inputs.table_options import TableOptions
from rflimits.text import listed
from rflimits_surveys.reading.columns import INDIRECT_SURVEYS, LEVELS, SURVEYS
from rflimits_surveys.reading.corrections import find_corrections, names_correction, stated_antenna
from rflimits_surveys.reading.frequency_headings import mark_frequency_headings, marked_heading, unmark_headings
from rflimits_surveys.reading.guesses import guess_columns, holds_levels, relabel
from rflimits_surveys.reading.head import with_settings_joined
from rflimits_surveys.reading.samples import SurveyDefaults
from rflimits_surveys.reading.unclear import is_correction
from rflimits_tables.blocks import Block, SheetLine
from rflimits_tables.books import Book, open_book
from rflimits_tables.documents import Document, blocks_in
from rflimits_tables.headers import Headings, fold

_NO_DEFAULTS = SurveyDefaults()
_HEAD_ROWS = 60


def survey_blocks(
    data: bytes, options: TableOptions, defaults: SurveyDefaults = _NO_DEFAULTS, level_columns: Sequence[str] = ()
) -> Document:
    """Find the tables of levels in a file's contents. If there are `level_columns`, no other column holds levels."""
    book = _as_instrument_export(open_book(data, options.encoding))
    book = mark_frequency_headings(with_settings_joined(book), Headings(SURVEYS, options.columns))
    names = [marked_heading(book, name) for name in level_columns]
    options = replace(options, columns=dict.fromkeys(names, "level") | dict(options.columns))
    for vocabulary in (SURVEYS, INDIRECT_SURVEYS):
        try:
            document = blocks_in(book, options, vocabulary)
        except InputError as error:
            if any(repr(name) in str(error) for name in names):
                raise InputError(str(error).replace("--column:", "--level-column:")) from None
            raise
        completed = with_stated_antenna(defaults, document)
        blocks = [guess_columns(unmark_headings(_with_only(names, block)), completed) for block in document.blocks]
        blocks = [_with_only(names, block) for block in blocks]  # again, for the levels that were guessed
        tables = [block for block in blocks if block.kind in ("rows", "columns") and block.of(*LEVELS)]
        if tables or any(block.kind != "unsure" for block in document.tables):
            break
    notices = list(document.notices)
    lone_levels = [str(block.start) for block in document.tables if block.kind == "form"]
    if tables and lone_levels:  # beside a table, a lone level is an instrument's setting or a total
        notices.append(not_used(f"The level at {listed(lone_levels)}", "it is outside the table"))
    tables = [_without_faults_of_corrections(block) for block in tables or document.tables]
    return document._replace(tables=tables, notices=notices)


def _without_faults_of_corrections(block: Block) -> Block:
    """Drop the table reader's objection to a line such as `Preamp gain: 20 dB`, which `corrections` deals with."""
    places = {correction.line.place for correction in find_corrections(block.lines)}
    return replace(block, faults=tuple(fault for fault in block.faults if fault[0] not in places))


def outside_lines(document: Document) -> list[SheetLine]:
    """List the lines above, between and below a file's tables of levels, which may state corrections.

    A calibration table, which has no levels, adds each of its columns of corrections as one line.
    """
    # A table with a point in each column has its headings down the side, so its rows look like such lines too.
    transposed = [table for table in document.tables if table.kind == "columns"]
    own_rows = {(table.sheet, label.row) for table in transposed for label in table.labels}
    by_place = {line.place: line for block in document.blocks for line in block.lines}
    lines = [line for place, line in by_place.items() if (place.sheet, place.row) not in own_rows]
    starts = {table.start for table in document.tables if table.of(*LEVELS)}
    for block in document.blocks:
        if block.kind == "rows" and block.start not in starts:
            corrections = (label for label in block.labels if names_correction(label.heading))
            lines += [SheetLine(block.start, [label.heading, *block.cells[label.index]]) for label in corrections]
    return lines


def with_stated_antenna(defaults: SurveyDefaults, document: Document) -> SurveyDefaults:
    """Put the antenna and cable that a file states outside its tables before those of the options."""
    return defaults._replace(antenna=stated_antenna(outside_lines(document)).completed_by(defaults.antenna))


def _as_instrument_export(book: Book) -> Book:
    """Offer a workbook's sheet to the readers of instruments as text, for an export that a spreadsheet saved again."""
    shown = [sheet for sheet in book.sheets if sheet.name and not sheet.hidden and len(sheet.grid) > 1]
    if book.document or len(shown) != 1:
        return book

    def as_text(row_count: int | None) -> bytes:
        lines = ("\t".join(" ".join(cell.split()) for cell in row) for row in islice(shown[0].grid, row_count))
        return "\n".join(lines).encode(errors="replace")

    with suppress(InputError):  # a reader that accepts the head, and misses the rest
        if open_book(as_text(_HEAD_ROWS) + b"\n.").delimiters:
            return book
    export = open_book(as_text(None))
    return export if export.sheets else book


def _with_only(names: Sequence[str], block: Block) -> Block:
    """Ignore each column that holds levels, or might, unless it is one of `names`. A correction stays to be refused."""
    if not names:
        return block
    folded = set(map(fold, names))
    headings = {fold(label.heading) for label in block.labels}
    others = []
    for label in block.labels:
        name = fold(label.assigned or "")
        # `--level-column E` means the column headed E, if there is one, and not also the fifth column.
        if name in folded and name in headings and name != fold(label.heading):
            own = replace(SURVEYS.understand(label.heading), index=label.index, mark=label.mark)
            block = replace(block, labels=tuple(own if each is label else each for each in block.labels))
            return _with_only(names, block)
        is_named = not folded.isdisjoint((name, fold(label.heading), fold(label.letter))) and label.assigned
        might_hold_levels = label.field in LEVELS or label.role == "important"
        if not label.field and holds_levels(block, label):
            might_hold_levels = True
        if might_hold_levels and not is_named and not is_correction(label):
            others.append(label)
    return relabel(block, "ignore", others)
