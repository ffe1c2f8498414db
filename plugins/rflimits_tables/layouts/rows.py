"""Tables by rows: where one starts and ends, which of its rows are records, and what is stated above it."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

from rflimits.errors import InputError, quote
from rflimits.files import ceilings
from rflimits.quantities.units import DIGITS, normalise
from rflimits_tables.blocks import Block, Place, SheetLine, Value
from rflimits_tables.books import TextSheet
from rflimits_tables.grid import SPACES, joined
from rflimits_tables.headers import Headings, Rows, header_at, labels_of
from rflimits_tables.labels import Label
from rflimits_tables.layouts.pairs import is_value, pairs_in
from rflimits_tables.notation import is_blank, starts_with_number

SEARCHED_ROWS = 1000  # between one table and the next
_LOOKAHEAD = 50
_OF_DISTANCE = r"distance|separation|(?:evaluat|calculat)(?:ed|ion) at|\b[rd] ?="
_SPOKEN = rf"(?:{_OF_DISTANCE})[^0-9<≤]{{0,20}}({DIGITS} ?(?:mm|cm|m|in|ft))\b"
_WORDED = (
    r"(?:use|(?:device )?(?:category|class|type))\W+(?P<use>fixed|mobile|portable)"
    r"|body(?: part)?\W+(?P<body>limb|implant)"
)
_TEST_RANGE = r"measur\w+ distance|test distance.*[0-9] ?m\b"


def cut(sheet: TextSheet, headings: Headings, document: bool = False, carried: Rows = ()) -> list[Block]:
    """Cut a sheet into tables by rows and the prose between. `carried` heads a table that may go on here."""
    grid, blocks, loose, number = sheet.grid, list[Block](), list[SheetLine](), 0
    if any(map(any, grid.columns[ceilings.TABLE_COLUMNS :])):
        raise InputError(f"has more than the limit of {ceilings.TABLE_COLUMNS} columns; remove some")
    if carried and len(grid.row(0)) == len(carried[0]) and not any(_header(sheet, n, n, headings) for n in (0, 1, 2)):
        table, number = _table(sheet, carried, 0, 0, [], headings, document)
        blocks, number = ([table], number) if len(table) else ([], 0)
    while number < len(grid):
        line = SheetLine(Place(sheet.name, number + 1), grid.row(number))
        floor = number - bool(loose and loose[-1].place.row == number)
        if line.filled and not sheet.prose and (header := _header(sheet, number, floor, headings)):
            above = [line for line in loose if line.place.row <= header.start]
            blocks += [Block("prose", above[0].place, lines=tuple(above))] if above else []
            rows = [grid.row(row) for row in header]
            table, number = _table(sheet, rows, header.start, header.stop, above, headings, document)
            blocks, loose = [*blocks, table], []
            continue
        loose += [line] if line.filled else []
        number += 1
        if len(loose) > SEARCHED_ROWS and not document:
            if any(block.kind == "rows" for block in blocks):
                raise InputError(f"{loose[0].place}: no headings follow within {SEARCHED_ROWS} rows; split the sheet")
            return []
    if not blocks and not document and not sheet.prose:
        blocks = _unsure(sheet, loose, headings)
    return blocks + ([Block("prose", loose[0].place, lines=tuple(loose))] if loose else [])


def _unsure(sheet: TextSheet, lines: Sequence[SheetLine], headings: Headings) -> list[Block]:
    """Make a table of headings with nothing readable below them, so that its fault can be named."""
    worded = [
        line
        for line in lines
        if not any(map(starts_with_number, line.cells)) and not re.search("[:=] ?[0-9]", line.text)
    ]
    best = max(worded, key=lambda line: headings.score(line.cells), default=None)
    if not best or not headings.score(best.cells):
        return []
    header = header_at(_rows(sheet, 0, best.place.row + 4), best.place.row - 1, headings.vocabulary)
    rows, above = _rows(sheet, header.start, header.stop), [line for line in lines if line.place.row <= header.start]
    return [replace(_table(sheet, rows, header.start, header.stop, above, headings, False)[0], kind="unsure")]


def _rows(sheet: TextSheet, start: int, stop: int) -> list[Sequence[str]]:
    return [sheet.grid.row(number) for number in range(start, min(stop, len(sheet.grid)))]


def _header(sheet: TextSheet, anchor: int, start: int, headings: Headings) -> range | None:
    """Find the header at the row `anchor`, if numbers follow it. It may reach up to the row `start`."""
    if anchor >= len(sheet.grid) or not (score := headings.score(sheet.grid.row(anchor))):
        return None
    rows = _rows(sheet, start, anchor + _LOOKAHEAD)
    header = header_at(rows, anchor - start, headings.vocabulary)
    labels = labels_of(rows[header.start : header.stop], headings)
    score = max(score, len({label.field for label in labels if label.role and label.field}))
    measured = [label.index for label in labels if label.role in ("input", "result", "important")]
    alone = len(SheetLine(Place(None, 0), rows[anchor - start]).filled) == 1
    if score == 1 and any(is_value(cell) for row in rows[header.start : header.stop] for cell in row):
        return None
    seen = 0
    for row in rows[header.stop :]:
        line = SheetLine(Place(None, 0), row)
        if alone and line.filled:  # a title, unless the table has only this column
            return range(anchor, anchor + 1) if len(line.filled) == 1 and _is_bare(line.text, labels, line) else None
        if len(line.filled) > 1 or (line.filled and _is_bare(line.text, labels, line)):
            paired = score == 1 and any(
                v.label.role == "input" and v.cell[-1].isalpha() for v in pairs_in(line, headings)
            )
            if paired or headings.score(row) > score:  # a form, or a better header
                return None
            if any(is_value(line.cell(index)) for index in measured):
                return range(start + header.start, start + header.stop)
            seen += 1
            if score == 1 and seen > 1:
                return None
    return None


def _is_bare(text: str, labels: Sequence[Label], line: SheetLine) -> bool:
    """Tell whether the only text of a row is a value under an input, and not a title."""
    under = [label for label in labels if label.role == "input" and line.cell(label.index).strip() == text]
    if not under or not starts_with_number(text) or re.search(r"[^\W\d]{4}", text):
        return False
    is_band = under[0].field == "frequency" and any(label.field == "power" for label in labels)
    return not re.search(r"[^\W\d]", text) or (len(under) == 1 and not is_band)


def _table(
    sheet: TextSheet, header: Rows, top: int, first: int, above: Sequence[SheetLine], headings: Headings, document: bool
) -> tuple[Block, int]:
    """Read the table with its header at `top` and its body from `first`. Also return the row after its end."""
    grid, start, labels = sheet.grid, Place(sheet.name, top + 1), labels_of(header, headings)
    repeats, stop = [SheetLine(start, row).filled for row in header], len(grid)
    lines, faults, left_out = list[SheetLine](), list[tuple[Place, str]](), set[int]()
    for number in _odd_rows(sheet, first, labels):
        line = SheetLine(Place(sheet.name, number + 1), grid.row(number))
        if not any(line.cells):
            left_out.add(number)
            continue
        is_data = line.filled not in repeats and _is_data(line, labels, headings, document)
        if len(line.filled) > 1 and _may_head(line, labels, headings):
            # What stands between the last record and a new header belongs to the new table, but for a footer.
            leading = _leading(lines, left_out, number, headings)
            if line.filled not in repeats or any(_settings(other, headings) for other in leading):
                if _header(sheet, number, number, headings):
                    stop = leading[0].place.row - 1 if leading else number
                    break
                if line.filled not in repeats and not document:
                    faults.append((line.place, "starts a second table, whose rows cannot be read; remove it"))
                is_data = False
        if is_data and _overflows(line.cells, len(labels), sheet):
            advice = "check for an unquoted separator, such as a decimal comma, or a missing cell"
            faults.append((line.place, f"has {len(line.cells)} cells under {len(labels)} headings; {advice}"))
            left_out.add(number)
        elif not is_data:
            left_out.add(number)
            lines += [line] if line.filled else []
    body, lines = range(first, stop), [line for line in lines if line.place.row <= stop]
    positions: Sequence[int] = range(first + 1, stop + 1)
    cells = [grid.column(label.index, body, sorted(left_out)) for label in labels]
    positions = [row for row in positions if row - 1 not in left_out] if left_out else positions
    stated, unstated = _stated(above, labels, headings)
    unused = [line for line in above if all(value.place.row != line.place.row for value in stated)]
    footer = headings.vocabulary.footer
    block = Block(
        "rows",
        start,
        labels,
        cells,
        positions,
        title=above[-1].text if above and len(above[-1].filled) == 1 else "",
        lines=(*unused, *lines),
        stated=tuple(stated),
        restated=tuple(value for line in lines for value in _settings(line, headings)),
        sections=tuple(line for line in lines if len(line.filled) == 1 and not footer.fullmatch(line.text)),
        faults=tuple(faults if document else unstated + faults),
        header=tuple(header),
    )
    if _states_limits(block, headings):
        raw = (
            SheetLine(Place(sheet.name, number + 1), grid.row(number)) for number in range(top, min(stop, top + 500))
        )
        block = replace(block, kind="limits", lines=tuple(line for line in raw if line.filled))
    return block, stop


def _may_head(line: SheetLine, labels: Sequence[Label], headings: Headings) -> bool:
    valued = any(is_value(line.cell(label.index)) for label in labels if label.role == "input")
    return not valued and headings.score(line.cells) > 1


def _leading(lines: Sequence[SheetLine], left_out: set[int], number: int, headings: Headings) -> list[SheetLine]:
    start = number
    while start - 1 in left_out and number - start < _LOOKAHEAD:
        start -= 1
    leading = [line for line in lines[-_LOOKAHEAD:] if line.place.row > start]
    footers = [n for n, line in enumerate(leading) if headings.vocabulary.footer.fullmatch(line.filled[0])]
    return leading[footers[-1] + 1 :] if footers else leading


def _states_limits(block: Block, headings: Headings) -> bool:
    if block.fields & set(headings.vocabulary.needs) or "frequency" not in block.fields:
        return False
    cells = " ".join(cell for label in block.labels for cell in block.column(label)[:_LOOKAHEAD])
    return bool(re.search(r"/ ?\(?[fF]\b|\b[fF] ?[/^]|√f", cells))


def _settings(line: SheetLine, headings: Headings) -> list[Value]:
    """Find what a line states for a whole table."""
    if re.fullmatch(r"[^0-9]*[0-9.]*", line.text) and len(line.filled) == 1 and not re.search("[:=]", line.text):
        return []  # a plain title, of which a long table has many
    if (worded := re.fullmatch(_WORDED, line.text.lower())) and (
        key := worded.lastgroup or ""
    ) in headings.vocabulary.stated:
        label = replace(headings.vocabulary.understand(key), row=line.place.row, sheet=line.place.sheet)
        return [Value(label, worded[key], line.place)]
    if re.search(_TEST_RANGE, line.text.lower()):
        return []
    found = [
        v for v in pairs_in(line, headings) if v.label.field in headings.vocabulary.stated and v.label.role == "input"
    ]
    spoken = "distance" in headings.vocabulary.stated and re.search(_SPOKEN, normalise(line.text[:500]).lower())
    if spoken and all(value.label.field != "distance" for value in found):
        label = replace(headings.vocabulary.understand("distance"), row=line.place.row, sheet=line.place.sheet)
        found.append(Value(label, spoken[1], line.place))
    return list({(value.label, value.cell): value for value in found}.values())


def _stated(
    above: Sequence[SheetLine], labels: Sequence[Label], headings: Headings
) -> tuple[list[Value], list[tuple[Place, str]]]:
    """Find what the lines above a table state for all its rows, and any faults in them."""
    stated, faults = [], []
    measured = [label.index for label in labels if label.field in (*headings.vocabulary.needs, "frequency")]
    pairs = [pairs_in(line, headings) for line in above]
    if any(value.label.field in ("density", "exclusion") for values in pairs for value in values):
        return [], []  # a form of its own
    for line, values in zip(above, pairs, strict=True):
        found = _settings(line, headings)
        if len({value.label for value in found}) < len(found):
            faults.append((line.place, f"gives several values for {quote(found[-1].label.heading)}; make it a column"))
        elif unknown := [v.label for v in values if v.label.role == "important" and v.label.has("gain", "tolerance")]:
            message = f"may matter but is not understood; delete it, or give {unknown[0].option('FIELD')}"
            faults.append((line.place, f"{quote(unknown[0].heading)} {message}"))
        elif not found and len(measured) > 1 and all(starts_with_number(line.cell(index)) for index in measured):
            faults.append((line.place, "looks like data, but is above the headings; move it below them, or delete it"))
        else:
            stated += found
    return stated, faults


def _overflows(row: Sequence[str], width: int, sheet: TextSheet) -> bool:
    return len(row) != width if sheet.delimiter == SPACES else not all(map(is_blank, row[width:]))


def _odd_rows(sheet: TextSheet, first: int, labels: Sequence[Label]) -> Iterator[int]:
    """Yield the rows that need a closer look. Any other has two plain inputs, and so is data."""
    grid, size, ragged = sheet.grid, 64, sorted(sheet.grid.ragged)
    while rows := range(first, min(first + size, len(grid))):
        unsure: list[list[int]] = []
        for label in sorted(labels, key=lambda label: label.field in ("frequency", "power")):  # ranges and ± are slower
            if label.role == "input" and unsure.count([]) < 2:
                unsure.append(list(_not_plain(grid.column(label.index, rows), label)))
        odd = {rows[offset] for offsets in sorted(unsure, key=len)[:2] for offset in offsets} if unsure else set(rows)
        for index in range(len(labels), len(grid.columns)):
            odd.update(compress(rows, grid.column(index, rows)))
        yield from sorted(odd.union(ragged[bisect_left(ragged, rows.start) : bisect_left(ragged, rows.stop)]))
        first, size = rows.stop, min(size * 4, 65_536)


def _not_plain(cells: Sequence[str], label: Label) -> Iterator[int]:
    text = f"\n{joined(cells)}\n"
    if not text.encode(errors="replace").translate(None, b"0123456789.-\n") and not any(
        s in text for s in ("\n\n", "-\n")
    ):
        return
    unit = "[kMG]?Hz" if label.field == "frequency" else "dB[a-zW]|[mk]?W|[cm]?m|%"
    offset = position = 0
    for match in re.finditer(rf"\n(?! ?[-+]?[0-9][-0-9.,±~ ]*(?:{unit})?(?: EI?RP)?\n|\Z)", text):
        offset += text.count("\n", position, match.start())
        position = match.start()
        yield offset


def _is_data(line: SheetLine, labels: Sequence[Label], headings: Headings, document: bool) -> bool:
    """Tell a record from a note, a section's title or a footer."""
    filled = line.filled
    inputs = [label for label in labels if label.role == "input"]
    # Where headings were lost, any column may be an input.
    inputs = inputs or [label for label in labels if label.field is None or label.role == "result"]
    if len(filled) <= 1:
        # A note or a section title, unless it is a bare value or a whole row that was never split.
        unsplit = not document and sum(map(starts_with_number, re.split(r"[;,\t|]", line.text))) > 2
        return unsplit or (bool(filled) and _is_bare(filled[0], labels, line))
    spanning = filled[0] if [cell.strip() for cell in line.cells].count(filled[0]) > 1 else None
    cells = {label: line.cell(label.index) for label in inputs}
    cells = {label: cell for label, cell in cells.items() if cell.strip() != spanning or is_value(cell)}
    numbered = [label for label, cell in cells.items() if starts_with_number(cell)]
    if headings.vocabulary.footer.fullmatch(filled[0]):
        # A "Max" or "Total" with several values, or all that a row needs, may be the one that governs.
        needed = {label.field for label in inputs if label.field in (*headings.vocabulary.needs, "frequency", "gain")}
        return len(numbered) > 1 or bool(numbered and needed and needed <= {label.field for label in numbered})
    if not inputs or inputs[0].role != "input":
        return len(numbered) > 1
    # A remark that runs on from the first cell is no record; nor, in a document, is any row without a number.
    worded = [label for label, cell in cells.items() if not is_blank(cell) and (label.index or len(cell) < 30)]
    return bool(numbered) or (bool(worded) and not document)
