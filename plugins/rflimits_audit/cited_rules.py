"""Which rules an exhibit is held to: those that the user names, or else those that it cites or prints."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from rflimits.catalog.choice import Choice
from rflimits.catalog.content import TIER_ALIASES
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog
from rflimits.errors import RflimitsError
from rflimits.exposure.results import Request
from rflimits_tables.labels import FILLERS, Label

_TIER_WORDS = {
    "public": r"\bun-?\s?controlled|general\s+(?:population|public)|\bpublic\b",
    "occupational": r"occupational|(?<!un)(?<!un-)(?<!un )\bcontrolled|\bworkers?\b",
}
_TIER_LETTERS = {r"\bGP\b": "public", r"(?i:distance|boundary) (?:W|OCC)\b": "occupational"}
_NOT_TICKED = r"[☐□][^☒☑■☐□\n]*"  # what follows an empty box does not apply
_NO_NAMES = {"limit", "limits", "mpe", "ratio", "result", "power", "density", "threshold", "sar", "distance", "safe"}
_TIER_STATED = (
    r"(?:environment|classification|category|exposure(?: limit)? (?:type|tier|class))\s*[:=]?\s*([^.;]{0,80})"
)


class Rule(NamedTuple):
    choice: Choice
    tier: str

    def __str__(self) -> str:
        return f"{self.choice.edition.key if self.choice.edition else self.choice.regime}, {self.tier}"


@dataclass(frozen=True)
class Brief:
    """What the user asked. `request` holds one rule, which is the default where they named none."""

    request: Request
    catalog: Catalog
    markets: Sequence[str]  # the usual regimes, tried where an exhibit cites none
    named_regime: bool = False
    named_edition: bool = False  # or a date
    named_tier: bool = False

    @cached_property
    def phrases(self) -> dict[str, list[Edition]]:
        """The editions that each phrase cites, from the `cited_as` of the limit files."""
        phrases = defaultdict(list)
        for regime in self.catalog.regimes:
            with suppress(RflimitsError):
                for edition in self.catalog.timeline(regime):
                    for phrase in edition.cited_as:
                        phrases[phrase].append(edition)
        return phrases

    def choose(self, name: str) -> Choice:
        return self.catalog.choose(name, self.request.on)[0]

    def editions(self, regimes: Iterable[str]) -> Iterator[Edition]:
        """Yield the editions of each of `regimes` that the catalog can give, the newest first."""
        for regime in regimes:
            with suppress(RflimitsError):
                yield from reversed(self.catalog.editions(regime))


class Citations(NamedTuple):
    """The rules that a text cites."""

    counts: Counter[str]  # by regime
    phrases: dict[str, str]  # the longest that cites each regime
    editions: dict[str, str]  # the phrase that singles out an edition, by its key


@dataclass(frozen=True)
class Basis:
    """The rules that an exhibit may be held to, the likeliest first. Its printed limits choose among them."""

    brief: Brief
    rules: Sequence[Rule]
    reasons: Sequence[tuple[str | None, str]]  # each with the regime that it speaks for
    cited: Sequence[str]  # the keys of editions that the exhibit names
    assumed: bool  # nothing says which rule is meant

    @cached_property
    def usual(self) -> list[Rule]:
        """The current rules of the usual markets."""
        markets = (regime for regime in self.brief.markets if regime in self.brief.catalog.regimes)
        return [Rule(self.brief.choose(regime), self.rules[0].tier) for regime in markets]

    @cached_property
    def comparable(self) -> list[Edition]:
        """The editions whose limits might have been used by mistake."""
        own = [rule.choice.edition for rule in self.rules if rule.choice.edition]
        regimes = [*(rule.choice.regime for rule in self.rules), *self.brief.markets]
        return list(dict.fromkeys([*own, *self.brief.editions(regimes)]))

    def reasons_for(self, used: Sequence[Rule]) -> list[str]:
        """Say what in the exhibit chose the rules that were `used`."""
        regimes = {None, *(rule.choice.regime for rule in used)}
        reasons = [reason for regime, reason in self.reasons if regime in regimes]
        if self.assumed and str(self.rules[0]) not in map(str, used):
            reasons.append("its headings or printed limits show it")
        return reasons

    def for_label(self, label: Label, rules: Sequence[Rule]) -> list[Rule]:
        """Narrow `rules` to the regime and tier that a heading names, as "IC limit" and "Controlled limit" do."""
        named = next(self._named(label), None) if label.field not in ("density", "e_field", "h_field") else None
        if named:
            alike = [rule for rule in (*rules, *self.rules) if rule.choice.regime == named.regime]
            rules = alike or [Rule(named, rules[0].tier)]
        words = {TIER_ALIASES.get(word, word) for word in label.words}
        words |= {tier for short, tier in _TIER_LETTERS.items() if re.search(short, label.heading)}
        tier = next((tier for tier in _TIER_WORDS if tier in words), None)
        return [Rule(rule.choice, tier or rule.tier) for rule in rules]

    def _named(self, label: Label) -> Iterator[Choice]:
        # Looking a name up reads every regime, so the commonest words are spared that.
        for word in sorted({*label.words, *re.findall(r"\b\w+-\w+", label.heading.lower())} - FILLERS - _NO_NAMES):
            if word.upper() in re.findall(r"\w+", label.heading) or len(word) > 3:
                with suppress(RflimitsError):
                    if (choice := self.brief.choose(word)).edition:
                        yield choice


def basis_of(text: str, brief: Brief) -> Basis:
    """Choose the rules by what the user named, and else by what the `text` of the exhibit cites and states."""
    [(asked, tier)] = brief.request.asked
    counts, quoted, cited = citations(text, brief)
    reasons: list[tuple[str | None, str]] = []
    if not brief.named_tier and (stated := stated_tier(text)) and stated != tier:
        tier = stated
        reasons.append((None, f"it states the {tier} tier"))
    regimes = [asked.regime]
    if counts and not brief.named_regime:
        usual_first = dict.fromkeys([*(regime for regime in brief.markets if regime in counts), *counts])
        regimes = sorted(usual_first, key=lambda regime: -counts[regime])
    choices = []
    for regime in regimes:
        own = asked if regime == asked.regime else brief.choose(regime)
        editions = [] if brief.named_edition or regime not in counts else list(brief.editions([regime]))
        keys = [edition.key for edition in editions if edition.key in cited]
        older = (brief.choose(edition.key) for edition in editions if edition is not own.edition)
        choices += [brief.choose(key) for key in keys] or [own, *older]
        if regime in quoted and (keys or not brief.named_regime):
            reasons.append((regime, f"it cites {quoted[regime]}"))
    assumed = not (brief.named_regime or counts)
    return Basis(brief, [Rule(choice, tier) for choice in choices], reasons, list(cited), assumed)


def with_reprinted(basis: Basis, editions: Iterable[Edition]) -> Basis:
    """Put first the `editions` whose tables the exhibit reprints, where its citations leave the edition open."""
    brief, regimes = basis.brief, {rule.choice.regime for rule in basis.rules}
    settled = {key.partition("@")[0] for key in basis.cited}
    open_to = [e for e in dict.fromkeys(editions) if e.regime not in settled and (basis.assumed or e.regime in regimes)]
    if not open_to or (brief.named_edition and not basis.assumed):
        return basis
    names = [edition.regime if brief.named_edition else edition.key for edition in open_to]
    printed = [Rule(brief.choose(name), basis.rules[0].tier) for name in names]
    if basis.assumed:
        return replace(basis, rules=printed, reasons=[*basis.reasons, (None, "it prints those limits")], assumed=False)
    # Each regime keeps its place.
    order = [rule.choice.regime for rule in basis.rules]
    return replace(basis, rules=sorted([*printed, *basis.rules], key=lambda rule: order.index(rule.choice.regime)))


def citations(text: str, brief: Brief) -> Citations:
    found = Citations(Counter(), {}, {})
    # The longest first, and taken out, so that "BS EN 62311" is no citation of "EN 62311" too.
    for phrase in sorted(brief.phrases, key=len, reverse=True) if re.search("[0-9]", text) else ():
        editions = brief.phrases[phrase]
        # A section number keeps its point, or a figure such as 21091 would pass for it.
        pieces = re.findall(r"[0-9]+(?:\.[0-9]+)*|[^\W\d_]+", phrase)
        pattern = r"(?<![^\W_])(?<![0-9]\.)" + r"[\W_]{0,3}".join(map(re.escape, pieces)) + r"(?![0-9])"
        if re.fullmatch("[0-9.]+", phrase):  # and needs a word that tells it from a result
            pattern = (
                rf"(?:§|\b(?:CFR|part|sec(?:tion)?|rule|clause|FCC|and|per|in|to)\.?)\s*{re.escape(phrase)}(?![0-9])"
            )
        text, count = re.subn(pattern, " ", text, flags=re.IGNORECASE)
        for regime in {edition.regime for edition in editions} if count else ():
            found.counts[regime] += count
            found.phrases.setdefault(regime, phrase)
        if count and len(editions) == 1:
            found.editions.setdefault(editions[0].key, phrase)
    return found


def tier_named(text: str) -> str | None:
    """Return the tier that a text names, if it names just one."""
    ticked = re.sub(_NOT_TICKED, " ", text)
    named = [tier for tier, words in _TIER_WORDS.items() if re.search(words, ticked, re.IGNORECASE)]
    return named[0] if len(named) == 1 else None


def stated_tier(text: str) -> str | None:
    """Return the tier that an exhibit states as its own. Most print the limits of both, which says nothing."""
    unboxed = re.sub(_NOT_TICKED, " ", text)
    lines = (line for line in unboxed.splitlines() if not re.search("(?i)limits? for|reference level", line))
    statements = [found for line in lines for found in re.findall(_TIER_STATED, line, re.IGNORECASE)]
    return tier_named("\n".join(statements)) or tier_named(text)
