"""A file may give the power in one table or form, and the results or frequencies in another. They are joined here."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from rflimits_tables.blocks import Block
from rflimits_tables.technologies import subject_of
from rflimits_tables.terms import EXPOSURE_RESULTS, record_terms

_MOST_ROWS = 250


def with_inputs(block: Block, blocks: Sequence[Block]) -> Block:
    """Give results that have no power the inputs of the table among `blocks` that has the same rows."""
    if block.kind != "rows" or block.of("power") or not block.of("density", "e_field", "exclusion"):
        return block
    for table in blocks:
        is_short = max(len(block), len(table)) <= _MOST_ROWS
        if table.kind == "rows" and table.of("power") and is_short and (numbers := _same_records(block, table)):
            placed = {label: replace(label, source=f"{label} of {table.sheet}") for label in table.labels}
            return block.with_inputs_of(table.relabelled(placed), numbers)
    return block


def _same_records(block: Block, table: Block) -> list[int]:
    """Find for each record the only one of `table` that it can be, by its name or else its frequency, or return []."""
    spans_mhz = [record_terms(table, number).get("frequency") for number in range(len(table))]
    names = table.names()
    numbers = []
    for number, name in enumerate(block.names()):
        ends_mhz = record_terms(block, number).get("frequency")
        by_name, by_frequency = [], []
        for other, (other_name, span_mhz) in enumerate(zip(names, spans_mhz, strict=True)):
            if ends_mhz and span_mhz and not min(span_mhz) <= min(ends_mhz) <= max(ends_mhz) <= max(span_mhz):
                continue
            if name and name == other_name:
                by_name.append(other)
            if ends_mhz and span_mhz and subject_of(name).likeness(subject_of(other_name)) >= 0:
                by_frequency.append(other)
        if len(by_name or by_frequency) != 1:
            return []
        numbers += by_name or by_frequency
    return numbers


def with_form_above(blocks: Sequence[Block]) -> list[Block]:
    """Give a table of frequencies the inputs of the form before it, if that has a power and no frequency.

    The form is then no transmitter of its own. A file that works out its results elsewhere is left as it is.
    """
    joined = list(blocks)
    if any(block.of("power") and block.of(*EXPOSURE_RESULTS) for block in blocks):
        return joined
    for (form_number, form), (number, table) in pairwise(one for one in enumerate(blocks) if one[1].kind != "prose"):
        has_power = form.kind == "form" and form.of("power") and not form.of("frequency")
        lacks_power = table.kind == "rows" and table.of("frequency") and not table.of("power", "threshold", "gain")
        if has_power and lacks_power and (table.of(*EXPOSURE_RESULTS) or not table.of("limit")):
            for label in form.of(None):  # so that it is named and tried
                table = table.with_label(label, [*form.column(label)] * len(table))
            stated = tuple(value for value in table.stated if value.label.field not in form.fields)
            joined[number] = replace(table.with_inputs_of(form, [0] * len(table)), stated=stated)
            joined[form_number] = Block("prose", form.start)
    return joined
