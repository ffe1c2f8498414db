"""Accounting for the results outside the rows. Each must repeat or follow from a row, or it is listed as unchecked."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from rflimits.errors import InputError, quote
from rflimits.text import listed
from rflimits_audit.checks import Check, Outcome, Skipped, agreeing, checks_in
from rflimits_audit.cited_rules import Rule
from rflimits_audit.judged import JudgedRow
from rflimits_audit.passages import Stated, Statement
from rflimits_audit.printed import LEVELS, UNITS, Printed, number, read
from rflimits_audit.regions import check_stated_region
from rflimits_audit.rows import check_value, with_role
from rflimits_audit.sums import check_total
from rflimits_tables.blocks import Place, Value
from rflimits_tables.lexer import NUMBER

NO_SOURCE = "printed as a result, but no row that was read gives it"
_WORDS_OF_LIMIT = (
    r"(?i)limit|exceed|permissible|allow|reference level|threshold|less than|below|[<≤>≥]|safe power|shall"
)
# The end of arithmetic that may not have been understood: "... = 0.44 < 3" and "... + 0.2 = 0.44".
_WORKED_RESULT = (
    rf"= ?({NUMBER}) ?[<≤]=? ?[0-9](?:\.[05]0*)?(?![0-9.]*[0-9])"
    r"|\+ ?\(?0\.[^=+a-zA-Z]{1,40}= ?(0\.[0-9]++)(?! ?(?:dB|[-+*/]))"
)


def check_stated(
    figures: Iterable[Stated],
    statements: Sequence[Statement],
    rows: Sequence[JudgedRow],
    of_rows: Sequence[Outcome],
    done: Sequence[Check],
) -> Iterator[Outcome]:
    """Check those of `figures` that are results, and stand in no cell that is `done`. Any of `rows` may give them."""
    places = {check.place for check in done if check.place.column is not None}
    results = []
    for stated in figures:
        if stated.value.label.field in UNITS and stated.value.place not in places:
            with suppress(InputError):
                results.append((stated, read(stated.value)))

    by_name = list(_check_named_rows((stated for stated, _ in results), rows))
    yield from by_name
    checks = [*done, *by_name]
    unchecked = defaultdict[object, list[str]](list)
    dishes = [row for row in rows if row.transmitter.diameter_m]
    for stated, printed in results:
        label, cell, place = stated.value
        regional = check_stated_region(stated, dishes) if dishes else []
        if regional and not (regional[0].is_wrong and _is_limit(stated, printed)):
            is_repeat = any(check.what == regional[0].what and check.printed.value == printed.value for check in checks)
            yield from regional[1:] if is_repeat else regional
            checks += regional
        elif _repeats(printed, checks) or (label.field == "ratio" and _is_total(printed, place, of_rows)):
            continue
        elif check := next(_following(stated.value, rows), None):
            if not _is_round(printed):  # "20 cm" or "1 mW/cm2" may only quote the rule
                yield check
        elif not _is_limit(stated, printed):
            unchecked[f"sheet {quote(place.sheet)}" if stated.line and place.sheet else str(place)].append(cell)
    for place, text in statements:
        for found in re.finditer(_WORKED_RESULT, text):
            with suppress(InputError):
                if not _repeats(number(result := found[1] or found[2]), checks):
                    unchecked[str(place)].append(result)
    for where, cells in unchecked.items():
        yield Skipped(f"{listed(cells, 5)} ({where}): {NO_SOURCE}")


def _rules(row: JudgedRow, value: Value) -> list[Rule]:
    """List the rules that a figure outside the rows may have been worked to."""
    return row.basis.for_label(value.label, [row.rule, *row.basis.rules[:3], *row.basis.usual])


def _check_named_rows(figures: Iterable[Stated], rows: Sequence[JudgedRow]) -> Iterator[Check]:
    """Check a further table that names the rows again. A column of it is theirs if half of it follows from them."""
    columns = defaultdict[object, list[tuple[JudgedRow, Value]]](list)
    for value, _, _, line in figures:
        named = [row for row in rows if line and {row.transmitter.name, row.transmitter.radio} & {*line.filled}]
        if len(named) == 1:
            columns[value.place.sheet, value.label].append((named[0], value))
    for column in columns.values():
        under_each_rule = (
            [row.own(check) for row, value in column for check in checks_in([check_value(row.under(rule), value)])]
            for rule in _rules(*column[0])
        )
        checks = max(under_each_rule, key=agreeing)
        if agreeing(checks) * 2 >= len(column):
            yield from checks


def _following(value: Value, rows: Sequence[JudgedRow]) -> Iterator[Check]:
    """Yield each check by which a figure agrees as the result or the limit of some row, in either tier."""
    rules = _rules(rows[0], value) if rows else []
    rules += [rule._replace(tier="occupational") for rule in rules]
    for meant in (value, with_role(value, "limit")) if value.label.field in LEVELS else (value,):
        for rule in {str(rule): rule for rule in rules}.values():
            for row in rows:
                if isinstance(check := check_value(row.under(rule), meant), Check) and not check.is_wrong:
                    yield check


def _is_total(printed: Printed, place: Place, of_rows: Sequence[Outcome]) -> bool:
    total = check_total(place, printed, of_rows)
    return isinstance(total, Check) and (not total.is_wrong or bool(total.cause))


def _is_limit(stated: Stated, printed: Printed) -> bool:
    """Tell whether a figure may only quote a limit, as exhibits do for other bands, tiers and rules."""
    role = stated.value.label.field
    if role == "limit" or stated.line:
        return role in ("limit", "threshold")
    return _is_round(printed) or (role in LEVELS and bool(re.search(_WORDS_OF_LIMIT, stated.lead)))


def _is_round(printed: Printed) -> bool:
    return float(f"{printed.bare:.1g}") == printed.bare


def _repeats(printed: Printed, checks: Sequence[Check]) -> bool:
    """Tell whether a figure repeats a result that was checked, as it was printed or as it should be."""
    for check in checks:
        if check.code not in ("limit-table", "power", "gain", "eirp", "total"):
            values = [check.printed.value, check.right]
            if "x" in (printed.unit, check.printed.unit):  # one of them leaves its unit out
                values.append(check.printed.bare * printed.size)
            if printed.follows(*values):
                return True
    return False
