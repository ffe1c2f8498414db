"""An exhibit as it is printed, and the figures in it that are worded as results, whether or not they are in a row."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from rflimits.quantities.units import M_PER_UNIT, W_PER_UNIT, normalise
from rflimits_audit.printed import UNITS
from rflimits_tables.blocks import Place, SheetLine, Value
from rflimits_tables.books import TextSheet
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.lexer import Quantity, scan

Statement = tuple[Place, str]  # a line of text, or an equation that runs over several
OF_THRESHOLD = r"(?i:threshold|exemption (?:limit|level)|\b(?:P|ERP) ?th\b)"
_OF_SHARE = r"(?i)\s*of\b[^.]{0,40}?(?:limit|MPE|reference level)"
_SECTION_TITLE = r"(?:[0-9][0-9.]*\)? )?[A-Z][-A-Za-z /]{3,60}"
_LINES_OF_CAPTION = 4


class Stated(NamedTuple):
    """A figure, with the words that say what it is."""

    value: Value
    lead: str  # its row's label, or the start of its sentence
    title: str  # of its section or table
    line: SheetLine | None = None  # if it is in a table


def lines_of(sheets: Iterable[TextSheet]) -> list[SheetLine]:
    """List the lines that a person would see, in reading order, with single spaces in their cells."""
    return [
        SheetLine(Place(sheet.name, row), [" ".join(cell.split()) for cell in cells])
        for sheet in sheets
        for row, cells in enumerate(sheet.grid, 1)
        if "".join(cells).strip() and not sheet.hidden
    ]


def statements_of(lines: Iterable[SheetLine]) -> list[Statement]:
    """List the text of each line. An equation that runs over several lines is joined at the place of its last."""
    statements: list[Statement] = []
    for line in lines:
        # A cell that starts with a number goes on from the one before only after a sign.
        text = re.sub(r"(?<![-+*/=x×:])\0(?=[0-9])", ": ", "\0".join(map(normalise, line.filled))).replace("\0", " ")
        if statements and (statements[-1][1].endswith(("+", "=")) or text.startswith(("+", "="))):
            text = f"{statements.pop()[1][-1000:]} {text}"
        statements.append((line.place, text))
    return statements


def sole_quantity(cell: str) -> Quantity | None:
    """Read a normalised cell that holds a bare number or percentage, and at most the limit that it is below."""
    text = cell.lstrip("= ")
    first = next(scan(text), None) if len(text) < 40 else None
    is_alone = first and first.start == 0 and re.fullmatch(r"( ?[<≤] ?[0-9.,]+)?", text[first.end :])
    return first if first and is_alone and first.unit in (None, "%") else None


def stated_in_text(statements: Sequence[Statement]) -> Iterator[Stated]:
    """Yield each level in running text, and each length, power or percentage that its words call a result."""
    title = ""
    for place, text in statements:
        start, lead = 0, ""
        for quantity in scan(text):
            is_in_formula = text[: quantity.start].endswith(("/", "*", "-")) or quantity.value < 0
            if quantity.unit and not is_in_formula:
                words = re.split(r"\. (?=[A-Z])", text[start : quantity.start])[-1] + quantity.bound
                lead = words if re.search("[A-Za-z]{3}", words) else lead + words  # the same again, in another unit
                if label := _label_in_text(lead, quantity.unit, quantity.after):
                    yield Stated(Value(label, quantity.text.lstrip("<>≤≥= "), place), lead, title)
                if quantity.unit in UNITS["limit"]:  # a level ends its phrase; a distance or a power may be part of it
                    start = quantity.end
        if re.fullmatch(_SECTION_TITLE, text):
            title = text


def _label_in_text(lead: str, unit: str, rest: str) -> Label | None:
    is_given = lead.rstrip().endswith(("=", ":", " is", " of"))
    if unit not in (*UNITS["limit"], "%") and not (is_given and unit in (*W_PER_UNIT, *M_PER_UNIT)):
        return None
    label = TRANSMITTERS.understand(lead[-150:].replace("=", " "), f"({unit})")
    role = label.field if label.role == "result" else None
    if unit == "%":
        role = "ratio" if re.match(_OF_SHARE, rest) else None
    elif unit in W_PER_UNIT:
        role = "threshold" if re.search(OF_THRESHOLD + "(?:[^,;]{0,15}|.*=.*)$", lead) else None
    elif unit in UNITS["limit"]:
        role = role or TRANSMITTERS.understand(f"({unit})").field
    return replace(TRANSMITTERS.meaning(label, role, unit), mark=None) if role else None


def stated_in_tables(lines: Sequence[SheetLine]) -> Iterator[Stated]:
    """Yield each bare number of each table, labelled by its column's heading, its row's words or its caption."""
    title = ""
    for _, run in groupby(lines, lambda line: line.place.sheet):
        sheet = list(run)
        if any(line.cells[1:] for line in sheet):
            yield from _cells_of(sheet, title)
        else:
            # A table's headings may have been taken for prose, so its caption may be a few lines up.
            title = re.split("\n(?=Table)", "\n".join(line.text for line in sheet[-_LINES_OF_CAPTION:]))[-1]


def _cells_of(lines: Sequence[SheetLine], title: str) -> Iterator[Stated]:
    headings: list[list[str]] = []
    in_body = False
    for line in lines:
        cells = list(map(normalise, line.cells))
        numbers = {index: quantity for index, cell in enumerate(cells) if (quantity := sole_quantity(cell))}
        words = list(dict.fromkeys(cell for index, cell in enumerate(cells) if cell and index not in numbers))
        if numbers:
            in_body = True
        elif len(words) > 1 and not any(one.unit in UNITS["limit"] for one in scan(" ".join(words))):
            headings = [cells] if in_body else [*headings[-2:], cells]
            in_body = False
        for index, quantity in numbers.items():
            # A merged heading may have been left over its first column alone.
            label = _label_of_cell(_above(headings, index) or _above(headings, index - 1), words, title)
            text, place = quantity.text.lstrip("<≤= "), line.place._replace(column=index)
            yield Stated(Value(replace(label, index=index, mark=None), text, place), " ".join(words), title, line)


def _above(headings: Sequence[Sequence[str]], column: int) -> list[str]:
    return list(dict.fromkeys(row[column] for row in headings if 0 <= column < len(row) and row[column]))


def _label_of_cell(heading: Sequence[str], words: Sequence[str], title: str) -> Label:
    label = TRANSMITTERS.understand(*heading)
    if label.field or label.has("antenna"):
        return label
    other = TRANSMITTERS.understand(title, *heading) if label.units else TRANSMITTERS.understand(*words)
    return other if other.role == "result" and other.field != "verdict" else label
