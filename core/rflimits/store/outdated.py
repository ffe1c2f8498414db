"""A database's limits as a catalog, which warns where the installed limits are newer."""

import datetime as dt
import shlex
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from rflimits.catalog.choice import Choice, may_start_together
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog, regimes_named
from rflimits.catalog.names import split_names
from rflimits.catalog.providers import Providers
from rflimits.errors import InputError, Notice, RflimitsError
from rflimits.store.confirmations import stored_confirmations
from rflimits.store.location import Location
from rflimits.store.origins import InstalledLimits, first_release
from rflimits.store.stored import StoredRevision
from rflimits.text import listed

OUTDATED = "store-outdated"


class StoredCatalog(Catalog):
    """The current revisions of a database. Its choices carry a notice where `db import` would bring newer limits."""

    def __init__(self, current: Mapping[str, StoredRevision], plugins: Providers, location: Location) -> None:
        super().__init__([stored.entry for stored in current.values()], plugins, stored_confirmations(location))
        self._current = current
        self._installed = InstalledLimits(plugins)
        self._location = location

    def choose(self, names: str | Iterable[str], on: dt.date) -> list[Choice]:
        """Choose as any catalog does, but say so if a name, or a newer edition for it, is installed and not stored."""
        names = split_names(names)
        not_imported = set()
        for name in names:
            lacking = self._not_imported(name.lower())
            if lacking and name.lower() != "all" and not regimes_named(self, name):
                raise InputError(
                    f"{self._location} lacks {listed(sorted(lacking), most=5)}, which is installed; {self._remedy}"
                )
            not_imported |= lacking
        choices = []
        for choice in super().choose(names, on):
            # A referral may never be followed, so the regime that it names gets a notice of its own.
            referrals = [(referral, self._warn_if_outdated([target])[0]) for referral, target in choice.referrals]
            choices.append(choice._replace(referrals=tuple(referrals)))
        return self._warn_if_outdated(choices, not_imported)

    def _warn_if_outdated(self, choices: Sequence[Choice], not_imported: Collection[str] = ()) -> list[Choice]:
        """Add a notice to each choice for which newer limits are installed, or to all if some are `not_imported`.

        All get the same notice, which names every such edition, so that a view shows it once.
        """
        newer_by_choice = [{*self._newer_installed(choice), *not_imported} for choice in choices]
        keys = listed(sorted(set().union(*newer_by_choice)), most=5)
        message = f"The installed limits are newer than the database's for {keys}; to use them, {self._remedy}."
        notice = Notice(OUTDATED, message, headline=True)
        return [
            choice._replace(notices=(*choice.notices, notice)) if newer else choice
            for choice, newer in zip(choices, newer_by_choice, strict=True)
        ]

    @property
    def _remedy(self) -> str:
        """Tell the user how to import into this database, without printing a server's address and its password."""
        if self._location.is_implied:
            return "run `rflimits db import`"
        if self._location.path:
            return f"run `rflimits db import --db {shlex.quote(str(self._location))}`"
        return "run `rflimits db import` with the same --db"

    @cached_property
    def _only_installed(self) -> Catalog:
        """Build a catalog of the installed regimes that the database lacks."""
        stored_regimes = set(self.regimes)
        entries = []
        for regime, regime_entries in self._installed.entries_by_regime.items():
            if regime not in stored_regimes:
                entries += regime_entries
        return Catalog(entries, self.plugins)

    def _not_imported(self, name: str) -> set[str]:
        """Return the installed regimes or the installed edition that `name` stands for and the database lacks."""
        if name in self._current or name in self.regimes:
            return set()
        if "@" in name:
            return {name} if name in self._installed.editions(name.partition("@")[0]) else set()
        if name == "all":
            first_regimes = {key.partition("@")[0] for key in first_release()}
            if not first_regimes <= set(self.regimes):
                return set()  # this database never held everything, so it is a selection on purpose
            return {regime for regime in self._only_installed.regimes if self._installed.editions(regime)}
        return regimes_named(self._only_installed, name) if self._only_installed.regimes else set()

    def _newer_installed(self, choice: Choice) -> list[str]:
        """List the keys of the editions that an import would add or revise, and that could change this choice.

        Those are the chosen edition, the later ones of its regime, and the editions that it adopts.
        """
        try:
            stored = self.timeline(choice.regime) if choice.regime in self.regimes else []
            installed = [
                edition
                for edition in self._installed.editions(choice.regime).values()
                if not self._installed.gives_way_to_local(edition, self._current.values())
            ]
            since = choice.edition.effective.earliest if choice.edition else dt.date.min
            recent = [edition for edition in (*stored, *installed) if edition.effective.earliest >= since]
            # An import leaves out an edition that starts together with a stored one.
            added = [
                edition.key
                for edition in recent
                if edition.key not in self._current and not any(may_start_together(edition, old) for old in stored)
            ]
            adopted = self._adopted_editions(choice.edition) if choice.edition else ()
            stored_keys = {edition.key for edition in (*recent, *adopted) if edition.key in self._current}
            revised = [key for key in stored_keys if self._installed.has_update_for(self._current[key])]
        except RflimitsError:
            return []  # a revision that cannot be read is reported where it is used
        return [*added, *revised]

    def _adopted_editions(self, edition: Edition) -> Iterator[Edition]:
        """Yield the readable editions that `edition` adopts, directly or through another."""
        for adoption in edition.adoptions:
            with suppress(RflimitsError):
                source = self.exact(adoption.edition)
                yield source
                yield from self._adopted_editions(source)
