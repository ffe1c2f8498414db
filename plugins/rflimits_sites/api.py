"""The public function `rflimits.site`, and the searches that it and the command may ask for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rflimits.api.catalogs import Day, Names
from rflimits.api.evaluation import DEFAULT_MARKETS, build_request
from rflimits.catalog.index import Catalog
from rflimits.errors import InputError, place
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.results import Options
from rflimits.quantities.units import M_PER_UNIT
from rflimits_sites.assess import assess_site
from rflimits_sites.reading import values
from rflimits_sites.site import Point, Site


def site(
    site: Site,
    regimes: Names = DEFAULT_MARKETS,
    *,
    tier: Names = "public",
    at_height: str | Sequence[str] | None = None,
    boundary: bool = False,
    on: Day = None,
    accept_near_field: bool = False,
    scope: str | None = None,
    catalog: Catalog | None = None,
) -> FieldAssessment:
    """Judge the points of a site under each regime and tier.

    `at_height`, such as "2 m" or a list of heights, adds as a point the place at that height with the highest share.
    `boundary` also finds how far and how low each limit reaches.
    """
    if not isinstance(site, Site):
        raise InputError("site: expected what rflimits.load_site returns; pass it the file's path first")
    heights = at_height if isinstance(at_height, list | tuple) else [at_height]
    with place("at_height"):
        site = with_searches(site, [] if at_height is None else heights, bool(boundary))
    return assess_site(site, build_request(regimes, tier, on, Options(accept_near_field, scope=scope), catalog))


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
