"""Evaluating a survey under each rule and tier, and trying its doubts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rflimits.catalog.choice import Choice
from rflimits.devices.doubt import Doubt
from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.doubts.search import DoubtedSubject
from rflimits.exposure.points.conclusion import (
    JudgedPoints,
    PointRatios,
    apply_point_doubts,
    field_assessment,
    point_names,
    sensitive_place_notices,
    withhold_points,
)
from rflimits.exposure.points.results import FieldAssessment, PointResult
from rflimits.exposure.points.tiers import marked_tier_notices, may_be_sensitive, points_under, rules_to_judge
from rflimits.exposure.results import Request
from rflimits.plugins.guard import prints_to_stderr
from rflimits.quantities.physics import from_db
from rflimits.quantities.rounding import figures
from rflimits.text import listed
from rflimits_surveys import notices
from rflimits_surveys.limits import E_AND_H_MHZ, LimitComparison, TierLimits
from rflimits_surveys.logs import WHOLE_WINDOW, LogAssumptions, Timeline
from rflimits_surveys.point import ComparedPoint, JudgedPoint, SurveyAssumptions
from rflimits_surveys.selection import TableSelection, as_transmitters
from rflimits_surveys.survey import Survey, SurveyPoint

# The changes of these doubts are attributes of `SurveyAssumptions` or of its `logs`.
_REPEATS = Doubt(
    code="repeated-times",
    reading="If readings with the same time and frequency are different sources, and add",
    settle="name them in a Source or Point column, or give each sample a time of its own",
    changes={"repeats_add": True},
)
_UNSEEN = Doubt(
    code="unseen-time",
    reading="If the level stayed high in the time that the log did not see",
    settle="log a whole averaging time without gaps",
    changes={"gaps_stay_high": True},
)
_MOVING = Doubt(
    code="moving-log",
    reading="If each sample taken on the move is the steady level of its own place",
    settle="log for a whole averaging time where the level was highest",
    changes={"places_apart": True},
)
_LONGER_MEANS = Doubt(
    code="longer-means",
    reading="If the energy in the instrument's means came within the rule's shorter averaging time",
    settle="log the samples themselves, or set the instrument to the rule's averaging time",
    changes={"means_in_bursts": True},
)
_OWN_INSTALLATION = Doubt(
    code="own-installation",
    reading="If each point is served by its own installation, whose bands select the limit",
    settle="judge the points of each installation in a file of their own",
    changes={"own_installation": True},
)
_LOW_BANDS = Doubt(
    code="bands-unseen",
    reading="If the installation has only the lowest bands of the span, which select another limit",
    settle="measure its bands apart",
    changes={"low_bands_only": True},
)
_EMPTY = Doubt(
    code="empty-cells",
    reading="With each empty cell as high as that source was anywhere, or else as the highest in its column",
    settle="fill them in; write a level under the instrument's floor like <0.01",
    changes={"empty_cells_count": True},
)
_MINUTES = Doubt(
    code="time-unit",
    reading="If the times are minutes, not seconds",
    settle="give the heading a unit, as in 'Time (s)'",
    changes={"seconds_per_unit": 60.0},
)
_BANDWIDTH = Doubt(
    code="bandwidth",
    reading="By the highest bin alone, which a spectrum of this resolution bandwidth could not hold",
    settle="check the bandwidth and its unit, and give every bin",
    changes={"highest_bin_only": True},
)
_ONE_ANTENNA = Doubt(
    code="one-antenna",
    reading="If a reading comes from one antenna alone, for which the rule has a lower limit",
    settle="measure each antenna's channels apart",
    changes={"one_antenna": True},
)
_AS_FIELDS = Doubt(
    code="sum-in-fields",
    reading="If the power densities are added as fields, as the rule adds sources",
    settle="give the readings as E or H",
    changes={"sum_in_fields": True},
)
_OVER_RANGE = Doubt(
    code="over-range", reading="A level is above the instrument's range", settle="measure again in a higher range"
)
_MARK_THEM = "Mark such points in a column 'Sensitive', or give --tier sensitive."
_FIELD_NAMES = {"E": "electric", "H": "magnetic"}


class _SurveyUnderRule(DoubtedSubject[SurveyAssumptions, PointRatios]):
    """The points of a survey that fall under one rule and tier.

    Its doubts concern the whole file, so in the search over them its assumptions are the only source.
    """

    def __init__(
        self, survey: Survey, timelines: Mapping[int, Timeline], choice: Choice, tier: str, request: Request
    ) -> None:
        """`timelines` has that of each point, by the point's identity."""
        self._survey, self._timelines = survey, timelines
        self._points = points_under(survey.points, choice, tier)
        self._selection = TableSelection(survey, choice.edition, request.plugins)
        self._tier = tier
        self.limits, self.selection_notices = self._selection.limits(tier, survey.points)
        self.sources = [SurveyAssumptions(far_field=survey.far_field)]
        self.judged = [self._compare(point, self.limits, self.sources[0]).judged() for point in self._points]
        self._bounds: dict[tuple[int, SurveyAssumptions], float | None] = {}

    def judge_as_sensitive(self) -> list[PointResult]:
        limits, _ = self._selection.limits("sensitive", self._survey.points)
        return [self._compare(point, limits, self.sources[0]).judged().result for point in self._points]

    def _compare(self, point: SurveyPoint, limits: TierLimits, assumed: SurveyAssumptions) -> ComparedPoint:
        return ComparedPoint(point, self._timelines[id(point)], limits, assumed)

    def own_doubts(self, source: SurveyAssumptions) -> Sequence[Doubt]:
        """List the doubts that the file raised, and those that its readings leave under this rule."""
        survey, limits = self._survey, self.limits
        readings = [reading for point in self._points for reading in point.readings]
        logs = [comparison for point in self.judged for comparison in point.logs]
        has_density = any(reading.quantity == "s" for reading in readings)
        is_raised = {
            _uncertainty_doubt(survey.uncertainty_db or 0): survey.uncertainty_db,
            _UNSEEN: any(notices.is_short_log(log) or notices.count_log_gaps(log) for log in logs),
            _MOVING: any(reading.moves_s for reading in readings),
            _LONGER_MEANS: any(map(_has_longer_means, logs)),
            _EMPTY: any(reading.guessed for reading in readings),
            _BANDWIDTH: any(reading.weight < 1 for reading in readings),  # a spectrum holds at least its highest bin
            _ONE_ANTENNA: limits.per_antenna and not limits.only_per_antenna,
            _AS_FIELDS: has_density and any(table.sum_governs for table in limits.tables),
            replace(_MINUTES, option=survey.time_unit_option): survey.time_unit_unsaid,
            _REPEATS: any(self._timelines[id(point)].has_repeats for point in self._points),
            _OWN_INSTALLATION: len(survey.points) > 1 and self.selection_notices,
            _LOW_BANDS: survey.service and self.selection_notices,  # without one, a wide span takes the lowest limit
        }
        return [*survey.doubts, *(doubt for doubt, condition in is_raised.items() if condition)]

    def apply(self, source: SurveyAssumptions, doubt: Doubt) -> SurveyAssumptions:
        if source.logs and doubt.changes.keys() <= set(LogAssumptions._fields):
            return source._replace(logs=source.logs._replace(**doubt.changes))
        return source._replace(**doubt.changes)

    def judge(self, sources: Sequence[SurveyAssumptions], shared_doubts: Sequence[Doubt]) -> PointRatios:
        [assumed] = sources
        limits, _ = self._selection.limits(self._tier, self._survey.points, assumed.low_bands_only)
        return _point_ratios([self._ratio_under_doubts(index, limits, assumed) for index in range(len(self._points))])

    def _ratio_under_doubts(self, index: int, limits: TierLimits, assumed: SurveyAssumptions) -> float | None:
        """Return the ratio at a point. Where it cannot change the verdict, return a figure that is found sooner."""
        point, first = self._points[index], self.judged[index]
        if first.result.verdict == "fail":
            return first.result.ratio
        if assumed.own_installation:
            limits, _ = self._selection.limits(self._tier, [point], assumed.low_bands_only)
        if first.logs and assumed.logs and not assumed.logs.means_in_bursts:
            # If the highest samples pass together, so does every mean of them, whatever is assumed about time.
            key = index, assumed._replace(logs=None)
            if key not in self._bounds:
                self._bounds[key] = self._compare(point, limits, key[1]).ratio
            if (self._bounds[key] or 0) <= 1:
                return self._bounds[key]
        return self._compare(point, limits, assumed).ratio

    def severities(self, result: PointRatios) -> Sequence[Sequence[float]]:
        return result.by_source

    def conclusion(self, warnings: Sequence[Notice]) -> JudgedPoints:
        """Try the doubts, and withhold each pass that is not earned."""
        results = [point.result for point in self.judged]
        tables = [comparison.table for point in self.judged for comparison in point.governing]
        first = _point_ratios([result.ratio for result in results])
        judged = apply_point_doubts(JudgedPoints(results, warnings, tables), self, first=first)
        return _withhold_unmeasured(judged, self.judged)


