"""Evaluating a device under one rule and tier: judge it, try its doubts, and add the warnings."""

from dataclasses import replace
from functools import partial

from rflimits.catalog.choice import Choice
from rflimits.exposure import notices
from rflimits.exposure.caveats import caveat_notices
from rflimits.exposure.device import judge_device, require_enough
from rflimits.exposure.device_doubts import apply_doubts
from rflimits.exposure.results import Evaluation, Request
from rflimits.exposure.rows import Rows
from rflimits.exposure.unused import input_notices


def evaluate_rows(rows: Rows, choice: Choice, tier: str, request: Request, only_exemptions: bool = False) -> Evaluation:
    """Return the complete evaluation of `rows.device`. With `only_exemptions`, it says only whether that is exempt."""
    require_enough(rows.device, request.options, only_exemptions)
    judge = partial(judge_device, choice=choice, tier=tier, request=request)
    first = judge(rows.device)
    evaluation = apply_doubts(replace(first, warnings=()), rows, request, judge, only_exemptions)
    warnings = [*evaluation.warnings, *choice.notices, *notices.exempt_but_not_passing(evaluation, rows)]
    warnings += caveat_notices(first, only_exemptions)
    if only_exemptions:
        warnings += notices.exemption_notices(first, rows)
        evaluation = _without_estimate(evaluation)
    else:
        warnings += notices.evaluation_notices(first, rows, request.options)
    warnings += [*input_notices(rows, request.options), *request.notices, *request.plugins.notices]
    return replace(evaluation, warnings=tuple(dict.fromkeys(warnings)))


def _without_estimate(evaluation: Evaluation) -> Evaluation:
    """Drop the power-density figures, and make the verdict `exempt` or `not-exempt`."""
    return replace(
        evaluation,
        verdict="exempt" if evaluation.exemption.exempt else "not-exempt",
        transmitters=(),
        groups=(),
        ratio=None,
        margin_db=None,
        min_distance_m=None,
        separation_m=None,
    )
