"""Checking the powers and gains that should follow from each other: mW from dBm, an EIRP, a total from its ports."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from rflimits.quantities.physics import from_db, to_db
from rflimits.quantities.units import normalise
from rflimits_audit.checks import Check, Slip, agreeing, compare
from rflimits_audit.judged import JudgedRow
from rflimits_audit.known_mistakes import eirp_slips
from rflimits_audit.passages import Statement, sole_quantity
from rflimits_audit.printed import POWER_UNITS, PrintedResult, from_quantity, read
from rflimits_tables.blocks import Place, Value
from rflimits_tables.declarations import TOTAL, TUNE_UP, Conflict, Declared
from rflimits_tables.figures import Figure, figure
from rflimits_tables.lexer import Quantity, scan
from rflimits_tables.transmitters import TransmitterRow


def check_inputs(judged: JudgedRow) -> Iterator[Check]:
    """Yield a check of each power and gain that a row prints beside the ones that were used."""
    row = judged.row
    yield from (_conflict(row, conflict) for conflict in row.conflicts)
    for used, declared in ((row.power, row.powers), (row.gain, row.gains)):
        for other in declared:
            if used and other.kind not in ("conducted", row.transmitter.power_kind):
                yield _radiated(judged, other)
            elif short := _below_its_ports(row, other):
                yield short
            elif other is not used:
                code = other.label.field or ""
                yield compare(code, code, _place(row, other), PrintedResult(other.figure), [other.figure.value])


def check_worked_power(row: TransmitterRow, tabled: Sequence[TransmitterRow]) -> Iterator[Check]:
    """Check that a worked line does not start from less than every power that a table gives at its frequency."""
    same = [other for other in tabled if other.transmitter.range_mhz == row.transmitter.range_mhz]
    powers_w = [power.figure.value * other.transmitter.duty for other in same for power in other.powers]
    powers_w += [other.transmitter.erp_w * other.transmitter.duty for other in same if other.transmitter.eirp_known]
    if row.power and powers_w and row.power.figure.value < min(powers_w):
        highest_w = max(other.transmitter.power_w * other.transmitter.duty for other in same)
        rights = [highest_w, min(powers_w), round(min(powers_w), 3)]  # the rule rounds it to a whole mW
        slip = Slip("lower-power", "it is below every power that the table gives at this frequency")
        yield compare("power", "power", _place(row, row.power), _power(row.power.figure), rights)._replace(
            slips=(slip,)
        )


def check_compared_power(judged: JudgedRow, value: Value) -> Check:
    """Check the power that an exemption compares: the higher of the conducted and the radiated one, or either."""
    row, transmitter, label = judged.row, judged.row.transmitter, value.label
    is_higher = label.has("higher", "greater")
    # "The greater of the two" means the radiated power that the row prints.
    kind = label.radiated or (max(other.label.radiated or "" for other in row.values) if is_higher else "")
    radiated_w = {"EIRP": transmitter.eirp_w, "ERP": transmitter.erp_w}.get(kind, 0)
    right_w = max(transmitter.conducted_w or 0, radiated_w) if is_higher or not radiated_w else radiated_w
    rights = [(right_w or transmitter.eirp_w) * duty for duty in (transmitter.duty, 1)]
    return compare("power", "power", value.place, read(value), rights, judged.spread())


def _place(row: TransmitterRow, declared: Declared) -> Place:
    return next((value.place for value in row.values if value.label is declared.label), row.place)


def _power(printed: Figure) -> PrintedResult:
    unit = next((quantity.unit for quantity in scan(printed.text) if quantity.unit in POWER_UNITS), None) or "dBm"
    return PrintedResult(printed, unit, POWER_UNITS[unit])


def _radiated(judged: JudgedRow, power: Declared) -> Check:
    """Check a printed EIRP or ERP against the row's conducted power and gain."""
    row, transmitter = judged.row, judged.row.transmitter
    right_w = transmitter.eirp_w if power.kind == "eirp" else transmitter.erp_w
    printed = _power(figure(power.texts[0], power.figure.value, nominal=False))
    # It may be the time-averaged one, or that of the measured power where a tune-up power stands beside both.
    factors = [factor * duty for factor in judged.roundings for duty in (1, transmitter.duty)]
    if row.power and power.rank < row.power.rank and power.label.index < row.power.label.index:
        factors += [other.figure.value / row.power.figure.value for other in row.powers if other.kind == "conducted"]
    alike = [other for other in row.powers if other.kind == power.kind and other.label is not power.label]
    if power.rank < TUNE_UP and any(other.rank >= TUNE_UP for other in alike):
        factors.append(from_db(-transmitter.tune_up_db))  # the tolerance is added in a later column
    # A form may give a measured power beside the declared one.
    if power.label.row is not None and any(other.figure.agrees(right_w) for other in alike):
        factors.append(min(power.figure.value / right_w, 1))
    rights = [right_w * factor for factor in factors]
    check = compare("eirp", "radiated power", _place(row, power), printed, rights, judged.spread(), eirp_slips(row))
    return check._replace(right_text=f"{printed.like(right_w)} {power.kind.upper()}")