def assess_survey(survey: Survey, request: Request) -> FieldAssessment:
    """Judge the points of `survey` under each rule and tier of `request`.

    `conclusion` withholds a pass that another fair reading of the measurements would not give.
    """
    request = replace(request, asked=rules_to_judge(survey, request))
    timelines = {id(point): Timeline(point.readings) for point in survey.points}
    sources = as_transmitters(survey.points, survey.service)
    judged = []
    with prints_to_stderr():
        for choice, tier in request.asked:
            under_rule = _SurveyUnderRule(survey, timelines, choice, tier, request)
            warnings = [*under_rule.selection_notices, *marked_tier_notices(survey.points, choice, tier)]
            if choice.edition and under_rule.limits.tables:
                warnings += notices.survey_notices(choice.edition, tier, under_rule.judged, sources, under_rule.limits)
                if may_be_sensitive(survey.points, choice, tier):
                    warnings += sensitive_place_notices(choice, under_rule.judge_as_sensitive(), _MARK_THEM)
            judged.append(under_rule.conclusion([*warnings, *notices.unused_service_notices(survey, request)]))
        return field_assessment(survey, request, judged)


def _point_ratios(totals: Sequence[float | None]) -> PointRatios:
    return PointRatios(totals, by_source=[[total or 0] for total in totals])


