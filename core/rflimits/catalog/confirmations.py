"""Which parts of an edition a lab's records confirm.

A part is a table of levels, an exemption's thresholds, a tier's basic restrictions, or the rule for adding sources.
A record names each part with a fingerprint of its figures, and covers it only while the figures still have that
fingerprint. No evidence tag and no revision hash depends on a record.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from rflimits.catalog.bands import Band
from rflimits.catalog.confirmation_records import FINGERPRINT_DIGITS, Confirmation
from rflimits.catalog.content import DensityLimit, RuleData, SarLimit
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.errors import Notice
from rflimits.quantities.formula import Formula
from rflimits.text import listed

SUMMATION = "summation"  # the part that says how sources add, with the tables that only sums use
# Rewording one of these leaves a record standing.
_WORDING_KEYS = ("citation", "evidence", "note", "adopted_from", "title", "short_name", "caveat", "method", "formula")

Item = Table | SarLimit | DensityLimit | RuleData | str  # a str is a part's name, such as that of an exemption


def part_name(item: Item) -> str:
    """Return the name by which a record lists `item`, such as "public whole-body" or "ised-sar"."""
    if isinstance(item, Table):
        return SUMMATION if item.sum_only else " ".join(filter(None, (item.tier, item.kind, item.case)))
    if isinstance(item, SarLimit):
        return f"{item.tier} sar"
    if isinstance(item, DensityLimit):
        return f"{item.tier} power-density"
    return item if isinstance(item, str) else item.name


def parts(edition: Edition) -> dict[str, list[Any]]:
    """Group the edition's tables, exemptions and basic restrictions by the name of their part."""
    grouped: dict[str, list[Any]] = {}
    items: Iterable[Item] = (*edition.tables, *edition.exemptions, *edition.sar, *edition.power_density)
    for item in items:
        grouped.setdefault(part_name(item), []).append(item)
    if edition.tables:
        grouped[SUMMATION] = grouped.pop(SUMMATION, [])
    return grouped


@lru_cache(maxsize=32)
def fingerprints(edition: Edition) -> dict[str, str]:
    """Return the fingerprint of each part of an edition, by its name. Records in users' files depend on this recipe."""
    import hashlib  # only a lab's record needs it, and it slows every start

    found = {}
    for name, items in parts(edition).items():
        figures = [_figures_of(item) for item in items]
        if name == SUMMATION:
            figures += [[part_name(table), table.sum, table.sum_governs] for table in edition.tables]
        texts = sorted(json.dumps(_canonical(each), sort_keys=True, default=str) for each in figures)
        found[name] = hashlib.sha256(json.dumps([name, texts]).encode()).hexdigest()[:FINGERPRINT_DIGITS]
    return found


def _figures_of(item: Table | SarLimit | DensityLimit | RuleData) -> Any:
    """Return all that `item` says apart from its wording and its evidence."""
    if not isinstance(item, Table):
        return {key: value for key, value in item._asdict().items() if key not in _WORDING_KEYS}
    has_density = any("s" in band.cells for band in item.bands)
    return {
        "s_unit": item.s_unit if has_density else None,
        **{key: getattr(item, key) for key in ("tier", "kind", "edges", "governs", "selector")},
        "bands": [_band_figures(band) for band in item.bands],
    }


def _band_figures(band: Band) -> dict[str, Any]:
    cells = {column: _cell_figures(cell, band) for column, cell in band.cells.items()}
    return {"mhz": band.mhz, **cells, "excludes": band.excludes, "amplitude": band.amplitude, "brief": band.brief}


def _cell_figures(cell: Formula, band: Band) -> Any:
    """Return a cell's power law, however it is spelt. Any other formula goes by its text and three of its values."""
    if cell.law:
        return cell.law
    low_mhz, high_mhz = band.mhz
    # The values change with a plugin's function, which the text only names.
    return ["".join(cell.text.split()), *(cell(mhz) for mhz in (low_mhz, (low_mhz + high_mhz) / 2, high_mhz))]


def _canonical(value: Any) -> Any:
    """Write every number in one way, and drop unset keys, so that a key that a later release adds lapses nothing."""
    if isinstance(value, Mapping):
        return {key: _canonical(item) for key, item in value.items() if item is not None and item is not False}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value + 0.0:.10g}"
    return value


def confirmation_of(edition: Edition | None, item: Item) -> Confirmation | None:
    """Return the newest record that confirms the present figures of `item`, if there is one."""
    if edition is None or not edition.confirmations:
        return None
    name = part_name(item)
    present = (name, fingerprints(edition).get(name))
    covering = [record for record in reversed(edition.confirmations) if present in record.figures]
    return max(covering, key=lambda record: record.date, default=None)


def statement_on(edition: Edition | None, item: Item) -> str | None:
    """Return who compared `item` with what document, and when, or None if no record covers it."""
    record = confirmation_of(edition, item)
    return record.statement if record else None


def evidence_text(edition: Edition | None, item: Item, evidence: str) -> str:
    """Return the lab's statement on `item` if a record covers it, and otherwise its `evidence` tag."""
    return statement_on(edition, item) or evidence


def confirmed_notices(edition: Edition, cited: Iterable[tuple[Item, str]]) -> Iterator[Notice]:
    """Give the statement of each record that covers any of `cited`: what an answer rests on, with its citation."""
    citations_by_record: dict[Confirmation, list[str]] = {}
    for item, citation in cited:
        if record := confirmation_of(edition, item):
            citations_by_record.setdefault(record, []).append(citation)
    for record, citations in citations_by_record.items():
        opening = f"{record.by} states that on {record.date} they compared these figures with {record.document}"
        yield Notice("confirmed", f"{opening}: {'; '.join(dict.fromkeys(citations))}.")


def lapse_notices(edition: Edition) -> Iterator[Notice]:
    """Warn of each record that names figures which have changed, unless another record confirms the new ones."""
    for record in edition.confirmations:
        lapsed = [name for name, _ in record.figures if not confirmation_of(edition, name)]
        if lapsed:
            message = (
                f"The confirmation of {edition.key} by {record.by} on {record.date} has lapsed for {listed(lapsed)}: "
                "the figures have changed since. Compare them with the rule again."
            )
            yield Notice("confirmation-lapsed", message, headline=True)
