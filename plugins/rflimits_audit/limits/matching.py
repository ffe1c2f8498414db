"""Comparing printed tables of levels, and of thresholds by frequency, with an edition's.

A rule seldom prints its rows as a limit file has them: one table may hold two kinds of limit, and one row may span
several bands. So the comparison goes by frequency, and both ways. Each printed cell must equal the edition's figures
over its whole range, and each of the edition's figures must be printed over its whole band. Nothing is rounded.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from rflimits.catalog.confirmations import part_name
from rflimits.catalog.content import TIERS
from rflimits.catalog.edition import Edition
from rflimits.errors import InputError, quote
from rflimits.quantities.formula import Formula
from rflimits.quantities.physics import MICROTESLA_PER_A_M, W_M2_PER_UNIT
from rflimits.quantities.rounding import span_text
from rflimits_audit.limits import notation as notation
from rflimits_audit.limits.results import Comparison, Difference, PartResult
from rflimits_audit.limits.tables import QUANTITY_NAMES, LimitCell, LimitTable

_SAME = 1e-9  # the error of floating-point arithmetic
_DERIVED_B = 0.025  # rules print B beside H, each rounded to two digits
_LOWEST_MHZ = 0.003  # radio frequencies start here, and so do most editions, although the rule goes on below
_PROBES = (0.0, 0.2, 0.5, 0.8, 1.0)  # across a range, by its logarithm
_ROW_UNIT = 0.0  # stands for "f is in the unit of its row"

Span = tuple[float, float]


@dataclass(eq=False)
class _Figure:
    """One cell of the edition."""

    quantity: str
    mhz: Span
    formula: Formula
    size: float = 1.0  # of its unit
    unit: str = ""  # where a document may use another
    printed_spans: list[Span] = field(default_factory=list)


@dataclass(eq=False)
class _Part:
    """The edition's tables of one name, or an exemption's thresholds by frequency."""

    result: PartResult
    kind: str
    figures: list[_Figure]

    @property
    def is_complete(self) -> bool:
        return all(_covers(figure.printed_spans, figure.mhz) for figure in self.figures)


class _Overlap(NamedTuple):
    """A range in which a printed cell and a figure of the edition give the same quantity."""

    part: _Part
    figure: _Figure
    mhz: Span
    agrees: bool


class _Match(NamedTuple):
    """A printed cell, held against the edition."""

    cell: LimitCell
    overlaps: list[_Overlap]
    mhz: Span  # what the edition must cover

    @property
    def agrees(self) -> bool:
        if self.cell.column.quantity == "minutes" and not all(overlap.agrees for overlap in self.overlaps):
            return False
        return _covers([overlap.mhz for overlap in self.overlaps if overlap.agrees], self.mhz)


class _Fit(NamedTuple):
    """A printed table, held against some parts of the edition with one unit for f."""

    parts: list[_Part]
    rows: list[list[_Match]]

    @property
    def score(self) -> tuple[int, int]:
        """Count the limits that agree, and then the cells that the edition has a figure for."""
        limits = [match for row in self.rows for match in row if match.cell.column.quantity != "minutes"]
        return sum(match.agrees for match in limits), sum(bool(match.overlaps) for match in limits)

    @property
    def is_close(self) -> bool:
        agreeing, comparable = self.score
        return 2 * agreeing > comparable


def compare_levels(tables: Iterable[LimitTable], edition: Edition, document_text: str) -> Comparison:
    """Compare printed tables with the edition. Thresholds by frequency may be absent, as rules give them in words."""
    parts = _parts_of(edition)
    unmatched: list[str] = []
    printed = [part for table in tables for part in _by_tier_and_kind(table, unmatched)]
    distant = []
    for table in printed:
        fit = _best_fit(table, parts, document_text)
        if fit.is_close:
            _enter(fit, unmatched)
        else:
            distant.append(table)
    # A table that mostly disagrees is taken for one of the edition's only if the document has no better one.
    for table in distant:
        fit = _best_fit(table, [part for part in parts if not part.is_complete], document_text)
        if fit.score[1]:
            _enter(fit, unmatched)
        elif table.rows[-1][0][0].mhz[1] > _LOWEST_MHZ:
            unmatched.append(f"{_first_cell(table).line.place}: a table of limits that matches none of the edition's")
    for part in parts:
        part.result.agreeing = sum(_covers(figure.printed_spans, figure.mhz) for figure in part.figures)
        part.result.missing = _missing(part)
    results = [part.result for part in parts if part.kind != "threshold" or part.result.places]
    return Comparison(results, unmatched)


def _parts_of(edition: Edition) -> list[_Part]:
    """List the edition's tables of levels, and its exemptions that have a threshold for each band."""
    parts: dict[str, _Part] = {}

    def add(name: str, citation: str, tier: str | None, kind: str, figure: _Figure) -> None:
        part = parts.setdefault(name, _Part(PartResult(name, citation, tier, 0), kind, []))
        part.figures.append(figure)
        part.result.figures += 1

    for table in (table for table in edition.tables if not table.sum_only):
        for band in table.bands:
            for quantity, formula in band.cells.items():
                figure = _Figure(quantity, band.mhz, formula)
                if quantity == "s":
                    figure.size, figure.unit = W_M2_PER_UNIT[table.s_unit], table.s_unit.replace("2", "²")
                add(part_name(table), table.citation, table.tier, table.kind, figure)
    for exemption in edition.exemptions:
        for mhz, formula, size_w in thresholds_by_band(exemption.values.get("bands")):
            add(exemption.name, exemption.citation, None, "threshold", _Figure("threshold", mhz, formula, size_w))
    return list(parts.values())


