"""Checking the tables of results under the reader's assignment of roles, and what that assignment leaves open."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from rflimits.errors import InputError, Notice, quote
from rflimits.files.problems import Problems
from rflimits.output.cells import percent
from rflimits.quantities.units import REFLECTIONS, parse_gain_dbi
from rflimits_audit.checks import RESULTS, Check, Outcome, Skipped, compare
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.columns import with_all_roles
from rflimits_audit.known_mistakes import POINT_SLIPS
from rflimits_audit.levels import ROLES
from rflimits_audit.powers import check_worked_power
from rflimits_audit.printed import UNITS, PrintedResult, is_number, number, read
from rflimits_audit.rows import AuditedRow, check_row, rules_for
from rflimits_tables.blocks import Block, BlockRecord, Place, Value
from rflimits_tables.figures import Figure
from rflimits_tables.labels import Label
from rflimits_tables.reading import Result
from rflimits_tables.relations import RELATIONS, input_values
from rflimits_tables.terms import Terms, merged, terms_of
from rflimits_tables.transmitters import TransmitterRow
from rflimits_tables.unknown_columns import unknown_columns

Changes = dict[str, Any]  # to the attributes of a transmitter
_WORDS_OF_FACTOR = ("factor", "duty", "relative", "pattern", "number", "count", "time", "cycle", "reduction")


class AuditedTable(NamedTuple):
    rules: list[Rule]
    rows: list[AuditedRow]
    outcomes: list[Outcome]  # of its rows, and of the table as a whole


def check_tables(
    results: Sequence[Result], basis: Basis, document: bool, text: str, given: Terms
) -> list[AuditedTable]:
    """Check each table of results, with rows numbered through the file. `given` has the terms that options give."""
    tabled = [row for result in results if not result.block.worked for row in result.rows]
    tables: list[AuditedTable] = []
    for block, rows, unread in results:
        # Rows that gave no transmitter keep their place in the numbering.
        first = 1 + sum(len(table.rows) for table in tables)
        places = enumerate(sorted([*(row.place for row in rows), *(record.place for record, _ in unread)]), first)
        numbers = {place: position for position, place in places}
        table = _check_rows(block, rows, [numbers[row.place] for row in rows], basis, document, text)
        for row, audited in zip(rows, table.rows, strict=True) if block.worked else ():
            for check in check_worked_power(row, tabled):
                audited.outcomes.append(check._replace(row=audited.number, name=row.transmitter.name))
        stated = {**given, **merged(terms_of(value.label, value.cell) for value in block.stated)}
        table.rows.extend(_check_unread(record, error, stated, numbers[record.place]) for record, error in unread)
        table.rows.sort(key=lambda row: row.number)
        table.outcomes.extend([*(outcome for row in table.rows for outcome in row.outcomes), *_higher_gains(rows)])
        tables.append(table)
    return tables


def _check_rows(
    block: Block, rows: Sequence[TransmitterRow], numbers: Sequence[int], basis: Basis, document: bool, text: str
) -> AuditedTable:
    """Check a table's rows as they were read, or under another reading if only that one gives their results.

    A result that cannot be read is an InputError, unless the table is in a `document`, which nobody can correct.
    """
    rows, remarks = with_all_roles(rows, basis, document)
    rules, problems = rules_for(rows, basis, document), Problems()

    def checked(changes: Sequence[Changes]) -> list[AuditedRow]:
        return [
            check_row(replace(row, transmitter=replace(row.transmitter, **own)), position, rules, basis, problems)
            for row, position, own in zip(rows, numbers, changes, strict=True)
        ]

    audited = checked([{}] * len(rows))
    if not document:
        problems.raise_any()
    doubts = [
        next((dict(d.changes) for d in row.transmitter.doubts if d.code == "printed-results"), {}) for row in rows
    ]
    if any(doubts) and not _is_explained(audited):
        audited, other = sorted((audited, checked(doubts)), key=lambda each: sum(_failed_results(each)))
        remarks.append(_two_readings(rows[0].place, audited, other))
    labels = {value.label for row in rows for value in row.values if value.label.heading}
    unknown = [label for label in unknown_columns(block, document) if label in labels]
    for name, changes in _factors(rows, unknown, text) if any(_failed_results(audited)) else ():
        if not any(_failed_results(with_factor := checked(changes))):
            notice = Notice("inferred", f"The results follow with {name}, so they were checked so.", headline=True)
            return AuditedTable(list(rules.values()), with_factor, [*remarks, notice])
    return AuditedTable(list(rules.values()), audited, [*remarks, *_unknown_columns(unknown, audited)])


def _factors(
    rows: Sequence[TransmitterRow], unknown: Sequence[Label], text: str
) -> Iterator[tuple[str, list[Changes]]]:
    """Yield what a lab may have applied that the reader could not tell: its name, and the change to each row."""
    for factor in REFLECTIONS.values() if re.search("(?i)reflection", text) else ():
        yield f"a reflection factor of {factor:g}", [{"reflection": factor}] * len(rows)
    for label in (label for label in unknown if not label.unit):
        cells = (next((v.cell for v in row.values if v.label == label and is_number(v)), "1") for row in rows)
        fields = [number(cell).bare for cell in cells]
        if all(0.001 <= field <= 1 for field in fields):
            changes = [{"duty": row.transmitter.duty * field**2} for row, field in zip(rows, fields, strict=True)]
            yield f"{quote(label.heading)} as a relative field", changes


def _is_explained(rows: Sequence[AuditedRow]) -> bool:
    """Tell whether a known mistake gives any wrong figure of these rows."""
    return any(not slip.loose for row in rows for check in row.checks if check.is_wrong for slip in check.slips)


def _two_readings(place: Place, printed: Sequence[AuditedRow], other: Sequence[AuditedRow]) -> Check:
    """Make one failed check of a table whose results follow only from the reading `printed`, and not the `other`."""
    own, right = (
        max((check.ratio or 0 for row in rows for check in row.checks), default=0) for rows in (printed, other)
    )
    figure = PrintedResult(Figure(f"{percent(own)} %", own, own, own))
    return Check("reading", "reading", place, figure, right or 1, "wrong", (), 1, right, f"{percent(right)} %")


def _failed_results(rows: Sequence[AuditedRow]) -> list[bool]:
    return [check.is_wrong for row in rows for check in row.checks if check.code in RESULTS and check.sense > 0]


def _unknown_columns(labels: Sequence[Label], rows: list[AuditedRow]) -> Iterator[Skipped]:
    """Name the columns of numbers that nothing explains. Withdraw the findings in `rows` that one of them may cause."""
    headings = ", ".join(dict.fromkeys(quote(label.heading) for label in labels))
    failed = _failed_results(rows)
    may_be_factor = any(label.unit in ("x", "dB", "%") or label.has(*_WORDS_OF_FACTOR) for label in labels)
    if may_be_factor and failed and all(failed) and not _is_explained(rows):
        skipped = Skipped(f"the results, which do not follow without {headings}; say what that is with --column")
        for row in rows:
            withdrawn = [check for check in row.checks if check.code in (*RESULTS, "verdict") and check.sense > 0]
            row.outcomes[:] = [*(outcome for outcome in row.outcomes if outcome not in withdrawn), skipped]
    elif any(_may_be_result(value, rows[0].values) for value in rows[0].values if value.label in labels):
        yield Skipped(f"the figures under {headings}, which may be results; name them with --column")
    elif labels:
        yield Skipped(f"what stands under {headings}, which is not understood", counts=False)


def _may_be_result(value: Value, row: Sequence[Value]) -> bool:
    """Tell whether a cell is a level, or is a length, a percentage or a decimal to the right of the power and gain."""
    label = value.label
    inputs = [other.label.index for other in row if other.label.field in ("power", "gain") and not other.label.source]
    is_measure = label.unit in ("%", *UNITS["min_distance"]) or (not label.unit and "." in value.cell)
    return label.unit in UNITS["limit"] or (is_measure and label.row is None and label.index > max(inputs, default=0))


def _higher_gains(rows: Sequence[TransmitterRow]) -> Iterator[Skipped]:
    """Name each gain that is stated elsewhere for a row, is higher than the one it takes, and is used in no row."""
    assessed = {round(row.transmitter.gain_dbi, 1) for row in rows if row.transmitter.gain_dbi is not None}
    for row in (row for row in rows if row.of(*UNITS)):
        for value in (v for v in row.other_values if v.label.field == "gain" and v.label.source):
            own_dbi, other_dbi = row.transmitter.gain_dbi, parse_gain_dbi(value.text)
            if own_dbi is not None and other_dbi > own_dbi and round(other_dbi, 1) not in assessed:
                yield Skipped(f"the gain of {value.label}, which is above the {own_dbi:.3g} dBi that the results use")


def _check_unread(record: BlockRecord, error: InputError, given: Terms, position: int) -> AuditedRow:
    """Check a row that is no whole transmitter, such as one without a frequency, by the relations whose inputs it has.

    `given` has the terms that the options and the lines above the table give.
    """
    terms = {
        **given,
        **merged(terms_of(value.label, value.cell) for value in record.values),
    }
    name = " ".join(value.cell for value in record.of("name"))
    outcomes: list[Outcome] = [Skipped(f"the rest of row {position} ({record.place}): {error}")]
    for relation in RELATIONS:
        inputs = product(*(input_values(role, terms) for role in relation.inputs))
        rights = sorted((relation.formula(*each) for each in inputs), reverse=True)
        code, what, *_ = ROLES.get(relation.result, ("exemption", "exclusion figure"))
        for value in record.of(relation.result) if rights else ():
            with suppress(InputError):
                check = compare(code, what, value.place, read(value), rights, (0.99, 1.01), POINT_SLIPS)
                outcomes.append(check._replace(row=position, name=name))
    return AuditedRow(position, None, record.values, outcomes)
