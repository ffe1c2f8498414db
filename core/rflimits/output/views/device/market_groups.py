"""A device under many rules, with the markets grouped by what its maker or operator must do there."""

import math
import textwrap
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from rflimits.catalog.names import country_named
from rflimits.catalog.scoping import SCOPE_NOUNS
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import Block, Grid, Paragraph
from rflimits.output.names import RuleNames
from rflimits.output.views.device import conclusion, inputs, routes
from rflimits.quantities.rounding import distance_text
from rflimits.text import listed, plural

_HEADING_WIDTH = 22  # leaves most of a line to the names of the markets


class MakerTask(IntEnum):
    """What must be done in a market, in the order in which the groups are shown."""

    NOTHING = 1
    KEEP_DISTANCE = 2
    TEST = 3
    SETTLE = 4
    FIND_OUT = 5


class Group(NamedTuple):
    """What the markets on one line of the summary have in common."""

    task: MakerTask
    order: float  # among the lines of one task; a longer distance or a lower power comes later
    heading: str


def _group_of(assessment: Assessment, evaluation: Evaluation) -> Group:
    """Decide what must be done under one rule."""
    if evaluation.rule is None or wording.has_no_rule(evaluation):
        return Group(MakerTask.FIND_OUT, order=0, heading="Find out: no limit here")
    if evaluation.verdict == "exempt" and (least_m := routes.least_distance_m(evaluation)):
        return Group(MakerTask.KEEP_DISTANCE, order=0, heading=f"Keep {distance_text(least_m)}: then it is exempt")
    if evaluation.verdict == "exempt":
        return Group(MakerTask.NOTHING, order=0, heading="Nothing: it is exempt")
    if evaluation.verdict == "pass":
        return Group(MakerTask.NOTHING, order=1, heading="Nothing: it passes at the distance given")
    if tests := routes.tests_needed(assessment, evaluation):
        heading = f"Test {listed(tests)}"
        if not routes.has_threshold(evaluation):
            heading += ": no threshold on record"
        return Group(MakerTask.TEST, order=0, heading=heading)
    if evaluation.verdict == "not-exempt":
        why = "not exempt" if evaluation.exemption.routes else "no exemption on record"
        return Group(MakerTask.SETTLE, order=0, heading=f"Evaluate it: {why}")
    if evaluation.verdict == "inconclusive":
        if wording.has_warning(evaluation, "not-covered"):
            return Group(MakerTask.FIND_OUT, order=0, heading="Find out: no limit at some frequencies")
        return Group(MakerTask.SETTLE, order=0, heading="Take the step above")
    if evaluation.verdict == "fail" and wording.has_warning(evaluation, "evaluated-over"):
        return Group(MakerTask.KEEP_DISTANCE, order=math.inf, heading="Fails: measure again")
    distance_m = evaluation.separation_m or evaluation.min_distance_m
    if not distance_m:
        lowest = conclusion.lowest_power_allowed([evaluation])
        if lowest is None:
            # Without an estimate, only an exemption or a measured result can decide.
            return Group(MakerTask.SETTLE, order=0, heading="Take the step above")
        _, result = lowest
        heading = f"Keep the power to {conclusion.highest_power(result, 3)}"
        return Group(MakerTask.KEEP_DISTANCE, order=-(result.max_power_dbm or 0), heading=heading)
    distance = cells.min_distance(distance_m, inputs.length_unit(assessment.device))
    heading = f"Fails: move to {distance}" if evaluation.verdict == "fail" else f"Keep {distance}"
    return Group(MakerTask.KEEP_DISTANCE, order=float(f"{distance_m:.2g}"), heading=heading)


