"""The names by which a reviewer knows rules, countries and tiers, for use in place of keys such as `fcc@2020`."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol, Self

from rflimits.catalog.choice import Choice
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog
from rflimits.errors import RflimitsError

_TIERS = {"public": "general public", "occupational": "occupational", "sensitive": "sensitive places"}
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


class RuleNames:
    """Names the rules in one set of answers. The catalog supplies the names of regimes that gave no answer."""

    def __init__(self, answers: Sequence[RuleAnswer], catalog: Catalog) -> None:
        self._catalog = catalog
        self.tiered = len({answer.tier for answer in answers}) > 1  # whether labels must name the tier
        places_and_rules = {(self.place(answer), answer.rule) for answer in answers}
        self._rules_per_place = Counter(place for place, _ in places_and_rules)

    def place(self, answer: RuleAnswer) -> str:
        """Name the country or body that was asked for, even if it refers to the rule of another."""
        if answer.rule and not answer.market:
            return answer.rule.name or rule_name(answer.rule)
        regime = answer.market or answer.regime
        with suppress(RflimitsError):
            return self._catalog.editions(regime)[-1].name or regime
        return regime.upper()

    def label(self, answer: RuleAnswer) -> str:
        """Return the shortest name that tells an answer from the others: its place or rule, and its tier if needed."""
        label = self.place(answer)
        if answer.rule and self._rules_per_place[label] > 1:
            label = rule_name(answer.rule)
        return f"{label}, {tier_name(answer.tier)}" if self.tiered else label

    def spelt_out(self, message: str) -> str:
        """Replace each `regime@edition` in a message by that rule's name."""

        def name(key: re.Match[str]) -> str:
            with suppress(RflimitsError):
                return rule_name(self._catalog.exact(key[0]))
            return key[0]

        return re.sub(r"\b[a-z][a-z0-9.-]*@[a-z0-9.-]*[a-z0-9]", name, message)
