"""Reading a DOCX file, as Word shows it with all changes accepted."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import groupby

from lxml import etree

from rflimits import InputError, Sheet
from rflimits_documents.ceilings import refuse_too_many_cells, refuse_unpacked
from rflimits_documents.marks import Mark, MarkedText, Run, Style, inherited_style
from rflimits_documents.parts import MarkupCell, Part, as_sheets, parts_from_markup, parts_from_tabbed, with_notes
from rflimits_documents.symbols import from_symbol_font, tidy

Element = etree._Element
# Deleted text, the second copy of a drawing, and text boxes, which follow their paragraph.
_SKIPPED_TAGS = ("del", "moveFrom", "Fallback", "pPr", "txbxContent")
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_EQUATION = {"num": "({})/", "den": "({})", "rad": "√({})", "d": "({})"}
_STYLES = "word/styles.xml"
_SWITCHES = {"strike": Mark.STRUCK, "dstrike": Mark.STRUCK, "vanish": Mark.HIDDEN}
_LEAST_RISE_HALF_POINTS = 4  # converters from PDF shift ordinary text by less


def read(data: bytes) -> list[Sheet]:
    """Read a DOCX file into one sheet for each table and each run of prose."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = next(m for m in archive.infolist() if re.fullmatch(r"word/document[0-9]*\.xml", m.filename))
            root = _parse(archive, member.filename)
            styles = _parse(archive, _STYLES) if _STYLES in archive.namelist() else None
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError, StopIteration, EOFError, RuntimeError, ValueError):
        raise InputError("is a damaged DOCX file; save it again") from None
    marked = MarkedText()
    return with_notes(as_sheets(_Document(styles, marked).parts_of(root)), _notes(root), marked)


def _parse(archive: zipfile.ZipFile, name: str) -> Element:
    refuse_unpacked(archive.getinfo(name).file_size)
    markup = archive.read(name)
    refuse_too_many_cells(markup, rb"<(?:\w+:)?tc[\s>/]")
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    return etree.fromstring(markup, parser)


def _tag(element: Element) -> str:
    """Return an element's tag without its namespace."""
    return str(element.tag).rpartition("}")[2]


def _attribute(element: Element, name: str) -> str | None:
    """Return the value of the attribute `name` in any namespace, or None if the element has none."""
    return next((str(value) for key, value in element.items() if str(key).endswith("}" + name)), None)


def _property(element: Element, name: str) -> str | None:
    """Read a formatting property of a run, row or cell. Return None if it is absent, and "" if it has no value."""
    found = element.find(f"{{*}}{_tag(element)}Pr/{{*}}{name}")
    if found is None:
        return None
    return _attribute(found, "val") or ""


def _count_property(element: Element, name: str, default: int) -> int:
    """Read a property that counts columns. `default` is both the least value and the one for a missing property."""
    value = _property(element, name) or ""
    return max(int(value), default) if re.fullmatch("[0-9]{1,9}", value) else default


def _descendants(element: Element, *names: str) -> Iterator[Element]:
    """Yield the outermost elements with one of these tag `names`, looking through wrappers such as content controls."""
    for child in element:
        if _tag(child) in names:
            yield child
        elif _tag(child) not in _SKIPPED_TAGS:
            yield from _descendants(child, *names)


def _paragraphs_and_tables(element: Element) -> Iterator[Element]:
    """Yield an element's paragraphs and tables in order, with the content of a text box after its paragraph."""
    for block in _descendants(element, "p", "tbl"):
        yield block
        if _tag(block) == "p":
            for text_box in _descendants(block, "txbxContent"):
                yield from _paragraphs_and_tables(text_box)


def _own_style(element: Element) -> Style:
    """Read the marks that a run or a named style sets or clears in its own properties."""
    style: dict[Mark, bool] = {}
    for setting in element.iterfind("{*}rPr/*"):
        name, value = _tag(setting), _attribute(setting, "val") or ""
        if name in _SWITCHES:
            mark, is_on = _SWITCHES[name], value not in ("0", "false", "off")
        elif name == "vertAlign":
            mark, is_on = Mark.RAISED, value == "superscript"
        elif name == "position":
            mark, is_on = Mark.RAISED, bool(re.fullmatch("[0-9]{1,4}", value)) and int(value) >= _LEAST_RISE_HALF_POINTS
        else:
            continue
        style[mark] = is_on or style.get(mark, False)
    return style


