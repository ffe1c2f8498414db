"""The summary that opens the detailed answer under many rules: their verdicts and figures, by key, worst first."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from rflimits.catalog.scoping import SCOPE_NOUNS
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.output import cells, wording
from rflimits.output.blocks import Block, Bullets, Grid
from rflimits.output.views.device import inputs
from rflimits.output.views.digest import regime_list

_MOST_ROWS = 7
_WORST_FIRST = ("FAIL", "INCONCLUSIVE", "NO VERDICT", "PASS", "EXEMPT", wording.NO_RULE)


def _short_label(evaluation: Evaluation, with_edition: bool) -> str:
    """Name a rule by its market and regime, with a star if it rests on unverified figures."""
    rule = evaluation.rule.key if evaluation.rule and with_edition else evaluation.regime
    label = wording.with_market(rule, evaluation.market)
    return f"{label}*" if wording.is_unverified(evaluation) else label


def _ratio_and_distance(evaluation: Evaluation) -> tuple[float | None, float | None]:
    """Return the share of the limit and the minimum distance in metres, unless power density decides nothing."""
    if any(result.decides for result in evaluation.transmitters):
        return evaluation.ratio, evaluation.min_distance_m
    return None, None


def _strictness(evaluation: Evaluation) -> float:
    """Return the share of the limit, or else the square of the minimum distance, which grows in step with it."""
    ratio, min_distance_m = _ratio_and_distance(evaluation)
    return ratio or (min_distance_m or 0) ** 2


def _verdict_and_tier(evaluation: Evaluation) -> tuple[int, str]:
    return _WORST_FIRST.index(wording.verdict_word(evaluation)), evaluation.tier


def _group_into_rows(evaluations: Sequence[Evaluation]) -> list[list[Evaluation]]:
    """Group the evaluations into the summary's rows, worst first.

    Rules with the same result share a row. While there are too many rows, the two closest neighbours
    with the same verdict and tier are joined.
    """
    ordered = sorted(evaluations, key=lambda e: (_verdict_and_tier(e), -_strictness(e)))
    alike = itertools.groupby(ordered, lambda e: (_verdict_and_tier(e), f"{_strictness(e):.4g}"))
    groups = [list(group) for _, group in alike]
    while len(groups) > _MOST_ROWS:
        closeness = {}
        for index, (upper, lower) in enumerate(itertools.pairwise(groups)):
            if _verdict_and_tier(upper[0]) == _verdict_and_tier(lower[0]):
                closeness[index] = _strictness(lower[-1]) / (_strictness(upper[0]) or 1)
        if not closeness:
            break
        closest = max(closeness, key=lambda index: closeness[index])
        groups[closest] += groups.pop(closest + 1)
    return groups


def summary(assessment: Assessment) -> Iterator[Block]:
    """Show the rules that apply in a few rows, worst first, with notes on the regimes that have no such rule."""
    applying = wording.applying(assessment.evaluations)
    edition_counts = Counter(regime for regime, _ in {(e.regime, e.edition) for e in applying})
    show_tier = wording.has_several_tiers(applying)
    unit = inputs.length_unit(assessment.device)
    groups = _group_into_rows(applying)
    rows = []
    for group in groups:
        worst = group[0]
        ratio, min_distance_m = _ratio_and_distance(worst)
        labels = sorted(_short_label(e, with_edition=edition_counts[e.regime] > 1) for e in group)
        row = [wording.verdict_word(worst), cells.percent(ratio), cells.min_distance(min_distance_m, unit)]
        if show_tier:
            row.insert(1, worst.tier)
        rows.append([*row, ", ".join(labels)])
    if show_tier:
        yield Grid(["Verdict", "Tier", "% of limit", "Min. dist.", "Rules"], rows, "llrrw")
    else:
        yield Grid(["Verdict", "% of limit", "Min. dist.", "Rules"], rows, "lrrw")

    legend = []
    if any(_strictness(group[0]) != _strictness(group[-1]) for group in groups):
        legend.append("A row shows its worst rule.")
    if any(wording.is_unverified(evaluation) for evaluation in applying):
        legend.append("* rests on unverified figures.")
    notes = [" ".join(legend)] if legend else []
    notes += _scope_notes(assessment)
    if notes:
        yield Bullets(notes)


def _scope_notes(assessment: Assessment) -> Iterator[str]:
    """Say what became of the regimes whose own rules are for something else, such as fixed sites."""
    applying = wording.applying(assessment.evaluations)
    yield from dict.fromkeys(notice.message for e in applying for notice in e.warnings if notice.code == "markets")

    decided = {evaluation.regime for evaluation in applying}
    set_aside = [evaluation for evaluation in assessment.evaluations if evaluation.regime not in decided]
    scope = assessment.options.scope or assessment.device.scope or "devices"
    without_rule = set()
    for evaluation in set_aside:
        referrals = evaluation.rule.referrals if evaluation.rule else ()
        is_market = evaluation.rule is None or evaluation.rule.is_market
        if is_market and not any(referral.scope == scope for referral in referrals):
            without_rule.add(evaluation.regime)
    if without_rule and any(notice.code == "scope" for e in set_aside for notice in e.warnings):
        yield f"No rule for {SCOPE_NOUNS[scope]} is on record in: {regime_list(without_rule, 200)}."
    if failing := {e.regime for e in assessment.evaluations if not e.applies and e.verdict == "fail"}:
        yield f"Over a limit meant for something else: {regime_list(failing)}."
