"""Searching an XLSX sheet's XML for what calamine, the fast reader, does not report.

This uses regular expressions, because parsing the XML would take ten times as long.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import product

from rflimits_workbooks.worksheet import UNSAVED, Cell, Position, refuse_oversized, with_format_unit

_CHUNK_BYTES = 2**22
_EMPTY_CELL = rb"<c\b[^<>]*(?:/>|>\s*</c>)"
_CELL_REFERENCE = rb"""(<c\s(?:[^<>]*\s)?r=["'])([A-Z]{1,3})([0-9]{1,9})"""


def normalise(xml: bytes) -> bytes:
    """Rewrite a sheet's XML for the other searches: as UTF-8, with no namespace prefix and a reference in each cell."""
    xml = without_prefix(xml, b"worksheet")
    lacks_references = re.search(rb"<c(?! r=)(?=[\s>/])(?![^<>]*\sr=)", xml)
    return _add_cell_references(xml) if lacks_references else xml


def without_prefix(xml: bytes, root_tag: bytes) -> bytes:
    """Rewrite XML as UTF-8, and without the namespace prefix that its `root_tag` may have."""
    if xml.startswith((b"\xff\xfe", b"\xfe\xff")):
        xml = re.sub(r"<\?xml[^>]*>", "", xml.decode("utf-16"), count=1).encode()
    if prefix := re.search(rb"<([\w.-]+:)%s\b" % root_tag, xml[:4096]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    return xml


def _add_cell_references(xml: bytes) -> bytes:
    """Add a reference such as r="B7" to each cell that has none, by counting rows and cells."""
    row = column = -1

    def with_reference(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = attribute(tag[2], b"r")
        if tag[1] == b"row":
            row = int(given) - 1 if given else row + 1
            column = -1
            return tag[0]
        column = position(given)[1] if given else column + 1
        return tag[0] if given else b'<c r="%s%d"%s' % (_column_letters(column), row + 1, tag[2])

    return re.sub(rb"<(row|c)(?=[\s>/])([^<>]*)", with_reference, xml)


@cache
def _column_index(letters: bytes) -> int:
    """Convert a column's letters to its index: A is 0, and AA is 26."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def _column_letters(column: int) -> bytes:
    """Convert a column's index to its letters: 0 is A, and 26 is AA."""
    last = bytes([ord("A") + column % 26])
    return _column_letters(column // 26 - 1) + last if column > 25 else last


def position(reference: bytes) -> Position:
    """Convert a cell reference such as B7 to its row and column, counted from 0."""
    letters = reference.rstrip(b"0123456789")
    return int(reference[len(letters) :]) - 1, _column_index(letters)


def attribute(tag: bytes, name: bytes) -> bytes:
    """Return the value of the attribute `name` in an XML tag, or empty bytes if it has none."""
    found = re.search(rb"""\s%s=["']([^"']*)""" % name, tag)
    return found[1] if found else b""


def filled_rows_and_columns(xml: bytes) -> tuple[list[int], list[int]]:
    """List the indexes of the rows, and of the columns, that hold at least one cell with content."""
    rows: set[bytes] = set()
    columns: set[bytes] = set()
    pattern = re.compile(rb""" r=["']([A-Z]{1,3})([0-9]{1,9})[^<>]*+(?<!/)>(?!\s*</c>)""")
    # Searching in overlapping chunks bounds the memory that the matches take.
    for start in range(0, len(xml), _CHUNK_BYTES):
        if cells := pattern.findall(xml, start, start + _CHUNK_BYTES + 256):
            letters, numbers = zip(*cells, strict=True)
            columns.update(letters)
            rows.update(numbers)
    return sorted(int(number) - 1 for number in rows), sorted(map(_column_index, columns))


def without_gaps(xml: bytes, rows: list[int], columns: list[int]) -> bytes:
    """Renumber a sheet's cells so that `rows` and `columns`, the filled ones, follow each other with no gaps."""
    numbers = {row: b"%d" % index for index, row in enumerate(rows, 1)}
    letters = {column: _column_letters(index) for index, column in enumerate(columns)}
    return re.sub(
        _CELL_REFERENCE,
        lambda cell: cell[1] + letters[_column_index(cell[2])] + numbers[int(cell[3]) - 1],
        re.sub(rb"<dimension[^<>]*/>|" + _EMPTY_CELL, b"", xml),
    )


def corrected_cells(xml: bytes, formats: Mapping[int, str], uncalculated: bool) -> Iterator[tuple[Position, Cell]]:
    """Yield the right value of each cell whose plain value would mislead.

    `formats` has the number formats that show a unit, by style index. `uncalculated` says that the workbook asks to be
    recalculated on opening.
    """
    yield from _cells_with_units(xml, formats)
    yield from _error_cells(xml)
    yield from _unsaved_formulas(xml, uncalculated)


def _cells_with_units(xml: bytes, formats: Mapping[int, str]) -> Iterator[tuple[Position, Cell]]:
    """Yield each number whose style is among `formats`, with the unit that its format shows."""
    if not formats:
        return
    styles = b"|".join(b"%d" % style for style in formats)
    for tag, content in cells_matching(xml, rb"""s=["'](?:%s)["']""" % styles):
        style = attribute(tag, b"s")
        if style and attribute(tag, b"t") in (b"", b"n"):
            with suppress(ValueError, KeyError):
                number = float(saved_value(content) or b"")
                yield position(attribute(tag, b"r")), with_format_unit(number, formats[int(style)])


def _error_cells(xml: bytes) -> Iterator[tuple[Position, Cell]]:
    """Yield each cell that holds an error, such as #DIV/0!, with that text."""
    for tag, content in cells_matching(xml, rb"""t=["']e["']"""):
        yield position(attribute(tag, b"r")), (saved_value(content) or b"#ERROR").decode(errors="replace")


def _unsaved_formulas(xml: bytes, uncalculated: bool) -> Iterator[tuple[Position, Cell]]:
    """Yield UNSAVED for each cell whose formula was never calculated.

    A program that cannot calculate saves no result, or saves 0 and marks the workbook as `uncalculated`.
    """
    formula_with_no_result_or_zero = rb"<f\b[^<>]*+(?:(?<=/)>|>[^<]*+</f>)(?!\s*<v>[0.]*[^0.<])"
    for tag, content in cells_matching(xml, formula_with_no_result_or_zero):
        if b"<is" in content:  # its result is inline text
            continue
        value = saved_value(content)
        is_text = attribute(tag, b"t") in (b"str", b"inlineStr")
        if value is None or uncalculated or not (value or is_text):
            for each in _formula_positions(tag, content):
                yield each, UNSAVED


def cells_matching(xml: bytes, pattern: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Yield the start tag and the content of each cell element in which the regular expression `pattern` is found."""
    cell = re.compile(rb"(<c\s[^<>]*+)(?:(?<=/)>|>(.{0,40000}?)</c>)", re.DOTALL)
    for found in re.finditer(pattern, xml):
        search_from = max(found.start() - 300, 0)
        start = max(xml.rfind(opening, search_from, found.start()) for opening in (b"<c ", b"<c\n", b"<c\r", b"<c\t"))
        element = cell.match(xml, start) if start >= 0 else None
        if element and element.end() >= found.end():
            yield element[1], element[2] or b""


def saved_value(content: bytes) -> bytes | None:
    """Return the text of the <v> element in a cell's content, or None if it has none."""
    found = re.search(rb"<v\b[^<>]*>([^<]*)", content)
    return found[1].strip() if found else None


def _formula_positions(tag: bytes, content: bytes) -> Iterator[Position]:
    """List the cells that a formula fills: its own cell, or the whole range of an array formula."""
    reference = attribute(tag, b"r")
    if attribute(content, b"t") == b"array":
        reference = attribute(content, b"ref") or reference
    corners = reference.split(b":")
    top, left = position(corners[0])
    bottom, right = position(corners[-1])
    refuse_oversized(bottom, (bottom - top + 1) * (right + 1))
    return product(range(top, bottom + 1), range(left, right + 1))
