"""Comparing a rule's own text with an edition.

The comparison goes both ways, and nothing is rounded. Each printed cell must equal the edition's figures over its whole
range, and each of the edition's figures must be printed over its whole band.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from rflimits.catalog.confirmations import fingerprints
from rflimits.catalog.content import TIERS
from rflimits.catalog.edition import Edition
from rflimits.catalog.threshold_grid import threshold_grid
from rflimits.errors import InputError, quote
from rflimits.quantities.formula import Formula
from rflimits.quantities.rounding import span_text
from rflimits.text import listed
from rflimits_audit.findings import Finding, answer_of
from rflimits_audit.limits import matching, notation
from rflimits_audit.limits.grids import threshold_grids
from rflimits_audit.limits.matching import Overlap, Recorded
from rflimits_audit.limits.tables import Column, LimitCell, LimitTable, limit_lines, limit_tables
from rflimits_tables.blocks import Place
from rflimits_tables.books import Book

_MOST_LINES = 50_000
_SAME = 1e-9  # the error of floating-point arithmetic
_LOWEST_MHZ = 0.003  # radio frequencies start here, and so do most editions, although the rule goes on below
# The kinds of limit that a table may print, by the one that its caption names. Others print only their own.
_KINDS = {None: ("whole-body", "stimulation", "local"), "whole-body": ("whole-body", "stimulation")}


class RuleText(NamedTuple):
    """The tables of limits and the grids of thresholds in a document."""

    tables: Sequence[LimitTable]
    text: str  # all of it, as `plain_text` writes it


class _Match(NamedTuple):
    """A printed cell, held against the edition."""

    cell: LimitCell
    overlaps: list[Overlap]
    part: str | None  # that it is taken to be for; None if it is beyond the frequencies of them all

    @property
    def agrees(self) -> bool:
        spans = [overlap.mhz for overlap in self.overlaps if overlap.agrees]
        if not spans or (self.cell.column.quantity == "minutes" and len(spans) < len(self.overlaps)):
            return False
        # An open range, or one that starts below radio frequencies, need only agree as far as the edition goes.
        low, high = self.cell.mhz
        if low < _LOWEST_MHZ:
            low = min(overlap.mhz[0] for overlap in self.overlaps)
        if high == notation.OPEN_MHZ[1]:
            high = max(overlap.mhz[1] for overlap in self.overlaps)
        return matching.covers(spans, (low, high))


def read_rule_text(book: Book) -> RuleText:
    lines = limit_lines(book)
    if len(lines) > _MOST_LINES:
        raise InputError(f"has over {_MOST_LINES} lines, which is too long for a rule's text; keep only its tables")
    text = notation.plain_text(" ".join(line.text for line in lines))
    return RuleText([*limit_tables(lines), *threshold_grids(lines)], text)


def holds_only_limits(book: Book) -> bool:
    """Tell whether a file in which no results were found is a rule's text, which seldom speaks of dBm or dBi.

    An exhibit whose results could not be read must not pass because the limits that it reprints are right.
    """
    try:
        tables, text = read_rule_text(book)
    except InputError:
        return False
    return bool(tables) and not re.search(r"(?<![a-z])db[mi]\b", text)


def compare(document: RuleText, edition: Edition, tiers: Collection[str] = ()) -> dict[str, Any]:
    """Compare a document with an edition, and return the answer as its JSON holds it.

    With `tiers`, the tables of other tiers need not be found.
    """
    figures = [figure for figure in matching.recorded_figures(edition) if not figure.sum_only]
    for exemption in edition.exemptions:
        for (mhz, mm), threshold_mw in threshold_grid(exemption).items():
            column = Column("threshold", 1e-3, "mW", mm)
            figures.append(Recorded(exemption.name, exemption.citation, column, (mhz, mhz), Formula(threshold_mw)))
    unmatched: list[str] = []
    tables = list(_matched_tables(document, figures, unmatched))
    matches = [match for table in tables for match in table]
    findings = [_difference(match, edition) for match in matches if match.part and not match.agrees]
    unprinted = _unprinted(figures, matches)

    parts = []
    for name in dict.fromkeys(figure.part for figure in figures):
        own = [figure for figure in figures if figure.part == name]
        part = _outcome_of(own, [figure for figure in unprinted if figure.part == name], tables)
        if own[0].tier:
            is_wanted = not tiers or own[0].tier in tiers
        else:  # rules mostly give a threshold by frequency in words
            is_wanted = bool(part["places"] or own[0].column.distance_mm)
        if is_wanted or part["outcome"] == "differs":
            parts.append(part)
    count = sum(part["agreeing"] for part in parts) + len(findings)
    is_whole = not unmatched and {part["outcome"] for part in parts} == {"agrees"}
    return answer_of(findings, is_whole, {"limit-table": count}) | {
        "rule": edition.key,
        "revision": edition.revision,
        "reprints": [f"{at} is the table of {edition.key}, {part['part']}" for part in parts for at in part["places"]],
        "unchecked": list(dict.fromkeys(unmatched)),
        "tables": parts,
        "not_compared": [name for name in fingerprints(edition) if all(name != part["part"] for part in parts)],
    }


def where(place: Place) -> str:
    return f"{place.sheet}, row {place.row}" if place.sheet else f"line {place.row}"


def _matched_tables(document: RuleText, figures: Sequence[Recorded], unmatched: list[str]) -> Iterator[list[_Match]]:
    """Yield the cells of each table that is one of the edition's. Add what cannot be compared to `unmatched`."""
    fits = [(table, _best_fit(table, figures, document)) for table in document.tables]
    # A table that mostly disagrees is taken for one of the edition's only if the document has no better one.
    unprinted = _unprinted(figures, (match for _, fit in fits if _is_close(fit) for match in fit))
    open_parts = {figure.part for figure in unprinted}
    for table, fit in fits:
        if not _is_close(fit):
            fit = _best_fit(table, [figure for figure in figures if figure.part in open_parts], document)
        if any(_score(fit)):
            yield fit
        elif table.cells[-1].mhz[1] > _LOWEST_MHZ:
            unmatched.append(f"{where(table.cells[0].place)}: a table of limits that matches none of the edition's")
            fit = []
        for cell, _, part in fit:
            if cell.mhz[1] > _LOWEST_MHZ and (not part or notation.OPEN_MHZ[0] < cell.mhz[0] < _LOWEST_MHZ):
                unmatched.append(f"{where(cell.place)}: {cell.band} goes beyond the edition's frequencies")
        for cells, *_ in table.rows:
            for cell in cells:
                if cell not in _comparable(cells) and not 0 < cell.mhz[1] <= _LOWEST_MHZ:
                    under = f" under {quote(cell.column.heading)}" if cell.column.heading else ""
                    why = "is in a second column of its quantity" if cell.formula else "could not be read"
                    unmatched.append(f"{where(cell.place)}: {quote(cell.text)} for {cell.band}{under} {why}")


