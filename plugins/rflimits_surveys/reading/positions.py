"""Read the coordinates of a log, and find where the probe moved on to another place."""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import compress

import numpy as np

from rflimits_surveys.levels import DECIMAL
from rflimits_surveys.logs import Floats
from rflimits_surveys.reading.numbers import plain_numbers
from rflimits_surveys.reading.samples import Positions
from rflimits_tables.blocks import Block
from rflimits_tables.labels import Label
from rflimits_tables.notation import is_blank

COORDINATES = ("latitude", "longitude")
_ONE_PLACE_M = 10  # a GPS receiver at rest wanders by about this much
_M_PER_DEGREE = 111_320
_ONE_NUMBER = re.compile(rf"[NSEW+-]? ?({DECIMAL}) ?°? ?[NSEWX]?", re.IGNORECASE)


def read_positions(block: Block) -> Positions | None:
    """Return the position of each row in metres, or None if the table has no coordinates.

    Only distances matter, so the origin is arbitrary, and a degree of longitude is taken as long as at the equator if
    there is no latitude. A receiver without a fix writes nothing, or zeros.
    """
    if not block.of(*COORDINATES):
        return None
    north_m, east_m = (_metres(block, block.of(field)) for field in COORDINATES)
    if block.of("latitude") and not _is_in_metres(block.of("latitude")[0]) and np.isfinite(north_m).any():
        latitude_deg = np.nanmax(abs(north_m)) / _M_PER_DEGREE
        east_m *= math.cos(math.radians(latitude_deg)) if latitude_deg < 90 else 1
    positions_m = east_m + 1j * north_m
    if not any(map(_is_in_metres, block.of(*COORDINATES))):
        positions_m[positions_m == 0] = np.nan
    return positions_m


def _is_in_metres(label: Label) -> bool:
    return label.unit == "m" or label.has("northing", "easting")


def _metres(block: Block, labels: Sequence[Label]) -> Floats:
    """Read the first of the columns `labels`, which give one coordinate in degrees, as NMEA does, or in metres."""
    if not labels:
        return np.zeros(len(block))
    label = labels[0]
    cells = block.cells[label.index]
    numbers = plain_numbers(cells, "," if "," in cells[0] else ".")
    unreadable: dict[str, int] = {}

    @cache
    def parse(cell: str) -> float:
        if number := _ONE_NUMBER.fullmatch(cell.strip()):
            return float(number[1].replace(",", "."))
        if is_blank(cell) or not re.search("[0-9]", cell):
            return math.nan
        return unreadable.setdefault(cell, len(unreadable) + 1)  # in another notation, any change is a move

    is_other = np.isnan(numbers)
    if is_other.any():
        numbers[is_other] = [parse(cell) for cell in compress(cells, is_other)]
    if _is_in_metres(label) and not unreadable:
        return numbers
    if (abs(numbers) > 360).sum() > (abs(numbers) > 0).sum() / 2 and not unreadable:  # NMEA writes 48° 7.5' as 4807.5
        degrees, minutes = np.divmod(abs(numbers), 100)
        numbers = degrees + minutes / 60
    return numbers * _M_PER_DEGREE


def times_of_moves(times_s: Floats, positions_m: Positions) -> tuple[float, ...]:
    """Return each time at which the probe has come over 10 m from where it last arrived. `times_s` are sorted."""
    has_fix = ~np.isnan(positions_m)
    positions_m = positions_m[has_fix]
    if not len(positions_m) or abs(positions_m - positions_m[0]).max() <= _ONE_PLACE_M:
        return ()
    indexes = []
    arrival_m = complex(positions_m[0])
    for index, position_m in enumerate(positions_m.tolist()):
        if abs(position_m - arrival_m) > _ONE_PLACE_M:
            indexes.append(index)
            arrival_m = position_m
    return tuple(times_s[has_fix][indexes].tolist())
