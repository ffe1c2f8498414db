"""Sums over radios whose terms are not written out: in a footer, a column, a sentence, or a table of their own."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from rflimits.errors import InputError
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.units import W_PER_UNIT
from rflimits_audit.arithmetic import NUMBER
from rflimits_audit.checks import Check, Skipped, outcome_of
from rflimits_audit.equations import FOLLOWS, SUM_WORDS, corrections_of
from rflimits_audit.levels import UNITS, printed_level
from rflimits_audit.passages import cells_of
from rflimits_audit.printed import PrintedResult, is_number, number, read
from rflimits_audit.rows import is_total
from rflimits_tables.blocks import Place, SheetLine, Value
from rflimits_tables.figures import Figure
from rflimits_tables.reading import Result
from rflimits_tables.transmitters import TransmitterRow

_MOST_MODES, _MOST_RADIOS, _SURE_MODES = 24, 4, 6
_SHARE = rf"\s*{NUMBER} ?%?\s*"


class PrintedSumTerm(NamedTuple):
    figure: Figure
    right: float  # the printed value itself, unless that is wrong


def check_footers(result: Result, checks: Sequence[Check]) -> Iterator[Check | Skipped]:
    """`checks` are those of the block's rows."""
    block, rows, _ = result
    totals = {(v.label, v.cell): (row, v) for row in reversed(rows) for v in row.values if is_total(v.label)}
    checked = {check.place for check in checks}
    for row, value in reversed(totals.values()):
        if is_number(value) and value.place not in checked:
            field = value.label.field or ""
            yield _total(value.place, printed_level(row, value), _radios(rows, checks, field), field == "ratio")
    for line in block.lines:
        words = " ".join(cell for cell in line.filled if not re.fullmatch(_SHARE, cell))
        if "=" in words or not re.search(SUM_WORDS, words, re.IGNORECASE):
            continue
        labels = block.of("density", "ratio") if block.kind == "rows" else []
        for label in labels:
            # In text, the empty cells of a footer are lost.
            is_short = label is labels[-1] and len(line.cells) == 2 <= label.index
            cell = line.cells[1] if is_short else line.cell(label.index)
            value = Value(label, cell, line.place._replace(column=label.index))
            # The merged cell of a sum of ratios may reach under any column.
            field = "ratio" if re.search("(?i)ratio|limit", words) and not block.of("ratio") else label.field or ""
            if is_number(value) and (field == "ratio" or line.cells.count(cell) == 1):
                try:
                    printed = read(value, UNITS[field], "x") if field == label.field else _share(cell)
                except InputError:
                    continue
                yield _total(value.place, printed, _radios(rows, checks, field), field == "ratio")


def check_sentences(
    lines: Sequence[SheetLine], rows: Sequence[TransmitterRow], checks: Sequence[Check]
) -> Iterator[Check | Skipped]:
    """As in "Total exposure ratio: 0.45"."""
    subject = r"[^.=:<+]{0,40}?\b(?:ratios?|MPE|percentage|quotient|fractions?)\b[^.=:<+]{0,40}?"
    figure = r"([0-9]+(?:\.[0-9]+ ?%?| ?%))(?=\.? ?$|[,;]|\.? ?[<≤(]|\. )"
    pattern = rf"(?:(?:{SUM_WORDS}){subject}|\bTER ?)(?:[=:]|\bis\b)? ?{figure}"
    done = {check.place[:2] for check in checks if check.code == "sum"}
    for line in lines:
        found = re.search(pattern, line.text, re.IGNORECASE)
        if (
            found
            and line.place[:2] not in done
            and not re.search(r"(?i)limit|less than|exceed|CFR|§|\bsection|\bpart\b", found[0])
        ):
            yield _total(line.place, _share(found[1]), _radios(rows, checks, "ratio"), True)


def check_sum_table(lines: Sequence[SheetLine], checks: Sequence[Check]) -> Iterator[Check | Skipped]:
    """A table of the radios' shares and their sum: across each row, or down the rows that a merged total spans."""
    corrections = corrections_of(checks)
    rows = [[each.value for each in row] for _, row in groupby(cells_of(lines), key=lambda each: each.line)]
    sums: dict[tuple[int, str], tuple[Value, list[list[Value]]]] = {}
    for row in rows:
        total = next((v for v in row[1:] if re.search(SUM_WORDS, v.label.heading, re.I) and not _is_input(v)), None)
        before = [value for value in row if total and value.label.index < total.label.index]
        shares = [value for value in before if re.search("(?i)ratio|/ ?limit", value.label.heading)]
        parts = shares or [value for value in before if value.label.field == "density"]
        yield from (check for share in shares for check in _quotient(share, row))
        if total and parts:
            key = (total.place.row if parts[1:] else 0, total.cell)
            sums.setdefault(key, (total, []))[1].extend([part] for part in parts)
    for total, radios in sums.values():
        if radios[1:]:
            figures = (_plain(part).figure for [part] in radios)
            terms = [[PrintedSumTerm(figure, corrections.get(figure.value, figure.value))] for figure in figures]
            is_share = "%" not in total.label.heading + total.cell and radios[0][0].label.field != "density"
            yield _total(total.place, _plain(total), terms, is_share)


