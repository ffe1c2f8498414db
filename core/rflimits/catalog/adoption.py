"""Adoption: one edition takes over another's tables, whole or scaled, so that no table is typed twice."""

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from rflimits.catalog.bands import EXCLUDES_HIGH, EXCLUDES_LOW, KINDS, LIMIT_COLUMNS, Band
from rflimits.catalog.content import TIERS, Adoption, Caution, DensityLimit, RuleData, SarLimit
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.errors import InputError, place, suggest
from rflimits.quantities.formula import Formula, FunctionLookup

BasicLimit = TypeVar("BasicLimit", SarLimit, DensityLimit)


def resolve(edition: Edition, find_edition: Callable[[str], Edition], functions: FunctionLookup) -> Edition:
    """Return `edition` with everything that it adopts filled in, and its tables sorted by tier and kind.

    `find_edition` gives the adopted edition for a key such as "icnirp@1998".
    """
    tables = list(edition.tables)
    exemptions = list(edition.exemptions)
    cautions = list(edition.cautions)
    sar_limits = list(edition.sar)
    density_limits = list(edition.power_density)
    for number, adoption in enumerate(edition.adoptions, 1):
        with place(f"adopt {number}"):
            source = find_edition(adoption.edition)
            adopted = list(_adopt_tables(source, adoption, functions))
            takes_other_parts = adoption.sar or adoption.power_density or adoption.exemptions
            if not adopted and (source.tables or source.no_figures or not takes_other_parts):
                raise InputError(f"{source.key} has no table of that tier, kind and range; correct them")
            exemptions += _adopt_exemptions(source, adoption)
        tables += _merge_equal_sum_tables(adopted)
        if adoption.sar:
            sar_limits += _adopt_restrictions(source.sar, adoption, source.key)
        if adoption.power_density:
            density_limits += _adopt_restrictions(source.power_density, adoption, source.key)
        cautions += _adopt_cautions(source, adoption, {table.kind for table in adopted})
    tier_order = [*TIERS, *(table.tier for table in tables)]
    tables.sort(key=lambda table: (tier_order.index(table.tier), KINDS.index(table.kind)))
    return replace(
        edition,
        tables=tuple(tables),
        sar=tuple(sar_limits),
        power_density=tuple(density_limits),
        exemptions=tuple(exemptions),
        cautions=tuple(dict.fromkeys(cautions)),
    )


def _adopt_tables(source: Edition, adoption: Adoption, functions: FunctionLookup) -> Iterator[Table]:
    """Yield the tables of `source` that have the adopted tier, kind and range, under the adopting rule's citation."""
    for table in source.tables:
        if adoption.tier not in (None, table.tier) or table.kind not in (adoption.kinds or KINDS):
            continue
        bands = [_adopt_band(band, adoption, functions) for band in table.bands]
        if any(bands):
            yield replace(
                table,
                tier=adoption.as_tier or table.tier,
                citation=adoption.citation,
                evidence=_adopted_evidence(adoption, table.evidence),
                edges=adoption.edges or table.edges,
                note=adoption.note or table.note,
                bands=tuple(band for band in bands if band),
                adopted_from=adoption.edition,
            )


def _adopt_band(band: Band, adoption: Adoption, functions: FunctionLookup) -> Band | None:
    """Cut a band to the adopted range and columns, and scale it. Return None if no limit is left."""
    if not (adoption.mhz or adoption.columns or adoption.scale):
        return band
    adopted_low, adopted_high = adoption.mhz or band.mhz
    low = max(band.mhz[0], adopted_low)
    high = min(band.mhz[1], adopted_high)
    only_touches = low == high and band.mhz[0] < band.mhz[1]
    if low > high or only_touches:
        return None
    cells = _adopt_cells(band, adoption, functions)
    if not any(column in cells for column in LIMIT_COLUMNS):
        return None
    # An end stays excluded if the band or the adoption that it came from excludes it.
    ranges = [(band.excludes, band.mhz), (adoption.excludes, (adopted_low, adopted_high))]
    excludes_low = any(excludes in EXCLUDES_LOW and mhz[0] == low for excludes, mhz in ranges)
    excludes_high = any(excludes in EXCLUDES_HIGH and mhz[1] == high for excludes, mhz in ranges)
    return replace(band, mhz=(low, high), cells=cells, excludes=_excludes_value(excludes_low, excludes_high))


