from rflimits.api.catalogs import load_catalog, parse_day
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
    from rflimits.store.recheck import Change, recheck
    from rflimits.store.records import records

    saved, on = records(Location(source.db)), parse_day(source.on)
    catalog = load_catalog(limits=source.limits or (), db=source.db)
    changes = recheck(saved, catalog, on)
    emit(
        recheck_view(Change._fields, [change._asdict() for change in changes], len(saved), on, catalog.notices), format
    )
    return STATUS.get(overall(change.verdict for change in changes if change.verdict) or "", 0)
