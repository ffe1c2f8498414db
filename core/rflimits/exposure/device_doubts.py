"""Searching a device's doubts, and withholding each pass, exemption or fail that another reading would not give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits.devices.device import Device, radios_by_band, with_concurrent_bands
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.doubts.comparison import DoubtResult, Outcome, doubt_result, is_worse, withhold
from rflimits.exposure.doubts.search import DoubtedSubject, Trial, search_doubts
from rflimits.exposure.results import Evaluation, Options, Request, TransmitterResult
from rflimits.exposure.rows import Rows
from rflimits.exposure.transmitter_doubts import TransmitterDoubts
from rflimits.exposure.unknown_gain import ORDINARY_ANTENNA, has_unknown_gain, lacks_an_exemption, least_gain_dbi
from rflimits.exposure.verdict import CLEAR
from rflimits.quantities.physics import from_db, to_dbm

_BANDS_TOGETHER = Doubt(
    code="together-unsaid",
    reading="If the bands transmit together",
    settle="write `simultaneous = true` or `false`, or name each `radio`",
)
_CONCURRENT_BANDS = Doubt(
    code="together-unsaid",
    reading="If one radio's bands transmit together",
    settle="give each band its own `radio`, or remove `simultaneous`",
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
    def __init__(self, rows: Rows, first: Evaluation, request: Request, judge: DeviceJudge, tries_gain: bool) -> None:
        self._device = device = rows.device
        self._tries_gain = tries_gain
        self._judge = judge
        self._doubts = TransmitterDoubts(first.rule, first.tier, request.plugins)
        self.sources = device.transmitters
        self.raised_doubts = self._doubts.raised_by_model, self._doubts.raised_by_rule
        if says_nothing_of_radios(device, request.options) and not device.tabular:
            self.shared_doubts = (_BANDS_TOGETHER,)
        says_all_together = device.all_simultaneous or request.options.simultaneous
        if says_all_together and rows.count <= _SHORT_TABLE_ROWS and with_concurrent_bands(device):
            self.shared_doubts = (_CONCURRENT_BANDS,)

    def own_doubts(self, source: Transmitter) -> Sequence[Doubt]:
        if self._tries_gain and has_unknown_gain(source):
            return (*source.doubts, ORDINARY_ANTENNA)
        return source.doubts

    def apply(self, source: Transmitter, doubt: Doubt) -> Transmitter | None:
        return self._doubts.apply(source, doubt.changes)

    def judge(self, sources: Sequence[Transmitter], shared_doubts: Sequence[Doubt]) -> Evaluation:
        device = replace(self._device, transmitters=tuple(sources))
        if _BANDS_TOGETHER in shared_doubts:
            device = radios_by_band(device)
        elif _CONCURRENT_BANDS in shared_doubts:
            device = with_concurrent_bands(device) or device
        return self._judge(device)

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

    A fail becomes `inconclusive` too, if a reading that is as likely as the first passes. `first` is the evaluation of
    the input as it was first read, and `judge` evaluates any other reading.
    """
    tries_gain = not first.exemption.exempt if only_exemptions else lacks_an_exemption(first)
    trials = search_doubts(_DoubtedDevice(rows, first, request, judge, tries_gain), first)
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
        evaluation = _lift_fails(evaluation, first, trials, rows, judge, only_exemptions)

    may_add_up = says_nothing_of_radios(rows.device, request.options) and rows.count <= _SHORT_TABLE_ROWS
    if may_add_up and (rows.device.tabular or not results):
        result = _result_of_adding_rows(first, rows, judge, only_exemptions)
        if result and result.verdict:
            evaluation = replace(evaluation, warnings=(*evaluation.warnings, result.notice))
    return evaluation


