"""The short answer for a site or a survey: the verdict, its reason, the next step, the rules and the worst points."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rflimits.errors import Notice
from rflimits.exposure.points.results import AntennaResult, FieldAssessment, FieldEvaluation, PointResult, ReadingResult
from rflimits.exposure.verdict import overall_verdict
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import ABSENT, VERDICTS, Block, Grid, Paragraph, headline_blocks, rows_of
from rflimits.output.grouping import group_by
from rflimits.output.names import RuleNames
from rflimits.output.views.point_results import PointUnderRule, share_cell, under_strictest_rule, worst_first
from rflimits.output.views.shown_warnings import brief_warnings, closing_warnings
from rflimits.quantities.physics import to_db
from rflimits.quantities.rounding import fixed
from rflimits.text import sentence_case

_MOST_POINTS = 8
_WORST_POINTS = 5  # how many are listed of more than _MOST_POINTS
# Why a share under the limit is no pass, by the code of the warning that explains it.
_OBSTACLES = {
    "at-antenna": "no estimate holds so near an antenna",
    "near-field": "that is in the near field",
    "not-covered": "part of it has no limit",
}


class Extras(NamedTuple):
    """What a kind of subject adds to the answers of this module and of `points`."""

    # Completes "at ...", where a point's name does not say where it is.
    place_of: Callable[[PointResult], str | None] = lambda point: None
    point_columns: Mapping[str, Callable[[PointResult], str]] = {}  # for the short table of points, by heading
    findings: Sequence[Block] = ()  # they follow the tables


def blocks(answer: FieldAssessment, title: str, extras: Extras) -> Iterator[Block]:
    names = RuleNames.of(answer)
    why = reason(answer, names, extras.place_of)
    step = next_step(answer)
    notices = brief_warnings(answer, names, f"{why} {step}")
    yield from opening.opening_lines(answer.verdict, title, why, step)
    yield from headline_blocks(notices)
    if any(evaluation.points for evaluation in answer.evaluations):
        yield from _rules_table(answer, names)
    yield from _points_table(under_strictest_rule(answer), extras)
    yield from extras.findings
    yield from closing_warnings(notices)
    yield from opening.sources_lines(answer.evaluations)


def reason(answer: FieldAssessment, names: RuleNames, place_of: Callable[[PointResult], str | None]) -> str | None:
    """Write the second line: the share at the worst point, and what keeps that from being a pass.

    `place_of` is as in `Extras`.
    """
    if answer.verdict is None:
        return next((notice.message for notice in _no_points_notices(answer)), None)
    if answer.verdict == "inconclusive" and (doubt := opening.doubt_reason(answer, names)):
        return doubt
    points = under_strictest_rule(answer)
    with_limit = [result for result in points if result.point.ratio is not None]
    if not with_limit:
        return wording.NO_LIMIT_SENTENCE
    point, evaluation = worst_first(with_limit)[0]
    share = f"{cells.percent(point.ratio)} % of the limit"
    place = place_of(point) or (point.name if len(points) > 1 else None)
    at_place = f"{share} at {place}" if place else share
    suffix = names.suffix(evaluation)
    if answer.verdict != "inconclusive":
        return opening.first_that_fits(f"{at_place}{suffix}.", f"{at_place}.", f"{share}.")
    undecided = [each for each in wording.applying(answer.evaluations) if each.verdict == "inconclusive"]
    codes = {notice.code for each in undecided for notice in each.warnings}
    obstacle = next((text for code, text in _OBSTACLES.items() if code in codes), "that does not settle it")
    return opening.first_that_fits(*(f"{start}, but {obstacle}." for start in (at_place + suffix, at_place, share)))


def next_step(answer: FieldAssessment) -> str | None:
    """Write the third line, which says what to do. A pass has none."""
    if answer.verdict == "fail":
        failing = [result.point for result in under_strictest_rule(answer) if result.point.verdict == "fail"]
        excess_db = fixed(to_db(max(point.ratio or 1 for point in failing)), 1, math.ceil)
        return f"Lower the power by {excess_db} dB, or keep people away from where it fails."
    if answer.verdict is None:
        return next((notice.next_step for notice in _no_points_notices(answer)), None)
    if answer.verdict != "inconclusive":
        return None
    steps = opening.settling_steps(answer)
    return " ".join(steps) or "Choose a rule that covers this case with -r; `rflimits regimes` lists them."


def _no_points_notices(answer: FieldAssessment) -> list[Notice]:
    return [notice for notice in wording.all_warnings(answer) if notice.code == "no-points"]


def _rules_table(answer: FieldAssessment, names: RuleNames) -> Iterator[Block]:
    """Show a line for each rule, with the highest share in each tier. Of many, equal results share a line."""
    tiers = list(dict.fromkeys(evaluation.tier for evaluation in answer.evaluations))

    def rule_line(evaluation: FieldEvaluation) -> tuple[str, str, bool]:
        return names.place(evaluation), evaluation.rule.common_name if evaluation.rule else ABSENT, evaluation.applies

    by_rule = group_by(answer.evaluations, rule_line)
    titles = [f"{sentence_case(tier)} (%)" for tier in tiers] if len(tiers) > 1 else ["% of limit"]
    if len(by_rule) <= wording.MOST_SEPARATE_RULES:
        rows = [
            [place, wording.marked(rule, *group), *_rule_cells(group, tiers)]
            for (place, rule, _), group in by_rule.items()
        ]
        yield Grid(["Where", "Rule", "Verdict", *titles], rows, "wwl" + "r" * len(tiers))
    else:
        strictest_first = sorted(by_rule.values(), key=_strictness, reverse=True)
        rows = []
        for result, groups in group_by(strictest_first, lambda group: _rule_cells(group, tiers)).items():
            rows.append([", ".join(wording.marked(names.place(group[0]), *group) for group in groups), *result])
        yield Grid(["Where", "Verdict", *titles], rows, "wl" + "r" * len(tiers))
    yield from wording.set_aside_note(answer.evaluations)


def _strictness(evaluations: Sequence[FieldEvaluation]) -> tuple[bool, float]:
    return evaluations[0].applies, max(evaluation.ratio or 0 for evaluation in evaluations)


def _rule_cells(evaluations: Sequence[FieldEvaluation], tiers: Sequence[str]) -> tuple[str, ...]:
    """Write the verdict of one rule's `evaluations`, and its highest share in each of `tiers`."""
    word = VERDICTS[overall_verdict(evaluation.verdict for evaluation in evaluations)]
    if all(map(wording.has_no_rule, evaluations)):
        word = wording.NO_RULE
    elif not evaluations[0].applies:
        word = wording.set_aside(word)
    ratios = {evaluation.tier: evaluation.ratio for evaluation in evaluations}
    return word, *(cells.percent(ratios.get(tier)) for tier in tiers)


