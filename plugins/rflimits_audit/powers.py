"""Checking the powers and gains that should follow from each other: mW from dBm, an EIRP, a total from its ports."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from rflimits.quantities.physics import from_db, to_db
from rflimits.quantities.units import normalise
from rflimits_audit.checks import Check, Slip, agreeing
from rflimits_audit.judged import JudgedRow
from rflimits_audit.known_mistakes import eirp_slips
from rflimits_audit.passages import Statement, sole_quantity
from rflimits_audit.printed import POWER_UNITS, Printed, from_quantity, read
from rflimits_tables.blocks import Place, Value
from rflimits_tables.declarations import TOTAL, TUNE_UP, Declared
from rflimits_tables.figures import Figure, figure
from rflimits_tables.lexer import Quantity, scan
from rflimits_tables.transmitters import TransmitterRow


def check_inputs(row: JudgedRow) -> Iterator[Check]:
    """Yield a check of each power and gain that a row prints beside the ones that were used."""
    for source, other in row.conflicts:
        yield _check_conflict(source.figure, other, _place(row, other))
    for used, declared in ((row.power, row.powers), (row.gain, row.gains)):
        for other in declared:
            place, code = _place(row, other), other.label.field or ""
            if used and other.kind not in ("conducted", row.transmitter.power_kind):
                yield _check_radiated(row, other)
            elif ports := _ports_above(row, other):
                cause = Slip("total-below-ports", f"the total is below the sum of its ports, {ports.text}")
                yield Check("total", "total", place, _power(other.figure), [ports.value], outcome="wrong", cause=cause)
            elif other is not used:  # the reader has found that it agrees
                yield Check(code, code, place, Printed(other.figure), [other.figure.value])


def check_worked_power(row: JudgedRow, tabled: Sequence[TransmitterRow]) -> Iterator[Check]:
    """Check that a worked line does not start from less than every power that a table gives at its frequency."""
    same = [other for other in tabled if other.transmitter.range_mhz == row.transmitter.range_mhz]
    powers_w = [power.figure.value * other.transmitter.duty for other in same for power in other.powers]
    transmitters = [other.transmitter for other in same]
    powers_w += [each.erp_w * each.duty for each in transmitters if each.eirp_known]
    if row.power and row.power.figure.value < (lowest_w := min(powers_w, default=0)):
        highest_w = max(each.power_w * each.duty for each in transmitters)
        rights = [highest_w, lowest_w, round(lowest_w, 3)]  # the rule rounds it to a whole mW
        cause = Slip("lower-power", "it is below every power that the table gives at this frequency")
        yield Check("power", "power", _place(row, row.power), _power(row.power.figure), rights, cause=cause)


def check_compared_power(row: JudgedRow, value: Value) -> Check:
    """Check the power that an exemption compares: the higher of the conducted and the radiated one, or either."""
    transmitter, is_higher = row.transmitter, value.label.has("higher", "greater")
    # "The greater of the two" means the radiated power that the row prints.
    kind = value.label.radiated or (max(other.label.radiated or "" for other in row.values) if is_higher else "")
    radiated_w = {"EIRP": transmitter.eirp_w, "ERP": transmitter.erp_w}.get(kind, 0)
    right_w = max(transmitter.conducted_w or 0, radiated_w) if is_higher or not radiated_w else radiated_w
    rights = [(right_w or transmitter.eirp_w) * duty for duty in (transmitter.duty, 1)]
    return Check("power", "power", value.place, read(value), rights, spread=row.spread())


def _place(row: JudgedRow, declared: Declared) -> Place:
    return next((value.place for value in row.values if value.label is declared.label), row.place)


def _power(printed: Figure) -> Printed:
    return Printed(printed, next((each.unit for each in scan(printed.text) if each.unit in POWER_UNITS), None) or "dBm")


def _check_radiated(row: JudgedRow, power: Declared) -> Check:
    """Check a printed EIRP or ERP against the row's conducted power and gain."""
    transmitter = row.transmitter
    right_w = transmitter.eirp_w if power.kind == "eirp" else transmitter.erp_w
    printed = _power(figure(power.texts[0], power.figure.value, nominal=False))
    # It may be the time-averaged one, or that of the measured power where a tune-up power stands beside both.
    factors = [factor * duty for factor in row.roundings for duty in (1, transmitter.duty)]
    if row.power and power.rank < row.power.rank and power.label.index < row.power.label.index:
        factors += [other.figure.value / row.power.figure.value for other in row.powers if other.kind == "conducted"]
    alike = [other for other in row.powers if other.kind == power.kind and other.label is not power.label]
    if power.rank < TUNE_UP and any(other.rank >= TUNE_UP for other in alike):
        factors.append(from_db(-transmitter.tune_up_db))  # the tolerance is added in a later column
    # A form may give a measured power beside the declared one.
    if power.label.row is not None and any(other.figure.agrees(right_w) for other in alike):
        factors.append(min(printed.value / right_w, 1))
    rights, text = [right_w * factor for factor in factors], f"{printed.like(right_w)} {power.kind.upper()}"
    place = _place(row, power)
    return Check("eirp", "radiated power", place, printed, rights, eirp_slips(row), row.spread(), right_text=text)


