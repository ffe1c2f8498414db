"""Read the time of every row of a log.

To parse a million time stamps one by one would take half a minute. But those of one hour differ only in their minutes
and seconds. So NumPy takes these out of the text as numbers, and `parse_stamp` is left with two texts for each hour.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rflimits.errors import InputError, place
from rflimits.quantities.units import S_PER_UNIT
from rflimits_surveys.logs import Floats, Indexes
from rflimits_surveys.reading.numbers import plain_numbers
from rflimits_surveys.reading.times import DAY_S, Stamp, join_date_and_time, on_one_scale, parse_stamp, time_unit
from rflimits_tables.blocks import Block
from rflimits_tables.grid import joined
from rflimits_tables.labels import Label
from rflimits_tables.notation import is_blank

Bytes = NDArray[np.uint8]
_SUMMARY = re.compile(r"(?:totals?|sum|max(?:imum)?|min(?:imum)?|average|avg|mean)\W*", re.IGNORECASE)
_WIDEST = 48  # a longer cell is parsed by itself
_MOST_DECIMALS = 9
_ZERO = ord("0")


class LogTimes(NamedTuple):
    """The times of a survey's tables, on one scale."""

    by_table: dict[int, Floats]  # by the number of each table that has times: seconds, or NaN in a row such as `Mean`
    unit_unsaid: Label | None  # a column of numbers that have no unit, and were taken as seconds


class _Column(NamedTuple):
    """A column of times. Each row's time is that of its text plus its offset."""

    texts: list[str]
    text_indexes: Indexes
    offsets_s: Floats


def _time_labels(block: Block) -> list[Label]:
    return [*block.of("date"), *block.of("time")]


def read_times(blocks: Sequence[Block]) -> LogTimes:
    """Read the times of all `blocks`. Times of day with no date, or with one date, may run past midnight."""
    parsed = {number: _parse_rows(block) for number, block in enumerate(blocks) if _time_labels(block) and len(block)}
    seconds = on_one_scale({stamp for stamps, _, _ in parsed.values() for stamp in stamps if stamp})
    times_of_day = all(stamp.kind in ("clock", "date") for stamp in seconds)
    may_pass_midnight = times_of_day and len({stamp.date for stamp in seconds}) == 1
    tables_s = [
        np.repeat([seconds[stamp] if stamp else np.nan for stamp in stamps], row_counts) + offsets_s
        for stamps, row_counts, offsets_s in parsed.values()
    ]
    if may_pass_midnight:
        tables_s = np.split(_past_midnight(np.concatenate(tables_s)), np.cumsum(list(map(len, tables_s)))[:-1])
    by_number = {number: np.round(times_s, 3) for number, times_s in zip(parsed, tables_s, strict=True)}
    bare = [number for number, (stamps, _, _) in parsed.items() if any(s and s.kind == "bare" for s in stamps)]
    return LogTimes(by_number, _time_labels(blocks[bare[0]])[-1] if bare else None)


def _past_midnight(times_s: Floats) -> Floats:
    """Put each time on the day that is nearest to the time before it, unless the clock itself runs past 24 hours."""
    is_time = ~np.isnan(times_s)
    if np.ptp(times_s[is_time]) < DAY_S:
        times_s[is_time] = np.unwrap(times_s[is_time], period=DAY_S)
    return times_s


def _parse_rows(block: Block) -> tuple[list[Stamp | None], Indexes, Floats]:
    """Split a table into runs of rows with the same texts. Return each run's stamp and length, and each row's offset.

    The stamp is None for a summary such as `Mean`.
    """
    labels = _time_labels(block)
    units = [time_unit(label, block.cells[label.index]) for label in labels]
    columns = [
        _filled_down(_split_column(block.cells[label.index], unit, label.mark, may_be_number=label is labels[-1]))
        for label, unit in zip(labels, units, strict=True)
    ]
    starts = np.flatnonzero(np.any([np.diff(column.text_indexes, prepend=-1) != 0 for column in columns], axis=0))

    @cache
    def parse(cells: tuple[str, ...]) -> tuple[Stamp | None, int]:
        """Return the stamp of one row's cells, and the number of the column whose offset belongs to it."""
        if any(_SUMMARY.fullmatch(cell.strip()) for cell in cells):
            return None, 0
        filled = [number for number, cell in enumerate(cells) if not is_blank(cell)]
        if not filled:
            raise InputError(f"{labels[-1]}: is empty; give the time of this row")
        text, index = join_date_and_time([cells[number] for number in filled])
        with place(labels[filled[-1]]):
            return parse_stamp(text, units[filled[-1]]), filled[index]

    problems = block.problems()
    runs = []
    texts_by_column = [[column.texts[index] for index in column.text_indexes[starts].tolist()] for column in columns]
    for start, cells in zip(starts.tolist(), zip(*texts_by_column, strict=True), strict=True):
        try:
            runs.append(parse(cells))
        except InputError as error:
            message = str(error)
            for cell, label in zip(cells, labels, strict=True):  # quote the cell with its own minutes and seconds
                message = message.replace(cell.strip(), block.cells[label.index][start].strip() or cell.strip(), 1)
            problems.add(block.where(start), InputError(message))
    problems.raise_any()
    row_counts = np.diff(starts, append=len(block))
    offset_columns = np.repeat([number for _, number in runs], row_counts)
    return [stamp for stamp, _ in runs], row_counts, np.choose(offset_columns, [each.offsets_s for each in columns])


