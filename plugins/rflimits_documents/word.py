"""Reading a DOCX file, as Word shows it with all changes accepted."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import groupby

from lxml import etree

from rflimits import InputError, Sheet
from rflimits_documents.ceilings import refuse_unpacked
from rflimits_documents.parts import MarkupCell, Part, as_sheets, parts_from_markup, parts_from_tabbed, with_notes
from rflimits_documents.symbols import from_symbol_font, superscript, tidy

Element = etree._Element
# Deleted text, the second copy of a drawing, and text boxes, which follow their paragraph.
_SKIPPED_TAGS = ("del", "moveFrom", "Fallback", "pPr", "txbxContent")
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_EQUATION = {"num": "({})/", "den": "({})", "rad": "√({})", "d": "({})"}


def read(data: bytes) -> list[Sheet]:
    """Read a DOCX file into one sheet for each table and each run of prose."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = next(m for m in archive.infolist() if re.fullmatch(r"word/document[0-9]*\.xml", m.filename))
            refuse_unpacked(member.file_size)
            parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
            root = etree.fromstring(archive.read(member), parser)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError, StopIteration, EOFError, RuntimeError, ValueError):
        raise InputError("is a damaged DOCX file; save it again") from None
    return with_notes(as_sheets(_parts_of(root)), _notes(root))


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


def _parts_of(element: Element) -> Iterator[Part]:
    """Divide the content of a document or a cell into tables and prose. Paragraphs set with tabs are tables too."""
    for kind, run in groupby(_paragraphs_and_tables(element), _tag):
        if kind == "tbl":
            for table in run:
                yield from parts_from_markup(_table_cells(table))
        else:
            lines = (line for paragraph in run for line in _text_of(paragraph).split("\n"))
            yield from parts_from_tabbed([cell for cell in map(tidy, line.split("\t")) if cell] for line in lines)


def _paragraphs_and_tables(element: Element) -> Iterator[Element]:
    """Yield an element's paragraphs and tables in order, with the content of a text box after its paragraph."""
    for block in _descendants(element, "p", "tbl"):
        yield block
        if _tag(block) == "p":
            for text_box in _descendants(block, "txbxContent"):
                yield from _paragraphs_and_tables(text_box)


def _table_cells(table: Element) -> list[list[MarkupCell]]:
    """Read the cells of each row that is not deleted. A cell that is merged with the one above repeats its content."""
    rows = []
    above: dict[int, list[Part]] = {}
    for row in _descendants(table, "tr"):
        if _property(row, "del") is not None:
            continue
        column = _count_property(row, "gridBefore", 0)
        cells = [MarkupCell([], column)] if column else []
        for cell in _descendants(row, "tc"):
            continues = _property(cell, "vMerge") in ("", "continue")
            above[column] = above.get(column, []) if continues else _cell_content(cell)
            cells.append(MarkupCell(above[column], _count_property(cell, "gridSpan", 1)))
            column += cells[-1].across
        rows.append(cells)
    return rows


def _cell_content(cell: Element) -> list[Part]:
    """Read a cell as prose, even if it has tabs, unless it holds a nested table."""
    parts = list(_parts_of(cell))
    if cell.find(".//{*}tbl") is not None:
        return parts
    return [Part([[" ".join(row)] for row in part.rows], prose=True) for part in parts]


def _text_of(element: Element) -> str:
    """Join the visible text inside an element, with a caret before each superscript."""
    runs = groupby(_text_pieces(element), lambda piece: piece[0])
    texts = ((is_superscript, "".join(text for _, text in run)) for is_superscript, run in runs)
    return "".join(superscript(text) if is_superscript else text for is_superscript, text in texts)


def _text_pieces(element: Element) -> Iterator[tuple[bool, str]]:
    """Yield each piece of visible text inside an element, after a flag that says whether it is a superscript."""
    for child in element:
        name = _tag(child)
        if name == "r":
            if _property(child, "vanish") not in ("", "1", "true"):
                is_superscript = _property(child, "vertAlign") == "superscript"
                yield from ((is_superscript, text) for _, text in _text_pieces(child))
        elif name == "t":
            fonts = element.find("{*}rPr/{*}rFonts")
            font = "" if fonts is None else _attribute(fonts, "ascii") or ""
            yield False, "".join(from_symbol_font(character, font) for character in child.text or "")
        elif name == "sym":
            yield False, _symbol(child)
        elif name == "checkBox":
            yield False, "☒" if _is_ticked(child) else "☐"
        elif name in _CHARACTERS:
            yield False, _CHARACTERS[name]
        elif name == "sup":
            yield True, _text_of(child)
        elif name in _EQUATION:
            yield False, _EQUATION[name].format(_text_of(child))
        elif name not in _SKIPPED_TAGS:
            yield from _text_pieces(child)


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
