"""Mending a block's records: rows that are stacked in one, idle rows, and the gaps that merged cells leave."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from rflimits_tables.blocks import Block, SheetLine, filled_in
from rflimits_tables.labels import read_as
from rflimits_tables.notation import starts_with_number
from rflimits_tables.relations import reproduces
from rflimits_tables.terms import EXPOSURE_RESULTS, Terms, record_terms

_RADIATED = r"(?i) *e\.?i?\.?r\.?p\.? *"
_CONDUCTED = r"(?i) *(?:(?:conducted|available|antenna)(?: power)?|power) *"
_WHOLE_VALUE = r"\s*[-<>≤≥]?\s*[0-9](.*[^-~–/,\s])?\s*"  # not one that goes on in the next line
_COMPARED = 2000  # rows


def unstacked(block: Block) -> Block:
    """Split the rows of a table without inner rules, whose cells have a line for each of several records."""
    rows: list[Sequence[str]] = []
    positions = []
    for position, *cells in zip(block.positions, *block.cells, strict=True):
        stacks = [cells[label.index].split("\n") for label in block.labels if label.role == "input"]
        sizes = [len(stack) for stack in stacks if stack[1:] and all(re.fullmatch(_WHOLE_VALUE, one) for one in stack)]
        count = sizes[0] if len(sizes) > 1 and len(set(sizes)) == 1 else 1
        lines = (cell.split("\n") if cell.count("\n") + 1 == count else [cell] * count for cell in cells)
        rows += zip(*lines, strict=True)
        positions += [position] * count
    return replace(block, cells=list(zip(*rows, strict=True)), positions=positions) if len(rows) > len(block) else block


def with_names(block: Block) -> Block:
    """Take a table's first column of words for the names, as exhibits head that "Type", "Item" or nothing."""
    for label in block.of("name", None):
        if label.field or (label.role is None and re.search(r"[^\W\d]", "".join(block.sample(label)))):
            return block.relabelled({label: read_as(label, "name")})
    return block


def with_kinds(block: Block) -> Block:
    """Mark each power as conducted, an ERP or an EIRP, where a column of its own says so."""
    powers = block.of("power")
    if len(powers) != 1 or powers[0].radiated:
        return block
    for label in block.of(None, "ignore"):
        kinds = block.sample(label)
        names_radiated = any(re.fullmatch(_RADIATED, kind) for kind in kinds)
        are_kinds = all(re.fullmatch(_RADIATED, kind) or re.fullmatch(_CONDUCTED, kind) for kind in kinds)
        if names_radiated and are_kinds and not label.assigned:
            block = block.with_cells(powers[0], list(map(_marked, block.column(powers[0]), block.column(label))))
            return block.relabelled({label: replace(label, field="power_kind", role="text")})
    return block


def _marked(power: str, kind: str) -> str:
    """Write its kind after a power, unless that is a conducted one. An unknown kind then makes the cell unreadable."""
    return f"{power} {kind}" if starts_with_number(power) and not re.fullmatch(_CONDUCTED, kind) else power


def without_idle(block: Block) -> Block:
    """Set aside the rows of an exhibit that have no power and no result, and so were not assessed there."""
    columns = map(block.column, block.of("power", *EXPOSURE_RESULTS))
    kept = [number for number, cells in enumerate(zip(*columns, strict=True)) if any(map(starts_with_number, cells))]
    if not block.of("power") or len(kept) in (0, len(block)):
        return block
    idle = sorted(set(range(len(block))) - set(kept))
    lines = (SheetLine(block.place(number), [column[number] for column in block.cells]) for number in idle)
    return replace(block.taken(kept), lines=(*block.lines, *lines))


def with_merged_cells_filled(block: Block, given: Collection[str], elsewhere: Terms) -> Block:
    """Fill the gaps that merged cells leave in text from the cell above, if the printed results bear that out."""
    filled = block
    gaps: set[int] = set()
    for label in block.of("frequency", "gain", "distance"):
        if label.field not in given and not label.port and "" in block.column(label):
            gaps.update(number for number, cell in enumerate(block.column(label)) if not cell)
            cells = filled_in(block.column(label))
            if block.ragged:  # a cell that was centred on the page stands below some of its rows
                cells = filled_in(cells[::-1])[::-1]
            filled = filled.with_cells(label, cells).relabelled({label: replace(label, continued=True)})
    is_borne_out = all(reproduces({**elsewhere, **record_terms(filled, number)}) for number in sorted(gaps)[:_COMPARED])
    return filled if is_borne_out else block
