"""An exhibit may give the inputs in one table and the results in another. The results get their inputs here."""

from collections.abc import Sequence
from dataclasses import replace

from rflimits_tables.blocks import Block
from rflimits_tables.context.subjects import subject_of
from rflimits_tables.meanings.arithmetic import record_terms

_MOST_ROWS = 250


def with_inputs(blocks: Sequence[Block]) -> list[Block]:
    """Results with no power take their inputs from the table that has each of their rows, by name or frequency."""
    tables = [block for block in blocks if block.kind == "rows" and block.of("power") and len(block) <= _MOST_ROWS]

    def joined(block: Block) -> Block:
        wanting = block.kind == "rows" and block.of("density", "e_field", "exclusion") and not block.of("power")
        for table in tables if wanting and 0 < len(block) <= _MOST_ROWS else ():
            if numbers := _matches(block, table):
                inputs, lacking = table.taken(numbers), table.fields - block.fields
                for label in (label for label in table.labels if label.role == "input" and label in table.of(*lacking)):
                    block = block.with_label(
                        replace(label, source=f"{label} of {table.sheet}"), inputs.cells[label.index]
                    )
                break
        return block

    return list(map(joined, blocks))


def _matches(block: Block, table: Block) -> list[int]:
    """For each record, the only one of the table that it can be. Empty unless each has one."""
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
    """Whether a table has all the inputs of just the transmitters that the results name."""
    block = blocks[number]
    names = {name for other in results for name in blocks[other].names()}
    return block.fields >= {"name", "frequency", "distance"} and set(block.names()) == names
