"""Checking the densities, field strengths, limits, ratios, safe distances and allowed gains printed in a row."""

import math
from collections.abc import Iterator
from dataclasses import replace

from rflimits.catalog.bands import level_at
from rflimits.exposure.results import TransmitterResult
from rflimits.quantities.physics import IMPEDANCE_OHM, from_db
from rflimits.quantities.rounding import distance_text
from rflimits.quantities.units import parse_distance_m
from rflimits_audit.checks import Check, Skipped, Slip, compare, follows
from rflimits_audit.judged import JudgedRow
from rflimits_audit.known_mistakes import POINT_SLIPS, eirp_slips, limit_slips, raised, unit_slips
from rflimits_audit.printed import FIELD_UNITS, LEVELS, PrintedResult, is_number, read
from rflimits_tables.blocks import Value
from rflimits_tables.labels import TRANSMITTERS
from rflimits_tables.transmitters import TransmitterRow

# For each role: the code and name of a finding, and the exponents a and b with which it goes as density^a · limit^b.
ROLES = {
    "density": ("density", "density", 1.0, 0.0),
    "e_field": ("field", "electric field", 1.0, 0.0),
    "h_field": ("field", "magnetic field", 1.0, 0.0),
    "limit": ("limit", "limit", 0.0, 1.0),
    "ratio": ("ratio", "ratio", 1.0, -1.0),
    "min_distance": ("distance", "minimum distance", 0.5, -0.5),
}
_COARSEST_LIMIT = 1.1  # a limit of 1 is no rounding of 0.61
_NOMINAL_BAND = 1.12  # the band called 800 MHz reaches 894 MHz
_DISTANCE_MARGIN = 1.02  # some calculators add a little to a safe distance


def printed_level(row: TransmitterRow, value: Value) -> PrintedResult:
    """Read a result of a row. A limit with no unit is in that of the level beside it."""
    if value.label.field != "limit":
        return read(value)
    printed = read(value, bare_unit=next((read(level).unit for level in row.of(*LEVELS) if is_number(level)), ""))
    _, limit, low, high = figure = printed.figure
    figure = figure._replace(low=max(low, limit / _COARSEST_LIMIT), high=min(high, limit * _COARSEST_LIMIT))
    return printed._replace(figure=figure)


def check_level(judged: JudgedRow, value: Value) -> Check | Skipped:
    """Check a printed figure whose role is one of ROLES against the evaluator's."""
    role, printed = value.label.field or "", printed_level(judged.row, value)
    if value.label.distance:  # "at 30 cm", beside a column for another distance
        distance_m = parse_distance_m(value.label.distance)
        judged = judged.with_transmitter(replace(judged.row.transmitter, distance_m=distance_m))
    first, *others = (list(_right_values(judged.row, result, role, printed.unit)) for result in judged.results)
    if not first:
        has_gain = judged.row.transmitter.eirp_known
        return Skipped("no distance, or no limit at this frequency" if has_gain else "no antenna gain")
    code, what, of_density, of_limit = ROLES[role]
    if printed.unit in FIELD_UNITS:
        of_density, of_limit = of_density / 2, of_limit / 2
    rights = [
        right * factor**of_density for rights in (first, *others) for right in rights for factor in judged.roundings
    ]
    if _is_fair(judged, printed, role):
        rights.append(printed.figure.value)
    slips = _slips(judged, printed, role, of_density, of_limit)
    sense, ratio = 1 / (of_density or -of_limit), judged.results[0].ratio
    return compare(code, what, value.place, printed, rights, judged.spread(of_density), slips, sense=sense, ratio=ratio)


def with_role(value: Value, role: str | None) -> Value:
    return value._replace(label=TRANSMITTERS.meaning(value.label, role))


def check_allowed_gain(judged: JudgedRow, value: Value) -> Check | Skipped:
    """Check the highest gain that keeps within the limit. The radio rules may allow less, so less is no fault."""
    transmitter, printed = judged.row.transmitter, read(value)
    is_conducted = transmitter.power_kind == "conducted"
    if not is_conducted or not (ratio := judged.judge(replace(transmitter, gain_dbi=0.0)).ratio):
        return Skipped("no conducted power, no distance, or no limit at this frequency")
    spread, text = (0, from_db(0.05)), f"at most {printed.like(1 / ratio)}"
    return compare("max-gain", "allowed gain", value.place, printed, [1 / ratio], spread, sense=-1, right_text=text)


def _in_unit(s_w_m2: float, unit: str) -> float:
    """Convert a density to the plane wave's E or H if `unit` is that of a field."""
    if unit not in FIELD_UNITS:
        return s_w_m2
    return math.sqrt(s_w_m2 * IMPEDANCE_OHM if unit == "V/m" else s_w_m2 / IMPEDANCE_OHM)


