"""The answers of `evaluate` and `exempt` under --detail: every figure, route, assumption and source, by rule key."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from rflimits.catalog.confirmations import evidence_text
from rflimits.catalog.index import Catalog
from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.abridging import verdict_counts
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Assessment, Evaluation, GroupResult, TransmitterResult
from rflimits.output import cells, wording
from rflimits.output.blocks import (
    ABSENT,
    VERDICTS,
    Banner,
    Block,
    Bullets,
    Grid,
    Heading,
    Paragraph,
    bullet_list,
    figures_grid,
    ordinary_warning_blocks,
)
from rflimits.output.names import RuleNames
from rflimits.output.views.device import assumptions, conclusion, device_opening, inputs, remedies, routes
from rflimits.quantities.physics import to_dbm
from rflimits.quantities.rounding import distance_text, power_text, span_text

_MOST_WITHOUT_OVERVIEW = 2  # transmitters
_MOST_WAYS_TO_PASS = 10
_MOST_NAMED_RADIOS = 5


def blocks(assessment: Assessment, units: str | None, catalog: Catalog | None) -> Iterator[Block]:
    """Lay out the answer. It opens as the short one does. The arguments are as for `short_answer.blocks`."""
    device = assessment.device
    worst_rows = conclusion.with_worst_rows(assessment)
    names = RuleNames.of(assessment, catalog)
    first_lines, notices = device_opening.blocks(worst_rows, device, names, units, detail=True)
    yield from first_lines
    only_exemptions = not assessment.evaluations[0].transmitters
    many_rows = len(device.transmitters) > conclusion.MOST_ROWS
    if only_exemptions:
        yield from _routes_by_rule(assessment)
    else:
        yield from _figures(assessment, units, many_rows)

    assumed = assumptions.assumption_lines(assessment, complete=not many_rows)
    yield from bullet_list([*assumed, *assumptions.magnetic_notes(assessment)], "Assumptions")
    results = ((each.rule, result) for each in assessment.evaluations for result in each.transmitters)
    yield from wording.limits_used((rule, result.governing.table) for rule, result in results if result.governing)
    if device.source and device.source.account:
        yield Heading("How it was read")
        yield from map(Paragraph, device.source.account)
    yield from ordinary_warning_blocks(notices)


def _figures(assessment: Assessment, units: str | None, many_rows: bool) -> Iterator[Block]:
    """Show the figures of the device and of each transmitter, under a few rules at a time, and the ways to pass."""
    # Labels are longer among many rules, so one column fewer fits.
    many_rules = len(assessment.evaluations) > wording.SIDE_BY_SIDE
    per_grid = wording.SIDE_BY_SIDE - 1 if many_rules else wording.SIDE_BY_SIDE
    labels = wording.rule_labels(assessment, "\n")
    if many_rows:
        yield Heading("Rows by verdict")
        yield _verdict_counts_grid(assessment)
    for start in range(0, len(labels), per_grid):
        part = slice(start, start + per_grid)
        if len(assessment.device.transmitters) > 1:
            yield _totals_grid(assessment.device, assessment.evaluations[part], labels[part])
        yield from _side_by_side(assessment, assessment.evaluations[part], labels[part], units)
    yield from wording.set_aside_note(assessment.evaluations)

    ways = list(remedies.ways_to_pass(assessment))
    if len(ways) > _MOST_WAYS_TO_PASS:
        ways = [*ways[:3], "For every row, see --format csv."]
    yield from bullet_list(ways, "To pass")


def _verdict_counts_grid(assessment: Assessment) -> Grid:
    """Tabulate how many rows have each verdict under each rule."""
    counts = [verdict_counts(evaluation) for evaluation in assessment.evaluations]
    verdicts = [verdict for verdict in VERDICTS if any(count[verdict] for count in counts)]
    rows = [
        [label, *(str(count[verdict]) for verdict in verdicts)]
        for label, count in zip(wording.rule_labels(assessment), counts, strict=True)
    ]
    return figures_grid(["Rule", *(verdict or "no verdict" for verdict in verdicts)], rows)


def _filled_rows(cells_by_title: dict[str, list[str]]) -> list[list[str]]:
    """Make a grid row of each title and its cells, leaving out the rows that hold only dashes."""
    return [[title, *row] for title, row in cells_by_title.items() if set(row) != {ABSENT}]


def _totals_grid(device: Device, evaluations: Sequence[Evaluation], labels: Sequence[str]) -> Grid:
    """Tabulate the result for the whole device, with a column for each rule."""
    unit = inputs.length_unit(device)
    rows = {
        "Verdict": [wording.verdict_word(e) for e in evaluations],
        "Share of limit (%)": [cells.percent(e.ratio) for e in evaluations],
        "Margin (dB)": [cells.decibels_down(e.margin_db) for e in evaluations],
        "Minimum distance": [cells.min_distance(e.min_distance_m, unit) for e in evaluations],
        "Distance to keep": _distances_to_keep(evaluations, unit),
        "Exemption": [_exemption_cell(e) for e in evaluations],
    }
    corner = "Whole station" if inputs.is_station(device) else "Whole device"
    return figures_grid([corner, *labels], _filled_rows(rows))


def _exemption_cell(evaluation: Evaluation) -> str:
    """Say whether the whole device is exempt, or give a dash if no exemption route was tried."""
    if not evaluation.exemption.routes:
        return ABSENT
    return "holds" if evaluation.exemption.exempt else "none"


def _distances_to_keep(evaluations: Sequence[Evaluation], unit: str | None) -> list[str]:
    """Write each rule's distance to keep, or only dashes if no rule raises it above the minimum distance.

    It is shown for every rule or for none, so that the largest figure in the row is the one to keep.
    """
    if not any(conclusion.raises_separation(evaluation) for evaluation in evaluations):
        return [ABSENT] * len(evaluations)
    return [cells.min_distance(e.separation_m, unit) if conclusion.figures_decide(e) else ABSENT for e in evaluations]


def _side_by_side(
    assessment: Assessment, evaluations: Sequence[Evaluation], labels: Sequence[str], units: str | None
) -> Iterator[Block]:
    """Show each transmitter in full, with a column for each rule. An overview comes first if there are several."""
    rows = list(zip(*(evaluation.transmitters for evaluation in evaluations), strict=True))
    if len(rows) > _MOST_WITHOUT_OVERVIEW or evaluations[0].groups:
        yield from _overview(assessment, evaluations, labels, rows)
    for index, results in enumerate(rows):
        yield Heading(_transmitter_heading(results[0].transmitter))
        yield _transmitter_grid(evaluations, labels, index, units)
        yield from _regions(evaluations, labels, index, units)
        yield from _exemption_routes(evaluations, index)


def _overview_cell(assessment: Assessment, evaluation: Evaluation, result: TransmitterResult | GroupResult) -> str:
    """Write the one figure that sums up a result: its share of the limit, or else what was solved for."""
    mark = wording.verdict_mark(result.verdict)
    if result.ratio is not None:
        return f"{cells.percent(result.ratio)} %{mark}"
    if isinstance(result, TransmitterResult) and result.near_body:
        return ABSENT + mark
    if isinstance(result, TransmitterResult) and not result.governing:
        return "no limit"
    return conclusion.solved_cell(assessment, evaluation, result) + mark


def _eirp_cell(transmitter: Transmitter, in_watts: bool) -> str:
    if not transmitter.eirp_known:
        return ABSENT
    return cells.number(transmitter.eirp_w) if in_watts else f"{to_dbm(transmitter.eirp_w):.2f}"


def _overview(
    assessment: Assessment,
    evaluations: Sequence[Evaluation],
    labels: Sequence[str],
    rows: Sequence[Sequence[TransmitterResult]],
) -> Iterator[Block]:
    """Show a line for each transmitter and each simultaneous group. A row has one transmitter's result by rule."""
    transmitters = [results[0].transmitter for results in rows]
    first = transmitters[0]
    input_columns: dict[str, Callable[[Transmitter], str]] = {}
    if len(labels) < wording.SIDE_BY_SIDE:  # four rules leave no room for the inputs in 80 columns
        input_columns["f (MHz)"] = lambda transmitter: cells.frequency(*transmitter.range_mhz)
        if any(transmitter.eirp_known for transmitter in transmitters):
            in_watts = inputs.in_watts(first) and first.typed_power_unit != "mW"
            input_columns["EIRP\n(W)" if in_watts else "EIRP\n(dBm)"] = partial(_eirp_cell, in_watts=in_watts)

    def figures(results: Sequence[TransmitterResult | GroupResult]) -> list[str]:
        return [_overview_cell(assessment, *pair) for pair in zip(evaluations, results, strict=True)]

    lines = []
    for transmitter, results in zip(transmitters, rows, strict=True):
        lines.append([results[0].name, *(cell(transmitter) for cell in input_columns.values()), *figures(results)])
    for groups in zip(*(evaluation.groups for evaluation in evaluations), strict=True):
        radios = groups[0].radios
        name = " + ".join(radios) if len(radios) <= _MOST_NAMED_RADIOS else f"{len(radios)} radios"
        lines.append([f"Together: {name}", *("" for _ in input_columns), *figures(groups)])

    if any(evaluation.ratio for evaluation in evaluations):
        title = "Share of the limit"
    elif first.power_given:
        title = "Minimum distance"
    else:
        title = "Highest power"
    grid = figures_grid(["Transmitter", *input_columns, *labels], lines)
    yield Heading(title)
    yield grid
    yield from wording.legend([grid])


