"""A report as DOCX.

python-docx sets up the document. Tables and text are written as WordprocessingML elements (`w:tr`, `w:p` and so on),
because the library's own objects are too slow for long tables.
"""

import io
import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from rflimits.output.blocks import TONES, Banner, Bullets, Grid, Heading, Paragraph, Picture
from rflimits.output.typeset import Run, Typeset
from rflimits_reports.document import MARGIN_MM, Facts, Note, Report, ReportPart, Signatures
from rflimits_reports.renderers.page_style import COLOURS, KEPT_TOGETHER, column_shares, keeps_with_next

_FONT = "Arial"
_DIGIT_WIDTH_MM = 1.8  # with room for a wider font, should Arial be missing
_CELL_STYLE = "Table Text"
_NOTE_STYLE = "Small Print"
_HEADING_SHADE = "E6E9ED"
_MARKED_SHADE = "F4F4F4"
_TWIPS_PER_MM = 56.693
_SIGNATURES_PER_ROW = 3
_DRAWN_AS_TABLES = (Grid, Facts, Signatures)


def render(report: Report) -> bytes:
    """Return a report as the bytes of a Word document."""
    document = docx.Document()
    _define_styles(document, report.compact)
    _set_up_pages(document, report)
    follows_table = False
    for part, following in itertools.zip_longest(report.parts, report.parts[1:]):
        is_table = isinstance(part, _DRAWN_AS_TABLES)
        if follows_table and is_table:
            document.add_paragraph(style=_CELL_STYLE)  # or Word would join the two tables
        paragraph = _add_part(document, part, report)
        if keeps_with_next(part, following):
            paragraph.paragraph_format.keep_with_next = True
        if follows_table and isinstance(part, Paragraph | Bullets):
            paragraph.paragraph_format.space_before = Pt(4 if report.compact else 7)
        follows_table = is_table
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()


def _define_styles(document: Any, compact: bool) -> None:
    """Set the font, sizes and spacing of the document's styles, and the look of its ruled tables."""
    styles = document.styles
    for name in (_CELL_STYLE, _NOTE_STYLE):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    # Size, space before and space after, in points.
    sizes = {
        "Normal": (8, 0, 3) if compact else (9.5, 0, 5),
        "Heading 1": (14, 4, 4) if compact else (20, 10, 8),
        "Heading 2": (9.5, 5, 2) if compact else (13, 14, 4),
        "Heading 3": (8.5, 4, 2) if compact else (11, 10, 3),
        "Heading 4": (8, 4, 2) if compact else (9.5, 8, 3),
        _CELL_STYLE: (7.5, 0.5, 0.5) if compact else (8, 1.5, 1.5),
        _NOTE_STYLE: (7, 2, 2) if compact else (8, 3, 5),
    }
    for name, (size_pt, before_pt, after_pt) in sizes.items():
        font = styles[name].font
        font.size = Pt(size_pt)
        font.italic = False
        font.color.rgb = RGBColor(0, 0, 0)
        font.element.rPr._remove_rFonts()  # the theme's font would override ours
        spacing = styles[name].paragraph_format
        spacing.space_before = Pt(before_pt)
        spacing.space_after = Pt(after_pt)
        spacing.line_spacing = 1
    styles["Normal"].font.name = _FONT
    table_style = styles["Table Grid"].element
    for border in table_style.xpath(".//w:tblBorders/*"):
        border.set(qn("w:color"), "A5A5A5")
    for margin in table_style.xpath(".//w:tblCellMar/*[self::w:left or self::w:right]"):
        margin.set(qn("w:w"), "60")


