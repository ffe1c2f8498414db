"""A survey under each regime and tier, held against its doubts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from rflimits.catalog.choice import Choice
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.points.conclusion import (
    Judgement,
    OtherReading,
    about_sensitive,
    concluded,
    held_against,
    point_names,
    withheld,
)
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.points.tiers import about_marks, asked_of, may_be_sensitive, points_under
from rflimits.exposure.results import Request
from rflimits.exposure.rows import name_list
from rflimits.exposure.selectors import select_tables
from rflimits.plugins.guard import prints_to_stderr
from rflimits.quantities.physics import from_db
from rflimits.quantities.rounding import figures
from rflimits_surveys import notices
from rflimits_surveys.judging import Assumed, Judged, judge_point
from rflimits_surveys.limits import APART_MHZ, Limits
from rflimits_surveys.survey import Survey

_REPEATS = Doubt(
    code="repeated-times",
    reading="If readings with the same time and frequency are different sources, and add",
    settle="name them in a Source or Point column, or give each sample a time of its own",
)
_UNSEEN = Doubt(
    code="unseen-time",
    reading="If the level stayed high in the time that the log did not see",
    settle="log a whole averaging time without gaps",
)
_EMPTY = Doubt(
    code="empty-cells",
    reading="With each empty cell as high as that source was anywhere, or else as the highest in its column",
    settle="fill them in; write a level under the instrument's floor like <0.01",
)
_MINUTES = Doubt(
    code="time-unit",
    reading="If the times are minutes, not seconds",
    settle="give the heading a unit, as in 'Time (s)'",
)
_BANDWIDTH = Doubt(
    code="bandwidth",
    reading="By the highest bin alone, which a spectrum of this resolution bandwidth could not hold",
    settle="check the bandwidth and its unit, and give every bin",
)
_ONE_ANTENNA = Doubt(
    code="one-antenna",
    reading="If a reading comes from one antenna alone, for which the rule has a lower limit",
    settle="measure each antenna's channels apart",
)
_AS_FIELDS = Doubt(
    code="sum-in-fields",
    reading="If the power densities are added as fields, as the rule adds sources",
    settle="give the readings as E or H",
)
_MARK_THEM = "Mark such points in a column 'Sensitive', or give --tier sensitive."
_FIELD_NAMES = {"E": "electric", "H": "magnetic"}


def assess_survey(survey: Survey, request: Request) -> FieldAssessment:
    asked = asked_of(survey, request)
    request = replace(request, asked=asked)
    ranges_mhz = dict.fromkeys(reading.range_mhz for point in survey.points for reading in point.readings)
    # Selectors and cautions go by a source's frequency, which is all that these say.
    sources = [
        Transmitter(frequency_mhz=low, frequency_high_mhz=high, power_w=1, power_kind="eirp", use="fixed")
        for low, high in ranges_mhz
    ]
    with prints_to_stderr():
        return concluded(survey, request, (_judgement(survey, sources, *pair, request) for pair in asked))


def _limits(sources: Sequence[Transmitter], choice: Choice, tier: str, request: Request) -> tuple[Limits, list[Notice]]:
    tables, selected = select_tables(choice.edition, tier, sources, request.plugins) if choice.edition else ([], [])
    return Limits(tables), selected


def _judgement(
    survey: Survey, sources: Sequence[Transmitter], choice: Choice, tier: str, request: Request
) -> Judgement:
    def judge(limits: Limits, assumed: Assumed) -> list[Judged]:
        return [judge_point(point, limits, assumed) for point in survey.points]

    (limits, said), first = _limits(sources, choice, tier, request), Assumed(far_field=survey.far_field)
    said += about_marks(survey.points, choice, tier)
    survey = replace(survey, points=points_under(survey.points, choice, tier))
    judged = judge(limits, first)
    if choice.edition and limits.tables:
        said += notices.about_survey(choice.edition, tier, judged, sources, limits)
        if may_be_sensitive(survey.points, choice, tier):
            stricter = judge(_limits(sources, choice, "sensitive", request)[0], first)
            said += about_sensitive(choice, (each.result for each in stricter), _MARK_THEM)
    tables = [comparison.table for each in judged for comparison in each.governing]
    judgement = held_against(
        Judgement([each.result for each in judged], said, tables),
        first,
        list(_other_readings(survey, judged, limits)),
        lambda assumed: [each.result.ratio for each in judge(limits, assumed)],
    )
    for indexes, result in _unmeasured(survey, judged):
        judgement = withheld(judgement, indexes, result)
    return judgement


def _other_readings(survey: Survey, judged: Sequence[Judged], limits: Limits) -> Iterator[OtherReading[Assumed]]:
    readings = [reading for point in survey.points for reading in point.readings]
    if survey.uncertainty_db:
        doubt = Doubt(
            code="uncertainty",
            reading=f"With the uncertainty of {figures(survey.uncertainty_db, 3)} dB added",
            settle="measure with a smaller uncertainty",
        )
        yield OtherReading(doubt, partial(Assumed._replace, factor=from_db(survey.uncertainty_db)))
    if any(len(set(reading.times_s)) < len(reading.times_s) for reading in readings):
        yield OtherReading(_REPEATS, partial(Assumed._replace, repeats_add=True))
    if any(notices.is_short(log) or notices.gaps_in(log) for each in judged for log in each.logs):
        yield OtherReading(_UNSEEN, partial(Assumed._replace, unseen_high=True))
    if any(reading.guessed for reading in readings):
        yield OtherReading(_EMPTY, partial(Assumed._replace, empty_cells_count=True))
    if any(reading.weight < 1 for reading in readings):  # a true spectrum holds at least its highest bin
        yield OtherReading(_BANDWIDTH, partial(Assumed._replace, bins_whole=True))
    if limits.per_antenna and not limits.only_per_antenna:
        yield OtherReading(_ONE_ANTENNA, partial(Assumed._replace, one_antenna=True))
    if any(reading.quantity == "s" for reading in readings) and any(table.sum_governs for table in limits.tables):
        yield OtherReading(_AS_FIELDS, partial(Assumed._replace, sum_in_fields=True))
    if survey.time_unit_unsaid:
        yield OtherReading(_MINUTES, partial(Assumed._replace, seconds_per_unit=60.0))


def _unmeasured(survey: Survey, judged: Sequence[Judged]) -> Iterator[tuple[list[int], DoubtResult]]:
    """Doubts that have no figure, because what would decide was not measured."""
    results = [each.result for each in judged]
    open_points = [index for index, each in enumerate(results) if each.verdict != "fail" and each.ratio is not None]

    def told(code: str, reading: str, settle: str, found: dict[int, list[str]]) -> tuple[list[int], DoubtResult]:
        sources, points = name_list(name for names in found.values() for name in names), point_names(results, found)
        message = f"{reading} ({' at '.join(filter(None, (sources, points)))}). To settle it, {settle}."
        return list(found), DoubtResult(code, reading, settle, "inconclusive", None, None, message)

    for field, name in _FIELD_NAMES.items():
        lacking = {i: [reading.name for each, reading in judged[i].lacking if each == field] for i in open_points}
        if found := {index: names for index, names in lacking.items() if names}:
            reading = f"Up to {APART_MHZ:g} MHz E and H are each needed, and the {name} field was not measured"
            settle = f"add a reading of {field}, or give --far-field if the source is many wavelengths away"
            yield told(f"{field.lower()}-unmeasured", reading, settle, found)
    topped = {i: [reading.name for reading in survey.points[i].readings if reading.over_range] for i in open_points}
    if found := {index: names for index, names in topped.items() if names}:
        yield told("over-range", "A level is above the instrument's range", "measure again in a higher range", found)
