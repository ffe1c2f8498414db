from typing import Annotated

from typer import Argument

from rflimits.catalog.choice import Choice
from rflimits.catalog.diff import differences, other_changes
from rflimits.catalog.index import tiers_for
from rflimits.cli.console import emit
from rflimits.cli.edition_names import named_edition
from rflimits.cli.options import CatalogOptions, Format, FormatOption, Tiers
from rflimits.errors import InputError
from rflimits.output.views.diff import view


def run(
    a: Annotated[str, Argument(metavar="A", help="A regime, regime@edition, or a revision's hash.")],
    b: Annotated[str, Argument(metavar="B", help="The same.")],
    *,
    tier: Tiers = None,
    catalog_options: CatalogOptions,
    format: FormatOption = Format.table,
) -> None:
    """Compare two editions, revisions or regimes.

    \b
    Examples:
      rflimits diff ised@issue-4 ised@issue-6
      rflimits diff fcc eu --tier public
    """
    first, first_notices = named_edition(a, catalog_options)
    second, second_notices = named_edition(b, catalog_options)
    for edition in (first, second):
        if edition.no_figures:
            raise InputError(f"{edition.key}: no figures are on record, so there is nothing to compare")
    choices_and_tiers = tiers_for(tier or "all", [Choice(edition.regime, edition) for edition in (first, second)])
    tiers = list(dict.fromkeys(name for _, name in choices_and_tiers))
    # Comparing is how old editions are looked at, so their being superseded is no news.
    warnings = [notice for notice in dict.fromkeys((*first_notices, *second_notices)) if notice.code != "superseded"]
    emit(view(first, second, differences(first, second, tiers), other_changes(first, second), warnings), format)
