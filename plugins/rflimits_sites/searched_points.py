"""Add to a site what is to be searched for: the highest share at some heights, and the boundary."""

from collections.abc import Iterable
from dataclasses import replace

from rflimits.quantities.units import M_PER_UNIT
from rflimits_sites.reading import values
from rflimits_sites.site import HEAD_HEIGHT_M, Point, Site


def with_searches(site: Site, heights: Iterable[object] = (), boundary: bool = False) -> Site:
    """Return `site` with a searched point at each of `heights`, such as "2 m", and with its `boundary` asked for."""
    points = {point.position_m[2]: point for point in site.points if point.searched}
    for height in heights:
        height_m = values.coordinate_m(height)
        unit = "ft" if values.in_feet([height]) else "m"  # it is named as it was typed
        name = f"Highest at {height_m / M_PER_UNIT[unit]:.7g} {unit}"
        points.setdefault(height_m, Point(name=name, position_m=(0.0, 0.0, height_m), searched=True))
    by_hand = (point for point in site.points if not point.searched)
    return replace(site, points=(*by_hand, *points.values()), boundary=site.boundary or boundary)


def with_usual_searches(site: Site, heights: Iterable[object] = ()) -> Site:
    """Ask for the two figures with which a site report opens: the boundary, and the highest share at head height.

    Any `heights` replace that one.
    """
    return with_searches(site, list(heights) or [f"{HEAD_HEIGHT_M} m"], boundary=True)