def _set_up_pages(document: Any, report: Report) -> None:
    """Set the paper, the margins, the headers and footers, and the document's title and author."""
    lab = report.lab
    section = document.sections[0]
    section.page_width, section.page_height = map(Mm, lab.paper_mm)
    section.left_margin = section.right_margin = Mm(MARGIN_MM)
    section.top_margin = Mm(14 if report.compact else 25)
    section.bottom_margin = Mm(14 if report.compact else 20)
    section.header_distance = section.footer_distance = Mm(8 if report.compact else 11)
    section.different_first_page_header_footer = True

    for footer in (section.first_page_footer, section.footer):
        line = _running_line(footer, report)
        for text, word_field in ((f"{report.subject}\tPage ", "PAGE"), (" of ", "NUMPAGES")):
            line.add_run(text)
            _add_text(_add_element(line._p, "fldSimple", instr=word_field), "1")
    line = _running_line(section.header, report)
    header_text = f"{lab.name}\t{report.title}"
    if lab.logo:
        _add_picture(line, lab.logo.png, "Logo", height=Mm(min(lab.logo.height_mm, 6)))
        header_text = f"  {header_text}"
    line.add_run(header_text)
    if lab.has_letterhead:
        _add_letterhead(section.first_page_header, report)

    properties = document.core_properties
    properties.title = report.title
    properties.author = lab.name[:255]
    properties.comments = ""


def _running_line(header_or_footer: Any, report: Report) -> Any:
    """Return the paragraph of a header or footer, set in small print and with a tab stop at the right margin."""
    paragraph = header_or_footer.paragraphs[0]
    paragraph.style = _NOTE_STYLE
    paragraph.paragraph_format.tab_stops.add_tab_stop(Mm(report.text_width_mm), WD_TAB_ALIGNMENT.RIGHT)
    return paragraph


def _add_letterhead(header: Any, report: Report) -> None:
    """Put the lab's logo on the left of `header`, its name and address on the right, and its accreditation below."""
    lab = report.lab
    below = header.paragraphs[0]
    table = header.add_table(1, 2, Mm(report.text_width_mm))
    left, right = (cell.paragraphs[0] for cell in table.rows[0].cells)
    left.style = right.style = below.style = _NOTE_STYLE
    if lab.logo:
        _add_picture(left, lab.logo.png, "Logo", height=Mm(lab.logo.height_mm))
    right.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    _add_text(right._p, lab.name, bold=True, size_pt=12)
    _add_text(right._p, "".join(f"\n{line}" for line in lab.address))
    _add_borders(below, ["bottom"], eighths_pt=8, colour="444444", space_pt=3)
    _add_text(below._p, "\n".join(lab.accreditation))
    table._tbl.addnext(below._p)


def _add_part(document: Any, part: ReportPart, report: Report) -> Any:
    """Append one part of the report to `document`. Return its first paragraph, or None for a heading or a table."""
    match part:
        case Heading(text, level):
            document.add_heading(text, level)
        case Paragraph(text) | Note(text):
            paragraph = document.add_paragraph(style=_NOTE_STYLE if isinstance(part, Note) else None)
            _add_text(paragraph._p, text)
            return paragraph
        case Banner():
            return _add_banner(document, part, report.compact)
        case Bullets(items):
            paragraphs = [document.add_paragraph(item, "List Bullet") for item in items]
            return paragraphs[0]
        case Grid():
            _add_table(document, part, report.text_width_mm)
        case Facts():
            _add_facts(document, part, report.text_width_mm)
        case Signatures(roles):
            _add_signatures(document, roles, report)
        case Picture():
            return _add_figure(document, part, report.text_width_mm)
    return None


def _add_banner(document: Any, banner: Banner, compact: bool) -> Any:
    """Append the verdict in a box of the verdict's colour, and return its paragraph."""
    paragraph = document.add_paragraph()
    colour = COLOURS[TONES[banner.word]] if banner.word in TONES else "000000"
    _add_borders(paragraph, ("top", "left", "bottom", "right"), eighths_pt=12, colour=colour, space_pt=4)
    spacing = paragraph.paragraph_format
    spacing.space_before = spacing.space_after = Pt(8)
    spacing.left_indent = spacing.right_indent = Pt(5)
    spacing.keep_together = True
    _add_text(paragraph._p, banner.word, bold=True, size_pt=12 if compact else 16)
    _add_text(paragraph._p, f"\n{banner.text}")
    return paragraph


