"""Finding the tables of limits that a document prints, whether or not its text has kept their columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise, takewhile
from typing import NamedTuple

from rflimits.quantities.formula import Formula
from rflimits_audit.cited_rules import tier_named
from rflimits_audit.limits import notation as notation

QUANTITY_NAMES = {
    "e": "electric field",
    "h": "magnetic field",
    "b": "flux density",
    "s": "power density",
    "minutes": "averaging time",
    "threshold": "threshold",
}
_HEADING_LINES = 40  # copied text may have a line for each word of the headings
_CAPTION_LINES = 4
_LONGEST_CAPTION = 200
_NOTE_LINES = 8
_LONGEST_ROW = 300
_PER = r"(?:[ _]?\(?rms\)?)? ?(?:/ ?{0}|[×.]? ?{0} ?\^?\(?-)"  # as in V/m, Vrms/m and V·m⁻¹
# The unit in a heading gives a column's quantity, and its size in W/m², W or the quantity's only unit.
_UNITS = {
    r"(?<![a-z])v" + _PER.format("m"): ("e", 1.0),
    r"(?<![a-z])a" + _PER.format("m"): ("h", 1.0),
    r"\but\b": ("b", 1.0),
    r"\bmw" + _PER.format("cm"): ("s", 10.0),
    r"\buw" + _PER.format("cm"): ("s", 0.01),
    r"\bw" + _PER.format("m"): ("s", 1.0),
    r"\bmin(?:utes?|s)?\b": ("minutes", 1.0),
}
_USUAL_ORDER = ("e", "h", "b", "s", "minutes")
_RESULT = r"dbm|dbi|gain|distance|result|output|dbuv|uv ?/ ?m|db\b"
_BASIC_RESTRICTION = r"internal|absorbed|in situ|basic restriction"
_KINDS = {"whole-body": r"whole[- ]body", "local": r"\blocal|spatial", "peak": r"(?<!spatial )\bpeak(?! spatial)"}


class DocumentLine(NamedTuple):
    """A row of a table, or a line of text as one cell."""

    sheet: str | None
    row: int  # from 1
    cells: Sequence[str]

    @property
    def filled(self) -> list[str]:
        """List the cells that hold something. A merged cell counts once."""
        return list(dict.fromkeys(" ".join(cell.split()) for cell in self.cells if cell.strip()))

    @property
    def text(self) -> str:
        return " ".join(self.filled)

    @property
    def place(self) -> str:
        return f"{self.sheet}, row {self.row}" if self.sheet else f"line {self.row}"


class Column(NamedTuple):
    """What a column holds, by its heading."""

    quantity: str | None  # e, h, b, s, minutes or threshold; None if it is not understood
    size: float = 1.0  # of its unit
    heading: str = ""


class LimitCell(NamedTuple):
    """One printed limit."""

    line: DocumentLine
    column_index: int | None  # from 0; None where the text has lost its columns
    text: str
    column: Column
    band: str  # as printed, with its unit
    mhz: tuple[float, float]
    formula: Formula | None  # None if it cannot be read
    tier: str | None  # as its heading, row or caption says
    kind: str | None


@dataclass
class LimitTable:
    """A printed table of limits for frequencies that rise from row to row."""

    # Each row's fair readings. It has several if text has dropped its empty cells; the likeliest is first.
    rows: list[list[list[LimitCell]]]
    notes: list[str]  # the lines around it, which may say what unit f has


class _Layout(NamedTuple):
    """The headings over some rows."""

    by_index: dict[int, Column]  # where the headings stand in cells
    in_order: list[Column]  # for rows that have lost their columns
    unit_mhz: float


@dataclass
class _Row:
    line: DocumentLine
    label: str  # what stands before its range of frequencies
    band: str
    cells: dict[int, str] = field(default_factory=dict)  # by index
    run: str | None = None  # its cells as one text, if it has lost its columns


@dataclass
class _Run:
    """Consecutive rows, with the lines since the rows before them."""

    above: list[DocumentLine]
    rows: list[_Row] = field(default_factory=list)


def limit_tables(lines: Iterable[DocumentLine]) -> Iterator[LimitTable]:
    """Yield each table of limits in `lines`. A new one starts wherever the frequencies start again."""
    runs = _runs(_with_columns_as_rows([line for line in lines if line.filled]))
    layout = None
    caption = ""
    last_mhz = (0.0, 0.0)
    for run, following in pairwise(runs):
        above = run.above[-_HEADING_LINES:]
        if own_layout := _layout_of(above, run.rows[0]):
            layout = own_layout
        elif any(_heads_a_table(line) for line in above) or len(run.above) > _HEADING_LINES:
            layout = None  # these rows are of something else
        if layout is None:
            continue
        decimal_comma = notation.has_decimal_comma(" ".join(row.line.text for row in run.rows))
        notes = [line.text for line in (*above[-_NOTE_LINES:], *following.above[:_NOTE_LINES])]
        table = None
        for row in run.rows:
            mhz = notation.band_of(row.band, layout.unit_mhz, decimal_comma) or (0.0, 0.0)
            starts_again = 0 < mhz[0] < last_mhz[0] and mhz[1] <= last_mhz[1]  # a lower start alone is a misprint
            if table is None:
                # After a page break, the rows go on under the caption that they had.
                own_caption = _caption_of(above)
                caption = own_caption if starts_again or tier_named(own_caption) or not caption else caption
            elif starts_again:
                yield table
                caption = ""
            if table is None or starts_again:
                table = LimitTable([], notes)
            table.rows.append(list(_readings(row, mhz, layout, caption, decimal_comma)))
            last_mhz = mhz if mhz[0] else last_mhz
        assert table
        yield table


def _with_columns_as_rows(lines: Sequence[DocumentLine]) -> Iterator[DocumentLine]:
    """Yield `lines`, with the rows put together again where a table was copied a column at a time, a cell to a line."""
    start = 0
    while start < len(lines):
        bands = list(takewhile(lambda line: notation.is_band(line.text), lines[start : start + _HEADING_LINES]))
        stop = start + len(bands)
        cells: list[str] = []
        while len(bands) > 2 and stop < len(lines) and not re.search("[a-zA-Z]{2}", lines[stop].text):
            if lines[stop].text == "2" and cells and cells[-1].endswith("/f"):  # a raised square gets its own line
                cells[-1] += "^2"
            else:
                cells.append(lines[stop].text)
            stop += 1
        if cells and len(cells) % len(bands) == 0:
            for number, band in enumerate(bands):
                yield band._replace(cells=[band.text, *cells[number :: len(bands)]])
        else:
            stop = max(stop, start + 1)
            yield from lines[start:stop]
        start = stop


def _runs(lines: Iterable[DocumentLine]) -> list[_Run]:
    """Group the lines into runs of rows. The last run has no rows, and holds the lines that end the document."""
    runs = [_Run([])]
    for line in lines:
        run = runs[-1]
        if row := _row_of(line, run.rows[-1] if run.rows else None):
            run.rows.append(row)
        elif run.rows and _continues(run.rows[-1], line):
            run.rows[-1].run = f"{run.rows[-1].run} {line.text}"
        elif run.rows:
            runs.append(_Run([line]))
        else:
            run.above.append(line)
    return [*runs, _Run([])] if runs[-1].rows else runs


def _row_of(line: DocumentLine, previous: _Row | None) -> _Row | None:
    """Return the line as a row of a table, if a range of frequencies opens it or follows its label."""
    filled = [(index, " ".join(cell.split())) for index, cell in enumerate(line.cells) if cell.strip()]
    if sum(len(text) for _, text in filled) > _LONGEST_ROW:
        return None
    for position, (_, text) in enumerate(filled[:2]):
        label = filled[0][1] if position else ""
        row = _Row(line, label, text, cells=dict(filled[position + 1 :]))
        if row.cells and not re.search("[0-9]", label) and (notation.is_band(text) or _goes_on(previous, row)):
            return row
    split = notation.split_off_band(" ".join(text for _, text in filled))
    if split and notation.split_cells(split[1]):
        return _Row(line, "", split[0], run=split[1])
    return None


def _continues(row: _Row, line: DocumentLine) -> bool:
    """Tell whether `line` is the rest of `row`. Copied text often breaks a row after a raised exponent."""
    if row.run is None or not re.search(r"(?:f ?\^?[-0-9.,/]*|10 ?\^?-[0-9])$", notation.plain_text(row.run)):
        return False
    return len(row.run) < _LONGEST_ROW and notation.split_cells(f"{row.run} {line.text}") is not None


def _goes_on(previous: _Row | None, row: _Row) -> bool:
    """Tell whether a table goes on with `row`, which has one frequency or an unreadable range, and must not be lost."""
    if previous is None or previous.run is not None or not re.search("[0-9]", row.band):
        return False
    is_alike = (row.line.sheet, len(row.line.cells)) == (previous.line.sheet, len(previous.line.cells))
    return is_alike and any(notation.formula_of(cell, False) for cell in row.cells.values())


def _heads_a_table(line: DocumentLine) -> bool:
    """Tell whether a line names a column of frequencies, as a sentence about frequencies does not."""
    return bool(re.match(r"(?i)\W*(?:fr[eé]q|range|band)", line.text)) or (
        len(line.filled) > 1 and bool(re.search(r"(?i)fr[eé]q|range|\bhz|[kmg]hz", line.text))
    )


def _layout_of(above: Sequence[DocumentLine], first_row: _Row) -> _Layout | None:
    """Read the headings among the lines above a run of rows. Return None if they head no table of limits."""
    starts = [number for number, line in enumerate(above) if _heads_a_table(line)]
    if not starts:
        return None
    start = starts[-1]
    # Headings in cells may take several rows.
    while start and len(above[start - 1].filled) > 1 and above[start - 1].sheet == above[start].sheet:
        start -= 1
    headings = above[start:]
    by_index = _columns_by_index([line for line in headings if len(line.filled) > 1][-3:])
    in_order = _columns_in_order(headings)
    text = notation.plain_text(" ".join(line.text for line in headings))
    quantities = {column.quantity for column in (*by_index.values(), *in_order)}
    if re.search(_RESULT, text) and "threshold" not in quantities:
        return None
    if not quantities - {None, "minutes"} or re.search(_BASIC_RESTRICTION, f"{text} {_caption_of(above).lower()}"):
        return None
    if not first_row.cells.keys() <= by_index.keys():
        by_index = {}
    first_unit = re.search(r"(?<![a-z])[kmg]?hz", text)
    return _Layout(by_index, in_order, notation.MHZ_PER_UNIT[first_unit[0]] if first_unit else 1.0)


def _names_minutes(heading: str) -> bool:
    """Tell whether a heading names an averaging time, which is in minutes unless it says otherwise."""
    is_time = re.search(r"averag(?:ing|e) time|period", heading)
    return bool(is_time) and not re.search(r"\bsec|hour|(?:time|period) ?[(\[]s[)\]]", heading)


def _columns_by_index(headings: Sequence[DocumentLine]) -> dict[int, Column]:
    """Name each column by the cells that stand over it."""
    columns = {}
    for index in range(max((len(line.cells) for line in headings), default=0)):
        heading = " ".join(" ".join(line.cells[index].split()) for line in headings if index < len(line.cells)).strip()
        text = notation.plain_text(heading)
        units = [unit for pattern, unit in _UNITS.items() if re.search(pattern, text)]
        if _names_minutes(text):
            units = [("minutes", 1.0)]
        if not units and re.search("exempt|threshold", text):
            units = [("threshold", 1e-3 if re.search(r"\bmw\b", text) else 1.0)]
        if heading:
            columns[index] = Column(*units[0], heading) if len(units) == 1 else Column(None, heading=heading)
    return columns


def _columns_in_order(headings: Sequence[DocumentLine]) -> list[Column]:
    """Name the columns by the units in headings that have lost their places."""
    found = []  # line number, position in the line, column
    for number, line in enumerate(headings):
        text = notation.plain_text(line.text)
        for pattern, unit in _UNITS.items():
            matches = list(re.finditer(pattern, text))
            for previous, match in zip([None, *matches], matches, strict=False):
                # Two columns in one unit are told apart by the words before each.
                heading = text[previous.end() if previous else 0 : match.start()] if len(matches) > 1 else ""
                found.append((number, match.start(), Column(*unit, heading)))
    found.sort(key=lambda each: each[:2])
    columns = [column for _, _, column in found]
    if 1 < len({number for number, _, _ in found}) < len(found):  # wrapping has mixed the units up
        columns.sort(key=lambda column: _USUAL_ORDER.index(str(column.quantity)))
    text = notation.plain_text(" ".join(line.text for line in headings))
    if not columns and re.search(r"(?:threshold|exempt).{0,40}\((?:watts|w)\)", text):
        return [Column("threshold")]
    if _names_minutes(text) and all(column.quantity != "minutes" for column in columns):
        columns.append(Column("minutes"))
    return columns


def _caption_of(above: Sequence[DocumentLine]) -> str:
    """Return the nearest short line around the headings that names a tier, or else the line before the headings."""
    starts = [number for number, line in enumerate(above) if _heads_a_table(line)]
    start = starts[-1] if starts else len(above)
    nearby = above[max(start - _CAPTION_LINES, 0) :]
    for line in reversed(nearby):
        if len(line.text) <= _LONGEST_CAPTION and tier_named(line.text):
            return line.text
        if re.match(r"(?i)\W*table", line.text):  # what stands above its title is not about this table
            return line.text[:_LONGEST_CAPTION]
    return above[start - 1].text if start and len(above[start - 1].text) <= _LONGEST_CAPTION else ""


def _kind_named(text: str) -> str | None:
    named = [kind for kind, pattern in _KINDS.items() if re.search(pattern, text, re.IGNORECASE)]
    return named[0] if len(named) == 1 else None


def _with_own_unit(column: Column, cell: str) -> tuple[Column, str]:
    """Take the unit off a cell such as "6 min", and return the column with that unit in place of its heading's."""
    for pattern, unit in _UNITS.items():
        if match := re.fullmatch(rf"(.+?) ?(?:{pattern})[-^()12]*\.?\**", notation.plain_text(cell)):
            return Column(*unit, column.heading), match[1]
    return column, cell