def _filled_down(column: _Column) -> _Column:
    """Let each empty cell repeat the time above it, which is how merged cells are saved as text."""
    is_empty = np.array([is_blank(text) for text in column.texts])
    if not is_empty.any():
        return column
    is_time = ~is_empty & np.array([not _SUMMARY.fullmatch(text.strip()) for text in column.texts])
    rows = np.arange(len(column.text_indexes))
    last_times = np.maximum.accumulate(np.where(is_time[column.text_indexes], rows, 0))
    rows = np.where(is_empty[column.text_indexes], last_times, rows)
    return _Column(column.texts, column.text_indexes[rows], column.offsets_s[rows])


def _split_column(cells: Sequence[str], unit: str | None, decimal_mark: str | None, may_be_number: bool) -> _Column:
    """Split the cells of a column into a few texts, and offsets from those in seconds."""
    offsets_s = np.zeros(len(cells))
    is_number = np.zeros(len(cells), bool)
    if may_be_number and unit != "mm:ss" and ":" not in cells[0]:
        numbers_s = plain_numbers(cells, decimal_mark) * (DAY_S if unit == "d" else S_PER_UNIT[unit or "s"])
        is_number = abs(numbers_s) < 1e11  # a larger one is a date, as in 20260301140500
        offsets_s[is_number] = np.round(numbers_s[is_number], 2 if unit == "d" else 3)
        if is_number.all():
            return _Column(["0"], np.zeros(len(cells), np.intp), offsets_s)

    text = np.frombuffer(bytearray(joined(cells) + "\n" + " " * _WIDEST, "utf-8", "replace"), np.uint8)
    ends = np.flatnonzero(text == ord("\n"))
    starts = np.append(0, ends[:-1] + 1)
    if unit != "mm:ss":
        offsets_s += _take_minutes_and_seconds(text, starts, ends)
    lengths = ends - starts
    width = min(int(lengths.max()) + 1, _WIDEST)
    rows = sliding_window_view(text, width)[starts].view(f"V{width}").ravel()
    differs = (rows[1:] != rows[:-1]) | (lengths[1:] >= _WIDEST)
    is_new = np.append(True, differs & ~(is_number[1:] & is_number[:-1]))
    texts = [
        "0" if number else text[start:end].tobytes().decode()
        for start, end, number in zip(starts[is_new].tolist(), ends[is_new].tolist(), is_number[is_new], strict=True)
    ]
    return _Column(texts, np.cumsum(is_new) - 1, offsets_s)


def _take_minutes_and_seconds(text: Bytes, starts: Indexes, ends: Indexes) -> Floats:
    """In the lines of `text` that hold a clock time, overwrite what follows the hour, and return the seconds removed.

    `14:25:07.5` becomes `14:01:00.0`, and gives 1447.5. One minute stays, or 00:25 would look like a date's midnight.
    """
    colons = np.append(np.flatnonzero(text == ord(":")), ends[-1])
    colons = np.minimum(colons[np.searchsorted(colons, starts)], ends)  # the first of each line, or else its end
    # Row n holds the nth character from each colon. As digits, all other characters are above 9.
    characters = np.ascontiguousarray(sliding_window_view(text, 8 + _MOST_DECIMALS)[colons].T)
    digits = characters - np.uint8(_ZERO)
    has_minutes = (colons < ends) & (digits[1] <= 5) & (digits[2] <= 9) & (digits[3] > 9)
    has_seconds = has_minutes & (characters[3] == ord(":")) & (digits[4] <= 5) & (digits[5] <= 9) & (digits[6] > 9)
    digit_places = [(1, 600.0, has_minutes), (2, 60.0, has_minutes), (4, 10.0, has_seconds), (5, 1.0, has_seconds)]
    in_fraction = has_seconds & ((characters[6] == ord(".")) | (characters[6] == ord(",")))
    for decimal in range(1, _MOST_DECIMALS + 1):
        in_fraction = in_fraction & (digits[6 + decimal] <= 9)
        if in_fraction.any():
            digit_places.append((6 + decimal, 10.0**-decimal, in_fraction))

    seconds = np.zeros(len(starts))
    for position, value_s, is_digit in digit_places:
        seconds += digits[position] * is_digit * value_s
        text[position:][colons[is_digit]] = _ZERO
    is_past_the_hour = seconds > 0
    text[2:][colons[is_past_the_hour]] = ord("1")
    return seconds - 60 * is_past_the_hour
