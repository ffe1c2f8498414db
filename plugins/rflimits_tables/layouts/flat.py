"""Tables in text that has lost its columns, as a PDF viewer copies it: headings that wrap, over rows of numbers.

Consecutive lines of numbers are a table. The words above them are cut into a heading for each column, in order. Where
that does not come out evenly, the solver must prove which column is which.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from rflimits.quantities.units import normalise
from rflimits_tables.blocks import Block, SheetLine
from rflimits_tables.headers import Headings
from rflimits_tables.labels import POWER_UNITS, Label, split_heading
from rflimits_tables.lexer import NUMBER, TIMES_TEN, UNIT, scan
from rflimits_tables.notation import is_blank, starts_with_number
from rflimits_tables.roles import misfit
from rflimits_tables.technologies import subject_of

_ONE = rf"[-+]?{NUMBER}(?:{TIMES_TEN})?(?: ?(?!in |x ){UNIT})?"
_CELL = rf"(?:[<>≤≥]=? ?)?{_ONE}(?:(?: ?[±~] ?|(?<=[0-9z]{{3}}) - (?=[0-9]{{3}})|[-/:]){_ONE})*(?: ?\({_ONE}\))?\*?"
# Numbers that belong to the name of a mode.
_NAME = (
    r"802\.1[15]\S*|(?:band|ch|channel|ant|antenna|chain|port)\.? [0-9]{1,2}|(?:gsm|e?gprs|[pd]cs) (?:850|900|1[89]00)"
    r"|[2-6](?:\.[0-9])? ?g(?:hz)?(?= [a-z]| [0-9]{3})|(?:20|40|80|160) ?m(?:hz)?"
)
_TOKEN = re.compile(rf"(?:{_NAME})(?!\S)|(?P<cell>{_CELL}|-+|/|n/a)(?!\S)|\S+", re.IGNORECASE)
_HEADING_TOKEN = re.compile(rf"(?:@|\bat\b) ?(?:[rd] ?= ?)?{NUMBER} ?c?m+\b|[(\[][^()\[\]]*[)\]]|[^\s(\[]+", re.I)
# A label with its value, a sentence, or a numbered title.
_NO_HEADING = re.compile(
    r"[:=]|[0-9]{3}$| [0-9.]+(?: ?dB[mi]| ?m?W)?$|[a-z]{3}\.$"
    r"|\b(?:is|are|was|were|shall)\b|^[0-9]+(?:\.[0-9]+)*\.? [A-Z]"
)
_MOST_COLUMNS = 20
_MOST_WORDS_IN_ROW = 9
_MOST_LINES_BETWEEN_ROWS = 3
_MOST_HEADER_TOKENS = 120
_MOST_HEADING_TOKENS = 12
_MOST_WORDS_IGNORED = 3
# What matching the words above a table to its columns costs.
_COST_OF_TEXT = 0.8  # numbers under a heading for names, or one that is not about an input
_COST_OF_HALF_A_HEADING = 1.0  # words without a unit, or a unit without words
_COST_OF_UNKNOWN = 2.0
_COST_OF_LOSING = 3.0  # a column without a heading, or a unit without a column


class Row(NamedTuple):
    line: SheetLine
    name: str
    cells: list[str]


def with_flat_tables(lines: Sequence[SheetLine], headings: Headings) -> Iterator[Block | SheetLine]:
    """Yield the lines in order, with a block in place of those that make a table of powers or gains."""
    lines = [_with_cells_of_form(line, headings) for line in _with_rows_joined(_with_brackets_joined(lines))]
    rows = [_row(line) for line in lines]
    done = number = 0
    before: Block | None = None
    while number < len(lines):
        if rows[number] is None:
            number += 1
            continue
        stop = _end_of_table(lines, rows, number)
        top, bottom = _header_above(lines, done, number, headings)
        body = [row for row in rows[number:stop] if row]
        header = " ".join(_text(line) for line in lines[top:bottom])
        if before and not _has_units(header) and not _names_power_or_gain(header) and _goes_on(before, body):
            header, top, bottom = before.header[0][0], number, number
        if _names_power_or_gain(header):
            yield from lines[done:top]
            others = [line for line, row in zip(lines[bottom:stop], rows[bottom:stop], strict=True) if not row]
            before = _table(lines[top], header, body, others, headings)
            if before.headings_placed == "nowhere" and (apart := list(map(_with_tolerances_apart, body))) != body:
                other = _table(lines[top], header, apart, others, headings)
                before = other if other.headings_placed == "in order" else before
            yield before
        else:
            yield from lines[done:stop]
        done = number = stop
    yield from lines[done:]


def _goes_on(table: Block, rows: Sequence[Row]) -> bool:
    """Tell whether rows without headings are more of a table, as after a page break. They may lack its merged cells."""
    missing = len(table.cells) - 1 - max(len(row.cells) for row in rows)
    has_figures = all(sum(bool(re.search("[0-9][.,][0-9]", cell)) for cell in row.cells) > 1 for row in rows)
    return missing == 0 or (abs(missing) <= 2 and has_figures and all(len(row.cells) > 2 for row in rows))


def _text(line: SheetLine) -> str:
    return normalise(" ".join(cell for cell in line.cells)[:500])


def _with_rows_joined(lines: Sequence[SheetLine]) -> list[SheetLine]:
    """Join a run of three or more lines that hold one number each, as a row that was copied a cell to a line."""
    lone = [bool(re.fullmatch(_CELL, _text(line), re.IGNORECASE)) for line in lines]
    joined: list[SheetLine] = []
    start = 0
    while start < len(lines):
        stop = start + 1
        while lone[start] and stop < len(lines) and lone[stop]:
            stop += 1
        if 3 <= stop - start <= _MOST_COLUMNS:
            joined.append(lines[start]._replace(cells=[" ".join(map(_text, lines[start:stop]))]))
        else:
            joined += lines[start:stop]
        start = stop
    return joined


def _with_brackets_joined(lines: Sequence[SheetLine]) -> list[SheetLine]:
    """Join a row that broke inside a cell, before the second printing of its value: "0.5" and "(-3 dBi) 0.004"."""
    joined: list[SheetLine] = []
    for line in lines:
        goes_on = re.match(rf"\([-+]?{NUMBER} ?(?:dB[mid]|m?W)\)", _text(line))
        if goes_on and joined and re.search("[0-9]$", _text(joined[-1])):
            joined[-1] = joined[-1]._replace(cells=[f"{_text(joined[-1])} {_text(line)}"])
        else:
            joined.append(line)
    return joined


def _with_cells_of_form(line: SheetLine, headings: Headings) -> SheetLine:
    """Give back its cells to a line of a table by columns, such as "Power (dBm) 20 21 18"."""
    tokens = list(_TOKEN.finditer(text := _text(line)))
    cells = [token["cell"] for token in takewhile(lambda token: token["cell"], reversed(tokens))][::-1]
    if len(line.filled) > 1 or not 2 <= len(cells) < len(tokens):
        return line
    label = text[: tokens[-len(cells)].start()]
    meaning = headings.vocabulary.understand(label)
    is_labelled = meaning.role in ("input", "result") and (meaning.units or re.search("[a-zA-Z]", cells[0]))
    return line._replace(cells=[label, *cells]) if is_labelled and not re.search("[0-9]{2}", label) else line


def _row(line: SheetLine) -> Row | None:
    """Split a line into its words and its values, if it has the shape of a table's row."""
    text = re.sub(rf"\(({NUMBER} ?[MG]Hz)\)", r" \1", _text(line))  # as in "Low (2402 MHz)"
    if re.search(r"=|: |\b(?:is|are|was|page)\b", text, re.IGNORECASE):
        return None
    words: list[str] = []
    cells: list[str] = []
    words_before = 0
    for token in _TOKEN.finditer(text):
        if token["cell"] and (cells or not is_blank(token[0])):
            cells.append(token[0])
        else:
            words.append(token[0])
            words_before += not cells
    numbers = sum(not is_blank(cell) for cell in cells)
    if not 2 <= numbers <= len(cells) <= _MOST_COLUMNS or len(words) > _MOST_WORDS_IN_ROW:
        return None
    if sum(map(starts_with_number, line.cells)) >= numbers:  # it has not lost its columns
        return None
    if len(words) - words_before > numbers or any(split_heading(word)[1] for word in words if word[0] in "(["):
        return None
    name = (word for word in words if not re.fullmatch(r"(?i)pass(ed)?|compl(ies|iant|y|ied)|yes|no", word))
    return Row(line, " ".join(name), cells)