def _uncertainty_doubt(uncertainty_db: float) -> Doubt:
    return Doubt(
        code="uncertainty",
        reading=f"With the uncertainty of {figures(uncertainty_db, 3)} dB added",
        settle="measure with a smaller uncertainty",
        changes={"factor": from_db(uncertainty_db)},
    )


def _has_longer_means(log: LimitComparison) -> bool:
    """Tell whether the instrument averaged a log for longer than the compared limit does."""
    return (log.reading.mean_over_min or 0) * WHOLE_WINDOW > (log.level.averaging_min or math.inf)


def _withhold_unmeasured(judged: JudgedPoints, points: Sequence[JudgedPoint]) -> JudgedPoints:
    """Withhold the pass of points that lack a needed field, or have a level beyond the instrument's range.

    These doubts have no other reading to judge, because what would decide was not measured.
    """
    indexes = [
        index for index, point in enumerate(points) if point.result.verdict != "fail" and point.result.ratio is not None
    ]
    for field, field_name in _FIELD_NAMES.items():
        doubt = Doubt(
            code=f"{field.lower()}-unmeasured",
            reading=f"Up to {E_AND_H_MHZ:g} MHz E and H are each needed, and the {field_name} field was not measured",
            settle=f"add a reading of {field}, or give --far-field if the source is many wavelengths away",
            option="--far-field",
        )
        lacking = {
            index: [reading.name for needed, reading in points[index].lacking if needed == field] for index in indexes
        }
        judged = _withhold_for_sources(judged, doubt, lacking)
    over_range = {
        index: [reading.name for reading in points[index].measured if reading.over_range] for index in indexes
    }
    return _withhold_for_sources(judged, _OVER_RANGE, over_range)


def _withhold_for_sources(judged: JudgedPoints, doubt: Doubt, names_by_point: dict[int, list[str]]) -> JudgedPoints:
    """Report `doubt` without a figure, and withhold the pass of each point for which a source is named."""
    indexes = [index for index, names in names_by_point.items() if names]
    if not indexes:
        return judged
    sources = listed(name for index in indexes for name in names_by_point[index])
    where = " at ".join(filter(None, (sources, point_names(judged.points, indexes))))
    message = f"{doubt.reading} ({where}). To settle it, {doubt.settle}."
    result = DoubtResult(doubt.code, doubt.reading, doubt.settle, "inconclusive", None, None, message)
    return withhold_points(judged, indexes, result)
