from rflimits.api.catalogs import parse_day
from rflimits.cli.console import STATUS, emit
from rflimits.cli.options import Format, FormatOption, Source
from rflimits.exposure.verdict import overall
from rflimits.output.views.history import recheck_view


def run(*, source: Source, format: FormatOption = Format.table) -> int:
    """List saved evaluations that change under the rules now in force.

    The rules are the ones that evaluate would use. Exit status 1 if a changed one fails, 3 if one is
    inconclusive.

    \b
    Examples:
      rflimits recheck
      rflimits recheck --on 2027-06-01
    """
    from rflimits.store.location import Location
    from rflimits.store.recheck import Change, recheck, unused_imports
    from rflimits.store.records import records

    location, on = Location(source.db), parse_day(source.on)
    saved = records(location)
    catalog = source.catalog()
    changes = recheck(saved, catalog, on)
    warnings = [*catalog.notices, *unused_imports(location, saved, catalog)]
    emit(recheck_view(Change._fields, [change._asdict() for change in changes], len(saved), on, warnings), format)
    return STATUS.get(overall(change.verdict for change in changes if change.verdict) or "", 0)