def _transmitter_heading(transmitter: Transmitter) -> str:
    """Write a transmitter's name, followed by its frequency, EIRP and distance."""
    facts = []
    span = span_text(*transmitter.range_mhz)
    if span != transmitter.name:  # a transmitter without a name is called by its frequency
        facts.append(span)
    if transmitter.eirp_known:
        facts.append(f"EIRP {power_text(transmitter.eirp_w)} ({to_dbm(transmitter.eirp_w):.2f} dBm)")
    if transmitter.distance_m is not None:
        facts.append(f"at {distance_text(transmitter.distance_m, unit=transmitter.typed_length_unit)}")
    return f"{transmitter.name}: {', '.join(facts)}"


def _row_verdict(evaluation: Evaluation, index: int) -> str:
    """Write the verdict of the transmitter at `index`, in brackets under a rule that does not apply."""
    word = wording.verdict_word(evaluation.transmitters[index])
    return word if evaluation.applies else wording.set_aside(word)


def _transmitter_grid(evaluations: Sequence[Evaluation], labels: Sequence[str], index: int, units: str | None) -> Grid:
    """Tabulate every figure of the transmitter at `index`, with a column for each rule."""
    results = [evaluation.transmitters[index] for evaluation in evaluations]
    s_units = [cells.unit_of(evaluation.rule, evaluation.tier, units) for evaluation in evaluations]
    transmitter = results[0].transmitter
    length_unit = transmitter.typed_length_unit
    governing = [result.governing for result in results]

    rows = {"Verdict": [_row_verdict(evaluation, index) for evaluation in evaluations]}
    if any(g and g.table.kind != "whole-body" for g in governing):
        rows["Table"] = [g.table.kind if g else ABSENT for g in governing]
    if transmitter.frequency_high_mhz:
        rows["Worst at (MHz)"] = [cells.frequency(r.frequency_mhz) if r.governing else ABSENT for r in results]
    if any(g and g.time_factor != 1 for g in governing):
        rows["Mean over (min)"] = [cells.number(g.averaging_min) if g else ABSENT for g in governing]
        rows["Time factor"] = [cells.number(g.time_factor) if g else ABSENT for g in governing]
    rows["S"] = [cells.density(r.s_w_m2, unit) for r, unit in zip(results, s_units, strict=True)]
    rows["Limit on S"] = [cells.density(r.limit_w_m2, unit) for r, unit in zip(results, s_units, strict=True)]
    rows["E (V/m)"] = [cells.number(r.e_v_m) for r in results]
    rows["H (A/m)"] = [cells.number(r.h_a_m) for r in results]
    rows["Share of limit (%)"] = [cells.percent(r.ratio) for r in results]
    rows["Margin (dB)"] = [cells.decibels_down(r.margin_db) for r in results]
    rows["Minimum distance"] = [cells.min_distance(r.min_distance_m, length_unit) for r in results]
    if len(evaluations[0].transmitters) == 1:  # otherwise it is in the grid for the whole device
        rows["Distance to keep"] = _distances_to_keep(evaluations, length_unit)
    rows["Highest gain (dBi)"] = [cells.decibels_down(conclusion.highest_gain_dbi(r)) for r in results]
    if inputs.in_watts(transmitter):
        rows["Highest power"] = [conclusion.highest_power(r) for r in results]
    else:
        rows["Highest power (dBm)"] = [cells.decibels_down(conclusion.highest_power_dbm(r)) for r in results]
    rows["Exempt by"] = [_exempting_route(evaluation, index) for evaluation in evaluations]

    head = [f"{label}\nS in {cells.unit_text(unit)}" for label, unit in zip(labels, s_units, strict=True)]
    return figures_grid(["", *head], _filled_rows(rows))


