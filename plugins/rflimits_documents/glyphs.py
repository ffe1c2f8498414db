"""Assembling the characters that a PDF places one by one into lines of text."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from statistics import median_high
from typing import NamedTuple

from rflimits_documents.columns import Span, TextLine
from rflimits_documents.marks import superscript
from rflimits_documents.symbols import tidy

# In units of the font's size.
_WORD_GAP = 0.15
_COLUMN_GAP = 0.95
_SAME_LINE = 0.45
_RAISED = 0.16
_CELL_MARGINS_PT = 12
_SHORT_WORDS = re.compile(r"a[nst]?|and|by|for|i[ns]|no|o[fnr]|per|to|the|up|max|min|[cmk]?m|ft|[fdx]")


class Glyph(NamedTuple):
    """One character on a page. Lengths are in points, from the top left of the page."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    turned: bool = False  # not upright, as in a narrow heading

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, self.baseline - 0.3 * self.size


class _GlyphLine(NamedTuple):
    baseline: float
    size: float
    glyphs: list[Glyph]


def group_into_lines(glyphs: Iterable[Glyph]) -> list[list[Glyph]]:
    """Group characters into lines, in reading order. Superscripts and subscripts join the line that they touch."""
    levels = [
        _GlyphLine(level[0].baseline, _median_size(level), level)
        for level in _group_by_baseline(glyphs)
        if any(glyph.text != " " for glyph in level)
    ]
    lines: list[_GlyphLine] = []
    # The largest and longest come first, so that a line exists before its superscripts look for it.
    for level in sorted(levels, key=lambda level: (-round(level.size), -len(level.glyphs))):
        touched = [line for line in lines if _belongs_to(level, line)]
        if touched:
            nearest = min(touched, key=lambda line: abs(level.baseline + 0.15 * level.size - line.baseline))
            nearest.glyphs.extend(level.glyphs)
        else:
            lines.append(level)
    return [_left_to_right(line.glyphs) for line in sorted(lines, key=lambda line: line.baseline)]


def _group_by_baseline(glyphs: Iterable[Glyph]) -> list[list[Glyph]]:
    """Group the characters that stand at almost exactly the same height, from the top of the page."""
    levels: list[list[Glyph]] = []
    for glyph in sorted(glyphs, key=lambda glyph: glyph.baseline):
        if levels and glyph.baseline - levels[-1][0].baseline < 0.12 * glyph.size:
            levels[-1].append(glyph)
        else:
            levels.append([glyph])
    return levels


def _belongs_to(level: _GlyphLine, line: _GlyphLine) -> bool:
    """Tell whether the characters of `level` are part of `line`. Smaller ones may stand farther above its baseline."""
    drop = level.baseline - line.baseline
    if not -0.62 < drop / line.size < _SAME_LINE:
        return False
    return level.size < 0.9 * line.size or abs(drop) < _SAME_LINE * level.size


def _median_size(glyphs: Sequence[Glyph]) -> float:
    return median_high(glyph.size for glyph in glyphs if glyph.text != " ")


def _left_to_right(line: Iterable[Glyph]) -> list[Glyph]:
    """Sort a line's characters from the left, and drop those that are printed twice to look bold."""
    kept: list[Glyph] = []
    for glyph in sorted(line, key=lambda glyph: glyph.left + glyph.right):
        if not kept or glyph.text != kept[-1].text or glyph.left - kept[-1].left > 0.3 * (glyph.right - glyph.left):
            kept.append(glyph)
    return kept


def line_text(line: Sequence[Glyph]) -> str:
    """Join a line's characters into text, with a space at each gap and a caret before each superscript."""
    text = ""
    for is_superscript, run in groupby(_mark_superscripts(line), lambda piece: piece[0]):
        characters = "".join(character for _, character in run)
        text = text.rstrip() + superscript(characters) if is_superscript else text + characters
    return tidy(text)