def thresholds_by_band(bands: object) -> Iterator[tuple[Span, Formula, float]]:
    """Yield the range, formula and unit in W of each threshold in an exemption's `bands`, if it has such a key."""
    for band in bands if isinstance(bands, list) else ():
        for key, cell in band.items() if isinstance(band, dict) and "mhz" in band else ():
            if unit := re.search(r"(?:^|_)(m?w)(?:_|$)", key):
                yield (band["mhz"][0], band["mhz"][1]), Formula(cell), 1e-3 if unit[1] == "mw" else 1.0


def _first_cell(table: LimitTable) -> LimitCell:
    return table.rows[0][0][0]


def _by_tier_and_kind(table: LimitTable, unmatched: list[str]) -> Iterator[LimitTable]:
    """Split a table that has several tiers or kinds. Add the cells that cannot be compared to `unmatched`."""
    rows_by_label: dict[tuple[str | None, str | None], list[list[list[LimitCell]]]] = {}
    for readings in table.rows:
        readings = [_comparable(cells, unmatched if cells is readings[0] else []) for cells in readings]
        limits = [cell for cell in readings[0] if cell.column.quantity != "minutes"]
        for label in dict.fromkeys((cell.tier, cell.kind) for cell in limits):
            own = [[cell for cell in cells if _is_for(cell, label)] for cells in readings]
            rows_by_label.setdefault(label, []).append([cells for cells in own if cells])
    for rows in rows_by_label.values():
        yield LimitTable(rows, table.notes)


def _is_for(cell: LimitCell, label: tuple[str | None, str | None]) -> bool:
    """Tell whether a cell belongs to a tier and kind. A column of averaging times may serve several."""
    if cell.column.quantity == "minutes":
        return cell.tier in (None, label[0]) and cell.kind in (None, label[1])
    return (cell.tier, cell.kind) == label


def _comparable(cells: Sequence[LimitCell], unmatched: list[str]) -> list[LimitCell]:
    """Return the readable cells of a row, with only the first of each quantity, tier and kind."""
    kept: dict[object, LimitCell] = {}
    for cell in cells:
        key = (cell.column.quantity, cell.tier, cell.kind)
        if cell.formula and 0 < cell.mhz[0] <= cell.mhz[1] and key not in kept:
            kept[key] = cell
        elif max(cell.mhz) > _LOWEST_MHZ or not cell.mhz[1]:
            under = f" under {quote(cell.column.heading)}" if cell.column.heading else ""
            why = "is in a second column of its quantity" if key in kept else "could not be read"
            unmatched.append(f"{cell.line.place}: {quote(cell.text)} for {cell.band}{under} {why}")
    return list(kept.values())


def _best_fit(table: LimitTable, parts: Sequence[_Part], document_text: str) -> _Fit:
    """Hold a table against each tier that its caption allows, with each unit that f may have, and keep the best."""
    first = next((cell for cell in table.rows[0][0] if cell.column.quantity != "minutes"), _first_cell(table))
    choices = {part.result.tier or part.result.part: part for part in parts}
    units_mhz = _units_of_f(table.notes, document_text)
    fits = []
    for choice in choices:
        if first.tier and choice in TIERS[:2] and choice != first.tier:
            continue
        own = [part for part in parts if choice in (part.result.tier, part.result.part) and _may_be(part, first.kind)]
        for unit_mhz in units_mhz:
            rows = [[_match_row(cells, own, unit_mhz) for cells in readings] for readings in table.rows]
            fits.append(_Fit(own, [max(row, key=lambda cells: sum(match.agrees for match in cells)) for row in rows]))
    return max(fits, key=lambda fit: fit.score, default=_Fit([], []))


