"""`db import`: working out which revisions become current, and then storing them in one transaction."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sqlmodel import Session

from rflimits.catalog.check import Fault, check
from rflimits.catalog.confirmation_check import check_confirmations
from rflimits.catalog.confirmation_records import Confirmation
from rflimits.catalog.confirmations import lapse_notices
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog
from rflimits.catalog.providers import Providers
from rflimits.catalog.sources import Entry, installed_files, local_files, overlay, readable_key
from rflimits.errors import InputError, Notice, RflimitsError
from rflimits.files.problems import Problems
from rflimits.store.confirmations import store_confirmations, stored_confirmations
from rflimits.store.connection import NoDataError, transaction
from rflimits.store.location import Location
from rflimits.store.mapping import store_revision
from rflimits.store.origins import InstalledLimits, has_same_file, is_from_first_release
from rflimits.store.revisions import current_revisions, without_adopted_tables
from rflimits.store.schema import ActivationRow
from rflimits.store.stored import INSTALLED, LOCAL, MIXED, StoredRevision, load_current

# By the result of `InstalledLimits.reason_to_keep`.
_KEPT_MESSAGES = {
    "local": "{key} stays at your own revision {hash}, which differs from {file}.",
    "later": "{key} stays at revision {hash}, which was checked later than {file}.",
}


class Imported(NamedTuple):
    """What an import did with one edition."""

    regime: str
    edition: str
    revision: str
    outcome: str  # added, corrected, restored, kept or unchanged
    origin: str


class ImportReport(NamedTuple):
    """What an import did."""

    editions: list[Imported]
    confirmations: list[tuple[Confirmation, str]]  # each with its outcome: added, replaced or unchanged
    warnings: list[Notice]


def import_limits(location: Location, paths: Sequence[Path], force: bool, plugins: Providers) -> ImportReport:
    """Import the limit files and confirmation records in `paths`, or all installed ones if there are no paths.

    With `force`, installed files also replace the user's own revisions.
    """
    installed = InstalledLimits(plugins)
    try:
        before = current_revisions(location, plugins)
    except NoDataError:
        before = {}
    # Planned before the database is opened for writing, so that a bad file does not even create one.
    plan = _ImportPlan(before, installed, paths, force, plugins)
    with transaction(location, write=True) as session:
        current = load_current(session, plugins)
        if _ids_and_origins(current) != _ids_and_origins(before):  # another program imported in the meantime
            plan = _ImportPlan(current, installed, paths, force, plugins)
        report = [
            Imported(stored.regime, stored.edition_name, stored.hash, "kept", installed.origin(stored))
            for stored in plan.kept
        ]
        for key, edition in plan.editions.items():
            origin = plan.origin(key)
            outcome = _make_current(session, edition, origin, current.get(key))
            if key in plan.requested_keys or outcome != "unchanged":
                report.append(Imported(edition.regime, edition.edition, edition.revision, outcome, origin))
        confirmations = store_confirmations(session, plan.confirmations)
    return ImportReport(report, confirmations, [*plan.warnings, *_lapses(location, plan.editions)])


def _lapses(location: Location, imported: Mapping[str, Edition]) -> Iterator[Notice]:
    """Warn of each record in the database that names other figures than an `imported` edition has."""
    records = stored_confirmations(location)
    for key, edition in imported.items():
        own_records = tuple(record for record in records if record.edition == key)
        yield from lapse_notices(replace(edition, confirmations=own_records))


def _ids_and_origins(current: Mapping[str, StoredRevision]) -> set[tuple[int, str | None]]:
    return {(stored.id, stored.recorded_origin) for stored in current.values()}


def _make_current(session: Session, edition: Edition, origin: str, previous: StoredRevision | None) -> str:
    """Store `edition` as the current revision in place of `previous`, and return the outcome to report."""
    revision_id, is_new = store_revision(session, edition)
    if previous is None or previous.id != revision_id or previous.recorded_origin != origin:
        session.add(ActivationRow(revision_id=revision_id, origin=origin))
    if previous is None:
        return "added"
    if previous.id == revision_id:
        return "unchanged"
    return "corrected" if is_new else "restored"


def _installed_dependencies(edition: Edition, installed: Catalog, available: Collection[str]) -> Iterator[Edition]:
    """Yield the `installed` editions that `edition` adopts or refers to, unless their key or regime is `available`."""
    # One that is not installed either is passed over here, and reported when the edition is checked.
    for adoption in edition.adoptions:
        if adoption.edition not in available:
            with suppress(RflimitsError):
                yield installed.exact(adoption.edition)
    for referral in edition.referrals:
        if referral.to not in available:
            with suppress(RflimitsError):
                yield from installed.editions(referral.to)


def _raise_errors(errors: Sequence[Fault]) -> None:
    """Raise one InputError that lists `errors`, if there are any."""
    problems = Problems()
    for error in errors:
        problems.add(error.file, InputError(error.message))
    problems.raise_any()


class _ImportPlan:
    """What an import will do, worked out without writing to the database.

    `editions` are to become current: those requested, the installed ones that they depend on, and the stored ones
    that adopt another. `kept` are the current revisions that a file would have replaced, but may not.
    `confirmations` are the records to store.
    """

    def __init__(
        self,
        current: Mapping[str, StoredRevision],
        installed: InstalledLimits,
        paths: Sequence[Path],
        force: bool,
        plugins: Providers,
    ) -> None:
        self._current = current
        self._installed = installed
        self._plugins = plugins
        self._all_or_none = bool(paths)
        self._stored_entries = without_adopted_tables([stored.entry for stored in current.values()], plugins)
        self.kept: list[StoredRevision] = []
        self.warnings: list[Notice] = []

        files = local_files(paths, plugins) if paths else installed_files(plugins)
        entries = files.entries if paths else installed.entries
        if not force:
            named_files = {str(path) for path in paths}  # naming a file asks for it; naming its folder does not
            entries = [entry for entry in entries if entry.origin in named_files or not self._keep_current(entry)]
        entries = [*entries, *self._missing_confirmed(entries, files.confirmations)]
        entries = [*entries, *self._missing_dependencies(entries)]
        entries = self._without_faulty(self._with_providers(entries))
        self.requested_keys = [entry.read().key for entry in entries]
        self._entries = overlay(self._stored_entries, entries)
        self._catalog = Catalog(self._entries, plugins)
        self.editions = {key: self._catalog.exact(key) for key in self.requested_keys}
        self._add_stored_adopters()
        self.confirmations = self._usable_records(files.records_by_origin)

    def origin(self, key: str) -> str:
        """Return the origin to record for an edition. An installed one is mixed if it adopts a local one."""
        edition = self._catalog.exact(key)
        if self._is_local(edition):
            return LOCAL
        adopted_keys = (self._catalog.exact(adoption.edition).key for adoption in edition.adoptions)
        return INSTALLED if all(self.origin(adopted) == INSTALLED for adopted in adopted_keys) else MIXED

    def _is_local(self, edition: Edition) -> bool:
        """Tell whether an edition is the user's own, and not a copy of a file that is or was installed."""
        if self._installed.has(edition):
            return False
        stored = self._current.get(edition.key)
        if stored is None:
            return not is_from_first_release(edition)  # it may have been exported from an older database
        return not has_same_file(stored, edition) or self._installed.origin(stored) == LOCAL

    def _keep_current(self, entry: Entry) -> bool:
        """Decide whether the current revision stays in place of an installed file. If so, record that and warn."""
        key = readable_key(entry)
        if key is None or key not in self._current or not self._installed.has(entry.read()):
            return False
        stored = self._current[key]
        reason = self._installed.reason_to_keep(stored, entry.read())
        if reason is None:
            return False
        message = _KEPT_MESSAGES[reason].format(key=key, hash=stored.hash[:12], file=entry.origin)
        message += " To replace it, import that file by name, or give --force."
        self.kept.append(stored)
        self.warnings.append(Notice("revision-kept", message))
        return True

    def _missing_confirmed(self, entries: Sequence[Entry], records: Sequence[Confirmation]) -> list[Entry]:
        """Find the installed editions that `records` confirm, and that are neither stored nor among `entries`."""
        missing_keys = {record.edition for record in records} - {*self._current, *map(readable_key, entries)}
        return [entry for key in sorted(missing_keys) for entry in self._installed_entries_of(key)]

    def _installed_entries_of(self, key: str) -> list[Entry]:
        of_regime = self._installed.entries_by_regime.get(key.partition("@")[0], ())
        return [entry for entry in of_regime if readable_key(entry) == key]

    def _usable_records(self, records_by_origin: Mapping[str, Sequence[Confirmation]]) -> list[Confirmation]:
        """Check the records. An error stops an import of named paths; a faulty installed file is only left out."""
        if not records_by_origin:
            return []
        # With the installed editions too, so that a misspelt one gets the right suggestion.
        known = overlay(self._installed.entries, [entry for entry in self._entries if readable_key(entry)])
        faults = check_confirmations(records_by_origin, Catalog(known, self._plugins))
        errors = [fault for fault in faults if fault.severity == "error"]
        if self._all_or_none:
            _raise_errors(errors)
        self.warnings += [Notice(fault.code, f"{fault.file}: {fault.message}") for fault in faults]
        faulty_files = {error.file for error in errors}
        return [record for file, records in records_by_origin.items() if file not in faulty_files for record in records]

    def _missing_dependencies(self, entries: Sequence[Entry]) -> list[Entry]:
        """Find the installed editions that `entries` adopt or refer to, at any remove, and that the database lacks."""
        queue = [entry.read() for entry in entries if readable_key(entry)]
        available = {*self._current, *(edition.key for edition in queue)}
        available |= {key.partition("@")[0] for key in available}  # a referral names only a regime
        installed = Catalog(self._installed.entries, self._plugins)
        missing = []
        for edition in queue:  # the queue grows as dependencies are found
            for dependency in _installed_dependencies(edition, installed, available):
                if dependency.key not in available:
                    available.add(dependency.key)
                    queue.append(dependency)
                    missing += self._installed_entries_of(dependency.key)
        return missing

    def _with_providers(self, entries: Sequence[Entry]) -> list[Entry]:
        """Mark each entry as the user's own or as installed, and drop installed ones that give way to the user's."""
        marked = []
        for entry in entries:
            if not readable_key(entry) or self._is_local(entry.read()):
                marked.append(entry._replace(provider=None))
            elif not self._installed.gives_way_to_local(entry.read(), self._current.values()):
                marked.append(entry._replace(provider=INSTALLED))
        return marked

    def _without_faulty(self, entries: list[Entry]) -> list[Entry]:
        """Check the files. An error stops an import of named paths; a faulty installed file is only left out.

        Leaving a file out may break one that adopts it, so the rest are checked again until no error remains.
        """
        while True:
            faults = check(entries, self._stored_entries, self._plugins)
            errors = [fault for fault in faults if fault.severity == "error"]
            if not errors:
                self.warnings += [Notice(fault.code, f"{fault.file}: {fault.message}") for fault in faults]
                return entries
            faulty_files = {error.file for error in errors}
            entries = [entry for entry in entries if entry.origin not in faulty_files]
            if self._all_or_none or not entries:
                _raise_errors(errors)
            for error in errors:
                self.warnings.append(Notice("plugin-failed", f"{error.file} was left out: {error.message}"))

    def _add_stored_adopters(self) -> None:
        """Add the stored editions that adopt another to `editions`, so that they follow a correction of its tables.

        If one cannot be rebuilt although what it adopts has changed, that is an error in an import of named paths,
        provided that its stored revision is readable. Otherwise it is a warning.
        """
        failures = {}
        for key, stored in self._current.items():
            if stored.adopted_keys and key not in self.editions:
                try:
                    stored.edition  # noqa: B018  # read first, so that an unreadable revision gives its own reason
                    self.editions[key] = self._catalog.exact(key)
                except RflimitsError as error:
                    failures[key] = error
        changed_keys = {
            key
            for key, edition in self.editions.items()
            if key in self._current and self._current[key].hash != edition.revision
        }
        for key, failure in failures.items():
            stored = self._current[key]
            if changed_keys.intersection(stored.adopted_keys):
                if self._all_or_none and readable_key(stored.entry):
                    raise failure
                message = f"{key} adopts an edition that has changed, but could not be revised: {failure}"
                self.warnings.append(Notice("plugin-failed", message))
