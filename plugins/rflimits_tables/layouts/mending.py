"""Mending a block's records: rows that are stacked in one, idle rows, and powers whose kind has its own column."""

import re
from collections.abc import Collection
from dataclasses import replace

from rflimits_tables.blocks import Block, SheetLine, filled_in
from rflimits_tables.labels import read_as
from rflimits_tables.notation import starts_with_number
from rflimits_tables.relations import reproduces
from rflimits_tables.terms import EXPOSURE_RESULTS, Terms, record_terms

_KIND = re.compile(r" *(?:e\.?i?\.?r\.?p\.?|(?:conducted|available|antenna)(?: power)?|power) *", re.IGNORECASE)
_COMPARED = 2000  # rows


def unstacked(block: Block) -> Block:
    """Split the rows of a table without inner rules, whose cells have a line for each of several records."""
    inputs = [label for label in block.labels if label.role == "input"]
    counts = []
    for number in range(len(block) if block.kind == "rows" else 0):
        stacks = [block.column(label)[number].split("\n") for label in inputs]
        sizes = [len(stack) for stack in stacks if len(stack) > 1 and all(map(_is_whole_value, stack))]
        counts.append(sizes[0] if len(sizes) > 1 and len(set(sizes)) == 1 else 1)
    if max(counts, default=1) == 1:
        return block

    def lines(cell: str, count: int) -> list[str]:
        return stack if count > 1 and len(stack := cell.split("\n")) == count else [cell] * count

    cells = [[line for pair in zip(column, counts, strict=True) for line in lines(*pair)] for column in block.cells]
    positions = [position for position, count in zip(block.positions, counts, strict=True) for _ in range(count)]
    return replace(block, cells=cells, positions=positions)


def _is_whole_value(line: str) -> bool:
    return starts_with_number(line) and not re.match(r"[(±+]|.*[-~–/,]$", line.strip())


def with_kinds(block: Block) -> Block:
    """Mark each power as conducted, an ERP or an EIRP, where a column of its own says so."""
    powers = block.of("power")
    for label in block.labels if len(powers) == 1 and not powers[0].radiated else ():
        kinds = set(block.column(label)[:_COMPARED]) if label.role is None and not label.assigned else set()
        if kinds and all(map(_KIND.fullmatch, kinds)) and any(re.search("(?i)r\\.?p", kind) for kind in kinds):
            pairs = zip(block.cells[powers[0].index], block.column(label), strict=True)
            marked = [
                f"{cell} {kind}" if starts_with_number(cell) and "rp" in kind.lower().replace(".", "") else cell
                for cell, kind in pairs
            ]
            cells = [marked if index == powers[0].index else cells for index, cells in enumerate(block.cells)]
            labels = tuple(
                replace(one, field="power_kind", role="text") if one is label else one for one in block.labels
            )
            return replace(block, cells=cells, labels=labels)
    return block


def without_idle(block: Block) -> Block:
    """Set aside the rows of an exhibit that have no power and no result, and so were not assessed there."""
    needed = [block.column(label) for label in block.of("power", *EXPOSURE_RESULTS)]
    keep = [any(starts_with_number(cells[number]) for cells in needed) for number in range(len(block))]
    if block.kind != "rows" or not block.of("power") or all(keep) or not any(keep):
        return block
    idle = [SheetLine(block.place(n), [cells[n] for cells in block.cells]) for n, kept in enumerate(keep) if not kept]
    return replace(block.taken([number for number, kept in enumerate(keep) if kept]), lines=(*block.lines, *idle))


def with_names(block: Block) -> Block:
    """Take a table's first column of words for the names, as exhibits head that "Type", "Item" or nothing."""
    for position, label in enumerate(block.labels if block.kind == "rows" else ()):
        if label.field == "name":
            break
        if label.role is None and not label.field and any(re.search(r"[^\W\d]", c) for c in block.sample(label)):
            labels = (*block.labels[:position], read_as(label, "name"), *block.labels[position + 1 :])
            return replace(block, labels=labels)
    return block


def with_merged_cells_filled(block: Block, given: Collection[str], elsewhere: Terms) -> Block:
    """Fill the gaps that merged cells leave in text from the cell above, if the printed results bear that out.

    A merged cell that was centred on the page stands below some of its rows, so those take the first one below.
    """
    mergeable = (label for label in block.of("frequency", "gain", "distance") if label.field not in given)
    gapped = [label for label in mergeable if not label.port and "" in block.column(label)]
    gaps = {number for label in gapped for number, cell in enumerate(block.column(label)) if not cell}
    columns = list(block.cells)
    for label in gapped:
        columns[label.index] = filled_in(list(columns[label.index]))
        if block.ragged:
            columns[label.index] = filled_in(columns[label.index][::-1])[::-1]
    labels = tuple(replace(label, continued=label in gapped) for label in block.labels)
    filled = replace(block, cells=columns, labels=labels)
    borne_out = (reproduces({**elsewhere, **record_terms(filled, number)}) for number in sorted(gaps)[:_COMPARED])
    return filled if gaps and all(borne_out) else block
