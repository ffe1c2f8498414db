"""A rule's tables of limits, laid out as the rule prints them."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from rflimits.catalog.bands import COLUMNS, Band, bands_at, density_w_m2, overlaps
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.exposure.results import Evaluation
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Paragraph
from rflimits.output.names import KINDS, tier_name
from rflimits.output.typeset import typeset
from rflimits_reports.document import Note, ReportPart, ReportTable
from rflimits_reports.sections.sources import CitedSource, cited_part

RangeMhz = tuple[float, float]
_COLUMN_TITLES = {
    "e": "Electric field",
    "h": "Magnetic field",
    "b": "Flux density",
    "s": "Power density",
    "minutes": "Averaging time",
}
_FIELD_UNITS = {"e": "V/m", "h": "A/m", "b": "µT"}


class NearBodyLimit(NamedTuple):
    """A basic restriction, on SAR or on power density, as the text of a table's row."""

    quantity: str
    limit: str
    source: CitedSource


def limit_table(table: Table, ranges_mhz: Collection[RangeMhz]) -> Iterator[ReportPart]:
    """Yield a table of limits with its caption and notes. The rows that `ranges_mhz` touch are in bold."""
    details = [tier_name(table.tier), KINDS[table.kind]]
    if table.case:
        details.append(table.case)
    if table.sum_only:
        details.append("for several sources together")
    yield Paragraph(f"{table.citation} ({', '.join(details)}):")

    units = {**_FIELD_UNITS, "s": cells.unit_text(table.s_unit), "minutes": "min"}
    columns = [column for column in COLUMNS if any(column in band.cells for band in table.bands)]
    head = ["Frequency\n(MHz)", *(f"{_COLUMN_TITLES[column]}\n({units[column]})" for column in columns)]
    rows = []
    for band in table.bands:
        limits = [typeset(band.cells[column]) if column in band.cells else ABSENT for column in columns]
        rows.append([_frequency_range(band), *limits])
    used_bands = {band for range_mhz in ranges_mhz for _, _, band in overlaps(table, *range_mhz)}
    marked = [index for index, band in enumerate(table.bands) if band in used_bands]
    yield ReportTable(head, rows, "l" * len(head), marked)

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


def _frequency_range(band: Band) -> str:
    """Write a band's range in MHz, such as "30 – 300". An end that the band excludes gets ">" or "<"."""
    low, high = map(_grouped_digits, band.mhz)
    if low == high:
        return low
    if band.excludes in ("low", "both"):
        low = f">{low}"
    if band.excludes in ("high", "both"):
        high = f"<{high}"
    return f"{low} – {high}"


def _grouped_digits(value: float) -> str:
    """Write a number with a space between thousands, if it has five digits or more: 1500, but 100 000."""
    separator = "\u00a0" if value >= 10_000 else ""
    return f"{value:,.10g}".replace(",", separator)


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
    rows = [[each.quantity, each.limit, each.source.citation] for each in near_body_limits(evaluation)]
    if rows:
        yield Paragraph(f"Close to the body these limits hold ({tier_name(evaluation.tier)}):")
        yield ReportTable(["Quantity", "Limit", "Source"], rows, "llw")


def near_body_limits(evaluation: Evaluation) -> list[NearBodyLimit]:
    """Return the rule's basic restrictions at the frequencies of the transmitters that are used near the body."""
    ranges_mhz = [result.transmitter.range_mhz for result in evaluation.transmitters if result.near_body]
    if not ranges_mhz or evaluation.rule is None:
        return []
    return [
        *_sar_limits(evaluation.rule, evaluation.tier, ranges_mhz),
        *_density_limits(evaluation.rule, evaluation.tier, ranges_mhz),
    ]


def _sar_limits(rule: Edition, tier: str, ranges_mhz: Sequence[RangeMhz]) -> Iterator[NearBodyLimit]:
    for sar in rule.sar:
        if sar.tier != tier or not _applies_in(sar.mhz, ranges_mhz):
            continue
        for body_part, limit_w_kg, mass_g in (
            ("whole body", sar.whole_body_w_kg, None),
            ("head and trunk", sar.head_trunk_w_kg, sar.head_trunk_g),
            ("limbs", sar.limbs_w_kg, sar.limbs_g),
        ):
            if limit_w_kg:
                limit = f"{limit_w_kg:g} W/kg"
                if mass_g:
                    limit += f" over {mass_g:g} g"
                yield NearBodyLimit(f"SAR, {body_part}", limit, cited_part(rule, sar))


def _density_limits(rule: Edition, tier: str, ranges_mhz: Sequence[RangeMhz]) -> Iterator[NearBodyLimit]:
    for density in rule.power_density:
        if density.tier != tier or not _applies_in(density.mhz, ranges_mhz):
            continue
        quantity = "Absorbed power density" if density.absorbed else "Incident power density"
        limit = f"{density.w_m2:g} W/m²"
        if density.area_cm2:
            limit += f" over {density.area_cm2:g} cm²"
        yield NearBodyLimit(quantity, limit, cited_part(rule, density))


def _applies_in(limit_range_mhz: RangeMhz | None, ranges_mhz: Iterable[RangeMhz]) -> bool:
    """Tell whether a limit's range overlaps any of `ranges_mhz`. A limit without a range applies everywhere."""
    if limit_range_mhz is None:
        return True
    limit_low_mhz, limit_high_mhz = limit_range_mhz
    return any(low_mhz <= limit_high_mhz and high_mhz >= limit_low_mhz for low_mhz, high_mhz in ranges_mhz)
