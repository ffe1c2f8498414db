"""Reading one exhibit, and taking it through every kind of check."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from rflimits.devices.source import SourceSummary
from rflimits.errors import InputError, Notice
from rflimits.inputs.table_options import TableOptions
from rflimits_audit.checks import GUESSES, RESULTS, Check, Outcome, Skipped, checks_in
from rflimits_audit.cited_rules import Basis, Brief, Rule, basis_of, with_reprinted
from rflimits_audit.findings import Finding, assign_causes, findings_of, last_digit_notices
from rflimits_audit.grids import check_grid
from rflimits_audit.judged import JudgedRow
from rflimits_audit.limits.reprints import match_of, reprints_in
from rflimits_audit.passages import Passage, passages_of, stated_in_tables, stated_in_text, statements_of
from rflimits_audit.powers import check_conversions
from rflimits_audit.regions import without_regions
from rflimits_audit.stated_results import check_stated
from rflimits_audit.sums import check_equations, check_sentences, check_sum_tables, check_totals_of_block
from rflimits_audit.tables import check_tables
from rflimits_tables.blocks import Place
from rflimits_tables.books import Book
from rflimits_tables.checks import check_not_sar_report
from rflimits_tables.documents import blocks_in
from rflimits_tables.labels import TRANSMITTERS
from rflimits_tables.reading import Result, read_book
from rflimits_tables.terms import Terms, given_terms, merged

# The reader's notices that an audit gives as findings, or as what it could not check.
_TOLD_OTHERWISE = ("values-disagree", "printed-eirp", "not-read", "two-readings")
_MOST_ROWS_TRIED = 60  # as the source of a figure outside the rows


class LoadedExhibit(NamedTuple):
    passages: Sequence[Passage]
    results: Sequence[Result]
    document: bool
    notes: Sequence[str]  # how it was read
    notices: Sequence[Notice]
    given: Terms  # by options
    source: SourceSummary | None = None
    refusal: InputError | None = None  # why its results could not be read


class Audit(NamedTuple):
    rules: list[Rule]
    reasons: list[str]  # for those rules
    rows: int
    findings: list[Finding]
    figures: Counter[str]  # by the code that a finding would have
    reprints: list[str]  # what each reprinted table matches
    skipped: list[Skipped]
    notices: list[Notice]


def read_exhibit(
    book: Book, options: TableOptions, defaults: Mapping[str, Any], overrides: Mapping[str, Any]
) -> LoadedExhibit:
    """Read an exhibit. If its results are refused, its tables of limits and its sums can still be checked."""
    check_not_sar_report(book)
    try:
        table = read_book(book, options, defaults, overrides, strict=False)
    except InputError as refusal:
        with suppress(InputError):
            blocks = () if book.document else blocks_in(book, options, TRANSMITTERS).blocks
            passages = passages_of(book, blocks, ())
            return LoadedExhibit(passages, (), book.document, book.notes, book.notices, {}, refusal=refusal)
        raise
    results = list(table.results)
    for index, result in enumerate(results):
        if book.document and result.block.kind == "form":
            results[index] = result._replace(rows=list(map(without_regions, result.rows)))
    passages = passages_of(book, table.blocks, [result.block for result in results])
    given = merged(given_terms(key, value) for key, value in {**defaults, **overrides}.items())
    return LoadedExhibit(passages, results, book.document, table.notes, table.notices, given, table.device.source)


def audit(exhibit: LoadedExhibit, brief: Brief) -> Audit:
    """Check everything that an exhibit prints. Raise InputError if it prints nothing that can be checked."""
    statements = statements_of(exhibit.passages)
    text = "\n".join(text for _, text in statements)
    reprints: list[str] = []
    of_reprints, basis = _check_reprints(exhibit, basis_of(text, brief), reprints)
    tables = check_tables(exhibit.results, basis, exhibit.document, text, exhibit.given)
    rows = [row for table in tables for row in table.rows]
    rules = list({str(rule): rule for table in tables for rule in table.rules}.values()) or [basis.rules[0]]
    judged = [JudgedRow(row, rules[0], basis) for result in exhibit.results for row in result.rows]

    of_rows = [outcome for table in tables for outcome in table.outcomes]
    outcomes: list[Outcome] = [each for each in of_rows if not isinstance(each, Check)]
    outcomes += assign_causes(checks_in(of_rows))
    outcomes += check_equations(statements, checks_in(outcomes))
    for result, table in zip(exhibit.results, tables, strict=True):
        outcomes += check_totals_of_block(result.block, table.rows, statements)
    cells = list(stated_in_tables(exhibit.passages))
    of_results = {result.block.sheet for result in exhibit.results if exhibit.document}
    outcomes += check_sum_tables(
        [cell for cell in cells if cell.value.place.sheet not in of_results], checks_in(outcomes)
    )
    outcomes += [*check_sentences(statements, rows, checks_in(outcomes)), *of_reprints]
    values = [cell.value for cell in cells] if exhibit.document else [value for row in rows for value in row.values]
    outcomes += check_conversions(statements, values, checks_in(outcomes))
    figures = [*stated_in_text(statements), *cells]
    outside = list(check_stated(figures, statements, judged[:_MOST_ROWS_TRIED], rows, checks_in(outcomes)))
    outcomes += outside

    checks = checks_in(outcomes)
    findings = findings_of(checks, exhibit.notices)
    skipped = list(dict.fromkeys(each for each in (*outcomes, *_unread(exhibit, checks)) if isinstance(each, Skipped)))
    skipped.sort(key=lambda each: not each.counts)
    if exhibit.refusal and not findings and not any(check.code in RESULTS for check in checks):
        raise exhibit.refusal
    if not checks and not outside:
        why = f" ({skipped[0].text})" if skipped else ""
        raise InputError(
            f"holds no printed figure that can be checked{why}; name one with --column 'HEADING=density:mW/cm2'"
        )
    notices = [*(each for each in outcomes if isinstance(each, Notice)), *last_digit_notices(checks)]
    notices += [*(notice for rule in rules for notice in rule.choice.notices), *brief.catalog.notices]
    # A guess of the reader's needs no attention once the printed results have borne it out.
    is_borne_out = any(check.code in RESULTS for check in checks) and not any(finding.row for finding in findings)
    for notice in (notice for notice in exhibit.notices if notice.code not in _TOLD_OTHERWISE):
        notices.append(replace(notice, headline=False) if is_borne_out and notice.code in GUESSES else notice)
    counts = Counter(check.code for check in checks if check.code not in ("verdict", "heading", "reading"))
    return Audit(rules, basis.reasons_for(rules), len(rows), findings, counts, reprints, skipped, notices)


def _check_reprints(exhibit: LoadedExhibit, basis: Basis, matches: list[str]) -> tuple[list[Outcome], Basis]:
    """Check the reprinted tables of limits, which may settle the edition. Add what each is to `matches`."""
    outcomes: list[Outcome] = []
    editions = []
    taken = {row.place[:2] for result in exhibit.results for row in result.rows}
    lines = [line for passage in exhibit.passages for line in passage.lines if line.place[:2] not in taken]
    for reprint in reprints_in(lines):
        where = _place(reprint.cells[0].place)
        if match := match_of(reprint, basis):
            edition, tier, citation, _ = match.source
            name = f"{edition.key}, {tier}" if tier else f"{citation} ({edition.key})"
            outcomes += [check._replace(name=name) for check in match.checks]
            matches.append(f"{where} is the table of {name}")
            editions.append(edition)
        elif len({cell.band for cell in reprint.cells}) > 1:
            outcomes.append(Skipped(f"{where}: its limits match no edition on record", counts=False))
    for passage in exhibit.passages:
        if grid := check_grid([line for line in passage.lines if line.place[:2] not in taken], basis):
            name, checks = grid
            outcomes += [check._replace(name=name) for check in checks]
            matches.append(f"{_place(checks[0].place)} is the table of {name}")
    return outcomes, with_reprinted(basis, editions)


def _place(place: Place) -> str:
    return f"{place.sheet}, from row {place.row}," if place.sheet else f"the table from row {place.row}"


def _unread(exhibit: LoadedExhibit, checks: Sequence[Check]) -> Iterator[Skipped]:
    if exhibit.refusal:
        yield Skipped(f"the results, which could not be read: {exhibit.refusal}")
    if exhibit.document:
        if exhibit.results and not any(check.code in RESULTS for check in checks):
            yield Skipped("the exposure result: none was found, so it may stand in a picture or a sentence")
        yield Skipped("pictures, and arithmetic in running text that gives no result", counts=False)