def _with_tolerances_apart(row: Row) -> Row:
    """Split "20 ±1" into two cells, as the tolerance may have had a column of its own."""
    return row._replace(cells=[part for cell in row.cells for part in re.split(" (?=±)", cell)])


def _end_of_table(lines: Sequence[SheetLine], rows: Sequence[Row | None], first: int) -> int:
    """Find the line after a table's last row. A few titles or wrapped names may stand between its rows."""
    stop = first + 1
    for number in range(first + 1, len(lines)):
        text = _text(lines[number])
        if lines[number].place.sheet != lines[first].place.sheet or number - stop > _MOST_LINES_BETWEEN_ROWS:
            break
        if rows[number]:
            stop = number + 1
        elif _has_units(text) or len(text) > 80 or re.search(r": .|=", text):
            break
    return stop


def _has_units(text: str) -> bool:
    return any(split_heading(token)[1] for token in _HEADING_TOKEN.findall(text) if token[0] in "([")


def _names_power_or_gain(header: str) -> bool:
    units = {unit for token in _HEADING_TOKEN.findall(header) for unit in split_heading(token)[1]}
    return not units.isdisjoint((*POWER_UNITS, "dBi", "dBd", "dBuV/m"))


def _header_above(lines: Sequence[SheetLine], floor: int, first_row: int, headings: Headings) -> tuple[int, int]:
    """Find the lines, from `floor` on, that head a table. Titles of its first rows may stand below them."""

    def is_title(text: str) -> bool:
        return bool(subject_of(text)) and not _has_units(text)

    bottom = first_row
    while bottom > max(floor, first_row - _MOST_LINES_BETWEEN_ROWS):
        text = _text(lines[bottom - 1])
        if not is_title(text) and (text == ")" or headings.vocabulary.knows(text)):
            break
        bottom -= 1
    top, tokens = bottom, 0
    while top > floor and tokens < _MOST_HEADER_TOKENS:
        text = _text(lines[top - 1])
        is_prose = _NO_HEADING.search(re.sub(r"(?i)\b[rd] ?=|\b(ant|antenna|port|chain)\W*[0-9]", "", text))
        if is_prose or is_title(text) or lines[top - 1].place.sheet != lines[first_row].place.sheet:
            break
        top, tokens = top - 1, tokens + len(text.split())
    return top, bottom


