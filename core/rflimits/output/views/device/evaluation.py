"""The answer of `rflimits evaluate`, and the layout of its --detail. short_answer.py has the usual layout."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from rflimits.catalog.index import Catalog
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.abridging import verdict_counts
from rflimits.exposure.results import Assessment, Evaluation, GroupResult, TransmitterResult
from rflimits.output import cells, wording
from rflimits.output.blocks import (
    ABSENT,
    VERDICTS,
    Block,
    Bullets,
    Grid,
    Heading,
    View,
    figures_grid,
    headline_blocks,
    ordinary_warning_blocks,
)
from rflimits.output.views.device import assumptions, conclusion, device_opening, inputs, markets, routes, short_answer
from rflimits.output.views.device.records import CSV_COLUMNS, assessment_json, assessment_rows
from rflimits.quantities.physics import to_dbm
from rflimits.quantities.rounding import distance_text, power_text, span_text

_MOST_WITHOUT_OVERVIEW = 2  # transmitters
_MOST_WAYS_TO_PASS = 10
_MOST_NAMED_RADIOS = 5


def view(assessment: Assessment, units: str | None, detail: bool, catalog: Catalog | None = None) -> View:
    """Build the answer in every format. `units` overrides each rule's own unit of power density."""
    return View(
        json=lambda: assessment_json(assessment),
        csv_columns=CSV_COLUMNS,
        csv_rows=lambda: assessment_rows(assessment_json(assessment)),
        blocks=lambda: (
            detailed_blocks(assessment, units) if detail else short_answer.blocks(assessment, units, catalog)
        ),
        warnings=wording.all_warnings(assessment),
        streams=_streams(assessment) if assessment.device.is_long else {},
    )


def _streams(assessment: Assessment) -> dict[str, Callable[[], Iterator[bytes]]]:
    """Return the writers of a long table's CSV and JSON, by format."""
    from rflimits.output.views.device import streams  # imports numpy

    return {"csv": partial(streams.csv_chunks, assessment), "json": partial(streams.json_chunks, assessment)}


def detailed_blocks(assessment: Assessment, units: str | None) -> Iterator[Block]:
    """Lay out the answer with every figure: verdict, figures, ways to pass, assumptions, sources and warnings."""
    many_rows = len(assessment.device.transmitters) > device_opening.MOST_ROWS
    many_rules = len(assessment.evaluations) > wording.SIDE_BY_SIDE
    notices = conclusion.shown_warnings(assessment)

    yield from device_opening.detailed(assessment, conclusion.governing_sentence(assessment))
    yield from headline_blocks(notices)
    if many_rules:
        yield from markets.summary(assessment)
    elif len(assessment.device.transmitters) > 1:
        yield _totals_grid(assessment)
    if many_rows:
        yield Heading("Rows by verdict")
        yield _verdict_counts_grid(assessment)
    # Labels are longer among many rules, so one column fewer fits.
    per_grid = wording.SIDE_BY_SIDE - 1 if many_rules else wording.SIDE_BY_SIDE
    labels = wording.rule_labels(assessment, "\n")
    for start in range(0, len(labels), per_grid):
        part = slice(start, start + per_grid)
        yield from _side_by_side(assessment.evaluations[part], labels[part], units)

    if ways := list(conclusion.ways_to_pass(assessment)):
        if len(ways) > _MOST_WAYS_TO_PASS:
            ways = [*ways[:3], "For every row, see --format csv."]
        yield Heading("To pass")
        yield Bullets(ways)

    yield Heading("Assumptions")
    yield Bullets([*assumptions.assumption_lines(assessment, not many_rows), *assumptions.magnetic_notes(assessment)])
    results = ((each.rule, result) for each in assessment.evaluations for result in each.transmitters)
    yield from wording.limits_used((rule, result.governing.table) for rule, result in results if result.governing)
    yield from inputs.account_blocks(assessment.device)
    yield from ordinary_warning_blocks(notices)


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


def _totals_grid(assessment: Assessment) -> Grid:
    """Tabulate the result for the whole device, with a column for each rule."""
    evaluations = assessment.evaluations
    unit = inputs.length_unit(assessment.device)
    rows = {
        "Verdict": [wording.verdict_word(e) for e in evaluations],
        "Share of limit (%)": [cells.percent(e.ratio) for e in evaluations],
        "Margin (dB)": [cells.decibels_down(e.margin_db) for e in evaluations],
        "Minimum distance": [cells.min_distance(e.min_distance_m, unit) for e in evaluations],
        "Distance to keep": _distances_to_keep(evaluations, unit),
        "Exemption": [_exemption_cell(e) for e in evaluations],
    }
    corner = "Whole station" if inputs.is_station(assessment.device) else "Whole device"
    return figures_grid([corner, *wording.rule_labels(assessment, "\n")], _filled_rows(rows))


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


