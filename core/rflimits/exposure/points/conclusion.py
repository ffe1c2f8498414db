"""Turning the judged points of a site or survey into an assessment, after their doubts have been tried."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits.catalog.choice import Choice
from rflimits.catalog.scoping import rule_label
from rflimits.catalog.table import Table
from rflimits.devices.doubt import Doubt
from rflimits.errors import Notice
from rflimits.exposure.common_notices import missing_tier_notice
from rflimits.exposure.doubts.comparison import DoubtResult, Outcome, doubt_result, withhold
from rflimits.exposure.doubts.search import DoubtedSubject, SourceT, Trial, search_doubts
from rflimits.exposure.points.results import Boundary, FieldAssessment, FieldEvaluation, PointResult
from rflimits.exposure.points.subject import PointSubject
from rflimits.exposure.results import Request, verdict_over_rules
from rflimits.exposure.verdict import overall_verdict
from rflimits.quantities.rounding import ratio_text
from rflimits.text import listed


class JudgedPoints(NamedTuple):
    """The points of a site or survey under one rule and tier, with their warnings."""

    points: Sequence[PointResult]
    notices: Sequence[Notice] = ()
    tables: Sequence[Table] = ()  # those that govern a source
    doubts: Sequence[DoubtResult] = ()
    boundaries: Sequence[Boundary] = ()


class PointRatios(NamedTuple):
    """The shares of the limit at each point under one reading. None means that the rule sets no limit."""

    totals: Sequence[float | None]
    by_source: Sequence[Sequence[float]]  # for each point, the share of each source alone


def apply_point_doubts(
    judged: JudgedPoints, subject: DoubtedSubject[SourceT, PointRatios], first: PointRatios | None = None
) -> JudgedPoints:
    """Search the doubts of `subject`, and withhold the pass of each point that another reading puts over the limit.

    A fail is withheld too, where an equally likely reading is under the limit. `first` has the ratios of the first
    reading, if the caller has them already.
    """
    points = judged.points
    failures: list[tuple[Doubt, dict[int, float]]] = []  # each doubt, with the ratio of each point that it fails
    combinations: dict[Doubt, dict[int, float]] = {}  # those that are worded alike are reported as one
    reported: set[int] = set()
    trials = search_doubts(subject, first)
    for trial in trials:
        failing = {}
        for index, ratio in enumerate(trial.result.totals):
            if ratio and ratio > 1 and points[index].verdict != "fail":
                failing[index] = ratio
        if not trial.is_combination:
            failures.append((trial.doubt, failing))
        else:  # it is reported only for the points that no earlier reading failed
            new = {index: ratio for index, ratio in failing.items() if index not in reported}
            combinations.setdefault(trial.doubt, {}).update(new)
        reported.update(failing)

    for doubt, failing in [*failures, *combinations.items()]:
        if failing:
            worst_first = sorted(failing, key=failing.__getitem__, reverse=True)
            worst = worst_first[0]
            before = Outcome(points[worst].verdict, points[worst].ratio)
            result = doubt_result(doubt, before, Outcome("fail", failing[worst]), point_names(points, worst_first))
            judged = withhold_points(judged, worst_first, result)
    for trial in trials:
        if trial.doubt.lifts_fail:
            judged = _withhold_fails(judged, trial)
    return judged


def _withhold_fails(judged: JudgedPoints, trial: Trial[PointRatios]) -> JudgedPoints:
    """Make each failing point inconclusive that is under the limit in `trial`, and record the doubt if any is."""
    points = list(judged.points)
    totals = trial.result.totals
    cleared = [index for index, point in enumerate(points) if point.verdict == "fail" and 0 < (totals[index] or 0) <= 1]
    if not cleared:
        return judged
    worst = max(cleared, key=lambda index: points[index].ratio or 0)
    before, after = Outcome("fail", points[worst].ratio), Outcome("pass", totals[worst])
    result = doubt_result(trial.doubt, before, after, point_names(points, cleared))
    for index in cleared:
        points[index] = replace(points[index], verdict="inconclusive")
    return judged._replace(points=points, doubts=(*judged.doubts, result))


def point_names(points: Sequence[PointResult], indexes: Iterable[int]) -> str:
    """Name the points at `indexes` for a message. A subject's only point needs no name."""
    return listed(points[index].name for index in indexes) if len(points) > 1 else ""


def withhold_points(judged: JudgedPoints, indexes: Iterable[int], result: DoubtResult) -> JudgedPoints:
    """Record the doubt `result`, and make the passing points among `indexes` inconclusive."""
    points = list(judged.points)
    for index in indexes:
        points[index] = replace(points[index], verdict=withhold(points[index].verdict))
    return judged._replace(points=points, doubts=(*judged.doubts, result))


def sensitive_place_notices(choice: Choice, points: Iterable[PointResult], advice: str) -> Iterator[Notice]:
    """Warn of unmarked points that would fail as sensitive places. `points` were judged under that stricter tier."""
    over = [point for point in points if (point.ratio or 0) > 1]
    over.sort(key=lambda point: point.ratio or 0, reverse=True)
    if over:
        message = (
            f"{rule_label(choice)} has a stricter limit for homes, schools and the like, which would be exceeded at "
            f"{listed(point.name for point in over)} ({ratio_text(over[0].ratio or 0, 100)} %). {advice}"
        )
        yield Notice("other-tier", message, headline=True)


def field_assessment(subject: PointSubject, request: Request, judged: Iterable[JudgedPoints]) -> FieldAssessment:
    """Assemble the answer for `subject`. `judged` has one item for each rule and tier in `request.asked`."""
    general_notices = (*subject.notices, *request.notices, *request.plugins.notices)
    evaluations = tuple(
        _field_evaluation(choice, tier, judged_points, general_notices)
        for (choice, tier), judged_points in zip(request.asked, judged, strict=True)
    )
    verdict = verdict_over_rules(evaluations)
    return FieldAssessment(subject=subject, on=request.on, verdict=verdict, evaluations=evaluations, request=request)


def _field_evaluation(
    choice: Choice, tier: str, judged: JudgedPoints, general_notices: Sequence[Notice]
) -> FieldEvaluation:
    notices = [result.notice for result in judged.doubts]
    if choice.edition and tier not in choice.edition.tiers:
        notices.append(missing_tier_notice(choice.edition, tier))
    notices += [*choice.notices, *judged.notices, *general_notices]
    return FieldEvaluation.under(
        choice,
        tier,
        ratio=max((point.ratio for point in judged.points if point.ratio is not None), default=None),
        verdict=overall_verdict(point.verdict for point in judged.points),
        points=tuple(judged.points),
        doubts=tuple(judged.doubts),
        warnings=tuple(dict.fromkeys(notices)),
        tables=tuple(dict.fromkeys(judged.tables)),
        boundaries=tuple(judged.boundaries),
    )
