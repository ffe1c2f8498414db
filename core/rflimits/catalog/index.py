"""The catalog: every known edition, whatever its source, found by name and date."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rflimits.catalog.adoption import resolve
from rflimits.catalog.choice import (
    Choice,
    LazyReferrals,
    choice_of_edition,
    drop_edition_without_figures,
    gives_way,
    in_force,
    nearest_edition,
    no_rule_notice,
)
from rflimits.catalog.confirmation_records import Confirmation
from rflimits.catalog.confirmations import lapse_notices
from rflimits.catalog.content import TIER_ALIASES, TIERS
from rflimits.catalog.edition import Edition
from rflimits.catalog.names import country_named, may_contain_name, nearest_spelling, normalise, split_names
from rflimits.catalog.providers import Providers
from rflimits.catalog.sources import Entry
from rflimits.errors import ClashError, InputError, NotCoveredError, Notice, RflimitsError, place, quote, suggest


class Catalog:
    """Every known edition. Get one from `rflimits.load_catalog`, and pass it on as `catalog=`."""

    def __init__(
        self, entries: Iterable[Entry], plugins: Providers, confirmations: Iterable[Confirmation] = ()
    ) -> None:
        self.plugins = plugins
        self._confirmations = tuple(confirmations)
        self._entries_by_regime: dict[str, list[Entry]] = {}
        self._unreadable: list[Notice] = []
        # Files are read only when needed, and these three keep what has been worked out.
        self._read_by_regime: dict[str, list[tuple[Entry, Edition]]] = {}
        self._resolved_by_key: dict[str, Edition] = {}
        self._regimes_by_alias: dict[str, list[str]] = {}
        for entry in entries:
            try:
                self._entries_by_regime.setdefault(entry.regime or entry.read().regime, []).append(entry)
            except InputError as error:
                self._unreadable.append(Notice("plugin-failed", f"A limit file was left out: {error}"))

    @property
    def regimes(self) -> list[str]:
        return sorted(self._entries_by_regime)

    @property
    def notices(self) -> tuple[Notice, ...]:
        """List the plugins and limit files that could not be loaded."""
        return (*self.plugins.notices, *self._unreadable)

    def timeline(self, regime: str) -> list[Edition]:
        """List a regime's editions, oldest first, without their adopted tables. Use it for names and dates only."""
        by_key = {edition.key: edition for _, edition in self._read_regime(regime)}
        return list(by_key.values())

    def editions(self, regime: str) -> list[Edition]:
        """List a regime's editions, oldest first."""
        return [self.exact(edition.key) for edition in self.timeline(self._regime_named(regime))]

    def edition(self, name: str, on: dt.date) -> Edition:
        """Return the edition `regime@edition`, or the one that a regime has in force on a day."""
        choice = self._choose_edition(name.strip(), on)
        if choice.edition is None:
            raise NotCoveredError(choice.notices[0].message)
        return choice.edition

    def exact(self, key: str, adopters: tuple[str, ...] = ()) -> Edition:
        """Return the edition `regime@edition`, with its adopted tables.

        `adopters` is the chain of editions whose adoptions led here, by which a circle of adoptions is found.
        """
        if key in self._resolved_by_key:
            return self._resolved_by_key[key]
        if key in adopters:
            raise InputError(f"{' adopts '.join((*adopters, key))}; break the circle")
        entry, edition = self._find_edition(key)
        if not entry.resolved:
            with place(entry.origin):
                edition = resolve(edition, lambda adopted: self.exact(adopted, (*adopters, key)), self.plugins.formula)
        if records := tuple(record for record in self._confirmations if record.edition == edition.key):
            edition = replace(edition, confirmations=records)
        self._resolved_by_key[key] = edition
        return edition

    def choose(self, names: str | Iterable[str], on: dt.date) -> list[Choice]:
        """Choose the editions that answer on a day for `names`: regimes, `regime@edition`, aliases or `all`."""
        choices: dict[tuple[str, str | None], Choice] = {}
        for name in split_names(names):
            for choice in self._choices_for_name(name, on):
                key = (choice.regime, choice.edition.edition if choice.edition else None)
                if key not in choices or not choice.from_all:  # asking by name outranks asking by `all`
                    choices[key] = choice
        if not choices:
            raise InputError(f"no regime was named or none is available.{self.plugins.failure_hint()}")
        return list(choices.values())

    def _read_regime(self, regime: str) -> list[tuple[Entry, Edition]]:
        """Read a regime's files, oldest edition first, leaving out those that give way to another provider's."""
        if regime not in self._read_by_regime:
            read = [(entry, entry.read()) for entry in self._entries_by_regime[regime]]
            kept = []
            for entry, edition in read:
                rivals = (rival for rival_entry, rival in read if rival_entry.provider != entry.provider)
                if not gives_way(edition, rivals):
                    kept.append((entry, edition))
            kept.sort(key=lambda pair: (pair[1].effective.earliest, pair[1].edition))
            self._read_by_regime[regime] = kept
        return self._read_by_regime[regime]

    def _find_edition(self, key: str) -> tuple[Entry, Edition]:
        """Find the one file that provides `regime@edition`, and raise if there is none or more than one."""
        regime_name, _, edition_name = key.partition("@")
        known = self._read_regime(self._regime_named(regime_name))
        found = [(entry, edition) for entry, edition in known if normalise(edition.edition) == normalise(edition_name)]
        if not found:
            raise InputError(f"unknown edition {quote(key)}. {suggest(key, (edition.key for _, edition in known))}")
        if len(found) > 1:
            origins = " and ".join(entry.origin for entry, _ in found)
            raise ClashError(f"{key} is provided by both {origins}; remove one, or give it another edition name")
        return found[0]

    def _regime_named(self, name: str) -> str:
        """Return the one regime that `name` stands for, and raise InputError if there is none or more than one."""
        regimes = self._regimes_named(name)
        if not regimes:
            raise InputError(self._country_without_rule(name).notices[0].message)
        if len(regimes) > 1:
            raise InputError(f"{quote(name)} could mean {' or '.join(regimes)}; name one of those")
        return regimes[0]

    def _regimes_named(self, name: str) -> list[str]:
        """Return the regimes that a regime's name, an alias or a country's name stands for.

        A country may have several regional regimes, or none. Any other unknown name raises InputError.
        """
        if name.lower() in self._entries_by_regime:
            return [name.lower()]
        if regimes := self._regimes_with_alias(name) or self._regimes_with_alias(name.replace(".", "")):
            return regimes
        if country := country_named(name):
            return self._regimes_with_alias(country.code)
        close = nearest_spelling(name, self._alias_index(self._entries_by_regime))
        hint = f"Did you mean '{close}'?" if close else "No rule on record has that name; see `rflimits regimes`."
        raise InputError(f"unknown regime {quote(name)}. {hint}{self._load_failures()}")

    def _regimes_with_alias(self, alias: str) -> list[str]:
        """Return the regimes that have `alias` as their name or among their aliases."""
        if alias not in self._regimes_by_alias:
            # Parsing every file would double the time of a plain question, so search their text first.
            candidates = [
                regime
                for regime, entries in self._entries_by_regime.items()
                if any(may_contain_name(entry.source, alias) for entry in entries)
            ]
            self._regimes_by_alias[alias] = sorted(self._alias_index(candidates).get(normalise(alias), ()))
        return self._regimes_by_alias[alias]

    def _alias_index(self, regimes: Iterable[str]) -> dict[str, set[str]]:
        """Map each normalised name and alias of `regimes` to the regimes that have it."""
        index: dict[str, set[str]] = {}
        for regime in regimes:
            try:
                editions = self.timeline(regime)
            except RflimitsError:
                editions = []  # reported when the regime itself is asked for
            aliases = [regime]
            for edition in editions:
                aliases += edition.aliases
                if edition.name:
                    aliases.append(edition.name)
            for alias in aliases:
                index.setdefault(normalise(alias), set()).add(regime)
        return index

    def _load_failures(self) -> str:
        """Return sentences to append to an error, on the plugins and files that could not be loaded."""
        return "".join(f" {notice.message}" for notice in self.notices)

    def _country_without_rule(self, name: str) -> Choice:
        """Return the Choice, with no edition, for a country that has no regime on record."""
        country = country_named(name)
        assert country  # `_regimes_named` has refused any other name
        message = f"{country.name} ({country.code}): no rule on record.{self._load_failures()}"
        return Choice(country.code, None, (no_rule_notice(message, None),), name=country.name)

    def _choices_for_name(self, name: str, on: dt.date) -> list[Choice]:
        """Choose for one name as the user typed it, which may stand for several regimes."""
        if name.lower() == "all":
            return self._choose_all(on)
        if "@" in name:
            return [self._choose_for_answer(name, on)]
        regimes = self._regimes_named(name)
        if not regimes:
            return [self._country_without_rule(name)]
        return [self._choose_for_answer(regime, on) for regime in regimes]

    def _choose_all(self, on: dt.date) -> list[Choice]:
        """Choose for every regime but those whose figures are not on record, noting which are referred to which."""
        choices = []
        left_out = []
        referred_to = defaultdict(list)
        for regime in self.regimes:
            choice = self._choose_or_report(regime, on, with_referrals=True)
            for referral, _ in choice.referrals:
                referred_to[referral.to].append((referral.scope, regime))
            is_unreadable = regime not in self._read_by_regime
            nearest = None if is_unreadable else nearest_edition(self.timeline(regime), on)
            if not nearest or not (nearest.no_figures or nearest.part_of):  # a part is reached by its referral
                choices.append(choice)
            elif nearest.is_market and not nearest.part_of:
                left_out.append((regime, nearest.name or regime))
        return [
            choice._replace(from_all=True, answers_for=tuple(referred_to[choice.regime]), left_out=tuple(left_out))
            for choice in choices
        ]

    def _choose_edition(self, name: str, on: dt.date) -> Choice:
        """Choose the edition `regime@edition`, or the one that a regime has in force, with its adopted tables."""
        if "@" in name:
            edition = self.exact(name)
            return choice_of_edition(edition, self.timeline(edition.regime), on)
        choice = in_force(self.timeline(self._regime_named(name)), on)
        if choice.edition is None:
            return choice
        return choice._replace(edition=self.exact(choice.edition.key))

    def _choose_for_answer(self, name: str, on: dt.date, with_referrals: bool = True) -> Choice:
        """Choose the edition for `name`, attach its referrals, and drop the edition if it has no figures."""
        choice = self._choose_edition(name, on)
        if choice.edition:
            choice = choice._replace(notices=(*choice.notices, *lapse_notices(choice.edition)))
        edition = choice.edition or nearest_edition(self.timeline(choice.regime), on)
        # A referral still holds after its edition has ended, but not before that edition started.
        if with_referrals and (choice.edition or edition.effective.earliest <= on):
            referrals = LazyReferrals(
                edition.referrals, lambda regime: self._choose_or_report(regime, on, with_referrals=False)
            )
            choice = choice._replace(referrals=referrals)
        return drop_edition_without_figures(choice)

    def _choose_or_report(self, regime: str, on: dt.date, with_referrals: bool) -> Choice:
        """Choose for a regime that the user did not name. If its files cannot be read, give a notice, not an error."""
        try:
            return self._choose_for_answer(regime, on, with_referrals)
        except ClashError:
            raise
        except RflimitsError as error:
            return Choice(regime, None, (Notice("plugin-failed", f"{regime} could not be read: {error}"),))


