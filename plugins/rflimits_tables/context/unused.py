"""A higher power for the same radio in a table that was not used, as a second reading of the results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from rflimits_tables.blocks import Block
from rflimits_tables.context.facts import subjects_of
from rflimits_tables.context.gaps import more_power
from rflimits_tables.declarations import BURST
from rflimits_tables.relations import conducted_powers
from rflimits_tables.technologies import Subject
from rflimits_tables.terms import record_terms

ABOVE_ROUNDING = 1.02
_MOST_ROWS = 250
_MOST_TABLES = 30


def powers_of(block: Block, radiated: bool) -> list[float]:
    """List the highest conducted or radiated power of each of a block's first records, in watts, or 0 for none."""
    powers_w = []
    for number in range(len(block))[:_MOST_ROWS]:
        terms = record_terms(block, number)
        highest_w = max(terms.get("radiated", ()) if radiated else conducted_powers(terms), default=0)
        powers_w.append(highest_w * max(terms.get("tune_up", [1])))
    return powers_w


def with_unused_powers(blocks: Sequence[Block], chosen: Sequence[int], unused: Sequence[int]) -> list[Block]:
    """Try a radio's rows with as much more power as an unused table has above the highest of them."""
    tried = list(blocks)
    if sum(len(blocks[number]) for number in chosen) > _MOST_ROWS:
        return tried

    def powers(block: Block, number: int, radiated: bool) -> Iterator[tuple[Subject, float]]:
        return zip(subjects_of(block, blocks[number - 1 : number]), powers_of(block, radiated), strict=False)

    for radiated, source in product((False, True), unused[:_MOST_TABLES]):
        used = {number: list(powers(blocks[number], number, radiated)) for number in chosen}
        # Test reports list peaks beside the averages.
        labels = (one for one in blocks[source].labels if one.field != "power" or not one.has("peak", "pk", *BURST))
        excesses = {}  # for each subject of the unused table, how many times the highest power that was used for it
        for subject, power_w in powers(replace(blocks[source], labels=tuple(labels)), source, radiated):
            alike_w = (own_w for rows in used.values() for own, own_w in rows if own.likeness(subject) >= 1)
            if (top_w := max(alike_w, default=0)) and power_w > top_w * ABOVE_ROUNDING:
                excesses[power_w / top_w] = subject
        for number, rows in used.items():
            factors = [max((x for x in excesses if own.likeness(excesses[x]) >= 1), default=1) for own, _ in rows]
            reading = f"the higher power in the unused table at {blocks[source].start}"
            tried[number] = more_power(tried[number], factors, reading, "choose the tables with --sheet")
    return tried
