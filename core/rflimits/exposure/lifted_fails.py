"""A fail is earned too: it stands only if no reading of the input that is as likely as the first passes."""

from collections.abc import Sequence
from dataclasses import replace

from rflimits.devices.device import Device
from rflimits.exposure.doubts.comparison import DoubtResult, doubt_result
from rflimits.exposure.doubts.search import Trial
from rflimits.exposure.results import Evaluation
from rflimits.exposure.rows import Rows
from rflimits.exposure.unknown_gain import ORDINARY_ANTENNA, least_gain_dbi
from rflimits.exposure.verdict import CLEAR
from rflimits.exposure.worsenings import (
    DeviceJudge,
    Worsening,
    affected_names,
    find_worsenings,
    group_identities,
    severity,
)


def lift_fails(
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
        if not doubt.lifts_fail or group_identities(other) != group_identities(first):
            continue
        # What another reading clears is what the first reading makes worse.
        cleared = [each for each in find_worsenings(other, first, only_exemptions) if each.first.verdict in CLEAR]
        if is_combination:
            cleared = [each for each in cleared if any((row, each.group) not in reported for row in each.rows)]
        if not cleared:
            continue
        reported.update((row, each.group) for each in cleared for row in each.rows)
        if doubt is ORDINARY_ANTENNA:
            results.append(_report_least_gain(cleared, other, rows, judge))
        else:
            worst = max(cleared, key=severity)
            names = affected_names(cleared, rows)
            results.append(doubt_result(doubt, worst.other, worst.first, names, rows.length_unit))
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
    cleared: Sequence[Worsening], with_ordinary_antenna: Evaluation, rows: Rows, judge: DeviceJudge
) -> DoubtResult:
    """Report the lowest gain at which the rows and groups in `cleared` are as exempt as with an ordinary antenna."""
    wanted = with_ordinary_antenna.exemption
    exempt_rows = [each.rows[0] for each in cleared if each.group is None and wanted.transmitters[each.rows[0]]]
    exempt_groups = [each.group for each in cleared if each.group is not None and wanted.groups[each.group]]

    def is_exempt(device: Device) -> bool:
        found = judge(device).exemption
        return all(found.transmitters[row] for row in exempt_rows) and all(found.groups[n] for n in exempt_groups)

    gain_dbi = least_gain_dbi(rows.device, is_exempt)
    doubt = ORDINARY_ANTENNA
    effect = f"Exempt only if the antenna has at least {gain_dbi:g} dBi"
    if names := affected_names(cleared, rows):
        effect += f" ({names})"
    message = f"{effect}. To settle it, {doubt.settle}."
    return DoubtResult(doubt.code, doubt.reading, doubt.settle, "exempt", None, None, message, least_gain_dbi=gain_dbi)
