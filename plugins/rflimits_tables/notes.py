"""The account of how a table was read: routine notes, and notices of what could change a verdict."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rflimits.errors import Notice, quote
from rflimits.text import listed, sentence_case
from rflimits_tables.blocks import Block, SheetLine
from rflimits_tables.grid import joined
from rflimits_tables.labels import OTHER_READING, TRANSMITTERS, Label, letter_of
from rflimits_tables.notation import is_blank, starts_with_number
from rflimits_tables.relations import printed_higher
from rflimits_tables.terms import given_terms, record_terms
from rflimits_tables.transmitters import TransmitterRow
from rflimits_tables.unknown_columns import unknown_columns

MOST_LISTED = 10
_COMPARED = 250  # records


def account(block: Block, source: str = "the table") -> list[str]:
    """Say which column was taken for what, and what was left out."""
    source = f"sheet {quote(block.sheet)}" if block.sheet else source
    layout = {"form": "as a form from", "columns": "with a record in each column from"}.get(
        block.kind, "with headings in"
    )
    labels = block.labels
    notes = [f"Read {source}, {layout} row {block.start.row}:"]
    if block.headings_placed != "over columns":
        notes.append("  column A holds the words of each row, and the others hold its numbers in order")
    notes += [f"  {label}: {_meaning(label)}" for label in labels if label.field and label.role and not label.source]
    notes += [f"  {(label.field or '').replace('_', ' ')}: {label}" for label in labels if label.source]
    if len(block.of("power")) > 1:
        notes.append("Of several powers the highest is used, and conducted power where there is a gain.")
    if ignored := [str(label) for label in labels if label.field in (None, "ignore") and label.heading]:
        notes.append(f"Ignored {', '.join(dict.fromkeys(ignored))}.")
    if block.kind == "rows" and block.lines:
        rows = [f"{line.place.row} ({quote(line.filled[0])})" for line in block.lines[:MOST_LISTED]]
        notes.append(f"Ignored rows: {listed(rows, None, len(block.lines))}.")
    for value in block.stated:
        notes.append(f"Row {value.place.row} gives {value.label.field} = {value.text}, for rows without their own.")
    return list(dict.fromkeys(notes))


def notices_of_block(block: Block, rows: Sequence[TransmitterRow], document: bool) -> Iterator[Notice]:
    """Yield a notice for whatever was guessed, found elsewhere, or left out although it may matter."""
    yield from _found_elsewhere(block)
    yield from _guessed(block)
    yield from _columns_left_out(block, rows, document)
    if lines := [f"{line.place.row} ({quote(line.filled[0])})" for line in block.lines if _may_be_data(line, block)]:
        where = f"{'Rows' if len(lines) > 1 else 'Row'} {listed(lines, MOST_LISTED)}{_of_sheet(block)}"
        yield Notice("not-used", f"{where}: taken for a remark or footer, and not evaluated.", headline=True)


def _of_sheet(block: Block) -> str:
    return f" of sheet {quote(block.sheet)}" if block.sheet else ""


def _found_elsewhere(block: Block) -> Iterator[Notice]:
    found = [label for label in block.labels if label.source]
    doubted = {label.field for _, labels in block.second_readings for label in labels if label.source}
    implied = [label for label in found if label.field == "frequency" and label.inferred]
    if implied:
        bands = listed(((label.source or "").partition(", as ")[0] for label in implied), MOST_LISTED)
        yield Notice("found-elsewhere", f"The frequency is {bands}, as the names and titles imply.", headline=True)
    for label in (label for label in found if label not in implied):
        if label.field == "radio":
            yield Notice("found-elsewhere", f"Radios are added, and told apart by {label}.", headline=True)
            continue
        name = (label.field or "").replace("_", " ").replace("chains", "number of chains")
        message = f"The {name} is {label}."
        if label.field in doubted:
            message += " Others are stated too."
        yield Notice("found-elsewhere", message, headline=label.inferred or label.field in doubted)


def _guessed(block: Block) -> Iterator[Notice]:
    own = [label for label in block.labels if not label.source]
    is_told = False
    for doubt, labels in block.second_readings:
        if doubt.code == OTHER_READING:
            is_told = bool(labels[0].source)
            yield Notice("two-readings", _two_readings(block, doubt.reading, labels[0]), headline=True)
    why = "the table's own figures" if block.confirmed else "its heading and cells"
    inputs = [label for label in own if label.inferred and label.role == "input"]
    if inputs and not is_told:
        first, *others = inputs
        how = [f"{first} was read as {_meaning(first)}", *(f"{label} as {_meaning(label)}" for label in others)]
        message = f"{sentence_case('; '.join(how))}, going by {why}. If that is wrong, give {first.option('FIELD')}."
        yield Notice("inferred", message, headline=True)
    for label in own:
        named = sentence_case(str(label))
        if label.inferred and label.role != "input":
            message = f"{named} was read as {_meaning(label)}, going by the table's own figures."
            yield Notice("inferred", f"{message} If that is wrong, give {label.option('FIELD')}.")
        elif label.continued:
            yield Notice("inferred", f"{named}: empty cells continue the one above, as the printed results show.")
    if block.headings_placed == "in order" and not block.confirmed:
        message = "The text has lost its columns, so its headings were matched to its numbers in order. Check --detail."
        yield Notice("inferred", message, headline=True)


def _two_readings(block: Block, reading: str, other: Label) -> str:
    """Say that the headings and the printed results disagree. `other` is a label of the reading that is only tried."""
    if other.source:
        power = next(label for label in block.of("power") if label.inferred)
        tried = reading.removeprefix("With ")
        return f"The printed results follow only with {power} as an EIRP, so it is read as one, and also with {tried}."
    return "No printed result follows from the headings, but they do in another order. Both readings are tried."


def _columns_left_out(block: Block, rows: Sequence[TransmitterRow], document: bool) -> Iterator[Notice]:
    # An unknown power that was tried, and is nowhere above the one used, cannot matter.
    tried = [label for _, labels in block.second_readings for label in labels if label.field == "power"]
    is_higher = any(doubt.code == "other-power" for row in rows for doubt in row.transmitter.doubts)
    harmless = {label.index for label in tried if block.confirmed and not is_higher}
    numbers = unknown_columns(block, document)
    for label in (label for label in block.labels if not (label.source or label.inferred)):
        may_matter = label.role in ("important", "unread") or (label.hint and not label.field)
        may_matter = may_matter or label in numbers or _is_unused_range(label, block)
        if not may_matter or all(map(is_blank, block.column(label)[:1000])):
            continue
        # A document's forms repeat their labels, and each is told once.
        named = quote(label.heading) if document and block.kind == "form" else sentence_case(str(label))
        why = "the printed results do not need it" if block.confirmed else "it is not understood as an input"
        if label.role == "unread":
            why = "its value cannot be read"
        message = f"{named} was not used: {why}. If it matters, give {label.option('FIELD[:UNIT]')}."
        yield Notice("not-used", message, headline=label.index not in harmless)


def unused_statements(block: Block, rows: Sequence[TransmitterRow]) -> Iterator[Notice]:
    """Name what stands above a table and was overruled in every row."""
    for value in (value for value in block.stated if value.label.row):
        key = value.label.field or ""
        repeats = given_terms(key, rows[0].keys.get(key)) == given_terms(key, value.text)
        if not repeats and not any(key in row.supplied or "included_gain" in row.keys for row in rows):
            why = "every row has its own, or needs none"
            yield Notice(
                "not-used", f"The {key.replace('_', '-')} in row {value.place.row} was not used: {why}.", headline=True
            )


def printed_against(block: Block) -> Iterator[Notice]:
    """Point out the table's own results where they are worse than its inputs give."""
    fails = [
        label
        for label in block.of("verdict")
        if re.search(r"(?im)^ *(?:fail|not? ?compl)", joined(block.column(label)))
    ]
    records = range(min(len(block), _COMPARED) if block.of("density", "e_field") else 0)
    if fails or any(printed_higher(record_terms(block, number)) for number in records):
        what = f"a fail in {fails[0]}" if fails else "a higher exposure than its power, gain and distance give"
        yield Notice("printed-result", f"The table prints {what}. To see why, run `rflimits audit`.", headline=True)
    for label in block.of("name")[:1]:
        if total := re.search(r"(?im)^ *(total|sum|average) *$", joined(block.column(label)[-_COMPARED:])):
            message = f"The row {quote(total[1])} has all that a mode needs, so it is evaluated as one."
            yield Notice("inferred", message, headline=True)


