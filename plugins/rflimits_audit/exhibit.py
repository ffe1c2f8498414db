"""Reading one exhibit, and taking it through every kind of check."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rflimits.errors import InputError, Notice
from rflimits.inputs.table_options import TableOptions
from rflimits.output.blocks import attributes
from rflimits.text import plural
from rflimits_audit.checks import GUESSES, RESULTS, Outcome, Skipped, Slip, checks_in
from rflimits_audit.cited_rules import Basis, Brief, Rule, basis_of, with_reprinted
from rflimits_audit.findings import Answer, answer_of, findings_of, last_digit_notices, next_step, share_causes
from rflimits_audit.limits.grids import threshold_grids
from rflimits_audit.limits.reprints import reprint_of
from rflimits_audit.limits.tables import limit_lines, limit_tables
from rflimits_audit.passages import Statement, lines_of, stated_in_tables, stated_in_text, statements_of
from rflimits_audit.powers import check_conversions, check_worked_power
from rflimits_audit.stated_results import NO_SOURCE, check_stated
from rflimits_audit.sums import check_equations, check_sentences, check_sum_tables, check_totals_of
from rflimits_audit.tables import AuditedTable, check_table, check_unread, judged_rows, place_below
from rflimits_tables.blocks import Place, SheetLine
from rflimits_tables.books import Book
from rflimits_tables.checks import check_not_sar_report
from rflimits_tables.documents import sheets_of
from rflimits_tables.labels import TRANSMITTERS
from rflimits_tables.reading import Result, read_book
from rflimits_tables.terms import Terms, given_terms, merged

# The reader's notices that an audit gives as findings, or as what it could not check.
_TOLD_OTHERWISE = ("values-disagree", "printed-eirp", "not-read", "two-readings")
_MOST_ROWS_TRIED = 60  # as the source of a figure outside the rows


class Audit(NamedTuple):
    answer: Answer
    warnings: list[Notice]
    notes: Sequence[str]  # on how the file was read


def audit(
    book: Book, options: TableOptions, defaults: Mapping[str, Any], overrides: Mapping[str, Any], brief: Brief
) -> Audit:
    """Check everything that an exhibit prints. Raise InputError if it prints nothing that can be checked."""
    check_not_sar_report(book)
    read, refusal = None, None
    try:
        read = read_book(book, options, defaults, overrides, strict=False)
    except InputError as error:  # its tables of limits and its sums can still be checked
        refusal = error
    results, notices = (read.results, read.notices) if read else ((), book.notices)
    lines = lines_of(sheets_of(book, options, TRANSMITTERS))
    if not book.document:  # its headings name the rules of single columns, so they are no statements
        lines = _outside(lines, results)
        lines = [line for line in lines if not results or line.place.sheet == results[0].block.sheet]
    statements = statements_of(lines)
    basis = basis_of("\n".join(text for _, text in statements), brief)

    reprints: list[str] = []
    of_reprints, basis = _check_reprints(_outside(limit_lines(book), results), basis, reprints)
    given = merged(given_terms(key, value) for key, value in {**defaults, **overrides}.items())
    tables = list(_check_tables(results, basis, statements, given, book.document))
    rules = list({str(rule): rule for table in tables for rule in table.rules}.values()) or [basis.rules[0]]
    outcomes = _check_results(tables, lines, statements, of_reprints, rules[0], book.document)
    outcomes = _with_one_reading(outcomes, notices)

    checks = checks_in(outcomes)
    findings = list(findings_of(checks))
    has_results = any(check.code in RESULTS for check in checks)
    if refusal and not findings and not has_results:
        raise refusal
    skipped = _skipped(outcomes, refusal, book.document, has_results)
    missed = [each.text for each in skipped if each.counts]
    warnings = list(_warnings(outcomes, notices, has_results and not any(finding.row for finding in findings)))
    warnings += [*(notice for rule in rules for notice in rule.choice.notices), *brief.catalog.notices]
    if refusal:
        warnings.append(Notice("not-checked", "Its results could not be read, and were not checked."))
    elif missed:
        warnings.append(Notice("not-checked", f"{plural(len(missed), 'figure')} not checked, such as {missed[0]}."))
    counts = Counter(check.code for check in checks if check.code not in ("verdict", "heading", "reading"))
    answer = answer_of(findings, not missed, counts) | {
        "rule": "; ".join(map(str, rules)),
        "basis": basis.reasons_for(rules),
        "rows": sum(len(result.block) for result in results),
        "reprints": reprints,
        "unchecked": [each.text for each in skipped],
        "not_checked": len(missed),
        "source": read and attributes(read.device.source, "description", "printed_results", "reproduced"),
        "next_step": next_step(findings, not missed),
    }
    return Audit(answer, list(dict.fromkeys(warnings)), read.notes if read else book.notes)


def _outside(lines: Sequence[SheetLine], results: Sequence[Result]) -> list[SheetLine]:
    """Leave out the headings and the records of the tables of `results`."""
    taken = set()
    for block in (result.block for result in results if result.block.kind == "rows"):
        taken |= {Place(block.sheet, row) for row in (*range(block.start.row, block.positions[0]), *block.positions)}
        taken -= {line.place for line in block.lines}
    return [line for line in lines if line.place not in taken]


def _skipped(
    outcomes: Sequence[Outcome], refusal: InputError | None, document: bool, has_results: bool
) -> list[Skipped]:
    """List what was not checked, with what counts first. Raise InputError if there was nothing to check."""
    skipped = list(dict.fromkeys(each for each in outcomes if isinstance(each, Skipped)))
    if not checks_in(outcomes) and not any(each.text.endswith(NO_SOURCE) for each in skipped):
        why = f" ({skipped[0].text})" if skipped else ""
        raise InputError(
            f"holds no printed figure that can be checked{why}; name one with --column 'HEADING=density:mW/cm2'"
        )
    if refusal:
        skipped.insert(0, Skipped(f"the results, which could not be read: {refusal}"))
    elif document and not has_results:
        skipped.append(Skipped("the exposure result: none was found, so it may stand in a picture or a sentence"))
    if document:
        skipped.append(Skipped("pictures, and arithmetic in running text that gives no result", counts=False))
    return sorted(skipped, key=lambda each: not each.counts)


def _warnings(outcomes: Sequence[Outcome], of_reader: Sequence[Notice], is_borne_out: bool) -> Iterator[Notice]:
    """Yield the notices of the checks and of the reader, whose guesses need no attention once they are borne out."""
    yield from (outcome for outcome in outcomes if isinstance(outcome, Notice))
    yield from (check.notice for check in checks_in(outcomes) if check.notice)
    yield from last_digit_notices(checks_in(outcomes))
    for notice in of_reader:
        if notice.code not in _TOLD_OTHERWISE:
            yield replace(notice, headline=False) if is_borne_out and notice.code in GUESSES else notice


def _check_tables(
    results: Sequence[Result], basis: Basis, statements: Sequence[Statement], given: Terms, document: bool
) -> Iterator[AuditedTable]:
    """Check each table of results, with the rows numbered through the file."""
    texts, first = dict(statements), 1
    tabled = [row for result in results if not result.block.worked for row in result.rows]
    for result in results:
        rows = judged_rows(result, first, basis, texts.get(place_below(result.block), ""), document)
        table = check_table(result.block, rows, " ".join(texts.values()), document)
        table.outcomes.extend(check_unread(result, first, given))
        for row in rows if result.block.worked else ():
            table.outcomes.extend(map(row.own, check_worked_power(row, tabled)))
        first += len(result.block)
        yield table


def _check_results(
    tables: Sequence[AuditedTable],
    lines: Sequence[SheetLine],
    statements: Sequence[Statement],
    of_reprints: Sequence[Outcome],
    rule: Rule,
    document: bool,
) -> list[Outcome]:
    """Return the outcomes of the rows, then of the sums that add those, and then of every other figure."""
    rows = [row for table in tables for row in table.rows]
    of_rows = [outcome for table in tables for outcome in table.outcomes]
    of_rows.sort(key=lambda outcome: getattr(outcome, "row", 0))
    share_causes(checks_in(of_rows))
    outcomes = [*(remark for table in tables for remark in table.remarks), *of_rows]

    outcomes += check_equations(statements, checks_in(outcomes))
    for table in tables:
        outcomes += check_totals_of(table, statements)
    cells = list(stated_in_tables(lines))
    of_results = {table.block.sheet for table in tables if document}
    outcomes += check_sum_tables([c for c in cells if c.value.place.sheet not in of_results], checks_in(outcomes))
    outcomes += [*check_sentences(statements, of_rows, checks_in(outcomes)), *of_reprints]

    values = [value for row in rows for value in row.values]
    outcomes += check_conversions(statements, [c.value for c in cells] if document else values, checks_in(outcomes))
    taken = {value.place[:2] for value in values}
    reprinted = {check.place.sheet or check.place.row for check in checks_in(of_reprints)}
    figures = list(stated_in_text(statements))
    for cell in cells:
        place = cell.value.place
        if place[:2] not in taken and (place.sheet or place.row) not in reprinted:
            figures.append(cell)
    sources = [row.under(rule) for row in rows[:_MOST_ROWS_TRIED]]
    return [*outcomes, *check_stated(figures, statements, sources, of_rows, checks_in(outcomes))]


def _with_one_reading(outcomes: Sequence[Outcome], notices: Sequence[Notice]) -> list[Outcome]:
    """Keep the worst of the tables that have two readings, with the reader's words for them, and put it first."""
    readings = [check for check in checks_in(outcomes) if check.code == "reading"]
    worst = sorted(readings, key=lambda check: -(check.ratio or 0))[:1]
    for check in worst:
        check.cause = Slip("two-readings", next((n.message for n in notices if n.code == "two-readings"), ""))
    return [*worst, *(outcome for outcome in outcomes if outcome not in readings)]


def _check_reprints(lines: Sequence[SheetLine], basis: Basis, matches: list[str]) -> tuple[list[Outcome], Basis]:
    """Check the reprinted tables of limits, which may settle the edition. Add what each is to `matches`."""
    outcomes: list[Outcome] = []
    editions = []
    for table in (*limit_tables(lines), *threshold_grids(lines)):
        sheet, row, _ = table.cells[0].place
        where = f"{sheet}, from row {row}," if sheet else f"the table from row {row}"
        reprint = reprint_of(table, basis)
        if reprint:
            outcomes += reprint.checks
            matches.append(f"{where} is the table of {reprint.name}")
        if table.is_grid:  # editions share these
            continue
        if reprint:
            editions.append(reprint.edition)
        elif len({cell.band for cell in table.cells if cell.formula}) > 1:
            outcomes.append(Skipped(f"{where}: its limits match no edition on record", counts=False))
    return outcomes, with_reprinted(basis, editions)
