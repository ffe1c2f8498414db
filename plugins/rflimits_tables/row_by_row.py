"""Reading a block's records into transmitters, one row at a time. long/ gives the same result for a long block."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError, Notice
from rflimits.files.problems import MOST_SHOWN
from rflimits.text import listed, sentence_case
from rflimits_tables.blocks import Block
from rflimits_tables.doubts import add_doubts
from rflimits_tables.labels import letter_of
from rflimits_tables.transmitters import Setting, TransmitterRow, read_row

MOST_LISTED = 10  # rows in one message
_MOST_ROWS_ALL_TRIED = 2000  # up to this length every row is read despite errors, because an audit goes on past them


class ParsedRows(NamedTuple):
    """What reading a block gave. For a long block, `rows` holds only those records that were read one by one."""

    block: Block
    transmitters: Sequence[Transmitter]
    rows: Sequence[TransmitterRow]
    notes: Mapping[Notice, tuple[Sequence[int], int]]  # the first records that each concerns, and their full count
    errors: Sequence[tuple[int, InputError]]  # each with its record's number

    def numbers(self) -> Iterator[int]:
        """Yield the number of the record that gave each transmitter."""
        unread = dict(self.errors)
        return (number for number in range(len(self.block)) if number not in unread)

    def remarks(self) -> Iterator[Notice]:
        """Word each note once, for all the records that it concerns."""
        block = self.block
        for note, (first, count) in sorted(self.notes.items(), key=lambda item: (item[1][0][0], item[0].message)):
            word, spelt = ("Column", letter_of) if block.kind == "columns" else ("Row", str)
            places = listed([spelt(block.positions[number]) for number in first[:MOST_LISTED]], None, count)
            where = sentence_case(block.where(0)) if block.kind == "form" else block.named(word, places, count)
            yield replace(note, message=f"{where}: {note.message}.")


def read_records(
    block: Block, names: Sequence[str], setting: Setting, numbers: Iterable[int]
) -> tuple[dict[int, TransmitterRow], list[tuple[int, InputError]]]:
    """Read the records of `block` with these `numbers`. Return the rows by number, and the errors of the bad ones.

    `names` has a name for every record of the block. In a long block, reading stops once there are enough errors to
    show.
    """
    rows = {}
    errors: list[tuple[int, InputError]] = []
    for number in numbers:
        try:
            rows[number] = read_row(block.record(number), names[number], setting)
            add_doubts(rows[number], block, number, setting)
        except InputError as error:
            errors.append((number, error))
            if len(errors) > MOST_SHOWN and len(block) > _MOST_ROWS_ALL_TRIED:
                break
    return rows, errors


def records_by_note(rows: Mapping[int, TransmitterRow]) -> dict[Notice, list[int]]:
    """List, for each note that any of `rows` has, the numbers of the records that have it."""
    numbers: dict[Notice, list[int]] = {}
    for number, row in rows.items():
        for note in dict.fromkeys(row.notes):
            numbers.setdefault(note, []).append(number)
    return numbers


def read_row_by_row(block: Block, names: Sequence[str], setting: Setting) -> ParsedRows:
    """Read every record of `block` into a transmitter, and collect the notes and errors."""
    rows, errors = read_records(block, names, setting, range(len(block)))
    notes = {note: (numbers, len(numbers)) for note, numbers in records_by_note(rows).items()}
    return ParsedRows(block, tuple(row.transmitter for row in rows.values()), list(rows.values()), notes, errors)
