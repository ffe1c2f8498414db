"""The answer of `evaluate` and `exempt` on one screen: the opening, the markets, the transmitters and the sources."""

import re
from collections.abc import Iterator, Mapping

from rflimits.catalog.index import Catalog
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import ABSENT, UNVERIFIED_MARK, Block, Grid, Paragraph, columns_of, grid_of
from rflimits.output.names import RuleNames
from rflimits.output.views.device import assumptions, conclusion, device_opening, routes, transmitter_table
from rflimits.output.views.shown_warnings import closing_warnings
from rflimits.quantities.rounding import distance_text

Row = Mapping[str, str]  # cells by heading


def blocks(assessment: Assessment, units: str | None, catalog: Catalog | None) -> Iterator[Block]:
    """Lay out the short answer. `units` overrides each rule's own unit of power density.

    The `catalog`, if there is one, names the regimes and editions that are mentioned but gave no answer.
    """
    worst_rows = conclusion.with_worst_rows(assessment)
    names = RuleNames.of(worst_rows, catalog)
    first_lines, notices = device_opening.blocks(worst_rows, assessment.device, names, units, detail=False)
    yield from first_lines
    tables = _market_tables(worst_rows, names) if len(worst_rows.evaluations) <= wording.MOST_SEPARATE_RULES else []
    middle: list[Block] = [*tables]
    if len(worst_rows.device.transmitters) > 1:
        middle += transmitter_table.blocks(worst_rows, assessment, names, units)
    yield from middle
    yield from wording.legend(block for block in middle if isinstance(block, Grid))
    yield from closing_warnings(notices)
    if len(worst_rows.device.transmitters) == 1 and worst_rows.verdict == "pass":
        yield from _headroom(worst_rows)
    yield Paragraph(assumptions.brief_assumptions(worst_rows))
    any_marked = any(row[1].endswith(UNVERIFIED_MARK) for table in tables for row in table.rows)
    yield from opening.sources_lines(worst_rows.evaluations, any_marked)


def _market_tables(assessment: Assessment, names: RuleNames) -> list[Grid]:
    """Show a line for each rule. Those decided by an exemption have other figures, and so a table of their own."""
    estimated: list[Row] = []
    exempted: list[Row] = []
    without_figures: list[Row] = []
    for evaluation in assessment.evaluations:
        row = _rule_cells(evaluation, names)
        if _rests_on_exemption(evaluation):
            exempted.append(row | _exemption_cells(evaluation))
        elif any(result.decides and result.governing for result in evaluation.transmitters):
            figures = {"% of limit": cells.percent(conclusion.deciding_ratio(evaluation))}
            if conclusion.figures_decide(evaluation):
                figures["Min. dist."] = conclusion.device_distance_cell(assessment, evaluation)
            estimated.append(row | figures | {"Max. power": _solved_power(evaluation)})
        else:
            without_figures.append(row)
    if exempted and not estimated:
        exempted += without_figures
    else:
        estimated += without_figures
    return [
        grid_of(columns_of(rows), wrapping=("Rule", "Exemption"), left=("Tier", "Verdict"))
        for rows in (estimated, exempted)
        if rows
    ]


def _rests_on_exemption(evaluation: Evaluation) -> bool:
    """Tell whether the verdict under a rule turns on an exemption, and not on a power density."""
    if evaluation.rule is None or evaluation.verdict in ("pass", "fail", None):
        return False
    return (
        evaluation.verdict == "exempt"
        or not any(result.decides for result in evaluation.transmitters)
        or routes.lacks_exemption(evaluation)
    )


def _rule_cells(evaluation: Evaluation, names: RuleNames) -> dict[str, str]:
    """Write the cells that open a rule's line: its market, its name, its tier if that varies, and its verdict."""
    rule = wording.marked(evaluation.rule.common_name, evaluation) if evaluation.rule else "None on record"
    row = {"Market": names.place(evaluation), "Rule": rule}
    if names.tiered:
        row["Tier"] = evaluation.tier
    return row | {"Verdict": wording.verdict_cell(evaluation) if evaluation.applies else "Does not apply"}


def _exemption_cells(evaluation: Evaluation) -> dict[str, str]:
    """Write the route on which a verdict turns, with the power and threshold that it compares."""
    result = routes.deciding_route(evaluation)
    if result is None or not (result.route.settles or result.route.threshold_w or result.route.ratio):
        if not routes.lacks_exemption(evaluation):
            return {"Exemption": "Undecided"}
        return {"Exemption": "None applies" if routes.has_threshold(evaluation) else "None on record"}
    data = routes.route_data(evaluation, result)
    title = re.sub(r" (exemption|exclusion)\b", "", data.title or data.name)  # the column's heading has that word
    power, threshold = routes.power_and_threshold(result)
    if result.route.least_distance_m:
        title, threshold = "By distance", distance_text(result.route.least_distance_m)
    elif power == ABSENT and result.route.ratio is not None:  # a sum of ratios
        power, threshold = f"{cells.percent(result.route.ratio)} %", "100 %"
    row = {"Exemption": title, "Power": power, "Threshold": threshold}
    assert evaluation.rule
    rule = data.short_name or evaluation.rule.common_name
    row["Rule"] = (
        rule + UNVERIFIED_MARK if routes.is_unverified(evaluation, result) else wording.marked(rule, evaluation)
    )
    return row


def _solved_power(evaluation: Evaluation) -> str:
    """Write the highest power under a rule, for a single transmitter that was given none."""
    result, *others = evaluation.transmitters
    return ABSENT if others or result.transmitter.power_given else conclusion.highest_power(result, 3)


def _headroom(assessment: Assessment) -> Iterator[Block]:
    """Say how far the power or the gain of a single transmitter could rise under the strictest rule."""
    results = [evaluation.transmitters[0] for evaluation in wording.applying(assessment.evaluations)]
    if ways := [f"the {what} to {highest}" for what, highest in conclusion.highest_under_all(results).items()]:
        yield Paragraph(f"There is room to raise {', or '.join(ways)}.")
