"""A device under each regime and tier asked for."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from rflimits.devices.device import Device
from rflimits.errors import Notice, RflimitsError
from rflimits.exposure.evaluation import evaluate_rows
from rflimits.exposure.exemptions import Rules
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.exposure.results import Request as Request
from rflimits.exposure.rows import Rows
from rflimits.exposure.scope import in_scope
from rflimits.exposure.verdict import overall
from rflimits.plugins.guard import prints_to_stderr


def assess(device: Device, request: Request) -> Assessment:
    request, evaluations = _evaluations(device, request, only_exemptions=False)
    verdict = verdict_of(evaluations)
    return Assessment(device, request.on, request.options, verdict, evaluations, request)


def verdict_of(evaluations: Iterable[Any]) -> str | None:
    """Over the rules that apply. Where none does, nothing has been shown."""
    applying = [evaluation for evaluation in evaluations if evaluation.applies]
    ratio = max((evaluation.ratio or 0 for evaluation in applying), default=None)
    return overall((evaluation.verdict for evaluation in applying), ratio) if applying else "inconclusive"


def exempt_only(device: Device, request: Request) -> Assessment:
    """As `assess`, with the verdict `exempt` or `not-exempt`, and the warnings that concern exemptions."""
    device = replace(device, transmitters=tuple(device.transmitters))  # every route of every row is shown
    request, evaluations = _evaluations(device, request, only_exemptions=True)
    for exemption in (evaluation.exemption for evaluation in evaluations):
        if exemption.warnings and not exemption.exempt:  # the rule that could not run might have changed the answer
            raise RflimitsError(exemption.warnings[0].message + request.plugins.failure_hint())
    verdicts = {evaluation.verdict for evaluation in evaluations if evaluation.applies}
    verdict = "exempt" if verdicts == {"exempt"} else "not-exempt"
    return Assessment(device, request.on, request.options, verdict, evaluations, request)


def _evaluations(device: Device, request: Request, only_exemptions: bool) -> tuple[Request, tuple[Evaluation, ...]]:
    request = replace(request, asked=in_scope(request.asked, device, request.options))
    request = replace(request, notices=(*request.notices, *_unused_procedure(request)))
    evaluate = partial(evaluate_rows, Rows(device), request=request, only_exemptions=only_exemptions)
    if device.is_long:
        from rflimits.exposure.arrays.long import evaluate_long

        evaluate = partial(evaluate_long, device, request=request)
    with prints_to_stderr():
        return request, tuple(evaluate(choice, tier) for choice, tier in request.asked)


def _unused_procedure(request: Request) -> Iterator[Notice]:
    if procedure := request.options.procedure:
        rules = (Rules(choice.edition, request.plugins, procedure) for choice, _ in request.asked if choice.edition)
        if not any(item.rule.procedure for each in rules for item in each.bound):
            yield Notice("not-used", f"--procedure was not used: no rule asked for has '{procedure}'.", headline=True)
