"""`rflimits recheck`: which saved evaluations come out differently under the rules now in force."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from rflimits.catalog.choice import Choice
from rflimits.catalog.index import Catalog
from rflimits.errors import InputError, Notice, RflimitsError
from rflimits.exposure.results import Request
from rflimits.store.location import Location
from rflimits.store.outdated import OUTDATED
from rflimits.store.records import SavedEvaluation
from rflimits.store.replay import same_value
from rflimits.store.revisions import list_revisions
from rflimits.store.stored import LOCAL, MIXED


class Change(NamedTuple):
    """A saved evaluation's result for one regime and tier, before and now, where the two differ."""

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
    cause: str  # "edition" or "revision" if that has changed; otherwise "program", which includes its plugins


class Unchecked(NamedTuple):
    """A saved evaluation, or one regime of it, that could not be evaluated again."""

    id: int
    name: str
    regime: str | None  # None if it is the whole evaluation
    reason: str


class Recheck:
    """Evaluates saved evaluations again under a catalog's rules for a day, and collects `changes` and `unchecked`."""

    def __init__(self, saved_evaluations: Iterable[SavedEvaluation], catalog: Catalog, on: dt.date) -> None:
        self.changes: list[Change] = []
        self.unchecked: list[Unchecked] = []
        self._catalog = catalog
        self._on = on
        self._choices: dict[str, Choice] = {}
        self._used_regimes: set[str] = set()
        for saved in saved_evaluations:
            try:
                self.changes += self._find_changes(saved)
            except RflimitsError as error:
                self.unchecked.append(Unchecked(saved.id, saved.name, None, str(error)))

    def notices(self, location: Location) -> Iterator[Notice]:
        """Warn if newer limits than those used are installed, or if the default database has the user's own."""
        regimes = sorted(self._used_regimes.intersection(self._catalog.regimes))
        if not regimes:
            return
        choices = self._catalog.choose(regimes, self._on)
        yield from {notice for choice in choices for notice in choice.notices if notice.code == OUTDATED}
        if location.is_default:
            yield from _unused_import_notices(location, regimes, self._catalog)

    def _current_choice(self, regime: str) -> Choice:
        """Choose the regime's edition for the day of the recheck, once for all saved evaluations."""
        if regime not in self._choices:
            self._choices[regime] = self._catalog.choose(regime, self._on)[0]
        return self._choices[regime]

    def _ask_again(self, saved: SavedEvaluation) -> list[tuple[Choice, str]]:
        """Choose current editions for the regimes and tiers of a saved evaluation. Add any that fail to `unchecked`.

        A regime that was referred to another is asked for by its own name, as its referral may have changed.
        """
        asked: dict[tuple[str, str], tuple[Choice, str]] = {}
        failed = {}
        for saved_choice in saved.inputs["asked"]:
            regime = _regime_asked_for(saved_choice)
            try:
                if saved_choice["revision"] and regime not in self._catalog.regimes:
                    raise InputError("it is not known now; give its files with --limits, or import them")
                choice = self._current_choice(regime)._replace(from_all=saved_choice.get("from_all", False))
            except RflimitsError as error:
                failed[regime] = Unchecked(saved.id, saved.name, regime, str(error))
                continue
            tiers = [saved_choice["tier"]]
            if choice.edition and saved_choice.get("every_tier") and not saved_choice["market"]:
                tiers += choice.edition.tiers  # the rule may have gained a tier
            for tier in tiers:
                asked[regime, tier] = (choice, tier)
        self.unchecked += failed.values()
        return list(asked.values())

    def _find_changes(self, saved: SavedEvaluation) -> Iterator[Change]:
        """Evaluate a saved evaluation again, and yield a Change for each regime and tier whose result differs."""
        asked = self._ask_again(saved)
        if not asked:
            return
        answer = saved.judge(Request(asked, self._on, saved.options, self._catalog.plugins))
        for (choice, tier), evaluation in zip(answer.request.asked, answer.evaluations, strict=True):
            self._used_regimes |= {choice.market or choice.regime, choice.regime}
            for before in _saved_results_for(saved, choice, tier):
                if change := _compare_result(saved, before, choice, evaluation):
                    yield change


def _regime_asked_for(saved: Mapping[str, Any]) -> str:
    """Return the regime that the user named for a saved choice or result, before any referral was followed."""
    return str(saved.get("market") or saved["regime"])


def _saved_results_for(saved: SavedEvaluation, choice: Choice, tier: str) -> list[Mapping[str, Any]]:
    """Find the saved results for the same market and tier as `choice`, preferring those under the same regime.

    Nothing was saved for a tier that the rule has gained since, and then one empty result is returned.
    """
    market = choice.market or choice.regime
    results = saved.results["evaluations"]
    same_market = [result for result in results if _regime_asked_for(result) == market and result["tier"] == tier]
    same_regime = [result for result in same_market if result["regime"] == choice.regime]
    return same_regime or same_market or [{}]


def _compare_result(
    saved: SavedEvaluation, before: Mapping[str, Any], choice: Choice, evaluation: Any
) -> Change | None:
    """Compare the saved result `before` with a new `evaluation` under `choice`. Return None if they agree."""
    # Surveys and sites have no minimum distance and no exemption.
    now: dict[str, Any] = {key: getattr(evaluation, key, None) for key in ("verdict", "margin_db", "min_distance_m")}
    now["exempt"] = evaluation.exemption.exempt if saved.subject == "device" else None
    applied_before = before.get("applies", True)
    if applied_before == choice.applies and all(same_value(before.get(key), now[key]) for key in now):
        return None
    revision = choice.edition.revision if choice.edition else None
    if before.get("regime") != evaluation.regime or before.get("edition") != evaluation.edition:
        cause = "edition"
    elif before.get("revision") != revision:
        cause = "revision"
    else:
        cause = "program"
    return Change(
        id=saved.id,
        name=saved.name,
        regime=evaluation.regime,
        tier=evaluation.tier,
        edition=evaluation.edition,
        market=choice.market,
        applies=choice.applies,
        cause=cause,
        regime_before=before.get("regime"),
        edition_before=before.get("edition"),
        verdict_before=before.get("verdict"),
        margin_db_before=before.get("margin_db"),
        min_distance_m_before=before.get("min_distance_m"),
        exempt_before=before.get("exempt"),
        applies_before=applied_before,
        **now,
    )


def _unused_import_notices(location: Location, regimes: Collection[str], catalog: Catalog) -> Iterator[Notice]:
    """Warn if the default database holds the user's own revisions for `regimes`, and `catalog` has other figures.

    The limits in that database are used only with --db, which is easy to forget.
    """
    used_hashes = {edition.revision for regime in regimes for edition in catalog.editions(regime)}
    unused = []
    for line in list_revisions(location, catalog.plugins):
        is_users_own = line.current and line.origin in (LOCAL, MIXED)
        if is_users_own and line.regime in regimes and line.revision not in used_hashes:
            unused.append(f"{line.regime}@{line.edition}")
    if unused:
        keys = ", ".join(unused)
        message = f"The installed limits were used, but the store has other figures for {keys}: give --db {location}."
        yield Notice("store-differs", message, headline=True)
