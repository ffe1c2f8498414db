"""Cutting a long table's assessment down to its worst rows, for display."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Assessment, Evaluation, TransmitterResult

SEVERITY = {"fail": 2, "inconclusive": 1}


class ManyResults(Sequence[TransmitterResult]):
    """A long table's results, which can be counted and ranked without building each one."""

    @abstractmethod
    def counts(self) -> Counter[str | None]:
        """Count the rows that have each verdict."""

    @abstractmethod
    def worst(self, count: int) -> list[int]:
        """List row indexes that include those of the `count` worst rows."""

    @abstractmethod
    def routes(self, row: int | None) -> list[RouteResult]:
        """List the exemption routes of `row`, or with None those of the groups."""


def severity(result: TransmitterResult) -> tuple[int, float, float]:
    """Return a sort key that ranks a result by its verdict, then its share of the limit, then its distance."""
    return SEVERITY.get(result.verdict or "", 0), result.ratio or 0, result.min_distance_m or 0


def _rank(evaluation: Evaluation, row: int) -> tuple[float, ...]:
    """Return a row's `severity`, with its share of an exemption threshold before the estimate if that decides."""
    results = evaluation.transmitters
    result = results[row]
    shares = []
    if not result.decides:
        if isinstance(results, ManyResults):
            routes: Sequence[RouteResult] = results.routes(row)
        else:
            routes = evaluation.exemption.by_subject.get((row, result.name), ())
        shares = [each.route.ratio for each in routes if each.route.ratio is not None and not each.route.remains]
    verdict_rank, *figures = severity(result)
    return verdict_rank, min(shares, default=0), *figures


def verdict_counts(evaluation: Evaluation) -> Counter[str | None]:
    """Count the rows that have each verdict."""
    results = evaluation.transmitters
    return results.counts() if isinstance(results, ManyResults) else Counter(result.verdict for result in results)


def abridged(assessment: Assessment, count: int) -> Assessment:
    """Keep only the `count` worst rows, worst first. The verdicts, totals and groups stay those of the whole table."""
    severities: dict[int, tuple[float, ...]] = {}  # by row, the highest under any rule
    applying = [evaluation for evaluation in assessment.evaluations if evaluation.applies]
    for evaluation in applying or assessment.evaluations:
        results = evaluation.transmitters
        candidates = results.worst(count) if isinstance(results, ManyResults) else range(len(results))
        for row in candidates:
            severities[row] = max(_rank(evaluation, row), severities.get(row, ()))
    in_table_order = sorted(severities)  # which decides among equals
    rows = sorted(in_table_order, key=severities.__getitem__, reverse=True)[:count]
    transmitters = tuple(assessment.device.transmitters[row] for row in rows)
    return replace(
        assessment,
        device=replace(assessment.device, transmitters=transmitters, simultaneous=()),
        evaluations=tuple(_keep_rows(evaluation, rows) for evaluation in assessment.evaluations),
    )


def _keep_rows(evaluation: Evaluation, rows: list[int]) -> Evaluation:
    """Keep only the results and exemption routes of `rows`, renumbered from zero, and the routes of the groups."""
    results, exemption = evaluation.transmitters, evaluation.exemption

    def routes_of(row: int | None) -> list[RouteResult]:
        if isinstance(results, ManyResults):
            return results.routes(row)
        return [route for route in exemption.routes if route.index == row]

    routes = [replace(route, index=number) for number, row in enumerate(rows) for route in routes_of(row)]
    exempt_rows = tuple(exemption.transmitters[row] for row in rows)
    return replace(
        evaluation,
        transmitters=tuple(results[row] for row in rows),
        exemption=replace(exemption, routes=(*routes, *routes_of(None)), transmitters=exempt_rows),
    )
