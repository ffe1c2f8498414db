"""Forms among the lines that belong to no table: labels and values, for one record or for a column of each."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from rflimits_tables.blocks import Block, SheetLine, Value
from rflimits_tables.headers import Headings
from rflimits_tables.labels import TRANSMITTERS, Label, split_heading
from rflimits_tables.layouts.flat import with_flat_tables
from rflimits_tables.layouts.lists import listed
from rflimits_tables.layouts.pairs import is_unit, is_value, label_of, pairs_in, unwrapped
from rflimits_tables.layouts.worked import worked
from rflimits_tables.notation import is_blank

_WIDEST_GAP = 6  # lines without a value, within one form
_NO_TITLE = re.compile(r"[:=] .|^[0-9.]+ (?![MG]Hz)|^(?:test )?results?\b|\bpage [0-9]", re.IGNORECASE)
_NO_VALUE = re.compile(r"tb[acd]|\?+|#.*|nan|pending", re.IGNORECASE)
Entry = tuple[int, Value]  # with the number of its line in the run


def with_forms(blocks: Sequence[Block], headings: Headings) -> Iterator[Block]:
    """Yield the same blocks, with the flat tables and the forms cut out of each run of prose."""
    for is_prose, run in groupby(blocks, key=lambda block: block.kind == "prose"):
        if not is_prose:
            yield from run
            continue
        lines = [line for block in run for line in block.lines]
        parts = with_flat_tables(lines, headings) if headings.vocabulary is TRANSMITTERS else iter(lines)
        loose: list[SheetLine] = []
        for part in parts:
            if isinstance(part, Block):
                yield from _forms_in(loose, headings)
                yield part
                loose = []
            else:
                loose.append(part)
        yield from _forms_in(loose, headings)


def _forms_in(lines: Sequence[SheetLine], headings: Headings) -> Iterator[Block]:
    lines = unwrapped(lines)
    if found := listed(lines, headings):
        yield found[0]
        lines = found[1]
    for forms, same in groupby(lines, key=lambda line: worked(line, headings)):
        yield from forms or _cut(list(same), headings)


def _cut(lines: Sequence[SheetLine], headings: Headings) -> Iterator[Block]:
    entries = [(number, value) for number, line in enumerate(lines) for value in pairs_in(line, headings)]
    known = [(number, value) for number, value in entries if value.label.role or value.label.hint]
    others = [(number, value) for number, value in entries if not (value.label.role or value.label.hint)]
    unused = {number for number, value in others if value.label.field} - {number for number, _ in known}
    numbers, done, before = [number for number, _ in others], 0, None
    for group in _groups(known, headings.vocabulary.needs):
        first, last = group[0][0], group[-1][0]
        while last + 1 in unused:  # such as the highest gain allowed, which an audit checks
            last += 1
        if done < first:
            yield Block("prose", lines[done].place, lines=tuple(lines[done:first]))
        unknown = others[bisect_left(numbers, first) : bisect_right(numbers, last)]
        values = [value for _, value in sorted([*group, *unknown], key=lambda entry: entry[0])]
        above = lines[first - 1] if done < first else None
        values = _under_headings(values, lines[first : last + 1])
        heads = above if above and above.place.sheet == lines[first].place.sheet else None
        block = _transposed(lines[first : last + 1], heads, values, headings, before)
        block = block or _form([*values, *_verdicts(lines[first : last + 2], values, headings)])
        block = _continued(block, before, headings) if before else block
        subject = next((value.label.subject for value in values if value.label.subject and value.label.role), "")
        titled = above and len(above.filled) == 1 and len(above.text) < 80 and not _NO_TITLE.search(above.text)
        title = subject or (above.text.strip(" :") if above and titled else "")
        title = "" if re.match(r"(?:The|So)\b|(?:\S+ ){4}.*[a-z]\.$", title) else title  # a sentence
        before = replace(block, title=title, lines=tuple(lines[max(first, done) : last + 1]))
        yield before
        done = max(done, last + 1)
    if lines[done:]:
        yield Block("prose", lines[done].place, lines=tuple(lines[done:]))


def _groups(entries: Sequence[Entry], needs: Sequence[str]) -> list[list[Entry]]:
    """Divide labelled values into forms. One ends at a long gap, or where an input's label comes again."""
    # Forms side by side are read one after the other.
    for _, same_line in groupby((e for e in entries if e[1].label.field in needs), key=lambda entry: entry[0]):
        labels = list(dict.fromkeys(value.label for _, value in same_line))
        twin = next((b for a in labels for b in labels if a.heading == b.heading and a.column != b.column), None)
        if twin and (edge := max(label.column or 0 for label in labels if label.heading == twin.heading)):
            left = [entry for entry in entries if (entry[1].label.column or 0) < edge]
            return _groups(left, needs) + _groups([e for e in entries if (e[1].label.column or 0) >= edge], needs)
    groups: list[list[Entry]] = []
    seen: dict[object, Label] = {}
    for number, value in entries:
        label = value.label
        key = (label.field, label.unit, label.words)
        again = label.role in ("input", "text") and seen.get(key, label) != label
        # A name alone in the table before, such as a revision's "Description", is not this form's.
        apart = groups and all(v.label.role == "text" and v.place.sheet != value.place.sheet for _, v in groups[-1])
        if not groups or number - groups[-1][-1][0] > _WIDEST_GAP or again or apart:
            groups.append([])
            seen = {}
        groups[-1].append((number, value))
        seen[key] = label
    # A second gain or frequency, with no power or result after it, still belongs to the form.
    merged: list[list[Entry]] = []
    for group in groups:
        stands_alone = any(value.label.field in needs or value.label.role == "result" for _, value in group)
        follows = merged and group[0][0] - merged[-1][-1][0] <= 1
        if follows and not stands_alone and any(value.label.field in needs for _, value in merged[-1]):
            merged[-1] += group
        else:
            merged.append(group)
    return merged


