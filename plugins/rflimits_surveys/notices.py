"""The warnings that go with a survey."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.bands import gaps
from rflimits.catalog.edition import Edition
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure import common_notices, evidence
from rflimits.exposure.results import Request
from rflimits.inputs.notices import not_used
from rflimits.quantities.rounding import figures, span_text
from rflimits.text import listed, plural
from rflimits_surveys.limits import E_AND_H_MHZ, LimitComparison, TierLimits, field_of
from rflimits_surveys.logs import WHOLE_WINDOW, Log
from rflimits_surveys.point import JudgedPoint
from rflimits_surveys.survey import Survey


def _least_minutes_logged(comparison: LimitComparison) -> float | None:
    """Return the least time that a log covers in an averaging window. None without a log or without averaging."""
    log, window_min = comparison.exposure, comparison.level.averaging_min
    if not window_min or not isinstance(log, Log) or not log.is_averaged(window_min):
        return None
    return log.clock.least_logged_s(window_min * 60) / 60


def is_short_log(comparison: LimitComparison) -> bool:
    """Say whether the compared level is a log that is shorter than the limit's averaging time."""
    logged_min = _least_minutes_logged(comparison)
    return logged_min is not None and logged_min < (comparison.level.averaging_min or 0) * WHOLE_WINDOW


def count_log_gaps(comparison: LimitComparison) -> int:
    return comparison.exposure.clock.gaps if isinstance(comparison.exposure, Log) else 0


def survey_notices(
    edition: Edition, tier: str, points: Sequence[JudgedPoint], sources: Sequence[Transmitter], limits: TierLimits
) -> Iterator[Notice]:
    """Yield the warnings that explain the judged `points`. `sources` stand for the frequencies that were measured."""
    cautions = list(_caution_notices(edition, tier, points, sources, limits))
    yield from _coverage_notices(edition, tier, points, limits, is_explained=any(each.headline for each in cautions))
    yield from _log_notices(edition, points)
    governing = [comparison for point in points for comparison in point.governing]
    if any(map(_is_broadband_field, governing)):
        message = (
            f"A span that reaches above {E_AND_H_MHZ:g} MHz is judged in the field that was read. Near a source below "
            "that frequency, measure both E and H."
        )
        yield Notice("broadband", message)
    if limits.only_per_antenna and any((point.result.ratio or 0) > 1 for point in points):
        advice = "Measure each antenna's channels apart."
        message = f"{edition.key} limits each antenna alone, and a reading may hold several. {advice}"
        yield Notice("one-antenna", message, headline=True, next_step=advice)
    yield from _shaped_probe_notices(edition, governing)
    yield from cautions
    tables = [comparison.table for comparison in governing]
    sums = [point.result.sums[0] for point in points if point.result.sums]
    yield from evidence.limit_evidence_notices(edition, tier, tables, sums)
    yield from common_notices.other_tier_notices(edition, tier)


def _caution_notices(
    edition: Edition, tier: str, points: Sequence[JudgedPoint], sources: Sequence[Transmitter], limits: TierLimits
) -> Iterator[Notice]:
    """Yield the edition's cautions about the measured frequencies.

    One about a reading that has no limit stands under the verdict, because it is all the answer there is.
    """
    uncovered_mhz = {each.range_mhz for point in points for each in point.measured if not limits.covers(each)}
    uncovered = [(source, 0.0) for source in sources if source.range_mhz in uncovered_mhz]
    explanations = [each for each in common_notices.matching_cautions(edition, tier, uncovered) if each.mhz]
    yield from (Notice(caution.code, caution.message, headline=True) for caution in explanations)
    if not any(point.governing for point in points):
        return
    are_broadband = all(source.range_mhz[1] > E_AND_H_MHZ for source in sources)
    for caution in common_notices.matching_cautions(edition, tier, [(source, 0.0) for source in sources]):
        # That a broadband probe reaches below the tables is told once, by the notice on coverage.
        is_below_tables = caution.mhz and gaps(limits.tables, *caution.mhz) == [caution.mhz]
        if caution not in explanations and not (are_broadband and is_below_tables):
            yield Notice(caution.code, caution.message)


