"""Searching a device's doubts, and withholding each pass or exemption that another reading would not give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits.devices.device import Device, radios_by_band
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.doubts.comparison import DoubtResult, Outcome, doubt_result, is_worse, withhold
from rflimits.exposure.doubts.search import DoubtedSubject, search_doubts
from rflimits.exposure.results import Evaluation, Options, Request, TransmitterResult
from rflimits.exposure.rows import Rows
from rflimits.exposure.transmitter_doubts import TransmitterDoubts
from rflimits.exposure.verdict import CLEAR
from rflimits.quantities.physics import from_db, to_dbm

_BANDS_TOGETHER = Doubt(
    code="together-unsaid",
    reading="If the different bands transmit together",
    settle="give each transmitter a `radio` (one name for modes that take turns), or write `simultaneous = false`",
)
_TABLE_BANDS_TOGETHER = replace(_BANDS_TOGETHER, code="rows-add", settle="add a Radio column, or give --simultaneous")
_ALL_ROWS_TOGETHER = replace(
    _BANDS_TOGETHER, code="rows-add", reading="If those in one band are separate radios, not modes of one"
)
_SHORT_TABLE_ROWS = 1_000  # a longer table is a register of many devices, whose sum would mean nothing

DeviceJudge = Callable[[Device], Evaluation]


class _Worsening(NamedTuple):
    """A row or a group that is worse under another reading."""

    rows: Sequence[int]
    group: int | None  # its index in the first reading; None for a row, or a group that only the other reading has
    first: Outcome
    other: Outcome


class _DoubtedDevice(DoubtedSubject[Transmitter, Evaluation]):
    def __init__(self, device: Device, first: Evaluation, request: Request, judge: DeviceJudge) -> None:
        self._device = device
        self._judge = judge
        self._doubts = TransmitterDoubts(first.rule, first.tier, request.plugins)
        self.sources = device.transmitters
        self.raised_doubts = self._doubts.raised_by_model, self._doubts.raised_by_rule
        if says_nothing_of_radios(device, request.options) and not device.tabular:
            self.shared_doubts = (_BANDS_TOGETHER,)

    def own_doubts(self, source: Transmitter) -> Sequence[Doubt]:
        return source.doubts

    def apply(self, source: Transmitter, doubt: Doubt) -> Transmitter | None:
        return self._doubts.apply(source, doubt.changes)

    def judge(self, sources: Sequence[Transmitter], shared_doubts: Sequence[Doubt]) -> Evaluation:
        device = replace(self._device, transmitters=tuple(sources))
        return self._judge(radios_by_band(device) if _BANDS_TOGETHER in shared_doubts else device)

    def severities(self, result: Evaluation) -> list[list[float]]:
        """Return each row's share of the limit, its minimum distance, and its share of an exemption threshold."""
        rows = result.transmitters
        return [
            [row.ratio or 0 for row in rows],
            [row.min_distance_m or 0 for row in rows],
            [_threshold_ratio(result, index, row.name) or 0 for index, row in enumerate(rows)],
        ]


def says_nothing_of_radios(device: Device, options: Options) -> bool:
    """Say whether the device has several transmitters, and nothing tells which of them transmit together."""
    if options.simultaneous or device.simultaneous or device.independent:
        return False
    return len(device.transmitters) > 1 and not any(transmitter.radio for transmitter in device.transmitters)


def apply_doubts(
    first: Evaluation, rows: Rows, request: Request, judge: DeviceJudge, only_exemptions: bool
) -> Evaluation:
    """Re-evaluate the device under its doubts, and make a pass or exemption `inconclusive` if any of them loses it.

    `first` is the evaluation of the input as it was first read, and `judge` evaluates any other reading.
    """
    trials = search_doubts(_DoubtedDevice(rows.device, first, request, judge), first)
    results: list[DoubtResult] = []
    worsenings: list[_Worsening] = []
    reported: set[tuple[int, int | None]] = set()  # pairs of row and group
    for trial in trials:
        found = list(_worsenings(first, trial.result, only_exemptions))
        if trial.is_combination:  # it is reported only for what no earlier reading made worse
            found = [each for each in found if any((row, each.group) not in reported for row in each.rows)]
        if found:
            results.append(_report(trial.doubt, found, rows))
            worsenings += found
            reported.update((row, each.group) for each in found for row in each.rows)
    evaluation = first
    if trials:
        evaluation = _withhold_passes(first, [trial.result for trial in trials], worsenings, results)

    may_add_up = says_nothing_of_radios(rows.device, request.options) and rows.count <= _SHORT_TABLE_ROWS
    if may_add_up and (rows.device.tabular or not results):
        result = _result_of_adding_rows(first, rows, judge, only_exemptions)
        if result and result.verdict:
            evaluation = replace(evaluation, warnings=(*evaluation.warnings, result.notice))
    return evaluation


