"""One exhibit through every kind of check."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rflimits.errors import InputError, Notice, quote
from rflimits.files.problems import Problems
from rflimits.inputs.table_options import TableOptions
from rflimits_audit.checks import RESULTS, Check, Outcome, Skipped
from rflimits_audit.cited_rules import Basis, Brief, Rule, basis_of, with_reprinted
from rflimits_audit.consistency import check_worked_power
from rflimits_audit.conversions import check_conversions
from rflimits_audit.equations import check_equations
from rflimits_audit.figures_outside_rows import check_leftovers
from rflimits_audit.findings import Finding, assign_causes, findings_of
from rflimits_audit.grids import check_grid
from rflimits_audit.headings import as_meant
from rflimits_audit.passages import Passage, lines_of, passages_of, stated_in
from rflimits_audit.regions import without_regions
from rflimits_audit.reprints import match_of, reprints_in
from rflimits_audit.rows import check_row, lower_gains, rules_for
from rflimits_audit.totals import check_footers, check_sentences, check_sum_table
from rflimits_audit.unnamed_columns import check_column, unexplained, unknown_columns, with_factors
from rflimits_tables.blocks import Place, SheetLine
from rflimits_tables.documents import read_blocks
from rflimits_tables.labels import TRANSMITTERS
from rflimits_tables.reading import Result, read_table

# The reader's notices that an audit gives as findings, or as what it could not check.
_TOLD_OTHERWISE = ("values-disagree", "printed-eirp", "not-read")


class LoadedExhibit(NamedTuple):
    passages: Sequence[Passage]
    results: Sequence[Result]
    document: bool
    notes: Sequence[str]  # how it was read
    notices: Sequence[Notice]
    refusal: InputError | None = None  # why its results could not be read


@dataclass
class Audit:
    rules: list[Rule] = field(default_factory=list)
    reasons: Sequence[str] = ()  # for those rules
    rows: int = 0
    findings: list[Finding] = field(default_factory=list)
    figures: Counter[str] = field(default_factory=Counter)  # by the code that a finding would have
    reprints: list[str] = field(default_factory=list)  # what each reprinted table matches
    skipped: list[Skipped] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)


def read_exhibit(
    data: bytes, options: TableOptions, defaults: Mapping[str, Any], overrides: Mapping[str, Any]
) -> LoadedExhibit:
    """Its tables of limits and its sums can be checked even where its results cannot be read."""
    try:
        table = read_table(data, options, defaults, overrides, strict=False)
    except InputError as refusal:
        with suppress(InputError):
            read = read_blocks(data, options, TRANSMITTERS)
            passages = passages_of(read.book.sheets, read.blocks, (), read.book.document)
            return LoadedExhibit(passages, (), read.book.document, read.book.notes, (), refusal)
        raise
    passages = passages_of(table.sheets, table.blocks, [each.block for each in table.results], table.document)
    results = [
        Result(block, list(map(without_regions, rows)) if table.document and block.kind == "form" else rows)
        for block, rows, _ in table.results
    ]
    return LoadedExhibit(passages, results, table.document, table.notes, table.notices)


def audit(exhibit: LoadedExhibit, brief: Brief) -> Audit:
    lines = lines_of(exhibit.passages)
    result, basis = Audit(), basis_of(text := "\n".join(line.text for line in lines), brief)
    outcomes, basis = _reprints(exhibit, basis, result)
    of_rows = _rows(exhibit, text, basis, result)
    checks = assign_causes(_checks(of_rows))
    outcomes = [*checks, *(o for o in of_rows if not isinstance(o, Check)), *_sums(exhibit, lines, checks), *outcomes]
    rows = [row for each in exhibit.results for row in each.rows]
    stated = list(stated_in(exhibit.passages))
    cells = [each.value for each in stated if each.line] if exhibit.document else [v for r in rows for v in r.values]
    outcomes += check_conversions(lines, cells, _checks(outcomes))
    leftovers = list(check_leftovers(lines, stated, rows, _checks(outcomes), (result.rules or basis.rules)[0], basis))
    outcomes += [*leftovers, *lower_gains(rows)]

    checks = _checks(outcomes)
    result.findings = findings_of(checks)
    result.figures = Counter(check.code for check in checks if check.code not in ("verdict", "heading"))
    skipped = dict.fromkeys(each for each in (*outcomes, *_unread(exhibit, checks)) if isinstance(each, Skipped))
    result.skipped = sorted(skipped, key=lambda each: not each.counts)
    result.rules = list({str(rule): rule for rule in result.rules or basis.rules[:1]}.values())
    used = {None, *(rule.choice.regime for rule in result.rules)}
    result.reasons = [reason for regime, reason in basis.reasons if regime in used]
    if basis.assumed and str(basis.rules[0]) not in map(str, result.rules):
        result.reasons = [*result.reasons, "its headings or printed limits show it"]
    own = [outcome for outcome in outcomes if isinstance(outcome, Notice)]
    of_rules = [notice for rule in result.rules for notice in rule.choice.notices]
    of_reading = [notice for notice in exhibit.notices if notice.code not in _TOLD_OTHERWISE]
    result.notices = list(dict.fromkeys([*own, *of_rules, *of_reading, *brief.catalog.notices]))
    if exhibit.refusal and not result.findings and not result.figures.keys() & RESULTS:
        raise exhibit.refusal
    if not checks and not leftovers:
        why = f" ({result.skipped[0].text})" if result.skipped else ""
        raise InputError(
            f"holds no printed figure that can be checked{why}; name one with --column 'HEADING=density:mW/cm2'"
        )
    return result


def _checks(outcomes: Sequence[Outcome]) -> list[Check]:
    return [outcome for outcome in outcomes if isinstance(outcome, Check)]


def _reprints(exhibit: LoadedExhibit, basis: Basis, result: Audit) -> tuple[list[Outcome], Basis]:
    outcomes: list[Outcome] = []
    editions, title = [], ""
    taken = {(row.place.sheet, row.place.row) for each in exhibit.results for row in each.rows}
    for lines, prose in exhibit.passages:
        lines = [line for line in lines if line.place[:2] not in taken]
        for reprint in () if prose else reprints_in(lines, title):
            where = reprint.cells[0].place
            if match := match_of(reprint, basis):
                edition, tier, citation, _ = match.source
                name = f"{edition.key}, {tier}" if tier else f"{citation} ({edition.key})"
                outcomes += [check._replace(name=name) for check in match.checks]
                result.reprints.append(f"{_place(where)} is the table of {name}")
                editions.append(edition)
            elif len({cell.band for cell in reprint.cells}) > 1:
                outcomes.append(Skipped(f"{_place(where)}: its limits match no edition on record", counts=False))
        if not prose and (grid := check_grid(lines, basis)):
            outcomes += [check._replace(name=grid[0]) for check in grid[1]]
            result.reprints.append(f"{_place(grid[1][0].place)} is the table of {grid[0]}")
        title = lines[-1].text if prose and lines else ""
    return outcomes, with_reprinted(basis, editions)


def _place(place: Place) -> str:
    return f"{place.sheet}, from row {place.row}," if place.sheet else f"the table from row {place.row}"


def _rows(exhibit: LoadedExhibit, text: str, basis: Basis, result: Audit) -> list[Outcome]:
    outcomes: list[Outcome] = []
    problems = Problems()
    tabled = [row for block, rows, _ in exhibit.results if not block.worked for row in rows]
    for block, rows, _ in exhibit.results:
        rows, own = as_meant(rows, basis)
        rules = rules_for(rows, basis, exhibit.document)
        result.rules += rules.values()
        columns = unknown_columns(rows, result.rows + 1)
        for row in rows:
            result.rows += 1
            own += check_row(row, result.rows, rules, basis, None if exhibit.document else problems)
            if block.worked:
                own += (c._replace(row=result.rows, name=row.transmitter.name) for c in check_worked_power(row, tabled))
        lead = next(iter(rules.values()), basis.rules[0])
        named = {label: check_column(label, column, lead, basis) for label, column in columns.items()}
        columns = {label: column for label, column in columns.items() if not named[label]}
        own = with_factors([*own, *(check for checks in named.values() for check in checks)], columns, text)
        own += filter(None, [unexplained(label, column, _checks(own)) for label, column in columns.items()])
        labels = {value.label for row in rows for value in row.values}
        unknown = (x for x in block.labels if x in labels and not x.field and x.heading and not named.get(x))
        if headings := ", ".join(dict.fromkeys(quote(label.heading) for label in unknown)):
            own.append(Skipped(f"what stands under {headings}, which is not understood", counts=False))
        outcomes += own
    problems.raise_any()
    return outcomes


def _sums(exhibit: LoadedExhibit, lines: Sequence[SheetLine], checks: Sequence[Check]) -> list[Outcome]:
    outcomes = list(check_equations(lines, checks))
    first = 1
    for result in exhibit.results:
        numbers = range(first, first := first + len(result.rows))
        outcomes += check_footers(result, [check for check in checks if check.row in numbers])
    of_results = {result.block.sheet for result in exhibit.results if exhibit.document}
    for passage in exhibit.passages:
        if not passage.prose and passage.lines and passage.lines[0].place.sheet not in of_results:
            outcomes += check_sum_table(passage.lines, checks)
    rows = [row for result in exhibit.results for row in result.rows]
    return [*outcomes, *check_sentences(lines, rows, [*checks, *_checks(outcomes)])]


def _unread(exhibit: LoadedExhibit, checks: Sequence[Check]) -> Iterator[Skipped]:
    if exhibit.refusal:
        yield Skipped(f"the results, which could not be read: {exhibit.refusal}")
    yield from (Skipped(notice.message) for notice in exhibit.notices if notice.code == "not-read")
    if exhibit.document:
        if exhibit.results and not any(check.code in RESULTS for check in checks):
            yield Skipped("the exposure result: none was found, so it may stand in a picture or a sentence")
        yield Skipped("pictures, and arithmetic in running text that gives no result", counts=False)
