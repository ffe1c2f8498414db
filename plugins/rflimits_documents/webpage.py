"""Reading an HTML page. Scripts are not run, and nothing that it links to is loaded."""

import re
from collections.abc import Iterator

from lxml import etree

from rflimits import InputError, Sheet
from rflimits_documents.ceilings import refuse_unpacked
from rflimits_documents.decoding import decode
from rflimits_documents.parts import MarkupCell, Part, as_sheets, parts_from_markup, prose, with_notes
from rflimits_documents.plain import parts_from_plain
from rflimits_documents.symbols import superscript, tidy

Element = etree._Element
_HIDDEN_TAGS = {"head", "script", "style", "template", "del", "svg"}
_LINE_BREAKING_TAGS = re.compile(
    "br|p|div|h[1-6]|li|hr|caption|section|article|header|footer|blockquote|center|form|fieldset"
)


def read(data: bytes) -> list[Sheet]:
    """Read an HTML page into one sheet for each table and each run of prose."""
    refuse_unpacked(len(data))
    declared = re.search(rb"(?:charset|encoding) ?= ?[\"']?([-\w]+)", data[:8192], re.IGNORECASE)
    text, notes = decode(data, declared[1].decode() if declared else None)
    return with_notes(as_sheets(parts_from_html(text)), notes)


def parts_from_html(text: str) -> list[Part]:
    """Parse HTML into its tables and prose. Refuse it if the parser could not take all of it."""
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(text.encode(errors="replace"), parser)
    # Past these limits the parser drops the rest without raising.
    if any(re.search("(?i)excessive depth|huge|too long|limit", entry.message) for entry in parser.error_log):
        raise InputError("is HTML too deeply nested or too long in one piece to be read whole; print it to PDF")
    return [] if root is None else _parts_of(root)


def _parts_of(element: Element) -> list[Part]:
    """Divide an element's content into its tables and the prose between them."""
    parts = []
    text = ""
    for piece in _content_of(element):
        if isinstance(piece, str):
            text += piece
        else:
            parts += [prose(*map(tidy, text.split("\n"))), piece]
            text = ""
    return [*parts, prose(*map(tidy, text.split("\n")))]


def _is_hidden(element: Element) -> bool:
    unseen = element.tag in _HIDDEN_TAGS or element.get("hidden") is not None
    return unseen or bool(re.search(r"display\s*:\s*none", element.get("style", "")))


def _content_of(element: Element) -> Iterator[str | Part]:
    """Yield what is visible inside an element: pieces of text, with a line end at each break, and tables."""
    yield _collapse_spaces(element.text)
    for child in element:
        if not _is_hidden(child):
            yield from _render(child)
        yield _collapse_spaces(child.tail)


def _collapse_spaces(text: str | None) -> str:
    return re.sub(r"\s+", " ", text or "")


def _render(element: Element) -> Iterator[str | Part]:
    """Yield the text or tables that a browser would show for one element, including the values of form fields."""
    tag = str(element.tag)
    if tag == "table":
        for caption in element.iterfind("caption"):
            yield from _render(caption)
        rows = (_visible_descendants(row, "td", "th") for row in _visible_descendants(element, "tr"))
        yield from parts_from_markup([list(map(_as_markup_cell, cells)) for cells in rows])
    elif tag == "pre":
        yield from parts_from_plain("".join(map(str, element.itertext())).splitlines())
    elif tag == "sup":
        yield superscript(_collapse_spaces("".join(map(str, element.itertext()))))
    elif tag == "input":
        kind = element.get("type", "text").lower()
        if kind in ("checkbox", "radio"):
            yield "☐" if element.get("checked") is None else "☒"
        elif kind in ("text", "number"):
            yield f" {element.get('value', '')} "
    elif tag == "select":
        options = element.findall(".//option[@selected]") or element.findall(".//option")
        if options:
            yield f" {_collapse_spaces(options[0].text)} "
    elif tag == "dt":  # a term stays on one line with its definition
        yield from ("\n", *_content_of(element))
    elif tag == "dd":
        yield from (" ", *_content_of(element), " ")
    elif _LINE_BREAKING_TAGS.fullmatch(tag):
        yield from ("\n", *_content_of(element), "\n")
    else:
        yield from _content_of(element)


def _visible_descendants(element: Element, *tags: str) -> Iterator[Element]:
    """Yield the outermost visible elements with one of `tags` inside `element`, but none from a nested table."""
    for child in element:
        if child.tag in tags and not _is_hidden(child):
            yield child
        elif child.tag != "table" and not _is_hidden(child):
            yield from _visible_descendants(child, *tags)


def _as_markup_cell(cell: Element) -> MarkupCell:
    return MarkupCell(_parts_of(cell), across=_span(cell, "colspan"), down=_span(cell, "rowspan"))


def _span(cell: Element, attribute: str) -> int:
    """Read a cell's colspan or rowspan, which is 1 where it is absent or no positive number."""
    number = re.match(r"\s*([1-9][0-9]{0,8})", cell.get(attribute, ""))
    return int(number[1]) if number else 1
