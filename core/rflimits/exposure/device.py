"""Judging one reading of a device under one rule and tier: its transmitters, groups and exemptions."""

from collections.abc import Sequence
from dataclasses import replace

from rflimits.catalog.choice import Choice
from rflimits.catalog.content import NearBody
from rflimits.catalog.table import Table
from rflimits.devices.device import Device, radio_groups
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError, Notice, quote
from rflimits.exposure.exemptions import ExemptionResult, ExemptionRules, sums_measured_results
from rflimits.exposure.headroom import tightest, with_headroom
from rflimits.exposure.models import model_of
from rflimits.exposure.results import Allowance, Evaluation, GroupResult, Options, Request, TransmitterResult
from rflimits.exposure.selectors import select_tables
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.sums import judge_group, radio_allowances
from rflimits.exposure.transmitter import AppliedLimits, JudgedTransmitter, judge_transmitter
from rflimits.exposure.verdict import NEAREST_ESTIMATE_M, is_near_body, overall_verdict
from rflimits.exposure.without_levels import judge_by_thresholds, leaves_out_small_stations, spare_small_stations
from rflimits.quantities.rounding import span_text


def require_enough(device: Device, options: Options, only_exemptions: bool = False) -> None:
    """Raise an InputError, naming the transmitter, if one lacks a power, gain or distance that the answer needs."""
    if device.is_long:
        return
    if device.source and not options.procedure:
        options = replace(options, procedure=device.source.procedure)
    for number, transmitter in enumerate(device.transmitters, 1):
        problem = _missing_input(transmitter, options, only_exemptions)
        if not problem:
            continue
        if len(device.transmitters) == 1 and transmitter.name == span_text(*transmitter.range_mhz):  # it has no name
            raise InputError(problem)
        if device.tabular:
            raise InputError(f"{quote(transmitter.name)}: {problem}")
        raise InputError(f"transmitter {number} ({quote(transmitter.name)}): {problem}")


def _missing_input(transmitter: Transmitter, options: Options, only_exemptions: bool) -> str | None:
    """Word what `transmitter` lacks, if anything. It may lack a gain, or touch the body, where an exemption decides."""
    if not transmitter.power_given and (only_exemptions or not transmitter.distance_m):
        problem = "power: is missing; give it, such as --power '23 dBm'"
        return problem if only_exemptions else f"{problem}, or give --distance to solve for it"
    near_body = is_near_body(NearBody(), transmitter)
    may_omit_gain = (options.procedure or transmitter.on_body) and (near_body or only_exemptions)
    if transmitter.power_kind == "conducted" and transmitter.gain_dbi is None and not may_omit_gain:
        if transmitter.diameter_m and not transmitter.efficiency:
            return "gain: a dish needs its gain (--gain 30dBi), or its efficiency (--efficiency 55%) to work that out"
        return "gain: conducted power needs an antenna gain; give one (--gain 2dBi), or mark the power as EIRP or ERP"
    if transmitter.distance_m == 0 and not near_body:
        return "distance: must be above zero, such as 20 cm; for a device that touches the body, give --use portable"
    return None


