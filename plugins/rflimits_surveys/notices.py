"""The warnings that go with a survey."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.edition import Edition
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure import common_notices, evidence
from rflimits.quantities.rounding import figures, span_text
from rflimits.text import listed
from rflimits_surveys.limits import E_AND_H_MHZ, Comparison, TierLimits, field_of
from rflimits_surveys.logs import Log
from rflimits_surveys.point import JudgedPoint

_WHOLE_WINDOW = 0.999  # a log that covers this share of the averaging time covers all of it, but for rounding


def _least_minutes_logged(comparison: Comparison) -> float | None:
    """Return the least time that a log covers in an averaging window. None without a log or without averaging."""
    log, window_min = comparison.exposure, comparison.level.averaging_min
    if not window_min or not isinstance(log, Log):
        return None
    return log.clock.least_logged_s(window_min * 60) / 60


def is_short_log(comparison: Comparison) -> bool:
    """Say whether the compared level is a log that is shorter than the limit's averaging time."""
    logged_min = _least_minutes_logged(comparison)
    return logged_min is not None and logged_min < (comparison.level.averaging_min or 0) * _WHOLE_WINDOW


def count_log_gaps(comparison: Comparison) -> int:
    return comparison.exposure.clock.gaps if isinstance(comparison.exposure, Log) else 0


def survey_notices(
    edition: Edition, tier: str, points: Sequence[JudgedPoint], sources: Sequence[Transmitter], limits: TierLimits
) -> Iterator[Notice]:
    """Yield the warnings that explain the judged `points`. `sources` stand for the frequencies that were measured."""
    yield from _coverage_notices(edition, tier, points, limits)
    yield from _log_notices(edition, points)
    governing = [comparison for point in points for comparison in point.governing]
    if any(map(_is_broadband_field, governing)):
        message = (
            f"A span that reaches above {E_AND_H_MHZ:g} MHz is judged in the field that was read. Near a source below "
            "that frequency, measure both E and H."
        )
        yield Notice("broadband", message)
    if limits.only_per_antenna and any((point.result.ratio or 0) > 1 for point in points):
        message = (
            f"{edition.key} limits each antenna alone, and a reading may hold several: measure their channels apart."
        )
        yield Notice("one-antenna", message, headline=True)
    if governing:
        for caution in common_notices.matching_cautions(edition, tier, [(source, 0.0) for source in sources]):
            yield Notice(caution.code, caution.message)
    tables = [comparison.table for comparison in governing]
    sums = [point.result.sums[0] for point in points if point.result.sums]
    yield from evidence.limit_evidence_notices(edition, tier, tables, sums)
    yield from common_notices.other_tier_notices(edition, tier)


def _is_broadband_field(comparison: Comparison) -> bool:
    """Say whether E or H was read over a span that crosses the frequency below which both are needed."""
    low_mhz, high_mhz = comparison.reading.range_mhz
    return low_mhz < E_AND_H_MHZ < high_mhz and bool(field_of(comparison.reading))


def _coverage_notices(
    edition: Edition, tier: str, points: Sequence[JudgedPoint], limits: TierLimits
) -> Iterator[Notice]:
    """Warn of frequencies for which the rule has no limit, or else of quantities on which it has none."""
    uncovered = [reading for point in points for reading in point.uncovered]
    unjudged = [reading for point in points for reading in point.result.readings if reading.ratio is None]
    if uncovered:
        frequencies = listed(span_text(*gap) for reading in uncovered for gap in limits.gaps(reading))
        message = common_notices.no_limit_text(edition, tier, frequencies)
        if any(limits.gaps(reading) != [reading.range_mhz] for reading in uncovered):  # part of a span has a limit
            message += " If no source lies there, narrow the span."
        yield Notice("not-covered", message, headline=True)
    elif unjudged:
        names = listed(f"{reading.quantity} at {reading.name}" for reading in unjudged)
        message = f"{edition.key} sets no {tier} limit on {names}."
        if needed_fields := listed(field for point in points for field, _ in point.lacking):
            message += f" Measure {needed_fields}, or give --far-field."
        yield Notice("not-covered", message, headline=True)


def _log_notices(edition: Edition, points: Sequence[JudgedPoint]) -> Iterator[Notice]:
    """Warn of logs that are shorter than the averaging time, have gaps, or hold bursts over the brief limit."""
    logs = [comparison for point in points for comparison in point.logs]
    if short_logs := list(filter(is_short_log, logs)):
        shortest = min(short_logs, key=lambda comparison: _least_minutes_logged(comparison) or 0)
        message = (
            f"A record of {figures(_least_minutes_logged(shortest) or 0, 3)} min is shorter than the "
            f"{figures(shortest.level.averaging_min or 0, 3)} min over which {edition.key} averages. "
            "Its mean is over the time seen."
        )
        yield Notice("short-record", message)
    if gap_count := max(map(count_log_gaps, logs), default=0):
        gaps = "1 gap" if gap_count == 1 else f"{gap_count} gaps"
        yield Notice("log-gaps", f"The log has {gaps}. Means are over the time seen, and a gap is not zero.")
    if with_bursts := [point.result.name for point in points if point.brief]:
        message = f"{listed(with_bursts)}: {common_notices.brief_exposure_text(edition)}"
        yield Notice("brief-exposure", message, headline=True)
