"""Reading the records of a block one by one."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError, Notice
from rflimits.files.problems import MOST_SHOWN
from rflimits_tables.blocks import Block
from rflimits_tables.doubts import doubted
from rflimits_tables.transmitters import Row, Setting, read_row

_ALL_TRIED = 2000  # an audit goes on past bad rows; a long table stops once there are enough to show


class ParsedRows(NamedTuple):
    transmitters: Sequence[Transmitter]
    rows: Sequence[Row]
    notes: dict[Notice, tuple[Sequence[int], int]]  # the first records that each concerns, and how many it does
    errors: Sequence[tuple[int, InputError]]


def read_records(
    block: Block, names: Sequence[str], setting: Setting, numbers: Iterable[int]
) -> tuple[dict[int, Row], list[tuple[int, InputError]]]:
    rows, errors = {}, list[tuple[int, InputError]]()
    for number in numbers:
        try:
            rows[number] = doubted(read_row(block.record(number), names[number], setting), setting)
        except InputError as error:
            errors.append((number, error))
            if len(errors) > MOST_SHOWN and len(block) > _ALL_TRIED:
                break
    return rows, errors


def one_by_one(block: Block, names: Sequence[str], setting: Setting) -> ParsedRows:
    rows, errors = read_records(block, names, setting, range(len(block)))
    noted: dict[Notice, list[int]] = {}
    for number, row in rows.items():
        for note in dict.fromkeys(row.notes):
            noted.setdefault(note, []).append(number)
    notes: dict[Notice, tuple[Sequence[int], int]] = {note: (numbers, len(numbers)) for note, numbers in noted.items()}
    return ParsedRows(tuple(row.transmitter for row in rows.values()), list(rows.values()), notes, errors)
