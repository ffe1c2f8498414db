"""A column that is headed as a result, and holds the limit in every row."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rflimits.errors import Notice, quote
from rflimits_audit.checks import Check, Outcome, Slip
from rflimits_audit.cited_rules import Basis
from rflimits_audit.levels import LEVELS, check_as
from rflimits_audit.printed import PrintedResult
from rflimits_tables.blocks import Value
from rflimits_tables.figures import Figure
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.transmitters import TransmitterRow

_SWAPPED = Slip("swapped-headings", "the two headings are swapped; the figures were checked as they were meant")


def as_meant(rows: Sequence[TransmitterRow], basis: Basis) -> tuple[Sequence[TransmitterRow], list[Outcome]]:
    """Either it has changed places with the limit, or the table gives the distance at which the limit is met."""
    levels, limits, distances = (rows[0].of(*fields) for fields in (LEVELS, ("limit",), ("distance",)))
    if len(levels) != 1 or len(limits) > 1:
        return rows, []
    level = levels[0].label
    if not _all_are(rows, level, "limit", basis) or _all_are(rows, level, level.field, basis):
        return rows, []
    if limits and not _all_are(rows, limits[0].label, "limit", basis):
        heading = PrintedResult(Figure("that of the limit", 1, 1, 1))
        told = Check(
            "heading", "heading", limits[0].place, heading, 1, "wrong", (_SWAPPED,), 0, None, "that of the result"
        )
        return _relabelled(rows, {level: "limit", limits[0].label: level.field}), [told]
    if not limits and rows[1:] and len(distances) == 1 and not distances[0].label.source:
        message = f"{quote(level.heading)} holds the limit, so each distance is taken as the safe one."
        return _relabelled(rows, {level: "limit", distances[0].label: "min_distance"}), [Notice("inferred", message)]
    return rows, []


def _all_are(rows: Sequence[TransmitterRow], label: Label, field: str | None, basis: Basis) -> bool:
    for rule in (*basis.rules[:1], *(basis.usual if basis.assumed else ())):
        checks = (check_as(field, row, v, rule, basis) for row in rows for v in row.values if v.label == label)
        if all(check and check.outcome != "wrong" for check in checks):
            return True
    return False


def _as(value: Value, field: str | None) -> Value:
    return value._replace(label=TRANSMITTERS.meaning(value.label, field))


def _relabelled(rows: Sequence[TransmitterRow], fields: Mapping[Label, str | None]) -> list[TransmitterRow]:
    return [
        replace(row, values=[_as(v, fields[v.label]) if v.label in fields else v for v in row.values]) for row in rows
    ]
