"""Predicted power densities against one rule's limits: for each transmitter, and summed over simultaneous ones."""

import math
from collections.abc import Iterable, Iterator, Sequence

from rflimits.catalog.table import Table
from rflimits.devices.device import radio_label
from rflimits.exposure.results import Evaluation, GroupResult, Sum, TransmitterResult
from rflimits.exposure.sums import summed_tables
from rflimits.exposure.verdict import overall_verdict
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, VERDICTS, Grid, Heading, Paragraph, grid_of
from rflimits.output.grouping import group_by
from rflimits.output.names import KINDS
from rflimits.output.views.device import conclusion
from rflimits.output.wording import strictness, verdict_cell
from rflimits.quantities.rounding import figures, ratio_text
from rflimits.text import listed
from rflimits_reports.assessed_device import AssessedDevice, estimated_results
from rflimits_reports.document import Note, ReportPart
from rflimits_reports.sections.equipment import power_column
from rflimits_reports.sections.limit_tables import distinct_tables, governing_field_limit

APPENDIX_TITLE = "Every row"
_FIELD_LIMIT_TITLE = "Field\nlimit"
_MOST_TERMS_WRITTEN_OUT = 12


def shown_sums(group: GroupResult) -> list[Sum]:
    """Return the sums to report for a group of radios: the highest, which comes first, and any other above 1."""
    return [total for index, total in enumerate(group.sums) if index == 0 or (total.ratio or 0) > 1]


def shown_groups(evaluation: Evaluation) -> list[GroupResult]:
    """Return the groups of simultaneous radios whose sums are reported.

    A sum that includes a radio for which power density cannot decide is reported only if it gave a pass or a fail.
    """
    return [group for group in evaluation.groups if conclusion.estimate_decides(evaluation, group)]


def deciding_tables(evaluation: Evaluation) -> list[Table]:
    """Return the tables of limits that govern a transmitter or a reported sum, in the rule's order."""
    if evaluation.rule is None:
        return []
    results = estimated_results(evaluation)
    tables = [table for table in evaluation.rule.tables if table.tier == evaluation.tier]
    applied = {table_result.table for result in results for table_result in result.tables}
    deciding = {result.governing.table for result in results if result.governing}
    for group in shown_groups(evaluation):
        for total in shown_sums(group):
            deciding |= {table for table in summed_tables(tables, total.kind) if table in applied or table.sum_only}
    ranges_mhz = {result.transmitter.range_mhz for result in results}
    return distinct_tables([table for table in tables if table in deciding], ranges_mhz)


def results_section(assessed: AssessedDevice, evaluation: Evaluation) -> Iterator[ReportPart]:
    """Yield the subsection with each transmitter's predicted power density, where that decides the verdict."""
    results = [result for result in assessed.shown_results(evaluation) if result.decides]
    if not results or not estimated_results(evaluation):
        return
    table = results_table(assessed, evaluation, results)
    notes = ["Each range is evaluated at its least favourable frequency."]
    if table.marked:
        notes.append("The worst case of each radio is in bold.")
    if _FIELD_LIMIT_TITLE in table.head:
        notes.append("Where a field limit governs, the limit beside it is its plane-wave equivalent.")
    yield Heading("Results", 3)
    yield table
    yield Note(" ".join(notes))
    yield from near_field_footnote(assessed, results)
    yield from _other_tables_note(evaluation)
    yield from region_tables(assessed, evaluation)