def _markets_by_group(assessment: Assessment, names: RuleNames) -> dict[Group, list[str]]:
    """Sort the names of the markets into groups. A market that refers to another's rule shares that rule's group."""
    scope = assessment.options.scope or assessment.device.scope or "devices"
    evaluations = wording.applying(assessment.evaluations)
    decided = {evaluation.market or evaluation.regime for evaluation in evaluations}
    referring = {choice.regime: choice.answers_for for choice, _ in assessment.request.asked}
    groups: dict[Group, list[str]] = {}
    for evaluation in evaluations:
        markets = [wording.marked(names.label(evaluation), evaluation)]
        if wording.has_warning(evaluation, "markets"):
            regimes = [regime for referred, regime in referring[evaluation.regime] if referred == scope]
            markets += [names.regime(regime) for regime in regimes if regime not in decided]
            decided.update(regimes)
        groups.setdefault(_group_of(assessment, evaluation), []).extend(markets)
    for evaluation in assessment.evaluations:
        is_market = evaluation.rule is None or evaluation.rule.is_market
        if evaluation.regime not in decided and is_market and wording.has_warning(evaluation, "scope"):
            group = Group(MakerTask.FIND_OUT, order=1, heading=f"Find out: no rule for {SCOPE_NOUNS[scope]} on record")
            groups.setdefault(group, []).append(names.place(evaluation))
    if scope == "devices":
        # A market is a country, or a region that refers products to some rule. An organisation is neither.
        regions = {regime for referrals in referring.values() for _, regime in referrals}
        for regime, name in {pair for choice, _ in assessment.request.asked for pair in choice.left_out}:
            if regime not in decided and (regime in regions or country_named(regime)):
                group = Group(MakerTask.FIND_OUT, order=2, heading="Find out: no figures on record")
                groups.setdefault(group, []).append(name)
    return {group: sorted(set(groups[group])) for group in sorted(groups)}


def blocks(assessment: Assessment, names: RuleNames) -> Iterator[Block]:
    """Show a line for each thing to be done, with every market in which it must be done."""
    groups = _markets_by_group(assessment, names)
    rows = [[textwrap.fill(group.heading, _HEADING_WIDTH), ", ".join(markets)] for group, markets in groups.items()]
    yield Grid(["What to do", "Markets"], rows, "lw")
    set_aside = [e for e in assessment.evaluations if not e.applies and e.verdict == "fail"]
    if set_aside and assessment.verdict != "fail":
        yield Paragraph(f"It is over a limit that is not meant for products in {names.places(set_aside, most=2)}.")


def tally(assessment: Assessment, names: RuleNames) -> str | None:
    """Write the second line for many markets: in how many the device is clear, and in how many it is not.

    If it may be a product or a station, give both answers instead. Return None where the figure behind the verdict
    says more, because no market is clear or there is no verdict.
    """
    if assessment.verdict is None:
        return None
    counts = dict.fromkeys(MakerTask, 0)
    for group, markets in _markets_by_group(assessment, names).items():
        # Markets in which it fails are ordered by the distance that they need, and the others have order 0.
        is_exempt_at_a_distance = group.task is MakerTask.KEEP_DISTANCE and not group.order
        counts[MakerTask.NOTHING if is_exempt_at_a_distance else group.task] += len(markets)
    for doubt, _ in opening.worst_doubts(assessment):
        if doubt.code == "scope":
            as_product = opening.doubt_effect(doubt)
            as_site = f"as a station it fails in {plural(counts[MakerTask.KEEP_DISTANCE], 'market')}"
            return opening.first_that_fits(f"{as_product}; {as_site}.", f"{as_product.partition(',')[0]}; {as_site}.")
    if not counts[MakerTask.NOTHING]:
        return None
    clear = {e.verdict for e in wording.applying(assessment.evaluations)} & {"pass", "exempt"}
    verb = "Exempt" if clear == {"exempt"} else "Passes"
    parts = [f"{verb} in {plural(counts[MakerTask.NOTHING], 'market')}"]
    phrases = {
        MakerTask.KEEP_DISTANCE: "fails in",
        MakerTask.TEST: "needs a test in",
        MakerTask.SETTLE: "open in",
        MakerTask.FIND_OUT: "no limit on record in",
    }
    parts += [f"{phrase} {counts[task]}" for task, phrase in phrases.items() if counts[task]]
    return f"{'; '.join(parts)}."
