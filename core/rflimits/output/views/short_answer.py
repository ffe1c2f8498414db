"""The answer of `evaluate` and `exempt` on one screen: the opening, the markets, the transmitters and the sources."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from rflimits.catalog.index import Catalog
from rflimits.exposure.abridging import severity, verdict_counts
from rflimits.exposure.results import Assessment, Evaluation, GroupResult, TransmitterResult
from rflimits.exposure.verdict import overall_verdict
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import ABSENT, UNVERIFIED_MARK, VERDICTS, Block, Grid, Paragraph, headline_blocks
from rflimits.output.names import RuleNames
from rflimits.output.views import assumptions, conclusion, device_opening, inputs, market_groups, routes
from rflimits.output.views.brief_warnings import brief_warnings, closing_warnings
from rflimits.output.views.device_opening import WORST_ROWS
from rflimits.quantities.rounding import distance_text, power_text
from rflimits.text import listed

_MOST_LISTED_ROWS = 20
_MOST_GROUPS = 3
_MOST_NAMED_RADIOS = 3
_NAME_WIDTH = 20
_DISPENSABLE_COLUMNS = ("EIRP", "f (MHz)", "Max. power")  # left out in this order, until the table fits
_TEXT_COLUMNS = {"Market": "w", "Rule": "w", "Tier": "l", "Verdict": "l", "Exemption": "w", "Transmitter": "w"}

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
        yield from _transmitter_table(assessment, whole, names, units)
    yield from closing_warnings(notices)
    if len(assessment.device.transmitters) == 1 and assessment.verdict == "pass":
        yield from _headroom(assessment)
    yield Paragraph(assumptions.brief_assumptions(assessment))
    any_marked = any(row[1].endswith(UNVERIFIED_MARK) for table in tables for row in table.rows)
    yield from opening.sources_lines(assessment.evaluations, any_marked)


def _distance_advice(assessment: Assessment) -> str | None:
    """Tell a device that passes what distance to keep, if that is more than the minimum distance in the table."""
    distance = conclusion.distance_to_keep(assessment)
    calculated_m = max(evaluation.min_distance_m or 0 for evaluation in wording.applying(assessment.evaluations))
    if distance in (None, cells.min_distance(calculated_m, inputs.length_unit(assessment.device))):
        return None
    return f"Keep people at least {distance} away: any nearer, the estimate cannot decide."


def _grid(rows: Sequence[Row]) -> Grid:
    """Tabulate rows of cells by heading, leaving out the columns that are empty in every row."""
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    headings.sort(key=lambda heading: heading.startswith("Max."))
    head = [heading for heading in headings if any(row.get(heading, ABSENT) not in (ABSENT, "") for row in rows)]
    align = "".join(_TEXT_COLUMNS.get(heading, "r") for heading in head)
    return Grid(head, [[row.get(heading, "") for heading in head] for row in rows], align)


def _width(grid: Grid) -> int:
    """Return the width that a grid needs if only the longer names in its first column wrap."""
    columns = zip(grid.head, *grid.rows, strict=True)
    names, *others = (max(len(line) for cell in column for line in cell.split("\n")) for column in columns)
    return min(names, _NAME_WIDTH) + sum(width + 2 for width in others)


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
    return [_grid(rows) for rows in (estimated, exempted) if rows]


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
    highest = _highest_cells(results)
    ways = [
        f"the {what} to {highest[f'Max. {what}']}" for what in ("power", "gain") if highest[f"Max. {what}"] != ABSENT
    ]
    if ways:
        yield Paragraph(f"There is room to raise {', or '.join(ways)}.")


def _highest_cells(results: Sequence[TransmitterResult]) -> dict[str, str]:
    """Write the highest gain and power that pass under every rule, given a transmitter's result under each."""
    covered = [result for result in results if result.governing or result.near_body]
    gains_dbi = [conclusion.highest_gain_dbi(result) for result in covered]
    powers_dbm = [conclusion.highest_power_dbm(result) for result in covered]
    row = {"Max. gain": ABSENT, "Max. power": ABSENT}
    if covered and None not in gains_dbi:
        row["Max. gain"] = f"{cells.decibels_down(min(gain or 0 for gain in gains_dbi))} dBi"
    if covered and None not in powers_dbm:
        strictest = min(covered, key=lambda result: conclusion.highest_power_dbm(result) or 0)
        row["Max. power"] = conclusion.highest_power(strictest, 3)
    return row


