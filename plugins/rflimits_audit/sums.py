"""Checking sums over radios: written out, or as a total in a footer, a column, a sentence or a table of its own.

A sum must follow from its printed terms. Where some of those are wrong, it is worked again with the right ones, but
only if every term was checked.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, groupby
from typing import NamedTuple

from rflimits.errors import InputError, Notice
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.units import W_PER_UNIT
from rflimits_audit.checks import EXACT, Check, Outcome, Skipped, Slip, compare, outcome_of
from rflimits_audit.equations import Equation, check_worked, equations_in
from rflimits_audit.passages import Stated, Statement
from rflimits_audit.printed import UNITS, PrintedResult, is_number, number, read, share
from rflimits_audit.rows import AuditedRow, is_total
from rflimits_tables.blocks import Block, Place, SheetLine, Value
from rflimits_tables.figures import Figure
from rflimits_tables.lexer import scan

_SUM_WORDS = r"(?i:\bsum|total|simultaneous|co-?locat|combined|aggregate|[Σ∑]|\bTER\b)"
# The words before a total in a sentence, as in "Total exposure ratio: 0.45", and what may follow it.
_FEW_WORDS = "[^.=:<+]{0,40}"
_TOTAL_LEAD = (
    rf"(?i)(?:{_SUM_WORDS}{_FEW_WORDS}\b(?:ratio|MPE|percentage|quotient|fraction)s?\b{_FEW_WORDS}|\bTER ?)[=: ]*$"
)
_TOTAL_END = r"\.? ?$|[,;]|\.? ?[<≤(]"
_WRONG_TERM = Slip("wrong-term", "it adds figures that are themselves wrong")
_LINES_OF_CONTEXT = 4
_MOST_MODES, _MOST_TERMS, _MOST_SURE_RADIOS = 24, 4, 6


class Term(NamedTuple):
    figure: Figure
    right: float | None  # the printed value itself unless that is wrong; None if it was not checked


class CheckedResults:
    """The right value of each result of the rows, by its printed number and in its own unit."""

    def __init__(self, checks: Sequence[Check]) -> None:
        results = [c for c in checks if c.row and c.code in ("density", "field", "ratio", "limit", "exemption")]
        self.rights = {c.printed.bare: c.right / c.printed.size for c in reversed(results) if c.is_wrong}
        self.rights |= {c.printed.bare: c.printed.bare for c in results if not c.is_wrong}

    def term(self, figure: Figure) -> Term:
        """Look up a term of a sum, which may repeat a right result with fewer digits."""
        is_sound = any(printed == right and figure.agrees(right) for printed, right in self.rights.items())
        return Term(figure, self.rights.get(figure.value, figure.value if is_sound else None))


def check_equations(statements: Sequence[Statement], checks: Sequence[Check]) -> Iterator[Outcome]:
    """Check the arithmetic that is written out, but for results that are among the `checks` of the rows."""
    checked = CheckedResults(checks)
    of_rows = {(check.code, check.printed.bare) for check in checks if check.code != "verdict"}
    for index, (place, text) in enumerate(statements):
        for equation in equations_in(text):
            with suppress(InputError, ZeroDivisionError):
                if "+" not in equation.expression:
                    # A quotient on the way to a sum passes on what is known of its terms.
                    printed, stated, is_own, right = _reworked(equation, checked)
                    if is_own and right:
                        checked.rights.setdefault(printed.bare, printed.bare if right == stated else right)
                    worked = check_worked(place, equation, text)
                    yield from (check for check in worked if (check.code, check.printed.bare) not in of_rows)
                elif "." in equation.expression:  # whole numbers, as in "antennas 1 + 2", are no terms
                    context = " ".join(text for _, text in statements[max(index - _LINES_OF_CONTEXT, 0) : index + 1])
                    if re.search("[/%]", equation.expression) or re.search(_SUM_WORDS, context):
                        yield from _check_written_sum(place, equation, checked)


def _reworked(equation: Equation, checked: CheckedResults) -> tuple[PrintedResult, float, bool, float | None]:
    """Return an equation's result, the value of its terms as printed, whether those agree, and its right value.

    The right value is None if one term is wrong and another was not checked.
    """
    printed = number(equation.result.text, "%" if equation.result.unit == "%" else "x")
    stated = equation.value()
    # One side may be a percentage and the other a fraction.
    scales = (1, 100, 0.01) if "%" in equation.expression + equation.result.text else (1,)
    scale = min(scales, key=lambda scale: abs(math.log(max(printed.bare, 1e-12) / (stated * scale))))
    is_own = outcome_of(printed, [stated * scale], equation.spread) != "wrong"
    corrected = equation.value(lambda term: checked.term(term).right or term.value, divisor=True)
    has_unchecked = equation.value(lambda term: term.value * (1 if checked.term(term).right else 2)) != stated
    return printed, stated * scale, is_own, None if has_unchecked and corrected != stated else corrected * scale


def _check_written_sum(place: Place, equation: Equation, checked: CheckedResults) -> Iterator[Outcome]:
    printed, stated, is_own, corrected = _reworked(equation, checked)
    whole = 100.0 if printed.unit == "%" else 1.0
    bound = number(equation.bound).bare if equation.bound else None
    right = corrected or stated
    ratio = right / whole if "/" in equation.expression or whole == 100 or bound == whole else None
    if is_own and corrected is None:
        yield _partly_checked(place, printed)
    else:
        outcome = outcome_of(printed, [right], equation.spread if right == stated else EXACT)
        slips = (_WRONG_TERM,) if is_own and right != stated else ()
        yield Check("sum", "sum", place, printed, right, outcome, slips, 1, ratio)
    if bound and re.search("/ ?[0-9]", equation.expression) and bound not in (1, whole):
        if bound < whole:
            message = f"A sum of ratios is held to {equation.bound} ({place}); the limit of such a sum is {whole:g}."
            yield Notice("sum-bound", message)
        else:
            limit = number(equation.bound or "")
            yield Check("sum", "limit of a sum of ratios", place, limit, whole, "wrong", (), -1, ratio)


def _partly_checked(place: Place, printed: PrintedResult) -> Skipped:
    return Skipped(f"the sum {printed.figure.text} ({place}): it adds a wrong figure to one that could not be checked")


def check_total(place: Place, printed: PrintedResult, rows: Sequence[AuditedRow], code: str) -> Check | Skipped:
    """Check a total of the rows' ratios or densities, as `code` says. A row with no ratio gives that of its density."""
    radios: dict[object, list[Term]] = {}
    for row in rows:
        own = {check.code: check for check in reversed(row.checks)}
        if check := own.get(code) or own.get("density"):
            scale = 1.0 if check.code == code else (check.ratio or 0) / check.right
            text, *ends = check.printed.figure
            figure = Figure(text, *(end * scale for end in ends))
            term = Term(figure, check.right * scale if check.is_wrong else figure.value)
            radios.setdefault(row.radio or row.number, []).append(term)
    return _total(place, printed, list(radios.values()), code == "ratio", all(row.is_whole for row in rows))


