"""Parse the values that only site files have: positions, sizes, angles and losses."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from rflimits.errors import InputError, place, quote
from rflimits.quantities import units
from rflimits_sites.site import Position

T = TypeVar("T")
_FARTHEST_M = 1e8  # room for a national grid's coordinates
_LEAST_RELATIVE_FIELD = 1e-5  # 100 dB, the greatest loss


def optional(keys: Mapping[str, Any], key: str, parse: Callable[[Any], T]) -> T | None:
    """Parse `keys[key]`, naming the key in any error. Return None if the key is absent."""
    with place(key):
        return parse(keys[key]) if key in keys else None


def _within(value: float, lowest: float, highest: float, unit: str) -> float:
    """Return `value`, or raise an InputError if it is outside `lowest` to `highest`."""
    if not lowest <= value <= highest:
        raise InputError(f"must be from {lowest:g} to {highest:g} {unit}, not {value:g} {unit}")
    return value


def _metres(value: object, lowest: float) -> float:
    """Parse a length of at least `lowest` metres. Zero is the only length that needs no unit."""
    zero = value in (0, "0") and value is not False
    return _within(0.0 if zero else units.parse_distance_m(value), lowest, _FARTHEST_M, "m")


def length_m(value: object) -> float:
    return _metres(value, 0)


def width_m(value: object) -> float:
    return _metres(value, 0.1)


def coordinate_m(value: object) -> float:
    return _metres(value, -_FARTHEST_M)


def position_m(value: object) -> Position:
    """Parse a list of three lengths: east, north and up."""
    if not isinstance(value, list) or len(value) != 3:
        raise InputError(f'expected east, north and up, such as ["40 m", "5 m", "18 m"], not {quote(value)}')
    east_m, north_m, up_m = map(coordinate_m, value)
    return east_m, north_m, up_m


def in_feet(position: list[object]) -> bool:
    """Tell whether any coordinate of `position` is written in feet or inches."""
    typed = (units.split_quantity(part, tuple(units.M_PER_UNIT), "5 m", "m")[1] for part in position)
    return any(unit in ("ft", "in") for unit in typed)


def ends_m(value: object) -> tuple[Position, ...]:
    """Parse the positions of a wire's ends and bends."""
    if not isinstance(value, list) or not 2 <= len(value) <= 100 or not all(isinstance(end, list) for end in value):
        raise InputError('expected 2 to 100 positions, such as [["0 m", "-5 m", "9 m"], ["0 m", "5 m", "9 m"]]')
    return tuple(map(position_m, value))


def azimuth_deg(value: object) -> float:
    return _within(units.parse_angle_deg(value), -360, 360, "deg") % 360


def width_deg(value: object) -> float:
    return _within(units.parse_angle_deg(value), 0.01, 360, "deg")


def tilts_deg(value: object) -> tuple[float, float]:
    """Parse one tilt or a range of tilts into the least and the greatest. Positive is downwards."""
    given = value if isinstance(value, list) else [value]
    if not 1 <= len(given) <= 2:
        raise InputError('expected one angle, or a range such as ["2 deg", "8 deg"]')
    tilts = list(map(_tilt_deg, given))
    return min(tilts), max(tilts)


def _tilt_deg(value: object) -> float:
    """Parse a tilt such as `2 deg`, `2 deg down` or `3 deg up`. Positive is downwards."""
    worded = re.fullmatch(r"([^-−]*?) ?(up|down)", value.strip()) if isinstance(value, str) else None
    tilt_deg = _within(units.parse_angle_deg(worded[1] if worded else value), -90, 90, "deg")
    return -tilt_deg if worded and worded[2] == "up" else tilt_deg


def says_up(tilt: object) -> bool:
    """Tell whether a tilt is written with the word `up`, so that its sign is not in doubt."""
    return "up" in str(tilt)


def loss_db(value: object) -> float:
    parsed_db = units.parse_db(value)
    if not 0 <= parsed_db <= 100:
        raise InputError("must be from 0 to 100 dB; give a loss as a positive number")
    return parsed_db


def relative_field_loss_db(value: object) -> float:
    """Parse a field strength relative to the main beam's, such as 0.1 or 10%, into a pattern loss."""
    relative_field = units.parse_fraction(value)
    if not _LEAST_RELATIVE_FIELD <= relative_field <= 1:
        raise InputError(f"must be above 0 and at most 1, such as 0.1 or 10%, not {quote(value)}")
    return 20 * math.log10(1 / relative_field)


def may_be_relative_field(loss: object) -> bool:
    """Tell whether a valid pattern loss, or every one in a table of them, is a bare number from 0 to 1, and not 0."""
    given = list(loss.values()) if isinstance(loss, dict) else [loss]
    if loss is None or any("db" in str(each).lower() for each in given):
        return False
    return 0 < max(map(loss_db, given), default=0) <= 1


def by_antenna(value: object, antennas: Collection[str], parse: Callable[[object], float]) -> dict[str, float]:
    """Parse a figure for each antenna, by name. `value` is a table of them, or one figure for all `antennas`."""
    if isinstance(value, dict):
        return {name: optional(value, name, parse) or 0.0 for name in value}
    return dict.fromkeys(antennas, parse(value))