def judge_device(device: Device, choice: Choice, tier: str, request: Request) -> Evaluation:
    """Evaluate `device` as it is given. No doubt is tried, and the only warnings are those of table selectors."""
    edition, options, transmitters = choice.edition, request.options, device.transmitters
    group_indexes = radio_groups(device, options.simultaneous)
    selection_notices: list[Notice] = []
    if edition and tier in edition.tiers:
        tables, selection_notices = select_tables(edition, tier, transmitters, request.plugins)
        takes_evaluated = tier == "public" and sums_measured_results(edition)
        limits = AppliedLimits(tables, edition.near_body, options.accept_near_field, takes_evaluated)
        exemption = ExemptionRules(edition, request.plugins, options.procedure).apply(
            device, group_indexes, tier, request.on
        )
    else:
        limits = AppliedLimits([], NearBody())
        exemption = ExemptionResult(False, (), (False,) * len(transmitters), (False,) * len(group_indexes))
    by_licence = exempt_only_by_licence(exemption)
    judged = [
        judge_transmitter(each, limits, model_of(each, request.plugins), is_exempt, row in by_licence)
        for row, (each, is_exempt) in enumerate(zip(transmitters, exemption.transmitters, strict=True))
    ]
    if edition and not edition.tables and tier in edition.tiers:
        pairs = zip(transmitters, exemption.transmitters, strict=True)
        judged = [judge_by_thresholds(transmitter, edition, tier, is_exempt) for transmitter, is_exempt in pairs]
    elif edition and leaves_out_small_stations(edition):
        judged = spare_small_stations(judged, group_indexes, exemption)
    groups = tuple(
        judge_group(judged, group, limits.tables, is_exempt, None in by_licence)
        for group, is_exempt in zip(group_indexes, exemption.groups, strict=True)
    )
    allowances = _allowances_by_row(judged, group_indexes, limits.tables)
    results = tuple(
        with_headroom(mode, allowances[row]) if row in allowances else mode.result for row, mode in enumerate(judged)
    )
    parts: list[TransmitterResult | GroupResult] = [*results, *groups]
    ratio = max((part.ratio for part in parts if part.ratio is not None), default=None)
    min_distance_m = max((part.min_distance_m for part in parts if part.min_distance_m is not None), default=None)
    verdict = overall_verdict((part.verdict for part in parts), ratio)
    if verdict == "pass" and any("outside-rule" in result.reasons for result in results):
        verdict = "exempt"  # that row is over the limit, although it shows no figures
    models_by_name = {mode.model.name: mode.model for mode in judged if mode.model}
    return Evaluation.under(
        choice,
        tier,
        ratio=ratio,
        verdict=verdict,
        warnings=tuple(selection_notices),
        min_distance_m=min_distance_m,
        separation_m=_separation_m(results, min_distance_m, limits),
        transmitters=results,
        groups=groups,
        exemption=exemption,
        models=tuple(models_by_name.values()),
        allowances={radio: allowance for row, allowance in allowances.items() if (radio := transmitters[row].radio)},
    )


def exempt_only_by_licence(exemption: ExemptionResult) -> set[int | None]:
    """Collect the rows that no route but a licence threshold exempts, and None if that is so of any group."""
    found = set()
    for (row, _), results in exemption.by_subject.items():
        exempting = [result.route for result in results if result.route.settles]
        if exempting and all(route.licence for route in exempting):
            found.add(row)
    return found


def _allowances_by_row(
    judged: Sequence[JudgedTransmitter], groups: Sequence[Sequence[Sequence[int]]], tables: Sequence[Table]
) -> dict[int, Allowance]:
    """Find the allowance of each transmitter that is in any of `groups`, which are as `radio_groups` gives them."""
    allowances: dict[int, Allowance] = {}
    for group in groups:
        radios = [[judged[row] for row in rows] for rows in group]
        for rows, allowance in zip(group, radio_allowances(radios, tables), strict=True):
            for row in rows:
                allowances[row] = tightest([allowance, allowances.get(row, {})])
    return allowances


def _separation_m(
    results: Sequence[TransmitterResult], min_distance_m: float | None, limits: AppliedLimits
) -> float | None:
    """Raise `min_distance_m` to the least distance at which the estimate can decide. A worn device has none to keep."""
    if min_distance_m is None or any(result.near_body and result.transmitter.on_body for result in results):
        return None
    separation_m = min_distance_m
    for result in results:
        transmitter = result.transmitter
        if transmitter.use == "portable":
            separation_m = max(separation_m, NEAREST_ESTIMATE_M)
        elif transmitter.use != "fixed":
            separation_m = max(separation_m, limits.near_body.distance_m)
        if result.governing and result.verdict != "exempt" and not limits.accept_near_field:
            separation_m = max(separation_m, transmitter.near_field_m * NUDGE)
    return separation_m
