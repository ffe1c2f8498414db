"""`rflimits evaluate` for people, with a few regimes side by side."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.abridging import abridged, severity, verdict_counts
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
    View,
    headline_blocks,
    notice_blocks,
)
from rflimits.output.views import assumptions, conclusion, exemptions, inputs, markets
from rflimits.output.views.records import CSV_COLUMNS, assessment_json, assessment_rows
from rflimits.quantities.physics import to_dbm
from rflimits.quantities.rounding import distance_text, power_text, span_text

_SIDE_BY_SIDE = 4
_DETAILED_TRANSMITTERS = 2
_LISTED_ROWS = 100
_WORST_ROWS = 10


def view(assessment: Assessment, units: str | None, detail: bool) -> View:
    return View(
        json=lambda: assessment_json(assessment),
        csv_columns=CSV_COLUMNS,
        csv_rows=lambda: assessment_rows(assessment_json(assessment)),
        blocks=lambda: blocks(assessment, units, detail),
        warnings=wording.all_warnings(assessment),
        streams=_streams(assessment) if assessment.device.is_long else {},
    )


def _streams(assessment: Assessment) -> dict[str, Callable[[], Iterator[bytes]]]:
    from rflimits.output.views import streams

    return {"csv": partial(streams.csv_chunks, assessment), "json": partial(streams.json_chunks, assessment)}


def blocks(whole: Assessment, units: str | None, detail: bool) -> Iterator[Block]:
    long = len(whole.device.transmitters) > _LISTED_ROWS
    cut = long and not detail
    assessment = abridged(whole, _WORST_ROWS) if cut else whole
    evaluations = assessment.evaluations
    many = len(evaluations) > _SIDE_BY_SIDE
    brief = many and not detail
    notices = [*conclusion.headlines(assessment), *(n for n in wording.all_warnings(assessment) if not n.headline)]
    if brief:
        notices = list(markets.brief_warnings(assessment))
    yield Banner(VERDICTS[assessment.verdict], inputs.title(assessment.device))
    yield Paragraph(conclusion.governing_sentence(assessment))
    yield from headline_blocks(notices)
    if many:
        yield from markets.summary(assessment)
    elif len(assessment.device.transmitters) > 1:
        yield _totals(assessment)
    if long and not brief:
        yield Heading("Rows by verdict")
        yield _counts(whole)
    if not brief:
        for start in range(0, len(evaluations), _SIDE_BY_SIDE - many):
            yield from _side_by_side(assessment, slice(start, start + _SIDE_BY_SIDE - many), units, detail, cut)
    if ways := list(conclusion.ways_to_pass(assessment)):
        yield Heading("To pass")
        few = not cut and len(ways) <= (3 if brief else _WORST_ROWS)
        yield Bullets(ways if few else [*ways[:3], "For every row, see --format csv."])
    yield Heading("Assumptions, in these rows" if cut else "Assumptions")
    magnetic = [] if brief else list(islice(assumptions.magnetic_notes(assessment), None if detail else 3))
    yield Bullets([*assumptions.assumption_lines(assessment, detail and not long, 1 if brief else 30), *magnetic])
    if not brief:
        yield Heading("Limits used")
        tables = (r.governing.table for e in evaluations for r in e.transmitters if r.governing)
        yield Bullets(list(dict.fromkeys(f"{table.citation} ({table.evidence})" for table in tables)) or ["None."])
    yield from notice_blocks(notice for notice in notices if not notice.headline)


def _counts(assessment: Assessment) -> Grid:
    counts = [verdict_counts(evaluation) for evaluation in assessment.evaluations]
    verdicts = [verdict for verdict in VERDICTS if any(count[verdict] for count in counts)]
    rows = [
        [label, *(str(count[verdict]) for verdict in verdicts)]
        for label, count in zip(wording.rule_labels(assessment), counts, strict=True)
    ]
    return Grid(["Rule", *(verdict or "no verdict" for verdict in verdicts)], rows, "w" + "r" * len(verdicts))


def _rows(titles: dict[str, list[str]]) -> list[list[str]]:
    return [[title, *values] for title, values in titles.items() if set(values) != {ABSENT}]


def _totals(assessment: Assessment) -> Grid:
    evaluations, unit = assessment.evaluations, inputs.length_unit(assessment.device)
    titles = {
        "Verdict": [wording.verdict_word(e) for e in evaluations],
        "Share of limit (%)": [cells.percent(e.ratio) for e in evaluations],
        "Margin (dB)": [cells.decibels_down(e.margin_db) for e in evaluations],
        "Minimum distance": [cells.min_distance(e.min_distance_m, unit) for e in evaluations],
        "Distance to keep": _distances_to_keep(evaluations, unit),
        "Exemption": [
            ("holds" if e.exemption.exempt else "none") if e.exemption.routes else ABSENT for e in evaluations
        ],
    }
    whole = "Whole station" if inputs.is_station(assessment.device) else "Whole device"
    return Grid([whole, *wording.rule_labels(assessment, "\n")], _rows(titles), "w" + "r" * len(evaluations))


def _distances_to_keep(evaluations: Sequence[Evaluation], unit: str | None) -> list[str]:
    """For every rule or none, so that the largest figure in the row is the one to keep."""
    shown = any(map(conclusion.raises_separation, evaluations))
    decided = [shown and all(result.decides for result in e.transmitters) for e in evaluations]
    return [
        cells.min_distance(e.separation_m if show else None, unit) for e, show in zip(evaluations, decided, strict=True)
    ]


def _side_by_side(assessment: Assessment, part: slice, units: str | None, detail: bool, cut: bool) -> Iterator[Block]:
    evaluations, labels = assessment.evaluations[part], wording.rule_labels(assessment, "\n")[part]
    rows = list(zip(*(evaluation.transmitters for evaluation in evaluations), strict=True))
    detailed: Sequence[int] = range(len(rows))
    if not detail and len(rows) > _DETAILED_TRANSMITTERS:
        detailed = [max(detailed, key=lambda index: max(map(_weight, rows[index])))]
    if len(detailed) < len(rows) or evaluations[0].groups:
        yield from _overview(evaluations, labels, rows, cut)
    for index in detailed:
        yield from _transmitter(evaluations, labels, index, units, "Worst row: " * (len(detailed) < len(rows)))
        if not cut:  # a long table's summary has enough to say without one row's routes
            yield from _routes(evaluations, index)
    if len(detailed) < len(rows):
        yield Paragraph(f"{'--format csv' if cut else '--detail'} gives these figures for every row.")


def _weight(result: TransmitterResult) -> tuple[float, ...]:
    return *severity(result), -(result.max_power_dbm or 0)


def _share(part: TransmitterResult | GroupResult, unit: str | None) -> str:
    mark = {"fail": " !", "inconclusive": " ?", "exempt": " e"}.get(part.verdict or "", "")
    if part.ratio is not None:
        return f"{cells.percent(part.ratio)} %{mark}"
    if isinstance(part, TransmitterResult) and part.governing and not part.transmitter.power_given:
        return conclusion.highest_power(part, 3) + mark
    if isinstance(part, TransmitterResult) and (part.near_body or not part.governing):
        return ABSENT + mark if part.near_body else "no limit"
    if isinstance(part, TransmitterResult) and "near-field" in part.reasons:
        return cells.min_distance(part.transmitter.near_field_m, unit) + " n"
    return cells.min_distance(part.min_distance_m, unit)


def _eirp(transmitter: Transmitter, watts: bool) -> str:
    if not transmitter.eirp_known:
        return ABSENT
    return cells.number(transmitter.eirp_w) if watts else f"{to_dbm(transmitter.eirp_w):.2f}"


def _overview(
    evaluations: Sequence[Evaluation], labels: Sequence[str], rows: Sequence[Sequence[TransmitterResult]], cut: bool
) -> Iterator[Block]:
    first = rows[0][0].transmitter
    unit, watts = first.typed_length_unit, inputs.in_watts(first) and first.typed_power_unit != "mW"
    lines = [
        [
            results[0].name,
            cells.frequency(*results[0].transmitter.range_mhz),
            _eirp(results[0].transmitter, watts),
            *(_share(result, unit) for result in results),
        ]
        for results in rows
    ]
    for groups in zip(*(evaluation.groups for evaluation in evaluations), strict=True):
        radios = " + ".join(groups[0].radios) if len(groups[0].radios) < 6 else f"{len(groups[0].radios)} radios"
        lines.append([f"Together: {radios}", "", "", *(_share(g, unit) for g in groups)])
    what = (
        "Share of the limit"
        if any(e.ratio for e in evaluations)
        else "Minimum distance"
        if first.power_given
        else "Highest power"
    )
    yield Heading(f"{what}, worst rows" if cut else what)
    head = ["Transmitter", "f (MHz)", "EIRP\n(W)" if watts else "EIRP\n(dBm)", *labels]
    # Four regimes leave names no room in 80 columns, unless the inputs go.
    kept = [0, *range(1 if len(labels) < _SIDE_BY_SIDE else 3, len(head))]
    kept = [index for index in kept if index != 2 or any(results[0].transmitter.eirp_known for results in rows)]
    yield Grid([head[i] for i in kept], [[line[i] for i in kept] for line in lines], "w" + "r" * (len(kept) - 1))
    marks = {" !": "! fails", " ?": "? inconclusive", " e": "e exempt", " n": "n λ/2π; the formula gives less"}
    if used := [
        text for mark, text in marks.items() if any(cell.endswith(mark) for line in lines for cell in line[3:])
    ]:
        yield Paragraph("; ".join(used))


def _transmitter(
    evaluations: Sequence[Evaluation], labels: Sequence[str], index: int, units: str | None, prefix: str
) -> Iterator[Block]:
    results = [evaluation.transmitters[index] for evaluation in evaluations]
    shown = [cells.unit_of(e.rule, e.tier, units) for e in evaluations]
    transmitter, alone = results[0].transmitter, len(evaluations[0].transmitters) == 1
    span = span_text(*transmitter.range_mhz)
    length_unit, facts = transmitter.typed_length_unit, [span] * (span != transmitter.name)
    if transmitter.eirp_known:
        facts.append(f"EIRP {power_text(transmitter.eirp_w)} ({to_dbm(transmitter.eirp_w):.2f} dBm)")
    if transmitter.distance_m is not None:
        facts.append(f"at {distance_text(transmitter.distance_m, unit=length_unit)}")
    yield Heading(f"{prefix}{transmitter.name}: {', '.join(facts)}")

    def each(read: Callable[[TransmitterResult], str]) -> list[str]:
        return [read(result) for result in results]

    def unless_near(read: Callable[[TransmitterResult], float | None]) -> list[str]:
        return each(lambda r: cells.decibels_down(read(r)) if r.decides else ABSENT)

    varies = any(r.governing and r.governing.time_factor != 1 for r in results)
    titles = {
        "Verdict": each(
            lambda r: (
                "NO RULE" if r.verdict == "inconclusive" and not (r.governing or r.near_body) else VERDICTS[r.verdict]
            )
        ),
        "Table": each(
            lambda r: (
                r.governing.table.kind
                if r.governing and any(x.governing and x.governing.table.kind != "whole-body" for x in results)
                else ABSENT
            )
        ),
        "Worst at (MHz)": each(
            lambda r: cells.frequency(r.frequency_mhz) if r.governing and transmitter.frequency_high_mhz else ABSENT
        ),
        "Mean over (min)": each(
            lambda r: cells.number(r.governing.averaging_min) if r.governing and varies else ABSENT
        ),
        "Time factor": each(lambda r: cells.number(r.governing.time_factor) if r.governing and varies else ABSENT),
        "S": [cells.density(r.s_w_m2, unit) for r, unit in zip(results, shown, strict=True)],
        "Limit on S": [cells.density(r.limit_w_m2, unit) for r, unit in zip(results, shown, strict=True)],
        "E (V/m)": each(lambda r: cells.number(r.e_v_m)),
        "H (A/m)": each(lambda r: cells.number(r.h_a_m)),
        "Share of limit (%)": each(lambda r: cells.percent(r.ratio)),
        "Margin (dB)": each(lambda r: cells.decibels_down(r.margin_db)),
        "Minimum distance": each(lambda r: cells.min_distance(r.min_distance_m, length_unit)),
        "Distance to keep": _distances_to_keep(evaluations, length_unit) if alone else [ABSENT],
        "Highest gain (dBi)": unless_near(lambda r: r.max_gain_dbi),
        **(
            {"Highest power": each(conclusion.highest_power)}
            if inputs.in_watts(transmitter)
            else {"Highest power (dBm)": unless_near(lambda r: r.max_power_dbm)}
        ),
        "Exempt by": list(map(partial(exemptions.holding_rule, index=index), evaluations)),
    }
    head = ["", *(f"{label}\nS in {cells.unit_text(unit)}" for label, unit in zip(labels, shown, strict=True))]
    yield Grid(head, _rows(titles), "w" + "r" * len(results))
    if regions := [(label, unit, r) for label, unit, r in zip(labels, shown, results, strict=True) if r.regions]:
        label, unit, result = max(regions, key=lambda item: item[2].regions[0].ratio)
        yield Heading(f"Regions, against {' '.join(label.split())}", 3)
        yield regions_grid(result, unit)


def _routes(evaluations: Sequence[Evaluation], index: int) -> Iterator[Block]:
    routes = [route for evaluation in evaluations for route in exemptions.routes_of(evaluation, index)]
    if routes and not all(evaluation.transmitters[index].decides for evaluation in evaluations):
        yield Heading("Exemption routes", 3)
        yield exemptions.routes_grid(routes)


def regions_grid(result: TransmitterResult, unit: str) -> Grid:
    rows = [
        [r.name, cells.number(r.start_m), cells.number(r.end_m), cells.density(r.s_w_m2, unit), cells.percent(r.ratio)]
        for r in result.regions
    ]
    head = ["Region", "From (m)", "To (m)", f"Highest S\n({cells.unit_text(unit)})", "Share of\nlimit (%)"]
    return Grid(head, rows, "wrrrr")
