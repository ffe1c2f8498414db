"""A power in dBm beside the same in mW or W, wherever the two stand."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from rflimits.quantities.units import normalise
from rflimits_audit.arithmetic import statements
from rflimits_audit.checks import Check, agreeing, outcome_of
from rflimits_audit.printed import POWER_UNITS, number
from rflimits_tables.blocks import Place, SheetLine, Value

_DIGITS = r"[0-9]{1,6}(?:\.[0-9]+)?"
_DBM = r"[-+]?[0-9]{1,2}(?:\.[0-9]+)?"
_PAIR = rf"(?<![-\w.,±/])(?<![-+±] )({_DBM}) ?dBm ?(?:= ?|\( ?[~≈]? ?)({_DIGITS}) ?(m?W)\b(?! ?[-+*/x×])"


def check_conversions(lines: Sequence[SheetLine], values: Iterable[Value], checks: Sequence[Check]) -> Iterator[Check]:
    """`values` are the cells of tables, in order. Two columns are one power if most of their rows say so."""
    told = {c.printed.bare for c in checks if c.outcome == "wrong"}
    done = {check.place for check in checks}
    columns = defaultdict[object, list[Check]](list)
    for level, power in pairwise(values):
        is_pair = level.label.unit == "dBm" and power.label.unit in ("mW", "W") and level.place[:2] == power.place[:2]
        dbm, amount = normalise(level.cell), normalise(power.cell)
        if is_pair and re.fullmatch(_DBM, dbm) and re.fullmatch(_DIGITS, amount):
            columns[level.place.sheet, level.label].append(_check(power.place, dbm, amount, power.label.unit or ""))
    found = [c for column in columns.values() if agreeing(column) * 2 > len(column) for c in column]
    for where, text in statements(lines):
        found += [_check(where, *pair) for pair in re.findall(_PAIR, text)]
    for check in found:
        if check.printed.bare not in told if check.outcome == "wrong" else check.place not in done:
            yield check


def _check(where: Place, dbm: str, amount: str, unit: str) -> Check:
    _, right, low, high = number(dbm, "dBm", POWER_UNITS["dBm"]).figure
    printed = number(f"{amount} {unit}", unit, POWER_UNITS[unit])
    outcome = outcome_of(printed, [right], (low / right, high / right))
    return Check("power", "power", where, printed, right, outcome, right_text=f"{printed.like(right)} (from {dbm} dBm)")
