"""Which tiers are judged, and at which points: a point may be marked as sensitive or as controlled."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from rflimits.catalog.choice import Choice
from rflimits.catalog.scoping import Asked, for_scope, name_of
from rflimits.errors import Notice
from rflimits.exposure.points.subject import NamedPoint, PointSubject
from rflimits.exposure.results import Request

_DEFAULT_SCOPE = "sites"
P = TypeVar("P", bound=NamedPoint)
Points = Sequence[NamedPoint]


def has_tier(choice: Choice, tier: str) -> bool:
    return choice.edition is not None and tier in choice.edition.tiers


def asked_of(subject: PointSubject, request: Request) -> list[Asked]:
    """Tiers are added before the scope, which goes by the tier, and after it, for a rule that was referred to."""
    points: Points = subject.points
    scoped = for_scope(_with_marked(points, request.asked), request.options.scope or subject.scope or _DEFAULT_SCOPE)
    return [pair for pair in _with_marked(points, scoped) if not points or points_under(points, *pair)]


def _with_marked(points: Points, asked: Sequence[Asked]) -> list[Asked]:
    """Whoever asks for the public tier also gets those for which points are marked."""
    marked = sorted({point.tier for point in points if point.tier})
    present = {(name_of(choice), choice.market, tier) for choice, tier in asked}
    pairs = []
    for choice, tier in asked:
        added = (other for other in marked if tier == "public" and has_tier(choice, other))
        pairs += [(choice, tier), *((choice, t) for t in added if (name_of(choice), choice.market, t) not in present)]
    return pairs


def points_under(points: Sequence[P], choice: Choice, tier: str) -> tuple[P, ...]:
    open_to_all = tuple(point for point in points if point.tier != "occupational")
    if tier == "sensitive":
        return tuple(point for point in points if point.tier == tier) or open_to_all or tuple(points)
    return open_to_all if tier == "public" and has_tier(choice, "occupational") else tuple(points)


def may_be_sensitive(points: Points, choice: Choice, tier: str) -> bool:
    """Whether the rule has a stricter limit for places of which the input marks none."""
    return tier == "public" and has_tier(choice, "sensitive") and all(point.tier != "sensitive" for point in points)


def about_marks(points: Points, choice: Choice, tier: str) -> Iterator[Notice]:
    marks = {point.tier for point in points}
    if points and tier == "sensitive" and has_tier(choice, tier) and tier not in marks:
        yield Notice("other-tier", "No point is marked as sensitive, so all are taken as such places.", True)
    for mark in sorted(mark for mark in marks if mark and tier == "public" and not has_tier(choice, mark)):
        if choice.edition:
            message = f"{choice.edition.key} has no {mark} tier on record, so those points are held to the public one."
            yield Notice(f"no-{mark}-tier", message, headline=mark == "occupational")
