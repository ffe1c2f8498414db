"""Reading a PDF that has a text layer."""

import io
import logging
import re
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby, islice
from typing import NamedTuple

from pdfminer.ascii85 import ascii85decode, asciihexdecode
from pdfminer.lzw import LZWDecoder
from pdfminer.pdfdocument import PDFDocument, PDFEncryptionError
from pdfminer.pdfinterp import PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import PDFStream
from pdfminer.psexceptions import PSException
from pdfminer.psparser import literal_name
from pdfminer.runlength import rldecode

from rflimits import InputError, Sheet
from rflimits_documents import ceilings
from rflimits_documents.columns import TextLine, parts_from_lines
from rflimits_documents.glyphs import group_into_lines, split_at_gaps
from rflimits_documents.marks import MarkedText
from rflimits_documents.page import SCANNED, drawing_of
from rflimits_documents.parts import Part, as_sheets, with_notes
from rflimits_documents.ruled import RuledTable, find_tables
from rflimits_documents.symbols import UNKNOWN

# Shares of a page.
_MARGIN = 0.12
_LARGE_PICTURE = 0.12
_FEW_CHARACTERS = 60  # a stamp or a page number
# As in "Page 3", "- 3 -" and "3 of 12".
_PAGE_NUMBER = re.compile(r"(?i)(page\W*|^\W*(?=\d+\W*$))\d+|\d+(?= ?(of|/) ?\d+\W*$)")
_SIMPLE_FILTERS = {
    **dict.fromkeys(("ASCII85Decode", "A85"), ascii85decode),
    **dict.fromkeys(("ASCIIHexDecode", "AHx"), asciihexdecode),
    **dict.fromkeys(("RunLengthDecode", "RL"), rldecode),
}

# pdfminer's complaints about fonts and colours would reach the user's terminal.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


class _PageContent(NamedTuple):
    number: int
    height: float
    items: list[TextLine | RuledTable]  # from the top
    characters: Counter[str]
    largest_picture: float  # as a share of the page


def read(data: bytes) -> list[Sheet]:
    """Read a PDF into one sheet for each table and each run of prose. Refuse a scan, or a locked or damaged file."""
    marked, fonts = MarkedText(), PDFResourceManager()
    try:
        document = PDFDocument(PDFParser(io.BytesIO(data[data.find(b"%PDF-") :])))
        sources = list(islice(PDFPage.create_pages(document), ceilings.PAGES + 1))
        if len(sources) > ceilings.PAGES:
            raise InputError(f"has more than the limit of {ceilings.PAGES} pages; save those that matter on their own")
        _refuse_unpacked(document)
        pages = [_read_page(source, number, fonts, marked) for number, source in enumerate(sources, 1)]
    except InputError:
        raise
    except PDFEncryptionError:
        raise InputError("is a PDF that needs a password; open it and save a copy without one") from None
    except Exception as error:  # a damaged file can make the parser raise anything
        raise InputError(f"is a damaged PDF ({str(error)[:80]}); download or save it again") from None
    _refuse_textless(pages)
    sheets = (
        sheet for page in _without_running_headers(pages) for sheet in as_sheets(_parts_of_page(page), page.number)
    )
    return with_notes(sheets, _notes(pages, document), marked)


def _refuse_unpacked(document: PDFDocument) -> None:
    """Refuse a PDF whose streams decompress to too many bytes. The parser itself would inflate them without limit."""
    size = 0
    for stream in _content_streams(document):
        packed = stream.rawdata or b""
        if packed and stream.decipher and stream.objid is not None:
            packed = stream.decipher(stream.objid, stream.genno or 0, packed, stream.attrs)
        for name, _ in stream.get_filters():
            with suppress(zlib.error, ValueError, IndexError, StopIteration):  # the parser will say if it is damaged
                packed = _unpacked(packed, literal_name(name))[: ceilings.UNPACKED_BYTES + 1]
        size += len(packed)
        ceilings.refuse_unpacked(size)


def _unpacked(packed: bytes, filter_name: str) -> bytes:
    """Undo one filter of a stream. Those that can expand it a thousandfold are stopped just beyond the limit."""
    if filter_name in ("FlateDecode", "Fl"):
        return zlib.decompressobj().decompress(packed, ceilings.UNPACKED_BYTES + 1)
    if filter_name in ("LZWDecode", "LZW"):
        unpacked = bytearray()
        for piece in LZWDecoder(io.BytesIO(packed)).run():
            unpacked += piece
            if len(unpacked) > ceilings.UNPACKED_BYTES:
                break
        return bytes(unpacked)
    return _SIMPLE_FILTERS[filter_name](packed) if filter_name in _SIMPLE_FILTERS else packed


def _content_streams(document: PDFDocument) -> Iterator[PDFStream]:
    """Yield the streams that reading the pages may unpack, which excludes pictures, attachments and metadata."""
    for table in document.xrefs:
        for number in table.get_objids():
            with suppress(KeyError, PSException):
                container, _, _ = table.get_pos(number)  # an object inside an object stream is never a stream
                found = document.getobj(number) if container is None else None
                if isinstance(found, PDFStream):
                    kind = f"{found.get('Type')} {found.get('Subtype')}"
                    if not re.search("Image|EmbeddedFile|XRef|Metadata", kind):
                        yield found


