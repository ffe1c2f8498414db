"""The public function `rflimits.site`."""

from collections.abc import Sequence

from rflimits.api.catalogs import Day, Names
from rflimits.api.evaluation import DEFAULT_MARKETS, build_request
from rflimits.catalog.index import Catalog
from rflimits.errors import InputError, place
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.results import Options
from rflimits_sites.assess import assess_site
from rflimits_sites.searched_points import with_searches
from rflimits_sites.site import Site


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