def _total(
    place: Place, printed: PrintedResult, radios: Sequence[Sequence[Term]], is_share: bool, is_whole: bool = True
) -> Check | Skipped:
    """Check a total of each radio's worst mode. An exhibit seldom says which modes are on together, so any may be.

    Unless the list of `radios` `is_whole`, a total that none of them give may hold a term that is not known.
    """
    modes = [term for radio in radios for term in radio]
    worst = [max(radio, key=lambda term: term.right or term.figure.value) for radio in radios]
    sizes = range(2, _MOST_TERMS + 1) if len(modes) <= _MOST_MODES else ()
    for terms in (worst, modes, *(some for size in sizes for some in combinations(modes, size))):
        low, stated, high = (sum(getattr(term.figure, end) for term in terms) for end in ("low", "value", "high"))
        right = sum(term.right or term.figure.value for term in terms)
        outcome = outcome_of(printed, [right], (low / stated, high / stated) if right == stated > 0 else EXACT)
        ratio = right if is_share else None
        # Among so many selections, one would come close by chance.
        if outcome == "right" or (outcome == "close" and terms in (worst, modes)):
            return Check("sum", "sum", place, printed, right, outcome, ratio=ratio)
        if printed.agrees(low, high):
            if not all(term.right for term in terms):
                return _partly_checked(place, printed)
            return Check("sum", "sum", place, printed, right, "wrong", (_WRONG_TERM,), 1, ratio)
    if not is_whole or not 2 <= len(radios) <= _MOST_SURE_RADIOS:
        reason = "it does not say what it adds" if is_whole else "some of its terms could not be checked"
        return Skipped(f"the total {printed.figure.text} ({place}): {reason}")
    is_checked = all(term.right for term in worst)
    right = sum(term.right if is_checked and term.right else term.figure.value for term in worst)
    return Check("sum", "sum", place, printed, right, "wrong", (), 1, right if is_share else None)