def _comparable(cells: Sequence[LimitCell]) -> list[LimitCell]:
    """Return the readable cells of a row, with only the first of each quantity, tier and kind."""
    kept: dict[object, LimitCell] = {}
    for cell in cells:
        if cell.formula:
            kept.setdefault((cell.column.quantity, cell.column.distance_mm, cell.tier, cell.kind), cell)
    return list(kept.values())


def _score(matches: Sequence[_Match]) -> tuple[int, int]:
    """Count the limits that agree, and then those that the edition has a figure for."""
    limits = [match for match in matches if match.cell.column.quantity != "minutes"]
    return sum(match.agrees for match in limits), sum(bool(match.overlaps) for match in limits)


def _is_close(matches: Sequence[_Match]) -> bool:
    agreeing, comparable = _score(matches)
    return 2 * agreeing > comparable


def _best_fit(table: LimitTable, figures: Sequence[Recorded], document: RuleText) -> list[_Match]:
    """Hold a table against each tier and exemption, with each unit that f may have, and keep the best."""
    # A note that has a formula of its own gives the unit for that.
    notes = (note for note in map(notation.plain_text, table.notes) if not re.search(r"[0-9] ?/ ?f|\bf ?\^", note))
    units_mhz = _units_of_f(" ".join(notes)) or _units_of_f(document.text) or [1.0, matching.ROW_UNIT, 1e3, 1e-6]
    fits = []
    for source in matching.by_source(figures):
        for unit_mhz in units_mhz:
            fit: list[_Match] = []
            for row in table.rows:
                readings = [_match_row(_comparable(cells), source, figures, unit_mhz) for cells in row]
                fit += max(readings, key=lambda matches: sum(match.agrees for match in matches))
            fits.append(fit)
    return max(fits, key=_score, default=[])


def _units_of_f(text: str) -> list[float]:
    """List the units, in MHz, that sentences such as "f is in GHz" give to f."""
    stated = re.findall(r"\bf\b[^.;0-9]{0,50}?(?:\bin |\ben |\()(kilo|mega|giga|[kmg]?)(?:hz|hertz)\b", text)
    units = [notation.MHZ_PER_UNIT[f"{prefix[:1]}hz"] for prefix in stated]
    if re.search(r"\bf\b[^.;]{0,60}(?:as indicated|column)", text):
        units.append(matching.ROW_UNIT)
    return list(dict.fromkeys(units))