def _table(
    start: SheetLine, header: str, rows: Sequence[Row], others: Sequence[SheetLine], headings: Headings
) -> Block:
    """Build the block of a table. Its first column holds the words of each row, and the others its numbers."""
    width = max(len(row.cells) for row in rows)
    full = [row for row in rows if len(row.cells) == width]
    columns = [list(column) for column in zip(*(_spread(row.cells, full[0].cells) for row in rows), strict=True)]
    tokens = [re.sub(r"(?<=[(\[]) | (?=[)\]])", "", token) for token in _HEADING_TOKEN.findall(header)]
    matched, is_even, loose = _matched(tokens[-_MOST_HEADER_TOKENS:], columns, headings)
    labels = [replace(headings.vocabulary.understand("name"), heading=""), *matched]
    labels = [replace(label, index=index) for index, label in enumerate(labels)]
    return Block(
        "rows",
        start.place,
        tuple(headings.label(label, label.letter) for label in labels),
        [[row.name for row in rows], *columns],
        [row.line.place.row for row in rows],
        lines=tuple(others),
        sections=tuple(others),
        header=((header,),),
        headings_placed="in order" if is_even else "nowhere",
        loose_headings=loose,
        ragged=len(full) < len(rows),
    )


def _spread(cells: Sequence[str], model: Sequence[str]) -> list[str]:
    """Put a row's cells under those of a full row that they are most like. A merged cell is printed in one row only."""

    def unlikeness(cell: str, other: str) -> float:
        pair = [next(scan(text), None) for text in (cell, other)]
        if pair[0] is None or pair[1] is None:
            return 1
        return abs(math.asinh(pair[0].value) - math.asinh(pair[1].value)) + (pair[0].half_digit != pair[1].half_digit)

    @cache
    def best(cell: int, column: int) -> tuple[float, tuple[str, ...]]:
        if cell == len(cells):
            return 0, ("",) * (len(model) - column)
        cost, rest = best(cell + 1, column + 1)
        ways = [(cost + unlikeness(cells[cell], model[column]), (cells[cell], *rest))]
        if len(model) - column > len(cells) - cell:
            cost, rest = best(cell, column + 1)
            ways.append((cost, ("", *rest)))
        return min(ways)

    return list(cells if len(cells) == len(model) else best(0, 0)[1])


