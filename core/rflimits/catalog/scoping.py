"""Which rule answers for a scope: products, sites or workers. docs/scope.md describes the behaviour."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.choice import Choice, no_rule_notice
from rflimits.catalog.content import SCOPES, Referral
from rflimits.catalog.edition import Edition
from rflimits.errors import InputError, Notice, quote, suggest

ChoiceAndTier = tuple[Choice, str]  # a choice and a tier
SCOPE_NOUNS = {"devices": "products", "sites": "sites", "workers": "workers"}  # each scope as messages name it


def rule_label(choice: Choice) -> str:
    """Name the chosen rule for a message: by its edition's key, or by its country if no edition was chosen."""
    return choice.edition.key if choice.edition else f"{_regime_name(choice)}'s rule"


def _regime_name(choice: Choice) -> str:
    return choice.name or choice.regime


def scope_in_words(choice: Choice) -> str:
    """Say what the chosen rule is for, such as "sites and workers"."""
    return " and ".join(SCOPE_NOUNS[scope] for scope in choice.scope)


def with_notices(choice: Choice, *notices: Notice) -> Choice:
    """Return `choice` with those of `notices` added that it does not have yet."""
    return choice._replace(notices=tuple(dict.fromkeys((*choice.notices, *notices))))


def referral_of(choice: Choice, *scopes: str) -> tuple[Referral, Choice] | None:
    """Return the regime's referral for the first of `scopes` that has one, with the choice that it leads to."""
    for scope in scopes:
        for referral, target in choice.referrals:
            if referral.scope == scope:
                return referral, target
    return None


def own_product_rule(choice: Choice) -> Edition | None:
    """Return the edition in force of the country's own rule for products, where that is a regime of its own."""
    referred = referral_of(choice, "devices")
    edition = referred[1].edition if referred else None
    return edition if edition and edition.part_of == choice.regime else None


def is_referred_as_product(choice: Choice, tier: str) -> bool:
    """Say whether a product is judged under its country's own rule for products, although `choice` was asked for."""
    return tier == "public" and own_product_rule(choice) is not None


def rule_for_products(choice: Choice, tier: str) -> Choice:
    """Return the rule that answers in place of `choice` with `--scope devices`."""
    [(answering, _)] = for_scope([(choice._replace(from_all=False, every_tier=False), tier)], "devices")
    return answering


def missing_tier_advice(edition: Edition, tier: str) -> str | None:
    """Say how to reach the limits for workers, if they were asked of an edition that refers them to another regime."""
    for referral in edition.referrals:
        if tier == "occupational" and referral.scope == "workers":
            return f"Give --scope workers: {edition.name or edition.regime} refers its workers to {referral.to}."
    return None


def for_scope(asked: Sequence[ChoiceAndTier], scope: str) -> list[ChoiceAndTier]:
    """Replace each choice and tier in `asked` by the ones that answer for `scope`.

    A rule for another scope is replaced by the rule that it refers to, or else by "no rule on record". If it was asked
    for by `all`, it is kept but marked as not applying, and its country's own rule for products is added.
    """
    if scope not in SCOPES:
        raise InputError(f"scope: {quote(scope)} is unknown. {suggest(str(scope), SCOPES)}")
    scoped: list[ChoiceAndTier] = []
    for choice, tier in asked:
        scoped += _answering_for(choice, tier, scope)
    if not any(choice.applies for choice, _ in scoped) and any(choice.from_all for choice, _ in scoped):
        # With every rule set aside nothing could fail, which must not look like a pass.
        scoped = [(_no_rule(choice, scope), tier) for choice, tier in scoped]
    distinct = {(choice.regime, rule_label(choice), choice.market, tier): (choice, tier) for choice, tier in scoped}
    return list(distinct.values())


def _answering_for(choice: Choice, tier: str, scope: str) -> Iterator[ChoiceAndTier]:
    """Yield the choices and tiers that answer for `scope` in place of one choice and tier."""
    # The occupational tier at a site is a matter for the rules on workers too.
    scopes = ("workers", "sites") if scope == "sites" and tier == "occupational" else (scope,)
    in_scope = not choice.scope or any(each in choice.scope for each in scopes)
    referred = referral_of(choice, *scopes)
    has_tier = choice.edition is not None and tier in choice.edition.tiers
    answers_itself = in_scope and (has_tier or not referred)
    already_scoped = choice.market or not choice.applies
    if already_scoped or answers_itself:
        yield _with_markets_notice(choice, scopes[0]), tier
    elif choice.from_all:
        yield choice._replace(applies=False), tier
        if referred and scope == "devices" and (own := own_product_rule(choice)):
            target = _follow_referral(choice, *referred)._replace(from_all=True)
            yield from ((target, each) for each in own.tiers if choice.every_tier or each == tier)
    elif referred:
        target = _follow_referral(choice, *referred)
        if choice.every_tier and target.edition and len(scopes) == 1:
            yield from ((target, target_tier) for target_tier in target.edition.tiers)
        else:
            yield target, tier
    else:
        yield _no_rule(choice, scope), tier


def _with_markets_notice(choice: Choice, scope: str) -> Choice:
    """Add a notice that lists the regimes which refer `scope` to the chosen rule, if there are any."""
    markets = ", ".join(regime for referred_scope, regime in choice.answers_for if referred_scope == scope)
    if not markets:
        return choice
    return with_notices(
        choice, Notice("markets", f"{rule_label(choice)} also judges {SCOPE_NOUNS[scope]} in: {markets}.")
    )


def _regime_notices(choice: Choice) -> tuple[Notice, ...]:
    """Select the notices about the regime's data as a whole, which hold even when its edition is not used."""
    return tuple(notice for notice in choice.notices if notice.headline and notice.code != "not-covered")


def _follow_referral(choice: Choice, referral: Referral, target: Choice) -> Choice:
    """Return `target` as the answer for the market of `choice`, with a notice that cites the referral."""
    noun = SCOPE_NOUNS[referral.scope]
    if target.scope and referral.scope not in target.scope:
        target = _no_rule(target, referral.scope)
    message = (
        f"{noun.capitalize()} in {_regime_name(choice)} are judged under {rule_label(target)}: {referral.citation}"
    )
    # A country's own rule for products needs no explaining.
    notices = (
        [] if target.edition and target.edition.part_of else [Notice("referred", f"{message} ({referral.evidence}).")]
    )
    if referral.evidence == "unverified":
        message = f"Unverified, so check: that {_regime_name(choice)} judges {noun} under {rule_label(target)}."
        notices.append(Notice("unverified", message))
    return with_notices(target, *notices, *_regime_notices(choice))._replace(market=choice.regime, name=choice.name)


def _no_rule(choice: Choice, scope: str) -> Choice:
    """Return a Choice with no edition, which says that the regime has no rule on record for `scope`."""
    message = f"{_regime_name(choice)}: no rule on record for {SCOPE_NOUNS[scope]}; "
    message += f"{rule_label(choice)} is for {scope_in_words(choice)}."
    kept_notices = _regime_notices(choice) if choice.edition else choice.notices
    set_aside = choice.edition or choice.set_aside
    notice = no_rule_notice(message, set_aside if scope == "devices" else None)
    return Choice(choice.regime, None, (notice, *kept_notices), name=choice.name, set_aside=set_aside)
