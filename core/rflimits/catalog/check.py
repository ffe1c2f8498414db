"""`rflimits check`: errors that make a limit file unusable, and warnings about likely typing mistakes."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rflimits.catalog.bands import COLUMNS, Band, band_limit_w_m2, bands_at, density_w_m2
from rflimits.catalog.choice import may_start_together
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog
from rflimits.catalog.providers import Providers, check_exemption_values
from rflimits.catalog.sources import Entry, overlay
from rflimits.catalog.table import Table
from rflimits.errors import InputError, RflimitsError
from rflimits.quantities.formula import Formula
from rflimits.quantities.rounding import figures, span_text
from rflimits.quantities.solving import peak

# Printed columns are rounded separately, and differ by up to 9 % in power in real rules.
_TOLERANCE = 1.10
# Columns that must mean the same power density. E/H need not be 377 Ω, so E is compared only with a printed S.
_EQUIVALENT_COLUMNS = (("e", "s"), ("h", "s"), ("b", "s"), ("b", "h"))
_WIDEST_CELL_RATIO = 1e12  # a formula that varies more than this within a band has a pole or a zero there
_ACKNOWLEDGE = "correct it, or give the band a note if the rule says so"


class Fault(NamedTuple):
    """An error or a warning about a limit file."""

    severity: str  # error or warning
    code: str
    file: str
    message: str


def _error(code: str, message: str) -> Fault:
    return Fault("error", code, "", message)  # `check` fills in the file


def _warning(code: str, message: str) -> Fault:
    return Fault("warning", code, "", message)


def check(entries: Sequence[Entry], others: Sequence[Entry], plugins: Providers) -> list[Fault]:
    """Find the faults in the limit files `entries`.

    `others` are the known editions, which those files may adopt, refer to or follow in time. A checked file takes
    the place of a known edition with the same key.
    """
    faults = []
    readable = []
    for entry in entries:
        try:
            entry.read()
            readable.append(entry)
        except RflimitsError as error:
            faults.append(_unusable(entry, error))
    catalog = _catalog_with(readable, others, plugins)
    for entry in readable:
        faults += _check_entry(entry, catalog)
    return faults


def _catalog_with(checked: Sequence[Entry], others: Sequence[Entry], plugins: Providers) -> Catalog:
    """Build a catalog of the `checked` files laid over `others`, without reading the files of unrelated regimes."""
    regimes = {None, *(entry.read().regime for entry in checked)}  # None: the regime is not known until it is read
    related = [other for other in others if other.regime in regimes]
    unrelated = [other for other in others if other.regime not in regimes]
    return Catalog([*unrelated, *overlay(related, checked)], plugins)


def _check_entry(entry: Entry, catalog: Catalog) -> list[Fault]:
    """Find the faults in one readable limit file. Adopted tables are checked in their own file, not here."""
    try:
        edition = catalog.exact(entry.read().key)
        faults = [
            *_date_faults(edition, catalog.timeline(edition.regime)),
            *_missing_plugins(edition, catalog.plugins),
            *_exemption_faults(edition, catalog.plugins),
            *_referral_faults(edition, catalog),
        ]
    except RflimitsError as error:
        return [_unusable(entry, error)]
    for number, table in enumerate(entry.read().tables, 1):
        where = f"table {number} ({table.tier} {table.kind})"
        faults += [fault._replace(message=f"{where}: {fault.message}") for fault in _table_faults(table)]
    faults += _overlapping_tables(edition)
    return [fault._replace(file=entry.origin) for fault in faults]


def _unusable(entry: Entry, error: RflimitsError) -> Fault:
    """Report the error that stopped a file from being read, without repeating the file's name."""
    return Fault("error", "unusable", entry.origin, str(error).removeprefix(f"{entry.origin}: "))


def _date_faults(edition: Edition, timeline: Sequence[Edition]) -> Iterator[Fault]:
    """Report each other edition in the regime's `timeline` that would be in force together with `edition`."""
    for other in timeline:
        if other.key == edition.key:
            continue
        if may_start_together(edition, other):
            message = f"effective: {edition.effective.text} clashes with {other.key} ({other.effective.text})"
            yield _error("dates", message)
            continue
        older, newer = sorted((edition, other), key=lambda each: each.effective.earliest)
        if older.ends and older.ends > (newer.transition_until or newer.effective.latest):
            message = f"ends: {older.key} runs to {older.ends}, into {newer.key}; correct it or add transition_until"
            yield _error("dates", message)


def _missing_plugins(edition: Edition, plugins: Providers) -> Iterator[Fault]:
    """Report each exemption and table selector that the edition names and no installed plugin provides."""
    needed = [("exemption", exemption.rule or exemption.name) for exemption in edition.exemptions]
    needed += [("selector", table.selector) for table in edition.tables if table.selector]
    for provision, name in dict.fromkeys(needed):
        try:
            plugins.get(provision, name)
        except RflimitsError as error:
            yield _error("plugin", f"{provision}: {error}")


def _exemption_faults(edition: Edition, plugins: Providers) -> Iterator[Fault]:
    """Report each exemption whose values its rule refuses."""
    rules = {offer.name: offer.item for offer in plugins.offers("exemption")} if edition.exemptions else {}
    for data in edition.exemptions:
        try:
            check_exemption_values(rules.get(data.rule or data.name), data)
        except InputError as error:
            yield _error("exemption", str(error))


