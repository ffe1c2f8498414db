"""Finding tables and forms that have no ruled lines, from how their text lines up."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from rflimits_documents.parts import Part, Rows, is_list_item, prose

_MOST_LINE_SPACING = 3.2  # between the rows of one table, in units of the font's size
_MOST_PLAIN_LINES = 2  # consecutive lines of section titles or wrapped text inside a table
_BARE_NUMBER = re.compile(r"-?[0-9.,]+")
Extent = tuple[float, float]  # the left and right edges of a column
_NUMBER = re.compile(r"[-−–+<>≤≥±]? ?[.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?(?:$|[ ±~–%-]|[a-zA-Z]+$)")


class Span(NamedTuple):
    """A run of text between two wide gaps in a line, with the positions of its edges."""

    text: str
    left: float
    right: float


class TextLine(NamedTuple):
    """One line of a page, split at its wide gaps. `baseline` grows down the page, and `size` is that of the font."""

    spans: list[Span]
    baseline: float
    size: float

    @property
    def text(self) -> str:
        return " ".join(span.text for span in self.spans).replace("\n", " ")


def starts_with_number(text: str) -> bool:
    return bool(_NUMBER.match(text))


def parts_from_lines(lines: Sequence[TextLine]) -> Iterator[Part]:
    """Divide consecutive lines of a page into tables, forms of labels and values, and prose."""
    lines = _join_centred_labels([_close_false_gaps(line) for line in lines])
    start = 0
    while start < len(lines):
        run = lines[start : _end_of_table(lines, start)]
        if sum(len(line.spans) > 1 for line in run) < 2:
            yield prose(*(line.text for line in run))
        elif _has_label(run[0]):
            yield Part(_form_rows(run))
        else:
            yield _table_of(run)
        start += len(run)


def _close_false_gaps(line: TextLine) -> TextLine:
    """Close the gaps in a line that separate no columns: after a bullet, before a colon, and in justified text."""
    texts = [span.text for span in line.spans]
    gaps = [after.left - before.right for before, after in pairwise(line.spans)]
    is_even = len(gaps) > 3 and max(gaps) < 1.1 * min(gaps)
    is_justified = is_even and sum(text[:1].islower() for text in texts) > 0.6 * len(texts)
    if is_list_item(texts) or is_justified:
        return line._replace(spans=[Span(line.text, line.spans[0].left, line.spans[-1].right)])
    spans: list[Span] = []
    for span in line.spans:
        if spans and span.text.startswith(":"):
            spans[-1] = spans[-1]._replace(text=spans[-1].text + ":")
            span = span._replace(text=span.text[1:].strip())
        if span.text:
            spans.append(span)
    return line._replace(spans=spans)


def _join_centred_labels(lines: Sequence[TextLine]) -> list[TextLine]:
    """Merge each three lines that are really one label and its value, where one is centred beside the other."""
    joined: list[TextLine] = []
    for line in lines:
        joined.append(line)
        if len(joined) > 2 and (merged := _as_one_line(*joined[-3:])):
            joined[-3:] = [merged]
    return joined


def _as_one_line(above: TextLine, middle: TextLine, below: TextLine) -> TextLine | None:
    """Merge three lines if `middle` is the label of a two-line value, or the value of a two-line label."""
    if len(above.spans) != 1 or len(below.spans) != 1:
        return None
    first = above.spans[0]
    second = below.spans[0]
    wrapped = Span(f"{first.text}\n{second.text}", first.left, first.right)
    height = (below.baseline - above.baseline) / below.size
    if len(middle.spans) == 1 and middle.spans[0].right < min(first.left, second.left) and height < 1.9:
        return middle._replace(spans=[*middle.spans, wrapped])
    if middle.spans[0].left > max(first.right, second.right) and height < 2.5 and _is_value_of_label(middle, second):
        return middle._replace(spans=[wrapped, *middle.spans])
    return None


def _is_value_of_label(line: TextLine, label_end: Span) -> bool:
    """Tell whether `line` is a number, perhaps with a unit, and `label_end` ends in a colon."""
    return len(line.spans) < 3 and starts_with_number(line.spans[0].text) and label_end.text.endswith(":")


def _continues_value(line: TextLine, above: TextLine) -> bool:
    """Tell whether `line` has no label and starts under the last value of the line `above`."""
    return len(line.spans) == 1 and abs(line.spans[0].left - above.spans[-1].left) < line.size


def _has_label(line: TextLine) -> bool:
    """Tell whether a line has a label that ends in ":" or "=", with something after it."""
    return any(span.text.endswith((":", "=")) for span in line.spans[:-1])


def _end_of_table(lines: Sequence[TextLine], start: int) -> int:
    """Return the index just past the table or form that begins at `lines[start]`. A line of prose stands alone."""
    end = start + 1
    most_spans = len(lines[start].spans)
    if most_spans < 2:
        return end
    is_form = _has_label(lines[start])
    has_numbers = False
    for index in range(start + 1, len(lines)):
        line = lines[index]
        above = lines[index - 1]
        has_numbers = has_numbers or _count_numbers(above) > 1
        in_headings = most_spans > 2 and not has_numbers and not is_form
        plain_lines = index - end  # since the last line that was taken into the table
        if _is_too_far(line, above, plain_lines, in_headings):
            break
        span_count = len(line.spans)
        if span_count < 2:
            if is_form and not plain_lines and _continues_value(line, above):
                end += 1
            elif len(line.text.split()) > 8:  # a sentence
                break
            continue
        table_after_form = is_form and span_count > most_spans + 1
        form_after_table = not is_form and most_spans > 2 and _has_label(line)
        table_after_pairs = most_spans == 2 and span_count > 3 and starts_with_number(lines[end - 1].spans[-1].text)
        new_headings = plain_lines and _is_heading_line(line) and span_count != most_spans and not in_headings
        if table_after_form or form_after_table or table_after_pairs or new_headings:
            break
        end = index + 1
        most_spans = max(most_spans, span_count)
    return end


def _is_too_far(line: TextLine, above: TextLine, plain_lines: int, in_headings: bool) -> bool:
    """Tell whether too wide a gap, or too many `plain_lines` with no columns, part `line` from the table above it."""
    most_plain_lines = _MOST_PLAIN_LINES
    most_spacing = _MOST_LINE_SPACING
    if in_headings:  # headings wrap unevenly, a word or two to a line
        most_plain_lines *= 3
        if _count_numbers(line) > 1:
            most_spacing *= 1.5
    return line.baseline - above.baseline > most_spacing * line.size or plain_lines > most_plain_lines


def _count_numbers(line: TextLine) -> int:
    return sum(starts_with_number(span.text) for span in line.spans)


def _is_heading_line(line: TextLine) -> bool:
    """Tell whether a line has three or more spans and no number among them."""
    return len(line.spans) > 2 and not _count_numbers(line)


def _form_rows(lines: Sequence[TextLine]) -> Rows:
    """Make a row of each line's spans. A value that wraps onto the next line stays one cell."""
    rows = [[span.text for span in lines[0].spans]]
    for above, line in pairwise(lines):
        if len(rows[-1]) > 1 and _continues_value(line, above):
            rows[-1][-1] += "\n" + line.text
        else:
            rows.append([span.text for span in line.spans])
    return rows


