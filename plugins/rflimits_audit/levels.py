"""The densities, field strengths, limits, ratios and distances printed in a row."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from rflimits.catalog.bands import level_at
from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError
from rflimits.exposure.device import judge_device
from rflimits.exposure.results import TransmitterResult
from rflimits.quantities.physics import IMPEDANCE_OHM, W_M2_PER_UNIT
from rflimits.quantities.rounding import distance_text
from rflimits.quantities.units import M_PER_UNIT, parse_distance_m
from rflimits_audit.checks import Check, Skipped, Slip, outcome_of
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.known_mistakes import POINT_SLIPS, density_slips, limit_slips, roundings, spread
from rflimits_audit.printed import PrintedResult, is_number, read
from rflimits_tables.blocks import Value
from rflimits_tables.figures import TOLERANCE, Figure
from rflimits_tables.labels import TRANSMITTERS
from rflimits_tables.transmitters import TransmitterRow

FIELD_UNITS = {"V/m": 1.0, "A/m": 1.0}
UNITS = {
    "density": W_M2_PER_UNIT,
    "e_field": {"V/m": 1.0},
    "h_field": {"A/m": 1.0},
    "limit": {**W_M2_PER_UNIT, **FIELD_UNITS},
    "ratio": {"x": 1.0, "%": 0.01},
    "min_distance": M_PER_UNIT,
}
LEVELS = ("density", "e_field", "h_field")
_NAMES = {"e_field": "electric field", "h_field": "magnetic field", "min_distance": "minimum distance"}
_CODES = {"e_field": "field", "h_field": "field", "min_distance": "distance"}
# How each printed figure follows from the density S and the limit L: S^a · L^b. A field goes with the root.
_POWERS = {"limit": (0.0, 1.0), "ratio": (1.0, -1.0), "min_distance": (0.5, -0.5)}
_COARSEST = 1.1  # a limit of 1 is no rounding of 0.61
_NOMINAL = 1.12  # the band called 800 MHz reaches 894 MHz
_DISTANCE_MARGIN = 1.02  # some calculators add a little to a safe distance
# What an exhibit may state once, away from the row, so that we may have matched it to the wrong one.
_ELSEWHERE = {"frequency_mhz", "frequency_high_mhz", "distance_m", "gain_dbi"}


def result_of(transmitter: Transmitter, rule: Rule, basis: Basis) -> TransmitterResult:
    return judge_device(Device(transmitters=(transmitter,)), *rule, basis.brief.request).transmitters[0]


def readings(row: TransmitterRow) -> list[Transmitter]:
    """The row's transmitter, and the others that the exhibit could fairly mean."""
    transmitter = row.transmitter
    others = [doubt.changes for doubt in transmitter.doubts if doubt.changes.keys() <= _ELSEWHERE]
    return [transmitter, *(replace(transmitter, **changes) for changes in others)]


def printed_level(row: TransmitterRow, value: Value) -> PrintedResult:
    field = value.label.field or ""
    # A bare limit is in the unit of the result beside it.
    beside = (read(other, UNITS[other.label.field or ""]).unit for other in row.of(*LEVELS) if is_number(other))
    bare = "x" if field == "ratio" else next(beside, None) if field == "limit" else None
    printed = read(value, UNITS[field], bare)
    if field != "limit":
        return printed
    text, limit, low, high = printed.figure
    return printed._replace(figure=Figure(text, limit, max(low, limit / _COARSEST), min(high, limit * _COARSEST)))


