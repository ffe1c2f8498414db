"""Settling what the reader cannot know about a column without the limits: its rule, and sometimes its role.

Each is found in the same way. The column is checked under each candidate, and the one that fits it best is taken.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from rflimits.errors import Notice, quote
from rflimits.quantities.units import normalise
from rflimits_audit.checks import Check, Outcome, Slip, agreeing, checks_in, wrong_words
from rflimits_audit.cited_rules import Rule
from rflimits_audit.judged import JudgedRow
from rflimits_audit.printed import FIELD_UNITS, LEVELS, UNITS
from rflimits_audit.rows import check_value, with_role
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.lexer import scan

_ROWS_TRIED = 20
_TELLING = ("limit", "threshold", "exclusion")  # these roles show which rule was used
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


def _fit(rows: Sequence[JudgedRow], label: Label, role: str | None, rule: Rule) -> tuple[float, int, float]:
    """Rate a role and a rule for a column.

    Return the share of its figures that agree, how many could be checked, and how closely: 61 is not quite 61.4.
    """
    cells = [(row, value) for row in rows[:_ROWS_TRIED] for value in row.values if value.label == label]
    checks = checks_in(check_value(row.under(rule), with_role(value, role)) for row, value in cells)
    apart = sum(abs(check.printed.value / check.right - 1) for check in checks if not check.is_wrong)
    return agreeing(checks) / max(len(cells), 1), len(checks), -round(apart, 3)


def rules_for(rows: Sequence[JudgedRow], document: bool) -> dict[Label, Rule]:
    """Choose for each column of limits the rule that fits it best. Other results follow the limit before them."""
    basis = rows[0].basis
    labels = list(dict.fromkeys(value.label for row in rows for value in row.of(*UNITS, "verdict")))
    telling = [label for label in labels if label.field in _TELLING]
    chosen: dict[Label, Rule] = {}
    for label in telling:
        likely = list(basis.rules)
        # A plain table of densities is held to the default rule, as its limit may be the very mistake.
        is_open = basis.assumed and (document or label.field != "limit" or label.unit in FIELD_UNITS)
        # An exclusion figure shows its rule by itself, whatever else the exhibit cites.
        if is_open or (rows[0].of("exclusion") and not rows[0].of(*LEVELS) and not basis.brief.named_regime):
            likely += basis.usual
        # A dish is fenced, so its exhibit may give the limit for workers without saying so.
        if rows[0].transmitter.diameter_m and not basis.brief.named_tier:
            likely += [rule._replace(tier="occupational") for rule in likely]
        chosen[label] = max(basis.for_label(label, likely), key=lambda rule: _fit(rows, label, label.field, rule))
    for label in (label for label in labels if label not in telling):
        leads = [other for other in telling if other.index < label.index][-1:] or telling[:1]
        # In a plain table with several limits, those name rules of their own beside the table's.
        rules = [chosen[lead] for lead in leads] if document or len(telling) == 1 else []
        chosen[label] = basis.for_label(label, rules or basis.rules)[0]
    return chosen


def with_all_roles(rows: Sequence[JudgedRow], document: bool) -> tuple[list[JudgedRow], list[Outcome]]:
    """Return `rows` with their columns of results named, and what is to be said of any heading that misleads."""
    roles, remarks = _as_meant(rows)
    rows = _with_roles(rows, roles)
    remarks += _swapped_headings(rows[0])
    columns = {value.label: value for row in rows for value in row.numbers(None, "ignore") if value.label.heading}
    rules = [*rules_for(rows, document).values(), rows[0].rule] if columns else []
    roles = {}
    for label, value in columns.items():
        unit = label.unit or next((quantity.unit for quantity in scan(normalise(value.cell))), None)
        for role, pattern in _FURTHER_ROLES.items():
            if label not in roles and unit in UNITS[role]:
                rule = rows[0].basis.for_label(label, rules)[0]
                is_named = pattern and re.match(pattern, " ".join(label.words))
                # Any low gain is within the highest allowed, so that agreement proves nothing.
                if is_named or (role != "max_gain" and _fit(rows, label, role, rule)[0] > 0.5):
                    roles[label] = role
    return _with_roles(rows, roles), remarks


def _swapped_headings(row: JudgedRow) -> Iterator[Check]:
    """Fault a level and a limit that each stand under the heading of the other."""
    for level, limit in product(row.of(*LEVELS), row.of("limit")):
        headed = [TRANSMITTERS.understand(value.label.heading).field for value in (level, limit)]
        if headed == ["limit", level.label.field]:
            yield wrong_words("heading", "heading", level.place, "that of the limit", "that of the result", _SWAPPED)


def _with_roles(rows: Sequence[JudgedRow], roles: Mapping[Label, str | None]) -> list[JudgedRow]:
    return [
        replace(row, values=[with_role(v, roles[v.label]) if v.label in roles else v for v in row.values])
        for row in rows
    ]


def _as_meant(rows: Sequence[JudgedRow]) -> tuple[dict[Label, str | None], list[Outcome]]:
    """Correct the roles where a column that is headed as a level holds the limit in every row.

    Either it has changed places with the limit, or the table gives the distance at which the limit is met.
    """
    first = rows[0]
    levels, limits, distances = first.of(*LEVELS), first.of("limit"), first.of("distance")
    rules = [first.rule, *(first.basis.usual if first.basis.assumed else ())]

    def is_always(label: Label, role: str | None) -> bool:
        return any(_fit(rows, label, role, rule)[0] == 1 for rule in rules)

    if len(levels) == 1 and is_always(level := levels[0].label, "limit") and not is_always(level, level.field):
        if len(limits) == 1 and not is_always(limits[0].label, "limit"):
            return {level: "limit", limits[0].label: level.field}, []
        if not limits and rows[1:] and len(distances) == 1 and not distances[0].label.source:
            message = f"{quote(level.heading)} holds the limit, so each distance is taken as the safe one."
            return {level: "limit", distances[0].label: "min_distance"}, [Notice("inferred", message)]
    return {}, []
