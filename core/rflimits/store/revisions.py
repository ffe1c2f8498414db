"""Reading revisions from a database: the current ones, the full log, or one by its hash."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from rflimits.catalog.document import to_document
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog
from rflimits.catalog.providers import Providers
from rflimits.catalog.reading import read_edition
from rflimits.catalog.sources import Entry
from rflimits.errors import InputError, RflimitsError, quote
from rflimits.store.connection import NoDataError, transaction
from rflimits.store.location import Location
from rflimits.store.mapping import revision_names
from rflimits.store.origins import InstalledLimits
from rflimits.store.outdated import StoredCatalog
from rflimits.store.schema import RevisionRow, select_rows
from rflimits.store.stored import LOCAL, StoredRevision, current_ids, load_current, load_revisions


class Revision(NamedTuple):
    """One line of `rflimits db log`."""

    regime: str
    edition: str
    revision: str  # the hash
    stored_at: str
    current: bool
    origin: str | None  # None if it was stored only for a saved evaluation, and matches no installed file


def current_revisions(location: Location, plugins: Providers) -> dict[str, StoredRevision]:
    """Load each edition's current revision, keyed by `regime@edition`. Raise NoDataError if none was imported."""
    with transaction(location) as session:
        current = load_current(session, plugins)
    if not current:
        raise NoDataError(f"{location}: holds no imported limits; add them with `rflimits db import`")
    return current


def current_entries(location: Location, plugins: Providers) -> list[Entry]:
    """List the current revisions as catalog entries, except installed editions that give way to the user's own."""
    with transaction(location) as session:
        current = load_current(session, plugins).values()
    installed = InstalledLimits(plugins)

    def is_set_aside(stored: StoredRevision) -> bool:
        try:
            return installed.origin(stored) != LOCAL and installed.gives_way_to_local(stored.edition, current)
        except RflimitsError:
            return False

    return [stored.entry for stored in current if not is_set_aside(stored)]


def current_catalog(db: str | None, plugins: Providers) -> Catalog:
    """Build a catalog of the current revisions in the database at `db`, a path or a URL."""
    location = Location(db)
    return StoredCatalog(current_revisions(location, plugins), plugins, location)


def without_adopted_tables(entries: Sequence[Entry], plugins: Providers) -> list[Entry]:
    """Strip stored editions of their adopted tables, so that a catalog adopts them afresh and picks up corrections."""

    def read_own_content(entry: Entry) -> Edition:
        return read_edition(to_document(entry.read(), adopted=False), plugins.formula)

    return [entry._replace(read=cache(partial(read_own_content, entry)), resolved=False) for entry in entries]


def list_revisions(location: Location, plugins: Providers) -> list[Revision]:
    """List every revision in the database, oldest first."""
    with transaction(location) as session:
        current = current_ids(session)
        stored_at = {row["id"]: row["stored_at"] for row in select_rows(session, RevisionRow)}
        revisions = load_revisions(session, list(stored_at), plugins)
    installed = InstalledLimits(plugins)
    lines = []
    for stored in revisions:
        origin = installed.origin(stored)
        lines.append(
            Revision(
                regime=stored.regime,
                edition=stored.edition_name,
                revision=stored.hash,
                stored_at=stored_at[stored.id],
                current=stored.id in current,
                origin=origin if stored.imported or origin != LOCAL else None,
            )
        )
    return lines


def edition_by_hash(location: Location, prefix: str, plugins: Providers) -> Edition:
    """Load the one revision whose hash starts with `prefix`."""
    with transaction(location) as session:
        names = revision_names(session)
        ids = [revision_id for revision_id, name in names.items() if name.hash.startswith(prefix.lower())]
        if len(ids) != 1:
            problem = "several revisions start" if ids else "no revision starts"
            raise InputError(f"{location}: {problem} with {quote(prefix)}; see `rflimits db log`")
        return load_revisions(session, ids, plugins)[0].edition