def _ports_above(row: JudgedRow, total: Declared) -> Figure | None:
    """Return the sum of the ports, if `total` is a total power below that. A higher one is no fault."""
    is_total = total.label.field == "power" and total.rank == TOTAL and total.label.port is None
    for ports in row.powers if is_total else ():
        comparable = len(ports.texts) > 1 and ports.rank <= TOTAL and ports.kind == total.kind
        if comparable and total.figure.value < ports.figure.value and not total.figure.consistent(ports.figure):
            return ports.figure
    return None


def _check_conflict(source: Figure, other: Declared, place: Place) -> Check:
    """Check a power or gain against the same in decibels, which the reader found to disagree with it."""
    text, right, *_ = source
    if other.label.field == "power":
        printed = _power(other.figure)
        return Check("power", "power", place, printed, [right], right_text=f"{printed.like(right)} (from {text})")
    slips = [
        Slip("dbi-as-factor", f"{text} was used as a numeric factor", to_db(right) / right),
        Slip("field-ratio", f"{text} was converted as a field ratio, 10^(dB/20)", right**-0.5),
    ]
    check = Check("gain", "gain", place, Printed(other.figure), [right], slips)
    if any(map(check.is_given_by, check.slips)):  # even if it is close
        check.outcome = "wrong"
    check.right_text = f"{check.printed.like(right)}x (from {text})"
    return check


def check_conversions(texts: Sequence[Statement], cells: Iterable[Value], done: Sequence[Check]) -> Iterator[Check]:
    """Check each power in dBm against the same in mW or W right after it, in any sentence or table.

    Two columns of `cells` hold one power if most of their rows say so. What is `done` already is left out.
    """
    columns = defaultdict[object, list[Check]](list)
    for level, power in pairwise(cells):
        if level.label.unit == "dBm" and power.label.unit in ("mW", "W") and level.place[:2] == power.place[:2]:
            dbm, amount = (sole_quantity(normalise(value.cell)) for value in (level, power))
            if dbm and amount:
                columns[level.place.sheet, level.label].append(_conversion(power.place, dbm, amount, power.label.unit))
    found = [check for column in columns.values() if agreeing(column) * 2 > len(column) for check in column]
    for place, text in texts:
        for dbm, amount in pairwise(scan(text) if "dBm" in text else ()):
            is_restated = text[dbm.end : amount.start].strip(" ~≈") in ("=", "(")
            is_term = dbm.before.rstrip().endswith(tuple("-+±/")) or amount.after.lstrip().startswith(tuple("-+*/x×"))
            if dbm.unit == "dBm" and amount.unit in ("mW", "W") and is_restated and not is_term:
                found.append(_conversion(place, dbm, amount, amount.unit))
    reported = {check.printed.bare for check in done if check.is_wrong}
    places = {check.place for check in done}
    for check in found:
        if check.printed.bare not in reported if check.is_wrong else check.place not in places:
            yield check


def _conversion(place: Place, dbm: Quantity, amount: Quantity, unit: str) -> Check:
    _, right, low, high = from_quantity(dbm, "dBm").figure
    printed = from_quantity(amount, unit)
    text = f"{printed.like(right)} (from {dbm.value:g} dBm)"
    return Check("power", "power", place, printed, [right], spread=(low / right, high / right), right_text=text)