def _may_be_data(line: SheetLine, block: Block) -> bool:
    """Tell whether a line that was left out of a table has something under an input."""
    if block.headings_placed != "over columns":
        return len(re.findall(r"[0-9]\.[0-9]{2}", line.text)) > 1
    if block.kind != "rows" or line.place.row <= block.start.row or "limit" in line.text.lower():
        return False
    headings, first = {cell.strip() for row in block.header for cell in row}, line.filled[0]
    cells = (line.cell(label.index).strip() for label in block.labels if label.role == "input" and not label.source)
    cells = (cell for cell in cells if cell != first and cell not in headings and not is_blank(cell))
    return any(map(starts_with_number, cells)) if TRANSMITTERS.footer.fullmatch(first) else any(cells)


def _is_unused_range(label: Label, block: Block) -> bool:
    return label.field == "test_range" and label.unit in ("mm", "cm") and not block.of("distance")


def about_rows(note: Notice, block: Block, first: Sequence[int], count: int) -> Notice:
    """Word one note for the `count` records that it concerns. `first` are the numbers of the first few."""
    if block.kind == "form":
        return replace(note, message=f"{sentence_case(block.where(0))}: {note.message}.")
    word, spelt = ("Column", letter_of) if block.kind == "columns" else ("Row", str)
    places = listed([spelt(block.positions[number]) for number in first[:MOST_LISTED]], None, count)
    return replace(note, message=f"{word if count == 1 else f'{word}s'} {places}{_of_sheet(block)}: {note.message}.")


def _meaning(label: Label) -> str:
    name = (label.field or "").replace("_", " ")
    if label.field == "power":
        name = label.radiated or ("field strength" if label.unit == "dBuV/m" else "conducted power")
    if label.port and label.field in ("power", "gain"):
        name += f" of port {label.port}"
    if label.role == "result":
        name = f"printed {name} (only for audit)"
    if label.role == "text" or (label.field in ("verdict", "exclusion", "carriers", "limit") and not label.units):
        return name
    unit = " and ".join(label.units) or (
        "MHz unless a cell says otherwise" if label.field == "frequency" else "each cell's unit"
    )
    return f"{name}, as a plain factor" if unit == "x" else f"{name}, in {unit}"