def _may_be(part: _Part, named_kind: str | None) -> bool:
    """Tell whether a table whose caption names this kind of limit, or none, may print `part`."""
    if named_kind is None:
        return part.kind != "peak"
    if named_kind == "whole-body":
        return part.kind in ("whole-body", "stimulation")  # the two are often printed together
    return part.kind == named_kind


def _units_of_f(notes: Iterable[str], document_text: str) -> list[float]:
    """List the units, in MHz, that the text near a table gives to f; else those that the document gives; else all."""
    # A note that has a formula of its own gives the unit for that.
    nearby = " ".join(note for note in map(notation.plain_text, notes) if not re.search(r"[0-9] ?/ ?f|\bf ?\^", note))
    return _stated_units(nearby) or _stated_units(document_text) or [1.0, _ROW_UNIT, 1e3, 1e-6]


@lru_cache(maxsize=2)  # the whole document is asked for each table
def _stated_units(text: str) -> list[float]:
    """List the units, in MHz, that sentences such as "f is in GHz" give to f."""
    stated = re.findall(r"\bf\b[^.;0-9]{0,50}?(?:\bin |\ben |\()(kilo|mega|giga|[kmg]?)(?:hz|hertz)\b", text)
    units = [notation.MHZ_PER_UNIT[f"{prefix[:1]}hz"] for prefix in stated]
    if re.search(r"\bf\b[^.;]{0,60}(?:as indicated|column)", text):
        units.append(_ROW_UNIT)
    return list(dict.fromkeys(units))


def _match_row(cells: Sequence[LimitCell], parts: Sequence[_Part], unit_mhz: float) -> list[_Match]:
    """Hold a row against `parts`. Its averaging time is held only against the parts whose limits the row prints."""
    limits = [_match(cell, parts, unit_mhz) for cell in cells if cell.column.quantity != "minutes"]
    overlaps = [overlap for match in limits for overlap in match.overlaps]
    own_parts = [part for part in parts if any(each.part is part and each.agrees for each in overlaps)]
    own_parts = own_parts or [overlap.part for overlap in overlaps[:1]]
    return [*limits, *(_match(cell, own_parts, unit_mhz) for cell in cells if cell.column.quantity == "minutes")]


def _match(cell: LimitCell, parts: Sequence[_Part], unit_mhz: float) -> _Match:
    """Find where the edition gives the quantity of `cell` within its range, and whether the two agree there."""
    row_unit_mhz = notation.frequency_unit_mhz(cell.band) or 1.0
    unit_mhz = notation.unit_of_f_mhz(cell.text) or unit_mhz or row_unit_mhz
    overlaps = []
    for part in parts:
        quantity = cell.column.quantity
        if quantity == "b" and not any(figure.quantity == "b" for figure in part.figures):
            quantity = "h"
        for figure in part.figures:
            low, high = max(cell.mhz[0], figure.mhz[0]), min(cell.mhz[1], figure.mhz[1])
            if figure.quantity == quantity and (low < high or (low, high) in (figure.mhz, cell.mhz)):
                overlaps.append(_Overlap(part, figure, (low, high), _agree(cell, unit_mhz, figure, low, high)))
    low, high = cell.mhz
    if overlaps and low == notation.OPEN_MHZ[0]:
        low = min(overlap.mhz[0] for overlap in overlaps)
    if overlaps and high == notation.OPEN_MHZ[1]:
        high = max(overlap.mhz[1] for overlap in overlaps)
    return _Match(cell, overlaps, (max(low, _LOWEST_MHZ), high))


def _agree(cell: LimitCell, unit_mhz: float, figure: _Figure, low_mhz: float, high_mhz: float) -> bool:
    """Tell whether a printed cell and the edition's figure have the same values from `low_mhz` to `high_mhz`."""
    assert cell.formula
    size, tolerance = figure.size, _SAME
    if cell.column.quantity != figure.quantity:
        size, tolerance = MICROTESLA_PER_A_M, _DERIVED_B
    probes_mhz = [low_mhz * (high_mhz / low_mhz) ** share for share in _PROBES]
    try:
        return all(
            math.isclose(cell.formula(mhz / unit_mhz) * cell.column.size, figure.formula(mhz) * size, rel_tol=tolerance)
            for mhz in probes_mhz
        )
    except InputError:
        return False


