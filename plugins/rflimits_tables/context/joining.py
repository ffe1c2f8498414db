"""An exhibit may give the inputs in one table and the results in another. The results get their inputs here."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from rflimits_tables.blocks import Block
from rflimits_tables.technologies import subject_of
from rflimits_tables.terms import EXPOSURE_RESULTS, record_terms

_MOST_ROWS = 250


def with_inputs(blocks: Sequence[Block]) -> list[Block]:
    """Give results that have no power the inputs of the table with the same rows, by name or frequency."""
    tables = [block for block in blocks if block.kind == "rows" and block.of("power") and len(block) <= _MOST_ROWS]

    def joined(block: Block) -> Block:
        wanting = block.kind == "rows" and block.of("density", "e_field", "exclusion") and not block.of("power")
        for table in tables if wanting and 0 < len(block) <= _MOST_ROWS else ():
            if numbers := _matches(block, table):
                inputs, lacking = table.taken(numbers), table.fields - block.fields
                for label in (label for label in table.labels if label.role == "input" and label in table.of(*lacking)):
                    block = block.with_label(replace(label, source=f"{label} of {table.sheet}"), inputs.column(label))
                break
        return block

    return list(map(joined, blocks))


def _matches(block: Block, table: Block) -> list[int]:
    """Find for each record the only one of `table` that it can be. The list is empty unless each has one."""
    keys, numbers = _keys(table), []
    for name, ends_mhz in _keys(block):
        within = [n for n, (_, span) in enumerate(keys) if not (ends_mhz and span) or _holds(span, ends_mhz)]
        found = [n for n in within if name and keys[n][0] == name] or [
            n for n in within if ends_mhz and keys[n][1] and subject_of(name).likeness(subject_of(keys[n][0])) >= 0
        ]
        if len(found) != 1:
            return []
        numbers += found
    return numbers


def _keys(block: Block) -> list[tuple[str, Sequence[float]]]:
    return [(name, record_terms(block, n).get("frequency", ())) for n, name in enumerate(block.names())]


def _holds(span_mhz: Sequence[float], ends_mhz: Sequence[float]) -> bool:
    return min(span_mhz) <= min(ends_mhz) and max(ends_mhz) <= max(span_mhz)


def lists_the_device(blocks: Sequence[Block], number: int, results: Sequence[int]) -> bool:
    """Tell whether a table has all the inputs of just the transmitters that the results name."""
    block = blocks[number]
    names = {name for other in results for name in blocks[other].names()}
    return block.fields >= {"name", "frequency", "distance"} and set(block.names()) == names


def with_form_above(blocks: Sequence[Block]) -> list[Block]:
    """Give a table of frequencies the inputs of the form before it, if that has a power and no frequency.

    The form is then no transmitter of its own, and stays as prose.
    """
    done = list(blocks)
    is_worked_elsewhere = any(block.of("power") and block.of(*EXPOSURE_RESULTS) for block in blocks)
    filled = [number for number, block in enumerate(blocks) if block.kind != "prose"]
    for form_number, number in pairwise(filled):
        form, table = blocks[form_number], blocks[number]
        is_wanting = table.kind == "rows" and table.of("frequency") and not table.of("power", "threshold", "gain")
        has_own_results = form.of("frequency", *EXPOSURE_RESULTS)
        if form.kind != "form" or not form.of("power") or has_own_results or not is_wanting:
            continue
        is_of_limits = table.of("limit") and not table.of(*EXPOSURE_RESULTS)
        if is_of_limits or is_worked_elsewhere:
            continue
        lacking = [label for label in form.labels if label.role != "text" and label.field not in table.fields]
        for label in lacking:
            table = table.with_label(label, [form.column(label)[0]] * len(table))
        stated = tuple(value for value in table.stated if value.label.field not in form.fields)
        done[form_number] = Block("prose", form.start)
        done[number] = replace(table, stated=stated)
    return done
