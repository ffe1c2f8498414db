"""The account of how a table was read: routine notes, and notices of what could change a verdict."""

import re
from collections.abc import Iterator, Sequence

from rflimits.errors import Notice, quote
from rflimits_tables.blocks import Block, SheetLine
from rflimits_tables.grid import joined
from rflimits_tables.labels import TRANSMITTERS, Label, letter_of
from rflimits_tables.meanings.arithmetic import given_terms, printed_higher, record_terms
from rflimits_tables.notation import is_blank, starts_with_number
from rflimits_tables.transmitters import TransmitterRow

MOST_LISTED = 10
_COMPARED = 250  # records


def account(block: Block, source: str = "the table") -> list[str]:
    """Which column was taken for what, and what was left out."""
    source = f"sheet {quote(block.sheet)}" if block.sheet else source
    layout = {"form": "as a form from", "columns": "with a record in each column from"}.get(
        block.kind, "with headings in"
    )
    labels = [label for label in block.labels if not label.doubtful]
    notes = [f"Read {source}, {layout} row {block.start.row}:"]
    notes += [f"  {label}: {_meaning(label)}" for label in labels if label.field and label.role and not label.source]
    notes += [f"  {(label.field or '').replace('_', ' ')}: {label}" for label in labels if label.source]
    if len(block.of("power")) > 1:
        notes.append("Of several powers the highest is used, and conducted power where there is a gain.")
    if ignored := [str(label) for label in labels if label.field in (None, "ignore") and label.heading]:
        notes.append(f"Ignored {', '.join(dict.fromkeys(ignored))}.")
    if block.kind == "rows" and block.lines:
        rows = [f"{line.place.row} ({quote(line.filled[0])})" for line in block.lines[:MOST_LISTED]]
        notes.append(f"Ignored rows: {listed(rows, len(block.lines))}.")
    for value in block.stated:
        notes.append(f"Row {value.place.row} gives {value.label.field} = {value.text}, for rows without their own.")
    return list(dict.fromkeys(notes))


def notices_of_block(block: Block, rows: Sequence[TransmitterRow]) -> Iterator[Notice]:
    """What was guessed, found elsewhere, or left out although it may matter."""
    within = f" of sheet {quote(block.sheet)}" if block.sheet else ""
    doubted = {label.field for label in block.labels if label.doubtful and label.source}
    implied = [label for label in block.of("frequency") if label.source and label.inferred]
    if bands := [(label.source or "").partition(", as ")[0] for label in implied]:
        message = f"The frequency is {listed(bands[:MOST_LISTED], len(bands))}, as the names and titles imply."
        yield Notice("found-elsewhere", message, headline=True)
    # An unknown power that was tried, and is nowhere above the one used, cannot matter.
    tried = [label for label in block.labels if label.doubtful and label.field == "power" and not label.port]
    harmless = {
        label.index for label in tried if not any(d.code == "other-power" for r in rows for d in r.transmitter.doubts)
    }
    for label in (label for label in block.labels if not label.doubtful and label not in implied):
        named = _capital(str(label))
        filled = not all(map(is_blank, block.cells[label.index][:1000]))
        if label.source and label.field != "radio":
            key, open_to_doubt = (
                (label.field or "").replace("_", " ").replace("chains", "number of chains"),
                label.inferred or label.field in doubted,
            )
            others = " Others are stated too." if label.field in doubted else ""
            yield Notice("found-elsewhere", f"The {key} is {label}.{others}", headline=open_to_doubt)
        elif label.source:
            yield Notice("found-elsewhere", f"Radios are added, and told apart by {label}.", headline=True)
        elif label.inferred:
            why = "the table's own figures" if block.confirmed or label.role == "result" else "its heading and cells"
            message = f"{named} was read as {_meaning(label)}, going by {why}. If that is wrong, give"
            yield Notice("inferred", f"{message} {label.option('FIELD')}.", headline=label.role == "input")
        elif label.continued:
            yield Notice("inferred", f"{named}: empty cells continue the one above, as the printed results show.")
        elif filled and (
            label.role in ("important", "unread") or (label.hint and not label.field) or _is_unused_range(label, block)
        ):
            why = "the printed results do not need it" if block.confirmed else "it is not understood as an input"
            why = "its value cannot be read" if label.role == "unread" else why
            message = f"{named} was not used: {why}. If it matters, give {label.option('FIELD[:UNIT]')}."
            yield Notice("not-used", message, headline=label.index not in harmless or not block.confirmed)
    if lines := [f"{line.place.row} ({quote(line.filled[0])})" for line in block.lines if _may_be_data(line, block)]:
        where = f"Row{'s' * (len(lines) > 1)} {listed(lines[:MOST_LISTED], len(lines))}{within}"
        yield Notice("not-used", f"{where}: taken for a remark or footer, and not evaluated.", headline=True)


