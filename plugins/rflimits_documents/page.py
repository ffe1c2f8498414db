"""Collecting what is drawn on a PDF page: characters, ruled lines and pictures."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from pdfminer.layout import LTChar, LTComponent, LTCurve, LTFigure, LTImage, LTPage

from rflimits_documents.glyphs import Glyph
from rflimits_documents.ruled import Rectangle
from rflimits_documents.symbols import UNKNOWN, from_symbol_font

_THICKEST_RULING_PT = 3  # a thicker rectangle with no outline is shading
_LARGEST_TEXT_PT = 40  # larger is a watermark


@dataclass
class Drawing:
    """The content of one page, in points from its top left. Each ruling is a rectangle with no width or no height."""

    height: float
    glyphs: list[Glyph] = field(default_factory=list)
    rulings: list[Rectangle] = field(default_factory=list)
    largest_picture: float = 0.0  # as a share of the page
    rotations: Counter[int] = field(default_factory=Counter)  # counts of characters, by degrees anticlockwise


def drawing_of(page: LTPage) -> Drawing:
    """Collect the characters and ruled lines of a pdfminer page, and measure its largest picture."""
    drawing = Drawing(page.height)
    for item in _flattened(page):
        if isinstance(item, LTChar):
            rotation_deg = _rotation_deg(item)
            if rotation_deg is not None:
                drawing.rotations[rotation_deg] += 1
                if glyph := _as_glyph(item, page.height, turned=rotation_deg != 0):
                    drawing.glyphs.append(glyph)
        elif isinstance(item, LTCurve):
            drawing.rulings += _rulings_of(item, page.height)
        elif isinstance(item, LTImage):
            share = item.width * item.height / max(page.width * page.height, 1)
            drawing.largest_picture = max(drawing.largest_picture, share)
    return drawing


def _flattened(items: Iterable[LTComponent]) -> Iterator[LTComponent]:
    """Yield the items of a page, with the content of each nested figure in that figure's place."""
    for item in items:
        if isinstance(item, LTFigure):
            yield from _flattened(item)
        else:
            yield item


def _rotation_deg(character: LTChar) -> int | None:
    """Return a character's rotation as 0, 90, 180 or 270, or None if it is slanted, as in a watermark."""
    along, up = character.matrix[:2]
    if abs(up) <= 0.05 * abs(along):
        return 0 if along > 0 else 180
    if abs(along) <= 0.05 * abs(up):
        return 90 if up > 0 else 270
    return None


def _as_glyph(character: LTChar, height: float, turned: bool) -> Glyph | None:
    """Convert a pdfminer character on a page of this `height`.

    Return None if it is too small or too large to be text.
    """
    size = character.width if turned else character.height
    if not 1 < size <= _LARGEST_TEXT_PT:
        return None
    text = character.get_text()
    text = UNKNOWN if text.startswith("(cid:") else from_symbol_font(text, str(character.fontname))
    # The matrix gives the baseline exactly, but leaves out a rise, which only moves the box.
    baseline = character.matrix[5]
    box_baseline = character.y0 + 0.2 * size
    if turned or 0.3 * size < box_baseline - baseline < size:
        baseline = box_baseline
    return Glyph(text if text.strip() else " ", character.x0, character.x1, height - baseline, size, turned)


def _rulings_of(shape: LTCurve, height: float) -> Iterator[Rectangle]:
    """Yield the horizontal and vertical lines that a shape draws: itself if it is thin, or else its outline's sides."""
    left, top, right, bottom = shape.x0, height - shape.y1, shape.x1, height - shape.y0
    if min(shape.width, shape.height) <= _THICKEST_RULING_PT:
        if not shape.stroke and shape.non_stroking_color in (1, (1,), (1, 1, 1), (0, 0, 0, 0)):
            return  # white
        x, y = (left + right) / 2, (top + bottom) / 2
        if shape.width > shape.height:
            yield Rectangle(left, y, right, y)
        elif shape.height:
            yield Rectangle(x, top, x, bottom)
    elif shape.stroke:
        points = [(x, height - y) for x, y in shape.pts]
        if len(points) == 4:
            points.append(points[0])  # close the rectangle
        for (x0, y0), (x1, y1) in pairwise(points):
            if abs(y0 - y1) < 0.5 < abs(x0 - x1):
                yield Rectangle(min(x0, x1), y0, max(x0, x1), y0)
            elif abs(x0 - x1) < 0.5 < abs(y0 - y1):
                yield Rectangle(x0, min(y0, y1), x0, max(y0, y1))
