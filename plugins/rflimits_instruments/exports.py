"""What the instruments' exports have in common: text in lines, levels with a top of range, and clocks in seconds."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter

import rflimits

NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
NumberedRows = Iterator[tuple[int, list[str]]]
_HEAD_BYTES = 20_000
_WHOLE_SECOND = re.compile(r":[0-9]{2}:[0-9]{2}$")


def _encoding(data: bytes) -> str:
    return "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"


def start(data: bytes) -> str:
    """Return the start of an export, by which its format is recognised."""
    return data[:_HEAD_BYTES].decode(_encoding(data), errors="replace")


def lines(data: bytes) -> Iterator[str]:
    """Yield an export's lines, without the NULs of its empty cells. They may end with CR alone, or with CR CR LF."""
    newline = "\n" if "\n" in start(data) else "\r"
    stream = io.TextIOWrapper(io.BytesIO(data), _encoding(data), errors="replace", newline=newline)
    return (line.replace("\0", "") for line in stream)


def starts_like(name: str, headings_pattern: re.Pattern[str], data: bytes) -> bool:
    """Tell whether the start of `data` has an instrument's `name` and its row of headings."""
    return name.lower() in start(data).lower() and bool(headings_pattern.search(start(data)))


def split(data: bytes, headings_pattern: re.Pattern[str]) -> tuple[list[list[str]], list[str], NumberedRows]:
    """Split an export into its rows of settings, its headings, and its other filled rows with their lines' numbers.

    The first group of `headings_pattern` is the separator.
    """
    above, separator, _ = headings_pattern.split(start(data), maxsplit=1)
    rows = _rows(data, separator)
    *settings, headings = (row for _, row in islice(rows, len(re.split(r"\r*\n|\r", above))))
    return settings, headings, ((number, row) for number, row in rows if any(row) and row != headings)


def _rows(data: bytes, separator: str) -> NumberedRows:
    # Strict, because an unclosed quote would otherwise swallow every row after it.
    reader = csv.reader(lines(data), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        yield from enumerate(reader, 1)
    except csv.Error as error:
        raise rflimits.InputError(f"line {reader.line_num}: {error}; export the file again") from None


def cells(row: list[str], columns: Iterable[int]) -> list[str]:
    return [row[index] if index < len(row) else "" for index in columns]


def sheet(settings: Iterable[list[str]], table: list[str], note: str) -> rflimits.Sheet:
    """Make a sheet of an export's rows of `settings`, and the lines of a `table`, which has tabs between its cells."""
    text = "\n".join([*(" ".join(" ".join(row).split()) for row in settings), *table])
    return rflimits.Sheet(None, (), notes=(note,), text=text.replace('"', "").replace(",", "."))


def cut_short(line_number: int) -> rflimits.InputError:
    return rflimits.InputError(f"line {line_number}: is cut short; export the file again, or delete that line")


def number(text: str) -> float:
    return float(text.replace(",", "."))


def marked_level(range_top: str | None, cell: str) -> str:
    """Mark a level with `>` if it is at `range_top` or above, because the field may then be higher."""
    if range_top and re.fullmatch(NUMBER, cell.strip()) and number(cell) >= number(range_top):
        return f">{cell}"
    return cell


def spread_within_seconds(samples: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Join each sample's time and its other cells into a line, and space evenly those in the same whole second.

    One probe took them in turn, and with equal times they could be taken for several sources.
    """
    for time, group in groupby(samples, key=itemgetter(0)):
        repeats = list(group)
        is_spread = len(repeats) > 1 and _WHOLE_SECOND.search(time)
        for index, (_, cells) in enumerate(repeats):
            yield f"{time}.{1000 * index // len(repeats):03}\t{cells}" if is_spread else f"{time}\t{cells}"
