"""What the file formats share: the colours of verdicts, where a page may break, and the widths of columns."""

from collections.abc import Sequence

from rflimits.output.blocks import TONES, Bullets, Grid, Paragraph, Picture
from rflimits_reports.document import Facts, ReportPart

COLOURS = {"good": "00593D", "bad": "A11A00", "doubt": "6F4A00"}
KEPT_TOGETHER = 12  # a table of up to this many rows is never split between pages
# Widths are estimated in digits: the width of one digit is 1.
_PADDING = 2
_BOLD_FACTOR = 1.15
_WIDEST_LINE = 66
_WIDEST_WORD = 24


def keeps_with_next(part: ReportPart, following: ReportPart | None) -> bool:
    """Tell whether `part` is a sentence or formula that introduces `following`, and so must be on the same page."""
    if isinstance(part, Picture):
        return not part.captioned and isinstance(following, Grid)
    return isinstance(part, Paragraph) and isinstance(following, Grid | Facts | Picture | Bullets)


def column_shares(table: Grid, page_width: float) -> list[float]:
    """Return each column's fraction of a page that is `page_width` digits wide. Text wraps before figures do."""
    unwrapped, narrowest = zip(*(_column_widths(table, column) for column in range(len(table.head))), strict=True)
    widths: Sequence[float] = unwrapped
    if sum(unwrapped) > page_width:
        widths = _fit_to_page(unwrapped, narrowest, page_width)
    return [width / sum(widths) for width in widths]


def _column_widths(table: Grid, column: int) -> tuple[float, float]:
    """Estimate the width that a column needs if nothing wraps, and if its text wraps at every space."""
    title = table.head[column]
    line_widths = [_text_width(line, bold=True) for line in title.split("\n")]
    word_widths = [_text_width(word, bold=True) for word in title.split()]
    for text, bold in {(row[column], index in table.marked) for index, row in enumerate(table.rows)}:
        for line in text.split("\n"):
            line_widths.append(_text_width(line, bold))
            words = line.split(" ") if table.align[column] == "w" else [line]
            word_widths += [_text_width(word, bold) for word in words]
    return min(max(line_widths), _WIDEST_LINE), min(max(word_widths, default=_PADDING), _WIDEST_WORD)


def _text_width(text: str, bold: bool) -> float:
    """Estimate the width, in digits, of a cell that holds one line of `text`."""
    narrow = sum(character in " .,()/ilt" for character in text)
    capitals = sum(character.isupper() for character in text)
    broad = sum(character in "mMW" for character in text)
    ideographs = sum(character >= "\u2e80" for character in text)
    width = len(text) - 0.4 * narrow + 0.25 * capitals + 0.5 * broad + ideographs
    if bold or text in TONES:  # a verdict is always bold
        width *= _BOLD_FACTOR
    return _PADDING + width


def _fit_to_page(unwrapped: Sequence[float], narrowest: Sequence[float], page_width: float) -> list[float]:
    """Give each column its narrowest width, and share the rest of the page among the columns that could use more."""
    spare = max(page_width - sum(narrowest), 0)
    # The square root keeps one column of long sentences from taking the room that names need.
    weights = [(widest - least) ** 0.5 for widest, least in zip(unwrapped, narrowest, strict=True)]
    total_weight = sum(weights) or 1
    return [
        min(widest, least + spare * weight / total_weight)
        for widest, least, weight in zip(unwrapped, narrowest, weights, strict=True)
    ]