def _match_row(
    cells: Sequence[LimitCell], source: Sequence[Recorded], figures: Sequence[Recorded], unit_mhz: float
) -> list[_Match]:
    """Hold a row against `source`, or against those of `figures` that are of the tier which a cell is printed for."""
    candidates, found = {}, {}
    for cell in (cell for cell in cells if cell.column.quantity != "minutes"):
        own = [one for one in figures if one.tier == cell.tier] if cell.tier and source[0].tier in TIERS[:2] else source
        candidates[cell] = [one for one in own if not one.kind or one.kind in _KINDS.get(cell.kind, [cell.kind])]
        found[cell] = matching.overlaps(cell, candidates[cell], [unit_mhz], _SAME)
    # The parts whose limits the row prints. Its averaging time is held only against those.
    overlaps = [overlap for each in found.values() for overlap in each]
    parts = [overlap.recorded.part for overlap in [each for each in overlaps if each.agrees] or overlaps[:1]]
    for cell in (cell for cell in cells if cell.column.quantity == "minutes" and parts):
        candidates[cell] = [one for one in figures if one.part in parts and cell.tier in (None, one.tier)]
        found[cell] = matching.overlaps(cell, candidates[cell], [unit_mhz], _SAME)
    matches = []
    for cell, overlaps in found.items():
        near = [overlap.recorded for overlap in overlaps]
        near = near or [one for one in candidates[cell] if one.mhz[0] < cell.mhz[1] and cell.mhz[0] < one.mhz[1]]
        nearest = max(near, key=lambda one: (one.part in parts, one.mhz == cell.mhz), default=None)
        matches.append(_Match(cell, overlaps, nearest.part if nearest else None))
    return matches


def _unprinted(figures: Iterable[Recorded], matches: Iterable[_Match]) -> list[Recorded]:
    """List the figures that the cells which agree do not print over their whole bands."""
    spans = defaultdict(list)
    for match in matches:
        for recorded, mhz, agrees in match.overlaps if match.agrees else ():
            if agrees and recorded.column.quantity == match.cell.column.quantity:
                spans[recorded].append(mhz)
    return [figure for figure in figures if not matching.covers(spans[figure], figure.mhz)]


def _outcome_of(
    figures: Sequence[Recorded], unprinted: Sequence[Recorded], tables: Sequence[Sequence[_Match]]
) -> dict[str, Any]:
    """Sum up how the `figures` of one part compare, as an entry of the JSON's `tables`."""
    name, agreeing = figures[0].part, len(figures) - len(unprinted)
    own = [[match for match in table if match.part == name] for table in tables]
    if not all(match.agrees for table in own for match in table):
        outcome = "differs"
    elif unprinted:
        outcome = "partly-found" if agreeing else "not-found"
    else:
        outcome = "agrees"
    return {
        "part": name,
        "citation": figures[0].citation,
        "outcome": outcome,
        "figures": len(figures),
        "agreeing": agreeing,
        "places": [where(table[0].cell.place) for table in own if table],
        "missing": _names_of(unprinted) if outcome == "partly-found" else [],
    }


def _names_of(figures: Sequence[Recorded]) -> list[str]:
    """Name some figures, with the neighbouring bands of one quantity joined."""
    spans = defaultdict[Column, list[notation.Span]](list)
    for figure in figures:
        own, (low_mhz, high_mhz) = spans[figure.column], figure.mhz
        if own and own[-1][1] == low_mhz:
            low_mhz = own.pop()[0]
        own.append((low_mhz, high_mhz))
    names = []
    for column, own in spans.items():
        at = f" at {column.distance_mm:g} mm" if column.distance_mm else ""
        names.append(f"{matching.QUANTITY_NAMES[column.quantity]}{at} for {listed(span_text(*span) for span in own)}")
    return names


def _difference(match: _Match, edition: Edition) -> Finding:
    """Set a disagreeing cell beside what its part has in its range, with the bands unless it has just that one."""
    cell = match.cell
    recorded = [
        matching.in_words(figure, cell) + ("" if figure.mhz == cell.mhz else f" for {span_text(*figure.mhz)}")
        for figure, *_ in match.overlaps
        if figure.part == match.part
    ]
    right = ", ".join(recorded) or "none"
    return Finding(
        code="limit-table",
        message=f"The {matching.name_of(cell)} is printed as {cell.text}; {edition.key} has {right}.",
        sheet_row=cell.place.row,
        name=str(match.part),
        column=cell.place.letter,
        printed=cell.text,
        right=right,
        sheet=cell.place.sheet,
    )
