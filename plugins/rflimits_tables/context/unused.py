"""A higher power for the same radio in a table that was not used, as a second reading of the results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits_tables.blocks import Block
from rflimits_tables.context.completing import subjects_of, titles_of
from rflimits_tables.context.gaps import more_power
from rflimits_tables.declarations import BURST
from rflimits_tables.technologies import Subject
from rflimits_tables.terms import record_terms

_MOST_ROWS, _MOST_TABLES = 250, 30
_ABOVE = 1.02  # more than rounding


class _Power(NamedTuple):
    block: int
    record: int
    subject: Subject
    power_w: float


def with_unused_powers(blocks: Sequence[Block], chosen: Sequence[int], unused: Sequence[int]) -> list[Block]:
    """Try a radio's rows with as much more power as an unused table has above the highest of them."""
    done = list(blocks)
    if not unused or sum(len(blocks[number]) for number in chosen) > _MOST_ROWS:
        return done
    for term in ("conducted", "radiated"):
        used = [power for number in chosen for power in _powers(blocks, number, term, peaks=True)]
        for number in unused[:_MOST_TABLES]:
            factors: dict[int, list[float]] = {}
            for other in _powers(blocks, number, term, peaks=False):
                alike = [own for own in used if own.subject.likeness(other.subject) >= 1]
                top_w = max((own.power_w for own in alike), default=other.power_w)
                for own in alike if other.power_w > top_w * _ABOVE else ():
                    column = factors.setdefault(own.block, [1.0] * len(blocks[own.block]))
                    column[own.record] = max(column[own.record], other.power_w / top_w)
            for target, column in factors.items():
                source = f"the higher power in the unused table at {blocks[number].start}"
                done[target] = more_power(done[target], column, source, "choose the tables with --sheet")
    return done


def _powers(blocks: Sequence[Block], number: int, term: str, peaks: bool) -> Iterator[_Power]:
    """Yield each record's highest power. Without `peaks`, skip those that test reports list beside the averages."""
    block = blocks[number]
    if not peaks:
        labels = (one for one in block.labels if one.field != "power" or not one.has("peak", "pk", *BURST))
        block = replace(block, labels=tuple(labels))
    subjects = subjects_of(block, titles_of(blocks, range(max(number - 1, 0), number + 1)))
    for record, subject in zip(range(_MOST_ROWS), subjects, strict=False):
        terms = record_terms(block, record)
        ports_w = terms.get("port", ()) if term == "conducted" else ()
        if powers_w := [*terms.get(term, ()), *([sum(ports_w)] if peaks and ports_w else ports_w)]:
            yield _Power(number, record, subject, max(powers_w) * max(terms.get("tune_up", [1])))
