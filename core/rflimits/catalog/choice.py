"""Which edition of a regime is in force on a date, and the notices that go with that choice."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from rflimits.catalog.content import Referral
from rflimits.catalog.edition import Edition
from rflimits.catalog.restrictions import restrictions
from rflimits.errors import ClashError, Notice

STALE_AFTER = dt.timedelta(days=548)  # eighteen months


class Choice(NamedTuple):
    """The edition chosen to answer for a regime. If `edition` is None, `notices` say why."""

    regime: str
    edition: Edition | None
    notices: tuple[Notice, ...] = ()
    market: str | None = None  # the regime that the user asked for, if it referred the question to this one
    applies: bool = True  # if False, its figures are shown but do not count in the overall verdict
    # scoping.py decides by the remaining fields.
    scope: tuple[str, ...] = ()  # of the edition, or of the nearest in time if there is none; empty if not stated
    referrals: Iterable[tuple[Referral, "Choice"]] = ()  # each with the choice for the regime that it names
    from_all: bool = False  # the regime was asked for by `all`, not by name
    every_tier: bool = False  # the tiers were asked for by `all`
    answers_for: tuple[tuple[str, str], ...] = ()  # under `all`: each (scope, regime) that is referred to this one
    name: str | None = None  # the name of the country or body whose regime it is
    set_aside: Edition | None = None  # an edition in force that cannot answer, but whose basic restrictions still hold
    # Under `all`: the key and name of each regime that was left out, because its figures are not on record.
    left_out: tuple[tuple[str, str], ...] = ()


class LazyReferrals:
    """An edition's referrals, each paired with the choice for the regime that it names.

    Few questions follow a referral, so `choose` reads the other regime's files only when the pairs are iterated.
    """

    def __init__(self, referrals: Sequence[Referral], choose: Callable[[str], Choice]) -> None:
        self._referrals = referrals
        self._choose = choose

    def __iter__(self) -> Iterator[tuple[Referral, Choice]]:
        return ((referral, self._choose(referral.to)) for referral in self._referrals)


def nearest_edition(editions: Sequence[Edition], on: dt.date) -> Edition:
    """Return the last of a regime's `editions` (oldest first) to have started by `on`, or the first if none has."""
    for edition in reversed(editions):
        if edition.effective.earliest <= on:
            return edition
    return editions[0]


def in_force(editions: Sequence[Edition], on: dt.date) -> Choice:
    """Choose the one of a regime's `editions` (oldest first) that is in force on a day.

    During a transition the newer edition is chosen. If none is in force, the Choice has no edition and says why.
    """
    edition = nearest_edition(editions, on)
    if on < edition.effective.earliest:
        reason = f"the first on record starts {edition.effective.text}"
    elif edition.ends and edition.ends < on:
        reason = f"{edition.key} ended on {edition.ends}"
    else:
        for other in editions:
            if other is not edition and other.effective.earliest == edition.effective.earliest:
                raise ClashError(f"{other.key} and {edition.key} start together; name one, or correct a date")
        return choice_of_edition(edition, editions, on)
    notice = Notice(
        "not-covered",
        f"No edition for {edition.name or edition.regime} covers {on}: {reason}.",
        next_step="Give another date with --on, or name an edition.",
    )
    return Choice(edition.regime, None, (notice,), scope=edition.scope, name=edition.name)


def choice_of_edition(edition: Edition, editions: Sequence[Edition], on: dt.date) -> Choice:
    """Choose `edition` whether or not it is in force on the day, with notices on its dates and its legal force.

    `editions` are all those of its regime, oldest first.
    """
    notices = [*_start_notices(edition, editions, on), *_end_notices(edition, editions, on)]
    if edition.force == "advisory":
        notices.append(Notice("advisory", f"{edition.key} is advisory, not binding."))
    return Choice(edition.regime, edition, tuple(notices), scope=edition.scope, name=edition.name)


