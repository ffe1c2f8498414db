"""What was typed into a PDF, or drawn over it: filled form fields, text boxes and strike-out marks.

These are annotations, which are no part of a page's own text.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import dict_value, list_value, resolve1
from pdfminer.psparser import literal_name
from pdfminer.utils import Matrix, apply_matrix_pt, decode_text

from rflimits_documents.glyphs import Glyph
from rflimits_documents.ruled import Rectangle

Annotation = Mapping[str, Any]
_HIDDEN_FLAGS = 2 | 32  # Hidden and NoView, in ISO 32000-1, table 165
_PUSH_BUTTON_FLAG = 1 << 16
_TEXT_SIZE_PT = 10
_DEEPEST_FIELD = 20


def typed_glyphs(page: PDFPage, matrix: Matrix, height: float) -> Iterator[Glyph]:
    """Yield the characters of a page's filled fields and text boxes, as if they were printed in their places."""
    for kind, annotation in _annotations(page):
        text = _field_text(annotation) if kind == "Widget" else _as_text(annotation.get("Contents"))
        lines = text.strip().splitlines() if kind in ("Widget", "FreeText") else []
        if lines and (box := next(_rectangles(annotation.get("Rect"), 2, matrix, height), None)):
            line_height = (box.bottom - box.top) / len(lines)
            size = max(min(_TEXT_SIZE_PT, line_height), 2)
            for number, line in enumerate(lines):
                baseline = box.top + (number + 0.5) * line_height + 0.3 * size
                width = min(size / 2, max(box.right - box.left - 2, 1) / max(len(line), 1))
                for index, character in enumerate(line):
                    left = box.left + 2 + index * width
                    yield Glyph(character, left, left + width, baseline, size)


def strike_out_lines(page: PDFPage, matrix: Matrix, height: float) -> Iterator[Rectangle]:
    """Yield the lines that a reviewer's strike-out marks draw through the text."""
    for kind, annotation in _annotations(page):
        if kind == "StrikeOut":
            for box in _rectangles(annotation.get("QuadPoints"), 4, matrix, height):
                middle = (box.top + box.bottom) / 2
                yield box._replace(top=middle, bottom=middle)


def _annotations(page: PDFPage) -> Iterator[tuple[str, Annotation]]:
    """Yield the subtype and the entries of each annotation that a viewer shows."""
    for reference in list_value(page.annots or []):
        annotation = dict_value(reference)
        if not (resolve1(annotation.get("F")) or 0) & _HIDDEN_FLAGS:
            yield literal_name(resolve1(annotation.get("Subtype"))), annotation


def _rectangles(coordinates: Any, corners: int, matrix: Matrix, height: float) -> Iterator[Rectangle]:
    """Convert a list of x and y, with so many `corners` for each rectangle, to points from the page's top left."""
    numbers = [float(resolve1(number)) for number in list_value(coordinates or [])]
    points = [apply_matrix_pt(matrix, point) for point in zip(numbers[::2], numbers[1::2], strict=False)]
    for start in range(0, len(points), corners):
        xs, ys = zip(*points[start : start + corners], strict=True)
        yield Rectangle(min(xs), height - max(ys), max(xs), height - min(ys))


def _inherited(field: Annotation, key: str) -> Any:
    """Look up an entry of a form field, which may stand in any of its parents."""
    for _ in range(_DEEPEST_FIELD):
        if key in field or "Parent" not in field:
            break
        field = dict_value(field["Parent"])
    return resolve1(field.get(key))


def _field_text(field: Annotation) -> str:
    """Return what a form field shows: its text, its chosen option, or a check box."""
    if literal_name(_inherited(field, "FT")) == "Btn":
        if (_inherited(field, "Ff") or 0) & _PUSH_BUTTON_FLAG:
            return ""
        state = resolve1(field.get("AS")) or _inherited(field, "V")
        return "☒" if state and literal_name(state) != "Off" else "☐"
    value = _inherited(field, "V")
    for option in map(resolve1, list_value(_inherited(field, "Opt") or [])):
        if isinstance(option, list) and resolve1(option[0]) == value:  # the value that is saved, and the one shown
            return _as_text(option[-1])
    return _as_text(value)


def _as_text(value: Any) -> str:
    value = resolve1(value)
    if isinstance(value, list):
        return ", ".join(map(_as_text, value))
    if not isinstance(value, bytes):
        return ""
    return value[3:].decode(errors="replace") if value.startswith(b"\xef\xbb\xbf") else decode_text(value)
