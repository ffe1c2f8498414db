"""What the instruments' exports have in common: text in lines, levels with a top of range, and clocks in seconds."""

import codecs
import re
from collections.abc import Iterator, Sequence
from itertools import groupby

import rflimits

NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_HEAD_BYTES = 20_000


def _decode(data: bytes) -> str:
    """Decode an export as UTF-16 or UTF-8, and drop the NUL characters that stand in its empty cells."""
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace").replace("\0", "")


def head(data: bytes) -> str:
    """Return the start of an export, by which its format is recognised."""
    return _decode(data[:_HEAD_BYTES])


def lines(data: bytes) -> list[str]:
    """Split an export into lines. A serial port's log may end them with CR alone, or with CR CR LF."""
    return re.split(r"\r*\n|\r", _decode(data))


def rows(data: bytes, separator: str) -> Iterator[list[str]]:
    """Split an export into rows of cells."""
    import csv

    reader = csv.reader(lines(data), delimiter=separator)
    try:
        for row in reader:
            yield [cell.strip() for cell in row]
    except csv.Error as error:
        raise rflimits.InputError(f"line {reader.line_num}: {error}; export the file again") from None


def cut_short(line_number: int) -> rflimits.InputError:
    return rflimits.InputError(f"line {line_number}: is cut short; export the file again, or delete that line")


def number(text: str) -> float:
    return float(text.replace(",", "."))


def level(cell: str, range_top: str | None = None) -> str:
    """Rewrite a level with a decimal point. At `range_top` or above, mark it with `>`: the field may be higher."""
    if not re.fullmatch(f"-?{NUMBER}", cell):
        return cell
    text = cell.replace(",", ".")
    return f">{text}" if range_top and number(cell) >= number(range_top) else text


def spread_within_seconds(table: Sequence[list[str]]) -> None:
    """Space evenly the consecutive rows of `table` whose first cell is the same whole second.

    One probe took them in turn, and with equal times they could be taken for several sources.
    """
    for time, same_second in groupby(filter(None, table), key=lambda row: row[0]):
        repeats = list(same_second)
        if len(repeats) > 1 and re.search(r":[0-9]{2}:[0-9]{2}$", time):
            for index, row in enumerate(repeats):
                row[0] = f"{time}.{1000 * index // len(repeats):03}"