def drop_edition_without_figures(choice: Choice) -> Choice:
    """Replace a chosen edition whose figures are not on record by a notice that gives its title and note."""
    edition = choice.edition
    if edition is None or not edition.no_figures:
        return choice
    message = f"{edition.name or edition.regime}: {edition.title}; no figures are on record. {edition.note or ''}"
    notice = no_rule_notice(message.strip(), edition)
    return choice._replace(edition=None, set_aside=edition, notices=(notice,))


def no_rule_notice(message: str, edition: Edition | None) -> Notice:
    """Say that nothing on record can answer, and name the SAR limit of `edition` if that much is known."""
    next_step = "Ask the authority which limits apply, and add them with --limits."
    limits = restrictions(edition) if edition else ()
    if sar := next((each for each in limits if each.part == "head-trunk" and each.tier == "public"), None):
        message += f" Near the body SAR is limited to {sar.limit_text}."
        next_step = f"Ask the authority whether a SAR test against {sar.limit_text} is needed."
    return Notice("not-covered", message, headline=True, next_step=next_step)


def _start_notices(edition: Edition, editions: Sequence[Edition], on: dt.date) -> Iterator[Notice]:
    """Warn if, on that day, `edition` has not started, may not have started, or is still in its transition."""
    start = edition.effective
    earlier = [other for other in editions if other.effective.earliest < start.earliest]
    if on < start.earliest:
        yield Notice("not-in-force", f"{edition.key} is not in force until {start.text}.")
    elif on < min(start.latest, edition.checked):
        message = f"The day on which {edition.key} took effect is not known (recorded: {start.text})"
        if earlier:
            message += f"; {earlier[-1].key} may have applied"
        yield Notice("date-uncertain", f"{message}.")
    elif earlier and edition.transition_until and on <= edition.transition_until:
        message = f"{earlier[-1].key} is also accepted until {edition.transition_until}; {edition.key} is used."
        yield Notice("transition", message)


def _end_notices(edition: Edition, editions: Sequence[Edition], on: dt.date) -> Iterator[Notice]:
    """Warn if `edition` has been superseded, has ended, or may be out of date on that day."""
    later = [other for other in editions if other.effective.earliest > edition.effective.earliest]
    # The day on which the successor's file was last checked stands in for today,
    # so that an answer does not depend on the clock.
    if later and later[0].effective.earliest <= max(on, later[0].checked):
        yield Notice("superseded", f"{edition.key} was superseded by {later[0].key} from {later[0].effective.text}.")
    elif edition.ends and edition.ends < on:
        yield Notice("superseded", f"{edition.key} ended on {edition.ends}.")
    elif reason := _why_stale(edition, on):
        yield Notice("stale", f"{edition.key} {reason}; the rule may have changed since.")


def _why_stale(edition: Edition, on: dt.date) -> str | None:
    """Say why the edition's figures may be out of date on a day, or return None if they are recent.

    The age of the sources counts as well as the date of checking, as reading an old source does not renew it.
    """
    if edition.as_of and edition.as_of.text == "unknown":
        return "rests on undated sources"
    if edition.as_of and on - edition.as_of.latest > STALE_AFTER:
        return f"rests on sources of {edition.as_of.text}"
    if on - edition.checked > STALE_AFTER:
        return f"was last checked on {edition.checked}"
    return None


def may_start_together(a: Edition, b: Edition) -> bool:
    """Tell whether two editions could have started on the same day, given how precisely their dates are known."""
    return a.effective.earliest <= b.effective.latest and b.effective.earliest <= a.effective.latest


def gives_way(edition: Edition, others: Iterable[Edition]) -> bool:
    """Tell whether `edition` is set aside for `others`, the editions of its regime from other providers.

    An edition without figures gives way to any that has them. One marked `gives_way` does so to an unmarked edition
    that has the same name or starts no later.
    """
    rivals = [other for other in others if not other.no_figures]
    if edition.no_figures:
        return bool(rivals)
    if not edition.gives_way:
        return False
    return any(
        rival.edition == edition.edition or rival.effective.earliest <= edition.effective.latest
        for rival in rivals
        if not rival.gives_way
    )