def _shaped_probe_notices(edition: Edition, governing: Sequence[LimitComparison]) -> Iterator[Notice]:
    """Say so where percentages fail under another limit than their own, at a frequency that may have no source."""
    for each in governing:
        low_mhz, high_mhz = each.reading.range_mhz
        if each.reading.reference and low_mhz < high_mhz and each.ratio > 1 >= each.s_w_m2:
            message = (
                f"Under {edition.key}, the percentages count at the worst frequency of {span_text(low_mhz, high_mhz)}. "
                "If the sources lie in a part of it, give that as --frequency."
            )
            yield Notice("worst-frequency", message, headline=True)
            return


def unused_service_notices(survey: Survey, request: Request) -> Iterator[Notice]:
    """Warn if the survey names a service, and none of the rules that were asked for chooses its table by one."""
    editions = [choice.edition for choice, _ in request.asked if choice.edition]
    if survey.service and not any(table.selector for edition in editions for table in edition.tables):
        yield not_used("--service", "no limit of these rules depends on it")


def _is_broadband_field(comparison: LimitComparison) -> bool:
    """Say whether E or H was read over a span that crosses the frequency below which both are needed."""
    low_mhz, high_mhz = comparison.reading.range_mhz
    return low_mhz < E_AND_H_MHZ < high_mhz and bool(field_of(comparison.reading))


def _coverage_notices(
    edition: Edition, tier: str, points: Sequence[JudgedPoint], limits: TierLimits, is_explained: bool
) -> Iterator[Notice]:
    """Warn of frequencies for which the rule has no limit, or else of quantities on which it has none.

    With `is_explained`, a caution says what applies at those frequencies.
    """
    measured = [reading for point in points for reading in point.measured]
    uncovered = [reading for reading in measured if not limits.covers(reading)]
    partly_covered = [reading for reading in measured if limits.covers(reading) and limits.gaps(reading)]
    unjudged = [reading for point in points for reading in point.result.readings if reading.ratio is None]
    if uncovered:
        frequencies = listed(span_text(*reading.range_mhz) for reading in uncovered)
        message = f"{edition.key} sets no {tier} limit on the fields at {frequencies}."
        advice = f"Judge the readings at {frequencies} under a rule that covers them."
        if is_explained:
            advice = f"Compare the readings at {frequencies} with the guidance in the warning."
        yield Notice("not-covered", message, headline=True, next_step=advice)
    elif unjudged:
        names = listed(f"{reading.quantity} at {reading.name}" for reading in unjudged)
        message = f"{edition.key} sets no {tier} limit on {names}."
        if needed_fields := listed(field for point in points for field, _ in point.lacking):
            advice = f"Measure {needed_fields}, or give --far-field."
            yield Notice("not-covered", f"{message} {advice}", headline=True, next_step=advice)
        else:
            yield Notice("not-covered", message, headline=True)
    if partly_covered:
        frequencies = listed(span_text(*gap) for reading in partly_covered for gap in limits.gaps(reading))
        message = f"{edition.key} has no {tier} limit on fields at {frequencies}; the rest of the span was judged."
        yield Notice("not-covered", message, headline=True)


def _log_notices(edition: Edition, points: Sequence[JudgedPoint]) -> Iterator[Notice]:
    """Warn of logs that are shorter than the averaging time, have gaps, or hold bursts over the brief limit."""
    logs = [comparison for point in points for comparison in point.logs]
    if short_logs := list(filter(is_short_log, logs)):
        minutes = figures(min(_least_minutes_logged(log) or 0 for log in short_logs), 3)
        message = f"A record of {minutes} min is shorter than the averaging time. Its mean is over the time seen."
        yield Notice("short-record", message)
    if gap_count := max(map(count_log_gaps, logs), default=0):
        message = f"The log has {plural(gap_count, 'gap')}. Means are over the time seen, and a gap is not zero."
        yield Notice("log-gaps", message)
    if with_bursts := [point.result.name for point in points if point.brief]:
        message = f"{listed(with_bursts)}: {common_notices.brief_exposure_text(edition)}"
        advice = "Lower the bursts, or check them against the rule's own limit on brief exposures."
        yield Notice("brief-exposure", message, headline=True, next_step=advice)
