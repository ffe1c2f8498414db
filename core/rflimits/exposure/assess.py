"""Assessing a device under each rule and tier that was asked for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from rflimits.devices.device import Device
from rflimits.errors import Notice, RflimitsError
from rflimits.exposure.evaluation import evaluate_rows
from rflimits.exposure.exemptions import ExemptionRules
from rflimits.exposure.product_reading import (
    is_spared_as_station,
    is_uncleared_site_rule,
    with_product_reading,
    withhold_station_exemption,
)
from rflimits.exposure.results import Assessment, Evaluation, verdict_over_rules
from rflimits.exposure.results import Request as Request
from rflimits.exposure.rows import Rows
from rflimits.exposure.scope import in_scope, may_be_product
from rflimits.exposure.verdict import CLEAR
from rflimits.plugins.guard import prints_to_stderr
from rflimits.quantities.rounding import min_distance_text, ratio_text


def assess(device: Device, request: Request) -> Assessment:
    """Evaluate `device` under each rule and tier of `request`, and give the verdict over them all."""
    device = _with_listed_bands_added(device, request)
    resolved = _resolve_request(device, request)
    evaluations = _evaluate_each(device, resolved, only_exemptions=False)
    verdict = verdict_over_rules(evaluations)
    if any(map(is_uncleared_site_rule, evaluations)) and may_be_product(device, request.options):
        verdict, evaluations = with_product_reading(evaluations, _evaluate_as_product(device, request), resolved)
    if any(map(is_spared_as_station, evaluations)) and may_be_product(device, request.options):
        evaluations = tuple(_held_to_product_rule(device, evaluations, resolved))
        if verdict in CLEAR:
            verdict = verdict_over_rules(evaluations)
    evaluations = tuple(_with_excess_over_levels(device, evaluation, request) for evaluation in evaluations)
    return _assessment(device, resolved, verdict, evaluations)


def _held_to_product_rule(device: Device, evaluations: Sequence[Evaluation], request: Request) -> Iterator[Evaluation]:
    """Yield `evaluations`, without any exemption for small stations that the country would not give a product."""
    for evaluation, (choice, tier) in zip(evaluations, request.asked, strict=True):
        if is_spared_as_station(evaluation):
            by_name = replace(request, asked=[(choice._replace(from_all=False, every_tier=False), tier)])
            evaluation = withhold_station_exemption(evaluation, _evaluate_as_product(device, by_name))
        yield evaluation


def _with_excess_over_levels(device: Device, evaluation: Evaluation, request: Request) -> Evaluation:
    """Warn where a country's rule for products asks for no test, but the estimate is over that country's levels.

    Such a rule exempts any power beyond its distance, which must not read as saying that the distance is safe.
    """
    country = evaluation.rule.part_of if evaluation.rule else None
    if not country or evaluation.verdict != "exempt":
        return evaluation
    asked = [
        (choice, tier)
        for choice, tier in request.asked
        if (choice.regime, tier) == (country, evaluation.tier) and not choice.from_all
    ]
    for levels in _evaluate_each(device, replace(request, asked=asked[:1]), only_exemptions=False):
        if levels.rule and levels.verdict == "fail" and levels.ratio and levels.min_distance_m:
            message = (
                f"It needs no test, but the estimate is {ratio_text(levels.ratio, 100)} % of the limit for stations "
                f"in {levels.rule.name}, which it exceeds out to {min_distance_text(levels.min_distance_m)}."
            )
            return replace(evaluation, warnings=(Notice("exempt-but", message, headline=True), *evaluation.warnings))
    return evaluation


def _evaluate_as_product(device: Device, request: Request) -> tuple[Evaluation, ...]:
    """Evaluate `device` under those rules of `request` that would set the verdict with `--scope devices`."""
    options = replace(request.options, scope="devices")
    asked = [(choice, tier) for choice, tier in in_scope(request.asked, device, options) if choice.applies]
    return _evaluate_each(device, replace(request, asked=asked, options=options), only_exemptions=False)


def exempt_only(device: Device, request: Request) -> Assessment:
    """Try only the exemptions of each rule in `request`. The verdict is `exempt` or `not-exempt`."""
    device = replace(device, transmitters=tuple(device.transmitters))  # every route of every row is shown
    device = _with_listed_bands_added(device, request)
    request = _resolve_request(device, request)
    evaluations = _evaluate_each(device, request, only_exemptions=True)
    for evaluation in evaluations:
        exemption = evaluation.exemption
        if exemption.warnings and not exemption.exempt:  # the rule that could not run might have changed the answer
            raise RflimitsError(exemption.warnings[0].message + request.plugins.failure_hint())
    verdicts = {evaluation.verdict for evaluation in evaluations if evaluation.applies}
    return _assessment(device, request, "exempt" if verdicts == {"exempt"} else "not-exempt", evaluations)


def _with_listed_bands_added(device: Device, request: Request) -> Device:
    """Make each band of `--bands` a radio of its own if `--simultaneous` is given, which can mean nothing else."""
    if not (device.band_list and request.options.simultaneous):
        return device
    return replace(device, transmitters=tuple(replace(band, radio=None) for band in device.transmitters))


def _resolve_request(device: Device, request: Request) -> Request:
    """Settle which of the requested rules apply to `device`, and add a warning if none has the requested procedure."""
    if request.options.procedure is None and device.source and device.source.procedure:
        request = replace(request, options=replace(request.options, procedure=device.source.procedure))
    request = replace(request, asked=in_scope(request.asked, device, request.options))
    return replace(request, notices=(*request.notices, *_unused_procedure_notices(request)))


def _unused_procedure_notices(request: Request) -> Iterator[Notice]:
    procedure = request.options.procedure
    if not procedure:
        return
    for choice, _ in request.asked:
        if choice.edition and ExemptionRules(choice.edition, request.plugins, procedure).uses_procedure:
            return
    yield Notice("not-used", f"--procedure was not used: no rule asked for has '{procedure}'.", headline=True)


def _evaluate_each(device: Device, request: Request, only_exemptions: bool) -> tuple[Evaluation, ...]:
    """Evaluate `device` under each rule and tier of `request`: with arrays if it is a long table, else row by row."""
    if device.is_long:
        from rflimits.exposure.arrays.long import evaluate_long

        evaluate = partial(evaluate_long, device, request=request)
    else:
        evaluate = partial(evaluate_rows, Rows(device), request=request, only_exemptions=only_exemptions)
    with prints_to_stderr():
        return tuple(evaluate(choice, tier) for choice, tier in request.asked)


def _assessment(
    device: Device, request: Request, verdict: str | None, evaluations: tuple[Evaluation, ...]
) -> Assessment:
    return Assessment(
        device=device, on=request.on, options=request.options, verdict=verdict, evaluations=evaluations, request=request
    )
