"""The table of a short answer that has a line for each transmitter, under its strictest rule."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rflimits.exposure.abridging import severity, verdict_counts
from rflimits.exposure.results import Assessment, Evaluation, GroupResult, TransmitterResult
from rflimits.exposure.verdict import overall_verdict
from rflimits.output import cells, opening, wording
from rflimits.output.blocks import ABSENT, VERDICTS, Block, Grid, Paragraph, columns_of, grid_of
from rflimits.output.grouping import group_by
from rflimits.output.names import RuleNames
from rflimits.output.views.device import conclusion, routes
from rflimits.quantities.rounding import power_text
from rflimits.text import listed

_MOST_LISTED_ROWS = 20
_MOST_GROUPS = 3
_MOST_NAMED_RADIOS = 3
_NAME_WIDTH = 20
_DISPENSABLE_COLUMNS = ("EIRP", "f (MHz)", "Max. power")  # left out in this order, until the table fits


def blocks(assessment: Assessment, whole: Assessment, names: RuleNames, units: str | None) -> Iterator[Block]:
    """Show a line for each transmitter and simultaneous group, under its strictest rule. Of many, show the worst."""
    evaluations = [e for e in wording.applying(assessment.evaluations) if e.rule and not wording.has_no_rule(e)]
    if not evaluations:
        return
    indexes = list(range(len(assessment.device.transmitters)))
    is_abridged = len(whole.device.transmitters) > _MOST_LISTED_ROWS
    if is_abridged:
        indexes.sort(key=lambda index: _concern(assessment, evaluations, index), reverse=True)
        indexes = indexes[: conclusion.WORST_ROWS]
    rows = [_transmitter_row(assessment, evaluations, index, units) for index in indexes]
    by_group = list(zip(*(evaluation.groups for evaluation in evaluations), strict=True))
    by_group.sort(key=lambda groups: max(group.ratio or 0 for group in groups), reverse=True)
    for groups in by_group[:_MOST_GROUPS]:
        rows += _group_row(whole, evaluations, groups)
    columns = columns_of(rows)
    if len(set(columns["Verdict"])) == 1:
        del columns["Verdict"]
    for heading in _DISPENSABLE_COLUMNS:
        if _width(grid_of(columns)) > opening.LINE_WIDTH:
            columns.pop(heading, None)
    yield grid_of(columns, left=["Verdict"])
    if wording.has_warning(evaluations[0], "rows-independent"):
        yield Paragraph("Rows are judged one by one, each as if alone. --simultaneous adds them all.")
    if is_abridged:
        yield Paragraph(f"{_row_counts(whole, names)} These are the worst; --format csv has them all.")


def _threshold_share(assessment: Assessment, evaluation: Evaluation, index: int) -> float | None:
    """Return a transmitter's share of its best exemption's threshold, unless its power density decides."""
    if evaluation.transmitters and evaluation.transmitters[index].decides:
        return None
    results = routes.routes_of(evaluation, index, assessment.device.transmitters[index].name)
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
        s_w_m2 = max((result.s_w_m2 for result in results if result.decides and result.s_w_m2), default=None)
        row[f"S ({cells.unit_text(units)})"] = cells.density(s_w_m2, units)
    else:
        row["EIRP"] = power_text(transmitter.eirp_w, count=3) if transmitter.eirp_known else ABSENT
    verdict = _row_verdict(evaluations, index)
    row["Verdict"] = VERDICTS[verdict] if verdict else ABSENT
    row["% of threshold"] = ""  # every row has each column, so that the columns keep their order
    if verdict not in ("pass", "fail"):
        shares = [_threshold_share(assessment, evaluation, index) for evaluation in evaluations]
        row["% of threshold"] = cells.percent(max(filter(None, shares), default=None))
    if not results:
        return row
    one_tier = not wording.has_several_tiers(evaluations)
    if one_tier:
        row["% of limit"] = ""
    row |= _figures_by_tier(assessment, evaluations, results)
    if one_tier and transmitter.power_given and assessment.verdict in ("pass", "fail"):
        highest = conclusion.highest_under_all(results)
        row |= {"Max. gain": highest.get("gain", ABSENT), "Max. power": highest.get("power", ABSENT)}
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
    deciding = [pair for pair in zip(evaluations, results, strict=True) if conclusion.estimate_decides(*pair)]
    row = {}
    for tier, of_tier in group_by(deciding, lambda pair: pair[0].tier).items():
        evaluation, strictest = max(of_tier, key=lambda pair: conclusion.concern(pair[1]))
        if strictest.ratio is not None:
            heading, cell = "% of limit", cells.percent(strictest.ratio)
        else:
            heading = "Min. dist." if strictest.min_distance_m is not None else "Max. power"
            cell = conclusion.solved_cell(assessment, evaluation, strictest)
        if wording.has_several_tiers(evaluations):
            heading += f"\n{tier}"
        row[heading] = cell
    return row


def _row_counts(assessment: Assessment, names: RuleNames) -> str:
    """Count the rows that have each verdict, under the rule that the fewest of them meet, or else the strictest."""

    def counts_under(evaluation: Evaluation) -> Counter[str | None]:
        if evaluation.transmitters:
            return verdict_counts(evaluation)
        return Counter("exempt" if each else "not-exempt" for each in evaluation.exemption.transmitters)

    def shortfall(evaluation: Evaluation) -> tuple[float, ...]:
        counts = counts_under(evaluation)
        return counts["fail"], counts["inconclusive"] + counts["not-exempt"], *wording.strictness(evaluation)

    with_rule = [evaluation for evaluation in wording.applying(assessment.evaluations) if evaluation.rule]
    worst = max(with_rule, key=shortfall)
    counts = counts_under(worst)
    parts = [f"{counts[verdict]} {word.lower()}" for verdict, word in VERDICTS.items() if counts[verdict]]
    return f"Of {counts.total()} rows{names.suffix(worst)}: {listed(parts)}."


def _width(grid: Grid) -> int:
    """Return the width that a grid needs if only the longer names in its first column wrap."""
    columns = zip(grid.head, *grid.rows, strict=True)
    names, *others = (max(len(line) for cell in column for line in cell.split("\n")) for column in columns)
    return min(names, _NAME_WIDTH) + sum(width + 2 for width in others)