def unused_statements(block: Block, rows: Sequence[TransmitterRow]) -> Iterator[Notice]:
    """What stands above a table and was overruled in every row."""
    for value in (value for value in block.stated if value.label.row):
        key = value.label.field or ""
        repeats = given_terms(key, rows[0].keys.get(key)) == given_terms(key, value.text)
        if not repeats and not any(key in row.supplied or "included_gain" in row.keys for row in rows):
            why = "every row has its own, or needs none"
            yield Notice(
                "not-used", f"The {key.replace('_', '-')} in row {value.place.row} was not used: {why}.", headline=True
            )


def printed_against(block: Block) -> Iterator[Notice]:
    """The table's own results, where they are worse than its inputs give."""
    fails = [
        label
        for label in block.of("verdict")
        if re.search(r"(?im)^ *(?:fail|not? ?compl)", joined(block.cells[label.index]))
    ]
    records = range(min(len(block), _COMPARED) if block.of("density", "e_field") else 0)
    if fails or any(printed_higher(record_terms(block, number)) for number in records):
        what = f"a fail in {fails[0]}" if fails else "a higher exposure than its power, gain and distance give"
        yield Notice("printed-result", f"The table prints {what}. To see why, run `rflimits audit`.", headline=True)
    for label in block.of("name")[:1]:
        if total := re.search(r"(?im)^ *(total|sum|average) *$", joined(block.cells[label.index][-_COMPARED:])):
            yield Notice("inferred", f"The row {quote(total[1])} has all that a mode needs, so it is evaluated as one.")


def _may_be_data(line: SheetLine, block: Block) -> bool:
    """Whether a line that was left out of a table has something under an input."""
    if block.kind != "rows" or line.place.row <= block.start.row or "limit" in line.text.lower():
        return False
    headings, first = {cell.strip() for row in block.header for cell in row}, line.filled[0]
    cells = (line.cell(label.index).strip() for label in block.labels if label.role == "input" and not label.source)
    cells = (cell for cell in cells if cell != first and cell not in headings and not is_blank(cell))
    return any(map(starts_with_number, cells)) if TRANSMITTERS.footer.fullmatch(first) else any(cells)


def _is_unused_range(label: Label, block: Block) -> bool:
    return label.field == "test_range" and label.unit in ("mm", "cm") and not block.of("distance")


def about_rows(note: Notice, block: Block, first: Sequence[int], count: int) -> Notice:
    """One note for all the records that it concerns. `first` are the numbers of the first few."""
    if block.kind == "form":
        return Notice(note.code, f"{_capital(block.where(0))}: {note.message}.", note.headline)
    word, spelt = ("Column", letter_of) if block.kind == "columns" else ("Row", str)
    within = f" of sheet {quote(block.sheet)}" if block.sheet else ""
    places = listed([spelt(block.positions[number]) for number in first[:MOST_LISTED]], count)
    return Notice(note.code, f"{word}{'s' * (count > 1)} {places}{within}: {note.message}.", note.headline)


def listed(items: Sequence[object], count: int) -> str:
    return ", ".join(map(str, items)) + (f" and {count - len(items)} more" if count > len(items) else "")


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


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
