"""Recomputing the figures printed in a table, and naming the likely cause of each mismatch."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rflimits.catalog.edition import TIER_ALIASES, Edition
from rflimits.catalog.index import Catalog
from rflimits.catalog.table import bands_at, level_at, worst_level
from rflimits.errors import InputError, RflimitsError, place, quote
from rflimits.exposure.assess import Question, assess
from rflimits.exposure.device import Device, Transmitter
from rflimits.exposure.results import TransmitterResult
from rflimits.inputs.tables.cells import cell_values, is_blank
from rflimits.inputs.tables.declared import TOTAL, Conflict
from rflimits.inputs.tables.figures import Figure, figure, leading_number
from rflimits.inputs.tables.headings import FILLERS, RESULT_FIELDS, Column
from rflimits.inputs.tables.reader import TableReader
from rflimits.inputs.tables.rows import Row
from rflimits.physics import DIPOLE_GAIN, W_M2_PER_UNIT, from_db, to_db, to_dbm
from rflimits.rounding import figures
from rflimits.units import M_PER_UNIT, canonical_unit

_UNITS = {"density": W_M2_PER_UNIT, "limit": W_M2_PER_UNIT, "ratio": {"x": 1.0, "%": 0.01}, "min_distance": M_PER_UNIT}
# How each printed figure follows from the density S and the limit L: S^a · L^b.
_POWERS = {"density": (1, 0), "limit": (0, 1), "ratio": (1, -1), "min_distance": (0.5, -0.5)}


@dataclass(frozen=True)
class Finding:
    row: int  # from 1, counting data rows
    code: str
    message: str
    sheet_row: int
    name: str
    column: str
    printed: str
    right: str
    flatters: bool
    changes_verdict: bool
    cause: str | None


class Audit(NamedTuple):
    rule: str
    rows: int
    figures: int
    findings: list[Finding]
    unchecked: list[str]


class _Slip(NamedTuple):
    """A known mistake, as the factors by which it would change the density and the limit."""

    cause: str
    story: str
    density: float = 1.0
    limit: float = 1.0


class _Mismatch(NamedTuple):
    code: str
    column: Column
    printed: str
    right: str
    ratio_factor: float  # what the mistake does to the exposure ratio
    slip: _Slip | None


def audit(reader: TableReader, question: Question, catalog: Catalog, comparable: Sequence[Edition]) -> Audit:
    """`comparable` are the editions whose limits might have been used by mistake."""
    if len(question.asked) != 1:
        raise InputError("an audit takes one regime and one tier; name just one of each")
    columns = reader.layout.of(*RESULT_FIELDS)
    questions = {column.index: _question_for(column, question, catalog) for column in columns}
    findings, unchecked = [], []
    count = checked = 0
    for count, row in enumerate(reader.rows(), 1):
        result = _result(row.transmitter, question)
        inputs = list(_input_mismatches(row))
        checked += max(len(row.powers) - 1, 0) + max(len(row.gains) - 1, 0) + len(row.conflicts)
        findings += [_finding(count, row, mismatch, result.ratio) for mismatch in inputs]
        for column in columns:
            if is_blank(row.cells[column.index]):
                continue
            own = result if questions[column.index] is question else _result(row.transmitter, questions[column.index])
            try:
                with place(column.label):
                    printed, unit = _printed(row, column, reader)
            except InputError as error:
                reader.problems.add(reader.where(row.number), error)
                continue
            right = _right(own, column.field or "")
            if right is None:
                unchecked.append(f"row {count}, {column.label}: no distance, or no limit at this frequency")
                continue
            checked += 1
            if mismatch := _compare(row, own, column, printed, unit, right, comparable):
                findings.append(_finding(count, row, mismatch, own.ratio))
    if not checked:
        why = f" ({unchecked[0]})" if unchecked else ""
        raise InputError(
            f"holds no printed figure that can be checked{why}; name one with --column 'HEADING=density:mW/cm2'"
        )
    [(choice, tier)] = question.asked
    return Audit(
        f"{choice.edition.key if choice.edition else choice.regime}, {tier}", count, checked, findings, unchecked
    )


def _question_for(column: Column, question: Question, catalog: Catalog) -> Question:
    """A heading such as "IC limit" or "Controlled limit" names its own rule."""
    [(choice, tier)] = question.asked
    for word in set(column.words) - FILLERS:
        if TIER_ALIASES.get(word, word) in ("public", "occupational"):
            tier = TIER_ALIASES.get(word, word)
        elif re.search(rf"\b{word.upper()}\b", column.heading) or len(word) > 3:
            try:
                named = catalog.choose(word, question.on)[0]
            except RflimitsError:
                continue
            choice = choice if named.regime == choice.regime else named
    return question if [(choice, tier)] == list(question.asked) else replace(question, asked=[(choice, tier)])


def _result(transmitter: Transmitter, question: Question) -> TransmitterResult:
    return assess(Device(transmitters=(transmitter,)), question).evaluations[0].transmitters[0]


def _right(result: TransmitterResult, field: str) -> float | None:
    values = {"density": result.s_w_m2, "limit": result.limit_w_m2, "ratio": result.ratio}
    return values.get(field, result.min_distance_m)


def _printed(row: Row, column: Column, reader: TableReader) -> tuple[Figure, str]:
    [text] = cell_values(row.cells[column.index], column, reader.mark_of)
    number, half = leading_number(text)
    typed = re.sub(r"^[-+ .0-9]*(e[-+]?[0-9]+)?|[ ^]", "", text.lower())
    factors = _UNITS[column.field or ""]
    unit = next((unit for unit in factors if unit.lower() == typed or unit == canonical_unit(typed)), None)
    if not typed and column.field == "ratio":
        unit = "x"
    elif not typed and column.field == "limit":  # a bare limit is in the unit of the density beside it
        unit = next((other.unit for other in reader.layout.of("density")), None)
    if unit is None or unit not in factors or number < 0:
        fix = f"--column {column.letter}={column.field}:{next(iter(factors))}"
        raise InputError(f"{quote(text)} needs a positive number with a unit; correct it, or give {fix}")
    factor = factors[unit]
    # A distance may have been rounded up.
    below = 2 * half if column.field == "min_distance" else half
    return Figure(text, number * factor, (number - below) * factor, (number + half) * factor), unit


def _compare(
    row: Row,
    result: TransmitterResult,
    column: Column,
    printed: Figure,
    unit: str,
    right: float,
    editions: Sequence[Edition],
) -> _Mismatch | None:
    field = column.field or ""
    of_density, of_limit = _POWERS[field]
    if any(printed.agrees(right * factor**of_density) for factor in _roundings(row)):
        return None
    slips = [*_density_slips(row), *_limit_slips(result, editions)]
    if field in ("density", "limit"):
        for other, size in W_M2_PER_UNIT.items():
            factor = W_M2_PER_UNIT[unit] / size
            slips.insert(0, _Slip("wrong-unit", f"the figure is in {other} under a {unit} heading", factor, factor))
    else:
        slips += [_Slip("wrong-unit", "W/m2 and mW/cm2 were mixed", factor) for factor in (10, 0.1)]
    slip = next((s for s in slips if printed.agrees(right * s.density**of_density * s.limit**of_limit)), None)
    ratio_factor = (printed.value / right) ** {"limit": -1, "min_distance": 2}.get(field, 1) if printed.value else 0
    right_text = figures(right / _UNITS[field][unit]) + ("" if unit == "x" else f" {unit}")
    return _Mismatch(field.removeprefix("min_"), column, printed.text, right_text, ratio_factor, slip)


def _roundings(row: Row) -> list[float]:
    """The lab may have worked from the rounded mW or numeric gain that it printed."""
    options = []
    for used, printed in ((row.power, row.powers), (row.gain, row.gains)):
        twins = [
            other for other in printed if used and other.kind == used.kind and other.figure.consistent(used.figure)
        ]
        options.append([1.0, *(other.figure.value / used.figure.value for other in twins if used)])
    return [power * gain for power in options[0] for gain in options[1]]


def _density_slips(row: Row) -> Iterator[_Slip]:
    transmitter = row.transmitter
    if gain_dbi := transmitter.gain_dbi:
        gain = from_db(gain_dbi)
        if gain_dbi > 0:
            yield _Slip("dbi-as-factor", f"{gain_dbi:g} dBi was used as a numeric factor", gain_dbi / gain)
        yield _Slip("gain-left-out", "the antenna gain was left out", 1 / gain)
    yield _Slip("erp-as-eirp", "ERP was taken as EIRP", 1 / DIPOLE_GAIN)
    yield _Slip("eirp-as-erp", "EIRP was taken as ERP", DIPOLE_GAIN)
    for source, other in row.conflicts:
        story = f"it follows from the wrong {other.figure.text}"
        yield _Slip("inconsistent-input", story, other.figure.value / source.figure.value)
    if transmitter.tune_up_db:
        yield _Slip("tune-up-left-out", "the tune-up tolerance was left out", from_db(-transmitter.tune_up_db))
    tuned_w = transmitter.power_w * from_db(transmitter.tune_up_db)
    for power in row.powers:
        if power.kind == transmitter.power_kind:
            story = f"{power.figure.text} was used, not the highest declared power"
            yield _Slip("lower-power", story, power.figure.value / tuned_w)


def _limit_slips(result: TransmitterResult, editions: Sequence[Edition]) -> Iterator[_Slip]:
    if not result.governing or not result.limit_w_m2:
        return
    table, frequency_mhz = result.governing.table, result.frequency_mhz
    for band in bands_at(table, frequency_mhz):
        if (cell := band.cells.get("s")) and cell.law and cell.law.exponent == -2:
            story = f"{cell.law.coefficient:g}/f was used for {cell.law.coefficient:g}/f²"
            yield _Slip("square-left-out", story, limit=frequency_mhz)
    for end_mhz in result.transmitter.range_mhz:
        if level := level_at(table, end_mhz):
            story = f"the limit at {end_mhz:g} MHz was used, not the worst in the range"
            yield _Slip("range-end", story, limit=level.limit_w_m2 / result.limit_w_m2)
    for edition in editions:
        for other in edition.tables:
            if other.kind == table.kind and (level := worst_level(other, *result.transmitter.range_mhz)):
                cause = "other-tier" if table in edition.tables else "other-edition"
                story = f"the {other.tier} limit of {edition.key} was used"
                yield _Slip(cause, story, limit=level.limit_w_m2 / result.limit_w_m2)


def _input_mismatches(row: Row) -> Iterator[_Mismatch]:
    yield from map(_conflict, row.conflicts)
    transmitter = row.transmitter
    for power in row.powers:
        if power.kind not in ("conducted", transmitter.power_kind):
            right_w = transmitter.eirp_w if power.kind == "eirp" else transmitter.erp_w
            printed = figure(power.texts[0], power.figure.value, nominal=False)
            # A printed EIRP may be the time-averaged one.
            if not any(printed.agrees(right_w * f * share) for f in _roundings(row) for share in (1, transmitter.duty)):
                slip = next((slip for slip in _density_slips(row) if printed.agrees(right_w * slip.density)), None)
                right = f"{_power_like(printed.text, right_w)} {power.kind.upper()}"
                yield _Mismatch("eirp", power.column, printed.text, right, printed.value / right_w, slip)
        for ports in row.powers if power.rank == TOTAL and power.column.port is None else ():
            comparable = len(ports.texts) > 1 and ports.rank <= TOTAL and ports.kind == power.kind
            if comparable and power.figure.value < ports.figure.value and not power.figure.consistent(ports.figure):
                slip = _Slip("total-below-ports", f"the total is below the sum of its ports, {ports.figure.text}")
                right = _power_like(power.figure.text, ports.figure.value)
                yield _Mismatch(
                    "total", power.column, power.figure.text, right, power.figure.value / ports.figure.value, slip
                )
                break


def _power_like(printed: str, power_w: float) -> str:
    if "db" in printed.lower():
        return f"{to_dbm(power_w):.2f} dBm"
    return f"{figures(power_w * 1000)} mW" if "mw" in printed.lower() else f"{figures(power_w)} W"


def _conflict(conflict: Conflict) -> _Mismatch:
    source, other = (declared.figure for declared in conflict)
    code = conflict.source.column.field or ""
    right = f"{figures(source.value)}x" if code == "gain" else _power_like(other.text, source.value)
    slip = None
    if code == "gain" and other.agrees(to_db(source.value)):
        slip = _Slip("dbi-as-factor", f"{source.text} was used as a numeric factor")
    elif code == "gain" and other.agrees(math.sqrt(source.value)):
        slip = _Slip("field-ratio", f"{source.text} was converted as a field ratio, 10^(dB/20)")
    return _Mismatch(
        code, conflict.other.column, other.text, f"{right} (from {source.text})", other.value / source.value, slip
    )


def _finding(number: int, row: Row, mismatch: _Mismatch, ratio: float | None) -> Finding:
    flatters = mismatch.ratio_factor < 1
    changes = ratio is not None and (ratio > 1) != (ratio * mismatch.ratio_factor > 1)
    effect = "This flatters the device" if flatters else "This errs against the device"
    if changes:
        effect += f", and changes the verdict: the row {'fails' if flatters else 'is within the limit'}"
    elif ratio is not None:
        effect += "; the verdict stands"
    cause = f" Likely cause: {mismatch.slip.story}." if mismatch.slip else ""
    label = {"eirp": "Radiated power", "distance": "Minimum distance"}.get(mismatch.code, mismatch.code.capitalize())
    return Finding(
        row=number,
        code=mismatch.code,
        message=f"{label} is printed as {mismatch.printed} but should be {mismatch.right}.{cause} {effect}.",
        sheet_row=row.number,
        name=row.transmitter.name,
        column=mismatch.column.letter,
        printed=mismatch.printed,
        right=mismatch.right,
        flatters=flatters,
        changes_verdict=changes,
        cause=mismatch.slip and mismatch.slip.cause,
    )
