"""Results that stand outside the rows. Each must repeat or follow from what was checked, or it is told as unchecked."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache

from rflimits.errors import InputError, quote
from rflimits.quantities.units import M_PER_UNIT
from rflimits_audit.arithmetic import NUMBER, statements
from rflimits_audit.checks import Check, Outcome, Skipped, agreeing, outcome_of
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.exemptions import check_threshold
from rflimits_audit.levels import LEVELS, UNITS, check_as
from rflimits_audit.passages import Stated
from rflimits_audit.printed import PLAIN, POWER_UNITS, PrintedResult, number, read
from rflimits_audit.regions import check_stated_region
from rflimits_audit.totals import is_some_total
from rflimits_exemptions.sar_exclusion import bundled_exclusion
from rflimits_tables.blocks import Place, SheetLine, Value
from rflimits_tables.transmitters import TransmitterRow

_UNITS = UNITS | {"exclusion": PLAIN, "threshold": POWER_UNITS, "near_field": M_PER_UNIT, "far_field": M_PER_UNIT}
_OF_LIMIT = r"(?i)limit|exceed|permissible|allow|reference level|threshold|less than|below|[<≤>≥]|safe power|shall"
_ROWS_TRIED, _MOST_QUOTED = 60, 4


@cache
def _worked_patterns() -> tuple[str, str]:
    """Build the patterns of the result in "... = 0.44 < 3" and in "... + 0.2 = 0.44", whatever the rest of the line."""
    limits = "|".join(re.escape(f"{limit:g}") for limit in bundled_exclusion().limits)
    return (
        rf"= ?({NUMBER}) ?[<≤]=? ?(?:{limits}|1)(?:\.0+)?(?![0-9]|\.[0-9])",
        r"\+ ?\(?0\.[0-9]+[^=+a-zA-Z]{0,30}= ?(0\.[0-9]+)(?![0-9]| ?(?:dB|[-+*/]))",
    )


def check_leftovers(
    lines: Sequence[SheetLine],
    stated_figures: Sequence[Stated],
    rows: Sequence[TransmitterRow],
    checks: Sequence[Check],
    rule: Rule,
    basis: Basis,
) -> Iterator[Outcome]:
    figures = list(_outside(stated_figures, rows, checks))
    rules = [rule, *basis.rules[:3], *basis.usual]
    rows = rows[:_ROWS_TRIED]
    yield from (keyed := list(_keyed([stated for stated, _ in figures], rows, rules, basis)))
    checks, left = [*checks, *keyed], defaultdict[Place, list[str]](list)
    dishes = [row for row in rows if row.transmitter.diameter_m]
    for stated, printed in figures:
        label, cell, where = stated.value
        regional = check_stated_region(stated, printed, dishes, rule, basis)
        if regional and not (regional[0].outcome == "wrong" and _is_limit(stated)):
            is_told = any(c.what == regional[0].what and c.printed.figure.value == printed.figure.value for c in checks)
            yield from regional[is_told:]
            checks += regional
        elif _repeats(printed, checks) or (label.field == "ratio" and is_some_total(printed, rows, checks)):
            continue
        elif check := _following(stated.value, rows, rules, basis):
            yield from () if _is_round(cell) else [check]  # "20 cm" or "1 mW/cm2" may only quote the rule
        elif not _is_limit(stated):
            left[Place(where.sheet, 0) if stated.line and where.sheet else where._replace(column=None)].append(cell)
    for where, text in statements(lines):
        worked = (found for pattern in _worked_patterns() for found in re.findall(pattern, text))
        if unchecked := [found for found in worked if not _repeats(number(found), checks)]:
            left[where] += unchecked
    for where, cells in left.items():
        cells = list(dict.fromkeys(cells))
        listed = ", ".join(cells[:_MOST_QUOTED]) + ", ..." * (len(cells) > _MOST_QUOTED)
        at = where if where.row else f"sheet {quote(where.sheet)}"
        yield Skipped(f"{listed} ({at}): printed as a result, but no row that was read gives it")


def _outside(
    figures: Sequence[Stated], rows: Sequence[TransmitterRow], checks: Sequence[Check]
) -> Iterator[tuple[Stated, PrintedResult]]:
    """The figures that are worded as results, and stand in no row, checked cell or reprinted table."""
    lines_of_rows = {value.place[:2] for row in rows for value in row.values}
    reprinted = {check.place.sheet or check.place.row for check in checks if check.code == "limit-table"}
    done = {check.place for check in checks if check.place.column is not None}
    for stated in figures:
        label, _, where = stated.value
        is_read = where in done or (stated.line and where[:2] in lines_of_rows)
        if label.field in _UNITS and not is_read and (where.sheet or where.row) not in reprinted:
            with suppress(InputError):
                yield stated, read(stated.value, _UNITS[label.field], "x")


def _keyed(
    figures: Sequence[Stated], rows: Sequence[TransmitterRow], rules: Sequence[Rule], basis: Basis
) -> Iterator[Check]:
    """A further table may name the rows again. A column of it is theirs if half of its cells follow from them."""
    columns = defaultdict[object, list[tuple[int, Value]]](list)
    for stated in figures:
        cells = {" ".join(cell.split()) for cell in (stated.line.filled if stated.line else ())}
        named = [number for number, row in enumerate(rows) if {row.transmitter.name, row.transmitter.radio} & cells]
        if len(named) == 1 and stated.value.label.field in UNITS:
            columns[stated.value.place.sheet, stated.value.label].append((named[0], stated.value))
    for column in columns.values():
        readings = (
            [
                c._replace(row=n + 1, name=rows[n].transmitter.name)
                for n, v in column
                if (c := check_as(v.label.field, rows[n], v, rule, basis))
            ]
            for rule in basis.for_label(column[0][1].label, rules)
        )
        checks = max(readings, key=agreeing)
        yield from checks if agreeing(checks) * 2 >= len(column) else ()


def _is_limit(stated: Stated) -> bool:
    """Exhibits quote the limits of other bands, tiers and rules, which are no results."""
    field = stated.value.label.field
    if field == "limit" or stated.line:
        return field in ("limit", "threshold")
    return _is_round(stated.value.cell) or (field in LEVELS and bool(re.search(_OF_LIMIT, stated.lead)))


def _is_round(text: str) -> bool:
    return bool(re.fullmatch(r"[0.]*[1-9]0*(\.0*)?", text))


def _repeats(printed: PrintedResult, checks: Sequence[Check]) -> bool:
    results = (check for check in checks if check.code not in ("limit-table", "power", "gain", "eirp", "total"))
    for check in results:
        values = [check.printed.figure.value, check.right]
        if "x" in (printed.unit, check.printed.unit):  # one of them leaves its unit out
            values.append(check.printed.bare * printed.size)
        if outcome_of(printed, values) != "wrong":
            return True
    return False


def _following(value: Value, rows: Sequence[TransmitterRow], rules: Sequence[Rule], basis: Basis) -> Check | None:
    """Its check as the result, limit or threshold of some row, in either tier, if any agrees."""
    rules, field = basis.for_label(value.label, rules), value.label.field
    rules = list({str(r): r for r in (*rules, *(rule._replace(tier="occupational") for rule in rules))}.values())
    outcomes: Iterable[Outcome | None]
    if field == "threshold":
        outcomes = (each for rule in rules for row in rows for each in check_threshold(row, value, rule, basis))
    else:
        fields = [field, *["limit"] * (field in LEVELS)] if field in UNITS else []
        outcomes = (check_as(each, row, value, rule, basis) for each in fields for rule in rules for row in rows)
    return next((each for each in outcomes if isinstance(each, Check) and each.outcome != "wrong"), None)