def _largest_source(point: PointResult) -> str:
    sources: Sequence[AntennaResult | ReadingResult] = point.antennas or point.readings
    return max(sources, key=lambda source: source.ratio or 0).name


def _points_table(points: Sequence[PointUnderRule], extras: Extras) -> Iterator[Block]:
    """Show each point's field and its share under its strictest rule. Of many points, show the worst."""
    shown = [
        result.point for result in (points if len(points) <= _MOST_POINTS else worst_first(points)[:_WORST_POINTS])
    ]
    has_several_sources = any(len({each.name for each in point.antennas or point.readings}) > 1 for point in shown)
    is_log = any(point.highest_e_v_m is not None for point in shown)
    if not shown or not (len(shown) > 1 or has_several_sources or is_log or extras.point_columns):
        return  # it would repeat the one level that was given
    columns: dict[str, Callable[[PointResult], str]] = {"Point": lambda point: point.name}
    if has_several_sources:
        columns["Largest source"] = _largest_source
    align = "w" * len(columns)
    columns |= extras.point_columns
    if any(point.e_v_m is not None for point in shown):
        columns["Mean E (V/m)" if is_log else "E (V/m)"] = lambda point: cells.number(point.e_v_m)
    if is_log:
        columns["Highest (V/m)"] = lambda point: cells.number(point.highest_e_v_m)
    columns["% of limit"] = share_cell
    grid = Grid(list(columns), rows_of(shown, columns), align.ljust(len(columns), "r"))
    yield grid
    remarks = [paragraph.text for paragraph in wording.legend([grid])]
    if len(shown) < len(points):
        remarks.append(f"these are the worst {len(shown)} of {len(points)} points")
    if remarks:
        yield Paragraph(sentence_case("; ".join(remarks)))