def _lift_fails(
    evaluation: Evaluation,
    first: Evaluation,
    trials: Sequence[Trial[Evaluation]],
    rows: Rows,
    judge: DeviceJudge,
    only_exemptions: bool,
) -> Evaluation:
    """Report each reading, as likely as the `first`, that clears a row or group which the first does not.

    If that row or group failed, it becomes inconclusive in `evaluation`. Nothing becomes a pass.
    """
    transmitters, groups = list(evaluation.transmitters), list(evaluation.groups)
    results = []
    reported: set[tuple[int, int | None]] = set()  # pairs of row and group
    for doubt, other, is_combination in trials:
        if not doubt.lifts_fail or _group_rows(other) != _group_rows(first):
            continue
        # What another reading clears is what the first reading makes worse.
        cleared = [each for each in _worsenings(other, first, only_exemptions) if each.first.verdict in CLEAR]
        if is_combination:
            cleared = [each for each in cleared if any((row, each.group) not in reported for row in each.rows)]
        if not cleared:
            continue
        reported.update((row, each.group) for each in cleared for row in each.rows)
        if doubt is ORDINARY_ANTENNA:
            results.append(_report_least_gain(cleared, other, rows, judge))
        else:
            worst = max(cleared, key=_severity)
            results.append(doubt_result(doubt, worst.other, worst.first, _names(cleared, rows), rows.length_unit))
    if not results:
        return evaluation
    for row, group in reported:
        if group is None and transmitters[row].verdict == "fail":
            result = transmitters[row]
            transmitters[row] = replace(result, verdict="inconclusive", reasons=(*result.reasons, "doubt"))
        elif group is not None and groups[group].verdict == "fail":
            groups[group] = replace(groups[group], verdict="inconclusive")
    verdicts = [*(result.verdict for result in transmitters), *(group.verdict for group in groups)]
    return replace(
        evaluation,
        verdict="fail" if "fail" in verdicts else "inconclusive",
        transmitters=tuple(transmitters),
        groups=tuple(groups),
        doubts=(*evaluation.doubts, *results),
        warnings=(*evaluation.warnings, *(result.notice for result in results)),
    )


def _report_least_gain(
    cleared: Sequence[_Worsening], with_ordinary_antenna: Evaluation, rows: Rows, judge: DeviceJudge
) -> DoubtResult:
    """Report the lowest gain at which the rows and groups in `cleared` are as exempt as with an ordinary one."""
    wanted = with_ordinary_antenna.exemption
    exempt_rows = [each.rows[0] for each in cleared if each.group is None and wanted.transmitters[each.rows[0]]]
    exempt_groups = [each.group for each in cleared if each.group is not None and wanted.groups[each.group]]

    def is_exempt(device: Device) -> bool:
        found = judge(device).exemption
        return all(found.transmitters[row] for row in exempt_rows) and all(found.groups[n] for n in exempt_groups)

    gain_dbi = least_gain_dbi(rows.device, is_exempt)
    doubt = ORDINARY_ANTENNA
    effect = f"Exempt only if the antenna has at least {gain_dbi:g} dBi"
    if names := _names(cleared, rows):
        effect += f" ({names})"
    message = f"{effect}. To settle it, {doubt.settle}."
    return DoubtResult(doubt.code, doubt.reading, doubt.settle, "exempt", None, None, message, least_gain_dbi=gain_dbi)


def _group_rows(evaluation: Evaluation) -> list[tuple[tuple[int, ...], int]]:
    """Identify each group by its rows and its number of radios."""
    return [(group.rows, len(group.radios)) for group in evaluation.groups]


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

    same_groups = _group_rows(first) == _group_rows(other)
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
    """Report `doubt` with the figures of the worst of `worsenings`."""
    worst = max(worsenings, key=_severity)
    return doubt_result(doubt, worst.first, worst.other, _names(worsenings, rows), rows.length_unit)


def _severity(worsening: _Worsening) -> tuple[bool, float, float]:
    return worsening.other.verdict == "fail", worsening.other.ratio or 0, worsening.other.min_distance_m or 0


def _names(worsenings: Sequence[_Worsening], rows: Rows) -> str:
    """Name the rows that `worsenings` concern, unless that is all of them."""
    affected = sorted({row for worsening in worsenings for row in worsening.rows})
    return rows.names(affected) if rows.count_represented(affected) < rows.count else ""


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