def _side_by_side(evaluations: Sequence[Evaluation], labels: Sequence[str], units: str | None) -> Iterator[Block]:
    """Show each transmitter in full, with a column for each rule. An overview comes first if there are several."""
    rows = list(zip(*(evaluation.transmitters for evaluation in evaluations), strict=True))
    if len(rows) > _MOST_WITHOUT_OVERVIEW or evaluations[0].groups:
        yield from _overview(evaluations, labels, rows)
    for index, results in enumerate(rows):
        yield Heading(_transmitter_heading(results[0].transmitter))
        yield _transmitter_grid(evaluations, labels, index, units)
        yield from _regions(evaluations, labels, index, units)
        yield from _exemption_routes(evaluations, index)


def _overview_cell(result: TransmitterResult | GroupResult, length_unit: str | None) -> str:
    """Write the one figure that sums up a result: its share of the limit, or else what was solved for."""
    mark = wording.verdict_mark(result.verdict)
    if result.ratio is not None:
        return f"{cells.percent(result.ratio)} %{mark}"
    if isinstance(result, TransmitterResult) and result.near_body:
        return ABSENT + mark
    if isinstance(result, TransmitterResult) and not result.governing:
        return "no limit"
    return conclusion.solved_cell(result, length_unit) + mark


def _eirp_cell(transmitter: Transmitter, in_watts: bool) -> str:
    if not transmitter.eirp_known:
        return ABSENT
    return cells.number(transmitter.eirp_w) if in_watts else f"{to_dbm(transmitter.eirp_w):.2f}"


def _overview(
    evaluations: Sequence[Evaluation], labels: Sequence[str], rows: Sequence[Sequence[TransmitterResult]]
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

    lines = []
    for transmitter, results in zip(transmitters, rows, strict=True):
        line = [results[0].name, *(cell(transmitter) for cell in input_columns.values())]
        lines.append(line + [_overview_cell(result, first.typed_length_unit) for result in results])
    for groups in zip(*(evaluation.groups for evaluation in evaluations), strict=True):
        radios = groups[0].radios
        name = " + ".join(radios) if len(radios) <= _MOST_NAMED_RADIOS else f"{len(radios)} radios"
        line = [f"Together: {name}", *("" for _ in input_columns)]
        lines.append(line + [_overview_cell(group, first.typed_length_unit) for group in groups])

    if any(evaluation.ratio for evaluation in evaluations):
        title = "Share of the limit"
    elif first.power_given:
        title = "Minimum distance"
    else:
        title = "Highest power"
    yield Heading(title)
    yield figures_grid(["Transmitter", *input_columns, *labels], lines)
    yield from wording.legend([cell for line in lines for cell in line[-len(labels) :]])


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


def _transmitter_grid(evaluations: Sequence[Evaluation], labels: Sequence[str], index: int, units: str | None) -> Grid:
    """Tabulate every figure of the transmitter at `index`, with a column for each rule."""
    results = [evaluation.transmitters[index] for evaluation in evaluations]
    s_units = [cells.unit_of(evaluation.rule, evaluation.tier, units) for evaluation in evaluations]
    transmitter = results[0].transmitter
    length_unit = transmitter.typed_length_unit
    governing = [result.governing for result in results]

    rows = {"Verdict": [wording.verdict_word(r) for r in results]}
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
    rows["Exempt by"] = [routes.exempting_route(evaluation, index) for evaluation in evaluations]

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
    rows = [
        [r.name, cells.number(r.start_m), cells.number(r.end_m), cells.density(r.s_w_m2, unit), cells.percent(r.ratio)]
        for r in evaluation.transmitters[index].regions
    ]
    head = ["Region", "From (m)", "To (m)", f"Highest S\n({cells.unit_text(unit)})", "Share of\nlimit (%)"]
    yield Heading(f"Regions, against {' '.join(label.split())}", 3)
    yield figures_grid(head, rows)


def _exemption_routes(evaluations: Sequence[Evaluation], index: int) -> Iterator[Block]:
    """Show the exemption routes of the transmitter at `index`, unless power density decides under every rule."""
    tried = [route for evaluation in evaluations for route in routes.routes_of(evaluation, index)]
    if tried and not all(evaluation.transmitters[index].decides for evaluation in evaluations):
        yield Heading("Exemption routes", 3)
        yield routes.routes_grid(tried)