def _read_page(source: PDFPage, number: int, fonts: PDFResourceManager, marked: MarkedText) -> _PageContent:
    """Read one page into its ruled tables and its other lines of text, turning it upright first if necessary."""
    drawing = drawing_of(source, fonts)
    rotation_deg = drawing.rotations.most_common(1)[0][0] if drawing.rotations else 0
    if rotation_deg:
        source.rotate = (source.rotate + rotation_deg) % 360
        drawing = drawing_of(source, fonts)
    for run in drawing.left_out:
        marked.read([run])
    tables, loose = find_tables(drawing.rulings, drawing.glyphs)
    lines = [split_at_gaps(line) for line in group_into_lines(glyph for glyph in loose if not glyph.turned)]
    items: list[TextLine | RuledTable] = sorted([*tables, *lines], key=lambda item: _top_and_bottom(item)[0])
    characters = Counter(glyph.text for glyph in drawing.glyphs if glyph.text != " ")
    return _PageContent(number, drawing.height, items, characters, drawing.largest_picture)


def _top_and_bottom(item: TextLine | RuledTable) -> tuple[float, float]:
    return (item.top, item.bottom) if isinstance(item, RuledTable) else (item.baseline - item.size / 2, item.baseline)


def _refuse_textless(pages: Sequence[_PageContent]) -> None:
    """Refuse a PDF that has no pages, is a scan, or has only text that cannot be decoded."""
    if not pages:
        raise InputError("is a damaged PDF (it has no pages); download or save it again")
    fix = "ask for the original, or retype its table as CSV"
    has_no_text = not any(page.characters for page in pages)
    has_little_text = all(page.characters.total() < _FEW_CHARACTERS for page in pages)
    has_large_picture = any(page.largest_picture > _LARGE_PICTURE for page in pages)
    if has_no_text or (has_little_text and has_large_picture):
        raise InputError(f"is a scan, or has no text layer; {fix}")
    if all(_is_garbled(page) for page in pages if page.characters):
        raise InputError(f"has a text layer that cannot be decoded, because its fonts name no characters; {fix}")


def _is_garbled(page: _PageContent) -> bool:
    """Tell whether more than half of a page's characters could not be decoded."""
    return 2 * page.characters[UNKNOWN] > page.characters.total()


def _without_running_headers(pages: Sequence[_PageContent]) -> Iterator[_PageContent]:
    """Yield the pages with each running header and footer kept only once, so that none splits a table."""
    counts = Counter(key for page in pages for key in {_margin_key(page, item) for item in page.items})
    running = {key for key, count in counts.items() if key and count >= max(2, 0.7 * len(pages))}
    seen = set()
    for page in pages:
        keys = [_margin_key(page, item) for item in page.items]
        yield page._replace(items=[item for item, key in zip(page.items, keys, strict=True) if key not in seen])
        seen |= running.intersection(keys)


def _margin_key(page: _PageContent, item: TextLine | RuledTable) -> tuple[bool, str] | None:
    """Identify a possible header or footer by whether it is at the top, and by its text with page numbers masked.

    Return None for an item that is not in the top or bottom margin.
    """
    top, bottom = _top_and_bottom(item)
    if bottom > _MARGIN * page.height and top < (1 - _MARGIN) * page.height:
        return None
    text = item.text if isinstance(item, TextLine) else " ".join(cell for row in item.rows for cell in row)
    return top < page.height / 2, _PAGE_NUMBER.sub("#", text)


def _parts_of_page(page: _PageContent) -> Iterator[Part]:
    """Yield a page's ruled tables, and the unruled tables and prose between them, from the top."""
    for _, run in groupby(page.items, type):
        items = list(run)
        yield from (Part(item.rows) for item in items if isinstance(item, RuledTable))
        yield from parts_from_lines([item for item in items if isinstance(item, TextLine)])


def _notes(pages: Sequence[_PageContent], document: PDFDocument) -> Iterator[str]:
    """Yield what the user should know about the reading: a no-copy flag, scanned pages, pictures and garbled text."""
    if not document.is_extractable:
        yield "The PDF carries a no-copy flag. It opens without a password, and was read."
    scanned = [p for p in pages if p.largest_picture > SCANNED and p.characters.total() >= _FEW_CHARACTERS]
    pictured = [p for p in pages if p.largest_picture > _LARGE_PICTURE and p not in scanned]
    if scanned:
        yield f"The text of {_page_numbers(scanned)} lies over a picture; if it was recognised from a scan, check it."
    if pictured:
        yield f"Pictures on {_page_numbers(pictured)} were not read."
    if garbled := [page for page in pages if _is_garbled(page)]:
        yield f"The text of {_page_numbers(garbled)} cannot be decoded, and was not read."


def _page_numbers(pages: Sequence[_PageContent]) -> str:
    """Name pages for a message, as in "page 2" or "pages 1-3, 7"."""
    runs: list[list[int]] = []
    for page in pages:
        if runs and page.number == runs[-1][-1] + 1:
            runs[-1].append(page.number)
        else:
            runs.append([page.number])
    numbers = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"page {numbers}" if len(pages) == 1 else f"pages {numbers}"