def _below_its_ports(row: TransmitterRow, total: Declared) -> Check | None:
    """Return a failed check if `total` is a total power below the sum of its ports. A higher one is no fault."""
    if total.label.field != "power" or total.rank != TOTAL or total.label.port is not None:
        return None
    for ports in row.powers:
        comparable = len(ports.texts) > 1 and ports.rank <= TOTAL and ports.kind == total.kind
        if comparable and total.figure.value < ports.figure.value and not total.figure.consistent(ports.figure):
            slip = Slip("total-below-ports", f"the total is below the sum of its ports, {ports.figure.text}")
            printed = _power(total.figure)
            return Check("total", "total", _place(row, total), printed, ports.figure.value, "wrong", (slip,))
    return None


def _conflict(row: TransmitterRow, conflict: Conflict) -> Check:
    """Check a power or gain against the same in decibels, which the reader found to disagree with it."""
    source, other = conflict.source.figure, conflict.other.figure
    code, place = conflict.source.label.field or "", _place(row, conflict.other)
    if code != "gain":
        check = compare(code, code, place, _power(other), [source.value])
        return check._replace(right_text=f"{check.printed.like(source.value)} (from {source.text})")
    slips = [
        Slip("dbi-as-factor", f"{source.text} was used as a numeric factor", to_db(source.value) / source.value),
        Slip("field-ratio", f"{source.text} was converted as a field ratio, 10^(dB/20)", source.value**-0.5),
    ]
    check = compare(code, code, place, PrintedResult(other), [source.value], slips=slips)
    outcome = "wrong" if any(not slip.loose for slip in check.slips) else check.outcome
    return check._replace(outcome=outcome, right_text=f"{check.printed.like(source.value)}x (from {source.text})")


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
            is_pair = dbm.unit == "dBm" and amount.unit in ("mW", "W")
            is_restated = text[dbm.end : amount.start].strip(" ~≈") in ("=", "(")
            is_term = dbm.before.rstrip().endswith(tuple("-+±/")) or amount.after.lstrip().startswith(tuple("-+*/x×"))
            if is_pair and is_restated and not is_term:
                found.append(_conversion(place, dbm, amount, amount.unit or ""))
    reported = {check.printed.bare for check in done if check.is_wrong}
    places = {check.place for check in done}
    for check in found:
        if check.printed.bare not in reported if check.is_wrong else check.place not in places:
            yield check


def _conversion(place: Place, dbm: Quantity, amount: Quantity, unit: str) -> Check:
    _, right, low, high = from_quantity(dbm, "dBm", POWER_UNITS["dBm"]).figure
    printed = from_quantity(amount, unit, POWER_UNITS[unit])
    text = f"{printed.like(right)} (from {dbm.value:g} dBm)"
    return compare("power", "power", place, printed, [right], (low / right, high / right), right_text=text)
