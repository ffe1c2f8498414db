"""Stage 1: bytes to sheets of text, by a plugin's reader or else as delimited text."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass

from rflimits.catalog.providers import Offer
from rflimits.errors import ClashError, InputError, Notice
from rflimits.files import ceilings
from rflimits.files.reading import decode
from rflimits.plugins.loading import Plugins
from rflimits.plugins.readers import Cell
from rflimits.quantities.units import canonical_unit
from rflimits_tables.grid import SPACES, Grid, grid_of, split
from rflimits_tables.notation import Numeric

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "runs of spaces"}
_UNREAD = {
    rb"%PDF-": "is a PDF, and no installed reader takes one; install 'rflimits[documents]'",
    rb"PK\x03\x04|\x1f\x8b|7z\xbc|Rar!": "is damaged, or is a ZIP archive; unpack it and give the file inside",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*": "is a picture, whose text cannot be read; give the table itself",
    rb"[^\0]{0,400}?[\x01-\x08\x0e-\x19]": "is in a format that no installed reader knows; save it as CSV or XLSX",
}


@dataclass(frozen=True)
class Sheet:
    name: str | None
    grid: Grid
    prose: bool = False
    hidden: bool = False
    delimiter: str | None = None
    commas: bool = True  # whether any cell may hold one


@dataclass(frozen=True)
class Book:
    """What a reader gave; or else `text`, which one of `delimiters` will split into a sheet."""

    sheets: tuple[Sheet, ...] = ()
    document: bool = False
    notes: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()
    text: str = ""
    delimiters: tuple[str, ...] = ()


def open_book(data: bytes, encoding: str | None = None) -> Book:
    if not data or data.isspace():
        raise InputError("is empty; give a table with headings and rows")
    plugins = Plugins()
    takers, notices = [], []
    for offer in plugins.offers("reader"):
        try:
            with _blaming(offer):
                takers += [offer] if offer.item.accepts(data) else []
        except InputError as error:
            notices.append(Notice("plugin-failed", f"A file format may be missing: {error}."))
    if len(takers) > 1:
        names = " and ".join(f"'{offer.name}' of '{offer.provider}'" for offer in takers)
        raise ClashError(f"the readers {names} all accept this file; uninstall one, or save it as CSV")
    if takers:
        with _blaming(takers[0]):
            given = list(takers[0].item.read(data))
            grids = [grid_of([_text(cell) for cell in row] for row in sheet.rows) for sheet in given]
            sheets = [Sheet(s.name, grid, s.prose, s.hidden) for s, grid in zip(given, grids, strict=True)]
            notes = dict.fromkeys(str(note) for sheet in given for note in sheet.notes)
        return Book(tuple(sheets), getattr(takers[0].item, "document", False), tuple(notes), tuple(notices))
    for start, message in _UNREAD.items():
        if re.match(start, data) and not (encoding or data.startswith((b"\xff\xfe", b"\xfe\xff"))):
            raise InputError(" ".join([message + plugins.failure_hint(), *(notice.message for notice in notices)]))
    text, guessed = decode(data, encoding)
    if text.count("\n") > ceilings.TABLE_ROWS:
        raise InputError(f"has more than the limit of {ceilings.TABLE_ROWS} rows; split it")
    start_text = text[:200_000]
    delimiters = tuple(delimiter for delimiter in DELIMITERS if delimiter in start_text) or (",",)
    if declared := re.match(r'"?sep=([^\n"])"?[,;\t]*\n', start_text, re.IGNORECASE):
        delimiters, text = (declared[1],), text[declared.end() - 1 :]  # an empty line keeps the row numbers
    guess = (f"Not UTF-8: read as {guessed}. Give --encoding if names look wrong.",) if guessed else ()
    return Book(notes=guess, notices=tuple(notices), text=text, delimiters=delimiters)


def text_sheet(text: str, delimiter: str) -> Sheet:
    commas = ('"' if delimiter == "," else ",") in text
    return Sheet(None, split(text, delimiter), delimiter=delimiter, commas=commas)


@contextmanager
def _blaming(offer: Offer) -> Iterator[None]:
    try:
        with redirect_stdout(sys.stderr):  # stdout is for results alone
            yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        fault = f"{type(error).__name__}: {error}"
        raise InputError(f"the reader '{offer.name}' of the plugin '{offer.provider}' failed ({fault})") from error


def _text(cell: Cell | None) -> str:
    if isinstance(cell, str) or cell is None:
        return cell or ""
    number, unit = cell if isinstance(cell, tuple) else (cell, "")
    # A number format may show any label beside the number; only a unit says something about it.
    return Numeric(f"{number:.15g}" + (f" {unit}" if unit and canonical_unit(unit) else "").replace(" %", "%"))
