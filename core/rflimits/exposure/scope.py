"""Deciding whether a device is a product or a station, and so which rules set its verdict. See docs/scope.md."""

from collections.abc import Collection, Sequence

from rflimits.catalog.choice import Choice
from rflimits.catalog.content import NearBody
from rflimits.catalog.scoping import (
    SCOPE_NOUNS,
    ChoiceAndTier,
    for_scope,
    is_referred_as_product,
    own_product_rule,
    referral_of,
    rule_for_products,
    rule_label,
    scope_in_words,
    with_notices,
)
from rflimits.devices.columns import Columns
from rflimits.devices.device import Device
from rflimits.devices.transmitter import PRODUCT_USES, TERMINAL_EIRP_W, Transmitter
from rflimits.errors import Notice
from rflimits.exposure.results import Options
from rflimits.exposure.verdict import is_near_body

_STATION_USES = {"fixed", "amateur"}
_BY_USE = Notice("scope", "It counts as a product, so only the rules for products set the verdict.", True)
_USE_UNSAID = Notice(
    "scope", "Rules for sites count too, as nothing says that this is a product; if it is, give --scope devices.", True
)
_PUBLIC_TIER = Notice(
    "scope", "Workers are held to the public tier here; for those who are trained, give --tier occupational.", True
)


def in_scope(asked: Sequence[ChoiceAndTier], device: Device, options: Options) -> list[ChoiceAndTier]:
    """Mark which of the rules `asked` apply to `device`, and follow those that refer to another rule.

    Calling this again on its own result changes nothing.
    """
    if scope := options.scope or device.scope:
        notice = Notice("scope", f"Only the rules for {SCOPE_NOUNS[scope]} set the verdict.")
        scoped = for_scope(asked, scope)
        scoped = _note_excluded(_markets_only(scoped) if scope == "devices" else scoped, notice)
        if scope == "workers" and {tier for _, tier in scoped} == {"public"}:
            return [(with_notices(choice, _PUBLIC_TIER), tier) for choice, tier in scoped]
        return scoped
    uses = _uses(device)
    is_product = bool(uses & PRODUCT_USES) and not uses & _STATION_USES
    by_name = []
    for choice, tier in asked:
        if choice.from_all:
            continue
        if is_product and is_referred_as_product(choice, tier):
            by_name.append((rule_for_products(choice, tier), tier))
        else:
            by_name.append((_note_if_unsuited(choice, tier, uses), tier))
    from_all = [(choice, tier) for choice, tier in asked if choice.from_all]
    if is_product:
        return [*_note_excluded(_markets_only(for_scope(from_all, "devices")), _BY_USE), *by_name]
    return [*_for_unknown_scope(from_all, uses), *by_name]


def may_be_product(device: Device, options: Options) -> bool:
    """Say whether nothing makes `device` a station: no scope, no use, and no power that only a station radiates."""
    if options.scope or device.scope or _uses(device) & _STATION_USES:
        return False
    rows = device.transmitters
    if isinstance(rows, Columns):
        from rflimits.exposure.arrays.rows import arrays_of

        arrays, usable = arrays_of(rows)
        if (usable & (arrays.eirp_w > TERMINAL_EIRP_W)).any():
            return False
        rows = [rows[int(number)] for number in (~usable).nonzero()[0]]
    return all(row.eirp_w <= TERMINAL_EIRP_W for row in rows)


def _uses(device: Device) -> set[str | None]:
    """Collect the uses of the device's transmitters, stated or implied. None stands for an unknown use."""
    rows = device.transmitters
    distinct = (rows.template, *rows.others.values()) if isinstance(rows, Columns) else rows
    if all(transmitter.use is None for transmitter in distinct) and _all_near_body(rows):
        return {"portable"}
    uses: set[str | None] = set()
    for transmitter in distinct:
        uses.add("amateur" if transmitter.amateur_band and not transmitter.use else transmitter.use)
    return uses


def _all_near_body(rows: Sequence[Transmitter]) -> bool:
    """Say whether every row is near the body. A long table is checked with arrays first."""
    if isinstance(rows, Columns) and is_near_body(NearBody(), rows[0]):
        from rflimits.exposure.arrays.rows import arrays_of

        arrays, usable = arrays_of(rows)
        unconfirmed = ~(usable & is_near_body(NearBody(), arrays))
        return all(is_near_body(NearBody(), rows[int(number)]) for number in unconfirmed.nonzero()[0])
    return all(is_near_body(NearBody(), row) for row in rows)


def _note_excluded(scoped: Sequence[ChoiceAndTier], notice: Notice) -> list[ChoiceAndTier]:
    """Attach `notice` to each rule that came from `-r all` and does not apply."""
    return [
        (with_notices(choice, notice) if choice.from_all and not choice.applies else choice, tier)
        for choice, tier in scoped
    ]


def _markets_only(scoped: Sequence[ChoiceAndTier]) -> list[ChoiceAndTier]:
    """Set aside the voluntary guidelines that `-r all` brought in, as no product is sold under one."""

    def is_guideline(choice: Choice) -> bool:
        return choice.from_all and choice.edition is not None and not choice.edition.is_market

    if all(is_guideline(choice) for choice, _ in scoped if choice.applies):  # nothing else could answer
        return list(scoped)
    return [(choice._replace(applies=False) if is_guideline(choice) else choice, tier) for choice, tier in scoped]


def _for_unknown_scope(asked: Sequence[ChoiceAndTier], uses: Collection[str | None]) -> list[ChoiceAndTier]:
    """Let every rule count for a device that may be a product or a station, except workers' rules for the public."""
    only_workers_rules = all(choice.scope == ("workers",) for choice, _ in asked)
    scoped = []
    for choice, tier in asked:
        if choice.scope == ("workers",) and tier == "public" and not only_workers_rules:
            scoped.append((choice._replace(applies=False), tier))
        elif _may_be_misapplied(choice, uses):
            scoped.append((with_notices(choice, _USE_UNSAID), tier))
        else:
            scoped.append((choice, tier))
    return scoped


def _may_be_misapplied(choice: Choice, uses: Collection[str | None]) -> bool:
    """Say whether the rule `choice` is not for products, although a device with these `uses` may be one."""
    return bool(choice.scope) and "devices" not in choice.scope and not _STATION_USES.issuperset(uses)


def _note_if_unsuited(choice: Choice, tier: str, uses: set[str | None]) -> Choice:
    """Attach a warning to a rule that was asked for by name, if it is meant for something else. It still applies."""
    tiers = choice.edition.tiers if choice.edition else ()
    if tiers and choice.scope == ("workers",) and tier not in tiers:
        message = f"{rule_label(choice)} is a rule for workers; give --tier {tiers[0]}."
        next_step = f"Give --tier {tiers[0]}."
        if own_product_rule(choice):
            next_step = f"For a product, give --scope devices; for workers, --tier {tiers[0]}."
        return with_notices(choice, Notice("scope", message, headline=True, next_step=next_step))
    referred = referral_of(choice, "devices")
    if choice.market or not _may_be_misapplied(choice, uses) or not (choice.edition or referred):
        return choice
    is_for = "is a rule for" if choice.edition else "is for"
    rule = f"{rule_label(choice)} {is_for} {scope_in_words(choice)}"
    if uses & PRODUCT_USES:
        advice = f"; --scope devices judges a product under {referred[0].to}" if referred else ""
        message = f"{rule}, not for products{advice}."
    else:  # it may well be a station
        message = f"{rule}; if this is a product, give --scope devices."
    return with_notices(choice, Notice("scope", message, headline=True))
