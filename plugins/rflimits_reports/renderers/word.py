"""A report as DOCX."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from rflimits.output.blocks import TONES, Banner, Bullets, Heading, Paragraph, Picture
from rflimits.output.typeset import Run, Typeset
from rflimits_reports.document import (
    COLOURS,
    KEPT_TOGETHER,
    MARGIN_MM,
    Facts,
    Note,
    Part,
    Report,
    Signatures,
    Table,
    column_shares,
    leads_on,
)

_FONT = "Arial"
_CHARACTER_MM = 1.8  # with room for a wider font in its place
_CELL, _NOTE = "Table Text", "Small Print"
_HEAD_SHADE, _MARK_SHADE = "E6E9ED", "F4F4F4"
_TWIPS_PER_MM = 56.693


def _element(parent: Any, tag: str, **attributes: object) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()})
    parent.append(element)
    return element


def _borders(parent: Any, tag: str, sides: Iterable[str], eighths_pt: int, colour: str, space_pt: int = 0) -> None:
    borders = _element(parent, tag)
    for side in sides:
        _element(borders, side, val="single", sz=eighths_pt, space=space_pt, color=colour)


def _write(paragraph: Any, text: str, bold: bool = False, size_pt: int | None = None) -> None:
    """Add text to a `w:p` element. The library's own objects are too slow for long tables."""
    for words, raised in text.runs if isinstance(text, Typeset) else [Run(text)]:
        run = _element(paragraph, "r")
        if bold or raised or size_pt or text in TONES:
            look = _element(run, "rPr")
            if bold or text in TONES:
                _element(look, "b")
            if text in TONES:
                _element(look, "color", val=COLOURS[TONES[text]])
            if size_pt:
                _element(look, "sz", val=2 * size_pt)
            if raised:
                _element(look, "vertAlign", val="superscript")
        for number, line in enumerate(words.split("\n")):
            if number:
                _element(run, "br")
            written = _element(run, "t")
            written.text = line
            if line != line.strip():
                written.set(qn("xml:space"), "preserve")


def _styles(document: Any, compact: bool) -> None:
    styles = document.styles
    for name in (_CELL, _NOTE):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    # Size, space before and space after, in points.
    looks = {
        "Normal": (8, 0, 3) if compact else (9.5, 0, 5),
        "Heading 1": (14, 4, 4) if compact else (20, 10, 8),
        "Heading 2": (9.5, 5, 2) if compact else (13, 14, 4),
        "Heading 3": (8.5, 4, 2) if compact else (11, 10, 3),
        "Heading 4": (8, 4, 2) if compact else (9.5, 8, 3),
        _CELL: (7.5, 0.5, 0.5) if compact else (8, 1.5, 1.5),
        _NOTE: (7, 2, 2) if compact else (8, 3, 5),
    }
    for name, (size_pt, before_pt, after_pt) in looks.items():
        font, spacing = styles[name].font, styles[name].paragraph_format
        font.size, font.italic, font.color.rgb = Pt(size_pt), False, RGBColor(0, 0, 0)
        font.element.rPr._remove_rFonts()  # the theme's font would override ours
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before_pt), Pt(after_pt), 1
    styles["Normal"].font.name = _FONT
    grid = styles["Table Grid"].element
    for border in grid.xpath(".//w:tblBorders/*"):
        border.set(qn("w:color"), "A5A5A5")
    for margin in grid.xpath(".//w:tblCellMar/*[self::w:left or self::w:right]"):
        margin.set(qn("w:w"), "60")


