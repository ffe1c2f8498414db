"""From judged points to a verdict that has been held against every doubt."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import Generic, NamedTuple, TypeVar

from rflimits.catalog.choice import Choice
from rflimits.catalog.scoping import name_of
from rflimits.catalog.table import Table
from rflimits.devices.doubt import Doubt
from rflimits.errors import Notice
from rflimits.exposure.assess import verdict_of
from rflimits.exposure.doubts import DoubtResult, Figures, combined, doubted, is_worse, weigh
from rflimits.exposure.points.results import FieldAssessment, FieldEvaluation, PointResult
from rflimits.exposure.points.subject import PointSubject
from rflimits.exposure.results import Request
from rflimits.exposure.rows import name_list
from rflimits.exposure.verdict import overall
from rflimits.quantities.physics import to_db
from rflimits.quantities.rounding import ratio_text

S = TypeVar("S")


class OtherReading(NamedTuple, Generic[S]):
    doubt: Doubt
    applied: Callable[[S], S]


class Judgement(NamedTuple):
    """Points under one rule and tier, with what must be said of them."""

    points: Sequence[PointResult]
    notices: Sequence[Notice] = ()
    tables: Sequence[Table] = ()
    doubts: Sequence[DoubtResult] = ()


def held_against(
    judgement: Judgement, subject: S, readings: Sequence[OtherReading[S]], ratios: Callable[[S], Sequence[float | None]]
) -> Judgement:
    """Tries each reading alone, then all together. `ratios` gives each point's ratio in a reading."""
    first = judgement.points
    tried = [(reading.doubt, reading.applied(subject)) for reading in readings]
    if len(readings) > 1:
        together = reduce(lambda other, reading: reading.applied(other), readings, subject)
        tried.append((combined([reading.doubt for reading in readings]), together))
    told: set[int] = set()
    for number, (doubt, other) in enumerate(tried):
        failing = {
            index: Figures("fail", ratio)
            for index, ratio in enumerate(ratios(other))
            if ratio and ratio > 1 and (number < len(readings) or index not in told)
        }
        lost = [index for index, outcome in failing.items() if is_worse(_figures(first[index]), outcome)]
        if lost:
            lost.sort(key=lambda index: -(failing[index].ratio or 0))
            result = weigh(doubt, _figures(first[lost[0]]), failing[lost[0]], point_names(first, lost))
            judgement = withheld(judgement, lost, result) if result else judgement
            told.update(lost)
    return judgement


def _figures(point: PointResult) -> Figures:
    return Figures(point.verdict, point.ratio)


def point_names(points: Sequence[PointResult], indexes: Iterable[int]) -> str:
    """Empty if there is only one point to speak of."""
    return name_list([points[index].name for index in indexes]) if len(points) > 1 else ""


def withheld(judgement: Judgement, indexes: Iterable[int], result: DoubtResult) -> Judgement:
    points = list(judgement.points)
    for index in indexes:
        points[index] = replace(points[index], verdict=doubted(points[index].verdict, [result]))
    return judgement._replace(points=points, doubts=(*judgement.doubts, result))


def about_sensitive(choice: Choice, points: Iterable[PointResult], advice: str) -> Iterator[Notice]:
    """`points` were judged under the limit for sensitive places, though nothing says that they are such places."""
    if over := sorted((point for point in points if (point.ratio or 0) > 1), key=lambda point: -(point.ratio or 0)):
        message = (
            f"{name_of(choice)} has a stricter limit for homes, schools and the like, which would be exceeded at "
            f"{name_list([point.name for point in over])} ({ratio_text(over[0].ratio or 0, 100)} %). {advice}"
        )
        yield Notice("other-tier", message, headline=True)


def concluded(subject: PointSubject, request: Request, judgements: Iterable[Judgement]) -> FieldAssessment:
    """`judgements` answer `request.asked`, in order."""
    general = (*subject.notices, *request.notices, *request.plugins.notices)
    evaluations = tuple(
        _evaluation(choice, tier, judgement, general)
        for (choice, tier), judgement in zip(request.asked, judgements, strict=True)
    )
    return FieldAssessment(subject, verdict_of(evaluations), evaluations, request)


def _evaluation(choice: Choice, tier: str, judgement: Judgement, general: Sequence[Notice]) -> FieldEvaluation:
    edition, notices = choice.edition, [result.notice for result in judgement.doubts]
    if edition and tier not in edition.tiers:
        notices.append(Notice("not-covered", f"{edition.key} has no {tier} tier."))
    ratio = max((point.ratio for point in judgement.points if point.ratio is not None), default=None)
    return FieldEvaluation(
        regime=choice.regime,
        edition=edition.edition if edition else None,
        tier=tier,
        rule=edition,
        market=choice.market,
        applies=choice.applies,
        verdict=overall(point.verdict for point in judgement.points),
        ratio=ratio,
        margin_db=-to_db(ratio) if ratio else None,
        points=tuple(judgement.points),
        doubts=tuple(judgement.doubts),
        warnings=tuple(dict.fromkeys((*notices, *choice.notices, *judgement.notices, *general))),
        tables=tuple(dict.fromkeys(judgement.tables)),
    )
