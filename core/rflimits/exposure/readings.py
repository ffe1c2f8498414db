"""Judging the other fair readings of a device, and withholding what they put in doubt."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits.devices.device import Device, radios_by_band
from rflimits.devices.doubt import Doubt
from rflimits.errors import Notice
from rflimits.exposure.alternatives import TOGETHER, Alternatives, Reading, Variant
from rflimits.exposure.doubts import DoubtResult, Figures, doubted, is_worse, weigh
from rflimits.exposure.results import Evaluation, Options, Request, TransmitterResult
from rflimits.exposure.rows import Rows
from rflimits.exposure.verdict import CLEAR
from rflimits.quantities.physics import from_db, to_dbm

_TABLE_TOGETHER = replace(TOGETHER, code="rows-add", settle="add a Radio column, or give --simultaneous")
_ALL_TOGETHER = replace(TOGETHER, code="rows-add", reading="If those in one band are separate radios, not modes of one")
_SHORT_TABLE_ROWS = 1_000  # a longer one is a register, whose sum would mean nothing
# Judges the device under another reading.
Judge = Callable[[Device], Evaluation]


class _Loss(NamedTuple):
    """What the other reading does to one row or group."""

    rows: Sequence[int]
    group: int | None  # of the first reading
    first: Figures
    other: Figures


def says_nothing_of_radios(device: Device, options: Options) -> bool:
    stated = options.simultaneous or device.simultaneous or device.independent
    return len(device.transmitters) > 1 and not stated and not any(t.radio for t in device.transmitters)


def settle(first: Evaluation, rows: Rows, request: Request, judge: Judge, only_exemptions: bool) -> Evaluation:
    """`first`, without any pass or exemption that another reading would not give."""
    device, unsaid = rows.device, says_nothing_of_radios(rows.device, request.options)
    alternatives = Alternatives(device, first.rule, first.tier, request.plugins, unsaid and not device.tabular)
    alone = [(reading, judge(reading.device)) for reading in alternatives.singly()]
    tried = [*alone, *_at_once(alternatives, first, alone, judge)] if alone else []

    results: list[DoubtResult] = []
    lost: list[_Loss] = []
    for number, (reading, other) in enumerate(tried):
        losses = list(_losses(first, other, only_exemptions))
        if number >= len(alone):  # of doubts at once, tell only what is new
            told = {(row, loss.group) for loss in lost for row in loss.rows}
            losses = [loss for loss in losses if not told >= {(row, loss.group) for row in loss.rows}]
        results += _told(reading.doubt, losses, rows)
        lost += losses
    settled = _withheld(first, [other for _, other in tried], lost, results) if tried else first

    if unsaid and rows.count <= _SHORT_TABLE_ROWS and (device.tabular or not results):
        # A table's rows, and overlapping ranges, are judged one by one as documented. Their sum is only told.
        each = tuple(replace(transmitter, radio=str(row)) for row, transmitter in enumerate(device.transmitters))
        added = radios_by_band(device) if device.tabular else replace(device, transmitters=each)
        losses = list(_losses(first, judge(added), only_exemptions))
        told_only = _told(_TABLE_TOGETHER if device.tabular else _ALL_TOGETHER, losses, rows)
        settled = replace(settled, warnings=(*settled.warnings, *(r.notice for r in told_only if r.verdict)))
    return settled


def _at_once(
    alternatives: Alternatives, first: Evaluation, alone: Sequence[tuple[Reading, Evaluation]], judge: Judge
) -> list[tuple[Reading, Evaluation]]:
    """The rows go through their variants side by side. Then each takes its worst, as a sum needs."""
    known = [(alternatives.device, first), *((reading.device, other) for reading, other in alone)]
    tried = []

    def attempt(rows: Sequence[Variant]) -> Evaluation:
        if not any(row.doubts for row in rows):
            return first
        reading = alternatives.jointly(rows)
        if not (other := next((other for device, other in known if device == reading.device), None)):
            known.append((reading.device, other := judge(reading.device)))
            tried.append((reading, other))
        return other

    by_row = list(map(alternatives.variants, alternatives.device.transmitters))
    rounds = [[each[min(n, len(each) - 1)] for each in by_row] for n in range(max(map(len, by_row)))]
    outcomes = list(map(attempt, rounds))
    if len(rounds) > 1 and any(other.groups for other in outcomes):
        sizes = [[(r.ratio or 0, r.min_distance_m or 0) for r in other.transmitters] for other in outcomes]
        attempt([rounds[each.index(max(each))][row] for row, each in enumerate(zip(*sizes, strict=True))])
    return tried


def _figures(result: TransmitterResult) -> Figures:
    if result.transmitter.power_given or result.max_power_dbm is None:
        return Figures(result.verdict, result.ratio, result.min_distance_m)
    return Figures(result.verdict, from_db(to_dbm(result.transmitter.power_w) - result.max_power_dbm))


def _exempted(evaluation: Evaluation, row: int | None, name: str, holds: bool) -> Figures:
    """A row's or group's standing under the exemptions, with its smallest share of a threshold."""
    routes = evaluation.exemption.by_subject.get((row, name), ())
    ratio = min((each.route.ratio for each in routes if each.route.ratio is not None), default=None)
    return Figures("exempt" if holds else "not-exempt", ratio)


def _losses(first: Evaluation, other: Evaluation, only_exemptions: bool) -> Iterator[_Loss]:
    def by_exemption(before: Figures, after: Figures, held: bool, holds: bool) -> bool:
        """Whether the loss is best told as that of an exemption."""
        return only_exemptions or (held and not holds and (before.verdict, after.verdict) == ("exempt", "inconclusive"))

    for row, results in enumerate(zip(first.transmitters, other.transmitters, strict=True)):
        before, after = map(_figures, results)
        held, holds = first.exemption.transmitters[row], other.exemption.transmitters[row]
        if by_exemption(before, after, held, holds):
            before, after = _exempted(first, row, results[0].name, held), _exempted(other, row, results[1].name, holds)
        if is_worse(before, after):
            yield _Loss([row], None, before, after)

    # A group that only the other reading has is held against the first reading's whole.
    same = [group.rows for group in first.groups] == [group.rows for group in other.groups]
    for number, group in enumerate(other.groups):
        was = first.groups[number] if same else first
        before, after = (Figures(part.verdict, part.ratio, part.min_distance_m) for part in (was, group))
        held, holds = first.exemption.groups[number] if same else first.exemption.exempt, other.exemption.groups[number]
        if (group.evaluated_ratio or 0) > 1 and after.verdict != "fail" and not only_exemptions:
            after = after._replace(ratio=group.evaluated_ratio)
        elif by_exemption(before, after, held, holds):
            name = " + ".join(group.radios)
            before, after = _exempted(first, None, name, held), _exempted(other, None, name, holds)
        if is_worse(before, after):
            yield _Loss(group.rows, number if same else None, before, after)


def _told(doubt: Doubt, losses: Sequence[_Loss], rows: Rows) -> list[DoubtResult]:
    if not losses:
        return []
    worst = max(
        losses, key=lambda loss: (loss.other.verdict == "fail", loss.other.ratio or 0, loss.other.min_distance_m or 0)
    )
    concerned = sorted({row for loss in losses for row in loss.rows})
    names = rows.names(concerned) if rows.weight(concerned) < rows.count else ""
    return list(filter(None, [weigh(doubt, worst.first, worst.other, names, rows.length_unit)]))


def _withheld(
    first: Evaluation, others: Sequence[Evaluation], lost: Sequence[_Loss], results: Sequence[DoubtResult]
) -> Evaluation:
    rows = {row for loss in lost if loss.group is None and loss.first.verdict in CLEAR for row in loss.rows}
    groups = {loss.group for loss in lost if loss.first.verdict in CLEAR}
    exemptions = [first.exemption, *(other.exemption for other in others)]
    notices: list[Notice] = [result.notice for result in results]
    return replace(
        first,
        verdict=doubted(first.verdict, results),
        transmitters=tuple(
            replace(result, verdict="inconclusive", reasons=(*result.reasons, "doubt"))
            if row in rows and result.verdict in CLEAR
            else result
            for row, result in enumerate(first.transmitters)
        ),
        groups=tuple(
            replace(group, verdict="inconclusive") if number in groups and group.verdict in CLEAR else group
            for number, group in enumerate(first.groups)
        ),
        exemption=replace(
            first.exemption,
            exempt=all(exemption.exempt for exemption in exemptions),
            transmitters=tuple(map(all, zip(*(exemption.transmitters for exemption in exemptions), strict=True))),
        ),
        doubts=tuple(results),
        warnings=(*notices, *first.warnings),
    )
