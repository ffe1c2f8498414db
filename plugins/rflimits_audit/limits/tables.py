"""Finding the tables of limits that a document prints, whether or not its text has kept their columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations, pairwise, takewhile
from typing import NamedTuple

from rflimits.errors import InputError
from rflimits.quantities.formula import Formula
from rflimits_audit.cited_rules import tier_named
from rflimits_audit.limits import notation
from rflimits_audit.passages import lines_of
from rflimits_tables.blocks import Place, SheetLine
from rflimits_tables.books import Book, text_sheet

HEADING_LINES = 40  # copied text may have a line for each word of the headings
_CAPTION_LINES = 4
_LONGEST_CAPTION = 200
_NOTE_LINES = 8
_LONGEST_ROW = 300
_MOST_COLUMNS = 10
# A comma in a sentence has a space after it, and follows no unit in brackets.
_DELIMITERS = {"\t": "\t", "|": r"\|", ";": ";", ",": r"(?<![0-9]),(?! )|Hz\), [^,]*\)"}
_PER = r"(?:[ _]?\(?rms\)?)? ?(?:/ ?{0}|[×.]? ?{0} ?\^?\(?-)"  # as in V/m, Vrms/m and V·m⁻¹
_THRESHOLD_IN = r"(?:threshold|exempt).{{0,40}}[(\[]{0}[)\]]"
# The unit in a heading gives a column's quantity, and its size in W/m², W or the quantity's only unit.
# They are listed in the order in which tables usually have them.
_UNITS = {
    r"(?<![a-z])v" + _PER.format("m"): ("e", 1.0),
    r"(?<![a-z])a" + _PER.format("m"): ("h", 1.0),
    r"\but\b": ("b", 1.0),
    r"\bmw" + _PER.format("cm"): ("s", 10.0),
    r"\buw" + _PER.format("cm"): ("s", 0.01),
    r"\bw" + _PER.format("m"): ("s", 1.0),
    _THRESHOLD_IN.format("(?:watts?|w)"): ("threshold", 1.0),
    _THRESHOLD_IN.format("mw"): ("threshold", 1e-3),
    r"\bmin(?:utes?|s)?\b": ("minutes", 1.0),
}
_RESULT = r"dbm|dbi|gain|distance|result|output|dbuv|uv ?/ ?m|db\b"
_BASIC_RESTRICTION = r"internal|absorbed|in situ|basic restriction"
_KINDS = {"whole-body": r"whole[- ]body", "local": r"\blocal|spatial", "peak": r"(?<!spatial )\bpeak(?! spatial)"}


class Column(NamedTuple):
    """What a column holds, by its heading."""

    quantity: str = ""  # e, h, b, s, minutes or threshold; empty if it is not understood
    size: float = 1.0  # of its unit
    heading: str = ""
    distance_mm: float | None = None  # in a grid of thresholds


class LimitCell(NamedTuple):
    """One printed limit."""

    place: Place
    text: str
    column: Column
    band: str  # as printed, with its unit
    mhz: notation.Span
    formula: Formula | None  # None if the cell or its band cannot be read
    tier: str | None = None  # as its heading, row or caption says
    kind: str | None = None


class LimitTable(NamedTuple):
    """A printed table of limits for frequencies that rise from row to row."""

    # Each row's fair readings. It has several if text has dropped its empty cells; the likeliest is first.
    rows: list[list[list[LimitCell]]]
    notes: Sequence[str] = ()  # the lines around it, which may say what unit f has

    @property
    def cells(self) -> list[LimitCell]:
        """The cells as they most likely stand."""
        return [cell for readings in self.rows for cell in readings[0]]

    @property
    def is_grid(self) -> bool:
        return any(cell.column.distance_mm for cell in self.cells)


class _Layout(NamedTuple):
    """The headings over some rows."""

    by_index: dict[int, Column]  # where the headings stand in cells
    in_order: list[Column]  # for rows that have lost their columns
    frequency_unit: str


class _Row(NamedTuple):
    line: SheetLine
    label: str  # what stands before its range of frequencies
    band: str
    cells: dict[int, str]  # by index; empty if it has lost its columns
    rest: str = ""  # in that case, the text after its range


@dataclass
class _Run:
    """Consecutive rows, with the lines since the rows before them."""

    above: list[SheetLine] = field(default_factory=list)
    rows: list[_Row] = field(default_factory=list)


def limit_lines(book: Book) -> list[SheetLine]:
    """List the lines of a file. Plain text is split by what parts a heading of frequencies from the next, if anything.

    The table reader's delimiter would not do: it is chosen for the results, and may cut "300-1,500" in two.
    """
    lines = book.text.splitlines()
    headings = [line for line in lines if "(" in line and re.search(r"(?i)fr[eé]q|hz\b", line)] or lines
    for delimiter, pattern in _DELIMITERS.items():
        if any(re.search(pattern, line) for line in headings):
            with suppress(InputError):  # quotation marks that do not pair up are no CSV
                return lines_of([text_sheet(book.text, delimiter)])
    return lines_of(book.sheets or [text_sheet(book.text, "\n")])


def limit_tables(lines: Sequence[SheetLine]) -> list[LimitTable]:
    """List the tables of limits in `lines`. A new one starts after a break, and where the frequencies start again."""
    tables = []
    layout, caption, last_mhz = None, "", (0.0, 0.0)
    for run, following in pairwise([*_runs(lines), _Run()]):
        above = run.above[-HEADING_LINES:]
        starts = [number for number, line in enumerate(above) if _heads_a_table(line)]
        start = max(starts, default=len(above))
        if starts:
            layout = _layout_of(above, start)
        if layout is None or (not starts and len(run.above) > HEADING_LINES):
            layout = None  # these rows are of something else
            continue
        decimal_comma = notation.has_decimal_comma(" ".join(row.line.text for row in run.rows))
        notes = [line.text for line in (*above[-_NOTE_LINES:], *following.above[:_NOTE_LINES])]
        for row in run.rows:
            if not notation.frequency_units(row.band):
                row = row._replace(band=f"{row.band} {layout.frequency_unit}")
            mhz = notation.band_of(row.band, decimal_comma)
            starts_again = 0 < mhz[0] < last_mhz[0] and mhz[1] <= last_mhz[1]  # a lower start alone is a misprint
            is_first = row.line is run.rows[0].line
            own_caption = _caption_of(above, start) if is_first else ""
            # After a page break, the rows go on under the caption that they had.
            if starts_again or tier_named(own_caption) or not caption:
                caption = own_caption
            if is_first or starts_again:
                tables.append(LimitTable([], notes))
            tables[-1].rows.append(list(_readings(row, mhz, layout, caption, decimal_comma)))
            last_mhz = mhz if mhz[0] else last_mhz
    return [table for table in tables if table.cells]


def _with_columns_as_rows(lines: Sequence[SheetLine]) -> Iterator[SheetLine]:
    """Yield `lines`, with the rows put together again where a table was copied a column at a time, a cell to a line."""
    start = 0
    while start < len(lines):
        bands = list(takewhile(lambda line: notation.is_band(line.text), lines[start : start + HEADING_LINES]))
        stop = start + len(bands)
        cells: list[str] = []
        while len(bands) > 2 and stop < len(lines) and not re.search("[a-zA-Z]{2}", lines[stop].text):
            if lines[stop].text == "2" and cells and cells[-1].endswith("/f"):  # a raised square gets its own line
                cells[-1] += "^2"
            else:
                cells.append(lines[stop].text or "-")
            stop += 1
        if cells and len(cells) % len(bands) == 0:
            for number, band in enumerate(bands):
                yield SheetLine(band.place, [band.text, *cells[number :: len(bands)]])
        else:
            stop = max(stop, start + 1)
            yield from lines[start:stop]
        start = stop


def _runs(lines: Sequence[SheetLine]) -> list[_Run]:
    """Group the lines into runs of rows."""
    runs = [_Run()]
    for line in _with_columns_as_rows(lines):
        rows = runs[-1].rows
        if row := _row_of(line, rows[-1] if rows else None):
            rows.append(row)
        elif not rows:
            runs[-1].above.append(line)
        # Copied text often breaks a row after a raised exponent.
        elif notation.ends_in_power(rows[-1].rest) and notation.split_cells(rest := f"{rows[-1].rest} {line.text}"):
            rows[-1] = rows[-1]._replace(rest=rest)
        else:
            runs.append(_Run([line]))
    return runs


def _row_of(line: SheetLine, previous: _Row | None) -> _Row | None:
    """Return the line as a row of a table, if a range of frequencies opens it or follows its label."""
    filled = [(index, cell) for index, cell in enumerate(line.cells) if cell]
    text = " ".join(line.cells)
    if len(text) > _LONGEST_ROW:
        return None
    # A row that has one frequency or an unreadable range must not be lost from the midst of its table.
    in_table = previous and previous.cells and len(previous.line.cells) == len(line.cells)
    in_table = in_table and previous and previous.line.place.sheet == line.place.sheet
    label = ""
    for position, (_, band) in enumerate(filled[:2], 1):
        cells = dict(filled[position:])
        if re.search("[0-9]", band):
            goes_on = in_table and any(notation.formula_of(cell, False) for cell in cells.values())
            if cells and (notation.is_band(band) or goes_on):
                return _Row(line, label, band, cells)
            break
        label = band
    band, rest = notation.split_off_band(text)
    return _Row(line, "", band, {}, rest) if notation.split_cells(rest) else None


def _heads_a_table(line: SheetLine) -> bool:
    """Tell whether a line names a column of frequencies, as a sentence about frequencies does not."""
    in_cells = len(line.filled) > 1 and re.search(r"(?i)fr[eé]q|range|\bhz|[kmg]hz", line.text)
    return bool(in_cells or re.match(r"(?i)\W*(?:fr[eé]q|range|band)", line.text))


def _layout_of(above: Sequence[SheetLine], start: int) -> _Layout | None:
    """Read the headings at `above[start]`. Return None if they head no table of limits."""
    caption = _caption_of(above, start).lower()
    # Headings in cells may take several rows.
    while start and len(above[start - 1].filled) > 1 and above[start - 1].place.sheet == above[start].place.sheet:
        start -= 1
    texts = [notation.plain_text(line.text) for line in above[start:]]
    in_cells = [line for line in above[start:] if len(line.filled) > 1][-3:]
    by_index = {}
    for index in range(max((len(line.cells) for line in in_cells), default=0)):
        if heading := " ".join(line.cell(index) for line in in_cells).strip():
            columns = _columns_named([notation.plain_text(heading)])
            by_index[index] = (columns[0] if len(columns) == 1 else Column())._replace(heading=heading)
    in_order, text = _columns_named(texts), " ".join(texts)
    quantities = {column.quantity for column in (*by_index.values(), *in_order)} - {"", "minutes"}
    is_of_results = re.search(_RESULT, text) and "threshold" not in quantities
    if is_of_results or not quantities or re.search(_BASIC_RESTRICTION, f"{text} {caption}"):
        return None
    return _Layout(by_index, in_order, [*notation.frequency_units(text), "MHz"][0])


def _columns_named(lines: Sequence[str]) -> list[Column]:
    """Name the columns, from the left, by the units in some lines of headings."""
    text = " ".join(lines)
    found = {}  # by position in the text
    for pattern, unit in _UNITS.items():
        ends = [match.end() for match in re.finditer(pattern, text)]
        for start, end in pairwise([0, *ends]):
            # Two columns in one unit are told apart by the words before each.
            found[end] = Column(*unit, text[start:end] if len(ends) > 1 else "")
    # Unless the units share a line or have one each, wrapping has mixed them up, and the usual order is likelier.
    is_mixed = 1 < sum(bool(re.search("|".join(_UNITS), line)) for line in lines) < len(found)
    columns = [found[end] for end in (found if is_mixed else sorted(found))]
    # An averaging time is in minutes unless it says otherwise.
    other_unit = r"\bmin|\bsec|hour|(?:time|period) ?[(\[]s[)\]]"
    if re.search(r"averag(?:ing|e) time|period", text) and not re.search(other_unit, text):
        columns.append(Column("minutes"))
    return columns


def _caption_of(above: Sequence[SheetLine], start: int) -> str:
    """Return the nearest short line around the headings at `start` that names a tier, or else the one before them."""
    texts = [line.text if len(line.text) <= _LONGEST_CAPTION else "" for line in above]
    for text in reversed(texts[max(start - _CAPTION_LINES, 0) :]):
        if tier_named(text) or re.match(r"(?i)\W*table", text):  # what stands above its title is not about this table
            return text
    return texts[start - 1] if start else ""


def _kind_named(text: str) -> str | None:
    named = [kind for kind, pattern in _KINDS.items() if re.search(pattern, text, re.IGNORECASE)]
    return named[0] if len(named) == 1 else None


def _readings(
    row: _Row, mhz: notation.Span, layout: _Layout, caption: str, decimal_comma: bool
) -> Iterator[list[LimitCell]]:
    """Yield each way in which a row's cells may stand under the headings."""

    def cell(text: str, column: Column, index: int | None = None) -> LimitCell:
        figure = text
        for pattern, unit in _UNITS.items():  # a cell such as "6 min" overrules its heading
            if match := re.fullmatch(rf"(.+?) ?(?:{pattern})[-^()12]*\.?\**", notation.plain_text(text)):
                figure, column = match[1], Column(*unit, column.heading)
        formula = notation.formula_of(figure, decimal_comma) if column.quantity and 0 < mhz[0] <= mhz[1] else None
        labels = column.heading, row.label, caption
        tier, kind = (next(filter(None, map(named, labels)), None) for named in (tier_named, _kind_named))
        return LimitCell(row.line.place._replace(column=index), text, column, row.band, mhz, formula, tier, kind)

    texts = list(row.cells.values()) or notation.split_cells(row.rest)
    if row.cells and row.cells.keys() <= layout.by_index.keys():
        yield [cell(text, layout.by_index[i], i) for i, text in row.cells.items() if notation.sets_limit(text)]
    elif len(texts) <= len(layout.in_order) <= _MOST_COLUMNS:
        # It is mostly the field strengths, on the left, that a row leaves empty.
        for columns in reversed(list(combinations(layout.in_order, len(texts)))):
            yield [cell(text, column) for text, column in zip(texts, columns, strict=True) if notation.sets_limit(text)]
    else:
        yield [cell(" ".join(texts), Column())]
