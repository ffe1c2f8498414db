"""The mistakes that exhibits are known to make, each as the factor by which it changes a power, density or limit."""

from collections.abc import Iterable, Iterator, Sequence

from rflimits.catalog.bands import bands_at, level_at, worst_level
from rflimits.catalog.edition import Edition
from rflimits.exposure.results import TransmitterResult
from rflimits.quantities.physics import DIPOLE_GAIN, W_M2_PER_UNIT, from_db, to_db, to_dbm
from rflimits_audit.checks import Slip
from rflimits_audit.printed import PrintedResult
from rflimits_tables.declarations import TUNE_UP
from rflimits_tables.transmitters import TransmitterRow

POINT_SLIPS = [Slip("decimal-point", "the decimal point is misplaced", factor) for factor in (10, 0.1, 100, 0.01)]


def raised(slips: Iterable[Slip], exponent: float) -> Iterator[Slip]:
    """Carry slips over to a figure that goes with the slipped quantity to the power `exponent`."""
    for slip in slips if exponent else ():
        yield slip._replace(factor=slip.factor**exponent)


def unit_slips(printed: PrintedResult) -> Iterator[Slip]:
    for unit, size in W_M2_PER_UNIT.items() if printed.unit in W_M2_PER_UNIT else ():
        yield Slip("wrong-unit", f"the figure is in {unit} under a {printed.unit} heading", printed.size / size)


def power_slips(row: TransmitterRow) -> Iterator[Slip]:
    transmitter = row.transmitter
    for source, other in row.conflicts:
        story = f"it follows from the wrong {other.figure.text}"
        yield Slip("inconsistent-input", story, other.figure.value / source.figure.value)
    if transmitter.tune_up_db:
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


def eirp_slips(row: TransmitterRow) -> Iterator[Slip]:
    """Yield the mistakes in a row's gain, power and duty factor. Of those that fit equally, the first is reported."""
    transmitter = row.transmitter
    gain_dbi = transmitter.gain_dbi or 0
    gain = from_db(gain_dbi)
    if gain_dbi > 0:
        yield Slip("dbi-as-factor", f"{gain_dbi:g} dBi was used as a numeric factor", gain_dbi / gain)
    for lower in row.gains if gain_dbi else ():
        yield Slip("lower-gain", f"{lower.figure.text} was used, not the highest gain", lower.figure.value / gain)
    yield Slip("gain-left-out", "the antenna gain was left out", 1 / gain)
    yield Slip("erp-as-eirp", "ERP was taken as EIRP", 1 / DIPOLE_GAIN)
    yield Slip("eirp-as-erp", "EIRP was taken as ERP", DIPOLE_GAIN)
    yield from power_slips(row)
    yield Slip("duty-left-out", "the duty factor was left out", 1 / transmitter.duty)
    for count in (2, 3, 4):
        if gain_dbi > to_db(count):
            yield Slip("array-gain-left-out", f"the 10·log({count}) dB of {count} antennas was left out", 1 / count)


def limit_slips(result: TransmitterResult, editions: Sequence[Edition]) -> Iterator[Slip]:
    """Yield the mistakes in a limit: a misread formula, the wrong end of a range, or a limit of other `editions`."""
    if not result.governing or not result.limit_w_m2:
        return
    table, frequency_mhz = result.governing.table, result.frequency_mhz
    for band in bands_at(table, frequency_mhz):
        if (cell := band.cells.get("s")) and cell.law and cell.law.exponent == -2:
            story = f"{cell.law.coefficient:g}/f was used for {cell.law.coefficient:g}/f²"
            yield Slip("square-left-out", story, frequency_mhz)
    for end_mhz in result.transmitter.range_mhz:
        if level := level_at(table, end_mhz):
            story = f"the limit at {end_mhz:g} MHz was used, not the worst in the range"
            yield Slip("range-end", story, level.limit_w_m2 / result.limit_w_m2)
    for edition in editions:
        for other in edition.tables:
            if other.kind == table.kind and (level := worst_level(other, *result.transmitter.range_mhz)):
                cause = "other-tier" if table in edition.tables else "other-edition"
                story = f"the {other.tier} limit of {edition.key} was used"
                yield Slip(cause, story, level.limit_w_m2 / result.limit_w_m2)
