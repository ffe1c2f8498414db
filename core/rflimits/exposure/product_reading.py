"""The doubt whether a device that rules for sites do not clear is a product, to which those rules do not apply."""

from collections.abc import Sequence
from dataclasses import replace

from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.results import Evaluation, Request, verdict_over_rules
from rflimits.exposure.verdict import CLEAR
from rflimits.quantities.rounding import ratio_text

_SETTLE = "give --scope devices for a product, or --use fixed for a station"


def uncleared_site_rules(evaluations: Sequence[Evaluation]) -> list[int]:
    """List the indexes of the `evaluations` that stand in the way of a pass, under a rule that is not for products."""
    return [
        index
        for index, evaluation in enumerate(evaluations)
        if evaluation.applies
        and evaluation.verdict in ("fail", "inconclusive")
        and evaluation.rule
        and evaluation.rule.scope
        and "devices" not in evaluation.rule.scope
    ]


def with_product_reading(
    evaluations: Sequence[Evaluation], as_product: Sequence[Evaluation], request: Request
) -> tuple[str | None, tuple[Evaluation, ...]]:
    """Put the answer `as_product` beside each rule for sites that is not met. Return the verdict and `evaluations`.

    Each rule keeps its own verdict. One that `-r all` brought in no longer makes the whole a fail; one that was asked
    for by name does, because the user chose it.
    """
    product_verdict = verdict_over_rules(as_product)
    if product_verdict == "fail":
        return verdict_over_rules(evaluations), tuple(evaluations)
    doubt = _product_result(product_verdict, as_product)
    shown, counted = list(evaluations), list(evaluations)
    for index in uncleared_site_rules(evaluations):
        evaluation = evaluations[index]
        choice, _ = request.asked[index]
        # A warning with the doubt's code says already that the rule may not apply, but has no figures.
        warnings = evaluation.warnings
        if choice.from_all:
            others = (notice for notice in warnings if notice.code != doubt.code)
            shown[index] = replace(evaluation, doubts=(doubt, *evaluation.doubts), warnings=(doubt.notice, *others))
            counted[index] = replace(evaluation, verdict="inconclusive")
        elif product_verdict in CLEAR:
            answer = _describe(product_verdict, doubt.ratio)
            with_answer = (
                replace(each, message=f"{each.message} {answer}.") if each.code == doubt.code else each
                for each in warnings
            )
            shown[index] = replace(evaluation, warnings=tuple(with_answer))
    return verdict_over_rules(counted), tuple(shown)


def _product_result(verdict: str | None, as_product: Sequence[Evaluation]) -> DoubtResult:
    ratio = max((each.ratio for each in as_product if each.ratio is not None), default=None)
    min_distance_m = max((each.min_distance_m for each in as_product if each.min_distance_m is not None), default=None)
    message = f"{_describe(verdict, ratio)}. To settle it, {_SETTLE}."
    return DoubtResult("scope", "As a product", _SETTLE, verdict, ratio, min_distance_m, message, "--scope devices")


def _describe(verdict: str | None, ratio: float | None) -> str:
    if verdict == "pass":
        return f"As a product it passes, at {ratio_text(ratio or 0, 100)} % of the limit"
    return "As a product it is exempt" if verdict == "exempt" else "As a product it fails no rule"
