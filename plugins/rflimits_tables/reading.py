"""All stages in order: from the bytes of a file to its device."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError, Notice
from rflimits.inputs.notices import distinct, transmitter_notices, unused_options
from rflimits.inputs.table_options import TableOptions
from rflimits_tables.blocks import Block, BlockRecord
from rflimits_tables.books import Book, TextSheet, open_book
from rflimits_tables.checks import (
    check_headed,
    check_labels,
    check_not_sar_report,
    check_restated,
    check_unread,
    stated_keys,
)
from rflimits_tables.choosing import choose, is_lenient
from rflimits_tables.context.radios import marked_rows
from rflimits_tables.documents import blocks_in
from rflimits_tables.figures import TOLERANCE
from rflimits_tables.labels import TRANSMITTERS
from rflimits_tables.notes import about_rows, account, notices_of_block, printed_against, unused_statements
from rflimits_tables.relations import mostly, reproduces
from rflimits_tables.row_by_row import ParsedRows, read_row_by_row
from rflimits_tables.source import reproduced_rows, summary_of
from rflimits_tables.terms import EXPOSURE_RESULTS, sampled_terms
from rflimits_tables.transmitters import Setting, TransmitterRow

LONG_ROWS = 2000  # from here on, NumPy repays its import
_COMPARED = 50  # transmitters of one name


class Result(NamedTuple):
    block: Block
    rows: Sequence[TransmitterRow]
    unread: Sequence[tuple[BlockRecord, InputError]] = ()  # the records that gave no transmitter, and why


class LoadedTable(NamedTuple):
    sheets: Sequence[TextSheet]  # as a plugin's reader gave them
    document: bool
    blocks: Sequence[Block]
    results: Sequence[Result]
    device: Device
    notes: list[str]
    notices: Sequence[Notice]
    used: set[str]  # the keys of `defaults` that some row needed


def read_table(
    data: bytes,
    options: TableOptions = TableOptions(),  # noqa: B008
    defaults: Mapping[str, Any] = {},
    overrides: Mapping[str, Any] = {},
    strict: bool = True,
    every_row: bool = True,
) -> LoadedTable:
    """Read a file's bytes as a table or an exhibit. `read_book` explains the arguments."""
    return read_book(open_book(data, options.encoding), options, defaults, overrides, strict, every_row)


def read_book(
    book: Book,
    options: TableOptions,
    defaults: Mapping[str, Any],
    overrides: Mapping[str, Any],
    strict: bool = True,
    every_row: bool = True,
) -> LoadedTable:
    """Read the device in an opened file. `defaults` supply the keys that it lacks, and `overrides` replace its own.

    With `strict` off, what is wrong in a row is left for an audit to report. With `every_row` off, the results of a
    long table hold only some rows, and its device holds columns.
    """
    check_not_sar_report(book)
    document = blocks_in(book, options, TRANSMITTERS)
    wanted = options.sheet if book.document or book.text else None  # in a workbook it named a sheet
    choice = choose(document.blocks, book.document, defaults, overrides, wanted)
    if not choice.chosen:
        raise InputError(_NO_RESULTS if book.document else _NO_TABLE)

    notes: list[str] = []
    notices = [*document.notices, *choice.notices]
    used: set[str] = set()
    tables: list[tuple[Block, ParsedRows]] = []
    accounts: set[tuple[str, ...]] = set()
    for block in (choice.blocks[number] for number in choice.chosen):
        # Where no printed result follows, nothing shows which of two values that disagree was meant.
        answers = {reproduces(terms) for terms in sampled_terms(block, {})}
        is_contradicted = answers == {False} and block.kind == "rows" and not book.document
        is_strict = strict and (is_contradicted or not is_lenient(block, book.document))
        setting = Setting(block.labels, stated_keys(block), defaults, overrides, is_strict)
        parsed = _parse(block, setting, book.document, strict, every_row)
        tables.append((block, parsed))
        used |= {key for row in parsed.rows for key in row.supplied} - setting.stated.keys()

        first, *lines = account(block, document.source)
        notes += [first.removesuffix(":") + ", in the same way."] if tuple(lines) in accounts else [first, *lines]
        accounts.add(tuple(lines))
        notices += [*notices_of_block(block, parsed.rows, book.document), *unused_statements(block, parsed.rows)]
        notices += printed_against(block) if strict else ()
        remarks = list(_remarks(block, parsed, used))
        notes += [remark.message for remark in remarks if not remark.headline]
        notices += [remark for remark in remarks if remark.headline]
    notes += [*choice.notes, *document.notes]

    results = [
        Result(block, parsed.rows, [(block.record(number), error) for number, error in parsed.errors])
        for block, parsed in tables
    ]
    radiated = all(row.transmitter.power_kind != "conducted" for result in results for row in result.rows)
    notices += unused_options(defaults, used, radiated)
    transmitters = tables[0][1].transmitters if len(tables) == 1 else _joined(tables, book.document)
    source = summary_of(tables, transmitters, notes)
    if source.procedure and strict:
        message = f"The exhibit works a SAR test exclusion with no gain, so --procedure {source.procedure} applies."
        notices.append(Notice("inferred", message, headline=True))
    device = Device(
        transmitters=transmitters, tabular=True, notices=distinct(notices), source=source, **_grouping(tables)
    )
    return LoadedTable(book.sheets, book.document, choice.blocks, results, device, notes, device.notices, used)


