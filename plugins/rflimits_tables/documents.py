"""Cutting a file into blocks, for any vocabulary."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits.errors import InputError, Notice, quote, suggest
from rflimits.inputs.table_options import DECIMAL_MARKS, TableOptions
from rflimits_tables.blocks import Block
from rflimits_tables.books import DELIMITERS, Book, TextSheet, open_book, text_sheet
from rflimits_tables.headers import Headings, fold
from rflimits_tables.labels import Label, Vocabulary
from rflimits_tables.layouts.beside import form_and_table
from rflimits_tables.layouts.forms import with_forms
from rflimits_tables.layouts.rows import cut
from rflimits_tables.notation import decimal_clues

_TRIED_LINES = 250


class Document(NamedTuple):
    book: Book
    blocks: list[Block]
    tables: list[Block]  # those that have what the vocabulary needs
    source: str  # what to call a table that is in no named sheet
    notes: list[str]
    notices: list[Notice]


def read_blocks(data: bytes, options: TableOptions, vocabulary: Vocabulary) -> Document:
    return blocks_in(open_book(data, options.encoding), options, vocabulary)


def sheets_of(book: Book, options: TableOptions, vocabulary: Vocabulary) -> Sequence[TextSheet]:
    """Return a file's sheets. Delimited text makes one, split by the delimiter that finds the most in it."""
    if not book.delimiters:
        return book.sheets
    headings = Headings(vocabulary, options.columns)
    delimiter = max((*book.delimiters, "\n"), key=lambda one: _promise(book.text, one, headings, options.decimal))
    return [text_sheet(book.text, delimiter)]


def blocks_in(book: Book, options: TableOptions, vocabulary: Vocabulary) -> Document:
    headings = Headings(vocabulary, options.columns)
    sheets, notes, notices = sheets_of(book, options, vocabulary), list(book.notes), list(book.notices)
    source = "the table"
    if book.delimiters and (delimiter := sheets[0].delimiter or ""):
        source = "text" if delimiter == "\n" else f"text separated by {DELIMITERS.get(delimiter, quote(delimiter))}"
    elif (wanted := options.sheet) and not book.document:
        sheets = [sheet for sheet in sheets if (sheet.name or "").casefold() == wanted.casefold()]
        sheets = sheets or [sheet for number, sheet in enumerate(book.sheets, 1) if str(number) == wanted]
        if not sheets:
            raise InputError(f"has no sheet {quote(wanted)}. {suggest(wanted, [s.name or '' for s in book.sheets])}")
    mark = DECIMAL_MARKS.get(options.decimal or "")
    if book.document:
        blocks = _blocks(sheets, headings, mark, document=True)
    else:
        blocks, notices = _of_one_sheet(
            [(sheet, _blocks([sheet], headings, mark)) for sheet in sheets], vocabulary, notices
        )
        if blocks and (others := [quote(sheet.name) for sheet in book.sheets if sheet.name != blocks[0].sheet]):
            notes.append(f"Ignored sheets: {', '.join(others)}.")
    _check_assigned(blocks, options)
    return Document(book, blocks, _tables(blocks, vocabulary), source, notes, notices)


def _tables(blocks: Sequence[Block], vocabulary: Vocabulary) -> list[Block]:
    tables = [block for block in blocks if block.fields & set(vocabulary.needs) and block.kind != "limits"]
    return [block for block in tables if block.kind != "unsure"] or tables


def _blocks(sheets: Sequence[TextSheet], headings: Headings, mark: str | None, document: bool = False) -> list[Block]:
    blocks: list[Block] = []
    for sheet in (part for whole in sheets for part in form_and_table(whole, headings)):
        goes_on = blocks and blocks[-1].kind == "rows" and not sheet.prose
        blocks += cut(sheet, headings, document, blocks[-1].header if goes_on else ())
    blocks = list(with_forms(blocks, headings))
    semicolons = any(sheet.delimiter == ";" for sheet in sheets)  # they suggest a decimal comma
    return _with_marks(
        blocks, mark or (None if semicolons or any(sheet.commas for sheet in sheets) else "."), semicolons
    )


