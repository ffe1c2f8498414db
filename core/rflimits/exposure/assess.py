"""Assessing a device under each rule and tier that was asked for."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from rflimits.devices.device import Device
from rflimits.errors import Notice, RflimitsError
from rflimits.exposure.evaluation import evaluate_rows
from rflimits.exposure.exemptions import ExemptionRules
from rflimits.exposure.product_reading import weigh_product_and_station
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.exposure.results import Request as Request
from rflimits.exposure.rows import Rows
from rflimits.exposure.scope import in_scope
from rflimits.plugins.guard import prints_to_stderr


def assess(device: Device, request: Request) -> Assessment:
    """Evaluate `device` under each rule and tier of `request`, and give the verdict over them all."""
    device = _with_listed_bands_added(device, request)
    request = _resolve_request(device, request)
    evaluate = partial(_evaluate_each, device, only_exemptions=False)
    verdict, evaluations = weigh_product_and_station(device, request, evaluate)
    return _assessment(device, request, verdict, evaluations)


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
    request = replace(request, asked=in_scope(request.asked, device, request.options), unscoped=request.asked)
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
