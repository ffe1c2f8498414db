"""Predicted levels against one rule's limits: each transmitter, and those that transmit together."""

import math
from collections.abc import Iterable, Iterator, Sequence

from rflimits.catalog.table import Table as Limits
from rflimits.devices.device import radio_label
from rflimits.exposure.results import Evaluation, GroupResult, Sum, TransmitterResult
from rflimits.exposure.sums import summed_tables
from rflimits.exposure.verdict import overall
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, VERDICTS, Heading, Paragraph
from rflimits.output.names import KINDS
from rflimits.output.views import conclusion
from rflimits.output.wording import verdict_cell
from rflimits.quantities.rounding import figures, min_distance_text, ratio_text
from rflimits.text import listed, sentence_case
from rflimits_reports.assessed_device import Job, estimated
from rflimits_reports.document import Note, Part, Table, table_of
from rflimits_reports.sections.equipment import power_column
from rflimits_reports.sections.limit_tables import distinct_tables, field_limit

APPENDIX = "Every row"
_MOST_TERMS = 12


def telling_sums(group: GroupResult) -> list[Sum]:
    """The highest, and any other that is over its limit."""
    return [total for number, total in enumerate(group.sums) if not number or (total.ratio or 0) > 1]


def estimated_groups(evaluation: Evaluation) -> list[GroupResult]:
    """A sum that holds a radio for which the estimate decides nothing is shown only where it gave the verdict."""
    undecided = {radio_label(result.transmitter) for result in evaluation.transmitters if not result.decides}
    return [
        g for g in evaluation.groups if g.sums and (g.verdict in ("pass", "fail") or undecided.isdisjoint(g.radios))
    ]


def deciding_tables(evaluation: Evaluation) -> list[Limits]:
    """The tables that govern a transmitter or a sum, in the rule's order."""
    results = estimated(evaluation)
    of_tier = [table for table in evaluation.rule.tables if table.tier == evaluation.tier] if evaluation.rule else []
    applied = {each.table for result in results for each in result.tables}
    deciding = {result.governing.table for result in results if result.governing}
    for total in (total for group in estimated_groups(evaluation) for total in telling_sums(group)):
        deciding |= {table for table in summed_tables(of_tier, total.kind) if table in applied or table.sum_only}
    spans = {result.transmitter.range_mhz for result in results}
    return distinct_tables([table for table in of_tier if table in deciding], spans)


def other_tables(evaluation: Evaluation) -> Iterator[Part]:
    """A sentence in place of each table that was applied and decides nothing."""
    deciding = deciding_tables(evaluation)
    ratios: dict[Limits, float] = {}
    for each in (each for result in estimated(evaluation) for each in result.tables if each.table not in deciding):
        ratios[each.table] = max(ratios.get(each.table, 0), each.ratio or 0)
    if ratios:
        parts = [KINDS[table.kind] + f" (highest ratio {ratio_text(r)})" * bool(r) for table, r in ratios.items()]
        yield Note(f"The limits on {listed(parts)} were applied too, and govern nowhere.")


def _worst_rows(results: Sequence[TransmitterResult]) -> list[int]:
    """The worst mode of each radio that has several; of the whole table if no radio is named."""
    radios: dict[str | None, list[int]] = {}
    for index, result in enumerate(results):
        radios.setdefault(result.transmitter.radio, []).append(index)
    return [
        max(rows, key=lambda i: (results[i].ratio or 0, results[i].min_distance_m or 0))
        for rows in radios.values()
        if len(results) > len(radios) and any(results[i].transmitter.eirp_known for i in rows)
    ]


def min_distance_cell(job: Job, result: TransmitterResult) -> str:
    return job.min_distance(result.min_distance_m) + "*" * job.is_in_near_field(result)


def near_field_note(job: Job, results: Iterable[TransmitterResult]) -> str:
    text = "*\u00a0Inside λ/2π, where the formula does not hold: keep the transmitter's λ/2π instead."
    return text * any(map(job.is_in_near_field, results))


def results_table(job: Job, evaluation: Evaluation, results: Sequence[TransmitterResult]) -> Table:
    """With all that a reviewer needs to redo a row."""
    unit = cells.unit_of(evaluation.rule, evaluation.tier, job.s_unit)
    governing = [result.governing for result in results]
    kinds = [KINDS[each.table.kind].removesuffix(" exposure") if each else ABSENT for each in governing]
    means_w = [
        r.eirp_w * r.governing.time_factor if r.governing and r.transmitter.eirp_known else None for r in results
    ]
    averaged = any(each and each.time_factor != 1 for each in governing)
    columns = {
        "Transmitter": [r.name for r in results],
        "Table": kinds if len(set(kinds) - {ABSENT}) > 1 else [],
        "Frequency\n(MHz)": [cells.frequency(r.frequency_mhz) for r in results],
        "Time\nfactor": [cells.number(each.time_factor if each else None, 3) for each in governing] if averaged else [],
        **power_column("Mean\nEIRP" if averaged else "EIRP", means_w),
        "Distance": [] if job.is_station else [job.distance(r.transmitter.distance_m) for r in results],
        f"Power\ndensity\n({cells.unit_text(unit)})": [cells.density(r.s_w_m2, unit) for r in results],
        "Field\nlimit": [(each and field_limit(each.table, each.frequency_mhz)) or ABSENT for each in governing],
        f"Limit\n({cells.unit_text(unit)})": [cells.density(r.limit_w_m2, unit) for r in results],
        "Ratio": [ABSENT if r.ratio is None else ratio_text(r.ratio) for r in results],
        "Minimum\ndistance": [min_distance_cell(job, r) for r in results],
        "Highest\npower": [ABSENT if r.transmitter.power_given else conclusion.highest_power(r) for r in results],
        "Result": list(map(verdict_cell, results)),
    }
    return table_of(columns, ["Table"], _worst_rows(results))