def _add_figure(document: Any, picture: Picture, text_width_mm: float) -> Any:
    """Append a centred picture with its caption, if it has one, and return its paragraph."""
    paragraph = document.add_paragraph(style=_NOTE_STYLE)
    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    paragraph.paragraph_format.keep_together = True
    _add_picture(paragraph, picture.png, picture.description, width=min(Pt(picture.width_pt), Mm(text_width_mm)))
    if picture.captioned:
        _add_text(paragraph._p, f"\n{picture.description}")
    return paragraph


def _add_table(document: Any, part: Grid, text_width_mm: float) -> None:
    """Append a ruled table whose headings repeat on each page. A short table is kept on one page."""
    widths_mm = [share * text_width_mm for share in column_shares(part, text_width_mm / _DIGIT_WIDTH_MM)]
    table = _add_empty_table(document, widths_mm)
    if part.spanning_head:
        row = _add_row(table, is_heading=True)
        column = 0
        for text, span in part.spanning_head:
            width_mm = sum(widths_mm[column : column + span])
            _add_cell(row, text, width_mm, "c", _HEADING_SHADE, keep_with_next=True, span=span)
            column += span
    row = _add_row(table, is_heading=True)
    for text, width_mm, align in zip(part.head, widths_mm, part.align, strict=True):
        _add_cell(row, text, width_mm, align, _HEADING_SHADE, keep_with_next=bool(part.rows))
    # Even a long table keeps its first two rows on the page of its headings.
    rows_kept_with_next = len(part.rows) - 1 if len(part.rows) <= KEPT_TOGETHER else 1
    for index, texts in enumerate(part.rows):
        row = _add_row(table)
        shade = _MARKED_SHADE if index in part.marked else None
        for text, width_mm, align in zip(texts, widths_mm, part.align, strict=True):
            _add_cell(row, text, width_mm, align, shade, keep_with_next=index < rows_kept_with_next)


def _add_facts(document: Any, facts: Facts, text_width_mm: float) -> None:
    """Append a table of shaded labels and their values. A short table is kept on one page."""
    label_width_mm = text_width_mm / 4
    value_width_mm = text_width_mm * 3 / 4
    table = _add_empty_table(document, (label_width_mm, value_width_mm))
    for number, (label, value) in enumerate(facts.rows, 1):
        row = _add_row(table)
        keep_with_next = number < len(facts.rows) <= KEPT_TOGETHER
        _add_cell(row, label, label_width_mm, "l", _HEADING_SHADE, keep_with_next)
        _add_cell(row, value, value_width_mm, "l", None, keep_with_next)


def _add_signatures(document: Any, roles: Sequence[str], report: Report) -> None:
    """Append an empty signature line for each role, side by side in a table without borders."""
    width_mm = report.text_width_mm / _SIGNATURES_PER_ROW
    room_to_sign = "\n" * (2 if report.compact else 4)
    texts = [f"{room_to_sign}{'_' * 30}\n{role}\nName, signature and date" for role in roles]
    while len(texts) % _SIGNATURES_PER_ROW:
        texts.append("")
    table = _add_empty_table(document, [width_mm] * _SIGNATURES_PER_ROW, ruled=False)
    for start in range(0, len(texts), _SIGNATURES_PER_ROW):
        row = _add_row(table)
        for text in texts[start : start + _SIGNATURES_PER_ROW]:
            _add_cell(row, text, width_mm, "l", None, keep_with_next=False)