def _covers(spans: Iterable[Span], mhz: Span) -> bool:
    """Tell whether `spans` leave no gap in the range `mhz`."""
    reached_mhz = mhz[0]
    for low, high in sorted(spans):
        if low <= reached_mhz <= high:
            reached_mhz = high
            if high >= mhz[1]:
                return True
    return False


def _enter(fit: _Fit, unmatched: list[str]) -> None:
    """Mark the edition's figures that a table prints, and give each cell that disagrees to the part that it is for."""
    all_overlaps = [overlap for row in fit.rows for match in row for overlap in match.overlaps]
    table_support = _support(all_overlaps)
    lowest_mhz = min(figure.mhz[0] for part in fit.parts for figure in part.figures)
    highest_mhz = max(figure.mhz[1] for part in fit.parts for figure in part.figures)
    entered = []
    for row in fit.rows:
        first = row[0].cell
        is_beyond = first.mhz[1] <= lowest_mhz or first.mhz[0] >= highest_mhz
        if is_beyond and not any(match.overlaps for match in row):
            if first.mhz[1] > _LOWEST_MHZ:
                unmatched.append(f"{first.line.place}: {first.band} is beyond the edition's frequencies")
            continue
        if first.mhz[0] < _LOWEST_MHZ == lowest_mhz and first.mhz[0] != notation.OPEN_MHZ[0]:
            unmatched.append(f"{first.line.place}: {first.band} starts below the edition's frequencies")
        row_overlaps = [overlap for match in row for overlap in match.overlaps]
        for match in row:
            if match.agrees:
                parts = [overlap.part for overlap in match.overlaps if overlap.agrees]
                for overlap in match.overlaps:
                    if overlap.agrees and overlap.figure.quantity == match.cell.column.quantity:
                        overlap.figure.printed_spans.append(overlap.mhz)
            else:
                # It is taken for the part that most of its row, and then most of its table, agree with.
                row_support = _support(row_overlaps)
                candidates = [overlap.part for overlap in match.overlaps or row_overlaps] or list(table_support)
                parts = [max(candidates, key=lambda part: (row_support[part], table_support[part]))]
                parts[0].result.differences.append(_difference(match, parts[0]))
            for part in parts:
                if part not in entered:
                    entered.append(part)
                    part.result.places.append(first.line.place)


def _support(overlaps: Iterable[_Overlap]) -> Counter[_Part]:
    """Count the agreeing overlaps of each part that has any overlap."""
    counts = Counter[_Part]()
    for overlap in overlaps:
        counts[overlap.part] += overlap.agrees
    return counts


def _difference(match: _Match, part: _Part) -> Difference:
    """Set a disagreeing cell beside what `part` has in its range, with the bands unless it has just that one."""
    cell = match.cell
    figures = [overlap.figure for overlap in match.overlaps if overlap.part is part]
    texts = []
    for figure in figures:
        text = figure.formula.text
        if figure.quantity != cell.column.quantity:
            text += " A/m"
        elif figure.size != cell.column.size:
            text += f" {figure.unit or ('W' if figure.size == 1 else 'mW')}"
        texts.append(text if figure.mhz == cell.mhz else f"{text} for {span_text(*figure.mhz)}")
    what = f"{QUANTITY_NAMES[str(cell.column.quantity)]} for {cell.band}"
    return Difference(cell.line, cell.column_index, what, cell.text, ", ".join(texts) or None)


def _missing(part: _Part) -> list[str]:
    """Name the figures of a part that the document neither prints nor contradicts, with neighbouring bands joined."""
    if not part.result.places or part.result.differences:
        return []
    spans_by_quantity: dict[str, list[Span]] = {}
    for figure in part.figures:
        if not _covers(figure.printed_spans, figure.mhz):
            spans = spans_by_quantity.setdefault(figure.quantity, [])
            low_mhz = spans.pop()[0] if spans and spans[-1][1] == figure.mhz[0] else figure.mhz[0]
            spans.append((low_mhz, figure.mhz[1]))
    return [
        f"{QUANTITY_NAMES[quantity]} for {span_text(*span)}"
        for quantity, spans in spans_by_quantity.items()
        for span in spans
    ]