def results_table(assessed: AssessedDevice, evaluation: Evaluation, results: Sequence[TransmitterResult]) -> Grid:
    """Tabulate `results` under one rule, with every figure that a reviewer needs to recalculate a row."""
    s_unit = cells.unit_of(evaluation.rule, evaluation.tier, assessed.s_unit)
    kinds = [KINDS[r.governing.table.kind].removesuffix(" exposure") if r.governing else ABSENT for r in results]
    time_factors = [r.governing.time_factor if r.governing else None for r in results]
    averaged = any(factor not in (None, 1) for factor in time_factors)

    columns = {"Transmitter": [r.name for r in results]}
    if len(set(kinds) - {ABSENT}) > 1:
        columns["Table"] = kinds
    columns["Frequency\n(MHz)"] = [cells.frequency(r.frequency_mhz) for r in results]
    if averaged:
        columns["Time\nfactor"] = [cells.number(factor, 3) for factor in time_factors]
    columns |= power_column("Mean\nEIRP" if averaged else "EIRP", [_mean_eirp_w(r) for r in results])
    if not assessed.is_station:
        columns["Distance"] = [assessed.distance_text(r.transmitter.distance_m) for r in results]
    columns |= {
        f"Power\ndensity\n({cells.unit_text(s_unit)})": [cells.density(r.s_w_m2, s_unit) for r in results],
        _FIELD_LIMIT_TITLE: [field_limit(r) or ABSENT for r in results],
        f"Limit\n({cells.unit_text(s_unit)})": [cells.density(r.limit_w_m2, s_unit) for r in results],
        "Ratio": [cells.ratio(r.ratio) for r in results],
        "Minimum\ndistance": [min_distance_cell(assessed, r) for r in results],
        "Highest\npower": [highest_power_cell(r) for r in results],
        "Result": [verdict_cell(r) for r in results],
    }
    return grid_of(columns, ["Table"])._replace(marked=_worst_mode_indexes(results))


def _mean_eirp_w(result: TransmitterResult) -> float | None:
    """Return the EIRP averaged over the governing limit's time window, or None if either is unknown."""
    if result.governing and result.transmitter.eirp_known:
        return result.eirp_w * result.governing.time_factor
    return None


def field_limit(result: TransmitterResult) -> str | None:
    """Return the limit on E, H or B that governs a transmitter, with its unit; None if no limit on a field does."""
    if result.governing is None:
        return None
    return governing_field_limit(result.governing.table, result.governing.frequency_mhz)


def highest_power_cell(result: TransmitterResult) -> str:
    """Write the highest power that complies, for a transmitter that was given no power."""
    return ABSENT if result.transmitter.power_given else conclusion.highest_power(result)


def min_distance_cell(assessed: AssessedDevice, result: TransmitterResult) -> str:
    """Write a transmitter's minimum distance, with an asterisk if it lies inside λ/2π."""
    text = assessed.min_distance_text(result.min_distance_m)
    return f"{text}*" if assessed.min_distance_in_near_field(result) else text


def near_field_footnote(assessed: AssessedDevice, results: Iterable[TransmitterResult]) -> Iterator[Note]:
    """Yield the footnote that explains an asterisk on a minimum distance, if any of `results` has one."""
    if any(map(assessed.min_distance_in_near_field, results)):
        yield Note("*\u00a0Inside λ/2π, where the formula does not hold: keep the transmitter's λ/2π instead.")


def _worst_mode_indexes(results: Sequence[TransmitterResult]) -> list[int]:
    """Return the index of each radio's worst mode, unless every radio has only one.

    Transmitters that name no radio count as the modes of one.
    """
    indexes_by_radio = group_by(range(len(results)), lambda index: results[index].transmitter.radio)
    if len(indexes_by_radio) == len(results):
        return []
    worst = []
    for indexes in indexes_by_radio.values():
        if any(results[index].transmitter.eirp_known for index in indexes):
            worst.append(max(indexes, key=lambda index: strictness(results[index])))
    return worst


def _other_tables_note(evaluation: Evaluation) -> Iterator[Note]:
    """Yield a note that names the tables of limits that were applied but govern nothing, and so are not printed."""
    deciding = deciding_tables(evaluation)
    highest_ratios: dict[Table, float] = {}
    for result in estimated_results(evaluation):
        for applied in result.tables:
            if applied.table not in deciding:
                highest_ratios[applied.table] = max(highest_ratios.get(applied.table, 0), applied.ratio or 0)
    kinds = []
    for table, ratio in highest_ratios.items():
        kind = KINDS[table.kind]
        kinds.append(f"{kind} (highest ratio {ratio_text(ratio)})" if ratio else kind)
    if kinds:
        yield Note(f"The limits on {listed(kinds)} were applied too, and govern nowhere.")