def _transmitter_table(
    assessment: Assessment, whole: Assessment, names: RuleNames, units: str | None
) -> Iterator[Block]:
    """Show a line for each transmitter and simultaneous group, under its strictest rule. Of many, show the worst."""
    evaluations = [e for e in wording.applying(assessment.evaluations) if e.rule and not wording.has_no_rule(e)]
    if not evaluations:
        return
    indexes = list(range(len(assessment.device.transmitters)))
    is_abridged = len(whole.device.transmitters) > _MOST_LISTED_ROWS
    if is_abridged:
        indexes = sorted(indexes, key=lambda index: _concern(assessment, evaluations, index), reverse=True)[:WORST_ROWS]
    rows = [_transmitter_row(assessment, evaluations, index, units) for index in indexes]
    by_group = list(zip(*(evaluation.groups for evaluation in evaluations), strict=True))
    by_group.sort(key=lambda groups: max(group.ratio or 0 for group in groups), reverse=True)
    for groups in by_group[:_MOST_GROUPS]:
        rows += _group_row(whole, evaluations, groups)
    if len({row["Verdict"] for row in rows}) == 1:
        rows = [row | {"Verdict": ""} for row in rows]
    grid = _grid(rows)
    for heading in _DISPENSABLE_COLUMNS:
        if _width(grid) > opening.LINE_WIDTH:
            rows = [row | {heading: ""} for row in rows]
            grid = _grid(rows)
    yield grid
    yield from wording.legend([cell for row in grid.rows for cell in row[1:]])
    if is_abridged:
        yield Paragraph(f"{_row_counts(whole, names)} These are the worst; --format csv has them all.")


def _threshold_share(assessment: Assessment, evaluation: Evaluation, index: int) -> float | None:
    """Return a transmitter's share of its best exemption's threshold, unless its power density decides."""
    if evaluation.transmitters and evaluation.transmitters[index].decides:
        return None
    results = evaluation.exemption.by_subject.get((index, assessment.device.transmitters[index].name))
    return routes.best_route(evaluation, results).route.ratio if results else None


def _row_verdict(evaluations: Sequence[Evaluation], index: int) -> str | None:
    """Combine a transmitter's verdicts under the rules. The answer of `exempt` has no result but the exemptions."""
    if evaluations[0].transmitters:
        return overall_verdict(evaluation.transmitters[index].verdict for evaluation in evaluations)
    return "exempt" if all(evaluation.exemption.transmitters[index] for evaluation in evaluations) else "not-exempt"


def _concern(assessment: Assessment, evaluations: Sequence[Evaluation], index: int) -> tuple[float, ...]:
    """Return a key that is highest for the worst transmitter: by its verdict, then by its figures."""
    share = max(_threshold_share(assessment, evaluation, index) or 0 for evaluation in evaluations)
    if not evaluations[0].transmitters:
        return _row_verdict(evaluations, index) != "exempt", share
    rank, *figures = max(severity(evaluation.transmitters[index]) for evaluation in evaluations)
    return rank, share, *figures


