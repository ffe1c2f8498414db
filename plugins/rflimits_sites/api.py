"""The public function `rflimits.site`."""

from rflimits.api.catalogs import Day, Names
from rflimits.api.evaluation import DEFAULT_MARKETS, build_request
from rflimits.catalog.index import Catalog
from rflimits.errors import InputError
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.results import Options
from rflimits_sites.assess import assess_site
from rflimits_sites.site import Site


def site(
    site: Site,
    regimes: Names = DEFAULT_MARKETS,
    *,
    tier: Names = "public",
    on: Day = None,
    accept_near_field: bool = False,
    scope: str | None = None,
    catalog: Catalog | None = None,
) -> FieldAssessment:
    """Judge the points of a site under each regime and tier."""
    if not isinstance(site, Site):
        raise InputError("site: expected what rflimits.load_site returns; pass it the file's path first")
    return assess_site(site, build_request(regimes, tier, on, Options(accept_near_field, scope=scope), catalog))
