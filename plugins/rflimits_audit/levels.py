"""Checking the densities, field strengths, limits, ratios, safe distances and allowed gains printed in a row."""

import math
from collections.abc import Iterator

from rflimits.catalog.bands import level_at
from rflimits.quantities.physics import IMPEDANCE_OHM, from_db
from rflimits.quantities.units import parse_distance_m
from rflimits_audit.checks import Check, Skipped
from rflimits_audit.judged import JudgedRow
from rflimits_audit.known_mistakes import level_slips
from rflimits_audit.printed import FIELD_UNITS, LEVELS, Printed, read
from rflimits_tables.blocks import Value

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


def check_level(row: JudgedRow, value: Value) -> Check | Skipped:
    """Check a printed figure whose role is one of ROLES against the evaluator's."""
    role = value.label.field or ""
    printed = _read_limit(row, value) if role == "limit" else read(value)
    if value.label.distance:  # "at 30 cm", beside a column for another distance
        row = row.changed(distance_m=parse_distance_m(value.label.distance))
    if not any(_right_values(row, role, printed.unit)):
        return Skipped(
            "no distance, or no limit at this frequency" if row.transmitter.eirp_known else "no antenna gain"
        )
    code, what, of_density, of_limit = ROLES[role]
    if printed.unit in FIELD_UNITS:
        of_density, of_limit = of_density / 2, of_limit / 2
    exact = (right for reading in row.readings for right in _right_values(reading, role, printed.unit))
    rights = [right * factor**of_density for right in exact for factor in row.roundings]
    if _is_fair(row, printed, role):
        rights.append(printed.value)
    slips, sense = level_slips(row, printed, of_density, of_limit), 1 / (of_density or -of_limit)
    return Check(code, what, value.place, printed, rights, slips, row.spread(of_density), sense, row.result.ratio)


def check_allowed_gain(row: JudgedRow, value: Value) -> Check | Skipped:
    """Check the highest gain that keeps within the limit. The radio rules may allow less, so less is no fault."""
    printed = read(value)
    if row.transmitter.power_kind != "conducted" or not (ratio := row.changed(gain_dbi=0.0).result.ratio):
        return Skipped("no conducted power, no distance, or no limit at this frequency")
    spread, text = (0, from_db(0.05)), f"at most {printed.like(1 / ratio)}"
    return Check("max-gain", "allowed gain", value.place, printed, [1 / ratio], (), spread, sense=-1, right_text=text)


def _read_limit(row: JudgedRow, value: Value) -> Printed:
    """Read a limit. One with no unit is in that of the level beside it."""
    figure, unit = read(value, bare_unit=next((read(level).unit for level in row.numbers(*LEVELS)), ""))
    _, limit, low, high = figure
    return Printed(
        figure._replace(low=max(low, limit / _COARSEST_LIMIT), high=min(high, limit * _COARSEST_LIMIT)), unit
    )


def _in_unit(s_w_m2: float, unit: str) -> float:
    """Convert a density to the plane wave's E or H if `unit` is that of a field."""
    if unit not in FIELD_UNITS:
        return s_w_m2
    return math.sqrt(s_w_m2 * IMPEDANCE_OHM if unit == "V/m" else s_w_m2 / IMPEDANCE_OHM)


def _limits(row: JudgedRow, unit: str, frequency_mhz: float | None = None) -> list[float]:
    """List the rule's own limit for the quantity in `unit`, and the plane-wave equivalent of the one that governs."""
    result = row.result
    level = result.governing and level_at(result.governing.table, frequency_mhz or result.frequency_mhz)
    if not level:
        return []
    governing = _in_unit(level.limit_w_m2, unit)
    if unit in FIELD_UNITS:
        return list(filter(None, [level.e_v_m if unit == "V/m" else level.h_a_m, governing]))
    return list(filter(None, [governing, level.s_w_m2]))


def _right_values(row: JudgedRow, role: str, unit: str) -> Iterator[float]:
    """Yield the right value for a role, and then others that are as fair. There is none if an input is missing."""
    result = row.result
    if role == "limit":
        yield from _limits(row, unit)
    elif role in LEVELS and result.s_w_m2:
        yield _in_unit(result.s_w_m2, unit)
    elif role == "min_distance" and result.min_distance_m and result.limit_w_m2:
        yield result.min_distance_m
        # The field whose limit the row prints may not be the one that governs.
        for unit in {_read_limit(row, value).unit for value in row.numbers("limit")} & {*FIELD_UNITS}:
            for limit in _limits(row, unit):
                yield result.min_distance_m * _in_unit(result.limit_w_m2, unit) / limit
    elif role == "ratio" and result.ratio and result.s_w_m2:
        yield result.ratio
        for level in map(read, row.numbers(*LEVELS)):
            exact = _in_unit(result.s_w_m2, level.unit)
            # It may be worked from the rounded level. A ratio of fields may be squared or not.
            for shown in (exact, level.value) if level.follows(exact) else (exact,):
                for limit in _limits(row, level.unit):
                    yield shown / limit
                    if level.unit in FIELD_UNITS:
                        yield (shown / limit) ** 2


def _is_fair(row: JudgedRow, printed: Printed, role: str) -> bool:
    """Allow a safe distance that is on the safe side, and the limit of any channel that the row may mean."""
    edition, figure = row.rule.choice.edition, printed.figure
    if role == "min_distance" and row.result.min_distance_m and edition:
        # It may be rounded up, or raised to what a mobile device must keep.
        lowest = min(figure.value / _DISTANCE_MARGIN, 2 * figure.low - figure.value)
        is_raised = figure.agrees(edition.near_body.distance_m)
        return (0 if is_raised else lowest) <= row.result.min_distance_m <= figure.value
    ends = [limit for mhz in _open_range_mhz(row) for limit in _limits(row, printed.unit, mhz) if role == "limit"]
    return bool(ends) and figure.agrees(min(ends), max(ends))


def _open_range_mhz(row: JudgedRow) -> tuple[float, ...]:
    """Return the ends of the range in which the row's channel lies, or nothing if the row states its own."""
    (low_mhz, high_mhz), stated = row.transmitter.range_mhz, row.of("frequency")
    if low_mhz == high_mhz and low_mhz % 50 == 0 and stated and all(value.label.source for value in stated):
        return low_mhz / _NOMINAL_BAND, high_mhz * _NOMINAL_BAND  # a band's name, as in "CDMA 800 MHz"
    return () if any(value.place.sheet == row.place.sheet for value in stated) else (low_mhz, high_mhz)
