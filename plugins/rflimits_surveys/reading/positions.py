"""Read the coordinates, distances or speeds of a log, and find where the probe moved on to another place."""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import compress

import numpy as np

from rflimits_surveys.levels import DECIMAL
from rflimits_surveys.logs import Floats
from rflimits_surveys.reading.columns import words_of
from rflimits_surveys.reading.numbers import plain_numbers
from rflimits_surveys.reading.samples import Positions
from rflimits_tables.blocks import Block
from rflimits_tables.labels import Label
from rflimits_tables.notation import is_blank

COORDINATES = ("latitude", "longitude")
_ONE_PLACE_M = 10  # a GPS receiver at rest wanders by about this much
_M_PER_DEGREE = 111_320
_NUMBER_WITH_LETTERS = re.compile(rf"[NSEW+-]? ?({DECIMAL}) ?°? ?[a-z/]*", re.IGNORECASE)  # N48.1, 48.1° N, 5 km/h
# Without a known unit, a distance is taken in km and a speed in m/s, so that no move is missed.
_M_PER_UNIT = {"mm": 0.001, "cm": 0.01, "ft": 0.3048, "m": 1.0}
_M_S_PER_UNIT = {"km/h": 1 / 3.6, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704, "knots": 0.5144}


def travel_columns(block: Block) -> list[Label]:
    """Find a log's columns such as `Odometer` or `Speed`, which show a move without saying where to."""
    if not block.of("time", "date"):
        return []
    unused = (label for label in block.labels if label.field in (None, "ignore") and not label.assigned)
    words = words_of("travel") | words_of("speeds")
    return [label for label in unused if label.has(*words) and not label.has(*words_of("not_travel"))]


def read_positions(block: Block, times_s: Floats) -> Positions | None:
    """Return the position of each row of a log in metres, or None if nothing in the table tells it."""
    positions_m = _coordinates_m(block)
    if positions_m is not None and not np.isnan(positions_m).all():
        return positions_m
    routes_m = [_route_m(block, label, times_s) for label in travel_columns(block)]
    routes_m = [route_m for route_m in routes_m if not np.isnan(route_m).all()]
    if not routes_m:
        return positions_m
    return max(routes_m, key=lambda route_m: np.nanmax(route_m) - np.nanmin(route_m)).astype(complex)


def _route_m(block: Block, label: Label, times_s: Floats) -> Floats:
    """Return how far along its route the probe was in each row, from a column of distances or of speeds."""
    numbers, _ = _numbers(block.cells[label.index])
    if not label.has(*words_of("speeds")):
        return numbers * _M_PER_UNIT.get(label.unit or "", 1000)
    m_s_per_unit = next((m_s for unit, m_s in _M_S_PER_UNIT.items() if unit in label.heading.lower()), 1.0)
    rows = np.flatnonzero(np.isfinite(times_s) & np.isfinite(numbers))
    rows = rows[np.argsort(times_s[rows], kind="stable")]
    steps_s = np.diff(times_s[rows], prepend=times_s[rows[:1]])
    route_m = np.full(len(block), np.nan)
    route_m[rows] = np.cumsum(abs(numbers[rows]) * m_s_per_unit * steps_s)
    return route_m


def _coordinates_m(block: Block) -> Positions | None:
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
    numbers, unreadable = _numbers(block.cells[label.index])
    if _is_in_metres(label) and not unreadable:
        return numbers
    if (abs(numbers) > 360).sum() > (abs(numbers) > 0).sum() / 2 and not unreadable:  # NMEA writes 48° 7.5' as 4807.5
        degrees, minutes = np.divmod(abs(numbers), 100)
        numbers = degrees + minutes / 60
    return numbers * _M_PER_DEGREE


def _numbers(cells: Sequence[str]) -> tuple[Floats, bool]:
    """Read a column of coordinates, and tell whether any was not a plain number, such as 48°07'30".

    Each distinct text of that kind gets a number of its own, so that a change still shows as a move.
    """
    numbers = plain_numbers(cells, "," if "," in cells[0] else ".")
    unreadable: dict[str, int] = {}

    @cache
    def parse(cell: str) -> float:
        if number := _NUMBER_WITH_LETTERS.fullmatch(cell.strip()):
            return float(number[1].replace(",", "."))
        if is_blank(cell) or not re.search("[0-9]", cell):
            return math.nan
        return unreadable.setdefault(cell, len(unreadable) + 1)  # in another notation, any change is a move

    is_other = np.isnan(numbers)
    if is_other.any():
        numbers[is_other] = [parse(cell) for cell in compress(cells, is_other)]
    return numbers, bool(unreadable)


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
