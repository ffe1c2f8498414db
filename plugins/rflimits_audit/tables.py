"""Checking a table of results under the reader's assignment of roles, and what that assignment leaves open."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product, starmap
from typing import Any, NamedTuple

from rflimits.errors import InputError, Notice, quote
from rflimits.files.problems import Problems
from rflimits.output.cells import percent
from rflimits.quantities.units import REFLECTIONS, parse_gain_dbi
from rflimits_audit.checks import RESULTS, Check, Outcome, Skipped, checks_in
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.columns import rules_for, with_all_roles
from rflimits_audit.judged import JudgedRow
from rflimits_audit.known_mistakes import POINT_SLIPS
from rflimits_audit.levels import ROLES
from rflimits_audit.printed import UNITS, Printed, number, read
from rflimits_audit.regions import without_regions
from rflimits_audit.rows import check_row
from rflimits_tables.blocks import Block, Place, Value
from rflimits_tables.figures import Figure
from rflimits_tables.labels import Label, plain_label
from rflimits_tables.reading import Result
from rflimits_tables.relations import RELATIONS, input_values
from rflimits_tables.terms import Terms, merged, terms_of
from rflimits_tables.unknown_columns import unknown_columns

Changes = Sequence[Mapping[str, Any]]  # to the attributes of each row's transmitter
_CONCLUSION = r"(?i)(?:result|verdict|conclusion): ?(?:the \w+ )?(\w+)\.?$"
_SPREAD = (0.99, 1.01)  # for the rounding of inputs that gave no transmitter
_WORDS_OF_FACTOR = ("factor", "duty", "relative", "pattern", "number", "count", "time", "cycle", "reduction")


class AuditedTable(NamedTuple):
    block: Block
    rules: list[Rule]
    rows: list[JudgedRow]
    outcomes: list[Outcome]  # of its rows
    remarks: list[Outcome]  # on the table as a whole


def judged_rows(result: Result, first: int, basis: Basis, below: str, document: bool) -> list[JudgedRow]:
    """Put a table's rows under the likeliest rule, numbered from `first`. `below` is the line under the table."""
    block = result.block
    unread = {record.place for record, _ in result.unread}
    numbers = (first + index for index in range(len(block)) if block.place(index) not in unread)
    rows = [JudgedRow(**vars(row), number=next(numbers), rule=basis.rules[0], basis=basis) for row in result.rows]
    if conclusion := re.match(_CONCLUSION, below):  # it is the verdict of each row that has none
        verdict = Value(plain_label("verdict"), conclusion[1], place_below(block))
        rows = [
            row if row.of("verdict", "min_distance") else replace(row, values=[*row.values, verdict]) for row in rows
        ]
    return list(map(without_regions, rows)) if document and block.kind == "form" else rows


def place_below(block: Block) -> Place:
    return Place(block.sheet, block.positions[-1] + 1)


def check_table(block: Block, rows: Sequence[JudgedRow], text: str, document: bool) -> AuditedTable:
    """Check a table's rows as they were read, or under another reading if only that one gives their results.

    `text` is all that the exhibit says. A result that cannot be read is an InputError, unless the table is in a
    `document`, which nobody can correct.
    """
    rows, remarks = with_all_roles(rows, document)
    rules, problems = rules_for(rows, document), Problems()

    def checked(changes: Changes) -> list[Outcome]:
        changed = (row.changed(**own) for row, own in zip(rows, changes, strict=True))
        return [outcome for row in changed for outcome in check_row(row, rules, problems)]

    outcomes = checked([{}] * len(rows))
    if not document:
        problems.raise_any()
    doubts = [next((d.changes for d in row.transmitter.doubts if d.code == "printed-results"), {}) for row in rows]
    if any(doubts) and not _is_explained(outcomes):
        outcomes, other = sorted((outcomes, checked(doubts)), key=_failure_count)
        remarks.append(_two_readings(rows[0].place, outcomes, other))
    labels = {value.label for row in rows for value in row.values if value.label.heading}
    unknown = [label for label in unknown_columns(block, document) if label in labels]
    for name, changes in _factors(rows, unknown, text) if _failure_count(outcomes) else ():
        if not _failure_count(with_factor := checked(changes)):
            message = f"The results follow with {name}, so they were checked so."
            remarks.append(Notice("inferred", message, headline=True))
            outcomes, unknown = with_factor, []
            break
    remarks += [*_unknown_columns(unknown, rows[0], outcomes), *_higher_gains(rows)]
    return AuditedTable(block, list(rules.values()), rows, outcomes, remarks)


def _results(outcomes: Sequence[Outcome]) -> list[Check]:
    """List the checks of the figures that rise with the exposure."""
    return [check for check in checks_in(outcomes) if check.code in RESULTS and check.sense > 0]


def _failure_count(outcomes: Sequence[Outcome]) -> int:
    return sum(check.is_wrong for check in _results(outcomes))


def _is_explained(outcomes: Sequence[Outcome]) -> bool:
    """Tell whether a known mistake gives any wrong figure."""
    return any(check.cause for check in checks_in(outcomes))