def _mark_superscripts(line: Sequence[Glyph]) -> list[tuple[bool, str]]:
    """List a line's characters and the spaces between its words, each with whether it is in a superscript."""
    pieces: list[tuple[bool, str]] = []
    base = None  # the last character that was neither a superscript nor a subscript
    previous = None
    after_space = False
    for glyph in line:
        if glyph.text == " ":
            # A space may be printed over a word, so it parts words only where there is also a small gap.
            after_space = True
            continue
        is_superscript = is_subscript = False
        if base:
            lift = base.baseline - glyph.baseline
            is_smaller = glyph.size < 0.92 * base.size
            is_superscript = lift > _RAISED * base.size and (is_smaller or lift > 0.3 * base.size)
            is_subscript = lift < 0 and is_smaller
        if previous:
            gap = glyph.left - previous.right
            word_gap = 0.04 if after_space else _WORD_GAP
            if gap > word_gap * max(glyph.size, previous.size):
                previous_is_superscript = pieces[-1][0]
                pieces.append((is_superscript and previous_is_superscript, " "))
            if gap > _COLUMN_GAP * previous.size:
                is_superscript = False
        pieces.append((is_superscript, glyph.text))
        if not is_superscript and not is_subscript:
            base = glyph
        previous = glyph
        after_space = False
    return pieces


def split_at_gaps(line: Sequence[Glyph]) -> TextLine:
    """Split a line's characters into spans of text, at each gap that is wide enough to part two columns."""
    visible = [index for index, glyph in enumerate(line) if glyph.text != " "]
    size = _median_size(line)
    firsts = [visible[0]]
    lasts = []
    for before, after in pairwise(visible):
        if line[after].left - line[before].right > _COLUMN_GAP * size:
            lasts.append(before)
            firsts.append(after)
    lasts.append(visible[-1])
    spans = [
        Span(line_text(line[first : last + 1]), line[first].left, line[last].right)
        for first, last in zip(firsts, lasts, strict=True)
    ]
    return TextLine(spans, median_high(line[index].baseline for index in visible), size)


def cell_text(glyphs: Sequence[Glyph], width_pt: float) -> str:
    """Assemble the text of a table's cell, upright or turned. A word that the cell's width broke is joined again."""
    turned = [glyph for glyph in glyphs if glyph.turned]
    if len(turned) * 2 > len(glyphs):
        columns = groupby(turned, lambda glyph: round(glyph.left))
        return "\n".join(tidy("".join(glyph.text for glyph in column)) for _, column in columns)
    lines = group_into_lines(glyph for glyph in glyphs if not glyph.turned)
    text = line_text(lines[0]) if lines else ""
    for above, below in pairwise(lines):
        if not _is_broken_word(above, below, width_pt):
            text += "\n"
        text += line_text(below)
    return text


def _is_broken_word(above: Sequence[Glyph], below: Sequence[Glyph], width_pt: float) -> bool:
    """Tell whether one word or number, too long for a cell of `width_pt`, runs on from the line `above` to `below`."""
    start = line_text(above)
    if " " in start or above[-1].text == " ":
        return False
    following = next(glyph for glyph in below if glyph.text != " ")
    needed_pt = above[-1].right - above[0].left + following.right - following.left
    if needed_pt < width_pt - _CELL_MARGINS_PT:  # the next character would have fitted
        return False
    if start.count("(") > start.count(")"):
        return True
    if re.fullmatch(r"-?[0-9]*\.[0-9]*", start):
        return bool(re.fullmatch("[0-9]+", line_text(below)))
    rest = line_text(below).partition(" ")[0]
    is_stub = re.fullmatch("[a-z]{1,3}", rest) and not _SHORT_WORDS.fullmatch(rest)
    is_suffix = re.fullmatch("(a?[ts]ion|ment|[ae]nc[ey])s?", rest)
    return len(start) > 3 and start[-1].islower() and bool(is_stub or is_suffix)