def check_level(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | Skipped:
    field, printed = value.label.field or "", printed_level(row, value)
    if value.label.distance:  # "at 30 cm", beside a column for another distance
        row = replace(row, transmitter=replace(row.transmitter, distance_m=parse_distance_m(value.label.distance)))
    results = [result_of(transmitter, rule, basis) for transmitter in readings(row)]
    result = results[0]
    rights = list(_rights(row, result, field, printed.unit))
    if not rights:
        lacking = "no antenna gain" if not row.transmitter.eirp_known else "no distance, or no limit at this frequency"
        return Skipped(lacking)
    right = rights[0]
    rights += [other for result in results[1:] for other in _rights(row, result, field, printed.unit)]
    root = 0.5 if printed.unit in FIELD_UNITS else 1.0
    of_density, of_limit = (power * root for power in _POWERS.get(field, (1.0, 0.0)))
    rounded = [other * factor**of_density for other in rights for factor in roundings(row)]
    outcome = outcome_of(printed, rounded, spread(row, of_density))
    if outcome != "right" and _is_fair(row, printed, field, result, rule):
        outcome = "right"
    slips = tuple(
        slip._replace(loose=not printed.agrees(slipped))
        for slip in (_slips(row, result, printed, field, rule, basis) if outcome != "right" else ())
        if printed.is_near(slipped := right * slip.density**of_density * slip.limit**of_limit)
        and not math.isclose(slipped, right, rel_tol=TOLERANCE)
    )
    sense = 1 / (of_density or -of_limit)
    what = _NAMES.get(field, field)
    return Check(_CODES.get(field, field), what, value.place, printed, right, outcome, slips, sense, result.ratio)


def check_as(field: str | None, row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | None:
    """As if its heading named this field. None where it cannot be checked so."""
    with suppress(InputError):
        check = check_level(row, value._replace(label=TRANSMITTERS.meaning(value.label, field)), rule, basis)
        return check if isinstance(check, Check) else None
    return None


def _as_field(s_w_m2: float, unit: str) -> float:
    e_v_m = math.sqrt(s_w_m2 * IMPEDANCE_OHM)
    return {"V/m": e_v_m, "A/m": e_v_m / IMPEDANCE_OHM}.get(unit, s_w_m2)


def _limits(result: TransmitterResult, unit: str, frequency_mhz: float | None = None) -> Iterator[float]:
    """The rule's own column for this unit, and the plane-wave equivalent of the one that governs."""
    if result.governing and (level := level_at(result.governing.table, frequency_mhz or result.frequency_mhz)):
        own = {"V/m": level.e_v_m, "A/m": level.h_a_m}.get(unit)
        yield from filter(None, [own, _as_field(level.limit_w_m2, unit), unit not in FIELD_UNITS and level.s_w_m2])


def _rights(row: TransmitterRow, result: TransmitterResult, field: str, unit: str) -> Iterator[float]:
    """The right value, and then others that are as fair."""
    if field == "limit":
        yield from _limits(result, unit)
    elif field in LEVELS and result.s_w_m2:
        yield _as_field(result.s_w_m2, unit)
    elif field == "min_distance" and result.min_distance_m:
        yield result.min_distance_m
        for value in filter(is_number, row.of("limit")):  # the column that it prints may not be the one that governs
            unit = printed_level(row, value).unit
            for limit in _limits(result, unit) if unit in FIELD_UNITS and result.limit_w_m2 else ():
                yield result.min_distance_m * _as_field(result.limit_w_m2 or 0, unit) / limit
    elif field == "ratio" and result.ratio and result.s_w_m2:
        yield result.ratio
        for value in filter(is_number, row.of(*LEVELS)):
            level = printed_level(row, value)
            right = _as_field(result.s_w_m2, level.unit)
            # It may be worked from the rounded level; that of a field may be squared or not.
            for shown in [right, *[level.figure.value] * (outcome_of(level, [right]) != "wrong")]:
                for limit in _limits(result, level.unit):
                    yield from ((shown / limit) ** power for power in ((1, 2) if level.unit in FIELD_UNITS else (1,)))


def _is_fair(row: TransmitterRow, printed: PrintedResult, field: str, result: TransmitterResult, rule: Rule) -> bool:
    if field == "min_distance" and result.min_distance_m and rule.choice.edition:
        # It may be rounded up, or raised to what a mobile device must keep.
        figure = printed.figure
        raised = figure.agrees(rule.choice.edition.near_body.distance_m)
        lowest = min(figure.value / _DISTANCE_MARGIN, 2 * figure.low - figure.value)
        return (0 if raised else lowest) <= result.min_distance_m <= figure.value
    if field == "limit":
        ends = [limit for end in _open_mhz(row) for limit in _limits(result, printed.unit, end)]
        return bool(ends) and printed.agrees(min(ends), max(ends))
    return False


def _open_mhz(row: TransmitterRow) -> tuple[float, ...]:
    """The ends of the range in which the row's channel lies, where it does not state its own."""
    (low_mhz, high_mhz), stated = row.transmitter.range_mhz, row.of("frequency")
    if low_mhz == high_mhz and low_mhz % 50 == 0 and stated and all(value.label.source for value in stated):
        return low_mhz / _NOMINAL, high_mhz * _NOMINAL  # a band's name, as in "CDMA 800 MHz"
    return () if any(value.place.sheet == row.place.sheet for value in stated) else (low_mhz, high_mhz)


def _slips(
    row: TransmitterRow, result: TransmitterResult, printed: PrintedResult, field: str, rule: Rule, basis: Basis
) -> Iterator[Slip]:
    if printed.unit in W_M2_PER_UNIT:
        for other, size in W_M2_PER_UNIT.items():
            factor = printed.size / size
            yield Slip("wrong-unit", f"the figure is in {other} under a {printed.unit} heading", factor, factor)
    if field != "limit":
        yield from density_slips(row)
    if field not in LEVELS:
        yield from limit_slips(result, basis.comparable)
    if field in ("ratio", "min_distance"):
        yield from (Slip("wrong-unit", "W/m2 and mW/cm2 were mixed", factor) for factor in (10, 0.1))
    if field in (*LEVELS, "ratio") and rule.choice.edition and (distance_m := row.transmitter.distance_m):
        usual_m = rule.choice.edition.near_body.distance_m
        story = f"it was worked out for {distance_text(usual_m)}, not {distance_text(distance_m)}"
        yield Slip("other-distance", story, (distance_m / usual_m) ** 2)
    if field in LEVELS:
        yield from POINT_SLIPS
