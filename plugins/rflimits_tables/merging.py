"""Making one device of the rows of several tables."""

from collections.abc import Sequence
from typing import Any

from rflimits.devices.transmitter import Transmitter
from rflimits_tables.context.radios import marked_rows
from rflimits_tables.figures import TOLERANCE
from rflimits_tables.row_by_row import ParsedRows

_COMPARED = 50  # transmitters of one name


def transmitters_of(tables: Sequence[ParsedRows], document: bool) -> Sequence[Transmitter]:
    """Join the tables' transmitters. One that a document repeats for a second rule counts once, at its fullest."""
    if len(tables) == 1:
        return tables[0].transmitters
    transmitters = [transmitter for table in tables for transmitter in table.transmitters]
    if not document:
        return tuple(transmitters)
    headings = [
        [one.heading for one in table.block.labels if not one.source] for table in tables for _ in table.transmitters
    ]
    kept: dict[str, list[int]] = {}  # by name
    for number, transmitter in sorted(enumerate(transmitters), key=lambda item: _fullness(item[1]), reverse=True):
        namesakes = kept.setdefault(transmitter.name, [])
        others = (transmitters[other] for other in namesakes[:_COMPARED] if headings[other] != headings[number])
        if not any(_repeats(transmitter, other) for other in others):
            namesakes.append(number)
    return tuple(one for number, one in enumerate(transmitters) if number in kept[one.name])


def _fullness(one: Transmitter) -> tuple[bool, bool, float]:
    return one.distance_m is not None, one.gain_dbi is not None, one.range_mhz[1] - one.range_mhz[0]


def _repeats(one: Transmitter, other: Transmitter) -> bool:
    """Tell whether one transmitter says nothing that the other does not, but for rounding."""
    return (
        other.range_mhz[0] <= one.range_mhz[0] <= one.range_mhz[1] <= other.range_mhz[1]
        and one.distance_m in (None, other.distance_m)
        and (one.radio, one.eirp_known) == (other.radio, other.eirp_known)
        and one.eirp_w * one.duty * one.reflection <= other.eirp_w * other.duty * other.reflection * (1 + TOLERANCE)
        and (one.conducted_w or 0) <= (other.conducted_w or 0) * (1 + TOLERANCE)
        and {doubt.code for doubt in one.doubts} <= {doubt.code for doubt in other.doubts}
    )


def grouping(tables: Sequence[ParsedRows]) -> dict[str, Any]:
    """Give a device's keys for a `Simultaneous` column: the rows marked yes add, and if all are marked no, none do."""
    if not any(table.block.of("simultaneous") for table in tables):
        return {}
    answers = set()
    radios = []
    for table in tables:
        marks = marked_rows(table.block)
        for position, number in enumerate(table.numbers()):
            answers.add(marks[number])
            if marks[number]:
                radios.append(table.transmitters[position].radio or table.transmitters[position].name)
    return {"simultaneous": (tuple(dict.fromkeys(radios)),)} if len(radios) > 1 else {"independent": answers == {False}}
