"""A list for each quantity, with a line for each radio: `Output power:`, then `BT: 8 dBm` and `Wi-Fi: 20 dBm`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from rflimits_tables.blocks import Block, SheetLine
from rflimits_tables.headers import Headings
from rflimits_tables.labels import Label
from rflimits_tables.layouts.pairs import label_of, pairs_in

Items = dict[str, str]  # each value, by what it is for
_MOST_LINES = 300


def listed(lines: Sequence[SheetLine], headings: Headings) -> tuple[Block, list[SheetLine]] | None:
    """Make a table from the lists that name the same radios as the list of powers. Also return the other lines."""
    lists = list(_lists(lines, headings)) if len(lines) <= _MOST_LINES else []
    powers = [(label, items) for label, items, _ in lists if (label.field or label.hint) in headings.vocabulary.needs]
    if len(powers) != 1 or len(lists) < 2:
        return None
    first, names = powers[0][0], list(powers[0][1])
    labels, cells, used = [replace(headings.vocabulary.understand("name"), row=first.row)], [names], list[SheetLine]()
    for label, items, own in lists:
        keys = [max(items, key=lambda key: len(_parts(key) & _parts(name))) for name in names]
        if len(set(keys)) == len(names) and all(_parts(a) & _parts(b) for a, b in zip(keys, names, strict=True)):
            labels, cells, used = (
                [*labels, replace(label, index=len(cells))],
                [*cells, [items[k] for k in keys]],
                used + own,
            )
    block = Block("columns", used[0].place, tuple(labels), cells, range(1, len(names) + 1), lines=tuple(used))
    return (block, [line for line in lines if line not in used]) if len(labels) > 2 else None


def _lists(lines: Sequence[SheetLine], headings: Headings) -> Iterator[tuple[Label, Items, list[SheetLine]]]:
    lead = None
    for is_list, run in groupby(lines, key=lambda line: _item(line, headings) is not None):
        own = list(run)
        items = dict(filter(None, (_item(line, headings) for line in own)))
        if is_list and lead and len(items) == len(own) > 1:
            text = re.sub(r"(?i)^with an? |(?: (?:is|are|of))?:?$", "", lead.text)
            label = label_of([text], next(iter(items.values())), headings, 0)
            if label.role or label.hint:
                yield replace(label, row=lead.place.row, sheet=lead.place.sheet, column=None), items, [lead, *own]
        lead = own[-1]


def _item(line: SheetLine, headings: Headings) -> tuple[str, str] | None:
    """Read a name and its value, where the name says nothing of what the value is."""
    key, colon, _ = " ".join(line.filled).partition(":")
    label = headings.vocabulary.understand(key)
    if not colon or len(key) > 30 or label.role or label.hint or not (values := pairs_in(line, headings)):
        return None
    value = values[0].cell.rpartition("= ")[2]
    return (key.strip(), value) if re.search("[a-zA-Z]", value) else None


def _parts(key: str) -> set[str]:
    return set(re.findall(r"[a-z]+|[0-9.]+", key.lower().replace("-", "")))
