"""Whether a device is a product or a station. That chooses among rules, so no one rule's doubt search can weigh it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from rflimits.catalog.scoping import rule_for_products
from rflimits.devices.device import Device
from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.results import Evaluation, Request, verdict_over_rules
from rflimits.exposure.scope import in_scope, may_be_product
from rflimits.exposure.verdict import CLEAR
from rflimits.quantities.rounding import min_distance_text, ratio_text

Evaluate = Callable[[Request], Sequence[Evaluation]]
_SETTLE = "give --scope devices for a product, or --use fixed for a station"


def weigh_product_and_station(
    device: Device, request: Request, evaluate: Evaluate
) -> tuple[str | None, tuple[Evaluation, ...]]:
    """Evaluate `device` under `request`, and again as a product or a station where that would change the answer.

    `evaluate` judges the device under each rule of a request. Return the verdict, and an evaluation for each rule.
    """
    evaluations = list(evaluate(request))
    as_product = replace(request, options=replace(request.options, scope="devices"))
    for number, (choice, tier) in enumerate(request.asked):
        evaluation = evaluations[number]
        if _is_spared_as_station(evaluation) and may_be_product(device, request.options):
            under_product_rule = evaluate(replace(as_product, asked=[(rule_for_products(choice, tier), tier)]))
            evaluations[number] = _withhold_station_exemption(evaluation, under_product_rule)
        elif evaluation.verdict == "exempt" and choice.edition and choice.edition.part_of and not choice.from_all:
            country = choice.edition.part_of
            levels = [pair for pair in request.unscoped if (pair[0].regime, pair[1]) == (country, tier)]
            evaluations[number] = _with_excess_over_levels(evaluation, evaluate(replace(request, asked=levels[:1])))
    if any(map(_is_uncleared_site_rule, evaluations)) and may_be_product(device, request.options):
        asked = [pair for pair in in_scope(request.unscoped, device, as_product.options) if pair[0].applies]
        return _with_product_reading(evaluations, evaluate(replace(as_product, asked=asked)), request)
    return verdict_over_rules(evaluations), tuple(evaluations)


def _is_uncleared_site_rule(evaluation: Evaluation) -> bool:
    """Say whether `evaluation` stands in the way of a pass, under a rule that is not for products."""
    scope = evaluation.rule.scope if evaluation.rule else ()
    is_for_sites = bool(scope) and "devices" not in scope
    is_weighed = any(doubt.code == "scope" for doubt in evaluation.doubts)
    return is_for_sites and evaluation.applies and evaluation.verdict in ("fail", "inconclusive") and not is_weighed


def _is_spared_as_station(evaluation: Evaluation) -> bool:
    """Say whether `evaluation` is clear only because its limit leaves out small stations, which helps no product."""
    is_spared = any(notice.code == "outside-rule" for notice in evaluation.warnings)
    return is_spared and evaluation.applies and evaluation.verdict in CLEAR


def _withhold_station_exemption(evaluation: Evaluation, as_product: Sequence[Evaluation]) -> Evaluation:
    """Make `evaluation` inconclusive unless the device is clear `as_product` in that country too."""
    verdict = verdict_over_rules(as_product)
    if verdict in CLEAR:
        return evaluation
    doubt = replace(_product_result(verdict, as_product), option="--use fixed")
    others = [notice for notice in evaluation.warnings if notice.code != doubt.code]
    return replace(
        evaluation, verdict="inconclusive", doubts=(doubt, *evaluation.doubts), warnings=(doubt.notice, *others)
    )


def _with_excess_over_levels(evaluation: Evaluation, as_station: Sequence[Evaluation]) -> Evaluation:
    """Warn where a country's rule for products asks for no test, but the estimate `as_station` is over its levels.

    Such a rule exempts any power beyond its distance, which must not read as saying that the distance is safe.
    """
    for levels in as_station:
        if levels.rule and levels.verdict == "fail" and levels.ratio and levels.min_distance_m:
            message = (
                f"It needs no test, but the estimate is {ratio_text(levels.ratio, 100)} % of the limit for stations "
                f"in {levels.rule.name}, which it exceeds out to {min_distance_text(levels.min_distance_m)}."
            )
            return replace(evaluation, warnings=(Notice("exempt-but", message, headline=True), *evaluation.warnings))
    return evaluation


def _with_product_reading(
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
    shown, counted = [], []
    for evaluation, (choice, _) in zip(evaluations, request.asked, strict=True):
        # A rule for sites is no reason to order a SAR test of a product that its own rule clears.
        asks_for_test = any(notice.code == "sar-required" for notice in evaluation.warnings)
        is_settled_as_product = asks_for_test and evaluation.verdict == "inconclusive" and product_verdict in CLEAR
        is_in_doubt = (choice.from_all or is_settled_as_product) and _is_uncleared_site_rule(evaluation)
        counted.append(replace(evaluation, verdict="inconclusive") if is_in_doubt else evaluation)
        # A warning with the doubt's code says already that the rule may not apply, but gives no figures.
        hints = [notice for notice in evaluation.warnings if notice.code == doubt.code]
        others = [notice for notice in evaluation.warnings if notice.code != doubt.code]
        if is_in_doubt:
            evaluation = replace(evaluation, doubts=(doubt, *evaluation.doubts), warnings=(doubt.notice, *others))
        elif choice.from_all:
            evaluation = replace(evaluation, warnings=tuple(others))
        elif product_verdict in CLEAR and _is_uncleared_site_rule(evaluation):
            answer = _describe(product_verdict, doubt.ratio)
            step = f"{answer}: give --scope devices if it is one." if evaluation.verdict == "fail" else None
            answered = (
                replace(hint, message=f"{hint.message} {answer}.", next_step=step or hint.next_step) for hint in hints
            )
            evaluation = replace(evaluation, warnings=(*answered, *others))
        shown.append(evaluation)
    return verdict_over_rules(counted), tuple(shown)


def _product_result(verdict: str | None, as_product: Sequence[Evaluation]) -> DoubtResult:
    ratio = max((each.ratio for each in as_product if each.ratio is not None), default=None)
    min_distance_m = max((each.min_distance_m for each in as_product if each.min_distance_m is not None), default=None)
    message = f"{_describe(verdict, ratio)}. To settle it, {_SETTLE}."
    return DoubtResult("scope", "As a product", _SETTLE, verdict, ratio, min_distance_m, message, "--scope devices")


def _describe(verdict: str | None, ratio: float | None) -> str:
    if verdict == "pass":
        return f"As a product it passes, at {ratio_text(ratio or 0, 100)} % of the limit"
    if verdict == "fail":
        return f"As a product it fails, at {ratio_text(ratio or 0, 100)} % of the limit"
    return f"As a product it is {verdict}" if verdict else "As a product it fails no rule"
