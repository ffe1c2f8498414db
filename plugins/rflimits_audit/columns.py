"""The roles of columns that only an audit can tell, as that takes the rule's limits, which the reader does not know."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from rflimits.errors import InputError, Notice, quote
from rflimits.quantities.units import normalise
from rflimits_audit.checks import Outcome, Slip, agreeing, checks_in, wrong_words
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.judged import JudgedRow
from rflimits_audit.levels import with_role
from rflimits_audit.printed import LEVELS, UNITS, is_number
from rflimits_audit.rows import ROWS_TRIED, check_value, rules_for
from rflimits_tables.labels import Label
from rflimits_tables.lexer import scan
from rflimits_tables.transmitters import TransmitterRow

# Results that no verdict needs, so that the reader gives them no role. A column in the role's unit has it if most of
# its figures then agree, or if its heading matches the pattern.
_FURTHER_ROLES = {
    "min_distance": r"(?=.*distance).*\b(safe|safety|compliance|(un)?controlled|occupational|public)\b",
    "limit": None,
    "h_field": None,
    "max_gain": r"(?!.*rp\b).*\b(allowable|allowed|permitted|permissible|meet)\b",
    "compared_power": r".*\b(higher|greater)\b",
}
_SWAPPED = Slip("swapped-headings", "the two headings are swapped; the figures were checked as they were meant")


def with_all_roles(
    rows: Sequence[TransmitterRow], basis: Basis, document: bool
) -> tuple[list[TransmitterRow], list[Outcome]]:
    """Return `rows` with their columns of results named, and what is to be said of any heading that misleads."""
    roles, remarks = _as_meant(rows, basis)
    rows = _with_roles(rows, roles)
    columns = {v.label: v for row in rows for v in row.values if v.label.field in (None, "ignore") and is_number(v)}
    rules = [*rules_for(rows, basis, document).values(), basis.rules[0]] if columns else []
    roles = {}
    for (label, value), (role, pattern) in product(columns.items(), _FURTHER_ROLES.items()):
        unit = label.unit or next((quantity.unit for quantity in scan(normalise(value.cell))), None)
        if label not in roles and label.heading and unit in UNITS[role]:
            rule = basis.for_label(label, rules[:1])[0]
            is_named = pattern and re.match(pattern, " ".join(label.words))
            # Any low gain is within the highest allowed, so that agreement proves nothing.
            if is_named or (role != "max_gain" and _share_agreeing(rows, label, role, rule, basis) > 0.5):
                roles[label] = role
    return _with_roles(rows, roles), remarks


def _with_roles(rows: Sequence[TransmitterRow], roles: Mapping[Label, str | None]) -> list[TransmitterRow]:
    return [
        replace(row, values=[with_role(v, roles[v.label]) if v.label in roles else v for v in row.values])
        for row in rows
    ]


def _share_agreeing(rows: Sequence[TransmitterRow], label: Label, role: str | None, rule: Rule, basis: Basis) -> float:
    """Compute the share of a column's figures that agree if it has `role`."""
    cells = [(row, with_role(value, role)) for row in rows[:ROWS_TRIED] for value in row.values if value.label == label]
    with suppress(InputError):
        outcomes = (each for row, value in cells for each in check_value(JudgedRow(row, rule, basis), value))
        return agreeing(checks_in(outcomes)) / max(len(cells), 1)
    return 0


def _as_meant(rows: Sequence[TransmitterRow], basis: Basis) -> tuple[dict[Label, str | None], list[Outcome]]:
    """Correct the roles where a column that is headed as a level holds the limit in every row.

    Either it has changed places with the limit, or the table gives the distance at which the limit is met.
    """
    levels, limits, distances = (rows[0].of(*roles) for roles in (LEVELS, ["limit"], ["distance"]))
    rules = [basis.rules[0], *(basis.usual if basis.assumed else ())]

    def is_always(label: Label, role: str | None) -> bool:
        return any(_share_agreeing(rows, label, role, rule, basis) == 1 for rule in rules)

    if len(levels) != 1 or len(limits) > 1:
        return {}, []
    level = levels[0].label
    if not is_always(level, "limit") or is_always(level, level.field):
        return {}, []
    if limits and not is_always(limits[0].label, "limit"):
        swapped = wrong_words(
            "heading", "heading", limits[0].place, "that of the limit", "that of the result", _SWAPPED
        )
        return {level: "limit", limits[0].label: level.field}, [swapped]
    if not limits and rows[1:] and len(distances) == 1 and not distances[0].label.source:
        message = f"{quote(level.heading)} holds the limit, so each distance is taken as the safe one."
        return {level: "limit", distances[0].label: "min_distance"}, [Notice("inferred", message)]
    return {}, []
