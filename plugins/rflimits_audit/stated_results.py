"""Accounting for the results outside the rows. Each must repeat or follow from a row, or it is listed as unchecked."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from rflimits.errors import InputError, quote
from rflimits.text import listed
from rflimits_audit.checks import Check, Outcome, Skipped, agreeing, checks_in, follows
from rflimits_audit.cited_rules import Rule
from rflimits_audit.judged import JudgedRow
from rflimits_audit.levels import with_role
from rflimits_audit.passages import Stated, Statement
from rflimits_audit.printed import LEVELS, UNITS, PrintedResult, number, read
from rflimits_audit.regions import check_stated_region
from rflimits_audit.rows import AuditedRow, check_value
from rflimits_audit.sums import check_total
from rflimits_tables.blocks import Place, Value
from rflimits_tables.lexer import NUMBER

_WORDS_OF_LIMIT = (
    r"(?i)limit|exceed|permissible|allow|reference level|threshold|less than|below|[<≤>≥]|safe power|shall"
)
# The end of arithmetic that may not have been understood: "... = 0.44 < 3" and "... + 0.2 = 0.44".
_WORKED_RESULT = rf"= ?({NUMBER}) ?[<≤]=? ?[0-9](?:\.[05]0*)?(?![0-9.]*[0-9])|\+ ?\(?0\.[^=+a-zA-Z]{{1,40}}= ?(0\.[0-9]++)(?! ?(?:dB|[-+*/]))"  # noqa: E501


def check_stated(
    figures: Sequence[Stated],
    statements: Sequence[Statement],
    judged: Sequence[JudgedRow],
    rows: Sequence[AuditedRow],
    done: Sequence[Check],
) -> Iterator[Outcome]:
    """Check those of `figures` that are results, and stand in no row, no cell that is `done` and no reprinted table."""
    lines_of_rows = {value.place[:2] for row in rows for value in row.values}
    reprinted = {check.place.sheet or check.place.row for check in done if check.code == "limit-table"}
    places = {check.place for check in done if check.place.column is not None}
    results = []
    for stated in figures:
        label, _, place = stated.value
        is_in_table = stated.line and (place[:2] in lines_of_rows or (place.sheet or place.row) in reprinted)
        if label.field in UNITS and place not in places and not is_in_table:
            with suppress(InputError):
                results.append((stated, read(stated.value)))

    by_name = list(_check_named_rows([stated for stated, _ in results], judged))
    yield from by_name
    checks = [*done, *by_name]
    unchecked = defaultdict[Place, list[str]](list)
    dishes = [row for row in judged if row.row.transmitter.diameter_m]
    for stated, printed in results:
        label, cell, place = stated.value
        regional = check_stated_region(stated, dishes) if dishes else []
        if regional and not (regional[0].is_wrong and _is_limit(stated)):
            is_repeat = any(
                c.what == regional[0].what and c.printed.figure.value == printed.figure.value for c in checks
            )
            yield from regional[1:] if is_repeat else regional
            checks += regional
        elif _repeats(printed, checks) or (label.field == "ratio" and _is_total(printed, place, rows)):
            continue
        elif check := next(_following(stated.value, judged), None):
            if not _is_round(printed):  # "20 cm" or "1 mW/cm2" may only quote the rule
                yield check
        elif not _is_limit(stated):
            unchecked[Place(place.sheet, 0) if stated.line and place.sheet else place._replace(column=None)].append(
                cell
            )
    for place, text in statements:
        for found in re.finditer(_WORKED_RESULT, text):
            with suppress(InputError):
                if not _repeats(number(found[1] or found[2]), checks):
                    unchecked[place].append(found[1] or found[2])
    for place, cells in unchecked.items():
        where = place if place.row else f"sheet {quote(place.sheet)}"
        yield Skipped(f"{listed(cells, 5)} ({where}): printed as a result, but no row that was read gives it")


def _rules(judged: JudgedRow, value: Value) -> list[Rule]:
    """List the rules that a figure outside the rows may have been worked to."""
    return judged.basis.for_label(value.label, [judged.rule, *judged.basis.rules[:3], *judged.basis.usual])


def _checks_of(judged: JudgedRow, rule: Rule, value: Value) -> list[Check]:
    with suppress(InputError):
        return checks_in(check_value(replace(judged, rule=rule), value))
    return []


def _check_named_rows(figures: Sequence[Stated], judged: Sequence[JudgedRow]) -> Iterator[Check]:
    """Check a further table that names the rows again. A column of it is theirs if half of it follows from them."""
    columns = defaultdict[object, list[tuple[int, Value]]](list)
    for stated in figures:
        cells = {" ".join(cell.split()) for cell in stated.line.filled} if stated.line else set()
        named = [n for n, one in enumerate(judged) if {one.row.transmitter.name, one.row.transmitter.radio} & cells]
        if len(named) == 1:
            columns[stated.value.place.sheet, stated.value.label].append((named[0], stated.value))
    for column in columns.values():
        under_each_rule = (
            [
                check._replace(row=index + 1, name=judged[index].row.transmitter.name)
                for index, value in column
                for check in _checks_of(judged[index], rule, value)
            ]
            for rule in _rules(judged[0], column[0][1])
        )
        checks = max(under_each_rule, key=agreeing)
        if agreeing(checks) * 2 >= len(column):
            yield from checks


def _following(value: Value, judged: Sequence[JudgedRow]) -> Iterator[Check]:
    """Yield each check by which a figure agrees as the result or the limit of some row, in either tier."""
    rules = _rules(judged[0], value) if judged else []
    rules += [rule._replace(tier="occupational") for rule in rules]
    for meant in (value, with_role(value, "limit")) if value.label.field in LEVELS else (value,):
        for rule in {str(rule): rule for rule in rules}.values():
            yield from (check for row in judged for check in _checks_of(row, rule, meant) if not check.is_wrong)


def _is_total(printed: PrintedResult, place: Place, rows: Sequence[AuditedRow]) -> bool:
    total = check_total(place, printed, rows, "ratio")
    return isinstance(total, Check) and (not total.is_wrong or bool(total.slips))


def _is_limit(stated: Stated) -> bool:
    """Tell whether a figure may only quote a limit, as exhibits do for other bands, tiers and rules."""
    role = stated.value.label.field
    if role == "limit" or stated.line:
        return role in ("limit", "threshold")
    return _is_round(read(stated.value)) or (role in LEVELS and bool(re.search(_WORDS_OF_LIMIT, stated.lead)))


def _is_round(printed: PrintedResult) -> bool:
    return float(f"{printed.bare:.1g}") == printed.bare


def _repeats(printed: PrintedResult, checks: Sequence[Check]) -> bool:
    """Tell whether a figure repeats a result that was checked, as it was printed or as it should be."""
    for check in checks:
        if check.code not in ("limit-table", "power", "gain", "eirp", "total"):
            values = [check.printed.figure.value, check.right]
            if "x" in (printed.unit, check.printed.unit):  # one of them leaves its unit out
                values.append(check.printed.bare * printed.size)
            if follows(printed, *values):
                return True
    return False