def _parse(block: Block, setting: Setting, document: bool, strict: bool, every_row: bool) -> ParsedRows:
    """Read a block's records, or raise all its faults at once."""
    problems, shared = block.problems(), {**setting.defaults, **setting.stated}
    tolerant = document or not strict or block.kind != "rows" or (block.confirmed and not setting.strict)
    if not document and block.kind == "form":
        check_unread(block, problems)
    check_labels(block, {*shared, *setting.overrides}, not tolerant, problems)
    parsed = _row_reader(block, every_row)(block, _names(block, document), setting)
    for number, error in parsed.errors if strict or not parsed.rows else ():
        problems.add(block.where(number), error)
    if not document and strict:
        is_borne_out = bool(block.of(*EXPOSURE_RESULTS) and mostly(reproduced_rows(block, parsed)))
        check_headed(block, is_borne_out, problems)
    if not document:
        check_restated(block, shared, {key for row in parsed.rows for key in row.supplied}, problems)
    problems.raise_any()
    if not parsed.rows:
        raise InputError(f"{block.start}: no data rows follow the headings")
    return parsed


def _remarks(block: Block, parsed: ParsedRows, used: Collection[str]) -> Iterator[Notice]:
    for number, error in parsed.errors:
        yield Notice("not-read", f"Not read: {block.where(number)}: {error}.", headline=True)
    for note, (first, count) in sorted(parsed.notes.items(), key=lambda item: (item[1][0][0], item[0].message)):
        yield about_rows(note, block, first, count)
    for notice in transmitter_notices(
        parsed.rows[0].keys, parsed.rows[0].transmitter, used
    ):  # a table has options, not keys
        yield replace(notice, message=re.sub(r'model = "(.+)"', r"--model \1", notice.message))


_NO_TABLE = (
    "no table was found: no row has headings such as Frequency (MHz), Power (dBm) and Gain (dBi). "
    "Name them with --column 'HEADING=power:dBm'. A device file must end in .toml"
)
_NO_RESULTS = (
    "no table or form with a transmitter's power was found. If one has a heading of its own, name it with "
    "--column 'HEADING=power:dBm'. If the figures stand in a picture or a sentence, give them as options instead"
)