def _transmitter_row(
    assessment: Assessment, evaluations: Sequence[Evaluation], index: int, units: str | None
) -> dict[str, str]:
    """Write a transmitter's line: its inputs, and the figures that decide for it."""
    transmitter = assessment.device.transmitters[index]
    row = {"Transmitter": transmitter.name, "f (MHz)": cells.frequency(*transmitter.range_mhz)}
    results = [evaluation.transmitters[index] for evaluation in evaluations if evaluation.transmitters]
    if units and results:
        s_w_m2 = (
            max(result.s_w_m2 or 0 for result in results if result.decides) if any(r.decides for r in results) else 0
        )
        row[f"S ({cells.unit_text(units)})"] = cells.density(s_w_m2 or None, units)
    else:
        row["EIRP"] = power_text(transmitter.eirp_w, count=3) if transmitter.eirp_known else ABSENT
    verdict = _row_verdict(evaluations, index)
    row["Verdict"] = VERDICTS[verdict] if verdict else ABSENT
    if verdict not in ("pass", "fail"):
        shares = [_threshold_share(assessment, evaluation, index) for evaluation in evaluations]
        row["% of threshold"] = cells.percent(max(filter(None, shares), default=None))
    if results:
        row |= _figures_by_tier(assessment, evaluations, results)
    one_tier = not wording.has_several_tiers(evaluations)
    if results and one_tier and transmitter.power_given and assessment.verdict in ("pass", "fail"):
        row |= _highest_cells(results)
    return row


def _group_row(
    assessment: Assessment, evaluations: Sequence[Evaluation], groups: Sequence[GroupResult]
) -> list[dict[str, str]]:
    """Write the line of radios that transmit together, given their result under each rule, if their sum decides."""
    figures = _figures_by_tier(assessment, evaluations, groups)
    if set(figures.values()) <= {ABSENT}:
        return []
    radios = groups[0].radios
    name = "All together"
    if assessment.device.simultaneous and not assessment.options.simultaneous:  # the device names its groups
        name = " + ".join(radios) if len(radios) <= _MOST_NAMED_RADIOS else f"{len(radios)} radios together"
    verdict = overall_verdict(group.verdict for group in groups)
    return [{"Transmitter": name, "Verdict": VERDICTS[verdict] if verdict else ABSENT} | figures]


def _figures_by_tier(
    assessment: Assessment, evaluations: Sequence[Evaluation], results: Sequence[TransmitterResult | GroupResult]
) -> dict[str, str]:
    """Write the figure that sums up a transmitter or group under the strictest rule of each tier.

    That is its share of the limit, or else the distance or power that was solved for. `results` has one for each rule.
    """
    by_tier: dict[str, list[TransmitterResult | GroupResult]] = {}
    for evaluation, result in zip(evaluations, results, strict=True):
        if conclusion.estimate_decides(evaluation, result):
            by_tier.setdefault(evaluation.tier, []).append(result)
    row = {}
    for tier, of_tier in by_tier.items():
        strictest = max(of_tier, key=conclusion.concern)
        if strictest.ratio is not None:
            heading, cell = "% of limit", cells.percent(strictest.ratio)
        else:
            heading = "Min. dist." if strictest.min_distance_m is not None else "Max. power"
            cell = conclusion.solved_cell(strictest, inputs.length_unit(assessment.device))
        if wording.has_several_tiers(evaluations):
            heading += f"\n{tier}"
        row[heading] = cell
    return row


def _row_counts(assessment: Assessment, names: RuleNames) -> str:
    """Count the rows that have each verdict, under the rule that the fewest of them meet."""
    counted = []
    for evaluation in wording.applying(assessment.evaluations):
        if evaluation.verdict in ("exempt", "not-exempt") and not evaluation.transmitters:
            counts = Counter[str | None](
                "exempt" if each else "not-exempt" for each in evaluation.exemption.transmitters
            )
        else:
            counts = verdict_counts(evaluation)
        if evaluation.rule:
            counted.append((evaluation, counts))
    evaluation, counts = max(
        counted, key=lambda pair: (pair[1]["fail"], pair[1]["inconclusive"] + pair[1]["not-exempt"])
    )
    parts = [f"{counts[verdict]} {word.lower()}" for verdict, word in VERDICTS.items() if counts[verdict]]
    return f"Of {counts.total()} rows{names.suffix(evaluation)}: {listed(parts)}."
