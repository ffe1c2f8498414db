"""A site's positions and heights as text, in the site's own unit of length."""

import math
from collections.abc import Iterable

from rflimits.quantities.rounding import fixed
from rflimits.quantities.units import M_PER_UNIT
from rflimits_sites.site import Site


def coordinate_text(coordinate_m: float, unit: str) -> str:
    """Write a coordinate as a number in `unit`, to at most two decimals."""
    return f"{round(coordinate_m / M_PER_UNIT[unit], 2) + 0:.12g}"  # adding 0 turns -0.0 into 0.0


def position_text(position_m: Iterable[float], unit: str) -> str:
    """Write a position's east, north and up coordinates in `unit`."""
    return ", ".join(coordinate_text(coordinate_m, unit) for coordinate_m in position_m)


def reaches_ground(site: Site, height_m: float) -> bool:
    """Say whether `height_m` is at or below the ground. Heights start there, unless something stands lower."""
    lowest_point_m = min((point.position_m[2] for point in site.points), default=0)
    return height_m <= 0 <= lowest_point_m and all(antenna.position_m[2] > 0 for antenna in site.antennas)


def height_text(site: Site, height_m: float) -> str:
    """Write the lowest height that a limit reaches, rounded down: "7.4 m", or "the ground"."""
    if reaches_ground(site, height_m):
        return "the ground"
    return f"{fixed(height_m / M_PER_UNIT[site.length_unit], 1, math.floor)} {site.length_unit}"
