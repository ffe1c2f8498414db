"""Choosing the tiers to judge, and the points for each: a point may be marked as sensitive or as controlled."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from rflimits.catalog.choice import Choice
from rflimits.catalog.scoping import ChoiceAndTier, for_scope, rule_label
from rflimits.errors import Notice
from rflimits.exposure.points.subject import NamedPoint, PointSubject
from rflimits.exposure.results import Request

_DEFAULT_SCOPE = "sites"
PointT = TypeVar("PointT", bound=NamedPoint)


def has_tier(choice: Choice, tier: str) -> bool:
    return choice.edition is not None and tier in choice.edition.tiers


def rules_to_judge(subject: PointSubject, request: Request) -> list[ChoiceAndTier]:
    """List the pairs of rule and tier under which some point of `subject` is judged."""
    points = subject.points
    scope = request.options.scope or subject.scope or _DEFAULT_SCOPE
    # Tiers are added twice: the scope depends on the tier, and it may refer to another rule, with other tiers.
    scoped = for_scope(_add_marked_tiers(points, request.asked), scope)
    asked = _add_marked_tiers(points, scoped)
    return [(choice, tier) for choice, tier in asked if not points or points_under(points, choice, tier)]


def _add_marked_tiers(points: Sequence[NamedPoint], asked: Sequence[ChoiceAndTier]) -> list[ChoiceAndTier]:
    """Follow each rule's public tier in `asked` with those of its other tiers for which a point is marked."""
    marked_tiers = sorted({point.tier for point in points if point.tier})
    already_asked = {(rule_label(choice), choice.market, tier) for choice, tier in asked}
    extended = []
    for choice, tier in asked:
        extended.append((choice, tier))
        if tier != "public":
            continue
        for marked in marked_tiers:
            if has_tier(choice, marked) and (rule_label(choice), choice.market, marked) not in already_asked:
                extended.append((choice, marked))
    return extended


def points_under(points: Sequence[PointT], choice: Choice, tier: str) -> tuple[PointT, ...]:
    """Select the points that are judged under `tier` of the rule `choice`.

    The sensitive tier takes the points marked for it, or else all that are open to the public. The public tier leaves
    out controlled points, if the rule has an occupational tier for them.
    """
    open_to_public = tuple(point for point in points if point.tier != "occupational")
    if tier == "sensitive":
        marked = tuple(point for point in points if point.tier == "sensitive")
        return marked or open_to_public or tuple(points)
    if tier == "public" and has_tier(choice, "occupational"):
        return open_to_public
    return tuple(points)


def may_be_sensitive(points: Sequence[NamedPoint], choice: Choice, tier: str) -> bool:
    """Say whether the public tier is judged, the rule also has a sensitive tier, and no point is marked for that."""
    return tier == "public" and has_tier(choice, "sensitive") and all(point.tier != "sensitive" for point in points)


def marked_tier_notices(points: Sequence[NamedPoint], choice: Choice, tier: str) -> Iterator[Notice]:
    """Warn where the sensitive tier has no marked point, or where points are marked for a tier that the rule lacks."""
    marked_tiers = {point.tier for point in points if point.tier}
    if points and tier == "sensitive" and has_tier(choice, tier) and tier not in marked_tiers:
        yield Notice("other-tier", "No point is marked as sensitive, so all are taken as such places.", True)
    if tier != "public" or not choice.edition:
        return
    for marked in sorted(marked_tiers):
        if not has_tier(choice, marked):
            message = (
                f"{choice.edition.key} has no {marked} tier on record, so those points are held to the public one."
            )
            yield Notice(f"no-{marked}-tier", message, headline=marked == "occupational")
