"""A sheet's cells, held a column at a time so that a long table is never walked row by row."""

import csv
import io
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from statistics import mode
from typing import overload

from rflimits.errors import InputError

SPACES = "  "  # the delimiter that stands for any run of two or more spaces
_PART_CHARACTERS = 2**16  # long text is split a part at a time, so that the part's cells stay in the processor's cache


class PackedColumn(Sequence[str]):
    """A column of cells without line breaks, stored as a few long texts (`parts`) with one cell to a line.

    A million separate strings would take most of a run's time.
    """

    def __init__(self, parts: list[str]) -> None:
        self.parts = parts
        self._starts = [0, *accumulate(part.count("\n") + 1 for part in parts)]  # each part's first row
        self._last_split: tuple[int, list[str]] = (-1, [])  # the number and cells of the part last looked into

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(part.split("\n") for part in self.parts)

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> "PackedColumn": ...

    def __getitem__(self, index: int | slice) -> "str | PackedColumn":
        if isinstance(index, slice):
            return self.taken(range(len(self))[index])
        index = range(len(self))[index]  # resolves a negative index, and raises IndexError
        number = bisect_right(self._starts, index) - 1
        if self._last_split[0] != number:
            self._last_split = (number, self.parts[number].split("\n"))
        return self._last_split[1][index - self._starts[number]]

    def taken(self, rows: range, left_out: Sequence[int] = ()) -> "PackedColumn":
        """Return the cells of `rows`, without those whose row numbers are in the sorted `left_out`."""
        parts = []
        first_part = max(bisect_right(self._starts, rows.start) - 1, 0)
        for number in range(first_part, bisect_left(self._starts, rows.stop)):
            start, stop = self._starts[number : number + 2]
            gaps = set(left_out[bisect_left(left_out, start) : bisect_left(left_out, stop)])
            if not gaps and rows.start <= start and stop <= rows.stop:
                parts.append(self.parts[number])
                continue
            cells = enumerate(self.parts[number].split("\n"), start)
            kept = [cell for row, cell in cells if row in rows and row not in gaps]
            if kept:
                parts.append("\n".join(kept))
        return PackedColumn(parts)


def joined(cells: Sequence[str]) -> str:
    """Join cells into one text with a line for each. A line break inside a cell becomes a carriage return."""
    if isinstance(cells, PackedColumn):
        return "\n".join(cells.parts)
    text = "\n".join(cells)
    return text if text.count("\n") < len(cells) else "\n".join(cell.replace("\n", "\r") for cell in cells)


@dataclass(frozen=True)
class CellGrid:
    """The cells of a sheet, as columns of equal length.

    There are as many columns as most rows have cells. `ragged` holds each longer or shorter row in full, by its number.
    """

    columns: Sequence[Sequence[str]]
    ragged: dict[int, Sequence[str]]

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Sequence[str]]:
        return map(self.row, range(len(self)))

    def row(self, number: int) -> Sequence[str]:
        return self.ragged[number] if number in self.ragged else [column[number] for column in self.columns]

    def column(self, index: int, rows: range, left_out: Sequence[int] = ()) -> Sequence[str]:
        """Return one column's cells in `rows`, without those whose row numbers are in the sorted `left_out`."""
        gaps = set(left_out)
        numbers = (number for number in rows if number not in gaps)
        if index >= len(self.columns):  # only ragged rows reach this far
            ragged_rows = (self.ragged.get(number, ()) for number in numbers)
            return [row[index] if index < len(row) else "" for row in ragged_rows]
        column = self.columns[index]
        if isinstance(column, PackedColumn):
            return column.taken(rows, left_out)
        if gaps:
            return list(map(column.__getitem__, numbers))
        return column[rows.start : rows.stop]


def grid_of(rows: Iterable[Sequence[str]]) -> CellGrid:
    """Build a grid from rows, as wide as the commonest row."""
    all_rows = list(rows) or [[]]
    width = mode(map(len, all_rows)) or 1
    ragged = {number: row for number, row in enumerate(all_rows) if len(row) != width}
    for number, row in ragged.items():
        all_rows[number] = _padded(row, width)
    return CellGrid([[row[index] for row in all_rows] for index in range(width)], ragged)


def _padded(row: Sequence[str], width: int) -> list[str]:
    """Cut or pad a row to exactly `width` cells."""
    return [*row[:width], *[""] * (width - len(row))]


def split(text: str, delimiter: str) -> CellGrid:
    """Split delimited text into a grid. With "\\n" as the delimiter, each line is one cell."""
    if delimiter == "\n":
        return grid_of([line] for line in text.removesuffix("\n").split("\n"))
    if delimiter == SPACES:
        return grid_of(re.split(r"\s{2,}", line.strip()) for line in text.removesuffix("\n").split("\n"))
    if '"' not in text and delimiter != " " and len(text) > _PART_CHARACTERS:
        return _split_long_text(text, delimiter)
    # Strict, because an unclosed quote would otherwise swallow every row after it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " ")
    try:
        return grid_of(map(tuple, reader))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; check the quotation marks") from None


def _split_long_text(text: str, delimiter: str) -> CellGrid:
    """Split long text that has no quotation marks into packed columns, a part at a time.

    The lines in the middle of the text decide the number of columns.
    """
    middle = text[len(text) // 2 :][:_PART_CHARACTERS].split("\n")
    width = mode(line.count(delimiter) for line in middle[1:-1] or middle) + 1
    columns: list[list[str]] = [[] for _ in range(width)]
    ragged: dict[int, Sequence[str]] = {}
    start = number = 0
    while start < len(text):
        stop = text.find("\n", start + _PART_CHARACTERS) + 1 or len(text)
        part = text[start:stop].removesuffix("\n")
        if f"{delimiter} " in part:  # drop the spaces before each cell, as the CSV reader does
            part = re.sub(rf"(?m)(^|{re.escape(delimiter)}) +", r"\1", part)
        # Each row's last cell keeps its line break, which shows whether every row has the usual length.
        cells = part.replace("\n", "\n" + delimiter).split(delimiter)
        row_count = part.count("\n") + 1
        last_column = "".join(cells[width - 1 :: width])
        if len(cells) != row_count * width or last_column.count("\n") != row_count - 1:
            rows = [line.split(delimiter) for line in part.split("\n")]
            ragged |= {offset: row for offset, row in enumerate(rows, number) if len(row) != width}
            cells = [cell for row in rows for cell in (row if len(row) == width else _padded(row, width))]
            last_column = "\n".join(cells[width - 1 :: width])
        for index, column in enumerate(columns):
            column.append(last_column if index == width - 1 else "\n".join(cells[index::width]))
        start = stop
        number = number + row_count
    return CellGrid([PackedColumn(parts) for parts in columns], ragged)
