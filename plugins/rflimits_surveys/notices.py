"""The warnings that go with a survey."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.edition import Edition
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure.conditions import concerns
from rflimits.exposure.evidence import unverified
from rflimits.exposure.notices import about_tiers
from rflimits.exposure.rows import name_list
from rflimits.quantities.rounding import figures, span_text
from rflimits_surveys.judging import Judged
from rflimits_surveys.limits import APART_MHZ, Comparison, Limits, field_of
from rflimits_surveys.logs import Log

_WHOLE = 0.999


def _seen_min(comparison: Comparison) -> float | None:
    log, window_min = comparison.exposure, comparison.level.averaging_min
    return log.clock.shortest_s(window_min * 60) / 60 if window_min and isinstance(log, Log) else None


def is_short(comparison: Comparison) -> bool:
    seen_min = _seen_min(comparison)
    return seen_min is not None and seen_min < (comparison.level.averaging_min or 0) * _WHOLE


def gaps_in(comparison: Comparison) -> int:
    return comparison.exposure.clock.gaps if isinstance(comparison.exposure, Log) else 0


def about_survey(
    edition: Edition, tier: str, judged: Sequence[Judged], sources: Sequence[Transmitter], limits: Limits
) -> Iterator[Notice]:
    yield from _about_coverage(edition, tier, judged, limits)
    yield from _about_logs(edition, judged)
    governing = [comparison for each in judged for comparison in each.governing]
    if any(c.reading.range_mhz[0] < APART_MHZ < c.reading.range_mhz[1] and field_of(c.reading) for c in governing):
        message = (
            f"A span that reaches above {APART_MHZ:g} MHz is judged in the field that was read. Near a source below "
            "that frequency, measure both E and H."
        )
        yield Notice("broadband", message)
    if limits.only_per_antenna and any((each.result.ratio or 0) > 1 for each in judged):
        message = (
            f"{edition.key} limits each antenna alone, and a reading may hold several: measure their channels apart."
        )
        yield Notice("one-antenna", message, headline=True)
    for caution in edition.cautions if governing else ():
        if any(concerns(caution, source, edition, tier) for source in sources):
            yield Notice(caution.code, caution.message)
    doubtful = [comparison.table.citation for comparison in governing if comparison.table.evidence == "unverified"]
    if not doubtful and any(total.evidence == "unverified" for each in judged for total in each.result.sums[:1]):
        doubtful.append(f"the rule of {edition.key} for adding sources")
    yield from unverified(doubtful)
    yield from about_tiers(edition, tier)


def _about_coverage(edition: Edition, tier: str, judged: Sequence[Judged], limits: Limits) -> Iterator[Notice]:
    uncovered = [reading for each in judged for reading in each.uncovered]
    if uncovered:
        gaps = name_list(span_text(*gap) for reading in uncovered for gap in limits.gaps(reading))
        partly = any(limits.gaps(reading) != [reading.range_mhz] for reading in uncovered)
        advice = " If no source lies there, narrow the span." * partly
        yield Notice("not-covered", f"{edition.key} sets no {tier} limit for {gaps}.{advice}", headline=True)
    elif unjudged := [reading for each in judged for reading in each.result.readings if reading.ratio is None]:
        names = name_list(f"{reading.quantity} at {reading.name}" for reading in unjudged)
        needed = name_list(field for each in judged for field, _ in each.lacking)
        advice = f" Measure {needed}, or give --far-field." if needed else ""
        yield Notice("not-covered", f"{edition.key} sets no {tier} limit on {names}.{advice}", headline=True)


def _about_logs(edition: Edition, judged: Sequence[Judged]) -> Iterator[Notice]:
    logs = [comparison for each in judged for comparison in each.logs]
    if short := list(filter(is_short, logs)):
        shortest = min(short, key=lambda comparison: _seen_min(comparison) or 0)
        message = (
            f"A record of {figures(_seen_min(shortest) or 0, 3)} min is shorter than the "
            f"{figures(shortest.level.averaging_min or 0, 3)} min over which {edition.key} averages. "
            "Its mean is over the time seen."
        )
        yield Notice("short-record", message)
    if gaps := max(map(gaps_in, logs), default=0):
        message = f"The log has {gaps} gap{'s' * (gaps > 1)}. Means are over the time seen, and a gap is not zero."
        yield Notice("log-gaps", message)
    if bursts := [each.result.name for each in judged if each.brief]:
        message = (
            f"{name_list(bursts)}: the bursts exceed the limit on brief exposures as recorded for {edition.key} "
            "(unverified), although the average is within its limit."
        )
        yield Notice("brief-exposure", message, headline=True)