def _referral_faults(edition: Edition, catalog: Catalog) -> Iterator[Fault]:
    """Report each referral to a regime that is unknown, or that has no edition for the referred scope."""
    for referral in edition.referrals:
        targets = catalog.timeline(referral.to) if referral.to in catalog.regimes else []
        if not any(not target.scope or referral.scope in target.scope for target in targets):
            yield _error("referral", f"referral: '{referral.to}' is no regime with a rule for {referral.scope}")


def _overlapping_tables(edition: Edition) -> Iterator[Fault]:
    """Warn of two tables for the same tier and kind whose frequencies overlap, unless one has a note."""
    for a, b in itertools.combinations(edition.tables, 2):
        same_purpose = (a.tier, a.kind, a.case, a.sum_only) == (b.tier, b.kind, b.case, b.sum_only)
        overlap = a.bands[0].mhz[0] < b.bands[-1].mhz[1] and b.bands[0].mhz[0] < a.bands[-1].mhz[1]
        if same_purpose and overlap and not (a.note or b.note):
            message = f"two {a.tier} {a.kind} tables overlap and both will apply; correct a tier, or add a table note"
            yield _warning("two-tables", message)


def _table_faults(table: Table) -> Iterator[Fault]:
    """Check each band of a table, then each edge between bands. Stop at a band whose formulas cannot be used."""
    for band in table.bands:
        where = f"band {span_text(*band.mhz)}"
        errors = []
        for column, cell in band.cells.items():
            try:
                _require_finite_and_positive(cell, *band.mhz)
            except RflimitsError as error:
                errors.append(_error("not-positive", f"{where}: {column}: {error}"))
        if errors:
            yield from errors
            return
        if not band.note and (disagreement := _column_disagreement(table, band)):
            yield _warning("columns-disagree", f"{where}: {disagreement}; {_ACKNOWLEDGE}")
    for below, above in itertools.pairwise(table.bands):
        where = f"band {span_text(*above.mhz)}"
        edge_mhz = above.mhz[0]
        if below.mhz[1] < edge_mhz or not bands_at(table, edge_mhz):
            gap = span_text(below.mhz[1], edge_mhz)
            yield _error("gap", f"{where}: mhz: a gap at {gap}; correct an edge, or use two tables")
        elif not above.note and (step := _step_at_edge(table, below, above)):
            yield _warning("step", f"{where}: {step}; {_ACKNOWLEDGE}")


def _require_finite_and_positive(cell: Formula, low_mhz: float, high_mhz: float) -> None:
    """Raise InputError if a formula reaches zero or infinity between `low_mhz` and `high_mhz`."""
    if cell.law is not None:
        return  # a power law has its extremes at the ends, which were checked when the file was read
    # The formula itself raises at any scanned frequency where its value is not finite and positive.
    lowest = cell(peak(lambda frequency_mhz: -cell(frequency_mhz), low_mhz, high_mhz))
    highest = cell(peak(cell, low_mhz, high_mhz))
    if highest > lowest * _WIDEST_CELL_RATIO:
        raise InputError(f"'{cell.text}' is not finite and positive across the band; correct it")


def _beyond_tolerance(a: float, b: float, exponent: int = 1) -> bool:
    """Tell whether two values differ by more than the tolerance in power. Give `exponent=2` for field strengths."""
    return abs(math.log(a / b)) * exponent > math.log(_TOLERANCE)


def _column_disagreement(table: Table, band: Band) -> str | None:
    """Describe the first two columns that mean different power densities at an end of `band`, if any do."""
    for frequency_mhz, (a, b) in itertools.product(band.mhz, _EQUIVALENT_COLUMNS):
        if a in band.cells and b in band.cells:
            a_w_m2 = density_w_m2(table, band, a, frequency_mhz)
            b_w_m2 = density_w_m2(table, band, b, frequency_mhz)
            if _beyond_tolerance(a_w_m2, b_w_m2):
                return (
                    f"{b} = {band.cells[b].text} and {a} = {band.cells[a].text} disagree: at {frequency_mhz:g} MHz "
                    f"they mean {figures(b_w_m2)} and {figures(a_w_m2)} W/m²"
                )
    return None


def _step_at_edge(table: Table, below: Band, above: Band) -> str | None:
    """Describe a jump in a column, or else in the governing limit, where two bands meet. Return None for no jump."""
    edge_mhz = above.mhz[0]
    for column in COLUMNS:
        if column in below.cells and column in above.cells:
            before = below.cells[column](edge_mhz)
            after = above.cells[column](edge_mhz)
            if _beyond_tolerance(before, after, exponent=1 if column in ("s", "minutes") else 2):
                return (
                    f"{column}: steps from {figures(before)} ({below.cells[column].text}) "
                    f"to {figures(after)} ({above.cells[column].text}) at {edge_mhz:g} MHz"
                )
    before = band_limit_w_m2(table, below, edge_mhz, table.governs)
    after = band_limit_w_m2(table, above, edge_mhz, table.governs)
    if _beyond_tolerance(before, after):
        return f"the governing limit steps from {figures(before)} to {figures(after)} W/m² at {edge_mhz:g} MHz"
    return None