def _under_headings(values: Sequence[Value], lines: Sequence[SheetLine]) -> list[Value]:
    """Add to printed results the words of a line above them, such as "Controlled | Uncontrolled"."""
    valued = {value.place.row for value in values}
    heads = [line for line in lines if line.place.row not in valued and is_blank(line.cell(0)) and len(line.filled) > 1]
    headed = []
    for value in values:
        above = [line.cell(value.place.column or 0) for line in heads if line.place.row < value.place.row]
        if above and value.label.role == "result":
            words = (*value.label.words, *split_heading(above[-1])[0])
            value = value._replace(
                label=replace(value.label, heading=f"{value.label.heading} {above[-1]}", words=words)
            )
        headed.append(value)
    return headed


def _continued(block: Block, before: Block, headings: Headings) -> Block:
    """Complete a form that gives only another gain and its results, from the form before it."""
    own = any(label.role == "input" for label in block.labels)
    results = any(label.role == "result" and label.field != "limit" for label in block.labels)
    alike = block.kind == before.kind and (block.kind == "form" or block.positions == before.positions)
    fields = {label.field for label in block.labels}
    for label in before.labels if own and results and alike and fields.isdisjoint(headings.vocabulary.needs) else ():
        if label.field not in fields and (label.role == "input" or (label.field, block.kind) == ("name", "columns")):
            block = block.with_label(label, before.column(label))
    return block


def _verdicts(lines: Sequence[SheetLine], values: Sequence[Value], headings: Headings) -> Iterator[Value]:
    """Find "Result: Pass" among or just after a form's results. Alone, as on a cover page, it makes no form."""
    for line in lines if any(value.label.role == "result" for value in values) else ():
        parts = line.filled if len(line.filled) > 1 else line.text.split(": ")
        if len(parts) == 2 and re.fullmatch(r"[A-Za-z ]{2,30}\.?", parts[1]):
            column = max(column for column, cell in enumerate(line.cells) if not is_blank(cell))
            label = replace(label_of(parts[:1], "", headings, column), row=line.place.row, sheet=line.place.sheet)
            if label.field == "verdict":
                yield Value(label, parts[1], line.place._replace(column=column))


def _form(values: Sequence[Value]) -> Block:
    values = list({(value.label, value.cell): value for value in values}.values())  # a merged cell counts once
    labels = tuple(replace(v.label, index=index, column=v.place.column) for index, v in enumerate(values))
    start = values[0].place._replace(column=None)
    return Block("form", start, labels, [[value.cell] for value in values], [start.row])


def _transposed(
    lines: Sequence[SheetLine],
    above: SheetLine | None,
    values: Sequence[Value],
    headings: Headings,
    before: Block | None,
) -> Block | None:
    """Make a table with a record in each column, if an input has different values in one unit side by side."""
    rows: dict[Label, list[Value]] = {}
    for value in values:
        rows.setdefault(value.label, []).append(value)
    several = [
        row
        for label, row in rows.items()
        if label.role in ("input", "important")
        and len({value.place.column for value in row}) == len(row) > 1
        and len({re.sub(r"e[-+]?[0-9]|[^a-z]", "", value.cell.lower()) for value in row}) == 1
    ]
    goes_on = several and before and before.kind == "columns" and before.sheet == lines[0].place.sheet
    if not (goes_on or any(len({value.cell for value in row}) > 1 for row in several)) or len(rows) < 2:
        return None
    first = min(value.place.column or 0 for row in several for value in row)
    last = max(value.place.column or 0 for row in several for value in row)
    # A column that is unreadable in every row is a record too, and must not be lost.
    inputs = [line for line in lines if any(row[0].place.row == line.place.row for row in several)]
    columns = [
        column
        for column in range(first, max(len(line.cells) for line in inputs))
        if any(is_value(cell) or (column <= last and not is_unit(cell)) for cell in _filled(inputs, column))
        or any(_NO_VALUE.fullmatch(cell.strip()) for cell in _filled(inputs, column))
    ]
    labels, cells = list[Label](), []
    for line in (*([above] if above else []), *lines):
        row = [line.cell(column) for column in columns]
        texts = [cell for cell in dict.fromkeys(line.cells[:first]) if not is_blank(cell)]
        if all(map(is_blank, row)) or (len(line.filled) == 1 and texts):
            continue
        after = line.cell(columns[0] + 1) if columns[0] + 1 not in columns else line.cell(columns[-1] + 1)
        label = label_of(
            [*texts, *([after] if is_unit(after) and split_heading(after)[1] else [])], row[0], headings, 0
        )
        if line is above and label.role != "input":
            label = headings.vocabulary.meaning(label, "name")
        elif label.field in ("frequency", "gain", "distance", *headings.vocabulary.needs) and not any(row[1:]):
            row = row[:1] * len(row)  # merged, and saved as text
        labels.append(replace(label, index=len(labels), row=line.place.row, column=None, sheet=line.place.sheet))
        cells.append(row)
    return Block("columns", lines[0].place, tuple(labels), cells, columns)


def _filled(lines: Sequence[SheetLine], column: int) -> list[str]:
    return [line.cell(column) for line in lines if not is_blank(line.cell(column))]
