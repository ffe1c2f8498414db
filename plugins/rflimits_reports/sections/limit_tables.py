"""A rule's own tables, as it prints them."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from rflimits.catalog.bands import COLUMNS, Band, bands_at, density_w_m2, overlaps
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table as Limits
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Paragraph
from rflimits.output.names import KINDS, tier_name
from rflimits.output.typeset import typeset
from rflimits_reports.document import Note, Part, Table
from rflimits_reports.sections.provenance import Source

Span = tuple[float, float]
_FIELDS = {"e": ("Electric field", "V/m"), "h": ("Magnetic field", "A/m"), "b": ("Flux density", "µT")}
_EDGES = {"lower": "the lower row", "upper": "the upper row"}


def _range(band: Band) -> str:
    low, high = (f"{end:,.10g}".replace(",", "\u00a0" * (end >= 10_000)) for end in band.mhz)
    if low == high:
        return low
    return f"{'>' * (band.excludes in ('low', 'both'))}{low} – {'<' * (band.excludes in ('high', 'both'))}{high}"


def limit_table(table: Limits, spans_mhz: Collection[Span]) -> Iterator[Part]:
    """The whole table, with the rows that these frequencies touch in bold."""
    titles = {**_FIELDS, "s": ("Power density", cells.unit_text(table.s_unit)), "minutes": ("Averaging time", "min")}
    columns = [column for column in COLUMNS if any(column in band.cells for band in table.bands)]
    rows = [
        [_range(band), *(typeset(band.cells[c]) if c in band.cells else ABSENT for c in columns)]
        for band in table.bands
    ]
    used = {band for span in spans_mhz for *_, band in overlaps(table, *span)}
    about = [tier_name(table.tier), KINDS[table.kind], table.case, "for several sources together" * table.sum_only]
    yield Paragraph(f"{table.citation} ({', '.join(filter(None, about))}):")
    yield Table(
        ["Frequency\n(MHz)", *("{}\n({})".format(*titles[column]) for column in columns)],
        rows,
        "l" * (len(columns) + 1),
        [number for number, band in enumerate(table.bands) if band in used],
    )
    notes = [
        "f is the frequency in MHz." * any("f" in cell for row in rows for cell in row),
        "The rows in bold apply." * (0 < len(used) < len(table.bands)),
        f"A shared edge belongs to {_EDGES[table.edges]}." if table.edges in _EDGES and len(rows) > 1 else "",
        "These limits are not averaged over time." * ("minutes" not in columns),
        "Fields are amplitudes, not rms values." * any(band.amplitude for band in used),
    ]
    if any(notes):
        yield Note(" ".join(filter(None, notes)))


def distinct_tables(tables: Sequence[Limits], spans_mhz: Collection[Span]) -> list[Limits]:
    """Without a table for sums that differs from the rule's main one only at other frequencies."""

    def used(table: Limits) -> set[tuple[float, float, str]]:
        return {(low, high, repr(band.cells)) for span in spans_mhz for low, high, band in overlaps(table, *span)}

    main = [used(table) for table in tables if not table.sum_only]
    return [table for table in tables if not (table.sum_only and any(used(table) <= other for other in main))]


def field_limit(table: Limits, frequency_mhz: float) -> str | None:
    """The limit on E, H or B, where it is that and not a printed power density that governs."""
    choices = [(band, column) for band in bands_at(table, frequency_mhz) for column in band.governing(table.governs)]
    band, column = min(choices, key=lambda choice: density_w_m2(table, choice[0], choice[1], frequency_mhz))
    return f"{cells.number(band.cells[column](frequency_mhz))} {_FIELDS[column][1]}" if column in _FIELDS else None


def _touches(span_mhz: Span | None, spans_mhz: Iterable[Span]) -> bool:
    return span_mhz is None or any(low <= span_mhz[1] and high >= span_mhz[0] for low, high in spans_mhz)


def restrictions(rule: Edition, tier: str, spans_mhz: Sequence[Span]) -> Iterator[tuple[list[str], Source]]:
    """The limits that hold near the body: each a row of quantity, limit and citation."""
    for sar in rule.sar:
        if sar.tier == tier and _touches(sar.mhz, spans_mhz):
            parts = {
                "whole body": (sar.whole_body_w_kg, None),
                "head and trunk": (sar.head_trunk_w_kg, sar.head_trunk_g),
                "limbs": (sar.limbs_w_kg, sar.limbs_g),
            }
            for part, (limit_w_kg, mass_g) in parts.items():
                if limit_w_kg:
                    limit = f"{limit_w_kg:g} W/kg" + (f" over {mass_g:g} g" if mass_g else "")
                    yield [f"SAR, {part}", limit, sar.citation], Source(sar.citation, sar.evidence, sar.note)
    for each in rule.power_density:
        if each.tier == tier and _touches(each.mhz, spans_mhz):
            limit = f"{each.w_m2:g} W/m²" + (f" over {each.area_cm2:g} cm²" if each.area_cm2 else "")
            quantity = f"{'Absorbed' if each.absorbed else 'Incident'} power density"
            yield [quantity, limit, each.citation], Source(each.citation, each.evidence, each.note)
