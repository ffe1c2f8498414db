"""The names by which a reviewer knows rules, countries and tiers, for use in place of keys such as `fcc@2020`."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self

from rflimits.catalog.choice import Choice
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog
from rflimits.catalog.names import country_named
from rflimits.errors import RflimitsError
from rflimits.text import listed

if TYPE_CHECKING:  # `rflimits limits` starts quicker without the evaluator
    from rflimits.exposure.results import BaseAssessment

_TIERS = {"public": "general public", "occupational": "occupational", "sensitive": "sensitive places"}
_TAKES_ARTICLE = re.compile(r"^United |(Union|Republic|lands|ines|Department of \w+)$")
KINDS = {
    "whole-body": "whole-body exposure",
    "local": "local exposure",
    "stimulation": "nerve stimulation",
    "peak": "peak exposure",
}


class RuleAnswer(Protocol):
    """A result under one regime and tier, such as a device's or a site's evaluation."""

    @property
    def regime(self) -> str: ...
    @property
    def rule(self) -> Edition | None: ...
    @property
    def tier(self) -> str: ...
    @property
    def market(self) -> str | None: ...
    @property
    def applies(self) -> bool: ...


class RequestedRule(NamedTuple):
    """A rule and tier that were asked for, so that they can be named without an evaluation, as in a plot of limits."""

    regime: str
    rule: Edition | None
    tier: str
    market: str | None
    applies: bool

    @classmethod
    def of(cls, choice: Choice, tier: str) -> Self:
        return cls(choice.regime, choice.edition, tier, choice.market, choice.applies)


def rule_name(edition: Edition) -> str:
    """Return the name by which an exhibit cites an edition, or else the edition's title."""
    return edition.exhibit.rule or edition.title


def tier_name(tier: str) -> str:
    """Return a tier's name for use in a sentence, such as "general public"."""
    return _TIERS.get(tier, tier.replace("-", " "))


def with_article(place: str) -> str:
    """Write a place as it stands in a sentence. The name of a union, a republic or a group of islands takes "the"."""
    return f"the {place}" if _TAKES_ARTICLE.search(place) else place


class RuleNames:
    """Names the rules in one set of answers: as an exhibit cites them, or with `common` as people speak of them.

    A regime that gave no answer of its own is named from the `choices` that were asked for, or else from the `catalog`.
    """

    def __init__(
        self,
        answers: Sequence[RuleAnswer],
        catalog: Catalog | None,
        choices: Sequence[Choice] = (),
        common: bool = False,
    ) -> None:
        self._catalog = catalog
        self._common = common
        self._names: dict[str, str | None] = {regime: name for choice in choices for regime, name in choice.left_out}
        self._names |= {choice.market or choice.regime: choice.name for choice in choices}
        rules = [*(answer.rule for answer in answers), *(choice.set_aside for choice in choices)]
        self._rules = {rule.key: rule for rule in rules if rule}
        self._several = sum(answer.applies for answer in answers) > 1
        self.tiered = len({answer.tier for answer in answers}) > 1  # whether labels must name the tier
        places_and_rules = {(self.place(answer), answer.applies, answer.rule) for answer in answers}
        self._rules_per_place = Counter((place, applies) for place, applies, _ in places_and_rules)

    @classmethod
    def of(cls, assessment: "BaseAssessment[Any]", catalog: Catalog | None = None) -> Self:
        """Name the rules under which a device, a site or a survey was judged, for a short answer."""
        return cls(assessment.evaluations, catalog, [choice for choice, _ in assessment.request.asked], common=True)

    def rule(self, edition: Edition) -> str:
        return edition.common_name if self._common else rule_name(edition)

    def place(self, answer: RuleAnswer) -> str:
        """Name the country or body that was asked for, even if it refers to the rule of another."""
        if answer.rule and not answer.market:
            return self._place_of(answer.rule) or self.rule(answer.rule)
        return self.regime(answer.market or answer.regime)

    def _place_of(self, edition: Edition) -> str | None:
        """Name the country or body that has an edition, which may be one part of its rules."""
        return self.regime(edition.part_of) if edition.part_of else edition.name

    def regime(self, regime: str) -> str:
        """Name the country or body behind a regime's code."""
        if name := self._names.get(regime):
            return name
        if self._catalog and regime in self._catalog.regimes:
            with suppress(RflimitsError):
                newest = self._catalog.timeline(regime)[-1]
                if newest.part_of in self._catalog.regimes:
                    newest = self._catalog.timeline(newest.part_of)[-1]
                return newest.name or regime
        country = country_named(regime)
        return country.name if country else regime.upper()

    def label(self, answer: RuleAnswer) -> str:
        """Return the shortest name that tells an answer from the others: its place or rule, and its tier if needed."""
        label = self.place(answer)
        if answer.rule and self._rules_per_place[label, answer.applies] > 1:
            label = self.rule(answer.rule)
        return f"{label}, {tier_name(answer.tier)}" if self.tiered else label

    def suffix(self, answer: RuleAnswer) -> str:
        """Return the label of `answer` in brackets, to end a phrase about it; "" if no other rule counts."""
        return f" ({self.label(answer)})" if self._several else ""

    def places(self, answers: Iterable[RuleAnswer], most: int = 3) -> str:
        """List the places of `answers` for a sentence, and count those beyond the first few."""
        return listed((with_article(self.place(answer)) for answer in answers), most)

    def spelt_out(self, message: str) -> str:
        """Replace each `regime@edition` in a message by that rule's name, unless it follows -r and is to be typed."""

        def name(key: re.Match[str]) -> str:
            rule = self._rules.get(key[0])
            if self._catalog:
                with suppress(RflimitsError):
                    rule = self._catalog.exact(key[0])
            if rule is None:
                return key[0]
            place = self._place_of(rule)
            if self._common and not rule.exhibit.rule and place and place not in message + rule.common_name:
                return f"{rule.common_name} ({place})"  # the name alone would not say whose rule it is
            return self.rule(rule)

        return re.sub(r"(?<!-r )(?<![\w-])[a-z][a-z0-9.-]*@[a-z0-9.-]*[a-z0-9]", name, message)