def _adopt_cells(band: Band, adoption: Adoption, functions: FunctionLookup) -> dict[str, Formula]:
    """Return the band's averaging time and its adopted columns, with the adoption's scale applied to the limits."""
    cells = {}
    for column, cell in band.cells.items():
        if column == "minutes":
            cells[column] = cell
        elif column in (adoption.columns or LIMIT_COLUMNS):
            # The scale is on power, so fields take its root.
            factor = f"{adoption.scale}" if column == "s" else f"sqrt({adoption.scale})"
            cells[column] = Formula(f"{factor}*({cell.text})", functions) if adoption.scale else cell
    return cells


def _excludes_value(excludes_low: bool, excludes_high: bool) -> str | None:
    """Return the value of a band's `excludes` key that leaves out these ends."""
    if excludes_low and excludes_high:
        return "both"
    if excludes_low:
        return "low"
    return "high" if excludes_high else None


def _merge_equal_sum_tables(tables: Sequence[Table]) -> list[Table]:
    """Merge a table for single sources with its table for sums, if the two have the same figures.

    A rule may divide by other values in sums than its levels, as ICNIRP 1998 does at low frequencies. If only a range
    in which they agree was adopted, one table can serve for both.
    """

    def figures(table: Table, columns: Collection[str]) -> object:
        bands = [
            (band.mhz, {column: cell.text for column, cell in band.cells.items() if column in columns})
            for band in table.bands
        ]
        return table.tier, table.kind, table.s_unit, bands

    kept = list(tables)
    for single, for_sums in itertools.permutations(tables, 2):
        is_pair = single.sum == "none" and for_sums.sum_only and not for_sums.sum_governs
        columns = {"minutes", *(column for band in for_sums.bands for column in band.cells)}
        if is_pair and figures(single, columns) == figures(for_sums, columns):
            merged = replace(single, sum=for_sums.sum)
            kept = [merged if table is single else table for table in kept if table is not for_sums]
    return kept


def _adopt_exemptions(source: Edition, adoption: Adoption) -> Iterator[RuleData]:
    """Yield the exemptions of `source` that the adoption names, and refuse a name that `source` lacks."""
    offered = {exemption.name: exemption for exemption in source.exemptions}
    for name in adoption.exemptions:
        if name not in offered:
            raise InputError(f"exemptions: {source.key} has no '{name}'. {suggest(name, offered)}")
        yield offered[name]._replace(adopted_from=source.key)


def _adopt_restrictions(limits: Iterable[BasicLimit], adoption: Adoption, source_key: str) -> list[BasicLimit]:
    """Return the SAR or power density `limits` of the adopted tier, under the adopting rule's citation."""
    return [
        limit._replace(
            tier=adoption.as_tier or limit.tier,
            citation=adoption.citation,
            evidence=_adopted_evidence(adoption, limit.evidence),
            adopted_from=source_key,
        )
        for limit in limits
        if adoption.tier in (None, limit.tier)
    ]


def _adopt_cautions(source: Edition, adoption: Adoption, adopted_kinds: Collection[str]) -> Iterator[Caution]:
    """Yield the cautions of `source` that go with an adopted kind of table and concern the adopted tier."""
    for caution in source.cautions:
        concerns_tier = not caution.tier or adoption.tier in (None, caution.tier)
        if caution.follows in adopted_kinds and concerns_tier:
            yield caution._replace(tier=adoption.as_tier or adoption.tier or caution.tier, adopted_from=source.key)


def _adopted_evidence(adoption: Adoption, source_evidence: str) -> str:
    """Return the evidence tag of an adopted limit: the adoption's own, unless the source is unverified."""
    if source_evidence == "unverified":
        return source_evidence
    return adoption.evidence or source_evidence