class _Document:
    """Walks the paragraphs and tables of a document, whose named `styles` may mark their text."""

    def __init__(self, styles: Element | None, marked: MarkedText) -> None:
        """Index the styles, which may raise, strike out or hide text. `marked` decides how such text is read."""
        self._marked = marked
        self._styles: dict[str, tuple[str | None, Style]] = {}
        for style in () if styles is None else styles.iterfind("{*}style"):
            based_on = style.find("{*}basedOn")
            parent = None if based_on is None else _attribute(based_on, "val")
            self._styles[_attribute(style, "styleId") or ""] = parent, _own_style(style)

    def parts_of(self, element: Element) -> Iterator[Part]:
        """Divide the content of a document or a cell into tables and prose. Paragraphs set with tabs are tables too."""
        for kind, run in groupby(_paragraphs_and_tables(element), _tag):
            if kind == "tbl":
                for table in run:
                    yield from parts_from_markup(self._table_cells(table))
            else:
                lines = (line for paragraph in run for line in self._text_of(paragraph, {}).split("\n"))
                yield from parts_from_tabbed([cell for cell in map(tidy, line.split("\t")) if cell] for line in lines)

    def _table_cells(self, table: Element) -> list[list[MarkupCell]]:
        """Read the cells of each row that is not deleted. A cell that is merged with the one above repeats it."""
        rows = []
        above: dict[int, list[Part]] = {}
        for row in _descendants(table, "tr"):
            if _property(row, "del") is not None:
                continue
            column = _count_property(row, "gridBefore", 0)
            cells = [MarkupCell([], column)] if column else []
            for cell in _descendants(row, "tc"):
                continues = _property(cell, "vMerge") in ("", "continue")
                above[column] = above.get(column, []) if continues else self._cell_content(cell)
                cells.append(MarkupCell(above[column], _count_property(cell, "gridSpan", 1)))
                column += cells[-1].across
            rows.append(cells)
        return rows

    def _cell_content(self, cell: Element) -> list[Part]:
        """Read a cell as prose, even if it has tabs, unless it holds a nested table."""
        parts = list(self.parts_of(cell))
        if cell.find(".//{*}tbl") is not None:
            return parts
        return [Part([[" ".join(row)] for row in part.rows], prose=True) for part in parts]

    def _text_of(self, element: Element, style: Style) -> str:
        """Read the text of a paragraph, or of a part of an equation."""
        style = {**style, **inherited_style(_property(element, "pStyle"), self._styles)}
        return self._marked.read(self._runs(element, style))

    def _runs(self, element: Element, style: Style) -> Iterator[Run]:
        """Yield the runs of text inside an element, which itself has `style`."""
        for child in element:
            name = _tag(child)
            if name == "r":
                named = inherited_style(_property(child, "rStyle"), self._styles)
                yield from self._runs(child, {**style, **named, **_own_style(child)})
            elif name == "t":
                fonts = element.find("{*}rPr/{*}rFonts")
                font = "" if fonts is None else _attribute(fonts, "ascii") or ""
                yield Run("".join(from_symbol_font(character, font) for character in child.text or ""), style)
            elif name == "sym":
                yield Run(_symbol(child), style)
            elif name == "checkBox":
                yield Run("☒" if _is_ticked(child) else "☐", style)
            elif name in _CHARACTERS:
                yield Run(_CHARACTERS[name], style)
            elif name == "sup":
                yield Run(self._text_of(child, style), {Mark.RAISED: True})
            elif name in _EQUATION:
                yield Run(_EQUATION[name].format(self._text_of(child, style)))
            elif name not in _SKIPPED_TAGS:
                yield from self._runs(child, style)


def _symbol(element: Element) -> str:
    """Convert a <sym> element, which gives a font and a hexadecimal code, to its Unicode character."""
    code = re.fullmatch("(?:[Ff]0|00)?([0-9A-Fa-f]{2})", _attribute(element, "char") or "")
    if not code:
        return ""
    return from_symbol_font(chr(0xF000 + int(code[1], 16)), _attribute(element, "font") or "")


def _is_ticked(check_box: Element) -> bool:
    """Tell whether a form's check box is ticked, by its own state or else by its default."""
    states = [*check_box.findall("{*}default"), *check_box.findall("{*}checked")]
    return bool(states) and _attribute(states[-1], "val") not in ("0", "false")


def _notes(root: Element) -> Iterator[str]:
    """Yield what the user should know about the reading: tracked changes, embedded workbooks and pictures."""
    if any(root.find(f".//{{*}}{name}") is not None for name in ("ins", "del")):
        yield "The document has tracked changes; it was read as if all were accepted."
    if any("Excel" in item.get("ProgID", "") for item in root.iterfind(".//{*}OLEObject")):
        yield "An embedded workbook was not read; open it in Word and save it as XLSX."
    if root.find(".//{*}blip") is not None:
        yield "Pictures were not read."
