"""Powers and gains in one row that should follow from each other."""

import math
from collections.abc import Iterator, Sequence

from rflimits.quantities.physics import from_db, to_db
from rflimits_audit.checks import Check, Slip, outcome_of
from rflimits_audit.known_mistakes import density_slips, roundings, spread
from rflimits_audit.printed import POWER_UNITS, PrintedResult, is_cut_from
from rflimits_tables.blocks import Place
from rflimits_tables.declarations import TOTAL, TUNE_UP, Conflict, Declared
from rflimits_tables.figures import Figure, figure
from rflimits_tables.transmitters import TransmitterRow


def check_inputs(row: TransmitterRow) -> Iterator[Check]:
    """One check for each power and gain beside those that were used."""
    yield from (_conflict(row, conflict) for conflict in row.conflicts)
    for used, declared in ((row.power, row.powers), (row.gain, row.gains)):
        for other in declared:
            if used and other.kind not in ("conducted", row.transmitter.power_kind):
                yield _radiated(row, other)
            elif short := _below_its_ports(row, other):
                yield short
            elif other is not used:
                code = other.label.field or ""
                yield Check(code, code, _place(row, other), PrintedResult(other.figure), other.figure.value, "right")


def check_worked_power(row: TransmitterRow, tabled: Sequence[TransmitterRow]) -> Iterator[Check]:
    """A worked line must not start from less than any power that a table gives at its frequency."""
    same = [other for other in tabled if other.transmitter.range_mhz == row.transmitter.range_mhz]
    powers_w = [power.figure.value * other.transmitter.duty for other in same for power in other.powers]
    powers_w += [other.transmitter.erp_w * other.transmitter.duty for other in same if other.transmitter.eirp_known]
    if row.power and powers_w and row.power.figure.value < min(powers_w):
        printed = _power(row.power.figure)
        rights = [min(powers_w), round(min(powers_w), 3)]  # the rule rounds it to a whole mW
        right = max(other.transmitter.power_w * other.transmitter.duty for other in same)
        slip = Slip("lower-power", "it is below every power that the table gives at this frequency")
        yield Check("power", "power", _place(row, row.power), printed, right, outcome_of(printed, rights), (slip,))


def _place(row: TransmitterRow, declared: Declared) -> Place:
    return next((value.place for value in row.values if value.label is declared.label), row.place)


def _power(printed: Figure) -> PrintedResult:
    text = printed.text.lower()
    unit = "dBW" if "dbw" in text else "dBm" if "db" in text else "mW" if "mw" in text else "W"
    return PrintedResult(printed, unit, POWER_UNITS[unit])


def _radiated(row: TransmitterRow, power: Declared) -> Check:
    transmitter = row.transmitter
    right_w = transmitter.eirp_w if power.kind == "eirp" else transmitter.erp_w
    printed = _power(figure(power.texts[0], power.figure.value, nominal=False))
    # It may be the time-averaged one, or that of the measured power where a tune-up power stands beside both.
    shares = [factor * share for factor in roundings(row) for share in (1, transmitter.duty)]
    if row.power and power.rank < row.power.rank and power.label.index < row.power.label.index:
        shares += [other.figure.value / row.power.figure.value for other in row.powers if other.kind == "conducted"]
    if transmitter.tune_up_db and power.rank < TUNE_UP <= max(p.rank for p in row.powers if p.kind == power.kind):
        shares.append(from_db(-transmitter.tune_up_db))  # the tolerance is added in a later column
    # A form may give a measured power beside the declared one.
    declared = (other for other in row.powers if other.kind == power.kind and other.figure.agrees(right_w))
    if (
        power.label.row is not None
        and power.figure.value < right_w
        and any(o.label is not power.label for o in declared)
    ):
        shares.append(power.figure.value / right_w)
    outcome = outcome_of(printed, (right_w * share for share in shares), spread(row))
    slips = tuple(slip for slip in density_slips(row) if outcome != "right" and printed.agrees(right_w * slip.density))
    right = f"{printed.like(right_w)} {power.kind.upper()}"
    return Check("eirp", "radiated power", _place(row, power), printed, right_w, outcome, slips, right_text=right)


def _below_its_ports(row: TransmitterRow, total: Declared) -> Check | None:
    if total.label.field != "power" or total.rank != TOTAL or total.label.port is not None:
        return None
    for ports in row.powers:
        comparable = len(ports.texts) > 1 and ports.rank <= TOTAL and ports.kind == total.kind
        if comparable and total.figure.value < ports.figure.value and not total.figure.consistent(ports.figure):
            slip = Slip("total-below-ports", f"the total is below the sum of its ports, {ports.figure.text}")
            return Check(
                "total", "total", _place(row, total), _power(total.figure), ports.figure.value, "wrong", (slip,)
            )
    return None


def _conflict(row: TransmitterRow, conflict: Conflict) -> Check:
    source, other = (declared.figure for declared in conflict)
    code = conflict.source.label.field or ""
    printed = PrintedResult(other) if code == "gain" else _power(other)
    slips = []
    if code == "gain" and other.agrees(to_db(source.value)):
        slips.append(Slip("dbi-as-factor", f"{source.text} was used as a numeric factor"))
    elif code == "gain" and other.agrees(math.sqrt(source.value)):
        slips.append(Slip("field-ratio", f"{source.text} was converted as a field ratio, 10^(dB/20)"))
    right = f"{printed.like(source.value)}{'x' * (code == 'gain')} (from {source.text})"
    outcome = "cut" if is_cut_from(other, source.value) and not slips else "wrong"
    return Check(code, code, _place(row, conflict.other), printed, source.value, outcome, (*slips,), right_text=right)
