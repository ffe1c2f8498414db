"""Whether a stored revision came from an installed file or is the user's own, and whether it has a newer version."""

import hashlib
import json
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from rflimits.catalog.choice import gives_way
from rflimits.catalog.document import to_document
from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.catalog.sources import Entry, installed_entries
from rflimits.errors import RflimitsError
from rflimits.store.stored import INSTALLED, LOCAL, MIXED, StoredRevision


def file_hash(edition: Edition) -> str:
    """Hash what the edition's own file says. Unlike its revision, this hash ignores the tables that it adopts."""
    document = to_document(edition, adopted=False)
    document["table"] = sorted(document.get("table", ()), key=lambda table: (table["tier"], table["kind"]))
    return hashlib.sha256(json.dumps(document, sort_keys=True, default=str).encode()).hexdigest()


def has_same_file(stored: StoredRevision, edition: Edition) -> bool:
    """Tell whether a stored revision and an edition come from files that say the same. False if it is unreadable."""
    try:
        return file_hash(stored.edition) == file_hash(edition)
    except RflimitsError:
        return False


@cache
def first_release() -> dict[str, Any]:
    """Return the hashes of each edition that came with the first release, whose databases record no origins."""
    return tomllib.loads(Path(__file__).with_name("first_release.toml").read_text("utf-8"))


def is_from_first_release(edition: Edition) -> bool:
    """Tell whether the edition's file says exactly what the first release's file for that edition said."""
    return bool(first_release().get(edition.key, {}).get("file") == file_hash(edition))


class InstalledLimits:
    """The limit files of the installed plugins, read one regime at a time, for comparing with stored revisions."""

    def __init__(self, plugins: Providers) -> None:
        self._plugins = plugins
        self._editions_by_regime: dict[str, dict[str, Edition]] = {}

    @cached_property
    def entries(self) -> list[Entry]:
        return installed_entries(self._plugins)

    @cached_property
    def entries_by_regime(self) -> dict[str, list[Entry]]:
        """Group the installed files by regime, leaving out any whose regime cannot be read."""
        grouped: dict[str, list[Entry]] = {}
        for entry in self.entries:
            with suppress(RflimitsError):
                grouped.setdefault(entry.regime or entry.read().regime, []).append(entry)
        return grouped

    def editions(self, regime: str) -> dict[str, Edition]:
        """Return a regime's readable installed editions, without their adopted tables, keyed by `regime@edition`."""
        if regime not in self._editions_by_regime:
            editions = {}
            for entry in self.entries_by_regime.get(regime, ()):
                with suppress(RflimitsError):
                    editions[entry.read().key] = entry.read()
            self._editions_by_regime[regime] = editions
        return self._editions_by_regime[regime]

    def has(self, edition: Edition) -> bool:
        """Tell whether an installed file says exactly what this edition's file says."""
        installed = self.editions(edition.regime).get(edition.key)
        return installed is not None and file_hash(installed) == file_hash(edition)

    def origin(self, stored: StoredRevision) -> str:
        """Return a revision's origin: installed, local or mixed.

        Where the database recorded none, the revision is local unless it matches a file that is installed now or
        that came with the first release.
        """
        if stored.recorded_origin:
            return stored.recorded_origin
        if stored.hash == first_release().get(stored.key, {}).get("revision"):
            return INSTALLED
        with suppress(RflimitsError):
            if is_from_first_release(stored.edition):
                # The file is that release's but the revision is not, so the tables that it adopts were changed.
                return MIXED if stored.imported else INSTALLED
            if self.has(stored.edition):
                return INSTALLED
        return LOCAL

    def gives_way_to_local(self, edition: Edition, current: Iterable[StoredRevision]) -> bool:
        """Tell whether the user's own editions among the `current` revisions are used in place of `edition`."""
        others = (stored for stored in current if stored.regime == edition.regime and stored.key != edition.key)
        try:
            return gives_way(edition, (stored.edition for stored in others if self.origin(stored) == LOCAL))
        except RflimitsError:  # the user has an edition, although it cannot be read just now
            return edition.no_figures or edition.gives_way

    def reason_to_keep(self, stored: StoredRevision, installed: Edition) -> str | None:
        """Say why an import must not replace a current revision by the `installed` edition unless it is told to.

        Return "local" if the revision is the user's own, "later" if it was checked more recently, or else None.
        """
        if has_same_file(stored, installed):
            return None
        if self.origin(stored) == LOCAL:
            return "local"
        # People who share a database do not all upgrade on the same day.
        return "later" if installed.checked < stored.document["checked"] else None

    def has_update_for(self, stored: StoredRevision) -> bool:
        """Tell whether an import would replace this current revision by a different installed file."""
        installed = self.editions(stored.regime).get(stored.key)
        return installed is not None and not self.has(stored.edition) and not self.reason_to_keep(stored, installed)