def _of_one_sheet(
    sheets: Sequence[tuple[TextSheet, list[Block]]], vocabulary: Vocabulary, notices: list[Notice]
) -> tuple[list[Block], list[Notice]]:
    """Take the one sheet of a workbook that has a table, and name any other that may hold one too."""

    def promise(blocks: Sequence[Block]) -> int:
        tables = [block for block in _tables(blocks, vocabulary) if len(block.fields) > 1]
        return max((2 if block.kind == "rows" or len(block.fields) > 3 else 1 for block in tables), default=0)

    found = [(sheet, blocks) for sheet, blocks in sheets if promise(blocks)]
    shown = [(sheet, blocks) for sheet, blocks in found if not sheet.hidden] or found
    best = [(sheet, blocks) for sheet, blocks in shown if promise(blocks) == max(promise(b) for _, b in shown)]
    if len(best) > 1:
        names = ", ".join(quote(sheet.name) for sheet, _ in best)
        raise InputError(f"the sheets {names} each hold a table; choose one with --sheet")
    if passed := [quote(sheet.name) for sheet, _ in found if sheet is not best[0][0]]:
        message = f"Not read, though they may hold a table too: the sheets {', '.join(passed)}. Choose with --sheet."
        notices = [*notices, Notice("not-used", message, headline=True)]
    fullest = max(
        (blocks for _, blocks in sheets), key=lambda b: max((len(x.fields) for x in b), default=0), default=[]
    )
    return best[0][1] if best else fullest, notices


def _with_marks(blocks: Sequence[Block], mark: str | None, semicolons: bool) -> list[Block]:
    """Give each label its decimal mark: by its own cells, or else by its block's, or else by all blocks'."""
    clues = [
        {
            label: decimal_clues(block.column(label))
            for label in block.labels
            if label.role in ("input", "result") and not mark and block.kind != "limits"
        }
        for block in blocks
    ]
    shared = [
        decimal_clues([v.cell for v in b.stated]).union(*own.values()) for b, own in zip(blocks, clues, strict=True)
    ]
    overall = set[str]().union(*shared)

    def marked(label: Label, number: int) -> Label:
        found = clues[number].get(label) or shared[number] or overall
        return replace(label, mark=mark or (min(found) if len(found) == 1 else "?" if found or semicolons else None))

    return [
        replace(
            block,
            labels=tuple(marked(label, number) for label in block.labels),
            stated=tuple(value._replace(label=marked(value.label, number)) for value in block.stated),
            restated=tuple(value._replace(label=marked(value.label, number)) for value in block.restated),
        )
        for number, block in enumerate(blocks)
    ]


def _promise(text: str, delimiter: str, headings: Headings, decimal: str | None) -> tuple[bool, float]:
    """Rate how well a delimiter cuts the start of a text: whether that finds what is needed, and how many fields.

    With no delimiter, "\\n", a form or a table that has lost its columns may still be read.
    """
    start = "\n".join(text[:200_000].split("\n", _TRIED_LINES)[:_TRIED_LINES])
    is_whole = delimiter == "\n"
    for attempt in (start, start + '"'):  # it may have been cut inside a quoted cell
        with contextlib.suppress(InputError):
            sheet = text_sheet("\n".join(attempt.split("\n")[:60]) if is_whole else attempt, delimiter)
            blocks = _blocks([sheet], headings, ".")
            if delimiter == "," and _has_decimal_commas(start, decimal) and all(b.kind != "rows" for b in blocks):
                return False, -1
            blocks = [b for b in blocks if not is_whole or b.kind != "rows" or b.headings_placed != "over columns"]
            if delimiter == ",":  # in a table that has lost its columns, a comma is a decimal mark
                blocks = [block for block in blocks if block.headings_placed == "over columns"]
            fields = {label.field for block in blocks for label in (*block.labels, *block.loose_headings) if label.role}
            count = len({field for block in blocks for field in block.fields})
            return not fields.isdisjoint(headings.vocabulary.needs), count - (0.5 if is_whole else 0)
    return False, 1000  # reading it whole will name the fault


def _has_decimal_commas(text: str, decimal: str | None) -> bool:
    """Tell whether a line's first comma stands in the value after its label, as in "Gain: 6,02 (dBi)"."""
    before_value = r"[:=)\]] ?" if decimal != "comma" else r"[:=)\] ]"
    return re.search(rf'(?m)^[^,"\n]*(?:{before_value})[-+]?[0-9]+,[0-9]+[^,\n]*$', text) is not None


def _check_assigned(blocks: Sequence[Block], options: TableOptions) -> None:
    labels = [label for block in blocks for label in block.labels]
    known = {fold(name) for label in labels for name in (label.heading, label.letter, label.assigned or "")}
    for heading in options.columns if labels else ():
        if fold(heading) not in known:
            hint = suggest(heading, [fold(label.heading) for label in labels if label.heading])
            raise InputError(f"--column: no column is headed {quote(heading)}. {hint}")