def regimes_named(catalog: Catalog, name: str) -> set[str]:
    """Return the regimes of `catalog` that a name, alias or country stands for. An unknown name stands for none."""
    try:
        return set(catalog._regimes_named(name))
    except InputError:
        return set()


def edition_confirmed_by(record: Confirmation, catalog: Catalog) -> Edition:
    """Return the edition that a record names, and raise InputError unless it names one by its very key."""
    with place("edition"):
        edition = catalog.exact(record.edition)
        if edition.key != record.edition:
            raise InputError(f"write {quote(edition.key)} for {quote(record.edition)}")
    return edition


def tiers_for(names: str | Iterable[str], choices: Sequence[Choice]) -> list[tuple[Choice, str]]:
    """Pair each choice with each tier in `names`. The tier `all` stands for those that the chosen edition has."""
    known = set(TIERS)
    for choice in choices:
        if choice.edition:
            known.update(choice.edition.tiers)
    tiers = [TIER_ALIASES.get(name.lower(), name.lower()) for name in split_names(names)]
    for tier in tiers or [""]:  # naming no tier is an error too
        if tier != "all" and tier not in known:
            raise InputError(f"unknown tier {quote(tier)}. {suggest(tier, {*known, *TIER_ALIASES}, known)}")
    pairs = []
    for choice in choices:
        own_tiers = choice.edition.tiers if choice.edition else ("public",)
        wanted: list[str] = []
        for tier in tiers:
            wanted += own_tiers if tier == "all" else [tier]
        pairs += [(choice._replace(every_tier="all" in tiers), tier) for tier in dict.fromkeys(wanted)]
    return pairs
