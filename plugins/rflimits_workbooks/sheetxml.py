"""What the fast XLSX reader does not report, searched for in a sheet's XML. Parsing it would take ten times as long."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import product

from rflimits_workbooks.worksheet import UNSAVED, Cell, Position, as_shown, refuse_oversized

_EMPTY_CELL = rb"<c\b[^<>]*(?:/>|>\s*</c>)"
_PLACE = rb"""(<c\s(?:[^<>]*\s)?r=["'])([A-Z]{1,3})([0-9]{1,9})"""


def normalised(xml: bytes) -> bytes:
    """In UTF-8, without a namespace prefix, and with each cell's place written out."""
    if xml.startswith((b"\xff\xfe", b"\xfe\xff")):
        xml = re.sub(r"<\?xml[^>]*>", "", xml.decode("utf-16"), count=1).encode()
    if prefix := re.search(rb"<([\w.-]+:)worksheet\b", xml[:4096]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    return _with_places(xml) if re.search(rb"<c(?! r=)(?=[\s>/])(?![^<>]*\sr=)", xml) else xml


def _with_places(xml: bytes) -> bytes:
    row = column = -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = _attribute(tag[2], b"r")
        if tag[1] == b"row":
            row, column = int(given) - 1 if given else row + 1, -1
            return tag[0]
        column = _position(given)[1] if given else column + 1
        return tag[0] if given else b'<c r="%s%d"%s' % (_letters(column), row + 1, tag[2])

    return re.sub(rb"<(row|c)(?=[\s>/])([^<>]*)", placed, xml)


@cache
def _column(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))) - 1


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column > 25 else b"") + bytes([65 + column % 26])


def _position(reference: bytes) -> Position:
    letters = reference.rstrip(b"0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(rb"""\s%s=["']([^"']*)""" % name, tag)
    return found[1] if found else b""


def filled(xml: bytes) -> tuple[list[int], list[int]]:
    """The rows and the columns that hold something."""
    rows: set[bytes] = set()
    columns: set[bytes] = set()
    pattern = re.compile(rb""" r=["']([A-Z]{1,3})([0-9]{1,9})[^<>]*+(?<!/)>(?!\s*</c>)""")
    for start in range(0, len(xml), 2**22):
        if cells := pattern.findall(xml, start, start + 2**22 + 256):
            letters, numbers = zip(*cells, strict=True)
            columns.update(letters)
            rows.update(numbers)
    return sorted(int(number) - 1 for number in rows), sorted(map(_column, columns))


def closed_up(xml: bytes, rows: list[int], columns: list[int]) -> bytes:
    """The sheet with its empty rows and columns taken out."""
    numbers = {row: b"%d" % index for index, row in enumerate(rows, 1)}
    letters = {column: _letters(index) for index, column in enumerate(columns)}
    return re.sub(
        _PLACE,
        lambda cell: cell[1] + letters[_column(cell[2])] + numbers[int(cell[3]) - 1],
        re.sub(rb"<dimension[^<>]*/>|" + _EMPTY_CELL, b"", xml),
    )


def marks(xml: bytes, formats: Mapping[int, str], uncalculated: bool) -> Iterator[tuple[Position, Cell]]:
    """Cells whose plain value would mislead. `formats` are by style; `uncalculated` is the workbook's own word."""
    styled = rb"""s=["'](?:%s)["']""" % b"|".join(b"%d" % style for style in formats) if formats else b"(?!)"
    for tag, content in _cells(xml, styled):
        if _attribute(tag, b"t") in (b"", b"n") and (style := _attribute(tag, b"s")):
            with suppress(ValueError, KeyError):
                yield _position(_attribute(tag, b"r")), as_shown(float(_value(content) or b""), formats[int(style)])
    for tag, content in _cells(xml, rb"""t=["']e["']"""):
        yield _position(_attribute(tag, b"r")), (_value(content) or b"#ERROR").decode(errors="replace")
    # Only a formula that is followed by no value, or by zero, need be looked at.
    for tag, content in _cells(xml, rb"<f\b[^<>]*+(?:(?<=/)>|>[^<]*+</f>)(?!\s*<v>[0.]*[^0.<])"):
        value, is_text = _value(content), _attribute(tag, b"t") in (b"str", b"inlineStr")
        # A program that cannot calculate saves 0 or nothing, and asks for calculation on opening.
        if b"<is" not in content and (value is None or (uncalculated or not (value or is_text))):
            yield from ((position, UNSAVED) for position in _results(tag, content))


def _cells(xml: bytes, sign: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The start tag and content of each cell in which `sign` is found."""
    cell = re.compile(rb"(<c\s[^<>]*+)(?:(?<=/)>|>(.{0,40000}?)</c>)", re.DOTALL)
    for found in re.finditer(sign, xml):
        near = max(found.start() - 300, 0)
        start = max(xml.rfind(opening, near, found.start()) for opening in (b"<c ", b"<c\n", b"<c\r", b"<c\t"))
        if start >= 0 and (whole := cell.match(xml, start)) and whole.end() >= found.end():
            yield whole[1], whole[2] or b""


def _value(content: bytes) -> bytes | None:
    found = re.search(rb"<v\b[^<>]*>([^<]*)", content)
    return found and found[1].strip()


def _results(tag: bytes, content: bytes) -> Iterator[Position]:
    """An array formula fills a range."""
    is_array = _attribute(content, b"t") == b"array"
    corners = ((is_array and _attribute(content, b"ref")) or _attribute(tag, b"r")).split(b":")
    (top, left), (bottom, right) = _position(corners[0]), _position(corners[-1])
    refuse_oversized(bottom, (bottom - top + 1) * (right + 1))
    return product(range(top, bottom + 1), range(left, right + 1))
