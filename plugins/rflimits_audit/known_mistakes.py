"""The mistakes that exhibits are known to make, each as the factor by which it changes a power, density or limit.

Of those that fit a figure equally well, the first is reported.
"""

from collections.abc import Iterator

from rflimits.catalog.bands import bands_at, level_at, worst_level
from rflimits.quantities.physics import DIPOLE_GAIN, W_M2_PER_UNIT, from_db, to_db, to_dbm
from rflimits.quantities.rounding import distance_text
from rflimits_audit.checks import Slip
from rflimits_audit.judged import JudgedRow
from rflimits_audit.printed import Printed
from rflimits_tables.declarations import TUNE_UP

POINT_SLIPS = [Slip("decimal-point", "the decimal point is misplaced", factor) for factor in (10, 0.1, 100, 0.01)]


def level_slips(row: JudgedRow, printed: Printed, of_density: float, of_limit: float) -> Iterator[Slip]:
    """Yield the mistakes in a figure that goes with the density and with the limit to these exponents."""
    yield from unit_slips(printed)
    for slip in eirp_slips(row) if of_density else ():
        yield slip._replace(factor=slip.factor**of_density)
    for slip in _limit_slips(row) if of_limit else ():
        yield slip._replace(factor=slip.factor**of_limit)
    for size in (10, 0.1) if of_density and of_limit else ():
        yield Slip("wrong-unit", "W/m2 and mW/cm2 were mixed", size**of_density)
    edition, distance_m = row.rule.choice.edition, row.transmitter.distance_m
    if edition and distance_m and of_limit != -0.5:  # a safe distance does not depend on the row's own
        usual_m = edition.near_body.distance_m
        story = f"it was worked out for {distance_text(usual_m)}, not {distance_text(distance_m)}"
        yield Slip("other-distance", story, (distance_m / usual_m) ** (2 * of_density))
    if not of_limit:
        yield from POINT_SLIPS


def unit_slips(printed: Printed) -> Iterator[Slip]:
    for unit, size in W_M2_PER_UNIT.items() if printed.unit in W_M2_PER_UNIT else ():
        yield Slip("wrong-unit", f"the figure is in {unit} under a {printed.unit} heading", printed.size / size)


def power_slips(row: JudgedRow) -> Iterator[Slip]:
    transmitter = row.transmitter
    for source, other in row.conflicts:
        story = f"it follows from the wrong {other.figure.text}"
        yield Slip("inconsistent-input", story, other.figure.value / source.figure.value)
    yield Slip("tune-up-left-out", "the tune-up tolerance was left out", from_db(-transmitter.tune_up_db))
    tuned_w = transmitter.power_w * from_db(transmitter.tune_up_db)
    for power in row.powers:
        if power.kind == transmitter.power_kind:
            story = f"{power.figure.text} was used, not the highest declared power"
            if row.power and row.power.rank < TUNE_UP <= power.rank:
                story = f"the tune-up power {power.figure.text} was used, but {row.power.figure.text} was measured"
            yield Slip("lower-power", story, power.figure.value / tuned_w)
    if row.power and row.power.in_decibels and (level_dbm := to_dbm(tuned_w)) > 0:
        yield Slip("dbm-as-mw", f"{level_dbm:.4g} dBm was used as milliwatts", level_dbm / 1000 / tuned_w)


def eirp_slips(row: JudgedRow) -> Iterator[Slip]:
    """Yield the mistakes in a row's gain, power and duty factor."""
    gain_dbi = row.transmitter.gain_dbi or 0
    gain = from_db(gain_dbi)
    if gain_dbi > 0:
        yield Slip("dbi-as-factor", f"{gain_dbi:g} dBi was used as a numeric factor", gain_dbi / gain)
    for lower in row.gains if gain_dbi else ():
        yield Slip("lower-gain", f"{lower.figure.text} was used, not the highest gain", lower.figure.value / gain)
    yield Slip("gain-left-out", "the antenna gain was left out", 1 / gain)
    yield Slip("erp-as-eirp", "ERP was taken as EIRP", 1 / DIPOLE_GAIN)
    yield Slip("eirp-as-erp", "EIRP was taken as ERP", DIPOLE_GAIN)
    yield from power_slips(row)
    yield Slip("duty-left-out", "the duty factor was left out", 1 / row.transmitter.duty)
    for count in (2, 3, 4):
        if gain_dbi > to_db(count):
            yield Slip("array-gain-left-out", f"the 10·log({count}) dB of {count} antennas was left out", 1 / count)


def _limit_slips(row: JudgedRow) -> Iterator[Slip]:
    """Yield the mistakes in a limit: a misread formula, the wrong end of a range, or another tier or edition."""
    result, range_mhz = row.result, row.transmitter.range_mhz
    if not result.governing or not (limit_w_m2 := result.limit_w_m2):
        return
    table = result.governing.table
    for band in bands_at(table, result.frequency_mhz):
        if (cell := band.cells.get("s")) and cell.law and cell.law.exponent == -2:
            story = f"{cell.law.coefficient:g}/f was used for {cell.law.coefficient:g}/f²"
            yield Slip("square-left-out", story, result.frequency_mhz)
    for end_mhz in range_mhz:
        if level := level_at(table, end_mhz):
            story = f"the limit at {end_mhz:g} MHz was used, not the worst in the range"
            yield Slip("range-end", story, level.limit_w_m2 / limit_w_m2)
    for edition in row.basis.comparable:
        cause = "other-tier" if table in edition.tables else "other-edition"
        for other in edition.tables:
            if other.kind == table.kind and (level := worst_level(other, *range_mhz)):
                yield Slip(cause, f"the {other.tier} limit of {edition.key} was used", level.limit_w_m2 / limit_w_m2)
