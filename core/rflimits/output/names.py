"""Rules by the names that a reviewer knows, in place of our keys."""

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
    """Anything judged under one regime and tier."""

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
    """A rule that has judged nothing yet."""

    regime: str
    rule: Edition | None
    tier: str
    market: str | None
    applies: bool

    @classmethod
    def of(cls, choice: Choice, tier: str) -> Self:
        return cls(choice.regime, choice.edition, tier, choice.market, choice.applies)


def rule_name(edition: Edition) -> str:
    return edition.exhibit.rule or edition.title


def tier_name(tier: str) -> str:
    return _TIERS.get(tier, tier.replace("-", " "))


class RuleNames:
    """Names for one set of answers. The catalog supplies those of regimes and editions that gave no answer."""

    def __init__(self, answers: Sequence[RuleAnswer], catalog: Catalog) -> None:
        self._catalog = catalog
        self.tiered = len({answer.tier for answer in answers}) > 1
        self._editions = Counter(place for place, _ in {(self.place(answer), answer.rule) for answer in answers})

    def place(self, answer: RuleAnswer) -> str:
        """The country or body that was asked for."""
        if answer.rule and not answer.market:
            return answer.rule.name or rule_name(answer.rule)
        regime = answer.market or answer.regime
        with suppress(RflimitsError):
            return self._catalog.editions(regime)[-1].name or regime
        return regime.upper()

    def label(self, answer: RuleAnswer) -> str:
        """As short as tells the answers apart."""
        place = self.place(answer)
        name = rule_name(answer.rule) if answer.rule and self._editions[place] > 1 else place
        return name + f", {tier_name(answer.tier)}" * self.tiered

    def spelt_out(self, message: str) -> str:
        """A message with each `regime@edition` replaced by that rule's name."""

        def name(key: re.Match[str]) -> str:
            with suppress(RflimitsError):
                return rule_name(self._catalog.exact(key[0]))
            return key[0]

        return re.sub(r"\b[a-z][a-z0-9.-]*@[a-z0-9.-]*[a-z0-9]", name, message)
