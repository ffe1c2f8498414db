"""Evaluating a survey under each rule and tier, and trying its doubts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rflimits.catalog.choice import Choice
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import Transmitter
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
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.points.tiers import marked_tier_notices, may_be_sensitive, points_under, rules_to_judge
from rflimits.exposure.results import Request
from rflimits.exposure.selectors import select_tables
from rflimits.plugins.guard import prints_to_stderr
from rflimits.quantities.physics import from_db
from rflimits.quantities.rounding import figures
from rflimits.text import listed
from rflimits_surveys import notices
from rflimits_surveys.limits import E_AND_H_MHZ, TierLimits
from rflimits_surveys.point import JudgedPoint, SurveyAssumptions, judge_point
from rflimits_surveys.survey import Survey

# The changes of these doubts are attributes of `SurveyAssumptions`.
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


class _DoubtedSurvey(DoubtedSubject[SurveyAssumptions, PointRatios]):
    """A survey in a search over doubts. They concern the whole file, so its assumptions are the only source."""

    def __init__(self, survey: Survey, limits: TierLimits, assumed: SurveyAssumptions, doubts: Sequence[Doubt]) -> None:
        self._survey, self._limits, self._doubts = survey, limits, doubts
        self.sources = [assumed]

    def own_doubts(self, source: SurveyAssumptions) -> Sequence[Doubt]:
        return self._doubts

    def apply(self, source: SurveyAssumptions, doubt: Doubt) -> SurveyAssumptions:
        return source._replace(**doubt.changes)

    def judge(self, sources: Sequence[SurveyAssumptions], shared_doubts: Sequence[Doubt]) -> PointRatios:
        [assumed] = sources
        return _point_ratios([judge_point(point, self._limits, assumed) for point in self._survey.points])

    def severities(self, result: PointRatios) -> Sequence[Sequence[float]]:
        return result.by_source


def assess_survey(survey: Survey, request: Request) -> FieldAssessment:
    """Judge the points of `survey` under each rule and tier of `request`, and try the survey's doubts."""
    request = replace(request, asked=rules_to_judge(survey, request))
    ranges_mhz = dict.fromkeys(reading.range_mhz for point in survey.points for reading in point.readings)
    # Selectors and cautions need transmitters, of which they use only the frequency.
    sources = [
        Transmitter(frequency_mhz=low_mhz, frequency_high_mhz=high_mhz, power_w=1, power_kind="eirp", use="fixed")
        for low_mhz, high_mhz in ranges_mhz
    ]
    with prints_to_stderr():
        judged = [_judge_points(survey, sources, choice, tier, request) for choice, tier in request.asked]
        return field_assessment(survey, request, judged)


def _select_limits(
    sources: Sequence[Transmitter], choice: Choice, tier: str, request: Request
) -> tuple[TierLimits, list[Notice]]:
    """Return the limits of one rule and tier for `sources`, and the notices that say why a table was selected."""
    if not choice.edition:
        return TierLimits([]), []
    tables, selection_notices = select_tables(choice.edition, tier, sources, request.plugins)
    return TierLimits(tables), selection_notices


def _judge_points(
    survey: Survey, sources: Sequence[Transmitter], choice: Choice, tier: str, request: Request
) -> JudgedPoints:
    """Judge the points of `survey` that fall under one rule and tier. `sources` stand for the measured frequencies."""
    limits, warnings = _select_limits(sources, choice, tier, request)
    warnings += marked_tier_notices(survey.points, choice, tier)
    survey = replace(survey, points=points_under(survey.points, choice, tier))
    assumed = SurveyAssumptions(far_field=survey.far_field)
    points = [judge_point(point, limits, assumed) for point in survey.points]
    if choice.edition and limits.tables:
        warnings += notices.survey_notices(choice.edition, tier, points, sources, limits)
        if may_be_sensitive(survey.points, choice, tier):
            sensitive_limits, _ = _select_limits(sources, choice, "sensitive", request)
            as_sensitive = [judge_point(point, sensitive_limits, assumed).result for point in survey.points]
            warnings += sensitive_place_notices(choice, as_sensitive, _MARK_THEM)
    tables = [comparison.table for point in points for comparison in point.governing]
    judged = JudgedPoints([point.result for point in points], warnings, tables)
    doubted = _DoubtedSurvey(survey, limits, assumed, list(_survey_doubts(survey, points, limits)))
    judged = apply_point_doubts(judged, doubted, first=_point_ratios(points))
    return _withhold_unmeasured(judged, survey, points)


def _point_ratios(points: Sequence[JudgedPoint]) -> PointRatios:
    totals = [point.result.ratio for point in points]
    return PointRatios(totals, by_source=[[total or 0] for total in totals])


def _survey_doubts(survey: Survey, points: Sequence[JudgedPoint], limits: TierLimits) -> Iterator[Doubt]:
    """Yield the doubts that `survey` leaves under `limits`. `points` are its points as they were first judged."""
    readings = [reading for point in survey.points for reading in point.readings]
    if survey.uncertainty_db:
        yield Doubt(
            code="uncertainty",
            reading=f"With the uncertainty of {figures(survey.uncertainty_db, 3)} dB added",
            settle="measure with a smaller uncertainty",
            changes={"factor": from_db(survey.uncertainty_db)},
        )
    if any(len(set(reading.times_s)) < len(reading.times_s) for reading in readings):
        yield _REPEATS
    if any(notices.is_short_log(log) or notices.count_log_gaps(log) for point in points for log in point.logs):
        yield _UNSEEN
    if any(reading.guessed for reading in readings):
        yield _EMPTY
    if any(reading.weight < 1 for reading in readings):  # a true spectrum holds at least its highest bin
        yield _BANDWIDTH
    if limits.per_antenna and not limits.only_per_antenna:
        yield _ONE_ANTENNA
    if any(reading.quantity == "s" for reading in readings) and any(table.sum_governs for table in limits.tables):
        yield _AS_FIELDS
    if survey.time_unit_unsaid:
        yield _MINUTES


def _withhold_unmeasured(judged: JudgedPoints, survey: Survey, points: Sequence[JudgedPoint]) -> JudgedPoints:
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
        )
        lacking = {
            index: [reading.name for needed, reading in points[index].lacking if needed == field] for index in indexes
        }
        judged = _withhold_for_sources(judged, doubt, lacking)
    over_range = {
        index: [reading.name for reading in survey.points[index].readings if reading.over_range] for index in indexes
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
