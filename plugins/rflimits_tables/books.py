"""Turning a file's bytes into sheets of text, with a plugin's reader or else as delimited text."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace

from rflimits.catalog.providers import Offer
from rflimits.errors import ClashError, InputError, Notice
from rflimits.files import ceilings
from rflimits.files.reading import decode
from rflimits.plugins.loading import Plugins
from rflimits.plugins.readers import Cell
from rflimits.quantities.units import canonical_unit
from rflimits_tables.grid import SPACES, CellGrid, grid_of, split
from rflimits_tables.notation import Numeric

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "runs of spaces"}
# How a file starts, and what to say if no reader takes it.
_UNREADABLE_FORMATS = {
    rb"%PDF-": "is a PDF, and no installed reader takes one; install 'rflimits[documents]'",
    rb"PK\x03\x04|\x1f\x8b|7z\xbc|Rar!": "is damaged, or is a ZIP archive; unpack it and give the file inside",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*": "is a picture, whose text cannot be read; give the table itself",
    rb"[^\0]{0,400}?[\x01-\x08\x0e-\x19]": "is in a format that no installed reader knows; save it as CSV or XLSX",
}


@dataclass(frozen=True)
class TextSheet:
    """A worksheet, a document's table or run of prose, or a whole delimited file, with every cell as text."""

    name: str | None
    grid: CellGrid
    prose: bool = False
    hidden: bool = False
    delimiter: str | None = None
    commas: bool = True  # whether any cell may hold a comma, which could be a decimal mark


@dataclass(frozen=True)
class Book:
    """An opened file: either the `sheets` that a reader gave, or `text` that one of `delimiters` will split."""

    sheets: tuple[TextSheet, ...] = ()
    document: bool = False  # it is prose with tables in it, such as a PDF
    notes: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()
    text: str = ""
    delimiters: tuple[str, ...] = ()


def open_book(data: bytes, encoding: str | None = None) -> Book:
    """Open a file with the one plugin reader that accepts it, or else as delimited text in `encoding`."""
    if not data or data.isspace():
        raise InputError("is empty; give a table with headings and rows")
    plugins = Plugins()
    readers, notices = _accepting_readers(data, plugins)
    if len(readers) > 1:
        names = " and ".join(f"'{offer.name}' of '{offer.provider}'" for offer in readers)
        raise ClashError(f"the readers {names} all accept this file; uninstall one, or save it as CSV")
    if readers:
        return _read_with(readers[0], data, notices)
    is_known_text = encoding or data.startswith((b"\xff\xfe", b"\xfe\xff"))
    for signature, message in _UNREADABLE_FORMATS.items():
        if not is_known_text and re.match(signature, data):
            raise InputError(" ".join([message + plugins.failure_hint(), *(notice.message for notice in notices)]))
    return _read_as_text(data, encoding, notices)


def _accepting_readers(data: bytes, plugins: Plugins) -> tuple[list[Offer], tuple[Notice, ...]]:
    """Ask every reader whether it accepts `data`. Return those that do, and a notice for each that failed to answer."""
    readers = []
    notices = []
    for offer in plugins.offers("reader"):
        try:
            with _failures_named(offer):
                if offer.item.accepts(data):
                    readers.append(offer)
        except InputError as error:
            notices.append(Notice("plugin-failed", f"A file format may be missing: {error}."))
    return readers, tuple(notices)


def _read_with(reader: Offer, data: bytes, notices: tuple[Notice, ...]) -> Book:
    """Read `data` with a plugin's reader, and convert all the cells that it gives to text."""
    sheets = []
    notes: list[str] = []
    with _failures_named(reader):
        for sheet in list(reader.item.read(data)):
            if sheet.text:
                sheets.append(replace(text_sheet(sheet.text, "\t"), name=sheet.name, hidden=sheet.hidden))
            else:
                grid = grid_of([_cell_text(cell) for cell in row] for row in sheet.rows)
                sheets.append(TextSheet(sheet.name, grid, sheet.prose, sheet.hidden))
            notes += map(str, sheet.notes)
            notices += tuple(Notice("not-used", str(text), headline=True) for text in sheet.warnings)
    return Book(tuple(sheets), getattr(reader.item, "document", False), tuple(dict.fromkeys(notes)), notices)


def _read_as_text(data: bytes, encoding: str | None, notices: tuple[Notice, ...]) -> Book:
    """Decode delimited text, and list the delimiters that may split it. A first line such as `sep=;` names the one."""
    text, guessed_encoding = decode(data, encoding)
    if text.count("\n") > ceilings.TABLE_ROWS:
        raise InputError(f"has more than the limit of {ceilings.TABLE_ROWS} rows; split it")
    start = text[:200_000]
    delimiters = tuple(delimiter for delimiter in DELIMITERS if delimiter in start) or (",",)
    if declared := re.match(r'"?sep=([^\n"])"?[,;\t]*\n', start, re.IGNORECASE):
        delimiters = (declared[1],)
        text = text[declared.end() - 1 :]  # an empty line keeps the row numbers
    notes = []
    if guessed_encoding:
        notes.append(f"Not UTF-8: read as {guessed_encoding}. Give --encoding if names look wrong.")
    return Book(notes=tuple(notes), notices=notices, text=text, delimiters=delimiters)


def text_sheet(text: str, delimiter: str) -> TextSheet:
    """Split delimited text into a sheet."""
    # Where commas separate the cells, only a quoted cell can hold one.
    commas = '"' in text if delimiter == "," else "," in text
    return TextSheet(None, split(text, delimiter), prose=delimiter == "\n", delimiter=delimiter, commas=commas)


@contextmanager
def _failures_named(offer: Offer) -> Iterator[None]:
    """Run a reader's code, and turn any unexpected error into an InputError that names the reader and its plugin."""
    try:
        with redirect_stdout(sys.stderr):  # stdout is for results alone
            yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        fault = f"{type(error).__name__}: {error}"
        raise InputError(f"the reader '{offer.name}' of the plugin '{offer.provider}' failed ({fault})") from error


def _cell_text(cell: Cell | None) -> str:
    """Convert a reader's cell to text. A number becomes `Numeric` text, whose decimal mark is never in doubt."""
    if isinstance(cell, str) or cell is None:
        return cell or ""
    number, unit = cell if isinstance(cell, tuple) else (cell, "")
    text = f"{number:.15g}"
    # A number format may show any label beside the number; only a unit says something about it.
    if unit and canonical_unit(unit):
        text += f" {unit}".replace(" %", "%")
    return Numeric(text)