def region_tables(assessed: AssessedDevice, evaluation: Evaluation) -> Iterator[ReportPart]:
    """Yield a table for each antenna whose model has regions, such as a dish's near field, transition and far field."""
    s_unit = cells.unit_of(evaluation.rule, evaluation.tier, assessed.s_unit)
    for result in assessed.shown_results(evaluation):
        if result.regions and result.decides:
            yield Paragraph(f"Regions in front of the antenna, {result.name}{assessed.names.suffix(evaluation)}:")
            yield conclusion.regions_grid(result, s_unit)


def sums_section(assessed: AssessedDevice, evaluation: Evaluation) -> Iterator[ReportPart]:
    """Yield the subsection on simultaneous transmission: each sum of ratios, with a table of its terms."""
    groups = shown_groups(evaluation)
    if groups:
        yield Heading("Simultaneous transmission", 3)
    near_body_radios = {radio_label(result.transmitter) for result in evaluation.transmitters if result.near_body}
    for group in groups:
        for total in shown_sums(group):
            yield Paragraph(f"With {listed(group.radios)} together, {describe_sum(assessed, total)}.")
            if total.ratio is not None:
                yield _terms_table(total)
        if near_body_radios.intersection(group.radios):
            yield Note("This sum includes a radio near the body, whose ratio is given only for information.")


def _terms_table(total: Sum) -> Grid:
    """Tabulate the ratio that each radio adds to a sum, and the mode that it comes from."""
    columns = {"Radio": [term.radio for term in total.terms]}
    if any(term.name != term.radio for term in total.terms):
        columns["Worst mode"] = [term.name for term in total.terms]
    columns["Ratio"] = [cells.number(term.ratio) for term in total.terms]
    return grid_of(columns, ["Worst mode"])


def describe_sum(assessed: AssessedDevice, total: Sum) -> str:
    """Put a sum of ratios into words: "the sum for whole-body exposure is 0.2 + 0.1 = 0.3 ≤ 1"."""
    subject = f"the sum for {KINDS[total.kind]}"
    if total.ratio is None:
        return f"{subject} reaches 1 at {assessed.min_distance_text(total.min_distance_m)}"
    ratios = [term.ratio for term in total.terms if term.ratio is not None]
    if len(total.terms) > _MOST_TERMS_WRITTEN_OUT:
        working = ""
    elif total.adds == "field":
        working = f"({' + '.join(figures(math.sqrt(ratio)) for ratio in ratios)})² = "
    else:
        working = f"{' + '.join(figures(ratio) for ratio in ratios)} = "
    comparison = ">" if total.ratio > 1 else "≤"
    return f"{subject} is {working}{ratio_text(total.ratio)}\u00a0{comparison}\u00a01"


def overall_verdict_cell(results: Iterable[TransmitterResult]) -> str:
    """Write the verdict of one transmitter under all rules together, given its result under each."""
    verdict = overall_verdict(result.verdict for result in results)
    return VERDICTS[verdict] if verdict else ABSENT


def appendix(assessed: AssessedDevice) -> Iterator[ReportPart]:
    """If the sections show only the worst rows of a long table, yield a list of all, each under its strictest rule."""
    if not assessed.has_all_rows or len(assessed.shown_indexes) == assessed.row_count:
        return
    by_transmitter = list(zip(*(evaluation.transmitters for evaluation in assessed.applicable), strict=True))
    worst = [max(results, key=lambda result: (result.decides, *strictness(result))) for results in by_transmitter]
    columns = {
        "Transmitter": [r.name for r in worst],
        "Frequency\n(MHz)": [cells.frequency(*r.transmitter.range_mhz) for r in worst],
        **power_column("EIRP", [r.eirp_w if r.transmitter.eirp_known else None for r in worst]),
        "Distance": [assessed.distance_text(r.transmitter.distance_m) for r in worst],
        "Highest\nratio": [ratio_text(r.ratio) if r.decides and r.ratio else ABSENT for r in worst],
        "Minimum\ndistance": [min_distance_cell(assessed, r) if r.decides else ABSENT for r in worst],
        "Result": [overall_verdict_cell(results) for results in by_transmitter],
    }
    yield Heading(APPENDIX_TITLE)
    yield grid_of(columns)
    yield from near_field_footnote(assessed, worst)