def _page_setup(document: Any, report: Report) -> None:
    section, lab = document.sections[0], report.lab
    section.page_width, section.page_height = (Mm(side_mm) for side_mm in lab.paper_mm)
    section.left_margin = section.right_margin = Mm(MARGIN_MM)
    section.top_margin, section.bottom_margin = (Mm(14), Mm(14)) if report.compact else (Mm(25), Mm(20))
    section.header_distance = section.footer_distance = Mm(8 if report.compact else 11)
    section.different_first_page_header_footer = True

    def line(margin: Any) -> Any:
        paragraph = margin.paragraphs[0]
        paragraph.style = _NOTE
        paragraph.paragraph_format.tab_stops.add_tab_stop(Mm(report.text_width_mm), WD_TAB_ALIGNMENT.RIGHT)
        return paragraph

    for footer in map(line, (section.first_page_footer, section.footer)):
        for text, field in ((f"{report.subject}\tPage ", "PAGE"), (" of ", "NUMPAGES")):
            footer.add_run(text)
            _write(_element(footer._p, "fldSimple", instr=field), "1")
    header = line(section.header)
    if lab.logo:
        _picture(header, lab.logo.png, "Logo", height=Mm(min(lab.logo.height_mm, 6)))
    header.add_run(f"{'  ' * bool(lab.logo)}{lab.name}\t{report.title}")
    if lab.has_letterhead:
        _letterhead(section.first_page_header, report)
    properties = document.core_properties
    properties.title, properties.author, properties.comments = report.title, lab.name[:255], ""


def _letterhead(header: Any, report: Report) -> None:
    lab, closing = report.lab, header.paragraphs[0]
    table = header.add_table(1, 2, Mm(report.text_width_mm))
    left, right = (cell.paragraphs[0] for cell in table.rows[0].cells)
    left.style = right.style = closing.style = _NOTE
    if lab.logo:
        _picture(left, lab.logo.png, "Logo", height=Mm(lab.logo.height_mm))
    right.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    _write(right._p, lab.name, bold=True, size_pt=12)
    _write(right._p, "".join(f"\n{line}" for line in lab.address))
    _borders(closing._p.get_or_add_pPr(), "pBdr", ["bottom"], 8, "444444", 3)
    _write(closing._p, "\n".join(lab.accreditation))
    table._tbl.addnext(closing._p)


def _picture(paragraph: Any, png: bytes, description: str, **size: Any) -> None:
    inline = paragraph.add_run().add_picture(io.BytesIO(png), **size)._inline
    inline.attrib.update({"distL": "0", "distR": "0"})
    inline.docPr.set("descr", description)


def _new_table(document: Any, widths_mm: Sequence[float], ruled: bool = True) -> Any:
    table = document.add_table(0, len(widths_mm), "Table Grid" if ruled else None)
    table.autofit, table.alignment = False, WD_TABLE_ALIGNMENT.CENTER
    for column, width_mm in zip(table.columns, widths_mm, strict=True):
        column.width = Mm(width_mm)
    return table._tbl


def _row(table: Any, heading: bool = False) -> Any:
    row = _element(table, "tr")
    look = _element(row, "trPr")
    for tag in ("cantSplit", *["tblHeader"] * heading):
        _element(look, tag)
    return row


def _cell(row: Any, text: str, width_mm: float, align: str, shade: str | None, keep: bool, span: int = 1) -> None:
    """A shaded cell is bold too. With `keep`, its row stays on the page of the next."""
    cell = _element(row, "tc")
    look = _element(cell, "tcPr")
    _element(look, "tcW", w=round(width_mm * _TWIPS_PER_MM), type="dxa")
    if span > 1:
        _element(look, "gridSpan", val=span)
    if shade:
        _element(look, "shd", val="clear", color="auto", fill=shade)
    paragraph = _element(cell, "p")
    look = _element(paragraph, "pPr")
    _element(look, "pStyle", val=_CELL.replace(" ", ""))
    if keep:
        _element(look, "keepNext")
    if align in "rc":
        _element(look, "jc", val="right" if align == "r" else "center")
    _write(paragraph, text, bold=bool(shade))


