"""Opening a catalog and reading limits from it."""

import datetime as dt
import os
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog, edition_confirmed_by, tiers_for
from rflimits.catalog.lookup import Limits, look_up
from rflimits.catalog.scoping import for_scope
from rflimits.catalog.sources import installed_files, local_files
from rflimits.errors import InputError, place, quote
from rflimits.inputs.terms.bands import read_frequency
from rflimits.plugins.loading import Plugins

Day = dt.date | str | None
Names = str | Iterable[str]
PathLike = str | os.PathLike[str]


def load_catalog(*, limits: PathLike | Iterable[PathLike] = (), db: str | None = None) -> Catalog:
    """Load the installed limits plus the files and folders in `limits`, or those of the database `db` alone.

    A lab's confirmation records come from the same places. `db` defaults to the environment variable RFLIMITS_DB.
    """
    if isinstance(limits, str | os.PathLike):
        limits = [limits]
    paths = [Path(path) for path in limits]
    plugins = Plugins()
    if db := db or os.environ.get("RFLIMITS_DB"):
        if paths:
            raise InputError("limits come from a database alone; drop --limits, or add the files with `db import`")
        from rflimits.store.revisions import current_catalog

        return current_catalog(db, plugins)
    installed = installed_files(plugins)
    local = local_files(paths, plugins)
    catalog = Catalog([*installed.entries, *local.entries], plugins, [*installed.confirmations, *local.confirmations])
    # A file that the user named is never skipped in silence.
    for entry in local.entries:
        entry.read()
    for origin, records in local.records_by_origin.items():
        with place(origin):
            for record in records:
                edition_confirmed_by(record, catalog)
    return catalog


_installed_catalog = cache(load_catalog)


def default_catalog() -> Catalog:
    """Return the limits of the database in RFLIMITS_DB if that is set, and otherwise the installed ones."""
    # A database may change between calls; installed files do not.
    return load_catalog() if os.environ.get("RFLIMITS_DB") else _installed_catalog()


def parse_day(on: Day) -> dt.date:
    """Convert a date, a datetime or text such as 2024-12-15 to a date. None means today."""
    if on is None:
        return dt.date.today()
    if isinstance(on, dt.date):
        return dt.date(on.year, on.month, on.day)
    try:
        return dt.date.fromisoformat(on.strip())
    except (ValueError, AttributeError):
        raise InputError(f"on: {quote(on)} is not a date; write it like 2024-12-15") from None


def edition(name: str, *, on: Day = None, catalog: Catalog | None = None) -> Edition:
    """Return the edition `regime@edition`, or the one that a regime has in force on a date (today by default)."""
    return (catalog or default_catalog()).edition(name, parse_day(on))


def limits(
    frequency: str | float | Iterable[str | float],
    regimes: Names = "all",
    *,
    tier: Names = "all",
    on: Day = None,
    catalog: Catalog | None = None,
    scope: str | None = None,
) -> Limits:
    """Look up limits at one or more frequencies, ranges or bands, such as `2450` (MHz), `"24.25-27.5 GHz"` or `"20m"`.

    With a `scope`, only the rules for devices, for sites or for workers answer.
    """
    catalog = catalog or default_catalog()
    given = [frequency] if isinstance(frequency, str) or not isinstance(frequency, Iterable) else frequency
    with place("frequency"):
        bands = [read_frequency(value, fixed=scope == "sites") for value in given]
    choices_and_tiers = tiers_for(tier, catalog.choose(regimes, parse_day(on)))
    if scope is not None:
        choices_and_tiers = [(choice, name) for choice, name in for_scope(choices_and_tiers, scope) if choice.applies]
    spans_mhz = dict.fromkeys((band.low_mhz, band.high_mhz) for band in bands)
    band_definitions = dict.fromkeys(band.term for band in bands if band.term)
    return replace(look_up(spans_mhz, choices_and_tiers, catalog.notices), terms=tuple(band_definitions))