def _table_of(lines: Sequence[TextLine]) -> Part:
    """Arrange a table's lines in columns, with all its lines of headings stacked into the first row."""
    columns = _find_columns(lines)
    if len(columns) < 3:
        return Part(_form_rows(lines))
    # Where gaps were typed with no regard to columns, most rows' numbers run together, and only their order tells.
    rows = [line for line in lines if _count_numbers(line) > 1]
    crowded = [row for row in rows if not {span.text for span in row.spans} <= set(_cells_by_column(row, columns))]
    if 2 * len(crowded) > len(rows):
        return prose(*(line.text for line in lines))
    body_start = _start_of_body(lines)
    headings = [_cells_by_column(line, columns) for line in _split_crowded_headings(lines[:body_start], columns)]
    body = _join_partial_rows([_cells_by_column(line, columns) for line in lines[body_start:]])
    return Part([list(map(_stack_cells, *headings)), *body] if headings else body)


def _start_of_body(lines: Sequence[TextLine]) -> int:
    """Return the index of a table's first line below its headings, which is usually the first with several numbers."""
    start = next((index for index, line in enumerate(lines) if _count_numbers(line) > 1), 0)
    # In a list of parameters each row has only one number.
    earlier = [index for index, line in enumerate(lines[:start]) if _has_bare_number(line)]
    if earlier and (len(earlier) > 1 or len(lines[earlier[0]].spans) == 1):
        start = earlier[0]
    # A title just above the first numbers names a section, and is no part of the headings.
    if start > 1 and len(lines[start - 1].spans) == 1:
        is_unit = re.match(r"[][()]|2$", lines[start - 1].text)
        if not is_unit:
            start -= 1
    return start


def _has_bare_number(line: TextLine) -> bool:
    """Tell whether a span of the line is a number with no unit. A line of lone 2s holds the squares of units."""
    texts = {span.text for span in line.spans}
    return texts != {"2"} and any(_BARE_NUMBER.fullmatch(text) for text in texts)


def _stack_cells(*cells: str) -> str:
    """Join the cells that are not empty into one cell of several lines."""
    return "\n".join(filter(None, cells))


def _join_partial_rows(lines: Rows) -> Rows:
    """Merge the lines of a table that are no rows of their own into the rows beside them.

    A cell may wrap onto a line of its own, or stand halfway between the two rows that it is merged over.
    """
    rows: Rows = []
    for index, line in enumerate(lines):
        neighbours = [*rows[-1:], *lines[index + 1 : index + 2]]
        incomplete = [row for row in neighbours if _fills_gaps_of(line, row)]
        if rows and _is_wrapped_text_in_brackets(rows[-1], line):
            rows[-1] = list(map(_stack_cells, rows[-1], line))
        elif incomplete:
            for row in incomplete:
                row[:] = map(_stack_cells, line, row)
        else:
            rows.append(line)
    return rows