def _matched(
    tokens: Sequence[str], columns: Sequence[Sequence[str]], headings: Headings
) -> tuple[list[Label], bool, tuple[Label, ...]]:
    """Cut the header's words into one heading for each column, in order, at the least cost.

    Return the labels; whether the words came out evenly; and every heading that the words could make.
    """
    understand = headings.vocabulary.understand
    is_unit = [split_heading(token)[1] not in ((), ("s",), ("h",)) for token in tokens]  # (S) and (H) are symbols
    phrases: dict[tuple[int, int], Label] = {}
    for start in range(len(tokens)):
        for stop in range(start + 1, min(start + _MOST_HEADING_TOKENS, len(tokens)) + 1):
            phrases[start, stop] = understand(" ".join(tokens[start:stop]))
            if is_unit[stop - 1] and tokens[stop - 1].lower() not in ("numeric", "linear", "%"):  # a unit ends it
                break
    samples = [[cell for cell in column[:8] if not is_blank(cell)] for column in columns]

    def cost_of_skipping(token: int, column: int) -> float:
        alone = phrases[token, token + 1]
        if is_unit[token]:
            return _COST_OF_LOSING
        if alone.role == "text" or alone.field in ("verdict", "ignore"):
            return 0.05
        if 0 < column < len(columns):  # the word may change the meaning of the heading after it
            return 1.3
        return 0.6 if alone.role else 0.05

    @cache
    def best(token: int, column: int) -> tuple[float, tuple[Label | int, ...]]:
        """Return the least cost from here on, and the way: a label for each column, or a skipped token's number."""
        ways: list[tuple[float, Label | int, int, int]] = []
        if token < len(tokens):
            ways.append((cost_of_skipping(token, column), token, token + 1, column))
        if column < len(columns):
            ways.append((_COST_OF_LOSING, Label(0, ""), token, column + 1))
            for stop in range(token + 1, token + _MOST_HEADING_TOKENS + 1):
                if label := phrases.get((token, stop)):
                    ways.append((_cost_of_heading(label, samples[column]), label, stop, column + 1))
        totals = [(cost + best(*rest)[0], (step, *best(*rest)[1])) for cost, step, *rest in ways if cost < math.inf]
        return min(totals, key=lambda total: total[0], default=(0, ()))

    labels: list[Label] = []
    is_even = True
    for step in best(0, 0)[1]:
        if isinstance(step, Label):
            is_even &= _is_whole_heading(step, labels[-1] if labels else None, samples[len(labels)])
            labels.append(step)
        elif is_unit[step] or (0 < len(labels) < len(columns) and cost_of_skipping(step, len(labels)) > 1):
            is_even = False
    return labels, is_even, tuple(label for label in phrases.values() if label.field or label.hint or label.units)


def _is_whole_heading(label: Label, before: Label | None, cells: Sequence[str]) -> bool:
    """Tell whether a column's words are surely one heading, and not a piece that was cut off to fill the column."""
    if not label.words:  # a second unit of the heading before
        return bool(before and before.units and label.units and before.field == label.field)
    if label.field == "ignore" and len(label.words) > _MOST_WORDS_IGNORED:  # one word made it so, and hides the others
        return False
    if label.units or any(re.search("[a-zA-Z%±]", cell) for cell in cells):
        return True
    if label.role == "text":
        is_numbered = label.has("channel", "ch", "band") or label.field == "chains"
        return is_numbered and all(re.fullmatch("[0-9]{1,3}", cell) for cell in cells)
    return label.field in ("ignore", "limit", "ratio", "exclusion", "verdict", "duty", "carriers")


def _cost_of_heading(label: Label, cells: Sequence[str]) -> float:
    has_own_unit = any(re.search("[a-zA-Z%]", cell) for cell in cells)
    if label.field in ("power", "gain", "distance", "frequency", "density", "e_field"):
        if not (label.units or has_own_unit):
            return _COST_OF_HALF_A_HEADING
        if not label.words and misfit(label, cells) is not None:
            return _COST_OF_HALF_A_HEADING
    if label.field is None:
        return _COST_OF_UNKNOWN - (_COST_OF_TEXT if label.hint or label.role else 0)
    if label.role == "text" or label.field in ("ignore", "verdict"):
        return _COST_OF_TEXT if label.field != "name" or label.has("channel", "ch", "band") else _COST_OF_UNKNOWN
    unusual = misfit(label, cells)
    return math.inf if unusual is None else unusual / 4
