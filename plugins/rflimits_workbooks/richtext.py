"""The raised and struck-out text of an XLSX workbook, which calamine, the fast reader, reports as plain text."""

import re
from collections.abc import Iterator
from functools import cached_property
from xml.etree.ElementTree import Element, fromstring

from rflimits_documents.marks import Mark, Run, Style
from rflimits_workbooks import sheetxml
from rflimits_workbooks.worksheet import Worksheet

_MARK_TAGS = re.compile(rb"<vertAlign|<strike")


class RichText:
    """What the styles and the shared strings of a workbook say about marked text."""

    def __init__(self, styles: Element, shared_strings: bytes) -> None:
        fonts = {str(index): _font_style(font) for index, font in enumerate(styles.iterfind("{*}fonts/*"))}
        cell_styles = enumerate(fonts.get(style.get("fontId", ""), {}) for style in styles.iterfind("{*}cellXfs/*"))
        self._struck_styles = {b"%d" % index: style for index, style in cell_styles if style.get(Mark.STRUCK)}
        self._shared_xml = sheetxml.without_prefix(shared_strings, b"sst")

    @cached_property
    def _strings(self) -> list[bytes]:
        return re.split(rb"<si[\s>/]", self._shared_xml)[1:]

    @cached_property
    def _marked_strings(self) -> list[bytes]:
        """The indexes of the shared strings that have a mark in them."""
        if not _MARK_TAGS.search(self._shared_xml):
            return []
        return [b"%d" % index for index, string in enumerate(self._strings) if _MARK_TAGS.search(string)]

    def correct(self, worksheet: Worksheet, xml: bytes) -> None:
        """Read again the cells of a sheet that have marked text, or a font that strikes them out."""
        patterns = []
        if _MARK_TAGS.search(xml):
            patterns.append(rb"<is>")
        if self._marked_strings:
            patterns.append(rb"<v>(?:%s)</v>" % b"|".join(self._marked_strings))
        if self._struck_styles:
            patterns.append(rb"""\ss=["'](?:%s)["']""" % b"|".join(self._struck_styles))
        cells = dict(sheetxml.cells_matching(xml, b"|".join(patterns))) if patterns else {}
        for tag, content in cells.items():
            row, column = sheetxml.position(sheetxml.attribute(tag, b"r"))
            style = self._struck_styles.get(sheetxml.attribute(tag, b"s"), {})
            if sheetxml.attribute(tag, b"t") == b"s":
                content = self._strings[int(sheetxml.saved_value(content) or b"0")]
            if runs := list(_runs(content, style)):
                worksheet.put(row, column, worksheet.marked.read(runs))
            elif column < len(worksheet.rows.get(row, ())):
                worksheet.put(row, column, worksheet.styled(worksheet.rows[row][column], style))


def _font_style(font: Element) -> Style:
    """Read the marks of a cell's font or a run's, which replaces the font around it as a whole."""
    strike, alignment = font.find("{*}strike"), font.find("{*}vertAlign")
    return {
        Mark.STRUCK: strike is not None and strike.get("val") not in ("0", "false"),
        Mark.RAISED: alignment is not None and alignment.get("val") == "superscript",
    }


def _runs(string: bytes, cell_style: Style) -> Iterator[Run]:
    """Yield the runs in the XML of a string, or none if it has one font. A run with no font has the cell's."""
    for markup in re.findall(rb"(?s)<r>.*?</r>", string):
        run = fromstring(markup)
        font = run.find("rPr")
        yield Run(run.findtext("t", ""), cell_style if font is None else _font_style(font))