def _fills_gaps_of(line: Sequence[str], row: Sequence[str]) -> bool:
    """Tell whether `line` has fewer numbers than `row`, but some, and is filled only where `row` is empty."""
    if any(cell and other for cell, other in zip(line, row, strict=True)):
        return False
    numbers = [cell for cell in line if re.fullmatch(r"[-0-9.,~ ]+", cell)]
    return 0 < len(numbers) < sum(map(starts_with_number, row))


def _is_wrapped_text_in_brackets(above: Sequence[str], row: Sequence[str]) -> bool:
    """Tell whether `row` continues the row `above`: wherever both are filled, a bracketed number is under a number."""
    both = [(upper, lower) for upper, lower in zip(above, row, strict=True) if upper and lower]
    return bool(both) and all(starts_with_number(upper) and re.match(r"\( ?[-+]?[0-9]", lower) for upper, lower in both)


def _split_crowded_headings(headings: Sequence[TextLine], columns: Sequence[Extent]) -> Iterator[TextLine]:
    """Split headings that ran together because only one space parts them, giving each word to its own column.

    Such a run covers several columns and has a unit in its midst, as in "Power (dBm) Gain (dBi)".
    """
    wide = [span for line in headings for span in line.spans if len(_overlapped_columns(span, columns)) > 1]
    crowded = [(span.left, span.right) for span in wide if re.search(r"[(\[][\w/²^]+[)\]] \S", span.text)]
    if not crowded:
        yield from headings
        return
    for line in headings:
        pieces: list[Span] = []
        for span in line.spans:
            if span in wide and _overlapped_columns(span, crowded):
                pieces += _split_into_words(span)
            else:
                pieces.append(span)
        by_column = groupby(pieces, key=lambda piece: _columns_under(piece, columns))
        yield line._replace(spans=[_join_words(list(words)) for _, words in by_column])


def _split_into_words(span: Span) -> list[Span]:
    """Split a span into its words, and place them as if all characters were equally wide."""
    character_width = (span.right - span.left) / len(span.text)
    return [
        Span(word[0], span.left + character_width * word.start(), span.left + character_width * word.end())
        for word in re.finditer(r"\S+", span.text)
    ]


def _columns_under(word: Span, columns: Sequence[Extent]) -> list[int]:
    """Return the indexes of the columns that `word` overlaps, or else that of the nearest one."""
    return _overlapped_columns(word, columns) or [_nearest_column(word, columns)]


def _join_words(words: Sequence[Span]) -> Span:
    return Span(" ".join(word.text for word in words), words[0].left, words[-1].right)


def _find_columns(lines: Sequence[TextLine]) -> list[Extent]:
    """Find a table's columns: those of the lines with the most spans, and any that other lines add between them."""
    most_spans = max(len(line.spans) for line in lines)
    fullest = [line for line in lines if len(line.spans) == most_spans]
    columns = [(span.left, span.right) for span in max(fullest, key=_count_numbers).spans]
    for line in fullest:
        # A line with as many cells may yet lack one column and have another. Only the others widen the columns.
        overlaps = [_overlapped_columns(span, columns) for span in line.spans]
        if all(not overlapped or index in overlapped for index, overlapped in enumerate(overlaps)):
            pairs = zip(columns, line.spans, strict=True)
            columns = [(min(left, span.left), max(right, span.right)) for (left, right), span in pairs]
    for line in lines:
        if len(line.spans) > 1:
            # A span that is under no column starts a new one, if its line already fills the nearest column.
            filled = {index for span in line.spans for index in _overlapped_columns(span, columns)}
            strays = [span for span in line.spans if not _overlapped_columns(span, columns)]
            added = [(span.left, span.right) for span in strays if _nearest_column(span, columns) in filled]
            columns = sorted(columns + added)
    return columns


def _overlapped_columns(span: Span, columns: Sequence[Extent]) -> list[int]:
    return [index for index, (left, right) in enumerate(columns) if span.left < right and left < span.right]


def _nearest_column(span: Span, columns: Sequence[Extent]) -> int:
    """Return the index of the column whose centre is nearest to the centre of `span`."""
    return min(range(len(columns)), key=lambda index: abs(sum(columns[index]) - span.left - span.right))


def _cells_by_column(line: TextLine, columns: Sequence[Extent]) -> list[str]:
    """Distribute a line's spans over `columns`, and return the text of each column."""
    if len(line.spans) == len(columns):
        return [span.text for span in line.spans]
    cells = [""] * len(columns)
    for span in line.spans:
        # A heading stands over all the columns that it touches; a number belongs to one.
        indexes = [_nearest_column(span, columns)] if starts_with_number(span.text) else _columns_under(span, columns)
        for index in indexes:
            cells[index] = f"{cells[index]} {span.text}".strip()
    return cells
