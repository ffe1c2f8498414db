"""Finding the rows and groups of a device that fare worse under one reading of the input than under another."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rflimits.devices.device import Device
from rflimits.devices.doubt import Doubt
from rflimits.exposure.doubts.comparison import DoubtResult, Outcome, doubt_result, is_worse
from rflimits.exposure.results import Evaluation, TransmitterResult
from rflimits.exposure.rows import Rows
from rflimits.quantities.physics import from_db, to_dbm

DeviceJudge = Callable[[Device], Evaluation]


class Worsening(NamedTuple):
    """A row or a group that is worse under another reading."""

    rows: Sequence[int]
    group: int | None  # its index in the first reading; None for a row, or a group that only the other reading has
    first: Outcome
    other: Outcome


def find_worsenings(first: Evaluation, other: Evaluation, only_exemptions: bool) -> Iterator[Worsening]:
    """Yield the rows, and then the groups, that fare worse under a doubt (`other`) than as first read (`first`)."""
    for row, (first_result, other_result) in enumerate(zip(first.transmitters, other.transmitters, strict=True)):
        before, after = _row_outcome(first_result), _row_outcome(other_result)
        was_exempt, is_exempt = first.exemption.transmitters[row], other.exemption.transmitters[row]
        if only_exemptions or _loses_only_exemption(before, after, was_exempt, is_exempt):
            before = _exemption_outcome(first, row, first_result.name, was_exempt)
            after = _exemption_outcome(other, row, other_result.name, is_exempt)
        if is_worse(before, after):
            yield Worsening([row], None, before, after)

    same_groups = group_identities(first) == group_identities(other)
    for number, group in enumerate(other.groups):
        # A group that only the other reading has is compared with the whole device in the first reading.
        counterpart = first.groups[number] if same_groups else first
        was_exempt = first.exemption.groups[number] if same_groups else first.exemption.exempt
        is_exempt = other.exemption.groups[number]
        before = Outcome(counterpart.verdict, counterpart.ratio, counterpart.min_distance_m)
        after = Outcome(group.verdict, group.ratio, group.min_distance_m)
        # A sum of measured results above 1 leaves the group inconclusive, and is then the figure to show.
        if (group.evaluated_ratio or 0) > 1 and after.verdict != "fail" and not only_exemptions:
            after = after._replace(ratio=group.evaluated_ratio)
        elif only_exemptions or _loses_only_exemption(before, after, was_exempt, is_exempt):
            name = " + ".join(group.radios)
            before = _exemption_outcome(first, None, name, was_exempt)
            after = _exemption_outcome(other, None, name, is_exempt)
        if is_worse(before, after):
            yield Worsening(group.rows, number if same_groups else None, before, after)


def group_identities(evaluation: Evaluation) -> list[tuple[tuple[int, ...], int]]:
    """Identify each group by its rows and its number of radios."""
    return [(group.rows, len(group.radios)) for group in evaluation.groups]


def _row_outcome(result: TransmitterResult) -> Outcome:
    """Return a row's outcome. Where the power is solved for, the ratio is the placeholder power over the highest."""
    if result.transmitter.power_given or result.max_power_dbm is None:
        return Outcome(result.verdict, result.ratio, result.min_distance_m)
    return Outcome(result.verdict, from_db(to_dbm(result.transmitter.power_w) - result.max_power_dbm))


def _loses_only_exemption(before: Outcome, after: Outcome, was_exempt: bool, is_exempt: bool) -> bool:
    """Say whether the verdict went from `exempt` to `inconclusive` because an exemption no longer holds."""
    return was_exempt and not is_exempt and before.verdict == "exempt" and after.verdict == "inconclusive"


def _exemption_outcome(evaluation: Evaluation, row: int | None, name: str, is_exempt: bool) -> Outcome:
    return Outcome("exempt" if is_exempt else "not-exempt", threshold_ratio(evaluation, row, name))


def threshold_ratio(evaluation: Evaluation, row: int | None, name: str) -> float | None:
    """Return the smallest share of an exemption threshold that a row has, or with `row` None the group `name`."""
    results = evaluation.exemption.by_subject.get((row, name), ())
    return min((result.route.ratio for result in results if result.route.ratio is not None), default=None)


def report_worst(doubt: Doubt, worsenings: Sequence[Worsening], rows: Rows) -> DoubtResult:
    """Report `doubt` with the figures of the worst of `worsenings`."""
    worst = max(worsenings, key=severity)
    return doubt_result(doubt, worst.first, worst.other, affected_names(worsenings, rows), rows.length_unit)


def severity(worsening: Worsening) -> tuple[bool, float, float]:
    return worsening.other.verdict == "fail", worsening.other.ratio or 0, worsening.other.min_distance_m or 0


def affected_names(worsenings: Sequence[Worsening], rows: Rows) -> str:
    """Name the rows that `worsenings` concern, unless that is all of them."""
    affected = sorted({row for worsening in worsenings for row in worsening.rows})
    return rows.names(affected) if rows.count_represented(affected) < rows.count else ""
