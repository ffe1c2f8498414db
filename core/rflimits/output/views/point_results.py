"""Rank the points of a site or a survey, for the short answer, the detailed one and the report."""

from collections.abc import Sequence
from typing import NamedTuple

from rflimits.exposure.points.results import FieldAssessment, FieldEvaluation, PointResult
from rflimits.output import cells, wording
from rflimits.output.blocks import ABSENT


class PointUnderRule(NamedTuple):
    point: PointResult
    evaluation: FieldEvaluation


def severity(point: PointResult) -> tuple[int, float]:
    """Return a key that is highest for the worst point: by verdict, then by share of the limit."""
    return {"fail": 2, "inconclusive": 1}.get(point.verdict or "", 0), point.ratio or 0


def results_by_point(answer: FieldAssessment) -> dict[str, list[PointUnderRule]]:
    """Gather each point's results under the rules that apply, by its name. Leave out a point that none judged."""
    by_name: dict[str, list[PointUnderRule]] = {point.name: [] for point in answer.subject.points}
    for evaluation in wording.applying(answer.evaluations):
        for point in evaluation.points:
            by_name[point.name].append(PointUnderRule(point, evaluation))
    return {name: results for name, results in by_name.items() if results}


def under_strictest_rule(answer: FieldAssessment) -> list[PointUnderRule]:
    """Return each point, in the order given, under the rule by which it fares worst, of those that give it a share."""

    def strictness(result: PointUnderRule) -> tuple[bool, tuple[int, float]]:
        return result.point.ratio is not None, severity(result.point)

    return [max(results, key=strictness) for results in results_by_point(answer).values()]


def worst_first(points: Sequence[PointUnderRule]) -> list[PointUnderRule]:
    return sorted(points, key=lambda result: severity(result.point), reverse=True)


def share_cell(point: PointResult | None) -> str:
    """Write a point's share of the limit in percent, with a mark if it does not pass."""
    if point is None:
        return ABSENT
    if point.ratio is None:
        return "no limit"
    return cells.percent(point.ratio) + wording.verdict_mark(point.verdict)