def _regions(
    evaluations: Sequence[Evaluation], labels: Sequence[str], index: int, units: str | None
) -> Iterator[Block]:
    """Show the field model's regions for the transmitter at `index`, if it has any, against the strictest rule."""
    with_regions = [pair for pair in zip(labels, evaluations, strict=True) if pair[1].transmitters[index].regions]
    if not with_regions:
        return
    label, evaluation = max(with_regions, key=lambda pair: pair[1].transmitters[index].regions[0].ratio)
    unit = cells.unit_of(evaluation.rule, evaluation.tier, units)
    yield Heading(f"Regions, against {' '.join(label.split())}", 3)
    yield conclusion.regions_grid(evaluation.transmitters[index], unit)


def _exemption_routes(evaluations: Sequence[Evaluation], index: int) -> Iterator[Block]:
    """Show the exemption routes of the transmitter at `index`, unless power density decides under every rule."""
    name = evaluations[0].transmitters[index].name
    tried = [route for evaluation in evaluations for route in routes.routes_of(evaluation, index, name)]
    if tried and not all(evaluation.transmitters[index].decides for evaluation in evaluations):
        yield Heading("Exemption routes", 3)
        yield _routes_grid(tried)


def _routes_grid(results: Sequence[RouteResult]) -> Grid:
    """Tabulate exemption routes: the power compared, the threshold, whether the route holds, and why."""
    rows = []
    for result in results:
        route = result.route
        holds = {True: "yes", False: "no", None: "n/a"}[route.exempt]
        reason = f"{route.reason}, but {route.remains}" if route.remains else route.reason
        rows.append([result.rule, *routes.power_and_threshold(result), holds, reason])
    return Grid(["Route", "Power", "Threshold", "Holds", "Why"], rows, "lrrlw")