def check_totals_of_block(
    block: Block, rows: Sequence[AuditedRow], statements: Sequence[Statement]
) -> Iterator[Check | Skipped]:
    """Check the columns of totals in a table of results, and its footers, which may be the next of `statements`."""
    done = {check.place for row in rows for check in row.checks}
    totals = {(v.label, v.cell): v for row in reversed(rows) for v in row.values if is_total(v.label) and is_number(v)}
    for value in reversed(totals.values()):
        if value.place not in done:
            yield check_total(value.place, read(value), rows, value.label.field or "")
    labels = block.of("density", "ratio") if block.kind == "rows" else []
    below = Place(block.sheet, block.positions[-1] + 1)
    lines = {place: SheetLine(place, [text]) for place, text in statements if place == below}
    lines |= {line.place: line for line in block.lines}
    for line in (line for line in lines.values() if re.search(_SUM_WORDS, line.text) and "=" not in line.text):
        for label in labels:
            # In text, the empty cells of a footer are lost.
            numbers = [quantity.text for quantity in scan(line.text)]
            is_short = label is labels[-1] and len(numbers) == 1 and len(line.cells) <= label.index
            cell = numbers[0] if is_short else line.cell(label.index)
            value = Value(label, cell, line.place._replace(column=label.index))
            # The merged cell of a sum of ratios may reach under any column.
            is_ratio = label.field == "ratio" or (re.search("(?i)ratio|limit", line.text) and not block.of("ratio"))
            if is_number(value) and (is_ratio or line.cells.count(cell) <= 1):
                with suppress(InputError):
                    printed = share(cell) if is_ratio and label.field != "ratio" else read(value)
                    yield check_total(value.place, printed, rows, "ratio" if is_ratio else "density")


def check_sentences(
    statements: Sequence[Statement], rows: Sequence[AuditedRow], done: Sequence[Check]
) -> Iterator[Check | Skipped]:
    """Check each total ratio in a sentence, unless a sum in its line is `done`."""
    lines_done = {check.place[:2] for check in done if check.code == "sum"}
    for place, text in statements:
        for quantity in scan(text) if place[:2] not in lines_done and re.search(_SUM_WORDS, text) else ():
            lead = re.search(_TOTAL_LEAD, quantity.before)
            is_share = quantity.unit == "%" or (not quantity.unit and "." in quantity.text and not quantity.bound)
            is_rule = lead and re.search(r"(?i)limit|less than|exceed|CFR|§|\bsection|\bpart\b", lead[0])
            if lead and is_share and not is_rule and re.match(_TOTAL_END, quantity.after):
                yield check_total(place, share(quantity.text), rows, "ratio")


def check_sum_tables(cells: Sequence[Stated], checks: Sequence[Check]) -> Iterator[Check | Skipped]:
    """Check the tables of the radios' shares and their sum: across each row, or down the rows that a total spans."""
    checked = CheckedResults(checks)
    sums: dict[object, tuple[Value, list[Value]]] = {}
    for _, alike in groupby(cells, key=lambda stated: stated.line):
        row = [stated.value for stated in alike]
        total = next((v for v in row[1:] if re.search(_SUM_WORDS, v.label.heading) and v.label.role != "input"), None)
        if total:
            before = [value for value in row if value.label.index < total.label.index]
            shares = [value for value in before if re.search("(?i)ratio|/ ?limit", value.label.heading)]
            yield from (check for value in shares for check in _check_quotient(value, row))
            parts = shares or [value for value in before if value.label.field == "density"]
            key = total.place.sheet, total.place.row if len(parts) > 1 else 0, total.cell
            sums.setdefault(key, (total, []))[1].extend(parts)
    for total, parts in sums.values():
        if len(parts) > 1:
            is_share = "%" not in total.label.heading + total.cell and parts[0].label.field != "density"
            terms = [[checked.term(number(part.cell).figure)] for part in parts]
            yield _total(total.place, number(total.cell), terms, is_share)


def _check_quotient(value: Value, row: Sequence[Value]) -> Iterator[Check]:
    """Check a share that follows a figure and its limit in the same unit."""
    pair = [other for other in row if 0 < value.label.index - other.label.index <= 2]
    if len(pair) == 2 and pair[1].label.field in ("limit", "threshold") and pair[0].label.unit == pair[1].label.unit:
        (_, level, low, high), (_, limit, _, _) = (number(other.cell).figure for other in pair)
        if level and limit and pair[0].label.unit in (*W_M2_PER_UNIT, *W_PER_UNIT):
            unit = "%" if "%" in value.cell + value.label.heading else "x"
            printed, right = number(value.cell, unit, UNITS["ratio"][unit]), level / limit
            yield compare("ratio", "ratio", value.place, printed, [right], (low / level, high / level), ratio=right)
