"""Revisions as read from a database. Each becomes an Edition only when needed, so a broken one stops no other."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from sqlmodel import Session

from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.catalog.reading import read_edition
from rflimits.catalog.sources import Entry
from rflimits.errors import InputError, place
from rflimits.store.mapping import LimitDocument, load_documents, revision_names
from rflimits.store.schema import ActivationRow, select_rows

# The origins of a revision.
INSTALLED = "installed"  # a limit file that came with rflimits or a plugin
LOCAL = "local"  # a file of the user's own
MIXED = "mixed"  # an installed file, with tables that it adopts from a local one


@dataclass(frozen=True, eq=False)
class StoredRevision:
    """One version of an edition's content in the database. Correcting an edition adds a revision of it."""

    id: int
    hash: str
    document: LimitDocument
    imported: bool  # if not, it was stored only because a saved evaluation used it
    recorded_origin: str | None  # at its last import; format 1 recorded none
    plugins: Providers

    @property
    def regime(self) -> str:
        return str(self.document["regime"])

    @property
    def edition_name(self) -> str:
        return str(self.document["edition"])

    @property
    def key(self) -> str:
        return f"{self.regime}@{self.edition_name}"

    @property
    def adopted_keys(self) -> list[str]:
        """List the `regime@edition` of each edition that this revision adopts."""
        return [adoption["edition"] for adoption in self.document.get("adopt", ())]

    @property
    def entry(self) -> Entry:
        """Wrap the revision for a Catalog."""
        # Installed revisions count as one provider, so that they can give way to the user's own.
        provider = INSTALLED if self.recorded_origin in (INSTALLED, MIXED) else None
        return Entry(self.regime, self._description, lambda: self.edition, resolved=True, provider=provider)

    @property
    def _description(self) -> str:
        return f"revision {self.hash[:12]} of {self.key} in the database"

    @cached_property
    def edition(self) -> Edition:
        """Build the Edition, and refuse it if its content no longer matches the stored hash."""
        with place(self._description):
            edition = read_edition(self.document, self.plugins.formula, stored=True)
            if edition.revision != self.hash:
                raise InputError("its rows were changed outside rflimits; restore the database from a backup")
        return edition


def current_ids(session: Session) -> set[int]:
    """Return the id of each edition's current revision, which is the one imported last."""
    return set(session.connection().exec_driver_sql("SELECT id FROM current_revision").scalars())


def load_revisions(session: Session, ids: Collection[int], plugins: Providers) -> list[StoredRevision]:
    """Load the revisions with these ids, oldest first."""
    names = revision_names(session)
    origins = {row["revision_id"]: row["origin"] for row in select_rows(session, ActivationRow)}
    return [
        StoredRevision(
            id=revision_id,
            hash=names[revision_id].hash,
            document=document,
            imported=revision_id in origins,
            recorded_origin=origins.get(revision_id),
            plugins=plugins,
        )
        for revision_id, document in load_documents(session, ids).items()
    ]


def load_current(session: Session, plugins: Providers) -> dict[str, StoredRevision]:
    """Load the current revision of every edition, keyed by `regime@edition`."""
    return {stored.key: stored for stored in load_revisions(session, current_ids(session), plugins)}
