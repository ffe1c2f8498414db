"""A rule's tables of limits, laid out as the rule prints them."""

from collections.abc import Collection, Iterator, Sequence

from rflimits.catalog.bands import bands_at, density_w_m2, overlaps
from rflimits.catalog.restrictions import Restriction, restrictions
from rflimits.catalog.table import Table
from rflimits.exposure.results import Evaluation
from rflimits.output import cells
from rflimits.output.blocks import Grid, Paragraph
from rflimits.output.names import KINDS, tier_name
from rflimits.output.typeset import typeset_table
from rflimits.output.views.restrictions import restriction_title
from rflimits_reports.document import Note, ReportPart

RangeMhz = tuple[float, float]
_COLUMN_TITLES = {
    "e": "Electric field",
    "h": "Magnetic field",
    "b": "Flux density",
    "s": "Power density",
    "minutes": "Averaging time",
}
_FIELD_UNITS = {"e": "V/m", "h": "A/m", "b": "µT"}


def limit_table(table: Table, ranges_mhz: Collection[RangeMhz]) -> Iterator[ReportPart]:
    """Yield a table of limits with its caption and notes. The rows that `ranges_mhz` touch are in bold."""
    details = [tier_name(table.tier), KINDS[table.kind]]
    if table.case:
        details.append(table.case)
    if table.sum_only:
        details.append("for several sources together")
    yield Paragraph(f"{table.citation} ({', '.join(details)}):")

    units = {**_FIELD_UNITS, "s": cells.unit_text(table.s_unit), "minutes": "min"}
    columns, rows = typeset_table(table, in_report=True)
    head = ["Frequency\n(MHz)", *(f"{_COLUMN_TITLES[column]}\n({units[column]})" for column in columns)]
    used_bands = {band for range_mhz in ranges_mhz for _, _, band in overlaps(table, *range_mhz)}
    marked = [index for index, band in enumerate(table.bands) if band in used_bands]
    yield Grid(head, rows, "l" * len(head), marked)

    notes = []
    if any("f" in cell for row in rows for cell in row):
        notes.append("f is the frequency in MHz.")
    if 0 < len(used_bands) < len(table.bands):
        notes.append("The rows in bold apply.")
    if table.edges in ("lower", "upper") and len(rows) > 1:
        notes.append(f"A shared edge belongs to the {table.edges} row.")
    if "minutes" not in columns:
        notes.append("These limits are not averaged over time.")
    if any(band.amplitude for band in used_bands):
        notes.append("Fields are amplitudes, not rms values.")
    if notes:
        yield Note(" ".join(notes))


def distinct_tables(tables: Sequence[Table], ranges_mhz: Collection[RangeMhz]) -> list[Table]:
    """Leave out any table that is only for sums and, within `ranges_mhz`, repeats one of the other tables."""

    def rows_used(table: Table) -> set[tuple[float, float, str]]:
        rows = set()
        for range_mhz in ranges_mhz:
            rows |= {(low, high, repr(band.cells)) for low, high, band in overlaps(table, *range_mhz)}
        return rows

    main_tables_rows = [rows_used(table) for table in tables if not table.sum_only]

    def is_repeat(table: Table) -> bool:
        return table.sum_only and any(rows_used(table) <= rows for rows in main_tables_rows)

    return [table for table in tables if not is_repeat(table)]


def governing_field_limit(table: Table, frequency_mhz: float) -> str | None:
    """Return the limit on E, H or B that governs at a frequency, such as "27.5 V/m"; None if a limit on S governs."""
    candidates = [(band, column) for band in bands_at(table, frequency_mhz) for column in band.governing(table.governs)]
    band, column = min(candidates, key=lambda pair: density_w_m2(table, pair[0], pair[1], frequency_mhz))
    if column not in _FIELD_UNITS:
        return None
    return f"{cells.number(band.cells[column](frequency_mhz))} {_FIELD_UNITS[column]}"


def near_body_table(evaluation: Evaluation) -> Iterator[ReportPart]:
    """Yield the table of the limits that hold close to the body, if any transmitter is used there."""
    rows = [[restriction_title(each), each.limit_text, each.citation] for each in near_body_limits(evaluation)]
    if rows:
        yield Paragraph(f"Close to the body these limits hold ({tier_name(evaluation.tier)}):")
        yield Grid(["Quantity", "Limit", "Source"], rows, "llw")


def near_body_limits(evaluation: Evaluation) -> list[Restriction]:
    """Return the rule's basic restrictions at the frequencies of the transmitters that are used near the body."""
    ranges_mhz = [result.transmitter.range_mhz for result in evaluation.transmitters if result.near_body]
    if not ranges_mhz or evaluation.rule is None:
        return []
    of_tier = [restriction for restriction in restrictions(evaluation.rule) if restriction.tier == evaluation.tier]
    return [restriction for restriction in of_tier if any(restriction.meets(*each) for each in ranges_mhz)]