def _readings(
    row: _Row, mhz: tuple[float, float], layout: _Layout, caption: str, decimal_comma: bool
) -> Iterator[list[LimitCell]]:
    """Yield each way in which a row's cells may stand under the headings."""
    band = row.band
    if not notation.frequency_unit_mhz(band):
        band += {1e-6: " Hz", 1e-3: " kHz", 1.0: " MHz", 1e3: " GHz"}[layout.unit_mhz]

    def cell(index: int | None, text: str, column: Column) -> LimitCell:
        column, figure = _with_own_unit(column, text)
        formula = notation.formula_of(figure, decimal_comma) if column.quantity else None
        labels = (column.heading, row.label, caption)
        tier = next(filter(None, map(tier_named, labels)), None)
        kind = next(filter(None, map(_kind_named, labels)), None)
        return LimitCell(row.line, index, text, column, band, mhz, formula, tier, kind)

    if row.run is None and layout.by_index:
        limits = {index: text for index, text in row.cells.items() if not notation.sets_no_limit(text)}
        yield [cell(index, text, layout.by_index.get(index, Column(None))) for index, text in limits.items()]
        return
    texts = list(row.cells.values()) if row.run is None else notation.split_cells(row.run) or []
    if len(texts) > len(layout.in_order) or len(layout.in_order) > 2 * len(_USUAL_ORDER):
        yield [cell(None, " ".join(texts), Column(None))]
        return
    # It is mostly the field strengths, on the left, that a row leaves empty.
    for columns in reversed(list(combinations(layout.in_order, len(texts)))):
        pairs = zip(texts, columns, strict=True)
        yield [cell(None, text, column) for text, column in pairs if not notation.sets_no_limit(text)]