def _add_empty_table(document: Any, widths_mm: Sequence[float], ruled: bool = True) -> Any:
    """Append a table with fixed column widths and no rows, and return its `w:tbl` element."""
    table = document.add_table(0, len(widths_mm), "Table Grid" if ruled else None)
    table.autofit = False
    table.alignment = WD_TABLE_ALIGNMENT.CENTER
    for column, width_mm in zip(table.columns, widths_mm, strict=True):
        column.width = Mm(width_mm)
    return table._tbl


def _add_row(table: Any, is_heading: bool = False) -> Any:
    """Append a row that no page break may split to a `w:tbl` element. A heading row repeats on each page."""
    row = _add_element(table, "tr")
    properties = _add_element(row, "trPr")
    _add_element(properties, "cantSplit")
    if is_heading:
        _add_element(properties, "tblHeader")
    return row


def _add_cell(
    row: Any, text: str, width_mm: float, align: str, shade: str | None, keep_with_next: bool, span: int = 1
) -> None:
    """Append a cell to a `w:tr` element. `align` is "r" for right, "c" for centre, or else left. Shaded means bold."""
    cell = _add_element(row, "tc")
    cell_properties = _add_element(cell, "tcPr")
    _add_element(cell_properties, "tcW", w=round(width_mm * _TWIPS_PER_MM), type="dxa")
    if span > 1:
        _add_element(cell_properties, "gridSpan", val=span)
    if shade:
        _add_element(cell_properties, "shd", val="clear", color="auto", fill=shade)
    paragraph = _add_element(cell, "p")
    paragraph_properties = _add_element(paragraph, "pPr")
    _add_element(paragraph_properties, "pStyle", val=_CELL_STYLE.replace(" ", ""))
    if keep_with_next:
        _add_element(paragraph_properties, "keepNext")
    if align in ("r", "c"):
        _add_element(paragraph_properties, "jc", val="right" if align == "r" else "center")
    _add_text(paragraph, text, bold=bool(shade))


def _add_text(paragraph: Any, text: str, bold: bool = False, size_pt: int | None = None) -> None:
    """Append text, with its line breaks and superscripts, to a `w:p` element. A verdict is set bold and in colour."""
    is_verdict = text in TONES
    runs = text.runs if isinstance(text, Typeset) else [Run(text)]
    for words, superscript in runs:
        run = _add_element(paragraph, "r")
        if bold or superscript or size_pt or is_verdict:
            properties = _add_element(run, "rPr")
            if bold or is_verdict:
                _add_element(properties, "b")
            if is_verdict:
                _add_element(properties, "color", val=COLOURS[TONES[text]])
            if size_pt:
                _add_element(properties, "sz", val=2 * size_pt)  # in half-points
            if superscript:
                _add_element(properties, "vertAlign", val="superscript")
        for index, line in enumerate(words.split("\n")):
            if index > 0:
                _add_element(run, "br")
            text_element = _add_element(run, "t")
            text_element.text = line
            if line != line.strip():
                text_element.set(qn("xml:space"), "preserve")


def _add_picture(paragraph: Any, png: bytes, description: str, **size: Any) -> None:
    """Append a picture to a paragraph, with `description` as its alternative text. `size` is its width or height."""
    inline = paragraph.add_run().add_picture(io.BytesIO(png), **size)._inline
    inline.attrib.update({"distL": "0", "distR": "0"})
    inline.docPr.set("descr", description)


def _add_borders(paragraph: Any, sides: Iterable[str], eighths_pt: int, colour: str, space_pt: int) -> None:
    """Draw lines `eighths_pt` thick along the given sides of a paragraph, `space_pt` away from its text."""
    borders = _add_element(paragraph._p.get_or_add_pPr(), "pBdr")
    for side in sides:
        _add_element(borders, side, val="single", sz=eighths_pt, space=space_pt, color=colour)


def _add_element(parent: Any, tag: str, **attributes: object) -> Any:
    """Append the XML element `w:<tag>` to `parent`, and return it."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()})
    parent.append(element)
    return element