def _table(document: Any, part: Table, text_mm: float) -> None:
    widths_mm = [share * text_mm for share in column_shares(part, text_mm / _CHARACTER_MM)]
    table = _new_table(document, widths_mm)
    if part.over:
        row, rest_mm = _row(table, heading=True), iter(widths_mm)
        for text, span in part.over:
            _cell(row, text, sum(next(rest_mm) for _ in range(span)), "c", _HEAD_SHADE, True, span)
    kept = len(part.rows) - 1 if len(part.rows) <= KEPT_TOGETHER else 1
    for number, texts in enumerate((part.head, *part.rows), -1):
        row = _row(table, heading=number < 0)
        shade = _HEAD_SHADE if number < 0 else _MARK_SHADE if number in part.marked else None
        for text, width_mm, align in zip(texts, widths_mm, part.align, strict=True):
            _cell(row, text, width_mm, align, shade, number < kept)


def _facts(document: Any, part: Facts, text_mm: float) -> None:
    widths_mm = (text_mm / 4, text_mm * 3 / 4)
    table = _new_table(document, widths_mm)
    for number, texts in enumerate(part.rows, 1):
        row = _row(table)
        for text, width_mm, shade in zip(texts, widths_mm, (_HEAD_SHADE, None), strict=True):
            _cell(row, text, width_mm, "l", shade, number < len(part.rows) <= KEPT_TOGETHER)


def _signatures(document: Any, roles: Sequence[str], report: Report) -> None:
    table = _new_table(document, [report.text_width_mm / 3] * 3, ruled=False)
    for start in range(0, len(roles), 3):
        row = _row(table)
        for role in [*roles[start:], "", ""][:3]:
            text = "\n" * (2 if report.compact else 4) + f"{'_' * 30}\n{role}\nName, signature and date"
            _cell(row, text if role else "", report.text_width_mm / 3, "l", None, False)


def _add(document: Any, part: Part, report: Report) -> Any:
    """Returns the part's first paragraph, unless it is a heading or a table."""
    paragraph = None
    match part:
        case Heading(text, level):
            document.add_heading(text, level)
        case Paragraph(text) | Note(text):
            paragraph = document.add_paragraph(style=_NOTE if isinstance(part, Note) else None)
            _write(paragraph._p, text)
        case Banner(word, text):
            paragraph = document.add_paragraph()
            colour = COLOURS.get(TONES.get(word, ""), "000000")
            _borders(paragraph._p.get_or_add_pPr(), "pBdr", ("top", "left", "bottom", "right"), 12, colour, 4)
            spacing = paragraph.paragraph_format
            spacing.space_before = spacing.space_after = Pt(8)
            spacing.left_indent = spacing.right_indent = Pt(5)
            spacing.keep_together = True
            _write(paragraph._p, word, bold=True, size_pt=12 if report.compact else 16)
            _write(paragraph._p, f"\n{text}")
        case Bullets(items):
            paragraph, *_ = [document.add_paragraph(item, "List Bullet") for item in items]
        case Table():
            _table(document, part, report.text_width_mm)
        case Facts():
            _facts(document, part, report.text_width_mm)
        case Signatures(roles):
            _signatures(document, roles, report)
        case Picture(_, png, width_pt, description, captioned):
            paragraph = document.add_paragraph(style=_NOTE)
            paragraph.alignment, paragraph.paragraph_format.keep_together = WD_ALIGN_PARAGRAPH.CENTER, True
            _picture(paragraph, png, description, width=min(Pt(width_pt), Mm(report.text_width_mm)))
            if captioned:
                _write(paragraph._p, f"\n{description}")
    return paragraph


def render(report: Report) -> bytes:
    document = docx.Document()
    _styles(document, report.compact)
    _page_setup(document, report)
    tables = (Table, Facts, Signatures)
    for previous, part, following in zip([None, *report.parts], report.parts, [*report.parts[1:], None], strict=False):
        if isinstance(previous, tables) and isinstance(part, tables):
            document.add_paragraph(style=_CELL)  # or Word would join the two
        paragraph = _add(document, part, report)
        if leads_on(part, following):
            paragraph.paragraph_format.keep_with_next = True
        if isinstance(part, Paragraph | Bullets) and isinstance(previous, tables):
            paragraph.paragraph_format.space_before = Pt(4 if report.compact else 7)
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()
