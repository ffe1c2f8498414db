"""Which saved verdicts change under the rules in force."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from rflimits.catalog.choice import Choice
from rflimits.catalog.index import Catalog
from rflimits.errors import InputError, Notice, RflimitsError
from rflimits.exposure.results import Request
from rflimits.store.location import Location
from rflimits.store.outdated import OUTDATED
from rflimits.store.records import Record
from rflimits.store.replay import same
from rflimits.store.revisions import log
from rflimits.store.stored import LOCAL, MIXED


class Change(NamedTuple):
    id: int
    name: str
    regime: str
    tier: str
    edition_before: str | None
    edition: str | None
    verdict_before: str | None
    verdict: str | None
    margin_db_before: float | None
    margin_db: float | None
    min_distance_m_before: float | None
    min_distance_m: float | None
    exempt_before: bool | None
    exempt: bool | None
    regime_before: str | None  # None for a tier that the rule did not have
    market: str | None
    applies_before: bool
    applies: bool
    cause: str  # another `edition`, another `revision` of it, or with neither the `program` and its plugins


class Unchecked(NamedTuple):
    id: int
    name: str
    regime: str | None  # None if it is the whole evaluation
    reason: str


class Recheck:
    def __init__(self, saved: Iterable[Record], catalog: Catalog, on: dt.date) -> None:
        self.changes: list[Change] = []
        self.unchecked: list[Unchecked] = []
        self._catalog, self._on = catalog, on
        self._choices: dict[str, Choice] = {}
        self._used: set[str] = set()
        for record in saved:
            try:
                self.changes += self._changes(record)
            except RflimitsError as error:
                self.unchecked.append(Unchecked(record.id, record.name, None, str(error)))

    def _choice(self, name: str) -> Choice:
        if name not in self._choices:
            self._choices[name] = self._catalog.choose(name, self._on)[0]
        return self._choices[name]

    def _asked(self, record: Record) -> list[tuple[Choice, str]]:
        """Each market or regime as it was asked for, so that its scope is resolved anew."""
        asked: dict[tuple[str, str], tuple[Choice, str]] = {}
        failed = {}
        for saved in record.inputs["asked"]:
            name = _market(saved)
            try:
                if saved["revision"] and name not in self._catalog.regimes:
                    raise InputError("it is not known now; give its files with --limits, or import them")
                choice = self._choice(name)._replace(from_all=saved.get("from_all", False))
            except RflimitsError as error:
                failed[name] = Unchecked(record.id, record.name, name, str(error))
                continue
            more = choice.edition.tiers if choice.edition and saved.get("every_tier") and not saved["market"] else ()
            asked |= {(name, tier): (choice, tier) for tier in (saved["tier"], *more)}
        self.unchecked += failed.values()
        return list(asked.values())

    def _changes(self, record: Record) -> Iterator[Change]:
        if not (asked := self._asked(record)):
            return
        answer = record.judge(Request(asked, self._on, record.options, self._catalog.plugins))
        for (choice, tier), evaluation in zip(answer.request.asked, answer.evaluations, strict=True):
            market = choice.market or choice.regime
            self._used |= {market, choice.regime}
            saved = [e for e in record.results["evaluations"] if (_market(e), e["tier"]) == (market, tier)]
            # Nothing was saved for a tier that the rule has gained, such as one for a site's sensitive points.
            for before in [e for e in saved if e["regime"] == choice.regime] or saved or [{}]:
                if change := _change(record, before, choice, evaluation):
                    yield change

    def notices(self, location: Location) -> Iterator[Notice]:
        """Where the limits that were used are not the latest to be had."""
        if used := sorted(self._used.intersection(self._catalog.regimes)):
            told = (notice for choice in self._catalog.choose(used, self._on) for notice in choice.notices)
            yield from {notice for notice in told if notice.code == OUTDATED}
            if location.is_default:
                yield from _unused_imports(location, used, self._catalog)


def _market(saved: Mapping[str, Any]) -> str:
    return str(saved.get("market") or saved["regime"])


def _change(record: Record, saved: Mapping[str, Any], choice: Choice, evaluation: Any) -> Change | None:
    # Surveys and sites have no minimum distance and no exemption.
    now: dict[str, Any] = {key: getattr(evaluation, key, None) for key in ("verdict", "margin_db", "min_distance_m")}
    now["exempt"] = evaluation.exemption.exempt if record.subject == "device" else None
    if saved.get("applies", True) == choice.applies and all(same(saved.get(key), now[key]) for key in now):
        return None
    if (saved.get("regime"), saved.get("edition")) != (evaluation.regime, evaluation.edition):
        cause = "edition"
    else:
        cause = "program" if saved.get("revision") == (choice.edition and choice.edition.revision) else "revision"
    now |= {"regime": evaluation.regime, "edition": evaluation.edition}
    before: dict[str, Any] = {f"{key}_before": saved.get(key) for key in now}
    asked: dict[str, Any] = {"tier": evaluation.tier, "market": choice.market, "applies": choice.applies}
    before["applies_before"] = saved.get("applies", True)
    return Change(id=record.id, name=record.name, cause=cause, **asked, **before, **now)


def _unused_imports(location: Location, regimes: Collection[str], catalog: Catalog) -> Iterator[Notice]:
    """What a user imported into the default store is used only on request, so say when it differs."""
    used = {edition.revision for regime in regimes for edition in catalog.editions(regime)}
    own = [
        r for r in log(location, catalog.plugins) if r.current and r.regime in regimes and r.origin in (LOCAL, MIXED)
    ]
    if keys := ", ".join(f"{r.regime}@{r.edition}" for r in own if r.revision not in used):
        message = f"The installed limits were used, but the store has other figures for {keys}: give --db {location}."
        yield Notice("store-differs", message, headline=True)