def results_note(job: Job, table: Table, results: Iterable[TransmitterResult]) -> Iterator[Part]:
    notes = [
        "Each range is evaluated at its least favourable frequency.",
        "The worst case of each radio is in bold." * bool(table.marked),
        "Where a field limit governs, the limit beside it is its plane-wave equivalent."
        * ("Field\nlimit" in table.head),
        near_field_note(job, results),
    ]
    yield Note(" ".join(filter(None, notes)))


def regions(job: Job, evaluation: Evaluation) -> Iterator[Part]:
    unit = cells.unit_of(evaluation.rule, evaluation.tier, job.s_unit)
    under = f" ({job.names.label(evaluation)})" * (len(job.binding) > 1)
    for result in (each for each in job.shown(evaluation) if each.regions and each.decides):
        columns = {
            "Region": [sentence_case(r.name) for r in result.regions],
            "From": [job.distance(r.start_m) if r.start_m else "0" for r in result.regions],
            "To": [job.distance(r.end_m) if r.end_m != 0 else "0" for r in result.regions],
            f"Highest density\n({cells.unit_text(unit)})": [cells.density(r.s_w_m2, unit) for r in result.regions],
            "Ratio": [ratio_text(r.ratio) for r in result.regions],
        }
        yield from (Paragraph(f"Regions in front of the antenna, {result.name}{under}:"), table_of(columns))


def _sum_text(total: Sum) -> str:
    """Write out a sum of exposure ratios, term by term."""
    if total.ratio is None:
        return f"reaches 1 at {min_distance_text(total.min_distance_m)}"
    ratios = [term.ratio for term in total.terms if term.ratio is not None]
    if total.adds == "field":
        return f"({' + '.join(figures(math.sqrt(ratio)) for ratio in ratios)})² = {ratio_text(total.ratio)}"
    return f"{' + '.join(map(figures, ratios))} = {ratio_text(total.ratio)}"


def sum_sentence(job: Job, total: Sum) -> str:
    if total.ratio is None:
        return f"the sum for {KINDS[total.kind]} reaches 1 at {job.min_distance(total.min_distance_m)}"
    worked = _sum_text(total) if len(total.terms) <= _MOST_TERMS else ratio_text(total.ratio)
    return f"the sum for {KINDS[total.kind]} is {worked}\u00a0{'>' if total.ratio > 1 else '≤'}\u00a01"


def sums(job: Job, evaluation: Evaluation) -> Iterator[Part]:
    for group in estimated_groups(evaluation):
        near = any(r.near_body and radio_label(r.transmitter) in group.radios for r in evaluation.transmitters)
        for total in telling_sums(group):
            radios, names = [term.radio for term in total.terms], [term.name for term in total.terms]
            columns = {
                "Radio": radios,
                "Worst mode": names if names != radios else [],
                "Ratio": [ABSENT if term.ratio is None else figures(term.ratio) for term in total.terms],
            }
            yield Paragraph(f"With {listed(group.radios)} together, {sum_sentence(job, total)}.")
            if total.ratio is not None:
                yield table_of(columns, ["Worst mode"])
        if near:
            yield Note("This sum includes a radio near the body, whose ratio is given only for information.")


def appendix(job: Job) -> Iterator[Part]:
    """One line for each row of a long table, under the rule that it comes nearest to failing."""
    if not job.is_whole or job.row_count == len(job.transmitters):
        return
    rows = list(zip(*(evaluation.transmitters for evaluation in job.binding), strict=True))
    worst = [max(row, key=lambda r: (r.decides, r.ratio or 0, r.min_distance_m or 0)) for row in rows]
    verdicts = (overall(result.verdict for result in row) for row in rows)
    columns = {
        "Transmitter": [r.name for r in worst],
        "Frequency\n(MHz)": [cells.frequency(*r.transmitter.range_mhz) for r in worst],
        **power_column("EIRP", [r.eirp_w if r.transmitter.eirp_known else None for r in worst]),
        "Distance": [job.distance(r.transmitter.distance_m) for r in worst],
        "Highest\nratio": [ratio_text(r.ratio) if r.decides and r.ratio else ABSENT for r in worst],
        "Minimum\ndistance": [job.min_distance(r.min_distance_m if r.decides else None) for r in worst],
        "Result": [VERDICTS[verdict] if verdict else ABSENT for verdict in verdicts],
    }
    yield from (Heading(APPENDIX), table_of(columns))
