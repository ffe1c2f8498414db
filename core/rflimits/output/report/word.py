"""The exhibit as DOCX."""

import io
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from rflimits.output.blocks import TONES, Banner, Bullets, Grid, Heading, Paragraph, Picture
from rflimits.output.report.content import Report

_FONT = "Arial"  # or a substitute with the same widths, on any system
_TEXT_MM = 174
_CHARACTER_MM, _PADDING_MM = 1.7, 5.0
_COLOURS = {"good": "00593D", "bad": "A11A00", "doubt": "6F4A00"}


def _element(parent: Any, tag: str, **attributes: str) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{key}"): value for key, value in attributes.items()})
    parent.append(element)
    return element


def _run(paragraph: Any, text: str, size_pt: float, bold: bool = False) -> None:
    run = paragraph.add_run(text)
    run.font.size, run.bold = Pt(size_pt), bold or text in TONES
    if text in TONES:
        run.font.color.rgb = RGBColor.from_string(_COLOURS[TONES[text]])


def _page_setup(document: Any, report: Report) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = Mm((210 - _TEXT_MM) // 2)
    section.top_margin = section.bottom_margin = Mm(20)
    normal = document.styles["Normal"]
    normal.font.name, normal.font.size, normal.paragraph_format.space_after = _FONT, Pt(9.5), Pt(5)
    normal.paragraph_format.line_spacing = 1.05
    for level, size_pt in enumerate((20, 14, 11.5, 10), 1):
        font = document.styles[f"Heading {level}"].font
        font.size, font.italic, font.color.rgb = Pt(size_pt), False, RGBColor(0, 0, 0)
        font.element.rPr.remove(font.element.rPr.rFonts)  # the theme's font would override ours
    footer = section.footer.paragraphs[0]
    footer.style = normal
    footer.paragraph_format.tab_stops.add_tab_stop(Mm(_TEXT_MM), WD_TAB_ALIGNMENT.RIGHT)
    for text, field in ((f"{report.subject}\tPage ", "PAGE"), (" of ", "NUMPAGES")):
        footer.add_run(text)
        _element(_element(_element(footer._p, "fldSimple", instr=field), "r"), "t").text = "1"
    properties = document.core_properties
    properties.title, properties.author, properties.comments = report.title, "", ""


def _widths_mm(grid: Grid) -> list[float]:
    """Fixed columns get what they need, and those that wrap share the rest."""
    needed = [
        _PADDING_MM
        + _CHARACTER_MM
        * max(
            (
                len(line) + sum(map(str.isupper, line)) / 4
                for row in (grid.head, *grid.rows)
                for line in row[i].splitlines()
            ),
            default=1,
        )
        for i in range(len(grid.align))
    ]
    wraps = [min(need, 70) * (align == "w") for need, align in zip(needed, grid.align, strict=True)]
    rest_mm = max(_TEXT_MM - sum(need for need, wrap in zip(needed, wraps, strict=True) if not wrap), 25)
    widths = [rest_mm * wrap / sum(wraps) if wrap else need for need, wrap in zip(needed, wraps, strict=True)]
    return [width * _TEXT_MM / sum(widths) for width in widths]


def _table(document: Any, grid: Grid) -> None:
    table = document.add_table(0, len(grid.align), "Table Grid")
    table.autofit = False
    for column, width_mm in zip(table.columns, _widths_mm(grid), strict=True):
        column.width = Mm(width_mm)
    for number, texts in enumerate((grid.head, *grid.rows), -1):
        if number < 0 and not any(texts):
            continue
        row = table.add_row()
        _element(row._tr.get_or_add_trPr(), "cantSplit")
        if number < 0:
            _element(row._tr.get_or_add_trPr(), "tblHeader")
        shade = "E1E1E1" if number < 0 else "F2F2F2" if number in grid.marked else None
        for cell, text, align in zip(row.cells, texts, grid.align, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if align == "r" else WD_ALIGN_PARAGRAPH.LEFT
            paragraph.paragraph_format.space_after = paragraph.paragraph_format.space_before = Pt(1)
            paragraph.paragraph_format.keep_with_next = number < (len(grid.rows) - 1 if len(grid.rows) <= 10 else 1)
            _run(paragraph, text, 8, bool(shade))
            if shade:
                _element(cell._tc.get_or_add_tcPr(), "shd", val="clear", color="auto", fill=shade)


def render(report: Report) -> bytes:
    document = docx.Document()
    _page_setup(document, report)
    for previous, block in zip([None, *report.blocks], report.blocks, strict=False):
        paragraph: Any = None
        match block:
            case Heading(text, level):
                document.add_heading(text, level)
            case Paragraph(text):
                paragraph = document.add_paragraph(text)
                paragraph.paragraph_format.keep_with_next = isinstance(previous, Heading) or text.endswith(":")
            case Banner(word, text):
                paragraph = document.add_paragraph()
                borders = _element(paragraph._p.get_or_add_pPr(), "pBdr")
                for side in ("top", "left", "bottom", "right"):
                    _element(
                        borders,
                        side,
                        val="single",
                        sz="12",
                        space="4",
                        color=_COLOURS.get(TONES.get(word, ""), "000000"),
                    )
                paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(9)
                _run(paragraph, word, 16, True)
                _run(paragraph, f"\n{text}", 10)
            case Bullets(items):
                paragraph, *_ = [document.add_paragraph(item, "List Bullet") for item in items]
            case Grid():
                _table(document, block)
            case Picture(_, png, width_pt, description, captioned):
                paragraph = document.add_paragraph()
                paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
                shape = paragraph.add_run().add_picture(io.BytesIO(png), width=min(Pt(width_pt), Mm(_TEXT_MM)))
                shape._inline.docPr.set("descr", description)
                if captioned:
                    paragraph.paragraph_format.keep_together = True
                    _run(paragraph, f"\n{description}", 9)
        if paragraph is not None and isinstance(previous, Grid):
            paragraph.paragraph_format.space_before = Pt(6)
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()