def _factors(rows: Sequence[JudgedRow], unknown: Sequence[Label], text: str) -> Iterator[tuple[str, Changes]]:
    """Yield what a lab may have applied that the reader could not tell: its name, and the change to each row."""
    for factor in REFLECTIONS.values() if re.search("(?i)reflection", text) else ():
        yield f"a reflection factor of {factor:g}", [{"reflection": factor}] * len(rows)
    for label in (label for label in unknown if not label.unit):
        fields = [next((number(v.cell).value for v in row.numbers(None) if v.label == label), 1) for row in rows]
        if all(0.001 <= field <= 1 for field in fields):
            changes = [{"duty": row.transmitter.duty * field**2} for row, field in zip(rows, fields, strict=True)]
            yield f"{quote(label.heading)} as a relative field", changes


def _two_readings(place: Place, printed: Sequence[Outcome], other: Sequence[Outcome]) -> Check:
    """Make one failed check of a table whose results follow only from the reading `printed`, and not the `other`."""
    own, right = (max((check.ratio or 0 for check in checks_in(each)), default=0) for each in (printed, other))
    figure, text = Printed(Figure(f"{percent(own)} %", own, own, own)), f"{percent(right)} %"
    return Check("reading", "reading", place, figure, [right or 1], ratio=right, right_text=text, outcome="wrong")


def _unknown_columns(labels: Sequence[Label], first: JudgedRow, outcomes: list[Outcome]) -> Iterator[Skipped]:
    """Name the columns of numbers that nothing explains. Withdraw the `outcomes` that one of them may have caused."""
    headings = ", ".join(dict.fromkeys(quote(label.heading) for label in labels))
    may_be_factor = any(label.unit in ("x", "dB", "%") or label.has(*_WORDS_OF_FACTOR) for label in labels)
    if may_be_factor and 0 < _failure_count(outcomes) == len(_results(outcomes)) and not _is_explained(outcomes):
        withdrawn = {*_results(outcomes), *(check for check in checks_in(outcomes) if check.code == "verdict")}
        outcomes[:] = [outcome for outcome in outcomes if outcome not in withdrawn]
        outcomes.append(Skipped(f"the results, which do not follow without {headings}; say what that is with --column"))
    elif any(_may_be_result(value, first) for value in first.values if value.label in labels):
        yield Skipped(f"the figures under {headings}, which may be results; name them with --column")
    elif labels:
        yield Skipped(f"what stands under {headings}, which is not understood", counts=False)


def _may_be_result(value: Value, row: JudgedRow) -> bool:
    """Tell whether a cell is a level, or is a length, a percentage or a decimal to the right of the power and gain."""
    label = value.label
    inputs = [other.label.index for other in row.of("power", "gain") if not other.label.source]
    is_measure = label.unit in ("%", *UNITS["min_distance"]) or (not label.unit and "." in value.cell)
    return label.unit in UNITS["limit"] or (is_measure and label.row is None and label.index > max(inputs, default=0))


def _higher_gains(rows: Sequence[JudgedRow]) -> Iterator[Skipped]:
    """Name each gain that is stated elsewhere for a row, is higher than the one it takes, and is used in no row."""
    assessed = {round(row.transmitter.gain_dbi, 1) for row in rows if row.transmitter.gain_dbi is not None}
    for row in (row for row in rows if row.of(*UNITS)):
        for value in (v for v in row.other_values if v.label.field == "gain" and v.label.source):
            own_dbi, other_dbi = row.transmitter.gain_dbi, parse_gain_dbi(value.text)
            if own_dbi is not None and other_dbi > own_dbi and round(other_dbi, 1) not in assessed:
                yield Skipped(f"the gain of {value.label}, which is above the {own_dbi:.3g} dBi that the results use")


def check_unread(result: Result, first: int, given: Terms) -> Iterator[Outcome]:
    """Check the rows that gave no transmitter, as one without a frequency, by the relations whose inputs they have.

    The table's rows are numbered from `first`, and `given` has the terms that the options give.
    """
    block = result.block
    stated = merged(terms_of(value.label, value.cell) for value in block.stated)
    numbers = {block.place(index): first + index for index in range(len(block))}
    for record, error in result.unread:
        row, name = numbers[record.place], " ".join(value.cell for value in record.of("name"))
        yield Skipped(f"the rest of row {row} ({record.place}): {error}")
        terms = {**given, **stated, **merged(terms_of(value.label, value.cell) for value in record.values)}
        for relation in RELATIONS:
            inputs = product(*(input_values(role, terms) for role in relation.inputs))
            rights = sorted(starmap(relation.formula, inputs), reverse=True)
            code, what, *_ = ROLES.get(relation.result, ("exemption", "exclusion figure"))
            for value in record.of(relation.result) if rights else ():
                with suppress(InputError):
                    yield Check(code, what, value.place, read(value), rights, POINT_SLIPS, _SPREAD, row=row, name=name)
