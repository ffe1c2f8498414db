from rflimits.api.catalogs import parse_day
from rflimits.cli.console import emit
from rflimits.cli.options import CatalogOptions, Format, FormatOption
from rflimits.errors import Notice, RflimitsError
from rflimits.output.views.regimes import regimes_view


def run(*, catalog_options: CatalogOptions, format: FormatOption = Format.table) -> None:
    """List the regimes and their editions.

    \b
    Example:
      rflimits regimes --on 2016-01-01
    """
    catalog = catalog_options.catalog()
    on = parse_day(catalog_options.on)
    regimes = []
    warnings = list(catalog.notices)
    for regime in catalog.regimes:
        try:
            regimes.append(catalog.editions(regime))
            for choice in catalog.choose(regime, on):
                warnings += [notice for notice in choice.notices if notice.headline and notice.code != "not-covered"]
        except RflimitsError as error:
            warnings.append(Notice("plugin-failed", f"{regime} cannot be used: {error}"))
    emit(regimes_view(regimes, on, list(dict.fromkeys(warnings))), format)
