"""Reading an HTML page. Scripts are not run, and nothing that it links to is loaded."""

import re
from collections.abc import Iterator
from itertools import groupby

from lxml import etree

from rflimits import InputError, Sheet
from rflimits_documents.ceilings import refuse_too_many_cells, refuse_unpacked
from rflimits_documents.css import StyleSheet
from rflimits_documents.decoding import decode, without_pictures
from rflimits_documents.marks import Mark, MarkedText, Run, Style
from rflimits_documents.parts import MarkupCell, Part, as_sheets, parts_from_markup, prose, with_notes
from rflimits_documents.plain import parts_from_plain
from rflimits_documents.symbols import tidy

Element = etree._Element
_TAGS_WITHOUT_TEXT = {"head", "script", "style", "template", "svg"}
_LINE_BREAKING_TAGS = re.compile(
    "br|p|div|h[1-6]|li|hr|caption|section|article|header|footer|blockquote|center|form|fieldset"
)
_LINE_END = Run("\n")


def read(data: bytes) -> list[Sheet]:
    """Read an HTML page into one sheet for each table and each run of prose."""
    data = without_pictures(data)
    refuse_unpacked(len(data))
    declared = re.search(rb"(?:charset|encoding) ?= ?[\"']?([-\w]+)", data[:8192], re.IGNORECASE)
    text, notes = decode(data, declared[1].decode() if declared else None)
    marked = MarkedText()
    return with_notes(as_sheets(parts_from_html(text, marked)), notes, marked)


def parts_from_html(text: str, marked: MarkedText) -> list[Part]:
    """Parse HTML into its tables and prose. Refuse it if the parser could not take all of it."""
    markup = text.encode(errors="replace")
    refuse_too_many_cells(markup, rb"(?i)<t[dh][\s>]")
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(markup, parser)
    # Past these limits the parser drops the rest without raising.
    if any(re.search("(?i)excessive depth|huge|too long|limit", entry.message) for entry in parser.error_log):
        raise InputError("is HTML too deeply nested or too long in one piece to be read whole; print it to PDF")
    return [] if root is None else _Page(root, marked).parts_of(root, {})


class _Page:
    """Walks the elements of a page. Each method's `style` has the marks of its element and of those around it."""

    def __init__(self, root: Element, marked: MarkedText) -> None:
        self._sheet = StyleSheet(root)
        self._marked = marked

    def parts_of(self, element: Element, style: Style) -> list[Part]:
        """Divide an element's content into its tables and the prose between them."""
        parts: list[Part] = []
        for _, alike in groupby(self._content_of(element, style), type):
            pieces = list(alike)
            parts += [piece for piece in pieces if isinstance(piece, Part)]
            if runs := [piece for piece in pieces if isinstance(piece, Run)]:
                parts.append(prose(*map(tidy, self._marked.read(runs).split("\n"))))
        return parts

    def _children(self, element: Element, style: Style) -> Iterator[tuple[Element, Style | None]]:
        """Yield each child of an element with its style, which is None if the child is not shown."""
        for child in element:
            own = {**style, **self._sheet.style_of(child)}
            if child.tag in _TAGS_WITHOUT_TEXT:
                yield child, None
            elif own.get(Mark.HIDDEN):
                etree.strip_elements(child, *_TAGS_WITHOUT_TEXT, with_tail=False)
                self._marked.leave_out(" ".join(map(str, child.itertext())), Mark.HIDDEN)
                yield child, None
            else:
                yield child, own

    def _content_of(self, element: Element, style: Style) -> Iterator[Run | Part]:
        """Yield what is shown inside an element: runs of text, with a line end at each break, and tables."""
        if element.text:
            yield _run(element.text, style)
        for child, own in self._children(element, style):
            if own is not None:
                yield from self._render(child, own)
            if child.tail:
                yield _run(child.tail, style)

    def _render(self, element: Element, style: Style) -> Iterator[Run | Part]:
        """Yield the text or tables that a browser would show for one element."""
        tag = str(element.tag)
        if tag == "table":
            rows = []
            for child, own in self._descendants(element, style, "caption", "tr"):
                if child.tag == "caption":
                    yield from self._render(child, own)
                else:
                    rows.append([self._cell(*cell) for cell in self._descendants(child, own, "td", "th")])
            yield from parts_from_markup(rows)
        elif tag == "pre":
            yield from parts_from_plain(self._marked.read(self._preformatted(element, style)).splitlines())
        elif tag in ("input", "select"):
            yield Run(_field_text(element), style)
        elif tag == "dt":  # a term stays on one line with its definition
            yield from (_LINE_END, *self._content_of(element, style))
        elif tag == "dd":
            yield from (Run(" "), *self._content_of(element, style), Run(" "))
        elif _LINE_BREAKING_TAGS.fullmatch(tag):
            yield from (_LINE_END, *self._content_of(element, style), _LINE_END)
        else:
            yield from self._content_of(element, style)

    def _preformatted(self, element: Element, style: Style) -> Iterator[Run]:
        """Yield the runs of text inside a <pre> element, with their spaces and line ends as they are."""
        yield Run(element.text or "", style)
        for child, own in self._children(element, style):
            if own is not None:
                yield from self._preformatted(child, own)
            yield Run(child.tail or "", style)

    def _descendants(self, element: Element, style: Style, *tags: str) -> Iterator[tuple[Element, Style]]:
        """Yield the outermost shown elements with one of `tags`, and their styles, but none from a nested table."""
        for child, own in self._children(element, style):
            if own is not None and child.tag in tags:
                yield child, own
            elif own is not None and child.tag != "table":
                yield from self._descendants(child, own, *tags)

    def _cell(self, cell: Element, style: Style) -> MarkupCell:
        return MarkupCell(self.parts_of(cell, style), across=_span(cell, "colspan"), down=_span(cell, "rowspan"))


def _run(text: str, style: Style) -> Run:
    return Run(re.sub(r"\s+", " ", text), style)


def _field_text(field: Element) -> str:
    """Return what a field of a saved form shows: its value, its chosen option, or a check box."""
    if field.tag == "select":
        options = field.findall(".//option[@selected]") or field.findall(".//option")
        return f" {tidy(options[0].text or '')} " if options else ""
    kind = field.get("type", "text").lower()
    if kind in ("checkbox", "radio"):
        return "☐" if field.get("checked") is None else "☒"
    return f" {field.get('value', '')} " if kind in ("text", "number") else ""


def _span(cell: Element, attribute: str) -> int:
    """Read a cell's colspan or rowspan, which is 1 where it is absent or no positive number."""
    number = re.match(r"\s*([1-9][0-9]{0,8})", cell.get(attribute, ""))
    return int(number[1]) if number else 1
