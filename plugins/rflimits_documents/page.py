"""Collecting what is drawn on a PDF page: characters, ruled lines and pictures."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar, LTComponent, LTCurve, LTFigure, LTImage
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager, PDFTextState
from pdfminer.pdfpage import PDFPage
from pdfminer.utils import Matrix

from rflimits_documents.annotations import strike_out_lines, typed_glyphs
from rflimits_documents.ceilings import RULINGS_ON_A_PAGE
from rflimits_documents.glyphs import Glyph
from rflimits_documents.marks import Mark, Run
from rflimits_documents.ruled import Rectangle
from rflimits_documents.symbols import UNKNOWN, from_symbol_font

SCANNED = 0.8  # a picture that covers this share of a page is a scan of it
_THICKEST_RULING_PT = 3  # a thicker rectangle with no outline is shading
_LARGEST_TEXT_PT = 40  # larger is a watermark
_WHITE = (1, (1,), (1, 1, 1), (0, 0, 0, 0))  # in grey, RGB and CMYK
_INVISIBLE = 3  # the text rendering mode that neither fills nor strokes


@dataclass
class Drawing:
    """The content of one page, in points from its top left. Each ruling is a rectangle with no width or no height."""

    height: float
    glyphs: list[Glyph] = field(default_factory=list)
    left_out: list[Run] = field(default_factory=list)  # text that is struck out or hidden
    rulings: list[Rectangle] = field(default_factory=list)
    largest_picture: float = 0.0  # as a share of the page
    rotations: Counter[int] = field(default_factory=Counter)  # counts of characters, by degrees anticlockwise


class _Collector(PDFPageAggregator):
    """Collects a page as pdfminer does, and also keeps its transformation and which characters leave no ink."""

    def begin_page(self, page: PDFPage, ctm: Matrix) -> None:
        super().begin_page(page, ctm)
        self.page_matrix = ctm
        self.inkless: set[LTComponent] = set()

    def render_string(self, textstate: PDFTextState, seq: Any, ncs: Any, graphicstate: Any) -> None:
        start = len(self.cur_item)
        super().render_string(textstate, seq, ncs, graphicstate)
        is_white = textstate.render == 0 and graphicstate.ncolor in _WHITE and ncs.name != "Separation"
        if textstate.render == _INVISIBLE or is_white:
            self.inkless.update(self.cur_item._objs[start:])


def drawing_of(source: PDFPage, fonts: PDFResourceManager) -> Drawing:
    """Collect the characters and ruled lines of a page, and measure its largest picture."""
    collector = _Collector(fonts)
    PDFPageInterpreter(fonts, collector).process_page(source)
    page = collector.get_result()
    drawing = Drawing(page.height)
    inkless = set()
    backgrounds = []
    for item in _flattened(page):
        box = Rectangle(item.x0, page.height - item.y1, item.x1, page.height - item.y0)
        if isinstance(item, LTChar):
            rotation_deg = _rotation_deg(item)
            if rotation_deg is not None:
                drawing.rotations[rotation_deg] += 1
                if glyph := _as_glyph(item, page.height, turned=rotation_deg != 0):
                    if item in collector.inkless:
                        inkless.add(len(drawing.glyphs))
                    drawing.glyphs.append(glyph)
        elif isinstance(item, LTCurve):
            drawing.rulings += _rulings_of(item, page.height)
            if item.fill and item.non_stroking_color not in _WHITE:
                backgrounds.append(box)
        elif isinstance(item, LTImage):
            backgrounds.append(box)
            share = item.width * item.height / max(page.width * page.height, 1)
            drawing.largest_picture = max(drawing.largest_picture, share)
    drawing.rulings += strike_out_lines(source, collector.page_matrix, page.height)
    _set_marked_text_aside(drawing, _hidden(drawing.glyphs, inkless, backgrounds))
    if typed := list(typed_glyphs(source, collector.page_matrix, page.height)):
        # A blank to fill in is often printed as a row of underscores.
        drawing.glyphs = [*(glyph for glyph in drawing.glyphs if glyph.text != "_"), *typed]
    return drawing


def _hidden(glyphs: Sequence[Glyph], inkless: set[int], backgrounds: Sequence[Rectangle]) -> set[int]:
    """Of the indexes of the `inkless` glyphs, return those that nobody can see.

    White text shows on shading. Invisible text over a picture, or over a page of outlines, is what that one says.
    """
    if 2 * len(inkless) > len(glyphs) or len(backgrounds) > RULINGS_ON_A_PAGE:
        return set()
    return {index for index in inkless if not any(box.contains(*glyphs[index].centre) for box in backgrounds)}


def _set_marked_text_aside(drawing: Drawing, hidden: set[int]) -> None:
    """Move the `hidden` and the struck-out glyphs of a drawing to its `left_out`, and drop the lines that strike."""
    marks = dict.fromkeys(hidden, Mark.HIDDEN)
    by_height: dict[int, list[int]] = {}
    for index, glyph in enumerate(drawing.glyphs):
        if not glyph.turned:
            by_height.setdefault(round(glyph.centre[1]), []).append(index)
    rulings = []
    for ruling in drawing.rulings:
        near = (index for step in range(-3, 4) for index in by_height.get(round(ruling.top) + step, ()))
        crossed = [index for index in near if _crosses(ruling, drawing.glyphs[index])]
        if crossed and _ends_with_text(ruling, [drawing.glyphs[index] for index in crossed]):
            marks |= dict.fromkeys(crossed, Mark.STRUCK)
        else:
            rulings.append(ruling)
    for mark, alike in groupby(enumerate(drawing.glyphs), lambda entry: marks.get(entry[0])):
        if mark:
            drawing.left_out.append(Run("".join(glyph.text for _, glyph in alike), {mark: True}))
    drawing.glyphs = [glyph for index, glyph in enumerate(drawing.glyphs) if index not in marks]
    drawing.rulings = rulings


def _crosses(line: Rectangle, glyph: Glyph) -> bool:
    """Tell whether a horizontal line runs through the middle of a character."""
    x, y = glyph.centre
    return line.top == line.bottom and line.left <= x <= line.right and abs(line.top - y) < 0.16 * glyph.size


def _ends_with_text(line: Rectangle, crossed: Sequence[Glyph]) -> bool:
    """Tell a strike-out, which starts and ends with its text, from a table's border that happens to cross some."""
    slack = 0.4 * crossed[0].size
    starts = min(glyph.left for glyph in crossed) - line.left < slack
    return starts and line.right - max(glyph.right for glyph in crossed) < slack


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
        if not shape.stroke and shape.non_stroking_color in _WHITE:
            return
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