def _row_reader(block: Block, every_row: bool) -> Callable[[Block, Sequence[str], Setting], ParsedRows]:
    if len(block) >= LONG_ROWS and not every_row:
        with suppress(ImportError):  # a browser has no NumPy
            from rflimits_tables.long.columns import read_by_columns

            return read_by_columns
    return read_row_by_row


def _names(block: Block, document: bool) -> list[str]:
    """Name each record; "" leaves that to the frequency. In a document modes recur, so a section leads the name."""
    names = block.names()
    if block.kind == "form":
        return [names[0] or block.title]
    if document:
        pairs = zip(block.section_titles(), names, strict=True)
        return [
            f"{title}: {name}"
            if name and 0 < len(title) < 50 and title not in name
            else name or (title or block.title)[:80]
            for title, name in pairs
        ]
    if block.kind == "rows" and not all(names):
        return [name or f"row {position}" for name, position in zip(names, block.positions, strict=True)]
    return names


def _joined(tables: Sequence[tuple[Block, ParsedRows]], document: bool) -> tuple[Transmitter, ...]:
    """Join the tables' transmitters. One that a document repeats for a second rule counts once, at its fullest."""
    if not document:
        return tuple(one for _, parsed in tables for one in parsed.transmitters)
    listed = [
        (one, [label.heading for label in block.labels if not label.source])
        for block, parsed in tables
        for one in parsed.transmitters
    ]
    kept: dict[str, list[int]] = {}
    for number in sorted(range(len(listed)), key=lambda n: _fullness(listed[n][0]), reverse=True):
        one, headings = listed[number]
        namesakes = kept.setdefault(one.name, [])
        if not any(listed[n][1] != headings and _repeats(one, listed[n][0]) for n in namesakes[:_COMPARED]):
            namesakes.append(number)
    return tuple(listed[number][0] for number in sorted(n for numbers in kept.values() for n in numbers))


def _fullness(one: Transmitter) -> tuple[bool, bool, float]:
    return one.distance_m is not None, one.gain_dbi is not None, one.range_mhz[1] - one.range_mhz[0]


def _repeats(one: Transmitter, other: Transmitter) -> bool:
    """Tell whether one transmitter says nothing that the other does not, but for rounding."""
    within = other.range_mhz[0] <= one.range_mhz[0] and one.range_mhz[1] <= other.range_mhz[1]
    alike = within and one.distance_m in (None, other.distance_m) and one.radio == other.radio
    sizes = [
        (one.eirp_w * one.duty * one.reflection, other.eirp_w * other.duty * other.reflection),
        (one.conducted_w or 0, other.conducted_w or 0),
    ]
    no_more = all(own <= others * (1 + TOLERANCE) for own, others in sizes) and one.eirp_known == other.eirp_known
    return alike and no_more and {doubt.code for doubt in one.doubts} <= {doubt.code for doubt in other.doubts}


def _grouping(tables: Sequence[tuple[Block, ParsedRows]]) -> dict[str, Any]:
    """Apply a `Simultaneous` column: the rows marked yes add, and if all are marked no, none do."""
    if not any(block.of("simultaneous") for block, _ in tables):
        return {}
    marks, together = list[bool | None](), list[Transmitter]()
    for block, parsed in tables:
        own = marked_rows(block)
        unread = {number for number, _ in parsed.errors}
        own = [mark for number, mark in enumerate(own) if number not in unread]
        marks += own
        together += [parsed.transmitters[number] for number, mark in enumerate(own) if mark]
    radios = tuple(dict.fromkeys(transmitter.radio or transmitter.name for transmitter in together))
    return {"simultaneous": (radios,)} if len(together) > 1 else {"independent": set(marks) == {False}}


def load_table(
    data: bytes, options: TableOptions, defaults: Mapping[str, Any], overrides: Mapping[str, Any]
) -> tuple[Device, Sequence[str]]:
    """The device loader of this plugin. Return the device in a table or exhibit, and notes on how it was read."""
    table = read_table(data, options, defaults, overrides, every_row=False)
    return table.device, table.notes