def _is_input(value: Value) -> bool:
    return value.label.role == "input"


def _plain(value: Value) -> PrintedResult:
    return number(value.cell.replace(",", "."))


def _quotient(share: Value, row: Sequence[Value]) -> Iterator[Check]:
    """A share that follows a figure and its limit."""
    pair = [value for value in row if 0 < share.label.index - value.label.index <= 2]
    if len(pair) == 2 and pair[1].label.field in ("limit", "threshold") and pair[0].label.unit == pair[1].label.unit:
        (_, level, low, high), limit = _plain(pair[0]).figure, _plain(pair[1]).figure.value
        if level and limit and pair[0].label.unit in (*W_M2_PER_UNIT, *W_PER_UNIT):
            is_percent = "%" in share.cell + share.label.heading
            printed, right = _share(share.cell.replace(",", ".").rstrip("%") + "%" * is_percent), level / limit
            outcome = outcome_of(printed, [right], (low / level, high / level))
            yield Check("ratio", "ratio", share.place, printed, right, outcome, (), 1, right)


def is_some_total(printed: PrintedResult, rows: Sequence[TransmitterRow], checks: Sequence[Check]) -> bool:
    """Whether it is the share of any one row, or of several together."""
    radios = _radios(rows, checks, "ratio")
    total = _total(Place(None, 0), printed, radios, True)
    return isinstance(total, Check) and (total.outcome != "wrong" or bool(total.slips))


def _share(text: str) -> PrintedResult:
    return number(text.strip(), "%", 0.01) if "%" in text else number(text.strip())


def _radios(rows: Sequence[TransmitterRow], checks: Sequence[Check], field: str) -> list[list[PrintedSumTerm]]:
    """Each radio's modes, by what the row prints. A row with no ratio gives that of its density."""
    numbers = sorted({check.row for check in checks if check.row})
    own = {(check.row, check.code): check for check in reversed(checks)}
    names = {row.transmitter.name: row.transmitter.radio for row in rows}
    names = names if len(names) == len(rows) else {}  # rows with one name cannot be told apart by it
    radios: dict[object, list[PrintedSumTerm]] = {}
    for row in numbers:
        if check := own.get((row, field)) or own.get((row, "density")):
            scale = 1.0 if check.code == field else (check.ratio or 0) / check.right
            text, *ends = check.printed.figure
            figure = Figure(text, *(end * scale for end in ends))
            right = check.right * scale if check.outcome == "wrong" else figure.value
            radios.setdefault(names.get(check.name) or row, []).append(PrintedSumTerm(figure, right))
    return list(radios.values())


def _total(
    where: Place, printed: PrintedResult, radios: Sequence[Sequence[PrintedSumTerm]], share: bool
) -> Check | Skipped:
    """Which modes transmit together is not ours to say, so any may."""
    modes = [term for radio in radios for term in radio]
    worst = [max(radio, key=lambda term: term.right) for radio in radios]
    sizes = range(2, _MOST_RADIOS + 1) if len(modes) <= _MOST_MODES else ()
    for terms in (worst, modes, *(some for size in sizes for some in combinations(modes, size))):
        low, stated, high = (sum(getattr(t.figure, end) for t in terms) for end in ("low", "value", "high"))
        right = sum(term.right for term in terms)
        is_right = outcome_of(printed, [right]) != "wrong"
        if is_right or printed.agrees(low, high):
            outcome = "right" if is_right or right == stated else "wrong"
            return Check("sum", "sum", where, printed, right, outcome, (FOLLOWS,), 1, right if share else None)
    if len(radios) > _SURE_MODES or len(radios) < 2:
        return Skipped(f"the total {printed.figure.text} ({where}): it does not say what it adds")
    right = sum(term.right for term in worst)
    return Check("sum", "sum", where, printed, right, "wrong", (), 1, right if share else None)
