"""Rows of cells, held a column at a time so that a long table is never walked row by row."""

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

SPACES = "  "
_PART_CHARACTERS = 2**16  # so that its cells stay in the processor's cache


class Packed(Sequence[str]):
    """Cells without line breaks, as a few long texts. A million separate strings would take most of a run's time."""

    def __init__(self, parts: list[str]) -> None:
        self.parts = parts
        self._starts = [0, *accumulate(part.count("\n") + 1 for part in parts)]
        self._open: tuple[int, list[str]] = (-1, [])

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(part.split("\n") for part in self.parts)

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> "Packed": ...

    def __getitem__(self, index: int | slice) -> "str | Packed":
        if isinstance(index, slice):
            return self.taken(range(len(self))[index])
        number = bisect_right(self._starts, index := range(len(self))[index]) - 1
        if self._open[0] != number:
            self._open = (number, self.parts[number].split("\n"))
        return self._open[1][index - self._starts[number]]

    def taken(self, rows: range, left_out: Sequence[int] = ()) -> "Packed":
        """`left_out` is sorted."""
        parts = []
        for number in range(max(bisect_right(self._starts, rows.start) - 1, 0), bisect_left(self._starts, rows.stop)):
            start, stop = self._starts[number : number + 2]
            gaps = set(left_out[bisect_left(left_out, start) : bisect_left(left_out, stop)])
            if not gaps and rows.start <= start and stop <= rows.stop:
                parts.append(self.parts[number])
            elif kept := [
                c for n, c in enumerate(self.parts[number].split("\n"), start) if n in rows and n not in gaps
            ]:
                parts.append("\n".join(kept))
        return Packed(parts)


def joined(cells: Sequence[str]) -> str:
    """One cell to a line."""
    if isinstance(cells, Packed):
        return "\n".join(cells.parts)
    text = "\n".join(cells)
    return text if text.count("\n") < len(cells) else "\n".join(cell.replace("\n", "\r") for cell in cells)


@dataclass(frozen=True)
class Grid:
    """`ragged` holds, whole, the rows whose length is not that of most."""

    columns: Sequence[Sequence[str]]
    ragged: dict[int, Sequence[str]]

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Sequence[str]]:
        return map(self.row, range(len(self)))

    def row(self, number: int) -> Sequence[str]:
        return self.ragged[number] if number in self.ragged else [column[number] for column in self.columns]

    def column(self, index: int, rows: range, left_out: Sequence[int] = ()) -> Sequence[str]:
        """`left_out` is sorted."""
        if index < len(self.columns) and isinstance(column := self.columns[index], Packed):
            return column.taken(rows, left_out)
        gaps = set(left_out)
        numbers = (number for number in rows if number not in gaps)
        if index < len(self.columns):
            return list(map(column.__getitem__, numbers)) if gaps else column[rows.start : rows.stop]
        return [row[index] if index < len(row := self.ragged.get(number, ())) else "" for number in numbers]


def grid_of(rows: Iterable[Sequence[str]]) -> Grid:
    listed = list(rows) or [[]]
    width = mode(map(len, listed)) or 1
    ragged = {number: row for number, row in enumerate(listed) if len(row) != width}
    for number, row in ragged.items():
        listed[number] = _padded(row, width)
    return Grid([[row[index] for row in listed] for index in range(width)], ragged)


def _padded(row: Sequence[str], width: int) -> list[str]:
    return [*row[:width], *[""] * (width - len(row))]


def split(text: str, delimiter: str) -> Grid:
    """With "\\n" as the delimiter, each line is one cell."""
    if delimiter in ("\n", SPACES):
        lines = text.removesuffix("\n").split("\n")
        return grid_of([line] if delimiter == "\n" else re.split(r"\s{2,}", line.strip()) for line in lines)
    if '"' not in text and delimiter != " " and len(text) > _PART_CHARACTERS:
        return _packed(text, delimiter)
    # Strict, because an unclosed quote would otherwise swallow every row after it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " ")
    try:
        return grid_of(map(tuple, reader))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; check the quotation marks") from None


def _packed(text: str, delimiter: str) -> Grid:
    middle = text[len(text) // 2 :][:_PART_CHARACTERS].split("\n")
    width = mode(line.count(delimiter) for line in middle[1:-1] or middle) + 1
    columns: list[list[str]] = [[] for _ in range(width)]
    ragged: dict[int, Sequence[str]] = {}
    start = number = 0
    while start < len(text):
        stop = text.find("\n", start + _PART_CHARACTERS) + 1 or len(text)
        part = text[start:stop].removesuffix("\n")
        part = re.sub(rf"(?m)(^|{re.escape(delimiter)}) +", r"\1", part) if f"{delimiter} " in part else part
        # Each row's last cell keeps its line break, which shows whether every row has the usual length.
        cells, count = part.replace("\n", "\n" + delimiter).split(delimiter), part.count("\n") + 1
        last = "".join(cells[width - 1 :: width])
        if len(cells) != count * width or last.count("\n") != count - 1:
            rows = [line.split(delimiter) for line in part.split("\n")]
            ragged |= {offset: row for offset, row in enumerate(rows, number) if len(row) != width}
            cells = [cell for row in rows for cell in (row if len(row) == width else _padded(row, width))]
            last = "\n".join(cells[width - 1 :: width])
        for index, column in enumerate(columns):
            column.append(last if index == width - 1 else "\n".join(cells[index::width]))
        start, number = stop, number + count
    return Grid([Packed(parts) for parts in columns], ragged)