def _limits(result: TransmitterResult, unit: str, frequency_mhz: float | None = None) -> list[float]:
    """List the rule's own limit for the quantity in `unit`, and the plane-wave equivalent of the one that governs."""
    level = result.governing and level_at(result.governing.table, frequency_mhz or result.frequency_mhz)
    if not level:
        return []
    governing = _in_unit(level.limit_w_m2, unit)
    if unit in FIELD_UNITS:
        return list(filter(None, [level.e_v_m if unit == "V/m" else level.h_a_m, governing]))
    return list(filter(None, [governing, level.s_w_m2]))


def _right_values(row: TransmitterRow, result: TransmitterResult, role: str, unit: str) -> Iterator[float]:
    """Yield the right value for a role, and then others that are as fair. There is none if an input is missing."""
    if role == "limit":
        yield from _limits(result, unit)
    elif role in LEVELS and result.s_w_m2:
        yield _in_unit(result.s_w_m2, unit)
    elif role == "min_distance" and result.min_distance_m and result.limit_w_m2:
        yield result.min_distance_m
        # The field whose limit the row prints may not be the one that governs.
        for unit in {printed_level(row, value).unit for value in row.of("limit") if is_number(value)} & {*FIELD_UNITS}:
            for limit in _limits(result, unit):
                yield result.min_distance_m * _in_unit(result.limit_w_m2, unit) / limit
    elif role == "ratio" and result.ratio and result.s_w_m2:
        yield result.ratio
        for level in (read(value) for value in row.of(*LEVELS) if is_number(value)):
            exact = _in_unit(result.s_w_m2, level.unit)
            # It may be worked from the rounded level. A ratio of fields may be squared or not.
            for shown in (exact, level.figure.value) if follows(level, exact) else (exact,):
                for limit in _limits(result, level.unit):
                    yield shown / limit
                    if level.unit in FIELD_UNITS:
                        yield (shown / limit) ** 2


def _is_fair(judged: JudgedRow, printed: PrintedResult, role: str) -> bool:
    """Allow a safe distance that is on the safe side, and the limit of any channel that the row may mean."""
    result, edition, figure = judged.results[0], judged.rule.choice.edition, printed.figure
    if role == "min_distance" and result.min_distance_m and edition:
        # It may be rounded up, or raised to what a mobile device must keep.
        lowest = min(figure.value / _DISTANCE_MARGIN, 2 * figure.low - figure.value)
        is_raised = figure.agrees(edition.near_body.distance_m)
        return (0 if is_raised else lowest) <= result.min_distance_m <= figure.value
    if role == "limit":
        ends = [limit for end_mhz in _open_range_mhz(judged.row) for limit in _limits(result, printed.unit, end_mhz)]
        return bool(ends) and figure.agrees(min(ends), max(ends))
    return False


def _open_range_mhz(row: TransmitterRow) -> tuple[float, ...]:
    """Return the ends of the range in which the row's channel lies, or nothing if the row states its own."""
    (low_mhz, high_mhz), stated = row.transmitter.range_mhz, row.of("frequency")
    if low_mhz == high_mhz and low_mhz % 50 == 0 and stated and all(value.label.source for value in stated):
        return low_mhz / _NOMINAL_BAND, high_mhz * _NOMINAL_BAND  # a band's name, as in "CDMA 800 MHz"
    return () if any(value.place.sheet == row.place.sheet for value in stated) else (low_mhz, high_mhz)


def _slips(judged: JudgedRow, printed: PrintedResult, role: str, of_density: float, of_limit: float) -> Iterator[Slip]:
    """Yield the known mistakes for a figure that goes with the density and the limit to these exponents."""
    yield from unit_slips(printed)
    yield from raised(eirp_slips(judged.row), of_density)
    yield from raised(limit_slips(judged.results[0], judged.basis.comparable), of_limit)
    if of_density and of_limit:
        yield from raised((Slip("wrong-unit", "W/m2 and mW/cm2 were mixed", size) for size in (10, 0.1)), of_density)
    edition, distance_m = judged.rule.choice.edition, judged.row.transmitter.distance_m
    if role != "min_distance" and edition and distance_m:
        usual_m = edition.near_body.distance_m
        story = f"it was worked out for {distance_text(usual_m)}, not {distance_text(distance_m)}"
        yield from raised([Slip("other-distance", story, (distance_m / usual_m) ** 2)], of_density)
    if role in LEVELS:
        yield from POINT_SLIPS
