from rflimits.api.catalogs import parse_day
from rflimits.cli.console import emit, exit_status
from rflimits.cli.options import CatalogOptions, Format, FormatOption
from rflimits.exposure.verdict import overall_verdict
from rflimits.output.names import RuleNames
from rflimits.output.views.history import recheck_view


def run(*, catalog_options: CatalogOptions, format: FormatOption = Format.table) -> int:
    """List saved evaluations that change under the rules now in force.

    The rules are the ones that evaluate would use. Exit status 1 if a changed one fails, 3 if one is
    inconclusive or cannot be checked.

    \b
    Examples:
      rflimits recheck
      rflimits recheck --on 2027-06-01
    """
    from rflimits.store.location import Location
    from rflimits.store.recheck import Change, Recheck
    from rflimits.store.records import each_saved, list_saved

    location = Location(catalog_options.db)
    on = parse_day(catalog_options.on)
    numbers = [heading.id for heading, _ in list_saved(location)]
    catalog = catalog_options.catalog()
    recheck = Recheck(each_saved(location, numbers), catalog, on)
    warnings = [*recheck.notices(location), *catalog.notices]
    changes = [change._asdict() for change in recheck.changes]
    unchecked = [evaluation._asdict() for evaluation in recheck.unchecked]
    names = RuleNames((), catalog, common=True)
    emit(recheck_view(Change._fields, changes, unchecked, len(numbers), on, warnings, names), format)
    verdicts = [change.verdict for change in recheck.changes if change.verdict and change.applies]
    if unchecked:
        verdicts.append("inconclusive")
    return exit_status(overall_verdict(verdicts))