def _result_of_adding_rows(
    first: Evaluation, rows: Rows, judge: DeviceJudge, only_exemptions: bool
) -> DoubtResult | None:
    """Add up rows that are documented to be judged one by one, and report it if the sum is worse.

    Those are a table's rows, and a device file's overlapping ranges. Their sum is a warning, and withholds no pass.
    """
    device = rows.device
    if device.tabular:
        doubt = _TABLE_BANDS_TOGETHER
        added = radios_by_band(device)
    else:
        doubt = _ALL_ROWS_TOGETHER
        radios = (replace(transmitter, radio=str(row)) for row, transmitter in enumerate(device.transmitters))
        added = replace(device, transmitters=tuple(radios))
    worsenings = list(_worsenings(first, judge(added), only_exemptions))
    return _report(doubt, worsenings, rows) if worsenings else None


def _worsenings(first: Evaluation, other: Evaluation, only_exemptions: bool) -> Iterator[_Worsening]:
    """Yield the rows, and then the groups, that fare worse under a doubt (`other`) than as first read (`first`)."""
    for row, (first_result, other_result) in enumerate(zip(first.transmitters, other.transmitters, strict=True)):
        before, after = _row_outcome(first_result), _row_outcome(other_result)
        was_exempt, is_exempt = first.exemption.transmitters[row], other.exemption.transmitters[row]
        if only_exemptions or _loses_only_exemption(before, after, was_exempt, is_exempt):
            before = _exemption_outcome(first, row, first_result.name, was_exempt)
            after = _exemption_outcome(other, row, other_result.name, is_exempt)
        if is_worse(before, after):
            yield _Worsening([row], None, before, after)

    same_groups = [group.rows for group in first.groups] == [group.rows for group in other.groups]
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
            yield _Worsening(group.rows, number if same_groups else None, before, after)


def _row_outcome(result: TransmitterResult) -> Outcome:
    """Return a row's outcome. Where the power is solved for, the ratio is the placeholder power over the highest."""
    if result.transmitter.power_given or result.max_power_dbm is None:
        return Outcome(result.verdict, result.ratio, result.min_distance_m)
    return Outcome(result.verdict, from_db(to_dbm(result.transmitter.power_w) - result.max_power_dbm))


def _loses_only_exemption(before: Outcome, after: Outcome, was_exempt: bool, is_exempt: bool) -> bool:
    """Say whether the verdict went from `exempt` to `inconclusive` because an exemption no longer holds."""
    return was_exempt and not is_exempt and before.verdict == "exempt" and after.verdict == "inconclusive"


def _exemption_outcome(evaluation: Evaluation, row: int | None, name: str, is_exempt: bool) -> Outcome:
    return Outcome("exempt" if is_exempt else "not-exempt", _threshold_ratio(evaluation, row, name))


def _threshold_ratio(evaluation: Evaluation, row: int | None, name: str) -> float | None:
    """Return the smallest share of an exemption threshold that a row has, or with `row` None the group `name`."""
    results = evaluation.exemption.by_subject.get((row, name), ())
    return min((result.route.ratio for result in results if result.route.ratio is not None), default=None)


def _report(doubt: Doubt, worsenings: Sequence[_Worsening], rows: Rows) -> DoubtResult:
    """Report `doubt` with the figures of the worst of `worsenings`, naming their rows unless that is all of them."""

    def severity(worsening: _Worsening) -> tuple[bool, float, float]:
        return worsening.other.verdict == "fail", worsening.other.ratio or 0, worsening.other.min_distance_m or 0

    worst = max(worsenings, key=severity)
    affected = sorted({row for worsening in worsenings for row in worsening.rows})
    names = rows.names(affected) if rows.count_represented(affected) < rows.count else ""
    return doubt_result(doubt, worst.first, worst.other, names, rows.length_unit)


def _withhold_passes(
    first: Evaluation, others: Sequence[Evaluation], worsenings: Sequence[_Worsening], results: Sequence[DoubtResult]
) -> Evaluation:
    """Make the rows and groups in `worsenings` inconclusive, and keep only the exemptions that all `others` give."""
    transmitters, groups = list(first.transmitters), list(first.groups)
    for worsening in worsenings:
        if worsening.first.verdict not in CLEAR:
            continue
        if worsening.group is not None:
            group = groups[worsening.group]
            groups[worsening.group] = replace(group, verdict=withhold(group.verdict))
            continue
        for row in worsening.rows:
            result = transmitters[row]
            if result.verdict in CLEAR:
                transmitters[row] = replace(result, verdict="inconclusive", reasons=(*result.reasons, "doubt"))

    exemptions = [first.exemption, *(other.exemption for other in others)]
    exempt_by_row = zip(*(exemption.transmitters for exemption in exemptions), strict=True)
    return replace(
        first,
        verdict=withhold(first.verdict) if results else first.verdict,
        transmitters=tuple(transmitters),
        groups=tuple(groups),
        exemption=replace(
            first.exemption,
            exempt=all(exemption.exempt for exemption in exemptions),
            transmitters=tuple(all(in_each_reading) for in_each_reading in exempt_by_row),
        ),
        doubts=tuple(results),
        warnings=(*(result.notice for result in results), *first.warnings),
    )
