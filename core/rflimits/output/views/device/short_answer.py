"""The answer of `evaluate` and `exempt` on one screen: the opening, the markets, the transmitters and the sources."""

from collections.abc import Iterator, Mapping

from rflimits.catalog.index import Catalog
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.exposure.verdict import NEAREST_ESTIMATE_M
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import ABSENT, UNVERIFIED_MARK, Block, Grid, Paragraph, grid_of_cells, headline_blocks
from rflimits.output.names import RuleNames
from rflimits.output.views.brief_warnings import brief_warnings, closing_warnings
from rflimits.output.views.device import (
    assumptions,
    conclusion,
    device_opening,
    inputs,
    market_groups,
    routes,
    transmitter_table,
)
from rflimits.quantities.rounding import distance_text

_TEXT_COLUMNS = {"Market": "w", "Rule": "w", "Tier": "l", "Verdict": "l", "Exemption": "w"}

Row = Mapping[str, str]  # cells by heading


def blocks(whole: Assessment, units: str | None, catalog: Catalog | None) -> Iterator[Block]:
    """Lay out the short answer. `units` overrides each rule's own unit of power density.

    The `catalog`, if there is one, names the regimes and editions that are mentioned but gave no answer.
    """
    assessment = device_opening.with_worst_rows(whole)
    names = RuleNames.of(assessment, catalog)
    grouped = market_groups.is_grouped(assessment)
    reason = device_opening.reason(assessment, names, units)
    step = device_opening.next_step(assessment, names) or _distance_advice(assessment)
    tally = market_groups.tally(assessment, names) if grouped else None
    notices = brief_warnings(assessment, names, f"{reason} {step}")

    yield from opening.opening_lines(assessment.verdict, device_opening.title(whole.device), tally or reason, step)
    if tally and assessment.verdict in ("pass", "fail"):
        yield Paragraph(reason)
    yield from device_opening.source_line(whole.device)
    yield from headline_blocks(notices)
    tables = [] if grouped else _market_tables(assessment, names)
    yield from tables or market_groups.blocks(assessment, names)
    if len(assessment.device.transmitters) > 1:
        yield from transmitter_table.blocks(assessment, whole, names, units)
    yield from closing_warnings(notices)
    if len(assessment.device.transmitters) == 1 and assessment.verdict == "pass":
        yield from _headroom(assessment)
    yield Paragraph(assumptions.brief_assumptions(assessment))
    any_marked = any(row[1].endswith(UNVERIFIED_MARK) for table in tables for row in table.rows)
    yield from opening.sources_lines(assessment.evaluations, any_marked)


def _distance_advice(assessment: Assessment) -> str | None:
    """Tell a device that passes what distance to keep, if that is more than the minimum distance in the table."""
    evaluations = wording.applying(assessment.evaluations)
    if max(evaluation.separation_m or 0 for evaluation in evaluations) < NEAREST_ESTIMATE_M:  # too little to mention
        return None
    distance = conclusion.distance_to_keep(assessment)
    calculated_m = max(evaluation.min_distance_m or 0 for evaluation in evaluations)
    if distance in (None, cells.min_distance(calculated_m, inputs.length_unit(assessment.device))):
        return None
    return f"Keep people at least {distance} away: any nearer, the estimate cannot decide."


def _market_tables(assessment: Assessment, names: RuleNames) -> list[Grid]:
    """Show a line for each rule. Those decided by an exemption have other figures, and so a table of their own."""
    unit = inputs.length_unit(assessment.device)
    estimated: list[Row] = []
    exempted: list[Row] = []
    without_figures: list[Row] = []
    for evaluation in assessment.evaluations:
        row = _rule_cells(evaluation, names)
        if _rests_on_exemption(assessment, evaluation):
            exempted.append(row | _exemption_cells(assessment, evaluation))
        elif any(result.decides and result.governing for result in evaluation.transmitters):
            figures = {"% of limit": cells.percent(conclusion.deciding_ratio(evaluation))}
            if conclusion.figures_decide(evaluation):
                figures["Min. dist."] = cells.min_distance(evaluation.min_distance_m, unit)
            estimated.append(row | figures | {"Max. power": _solved_power(evaluation)})
        else:
            without_figures.append(row)
    (exempted if exempted and not estimated else estimated).extend(without_figures)
    return [grid_of_cells(rows, _TEXT_COLUMNS) for rows in (estimated, exempted) if rows]


def _rests_on_exemption(assessment: Assessment, evaluation: Evaluation) -> bool:
    """Tell whether the verdict under a rule turns on an exemption, and not on a power density."""
    if evaluation.rule is None or evaluation.verdict in ("pass", "fail", None):
        return False
    return (
        evaluation.verdict == "exempt"
        or not any(result.decides for result in evaluation.transmitters)
        or (device_opening.lacks_exemption(assessment, evaluation))
    )


def _rule_cells(evaluation: Evaluation, names: RuleNames) -> dict[str, str]:
    """Write the cells that open a rule's line: its market, its name, its tier if that varies, and its verdict."""
    rule = opening.marked(evaluation.rule.common_name, evaluation) if evaluation.rule else "None on record"
    row = {"Market": names.place(evaluation), "Rule": rule}
    if names.tiered:
        row["Tier"] = evaluation.tier
    verdict = wording.verdict_word(evaluation)
    if not evaluation.applies:
        verdict = "Does not apply"
    elif evaluation.verdict is None:
        verdict = ABSENT
    return row | {"Verdict": verdict}


def _exemption_cells(assessment: Assessment, evaluation: Evaluation) -> dict[str, str]:
    """Write the route on which a verdict turns, with the power and threshold that it compares."""
    result = routes.deciding_route(evaluation)
    if result is None or not (result.route.settles or result.route.threshold_w or result.route.ratio):
        if not device_opening.lacks_exemption(assessment, evaluation):
            return {"Exemption": "Undecided"}
        return {"Exemption": "None applies" if routes.has_threshold(evaluation) else "None on record"}
    title = routes.short_title(evaluation, result)
    power, threshold = routes.power_and_threshold(result)
    if result.route.least_distance_m:
        title, threshold = "By distance", distance_text(result.route.least_distance_m)
    elif power == ABSENT and result.route.ratio is not None:  # a sum of ratios
        power, threshold = f"{cells.percent(result.route.ratio)} %", "100 %"
    row = {"Exemption": title, "Power": power, "Threshold": threshold}
    assert evaluation.rule
    rule = routes.route_data(evaluation, result).short_name or evaluation.rule.common_name
    row["Rule"] = (
        rule + UNVERIFIED_MARK if routes.is_unverified(evaluation, result) else opening.marked(rule, evaluation)
    )
    return row


def _solved_power(evaluation: Evaluation) -> str:
    """Write the highest power under a rule, for a single transmitter that was given none."""
    result, *others = evaluation.transmitters
    return ABSENT if others or result.transmitter.power_given else conclusion.highest_power(result, 3)


def _headroom(assessment: Assessment) -> Iterator[Block]:
    """Say how far the power or the gain of a single transmitter could rise under the strictest rule."""
    results = [evaluation.transmitters[0] for evaluation in wording.applying(assessment.evaluations)]
    highest = transmitter_table.highest_cells(results)
    ways = [
        f"the {what} to {highest[f'Max. {what}']}" for what in ("power", "gain") if highest[f"Max. {what}"] != ABSENT
    ]
    if ways:
        yield Paragraph(f"There is room to raise {', or '.join(ways)}.")