def _exempting_route(evaluation: Evaluation, index: int) -> str:
    """Name the route that exempts the transmitter at `index`: "none" if none does, a dash if none could be tried."""
    transmitter = evaluation.transmitters[index].transmitter
    tried = routes.routes_of(evaluation, index, transmitter.name)
    if not tried or not transmitter.power_given:
        return ABSENT
    if not evaluation.exemption.transmitters[index]:
        return "none"
    return next((result.rule for result in tried if result.route.settles), "its group")


def _routes_by_rule(assessment: Assessment) -> Iterator[Block]:
    """Show each rule's verdict, the routes tried for each transmitter and group, and their citations."""
    for label, evaluation in zip(wording.rule_labels(assessment), assessment.evaluations, strict=True):
        exemption = evaluation.exemption
        if not exemption.routes:
            continue
        yield Banner(VERDICTS[evaluation.verdict], label if evaluation.applies else f"{label} (does not apply)")
        for (index, name), results in exemption.by_subject.items():
            if len(exemption.by_subject) > 1:
                yield Heading(f"Together: {name}" if index is None else name, 3)
            yield _routes_grid(results)
        cited = dict.fromkeys((result.rule, result.citation, result.evidence) for result in exemption.routes)
        yield Bullets([f"{name}: {text} ({evidence_text(evaluation.rule, name, tag)})" for name, text, tag in cited])
    if assessment.verdict != "exempt":
        yield Paragraph("Not exempt does not mean that it fails: it must be evaluated.")
