"""The public function `rflimits.survey`."""

from rflimits.api.catalogs import Day, Names
from rflimits.api.evaluation import DEFAULT_MARKETS, build_request
from rflimits.catalog.index import Catalog
from rflimits.errors import InputError
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.results import Options
from rflimits_surveys.assess import assess_survey
from rflimits_surveys.survey import Survey


def survey(
    survey: Survey,
    regimes: Names = DEFAULT_MARKETS,
    *,
    tier: Names = "public",
    on: Day = None,
    scope: str | None = None,
    catalog: Catalog | None = None,
) -> FieldAssessment:
    """Judge measured levels under each regime and tier."""
    if not isinstance(survey, Survey):
        raise InputError("survey: expected what rflimits.load_survey returns; pass it the file's path first")
    return assess_survey(survey, build_request(regimes, tier, on, Options(scope=scope), catalog))
